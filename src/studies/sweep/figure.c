/* Chooses the measures that a sweep shows, and plots their means and confidence intervals against
 * one varied key, with a curve for each value of a second key. */
#include "studies/sweep/figure.h"

#include "plot/chart.h"
#include "scene/entry.h"
#include "scene/model_list.h"
#include "scene/timing.h"
#include "studies/measure_names.h"
#include "studies/models.h"

#include <fnmatch.h>
#include <math.h>
#include <string.h>

enum { DEFAULT_MEASURES = 4 };

/* The defaults depend on whether the runs are of a game, a grid model or a crowd model. */
static const char *const *default_measures(const gw_table *results)
{
    static const char *const game[] = {"metrics.min_distance", "metrics.max_deviation",
                                       "game.potential", "game.overlap"};
    static const char *const grid[] = {"grid.dist", "grid.wait", "grid.inequity",
                                       "metrics.arrived"};
    static const char *const crowd[] = {"metrics.min_distance", "metrics.mean_travel_time",
                                        "metrics.contacts", "metrics.arrived"};
    if (gw_table_column(results, "simulation.steps"))
        return crowd;
    if (gw_table_column(results, "game.potential"))
        return game;
    return gw_table_column(results, "grid.dist") ? grid : crowd;
}

/* The defaults for a scenario with exits are the evacuation time and the counts of the first exits.
 * Returns false if it has none. */
static bool choose_evacuation(const gw_sweep_state *sweep, const gw_table *results,
                              gw_chosen_measures *chosen)
{
    gw_chosen_measures found = {{"metrics.evacuation_time"}, 1};
    for (size_t c = sweep->plan.keys + 1; c < results->columns; c++)
        if (found.count < DEFAULT_MEASURES && fnmatch("exits.*.count", results->name[c], 0) == 0)
            found.name[found.count++] = results->name[c];
    if (found.count > 1)
        *chosen = found;
    return found.count > 1;
}

static gw_chosen_measures choose_measures(const gw_sweep_state *sweep, const char *list)
{
    const gw_table *results = gw_report_table(sweep->study.report, "results");
    const size_t first = sweep->plan.keys + 1; /* after the run's number and the varied keys */
    gw_chosen_measures chosen = gw_choose_measures(list, results->name + first,
                                                   results->columns - first, sweep->study.report);
    if (chosen.count > 0)
        return chosen;
    if (choose_evacuation(sweep, results, &chosen))
        return chosen;
    const char *const *defaults = default_measures(results);
    for (size_t k = 0; k < DEFAULT_MEASURES; k++)
        if (gw_table_column(results, defaults[k]))
            chosen.name[chosen.count++] = defaults[k];
    return chosen;
}

/* A logarithmic axis suits positive values that span a wide range, if at least half of them lie in
 * its lowest third. These thresholds are a matter of taste, and affect only the figure. */
static bool suits_log_axis(const gw_varied *x_key)
{
    const double min_ratio = 8; /* of the largest value to the smallest */
    if (!x_key->number || x_key->count < 3)
        return false;
    double low = INFINITY;
    double high = 0;
    for (size_t k = 0; k < x_key->count; k++) {
        low = fmin(low, x_key->number[k]);
        high = fmax(high, x_key->number[k]);
    }
    size_t in_lowest_third = 0;
    for (size_t k = 0; k < x_key->count; k++)
        if (x_key->number[k] < low + (high - low) / 3)
            in_lowest_third++;
    return low > 0 && high >= min_ratio * low && 2 * in_lowest_third >= x_key->count;
}

/* The unit of a key such as "horizon", "sfm.tau" or "walkers.*.speed"; NULL if it has none. */
static const char *unit_of_key(const gw_model *const *models, const char *key)
{
    const char *last_dot = strrchr(key, '.');
    const gw_param *table = gw_scene_params;
    if (last_dot) {
        const char *start = last_dot;
        while (start > key && start[-1] != '.')
            start--;
        char section[GW_MODEL_NAME_SIZE];
        gw_format(section, sizeof section, "%.*s", (int)(last_dot - start), start);
        const gw_model *model = gw_model_find(models, section);
        if (!model && fnmatch("walkers.*", key, 0) != 0)
            return NULL;
        table = model ? model->params : gw_entry_params;
    }
    for (; table->name; table++)
        if (strcmp(table->name, last_dot ? last_dot + 1 : key) == 0)
            return table->unit;
    return NULL;
}

