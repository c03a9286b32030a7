/* A cell is cut from a box by its neighbours' bisectors, so it is convex. What the walls leave of
 * it is found by going from the person's trapezoid through the doors that the cell meets. This is
 * exact, and much faster than a general overlay. All points are taken relative to the person. */
#include "tracks/metrics/voronoi.h"

#include <string.h>

enum { CUTOFF_CORNERS = 12 }; /* as PedPy draws the circle */

gw_status gw_voronoi_init(gw_voronoi *own, gw_arena *arena, const gw_ground *ground,
                          size_t most_people, gw_error *err)
{
    const size_t room = most_people + (size_t)4 * CUTOFF_CORNERS;
    *own = (gw_voronoi){.ground = ground,
                        .queue = GW_NEW(arena, uint32_t, ground->walkable.count),
                        .seen = GW_NEW(arena, uint32_t, ground->walkable.count)};
    for (size_t k = 0; k < GW_COUNT(own->shape); k++)
        own->shape[k] =
            (gw_convex){GW_NEW(arena, gw_point, room), GW_NEW(arena, gw_point, room), 0, room};
    return arena->failed ? GW_NO_MEMORY(err) : GW_OK;
}

typedef struct carving {
    gw_voronoi *own;
    size_t place;
    gw_point site;
    gw_box box;   /* of the cell so far, on the ground */
    double reach; /* squared; nobody further off can cut it */
    double sharers;
    bool wanted;
} carving;

static gw_box moved(gw_box box, gw_point by)
{
    return (gw_box){gw_add(box.low, by), gw_add(box.high, by)};
}

static void measure_reach(carving *cell)
{
    const gw_convex *shape = cell->own->shape;
    const gw_ground *ground = cell->own->ground;
    cell->reach = 0;
    for (size_t k = 0; k < shape->count; k++)
        cell->reach = gw_most(cell->reach, 4 * gw_dot(shape->corner[k], shape->corner[k]));
    cell->box = moved(gw_convex_box(shape), cell->site);
    cell->wanted = ground->all_cells || gw_boxes_meet(cell->box, ground->area_box);
}

/* Only someone who is nearer to a corner than the site is can cut the cell. */
static bool may_cut(const carving *cell, gw_box box)
{
    const gw_convex *shape = cell->own->shape;
    box = moved(box, gw_times(-1, cell->site));
    if (gw_square_to_box(box, (gw_point){0, 0}) > cell->reach)
        return false;
    for (const gw_point *corner = shape->corner; corner < shape->corner + shape->count; corner++)
        if (gw_square_to_box(box, *corner) <= gw_dot(*corner, *corner))
            return true;
    return false;
}

static void carve(carving *cell, gw_branch branch)
{
    const gw_point_tree *tree = cell->own->people;
    const bool is_home = branch.first <= cell->place && cell->place < branch.end;
    if (!cell->wanted || (!is_home && !may_cut(cell, tree->box[branch.node])))
        return;
    if (branch.end - branch.first > GW_LEAF_POINTS) {
        const bool upper = is_home ? cell->place >= gw_branch_half(branch, true).first
                                   : gw_square_to_box(tree->box[2 * branch.node + 1], cell->site) <
                                         gw_square_to_box(tree->box[2 * branch.node], cell->site);
        carve(cell, gw_branch_half(branch, upper));
        carve(cell, gw_branch_half(branch, !upper));
        return;
    }
    bool changed = false;
    for (size_t k = branch.first; k < branch.end; k++) {
        const gw_point offset = gw_sub(tree->point[k].at, cell->site);
        const double square = gw_dot(offset, offset);
        cell->sharers += square == 0;
        if (square > 0 && square < cell->reach)
            changed |= gw_convex_cut(cell->own->shape, offset, square / 2);
    }
    if (changed)
        measure_reach(cell);
}

static void begin_cell(carving *cell)
{
    const gw_ground *ground = cell->own->ground;
    gw_convex *shape = cell->own->shape;
    const gw_box box = moved(gw_box_widened(ground->box, 1), gw_times(-1, cell->site));
    const gw_point corner[] = {box.low, {box.high.x, box.low.y}, box.high, {box.low.x, box.high.y}};
    memcpy(shape->corner, corner, sizeof corner);
    shape->count = ground->cutoff > 0 ? CUTOFF_CORNERS : GW_COUNT(corner);
    for (size_t k = 0; ground->cutoff > 0 && k < CUTOFF_CORNERS; k++) {
        const double angle = 2 * M_PI * (double)k / CUTOFF_CORNERS;
        shape->corner[k] = gw_times(ground->cutoff, (gw_point){cos(angle), sin(angle)});
    }
    measure_reach(cell);
}

