/* Linearly implicit steps, by a W-method. With -du/dt = L(u), its stages solve
 *
 *     M k_i = gamma dt L(u + sum(a_ij k_j)) + sum(c_ij k_j),
 *
 * and the result is the last stage's argument plus its k. M stands for 1 - gamma dt dL/du, but the
 * order does not depend on how well. So M holds only the diffusion, differenced to second order and
 * factorised by axes (adi.h), while L is the same as in an explicit step. A steady state of L is
 * therefore kept exactly. */
#include "solvers/hjb/implicit_step.h"

#include "core/batch.h"
#include "solvers/hjb/semi_lagrangian.h"

#include <math.h>
#include <string.h>

enum { STAGES = GW_HJB_IMPLICIT_STAGES, MAX_TERMS = STAGES + 1 };

typedef struct w_method {
    int stages;
    double gamma;
    double a[STAGES][STAGES], c[STAGES][STAGES];
    double time[STAGES];     /* of a stage, as a fraction of the step */
    double fraction[STAGES]; /* k_i is about this fraction of the change of u over the step */
} w_method;

static const w_method linearly_implicit_euler = {.stages = 1, .gamma = 1, .fraction = {1}};

/* ROS34PW2 of Rang and Angermann (2005): of order 3, L-stable and stiffly accurate. By a scan of
 * the Fourier modes it is stable with WENO's differences and the factorised M, up to 1.2 times the
 * CFL limit of the speeds, for any diffusion. */
static const w_method ros34pw2 = {
    .stages = 4,
    .gamma = 0.435866521508459,
    .a = {{0},
          {2},
          {1.4192173174557652, -0.2592322116729698},
          {4.184760482319161, -0.285192017355496, 2.2942803602790423}},
    .c = {{0},
          {-2},
          {-1.823996994774514, 0.1243056525667201},
          {-2.775676116302469, -2.961983662554789, 1.2509798950560602}},
    .time = {0, 0.871733043016918, 0.7315799577888524, 1},
    .fraction = {0.435866521508459, -0.435866521508459, -0.4133333762338865, 0}};

/* out = sum(weight_k term_k). The first term may be `out` itself. */
typedef struct combination {
    double *out;
    int terms;
    const double *term[MAX_TERMS];
    double weight[MAX_TERMS];
} combination;

static double combine_row(const gw_hjb_operator *op, const void *job, gw_hjb_line line)
{
    const combination *sum = job;
    const size_t first = gw_hjb_index(&op->mesh, 0, line.number);
    double *out = sum->out + first;
    for (int k = 0; k < sum->terms; k++) {
        const double *term = sum->term[k] + first;
        const double weight = sum->weight[k];
#pragma omp simd
        for (size_t i = 0; i < op->mesh.grid.cells[0]; i++)
            out[i] = k == 0 ? weight * term[i] : out[i] + weight * term[i];
    }
    return 0;
}

/* Adds so many of the increments to the sum, with these weights, and evaluates it. */
static void combine(const gw_hjb *hjb, combination sum, int increments, const double *weight)
{
    for (int k = 0; k < increments; k++) {
        sum.term[sum.terms] = hjb->increment[k];
        sum.weight[sum.terms++] = weight[k];
    }
    (void)gw_hjb_for_lines(&hjb->op, hjb->op.mesh.grid.cells[1], combine_row, &sum);
}

static double stage_time(const w_method *method, int stage, const gw_hjb_attempt *step)
{
    const double fraction = method->time[stage];
    return fraction == 1 ? step->to : step->from - fraction * (step->from - step->to);
}

/* The sides during a step. Where their values change in time, each has two arrays per stage, with
 * an entry per line and per corner. Elsewhere these are NULL. */
typedef struct side_stages {
    gw_hjb_boundary side[4];
    double *offset[STAGES][4];    /* of the stage's argument from the prescribed value */
    double *increment[STAGES][4]; /* k */
} side_stages;

size_t gw_hjb_side_stages_size(const gw_grid *grid)
{
    return (size_t)(4 * STAGES) * (grid->cells[0] + grid->cells[1] + 4);
}

/* A stage's argument is only of first order. If it met the exact value g at a side, it would jump
 * there, which costs accuracy. So the method is also applied to the equation 0 = g - u at the side:
 *
 *     k_i = g(t_i) - (g(t_0) + sum(a_ij k_j)) + fraction_i * (the change of g over the step).
 */
