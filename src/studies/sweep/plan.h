/* The plan of a sweep: the varied keys with their values, and the seeds. It numbers the runs from
 * 0, so that the seed changes fastest and the first key slowest. */
#ifndef GW_STUDIES_SWEEP_PLAN_H
#define GW_STUDIES_SWEEP_PLAN_H

#include "io/document.h"
#include "scene/model.h"
#include "studies/sweep/values.h"

#include <jansson.h>

enum { GW_MAX_VARIED_KEYS = 12 };

typedef struct gw_varied {
    const char *key;
    const char **value; /* in YAML */
    double *number;     /* the values as numbers; NULL unless all are numbers */
    size_t count;
} gw_varied;

/* Start from {0}. */
typedef struct gw_plan {
    gw_arena arena;
    json_t *json; /* the plan as the journal stores it; the strings here point into it */
    const char *name;
    /* A hash that identifies the sweep, in hexadecimal. Stored records carry it, so the way in
     * which it is computed must never change. */
    char id[17];
    gw_varied varied[GW_MAX_VARIED_KEYS];
    size_t keys, seeds, first_seed, runs;
} gw_plan;

/* Makes the plan from the scenario `root` and every setting named "vary". */
gw_status gw_plan_make(gw_plan *plan, const char *name, const gw_node *root,
                       const char *const *settings, int seeds, gw_error *err);

/* Reads a stored plan, and takes ownership of `json`. `file` names it in errors. */
gw_status gw_plan_from_json(gw_plan *plan, json_t *json, const char *file, gw_error *err);

void gw_plan_free(gw_plan *plan);

/* Says in what two plans differ, such as "its seeds". NULL if they describe the same sweep. */
const char *gw_plan_difference(const gw_plan *one, const gw_plan *other);

/* Whether `plan` has every run of `smaller`: the same scenario and keys, and at least its values
 * and its seeds. */
bool gw_plan_extends(const gw_plan *plan, const gw_plan *smaller);

/* The number in `plan` of a run of a plan that it extends. */
size_t gw_plan_renumber(const gw_plan *plan, const gw_plan *smaller, size_t run);

/* The index of that key's value in a run. */
size_t gw_plan_value_index(const gw_plan *plan, size_t run, size_t key);

/* Replaces *root by the scenario of a run. */
gw_status gw_plan_apply(const gw_plan *plan, size_t run, const gw_model *const *models,
                        gw_arena *arena, const gw_node **root, gw_error *err);

#endif
