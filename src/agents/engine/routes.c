/* The walkers' routes: their legs, and the destinations that the legs share. Legs with the same
 * target and about the same body share one destination, and so one floor field. */
#include "agents/engine/routes.h"

#include "agents/engine/guides.h"
#include "agents/engine/navigation.h"
#include "core/parallel.h"

#include <stdlib.h>
#include <string.h>

/* Up to so many destinations all get a floor field. With more, a field is solved only where a
 * walker cannot see its target. Chosen by trial; it trades smoother routes against start-up time.
 */
enum { FEW_DESTINATIONS = 16 };

/* Of the destinations that were added during the run, so many are kept when nobody walks there,
 * since a caller often sends walkers to the same few places. */
enum { MAX_UNUSED = 16 };

/* So many destinations are planned at once, on several threads. Those of the earlier rounds can be
 * their guides. */
enum { ROUND = 16 };

/* What decides whether two legs share a destination. */
typedef struct route_key {
    const gw_target *target;
    double radius_class;
    gw_leg *leg;
} route_key;

/* Radii are rounded up to whole decimetres. */
static double radius_class_of(double radius)
{
    return ceil(10 * radius - 1e-9);
}

static int compare_keys(const void *first, const void *second)
{
    const route_key *a = first;
    const route_key *b = second;
    const gw_region *region[] = {a->target->region, b->target->region};
    const size_t edges[] = {region[0] ? region[0]->edge_count : 0,
                            region[1] ? region[1]->edge_count : 0};
    const double difference[] = {
        a->radius_class - b->radius_class, a->target->point.x - b->target->point.x,
        a->target->point.y - b->target->point.y, (double)edges[0] - (double)edges[1],
        (a->target->exits != NULL) - (b->target->exits != NULL)};
    for (size_t k = 0; k < GW_COUNT(difference); k++)
        if (difference[k] != 0)
            return difference[k] < 0 ? -1 : 1;
    if (!region[0] || !region[1])
        return 0;
    return memcmp(region[0]->edge, region[1]->edge, edges[0] * sizeof(gw_segment));
}

/* Sets what follows from a destination's target and radius. */
static void measure_target(const gw_crowd *crowd, gw_destination *to)
{
    const gw_target *target = &to->target;
    to->box = target->region ? target->region->box : (gw_box){target->point, target->point};
    to->fills_box = !target->region || gw_region_is_box(target->region);
    to->depth = target->region ? gw_region_depth(crowd, target->region, to->radius) : 0;
}

static void attach(gw_leg *leg, gw_destination *to)
{
    leg->to = to;
    leg->next_to_same = to->legs;
    to->legs = leg;
}

static gw_status reserve_destinations(gw_crowd *crowd, size_t count, gw_error *err)
{
    gw_destination **grown = gw_grow((void *)crowd->destination, &crowd->destination_capacity,
                                     count, sizeof(gw_destination *));
    if (!grown)
        return GW_NO_MEMORY(err);
    crowd->destination = grown;
    return GW_OK;
}

static gw_status make_destinations(gw_crowd *crowd, route_key *key, size_t count, gw_error *err)
{
    qsort(key, count, sizeof *key, compare_keys);
    size_t distinct = 0;
    for (size_t k = 0; k < count; k++)
        distinct += k == 0 || compare_keys(&key[k - 1], &key[k]) != 0;
    gw_destination *all = GW_NEW(&crowd->arena, gw_destination, distinct);
    if (!all)
        return GW_NO_MEMORY(err);
    GW_TRY(reserve_destinations(crowd, distinct + 1, err));
    for (size_t k = 0; k < count; k++) {
        if (k == 0 || compare_keys(&key[k - 1], &key[k]) != 0) {
            crowd->destination[crowd->destinations] = &all[crowd->destinations];
            crowd->destinations++;
        }
        gw_destination *to = &all[crowd->destinations - 1];
        to->target = *key[k].target;
        to->radius = fmax(to->radius, crowd->scene->entry[key[k].leg->entry].max_radius);
        attach(key[k].leg, to);
    }
    for (size_t k = 0; k < distinct; k++)
        measure_target(crowd, &all[k]);
    return GW_OK;
}

