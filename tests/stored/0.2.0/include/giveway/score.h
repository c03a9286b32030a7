/* Fitting models to recorded people, and measuring them against those (docs/calibration.md).
 *
 * Both take the settings "area", "exits", "speed", "replay-speed", "radius", "every", "seed",
 * "arrival", "routes", "trials", "encounters" ("true" or "false"), "isolation" and "group_size",
 * and "params" (a file) and "set" ("sfm.tau=0.4"), which may be repeated. */
#ifndef GIVEWAY_SCORE_H
#define GIVEWAY_SCORE_H

#include <giveway/tracks.h>

/* It also takes "models". The result has the table "results", with a row for the recording, each
 * baseline and each model.
 */
GW_API gw_status gw_score(const gw_tracks *tracks, const char *const *settings,
                          const gw_options *options, gw_result **out, gw_error *err);

/* The settings must name a "model", and may have "fit", "objective", "optimiser", "budget",
 * "folds", "hold_out", "start_state", "robust", "step", "population" and "time_budget". The result
 * lists the "parameters", and the folder receives them as params.yaml. */
GW_API gw_status gw_calibrate(const gw_tracks *tracks, const char *const *settings,
                              const gw_options *options, gw_result **out, gw_error *err);

/* The recordings of an experiment with many trials. Trials are numbered from 1, in the order in
 * which they are added. After a failure the collection is as it was. */
typedef struct gw_trials gw_trials;

/* Makes an empty collection. On failure *out is NULL. */
GW_API gw_status gw_trials_create(gw_trials **out, gw_error *err);

/* Adds all trials of a file. It takes the settings of gw_tracks_load, and "trial_column", which
 * names the columns that tell the trials apart. If "file_first" is "true", then "fps", "unit",
 * "columns" and "domain" are used only if the file does not state them, and "scale" and
 * "homography" only if it states no unit of length. */
GW_API gw_status gw_trials_load(gw_trials *trials, const char *path, const char *const *settings,
                                gw_error *err);

/* The same, with the `progress` of gw_tracks_load_with_progress. */
GW_API gw_status gw_trials_load_with_progress(gw_trials *trials, const char *path,
                                              const char *const *settings, gw_progress_fn progress,
                                              void *user, gw_error *err);

/* Adds a copy of the tracks. It is cut into several trials if there are pauses between them. */
GW_API gw_status gw_trials_add(gw_trials *trials, const gw_tracks *tracks, gw_error *err);

/* 0 for NULL. */
GW_API size_t gw_trials_count(const gw_trials *trials);

/* The name of the first file, or NULL if there is none. It is valid until trials are added. */
GW_API const char *gw_trials_name(const gw_trials *trials);

/* Accepts NULL. */
GW_API void gw_trials_destroy(gw_trials *trials);

/* As gw_score and gw_calibrate. With several trials, or with "encounters", the result also has the
 * tables "trials" and "trial_results", and that of a fit by an optimiser has "trial_losses". */
GW_API gw_status gw_score_trials(const gw_trials *trials, const char *const *settings,
                                 const gw_options *options, gw_result **out, gw_error *err);
GW_API gw_status gw_calibrate_trials(const gw_trials *trials, const char *const *settings,
                                     const gw_options *options, gw_result **out, gw_error *err);

/* The same for a study file, which lists recordings and targets (docs/joint-fits.md). Both take the
 * settings "data", "params", "set", "seed" and "no_targets".
 *
 * A score also takes "models". Its table "results" has a row per recording and model, and "terms"
 * has the targets. */
GW_API gw_status gw_score_study(const char *path, const char *const *settings,
                                const gw_options *options, gw_result **out, gw_error *err);

/* A fit needs a "model", and also takes "fit", "objective", "budget", "time_budget", "step" and
 * "population". The result lists the "parameters", and has the tables "terms" and "history". */
GW_API gw_status gw_calibrate_study(const char *path, const char *const *settings,
                                    const gw_options *options, gw_result **out, gw_error *err);

#endif
