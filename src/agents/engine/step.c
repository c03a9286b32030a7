/* One time step of all agents at once. Each agent gets its preferred velocity from its route, the
 * model steers it, and it moves within the walls. The step also notes who makes progress, and who
 * reaches a target. docs/crowds.md states these rules for users. */
#include "agents/engine/step.h"

#include "agents/engine/group.h"
#include "agents/engine/guides.h"
#include "agents/engine/navigation.h"
#include "agents/engine/passes.h"
#include "agents/engine/population.h"
#include "agents/engine/rerouting.h"

#include <float.h>

/* A model may split dt into so many parts at most, so that a run always ends. */
enum { MAX_SUBSTEPS = 1000 };

/* Reaching a target. These distances were chosen by trial: smaller ones let walkers circle round a
 * point that others or a wall keep them from. */
static const double waypoint_reach = 0.5;  /* m */
static const double min_goal_reach = 0.05; /* m, for a body that is smaller */
static const double near_enough = 0.4;     /* m beyond the radius, for one who is held up */

/* 1/s: one who has arrived and is pushed away returns at this rate times its distance. */
static const double return_rate = 2;

/* Progress. These values were chosen by trial: they must tell a slow queue from a deadlock. */
static const double progress_distance = 0.1; /* m nearer to the target count as progress, */
static const double progress_fraction = 0.1; /* or this part of a free walk of `patience` */
static const double progress_noise = 1e-3;   /* m, which covers the rounding to a float */
static const double detour_distance = 2;     /* m in any direction count as progress too */
static const double hold_up_time = 1;        /* s without progress make a walker held up, */
static const double hold_up_strides = 3;     /* if it could have made progress so many times */
static const double check_interval = 0.5;    /* s between the tests for that */
static const double wall_hindrance = 0.5;    /* m: a wall this near to the body may be the cause */

static const double blown_up_move = 1e8; /* m in one step */

static void record_bodies(const gw_crowd *crowd, gw_worker *worker, size_t first, size_t end)
{
    (void)worker;
    const double now = crowd->time + GW_SAME_TIME;
    for (size_t slot = first; slot < end; slot++) {
        gw_agent *agent = gw_agent_in_slot(crowd, (uint32_t)slot);
        if (agent->next_event <= now)
            gw_follow_schedule(crowd, agent);
        const bool yields = gw_yields(agent);
        const bool rests =
            (agent->is_passive || agent->arrived || agent->speed == 0) && !agent->is_driven;
        agent->slot = (uint32_t)slot;
        crowd->radius[slot] = agent->radius;
        crowd->body[slot] = (gw_body){.velocity = agent->velocity,
                                      .radius = agent->radius,
                                      .walker = agent->walker,
                                      .yields = yields,
                                      .ignores_others = !yields && !rests,
                                      .rests = rests};
    }
}

void gw_crowd_index(gw_crowd *crowd, bool sorts)
{
    if (crowd->has_newcomers) {
        for (size_t k = 0; k < crowd->count; k++)
            crowd->agent[k].pair_clearance = 0;
        crowd->has_newcomers = false;
    }
    gw_cell_list_fill(&crowd->grid, &crowd->agent->position, sizeof *crowd->agent, crowd->count,
                      crowd->totals.box, crowd->settings.search_radius);
    if (sorts)
        gw_population_sort(crowd);
    (void)gw_crowd_pass(crowd, record_bodies);
}

/* m: getting so much nearer to the target counts as progress. */
static double progress_stride(const gw_agent *agent, double speed)
{
    return gw_min(progress_distance, progress_fraction * speed * agent->leg->params->patience);
}

/* One who is pushed far back starts counting again, so that its return is progress. */
static void note_progress(const gw_crowd *crowd, gw_agent *agent, double to_go)
{
    const double speed = gw_free_speed(agent);
    /* So far from the target that a float cannot resolve a stride, the velocity must tell. */
    const bool nearer =
        to_go > progress_distance / FLT_EPSILON && isfinite(agent->least_to_go)
            ? gw_dot(agent->velocity, agent->preferred_velocity) > progress_fraction * speed * speed
            : to_go < agent->least_to_go - progress_stride(agent, speed) - progress_noise;
    if (nearer)
        agent->last_progress = (float)crowd->time;
    if (nearer || to_go > agent->least_to_go + detour_distance)
        agent->least_to_go = (float)to_go;
}

