/* It maximises  sum of log p(the step taken) - penalty |weights|^2.  While the opponents' chances
 * are held, that is a concave multinomial logit, which Newton's method solves; then they are found
 * anew. */
#include "agents/learning/likelihood.h"

#include <lapacke.h>
#include <string.h>

enum { N = GW_LINEAR_WEIGHTS, MOST_ROUNDS = 20, MOST_ITERATIONS = 60 };

static const double penalty = 0.005;

typedef struct fitter {
    const gw_steps *steps;
    size_t folds, fold;
    gw_estimate *estimate;
    double (*danger)[GW_SECTORS]; /* per step and strategy, the chance of a collision */
    double (*score)[N];           /* per person, its part of the gradient; may be NULL */
    double gradient[N], curvature[N][N];
} fitter;

static double *weight_at(gw_weights *weights, int k)
{
    return &weights->of[k / GW_SECTORS][k % GW_SECTORS];
}

void gw_step_chances(const gw_step *step, const gw_weights *weights, double chance[2][GW_SECTORS])
{
    gw_payoffs side[2];
    for (int k = 0; k <= step->mutual; k++)
        gw_set_payoffs(&step->stake[k], weights, &side[k]);
    gw_logit_equilibrium(side, step->mutual, chance);
}

static bool counts(const fitter *own, const gw_step *step)
{
    return step->person % own->folds != own->fold;
}

static void find_dangers(const fitter *own)
{
    for (size_t i = 0; i < own->steps->count; i++) {
        const gw_step *step = &own->steps->item[i];
        double chance[2][GW_SECTORS] = {{0}, {1}};
        if (step->mutual && counts(own, step))
            gw_step_chances(step, &own->estimate->weights, chance);
        for (int j = 0; j < GW_SECTORS; j++) {
            own->danger[i][j] = 0;
            for (int q = 0; q < GW_SECTORS; q++)
                own->danger[i][j] += step->stake->collides[j] >> q & 1 ? chance[1][q] : 0;
        }
    }
}

/* Each weight acts on one strategy alone, which makes the sums short. */
static double add_step(fitter *own, const gw_step *step, const double *danger, gw_weights *weights,
                       bool derives)
{
    const gw_stake *stake = step->stake;
    double term[N];
    double chance[GW_SECTORS] = {0};
    for (int j = 0; j < GW_SECTORS; j++) {
        const double value[] = {
            1, stake->progress[0][j] + danger[j] * (stake->progress[1][j] - stake->progress[0][j]),
            j < GW_L ? stake->bearing[j] : 0, danger[j] * stake->collision};
        for (int t = 0; t < GW_BETA; t++) {
            term[t * GW_SECTORS + j] = stake->belief[j] * value[t];
            chance[j] += weights->of[t][j] * term[t * GW_SECTORS + j];
        }
    }
    gw_softmax(chance);
    double mean[N];
    for (int k = 0; derives && k < N; k++)
        mean[k] = chance[k % GW_SECTORS] * term[k];
    for (int k = 0; derives && k < N; k++) {
        if (!own->estimate->is_free[k])
            continue;
        const double slope = (k % GW_SECTORS == step->taken ? term[k] : 0) - mean[k];
        own->gradient[k] += slope;
        if (own->score)
            own->score[step->person][k] += slope;
        for (int other = 0; other < N; other++)
            own->curvature[k][other] -= mean[k] * mean[other];
        for (int other = k % GW_SECTORS; other < N; other += GW_SECTORS)
            own->curvature[k][other] += mean[k] * term[other];
    }
    return log(gw_most(chance[step->taken], 1e-300));
}

/* With `derives`, it also finds the gradient and the negated Hessian. */
static double objective(fitter *own, gw_weights *weights, bool derives)
{
    const bool *is_free = own->estimate->is_free;
    double sum = 0;
    if (derives) {
        memset(own->gradient, 0, sizeof own->gradient);
        memset(own->curvature, 0, sizeof own->curvature);
    }
    for (size_t i = 0; i < own->steps->count; i++)
        if (counts(own, &own->steps->item[i]))
            sum += add_step(own, &own->steps->item[i], own->danger[i], weights, derives);
    for (int k = 0; k < N; k++) {
        const double weight = is_free[k] ? *weight_at(weights, k) : 0;
        sum -= penalty * weight * weight;
        if (!derives)
            continue;
        own->gradient[k] -= 2 * penalty * weight;
        for (int other = 0; other < N; other++)
            own->curvature[k][other] =
                (is_free[other] ? own->curvature[k][other] : 0) + (k == other ? 2 * penalty : 0);
    }
    return sum;
}

/* Returns what the first step promised to gain, or NaN if a step fails. */
static double maximise(fitter *own)
{
    gw_weights *weights = &own->estimate->weights;
    double promised = NAN;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        const double value = objective(own, weights, true);
        double step[N];
        memcpy(step, own->gradient, sizeof step);
        if (LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'L', N, 1, own->curvature[0], N, step, N) != 0)
            return NAN;
        double gain = 0;
        for (int k = 0; k < N; k++)
            gain += step[k] * own->gradient[k] / 2;
        promised = iteration == 0 ? gain : promised;
        if (gain < 1e-6)
            return promised;
        gw_weights tried = *weights;
        for (int halvings = 0;
             halvings == 0 || (halvings < 30 && !(objective(own, &tried, false) > value));
             halvings++)
            for (int k = 0; k < N; k++)
                *weight_at(&tried, k) = *weight_at(weights, k) + ldexp(step[k], -halvings);
        *weights = tried;
    }
    return NAN;
}

/* The sandwich over people, or the plain inverse of the curvature where that is larger. */
static void find_errors(fitter *own, size_t people)
{
    gw_estimate *estimate = own->estimate;
    double inverse[N][N] = {{0}};
    for (int k = 0; k < N; k++)
        inverse[k][k] = 1;
    (void)objective(own, &estimate->weights, true);
    estimate->converged &=
        LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'L', N, N, own->curvature[0], N, inverse[0], N) == 0;
    for (int k = 0; k < N; k++) {
        double variance = 0;
        for (size_t person = 0; person < people; person++) {
            double pull = 0;
            for (int other = 0; other < N; other++)
                pull += inverse[k][other] * own->score[person][other];
            variance += pull * pull;
        }
        estimate->error[k] = sqrt(fmax(variance, inverse[k][k]));
        estimate->unknown[k] = 2 * penalty * inverse[k][k];
    }
}

gw_status gw_steps_fit(const gw_steps *steps, size_t folds, size_t fold, gw_estimate *estimate,
                       gw_error *err)
{
    gw_arena arena = {0};
    fitter own = {steps, folds, fold, estimate,
                  .danger = gw_arena_alloc(&arena, steps->count, sizeof *own.danger)};
    double(*score)[N] = gw_arena_alloc(&arena, steps->people, sizeof *score);
    const bool failed = arena.failed;
    estimate->converged = false;
    for (int round = 0; !failed && round < MOST_ROUNDS && !estimate->converged; round++) {
        find_dangers(&own);
        estimate->converged = maximise(&own) < 1e-3;
    }
    own.score = score;
    if (!failed)
        find_errors(&own, steps->people);
    gw_arena_free(&arena);
    return failed ? GW_NO_MEMORY(err) : GW_OK;
}
