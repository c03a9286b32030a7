#include "agents/engine/routes.h"

#include "core/parallel.h"

#include <stdlib.h>
#include <string.h>

/* With more destinations than this, a field is solved only for those that need one. */
enum { FEW = 16 };

/* In nodes: what automatic cells give one field, and all together. */
static const double most_nodes = 4e6;
static const double most_nodes_in_all = 4e7;

static const gw_target *target_of(const gw_leg *leg, const gw_crowd *crowd)
{
    return &leg->entry->target[leg - crowd->leg[leg->entry - crowd->scene->entry]];
}

typedef struct keyed_leg {
    const gw_target *target;
    double radius;
    gw_leg *leg;
} keyed_leg;

static int by_destination(const void *first, const void *second)
{
    const keyed_leg *a = first;
    const keyed_leg *b = second;
    const gw_region *region[] = {a->target->region, b->target->region};
    const double lead[] = {a->radius - b->radius, a->target->point.x - b->target->point.x,
                           a->target->point.y - b->target->point.y,
                           (double)(region[0] ? region[0]->edge_count : 0) -
                               (double)(region[1] ? region[1]->edge_count : 0)};
    for (size_t k = 0; k < GW_COUNT(lead); k++)
        if (lead[k] != 0)
            return lead[k] < 0 ? -1 : 1;
    return region[0] && region[1] ? memcmp(region[0]->edge, region[1]->edge,
                                           region[0]->edge_count * sizeof(gw_segment))
                                  : 0;
}

static double depth_of(const gw_crowd *crowd, const gw_region *region, double radius)
{
    gw_point middle = {0, 0};
    gw_point span = {0, 0};
    for (const gw_segment *edge = region->edge; edge < region->edge + region->edge_count; edge++) {
        const gw_point centre = gw_between(edge->from, edge->to, 0.5);
        if (gw_distance(edge->from, edge->to) > gw_length(span) &&
            gw_edges_distance(crowd->walls, centre, 1) > 1e-6) {
            middle = centre;
            span = gw_sub(edge->to, edge->from);
        }
    }
    const gw_point inwards = gw_left_of(gw_unit(span));
    for (int decimetres = 1; decimetres < 10 * (radius + 1); decimetres++)
        if (!gw_edges_in_sight(crowd->walls, middle,
                               gw_add(middle, gw_times(0.1001 * decimetres, inwards))))
            return 0.1 * decimetres;
    return INFINITY;
}

static void share_destinations(gw_crowd *crowd, keyed_leg *keyed, size_t count)
{
    qsort(keyed, count, sizeof *keyed, by_destination);
    for (size_t k = 0; k < count; k++) {
        crowd->destinations += k == 0 || by_destination(&keyed[k - 1], &keyed[k]) != 0;
        gw_destination *to = &crowd->destination[crowd->destinations - 1];
        keyed[k].leg->to = to;
        keyed[k].leg->alike = to->legs;
        const gw_target *target = keyed[k].target;
        *to = (gw_destination){.box = target->region ? target->region->box
                                                     : (gw_box){target->point, target->point},
                               .fills_box = !target->region || gw_region_is_box(target->region),
                               .target = target,
                               .legs = keyed[k].leg,
                               .radius = fmax(to->radius, keyed[k].leg->entry->widest)};
    }
}

static gw_status lay_out_legs(gw_crowd *crowd, gw_error *err)
{
    const gw_scene *scene = crowd->scene;
    size_t count = 0;
    for (size_t i = 0; i < scene->entry_count; i++)
        count += scene->entry[i].targets;
    gw_leg *leg = GW_NEW(&crowd->arena, gw_leg, count + scene->entry_count);
    keyed_leg *keyed = GW_NEW(&crowd->arena, keyed_leg, count);
    crowd->leg = GW_NEW(&crowd->arena, gw_leg *, scene->entry_count);
    crowd->destination = GW_NEW(&crowd->arena, gw_destination, count);
    crowd->field_nodes = GW_NEW(&crowd->arena, size_t, 1);
    if (crowd->arena.failed)
        return GW_NO_MEMORY(err);
    count = 0;
    for (size_t i = 0; i < scene->entry_count; i++) {
        const gw_entry *entry = &scene->entry[i];
        crowd->leg[i] = leg;
        for (size_t k = 0; entry->count > 0 && (k == 0 || k < entry->targets); k++, leg++) {
            *leg = (gw_leg){.entry = entry,
                            .params = scene->walker[entry->first].params,
                            .last = k + 1 >= entry->targets};
            if (k < entry->targets) /* radii within a decimetre share a field */
                keyed[count++] =
                    (keyed_leg){&entry->target[k], ceil(10 * entry->widest - 1e-9), leg};
        }
    }
    share_destinations(crowd, keyed, count);
    for (gw_destination *to = crowd->destination; to < crowd->destination + crowd->destinations;
         to++)
        to->depth = to->target->region ? depth_of(crowd, to->target->region, to->radius) : 0;
    return GW_OK;
}