/* An entry has a leg for each target. One without targets has a single leg that leads nowhere. */
static gw_status make_legs(gw_crowd *crowd, gw_error *err)
{
    const gw_scene *scene = crowd->scene;
    size_t targets = 0;
    for (size_t i = 0; i < scene->entry_count; i++)
        targets += scene->entry[i].targets;
    gw_leg *leg = GW_NEW(&crowd->arena, gw_leg, targets + scene->entry_count);
    route_key *key = GW_NEW(&crowd->arena, route_key, targets);
    crowd->first_leg = GW_NEW(&crowd->arena, gw_leg *, scene->entry_count);
    crowd->field_nodes = GW_NEW(&crowd->arena, size_t, 1);
    if (crowd->arena.failed)
        return GW_NO_MEMORY(err);
    size_t keys = 0;
    for (size_t i = 0; i < scene->entry_count; i++) {
        const gw_entry *entry = &scene->entry[i];
        if (entry->count == 0)
            continue;
        const size_t legs = entry->targets > 0 ? entry->targets : 1;
        crowd->first_leg[i] = leg;
        for (size_t k = 0; k < legs; k++, leg++) {
            *leg = (gw_leg){.params = scene->walker[entry->first].params,
                            .max_speed = entry->max_speed,
                            .last = k + 1 == legs,
                            .entry = (uint32_t)i,
                            .index = (uint32_t)k};
            if (entry->targets > 0)
                key[keys++] =
                    (route_key){&entry->target[k], radius_class_of(entry->max_radius), leg};
        }
    }
    return make_destinations(crowd, key, keys, err);
}

static bool uses_fields(const gw_crowd *crowd)
{
    const int routing = ((const gw_engine_params *)crowd->job->params)->routing;
    if (crowd->walls->count == 0)
        return false;
    return routing == GW_ROUTING_AUTO ? crowd->settings.uses_fields
                                      : routing != GW_ROUTING_STRAIGHT;
}

static bool sees_target(const gw_crowd *crowd, const gw_destination *to, gw_point at)
{
    return gw_edges_in_sight(crowd->walls, at, gw_target_nearest(&to->target, at));
}

static bool all_see_target(const gw_crowd *crowd, const gw_destination *to)
{
    for (const gw_leg *leg = to->legs; leg; leg = leg->next_to_same)
        for (size_t k = 0; k < gw_leg_walkers(crowd, leg); k++)
            if (!sees_target(crowd, to, gw_leg_origin(crowd, leg, k)))
                return false;
    return true;
}

typedef struct planning_round {
    const gw_crowd *crowd;
    size_t first; /* of its destinations */
    bool wants_guides;
} planning_round;

static gw_status plan_destination(void *context, size_t index, gw_error *err)
{
    const planning_round *round = context;
    const gw_crowd *crowd = round->crowd;
    gw_destination *to = crowd->destination[round->first + index];
    to->may_need_field = !crowd->walls->convex;
    const bool gets_field =
        crowd->destinations <= FEW_DESTINATIONS
            ? to->may_need_field || crowd->settings.from_centre || gw_heeds_queues(crowd)
            : to->may_need_field && !all_see_target(crowd, to);
    if (!gets_field || !gw_monitor_advance(crowd->job->monitor, 1))
        return GW_OK;
    /* After a waypoint that is a region, it is not known where the leg begins. */
    if (round->wants_guides && (to->legs->index == 0 || !to->legs[-1].to->target.region))
        GW_TRY(gw_find_guide(crowd, to, gw_leg_origin(crowd, to->legs, 0), round->first, err));
    return to->guide ? GW_OK : gw_solve_field(crowd, to, gw_box_empty(), err);
}

