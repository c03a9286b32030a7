/* What narrow features mean for each term of the Fokker-Planck equation. */
#include "solvers/fp/roughness.h"

#include "core/batch.h"
#include "core/fourier.h"
#include "solvers/fp/reaction_fronts.h"
#include "solvers/refine/averages.h"

#include <math.h>
#include <string.h>

/* More cells than this along an axis are never within reach. */
static const double max_cells = 1e8;

static void add_field(gw_fp_fields *list, const gw_field *field)
{
    if (field->uses)
        list->field[list->count++] = field;
}

gw_fp_fields gw_fp_fields_of(const gw_fp_problem *problem)
{
    const gw_fp_equation *equation = &problem->equation;
    gw_fp_fields list = {.count = 0};
    for (int axis = 0; axis < equation->dimensions; axis++) {
        add_field(&list, &equation->drift[axis]);
        add_field(&list, &equation->diffusion[axis]);
        add_field(&list, &equation->value[axis][0]);
        add_field(&list, &equation->value[axis][1]);
        add_field(&list, &equation->robin[axis][0]);
        add_field(&list, &equation->robin[axis][1]);
    }
    add_field(&list, &equation->diffusion_xy);
    add_field(&list, &equation->source);
    add_field(&list, &problem->initial);
    return list;
}

/* A nonlinear coefficient is surveyed for one solution of about the initial size. The fractions of
 * the peak and of the box are no round numbers, at which a formula might vanish. */
static void set_typical_arguments(gw_fp_problem *problem)
{
    const double of_peak = 0.618;
    const double of_box = 0.527;
    gw_fp_equation *equation = &problem->equation;
    const gw_field *initial = &problem->initial;
    const gw_range range = gw_field_range(initial);
    const double peak = range.most >= -range.least ? range.most : range.least;
    const gw_point side = gw_sub(equation->box.high, equation->box.low);
    const gw_point mean = gw_lerp(equation->box.low, equation->box.high, of_box);
    const double mass = (initial->features ? initial->features->size : peak) * side.x * side.y;
    const double scale = problem->normalise && mass != 0 ? 1 / mass : 1;
    const bool has_size = isnormal(peak) && isnormal(mass);
    const double typical[GW_MAX_ARGUMENTS] = {
        [GW_ARGUMENT_F] = of_peak * (has_size ? scale * peak : 1),
        [GW_ARGUMENT_MEAN_X] = mean.x,
        [GW_ARGUMENT_MEAN_Y] = mean.y,
        [GW_ARGUMENT_MASS] = of_peak * (has_size ? scale * mass : 1)};
    gw_field *const fields[] = {&equation->drift[0],     &equation->drift[1],
                                &equation->diffusion[0], &equation->diffusion[1],
                                &equation->diffusion_xy, &equation->source};
    for (size_t k = 0; k < GW_COUNT(fields); k++)
        memcpy(fields[k]->typical, typical, sizeof typical);
}

gw_status gw_fp_survey(gw_fp_problem *problem, const gw_fp_method *asked, double tolerance,
                       gw_arena *arena, gw_error *err)
{
    gw_fp_equation *equation = &problem->equation;
    const gw_survey_scope everywhere = {.box = equation->box,
                                        .end = equation->horizon,
                                        .region = equation->region,
                                        .tolerance = tolerance,
                                        .skips_callbacks = asked->cells[0] > 0 && asked->steps > 0};
    gw_survey_scope at_start = everywhere;
    at_start.end = 0;
    GW_TRY(gw_survey_field(&problem->initial, &at_start, arena, err));
    set_typical_arguments(problem);
    for (int axis = 0; axis < equation->dimensions; axis++) {
        gw_survey_scope scope = everywhere;
        GW_TRY(gw_survey_field(&equation->drift[axis], &scope, arena, err));
        scope.by_ratio = true;
        GW_TRY(gw_survey_field(&equation->diffusion[axis], &scope, arena, err));
        for (int end = 0; end < 2; end++) {
            scope = everywhere;
            scope.box = gw_survey_side(equation->box, axis, end);
            scope.region = NULL;
            GW_TRY(gw_survey_field(&equation->value[axis][end], &scope, arena, err));
            GW_TRY(gw_survey_field(&equation->robin[axis][end], &scope, arena, err));
        }
    }
    GW_TRY(gw_survey_field(&equation->diffusion_xy, &everywhere, arena, err));
    GW_TRY(gw_survey_field(&equation->source, &everywhere, arena, err));
    return gw_note_reaction_fronts(equation, arena, err);
}

