/* A scenario: the place, the walkers and the models' parameters (docs/scenarios.md).
 *
 * Loading checks the syntax alone, so that gw_scenario_set can still correct a value. The meaning
 * is checked by gw_run, whose errors point back to the line. */
#ifndef GIVEWAY_SCENARIO_H
#define GIVEWAY_SCENARIO_H

#include <giveway/base.h>

typedef struct gw_scenario gw_scenario;

/* Reads a YAML file, or else the shipped scenario of that name. A floor plan (docs/plans.md)
 * gives a scenario with that domain and no walkers. On failure *out is NULL. */
GW_API gw_status gw_scenario_load(const char *path_or_name, gw_scenario **out, gw_error *err);

/* Reads YAML text. Messages cite `name` as its file. On failure *out is NULL. */
GW_API gw_status gw_scenario_parse(const char *text, const char *name, gw_scenario **out,
                                   gw_error *err);

/* A copy with the same registered models, which is changed and destroyed on its own. It takes
 * little time, whatever the scenario's size. On failure *out is NULL. */
GW_API gw_status gw_scenario_copy(const gw_scenario *scenario, gw_scenario **out, gw_error *err);

/* Sets a dotted key, such as "fp-nash.rho" or "walkers.2.goal", to a YAML value, such as "150" or
 * "[2, 0]". The value "null" removes the key. */
GW_API gw_status gw_scenario_set(gw_scenario *scenario, const char *key, const char *value,
                                 gw_error *err);

/* Sets the model and the parameters that a file has, such as the params.yaml of gw_calibrate. */
GW_API gw_status gw_scenario_apply(gw_scenario *scenario, const char *path, gw_error *err);

/* The document as it now stands, as JSON, for the caller to free(); NULL if memory runs out. The
 * flags true and false are strings in it. gw_scenario_parse can read it. */
GW_API char *gw_scenario_json(const gw_scenario *scenario);

/* The file's name without its folder and extension. It belongs to the scenario. */
GW_API const char *gw_scenario_name(const gw_scenario *scenario);

/* Accepts NULL. */
GW_API void gw_scenario_destroy(gw_scenario *scenario);

#endif
