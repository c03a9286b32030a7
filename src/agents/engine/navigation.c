/* The floor fields of the destinations: how large each must be, and how fine. The eikonal equation
 * itself is solved in solvers/eikonal. */
#include "agents/engine/navigation.h"

#include "solvers/eikonal/floor_cache.h"

#include <stdlib.h>

/* Automatic cells grow until one field, and all fields together, have at most so many nodes. That
 * bounds the time to solve one, and the memory to keep all. */
static const double max_nodes = 4e6;
static const double max_nodes_in_all = 4e7;

/* m: however many fields there are, their cells must leave a door open. */
static const double coarsest_shared_cell = 0.25;

/* A field first reaches this far beyond the ends of its routes, and further in a large crowd, which
 * spreads sideways. If that is too little, the margin grows. The values were chosen by trial. */
static const double min_margin = 4;        /* m */
static const double crowd_spread = 0.5;    /* m, times the root of the number of walkers */
static const double margin_reserve = 1;    /* m, beyond what is needed */
static const double max_margin_growth = 3; /* from one try to the next */

/* m: the quickest routes are sought at least this far beyond their ends, which is a minute's walk
 * there and back. */
static const double widest_detour = 40;

/* In looking for room beside a door's post: how many radii to step aside, and the gain in m that
 * makes it worthwhile. Chosen by trial. */
static const double sidestep_radii = 1.5;
static const double min_gain = 0.01;

size_t gw_leg_walkers(const gw_crowd *crowd, const gw_leg *leg)
{
    return leg->is_private ? 1 : crowd->scene->entry[leg->entry].count;
}

/* A waypoint that is a region is passed over, since its nearest part may lie behind a wall. */
gw_point gw_leg_origin(const gw_crowd *crowd, const gw_leg *leg, size_t k)
{
    gw_point at = leg->origin;
    if (!leg->is_private) {
        const gw_entry *entry = &crowd->scene->entry[leg->entry];
        at = crowd->scene->walker[entry->first + k].start;
        for (size_t passed = 0; passed < leg->index; passed++)
            if (!entry->target[passed].region)
                at = entry->target[passed].point;
    }
    if (gw_edges_distance(crowd->walls, at, 1) < GW_ON_WALL)
        return gw_region_off_edges(&crowd->scene->domain.walkable, at);
    return at;
}

gw_point gw_end_with_clearance(const gw_crowd *crowd, const gw_destination *to, gw_point at,
                               gw_point end)
{
    const gw_point aside =
        gw_times(sidestep_radii * to->radius, gw_left_of(gw_unit(gw_sub(end, at))));
    double most = gw_edges_distance(crowd->walls, end, to->radius) + min_gain;
    gw_point best = end;
    for (int side = -1; side <= 1; side += 2) {
        if (most >= to->radius)
            break;
        const gw_point tried = gw_target_nearest(&to->target, gw_add(end, gw_times(side, aside)));
        const double clearance = gw_edges_distance(crowd->walls, tried, to->radius);
        if (clearance > most && gw_edges_in_sight(crowd->walls, at, tried))
            best = tried;
        most = gw_max(most, clearance);
    }
    return best;
}

/* m: how far from a point a wall stands in a direction, in whole decimetres. It is infinite if that
 * leaves a metre more than the radius. */
static double room_ahead(const gw_crowd *crowd, gw_point from, gw_point direction, double radius)
{
    const double past_a_decimetre = 0.1001; /* so that a wall at a round distance is met */
    for (int decimetres = 1; decimetres < 10 * (radius + 1); decimetres++)
        if (!gw_edges_in_sight(crowd->walls, from,
                               gw_add(from, gw_times(past_a_decimetre * decimetres, direction))))
            return 0.1 * decimetres;
    return INFINITY;
}

double gw_region_depth(const gw_crowd *crowd, const gw_region *region, double radius)
{
    gw_point middle = {0, 0};
    gw_point span = {0, 0};
    for (const gw_segment *edge = region->edge; edge < region->edge + region->edge_count; edge++) {
        const gw_point centre = gw_lerp(edge->from, edge->to, 0.5);
        if (gw_distance(edge->from, edge->to) > gw_length(span) &&
            gw_edges_distance(crowd->walls, centre, 1) > GW_ON_WALL) {
            middle = centre;
            span = gw_sub(edge->to, edge->from);
        }
    }
    return room_ahead(crowd, middle, gw_left_of(gw_unit(span)), radius);
}

double gw_exit_depth(const gw_crowd *crowd, const gw_exit *exit, gw_point from, double radius)
{
    if (exit->doorway)
        return INFINITY;
    if (!exit->is_line)
        return gw_region_depth(crowd, exit->region, radius);
    const gw_segment line = exit->line;
    const gw_point left = gw_left_of(gw_unit(gw_sub(line.to, line.from)));
    const gw_point middle = gw_region_nearest(exit->region, gw_lerp(line.from, line.to, 0.5));
    return room_ahead(crowd, middle, gw_times(gw_side_of(line, from) > 0 ? -1 : 1, left), radius);
}

double gw_route_length(const gw_crowd *crowd, const gw_destination *to, gw_point at)
{
    const double far_from_walls = 1e3; /* m; more clearance makes no difference */
    return gw_way_to(crowd, to, at, gw_edges_distance(crowd->walls, at, far_from_walls)).length;
}

/* A route that strays by m from the box of its ends, which are d apart, is at least
 * sqrt(d^2 + 4 m^2) long. So if the field has a route of length L, no better one lies beyond the
 * margin sqrt(L^2 - d^2) / 2. */