static void mark_unreachable(const gw_crowd *crowd, const gw_leg *leg)
{
    const gw_entry *entry = &crowd->scene->entry[leg->entry];
    size_t count = 0;
    size_t first = 0;
    if (!leg->to->field.node)
        return;
    for (size_t k = entry->count; k-- > 0;) {
        gw_walker_stats *stats = gw_walker_stats_of(crowd, entry->first + k);
        if (stats->unreachable ||
            isfinite(gw_route_length(crowd, leg->to, gw_leg_origin(crowd, leg, k))))
            continue;
        stats->unreachable = true;
        first = entry->first + k;
        count++;
    }
    char others[48] = "";
    if (count > 1)
        gw_format(others, sizeof others, " and %zu more", count - 1);
    if (count > 0)
        gw_report_warn(
            crowd->job->report, entry->node->place,
            "%s of walker %zu%s is unreachable: no way at least %.2g m wide leads there, so "
            "it stands still; open one, or lower cell_size",
            leg->last ? "the goal" : "a waypoint", first + 1, others,
            GW_MIN_PASSAGE_CELLS * leg->to->field.grid.spacing[0]);
}

gw_status gw_routes_plan(gw_crowd *crowd, gw_error *err)
{
    const gw_scene *scene = crowd->scene;
    GW_TRY(make_legs(crowd, err));
    if (!uses_fields(crowd))
        return GW_OK;
    gw_monitor_begin(crowd->job->monitor, "floor fields", crowd->destinations);
    for (size_t first = 0; first < crowd->destinations; first += ROUND) {
        planning_round round = {crowd, first, gw_wants_guides(crowd)};
        const size_t left = crowd->destinations - first;
        GW_TRY(gw_parallel_for(left < ROUND ? left : ROUND, crowd->job->threads, plan_destination,
                               &round, err));
    }
    for (size_t i = 0; i < scene->entry_count; i++) {
        if (scene->entry[i].count == 0)
            continue;
        for (size_t k = 0; k < scene->entry[i].targets; k++)
            mark_unreachable(crowd, crowd->first_leg[i] + k);
    }
    return GW_OK;
}

static void free_destination(gw_destination *to)
{
    gw_floor_field_free(&to->field);
    gw_arena_free(&to->arena);
}

void gw_routes_free(gw_crowd *crowd)
{
    for (size_t k = 0; k < crowd->count; k++)
        gw_routes_release(crowd->agent[k].leg);
    for (size_t k = 0; k < crowd->destinations; k++)
        free_destination(crowd->destination[k]);
    free((void *)crowd->destination);
}

/* The destination that has this target and serves this radius; NULL if there is none. */
static gw_destination *find_destination(const gw_crowd *crowd, const gw_route_request *request)
{
    const route_key wanted = {request->goal, radius_class_of(request->radius), NULL};
    for (size_t k = 0; k < crowd->destinations; k++) {
        gw_destination *to = crowd->destination[k];
        if (to->target.point.x != request->goal->point.x || to->radius < request->radius)
            continue;
        if (compare_keys(&wanted, &(route_key){&to->target, radius_class_of(to->radius), NULL}) ==
            0)
            return to;
    }
    return NULL;
}

static bool is_unused(const gw_destination *to)
{
    return !to->legs;
}

/* Frees the oldest of the unused destinations, beyond those that are kept. */
static void drop_unused(gw_crowd *crowd)
{
    size_t unused = 0;
    size_t kept = 0;
    for (size_t k = 0; k < crowd->destinations; k++)
        unused += is_unused(crowd->destination[k]);
    for (size_t k = 0; k < crowd->destinations; k++) {
        if (unused > MAX_UNUSED && is_unused(crowd->destination[k])) {
            free_destination(crowd->destination[k]);
            unused--;
        } else {
            crowd->destination[kept++] = crowd->destination[k];
        }
    }
    crowd->destinations = kept;
}

