/* Anderson's acceleration, with a damping that follows the secants, and backtracking. */
#include "solvers/optimise/damped_anderson.h"

#include "solvers/optimise/secants_pack_kernel.h"

#include <math.h>
#include <string.h>

/* All chosen by trial on mean-field games with little diffusion. */
static const double allowed_growth = 1.5;  /* of the residual's norm in one step */
static const double backtrack_to = 0.3;    /* of the step */
static const double least_shrinkage = 0.3; /* of a value in one step, under keeps_sign */
static const double least_beta = 1e-4;
static const double regularisation = 1e-7; /* of the Gram matrix; its data have single precision */
enum { MAX_BACKTRACKS = 6, BLOCK = 1024 /* values that stay in the first cache */ };

gw_status gw_damped_anderson_init(gw_damped_anderson *anderson, gw_arena *arena, size_t size,
                                  int depth, gw_error *err)
{
    *anderson = (gw_damped_anderson){
        .kernel = GW_PICK_PACK_KERNEL(gw_secants_kernel, size), .size = size, .depth = depth};
    for (int j = 0; j < depth; j++) {
        anderson->dx[j] = GW_NEW(arena, float, size);
        anderson->dr[j] = GW_NEW(arena, float, size);
    }
    return arena->failed ? GW_NO_MEMORY(err) : GW_OK;
}

void gw_damped_anderson_restart(gw_damped_anderson *anderson, double beta)
{
    anderson->count = anderson->newest = anderson->backtracks = 0;
    anderson->has_stepped = false;
    anderson->beta = beta;
}

static size_t block_length(size_t size, size_t first)
{
    return size - first < BLOCK ? size - first : BLOCK;
}

static double inner(size_t size, const float *a, const float *b)
{
    double sum = 0;
    for (size_t first = 0; first < size; first += BLOCK) {
        const size_t end = first + block_length(size, first);
        float part = 0;
#pragma omp simd reduction(+ : part) simdlen(16)
        for (size_t i = first; i < end; i++)
            part += a[i] * b[i];
        sum += part;
    }
    return sum;
}

/* Completes the newest pair, and gives r . dr_j for all pairs. */
static void complete_pair(gw_damped_anderson *anderson, const float *r, double *projection)
{
    const int newest = anderson->newest;
    float *dr = anderson->dr[newest];
    if (anderson->count < anderson->depth)
        anderson->count++;
    double *row = anderson->gram[newest];
    memset(row, 0, sizeof anderson->gram[0]);
    double slope = 0;
    for (size_t first = 0; first < anderson->size; first += BLOCK) {
        const size_t length = block_length(anderson->size, first);
        for (size_t i = first; i < first + length; i++)
            dr[i] = r[i] - dr[i];
        slope -= inner(length, dr + first, anderson->dx[newest] + first);
        for (int j = 0; j < anderson->count; j++)
            anderson->kernel->add_products(length, anderson->dr[j] + first, dr + first, r + first,
                                           &row[j], &projection[j]);
    }
    for (int j = 0; j < anderson->count; j++)
        anderson->gram[j][newest] = row[j];
    /* The step of Barzilai and Borwein: the beta for which dx + beta dr is least. */
    if (slope > 0)
        anderson->beta = fmin(1, fmax(least_beta, slope / row[newest]));
}

/* Solves the normal equations in place. A pair that repeats the others gets no weight. */
static void solve_weights(const gw_damped_anderson *anderson, double *gamma)
{
    const int count = anderson->count;
    double matrix[GW_DAMPED_ANDERSON_MAX_DEPTH][GW_DAMPED_ANDERSON_MAX_DEPTH];
    memcpy(matrix, anderson->gram, sizeof matrix);
    for (int k = 0; k < count; k++) {
        matrix[k][k] += regularisation * anderson->gram[k][k];
        if (!(matrix[k][k] > regularisation * anderson->gram[k][k]))
            matrix[k][k] = INFINITY;
        for (int i = k + 1; i < count; i++) {
            const double factor = matrix[i][k] / matrix[k][k];
            for (int j = k + 1; j < count; j++)
                matrix[i][j] -= factor * matrix[k][j];
            gamma[i] -= factor * gamma[k];
        }
    }
    for (int k = count - 1; k >= 0; k--) {
        for (int j = k + 1; j < count; j++)
            gamma[k] -= matrix[k][j] * gamma[j];
        gamma[k] /= matrix[k][k];
    }
}

/* Takes the step with these weights, and begins the newest pair with it. It returns the inner
 * product of r with the step, before that was shortened to keep a sign. */
static double take_step(gw_damped_anderson *anderson, const float *r, const double *gamma,
                        double *x)
{
    const float beta = (float)anderson->beta;
    double progress = 0;
    for (size_t first = 0; first < anderson->size; first += BLOCK) {
        const size_t length = block_length(anderson->size, first);
        float step[BLOCK];
        for (size_t i = 0; i < length; i++)
            step[i] = beta * r[first + i];
        for (int j = 0; j < anderson->count; j++)
            anderson->kernel->subtract_pair(length, (float)gamma[j], anderson->dx[j] + first, beta,
                                            anderson->dr[j] + first, step);
        progress += inner(length, step, r + first);
        for (size_t i = 0; anderson->keeps_sign && i < length; i++) {
            const float least = (float)((least_shrinkage - 1) * x[first + i]);
            step[i] = step[i] < least ? least : step[i];
        }
        for (size_t i = 0; i < length; i++)
            x[first + i] += step[i];
        memcpy(anderson->dx[anderson->newest] + first, step, length * sizeof *step);
        memcpy(anderson->dr[anderson->newest] + first, r + first, length * sizeof *r);
    }
    return progress;
}

static void backtrack(gw_damped_anderson *anderson, double *x)
{
    float *dx = anderson->dx[anderson->newest];
    for (size_t i = 0; i < anderson->size; i++) {
        const float shorter = (float)backtrack_to * dx[i];
        x[i] += (double)shorter - dx[i];
        dx[i] = shorter;
    }
    anderson->backtracks++;
}

void gw_damped_anderson_step(gw_damped_anderson *anderson, const float *r, double *x)
{
    const double norm = sqrt(inner(anderson->size, r, r));
    double gamma[GW_DAMPED_ANDERSON_MAX_DEPTH] = {0};
    if (anderson->has_stepped) {
        if (!isfinite(norm) ||
            (norm > allowed_growth * anderson->norm && anderson->backtracks < MAX_BACKTRACKS)) {
            backtrack(anderson, x);
            return;
        }
        complete_pair(anderson, r, gamma);
        solve_weights(anderson, gamma);
        anderson->newest = (anderson->newest + 1) % anderson->depth;
    }
    /* Near a fixed point that attracts the damped iteration, the step goes along r. One against r
     * heads for a fixed point that repels, or for a mere minimum of the residual. */
    if (take_step(anderson, r, gamma, x) < 0) {
        for (size_t i = 0; i < anderson->size; i++)
            x[i] -= anderson->dx[anderson->newest][i];
        gw_damped_anderson_restart(anderson, anderson->beta);
        take_step(anderson, r, gamma, x);
    }
    anderson->has_stepped = true;
    anderson->backtracks = 0;
    anderson->norm = norm;
}
