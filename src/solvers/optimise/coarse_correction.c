/* The coarse-grid correction of multigrid optimisation. With F the fine objective, C the coarse one
 * and u0 the start, it minimises
 *
 *     C(u) + (F - C)(u0) + gradient(F - C)(u0) . (u - u0),
 *
 * which agrees with F to first order at u0. So only the difference of the two Hessians keeps its
 * minimum from being that of F. */
#include "solvers/optimise/coarse_correction.h"

#include "core/vector.h"

#include <math.h>
#include <string.h>

typedef struct corrected_model {
    gw_objective coarse;
    size_t size;
    double constant;
    double *slope; /* the model is C(u) + constant + slope . u */
} corrected_model;

static double evaluate_model(const double *u, double *gradient, void *user)
{
    const corrected_model *model = user;
    const double value = model->coarse.evaluate(u, gradient, model->coarse.user);
    if (gradient)
        gw_combine(model->size, gradient, 1, model->slope, gradient);
    return value + model->constant + gw_inner(model->size, model->slope, u);
}

/* `scratch` has room for four vectors. */
static gw_status correct(gw_objective fine, gw_objective coarse, gw_h1 *metric,
                         const gw_minimise_options *options, gw_lbfgs *memory, double *u,
                         double *scratch, gw_bound_state *active_set, gw_error *err)
{
    const size_t size = metric->size;
    corrected_model model = {coarse, size, 0, scratch};
    double *gradient = scratch + size;
    double *trial = scratch + 2 * size;
    double *first_gradient = scratch + 3 * size;
    const double value = fine.evaluate(u, first_gradient, fine.user);
    /* The model would have the same gradient, so its descent would end at once. */
    if (gw_predicted_decrease(metric, u, first_gradient, active_set, trial, gradient) <=
        gw_enough_decrease(options, value)) {
        memory->count = 0;
        return GW_OK;
    }
    const double coarse_value = coarse.evaluate(u, gradient, coarse.user);
    if (!isfinite(value - coarse_value))
        return GW_OK;
    gw_combine(size, first_gradient, -1, gradient, model.slope);
    model.constant = value - coarse_value - gw_inner(size, model.slope, u);
    memcpy(trial, u, size * sizeof *u);
    gw_iterate last;
    GW_TRY(gw_minimise_with_memory((gw_objective){evaluate_model, &model}, metric, options, memory,
                                   trial, &last, err));
    if (last.iteration == 0 || !(fine.evaluate(trial, gradient, fine.user) < value)) {
        memory->count = 0;
        return GW_OK;
    }
    /* The whole step also tells something of the fine Hessian. */
    double *step = model.slope;
    gw_combine(size, trial, -1, u, step);
    gw_combine(size, gradient, -1, first_gradient, gradient);
    gw_lbfgs_remember(memory, step, gradient);
    memcpy(u, trial, size * sizeof *u);
    return GW_OK;
}

gw_status gw_coarse_correction(gw_objective fine, gw_objective coarse, gw_h1 *metric,
                               const gw_minimise_options *options, gw_lbfgs *memory, double *u,
                               gw_error *err)
{
    gw_arena arena = {0};
    double *scratch = GW_NEW(&arena, double, 4 * metric->size);
    gw_bound_state *active_set = GW_NEW(&arena, gw_bound_state, metric->size);
    const gw_status status =
        arena.failed ? GW_NO_MEMORY(err)
                     : correct(fine, coarse, metric, options, memory, u, scratch, active_set, err);
    gw_arena_free(&arena);
    return status;
}
