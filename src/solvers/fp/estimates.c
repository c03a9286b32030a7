/* A smooth problem is compared with one coarser level, under a cautious order. A rough one is
 * compared with two, which show the order. The constants were chosen by trial. */
#include "solvers/fp/estimates.h"

#include "core/fourier.h"
#include "solvers/fp/norms.h"
#include "solvers/fp/roughness.h"

#include <math.h>

/* Halving a step size is taken to divide the error by 2, or by 2.5 (order 1.3) for central
 * differences and for steppings of order 2 or more. A scheme of high order is taken to have order
 * 1.7, and is compared with 5/8 of its cells, for which a factor of 2 is safe. */
static const double first_order_reduction = 2;
static const double second_order_reduction = 2.5;
static const double assumed_high_order = 1.7;

/* For rough data. The coarser levels have about these fractions of the cells or the steps. They are
 * powers of the golden ratio, so that the three levels share no faces and no times. A jump that is
 * carried along converges at the lowest order. The error at a jump depends on where the jump falls
 * in its cell, so it does not shrink steadily, and the estimate has a safety factor. */
static const double coarser_fraction[2] = {0.618, 0.382};
static const double lowest_order = 0.5;
static const double rough_safety = 1.5;

enum { MIN_CELLS = 4 };

/* The norms are infinite if the other solve does not reach the horizon. */
static gw_status difference_from(const gw_fp_problem *problem, const gw_fp *fp,
                                 const gw_fp_method *method, gw_norms *norms, gw_error *err)
{
    *norms = GW_UNKNOWN_NORMS;
    gw_fp *other = NULL;
    gw_error cause;
    gw_status status = GW_OK;
    if (method->steps > 0)
        status = gw_fp_solve_problem(problem, method, &other, &cause);
    if (status == GW_OK && other && gw_fp_at_horizon(other))
        status = gw_fp_difference(other, fp, norms, &cause);
    gw_fp_destroy(other);
    if (!isfinite(norms->l1))
        *norms = (gw_norms){INFINITY, INFINITY, INFINITY};
    return status == GW_OK || status == GW_ERR_NUMERIC ? GW_OK : gw_error_pass(err, &cause);
}

/* For a coarser solution whose error is taken to be `reduction` times that of the finer one. */
static gw_fp_comparison of_two_levels(gw_norms difference, double reduction)
{
    return (gw_fp_comparison){{.difference = difference.l1, .ratio = reduction, .order = 1},
                              {.difference = difference.linf, .ratio = reduction, .order = 1}};
}

static gw_fp_comparison of_three_levels(const gw_norms difference[2], const double ratio[2],
                                        int nominal_order)
{
    const double highest = nominal_order == 1 ? 1 : assumed_high_order;
    gw_fp_comparison comparison = {
        gw_compare_three_levels((const double[]){difference[0].l1, difference[1].l1}, ratio,
                                lowest_order, highest),
        gw_compare_three_levels((const double[]){difference[0].linf, difference[1].linf}, ratio,
                                lowest_order, highest)};
    comparison.l1.safety = comparison.linf.safety = rough_safety;
    return comparison;
}

static size_t common_divisor(size_t a, size_t b)
{
    return b == 0 ? a : common_divisor(b, a % b);
}

/* About that fraction of the count, and with no divisor in common with it. */
static size_t coprime_part(size_t count, double fraction)
{
    size_t part = (size_t)(fraction * (double)count);
    while (part > 1 && common_divisor(count, part) > 1)
        part--;
    return part;
}

/* Level -1 is the only coarser one of a smooth problem. Cut cells are compared by their means, so
 * they must nest. It gives 0 if there is no such level. */
static size_t coarser_cells(const gw_fp *fp, size_t cells, int level)
{
    const gw_flux_scheme *scheme = fp->stepper.method.scheme;
    if (fp->equation.region) {
        const size_t ratio = level < 1 ? 2 : 4;
        return cells % ratio == 0 ? cells / ratio : 0;
    }
    if (level < 0)
        return gw_is_of_high_order(scheme) ? gw_fourier_length(cells * 5 / 8) : cells / 2;
    if (scheme->flux == GW_FLUX_SPECTRAL)
        return gw_fourier_length((size_t)(coarser_fraction[level] * (double)cells));
    return coprime_part(cells, coarser_fraction[level]);
}

/* *ratio is the least by which the cells along an axis are wider. */
static gw_status difference_in_space(const gw_fp_problem *problem, const gw_fp *fp,
                                     bool steps_follow, int level, gw_norms *norms, double *ratio,
                                     gw_error *err)
{
    const gw_fp_method *method = &fp->stepper.method;
    gw_fp_method coarser = *method;
    double kept = 0;
    for (int axis = 0; axis < problem->equation.dimensions; axis++) {
        coarser.cells[axis] = coarser_cells(fp, method->cells[axis], level);
        if (coarser.cells[axis] < MIN_CELLS || coarser.cells[axis] >= method->cells[axis])
            coarser.steps = 0;
        kept = fmax(kept, (double)coarser.cells[axis] / (double)method->cells[axis]);
    }
    if (steps_follow)
        coarser.steps = (int)ceil(coarser.steps * kept);
    *ratio = coarser.steps > 0 ? 1 / kept : 2;
    return difference_from(problem, fp, &coarser, norms, err);
}

