/* The command `converge` for a Fokker-Planck problem. It plans the cells and the steps of each
 * scheme's levels; the shared convergence study runs them. */
#include "core/cpu.h"
#include "problems/fokker_planck/settings.h"
#include "problems/outputs.h"
#include "solvers/fp/norms.h"
#include "solvers/fp/resolution.h"

#include <math.h>

/* In cell-steps. Where the finest level would exceed this, the study begins on coarser cells, so
 * that it takes a few seconds. More work is allowed if the user has given the cells. */
static const double max_cell_steps = 2e8;
static const double max_work_with_given_cells = 1e9;

/* The cells of the first level, unless they are given. A study in time holds them fixed. */
enum { FIRST_CELLS_1D = 64, FIRST_CELLS_2D = 32, CELLS_FOR_TIME = 128, MIN_CELLS = 8 };

/* The spectral scheme has no order; its steps shorten as for this one. */
enum { SPECTRAL_ORDER = 4 };

typedef struct level_plan {
    const gw_density_settings *settings;
    gw_report *report;
    gw_fp_method reference; /* level k has 2^k times its cells */
    int first, last;        /* the levels that are solved; the first may be negative */
} level_plan;

/* How often the step halves from one level to the next, so that the errors in space and in time
 * fall alike. At a slanted wall the error of splitting the axes grows as 1 / h, which takes one
 * order more.
 */
static double halvings_per_level(const level_plan *plan)
{
    if (plan->settings->refine == GW_REFINE_TIME)
        return 1;
    int order = plan->reference.scheme->order ? plan->reference.scheme->order : SPECTRAL_ORDER;
    if (plan->settings->fp.equation.region)
        order++;
    return fmax(1, (double)order / gw_stepping_order(plan->reference.stepping));
}

static gw_status method_at(const level_plan *plan, int level, gw_fp_method *method, gw_error *err)
{
    const gw_density_settings *settings = plan->settings;
    const gw_fp_equation *equation = &settings->fp.equation;
    const bool holds_steps = settings->refine == GW_REFINE_SPACE;
    int steps_level = level;
    if (holds_steps)
        steps_level = settings->request.method.steps ? 0 : plan->last;
    const double steps =
        round(plan->reference.steps * exp2(halvings_per_level(plan) * steps_level));
    *method = plan->reference;
    method->steps = (int)fmin(GW_FP_MAX_STEPS, fmax(1, steps));
    if (settings->refine == GW_REFINE_TIME)
        return GW_OK;
    gw_fp_method stable = *method;
    for (int axis = 0; axis < equation->dimensions; axis++) {
        const double cells = (double)plan->reference.cells[axis];
        method->cells[axis] = (size_t)ldexp(cells, level);
        stable.cells[axis] = (size_t)ldexp(cells, holds_steps ? plan->last : level);
    }
    if (gw_stepping_is_explicit(method->stepping)) {
        GW_TRY(gw_fp_first_steps(equation, &stable, err));
        method->steps = stable.steps > method->steps ? stable.steps : method->steps;
    }
    return GW_OK;
}

static bool can_begin_coarser(const level_plan *plan)
{
    if (plan->settings->refine == GW_REFINE_TIME || plan->last <= 0)
        return false;
    const size_t divisor = (size_t)2 << -plan->first;
    for (int axis = 0; axis < plan->settings->fp.equation.dimensions; axis++) {
        const size_t cells = plan->reference.cells[axis];
        if (cells % divisor != 0 || cells / divisor < MIN_CELLS)
            return false;
    }
    return true;
}

static gw_status plan_levels(level_plan *plan, const gw_flux_scheme *scheme, gw_error *err)
{
    const gw_density_settings *settings = plan->settings;
    const gw_fp_equation *equation = &settings->fp.equation;
    gw_fp_method *reference = &plan->reference;
    *reference = settings->request.method;
    reference->scheme = scheme;
    reference->stepping = gw_stepping_for(scheme, reference->stepping);
    const double allowed_work = reference->cells[0] ? max_work_with_given_cells : max_cell_steps;
    const int first_cells = equation->dimensions == 1 ? FIRST_CELLS_1D : FIRST_CELLS_2D;
    if (!reference->cells[0])
        gw_fp_square_cells(equation,
                           settings->refine == GW_REFINE_TIME ? CELLS_FOR_TIME : first_cells,
                           reference->cells);
    if (!reference->steps)
        GW_TRY(gw_fp_first_steps(equation, reference, err));
    plan->first = 0;
    plan->last = settings->has_exact ? settings->levels - 1 : settings->levels;
    gw_fp_method finest;
    GW_TRY(method_at(plan, plan->last, &finest, err));
    while (gw_fp_work(equation, &finest) > allowed_work && can_begin_coarser(plan)) {
        plan->first--;
        plan->last--;
        GW_TRY(method_at(plan, plan->last, &finest, err));
    }
    return gw_fp_check_memory(equation, &finest, NULL,
                              gw_problem_place_of(settings->source, "levels"), err);
}

