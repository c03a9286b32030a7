/* Computes one Voronoi cell at a time. A kernel finds the cell among a cluster of people nearby.
 * The bisectors to any others then cut it, so it stays convex. The walkable area is a trapezoidal
 * decomposition. A breadth-first search from the person's trapezoid, through the shared sides that
 * the cell meets, finds the connected part of the cell that the walls leave. This is exact, and
 * needs no general polygon overlay. The cell's coordinates are relative to the person, who is
 * called its site. */
#include "tracks/metrics/voronoi.h"

#include <string.h>

enum { CUTOFF_CORNERS = GW_MAX_MIRRORS }; /* PedPy approximates the circle by this polygon */

enum { BOX_SIDES = 4 };

/* m. A cell that meets a shared side over a shorter length only touches it. */
static const double min_chord = 1e-12;

/* m^2. Likewise, a cell that has less of its area in a trapezoid only touches that. */
static const double min_area = 1e-12;

static void set_lane(gw_batch_points *points, size_t lane, gw_point point)
{
    points->x[lane] = point.x;
    points->y[lane] = point.y;
}

gw_status gw_voronoi_init(gw_voronoi *voronoi, gw_arena *arena, const gw_voronoi_domain *geometry,
                          size_t most_people, gw_error *err)
{
    const size_t room = most_people + (size_t)4 * CUTOFF_CORNERS;
    *voronoi = (gw_voronoi){.geometry = geometry,
                            .kernel = GW_PICK_PACK_KERNEL(gw_point_cluster, GW_CLUSTER_SIZE),
                            .queue = GW_NEW(arena, uint32_t, geometry->walkable.count),
                            .seen = GW_NEW(arena, uint32_t, geometry->walkable.count),
                            .in_area = GW_NEW(arena, double, geometry->area_count)};
    for (size_t k = 0; k < GW_COUNT(voronoi->shape); k++)
        voronoi->shape[k] =
            (gw_convex){GW_NEW(arena, gw_point, room), GW_NEW(arena, gw_point, room), 0, room};
    voronoi->batch.mirrors = geometry->cutoff > 0 ? CUTOFF_CORNERS : BOX_SIDES;
    for (size_t k = 0; geometry->cutoff > 0 && k < CUTOFF_CORNERS; k++) {
        const double angle = M_PI * (double)(2 * k + 1) / CUTOFF_CORNERS;
        const gw_point image = gw_times(2 * geometry->cutoff * cos(M_PI / CUTOFF_CORNERS),
                                        (gw_point){cos(angle), sin(angle)});
        for (size_t lane = 0; lane < GW_CELL_BATCH; lane++)
            set_lane(&voronoi->batch.mirror[k], lane, image);
    }
    return arena->failed ? GW_NO_MEMORY(err) : GW_OK;
}