void gw_fp_spacings(const gw_fp_equation *equation, const gw_fp_method *method, double spacing[3])
{
    const gw_grid grid = gw_grid_over(equation->box, method->cells[0], method->cells[1]);
    spacing[0] = grid.spacing[0];
    spacing[1] = grid.spacing[1];
    spacing[2] = method->steps == 0
                     ? 0
                     : equation->horizon * (1 - gw_fp_elapsed_fraction(method, method->steps - 1));
}

static bool any_is_rough(const gw_fp_fields *list, const double spacing[3], unsigned variables)
{
    for (size_t k = 0; k < list->count; k++)
        for (int v = 0; v < 3; v++)
            if (variables & 1U << v && gw_field_is_rough(list->field[k], v, spacing[v]))
                return true;
    return false;
}

bool gw_fp_is_rough(const gw_fp_problem *problem, const gw_fp_method *method, unsigned variables)
{
    const gw_fp_fields list = gw_fp_fields_of(problem);
    double spacing[3];
    gw_fp_spacings(&problem->equation, method, spacing);
    return gw_fp_solution_uses(&problem->equation) & GW_USES_F ||
           any_is_rough(&list, spacing, variables);
}

bool gw_fp_has_rough_fluxes(const gw_fp_equation *equation, const gw_fp_method *method)
{
    const gw_fp_fields list = {{&equation->drift[0], &equation->drift[1], &equation->diffusion[0],
                                &equation->diffusion[1]},
                               4};
    double spacing[3];
    gw_fp_spacings(equation, method, spacing);
    return any_is_rough(&list, spacing, GW_USES_X | GW_USES_Y);
}

/* Whether the method's means of the field are right however narrow its features are. */
static bool has_exact_means(const gw_fp_problem *problem, const gw_fp_method *method,
                            const gw_field *field)
{
    return field->features && field->features->expression.count > 0 && method->scheme->width == 2 &&
           !problem->equation.region && !gw_fp_solution_uses(&problem->equation);
}

/* The widest cell along an axis on which the means of the initial density or the source suffice; 0
 * for another field. Cells of width h lose the waves with k > pi / h. Diffusion damps those by
 * exp(-D k^2 T) in the first, and leaves 1 / (D k^2) of them from the second. */
static double spacing_for_means(const gw_fp_problem *problem, const gw_fp_method *method,
                                const gw_field *field, int axis, double tolerance)
{
    const gw_fp_equation *equation = &problem->equation;
    if (!has_exact_means(problem, method, field))
        return 0;
    const double diffusion = fmax(gw_field_range(&equation->diffusion[axis]).least, 0);
    const double damping = sqrt(diffusion * equation->horizon) / 2; /* by exp(-39) */
    if (field == &problem->initial)
        return damping;
    if (field != &equation->source || isfinite(field->features->width[2]))
        return 0;
    const gw_point side = gw_sub(equation->box.high, equation->box.low);
    const double norm = field->features->size * side.x * side.y;
    return fmin(damping, M_PI * sqrt(diffusion * tolerance / (2 * norm)));
}

/* Harmonic means give the right flux through layers of any width. */
static bool is_layered_diffusion(const gw_fp_problem *problem, const gw_fp_method *method,
                                 const gw_field *field)
{
    const gw_fp_equation *equation = &problem->equation;
    return (field == &equation->diffusion[0] || field == &equation->diffusion[1]) &&
           equation->divergence_form && (field->uses == GW_USES_X || field->uses == GW_USES_Y) &&
           has_exact_means(problem, method, field);
}