/* Where a leg begins for one of its entry's walkers. A region on the way is passed over, since its
 * nearest part may lie behind a wall. */
static gw_point origin_of(const gw_crowd *crowd, const gw_leg *leg, size_t k)
{
    gw_point at = crowd->scene->walker[leg->entry->first + k].start;
    for (const gw_target *passed = leg->entry->target; passed < target_of(leg, crowd); passed++)
        at = passed->region ? at : passed->point;
    return gw_edges_distance(crowd->walls, at, 1) < 1e-6
               ? gw_region_off_edges(&crowd->scene->domain.walkable, at)
               : at;
}

gw_point gw_roomier_end(const gw_crowd *crowd, const gw_destination *to, gw_point at, gw_point end)
{
    const gw_point aside = gw_times(1.5 * to->radius, gw_left_of(gw_unit(gw_sub(end, at))));
    double most = gw_edges_distance(crowd->walls, end, to->radius) + 0.01;
    gw_point best = end;
    for (int side = -1; side <= 1 && most < to->radius; side += 2) {
        const gw_point tried = gw_target_nearest(to->target, gw_add(end, gw_times(side, aside)));
        const double room = gw_edges_distance(crowd->walls, tried, to->radius);
        best = room > most && gw_edges_in_sight(crowd->walls, at, tried) ? tried : best;
        most = gw_most(most, room);
    }
    return best;
}

static double length_from(const gw_crowd *crowd, const gw_destination *to, gw_point at)
{
    return gw_way_to(crowd, to, at, gw_edges_distance(crowd->walls, at, 1e3)).length;
}

/* A way that strays by m beyond the box of its ends is at least sqrt(d^2 + 4 m^2) long. So this
 * margin round that box hides no better way than those that the field has. */
static double margin_needed(const gw_crowd *crowd, const gw_destination *to)
{
    double margin = 0;
    for (const gw_leg *leg = to->legs; leg; leg = leg->alike) {
        for (size_t k = 0; k < leg->entry->count; k++) {
            const gw_point at = origin_of(crowd, leg, k);
            const double length = length_from(crowd, to, at);
            const double straight = gw_distance(at, gw_target_nearest(to->target, at));
            margin = fmax(margin, sqrt(fmax(0, length * length - straight * straight)) / 2);
        }
    }
    return margin;
}

static gw_status solve_on(const gw_crowd *crowd, gw_destination *to, gw_box box, gw_error *err)
{
    const gw_steering *steering = crowd->steering;
    const double given = ((const gw_engine_params *)crowd->job->params)->cell_size;
    const gw_point side = gw_sub(box.high, box.low);
    const double area = side.x * side.y;
    /* However many fields there are, the cells should leave a door open. */
    const double shared = fmin(0.25, sqrt(area * (double)crowd->destinations / most_nodes_in_all));
    const double h =
        given != GW_AUTO ? given : fmax(fmax(steering->cell_size, shared), sqrt(area / most_nodes));
    const double nodes = (side.x / h + 3) * (side.y / h + 3);
    char work[128];
    gw_format(work, sizeof work, "a floor field of %.3g m by %.3g m at %g m", side.x, side.y, h);
    const size_t replaced = to->field.node ? to->field.grid.nodes[0] * to->field.grid.nodes[1] : 0;
    const size_t kept = __atomic_add_fetch(crowd->field_nodes, (size_t)fmin(nodes, 1e15) - replaced,
                                           __ATOMIC_RELAXED);
    GW_TRY(gw_memory_check(GW_FLOOR_SOLVING_BYTES * nodes + GW_FLOOR_KEPT_BYTES * (double)kept,
                           work, "raise cell_size", gw_scene_place_of(crowd->scene, "cell_size"),
                           err));
    const gw_region *walkable = &crowd->scene->domain.walkable;
    const gw_floor_plan plan = {.walls = crowd->walls,
                                .box = box,
                                .h = h,
                                .goal = to->target->region
                                            ? to->target->point
                                            : gw_region_off_edges(walkable, to->target->point),
                                .region = to->target->region,
                                .radius = to->radius,
                                .offset = steering->from_centre ? 0 : to->radius,
                                .range = steering->wall_range};
    free(to->field.node);
    to->field.node = NULL;
    return gw_floor_field_solve(&plan, &to->field, err);
}

/* The field covers the ways' ends and a margin, which grows until it hides no better way. Walls
 * further off cost nothing. */
