/* Lays out a walker's lattice, and solves the eikonal equation on it from both ends. */
#include "games/people/lattice.h"

#include "solvers/eikonal/eikonal.h"

/* A node is open if it is further from the walls than half the longest move, so no move can cross a
 * wall. With so many cells to a radius, that is 0.94 radii. */
static const double cells_per_radius = 2.2;

/* A walk may be longer than the shortest by the larger of a length, in m, and a fraction of it, but
 * by no more than the limit, in m. A detour of 3 m costs as much as waiting for 5 s. */
static const double least_detour = 3;
static const double detour_fraction = 0.3;
static const double most_detour = 6;

/* m. On open ground nobody needs to step further aside. */
static const double open_margin = 2.5;

/* In radii. Further from the walls, their price is negligible for a first guess. */
static const double clearance_limit = 6;

/* So many nodes in each direction share one search for the walls near them. */
enum { TILE = 8 };

/* The start and the goal are joined to an open node within so many cells. */
enum { JOINING_CELLS = 5 };

gw_point gw_lattice_point(const gw_lattice *lattice, size_t node)
{
    const size_t row = node / lattice->columns;
    const gw_point along = gw_times(lattice->h * (double)(node % lattice->columns), lattice->axis);
    return gw_add(lattice->origin,
                  gw_add(along, gw_times(lattice->h * (double)row, gw_left_of(lattice->axis))));
}

gw_point gw_lattice_coordinates(const gw_lattice *lattice, gw_point point)
{
    const gw_point offset = gw_times(1 / lattice->h, gw_sub(point, lattice->origin));
    return (gw_point){gw_dot(lattice->axis, offset), gw_cross(lattice->axis, offset)};
}

size_t gw_lattice_downhill(const gw_lattice *lattice, const double *distance, size_t node)
{
    size_t best = GW_NO_NODE;
    double steepest = 0;
    for (size_t row = 0; row < 3; row++) {
        for (size_t column = 0; column < 3; column++) {
            const size_t next = node - lattice->columns - 1 + row * lattice->columns + column;
            const double fall =
                (distance[node] - distance[next]) * (row != 1 && column != 1 ? M_SQRT1_2 : 1);
            if (fall > steepest) {
                steepest = fall;
                best = next;
            }
        }
    }
    return best;
}

static double longest_walk(double shortest)
{
    return shortest + fmin(fmax(least_detour, detour_fraction * shortest), most_detour);
}

/* In the lattice's directions, from the start: all that a walk could need. */
static gw_box whole_ground(const gw_lattice_request *request, gw_point axis)
{
    const gw_region *walkable = &request->domain->walkable;
    gw_box box = {{0, 0}, {gw_distance(request->start, request->goal), 0}};
    for (size_t k = 0; k < walkable->edge_count; k++) {
        const gw_point corner = gw_sub(walkable->edge[k].from, request->start);
        gw_box_add(&box, (gw_point){gw_dot(axis, corner), gw_cross(axis, corner)});
    }
    return walkable->unbounded ? gw_box_widened(box, open_margin + request->radius) : box;
}

/* The walks of at most that length fill an ellipse, whose foci are the start and the goal. */
static gw_box box_of_walks(gw_box ground, double straight, double length)
{
    const double beyond = (length - straight) / 2;
    const double aside = sqrt(length * length - straight * straight) / 2;
    return (gw_box){gw_box_nearest(ground, (gw_point){-beyond, -aside}),
                    gw_box_nearest(ground, (gw_point){straight + beyond, aside})};
}

