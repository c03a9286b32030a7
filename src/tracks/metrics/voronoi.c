/* Computes one Voronoi cell at a time. The cell starts as a box and is cut by the bisector to
 * each neighbour, so it is convex. The walkable area is a trapezoidal decomposition. A
 * breadth-first search from the person's trapezoid, through the shared sides that the cell
 * meets, finds the connected part of the cell that the walls leave. This is exact, and needs no
 * general polygon overlay. The cell's coordinates are relative to the person, who is called its
 * site. */
#include "tracks/metrics/voronoi.h"

#include <string.h>

enum { CUTOFF_CORNERS = 12 }; /* PedPy approximates the circle by this polygon */

enum { WITNESSES = 12 }; /* on either side of a site; see misses_area. Chosen by trial */

/* m. A cell that meets a shared side over a shorter length only touches it. */
static const double min_chord = 1e-12;

gw_status gw_voronoi_init(gw_voronoi *voronoi, gw_arena *arena, const gw_voronoi_domain *geometry,
                          size_t most_people, gw_error *err)
{
    const size_t room = most_people + (size_t)4 * CUTOFF_CORNERS;
    *voronoi = (gw_voronoi){.geometry = geometry,
                            .queue = GW_NEW(arena, uint32_t, geometry->walkable.count),
                            .seen = GW_NEW(arena, uint32_t, geometry->walkable.count),
                            .in_area = GW_NEW(arena, double, geometry->area_count)};
    for (size_t k = 0; k < GW_COUNT(voronoi->shape); k++)
        voronoi->shape[k] =
            (gw_convex){GW_NEW(arena, gw_point, room), GW_NEW(arena, gw_point, room), 0, room};
    return arena->failed ? GW_NO_MEMORY(err) : GW_OK;
}

/* A cell while it is being cut. */
typedef struct cell_builder {
    gw_voronoi *voronoi;
    size_t index;
    gw_point site;
    gw_box box;           /* of the cell so far, in absolute coordinates */
    double reach_squared; /* of twice the furthest corner's distance; nobody further can cut */
    double coincident;
    bool wanted; /* false once it is known that the cell is not needed */
} cell_builder;

static gw_box translated(gw_box box, gw_point by)
{
    return (gw_box){gw_add(box.low, by), gw_add(box.high, by)};
}

static void update_bounds(cell_builder *cell)
{
    const gw_convex *shape = cell->voronoi->shape;
    const gw_voronoi_domain *geometry = cell->voronoi->geometry;
    cell->reach_squared = 0;
    for (size_t k = 0; k < shape->count; k++)
        cell->reach_squared =
            gw_max(cell->reach_squared, 4 * gw_dot(shape->corner[k], shape->corner[k]));
    cell->box = translated(gw_convex_box(shape), cell->site);
    cell->wanted = geometry->all_cells || gw_boxes_intersect(cell->box, geometry->area_box);
}

/* A neighbour cuts the cell only if it is nearer to one of the corners than the site is. */
static bool may_cut(const cell_builder *cell, gw_box box)
{
    const gw_convex *shape = cell->voronoi->shape;
    box = translated(box, gw_times(-1, cell->site));
    if (gw_squared_distance_to_box(box, (gw_point){0, 0}) > cell->reach_squared)
        return false;
    for (const gw_point *corner = shape->corner; corner < shape->corner + shape->count; corner++)
        if (gw_squared_distance_to_box(box, *corner) <= gw_dot(*corner, *corner))
            return true;
    return false;
}

/* Cuts the cell with the people in a branch of the k-d tree, taking the nearer half first. The
 * bisector to a neighbour at d keeps the points x with x . d <= |d|^2 / 2. */
static void cut_by_neighbours(cell_builder *cell, gw_branch branch)
{
    const gw_point_tree *tree = cell->voronoi->people;
    const bool holds_site = branch.first <= cell->index && cell->index < branch.end;
    if (!cell->wanted || (!holds_site && !may_cut(cell, tree->box[branch.node])))
        return;
    if (branch.end - branch.first > GW_LEAF_POINTS) {
        const bool upper =
            holds_site ? cell->index >= gw_branch_half(branch, true).first
                       : gw_squared_distance_to_box(tree->box[2 * branch.node + 1], cell->site) <
                             gw_squared_distance_to_box(tree->box[2 * branch.node], cell->site);
        cut_by_neighbours(cell, gw_branch_half(branch, upper));
        cut_by_neighbours(cell, gw_branch_half(branch, !upper));
        return;
    }
    bool changed = false;
    for (size_t k = branch.first; k < branch.end; k++) {
        const gw_point offset = gw_sub(tree->point[k].at, cell->site);
        const double square = gw_dot(offset, offset);
        cell->coincident += square == 0;
        if (square > 0 && square < cell->reach_squared)
            changed |= gw_convex_cut(cell->voronoi->shape, offset, square / 2);
    }
    if (changed)
        update_bounds(cell);
}

static void begin_cell(cell_builder *cell)
{
    const gw_voronoi_domain *geometry = cell->voronoi->geometry;
    gw_convex *shape = cell->voronoi->shape;
    const gw_box box = translated(gw_box_widened(geometry->box, 1), gw_times(-1, cell->site));
    const gw_point corner[] = {box.low, {box.high.x, box.low.y}, box.high, {box.low.x, box.high.y}};
    memcpy(shape->corner, corner, sizeof corner);
    shape->count = GW_COUNT(corner);
    if (geometry->cutoff > 0) {
        shape->count = CUTOFF_CORNERS;
        for (size_t k = 0; k < CUTOFF_CORNERS; k++) {
            const double angle = 2 * M_PI * (double)k / CUTOFF_CORNERS;
            shape->corner[k] = gw_times(geometry->cutoff, (gw_point){cos(angle), sin(angle)});
        }
    }
    update_bounds(cell);
}