static double margin_needed_from(const gw_crowd *crowd, const gw_destination *to, gw_point at)
{
    const double length = gw_route_length(crowd, to, at);
    const double straight = gw_distance(at, gw_target_nearest(&to->target, at));
    return sqrt(fmax(0, length * length - straight * straight)) / 2;
}

static double margin_needed(const gw_crowd *crowd, const gw_destination *to)
{
    double margin = 0;
    for (const gw_leg *leg = to->legs; leg; leg = leg->next_to_same)
        for (size_t k = 0; k < gw_leg_walkers(crowd, leg); k++)
            margin = fmax(margin, margin_needed_from(crowd, to, gw_leg_origin(crowd, leg, k)));
    return margin;
}

bool gw_field_serves(const gw_crowd *crowd, const gw_destination *to, gw_point at)
{
    const double outside = gw_distance(at, gw_box_nearest(to->route_ends, at));
    if (isinf(to->margin))
        return !crowd->scene->domain.walkable.unbounded || outside < min_margin;
    return outside + margin_needed_from(crowd, to, at) <= to->margin;
}

static double cell_size_for(const gw_crowd *crowd, double area)
{
    const double given = ((const gw_engine_params *)crowd->job->params)->cell_size;
    if (given != GW_AUTO)
        return given;
    const double shared =
        fmin(coarsest_shared_cell, sqrt(area * (double)crowd->destinations / max_nodes_in_all));
    return fmax(fmax(crowd->settings.cell_size, shared), sqrt(area / max_nodes));
}

static gw_status solve_on_box(const gw_crowd *crowd, gw_destination *to, gw_box box, gw_error *err)
{
    const double countable = 1e15; /* so that the conversion to an integer cannot overflow */
    const gw_point side = gw_sub(box.high, box.low);
    const double h = cell_size_for(crowd, side.x * side.y);
    const double nodes = (side.x / h + 3) * (side.y / h + 3); /* with those beyond the box */
    char work[128];
    gw_format(work, sizeof work, "a floor field of %.3g m by %.3g m at %g m", side.x, side.y, h);
    const size_t replaced = to->field.node ? to->field.grid.cells[0] * to->field.grid.cells[1] : 0;
    const size_t kept = __atomic_add_fetch(
        crowd->field_nodes, (size_t)fmin(nodes, countable) - replaced, __ATOMIC_RELAXED);
    const double kept_bytes = gw_heeds_queues(crowd) ? GW_FLOOR_DYNAMIC_BYTES : GW_FLOOR_KEPT_BYTES;
    GW_TRY(gw_memory_check(GW_FLOOR_SOLVING_BYTES * nodes + kept_bytes * (double)kept, work,
                           "raise cell_size", gw_scene_place_of(crowd->scene, "cell_size"), err));
    const gw_region *walkable = &crowd->scene->domain.walkable;
    const gw_floor_plan plan = {.walls = crowd->walls,
                                .box = box,
                                .h = h,
                                .goal = to->target.region
                                            ? to->target.point
                                            : gw_region_off_edges(walkable, to->target.point),
                                .region = to->target.region,
                                .radius = to->radius,
                                .offset = crowd->settings.from_centre ? 0 : to->radius,
                                .range = crowd->settings.wall_range,
                                .is_dynamic = gw_heeds_queues(crowd)};
    gw_floor_field_free(&to->field);
    return gw_floor_cache_solve(crowd->job->fields, &plan, &to->field, err);
}

static gw_box add_route_ends(const gw_crowd *crowd, const gw_destination *to, gw_box ends)
{
    for (const gw_leg *leg = to->legs; leg; leg = leg->next_to_same) {
        for (size_t k = 0; k < gw_leg_walkers(crowd, leg); k++)
            gw_box_add(&ends, gw_leg_origin(crowd, leg, k));
        if (leg->index > 0)
            ends = gw_box_union(ends, leg[-1].to->box);
    }
    return gw_box_union(ends, to->box);
}

/* The field covers the ends of the routes and a margin, which grows until no better route can lie
 * beyond it. So walls that are far away cost nothing. */
gw_status gw_solve_field(const gw_crowd *crowd, gw_destination *to, gw_box ends, gw_error *err)
{
    const gw_region *walkable = &crowd->scene->domain.walkable;
    to->guide = NULL;
    ends = add_route_ends(crowd, to, ends);
    double margin =
        min_margin + 2 * to->radius + crowd_spread * sqrt((double)crowd->scene->walker_count);
    gw_box all = walkable->box;
    gw_box_add(&all, ends.low);
    gw_box_add(&all, ends.high);
    all = gw_box_widened(all, walkable->unbounded ? margin : 0);
    if (gw_heeds_queues(crowd))
        margin = fmax(margin, fmin(gw_distance(all.low, all.high), widest_detour));
    if (gw_edges_distance(crowd->walls, gw_lerp(ends.low, ends.high, 0.5), INFINITY) >
        gw_distance(ends.low, ends.high) / 2 + margin)
        return GW_OK;
    to->may_need_field = false;
    to->route_ends = ends;
    for (;;) {
        const gw_box wide = gw_box_widened(ends, margin);
        const gw_box box = {gw_box_nearest(all, wide.low), gw_box_nearest(all, wide.high)};
        const bool covers_all =
            gw_distance(box.low, all.low) + gw_distance(box.high, all.high) == 0;
        to->margin = covers_all ? INFINITY : margin;
        GW_TRY(solve_on_box(crowd, to, box, err));
        if (covers_all)
            return GW_OK;
        const double needed = margin_needed(crowd, to);
        if (needed <= margin)
            return GW_OK;
        margin = fmin(needed + margin_reserve, max_margin_growth * margin);
    }
}