gw_status gw_fp_compare_in_space(const gw_fp_problem *problem, const gw_fp *fp, bool steps_follow,
                                 const gw_fp *previous, gw_fp_comparison *comparison, gw_error *err)
{
    const gw_fp_method *method = &fp->stepper.method;
    gw_norms difference[2];
    double ratio[2];
    if (gw_fp_is_rough(problem, method, GW_USES_X | GW_USES_Y | (steps_follow ? GW_USES_T : 0))) {
        for (int level = 0; level < 2; level++)
            GW_TRY(difference_in_space(problem, fp, steps_follow, level, &difference[level],
                                       &ratio[level], err));
        *comparison = of_three_levels(difference, ratio, method->scheme->order);
        return gw_fp_interface_error(fp, &comparison->l1.at_least, err);
    }
    double reduction = 0;
    if (previous) {
        GW_TRY(gw_fp_difference(previous, fp, difference, err));
        ratio[0] = (double)method->cells[0] / (double)previous->mesh.grid.cells[0];
        const double order = gw_is_of_high_order(method->scheme) ? assumed_high_order : 1;
        reduction = fmin(second_order_reduction, pow(ratio[0], order));
    } else {
        GW_TRY(difference_in_space(problem, fp, steps_follow, -1, difference, ratio, err));
        const bool is_central = method->scheme->flux == GW_FLUX_CENTRAL;
        reduction = is_central ? second_order_reduction : first_order_reduction;
    }
    /* Where the steps follow the cells, those of order 1 may make most of the error. */
    if (steps_follow && gw_stepping_order(method->stepping) == 1)
        reduction = fmin(reduction, ratio[0]);
    *comparison = of_two_levels(difference[0], reduction);
    return GW_OK;
}

/* With one step more than half, two solves have no inner time in common. So they cannot both miss a
 * periodic coefficient in the same way. */
gw_status gw_fp_compare_in_time(const gw_fp_problem *problem, const gw_fp *fp,
                                gw_fp_comparison *comparison, gw_error *err)
{
    const gw_fp_method *method = &fp->stepper.method;
    const int order = gw_stepping_order(method->stepping);
    gw_fp_method coarser = *method;
    gw_norms difference[2];
    if (!gw_fp_is_rough(problem, method, GW_USES_T)) {
        coarser.steps = method->steps > 2 ? method->steps / 2 + 1 : method->steps - 1;
        GW_TRY(difference_from(problem, fp, &coarser, difference, err));
        *comparison = of_two_levels(difference[0],
                                    order == 1 ? first_order_reduction : second_order_reduction);
        return GW_OK;
    }
    double ratio[2];
    for (int level = 0; level < 2; level++) {
        coarser.steps = (int)coprime_part((size_t)method->steps, coarser_fraction[level]);
        ratio[level] = coarser.steps > 0 ? (double)method->steps / coarser.steps : 2;
        GW_TRY(difference_from(problem, fp, &coarser, &difference[level], err));
    }
    *comparison = of_three_levels(difference, ratio, order);
    return GW_OK;
}

/* An upwind flux adds the diffusion |b| h / 2, and an implicit Euler step b^2 dt / 2. */
gw_status gw_fp_compare_undamped(const gw_fp_problem *problem, const gw_fp *fp,
                                 gw_direction direction, gw_fp_comparison *comparison,
                                 gw_error *err)
{
    gw_fp_method other = fp->stepper.method;
    if (direction == GW_IN_SPACE && gw_is_monotone(other.scheme))
        other.scheme = &gw_flux_schemes[GW_FLUX_CENTRAL];
    else if (direction == GW_IN_TIME && other.stepping < GW_CRANK_NICOLSON)
        other.stepping = GW_CRANK_NICOLSON;
    else
        return GW_OK;
    double spacing[3];
    gw_fp_spacings(&problem->equation, &other, spacing);
    bool is_damped = false;
    for (int axis = 0; axis < problem->equation.dimensions; axis++) {
        const double speed = gw_field_mean_size(&problem->equation.drift[axis]);
        const double length = direction == GW_IN_SPACE ? spacing[axis] : speed * spacing[2];
        is_damped |= speed * length > gw_field_range(&problem->equation.diffusion[axis]).most;
    }
    if (!is_damped)
        return GW_OK;
    if (other.stepping == GW_EXPLICIT_EULER)
        other.stepping = GW_RK4; /* since it would amplify the waves of central differences */
    gw_norms difference;
    GW_TRY(difference_from(problem, fp, &other, &difference, err));
    comparison->l1.at_least = fmax(comparison->l1.at_least, difference.l1);
    comparison->linf.at_least = difference.linf;
    return GW_OK;
}
