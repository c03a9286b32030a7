/* A scenario as cells, and the walkers' places on them; see docs/grid.md. */
#ifndef GW_AGENTS_GRID_WORLD_H
#define GW_AGENTS_GRID_WORLD_H

#include "scene/scene.h"

#include <stdint.h>

/* A model's own struct begins with this one. */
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

enum { GW_STRAIGHT_MOVES = 4, GW_MOVES = 8 };

#define GW_NO_CELL UINT32_MAX

/* A field has, per cell, the least steps to a goal above this many bits, and the least diagonal
 * ones among those below. */
enum { GW_STEP_BITS = 10 };
#define GW_NO_WAY UINT32_MAX

typedef struct gw_pawn {
    uint32_t start;
    uint32_t goal; /* of a region, one cell of it; GW_NO_CELL for one who stands throughout */
    const uint32_t *field; /* to the goal, or to any cell of the region */
    uint32_t delay;        /* steps */
    bool is_emitted;       /* it is absent until then, and until its cell is free */
    bool can_arrive, to_region;
} gw_pawn;

typedef struct gw_world {
    gw_arena arena;
    const gw_job *job;
    size_t width, height, cells; /* with a rim of walls */
    gw_point origin;             /* the centre of cell 0 */
    double size, step;           /* m, s */
    int offset[GW_MOVES];        /* of each move's cell; the straight ones come first */
    bool *is_free;
    uint8_t *links; /* per cell, a bit for each move that leads out of it */
    gw_pawn *pawn;
    size_t count;
} gw_world;

/* With `to_one_cell`, each has a goal cell of its own, but for a point on a map. The caller frees
 * the arena after a failure too. */
gw_status gw_world_init(gw_world *world, const gw_job *job, int moves, bool to_one_cell,
                        gw_error *err);

/* The models' default frame interval. */
double gw_world_step(const gw_scene *scene);

/* The nearest free cell in sight of a point; GW_NO_CELL if there is none. `taken` may be NULL. */
uint32_t gw_world_cell(const gw_world *world, gw_point at, const bool *taken);

static inline uint32_t gw_moved(const gw_world *world, uint32_t cell, int move)
{
    return cell + (uint32_t)world->offset[move];
}

static inline uint32_t gw_steps_from(const uint32_t *field, uint32_t cell)
{
    return field[cell] >> GW_STEP_BITS;
}

/* In cells. */
static inline gw_point gw_cell_place(const gw_world *world, uint32_t cell)
{
    const uint32_t row = cell / (uint32_t)world->width;
    return (gw_point){cell - row * (uint32_t)world->width, row};
}

static inline gw_point gw_cell_centre(const gw_world *world, uint32_t cell)
{
    return gw_add(world->origin, gw_times(world->size, gw_cell_place(world, cell)));
}

/* Whether two moves at the same time swap cells, or cross as the diagonals of one block. Both have
 * the same middle then, and any other two moves have not, unless they are the same. */
static inline bool gw_moves_clash(const gw_world *world, uint32_t from, uint32_t to,
                                  uint32_t other_from, uint32_t other_to)
{
    if (from + to != other_from + other_to || from == to || other_from == other_to)
        return false;
    return gw_cell_place(world, from).x + gw_cell_place(world, to).x ==
           gw_cell_place(world, other_from).x + gw_cell_place(world, other_to).x;
}

#endif
