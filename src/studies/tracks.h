/* The public gw_tracks: a recording, together with the summary and the warnings from reading it. */
#ifndef GW_STUDIES_TRACKS_H
#define GW_STUDIES_TRACKS_H

#include <giveway/tracks.h>

#include "io/study.h"
#include "studies/settings.h"
#include "tracks/read/options.h"
#include "tracks/recording.h"

#include <limits.h>

enum { GW_TRACKS_NAME_SIZE = 128 };

struct gw_tracks {
    gw_recording recording;
    gw_result notes;       /* its summary and warnings */
    json_t *read_warnings; /* a copy that saving leaves alone, so other threads may read it */
    const char *path;      /* NULL if it came from memory */
    char name[GW_TRACKS_NAME_SIZE];
};

/* Reads the settings of gw_tracks_load, and for trials also "trial_column". *domain is NULL if that
 * is not given. */
gw_status gw_reading_settings(const char *const *settings, bool of_trials, gw_read_options *options,
                              const char **domain, gw_error *err);

/* Appends the warnings from reading the tracks to another report. */
void gw_tracks_pass_warnings(const gw_tracks *tracks, gw_report *report);

/* Finds the file and the name of the tracks at a path. Returns whether that is a run's folder. */
bool gw_tracks_locate(const char *path, char file[PATH_MAX], char name[GW_TRACKS_NAME_SIZE]);

/* Reads the walkable area from the scenario in a run's folder. */
gw_status gw_run_folder_domain(gw_arena *arena, const char *folder, gw_region *walkable,
                               gw_error *err);

#endif
