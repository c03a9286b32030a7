/* One explicit Euler stage over the whole mesh. The quadratic Hamiltonian has Godunov's flux in a
 * vector kernel, and a user's Hamiltonian has the local Lax-Friedrichs flux. */
#include "solvers/hjb/euler.h"

#include "solvers/hjb/lax_friedrichs.h"
#include "solvers/hjb/segments.h"

#include <math.h>

/* See has_kink. Chosen by trial, on Riemann problems against Hopf's formula. */
static const double kink_ratio = 0.4;

/* The spread of the differences of u between neighbours, divided by their distance. */
static double slope_range_of(const gw_hjb_mesh *mesh, const double *u)
{
    double range = 0;
    for (int axis = 0; axis < mesh->grid.dimensions; axis++) {
        const size_t pitch = (size_t)gw_hjb_pitch(mesh, axis);
        double least = INFINITY;
        double most = -INFINITY;
        for (size_t j = 0; j < mesh->grid.cells[1]; j++) {
            const size_t first = gw_hjb_index(mesh, 0, j);
            for (size_t k = first; k < first + mesh->grid.cells[0]; k++) {
                const bool open = gw_hjb_open_nodes(mesh->blocked[k], axis, 1) > 0;
                const double rise = open ? u[k + pitch] - u[k] : 0;
                least = gw_min(least, rise);
                most = gw_max(most, rise);
            }
        }
        range = gw_max(range, (most - least) / mesh->grid.spacing[axis]);
    }
    return range;
}

typedef struct stage_job {
    const gw_hjb_stage *stage;
    double slope_range; /* under a user's Hamiltonian */
} stage_job;

/* Whether the second difference along an axis changes abruptly from the node to a neighbour. */
static bool has_kink(const gw_hjb_mesh *mesh, const double *u, size_t index, int axis)
{
    const ptrdiff_t pitch = gw_hjb_pitch(mesh, axis);
    if (gw_hjb_open_nodes(mesh->blocked[index], axis, 0) < 2 ||
        gw_hjb_open_nodes(mesh->blocked[index], axis, 1) < 2)
        return false;
    u += index;
    double second[3];
    for (int k = 0; k < 3; k++)
        second[k] = u[(k - 2) * pitch] - 2 * u[(k - 1) * pitch] + u[k * pitch];
    const double h = mesh->grid.spacing[axis];
    return fabs(second[1]) > h * gw_hamiltonian_increment((u[pitch] - u[0]) / h) &&
           gw_max(fabs(second[0] - second[1]), fabs(second[2] - second[1])) >
               kink_ratio * fabs(second[1]);
}

/* Puts plain differences into the box along each axis that has a kink. Returns whether one has. */
static bool difference_at_kinks(const gw_hjb_mesh *mesh, const double *u, size_t index,
                                gw_slope_box *box)
{
    bool found = false;
    for (int axis = 0; axis < (box->dimensions == 2 ? 2 : 1); axis++) {
        if (!has_kink(mesh, u, index, axis))
            continue;
        const size_t pitch = (size_t)gw_hjb_pitch(mesh, axis);
        box->backward[axis] = (u[index] - u[index - pitch]) / mesh->grid.spacing[axis];
        box->forward[axis] = (u[index + pitch] - u[index]) / mesh->grid.spacing[axis];
        found = true;
    }
    return found;
}

/* At a kink across which H is neither convex nor concave, a scheme of high order can converge to a
 * weak solution that is not the viscosity solution. The monotone flux takes its place there. */
static gw_hjb_flux flux_at(const gw_hjb_operator *op, const stage_job *job,
                           const gw_row_update *row, gw_hjb_line line, size_t i)
{
    gw_slope_box box = {.hamiltonian = &op->hamiltonian[line.thread],
                        .dimensions = row->dimensions,
                        .at = gw_grid_centre(&op->mesh.grid, i, line.number),
                        .time = job->stage->time,
                        .slope_range = job->slope_range};
    for (int axis = 0; axis < (row->dimensions == 2 ? 2 : 1); axis++) {
        box.backward[axis] = row->derivative[axis].backward[i];
        box.forward[axis] = row->derivative[axis].forward[i];
    }
    gw_slope_box plain = box;
    const size_t index = gw_hjb_index(&op->mesh, i, line.number);
    if (op->scheme->order > 1 && difference_at_kinks(&op->mesh, job->stage->u, index, &plain)) {
        const gw_hjb_flux flux = gw_lax_friedrichs_flux(&plain);
        if (flux.inflects)
            return flux;
    }
    return gw_lax_friedrichs_flux(&box);
}

