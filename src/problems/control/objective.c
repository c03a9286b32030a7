/* Steps a gw_fp forwards under a control, and its adjoint backwards. The steps are
 * Crank-Nicolson's, with the control of their middle, and the running cost is summed by the
 * trapezoidal rule. */
#include "problems/control/objective.h"

#include "core/batch.h"
#include "solvers/refine/averages.h"

#include <string.h>

static bool depends_on_place(const gw_control_problem *problem)
{
    return problem->given.control == GW_OF_TIME_AND_PLACE;
}

static double time_step(const gw_control_objective *objective)
{
    return objective->problem->given.horizon / objective->steps;
}

/* The recorded densities, the arrays of the result, and the series; in doubles per cell. */
double gw_control_bytes(const gw_control_problem *problem, gw_resolution resolution, int vectors)
{
    const double of_solver = 40;
    const double times = resolution.steps + 1.0;
    const double dimensions = problem->space.dimensions;
    const double per_time = 5 + (depends_on_place(problem) ? 2 * dimensions : 0);
    const double cells = (double)resolution.cells[0] * (double)resolution.cells[1];
    const gw_grid knots = gw_knots_for(problem, resolution.cells).grid;
    const double components = dimensions * (double)knots.cells[0] * (double)knots.cells[1];
    return sizeof(double) * (cells * (of_solver + per_time * times) + vectors * components * times);
}

typedef struct sample_times {
    double first;
    int count; /* a step apart */
} sample_times;

/* Means are taken where the field is rough. That can take long, so after an interruption the values
 * at the centres must do. Inside an obstacle the field need not have a value. */
static gw_status sample_once(const gw_control_objective *objective, const gw_evaluator *evaluator,
                             const gw_grid *grid, double time, double *value, gw_error *err)
{
    const gw_control_problem *problem = objective->problem;
    const gw_region *region = problem->space.region;
    double width[3] = {
        grid->spacing[0], grid->spacing[1],
        fmin(time_step(objective), 2 * fmax(0, fmin(time, problem->given.horizon - time)))};
    if (problem->study->monitor.stopped)
        width[0] = width[1] = width[2] = 0;
    for (size_t k = 0; k < gw_grid_size(grid); k++) {
        const gw_point at = gw_grid_centre(grid, k % grid->cells[0], k / grid->cells[0]);
        gw_error cause;
        if (gw_field_mean(evaluator, (const double[]){at.x, at.y, time}, width, GW_ARITHMETIC_MEAN,
                          &value[k], &cause) == GW_OK)
            continue;
        if (!region || gw_region_signed_distance(region, at) > 0)
            return gw_error_pass(err, &cause);
        value[k] = 0;
    }
    return GW_OK;
}

/* With `in_full` it keeps every time, also of a field that is constant. */
static gw_status sample(gw_control_objective *objective, const gw_field *field, const gw_grid *grid,
                        sample_times times, bool in_full, gw_sampled *series, gw_error *err)
{
    const size_t size = gw_grid_size(grid);
    const size_t count = in_full || field->uses & GW_USES_T ? (size_t)times.count : 1;
    *series = (gw_sampled){GW_NEW(&objective->arena, double, count *size), count > 1 ? size : 0};
    if (!series->value)
        return GW_NO_MEMORY(err);
    gw_evaluator evaluator;
    gw_status status = gw_evaluator_open(field, &evaluator, err);
    for (size_t n = 0; status == GW_OK && n < count; n++) {
        (void)gw_monitor_advance(&objective->problem->study->monitor, 0);
        GW_BATCHED(status = sample_once(objective, &evaluator, grid,
                                        times.first + (double)n * time_step(objective),
                                        series->value + n * size, err));
    }
    gw_evaluator_close(&evaluator);
    return status;
}

static const double *series_at(gw_sampled series, int n)
{
    return series.value ? series.value + (size_t)n * series.stride : NULL;
}

/* Adds the squared distance from the path to the running price. */
static gw_status add_path(gw_control_objective *objective, gw_error *err)
{
    const gw_control_problem *problem = objective->problem;
    const gw_grid *grid = &objective->grid;
    const gw_grid one_cell = gw_grid_over(problem->space.box, 1, 1);
    for (int axis = 0; axis < grid->dimensions; axis++) {
        gw_sampled path;
        GW_TRY(sample(objective, &problem->path[axis], &one_cell,
                      (sample_times){0, objective->steps + 1}, true, &path, err));
        double *price = objective->price[GW_ON_THE_WAY].value;
        for (int n = 0; n <= objective->steps; n++) {
            for (size_t k = 0; k < gw_grid_size(grid); k++) {
                const gw_point at = gw_grid_centre(grid, k % grid->cells[0], k / grid->cells[0]);
                const double distance = gw_along(at, axis) - path.value[n];
                *price++ += problem->given.path_weight * distance * distance;
            }
        }
    }
    return GW_OK;
}

