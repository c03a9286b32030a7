/* Where a model sends its frames: into the trajectory table, its file, and the tally. */
#ifndef GW_TRACKS_RECORDER_H
#define GW_TRACKS_RECORDER_H

#include "core/folder.h"
#include "core/table.h"
#include "tracks/tally.h"

typedef struct gw_recorder {
    gw_table tracks;   /* id, frame, t, x, y, vx, vy, then the model's columns */
    gw_table observed; /* the same for the frames observed, if `keeps_observed` */
    bool keeps_observed;
    gw_tally tally;
    size_t frames;  /* written so far */
    double seconds; /* spent writing, which is not the model's work */
    gw_folder *folder;
    FILE *stream;
} gw_recorder;

/* `folder` may be NULL. The caller frees the recorder after a failure too. */
gw_status gw_recorder_init(gw_recorder *recorder, const char *const *model_columns,
                           const gw_region *walkable, gw_folder *folder, gw_error *err);
void gw_recorder_free(gw_recorder *recorder);

/* Measures a frame without writing it. A model observes each of its steps, however few it writes.
 */
gw_status gw_recorder_observe(gw_recorder *recorder, const gw_frame *frame, gw_error *err);

/* Writes the next frame. Fails if a value is not finite. */
gw_status gw_recorder_write(gw_recorder *recorder, const gw_frame *frame, gw_error *err);

/* The walker must have been observed. */
void gw_recorder_mark_arrived(gw_recorder *recorder, size_t id);

#endif