/* If memory runs out, the arena says so. */
static const char *label_of(gw_arena *arena, const char *name, const char *unit)
{
    if (!unit)
        return name;
    char label[256];
    gw_format(label, sizeof label, "%s (%s)", name, unit);
    return gw_arena_text(arena, label, strlen(label));
}

/* The first key is on the x axis, unless only the second key has numeric values. */
static gw_status draw(const gw_sweep_state *sweep, const char *const *measure, size_t measures,
                      gw_arena *arena, gw_error *err)
{
    const gw_plan *plan = &sweep->plan;
    const bool swaps_keys = plan->keys == 2 && !plan->varied[0].number && plan->varied[1].number;
    const size_t key = swaps_keys ? 1 : 0;
    const gw_varied *x_key = &plan->varied[key];
    const gw_varied *curve_key =
        plan->keys == 2 ? &plan->varied[1 - key] : &(gw_varied){.count = 1};
    char title[256];
    gw_format(title, sizeof title, "%s", plan->name);
    if (plan->seeds > 1)
        gw_append(title, sizeof title, ": means of up to %zu seeds, with 95 %% intervals",
                  plan->seeds);
    const char *panel_label[GW_MAX_CHOSEN_MEASURES];
    for (size_t panel = 0; panel < measures; panel++) {
        const char *name = measure[panel];
        const size_t skipped = fnmatch("metrics.*", name, 0) == 0 ? strlen("metrics.") : 0;
        panel_label[panel] = label_of(arena, name + skipped, gw_measure_unit(name));
    }
    const char *x_label = label_of(arena, x_key->key, unit_of_key(sweep->models, x_key->key));
    const char *curve_label = plan->keys == 2 ? label_of(arena, curve_key->key,
                                                         unit_of_key(sweep->models, curve_key->key))
                                              : NULL;
    if (arena->failed)
        return GW_NO_MEMORY(err);
    gw_chart chart = {.title = title,
                      .points = {x_label, x_key->value, x_key->count},
                      .curves = {curve_label, curve_key->value, curve_key->count},
                      .panels = {NULL, panel_label, measures},
                      .x = x_key->number,
                      .logarithmic = suits_log_axis(x_key)};
    GW_TRY(gw_chart_reserve(&chart, arena, err));
    const gw_table *means = gw_report_table(sweep->study.report, "means");
    for (size_t row = 0; row < means->rows; row++) {
        const size_t run = ((size_t)means->value[0][row] - 1) * plan->seeds;
        const size_t curve = plan->keys == 2 ? gw_plan_value_index(plan, run, 1 - key) : 0;
        const size_t point = gw_plan_value_index(plan, run, key);
        const gw_mark mark = {gw_table_column(means, "mean")[row],
                              gw_table_column(means, "low")[row],
                              gw_table_column(means, "high")[row]};
        for (size_t panel = 0; panel < measures; panel++)
            if (strcmp(gw_table_text(means, "measure", row), measure[panel]) == 0)
                *gw_chart_mark(&chart, panel, curve, point) = mark;
    }
    return gw_plot_chart(&chart, sweep->study.folder, "plot", err);
}

gw_status gw_sweep_plot(gw_sweep_state *sweep, const char *measures, gw_error *err)
{
    gw_report *report = sweep->study.report;
    const gw_chosen_measures chosen = choose_measures(sweep, measures);
    const size_t count = chosen.count;
    gw_report_set(report, report->blocks, "measures", json_array());
    for (size_t k = 0; k < count; k++)
        gw_report_append(report, json_object_get(report->blocks, "measures"),
                         json_string(chosen.name[k]));
    if (!sweep->study.folder || !sweep->study.options.plots || count == 0 || sweep->plan.keys < 1 ||
        sweep->plan.keys > 2)
        return GW_OK;
    gw_arena arena = {0};
    const gw_status status = draw(sweep, chosen.name, count, &arena, err);
    gw_arena_free(&arena);
    return status;
}
