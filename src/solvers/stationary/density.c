/* Corrects a guess until it is steady. For a linear equation under a two-point scheme, the first
 * correction is the direct solve. A scheme of high order has a matrix that is full along each line,
 * and takes a few dozen corrections instead, with Anderson's acceleration. A nonlinear equation
 * takes damped steps of Picard's method while they are long, and is then accelerated too. */
#include "solvers/stationary/density.h"

#include "core/vector.h"
#include "solvers/fp/roughness.h"
#include "solvers/optimise/anderson.h"
#include "solvers/stationary/density_system.h"

#include <float.h>
#include <string.h>

enum { MAX_ITERATIONS = 200 };

/* The iteration ends at a correction of this relative size, or else of the size of rounding. Its
 * error is taken to be so many times the last correction. */
static const double final_correction = 1e-12;
static const double error_per_correction = 10;

/* A nonlinear equation is linearised anew once f has moved by this fraction. Chosen by trial, as is
 * the fraction of a longer correction that is taken. */
static const double relinearising_change = 0.05;
static const double damping = 0.5;

/* Sources whose sum exceeds this fraction of their absolute sum do not cancel on any grid. */
static const double gross_imbalance = 0.1;

/* Of a scheme of high order, and the factor for a nonlinear equation. Measured. */
static const double cost_of_high_order = 3;
static const double factor_of_nonlinearity = 8;

typedef struct density_solve {
    const gw_steady_density *density;
    gw_steady_solution *solution;
    gw_density_system system;
    gw_anderson anderson;
    gw_norms rounding;
    double change; /* of f in the L1 norm since the last linearisation */
} density_solve;

static bool is_nonlinear(const gw_steady_density *density)
{
    return gw_fp_solution_uses(&density->fp.equation) != 0;
}

/* Where no mass can leave, there must be some, and the sources must cancel. */
static gw_status check_mass(const density_solve *job, gw_error *err)
{
    const gw_steady_density *density = job->density;
    const gw_density_system *system = &job->system;
    if (!system->mixing.is_closed)
        return GW_OK;
    if (!(system->fp->initial_mass > 0))
        return GW_BAD_INPUT(err, density->fp.initial.place,
                            "%s has the mass %g, which the steady state would keep; give it a "
                            "positive mass, or leave it out for the mass 1",
                            density->fp.initial.name, system->fp->initial_mass);
    const double net = gw_inner(system->cells, system->chain.area, system->chain.offset);
    const double gross = gw_density_norms(system, system->chain.offset).l1;
    gw_error *doubt = &job->solution->doubt;
    if (fabs(net) > fmax(fmin(density->tolerance, gross_imbalance * gross), DBL_EPSILON))
        gw_error_set(doubt, GW_ERR_INPUT, density->place,
                     "there is no steady state, since the mass changes by %.3g per second and no "
                     "side makes up for it; add an absorbing side, or make the source sum to 0",
                     net);
    return doubt->code != GW_OK && fabs(net) > gross_imbalance * gross ? gw_error_pass(err, doubt)
                                                                       : GW_OK;
}

/* For a linear equation this is the direct solve. */
static gw_status begin(density_solve *job, gw_error *err)
{
    gw_density_system *system = &job->system;
    if (is_nonlinear(job->density)) {
        job->change = INFINITY;
        return GW_OK;
    }
    memset(system->f, 0, system->cells * sizeof *system->f);
    GW_TRY(gw_density_linearise(system, err));
    GW_TRY(check_mass(job, err));
    if (!system->is_balanced && system->mixing.is_closed && !gw_is_supplied(&system->chain))
        gw_scale(system->cells, system->fp->initial_mass, system->null_vector, system->correction);
    else if (!system->is_balanced)
        GW_TRY(gw_density_find_correction(system, err));
    memcpy(system->f, system->correction, system->cells * sizeof *system->f);
    memset(system->correction, 0, system->cells * sizeof *system->f);
    return gw_density_rounding_error(system, &job->rounding, err);
}

static gw_status find_correction(density_solve *job, double size, gw_error *err)
{
    gw_density_system *system = &job->system;
    const bool has_moved = job->change > relinearising_change * size;
    if (is_nonlinear(job->density) && (has_moved || system->is_balanced)) {
        GW_TRY(gw_density_linearise(system, err));
        GW_TRY(check_mass(job, err));
        GW_TRY(gw_density_rounding_error(system, &job->rounding, err));
        if (has_moved) {
            job->change = 0;
            gw_anderson_restart(&job->anderson);
        }
    }
    return system->is_balanced ? GW_OK : gw_density_find_correction(system, err);
}

static gw_status advance(density_solve *job, double correction, double size, gw_error *err)
{
    const gw_density_system *system = &job->system;
    if (is_nonlinear(job->density) && correction > relinearising_change * size) {
        gw_combine(system->cells, system->f, damping, system->correction, system->f);
        job->change = INFINITY;
        return GW_OK;
    }
    memcpy(system->residual, system->f, system->cells * sizeof *system->f);
    GW_TRY(gw_anderson_step(&job->anderson, system->correction, system->f, err));
    gw_combine(system->cells, system->residual, -1, system->f, system->residual);
    job->change += gw_density_norms(system, system->residual).l1;
    return GW_OK;
}