static void note_detour(const gw_crowd *crowd, gw_agent *agent)
{
    const gw_point checkpoint = {agent->checkpoint[0], agent->checkpoint[1]};
    if (gw_distance(agent->position, checkpoint) < detour_distance)
        return;
    agent->checkpoint[0] = (float)agent->position.x;
    agent->checkpoint[1] = (float)agent->position.y;
    agent->last_progress = (float)crowd->time;
}

/* Those who queue before a region must wait their turn, unless the region is so shallow that a wall
 * may keep a body out of it. */
static bool may_stop_short(const gw_crowd *crowd, const gw_agent *agent)
{
    const gw_leg *leg = agent->leg;
    const gw_exit_set *exits = leg->to->target.exits;
    if (exits)
        return gw_exit_depth(crowd, gw_exit_nearest(exits, agent->position), agent->position,
                             agent->radius) < agent->radius + near_enough;
    if (leg->to->target.region)
        return leg->to->depth < agent->radius + near_enough;
    return !leg->last || leg->params->arrival == GW_AUTO;
}

/* Tests whether the agent is as near to its target as it can get, and whether it needs a floor
 * field that its destination does not have yet. */
static void check_hold_up(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent)
{
    gw_destination *to = agent->leg->to;
    const double speed = gw_free_speed(agent);
    note_detour(crowd, agent);
    if (to->guide) {
        if (!gw_leave_guide(crowd, agent))
            return;
        agent->least_to_go = INFINITY;
    }
    const double waited = crowd->time - agent->last_progress;
    const bool held_up =
        waited > hold_up_time && waited * speed > hold_up_strides * progress_stride(agent, speed);
    if (!held_up && !to->may_need_field)
        return;
    const gw_point end = gw_target_nearest(&to->target, agent->position);
    const double reach = agent->radius + (agent->leg->last ? near_enough : 2 * waypoint_reach);
    const bool held_up_near = held_up && gw_distance(agent->position, end) < reach;
    if (!held_up_near && !to->may_need_field)
        return;
    const bool in_sight = gw_edges_in_sight(crowd->walls, agent->position,
                                            gw_lerp(agent->position, end, GW_NEARLY_THERE));
    const bool held_up_at_wall = held_up && agent->wall_clearance < agent->radius + wall_hindrance;
    agent->stops_short = held_up_near && in_sight && may_stop_short(crowd, agent);
    agent->needs_field = to->may_need_field && (!in_sight || held_up_at_wall);
    worker->totals.needing_fields += agent->needs_field;
}

/* m/s. Nobody overshoots a point within a step, and one who has arrived comes back gently. */
static double preferred_speed(const gw_agent *agent, double to_go, double per_step)
{
    if (!isfinite(to_go))
        return 0;
    if (agent->arrived)
        return gw_min(agent->speed, gw_min(return_rate, per_step) * to_go);
    return agent->leg->to->target.region ? agent->speed : gw_min(agent->speed, per_step * to_go);
}

static void steer_all(const gw_crowd *crowd, gw_worker *worker, size_t first, size_t end)
{
    const double dt = crowd->settings.dt;
    const bool checks = crowd->steps % (size_t)gw_max(1, check_interval / dt) == 0;
    gw_group_fn *steer_group = crowd->type.steer_group;
    gw_group group = {.spans_row = crowd->type.groups_span_rows};
    for (size_t k = first; k < end; k++) {
        gw_agent *agent = steer_group ? gw_next_in_slots(crowd, k) : &crowd->agent[k];
        if (!agent->is_passive) {
            gw_way way = gw_way_to(crowd, agent->leg->to, agent->position, agent->wall_clearance);
            if (agent->leg->to->field.cost)
                way = gw_way_with_hysteresis(crowd, agent, way);
            agent->preferred_velocity =
                gw_times(preferred_speed(agent, way.length, 1 / dt), way.heading);
            note_progress(crowd, agent, way.length);
            if (checks && !agent->arrived)
                check_hold_up(crowd, worker, agent);
            if (agent->reactive && steer_group)
                gw_group_add(crowd, worker, &group, agent, steer_group);
            else if (agent->reactive)
                crowd->type.steer(crowd, worker, agent);
            else
                agent->velocity = gw_capped(agent->preferred_velocity, gw_free_speed(agent));
        } else if (isfinite(agent->next_event)) {
            agent->last_progress = (float)crowd->time; /* to wait is not to be stuck */
        }
        if (!agent->arrived)
            worker->totals.last_progress =
                gw_max(worker->totals.last_progress, agent->last_progress);
    }
    gw_group_flush(crowd, worker, &group, steer_group);
}