static gw_status solve_field(const gw_crowd *crowd, gw_destination *to, gw_box ends, gw_error *err)
{
    const gw_region *walkable = &crowd->scene->domain.walkable;
    for (const gw_leg *leg = to->legs; leg; leg = leg->alike) {
        for (size_t k = 0; k < leg->entry->count; k++)
            gw_box_add(&ends, origin_of(crowd, leg, k));
        if (target_of(leg, crowd) > leg->entry->target)
            ends = gw_box_joined(ends, leg[-1].to->box);
    }
    ends = gw_box_joined(ends, to->box);
    double margin = 4 + 2 * to->radius + sqrt((double)crowd->scene->walker_count) / 2;
    gw_box all = walkable->box;
    gw_box_add(&all, ends.low);
    gw_box_add(&all, ends.high);
    all = gw_box_widened(all, walkable->unbounded ? margin : 0);
    if (gw_edges_distance(crowd->walls, gw_between(ends.low, ends.high, 0.5), INFINITY) >
        gw_distance(ends.low, ends.high) / 2 + margin)
        return GW_OK;
    to->may_need_field = false;
    for (;;) {
        const gw_box wide = gw_box_widened(ends, margin);
        const gw_box box = {gw_box_nearest(all, wide.low), gw_box_nearest(all, wide.high)};
        GW_TRY(solve_on(crowd, to, box, err));
        if (gw_distance(box.low, all.low) + gw_distance(box.high, all.high) == 0)
            return GW_OK;
        const double needed = margin_needed(crowd, to);
        if (needed <= margin)
            return GW_OK;
        margin = fmin(needed + 1, 3 * margin);
    }
}

static bool all_see_target(const gw_crowd *crowd, const gw_destination *to)
{
    for (const gw_leg *leg = to->legs; leg; leg = leg->alike) {
        for (size_t k = 0; k < leg->entry->count; k++) {
            const gw_point at = origin_of(crowd, leg, k);
            if (!gw_edges_in_sight(crowd->walls, at, gw_target_nearest(to->target, at)))
                return false;
        }
    }
    return true;
}

static gw_status plan_destination(void *context, size_t index, gw_error *err)
{
    const gw_crowd *crowd = context;
    gw_destination *to = &crowd->destination[index];
    to->may_need_field = !crowd->walls->convex;
    const bool wanted = crowd->destinations <= FEW
                            ? to->may_need_field || crowd->steering->from_centre
                            : to->may_need_field && !all_see_target(crowd, to);
    return wanted && gw_monitor_advance(crowd->job->monitor, 1)
               ? solve_field(crowd, to, gw_box_empty(), err)
               : GW_OK;
}

static void mark_unreachable(const gw_crowd *crowd, const gw_leg *leg)
{
    size_t count = 0;
    size_t first = 0;
    for (size_t k = leg->entry->count; leg->to->field.node && k-- > 0;) {
        gw_walker_tally *walker = &crowd->job->recorder->tally.walker[leg->entry->first + k];
        if (walker->unreachable || isfinite(length_from(crowd, leg->to, origin_of(crowd, leg, k))))
            continue;
        walker->unreachable = true;
        first = leg->entry->first + k;
        count++;
    }
    char others[48] = "";
    if (count > 1)
        gw_format(others, sizeof others, " and %zu more", count - 1);
    if (count > 0)
        gw_report_warn(
            crowd->job->report, leg->entry->node->place,
            "%s of walker %zu%s is unreachable: no way at least %.2g m wide leads there, so "
            "it stands still; open one, or lower cell_size",
            leg->last ? "the goal" : "a waypoint", first + 1, others, 2.2 * leg->to->field.grid.h);
}

gw_status gw_routes_plan(gw_crowd *crowd, gw_error *err)
{
    const int routing = ((const gw_engine_params *)crowd->job->params)->routing;
    GW_TRY(lay_out_legs(crowd, err));
    if (crowd->walls->count == 0 ||
        !(routing == GW_ROUTING_AUTO ? crowd->steering->routes : routing == GW_ROUTING_FIELD))
        return GW_OK;
    gw_monitor_begin(crowd->job->monitor, "floor fields", crowd->destinations);
    GW_TRY(gw_parallel_for(crowd->destinations, crowd->job->threads, plan_destination, crowd, err));
    for (size_t i = 0; i < crowd->scene->entry_count; i++)
        for (size_t k = 0; crowd->scene->entry[i].count > 0 && k < crowd->scene->entry[i].targets;
             k++)
            mark_unreachable(crowd, crowd->leg[i] + k);
    return GW_OK;
}

gw_status gw_routes_help_lost(gw_crowd *crowd, gw_error *err)
{
    for (gw_agent *agent = crowd->agent; agent < crowd->agent + crowd->count; agent++) {
        if (agent->is_lost && agent->leg->to->may_need_field)
            GW_TRY(solve_field(crowd, agent->leg->to, (gw_box){agent->position, agent->position},
                               err));
        agent->best = agent->is_lost ? INFINITY : agent->best;
        agent->is_lost = false;
    }
    return GW_OK;
}

void gw_routes_free(gw_crowd *crowd)
{
    for (size_t k = 0; k < crowd->destinations; k++)
        free(crowd->destination[k].field.node);
}
