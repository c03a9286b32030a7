/* The ensemble type for densities f(x, y) = f_x(x) f_y(y) under any scheme and stepping. Each
 * factor obeys an equation in one dimension, which the general solver solves. An integral over the
 * plane of two such densities is the product of two integrals over lines. */
#include "core/vector.h"
#include "solvers/coupled/cells.h"
#include "solvers/coupled/cost_table.h"
#include "solvers/coupled/general.h"

#include <math.h>

/* A factor's own coordinate is the x of its solver. */
typedef struct factor {
    gw_fp *fp;
    int axis;
    gw_evaluator drift;    /* where that varies in space */
    gw_error drift_error;  /* why the drift had no value, in the coordinates of the plane */
    double *uniform_drift; /* per step; zero if the drift varies in space */
} factor;

typedef struct factored_member {
    factor factor[2];
    gw_cost_table cost;
    double running_cost;
} factored_member;

typedef struct factored_ensemble {
    gw_ensemble base;
    factored_member *member;
    size_t cells;
    double slack;
    double *mass, *marginal; /* scratch over a line */
    bool is_solved;          /* the last `advance` reached the horizon */
} factored_ensemble;

static double bytes(const gw_ensemble_spec *spec)
{
    const gw_fp_method method = gw_general_method(spec, (size_t)spec->cells, 1);
    const gw_fp_equation line = {.dimensions = 1};
    const double per_step = gw_state_bytes(&method) + sizeof(gw_recorded_step);
    double sum = 0;
    for (size_t p = 0; p < spec->count; p++)
        sum += 2 * (gw_stepper_bytes(&line, &method) + per_step * (spec->steps + 2.0)) +
               gw_cost_table_bytes(spec, &spec->member[p].running_cost);
    return sum;
}

/* The drift along y depends on y and t alone, and the solver calls that coordinate x. */
static double drift_of_factor(double x, double y, double t, void *user)
{
    (void)y;
    factor *line = user;
    double value = NAN;
    (void)gw_evaluate(&line->drift, x, x, t, &value, &line->drift_error);
    return value;
}

static gw_status open_factor(factor *line, gw_arena *arena, const gw_ensemble_spec *spec,
                             const gw_member *member, gw_error *err)
{
    const int axis = line->axis;
    const gw_field *drift = &member->drift[axis];
    gw_fp_equation equation = {
        .dimensions = 1,
        .box = {{gw_along(spec->box.low, axis), -0.5}, {gw_along(spec->box.high, axis), 0.5}},
        .horizon = spec->horizon,
        .diffusion[0].constant = member->diffusion};
    line->uniform_drift = GW_NEW(arena, double, (size_t)spec->steps);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    if (gw_varies_in_space(drift)) {
        GW_TRY(gw_evaluator_open(drift, &line->drift, err));
        equation.drift[0] = (gw_field){.name = drift->name,
                                       .uses = GW_USES_X | (drift->uses & GW_USES_T),
                                       .callback = drift_of_factor,
                                       .user = line};
    } else {
        GW_TRY(gw_tabulate_uniform_drift(spec, drift, 1, line->uniform_drift, err));
    }
    gw_fp_method method = gw_general_method(spec, (size_t)spec->cells, 1);
    method.threads = 1;
    const gw_fp_setup setup = {.adjoint_steps = spec->steps, .memory = INFINITY};
    return gw_fp_open(&equation, &method, &setup, &line->fp, err);
}

static gw_status create(gw_arena *arena, const gw_ensemble_spec *spec, gw_ensemble **out,
                        gw_error *err)
{
    const size_t cells = (size_t)spec->cells;
    factored_ensemble *self = GW_NEW(arena, factored_ensemble, 1);
    if (!self)
        return GW_NO_MEMORY(err);
    *self = (factored_ensemble){.base.spec = *spec,
                                .member = GW_NEW(arena, factored_member, spec->count),
                                .cells = cells,
                                .slack = gw_overlap_slack(spec),
                                .mass = GW_NEW(arena, double, cells),
                                .marginal = GW_NEW(arena, double, cells)};
    if (arena->failed)
        return GW_NO_MEMORY(err);
    *out = &self->base;
    for (size_t p = 0; p < spec->count; p++) {
        const gw_member *given = &spec->member[p];
        for (int axis = 0; axis < 2; axis++) {
            factor *line = &self->member[p].factor[axis];
            line->axis = axis;
            GW_TRY(open_factor(line, arena, spec, given, err));
            const gw_member on_line = {.start = {gw_along(given->start, axis), 0},
                                       .spread = given->spread};
            gw_set_gaussian(&line->fp->stepper, &on_line, line->fp->initial);
            gw_fp_start(line->fp);
        }
        GW_TRY(gw_cost_table_init(&self->member[p].cost, arena, spec, &given->running_cost, err));
    }
    return GW_OK;
}

