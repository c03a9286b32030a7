/* Stepping on the cells, for the models that decide step by step. No move that it allows can
 * collide. */
#ifndef GW_AGENTS_GRID_WALK_H
#define GW_AGENTS_GRID_WALK_H

#include "agents/grid/history.h"
#include "core/random.h"

#define GW_NOBODY UINT32_MAX

typedef struct gw_walk {
    gw_arena arena;
    const gw_world *world;
    gw_random random;
    uint32_t step;      /* the one being taken, counted from 1 */
    uint32_t *cell;     /* per walker; GW_NO_CELL while it is absent */
    uint32_t *occupant; /* per cell */
    uint32_t *crossed;  /* per block of four cells, the last step that took a diagonal of it */
    uint32_t *active;   /* those who may move in this step */
    size_t actives;
    gw_trip *trip;
    bool is_shown; /* this is the run whose trajectories are written */
    void *own;     /* the model's */
} gw_walk;

typedef struct gw_walking {
    gw_status (*begin)(gw_walk *walk, const void *context, gw_error *err);
    gw_status (*step)(gw_walk *walk, const void *context, gw_error *err);
    void (*end)(gw_walk *walk); /* may be NULL */
    const void *context;
    uint32_t reach; /* one arrives so many moves short of its goal */
} gw_walking;

/* Makes the move, unless its cell is taken or its block has been crossed in this step. */
bool gw_walk_move(gw_walk *walk, uint32_t walker, int move);

/* Puts `active` in a new random order. */
void gw_walk_shuffle(gw_walk *walk);

/* The means of the metrics over `runs` seeds, from the scenario's on. */
gw_status gw_walks_average(const gw_world *world, const gw_walking *walking, size_t runs,
                           double mean[GW_GRID_METRICS], gw_error *err);

/* Reports the run with the scenario's seed; and with more runs, each of them and their means. */
gw_status gw_walks_report(const gw_world *world, const gw_walking *walking, size_t runs,
                          json_t **block, gw_error *err);

// clang-format off
#define GW_RUNS_PARAM(type) \
    {.name = "runs", .offset = offsetof(type, runs), .default_value = "1", GW_WHOLE(1, 1e7), \
     .help = "how many seeds to average the metrics over; the first is the one written"}
// clang-format on

#endif
