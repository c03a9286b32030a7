/* Each step solves the linear equation of the present controls for a correction of u. In an ergodic
 * problem u is held at one node, and the correction of the average cost takes that node's column.
 *
 * Controls that trap paths have an infinite cost, and a singular matrix. The trapped nodes are then
 * raised above all others instead, so that the next controls lead out. */
#include "solvers/stationary/policy_iteration.h"

#include "core/batch.h"
#include "solvers/sparse/lu.h"
#include "solvers/stationary/problem.h"
#include "solvers/stationary/reachability.h"

#include <float.h>

/* These were chosen by trial. The second order begins near its solution, or does not find it. */
enum { MAX_STEPS = 60, MAX_STEPS_OF_SECOND_ORDER = 20, MAX_RAISES = 20 };
static const double raise_factor = 4;

/* The factors are used again for as long as each correction is this fraction of the one before. */
static const double least_contraction = 0.3;

/* The iteration ends at a correction of this fraction of the largest value. Up to the second
 * fraction, a correction that no longer shrinks is rounding. */
static const double final_correction = 1e-12;
static const double largest_rounding = 1e-8;

/* The node, two nodes along each of four arms, and the average cost. */
enum { ENTRIES_PER_ROW = 10 };

typedef struct iteration {
    gw_bellman *bellman;
    gw_arena arena;
    size_t nodes;
    gw_bellman_row *row;
    bool *is_trapped;
    size_t recurrent; /* `nodes` unless the problem is ergodic */
    size_t trap;      /* a trapped node, or else `nodes` */
    int raises;
    double *residual, *correction;
    gw_sparse_builder matrix;
    gw_sparse_lu factors;
    double last; /* the size of the last correction */
    bool is_done;
} iteration;

static bool is_unknown(const iteration *state, size_t node)
{
    return state->bellman->node[node].role == GW_NODE_UNKNOWN;
}

static double largest_of(size_t size, const double *value)
{
    double largest = 0;
    for (size_t k = 0; k < size; k++)
        largest = gw_max(largest, fabs(value[k]));
    return largest;
}

static double scale_of(const iteration *state)
{
    return largest_of(state->nodes, state->bellman->u) + fabs(state->bellman->average_cost);
}

static gw_status evaluate_rows(const iteration *state, gw_error *err)
{
    const gw_bellman *bellman = state->bellman;
    for (size_t node = 0; node < state->nodes; node++) {
        if (!is_unknown(state, node))
            continue;
        state->row[node] = gw_bellman_row_at(bellman, node);
        state->residual[node] = state->row[node].residual;
        if (!isfinite(state->row[node].residual + state->row[node].by_self))
            return GW_FAIL(err, GW_ERR_NUMERIC, bellman->problem->place,
                           "the Hamiltonian is not finite near %s, where u = %g; it must have a "
                           "value at every slope",
                           gw_cell_name(&bellman->grid, node).text, bellman->u[node]);
    }
    return GW_OK;
}

static gw_status evaluate(const iteration *state, gw_error *err)
{
    gw_status status = GW_OK;
    GW_BATCHED_WITH(0, status = evaluate_rows(state, err));
    return status;
}

static gw_status raise_trapped(iteration *state, gw_error *err)
{
    const gw_bellman *bellman = state->bellman;
    state->trap = state->recurrent = state->nodes;
    if (bellman->problem->discount > 0)
        return GW_OK;
    GW_TRY(gw_find_trapped_nodes(bellman, state->row, state->is_trapped, &state->recurrent, err));
    const double height = raise_factor * fmax(scale_of(state), 1);
    for (size_t node = 0; node < state->nodes; node++) {
        if (!state->is_trapped[node])
            continue;
        state->residual[node] = height;
        if (state->trap == state->nodes || bellman->u[node] < bellman->u[state->trap])
            state->trap = node;
    }
    if (state->trap == state->nodes || (bellman->order == 1 && ++state->raises <= MAX_RAISES))
        return GW_OK;
    return GW_FAIL(err, GW_ERR_NUMERIC, bellman->problem->place,
                   "the best paths stay near %s for ever, at no cost or at a gain, so there is no "
                   "solution or there are several; add a discount, or raise running_cost",
                   gw_cell_name(&bellman->grid, state->trap).text);
}