static size_t nearest_open_node(const gw_lattice *lattice, const gw_edge_tree *walls,
                                gw_point point)
{
    const gw_point at = gw_lattice_coordinates(lattice, point);
    size_t best = GW_NO_NODE;
    double least = INFINITY;
    for (int j = -JOINING_CELLS; j <= JOINING_CELLS; j++) {
        for (int i = -JOINING_CELLS; i <= JOINING_CELLS; i++) {
            const gw_point near = {round(at.x) + i, round(at.y) + j};
            if (near.x < 0 || near.y < 0 || near.x >= (double)lattice->columns ||
                near.y >= (double)lattice->rows || gw_distance(near, at) >= least)
                continue;
            const size_t node = (size_t)near.y * lattice->columns + (size_t)near.x;
            if (lattice->clearance[node] > 0 &&
                gw_edges_in_sight(walls, point, gw_lattice_point(lattice, node))) {
                least = gw_distance(near, at);
                best = node;
            }
        }
    }
    return best;
}

/* For the nodes of a tile, whose first is given. `near` has room for all edges. */
static void measure_tile(const gw_lattice *lattice, const gw_lattice_request *request,
                         size_t column, size_t row, uint32_t *near)
{
    const gw_edge_tree *walls = &request->domain->walls;
    const double limit = clearance_limit * request->radius / lattice->h; /* in cells, as all here */
    const double diagonal = M_SQRT2 * (TILE - 1);
    const gw_point first = gw_lattice_point(lattice, row * lattice->columns + column);
    const gw_point half = gw_times(lattice->h * (TILE - 1) / 2, lattice->axis);
    const gw_point centre = gw_add(first, gw_add(half, gw_left_of(half)));
    /* An edge that is further from the centre is the nearest to none of the nodes. */
    const double reach = gw_edges_distance(walls, centre, lattice->h * (limit - diagonal / 2)) +
                         lattice->h * diagonal;
    const size_t edges =
        gw_edges_in_box(walls, gw_box_widened((gw_box){centre, centre}, reach), near);
    double square[TILE * TILE];
    for (int k = 0; k < TILE * TILE; k++)
        square[k] = limit * limit;
    for (size_t e = 0; e < edges; e++) {
        if (gw_segment_distance(walls->edge[near[e]], centre) > reach)
            continue;
        const gw_point from = gw_lattice_coordinates(lattice, walls->edge[near[e]].from);
        const gw_point span =
            gw_sub(gw_lattice_coordinates(lattice, walls->edge[near[e]].to), from);
        const double inverse = 1 / gw_dot(span, span);
        const gw_point offset = gw_sub((gw_point){(double)column, (double)row}, from);
        for (int j = 0; j < TILE; j++) {
            for (int i = 0; i < TILE; i++) {
                const gw_point at = gw_add(offset, (gw_point){i, j});
                const double fraction = gw_min(gw_max(gw_dot(at, span) * inverse, 0), 1);
                const gw_point away = gw_sub(at, gw_times(fraction, span));
                square[j * TILE + i] = gw_min(gw_dot(away, away), square[j * TILE + i]);
            }
        }
    }
    for (size_t j = 0; j < TILE && row + j + GW_LATTICE_BORDER < lattice->rows; j++)
        for (size_t i = 0; i < TILE && column + i + GW_LATTICE_BORDER < lattice->columns; i++)
            if (square[j * TILE + i] > GW_LONGEST_MOVE_SQUARED / 4.0)
                lattice->clearance[(row + j) * lattice->columns + column + i] =
                    lattice->h * sqrt(square[j * TILE + i]);
}

static void measure_clearances(const gw_lattice *lattice, const gw_lattice_request *request,
                               uint32_t *near, double *slowness)
{
    for (size_t row = GW_LATTICE_BORDER; row + GW_LATTICE_BORDER < lattice->rows; row += TILE)
        for (size_t column = GW_LATTICE_BORDER; column + GW_LATTICE_BORDER < lattice->columns;
             column += TILE)
            measure_tile(lattice, request, column, row, near);
    for (size_t node = 0; node < lattice->columns * lattice->rows; node++)
        slowness[node] = lattice->clearance[node] > 0 ? 1 : INFINITY;
}

