/* A recording with what was said on reading it, and the settings that the public functions take. */
#ifndef GW_STUDIES_TRACKS_H
#define GW_STUDIES_TRACKS_H

#include <giveway/tracks.h>

#include "core/params.h"
#include "studies/study.h"
#include "tracks/recording.h"

struct gw_tracks {
    gw_recording recording;
    gw_result notes;  /* its summary and warnings */
    const char *path; /* NULL if it came from memory */
    char name[128];
};

void gw_tracks_pass_warnings(const gw_tracks *tracks, gw_report *report);

/* Fills `values` by the table, and text[k] with the setting that has the name texts[k], or NULL. */
gw_status gw_settings_read(const char *const *settings, gw_keys keys, void *values,
                           const char **text, gw_error *err);

/* A polygon or a line as an option gives it: WKT, four numbers, or a file that holds WKT. */
gw_status gw_option_polygon(gw_arena *arena, const char *text, const char *name, gw_region *out,
                            gw_error *err);
gw_status gw_option_lines(gw_arena *arena, const char *text, const char *name, gw_segment **out,
                          size_t *count, gw_error *err);

#endif
