/* A run's frames in a temporary file, from which an animation reads them when the run has ended.
 * Unlike the replay buffer it leaves nothing out, and it takes no memory. */
#ifndef GW_TRACKS_FRAME_SPOOL_H
#define GW_TRACKS_FRAME_SPOOL_H

#include "core/error.h"
#include "tracks/frame.h"

#include <stdio.h>

/* The file has a header for each frame or part of one, which is followed by its rows. */
typedef struct gw_spool_header {
    double time;
    size_t rows;
    size_t continues; /* 1 if more parts of the frame follow */
} gw_spool_header;

typedef struct gw_spool_row {
    size_t id;
    gw_point position;
} gw_spool_row;

/* Opens a file without a name in TMPDIR, or else in /tmp. The caller closes it. */
gw_status gw_spool_open(FILE **spool, gw_error *err);

gw_status gw_spool_write(FILE *spool, const gw_frame *frame, gw_error *err);

/* Ends the writing, and goes back to the first frame. */
gw_status gw_spool_rewind(FILE *spool, gw_error *err);

#endif
