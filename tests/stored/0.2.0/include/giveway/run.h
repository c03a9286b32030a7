/* Running models on a scenario (docs/outputs.md, docs/compare.md). */
#ifndef GIVEWAY_RUN_H
#define GIVEWAY_RUN_H

#include <giveway/scenario.h>
#include <giveway/study.h>
#include <giveway/tracks.h>

GW_API gw_status gw_run(const gw_scenario *scenario, const gw_options *options, gw_result **out,
                        gw_error *err);

/* Runs several models, each into a folder of its name inside the options'. The settings are
 * "measures", as for gw_sweep, and
 * "models", as "sfm,orca"; by default the simulations, and the games that the scenario names. The
 * result has the table "results", with a row per model and one for `recorded` unless that is NULL,
 * and the worst of their statuses. */
GW_API gw_status gw_compare(const gw_scenario *scenario, const gw_tracks *recorded,
                            const char *const *settings, const gw_options *options, gw_result **out,
                            gw_error *err);

/* Draws the walls, exits, starts and targets into a .png, .svg or .pdf file, without running
 * anything. The scenario need have no walkers. The one setting, "window", is the part to show, as
 * "xmin,ymin,xmax,ymax"; `settings` may be NULL. The summary has the walkable `area`, its `box`,
 * and the `name` and `box` of each of the `exits`. On failure *out is NULL. */
GW_API gw_status gw_draw(const gw_scenario *scenario, const char *const *settings, const char *path,
                         gw_result **out, gw_error *err);

#endif
