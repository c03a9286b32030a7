/* The world of the grid models: a scenario as a graph of square cells, with each walker's start,
 * goal and distance field on it (docs/grid.md). Cells are numbered row by row. A border of wall
 * cells surrounds them, so that every free cell has eight neighbours, and cell 0 is a wall. */
#ifndef GW_AGENTS_GRID_WORLD_H
#define GW_AGENTS_GRID_WORLD_H

#include "core/grid.h"
#include "scene/scene.h"

#include <stdint.h>

/* The parameters of every grid model begin with this struct. */
typedef struct gw_world_params {
    double cell_size, step;
} gw_world_params;

// clang-format off
#define GW_WORLD_PARAMS \
    {.name = "cell_size", .offset = offsetof(gw_world_params, cell_size), .default_value = "0.5", .unit = "m", \
     .min = 1e-3, .max = 100, .help = "of the cells of a continuous scenario; a map's are 1"}, \
    {.name = "step", .offset = offsetof(gw_world_params, step), .default_value = "auto", .unit = "s", \
     .min = 1e-3, .max = 1e4, .help = "the time of a move: 1 on a map, and else a cell at the mean speed"}
// clang-format on

/* Moves are numbered from 0, the straight ones first. */
enum { GW_STRAIGHT_MOVES = 4, GW_MOVES = 8 };

#define GW_NO_CELL UINT32_MAX
#define GW_NO_WALKER UINT32_MAX
#define GW_NEVER UINT32_MAX /* as a step */

/* A number of cells or steps that is whole in theory may be off by this much through rounding. */
#define GW_COUNT_ROUNDING 1e-9

typedef struct gw_grid_walker {
    uint32_t start;
    uint32_t goal; /* for a region, one of its cells; GW_NO_CELL if the walker has no goal */
    const uint32_t *distance; /* per cell, to the goal or its region; see distance_field.h */
    uint32_t delay;           /* the step at which it may set off */
    bool from_source;         /* It is absent until that step, and until its start is free. */
    bool can_arrive, goal_is_region;
} gw_grid_walker;

typedef struct gw_world {
    gw_arena arena;
    const gw_job *job;
    gw_grid grid; /* with the border */
    size_t cells;
    gw_point origin;      /* the centre of cell 0 */
    double step;          /* s, the time of one move */
    int offset[GW_MOVES]; /* what each move adds to the number of a cell */
    bool *is_free;
    uint8_t *links; /* per cell, a bit for each move that may be made from it */
    gw_grid_walker *walker;
    size_t walkers;
    double deadline;    /* by gw_clock; infinite if the model has no time budget */
    bool is_unfinished; /* it had to stop, and some walkers with goals have no distance field */
} gw_world;

/* Whether the deadline has passed, or the caller has interrupted the run. */
bool gw_world_must_stop(const gw_world *world);

/* The time of one move in s, which is also the default interval between frames. */
double gw_world_step(const gw_scene *scene);

/* Covers the job's domain with cells, and finds the free ones. */
gw_status gw_world_make_cells(gw_world *world, gw_error *err);

/* Links the free cells that are not `blocked` by the first `moves` moves, except through walls. */
void gw_world_link_cells(gw_world *world, int moves, const bool *blocked);

/* The nearest free cell that is in sight of a point and not `taken`, which may be NULL. It is
 * GW_NO_CELL if there is none. */
uint32_t gw_world_nearest_cell(const gw_world *world, gw_point point, const bool *taken);

static inline uint32_t gw_world_columns(const gw_world *world)
{
    return (uint32_t)world->grid.cells[0];
}

static inline uint32_t gw_world_rows(const gw_world *world)
{
    return (uint32_t)world->grid.cells[1];
}

/* m */
static inline double gw_world_cell_size(const gw_world *world)
{
    return world->grid.spacing[0];
}

static inline bool gw_can_move(const gw_world *world, uint32_t cell, int move)
{
    return world->links[cell] >> move & 1;
}

static inline uint32_t gw_cell_after(const gw_world *world, uint32_t cell, int move)
{
    return cell + (uint32_t)world->offset[move];
}

/* The cell's column and row. */
static inline gw_point gw_cell_indices(const gw_world *world, uint32_t cell)
{
    const uint32_t row = cell / gw_world_columns(world);
    return (gw_point){cell - row * gw_world_columns(world), row};
}

static inline gw_point gw_cell_centre(const gw_world *world, uint32_t cell)
{
    return gw_add(world->origin, gw_times(gw_world_cell_size(world), gw_cell_indices(world, cell)));
}

static inline double gw_manhattan_distance(gw_point a, gw_point b)
{
    return fabs(a.x - b.x) + fabs(a.y - b.y);
}

/* Whether two moves in the same step swap cells, or cross as the diagonals of a block of 2 by 2
 * cells. Two different moves do so exactly if they have the same midpoint. */
static inline bool gw_moves_cross(const gw_world *world, uint32_t from, uint32_t to,
                                  uint32_t other_from, uint32_t other_to)
{
    if (from + to != other_from + other_to || from == to || other_from == other_to)
        return false;
    return gw_cell_indices(world, from).x + gw_cell_indices(world, to).x ==
           gw_cell_indices(world, other_from).x + gw_cell_indices(world, other_to).x;
}

#endif