/* A cell while it is being cut. */
typedef struct cell_builder {
    gw_voronoi *voronoi;
    size_t index;
    gw_point site;
    gw_box box;           /* of the cell so far, in absolute coordinates */
    gw_box relative_box;  /* the same, relative to the site, where it is not rounded */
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
    cell->relative_box = gw_convex_box(shape);
    cell->box = translated(cell->relative_box, cell->site);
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
    if (!cell->wanted || branch.node == cell->voronoi->home.node ||
        (!holds_site && !may_cut(cell, tree->box[branch.node])))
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

/* The least of p . direction in the box. */
static double least_along(gw_box box, gw_point direction)
{
    return gw_min(box.low.x * direction.x, box.high.x * direction.x) +
           gw_min(box.low.y * direction.y, box.high.y * direction.y);
}

/* Sets `piece` to the intersection of the trapezoid with `whole`, which is a part of the cell.
 * Returns its area. */
static double clip(const cell_builder *cell, const gw_convex *whole, const gw_trapezoid *part,
                   gw_convex *piece)
{
    piece->count = whole->count;
    memcpy(piece->corner, whole->corner, whole->count * sizeof *whole->corner);
    const gw_point inward[] = {{1, 0},
                               {-1, 0},
                               gw_left_of(gw_sub(part->floor.to, part->floor.from)),
                               gw_left_of(gw_sub(part->roof.from, part->roof.to))};
    const gw_point on_side[] = {part->box.low, part->box.high, part->floor.from, part->roof.from};
#pragma GCC unroll 4
    for (size_t k = 0; k < GW_COUNT(inward); k++)
        if (least_along(translated(cell->box, gw_times(-1, on_side[k])), inward[k]) < 0)
            (void)gw_convex_cut(piece, gw_times(-1, inward[k]),
                                gw_dot(inward[k], gw_sub(cell->site, on_side[k])));
    return gw_convex_area(piece);
}

/* Finds the trapezoid with the nearest piece of the cell. It serves a person who is outside the
 * walkable area, or whose cell only touches the trapezoid that the person is in. */
static size_t nearest_part(const cell_builder *cell)
{
    const gw_trapezoids *parts = &cell->voronoi->geometry->walkable;
    gw_convex *piece = &cell->voronoi->shape[1];
    size_t best = parts->count;
    double least = INFINITY;
    for (size_t k = 0; k < parts->count; k++) {
        if (!gw_boxes_intersect(parts->part[k].box, cell->box) ||
            clip(cell, cell->voronoi->shape, &parts->part[k], piece) < min_area)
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
    sum->size += clip(cell, &shape[0], part, &shape[1]);
    for (size_t a = 0; a < geometry->area_count; a++) {
        const gw_trapezoids *area = &geometry->area[a];
        for (size_t k = 0; k < area->count; k++)
            if (gw_boxes_intersect(area->part[k].box, cell->box) &&
                gw_boxes_intersect(area->part[k].box, part->box))
                cell->voronoi->in_area[a] += clip(cell, &shape[1], &area->part[k], &shape[2]);
    }
}

static void find_central(gw_voronoi *voronoi)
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

/* Makes a cluster of the largest branch that holds the person, and fits. A cell cannot reach a
 * measurement area if the box of those areas is nearer to another person. Those in the cluster are
 * tried, and the central person. */
static void enter_cluster(gw_voronoi *voronoi, size_t index)
{
    const gw_voronoi_domain *geometry = voronoi->geometry;
    gw_branch home = gw_tree_root(voronoi->people);
    while (home.end - home.first > voronoi->kernel->best_size)
        home = gw_branch_half(home, index >= gw_branch_half(home, true).first);
    const gw_tree_point *person = voronoi->people->point + home.first;
    gw_point_cluster *cluster = &voronoi->cluster;
    voronoi->home = home;
    cluster->count = home.end - home.first;
    for (size_t k = 0; k < cluster->count; k++) {
        cluster->x[k] = person[k].at.x;
        cluster->y[k] = person[k].at.y;
    }
    if (geometry->all_cells || geometry->area_count == 0)
        return;
    voronoi->kernel->misses(cluster, geometry->area_box, voronoi->misses);
    for (size_t k = 0; cluster->count < voronoi->people->count && k < cluster->count; k++) {
        const gw_point other = gw_sub(voronoi->central, person[k].at);
        const gw_box area = translated(geometry->area_box, gw_times(-1, person[k].at));
        voronoi->misses[k] |= 2 * least_along(area, other) > gw_dot(other, other);
    }
}

void gw_voronoi_begin_frame(gw_voronoi *voronoi)
{
    const bool needs_tree = voronoi->people->count > voronoi->kernel->best_size;
    if (needs_tree) {
        gw_point_tree_build(voronoi->people);
        find_central(voronoi);
    }
    enter_cluster(voronoi, 0);
    if (!needs_tree)
        voronoi->kernel->nearest(&voronoi->cluster, voronoi->nearest);
}

/* Without a cutoff, a cell ends 1 m beyond the walkable area and the site. */
static void set_site(gw_voronoi *voronoi, size_t lane, gw_point site)
{
    set_lane(&voronoi->batch.site, lane, site);
    if (voronoi->geometry->cutoff > 0)
        return;
    const gw_box around = translated(voronoi->geometry->box, gw_times(-1, site));
    const gw_box box = gw_box_widened(gw_box_union(around, (gw_box){{0, 0}, {0, 0}}), 1);
    const gw_point image[BOX_SIDES] = {
        {2 * box.low.x, 0}, {2 * box.high.x, 0}, {0, 2 * box.low.y}, {0, 2 * box.high.y}};
    for (size_t k = 0; k < BOX_SIDES; k++)
        set_lane(&voronoi->batch.mirror[k], lane, image[k]);
}

/* Finds the next cells of the cluster that are needed, from that of the person on. */
static void fill_batch(gw_voronoi *voronoi, size_t index)
{
    size_t person[GW_CELL_BATCH] = {0};
    size_t count = 0;
    for (size_t k = index; k < voronoi->home.end && count < GW_CELL_BATCH; k++) {
        person[count] = k;
        count += !voronoi->misses[k - voronoi->home.first];
    }
    for (size_t lane = 0; lane < GW_CELL_BATCH; lane++)
        set_site(voronoi, lane, voronoi->people->point[person[lane < count ? lane : 0]].at);
    voronoi->batch.count = count;
    voronoi->next_in_batch = 0;
    voronoi->kernel->cells(&voronoi->cluster, &voronoi->batch);
}

/* Starts from the cell among the people of the cluster. */
static void begin_cell(cell_builder *cell)
{
    gw_voronoi *voronoi = cell->voronoi;
    const gw_cell_batch *batch = &voronoi->batch;
    if (voronoi->next_in_batch == batch->count)
        fill_batch(voronoi, cell->index);
    const size_t lane = voronoi->next_in_batch++;
    size_t count = 0;
    for (size_t k = 0; k < batch->corners[lane]; k++) {
        const gw_point corner = {batch->corner[k].x[lane], batch->corner[k].y[lane]};
        voronoi->shape->corner[count] = corner;
        count += isnan(corner.x) ? 0 : 1;
    }
    voronoi->shape->count = count;
    cell->coincident = batch->coincident[lane];
    update_bounds(cell);
}

/* A side along the cell's border does not cross it. Otherwise the search would pass an obstacle
 * that is flush with that border, through a gap of no width. */
static bool crosses_cell(const cell_builder *cell, gw_segment side)
{
    const gw_segment relative = {gw_sub(side.from, cell->site), gw_sub(side.to, cell->site)};
    const gw_box box = cell->relative_box;
    return gw_min(relative.from.x - box.low.x, box.high.x - relative.from.x) >= min_chord &&
           gw_convex_vertical_chord(cell->voronoi->shape, relative) >= min_chord;
}

/* Adds the part of the cell that is connected to the trapezoid `start`, if there is one. */
static void add_connected_parts(const cell_builder *cell, size_t start, gw_voronoi_cell *sum)
{
    gw_voronoi *voronoi = cell->voronoi;
    const gw_trapezoids *parts = &voronoi->geometry->walkable;
    if (start == parts->count)
        return;
    voronoi->queue[0] = (uint32_t)start;
    voronoi->seen[start] = ++voronoi->stamp;
    for (size_t next = 0, queued = 1; next < queued; next++) {
        const gw_trapezoid *part = &parts->part[voronoi->queue[next]];
        add_part(cell, part, sum);
        for (uint32_t k = part->door; k; k = parts->door[k - 1].next) {
            const gw_portal *door = &parts->door[k - 1];
            if (voronoi->seen[door->to] == voronoi->stamp || !crosses_cell(cell, door->side))
                continue;
            voronoi->seen[door->to] = voronoi->stamp;
            voronoi->queue[queued++] = door->to;
        }
    }
}

gw_voronoi_cell gw_voronoi_compute_cell(gw_voronoi *voronoi, size_t index)
{
    const gw_trapezoids *parts = &voronoi->geometry->walkable;
    cell_builder cell = {
        .voronoi = voronoi, .index = index, .site = voronoi->people->point[index].at};
    if (index == voronoi->home.end)
        enter_cluster(voronoi, index);
    if (!voronoi->misses[index - voronoi->home.first]) {
        begin_cell(&cell);
        cut_by_neighbours(&cell, gw_tree_root(voronoi->people));
    }
    const size_t start = gw_trapezoid_at(parts, cell.site, &voronoi->hint);
    gw_voronoi_cell sum = {0, gw_max(cell.coincident, 1), start == parts->count};
    for (size_t a = 0; a < voronoi->geometry->area_count; a++)
        voronoi->in_area[a] = 0;
    if (!cell.wanted)
        return sum;
    add_connected_parts(&cell, start, &sum);
    if (sum.size < min_area)
        add_connected_parts(&cell, nearest_part(&cell), &sum);
    return sum;
}
