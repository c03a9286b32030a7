/* The map from the pixels of a recording to metres on the ground:
 *     (X, Y, W) = H (x, y, 1),   position = (X / W, Y / W).
 * A scale is a diagonal H. */
#ifndef GW_TRACKS_READ_HOMOGRAPHY_H
#define GW_TRACKS_READ_HOMOGRAPHY_H

#include "tracks/read/raw_tracks.h"

typedef struct gw_homography {
    double row[3][3];
} gw_homography;

/* Whether the value of --homography is a file's name, and not the numbers themselves. */
bool gw_homography_is_file(const char *text);

/* From --scale or --homography. It is the identity if neither is given. */
gw_status gw_homography_read(const gw_read_options *options, gw_homography *map, gw_error *err);

/* Maps the positions and the velocities of unsorted rows. */
gw_status gw_raw_map_to_ground(gw_raw_tracks *raw, const gw_homography *map, gw_error *err);

#endif