static gw_status follow_side_at(const w_method *method, const gw_hjb_attempt *step,
                                side_stages *sides, int number, size_t entry, double across,
                                gw_error *err)
{
    const gw_hjb_boundary *side = &sides->side[number];
    double at[2];
    at[side->axis] = gw_hjb_prescribed_coordinate(side);
    at[1 - side->axis] = across;
    double g[STAGES] = {0};
    double at_end = 0;
    GW_TRY(gw_evaluate(side->value, at[0], at[1], step->to, &at_end, err));
    for (int k = 0; k < method->stages; k++)
        GW_TRY(gw_evaluate(side->value, at[0], at[1], stage_time(method, k, step), &g[k], err));
    for (int k = 0; k < method->stages; k++) {
        double offset = g[0] - g[k];
        for (int j = 0; j < k; j++)
            offset += method->a[k][j] * sides->increment[j][number][entry];
        sides->offset[k][number][entry] = offset;
        sides->increment[k][number][entry] = method->fraction[k] * (at_end - g[0]) - offset;
    }
    return GW_OK;
}

static gw_status follow_side(const w_method *method, const gw_hjb_attempt *step, side_stages *sides,
                             int number, gw_error *err)
{
    const gw_hjb_boundary *side = &sides->side[number];
    const size_t lines = side->mesh->grid.cells[1 - side->axis];
    for (size_t line = 0; line < lines; line++)
        if (side->mesh->blocked[gw_hjb_edge_index(side, line)] != GW_HJB_IN_OBSTACLE)
            GW_TRY(follow_side_at(method, step, sides, number, line + 1,
                                  gw_hjb_coordinate(side->mesh, 1 - side->axis, (double)line),
                                  err));
    for (int end = 0; side->axis == 0 && end < 2; end++) {
        const gw_hjb_boundary *next = &sides->side[2 + end];
        const size_t corner = end ? lines + 1 : 0;
        if (gw_hjb_is_prescribed(next->kind) &&
            follow_side_at(method, step, sides, number, corner, gw_hjb_prescribed_coordinate(next),
                           NULL) == GW_OK)
            continue;
        for (int k = 0; k < method->stages; k++)
            sides->increment[k][number][corner] = sides->increment[k][number][end ? lines : 1];
    }
    return GW_OK;
}

static gw_status follow_sides(const gw_hjb *hjb, const w_method *method, const gw_hjb_attempt *step,
                              side_stages *sides, gw_error *err)
{
    *sides = (side_stages){0};
    for (int number = 0; number < 4; number++)
        sides->side[number] = gw_hjb_boundary_of(hjb, number);
    double *room = hjb->side_stages;
    memset(room, 0, gw_hjb_side_stages_size(&hjb->equation.grid) * sizeof *room);
    for (int number = 0; number < 2 * hjb->equation.grid.dimensions; number++) {
        const gw_hjb_boundary *side = &sides->side[number];
        if (!gw_hjb_is_prescribed(side->kind) || !(side->value->field->uses & GW_USES_T))
            continue;
        const size_t entries = hjb->equation.grid.cells[1 - side->axis] + 2;
        for (int k = 0; k < method->stages; k++, room += 2 * entries) {
            sides->offset[k][number] = room;
            sides->increment[k][number] = room + entries;
        }
        gw_status status = GW_OK;
        GW_BATCHED(status = follow_side(method, step, sides, number, err));
        GW_TRY(status);
    }
    return GW_OK;
}

/* A stage is unstable if its diffusion far exceeds that of M. So M takes the largest. */
static gw_status prepare_step(const gw_hjb *hjb, const w_method *method, const gw_hjb_attempt *step,
                              side_stages *sides, gw_error *err)
{
    const gw_field *diffusion = hjb->equation.coefficient + GW_HJB_DIFFUSION;
    const int last = (diffusion[0].uses | diffusion[1].uses) & GW_USES_T ? method->stages - 1 : 0;
    for (int k = last; k >= 0; k--) {
        gw_hjb_stage stage = {0};
        GW_TRY(gw_hjb_sample_terms(hjb, stage_time(method, k, step), &stage, err));
        gw_adi_take_diffusion(&hjb->adi, &stage, k == last);
    }
    GW_TRY(follow_sides(hjb, method, step, sides, err));
    gw_adi_factorise(&hjb->adi, method->gamma * (step->from - step->to), sides->side);
    return GW_OK;
}