static void destroy(gw_ensemble *base)
{
    factored_ensemble *self = (factored_ensemble *)base;
    for (size_t p = 0; p < base->spec.count; p++) {
        for (int axis = 0; axis < 2; axis++) {
            gw_fp_destroy(self->member[p].factor[axis].fp);
            gw_evaluator_close(&self->member[p].factor[axis].drift);
        }
    }
}

static gw_fp *solver_of(const gw_ensemble *base, size_t p, int axis)
{
    return ((const factored_ensemble *)base)->member[p].factor[axis].fp;
}

static const double *state_at(const gw_ensemble *base, size_t p, int axis, int node)
{
    return gw_general_state(base, solver_of(base, p, axis), node);
}

/* The masses of the cells of one factor. The result lies in the scratch. */
static const double *masses_at(const factored_ensemble *self, const gw_ensemble *of, size_t p,
                               int axis, int node)
{
    const double *weight = solver_of(of, p, axis)->stepper.quadrature;
    const double *state = state_at(of, p, axis, node);
#pragma omp simd
    for (size_t i = 0; i < self->cells; i++)
        self->mass[i] = weight[i] * state[i];
    return self->mass;
}

/* The overlap of member p with member q of the others. Writes its derivative by the integral along
 * each axis. */
static double overlap_of(const factored_ensemble *self, const gw_ensemble *others, size_t p,
                         size_t q, int node, double slope[2])
{
    double integral[2];
    for (int axis = 0; axis < 2; axis++)
        integral[axis] = gw_inner(self->cells, state_at(&self->base, p, axis, node),
                                  masses_at(self, others, q, axis, node));
    double by_overlap = 0;
    const double overlap =
        gw_penalised_overlap(integral[0] * integral[1], self->slack, &by_overlap);
    slope[0] = by_overlap * integral[1];
    slope[1] = by_overlap * integral[0];
    return overlap;
}

/* The running cost at the cells along an axis, averaged over the other factor. */
static const double *marginal_cost(const factored_ensemble *self, size_t p, int axis, int node)
{
    gw_cost_table_marginal(&self->member[p].cost, node, axis,
                           masses_at(self, &self->base, p, 1 - axis, node), self->marginal);
    return self->marginal;
}

static bool solve_factor(gw_ensemble *base, const factor *line, const double *control)
{
    (void)gw_fp_seek(line->fp, 0, NULL); /* the initial state is always kept */
    gw_point previous = {line->uniform_drift[0] + control[0], 0};
    for (int n = 0; n < base->spec.steps; n++) {
        const gw_point velocity = {line->uniform_drift[n] + control[n], 0};
        if (!gw_general_step(base, line->fp, velocity, previous)) {
            if (line->drift_error.code != GW_OK)
                base->failure = line->drift_error;
            return false;
        }
        previous = velocity;
    }
    return true;
}

static void advance(gw_ensemble *base, const double *control, const gw_ensemble *others,
                    double *overlap)
{
    factored_ensemble *self = (factored_ensemble *)base;
    const size_t count = base->spec.count;
    self->is_solved = true;
    for (size_t line = 0; self->is_solved && line < 2 * count; line++)
        self->is_solved = solve_factor(base, &self->member[line / 2].factor[line % 2],
                                       control + line * (size_t)base->spec.steps);
    if (!self->is_solved || !((const factored_ensemble *)others)->is_solved) {
        gw_fill_with_nan(overlap, count);
        return;
    }
    for (size_t p = 0; p < count; p++) {
        factored_member *member = &self->member[p];
        member->running_cost = overlap[p] = 0;
        for (int node = 0; node <= base->spec.steps; node++) {
            const double weight = gw_node_weight(&base->spec, node);
            double unused_slope[2];
            for (size_t q = 0; q < count; q++) {
                if (q == p)
                    continue;
                const double value = overlap_of(self, others, p, q, node, unused_slope);
                overlap[p] += weight * value;
                gw_note_overlap(base, p, q, node, value);
            }
            if (!member->cost.value)
                continue;
            const double *rate = marginal_cost(self, p, 0, node);
            member->running_cost +=
                weight * gw_inner(self->cells, rate, masses_at(self, base, p, 0, node));
        }
    }
    gw_finish_overlaps(base, overlap);
}

static double running_cost(const gw_ensemble *base, size_t member)
{
    const factored_ensemble *self = (const factored_ensemble *)base;
    return self->is_solved ? self->member[member].running_cost : NAN;
}

static gw_moments moments(const gw_ensemble *base, size_t member, int node)
{
    const factored_ensemble *self = (const factored_ensemble *)base;
    gw_moments result = GW_UNKNOWN_MOMENTS;
    for (int axis = 0; self->is_solved && axis < 2; axis++) {
        const gw_fp *fp = solver_of(base, member, axis);
        const gw_grid *grid = &fp->mesh.grid;
        const double *state = state_at(base, member, axis, node);
        const double middle = (double)self->cells / 2;
        double first = 0; /* the moments about the middle, in cells */
        double second = 0;
        for (size_t i = 0; i < self->cells; i++) {
            const double offset = (double)i + 0.5 - middle;
            first += fp->stepper.quadrature[i] * state[i] * offset;
            second += fp->stepper.quadrature[i] * state[i] * offset * offset;
        }
        result.mean[axis] = gw_grid_coordinate(grid, 0, middle + first);
        result.variance[axis] = (second - first * first) * grid->spacing[0] * grid->spacing[0];
    }
    return result;
}

