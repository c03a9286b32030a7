/* The statistics that every run reports: path lengths, the closest approach, contacts and wall
 * crossings. They are accumulated frame by frame. Between two frames a walker is taken to move
 * in a straight line at constant speed, so distances and contacts hold in continuous time. */
#ifndef GW_TRACKS_RUN_STATS_H
#define GW_TRACKS_RUN_STATS_H

#include "geometry/region.h"
#include "tracks/frame.h"

typedef struct gw_walker_stats {
    size_t last_frame; /* counted from 1; 0 if it has not been seen */
    gw_point last;
    double path_length;  /* m */
    double arrival_time; /* s, in a simulation */
    /* m, in a simulation. `straight` is the sum of the straight distances from each target to
     * the next, up to the arrival. `excess` is the length of the path minus that sum. */
    double straight, excess;
    bool arrived, unreachable;
} gw_walker_stats;

/* Ends the leg of a route that began at `last`. */
static inline void gw_walker_stats_end_leg(gw_walker_stats *walker, gw_point end,
                                           double path_length)
{
    walker->straight += gw_distance(walker->last, end);
    walker->excess = path_length - walker->straight;
    walker->last = end;
}

/* The moment at which two walkers are closest to each other. */
typedef struct gw_approach {
    double distance; /* m, between centres; infinite until two walkers are present together */
    double time;
    size_t id[2];
    gw_point position[2];
} gw_approach;

/* A walker's motion since the previous frame. The path of a walker who has just entered is a
 * single point. */
typedef struct gw_move {
    gw_segment path;
    double left, right; /* the least and greatest x on the path */
    double radius;
    size_t id;
    bool is_new;
} gw_move;

typedef struct gw_run_stats {
    const gw_region *walkable;
    gw_walker_stats *walker; /* indexed by id - 1 */
    size_t walker_count, walker_capacity;
    size_t frames;
    double time; /* of the last frame */
    gw_approach closest;
    size_t contacts; /* how often two bodies begin to overlap */
    size_t wall_crossings;
    size_t wall_corrections; /* steps that a simulation kept from crossing */
    gw_move *move;           /* scratch */
    size_t move_capacity;
} gw_run_stats;

void gw_run_stats_init(gw_run_stats *stats, const gw_region *walkable);
void gw_run_stats_free(gw_run_stats *stats);
gw_status gw_run_stats_add(gw_run_stats *stats, const gw_frame *frame, gw_error *err);

/* m. Bodies that overlap by less than this only touch, within rounding error. */
#define GW_OVERLAP_TOLERANCE 1e-9

/* These three are for a model that finds the close pairs itself. In any order, it adds the pairs
 * of one step, which ends at `now`, to copies of the statistics. Then it merges the copies and
 * sets the time. */
gw_status gw_run_stats_reserve(gw_run_stats *stats, size_t walkers, gw_error *err);
void gw_run_stats_add_pair(gw_run_stats *stats, const gw_move *one, const gw_move *other,
                           double now);
void gw_run_stats_merge(gw_run_stats *stats, const gw_run_stats *part);

#endif