/* A move that would cross a wall slides along it. */
static void keep_within_walls(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent)
{
    enum { MAX_EDGES = 64 }; /* that are copied; with more, all walls are tested */
    const gw_point from = agent->position;
    const gw_point to = gw_add(from, agent->move);
    const double reach = gw_length(agent->move) + 10 * GW_ON_WALL;
    const size_t count =
        gw_edges_in_box(crowd->walls, gw_box_widened((gw_box){from, from}, reach), worker->edge);
    gw_segment edge[MAX_EDGES];
    for (size_t k = 0; k < count && k < MAX_EDGES; k++)
        edge[k] = crowd->walls->edge[worker->edge[k]];
    const gw_region near = {.edge = edge, .edge_count = count};
    const gw_region *walls = count <= MAX_EDGES ? &near : &crowd->scene->domain.walkable;
    gw_point end = gw_region_slide(walls, from, to);
    if (end.x != to.x || end.y != to.y) {
        /* A trajectory joins the steps by straight lines, so none may slide round a corner. */
        if (!gw_region_in_sight(walls, from, end))
            end = from;
        agent->move = gw_sub(end, from);
        agent->velocity = gw_times(1 / crowd->step, agent->move);
        worker->stats.wall_corrections++;
    }
    worker->stats.wall_crossings += !gw_edges_in_sight(crowd->walls, from, end);
    agent->wall_clearance =
        (float)(GW_ROUNDED_DOWN * gw_edges_distance(crowd->walls, from, GW_FAR_AWAY));
}

/* m: how near the centre must come to a target that is a point. */
static double reach_of_point(const gw_agent *agent)
{
    const gw_leg *leg = agent->leg;
    if (!leg->last)
        return gw_max(waypoint_reach, agent->radius);
    if (leg->params->arrival == GW_AUTO)
        return gw_max(agent->radius, min_goal_reach);
    return leg->params->arrival;
}

static bool has_reached(const gw_crowd *crowd, const gw_agent *agent, gw_segment path)
{
    const gw_target *target = &agent->leg->to->target;
    if (agent->leg->is_departure) /* its target only gives it a heading */
        return false;
    if (agent->stops_short)
        return true;
    if (target->region)
        return gw_boxes_intersect(gw_box_of(path),
                                  gw_box_widened(target->region->box, GW_ON_WALL)) &&
               (gw_region_signed_distance(target->region, path.to) >= -GW_ON_WALL ||
                !gw_region_in_sight(target->region, path.from, path.to));
    const double reach = reach_of_point(agent);
    return gw_boxes_intersect(gw_box_of(path),
                              gw_box_widened((gw_box){target->point, target->point}, reach)) &&
           gw_segment_distance(path, target->point) <= reach &&
           gw_edges_in_sight(crowd->walls, path.to,
                             gw_lerp(path.to, target->point, GW_NEARLY_THERE));
}

static void end_leg(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent)
{
    gw_walker_stats *stats = gw_walker_stats_of(crowd, agent->walker);
    worker->totals.last_progress = crowd->time;
    agent->last_progress = (float)crowd->time;
    agent->least_to_go = INFINITY;
    agent->stops_short = false;
    if (agent->leg->to->guide)
        agent->leg->to->guide = NULL;
    gw_walker_stats_end_leg(stats, agent->position, agent->path_length);
    if (!agent->leg->last) {
        agent->leg++;
        return;
    }
    agent->arrived = stats->arrived = true;
    agent->leaves = agent->leg->params->at_goal == GW_AT_GOAL_LEAVE;
    stats->arrival_time = crowd->time + crowd->step;
    worker->totals.arrivals++;
}

