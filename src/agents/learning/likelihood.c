/* Fits the weights w of the learning game by maximising
 *     L(w) = sum over steps of log p(the move taken) - penalty |w|^2,
 * where p is the walker's mixed strategy in the logit equilibrium with its opponent. While the
 * opponents' strategies are held fixed, this is a multinomial logit. L is then concave, and
 * Newton's method finds its maximum. The opponents' strategies are then updated, and the two steps
 * alternate.
 */
#include "agents/learning/likelihood.h"

#include "solvers/optimise/envelope.h"

#include <string.h>

/* The number of linear weights. Weight k belongs to term k / GW_SECTORS and sector k % GW_SECTORS.
 */
enum { N = GW_BETA * GW_SECTORS };

/* The penalty keeps the weights of moves that nobody takes finite. It equals a normal prior with a
 * standard deviation of 10 on each weight. */
static const double penalty = 0.005;

/* The tolerances are gains in log-likelihood, of which 0.5 is one standard error. The first ends
 * Newton's method, and the second the alternation. The limits only end a fit that fails. */
static const double newton_tolerance = 1e-6;
static const double round_tolerance = 1e-3;
enum { MAX_ROUNDS = 20, MAX_ITERATIONS = 60, MAX_HALVINGS = 30 };

/* Rules of thumb. A weight is not determined if its move is taken less often than this, or if the
 * penalty gives more than this fraction of its precision. */
enum { MIN_TIMES_TAKEN = 10 };
static const double largest_penalty_fraction = 0.1;

typedef struct logit_fit {
    const gw_observed_steps *steps;
    const gw_step_terms *terms; /* per step */
    gw_fold held_out;
    gw_payoff_weights *weights;
    bool is_free[N];
    double (*collision_probability)[GW_SECTORS]; /* per step and move */
    double (*score)[N]; /* per person, its part of the gradient; NULL if that is not wanted */
    double gradient[N];
    double information[N][N]; /* the negated Hessian */
} logit_fit;

bool gw_is_linear_weight(const gw_param *param)
{
    const size_t first = offsetof(gw_learning_params, weight);
    return param->offset >= first && param->offset < first + N * sizeof(double);
}

static size_t index_of_weight(const gw_param *param)
{
    return (param->offset - offsetof(gw_learning_params, weight)) / sizeof(double);
}

static double *weight_at(gw_payoff_weights *weights, int k)
{
    return &weights->of[k / GW_SECTORS][k % GW_SECTORS];
}

/* The mixed strategies of the walker and of its opponent. */
static void find_equilibrium(const gw_step_terms *terms, const gw_payoff_weights *weights,
                             double strategy[2][GW_SECTORS])
{
    gw_payoffs payoffs[2];
    gw_set_payoffs(&terms->player[0], weights, &payoffs[0]);
    if (terms->mutual)
        gw_set_payoffs(&terms->player[1], weights, &payoffs[1]);
    gw_logit_equilibrium(payoffs, terms->mutual, strategy);
}

int gw_learning_predict(const gw_observed_steps *steps, size_t index, const void *params,
                        double *probability)
{
    const gw_step_terms *terms = steps->features;
    const gw_learning_params *learning = params;
    double strategy[2][GW_SECTORS];
    find_equilibrium(&terms[index], &learning->weight, strategy);
    memcpy(probability, strategy[0], sizeof strategy[0]);
    return gw_likeliest(probability);
}

static bool is_fitted(const logit_fit *fit, size_t step)
{
    return !gw_fold_holds(fit->held_out, fit->steps->step[step].person);
}

/* The probability that a move collides is the sum of the opponent's probabilities of the moves with
 * which it does. An opponent whose move does not matter goes forward. */
