/* Compares a file's clock with how its people move. */
#ifndef GW_TRACKS_READ_CLOCK_CHECKS_H
#define GW_TRACKS_READ_CLOCK_CHECKS_H

#include "tracks/read/raw_tracks.h"

/* Converts a column of times to seconds, with a warning, if they can only be days. The rows are not
 * yet sorted. */
gw_status gw_raw_recognise_days(gw_raw_tracks *raw, size_t column, gw_error *err);

/* The times come from a clock that begins again at 0 after `period` seconds. If that happened while
 * someone walked, adds the period to the later times, with a warning. The rows are not yet sorted.
 */
gw_status gw_raw_unwrap_clock(gw_raw_tracks *raw, size_t column, double period, gw_error *err);

/* Warns if the file's own velocities contradict the user's frame rate. The rows are sorted. */
void gw_raw_check_velocities(const gw_raw_tracks *raw, double fps);

#endif
