/* Queries of a region that go through all of its edges: whether it holds a point, distances, lines
 * of sight, and sliding along walls. edge_tree.h answers some of them faster for many edges. */
#include "geometry/region.h"

/* m. A point that is moved off a wall ends at least this far from it. That is well above the
 * rounding of any allowed coordinate, and far below the size of a body. */
static const double clearance = 1e-6;

gw_region gw_region_plane(void)
{
    return (gw_region){.unbounded = true, .box = gw_box_empty()};
}

size_t gw_region_ring_end(const gw_region *region, size_t first)
{
    const gw_point start = region->edge[first].from;
    size_t last = first;
    while (region->edge[last].to.x != start.x || region->edge[last].to.y != start.y)
        last++;
    return last + 1;
}

/* The sign is by the even-odd rule: it counts the edges that a ray to the right crosses. */
double gw_region_signed_distance(const gw_region *region, gw_point point)
{
    double distance = INFINITY;
    bool inside = region->unbounded;
    for (size_t i = 0; i < region->edge_count; i++) {
        const gw_segment edge = region->edge[i];
        distance = fmin(distance, gw_segment_distance(edge, point));
        if ((edge.from.y > point.y) != (edge.to.y > point.y)) {
            const double fraction = (point.y - edge.from.y) / (edge.to.y - edge.from.y);
            inside ^= gw_lerp(edge.from, edge.to, fraction).x > point.x;
        }
    }
    return inside ? distance : -distance;
}

bool gw_region_contains(const gw_region *region, gw_point point)
{
    const gw_box spot = {point, point};
    bool inside = region->unbounded;
    if (!gw_boxes_intersect(region->box, spot))
        return inside;
    for (size_t i = 0; i < region->edge_count; i++) {
        const gw_segment edge = region->edge[i];
        const double side = gw_side_of(edge, point);
        if (side == 0 && gw_boxes_intersect(gw_box_of(edge), spot))
            return false;
        inside ^= (edge.from.y > point.y) != (edge.to.y > point.y) &&
                  (side > 0) == (edge.to.y > edge.from.y);
    }
    return inside;
}

bool gw_region_in_sight(const gw_region *region, gw_point from, gw_point to)
{
    for (size_t i = 0; i < region->edge_count; i++) {
        /* Most edges have both points on one side, which needs no call. */
        const gw_segment edge = region->edge[i];
        if (gw_side_of(edge, from) * gw_side_of(edge, to) < 0 &&
            gw_move_crosses((gw_segment){from, to}, edge))
            return false;
    }
    return true;
}

/* Each pass finds the first edge that the move crosses, and projects the move's end back across it.
 * A move that still crosses an edge after a few passes is caught in a corner, and is not made. */
gw_point gw_region_slide(const gw_region *region, gw_point from, gw_point to)
{
    enum { MAX_PASSES = 4 };
    /* Allowances for rounding, in lengths of the edge: for a start that lies behind the edge, and
     * for a crossing beyond its ends. */
    const double behind = 1e-9;
    const double beyond = 1e-12;
    for (int pass = 0; pass < MAX_PASSES; pass++) {
        double first_crossing = INFINITY;
        gw_point correction = {0, 0};
        for (size_t i = 0; i < region->edge_count; i++) {
            const gw_segment edge = region->edge[i];
            const gw_point span = gw_sub(edge.to, edge.from);
            const double before = gw_cross(span, gw_sub(from, edge.from));
            const double after = gw_cross(span, gw_sub(to, edge.from));
            const double length_squared = gw_dot(span, span);
            if (after > 0 || before < -behind * length_squared || before <= after)
                continue;
            const double fraction = before / (before - after);
            const double along = gw_dot(span, gw_sub(gw_lerp(from, to, fraction), edge.from));
            if (fraction >= first_crossing || along < -beyond * length_squared ||
                along > (1 + beyond) * length_squared)
                continue;
            first_crossing = fraction;
            correction = gw_times(clearance / sqrt(length_squared) - after / length_squared,
                                  gw_left_of(span));
        }
        if (isinf(first_crossing))
            return to;
        to = gw_add(to, correction);
    }
    return from;
}

bool gw_region_is_box(const gw_region *region)
{
    for (size_t i = 0; i < region->edge_count; i++) {
        bool on_side = false;
        for (int axis = 0; axis < 2; axis++) {
            const double at = gw_along(region->edge[i].from, axis);
            on_side |=
                at == gw_along(region->edge[i].to, axis) &&
                (at == gw_along(region->box.low, axis) || at == gw_along(region->box.high, axis));
        }
        if (!on_side)
            return false;
    }
    return !region->unbounded && region->edge_count > 0;
}