static gw_status sample_costs(gw_control_objective *objective, gw_error *err)
{
    const gw_control_problem *problem = objective->problem;
    const sample_times times[GW_STAGES] = {{problem->given.horizon, 1}, {0, objective->steps + 1}};
    for (int k = 0; k < GW_STAGES; k++) {
        const gw_stage_cost *stage = &problem->stage[k];
        const bool with_path = k == GW_ON_THE_WAY && problem->has_path;
        if (k == GW_AT_HORIZON || with_path || stage->has_target ||
            !gw_field_is_zero(&stage->price))
            GW_TRY(sample(objective, &stage->price, &objective->grid, times[k], with_path,
                          &objective->price[k], err));
        if (stage->has_target)
            GW_TRY(sample(objective, &stage->target, &objective->grid, times[k], false,
                          &objective->target[k], err));
    }
    return problem->has_path ? add_path(objective, err) : GW_OK;
}

static gw_status prepare_faces(gw_control_objective *objective, int axis, gw_error *err)
{
    gw_faces *faces = &objective->faces[axis];
    gw_grid *grid = &faces->grid;
    *grid = objective->grid;
    grid->cells[axis]++;
    grid->low[axis] -= grid->spacing[axis] / 2;
    faces->stencil = GW_NEW(&objective->arena, gw_bilinear, gw_grid_size(grid));
    faces->velocity = GW_NEW(&objective->arena, double, gw_grid_size(grid));
    if (objective->arena.failed)
        return GW_NO_MEMORY(err);
    for (size_t k = 0; k < gw_grid_size(grid); k++)
        faces->stencil[k] = gw_knots_stencil(
            &objective->knots, gw_grid_centre(grid, k % grid->cells[0], k / grid->cells[0]));
    return sample(objective, &objective->problem->fp.equation.drift[axis], grid,
                  (sample_times){time_step(objective) / 2, objective->steps}, false, &faces->drift,
                  err);
}

/* In the time s = t / smoothing, the control's cost has the form of gw_h1's norm. */
static gw_status create_metric(gw_control_objective *objective, gw_error *err)
{
    const gw_control_settings *given = &objective->problem->given;
    const size_t knots = gw_grid_size(&objective->knots.grid);
    const size_t components = (size_t)objective->grid.dimensions * knots;
    GW_TRY(gw_h1_create(components, objective->steps, given->horizon / given->smoothing,
                        &objective->metric, err));
    for (size_t c = 0; c < components; c++) {
        const double weight = 2 * given->control_cost * given->smoothing *
                              gw_knot_weight(&objective->knots, c % knots);
        GW_TRY(gw_h1_set_weights(objective->metric, c, weight, 0, err));
        GW_TRY(
            gw_h1_set_bounds(objective->metric, c, given->bounds.lower, given->bounds.upper, err));
    }
    return GW_OK;
}

gw_status gw_control_open(const gw_control_problem *problem, gw_resolution resolution,
                          gw_control_objective *objective, gw_error *err)
{
    *objective = (gw_control_objective){.problem = problem,
                                        .knots = gw_knots_for(problem, resolution.cells),
                                        .steps = resolution.steps};
    const gw_fp_method method = {.scheme = problem->scheme,
                                 .stepping = GW_CRANK_NICOLSON,
                                 .cells = {resolution.cells[0], resolution.cells[1]},
                                 .steps = resolution.steps,
                                 .with_adjoint = true,
                                 .threads = problem->study->options.threads};
    const gw_fp_setup setup = {.adjoint_steps = resolution.steps,
                               .memory = 1e6 * problem->given.memory};
    GW_TRY(gw_fp_open_problem(&problem->fp, &method, &setup, &objective->fp, err));
    objective->grid = objective->fp->mesh.grid;
    gw_view weights;
    GW_TRY(gw_fp_weights(objective->fp, &weights, err));
    objective->weight = weights.data;
    objective->on_cells = GW_NEW(&objective->arena, double, gw_grid_size(&objective->grid));
    objective->on_knots = GW_NEW(&objective->arena, double, gw_grid_size(&objective->knots.grid));
    if (objective->arena.failed)
        return GW_NO_MEMORY(err);
    for (int axis = 0; depends_on_place(problem) && axis < objective->grid.dimensions; axis++)
        GW_TRY(prepare_faces(objective, axis, err));
    GW_TRY(sample_costs(objective, err));
    return create_metric(objective, err);
}