static double update_by_lax_friedrichs(const gw_hjb_operator *op, const stage_job *job,
                                       const gw_row_update *row, gw_hjb_line line)
{
    double largest = 0;
    for (size_t i = 0; i < row->nodes; i++) {
        gw_hjb_flux flux = {0};
        if (!gw_hjb_in_obstacle(&op->mesh, i, line.number))
            flux = flux_at(op, job, row, line, i);
        if (op->kind == GW_HJB_BLUR) /* its only dissipation is the blur */
            flux.dissipation = 0;
        double rate = flux.speed[0] / row->h[0] + flux.speed[1] / row->h[1];
        const double diffusion = gw_row_diffusion(row, i, &rate);
        const double stepped = row->u[i] + row->dt * (flux.central + flux.dissipation + diffusion +
                                                      row->term[GW_HJB_RUNNING_COST][i]);
        row->out[i] = stepped + row->base_weight * (row->base[i] - stepped);
        if (!isfinite(row->out[i]))
            return NAN;
        largest = fmax(largest, rate);
    }
    return largest;
}

static double update_row(const gw_hjb_operator *op, const void *context, gw_hjb_line line)
{
    const stage_job *job = context;
    const gw_row_update row = gw_hjb_prepare_row(op, job->stage, line);
    if (op->hamiltonian)
        return update_by_lax_friedrichs(op, job, &row, line);
    return op->kernels->update(&row);
}

double gw_hjb_euler_stage(const gw_hjb_operator *op, const gw_hjb_stage *stage)
{
    if (op->kind == GW_HJB_PLUGIN)
        gw_hjb_plugin_derivatives(op, stage->u, stage->time);
    const stage_job job = {stage, op->hamiltonian ? slope_range_of(&op->mesh, stage->u) : 0};
    return gw_hjb_for_rows(op, update_row, &job);
}

typedef struct control_job {
    const gw_hjb_stage *stage;
    double *const *control;
} control_job;

static double control_row(const gw_hjb_operator *op, const void *context, gw_hjb_line line)
{
    const control_job *job = context;
    const size_t first = gw_hjb_index(&op->mesh, 0, line.number);
    gw_row_update row = gw_hjb_prepare_row(op, job->stage, line);
    if (!op->hamiltonian) {
        for (int axis = 0; axis < row.dimensions; axis++) {
            row.out = job->control[axis] + first;
            op->kernels->control(&row, axis);
        }
        return 0;
    }
    for (size_t i = 0; i < row.nodes; i++) {
        double slope[2] = {0, 0};
        for (int axis = 0; axis < (row.dimensions == 2 ? 2 : 1); axis++)
            slope[axis] = (row.derivative[axis].backward[i] + row.derivative[axis].forward[i]) / 2;
        gw_point velocity = {0, 0};
        if (!gw_hjb_in_obstacle(&op->mesh, i, line.number))
            velocity = gw_hamiltonian_velocity(&op->hamiltonian[line.thread],
                                               gw_grid_centre(&op->mesh.grid, i, line.number),
                                               job->stage->time, (gw_point){slope[0], slope[1]});
        job->control[0][first + i] = velocity.x;
        job->control[1][first + i] = velocity.y;
    }
    return 0;
}

void gw_hjb_find_control(const gw_hjb_operator *op, const gw_hjb_stage *stage,
                         double *const control[2])
{
    if (op->kind == GW_HJB_PLUGIN)
        gw_hjb_plugin_derivatives(op, stage->u, stage->time);
    (void)gw_hjb_for_rows(op, control_row, &(control_job){stage, control});
}
