/* Gives the measures of a run their dotted names and their units, and finds them by shorter names.
 */
#include "studies/measure_names.h"

#include "studies/evacuation.h"

#include <fnmatch.h>
#include <string.h>

/* A game's lists, which have a number per player, become columns only up to this length. */
enum { MAX_LIST_LENGTH = 4 };

/* So many walkers get columns of their own. With about 15 each, they fill half of a table. */
enum { MAX_WALKERS = 8 };

/* Adds each number within `value` to `values` under its dotted path. Booleans become 0 or 1, and
 * the list of equilibria becomes its length. Returns false if memory runs out. */
static bool flatten(json_t *values, const char *path, json_t *value)
{
    char inner[128];
    bool kept = true;
    if (strcmp(path, "game.equilibria") == 0)
        return json_object_set_new(values, path,
                                   json_integer((json_int_t)json_array_size(value))) == 0;
    if (json_is_boolean(value))
        return json_object_set_new(values, path, json_integer(json_is_true(value))) == 0;
    if (json_is_number(value) || json_is_null(value))
        return json_object_set(values, path, value) == 0;
    for (void *at = json_object_iter(value); at; at = json_object_iter_next(value, at)) {
        gw_format(inner, sizeof inner, "%s.%s", path, json_object_iter_key(at));
        kept &= flatten(values, inner, json_object_iter_value(at));
    }
    const bool is_short =
        strncmp(path, "game.", 5) == 0 && json_array_size(value) <= MAX_LIST_LENGTH;
    for (size_t k = 0; is_short && k < json_array_size(value); k++) {
        gw_format(inner, sizeof inner, "%s.%zu", path, k + 1);
        kept &= flatten(values, inner, json_array_get(value, k));
    }
    return kept;
}

/* Adds the measures of the first walkers as walkers.ID.NAME, but not those of a crowd's members.
 * Points are left out. So is what a scenario gives a walker, since a varied key may have the same
 * name. */
static bool add_walkers(json_t *values, const gw_scene *scene, json_t *walkers)
{
    static const char *const left_out[] = {"id",    "start", "goal",     "end",  "radius",
                                           "speed", "delay", "reactive", "exit", NULL};
    bool kept = true;
    for (size_t i = 0; i < scene->walker_count && i < MAX_WALKERS; i++) {
        json_t *walker = json_array_get(walkers, i);
        if (scene->walker[i].entry->count > MAX_WALKERS)
            continue;
        for (void *at = json_object_iter(walker); at; at = json_object_iter_next(walker, at)) {
            const char *name = json_object_iter_key(at);
            if (gw_keys_have((gw_keys){.names = left_out}, name))
                continue;
            char path[96];
            gw_format(path, sizeof path, "walkers.%zu.%s", i + 1, name);
            kept &= flatten(values, path, json_object_iter_value(at));
        }
    }
    return kept;
}

static bool add_exits(json_t *values, const json_t *exits)
{
    bool kept = true;
    for (size_t k = 0; k < json_array_size(exits) && k < GW_MAX_TABULATED_EXITS; k++) {
        const json_t *exit = json_array_get(exits, k);
        const char *name = json_string_value(json_object_get(exit, "name"));
        for (const char *const *measure = gw_exit_measures; *measure; measure++)
            kept &= flatten(values, gw_exit_column_of(name, *measure).name,
                            json_object_get(exit, *measure));
    }
    return kept;
}

json_t *gw_named_measures(const gw_scene *scene, const json_t *summary)
{
    static const char *const blocks[] = {"metrics",    "game",        "grid",
                                         "simulation", "monte_carlo", "fokker_planck"};
    json_t *values = json_object();
    bool kept = flatten(values, "timing.solve_s",
                        json_object_get(json_object_get(summary, "timing"), "solve_s"));
    for (size_t k = 0; k < GW_COUNT(blocks); k++)
        kept &= flatten(values, blocks[k], json_object_get(summary, blocks[k]));
    kept &= add_exits(values, json_object_get(summary, "exits"));
    kept &= add_walkers(values, scene, json_object_get(summary, "walkers"));
    (void)json_object_del(values, "metrics.min_distance_walkers"); /* it is not a measure */
    if (kept)
        return values;
    json_decref(values);
    return NULL;
}

static void choose(gw_report *report, const char *name, gw_chosen_measures *chosen)
{
    if (chosen->count < GW_MAX_CHOSEN_MEASURES)
        chosen->name[chosen->count++] = name;
    else
        gw_report_warn(report, GW_NOWHERE, "only %d measures are shown, and not '%s'",
                       GW_MAX_CHOSEN_MEASURES, name);
}

static bool choose_matching(const char *pattern, const char *const *known, size_t count,
                            gw_report *report, gw_chosen_measures *chosen)
{
    bool is_found = false;
    for (size_t k = 0; k < count; k++) {
        if (strchr(known[k], '.') && fnmatch(pattern, known[k], 0) == 0) {
            choose(report, known[k], chosen);
            is_found = true;
        }
    }
    return is_found;
}

/* A measure is named in full, or by the part after its first dot, such as "potential". A name that
 * none has in that way stands for that measure of each walker, as does walkers.*.NAME, or else for
 * all measures that end in it. */
static void choose_named(const char *name, const char *const *known, size_t count,
                         gw_report *report, gw_chosen_measures *chosen)
{
    gw_spell_checker spell_checker = {.word = name};
    for (size_t k = 0; k < count; k++) {
        const char *dot = strchr(known[k], '.');
        if (!dot)
            continue;
        if (strcmp(known[k], name) == 0 || strcmp(dot + 1, name) == 0) {
            choose(report, known[k], chosen);
            return;
        }
        gw_spell_checker_add(&spell_checker, strchr(name, '.') ? known[k] : strrchr(dot, '.') + 1);
    }
    char pattern[128];
    gw_format(pattern, sizeof pattern, "%s%s", strchr(name, '.') ? "" : "walkers.*.", name);
    if (choose_matching(pattern, known, count, report, chosen))
        return;
    gw_format(pattern, sizeof pattern, "*.%s", name);
    if (choose_matching(pattern, known, count, report, chosen))
        return;
    if (spell_checker.best)
        gw_report_warn(report, GW_NOWHERE, "no run has the measure '%s'; did you mean '%s'?", name,
                       spell_checker.best);
    else
        gw_report_warn(report, GW_NOWHERE,
                       "no run has the measure '%s'; choose a column of results.csv", name);
}

gw_chosen_measures gw_choose_measures(const char *list, const char *const *known, size_t count,
                                      gw_report *report)
{
    gw_chosen_measures chosen = {0};
    char name[96];
    while (gw_next_word(&list, ", ", name, sizeof name))
        choose_named(name, known, count, report, &chosen);
    return chosen;
}

const char *gw_measure_unit(const char *name)
{
    /* The first pattern that matches counts. */
    static const char *const units[][2] = {
        {"grid.@(sum_of_costs|wait|inequity|lower_bound|proven_bound)", "steps"},
        {"exits.*.flow", "1/s"},
        {"*.speed_adjustment", "m/s"},
        {"*acceleration_effort", "m²/s³"},
        {"*@(_time|time_excess|time_to_collision|.duration|_s|.dt|.longest_wait|.step)", "s"},
        {"*@(distance|deviation|path_excess|path_length|_onset|.swerve_[xy]|.cell_size)", "m"},
        {"monte_carlo.@(mean|sd)_error", "m"}};
    for (size_t k = 0; k < GW_COUNT(units); k++)
        if (fnmatch(units[k][0], name, FNM_EXTMATCH) == 0)
            return units[k][1];
    return NULL;
}
