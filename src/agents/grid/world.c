#include "agents/grid/world.h"

#include <stdlib.h>
#include <string.h>

double gw_world_step(const gw_scene *scene)
{
    const gw_world_params *params = scene->params;
    if (params->step != GW_AUTO || scene->domain.tiles.cell)
        return params->step != GW_AUTO ? params->step : 1;
    double sum = 0;
    double count = 0;
    for (const gw_walker *walker = scene->walker; walker < scene->walker + scene->walker_count;
         walker++) {
        sum += walker->has_goal ? walker->speed : 0;
        count += walker->has_goal;
    }
    return fmax(1e-3,
                rint(1e3 * params->cell_size / (sum > 0 ? fmax(sum / count, 0.01) : 1.3)) / 1e3);
}

/* Open ground ends a few cells beyond everything. */
static gw_box extent_of(const gw_scene *scene, double size)
{
    gw_box box = scene->domain.walkable.box;
    if (!scene->domain.walkable.unbounded)
        return box;
    for (size_t i = 0; i < scene->walker_count; i++) {
        gw_box_add(&box, scene->walker[i].start);
        const gw_entry *entry = scene->walker[i].entry;
        for (size_t k = 0; k < entry->targets; k++)
            gw_box_add(&box, gw_target_nearest(&entry->target[k], scene->walker[i].start));
    }
    box.low =
        gw_times(size, (gw_point){floor(box.low.x / size) - 0.5, floor(box.low.y / size) - 0.5});
    return gw_box_widened(box, size * (4 + ceil(sqrt((double)scene->walker_count))));
}

static gw_status lay_cells(gw_world *world, gw_error *err)
{
    static const int along[GW_MOVES][2] = {{1, 0}, {0, 1},  {-1, 0},  {0, -1},
                                           {1, 1}, {-1, 1}, {-1, -1}, {1, -1}};
    const gw_scene *scene = world->job->scene;
    const gw_tiles *tiles = &scene->domain.tiles;
    world->size = tiles->cell ? 1 : ((const gw_world_params *)scene->params)->cell_size;
    const gw_box box = extent_of(scene, world->size);
    const gw_point side = gw_times(1 / world->size, gw_sub(box.high, box.low));
    const gw_point inner = {fmax(1, floor(side.x + 1e-9)), fmax(1, floor(side.y + 1e-9))};
    const double cells = (inner.x + 2) * (inner.y + 2);
    const double most_cells = 2.5e7; /* they take seconds to lay out */
    if (cells > most_cells)
        return GW_BAD_INPUT(err, gw_scene_place_of(scene, "cell_size"),
                            "the grid would have %.3g cells, and the limit is %.3g; %s", cells,
                            most_cells, tiles->cell ? "use a smaller map" : "raise cell_size");
    GW_TRY(gw_memory_check(60 * cells, "a grid of that many cells", "raise cell_size",
                           gw_scene_place_of(scene, "cell_size"), err));
    world->width = (size_t)inner.x + 2;
    world->height = (size_t)inner.y + 2;
    world->cells = world->width * world->height;
    world->origin =
        gw_add(box.low, gw_times(world->size / 2, gw_sub(gw_sub(side, inner), (gw_point){1, 1})));
    world->is_free = GW_NEW(&world->arena, bool, world->cells);
    world->links = GW_NEW(&world->arena, uint8_t, world->cells);
    world->pawn = GW_NEW(&world->arena, gw_pawn, world->count);
    if (world->arena.failed)
        return GW_NO_MEMORY(err);
    for (int move = 0; move < GW_MOVES; move++)
        world->offset[move] = along[move][0] + along[move][1] * (int)world->width;
    for (size_t row = 1; row + 1 < world->height; row++) {
        for (size_t column = 1; column + 1 < world->width; column++) {
            const uint32_t cell = (uint32_t)(row * world->width + column);
            const gw_point centre = gw_cell_centre(world, cell);
            world->is_free[cell] =
                tiles->cell ? tiles->cell[(row - 1) * tiles->width + column - 1] != '#'
                            : gw_region_holds(&scene->domain.walkable, centre) &&
                                  gw_edges_distance(&scene->domain.walls, centre, 1) > 1e-6;
        }
    }
    return GW_OK;
}