static void update_opponents(const logit_fit *fit)
{
    for (size_t i = 0; i < fit->steps->count; i++) {
        if (!is_fitted(fit, i))
            continue;
        const gw_step_terms *terms = &fit->terms[i];
        double strategy[2][GW_SECTORS] = {{0}, {[GW_F] = 1}};
        if (terms->mutual)
            find_equilibrium(terms, fit->weights, strategy);
        for (int j = 0; j < GW_SECTORS; j++) {
            double sum = 0;
            for (int q = 0; q < GW_SECTORS; q++)
                sum += (terms->player[0].collides[j] >> q & 1) ? strategy[1][q] : 0;
            fit->collision_probability[i][j] = sum;
        }
    }
}

/* With x_k the feature that weight k multiplies, j(k) its move, and m_k = p_j(k) x_k, a step adds
 *     [j(k) is the move taken] x_k - m_k   to the gradient, and
 *     [j(k) = j(l)] m_k x_l - m_k m_l      to the information. */
static void add_derivatives(logit_fit *fit, const gw_observed_step *step, const double *feature,
                            const double *probability)
{
    double mean[N];
    for (int k = 0; k < N; k++)
        mean[k] = probability[k % GW_SECTORS] * feature[k];
    for (int k = 0; k < N; k++) {
        if (!fit->is_free[k])
            continue;
        const double slope = (k % GW_SECTORS == step->taken ? feature[k] : 0) - mean[k];
        fit->gradient[k] += slope;
        if (fit->score)
            fit->score[step->person][k] += slope;
        for (int other = 0; other < N; other++)
            fit->information[k][other] -= mean[k] * mean[other];
        for (int other = k % GW_SECTORS; other < N; other += GW_SECTORS)
            fit->information[k][other] += mean[k] * feature[other];
    }
}

/* Returns log p(the move taken), where p is the softmax of the expected pay-offs. */
static double add_step(logit_fit *fit, size_t index, const gw_payoff_weights *weights,
                       bool with_derivatives)
{
    const gw_observed_step *step = &fit->steps->step[index];
    const gw_payoff_terms *terms = &fit->terms[index].player[0];
    const double *collision = fit->collision_probability[index];
    double feature[N];
    double probability[GW_SECTORS] = {0};
    for (int j = 0; j < GW_SECTORS; j++) {
        const double expected[] = {
            [GW_CONSTANT] = 1,
            [GW_PROGRESS] = terms->progress[0][j] +
                            collision[j] * (terms->progress[1][j] - terms->progress[0][j]),
            [GW_BEARING] = j < GW_L ? terms->bearing[j] : 0,
            [GW_COLLISION] = collision[j] * terms->collision};
        for (int t = 0; t < GW_BETA; t++) {
            feature[t * GW_SECTORS + j] = terms->belief[j] * expected[t];
            probability[j] += weights->of[t][j] * feature[t * GW_SECTORS + j];
        }
    }
    gw_softmax(probability);
    if (with_derivatives)
        add_derivatives(fit, step, feature, probability);
    return gw_log_probability(probability[step->taken]);
}

/* Returns L. In the derivatives, a weight that is not free has a zero gradient and is decoupled
 * from the others, so that Newton's step leaves it as it is. */
static double penalised_log_likelihood(logit_fit *fit, gw_payoff_weights *weights,
                                       bool with_derivatives)
{
    double sum = 0;
    if (with_derivatives) {
        memset(fit->gradient, 0, sizeof fit->gradient);
        memset(fit->information, 0, sizeof fit->information);
    }
    for (size_t i = 0; i < fit->steps->count; i++)
        if (is_fitted(fit, i))
            sum += add_step(fit, i, weights, with_derivatives);
    for (int k = 0; k < N; k++) {
        const double weight = fit->is_free[k] ? *weight_at(weights, k) : 0;
        sum -= penalty * weight * weight;
        if (!with_derivatives)
            continue;
        fit->gradient[k] -= 2 * penalty * weight;
        for (int other = 0; other < N; other++)
            if (!fit->is_free[other])
                fit->information[k][other] = 0;
        fit->information[k][k] += 2 * penalty;
    }
    return sum;
}

