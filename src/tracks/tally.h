/* The measures that every run reports, gathered frame by frame. Between two frames a walker moves
 * straight and evenly, so distances and contacts hold in continuous time. */
#ifndef GW_TRACKS_TALLY_H
#define GW_TRACKS_TALLY_H

#include "core/region.h"
#include "tracks/frame.h"

typedef struct gw_walker_tally {
    size_t last_frame; /* counted from 1; 0 if it has not been seen */
    gw_point last;
    double path_length; /* m */
    bool arrived;
} gw_walker_tally;

typedef struct gw_approach {
    double distance; /* m, between centres; infinite until two walkers are present together */
    double time;
    size_t id[2];
    gw_point position[2];
} gw_approach;

typedef struct gw_tally {
    const gw_region *walkable;
    gw_walker_tally *walker; /* the one with id i is at i - 1 */
    size_t walker_count, walker_capacity;
    size_t frames;
    double time; /* of the last frame */
    gw_approach closest;
    size_t contacts; /* how often two bodies begin to overlap */
    size_t wall_crossings;
    struct gw_move *move; /* scratch */
    size_t move_capacity;
} gw_tally;

void gw_tally_init(gw_tally *tally, const gw_region *walkable);
void gw_tally_free(gw_tally *tally);
gw_status gw_tally_add(gw_tally *tally, const gw_frame *frame, gw_error *err);

#endif
