/* The fast ensemble types for densities f(x, y) = f_x(x) f_y(y), with Crank-Nicolson steps on
 * Legendre modes or on cells. Two members make a pair, whose four lines fill one SIMD vector. */
#include "solvers/coupled/ensemble.h"
#include "solvers/coupled/lines.h"

#include <math.h>
#include <string.h>

/* Bytes. An ensemble keeps its pivots if they take no more than this. Beyond the caches, reading
 * them is no quicker than finding them again. */
static const double max_pivot_bytes = 4e6;

typedef struct member_pair {
    gw_lines lines;
    gw_vec *drift, *velocity; /* per step */
    gw_vec *state;            /* [node][unknown]; zero in the lanes of a missing last member */
    gw_vec *slope; /* [node][other pair][2]: of the overlaps, by the sums of gw_overlap_kernel */
} member_pair;

typedef struct product_ensemble {
    gw_ensemble base;
    const gw_line_basis *basis;
    const gw_line_kernel *kernel;
    const gw_overlap_kernel *overlap;
    member_pair *pair;
    size_t pairs, size, steps;
    double slack;
    gw_vec *moment_weight[2]; /* of x and of x^2 */
    size_t moment_size;       /* the weights beyond so many are 0 */
    gw_vec *adjoint_state;
    double *constant; /* of the basis */
} product_ensemble;

static size_t whole_batches(size_t steps)
{
    return (steps + GW_BATCH - 1) / GW_BATCH * GW_BATCH;
}

static unsigned variables_used(const gw_ensemble_spec *spec)
{
    unsigned uses = 0;
    for (size_t p = 0; p < spec->count; p++)
        uses |= spec->member[p].drift[0].uses | spec->member[p].drift[1].uses;
    return uses;
}

static double pivot_bytes(const gw_ensemble_spec *spec)
{
    const size_t pairs = (spec->count + 1) / 2;
    const double all =
        sizeof(gw_vec) * (double)spec->cells * (double)(pairs * whole_batches((size_t)spec->steps));
    return spec->type == &gw_ensemble_legendre && all <= fmin(max_pivot_bytes, spec->memory) ? all
                                                                                             : 0;
}

static double bytes(const gw_ensemble_spec *spec)
{
    /* In lines: the nodes beyond the steps, with their padding, and the work space of all pairs.
     * That has the scratch, the moments' weights, the adjoint, the constants and a line to spare.
     */
    enum { EXTRA_NODES = GW_BATCH + 1, WORK_LINES = GW_FACTOR_ROWS + GW_TABLE_ROWS + 7 };
    const unsigned uses = variables_used(spec);
    const double tables = (uses & GW_USES_T) && (uses & ~(unsigned)GW_USES_T) ? 2 : 1;
    const size_t pairs = (spec->count + 1) / 2;
    const double slopes = 2.0 * sizeof(gw_vec) * (double)(pairs * pairs) * (spec->steps + 1);
    return slopes +
           sizeof(gw_vec) * (double)spec->cells *
               (tables * (double)pairs * (spec->steps + EXTRA_NODES) + WORK_LINES) +
           pivot_bytes(spec);
}

static double middle_of(const gw_box *box, int axis)
{
    return (gw_along(box->low, axis) + gw_along(box->high, axis)) / 2;
}

static gw_line line_of(const product_ensemble *self, gw_vec *state, int lane)
{
    return (gw_line){state, lane, self->size, self->pair->lines.length[lane], self->constant};
}