gw_fp_fields gw_fp_fields_to_resolve(const gw_fp_problem *problem, const gw_fp_method *method,
                                     double tolerance)
{
    const gw_fp_fields all = gw_fp_fields_of(problem);
    gw_fp_fields list = {.count = 0};
    double h[3];
    gw_fp_spacings(&problem->equation, method, h);
    for (size_t k = 0; k < all.count; k++) {
        const gw_field *field = all.field[k];
        bool means_suffice = !gw_field_is_narrow(field, 2, h[2]);
        for (int axis = 0; axis < 2; axis++)
            if (gw_field_is_narrow(field, axis, h[axis]) &&
                h[axis] > spacing_for_means(problem, method, field, axis, tolerance))
                means_suffice = false;
        if (!means_suffice && !is_layered_diffusion(problem, method, field))
            add_field(&list, field);
    }
    return list;
}

bool gw_fp_resolves(const gw_fp_problem *problem, const gw_fp_method *method, double tolerance)
{
    return gw_fp_fields_to_resolve(problem, method, tolerance).count == 0;
}

void gw_fp_resolving_cells(const gw_fp_problem *problem, double tolerance, bool uses_means,
                           gw_fp_method *method)
{
    const gw_fp_fields all = gw_fp_fields_of(problem);
    const gw_point side = gw_sub(problem->equation.box.high, problem->equation.box.low);
    for (int axis = 0; axis < problem->equation.dimensions; axis++) {
        for (size_t k = 0; k < all.count; k++) {
            const double h = fmax(
                gw_resolving_spacing(&all.field[k], 1, axis),
                uses_means ? spacing_for_means(problem, method, all.field[k], axis, tolerance) : 0);
            const double cells = fmin(ceil(gw_along(side, axis) / h), max_cells);
            if (cells > (double)method->cells[axis])
                method->cells[axis] = gw_fourier_length((size_t)cells);
        }
    }
}

/* Half a cell times the change of the density across it, in each cell where the field is rough. */
static double interface_error_along(const gw_fp *fp, const gw_evaluator *evaluator, int axis)
{
    const gw_mesh *mesh = &fp->mesh;
    const size_t cells = mesh->grid.cells[axis];
    double width[3] = {0, 0, 0};
    width[axis] = mesh->grid.spacing[axis];
    double sum = 0;
    for (size_t line = 0; line < mesh->grid.cells[1 - axis]; line++) {
        for (size_t k = 0; k < cells; k++) {
            double at[3] = {0, 0, gw_fp_time(fp)};
            at[axis] = gw_grid_coordinate(&mesh->grid, axis, (double)k + 0.5);
            at[1 - axis] = gw_grid_coordinate(&mesh->grid, 1 - axis, (double)line + 0.5);
            const gw_block cell = gw_block_round(at, width);
            const size_t low = gw_cell_on_line(mesh, axis, line, k > 0 ? k - 1 : k);
            const size_t high = gw_cell_on_line(mesh, axis, line, k + 1 < cells ? k + 1 : k);
            if (gw_field_is_rough_in(evaluator, &cell))
                sum += fmin(fp->stepper.quadrature[low], fp->stepper.quadrature[high]) *
                       fabs(fp->state[high] - fp->state[low]) / 2;
        }
    }
    return sum;
}

gw_status gw_fp_interface_error(const gw_fp *fp, double *error, gw_error *err)
{
    *error = 0;
    for (int k = 0; k < 2 * fp->equation.dimensions; k++) {
        const int axis = k / 2;
        const gw_field *field = k % 2 ? &fp->equation.diffusion[axis] : &fp->equation.drift[axis];
        if (!gw_field_is_rough(field, axis, fp->mesh.grid.spacing[axis]))
            continue;
        gw_evaluator evaluator;
        GW_TRY(gw_evaluator_open(field, &evaluator, err));
        double part = 0;
        GW_BATCHED(part = interface_error_along(fp, &evaluator, axis));
        *error += part;
        gw_evaluator_close(&evaluator);
    }
    return GW_OK;
}