/* It flags the agents whose moves have blown up. */
static void move_all(const gw_crowd *crowd, gw_worker *worker, size_t first, size_t end)
{
    gw_pass_totals *totals = &worker->totals;
    for (gw_agent *agent = crowd->agent + first; agent < crowd->agent + end; agent++) {
        if (gw_yields(agent) && crowd->type.move)
            crowd->type.move(crowd, agent);
        else if (!gw_yields(agent) || !crowd->type.sets_move)
            agent->move = gw_times(crowd->step, agent->velocity);
        double length = gw_length(agent->move);
        if (!(length < blown_up_move)) {
            totals->flagged++;
            continue;
        }
        if (length + 2 * GW_ON_WALL >= agent->wall_clearance && length > 0) {
            keep_within_walls(crowd, worker, agent);
            length = gw_length(agent->move);
        }
        const gw_segment path = {agent->position, gw_add(agent->position, agent->move)};
        agent->position = path.to;
        agent->path_length += length;
        agent->wall_clearance =
            (float)gw_max(0, GW_BARELY_ROUNDED_DOWN * agent->wall_clearance - length);
        totals->longest_move = gw_max(totals->longest_move, length);
        totals->box = gw_box_union(totals->box, (gw_box){path.to, path.to});
        if (!agent->is_passive && !agent->arrived && has_reached(crowd, agent, path))
            end_leg(crowd, worker, agent);
    }
}

static gw_status solve_needed_fields(gw_crowd *crowd, gw_error *err)
{
    for (gw_agent *agent = crowd->agent; agent < crowd->agent + crowd->count; agent++) {
        if (!agent->needs_field)
            continue;
        gw_destination *to = agent->leg->to;
        const gw_point at = agent->position;
        if (to->may_need_field && gw_wants_guides(crowd) &&
            !gw_edges_in_sight(crowd->walls, at, to->target.point))
            GW_TRY(gw_find_guide(crowd, to, at, crowd->destinations, err));
        if (to->may_need_field && !to->guide)
            GW_TRY(gw_solve_field(crowd, to, (gw_box){at, at}, err));
        agent->least_to_go = INFINITY;
        agent->needs_field = false;
    }
    return GW_OK;
}

/* Under a user's model the cause is its callback, so the message names the first walker at fault.
 */
static gw_status report_blow_up(const gw_crowd *crowd, gw_error *err)
{
    const gw_agent *first = NULL;
    for (const gw_agent *agent = crowd->agent; agent < crowd->agent + crowd->count; agent++)
        if (!(gw_length(agent->move) < blown_up_move) && (!first || agent->walker < first->walker))
            first = agent;
    const gw_model *model = crowd->scene->model;
    if (model->is_registered && first)
        return GW_FAIL(
            err, GW_ERR_NUMERIC, GW_NOWHERE,
            "at t = %g s the callback steer of the model %s gave walker %zu the velocity "
            "(%g, %g) m/s; it must be finite, and not huge",
            crowd->time, model->name, first->walker + (size_t)1, first->velocity.x,
            first->velocity.y);
    return GW_FAIL(err, GW_ERR_NUMERIC, gw_scene_place_of(crowd->scene, "dt"),
                   "at t = %g s the speeds of %zu of the walkers have blown up; lower dt, or use "
                   "milder parameters",
                   crowd->time, crowd->totals.flagged);
}

gw_status gw_crowd_step(gw_crowd *crowd, double duration, gw_error *err)
{
    crowd->step = duration;
    crowd->noise =
        gw_random_stream((uint64_t)crowd->scene->seed, GW_RANDOM_NOISE, (uint64_t)crowd->time);
    const gw_pass_totals steered = gw_crowd_pass(crowd, steer_all);
    const double rate = gw_min(steered.step_rate, MAX_SUBSTEPS / crowd->settings.dt);
    crowd->step = duration / gw_max(1, ceil(duration * rate));
    if (crowd->type.interact)
        GW_TRY(crowd->type.interact(crowd, err));
    crowd->totals = gw_crowd_pass(crowd, move_all);
    crowd->totals.last_progress = gw_max(crowd->totals.last_progress, steered.last_progress);
    if (crowd->totals.flagged > 0)
        return report_blow_up(crowd, err);
    return steered.needing_fields > 0 ? solve_needed_fields(crowd, err) : GW_OK;
}