static gw_status solve_distances(const gw_lattice *lattice, const gw_edge_tree *walls,
                                 const double *slowness, size_t source, double *distance,
                                 gw_error *err)
{
    const size_t row = source / lattice->columns;
    const gw_eikonal problem = {
        .grid = gw_grid_of_centres((gw_point){0, 0}, lattice->h, lattice->columns, lattice->rows),
        .slowness = slowness,
        .goal = gw_eikonal_node((gw_point){0, 0}, lattice->h, source % lattice->columns, row)};
    if (walls->count > 0)
        return gw_eikonal_solve(&problem, distance, err);
    for (size_t j = 0, node = 0; j < lattice->rows; j++)
        for (size_t i = 0; i < lattice->columns; i++, node++)
            distance[node] = isinf(slowness[node])
                                 ? INFINITY
                                 : gw_distance(gw_eikonal_node((gw_point){0, 0}, lattice->h, i, j),
                                               problem.goal);
    return GW_OK;
}

static gw_status cover(gw_lattice *lattice, gw_arena *arena, const gw_lattice_request *request,
                       gw_box box, gw_error *err)
{
    const double h = lattice->h;
    const gw_point before = {ceil(-box.low.x / h) + GW_LATTICE_BORDER,
                             ceil(-box.low.y / h) + GW_LATTICE_BORDER};
    const gw_point size = {before.x + ceil(box.high.x / h) + GW_LATTICE_BORDER + 1,
                           before.y + ceil(box.high.y / h) + GW_LATTICE_BORDER + 1};
    /* Four arrays here, and about as much again for the eikonal solver or a best response. */
    GW_TRY(gw_memory_check(8 * sizeof(double) * size.x * size.y,
                           "the lattice of this walker's ways",
                           "shorten its walk, or give it a larger radius", request->place, err));
    lattice->columns = (size_t)size.x;
    lattice->rows = (size_t)size.y;
    lattice->origin =
        gw_sub(request->start, gw_add(gw_times(h * before.x, lattice->axis),
                                      gw_times(h * before.y, gw_left_of(lattice->axis))));
    const size_t nodes = lattice->columns * lattice->rows;
    double *slowness = GW_NEW(arena, double, nodes);
    uint32_t *near = GW_NEW(arena, uint32_t, request->domain->walls.count + 1);
    lattice->clearance = GW_NEW(arena, double, nodes);
    lattice->from_start = GW_NEW(arena, double, nodes);
    lattice->to_goal = GW_NEW(arena, double, nodes);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    const gw_edge_tree *walls = &request->domain->walls;
    measure_clearances(lattice, request, near, slowness);
    lattice->start = nearest_open_node(lattice, walls, request->start);
    lattice->goal = nearest_open_node(lattice, walls, request->goal);
    lattice->longest = INFINITY;
    if (lattice->start == GW_NO_NODE || lattice->goal == GW_NO_NODE)
        return GW_OK;
    GW_TRY(solve_distances(lattice, walls, slowness, lattice->goal, lattice->to_goal, err));
    lattice->longest = longest_walk(lattice->to_goal[lattice->start]);
    return solve_distances(lattice, walls, slowness, lattice->start, lattice->from_start, err);
}

/* The length of the way is not known at first, so the lattice grows until it holds all walks. */
gw_status gw_lattice_init(gw_lattice *lattice, gw_arena *arena, const gw_lattice_request *request,
                          gw_error *err)
{
    *lattice = (gw_lattice){.h = request->radius / cells_per_radius,
                            .axis = gw_unit(gw_sub(request->goal, request->start))};
    const double straight = gw_distance(request->start, request->goal);
    const gw_box ground = whole_ground(request, lattice->axis);
    double length = longest_walk(straight + least_detour / 2);
    for (;;) {
        const gw_box box = box_of_walks(ground, straight, length);
        GW_TRY(cover(lattice, arena, request, box, err));
        const double next = isfinite(lattice->longest) ? lattice->longest : 2 * length;
        const gw_box needed = box_of_walks(ground, straight, fmax(next, length));
        if (gw_distance(needed.low, box.low) + gw_distance(needed.high, box.high) == 0)
            return GW_OK;
        length = next;
        gw_arena_free(arena);
    }
}
