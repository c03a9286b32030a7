/* Where everyone is at any time, from a run's spool or from a recording. Positions are interpolated
 * linearly between frames, but never across a gap. */
#ifndef GW_PLOT_ANIMATION_PLAYBACK_H
#define GW_PLOT_ANIMATION_PLAYBACK_H

#include "tracks/frame_spool.h"
#include "tracks/recording.h"

typedef struct gw_presence {
    gw_point position;
    double since; /* s, from when the walker has been there without a gap; NaN if it is absent */
} gw_presence;

/* The caller sets either the spool, or the recording and the two fields after it. */
typedef struct gw_playback_source {
    FILE *spool;
    const gw_recording *tracks;
    double origin; /* s, the recording's time at which the animation's clock reads 0 */
    bool by_id;    /* a person is the walker with its id, and not the one with its index */
} gw_playback_source;

typedef struct gw_playback {
    gw_playback_source source;
    size_t walkers;
    struct gw_playback_cursor *cursor; /* per walker of a spool, or per person */
    size_t frames;                     /* read from the spool so far */
    double early_time, late_time;      /* s, of the last two of them */
    double hold;                       /* s, for which a recorded position stays before a gap */
} gw_playback;

/* `interval` is the time between two pictures. A position before a gap is shown for that long, but
 * not for longer than half the time between rows, so that a track of one row can be seen. */
gw_status gw_playback_init(gw_playback *playback, gw_playback_source source, size_t walkers,
                           double interval, gw_arena *arena, gw_error *err);

/* Fills an entry per walker. The times of successive calls must not decrease. */
gw_status gw_playback_at(gw_playback *playback, double time, gw_presence *walker, gw_error *err);

#endif
