/* What all studies share: a run, a solve, a sweep, a measurement and the others.
 *
 * Each takes its subject, perhaps `settings`, then `options`, `out` and `err`. The options may be
 * NULL. A study that runs without reaching its aim is no failure: ask gw_result_succeeded. On
 * failure *out is NULL, and its folder's files are as they were.
 *
 * `settings` are those of the command's options that belong to the study, and not to the scenario
 * or to gw_options. They are pairs of name and value that end with NULL: {"fps", "16", "fresh",
 * "true", NULL}. NULL stands for none. Neither settings nor options are kept after the call. */
#ifndef GIVEWAY_STUDY_H
#define GIVEWAY_STUDY_H

#include <giveway/base.h>
#include <giveway/table.h>

/* Called often while a study works, from any of its threads but never from two at once. `done` and
 * `total` count the tasks of the current stage; a total of 0 is unknown. Returning false stops the
 * run, which keeps what it has and marks it as partial. A stage that begins with "warning: " comes
 * once, and says that the work ahead may take very long. */
typedef bool (*gw_progress_fn)(const char *stage, size_t done, size_t total, void *user);

/* Begin with gw_options_init. A study passes over the fields that mean nothing to it. */
typedef struct gw_options {
    size_t size;        /* the caller's sizeof, so that fields can be added at the end */
    const char *folder; /* receives the files; NULL, the default, writes none */
    int threads;        /* 0, the default, uses every core; the results do not depend on it */
    bool plots;         /* whether the folder receives pictures; true by default */
    gw_progress_fn progress;
    void *user; /* passed to progress */
    /* With true, the rows of "trajectories" and "walkers" go to the folder alone, so that a long
     * run's memory does not grow. False by default. */
    bool discard_tracks;
    /* Further formats of a run's trajectories beside CSV, as in "txt,sqlite". NULL by default. */
    const char *formats;
    const struct gw_cluster *cluster; /* for gw_sweep; NULL by default */
    /* Above 0, a game also gives the table "equilibria" with the paths of all that it lists, and
     * draws up to so many of them side by side. 0 by default. */
    size_t equilibrium_panels;
    bool pdf; /* whether each figure is also written as PDF; false by default */
    /* Settings that ask gw_run, gw_sim_create, gw_compare or gw_tracks_draw for an animation, as in
     * {"file", "talk.gif", "speed", "2", NULL}. The file is a .gif, an .mp4 or a folder of frames.
     * The others are "from", "to", "speed", "size", "frame_rate" and "trail" (docs/pictures.md). It
     * needs neither `folder` nor `plots`. If only the animation fails, the call fails, but the
     * folder is written. NULL by default. */
    const char *const *animation;
} gw_options;

/* Sets the defaults: gw_options_init(&options, sizeof options). */
GW_API void gw_options_init(gw_options *options, size_t size);

typedef struct gw_result gw_result;

/* False for the statuses "not-converged", "no-solution", "limit-reached" and "interrupted". */
GW_API bool gw_result_succeeded(const gw_result *result);

/* A number of summary.json by its dotted path, such as "game.potential" or "game.costs.1". Lists
 * count from 1, as ids do, and a flag is 0 or 1. NaN if there is no such number. */
GW_API double gw_result_number(const gw_result *result, const char *path);

/* A string of summary.json, such as "status" or "warnings.1"; NULL if there is none. */
GW_API const char *gw_result_text(const gw_result *result, const char *path);

/* The length of a list of summary.json, such as "game.equilibria"; 0 if there is none. */
GW_API size_t gw_result_count(const gw_result *result, const char *path);

/* The whole of summary.json, for the caller to free(); NULL if memory runs out. */
GW_API char *gw_result_json(const gw_result *result);

/* The table that is written as NAME.csv, such as "trajectories"; NULL if there is none. */
GW_API const gw_table *gw_result_table(const gw_result *result, const char *name);

/* The array that is written as NAME.npy, such as "final"; NULL if there is none. `shape` receives
 * its lengths, the slowest first, and then zeros. */
GW_API const double *gw_result_array(const gw_result *result, const char *name, size_t shape[4]);

/* The names of the result's tables, and of its arrays, counted from 0; NULL past the last. */
GW_API const char *gw_result_table_name(const gw_result *result, size_t index);
GW_API const char *gw_result_array_name(const gw_result *result, size_t index);

/* Also ends the life of the strings, tables and arrays above. Accepts NULL. */
GW_API void gw_result_destroy(gw_result *result);

#endif