uint32_t gw_world_cell(const gw_world *world, gw_point at, const bool *taken)
{
    const gw_domain *domain = &world->job->scene->domain;
    const gw_box all = {{1, 1}, {(double)world->width - 2, (double)world->height - 2}};
    const gw_point place =
        gw_box_nearest(all, gw_times(1 / world->size, gw_sub(at, world->origin)));
    const long home[] = {lrint(place.x), lrint(place.y)};
    uint32_t best = GW_NO_CELL;
    double least = INFINITY;
    if (gw_edges_distance(&domain->walls, at, 1) < 1e-6)
        at = gw_region_off_edges(&domain->walkable, at);
    for (long ring = 0; (double)ring < least + 1 && ring < (long)(world->width + world->height);
         ring++) {
        for (long y = home[1] - ring; y <= home[1] + ring; y++) {
            for (long x = home[0] - ring; x <= home[0] + ring;
                 x += labs(y - home[1]) == ring ? 1 : 2 * ring) {
                const uint32_t cell = (uint32_t)(y * (long)world->width + x);
                const double distance = gw_distance(place, (gw_point){(double)x, (double)y});
                if (x < 1 || y < 1 || x >= (long)world->width || y >= (long)world->height ||
                    !world->is_free[cell] || (taken && taken[cell]) || distance >= least ||
                    !gw_edges_in_sight(&domain->walls, at, gw_cell_centre(world, cell)))
                    continue;
                least = distance;
                best = cell;
            }
        }
    }
    return best;
}

/* Those who stand throughout become walls. */
static gw_status place_pawns(gw_world *world, bool *taken, gw_error *err)
{
    const gw_scene *scene = world->job->scene;
    size_t moved = 0;
    size_t first_moved = 0;
    for (size_t i = 0; i < world->count; i++) {
        const gw_walker *walker = &scene->walker[i];
        gw_pawn *pawn = &world->pawn[i];
        *pawn = (gw_pawn){gw_world_cell(world, walker->start, NULL), GW_NO_CELL,
                          .is_emitted = walker->entry->rate > 0,
                          .delay = (uint32_t)fmin(ceil(walker->delay / world->step - 1e-9), 1e9)};
        if (pawn->start != GW_NO_CELL && taken[pawn->start] && !pawn->is_emitted) {
            pawn->start = gw_world_cell(world, walker->start, taken);
            first_moved = moved++ ? first_moved : i;
        }
        if (pawn->start == GW_NO_CELL)
            return GW_BAD_INPUT(err, walker->entry->node->place,
                                "walker %zu finds no free cell of %g m in sight; lower cell_size",
                                i + 1, world->size);
        taken[pawn->start] |= !pawn->is_emitted;
    }
    if (moved > 0)
        gw_report_warn(world->job->report, scene->walker[first_moved].entry->node->place,
                       "the cell of walker %zu is taken, so it starts in the nearest free one "
                       "(walkers moved: %zu)",
                       first_moved + 1, moved);
    memset(taken, 0, world->cells);
    for (size_t i = 0; i < world->count; i++)
        taken[world->pawn[i].start] |= !scene->walker[i].has_goal;
    for (size_t i = 0; i < world->count; i++) {
        gw_pawn *pawn = &world->pawn[i];
        const uint32_t beside = pawn->is_emitted && taken[pawn->start]
                                    ? gw_world_cell(world, scene->walker[i].start, taken)
                                    : GW_NO_CELL;
        pawn->start = beside != GW_NO_CELL ? beside : pawn->start;
    }
    return GW_OK;
}

static void link_cells(const gw_world *world, int moves, const bool *stands)
{
    const gw_edge_tree *walls = &world->job->scene->domain.walls;
    for (uint32_t cell = 0; cell < world->cells; cell++) {
        for (int move = 0; world->is_free[cell] && !stands[cell] && move < moves; move++) {
            const uint32_t to = gw_moved(world, cell, move);
            if (world->is_free[to] && !stands[to] &&
                (walls->convex ||
                 gw_edges_in_sight(walls, gw_cell_centre(world, cell < to ? cell : to),
                                   gw_cell_centre(world, cell < to ? to : cell))))
                world->links[cell] |= (uint8_t)(1U << move);
        }
    }
}

/* Breadth first, so a cell's diagonals are settled before it is left. Returns false if a way is too
 * long to count. */
static bool spread(const gw_world *world, uint32_t *field, uint32_t *queue, size_t count)
{
    const uint32_t full = (1U << GW_STEP_BITS) - 1;
    for (size_t next = 0; next < count; next++) {
        const uint32_t cell = queue[next];
        const uint32_t straight = field[cell] + (1U << GW_STEP_BITS);
        if (straight >> 31)
            return false;
        for (unsigned links = world->links[cell]; links; links &= links - 1) {
            const int move = __builtin_ctz(links);
            const uint32_t to = gw_moved(world, cell, move);
            const uint32_t cost =
                straight + (move >= GW_STRAIGHT_MOVES && (straight & full) < full);
            queue[count] = to;
            count += field[to] == GW_NO_WAY;
            field[to] = cost < field[to] ? cost : field[to];
        }
    }
    return true;
}

/* Its cells; or if it is too thin to have any, those beside it. */
static size_t list_cells_of(const gw_world *world, const gw_region *region, uint32_t *list)
{
    size_t count = 0;
    for (int beside = 0; beside < 2 && count == 0; beside++) {
        for (uint32_t cell = 0; cell < world->cells; cell++) {
            const gw_point centre = gw_cell_centre(world, cell);
            const gw_point nearest = beside ? gw_region_nearest(region, centre) : centre;
            list[count] = cell;
            count += world->is_free[cell] &&
                     (beside ? gw_distance(centre, nearest) <= world->size &&
                                   gw_edges_in_sight(&world->job->scene->domain.walls, centre,
                                                     gw_between(centre, nearest, 0.999))
                             : gw_region_holds(region, centre));
        }
    }
    return count;
}

