/* The reader of TrajNet++'s files, which have one JSON object on each line. */
#ifndef GW_TRACKS_READ_NDJSON_H
#define GW_TRACKS_READ_NDJSON_H

#include "io/lines.h"
#include "tracks/read/raw_tracks.h"

/* Whether a file that begins with this text is one. */
bool gw_is_ndjson(char *start);

gw_status gw_read_ndjson_tracks(gw_raw_tracks *raw, gw_lines *lines, gw_error *err);

#endif