static gw_status tabulate_lane(const product_ensemble *self, const gw_evaluator *drift,
                               member_pair *pair, int lane, gw_vec *face_drift, gw_error *err)
{
    const gw_lines *lines = &pair->lines;
    const int steps = (int)self->steps;
    if (!gw_varies_in_space(drift->field))
        return gw_tabulate_drift(drift, 0, lines->dt, steps, GW_LANES, (double *)pair->drift + lane,
                                 err);
    const double low = gw_along(self->base.spec.box.low, lane % 2);
    for (size_t i = 0; i + 1 < self->size; i++)
        GW_TRY(gw_tabulate_drift(
            drift, low + lines->length[lane] * (double)(i + 1) / (double)self->size, lines->dt,
            lines->face_stride ? steps : 1, GW_LANES * lines->face_stride,
            (double *)(face_drift + i) + lane, err));
    return GW_OK;
}

static gw_status fill_pair(const product_ensemble *self, gw_arena *arena, size_t index,
                           gw_error *err)
{
    const gw_ensemble_spec *spec = &self->base.spec;
    const size_t padded = whole_batches(self->steps);
    const unsigned uses = variables_used(spec);
    member_pair *pair = &self->pair[index];
    gw_vec *face_drift = NULL;
    if (uses & ~(unsigned)GW_USES_T) {
        pair->lines.face_stride = uses & GW_USES_T ? self->size : 0;
        pair->lines.face_drift = face_drift =
            GW_NEW(arena, gw_vec, self->size + padded * pair->lines.face_stride);
    }
    pair->drift = GW_NEW(arena, gw_vec, padded);
    pair->lines.velocity = pair->velocity = GW_NEW(arena, gw_vec, padded);
    if (pivot_bytes(spec) > 0)
        pair->lines.pivots = GW_NEW_UNSET(arena, gw_vec, padded * self->size);
    pair->state = GW_NEW_UNSET(arena, gw_vec, (self->steps + 1) * self->size);
    pair->slope = GW_NEW_UNSET(arena, gw_vec, 2 * (self->steps + 1) * self->pairs);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    memset(pair->state, 0, self->size * sizeof *pair->state);
    for (int lane = 0; lane < GW_LANES && 2 * index + (size_t)lane / 2 < spec->count; lane++) {
        const gw_member *member = &spec->member[2 * index + (size_t)lane / 2];
        const int axis = lane % 2;
        pair->lines.diffusion[lane] = member->diffusion;
        if (!self->basis->set_gaussian(line_of(self, pair->state, lane),
                                       gw_along(member->start, axis) - middle_of(&spec->box, axis),
                                       member->spread))
            return GW_NO_MEMORY(err);
        gw_evaluator drift;
        GW_TRY(gw_evaluator_open(&member->drift[axis], &drift, err));
        const gw_status status = tabulate_lane(self, &drift, pair, lane, face_drift, err);
        gw_evaluator_close(&drift);
        GW_TRY(status);
    }
    return GW_OK;
}

static const gw_line_kernel *kernel_of(const gw_ensemble_type *type)
{
    if (type == &gw_ensemble_legendre)
        return GW_PICK_PACK_KERNEL(gw_legendre_kernel, 2 * GW_LANES);
    if (type == &gw_ensemble_central)
        return GW_PICK_KERNEL(gw_central_kernel);
    return GW_PICK_KERNEL(gw_chang_cooper_kernel);
}