gw_status gw_region_of_box(gw_arena *arena, gw_box box, gw_region *out, gw_error *err)
{
    const gw_point corner[] = {box.low, {box.high.x, box.low.y}, box.high, {box.low.x, box.high.y}};
    gw_segment *edge = GW_NEW(arena, gw_segment, 4);
    if (!edge)
        return GW_NO_MEMORY(err);
    for (size_t i = 0; i < 4; i++)
        edge[i] = (gw_segment){corner[i], corner[(i + 1) % 4]};
    *out = (gw_region){.edge = edge, .edge_count = 4, .box = box};
    return GW_OK;
}

gw_status gw_region_copy(gw_arena *arena, const gw_region *region, gw_region *out, gw_error *err)
{
    gw_segment *edge = GW_NEW(arena, gw_segment, region->edge_count);
    if (!edge)
        return GW_NO_MEMORY(err);
    for (size_t i = 0; i < region->edge_count; i++)
        edge[i] = region->edge[i];
    *out = *region;
    out->edge = edge;
    out->place = GW_NOWHERE;
    return GW_OK;
}

gw_status gw_region_enclose(gw_arena *arena, const gw_region *region, gw_box box, gw_region *out,
                            gw_error *err)
{
    const gw_region given = *out = *region;
    if (!given.unbounded)
        return GW_OK;
    GW_TRY(gw_region_of_box(arena, gw_box_union(box, gw_box_widened(given.box, 1)), out, err));
    gw_segment *edge = GW_NEW(arena, gw_segment, 4 + given.edge_count);
    if (!edge)
        return GW_NO_MEMORY(err);
    for (size_t i = 0; i < 4 + given.edge_count; i++)
        edge[i] = i < 4 ? out->edge[i] : given.edge[i - 4];
    out->edge = edge;
    out->edge_count += given.edge_count;
    return GW_OK;
}

/* The shoelace formula. Coordinates count from the corner of the box, to limit rounding. */
double gw_region_area(const gw_region *region)
{
    double twice = 0;
    for (size_t i = 0; i < region->edge_count; i++)
        twice += gw_cross(gw_sub(region->edge[i].from, region->box.low),
                          gw_sub(region->edge[i].to, region->box.low));
    return twice / 2;
}

gw_point gw_region_nearest(const gw_region *region, gw_point point)
{
    gw_point nearest = point;
    double least = INFINITY;
    for (size_t i = 0; i < region->edge_count; i++) {
        const gw_segment edge = region->edge[i];
        const gw_point foot = gw_lerp(edge.from, edge.to, gw_segment_nearest(edge, point));
        const double square = gw_dot(gw_sub(foot, point), gw_sub(foot, point));
        nearest = square < least ? foot : nearest;
        least = gw_min(square, least);
    }
    return nearest;
}

/* Replaces *best by any narrower gap from the reflex corner between `in` and `out` to another edge.
 * The gap must lie between the normals of those two edges. */
static void find_gap_at_corner(const gw_region *region, gw_segment in, gw_segment out,
                               gw_segment *best)
{
    const double min_width = 1e-9; /* m; a nearer edge is one that meets the corner */
    const gw_point corner = in.to;
    for (size_t i = 0; i < region->edge_count; i++) {
        const gw_segment edge = region->edge[i];
        const gw_point across =
            gw_sub(gw_lerp(edge.from, edge.to, gw_segment_nearest(edge, corner)), corner);
        if (gw_length(across) > min_width &&
            gw_length(across) < gw_distance(best->from, best->to) &&
            gw_dot(across, gw_sub(corner, in.from)) >= 0 &&
            gw_dot(across, gw_sub(corner, out.to)) >= 0)
            *best = (gw_segment){corner, gw_add(corner, across)};
    }
}

gw_segment gw_region_narrowest(const gw_region *region)
{
    gw_segment best = {{0, 0}, {INFINITY, 0}};
    for (size_t first = 0, end = 0; first < region->edge_count; first = end) {
        end = gw_region_ring_end(region, first);
        for (size_t k = first; k < end; k++) {
            const gw_segment in = region->edge[k];
            const gw_segment out = region->edge[k + 1 < end ? k + 1 : first];
            if (gw_cross(gw_sub(in.to, in.from), gw_sub(out.to, out.from)) < 0)
                find_gap_at_corner(region, in, out, &best);
        }
    }
    return best;
}

/* Takes the deepest of some points on a small circle. Its radius of several clearances leaves room
 * in a corner too. */
gw_point gw_region_off_edges(const gw_region *region, gw_point point)
{
    enum { DIRECTIONS = 16 };
    const double radius = 4 * clearance;
    if (gw_region_signed_distance(region, point) >= clearance)
        return point;
    gw_point best = point;
    for (int k = 0; k < DIRECTIONS; k++) {
        const double angle = 2 * M_PI * k / DIRECTIONS;
        const gw_point near = gw_add(point, (gw_point){radius * cos(angle), radius * sin(angle)});
        if (gw_region_signed_distance(region, near) > gw_region_signed_distance(region, best))
            best = near;
    }
    return best;
}
