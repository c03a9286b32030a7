/* The states of a solve as arrays and files. */
#ifndef GW_STUDIES_PROBLEM_STATES_H
#define GW_STUDIES_PROBLEM_STATES_H

#include "studies/problem/problem.h"

/* Writes the values at the centres, in rows of constant y; 0 for a centre inside an obstacle. */
void gw_values_at_centres(const gw_march *march, const double *array, double *rows);

/* Adds the arrays final, x, y and mass to the report. */
gw_status gw_add_final_state(const gw_march *march, gw_report *report, gw_error *err);

/* Their memory is the march's. */
typedef struct gw_snapshots {
    size_t count; /* reached */
    double *value, *time;
} gw_snapshots;

/* Marches to the horizon, and keeps `count` evenly spread states, the first and the last among
 * them. */
gw_status gw_march_with_snapshots(gw_march *march, int count, gw_snapshots *snapshots,
                                  gw_error *err);

/* Adds the arrays snapshots and snapshot_t to the report, and VTK files to the folder, if there is
 * one. */
gw_status gw_add_snapshots(const gw_march *march, const gw_snapshots *snapshots, gw_study *study,
                           gw_error *err);

#endif