static gw_status create(gw_arena *arena, const gw_ensemble_spec *spec, gw_ensemble **out,
                        gw_error *err)
{
    const size_t size = (size_t)spec->cells;
    const bool legendre = spec->type == &gw_ensemble_legendre;
    product_ensemble *self = GW_NEW(arena, product_ensemble, 1);
    if (!self)
        return GW_NO_MEMORY(err);
    *self = (product_ensemble){
        .base.spec = *spec,
        .basis = legendre ? GW_PICK_PACK_KERNEL(gw_legendre_basis, 2 * GW_LANES) : &gw_cell_basis,
        .kernel = kernel_of(spec->type),
        .overlap = GW_PICK_KERNEL(gw_overlap_kernel),
        .pair = GW_NEW(arena, member_pair, (spec->count + 1) / 2),
        .pairs = (spec->count + 1) / 2,
        .size = size,
        .steps = (size_t)spec->steps,
        .slack = gw_overlap_slack(spec),
        .moment_weight = {GW_NEW(arena, gw_vec, size), GW_NEW(arena, gw_vec, size)},
        .constant = GW_NEW(arena, double, GW_CONSTANT_ROWS *size),
        .moment_size = legendre ? GW_LEGENDRE_MOMENT_MODES : size,
        .adjoint_state = GW_NEW(arena, gw_vec, size)};
    gw_vec *table = GW_NEW(arena, gw_vec, (size + 2) * GW_TABLE_ROWS);
    const gw_point side = gw_sub(spec->box.high, spec->box.low);
    const gw_lines lines = {.length = {side.x, side.y, side.x, side.y},
                            .diffusion = GW_SPLAT(1),
                            .size = size,
                            .dt = spec->horizon / spec->steps,
                            .table = table,
                            .factor = GW_NEW_UNSET(arena, gw_vec, GW_FACTOR_ROWS * size),
                            .scratch = GW_NEW(arena, gw_vec, 2 * size)};
    if (arena->failed)
        return GW_NO_MEMORY(err);
    if (self->basis->tabulate)
        self->basis->tabulate(size, self->constant);
    if (self->kernel->tabulate)
        self->kernel->tabulate(size, table);
    for (size_t k = 0; k < self->pairs; k++) {
        self->pair[k].lines = lines;
        GW_TRY(fill_pair(self, arena, k, err));
    }
    for (int lane = 0; lane < GW_LANES; lane++)
        for (int power = 1; power <= 2; power++)
            self->basis->set_moment_weights(line_of(self, self->moment_weight[power - 1], lane),
                                            power);
    *out = &self->base;
    return GW_OK;
}

static gw_vec *state_at(const product_ensemble *self, size_t pair_index, size_t node)
{
    return self->pair[pair_index].state + node * self->size;
}

static gw_vec *slopes_at(const product_ensemble *self, size_t k, size_t j, size_t node)
{
    return self->pair[k].slope + 2 * (node * self->pairs + j);
}

/* What each member of pair k overlaps with those of pair j. The derivatives are kept for the
 * adjoint. A member does not overlap with the member of its own index. */
static void overlap_pairs(const product_ensemble *self, const product_ensemble *others, size_t k,
                          size_t j, size_t node, gw_vec overlap[2])
{
    gw_vec *by_sum = slopes_at(self, k, j, node);
    self->overlap->overlap(self->size, state_at(self, k, node), state_at(others, j, node),
                           self->slack, overlap, by_sum);
    if (j == k)
        overlap[0] = by_sum[0] = GW_SPLAT(0);
}

/* The members p and q whose overlap the lanes x and x + 1 of a sum hold. Returns false if either is
 * missing, or if they are the same. */
static bool members_in_lanes(const product_ensemble *self, size_t k, size_t j, int crossed, int x,
                             size_t member[2])
{
    member[0] = 2 * k + (size_t)(x / 2);
    member[1] = 2 * j + (size_t)(crossed ? 1 - x / 2 : x / 2);
    return member[0] != member[1] && member[0] < self->base.spec.count &&
           member[1] < self->base.spec.count;
}

/* Notes the overlaps between the members of two pairs, for their worst moments. */
static void note_overlaps(const product_ensemble *self, size_t k, size_t j, size_t node,
                          const gw_vec overlap[2])
{
    for (int crossed = 0; crossed < 2; crossed++) {
        for (int x = 0; x < GW_LANES; x += 2) {
            size_t member[2];
            if (members_in_lanes(self, k, j, crossed, x, member))
                gw_note_overlap(&self->base, member[0], member[1], (int)node, overlap[crossed][x]);
        }
    }
}

