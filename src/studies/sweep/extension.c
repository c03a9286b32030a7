/* Lists the earlier plans of an extended sweep, and renumbers their records and folders. */
#include "studies/sweep/extension.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* The version that began the sweep stays in the plan, since some of the runs are its work. */
json_t *gw_extended_plan(const gw_plan *plan, const gw_plan *stored)
{
    json_t *before = json_object_get(stored->json, "earlier");
    json_t *version = json_object_get(stored->json, "giveway");
    json_t *earlier = json_pack("[{sOsI}]", "vary", json_object_get(stored->json, "vary"), "seeds",
                                (json_int_t)stored->seeds);
    json_t *extended = json_object();
    const bool is_whole = json_object_update(extended, plan->json) == 0 &&
                          (!json_is_array(before) || json_array_extend(earlier, before) == 0) &&
                          (!version || json_object_set(extended, "giveway", version) == 0) &&
                          json_object_set(extended, "earlier", earlier) == 0;
    json_decref(earlier);
    if (is_whole)
        return extended;
    json_decref(extended);
    return NULL;
}

/* An earlier plan is the stored one with its own values and seeds. */
gw_status gw_earlier_plans_read(gw_earlier_plans *earlier, const gw_plan *stored, const char *file,
                                gw_error *err)
{
    const json_t *list = json_object_get(stored->json, "earlier");
    earlier->plan = calloc(json_array_size(list) + 1, sizeof *earlier->plan);
    if (!earlier->plan)
        return GW_NO_MEMORY(err);
    for (size_t k = 0; k < json_array_size(list); k++) {
        gw_plan *plan = &earlier->plan[earlier->count++];
        json_t *changes = json_array_get(list, k);
        plan->json = json_object();
        if (json_object_update(plan->json, stored->json) != 0 ||
            (json_is_object(changes) && json_object_update(plan->json, changes) != 0))
            return GW_NO_MEMORY(err);
        GW_TRY(gw_plan_from_json(plan, plan->json, file, err));
        if (!gw_plan_extends(stored, plan))
            return GW_BAD_INPUT(err, ((gw_place){file, 0}),
                                "this is damaged; restore it, or move its folder away");
    }
    return GW_OK;
}

void gw_earlier_plans_free(gw_earlier_plans *earlier)
{
    for (size_t k = 0; k < earlier->count; k++)
        gw_plan_free(&earlier->plan[k]);
    free(earlier->plan);
}

gw_status gw_renumber_record(const gw_earlier_plans *earlier, const gw_plan *plan,
                             const char *record, char **renumbered, gw_error *err)
{
    *renumbered = NULL;
    json_t *json = earlier->count > 0 ? json_loads(record, 0, NULL) : NULL;
    const char *id = json_string_value(json_object_get(json, "sweep"));
    const size_t run = (size_t)json_integer_value(json_object_get(json, "run")) - 1;
    const gw_plan *origin = NULL;
    for (size_t k = 0; id && k < earlier->count; k++)
        if (strcmp(id, earlier->plan[k].id) == 0 && run < earlier->plan[k].runs)
            origin = &earlier->plan[k];
    if (origin) {
        const json_int_t number = (json_int_t)gw_plan_renumber(plan, origin, run) + 1;
        if (json_object_set_new(json, "run", json_integer(number)) == 0 &&
            json_object_set_new(json, "sweep", json_string(plan->id)) == 0)
            *renumbered = json_dumps(json, JSON_COMPACT | JSON_REAL_PRECISION(15));
    }
    json_decref(json);
    return origin && !*renumbered ? GW_NO_MEMORY(err) : GW_OK;
}

typedef struct run_folder {
    char old[PATH_MAX], aside[PATH_MAX], new[PATH_MAX];
} run_folder;

/* Returns false if the run keeps its number. */
static bool name_run_folder(const gw_plan *plan, const gw_plan *stored, const char *folder,
                            size_t run, run_folder *names)
{
    const size_t renumbered = gw_plan_renumber(plan, stored, run);
    gw_format(names->old, PATH_MAX, "%s/runs/%zu", folder, run + 1);
    gw_format(names->aside, PATH_MAX, "%s-of-%s", names->old, stored->id);
    gw_format(names->new, PATH_MAX, "%s/runs/%zu", folder, renumbered + 1);
    return renumbered != run;
}

gw_status gw_kept_runs_set_aside(const gw_plan *plan, const gw_plan *stored, const char *folder,
                                 gw_error *err)
{
    run_folder names;
    for (size_t run = 0; run < stored->runs; run++)
        if (name_run_folder(plan, stored, folder, run, &names) &&
            rename(names.old, names.aside) != 0 && errno != ENOENT && errno != ENOTDIR)
            return GW_FAIL(err, GW_ERR_IO, ((gw_place){names.old, 0}),
                           "cannot give it the run's new number: %s; move it away",
                           strerror(errno));
    return GW_OK;
}

void gw_kept_runs_renumber(const gw_plan *plan, const gw_plan *stored, const char *folder,
                           gw_report *report)
{
    run_folder names;
    for (size_t run = 0; run < stored->runs; run++)
        if (name_run_folder(plan, stored, folder, run, &names) &&
            rename(names.aside, names.new) != 0 && errno != ENOENT && errno != ENOTDIR && report)
            gw_report_warn(report, (gw_place){names.aside, 0}, "this cannot become %s: %s",
                           names.new, strerror(errno));
}
