/* The limited-memory BFGS method (Nocedal, 1980), restricted to the nodes that no bound holds. */
#include "solvers/optimise/lbfgs.h"

#include "core/vector.h"

#include <math.h>
#include <string.h>

gw_status gw_lbfgs_init(gw_lbfgs *memory, gw_arena *arena, const gw_h1 *metric, gw_error *err)
{
    const size_t size = metric->size;
    double *next = GW_NEW_UNSET(arena, double, GW_LBFGS_VECTORS *size);
    if (!next)
        return GW_NO_MEMORY(err);
    *memory = (gw_lbfgs){.metric = metric, .scratch = {next, next + size}};
    for (size_t k = 0; k < GW_LBFGS_PAIRS; k++) {
        next += 2 * size;
        memory->pair[k] = (gw_lbfgs_pair){.step = next, .change = next + size};
    }
    return GW_OK;
}

void gw_lbfgs_remember(gw_lbfgs *memory, const double *step, const double *change)
{
    const size_t size = memory->metric->size;
    const double curvature = gw_inner(size, step, change);
    if (!(curvature > 0))
        return;
    if (memory->count == GW_LBFGS_PAIRS) {
        const gw_lbfgs_pair oldest = memory->pair[0];
        memmove(memory->pair, memory->pair + 1, --memory->count * sizeof oldest);
        memory->pair[memory->count] = oldest;
    }
    gw_lbfgs_pair *pair = &memory->pair[memory->count++];
    memcpy(pair->step, step, size * sizeof *step);
    memcpy(pair->change, change, size * sizeof *change);
    pair->curvature = curvature;
}

/* Writes the part of u that lies on active nodes. Returns whether there is any. */
static bool active_part(size_t size, const gw_bound_state *active_set, const double *u,
                        double *part)
{
    bool any = false;
    for (size_t i = 0; i < size; i++) {
        part[i] = active_set[i] == GW_FREE ? 0 : u[i];
        any |= part[i] != 0;
    }
    return any;
}

/* Takes out of each pair what it moved on nodes that are active now. The Hessian acts on so narrow
 * a function almost as the metric does, so the pair stays true and the memory need not be reset. */
static void restrict_pairs(gw_lbfgs *memory, const gw_bound_state *active_set)
{
    const size_t size = memory->metric->size;
    double *part = memory->scratch[0];
    double *residual = memory->scratch[1];
    for (gw_lbfgs_pair *pair = memory->pair; pair < memory->pair + memory->count; pair++) {
        if (!active_part(size, active_set, pair->step, part))
            continue;
        gw_h1_apply(memory->metric, part, residual);
        gw_combine(size, pair->step, -1, part, pair->step);
        gw_combine(size, pair->change, -1, residual, pair->change);
        pair->curvature = gw_inner(size, pair->step, pair->change);
    }
}

/* The factor s'y / (y' inverse(B) y) of Shanno and Phua (1978), from the newest pair. */
static double metric_scale(const gw_lbfgs *memory, const gw_bound_state *active_set,
                           double *scratch)
{
    const gw_lbfgs_pair *newest = &memory->pair[memory->count - 1];
    gw_h1_solve(memory->metric, active_set, newest->change, scratch);
    const double scale =
        newest->curvature / gw_inner(memory->metric->size, newest->change, scratch);
    return scale > 0 ? fmin(scale, 1) : 1;
}

void gw_lbfgs_step(gw_lbfgs *memory, const gw_bound_state *active_set, const double *derivative,
                   double *step)
{
    const size_t size = memory->metric->size;
    double *residual = memory->scratch[0];
    double *descent = memory->scratch[1];
    if (gw_any_active(size, active_set)) {
        restrict_pairs(memory, active_set);
        (void)active_part(size, active_set, step, step);
        gw_h1_apply(memory->metric, step, residual);
        gw_combine(size, residual, 1, derivative, residual);
    } else {
        memset(step, 0, size * sizeof *step);
        memcpy(residual, derivative, size * sizeof *residual);
    }

    /* The two-loop recursion, with s a pair's step and y its change. Newest first:
     * alpha = s'q / s'y and q -= alpha y. Then r = inverse(B) q. Oldest first:
     * beta = y'r / s'y and r += (alpha - beta) s. */
    double alpha[GW_LBFGS_PAIRS] = {0};
    for (size_t k = memory->count; k-- > 0;) {
        const gw_lbfgs_pair *pair = &memory->pair[k];
        if (pair->curvature > 0) {
            alpha[k] = gw_inner(size, pair->step, residual) / pair->curvature;
            gw_combine(size, residual, -alpha[k], pair->change, residual);
        }
    }
    if (memory->scales_metric && memory->count > 0)
        gw_scale(size, metric_scale(memory, active_set, descent), residual, residual);
    gw_h1_solve(memory->metric, active_set, residual, descent);
    for (size_t k = 0; k < memory->count; k++) {
        const gw_lbfgs_pair *pair = &memory->pair[k];
        if (pair->curvature > 0) {
            const double beta = gw_inner(size, pair->change, descent) / pair->curvature;
            gw_combine(size, descent, alpha[k] - beta, pair->step, descent);
        }
    }
    gw_combine(size, step, -1, descent, step);
}