/* The derivative of slope . moments by the final state. Coordinates count from the mean, which adds
 * a constant to the adjoint; that has no effect, since the mass does not change. */
static void set_terminal_adjoint(const factored_ensemble *self, size_t p, const gw_moments *slope)
{
    const gw_moments end = moments(&self->base, p, self->base.spec.steps);
    for (int axis = 0; axis < 2; axis++) {
        const gw_fp *fp = solver_of(&self->base, p, axis);
        for (size_t i = 0; i < self->cells; i++) {
            const double x = gw_grid_centre(&fp->mesh.grid, i, 0).x - end.mean[axis];
            fp->adjoint[i] =
                fp->stepper.quadrature[i] * x * (slope->mean[axis] + x * slope->variance[axis]);
        }
    }
}

/* Adds the derivatives of member p's overlaps and running cost at one node. */
static void add_node_to_adjoint(const factored_ensemble *self, const gw_ensemble *others, size_t p,
                                int node, double overlap_weight)
{
    const double weight = gw_node_weight(&self->base.spec, node);
    for (size_t q = 0; q < self->base.spec.count; q++) {
        if (q == p)
            continue;
        double slope[2];
        (void)overlap_of(self, others, p, q, node, slope);
        const double pair_weight = gw_overlap_weight(&self->base, p, q, node);
        for (int axis = 0; axis < 2; axis++) {
            double *adjoint = solver_of(&self->base, p, axis)->adjoint;
            gw_combine(self->cells, adjoint, pair_weight * overlap_weight * slope[axis],
                       masses_at(self, others, q, axis, node), adjoint);
        }
    }
    if (!self->member[p].cost.value)
        return;
    for (int axis = 0; axis < 2; axis++) {
        const gw_fp *fp = solver_of(&self->base, p, axis);
        const double *rate = marginal_cost(self, p, axis, node);
        for (size_t i = 0; i < self->cells; i++)
            fp->adjoint[i] += weight * fp->stepper.quadrature[i] * rate[i];
    }
}

static void adjoint(gw_ensemble *base, const gw_ensemble *others, double weight,
                    const gw_moments *slope, double *derivative)
{
    const factored_ensemble *self = (const factored_ensemble *)base;
    const size_t steps = (size_t)base->spec.steps;
    gw_fill_with_nan(derivative, 2 * base->spec.count * steps);
    for (size_t p = 0; self->is_solved && p < base->spec.count; p++) {
        if (!gw_general_begin_adjoint(base, solver_of(base, p, 0)) ||
            !gw_general_begin_adjoint(base, solver_of(base, p, 1)))
            return;
        set_terminal_adjoint(self, p, &slope[p]);
        for (size_t n = steps; n-- > 0;) {
            add_node_to_adjoint(self, others, p, (int)n + 1, weight);
            for (int axis = 0; axis < 2; axis++) {
                gw_fp *fp = solver_of(base, p, axis);
                if (gw_fp_reverse(fp, &base->failure) != GW_OK)
                    return;
                derivative[(2 * p + (size_t)axis) * steps + n] = fp->control_gradient.x;
            }
        }
    }
    gw_general_finish_gradient(&base->spec, derivative);
}

typedef struct snapshot {
    const gw_ensemble *of;
    size_t member;
    int node;
} snapshot;

static void masses_below(const void *density, int axis, size_t count, double *value)
{
    const snapshot *at = density;
    const gw_fp *fp = solver_of(at->of, at->member, axis);
    const double *state = state_at(at->of, at->member, axis, at->node);
    for (size_t k = 0; k < count; k++) {
        const double position = gw_grid_position(&fp->mesh.grid, 0, value[k]);
        double sum = 0;
        for (size_t i = 0; i < fp->mesh.grid.cells[0] && (double)i < position; i++)
            sum += fp->stepper.quadrature[i] * state[i] * gw_min(1, position - (double)i);
        value[k] = sum;
    }
}

static void masses(const gw_ensemble *base, size_t member, int node, const gw_grid *raster,
                   double *mass)
{
    if (((const factored_ensemble *)base)->is_solved)
        gw_rasterise_product(masses_below, &(snapshot){base, member, node}, raster, mass);
    else
        gw_fill_with_nan(mass, gw_grid_size(raster));
}

const gw_ensemble_type gw_ensemble_factored = {.name = "factored",
                                               .order = 2,
                                               .bytes = bytes,
                                               .create = create,
                                               .destroy = destroy,
                                               .advance = advance,
                                               .adjoint = adjoint,
                                               .moments = moments,
                                               .masses = masses,
                                               .running_cost = running_cost};