static uint32_t foot_of(const gw_world *world, const uint32_t *field, uint32_t cell)
{
    for (uint32_t from = GW_NO_CELL; from != cell;) {
        from = cell;
        for (int move = 0; move < GW_MOVES; move++)
            if ((world->links[from] >> move & 1) &&
                field[gw_moved(world, from, move)] < field[cell])
                cell = gw_moved(world, from, move);
    }
    return cell;
}

typedef struct aiming {
    const uint32_t **field_of; /* per cell, that of the point goal there */
    uint32_t *queue;
    bool *taken; /* by those who stand, and by the goals of those who will */
    double fields;
} aiming;

static gw_status make_field(gw_world *world, aiming *own, const gw_region *region, gw_pawn *pawn,
                            gw_error *err)
{
    GW_TRY(gw_memory_check(
        fmod(own->fields++, 64) == 0 ? 4 * (own->fields + 64) * (double)world->cells : 0,
        "a field for each goal", "lower the count, or raise cell_size", GW_NOWHERE, err));
    uint32_t *field = GW_NEW(&world->arena, uint32_t, world->cells);
    if (!field)
        return GW_NO_MEMORY(err);
    memset(field, 0xFF, world->cells * sizeof *field);
    size_t count = region ? list_cells_of(world, region, own->queue) : 0;
    if (count == 0)
        own->queue[count++] = pawn->goal;
    for (size_t k = 0; k < count; k++)
        field[own->queue[k]] = 0;
    pawn->field = field;
    return spread(world, field, own->queue, count)
               ? GW_OK
               : GW_BAD_INPUT(
                     err, GW_NOWHERE,
                     "a way on these cells takes over two million steps; take a smaller map");
}

static gw_status aim_pawn(gw_world *world, aiming *own, size_t index, bool to_one_cell,
                          gw_error *err)
{
    const gw_walker *walker = &world->job->scene->walker[index];
    const gw_region *aim = walker->entry->target[walker->entry->targets - 1].region;
    const gw_region *region = to_one_cell ? NULL : aim;
    const bool may_shift = aim || !world->job->scene->domain.tiles.cell;
    gw_pawn *pawn = &world->pawn[index];
    pawn->goal = gw_world_cell(world, walker->goal, may_shift ? own->taken : NULL);
    if (pawn->goal == GW_NO_CELL)
        return GW_BAD_INPUT(err, walker->entry->node->place,
                            "the goal of walker %zu has no cell of %g m in sight; lower cell_size",
                            index + 1, world->size);
    pawn->field = !region                        ? own->field_of[pawn->goal]
                  : index > walker->entry->first ? pawn[-1].field
                                                 : NULL;
    if (!pawn->field)
        GW_TRY(make_field(world, own, region, pawn, err));
    if (!region)
        own->field_of[pawn->goal] = pawn->field;
    own->taken[pawn->goal] |= to_one_cell;
    pawn->goal = foot_of(world, pawn->field, pawn->goal);
    pawn->to_region = region;
    pawn->can_arrive = pawn->field[pawn->start] != GW_NO_WAY;
    if (!pawn->can_arrive)
        gw_report_warn(world->job->report, walker->entry->node->place,
                       "the goal of walker %zu is unreachable on the cells; open a way%s",
                       index + 1,
                       world->job->scene->domain.tiles.cell ? "" : ", or lower cell_size");
    return GW_OK;
}

gw_status gw_world_init(gw_world *world, const gw_job *job, int moves, bool to_one_cell,
                        gw_error *err)
{
    *world = (gw_world){
        .job = job, .step = gw_world_step(job->scene), .count = job->scene->walker_count};
    GW_TRY(lay_cells(world, err));
    bool *taken = GW_NEW(&world->arena, bool, world->cells);
    aiming own = {GW_NEW(&world->arena, const uint32_t *, world->cells),
                  GW_NEW(&world->arena, uint32_t, world->cells + 1), taken, 0};
    if (world->arena.failed)
        return GW_NO_MEMORY(err);
    GW_TRY(place_pawns(world, taken, err));
    link_cells(world, moves, taken);
    if (world->size < 2 * job->scene->walker->radius)
        gw_report_warn(
            job->report, gw_scene_place_of(job->scene, "cell_size"),
            "cells of %g m are narrower than a body, so too many will pass a door at once",
            world->size);
    for (size_t i = 0; i < world->count; i++)
        if (job->scene->walker[i].has_goal)
            GW_TRY(aim_pawn(world, &own, i, to_one_cell, err));
    return GW_OK;
}
