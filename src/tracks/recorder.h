/* The recorder receives a model's frames. It passes them to the table of trajectories, the
 * output files, the replay buffer and the run's statistics. */
#ifndef GW_TRACKS_RECORDER_H
#define GW_TRACKS_RECORDER_H

#include "io/folder.h"
#include "io/table.h"
#include "tracks/path_deviation.h"
#include "tracks/replay_buffer.h"
#include "tracks/run_stats.h"
#include "tracks/write/writer.h"

/* The thinned table loses every second frame when it has more rows than this. */
enum { GW_THINNED_ROWS = 120000 };

typedef struct gw_recorder {
    gw_table tracks; /* id, frame, t, x, y, vx, vy, then the model's columns */
    bool discards;   /* the rows are written to the file, but not kept in `tracks` */
    /* A table of bounded size with the same columns, for figures and the measures of a pair. It
     * has every n-th walker and frame. Its frames are the observed ones, or the written ones if
     * none is observed. */
    gw_table thinned;
    size_t walker_stride, frame_stride;
    gw_path_deviation
        *path_deviation;     /* indexed by id - 1, from those frames before thinning; may be NULL */
    gw_replay_buffer replay; /* of the frames written, if it has been started */
    gw_run_stats stats;
    size_t frames;  /* written so far */
    double seconds; /* spent writing, which is not the model's work */
    int threads;
    gw_folder *folder;
    FILE *stream;
    FILE *spool;       /* if the caller opens it, it gets the frames; the recorder closes it */
    char *text;        /* scratch */
    gw_writer copy[2]; /* the same rows in other formats */
    size_t copies;
} gw_recorder;

/* `folder` may be NULL. The caller frees the recorder after a failure too. */
gw_status gw_recorder_init(gw_recorder *recorder, const char *const *model_columns, size_t walkers,
                           const gw_region *walkable, gw_folder *folder, gw_error *err);
void gw_recorder_free(gw_recorder *recorder);

/* Also writes the rows in the formats of a list such as "txt,sqlite". The recorder must have a
 * folder. */
gw_status gw_recorder_add_formats(gw_recorder *recorder, const char *formats, double fps,
                                  gw_error *err);

/* Completes the replay buffer, and the files of those formats. */
gw_status gw_recorder_end(gw_recorder *recorder, gw_error *err);

/* Measures a frame without writing it. A game observes its paths before it writes them. A
 * simulation updates the statistics itself, because it already knows the close pairs. */
gw_status gw_recorder_observe(gw_recorder *recorder, const gw_frame *frame, gw_error *err);

/* Writes the next frame, or part of one. Fails if a value is not finite. */
gw_status gw_recorder_write(gw_recorder *recorder, const gw_frame *frame, gw_error *err);

/* The walker must have been observed. */
void gw_recorder_mark_arrived(gw_recorder *recorder, size_t id);

#endif
