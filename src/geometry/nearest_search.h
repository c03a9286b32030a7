/* Finds the distance to the nearest other point, for some of many points. */
#ifndef GW_GEOMETRY_NEAREST_SEARCH_H
#define GW_GEOMETRY_NEAREST_SEARCH_H

#include "core/error.h"
#include "geometry/point_tree.h"

/* The item of a point that counts as a neighbour, but whose own distance is not wanted. */
#define GW_NOT_WANTED UINT32_MAX

/* Start from {0}. The caller fills in `point` and `count`, after gw_nearest_search_reserve. */
typedef struct gw_nearest_search {
    gw_tree_point *point;
    size_t count;
    size_t point_capacity, scratch_capacity;
    void *scratch;
} gw_nearest_search;

/* Makes room for that many points in all, and keeps those that are there. */
gw_status gw_nearest_search_reserve(gw_nearest_search *search, size_t count, gw_error *err);
void gw_nearest_search_free(gw_nearest_search *search);

/* The distance is infinite if there is no other point. */
typedef void gw_nearest_fn(void *context, uint32_t item, double distance);

/* Calls `found` for each wanted point, in no fixed order. It may reorder the points. */
void gw_nearest_search_run(const gw_nearest_search *search, gw_nearest_fn *found, void *context);

#endif