static gw_status factorise(iteration *state, gw_error *err)
{
    for (size_t node = 0; node < state->nodes; node++) {
        if (!is_unknown(state, node) || state->is_trapped[node]) {
            gw_sparse_add(&state->matrix, node, 1);
        } else {
            gw_bellman_add_row(state->bellman, node, &state->row[node], state->recurrent,
                               &state->matrix);
            if (state->recurrent < state->nodes)
                gw_sparse_add(&state->matrix, state->recurrent, 1);
        }
        gw_sparse_end_row(&state->matrix);
    }
    const gw_sparse matrix = gw_sparse_finish(&state->matrix);
    /* Without diffusion the matrix is nearly triangular, and a dissection would only fill it in. */
    const size_t *along = state->bellman->grid.cells;
    const gw_sparse_layout grid = {{along[0], along[1]}, 1};
    const bool has_diffusion = gw_hjb_has_diffusion(&state->bellman->problem->hjb);
    const gw_status status =
        gw_sparse_lu_factorise(&state->factors, &matrix, has_diffusion ? grid : GW_NO_LAYOUT, err);
    if (status != GW_ERR_NUMERIC)
        return status;
    return GW_FAIL(err, GW_ERR_NUMERIC, state->bellman->problem->place,
                   "to within rounding the paths never end, so u is not determined; %s",
                   state->bellman->problem->discount > 0
                       ? "raise the discount, or set it to 0 for the average cost"
                       : "raise the diffusion, or add a discount");
}

/* Applies the correction for the present residual unless it exceeds `most`, and says which. */
static gw_status correct(iteration *state, double most, bool *is_applied, gw_error *err)
{
    gw_bellman *bellman = state->bellman;
    GW_TRY(gw_sparse_lu_solve(&state->factors, state->residual, state->correction, err));
    const double size = largest_of(state->nodes, state->correction);
    *is_applied = size <= most;
    if (!*is_applied)
        return GW_OK;
    for (size_t node = 0; node < state->nodes; node++) {
        if (node == state->recurrent)
            bellman->average_cost += state->correction[node];
        else
            bellman->u[node] += state->correction[node];
    }
    state->last = size;
    state->is_done = state->trap == state->nodes && size <= final_correction * scale_of(state);
    return GW_OK;
}

static gw_status step(iteration *state, gw_error *err)
{
    const gw_bellman *bellman = state->bellman;
    if (bellman->order == 1 && !gw_steady_is_ergodic(bellman->problem) &&
        !gw_steady_is_uncontrolled(bellman->problem))
        gw_bellman_sweep(bellman);
    GW_TRY(evaluate(state, err));
    GW_TRY(raise_trapped(state, err));
    GW_TRY(factorise(state, err));
    const double before = state->last;
    bool is_applied = false;
    GW_TRY(correct(state, INFINITY, &is_applied, err));
    if (state->trap < state->nodes)
        return GW_OK;
    state->is_done |= state->last > least_contraction * before &&
                      state->last <= largest_rounding * scale_of(state);
    while (is_applied && !state->is_done) {
        GW_TRY(evaluate(state, err));
        GW_TRY(correct(state, least_contraction * state->last, &is_applied, err));
    }
    return GW_OK;
}

static gw_status run(iteration *state, int *iterations, gw_error *err)
{
    const gw_bellman *bellman = state->bellman;
    state->row = GW_NEW(&state->arena, gw_bellman_row, state->nodes);
    state->is_trapped = GW_NEW(&state->arena, bool, state->nodes);
    state->residual = GW_NEW(&state->arena, double, state->nodes);
    state->correction = GW_NEW(&state->arena, double, state->nodes);
    GW_TRY(gw_sparse_builder_init(&state->matrix, &state->arena, state->nodes,
                                  ENTRIES_PER_ROW * state->nodes, err));
    const int most = bellman->order == 1 ? MAX_STEPS : MAX_STEPS_OF_SECOND_ORDER;
    for (int k = 0; k < most; k++) {
        ++*iterations;
        GW_TRY(step(state, err));
        if (state->is_done || !gw_monitor_advance(bellman->problem->monitor, 0))
            return GW_OK;
    }
    const char *remedy = "there may be no solution or several, so try a larger discount";
    if (bellman->order == 2)
        remedy = "u may jump, so use the scheme godunov";
    else if (gw_steady_is_uncontrolled(bellman->problem))
        remedy = "rounding may outweigh the chance of crossing a barrier, so raise the diffusion";
    else if (bellman->user)
        remedy = "it needs a solution, and a Hamiltonian that is concave or convex in the slope";
    return GW_FAIL(err, GW_ERR_NUMERIC, bellman->problem->place,
                   "policy iteration does not converge in %d steps on %zu cells along x; %s", most,
                   bellman->grid.cells[0], remedy);
}

gw_status gw_policy_iteration(gw_bellman *bellman, int *iterations, double *error, gw_error *err)
{
    iteration state = {.bellman = bellman, .nodes = gw_grid_size(&bellman->grid), .last = INFINITY};
    const gw_status status = run(&state, iterations, err);
    *error = state.last + DBL_EPSILON * scale_of(&state);
    gw_sparse_lu_free(&state.factors);
    gw_arena_free(&state.arena);
    return status;
}
