/* How two walkers come to pass each other: the measures of avoidance studies. */
#ifndef GW_TRACKS_ENCOUNTER_H
#define GW_TRACKS_ENCOUNTER_H

#include "core/table.h"
#include "tracks/tally.h"

/* Those of an encounter's table: t, distance, predicted_distance, time_to_collision. */
extern const char *const gw_encounter_columns[];

/* Adds a row for each frame of `tracks` that has both walkers. Predictions keep the velocities, and
 * the bodies touch at the distance `touch`. */
gw_status gw_encounter_trace(const gw_table *tracks, const size_t id[2], double touch,
                             gw_table *encounter, gw_error *err);

/* Straight between the rows; NaN outside them. */
double gw_encounter_distance_at(const gw_table *encounter, double time);

/* The id of the one who, at the closest approach, is further past the point where the two ways
 * cross. 0 if the ways are within 15 degrees of parallel. */
size_t gw_first_to_pass(const gw_approach *closest, const gw_point way[2]);

#endif
