#include "agents/grid/paths.h"

#include <stdlib.h>

typedef struct gw_visit {
    uint32_t search, cost, from;
} gw_visit;

gw_status gw_pathfinder_init(gw_pathfinder *finder, gw_arena *arena, const gw_world *world,
                             gw_error *err)
{
    *finder = (gw_pathfinder){.world = world, .visit = GW_NEW(arena, gw_visit, world->cells)};
    return finder->visit ? GW_OK : GW_NO_MEMORY(err);
}

void gw_pathfinder_free(gw_pathfinder *finder)
{
    free(finder->pool);
    free(finder->open.entry);
}

static gw_path reserve(gw_pathfinder *finder, size_t cells)
{
    uint32_t *grown = gw_grow(finder->pool, &finder->capacity, finder->used + cells, sizeof *grown);
    finder->failed |= !grown || finder->open.failed;
    if (!grown)
        return (gw_path){0, 0};
    finder->pool = grown;
    finder->used += cells;
    return (gw_path){finder->used - cells, cells};
}

static uint32_t cost_of(int move)
{
    return (1U << GW_STEP_BITS) + (move >= GW_STRAIGHT_MOVES);
}

/* Of equal moves, the first. */
static uint32_t downhill(const gw_world *world, const uint32_t *field, uint32_t cell)
{
    uint32_t best = cell;
    uint32_t least = GW_NO_WAY;
    for (unsigned links = world->links[cell]; links && least > field[cell]; links &= links - 1) {
        const int move = __builtin_ctz(links);
        const uint32_t to = gw_moved(world, cell, move);
        best = field[to] + cost_of(move) < least ? to : best;
        least = best == to ? field[to] + cost_of(move) : least;
    }
    return best;
}

gw_path gw_shortest_path(gw_pathfinder *finder, const gw_pawn *pawn, uint32_t from,
                         uint32_t first_step)
{
    const size_t lead = first_step != from;
    const gw_path path = reserve(finder, lead + gw_steps_from(pawn->field, first_step) + 1);
    for (size_t k = 0; k < path.cells; k++)
        finder->pool[path.first + k] =
            k == 0      ? from
            : k == lead ? first_step
                        : downhill(finder->world, pawn->field, finder->pool[path.first + k - 1]);
    return path;
}

static gw_path trace_back(gw_pathfinder *finder, uint32_t end)
{
    size_t cells = 1;
    for (uint32_t cell = end; finder->visit[cell].from != cell; cell = finder->visit[cell].from)
        cells++;
    const gw_path path = reserve(finder, cells);
    for (size_t k = path.cells; k-- > 0; end = finder->visit[end].from)
        finder->pool[path.first + k] = end;
    return path;
}

/* A*, which guesses by the field, and for four moves also by the rows and columns to go. */
gw_path gw_path_round(gw_pathfinder *finder, const gw_pawn *pawn, uint32_t from, int moves,
                      const uint32_t *avoided, size_t count)
{
    const gw_world *world = finder->world;
    const uint32_t *field = pawn->field;
    gw_visit *visit = finder->visit;
    const uint32_t search = ++finder->search;
    for (size_t k = 0; k < count; k++)
        if (field[avoided[k]] != 0)
            visit[avoided[k]] = (gw_visit){search, 0, 0};
    visit[from] = (gw_visit){search, 0, from};
    finder->open.count = 0;
    gw_heap_push(&finder->open, 0, from);
    for (size_t left = 400 + 8 * (size_t)gw_steps_from(field, from);
         finder->open.count > 0 && left > 0; left--) {
        const uint32_t cell = (uint32_t)gw_heap_pop(&finder->open).item;
        if (field[cell] == 0)
            return trace_back(finder, cell);
        for (unsigned links = world->links[cell] & ((1U << moves) - 1); links; links &= links - 1) {
            const int move = __builtin_ctz(links);
            const uint32_t to = gw_moved(world, cell, move);
            const uint32_t cost = visit[cell].cost + cost_of(move);
            if (visit[to].search == search && visit[to].cost <= cost)
                continue;
            visit[to] = (gw_visit){search, cost, cell};
            uint32_t guess = field[to];
            if (moves == GW_STRAIGHT_MOVES) {
                const gw_point way = pawn->to_region ? (gw_point){0, 0}
                                                     : gw_sub(gw_cell_place(world, pawn->goal),
                                                              gw_cell_place(world, to));
                guess = (uint32_t)gw_most(fabs(way.x) + fabs(way.y), gw_steps_from(field, to))
                        << GW_STEP_BITS;
            }
            gw_heap_push(&finder->open, (uint64_t)(cost + guess) << 32 | guess, to);
        }
    }
    return reserve(finder, 0);
}