static gw_status add_destination(gw_crowd *crowd, const gw_route_request *request,
                                 gw_destination **out, gw_error *err)
{
    const gw_region *given = request->goal->region;
    drop_unused(crowd);
    GW_TRY(reserve_destinations(crowd, crowd->destinations + 1, err));
    gw_arena arena = {0};
    gw_destination *to = GW_NEW(&arena, gw_destination, 1);
    gw_region *region = given ? GW_NEW(&arena, gw_region, 1) : NULL;
    gw_segment *edge = given ? GW_NEW(&arena, gw_segment, given->edge_count) : NULL;
    if (arena.failed) {
        gw_arena_free(&arena);
        return GW_NO_MEMORY(err);
    }
    if (given) {
        *region = *given;
        region->edge = memcpy(edge, given->edge, given->edge_count * sizeof *edge);
    }
    *to = (gw_destination){.target = {request->goal->point, region, request->goal->exits},
                           .radius = request->radius,
                           .may_need_field = uses_fields(crowd) && !crowd->walls->convex,
                           .arena = arena};
    measure_target(crowd, to);
    *out = crowd->destination[crowd->destinations++] = to;
    return GW_OK;
}

static void count_field_nodes(const gw_crowd *crowd)
{
    *crowd->field_nodes = 0;
    for (size_t k = 0; k < crowd->destinations; k++) {
        const gw_floor_field *field = &crowd->destination[k]->field;
        if (field->node)
            *crowd->field_nodes += field->grid.cells[0] * field->grid.cells[1];
    }
}

static gw_status check_reachable(const gw_crowd *crowd, const gw_destination *to, gw_point from,
                                 gw_error *err)
{
    if (!to->field.node || isfinite(gw_route_length(crowd, to, from)))
        return GW_OK;
    return GW_BAD_INPUT(err, GW_NOWHERE,
                        "the goal is unreachable from (%g, %g): no way at least %.2g m wide leads "
                        "there; choose another goal, or lower cell_size",
                        from.x, from.y, GW_MIN_PASSAGE_CELLS * to->field.grid.spacing[0]);
}

/* Gives a new leg's destination the field that the leg needs. The field is solved in a copy of the
 * destination, so that a failure changes nothing for the others who walk there. */
static gw_status provide_field(const gw_crowd *crowd, const gw_leg *leg, gw_error *err)
{
    gw_destination *to = leg->to;
    const gw_point from = gw_leg_origin(crowd, leg, 0);
    const bool is_served =
        to->field.node ? gw_field_serves(crowd, to, from)
                       : !to->guide && (!to->may_need_field || sees_target(crowd, to, from));
    if (is_served)
        return check_reachable(crowd, to, from, err);
    gw_destination solved = *to;
    solved.field = (gw_floor_field){0};
    solved.may_need_field = !crowd->walls->convex;
    count_field_nodes(crowd);
    gw_status status =
        gw_solve_field(crowd, &solved, to->field.node ? to->route_ends : gw_box_empty(), err);
    if (status == GW_OK)
        status = check_reachable(crowd, &solved, from, err);
    gw_floor_field_free(status == GW_OK ? &to->field : &solved.field);
    if (status == GW_OK)
        *to = solved;
    count_field_nodes(crowd);
    return status;
}

gw_status gw_routes_add(gw_crowd *crowd, const gw_route_request *request, const gw_leg **out,
                        gw_error *err)
{
    gw_destination *to = request->goal ? find_destination(crowd, request) : NULL;
    if (request->goal && !to)
        GW_TRY(add_destination(crowd, request, &to, err));
    gw_leg *leg = malloc(sizeof *leg);
    if (!leg)
        return GW_NO_MEMORY(err);
    *leg = (gw_leg){.params = request->params,
                    .max_speed = request->max_speed,
                    .last = true,
                    .is_private = true,
                    .origin = request->origin};
    if (to) {
        attach(leg, to);
        const gw_status status = provide_field(crowd, leg, err);
        if (status != GW_OK) {
            gw_routes_release(leg);
            return status;
        }
    }
    *out = leg;
    return GW_OK;
}

void gw_routes_release(const gw_leg *leg)
{
    if (!leg->is_private)
        return;
    if (leg->to) {
        gw_leg **link = &leg->to->legs;
        while (*link != leg)
            link = &(*link)->next_to_same;
        *link = leg->next_to_same;
    }
    free((void *)leg);
}