static gw_status fill_stage_ghosts(const gw_hjb *hjb, const side_stages *sides, int stage,
                                   double time, double *u, gw_error *err)
{
    for (int number = 0; number < 2 * hjb->equation.grid.dimensions; number++) {
        gw_hjb_boundary side = sides->side[number];
        if (sides->offset[stage][number])
            side.offset = sides->offset[stage][number] + 1;
        GW_TRY(gw_hjb_fill_side(&side, time, u, err));
    }
    return GW_OK;
}

static gw_status w_method_step(const gw_hjb *hjb, const w_method *method, gw_hjb_attempt *step,
                               gw_error *err)
{
    side_stages sides;
    GW_TRY(prepare_step(hjb, method, step, &sides, err));
    double *argument = hjb->u;
    double *increment = NULL;
    for (int k = 0; k < method->stages; k++) {
        if (k > 0) {
            argument = hjb->work[1];
            combine(hjb, (combination){argument, 1, {hjb->u}, {1}}, k, method->a[k]);
        }
        increment = hjb->increment[k];
        gw_hjb_stage stage = {.dt = method->gamma * (step->from - step->to),
                              .implicit = true,
                              .base = argument,
                              .u = argument,
                              .out = increment};
        GW_TRY(gw_hjb_sample_terms(hjb, stage_time(method, k, step), &stage, err));
        GW_TRY(fill_stage_ghosts(hjb, &sides, k, stage.time, argument, err));
        if (!gw_hjb_run_stage(hjb, &stage, step))
            return GW_OK;
        combine(hjb, (combination){increment, 2, {increment, argument}, {1, -1}}, k, method->c[k]);
        gw_adi_solve(&hjb->adi, sides.side, sides.increment[k], increment);
    }
    combine(hjb, (combination){hjb->work[0], 2, {argument, increment}, {1, 1}}, 0, NULL);
    return GW_OK;
}

/* Euler's method again. dt L(u) is the change by a semi-Lagrangian step without the diffusion, plus
 * what the diffusion adds to that step's first pass. */
static gw_status semi_lagrangian_step(const gw_hjb *hjb, gw_hjb_attempt *step, gw_error *err)
{
    double *const *k = hjb->increment;
    gw_hjb_operator inviscid = hjb->op;
    inviscid.has_diffusion = false;
    GW_TRY(gw_hjb_semi_lagrangian_step(hjb, &inviscid, step, err));
    if (!(step->rate <= step->allowed_rate))
        return GW_OK;
    side_stages sides;
    GW_TRY(prepare_step(hjb, &linearly_implicit_euler, step, &sides, err));
    gw_hjb_stage stage = {.dt = step->from - step->to, .base = hjb->u};
    GW_TRY(gw_hjb_prepare_stage(hjb, step->from, hjb->u, &stage, err));
    for (int pass = 0; pass < 2; pass++) {
        stage.out = k[pass];
        (void)gw_hjb_diffusion_pass(pass == 0 ? &hjb->op : &inviscid, &stage);
    }
    combine(hjb, (combination){k[0], 4, {k[0], k[1], hjb->work[0], hjb->u}, {1, -1, 1, -1}}, 0,
            NULL);
    gw_adi_solve(&hjb->adi, sides.side, sides.increment[0], k[0]);
    combine(hjb, (combination){hjb->work[0], 2, {hjb->u, k[0]}, {1, 1}}, 0, NULL);
    return GW_OK;
}

gw_status gw_hjb_implicit_step(const gw_hjb *hjb, gw_hjb_attempt *step, gw_error *err)
{
    const w_method *method =
        gw_hjb_uses_rk3(hjb->method.scheme) ? &ros34pw2 : &linearly_implicit_euler;
    GW_TRY(hjb->op.kind == GW_HJB_SEMI_LAGRANGIAN ? semi_lagrangian_step(hjb, step, err)
                                                  : w_method_step(hjb, method, step, err));
    gw_point node;
    if (step->rate <= step->allowed_rate &&
        gw_hjb_find_not_finite(&hjb->op.mesh, hjb->work[0], &node)) {
        step->rate = NAN;
        step->last_written = hjb->work[0];
    }
    return GW_OK;
}
