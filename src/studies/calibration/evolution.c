/* Poses a fit as a problem for the global search, and records each generation. */
#include "studies/calibration/evolution.h"

#include "core/cpu.h"
#include "studies/calibration/loss.h"

#include <string.h>

/* In the search's coordinates, where 0.1 is about a tenth of a value. They were chosen by trial. */
static const double default_step = 0.3;
static const double converged_spread = 0.003;

/* A range that is narrower than this gets a first step that is smaller in proportion. */
static const double wide_range = 1.5;

/* The history's columns. Those from FIRST_PARAMETER on hold the distribution's mean. */
enum { FIRST_PARAMETER = 9 };
static const char *const history_columns[FIRST_PARAMETER] = {
    "generation", "restarts",   "population",  "evaluations", "failures",
    "step",       "least_loss", "median_loss", "loss"};

typedef struct evolution {
    gw_fit fit; /* a copy, which turns coordinates into values */
    int seed;
    gw_batch_loss_fn *loss;
    void *context;
    gw_table *history;
    char stage[64];
} evolution;

int gw_seed_of_draw(int seed, size_t draw)
{
    /* An odd stride gives each draw another seed. This one is 2^31 over the golden ratio, so that
     * nearby seeds share no draws. */
    const uint64_t stride = 1327217885;
    return (int)(((uint64_t)seed + stride * draw) & INT32_MAX);
}

gw_status gw_tolerate_failure(gw_status status, const gw_error *cause, gw_error *err)
{
    if (status == GW_ERR_MEMORY && gw_is_failed_allocation(cause))
        return gw_error_pass(err, cause);
    return GW_OK;
}

static gw_status evaluate(void *context, gw_search_batch *batch, gw_error *err)
{
    const evolution *state = context;
    GW_TRY(state->loss(state->context, batch->count, batch->points,
                       gw_seed_of_draw(state->seed, batch->draw), batch->value, err));
    batch->interrupted = !gw_monitor_advance(&state->fit.study->monitor, batch->count);
    return GW_OK;
}

static gw_status record(void *context, const gw_generation *generation, gw_error *err)
{
    evolution *state = context;
    double row[FIRST_PARAMETER + GW_MAX_FREE_PARAMETERS] = {(double)state->history->rows + 1,
                                                            (double)generation->restarts,
                                                            (double)generation->population,
                                                            (double)generation->evaluations,
                                                            (double)generation->failures,
                                                            generation->spread,
                                                            generation->least,
                                                            generation->median,
                                                            generation->at_mean};
    for (size_t c = 0; c < FIRST_PARAMETER; c++)
        row[c] = isfinite(row[c]) ? row[c] : NAN;
    (void)gw_fit_move_to(&state->fit, generation->mean);
    for (size_t k = 0; k < state->fit.count; k++)
        row[FIRST_PARAMETER + k] = state->fit.parameter[k].value;
    gw_format(state->stage, sizeof state->stage, "loss %.4f, step %.3f, evaluations",
              generation->at_mean, generation->spread);
    return gw_table_append(state->history, row, err);
}

/* A parameter's column has the model's name before its own, which may be that of another column. */
static gw_status begin_history(evolution *state, gw_error *err)
{
    gw_report *report = state->fit.study->report;
    const char *columns[FIRST_PARAMETER + GW_MAX_FREE_PARAMETERS + 1] = {0};
    memcpy((void *)columns, (const void *)history_columns, sizeof history_columns);
    char(*name)[128] = gw_arena_alloc(&report->arena, state->fit.count, sizeof *name);
    if (!name)
        return GW_NO_MEMORY(err);
    for (size_t k = 0; k < state->fit.count; k++) {
        gw_format(name[k], sizeof name[k], "%s.%s", state->fit.initial.model->name,
                  state->fit.parameter[k].param->name);
        columns[FIRST_PARAMETER + k] = name[k];
    }
    return gw_report_add_table(report, "history", columns, &state->history, err);
}

static void report_search(gw_study *study, const gw_global_problem *problem,
                          const gw_global_result *result)
{
    gw_report *report = study->report;
    report->outcome = result->converged ? GW_CONVERGED : GW_TIME_LIMIT;
    gw_report_set(report, report->blocks, "search",
                  json_pack("{sIsIsI}", "evaluations", (json_int_t)result->evaluations,
                            "generations", (json_int_t)result->generations, "restarts",
                            (json_int_t)result->restarts));
    if (result->generations == 0 && !study->monitor.stopped)
        gw_report_warn(report, GW_NOWHERE,
                       "the budget of %zu evaluations, or the time budget, allowed no generation, "
                       "so nothing was fitted; raise it",
                       problem->budget);
}

gw_status gw_evolve(const gw_fit *fit, const gw_scoring_options *options, gw_batch_loss_fn *loss,
                    void *context, gw_global_result *result, gw_error *err)
{
    evolution state = {*fit, options->seed, loss, context, .stage = "evaluations"};
    const double start[GW_MAX_FREE_PARAMETERS] = {0};
    double low[GW_MAX_FREE_PARAMETERS];
    double high[GW_MAX_FREE_PARAMETERS];
    double deviation[GW_MAX_FREE_PARAMETERS];
    const double step = options->step != GW_AUTO ? options->step : default_step;
    for (size_t k = 0; k < fit->count; k++) {
        low[k] = gw_clamped_coordinate(&fit->parameter[k], -INFINITY);
        high[k] = gw_clamped_coordinate(&fit->parameter[k], INFINITY);
        deviation[k] = step * fmin((high[k] - low[k]) / wide_range, 1);
    }
    const gw_global_problem problem = {
        .n = fit->count,
        .low = low,
        .high = high,
        .start = start,
        .deviation = deviation,
        .tolerance = fmin(converged_spread, step / 10),
        .budget = gw_fit_budget(fit, options),
        .population = options->population != GW_AUTO ? (size_t)options->population : 0,
        .deadline = options->time_budget != GW_AUTO ? gw_clock() + options->time_budget : 0,
        .seed = (uint64_t)options->seed,
        .evaluate = evaluate,
        .observe = record,
        .context = &state};
    GW_TRY(begin_history(&state, err));
    gw_monitor_begin(&fit->study->monitor, state.stage, problem.budget);
    const gw_status status = gw_global_search(&problem, result, err);
    fit->study->monitor.stage = "evaluations";
    GW_TRY(status);
    report_search(fit->study, &problem, result);
    return GW_OK;
}
