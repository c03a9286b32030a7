/* Joins the operator in space with a family of time steps, and keeps the mass balance. */
#include "solvers/fp/stepper.h"

#include <math.h>
#include <string.h>

/* The arrays over the mesh that the operator may need, apart from the cached weights: the
 * quadrature and the sampled coefficients, the volumes and apertures of cut cells, and what cross
 * diffusion adds. */
enum { COEFFICIENT_ARRAYS = 8, OBSTACLE_ARRAYS = 6, CROSS_DIFFUSION_ARRAYS = 5 };

static size_t work_arrays(const gw_fp_method *method)
{
    if (gw_stepping_is_explicit(method->stepping))
        return method->with_adjoint ? GW_MAX_WORK_ARRAYS : 3;
    return method->with_adjoint ? 2 : 0;
}

static double mesh_bytes(const gw_fp_method *method)
{
    const double columns = GW_BUNDLE * ceil((double)method->cells[0] / GW_BUNDLE);
    const double rows = GW_BUNDLE * ceil((double)method->cells[1] / GW_BUNDLE);
    return sizeof(double) * columns * (method->cells[1] > 1 ? rows : 1);
}

double gw_state_bytes(const gw_fp_method *method)
{
    return mesh_bytes(method) * (method->stepping == GW_BDF2 ? 2 : 1);
}

double gw_stepper_bytes(const gw_fp_equation *equation, const gw_fp_method *method)
{
    const double arrays = (double)work_arrays(method) + COEFFICIENT_ARRAYS +
                          (gw_passes_per_step(equation, method->stepping) > 1 ? 2 : 0) +
                          (equation->region ? OBSTACLE_ARRAYS : 0) +
                          (gw_field_is_zero(&equation->diffusion_xy) ? 0 : CROSS_DIFFUSION_ARRAYS) +
                          (method->with_adjoint ? 0 : 2 * method->scheme->width);
    const double bundle =
        sizeof(double) * GW_BUNDLE * fmax((double)method->cells[0], (double)method->cells[1]);
    /* In one dimension the coefficients still fill a whole bundle. */
    return arrays * fmax(mesh_bytes(method), bundle) +
           (GW_SCRATCH_LINES + GW_SWEEP_LINES) * bundle * method->threads;
}

gw_status gw_stepper_open(gw_stepper *stepper, gw_arena *arena, const gw_fp_equation *equation,
                          const gw_mesh *mesh, const gw_fp_method *method, gw_error *err)
{
    *stepper = (gw_stepper){.equation = equation,
                            .mesh = mesh,
                            .passes = {.arena = arena},
                            .method = *method,
                            .time = {.stepping = method->stepping,
                                     .dt = equation->horizon / method->steps,
                                     .with_adjoint = method->with_adjoint},
                            .kernel = GW_PICK_KERNEL(gw_implicit_steps),
                            .state_size = mesh->size * (method->stepping == GW_BDF2 ? 2 : 1)};
    if (gw_stepping_is_explicit(method->stepping))
        stepper->kernel = GW_PICK_KERNEL(gw_explicit_steps);
    GW_TRY(gw_operator_open(&stepper->op, arena, equation, mesh, method, err));
    stepper->quadrature = stepper->op.quadrature;
    for (size_t i = 0; i < work_arrays(method); i++)
        stepper->time.work[i] = GW_NEW(arena, double, mesh->size);
    return arena->failed ? GW_NO_MEMORY(err) : GW_OK;
}

void gw_stepper_close(gw_stepper *stepper)
{
    gw_operator_close(&stepper->op);
}

void gw_stepper_set_step(gw_stepper *stepper, double dt)
{
    stepper->time.dt = stepper->op.axis[0].dt = stepper->op.axis[1].dt = dt;
}

/* A graded step is taken as if all steps before it had been as long. */
static void grade_step(gw_stepper *stepper, int index)
{
    if (stepper->method.grading == 0)
        return;
    const double horizon = stepper->equation->horizon;
    const double start = horizon * gw_fp_elapsed_fraction(&stepper->method, index);
    const double dt = horizon * gw_fp_elapsed_fraction(&stepper->method, index + 1) - start;
    gw_stepper_set_step(stepper, dt);
    gw_operator_average_over(&stepper->op, dt);
    stepper->time.start_time = start - index * dt;
}

/* No step overwrites the padding of the work arrays, so a NaN there would spoil all later ones. */
static void clear_work_arrays(const gw_stepper *stepper)
{
    for (size_t i = 0; i < work_arrays(&stepper->method); i++)
        memset(stepper->time.work[i], 0, stepper->mesh->size * sizeof(double));
}

/* An entry of the balance obeys the same recurrence as the density. For BDF2 that is
 * new = (4 now - before) / 3 + amount. */
static void add_to_entry(double entry[2], bool two_step, double amount)
{
    const double base = two_step ? entry[0] + (entry[0] - entry[1]) / 3 : entry[0];
    entry[1] = entry[0];
    entry[0] = base + amount;
}

gw_status gw_stepper_advance(gw_stepper *stepper, const gw_step *step, gw_mass_balance *balance,
                             gw_error *err)
{
    gw_bundle_sums sums = {0};
    double produced = 0;
    grade_step(stepper, step->index);
    GW_TRY(gw_take_passes(&stepper->passes, stepper->kernel, &stepper->op, &stepper->time, step,
                          &sums, &produced, err));
    if (!isfinite(sums.checksum))
        clear_work_arrays(stepper);
    if (balance) {
        const bool two_step = stepper->method.stepping == GW_BDF2 && step->index > 0;
        add_to_entry(balance->absorbed, two_step, sums.outflow);
        add_to_entry(balance->produced, two_step, produced);
        balance->least = fmin(balance->least, sums.least);
        balance->finite = isfinite(sums.checksum);
    }
    return GW_OK;
}

gw_status gw_stepper_adjoint(gw_stepper *stepper, const gw_step *step, double *adjoint,
                             gw_point *control_gradient, gw_error *err)
{
    gw_operator_clear_drift_gradient(&stepper->op);
    grade_step(stepper, step->index);
    GW_TRY(stepper->kernel->adjoint(&stepper->op, &stepper->time, step, adjoint, control_gradient,
                                    err));
    if (!isfinite(control_gradient->x + control_gradient->y))
        clear_work_arrays(stepper);
    return GW_OK;
}