/* Halves the step until L rises above `value`, and takes it. */
static void line_search(logit_fit *fit, const double *step, double value)
{
    gw_payoff_weights trial = *fit->weights;
    for (int halvings = 0; halvings < MAX_HALVINGS; halvings++) {
        for (int k = 0; k < N; k++)
            *weight_at(&trial, k) = *weight_at(fit->weights, k) + ldexp(step[k], -halvings);
        if (penalised_log_likelihood(fit, &trial, false) > value)
            break;
    }
    *fit->weights = trial;
}

/* Newton's method. With g the gradient and I the information, the step is I^-1 g, and it predicts a
 * gain of g' I^-1 g / 2. Returns the gain predicted for the first step, or NaN if the method fails.
 */
static double maximise(logit_fit *fit)
{
    double first_gain = NAN;
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        const double value = penalised_log_likelihood(fit, fit->weights, true);
        double step[N];
        size_t indices[2 * N];
        memcpy(step, fit->gradient, sizeof step);
        if (!gw_solve_positive_definite(N, (double *)fit->information, indices, 1, step))
            return NAN;
        double gain = 0;
        for (int k = 0; k < N; k++)
            gain += step[k] * fit->gradient[k] / 2;
        if (iteration == 0)
            first_gain = gain;
        if (gain < newton_tolerance)
            return first_gain;
        line_search(fit, step, value);
    }
    return NAN;
}

/* The covariance is the cluster-robust sandwich, sum over people p of (I^-1 s_p)(I^-1 s_p)', where
 * s_p is a person's part of the gradient. It allows for the likeness of one person's steps. For a
 * rare move it is too small, so a variance is at least that of I^-1. */
static void find_errors(logit_fit *fit, gw_choice_estimate *estimate)
{
    double inverse[N][N] = {{0}};
    for (int k = 0; k < N; k++)
        inverse[k][k] = 1;
    (void)penalised_log_likelihood(fit, fit->weights, true);
    size_t indices[2 * N];
    if (!gw_solve_positive_definite(N, (double *)fit->information, indices, N, (double *)inverse))
        estimate->converged = false;
    size_t times_taken[GW_SECTORS] = {0};
    for (size_t i = 0; i < fit->steps->count; i++)
        times_taken[fit->steps->step[i].taken] += is_fitted(fit, i);
    for (size_t i = 0; i < estimate->count; i++) {
        gw_free_weight *weight = &estimate->weight[i];
        const size_t k = index_of_weight(weight->param);
        double variance = 0;
        for (size_t person = 0; person < fit->steps->people; person++) {
            double influence = 0;
            for (int other = 0; other < N; other++)
                influence += inverse[k][other] * fit->score[person][other];
            variance += influence * influence;
        }
        weight->error = sqrt(fmax(variance, inverse[k][k]));
        weight->doubt = NULL;
        if (times_taken[k % GW_SECTORS] < MIN_TIMES_TAKEN)
            weight->doubt = "its move is taken fewer than ten times";
        else if (2 * penalty * inverse[k][k] > largest_penalty_fraction)
            weight->doubt = "the penalty sets it as much as the data";
    }
}

gw_status gw_learning_fit(const gw_observed_steps *steps, gw_fold held_out,
                          gw_choice_estimate *estimate, gw_error *err)
{
    gw_learning_params *params = estimate->params;
    gw_arena arena = {0};
    logit_fit fit = {
        .steps = steps, .terms = steps->features, .held_out = held_out, .weights = &params->weight};
    fit.collision_probability =
        gw_arena_alloc(&arena, steps->count, sizeof *fit.collision_probability);
    double(*score)[N] = gw_arena_alloc(&arena, steps->people, sizeof *score);
    if (arena.failed) {
        gw_arena_free(&arena);
        return GW_NO_MEMORY(err);
    }
    for (size_t i = 0; i < estimate->count; i++)
        fit.is_free[index_of_weight(estimate->weight[i].param)] = true;
    estimate->converged = false;
    for (int round = 0; round < MAX_ROUNDS && !estimate->converged; round++) {
        update_opponents(&fit);
        estimate->converged = maximise(&fit) < round_tolerance;
    }
    fit.score = score;
    find_errors(&fit, estimate);
    gw_arena_free(&arena);
    return GW_OK;
}