/* Leaves the result in the shape after `whole`, and returns its size. */
static double clip(gw_convex *whole, const gw_trapezoid *part, gw_point site)
{
    gw_convex *piece = whole + 1;
    piece->count = whole->count;
    memcpy(piece->corner, whole->corner, whole->count * sizeof *whole->corner);
    const gw_point down = gw_left_of(gw_sub(part->floor.from, part->floor.to));
    const gw_point up = gw_left_of(gw_sub(part->roof.to, part->roof.from));
    (void)gw_convex_cut(piece, (gw_point){-1, 0}, site.x - part->box.low.x);
    (void)gw_convex_cut(piece, (gw_point){1, 0}, part->box.high.x - site.x);
    (void)gw_convex_cut(piece, down, gw_dot(down, gw_sub(part->floor.from, site)));
    (void)gw_convex_cut(piece, up, gw_dot(up, gw_sub(part->roof.from, site)));
    return gw_convex_area(piece);
}

/* One who stands in a wall gets the nearest piece. */
static size_t nearest_part(const carving *cell)
{
    const gw_trapezoids *parts = &cell->own->ground->walkable;
    const gw_convex *piece = &cell->own->shape[1];
    size_t best = parts->count;
    double least = INFINITY;
    for (size_t k = 0; k < parts->count; k++) {
        if (!gw_boxes_meet(parts->part[k].box, cell->box) ||
            clip(cell->own->shape, &parts->part[k], cell->site) == 0)
            continue;
        for (size_t i = 0, last = piece->count - 1; i < piece->count; last = i++) {
            const double distance = gw_segment_distance(
                (gw_segment){piece->corner[last], piece->corner[i]}, (gw_point){0, 0});
            best = distance < least ? k : best;
            least = gw_least(distance, least);
        }
    }
    return best;
}

static void add_part(const carving *cell, const gw_trapezoid *part, gw_cell *sum)
{
    const gw_trapezoids *area = &cell->own->ground->area;
    sum->size += clip(cell->own->shape, part, cell->site);
    for (size_t k = 0; k < area->count; k++)
        if (gw_boxes_meet(area->part[k].box, cell->box) &&
            gw_boxes_meet(area->part[k].box, part->box))
            sum->in_area += clip(cell->own->shape + 1, &area->part[k], cell->site);
}

void gw_voronoi_begin_frame(gw_voronoi *own)
{
    const gw_box area = own->ground->area_box;
    const gw_point middle = gw_between(area.low, area.high, 0.5);
    double least = INFINITY;
    for (const gw_tree_point *each = own->people->point;
         each < own->people->point + own->people->count; each++) {
        const double square = gw_dot(gw_sub(each->at, middle), gw_sub(each->at, middle));
        own->central = square < least ? each->at : own->central;
        least = gw_least(least, square);
    }
}

/* It is so if the whole of the area's box is nearer to the person in its middle. */
static bool is_shut_out(const gw_voronoi *own, gw_point site)
{
    const gw_box area = moved(own->ground->area_box, gw_times(-1, site));
    const gw_point other = gw_sub(own->central, site);
    const gw_point corner = {other.x > 0 ? area.low.x : area.high.x,
                             other.y > 0 ? area.low.y : area.high.y};
    return !own->ground->all_cells && 2 * gw_dot(corner, other) > gw_dot(other, other);
}

gw_cell gw_voronoi_cell(gw_voronoi *own, size_t place)
{
    const gw_trapezoids *parts = &own->ground->walkable;
    carving cell = {.own = own, .place = place, .site = own->people->point[place].at};
    if (!is_shut_out(own, cell.site)) {
        begin_cell(&cell);
        carve(&cell, gw_tree_root(own->people));
    }
    size_t start = gw_trapezoid_at(parts, cell.site, &own->hint);
    gw_cell sum = {0, 0, gw_most(cell.sharers, 1), start == parts->count};
    if (!cell.wanted)
        return sum;
    start = start < parts->count ? start : nearest_part(&cell);
    if (start == parts->count)
        return sum;
    own->queue[0] = (uint32_t)start;
    own->seen[start] = ++own->stamp;
    for (size_t next = 0, queued = 1; next < queued; next++) {
        const gw_trapezoid *part = &parts->part[own->queue[next]];
        add_part(&cell, part, &sum);
        for (uint32_t k = part->door; k; k = parts->door[k - 1].next) {
            const gw_door *door = &parts->door[k - 1];
            if (own->seen[door->to] == own->stamp ||
                !gw_boxes_meet(gw_box_of(door->side), cell.box) ||
                gw_convex_chord(own->shape, (gw_segment){gw_sub(door->side.from, cell.site),
                                                         gw_sub(door->side.to, cell.site)}) < 1e-12)
                continue;
            own->seen[door->to] = own->stamp;
            own->queue[queued++] = door->to;
        }
    }
    return sum;
}
