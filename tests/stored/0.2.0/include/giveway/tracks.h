/* Trajectories of real or simulated people: reading, writing, drawing and measuring them
 * (docs/tracks.md, docs/metrics.md). */
#ifndef GIVEWAY_TRACKS_H
#define GIVEWAY_TRACKS_H

#include <giveway/study.h>

typedef struct gw_tracks gw_tracks;

/* Reads a file of any known format, or a run's folder. The settings are "fps", "unit", "columns",
 * "scale", "homography", "where", "time_format", "resample", "domain", and "extras", which as
 * "false" skips the further columns. On failure *out is NULL. */
GW_API gw_status gw_tracks_load(const char *path, const char *const *settings, gw_tracks **out,
                                gw_error *err);

/* The same, and `progress` is told of the rows as they are read. If it returns false, the call
 * fails with GW_ERR_IO. It may be NULL. */
GW_API gw_status gw_tracks_load_with_progress(const char *path, const char *const *settings,
                                              gw_progress_fn progress, void *user, gw_tracks **out,
                                              gw_error *err);

/* The same from memory, such as the columns of a run's table "trajectories". Lengths are in metres
 * unless "unit", "scale" or "homography" says otherwise, ids and frames are whole numbers, and the
 * settings must give "fps".
 */
GW_API gw_status gw_tracks_create(size_t rows, const double *id, const double *frame,
                                  const double *x, const double *y, const char *const *settings,
                                  gw_tracks **out, gw_error *err);

/* The trajectories of a run, with its frame rate and its walls. Of a model on a grid they keep only
 * the outline of the map. The result may then be destroyed.
 */
GW_API gw_status gw_tracks_from_result(const gw_result *result, gw_tracks **out, gw_error *err);

/* The walkable area as WKT, for the caller to free(). *wkt is NULL if there are no walls. Open
 * ground round obstacles ends 1 m beyond those and the tracks. */
GW_API gw_status gw_tracks_domain(const gw_tracks *tracks, char **wkt, gw_error *err);

/* id, frame, x, y, and the file's other columns of numbers; by id, and then by frame. If some id is
 * text or beyond 2^53, that column counts the people from 0, and gw_table_text has the ids. */
GW_API const gw_table *gw_tracks_table(const gw_tracks *tracks);

/* What was read: "name", "source_format", "walkers", "rows", "fps", "start_time", "first_frame",
 * "last_frame" and "warnings". It belongs to the tracks. */
GW_API const gw_result *gw_tracks_summary(const gw_tracks *tracks);

/* Writes the format that the extension names: .csv, .txt or .sqlite. What that format cannot hold
 * is added to the warnings. So is the new name of a file that was in the way, which is kept. */
GW_API gw_status gw_tracks_save(gw_tracks *tracks, const char *path, gw_error *err);

/* The same, with the `progress` of gw_tracks_load_with_progress. A stopped call leaves no file. */
GW_API gw_status gw_tracks_save_with_progress(gw_tracks *tracks, const char *path,
                                              gw_progress_fn progress, void *user, gw_error *err);

/* Writes plot.png, plot.svg and replay.html into the folder `path`, or that one .png, .svg, .pdf,
 * .html, .gif or .mp4 file. What it keeps of an earlier file is added to the warnings. */
GW_API gw_status gw_tracks_plot(const gw_tracks *tracks, const char *path, gw_error *err);

/* The same with options. Their `folder` names the folder or the one still picture, and their
 * `animation` an animation; either may be NULL. The result has the warnings, and the block
 * "animation". */
GW_API gw_status gw_tracks_draw(const gw_tracks *tracks, const gw_options *options, gw_result **out,
                                gw_error *err);

/* It takes the other options of `giveway metrics`, of which "line", "area" and "window" may be
 * repeated: {"line", "north=0,4,1,4", "line", "south=0,0,1,0", "window", "10:30", NULL}. The result
 * has the tables and arrays that the command writes, such as "frames", "people", "line_windows"
 * and "peak_density". With `discard_tracks` it has no table "rows". */
GW_API gw_status gw_metrics(const gw_tracks *tracks, const char *const *settings,
                            const gw_options *options, gw_result **out, gw_error *err);

/* Accepts NULL. */
GW_API void gw_tracks_destroy(gw_tracks *tracks);

#endif
