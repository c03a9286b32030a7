/* All neighbours within a radius, for the agents of a group at once. Each agent has a lane, and its
 * neighbours come one per row, so a model's kernel needs no gather and no sum across lanes. They
 * are those of gw_neighbours_within. Their slots ascend, so that a lane's sums do not depend on who
 * else is in the group. */
#ifndef GW_AGENTS_ENGINE_PAIRS_H
#define GW_AGENTS_ENGINE_PAIRS_H

#include "agents/engine/group.h"
#include "geometry/sight.h"

enum { GW_PAIR_ROWS = 3 * GW_CELL_LIST_CHUNK }; /* enough for all neighbours in a usual crowd */

/* The agents of a group, by lane. The lanes beyond its count must have the radius 0. */
typedef struct gw_pair_query {
    _Alignas(GW_CACHE_LINE) double x[GW_GROUP];
    double y[GW_GROUP];
    double radius[GW_GROUP]; /* m, between centres */
    long long slot[GW_GROUP];
} gw_pair_query;

static inline void gw_pair_query_set(gw_pair_query *query, size_t lane, const gw_agent *agent,
                                     double radius)
{
    query->x[lane] = agent->position.x;
    query->y[lane] = agent->position.y;
    query->radius[lane] = radius;
    query->slot[lane] = agent->slot;
}

/* A neighbour for some lanes of one pack. The other lanes hold finite numbers, and valid slots. */
typedef struct gw_pair_row {
    _Alignas(GW_CACHE_LINE) double x[GW_GROUP]; /* m, as gw_offset_to gives them */
    double y[GW_GROUP];
    double radius[GW_GROUP]; /* m, of the neighbour */
    uint32_t slot[GW_GROUP];
    unsigned lanes; /* bit k is set if lane k has a neighbour */
} gw_pair_row;

/* The cells from first[k] up to end[k] along an axis, in ascending order. The second span is empty
 * unless the grid wraps round. */
typedef struct gw_cell_spans {
    size_t first[2], end[2];
} gw_cell_spans;

/* A search for the pack that begins at `lane`. It hands out a block of rows at a time. */
typedef struct gw_pair_search {
    gw_pair_row row[GW_PAIR_ROWS];
    size_t rows;
    const gw_group *group;
    const gw_pair_query *query;
    size_t lane;
    /* The rest is the kernel's. */
    gw_cell_spans columns, lines;
    size_t line, span;  /* the next run of cells */
    uint32_t slot, end; /* what remains of the present run */
    unsigned walled;    /* bit k is set if a wall may hide somebody from lane k */
    gw_sight sight[GW_GROUP];
} gw_pair_search;

typedef struct gw_pair_kernel {
    void (*begin)(const gw_crowd *crowd, const gw_group *group, const gw_pair_query *query,
                  size_t lane, gw_pair_search *search);
    /* Replaces the rows by the next ones. Returns whether more may follow. */
    bool (*next)(const gw_crowd *crowd, gw_pair_search *search);
} gw_pair_kernel;

GW_DECLARE_KERNEL(gw_pair_kernel, gw_pairs);

#endif