/* A blow-up is a warning, and the study goes on. */
static gw_status solve_level(void *self, int index, gw_study_level *level, gw_error *err)
{
    const level_plan *plan = self;
    gw_fp_method method;
    GW_TRY(method_at(plan, plan->first + index, &method, err));
    const double began = gw_clock();
    gw_fp *fp = NULL;
    gw_error cause;
    const gw_status status = gw_fp_solve_problem(&plan->settings->fp, &method, &fp, &cause);
    if (!fp)
        return gw_error_pass(err, &cause);
    if (gw_fp_at_horizon(fp)) {
        *level = (gw_study_level){.solution = fp,
                                  .stepping = (int)method.stepping,
                                  .cells = {(double)method.cells[0], (double)method.cells[1]},
                                  .steps = method.steps,
                                  .h = fp->mesh.grid.spacing[0],
                                  .dt = fp->stepper.time.dt,
                                  .mass_drift = gw_fp_current_balance(fp).unexplained,
                                  .min_value = fp->balance.least,
                                  .seconds = gw_clock() - began,
                                  .potential = NAN};
        return GW_OK;
    }
    gw_fp_destroy(fp);
    plan->report->outcome = GW_NOT_CONVERGED;
    if (status == GW_ERR_NUMERIC)
        gw_report_warn(plan->report, gw_error_place(&cause), "%s, level %d: %s",
                       method.scheme->name, index + 1, cause.message);
    return status == GW_OK || status == GW_ERR_NUMERIC ? GW_OK : gw_error_pass(err, &cause);
}

static gw_status difference(void *self, const void *solution, const void *finer, gw_norms *norms,
                            gw_error *err)
{
    const level_plan *plan = self;
    return finer ? gw_fp_difference(solution, finer, norms, err)
                 : gw_fp_error(solution, &plan->settings->exact, norms, err);
}

static void destroy_solution(void *solution)
{
    gw_fp_destroy(solution);
}

static void compare_all_that_serve(gw_density_settings *settings, gw_report *report)
{
    const gw_problem *problem = settings->source;
    for (size_t i = 0; i < problem->schemes; i++) {
        const gw_flux_scheme *scheme = &problem->scheme[i];
        const gw_stepping stepping = gw_stepping_for(scheme, settings->request.method.stepping);
        const char *objection = gw_fp_objection(&settings->fp.equation, scheme, stepping);
        if (objection)
            gw_report_warn(report, GW_NOWHERE, "left out: %s %s", scheme->name, objection);
        else
            settings->compared[settings->compared_count++] = scheme;
    }
}

static gw_status converge(gw_study *study, const gw_problem *problem, gw_density_settings *settings,
                          gw_error *err)
{
    gw_report *report = study->report;
    GW_TRY(gw_density_read(problem, study, settings, err));
    if (settings->compared_count == 0)
        compare_all_that_serve(settings, report);
    const size_t count = settings->compared_count;
    const char *names[GW_MAX_SCHEMES];
    for (size_t i = 0; i < count; i++)
        names[i] = settings->compared[i]->name;
    gw_table *table = NULL;
    GW_TRY(gw_convergence_table(report, names, count, gw_stepping_names, false, &table, err));
    level_plan plans[GW_MAX_SCHEMES];
    for (size_t i = 0; i < count; i++) {
        plans[i] = (level_plan){.settings = settings, .report = report};
        GW_TRY(plan_levels(&plans[i], settings->compared[i], err));
    }
    GW_TRY(gw_study_open_folder(study, (const char *const[]){"convergence.csv", NULL}, err));
    const double began = gw_clock();
    for (size_t i = 0; i < count; i++) {
        const gw_convergence_study levels = {.self = &plans[i],
                                             .scheme = i,
                                             .levels = settings->levels,
                                             .has_exact = settings->has_exact,
                                             .solve = solve_level,
                                             .difference = difference,
                                             .destroy = destroy_solution};
        GW_TRY(gw_convergence_run(&levels, &study->monitor, table, err));
    }
    return gw_convergence_finish(study, problem, settings->refine, settings->has_exact,
                                 gw_clock() - began, err);
}

gw_status gw_density_converge(gw_study *study, const gw_problem *problem, gw_error *err)
{
    gw_density_settings settings = {0};
    const gw_status status = converge(study, problem, &settings, err);
    gw_arena_free(&settings.arena);
    return status;
}
