/* Which measures a sweep shows, and their chart. */
#include "plot/chart.h"
#include "studies/sweep/sweep.h"

#include <math.h>
#include <string.h>

enum { USUALLY_SHOWN = 4 };

/* Those that tell most of a game, a grid or a crowd. */
static const char *const *usual_measures(const gw_table *results)
{
    static const char *const game[] = {"metrics.min_distance", "metrics.max_deviation",
                                       "game.potential", "game.overlap"};
    static const char *const grid[] = {"grid.dist", "grid.wait", "grid.inequity",
                                       "metrics.arrived"};
    static const char *const crowd[] = {"metrics.min_distance", "metrics.mean_travel_time",
                                        "metrics.contacts", "metrics.arrived"};
    if (gw_table_column(results, "simulation.steps"))
        return crowd;
    return gw_table_column(results, game[2])   ? game
           : gw_table_column(results, grid[0]) ? grid
                                               : crowd;
}

/* A name may leave out its block, as "potential" does. A wrong one costs no run, so it only warns.
 */
static const char *find_measure(const gw_sweeping *own, const gw_table *results, const char *name)
{
    gw_speller speller = {.word = name};
    for (size_t c = own->plan.keys + 1; c < results->columns; c++) {
        const char *dot = strchr(results->name[c], '.');
        if (dot && (strcmp(results->name[c], name) == 0 || strcmp(dot + 1, name) == 0))
            return results->name[c];
        if (dot)
            gw_speller_offer(&speller, strchr(name, '.') ? results->name[c] : dot + 1);
    }
    gw_report_warn(own->study.report, GW_NOWHERE, "no run has the measure '%s'; %s%s%s", name,
                   speller.best ? "did you mean '" : "choose a column of results.csv",
                   speller.best ? speller.best : "", speller.best ? "'?" : "");
    return NULL;
}

static size_t choose_measures(const gw_sweeping *own, const char *list, const char **chosen)
{
    const gw_table *results = gw_report_table(own->study.report, "results");
    size_t count = 0;
    for (const char *at = list; at && *(at += strspn(at, ", ")); at += strcspn(at, ", ")) {
        char name[96];
        gw_format(name, sizeof name, "%.*s", (int)strcspn(at, ", "), at);
        if (count == GW_MOST_MEASURES)
            gw_report_warn(own->study.report, GW_NOWHERE,
                           "only %zu measures are shown, and not '%s'", count, name);
        else if ((chosen[count] = find_measure(own, results, name)))
            count++;
    }
    const bool has_chosen = count > 0;
    for (size_t k = 0; !has_chosen && k < USUALLY_SHOWN; k++)
        if (gw_table_column(results, usual_measures(results)[k]))
            chosen[count++] = usual_measures(results)[k];
    return count;
}

/* It is so where the values bunch at their low end, over a wide range. */
static bool suits_logarithm(const gw_varied *across)
{
    double low = INFINITY;
    double high = 0;
    size_t below = 0;
    for (size_t k = 0; across->number && k < across->count; k++) {
        low = fmin(low, across->number[k]);
        high = fmax(high, across->number[k]);
    }
    for (size_t k = 0; across->number && k < across->count; k++)
        below += across->number[k] < low + (high - low) / 3;
    return low > 0 && high >= 8 * low && across->count > 2 && 2 * below >= across->count;
}

/* The first key runs across, unless only the second is of numbers. */
static gw_status draw(const gw_sweeping *own, const char *const *measure, size_t measures,
                      gw_arena *arena, gw_error *err)
{
    const gw_plan *plan = &own->plan;
    const size_t key = plan->keys == 2 && !plan->varied[0].number && plan->varied[1].number;
    const gw_varied *across = &plan->varied[key];
    const gw_varied *apart = plan->keys == 2 ? &plan->varied[1 - key] : &(gw_varied){.count = 1};
    char title[256];
    gw_format(title, sizeof title, "%s", plan->name);
    if (plan->seeds > 1)
        gw_append(title, sizeof title, ": means of up to %zu seeds, with 95 %% intervals",
                  plan->seeds);
    gw_chart chart = {title,
                      {across->key, across->value, across->count},
                      {apart->key, apart->value, apart->count},
                      {NULL, measure, measures},
                      across->number,
                      suits_logarithm(across),
                      NULL};
    GW_TRY(gw_chart_reserve(&chart, arena, err));
    const gw_table *means = gw_report_table(own->study.report, "means");
    for (size_t row = 0; row < means->rows; row++) {
        const size_t run = ((size_t)means->value[0][row] - 1) * plan->seeds;
        for (size_t panel = 0; panel < measures; panel++)
            if (strcmp(gw_table_text(means, "measure", row), measure[panel]) == 0)
                *gw_chart_mark(&chart, panel,
                               plan->keys == 2 ? gw_plan_choice(plan, run, 1 - key) : 0,
                               gw_plan_choice(plan, run, key)) = (gw_mark){
                    gw_table_column(means, "mean")[row], gw_table_column(means, "low")[row],
                    gw_table_column(means, "high")[row]};
    }
    return gw_plot_chart(&chart, own->study.folder, "plot", err);
}

gw_status gw_sweep_show(gw_sweeping *own, const char *measures, gw_error *err)
{
    gw_report *report = own->study.report;
    const char *chosen[GW_MOST_MEASURES];
    const size_t count = choose_measures(own, measures, chosen);
    gw_report_set(report, report->blocks, "measures", json_array());
    for (size_t k = 0; k < count; k++)
        gw_report_append(report, json_object_get(report->blocks, "measures"),
                         json_string(chosen[k]));
    if (!own->study.folder || !own->study.options.plots || count == 0 || own->plan.keys < 1 ||
        own->plan.keys > 2)
        return GW_OK;
    gw_arena arena = {0};
    const gw_status status = draw(own, chosen, count, &arena, err);
    gw_arena_free(&arena);
    return status;
}