/* Multiplies the derivatives of overlap_pairs by `weight`, and by the weight of their node. */
static void weigh_node(const product_ensemble *self, size_t k, size_t j, int node, double weight,
                       gw_vec by_sum[2])
{
    if (!self->base.worst) {
        const double scale = weight * gw_node_weight(&self->base.spec, node);
        by_sum[0] *= scale;
        by_sum[1] *= scale;
        return;
    }
    for (int crossed = 0; crossed < 2; crossed++) {
        for (int lane = 0; lane < GW_LANES; lane++) {
            size_t member[2];
            if (members_in_lanes(self, k, j, crossed, lane - lane % 2, member))
                by_sum[crossed][lane] *=
                    weight * gw_overlap_weight(&self->base, member[0], member[1], node);
            else
                by_sum[crossed][lane] = 0;
        }
    }
}

/* Notes the overlaps at a node for their worst moments, or adds them to their integrals. */
static void overlap_at(const product_ensemble *self, const product_ensemble *others, size_t node,
                       double *integral)
{
    const double weight = gw_node_weight(&self->base.spec, (int)node);
    for (size_t k = 0; k < self->pairs; k++) {
        gw_vec total = {0};
        for (size_t j = 0; j < self->pairs; j++) {
            gw_vec part[2];
            overlap_pairs(self, others, k, j, node, part);
            total += part[0] + part[1];
            if (self->base.worst)
                note_overlaps(self, k, j, node, part);
        }
        for (size_t half = 0; half < 2 && 2 * k + half < self->base.spec.count; half++)
            integral[2 * k + half] += weight * total[2 * half];
    }
}

static void set_velocities(const product_ensemble *self, size_t k, const double *control)
{
    const member_pair *pair = &self->pair[k];
    for (size_t lane = 0, line = GW_LANES * k; lane < GW_LANES && line < 2 * self->base.spec.count;
         lane++, line++)
        for (size_t n = 0; n < self->steps; n++)
            pair->velocity[n][lane] = pair->drift[n][lane] + control[line * self->steps + n];
}

/* The overlaps follow the last pair's steps one node behind. They do not wait for the step, so the
 * processor can work on them while that ends. */
static void advance(gw_ensemble *base, const double *control, const gw_ensemble *others_base,
                    double *overlap)
{
    const product_ensemble *self = (const product_ensemble *)base;
    const product_ensemble *others = (const product_ensemble *)others_base;
    for (size_t p = 0; p < base->spec.count; p++)
        overlap[p] = 0;
    for (size_t k = 0; k < self->pairs; k++) {
        const gw_lines *lines = &self->pair[k].lines;
        set_velocities(self, k, control);
        for (size_t n = 0; n < self->steps; n++) {
            if (n % GW_BATCH == 0)
                self->kernel->prepare(lines, n);
            self->kernel->step(lines, n, state_at(self, k, n), state_at(self, k, n + 1));
            if (k + 1 == self->pairs)
                overlap_at(self, others, n, overlap);
        }
    }
    overlap_at(self, others, self->steps, overlap);
    gw_finish_overlaps(base, overlap);
}

/* The integrals of x f and x^2 f in each lane, with x counted from the middle. */
static void raw_moments(const product_ensemble *self, size_t k, size_t node, gw_vec raw[2])
{
    for (int power = 0; power < 2; power++) {
        gw_vec sum[2];
        self->overlap->multiply(self->moment_size, self->moment_weight[power],
                                state_at(self, k, node), sum);
        raw[power] = sum[0];
    }
}

/* The derivative of slope . moments by the final state, with variance = raw[1] - raw[0]^2. */
static void set_terminal_adjoint(const product_ensemble *self, size_t k, const gw_moments *slope)
{
    gw_vec raw[2];
    gw_vec by_raw[2] = {{0}, {0}};
    raw_moments(self, k, self->steps, raw);
    for (size_t lane = 0; lane < GW_LANES && 2 * k + lane / 2 < self->base.spec.count; lane++) {
        const gw_moments *member_slope = &slope[2 * k + lane / 2];
        by_raw[1][lane] = member_slope->variance[lane % 2];
        by_raw[0][lane] = member_slope->mean[lane % 2] - 2 * raw[0][lane] * by_raw[1][lane];
    }
    for (size_t i = 0; i < self->size; i++)
        self->adjoint_state[i] =
            by_raw[0] * self->moment_weight[0][i] + by_raw[1] * self->moment_weight[1][i];
}