static gw_status iterate(density_solve *job, gw_error *err)
{
    gw_steady_solution *solution = job->solution;
    const gw_density_system *system = &job->system;
    GW_TRY(begin(job, err));
    const double first_size = gw_density_norms(system, system->f).l1; /* since f may tend to 0 */
    for (solution->iterations = 1; solution->iterations <= MAX_ITERATIONS; solution->iterations++) {
        const double size = fmax(gw_density_norms(system, system->f).l1, first_size);
        GW_TRY(find_correction(job, size, err));
        const gw_norms last = gw_density_norms(system, system->correction);
        if (last.l1 <= job->rounding.l1 + final_correction * size ||
            !gw_monitor_advance(job->density->fp.monitor, 0)) {
            gw_combine(system->cells, system->f, 1, system->correction, system->f);
            solution->algebraic_error =
                (gw_norms){.l1 = job->rounding.l1 + error_per_correction * last.l1,
                           .linf = job->rounding.linf + error_per_correction * last.linf};
            return GW_OK;
        }
        GW_TRY(advance(job, last.l1, size, err));
    }
    return GW_FAIL(err, GW_ERR_NUMERIC, job->density->place,
                   "the iteration for the scheme %s does not converge on %zu cells along x; %s",
                   system->fp->stepper.method.scheme->name, solution->grid.cells[0],
                   is_nonlinear(job->density)
                       ? "there may be no steady state, so try another initial, or a long horizon"
                       : "use more cells, or central or chang-cooper");
}

/* Replaces the first guess by one of the same mass that lies towards a corner of the box. */
static void tilt_guess(const gw_density_system *system, double tilt)
{
    const size_t *cells = system->chain.grid->cells;
    for (size_t j = 0, k = 0; j < cells[1]; j++)
        for (size_t i = 0; i < cells[0]; i++, k++)
            system->f[k] =
                (system->weight[k] > 0) *
                exp(tilt * ((double)i / (double)cells[0] + (double)j / (double)cells[1]));
    gw_scale(system->cells,
             system->fp->initial_mass / gw_inner(system->cells, system->weight, system->f),
             system->f, system->f);
}

/* An upwind flux adds the diffusion |b| h / 2. That matters most where mass circles for ever. */
static bool is_damped(const gw_density_system *system)
{
    const gw_fp_equation *equation = &system->problem->equation;
    bool outweighs = false;
    for (int axis = 0; axis < 2; axis++) {
        const double speed = gw_field_mean_size(&equation->drift[axis]);
        outweighs |= speed * system->chain.grid->spacing[axis] >
                     gw_field_range(&equation->diffusion[axis]).most;
    }
    return outweighs && equation->dimensions == 2 && system->mixing.is_closed &&
           !system->is_balanced && gw_is_monotone(system->fp->stepper.method.scheme);
}

static gw_status write_solution(const density_solve *job, gw_error *err)
{
    const gw_density_system *system = &job->system;
    const gw_fp *fp = system->fp;
    gw_steady_solution *solution = job->solution;
    solution->mass = GW_NEW(&solution->arena, double, system->cells);
    if (!solution->mass)
        return GW_NO_MEMORY(err);
    GW_TRY(gw_density_solver_load(system->fp, system->f, err));
    const size_t columns = solution->grid.cells[0];
    for (size_t k = 0; k < system->cells; k++) {
        const bool is_open =
            gw_mesh_centre_is_open(&fp->mesh, fp->equation.region, k % columns, k / columns);
        solution->value[k] = is_open ? system->f[k] : 0;
        solution->weight[k] = is_open ? system->chain.area[k] : 0;
        solution->mass[k] = system->weight[k] * system->f[k];
    }
    solution->is_damped = is_damped(system);
    solution->production = gw_operator_production(&fp->stepper.op);
    solution->uses_initial = system->mixing.is_closed || is_nonlinear(job->density);
    return gw_fp_interface_error(fp, &solution->interface_error, err);
}

static gw_status solve(const void *equation, const gw_steady_scheme *scheme,
                       gw_steady_solution *solution, gw_error *err)
{
    const gw_steady_density *density = equation;
    gw_fp *fp = NULL;
    GW_TRY(gw_density_solver_open(&density->fp, scheme->definition, solution->grid.cells,
                                  density->threads, &fp, err));
    density_solve job = {.density = density, .solution = solution};
    gw_status status = gw_density_system_open(&job.system, &density->fp, fp, density->place, err);
    job.anderson = (gw_anderson){.arena = &job.system.arena, .size = job.system.cells};
    if (status == GW_OK && density->tilt != 0)
        tilt_guess(&job.system, density->tilt);
    if (status == GW_OK)
        status = iterate(&job, err);
    if (status == GW_OK)
        status = write_solution(&job, err);
    gw_density_system_close(&job.system);
    return status;
}

gw_steady_scheme gw_steady_density_scheme(const gw_steady_density *density,
                                          const gw_flux_scheme *scheme)
{
    const double cost = (scheme->width == 2 ? 1 : cost_of_high_order) *
                        (is_nonlinear(density) ? factor_of_nonlinearity : 1);
    return (gw_steady_scheme){scheme->name, scheme->order, cost, scheme};
}

gw_steady_problem gw_steady_density_problem(const gw_steady_density *density)
{
    const gw_fp_equation *equation = &density->fp.equation;
    gw_steady_problem problem = {
        .dimensions = equation->dimensions,
        .box = equation->box,
        .region = equation->region,
        .periodic = {equation->side[0][0] == GW_SIDE_PERIODIC,
                     equation->side[1][0] == GW_SIDE_PERIODIC},
        .smallest_goal = INFINITY,
        .undamped = gw_steady_density_scheme(density, &gw_flux_schemes[GW_FLUX_CENTRAL]),
        .monitor = density->fp.monitor,
        .solve = solve,
        .equation = density};
    _Static_assert((int)GW_FP_MAX_FIELDS <= (int)GW_MAX_STEADY_FIELDS, "all fields are listed");
    const gw_fp_fields list = gw_fp_fields_of(&density->fp);
    for (size_t k = 0; k < list.count; k++)
        problem.field[problem.fields++] = list.field[k];
    return problem;
}
