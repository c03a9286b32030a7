/* Turns a scenario's domain into cells and the links between them, and finds a point's cell. */
#include "agents/grid/world.h"

#include "core/cpu.h"

#include <stdlib.h>

static const double ms_per_s = 1e3;      /* An automatic step is a whole number of milliseconds. */
static const double typical_speed = 1.3; /* m/s; it is used if nobody walks */
static const double lowest_speed = 0.01; /* m/s; it keeps an automatic step finite */
static const double on_wall = 1e-6;      /* m; a point this near to a wall lies on it */
static const double open_ground_margin = 4; /* cells; room to pass round the outermost walker */
static const double max_cells = 2.5e7;      /* So many take seconds to lay out. */
static const double bytes_per_cell = 60;    /* an upper estimate, for the world and one run */

double gw_world_step(const gw_scene *scene)
{
    const gw_world_params *params = scene->params;
    if (params->step != GW_AUTO)
        return params->step;
    if (scene->domain.tiles.cell)
        return 1;
    double sum = 0;
    double count = 0;
    for (size_t i = 0; i < scene->walker_count; i++) {
        if (scene->walker[i].has_goal) {
            sum += scene->walker[i].speed;
            count++;
        }
    }
    const double speed = sum > 0 ? fmax(sum / count, lowest_speed) : typical_speed;
    return fmax(1, rint(ms_per_s * params->cell_size / speed)) / ms_per_s;
}

/* The box to cover. Open ground ends beyond all starts and targets, with room for the whole crowd
 * to stand in a square, and its cell centres are multiples of the cell size. */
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
    const double crowd_side = ceil(sqrt((double)scene->walker_count));
    return gw_box_widened(box, size * (open_ground_margin + crowd_side));
}

/* Centres as many whole cells as fit in the domain's box, and adds the border. */
static gw_status choose_grid(gw_world *world, gw_error *err)
{
    const gw_scene *scene = world->job->scene;
    const bool is_map = scene->domain.tiles.cell != NULL;
    const double size = is_map ? 1 : ((const gw_world_params *)scene->params)->cell_size;
    const gw_box box = extent_of(scene, size);
    const gw_point side = gw_times(1 / size, gw_sub(box.high, box.low));
    const gw_point inner = {fmax(1, floor(side.x + GW_COUNT_ROUNDING)),
                            fmax(1, floor(side.y + GW_COUNT_ROUNDING))};
    const double cells = (inner.x + 2) * (inner.y + 2);
    const gw_place place = gw_scene_place_of(scene, "cell_size");
    if (cells > max_cells)
        return GW_BAD_INPUT(err, place, "the grid would have %.3g cells, and the limit is %.3g; %s",
                            cells, max_cells, is_map ? "use a smaller map" : "raise cell_size");
    GW_TRY(gw_memory_check(bytes_per_cell * cells, "a grid of that many cells", "raise cell_size",
                           place, err));
    world->origin =
        gw_add(box.low, gw_times(size / 2, gw_sub(gw_sub(side, inner), (gw_point){1, 1})));
    world->grid = gw_grid_of_centres(world->origin, size, (size_t)inner.x + 2, (size_t)inner.y + 2);
    world->cells = gw_grid_size(&world->grid);
    return GW_OK;
}

static bool is_walkable(const gw_world *world, uint32_t column, uint32_t row)
{
    const gw_domain *domain = &world->job->scene->domain;
    if (domain->tiles.cell)
        return domain->tiles.cell[(row - 1) * domain->tiles.width + column - 1] != '#';
    const gw_point centre = gw_cell_centre(world, row * gw_world_columns(world) + column);
    return gw_region_contains(&domain->walkable, centre) &&
           gw_edges_distance(&domain->walls, centre, 1) > on_wall;
}

gw_status gw_world_make_cells(gw_world *world, gw_error *err)
{
    static const int direction[GW_MOVES][2] = {{1, 0}, {0, 1},  {-1, 0},  {0, -1},
                                               {1, 1}, {-1, 1}, {-1, -1}, {1, -1}};
    GW_TRY(choose_grid(world, err));
    world->is_free = GW_NEW(&world->arena, bool, world->cells);
    world->links = GW_NEW(&world->arena, uint8_t, world->cells);
    if (world->arena.failed)
        return GW_NO_MEMORY(err);
    const uint32_t columns = gw_world_columns(world);
    for (int move = 0; move < GW_MOVES; move++)
        world->offset[move] = direction[move][0] + direction[move][1] * (int)columns;
    for (uint32_t row = 1; row + 1 < gw_world_rows(world); row++)
        for (uint32_t column = 1; column + 1 < columns; column++)
            world->is_free[row * columns + column] = is_walkable(world, column, row);
    return GW_OK;
}

/* The lower cell always comes first, so that rounding cannot make a link one-way. */
static bool cells_in_sight(const gw_world *world, uint32_t one, uint32_t other)
{
    const gw_edge_tree *walls = &world->job->scene->domain.walls;
    const uint32_t lower = one < other ? one : other;
    const uint32_t higher = one < other ? other : one;
    return walls->convex ||
           gw_edges_in_sight(walls, gw_cell_centre(world, lower), gw_cell_centre(world, higher));
}

void gw_world_link_cells(gw_world *world, int moves, const bool *blocked)
{
    for (uint32_t cell = 0; cell < world->cells; cell++) {
        if (!world->is_free[cell] || blocked[cell])
            continue;
        for (int move = 0; move < moves; move++) {
            const uint32_t to = gw_cell_after(world, cell, move);
            if (world->is_free[to] && !blocked[to] && cells_in_sight(world, cell, to))
                world->links[cell] |= (uint8_t)(1U << move);
        }
    }
}

/* Searches square rings of cells round the point, until no further ring can hold a nearer cell. */
uint32_t gw_world_nearest_cell(const gw_world *world, gw_point point, const bool *taken)
{
    const gw_domain *domain = &world->job->scene->domain;
    const long columns = gw_world_columns(world);
    const long rows = gw_world_rows(world);
    const gw_box inner = {{1, 1}, {(double)columns - 2, (double)rows - 2}};
    const gw_point indices = gw_box_nearest(
        inner, gw_times(1 / gw_world_cell_size(world), gw_sub(point, world->origin)));
    const long middle_x = lrint(indices.x);
    const long middle_y = lrint(indices.y);
    if (gw_edges_distance(&domain->walls, point, 1) < on_wall)
        point = gw_region_off_edges(&domain->walkable, point);
    uint32_t nearest = GW_NO_CELL;
    double least = INFINITY;
    for (long ring = 0; (double)ring < least + 1 && ring < columns + rows; ring++) {
        for (long y = middle_y - ring; y <= middle_y + ring; y++) {
            /* The ring has all of its first and last rows, and only the ends of the others. */
            const long stride = labs(y - middle_y) == ring ? 1 : 2 * ring;
            for (long x = middle_x - ring; x <= middle_x + ring; x += stride) {
                if (x < 1 || y < 1 || x >= columns || y >= rows)
                    continue;
                const uint32_t cell = (uint32_t)(y * columns + x);
                if (!world->is_free[cell] || (taken && taken[cell]))
                    continue;
                const double distance = gw_distance(indices, (gw_point){(double)x, (double)y});
                if (distance < least &&
                    gw_edges_in_sight(&domain->walls, point, gw_cell_centre(world, cell))) {
                    least = distance;
                    nearest = cell;
                }
            }
        }
    }
    return nearest;
}

bool gw_world_must_stop(const gw_world *world)
{
    return gw_clock() > world->deadline || !gw_monitor_advance(world->job->monitor, 0);
}