void gw_control_close(gw_control_objective *objective)
{
    gw_fp_destroy(objective->fp);
    gw_h1_destroy(objective->metric);
    gw_arena_free(&objective->arena);
    *objective = (gw_control_objective){0};
}

/* The index in a control of one knot's value at the start of step n. */
static size_t node_of(const gw_control_objective *objective, int axis, size_t knot, int n)
{
    return ((size_t)axis * gw_grid_size(&objective->knots.grid) + knot) *
               ((size_t)objective->steps + 1) +
           (size_t)n;
}

static gw_status apply_control(gw_control_objective *objective, const double *u, int axis, int n,
                               gw_error *err)
{
    double *on_knots = objective->on_knots;
    for (size_t k = 0; k < gw_grid_size(&objective->knots.grid); k++)
        on_knots[k] =
            (u[node_of(objective, axis, k, n)] + u[node_of(objective, axis, k, n + 1)]) / 2;
    if (!depends_on_place(objective->problem))
        return gw_fp_set_control(objective->fp, axis, on_knots[0], err);
    const gw_faces *faces = &objective->faces[axis];
    const double *drift = series_at(faces->drift, n);
    for (size_t k = 0; k < gw_grid_size(&faces->grid); k++) {
        const gw_bilinear *stencil = &faces->stencil[k];
        faces->velocity[k] = drift[k];
        for (int m = 0; m < 4; m++)
            faces->velocity[k] += stencil->weight[m] * on_knots[stencil->cell[m]];
    }
    return gw_fp_set_drift(objective->fp, axis,
                           GW_COEFFICIENT(.array = gw_view_over(&faces->grid, faces->velocity),
                                          .on_faces = {axis == 0, axis == 1}),
                           err);
}

/* The transpose of apply_control, for the step that has just been reversed. */
static gw_status gather_gradient(gw_control_objective *objective, int axis, int n,
                                 double *derivative, gw_error *err)
{
    const size_t knots = gw_grid_size(&objective->knots.grid);
    double *on_knots = objective->on_knots;
    if (depends_on_place(objective->problem)) {
        const gw_faces *faces = &objective->faces[axis];
        gw_view gradient;
        GW_TRY(gw_fp_drift_gradient(objective->fp, axis, &gradient, err));
        memset(on_knots, 0, knots * sizeof *on_knots);
        for (size_t k = 0; k < gw_grid_size(&faces->grid); k++)
            for (int m = 0; m < 4; m++)
                on_knots[faces->stencil[k].cell[m]] +=
                    faces->stencil[k].weight[m] * gradient.data[k];
    } else {
        on_knots[0] = gw_fp_control_gradient(objective->fp, axis);
    }
    for (size_t k = 0; k < knots; k++) {
        derivative[node_of(objective, axis, k, n)] += n > 0 ? on_knots[k] / 2 : 0;
        derivative[node_of(objective, axis, k, n + 1)] +=
            n + 1 < objective->steps ? on_knots[k] / 2 : 0;
    }
    return GW_OK;
}

/* Adds what the current density costs, for so long a time, to *cost. It leaves the derivative by
 * the density, per unit of time, in objective->on_cells. */
static gw_status price_density(gw_control_objective *objective, int stage, double duration,
                               double *cost, gw_error *err)
{
    const int n = gw_fp_steps(objective->fp);
    const double *price = series_at(objective->price[stage], n);
    const double *target = series_at(objective->target[stage], n);
    const double target_weight = objective->problem->given.target_weight;
    gw_view f;
    GW_TRY(gw_fp_density(objective->fp, &f, err));
    double sum = 0;
    for (size_t k = 0; k < gw_grid_size(&objective->grid); k++) {
        const double gap = target ? f.data[k] - target[k] : 0;
        sum += objective->weight[k] * (price[k] * f.data[k] + target_weight * gap * gap);
        objective->on_cells[k] = price[k] + 2 * target_weight * gap;
    }
    *cost += duration * sum;
    return GW_OK;
}

static bool has_running_cost(const gw_control_objective *objective)
{
    return objective->price[GW_ON_THE_WAY].value != NULL;
}

static double trapezoidal_weight(const gw_control_objective *objective, int n)
{
    return time_step(objective) * (n == 0 || n == objective->steps ? 0.5 : 1);
}