/* Sets `piece` to the intersection of `whole` with the trapezoid, and returns its area. */
static double clip(const gw_convex *whole, const gw_trapezoid *part, gw_point site,
                   gw_convex *piece)
{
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

/* For a person outside the walkable area, finds the trapezoid with the nearest piece of its
 * cell. */
static size_t nearest_part(const cell_builder *cell)
{
    const gw_trapezoids *parts = &cell->voronoi->geometry->walkable;
    gw_convex *piece = &cell->voronoi->shape[1];
    size_t best = parts->count;
    double least = INFINITY;
    for (size_t k = 0; k < parts->count; k++) {
        if (!gw_boxes_intersect(parts->part[k].box, cell->box) ||
            clip(cell->voronoi->shape, &parts->part[k], cell->site, piece) == 0)
            continue;
        for (size_t i = 0, last = piece->count - 1; i < piece->count; last = i++) {
            const double distance = gw_segment_distance(
                (gw_segment){piece->corner[last], piece->corner[i]}, (gw_point){0, 0});
            best = distance < least ? k : best;
            least = gw_min(distance, least);
        }
    }
    return best;
}

static void add_part(const cell_builder *cell, const gw_trapezoid *part, gw_voronoi_cell *sum)
{
    const gw_voronoi_domain *geometry = cell->voronoi->geometry;
    gw_convex *shape = cell->voronoi->shape;
    sum->size += clip(&shape[0], part, cell->site, &shape[1]);
    for (size_t a = 0; a < geometry->area_count; a++) {
        const gw_trapezoids *area = &geometry->area[a];
        for (size_t k = 0; k < area->count; k++)
            if (gw_boxes_intersect(area->part[k].box, cell->box) &&
                gw_boxes_intersect(area->part[k].box, part->box))
                cell->voronoi->in_area[a] += clip(&shape[1], &area->part[k], cell->site, &shape[2]);
    }
}

void gw_voronoi_begin_frame(gw_voronoi *voronoi)
{
    const gw_box area = voronoi->geometry->area_box;
    const gw_point middle = gw_lerp(area.low, area.high, 0.5);
    double least = INFINITY;
    for (const gw_tree_point *each = voronoi->people->point;
         each < voronoi->people->point + voronoi->people->count; each++) {
        const double square = gw_dot(gw_sub(each->at, middle), gw_sub(each->at, middle));
        voronoi->central = square < least ? each->at : voronoi->central;
        least = gw_min(least, square);
    }
}

/* Whether the whole box is nearer to the other person than to the site, which is the origin. */
static bool is_nearer_to(gw_box box, gw_point other)
{
    const double least = gw_min(box.low.x * other.x, box.high.x * other.x) +
                         gw_min(box.low.y * other.y, box.high.y * other.y);
    return 2 * least > gw_dot(other, other);
}

/* A cell cannot reach a measurement area if the box of those areas is nearer to another person.
 * The central person is tried, and those beside the site in the tree. */
static bool misses_area(const gw_voronoi *voronoi, size_t index)
{
    if (voronoi->geometry->all_cells)
        return false;
    const gw_point_tree *people = voronoi->people;
    const gw_point site = people->point[index].at;
    const gw_box area = translated(voronoi->geometry->area_box, gw_times(-1, site));
    if (is_nearer_to(area, gw_sub(voronoi->central, site)))
        return true;
    const size_t end = index + WITNESSES < people->count ? index + WITNESSES : people->count;
    bool misses = false;
    for (size_t k = index > WITNESSES ? index - WITNESSES : 0; k < end; k++)
        misses |= is_nearer_to(area, gw_sub(people->point[k].at, site));
    return misses;
}

static bool crosses_cell(const cell_builder *cell, gw_segment side)
{
    const gw_segment relative = {gw_sub(side.from, cell->site), gw_sub(side.to, cell->site)};
    return gw_boxes_intersect(gw_box_of(side), cell->box) &&
           gw_convex_chord(cell->voronoi->shape, relative) >= min_chord;
}

gw_voronoi_cell gw_voronoi_compute_cell(gw_voronoi *voronoi, size_t index)
{
    const gw_trapezoids *parts = &voronoi->geometry->walkable;
    cell_builder cell = {
        .voronoi = voronoi, .index = index, .site = voronoi->people->point[index].at};
    if (!misses_area(voronoi, index)) {
        begin_cell(&cell);
        cut_by_neighbours(&cell, gw_tree_root(voronoi->people));
    }
    size_t start = gw_trapezoid_at(parts, cell.site, &voronoi->hint);
    gw_voronoi_cell sum = {0, gw_max(cell.coincident, 1), start == parts->count};
    for (size_t a = 0; a < voronoi->geometry->area_count; a++)
        voronoi->in_area[a] = 0;
    if (!cell.wanted)
        return sum;
    start = start < parts->count ? start : nearest_part(&cell);
    if (start == parts->count)
        return sum;
    voronoi->queue[0] = (uint32_t)start;
    voronoi->seen[start] = ++voronoi->stamp;
    for (size_t next = 0, queued = 1; next < queued; next++) {
        const gw_trapezoid *part = &parts->part[voronoi->queue[next]];
        add_part(&cell, part, &sum);
        for (uint32_t k = part->door; k; k = parts->door[k - 1].next) {
            const gw_portal *door = &parts->door[k - 1];
            if (voronoi->seen[door->to] == voronoi->stamp || !crosses_cell(&cell, door->side))
                continue;
            voronoi->seen[door->to] = voronoi->stamp;
            voronoi->queue[queued++] = door->to;
        }
    }
    return sum;
}