static void adjoint(gw_ensemble *base, const gw_ensemble *others_base, double weight,
                    const gw_moments *slope, double *derivative)
{
    const product_ensemble *self = (const product_ensemble *)base;
    const product_ensemble *others = (const product_ensemble *)others_base;
    for (size_t k = 0; k < self->pairs; k++) {
        const member_pair *pair = &self->pair[k];
        set_terminal_adjoint(self, k, slope);
        size_t prepared = pair->lines.pivots ? 0 : self->steps; /* from this step on */
        for (size_t n = self->steps; n-- > 0;) {
            for (size_t j = 0; j < self->pairs; j++) {
                const gw_vec *by_sum = slopes_at(self, k, j, n + 1);
                gw_vec factor[2] = {by_sum[0], by_sum[1]};
                weigh_node(self, k, j, (int)n + 1, weight, factor);
                self->overlap->add(self->size, factor, state_at(others, j, n + 1),
                                   self->adjoint_state);
            }
            if (n < prepared) {
                prepared = n - n % GW_BATCH;
                self->kernel->prepare(&pair->lines, prepared);
            }
            gw_vec by_velocity;
            self->kernel->adjoint_step(&pair->lines, n, state_at(self, k, n),
                                       state_at(self, k, n + 1), self->adjoint_state, &by_velocity);
            for (size_t lane = 0; lane < GW_LANES && GW_LANES * k + lane < 2 * base->spec.count;
                 lane++)
                derivative[(GW_LANES * k + lane) * self->steps + n] = by_velocity[lane];
        }
    }
}

static gw_moments moments(const gw_ensemble *base, size_t member, int node)
{
    gw_vec raw[2];
    gw_moments out;
    raw_moments((const product_ensemble *)base, member / 2, (size_t)node, raw);
    for (int axis = 0; axis < 2; axis++) {
        const size_t lane = 2 * (member % 2) + (size_t)axis;
        out.mean[axis] = middle_of(&base->spec.box, axis) + raw[0][lane];
        out.variance[axis] = raw[1][lane] - raw[0][lane] * raw[0][lane];
    }
    return out;
}

typedef struct snapshot {
    const product_ensemble *of;
    size_t member, node;
} snapshot;

static void masses_below(const void *density, int axis, size_t count, double *value)
{
    const snapshot *at = density;
    const gw_line line = line_of(at->of, state_at(at->of, at->member / 2, at->node),
                                 2 * (int)(at->member % 2) + axis);
    for (size_t k = 0; k < count; k++)
        value[k] -= middle_of(&at->of->base.spec.box, axis);
    at->of->basis->masses_below(line, count, value);
}

static void masses(const gw_ensemble *base, size_t member, int node, const gw_grid *raster,
                   double *mass)
{
    const snapshot at = {(const product_ensemble *)base, member, (size_t)node};
    gw_rasterise_product(masses_below, &at, raster, mass);
}

#define PRODUCT_TYPE(type_name, type_order)                                           \
    {                                                                                 \
        .name = (type_name), .order = (type_order), .bytes = bytes, .create = create, \
        .advance = advance, .adjoint = adjoint, .moments = moments, .masses = masses  \
    }

const gw_ensemble_type gw_ensemble_legendre = PRODUCT_TYPE("legendre", 0);
const gw_ensemble_type gw_ensemble_central = PRODUCT_TYPE("central", 2);
/* It has order 2 only where the cell Peclet number is small, which is rare in a game. */
const gw_ensemble_type gw_ensemble_chang_cooper = PRODUCT_TYPE("chang-cooper", 1);
