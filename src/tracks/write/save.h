/* Saves a whole recording to a file, in the format that the file's extension names. */
#ifndef GW_TRACKS_WRITE_SAVE_H
#define GW_TRACKS_WRITE_SAVE_H

#include "core/monitor.h"
#include "io/report.h"
#include "tracks/recording.h"

/* Adds a warning to the report for anything that the format cannot hold. `monitor` may be NULL. */
gw_status gw_recording_save(const gw_recording *tracks, const char *path, gw_monitor *monitor,
                            gw_report *report, gw_error *err);

#endif
