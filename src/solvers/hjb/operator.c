/* Sets up the HJB solver's discretisation in space, divides rows among threads, and computes the
 * derivatives of a row. Each node's result depends on its stencil alone, and so not on the threads.
 */
#include "solvers/hjb/operator.h"

#include "core/batch.h"

#include <math.h>

enum {
    /* With fewer, starting a thread costs more than it saves. Chosen by trial. */
    MIN_NODES_PER_THREAD = 4000,
    /* Three derivatives along x, four along y (see gw_row_derivatives), and the margins. */
    SCRATCH_LINES = 8,
    LINES_ALONG_X = 3
};

/* So steep that no control ever points into the wall, and yet its square is finite. */
static const double constraint_slope = 1e100;

double gw_hjb_operator_arrays(const gw_grid *grid, const gw_hjb_scheme *scheme)
{
    const gw_hjb_kind kind = gw_hjb_kind_of(scheme);
    double arrays = 1.0 / sizeof(double); /* the flags of the walls */
    if (kind == GW_HJB_PLUGIN)
        arrays += 4;
    if (kind == GW_HJB_SEMI_LAGRANGIAN)
        arrays += 2;
    if (grid->dimensions == 1)
        arrays += SCRATCH_LINES;
    return arrays;
}

void gw_hjb_operator_update(gw_hjb_operator *op)
{
    const gw_hjb_equation *equation = op->equation;
    op->has_diffusion = gw_hjb_has_diffusion(equation);
    const bool reflects =
        op->has_diffusion || isfinite(equation->speed_limit) || equation->hamiltonian;
    op->wall_slope = reflects ? 0 : constraint_slope;
}

/* A batch belongs to one thread. */
static bool is_batched(const gw_hjb_equation *equation)
{
    const gw_user_hamiltonian *hamiltonian = equation->hamiltonian;
    return hamiltonian && hamiltonian->function && hamiltonian->function->batch;
}

gw_status gw_hjb_operator_init(gw_hjb_operator *op, gw_arena *arena,
                               const gw_hjb_equation *equation, const gw_hjb_scheme *scheme,
                               int threads, gw_error *err)
{
    const gw_grid *grid = &equation->grid;
    const double useful = grid->dimensions == 1 || is_batched(equation)
                              ? 1
                              : (double)gw_grid_size(grid) / MIN_NODES_PER_THREAD;
    *op = (gw_hjb_operator){.equation = equation,
                            .scheme = scheme,
                            .kind = gw_hjb_kind_of(scheme),
                            .kernels = GW_PICK_PACK_KERNEL(gw_hjb_rows, grid->cells[0]),
                            .threads = (int)fmax(1, fmin(threads, useful)),
                            .max_second_derivative = INFINITY};
    gw_hjb_operator_update(op);
    GW_TRY(gw_hjb_mesh_init(&op->mesh, arena, equation, err));
    for (int axis = 0; axis < grid->dimensions; axis++) {
        if (op->kind == GW_HJB_PLUGIN) {
            op->backward[axis] = GW_NEW(arena, double, op->mesh.size);
            op->forward[axis] = GW_NEW(arena, double, op->mesh.size);
        }
        if (op->kind == GW_HJB_SEMI_LAGRANGIAN)
            op->speed_limit[axis] = GW_NEW(arena, double, op->mesh.size);
    }
    op->scratch_size = SCRATCH_LINES * (op->mesh.stride + grid->cells[1]);
    op->scratch = GW_NEW(arena, double, op->scratch_size *(size_t)op->threads);
    if (equation->hamiltonian)
        op->hamiltonian = GW_NEW(arena, gw_hamiltonian_evaluator, (size_t)op->threads);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    for (int thread = 0; op->hamiltonian && thread < op->threads; thread++)
        GW_TRY(gw_hamiltonian_open(equation->hamiltonian, &op->hamiltonian[thread], err));
    return GW_OK;
}

void gw_hjb_operator_close(gw_hjb_operator *op)
{
    for (int thread = 0; op->hamiltonian && thread < op->threads; thread++)
        gw_hamiltonian_close(&op->hamiltonian[thread]);
}

static double work_on_lines(const gw_hjb_operator *op, size_t first, size_t end,
                            gw_hjb_line_fn *work, const void *job, size_t part)
{
    double *scratch = op->scratch + part * op->scratch_size;
    double largest = 0;
    for (size_t number = first; number < end; number++) {
        const double result = work(op, job, (gw_hjb_line){number, part, scratch, number > first});
        if (result > largest || isnan(result))
            largest = result;
    }
    return largest;
}

