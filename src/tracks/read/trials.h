/* Loads a file that may hold several trials of an experiment, as one recording per trial. */
#ifndef GW_TRACKS_READ_TRIALS_H
#define GW_TRACKS_READ_TRIALS_H

#include "io/report.h"
#include "tracks/read/options.h"
#include "tracks/recording.h"

typedef struct gw_recorded_trial {
    gw_recording recording;
    char label[64]; /* from the column of trials, or its number in the file; empty if it is alone */
} gw_recorded_trial;

/* Start from {0}, and free it after a failure too. */
typedef struct gw_recorded_trials {
    gw_recorded_trial *item;
    size_t count;
} gw_recorded_trials;

void gw_recorded_trials_free(gw_recorded_trials *trials);

/* As gw_recording_load. The list must be empty. */
gw_status gw_recorded_trials_load(const char *path, const gw_read_options *options,
                                  gw_recorded_trials *trials, gw_report *report, gw_error *err);

/* Copies a recording into an empty list, cut at the pauses between its trials. */
gw_status gw_recorded_trials_copy(const gw_recording *from, gw_recorded_trials *trials,
                                  gw_error *err);

/* A part of a recording. */
typedef struct gw_excerpt {
    const size_t *person; /* in rising order; NULL for everyone */
    size_t people;
    double first_frame, end_frame; /* the second is not included */
} gw_excerpt;

/* Copies the part, which must have some rows. People without any are left out. The copy does not
 * point to the original. The caller frees it after a failure too. */
gw_status gw_recording_excerpt(const gw_recording *from, gw_excerpt part, gw_recording *recording,
                               gw_error *err);

#endif