static gw_status solve_forwards(gw_control_objective *objective, const double *u, double *densities,
                                gw_monitor *monitor, gw_error *err)
{
    const size_t size = gw_grid_size(&objective->grid);
    double *cost = objective->stage_cost;
    cost[GW_AT_HORIZON] = cost[GW_ON_THE_WAY] = 0;
    GW_TRY(gw_fp_rewind(objective->fp, 0, err));
    for (int n = 0; n <= objective->steps && gw_monitor_advance(monitor, 0); n++) {
        if (has_running_cost(objective))
            GW_TRY(price_density(objective, GW_ON_THE_WAY, trapezoidal_weight(objective, n),
                                 &cost[GW_ON_THE_WAY], err));
        if (densities) {
            gw_view f;
            GW_TRY(gw_fp_density(objective->fp, &f, err));
            memcpy(densities + (size_t)n * size, f.data, size * sizeof *densities);
        }
        if (n == objective->steps)
            return price_density(objective, GW_AT_HORIZON, 1, &cost[GW_AT_HORIZON], err);
        for (int axis = 0; axis < objective->grid.dimensions; axis++)
            GW_TRY(apply_control(objective, u, axis, n, err));
        GW_TRY(gw_fp_step(objective->fp, err));
    }
    return GW_OK;
}

/* The adjoint at a time is the cost still to come. So it lacks that half of the time's running cost
 * which the trapezoidal rule gives to the step before. */
static gw_status keep_adjoint(const gw_control_objective *objective, int n, double *adjoints,
                              gw_error *err)
{
    const size_t size = gw_grid_size(&objective->grid);
    const double surplus = n > 0 && has_running_cost(objective) ? time_step(objective) / 2 : 0;
    gw_view adjoint;
    GW_TRY(gw_fp_adjoint(objective->fp, &adjoint, err));
    for (size_t k = 0; k < size; k++)
        adjoints[(size_t)n * size + k] =
            objective->weight[k] > 0 ? adjoint.data[k] - surplus * objective->on_cells[k] : 0;
    return GW_OK;
}

/* It begins with the derivative that solve_forwards has left. */
static gw_status solve_backwards(gw_control_objective *objective, double *derivative,
                                 double *adjoints, gw_monitor *monitor, gw_error *err)
{
    const gw_coefficient on_cells = {.size = sizeof on_cells,
                                     .array = gw_view_over(&objective->grid, objective->on_cells)};
    GW_TRY(gw_fp_set_adjoint(objective->fp, &on_cells, err));
    for (int n = objective->steps; gw_monitor_advance(monitor, 0); n--) {
        if (has_running_cost(objective)) {
            GW_TRY(price_density(objective, GW_ON_THE_WAY, 0, &(double){0}, err));
            GW_TRY(gw_fp_add_to_adjoint(objective->fp, trapezoidal_weight(objective, n), &on_cells,
                                        err));
        }
        if (adjoints)
            GW_TRY(keep_adjoint(objective, n, adjoints, err));
        if (n == 0)
            break;
        GW_TRY(gw_fp_adjoint_step(objective->fp, err));
        for (int axis = 0; axis < objective->grid.dimensions; axis++)
            GW_TRY(gather_gradient(objective, axis, n - 1, derivative, err));
    }
    return GW_OK;
}

static gw_status evaluate(gw_control_objective *objective, const double *u, double *derivative,
                          gw_control_states states, gw_monitor *monitor, gw_error *err)
{
    double norm_squared = 0;
    objective->evaluations++;
    GW_TRY(gw_h1_norm_squared(objective->metric, gw_h1_size(objective->metric), u, &norm_squared,
                              derivative, err));
    objective->control_cost = norm_squared / 2;
    GW_TRY(solve_forwards(objective, u, states.density, monitor, err));
    return derivative ? solve_backwards(objective, derivative, states.adjoint, monitor, err)
                      : GW_OK;
}

gw_status gw_control_evaluate(gw_control_objective *objective, const double *u, double *derivative,
                              gw_control_states states, gw_error *err)
{
    return evaluate(objective, u, derivative, states, NULL, err);
}

double gw_control_cost(const double *u, double *derivative, void *user)
{
    gw_control_objective *objective = user;
    gw_monitor *monitor = &objective->problem->study->monitor;
    gw_error cause;
    const gw_status status =
        evaluate(objective, u, derivative, (gw_control_states){0}, monitor, &cause);
    if (status == GW_ERR_MEMORY)
        objective->failure = cause;
    return status == GW_OK && !monitor->stopped ? gw_control_total(objective) : NAN;
}