double gw_hjb_for_lines(const gw_hjb_operator *op, size_t count, gw_hjb_line_fn *work,
                        const void *job)
{
    if (op->threads == 1)
        return work_on_lines(op, 0, count, work, job, 0);
    double largest = 0;
    bool finite = true;
#pragma omp parallel for schedule(static) num_threads(op->threads) reduction(max : largest) \
    reduction(&& : finite)
    for (int part = 0; part < op->threads; part++) {
        const size_t first = (size_t)part * count / (size_t)op->threads;
        const size_t end = (size_t)(part + 1) * count / (size_t)op->threads;
        const double result = work_on_lines(op, first, end, work, job, (size_t)part);
        largest = fmax(largest, result);
        finite = finite && !isnan(result);
    }
    return finite ? largest : NAN;
}

double gw_hjb_for_rows(const gw_hjb_operator *op, gw_hjb_line_fn *work, const void *job)
{
    enum { NODES_PER_BATCH = 4096 }; /* the flux of a node may ask for a few hundred slopes */
    const size_t *cells = op->mesh.grid.cells;
    if (!is_batched(op->equation))
        return gw_hjb_for_lines(op, cells[1], work, job);
    const size_t rows = NODES_PER_BATCH / cells[0] + 1;
    double largest = 0;
    for (size_t first = 0; first < cells[1]; first += rows) {
        const size_t end = first + rows < cells[1] ? first + rows : cells[1];
        double result = 0;
        GW_BATCHED_WITH(0, result = work_on_lines(op, first, end, work, job, 0));
        if (result > largest || isnan(result))
            largest = result;
    }
    return largest;
}

gw_row_view gw_hjb_row_view(const gw_hjb_operator *op, const double *u, size_t j, int axis)
{
    const gw_hjb_mesh *mesh = &op->mesh;
    const size_t first = gw_hjb_index(mesh, 0, j);
    return (gw_row_view){.nodes = mesh->grid.cells[0],
                         .u = u + first,
                         .blocked = mesh->blocked + first,
                         .has_walls = (mesh->row_blocked[j] >> 4 * axis & 0xF) != 0,
                         .axis = axis,
                         .pitch = gw_hjb_pitch(mesh, axis),
                         .h = mesh->grid.spacing[axis],
                         .wall_slope = op->wall_slope,
                         .max_second_derivative = op->max_second_derivative};
}

/* A user's scheme takes only its second derivatives from this: of order 4 if its own order needs
 * that, and else of order 2. */
static gw_stencil stencil_of(const gw_hjb_operator *op)
{
    if (op->kind == GW_HJB_BLUR)
        return GW_STENCIL_CENTRAL;
    return op->scheme->order > 2 ? GW_STENCIL_WENO5 : GW_STENCIL_UPWIND;
}

gw_row_update gw_hjb_prepare_row(const gw_hjb_operator *op, const gw_hjb_stage *stage,
                                 gw_hjb_line line)
{
    const gw_hjb_mesh *mesh = &op->mesh;
    const size_t j = line.number;
    const size_t first = gw_hjb_index(mesh, 0, j);
    gw_row_update row = {.nodes = mesh->grid.cells[0],
                         .dimensions = mesh->grid.dimensions,
                         .has_diffusion = op->has_diffusion,
                         .implicit = stage->implicit,
                         .h = {mesh->grid.spacing[0], mesh->grid.spacing[1]},
                         .control_cost = op->equation->control_cost,
                         .speed_limit = op->equation->speed_limit,
                         .dt = stage->dt,
                         .base_weight = stage->base_weight,
                         .base = stage->base + first,
                         .u = stage->u + first,
                         .out = stage->out + first};
    for (int k = 0; k < GW_HJB_TERMS; k++)
        row.term[k] = stage->term[k] + j * stage->term_stride[k];
    const gw_stencil stencil = stencil_of(op);
    for (int axis = 0; axis < mesh->grid.dimensions; axis++) {
        double *lines =
            line.scratch + GW_HJB_ALIGNMENT + (size_t)(LINES_ALONG_X * axis) * mesh->stride;
        /* Along y, two lines take turns to hold this row's backward derivatives and the next's. */
        const size_t turn = axis == 1 ? j % 2 : 0;
        gw_row_derivatives *derivative = &row.derivative[axis];
        *derivative =
            (gw_row_derivatives){.forward = lines,
                                 .second = op->has_diffusion ? lines + mesh->stride : NULL,
                                 .backward = lines + (2 + turn) * mesh->stride,
                                 .next_backward = lines + (3 - turn) * mesh->stride,
                                 .has_backward = line.follows};
        if (op->kind != GW_HJB_PLUGIN || op->has_diffusion) {
            const gw_row_view view = gw_hjb_row_view(op, stage->u, j, axis);
            op->kernels->differentiate(&view, stencil, *derivative);
        }
        if (op->kind == GW_HJB_PLUGIN) {
            derivative->backward = op->backward[axis] + first;
            derivative->forward = op->forward[axis] + first;
        }
    }
    return row;
}
