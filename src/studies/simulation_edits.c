/* The changes that a caller makes to a gw_sim between steps. This file checks the arguments and
 * keeps the scene up to date, from which the result is described. The engine makes the change
 * itself. */
#include "studies/simulation.h"

#include "agents/engine/edits.h"
#include "scene/build.h"
#include "scene/entry.h"
#include "scene/read_exits.h"
#include "studies/measures.h"

static gw_point point_of(const double *numbers)
{
    return (gw_point){numbers[0], numbers[1]};
}

static gw_status check_speed(double speed, const char *name, gw_error *err)
{
    const gw_param *range = &gw_entry_params[GW_ENTRY_SPEED];
    if (speed >= range->min && speed <= range->max)
        return GW_OK;
    return GW_BAD_INPUT(err, GW_NOWHERE, "%s = %g m/s is not allowed; give a number from %g to %g",
                        name, speed, range->min, range->max);
}

static gw_status read_region(gw_arena *arena, const gw_scene *scene, const char *wkt,
                             gw_target *goal, gw_error *err)
{
    const gw_node text = {.kind = GW_NODE_TEXT, .text = wkt};
    return gw_domain_read_area(arena, &scene->domain, &text, "the goal", &goal->region, err);
}

void gw_walker_options_init(gw_walker_options *options, size_t size)
{
    const gw_walker_spec usual = gw_walker_spec_at((gw_point){0, 0});
    const gw_walker_options defaults = {.size = size,
                                        .speed = GW_WALKING_SPEED,
                                        .radius = usual.radius,
                                        .reactive = usual.reactive};
    if (options)
        gw_give_struct(options, size, &defaults, sizeof defaults);
}

static gw_status add_to_scene(gw_scene *scene, const gw_walker_options *options, double time,
                              gw_error *err)
{
    GW_REQUIRE(options->position, "the walker's position", err);
    GW_TRY(check_speed(options->speed, "speed", err));
    GW_TRY(check_speed(options->max_speed, "max_speed", err));
    if (options->goal && options->goal_region)
        return GW_BAD_INPUT(
            err, GW_NOWHERE,
            "the walker has both a goal and a goal_region; set one of them to NULL");
    gw_target goal = {0};
    if (options->goal)
        goal.point = point_of(options->goal);
    if (options->goal_region)
        GW_TRY(read_region(&scene->arena, scene, options->goal_region, &goal, err));
    if (options->velocity)
        GW_TRY(check_speed(gw_length(point_of(options->velocity)), "the velocity's size", err));
    const gw_walker_spec spec = {.start = point_of(options->position),
                                 .target = &goal,
                                 .targets = options->goal || options->goal_region ? 1 : 0,
                                 .speed = options->speed,
                                 .max_speed = options->max_speed > 0 ? options->max_speed : GW_AUTO,
                                 .radius = options->radius,
                                 .delay = time,
                                 .velocity = options->velocity ? point_of(options->velocity)
                                                               : (gw_point){0, 0},
                                 .reactive = options->reactive};
    return gw_scene_add_walker(scene, &spec, err);
}

gw_status gw_sim_add_walker(gw_sim *sim, const gw_walker_options *options, size_t *id,
                            gw_error *err)
{
    if (id)
        *id = 0;
    GW_TRY(gw_sim_check_open(sim, err));
    GW_REQUIRE(options, "the gw_walker_options", err);
    gw_walker_options whole;
    gw_walker_options_init(&whole, sizeof whole);
    GW_TRY(gw_take_struct(&whole, sizeof whole, options, options->size, "gw_walker_options", err));
    gw_scene *scene = &sim->run.scene;
    gw_crowd *crowd = gw_engine_crowd(sim->engine);
    GW_TRY(add_to_scene(scene, &whole, crowd->time, err));
    gw_status status =
        gw_measures_follow_last(scene, &sim->run.recorder, &sim->deviation_capacity, err);
    if (status == GW_OK)
        status = gw_crowd_add(crowd, scene->walker_count - 1, err);
    if (status != GW_OK) {
        scene->walker_count--;
        scene->entry_count--;
    } else if (id) {
        *id = scene->walker_count;
    }
    return status;
}

gw_status gw_sim_remove_walker(gw_sim *sim, size_t id, gw_error *err)
{
    gw_agent *agent = NULL;
    GW_TRY(gw_sim_find_agent(sim, id, &agent, err));
    gw_crowd_remove(gw_engine_crowd(sim->engine), agent);
    return GW_OK;
}

static void set_speed(gw_sim *sim, gw_agent *agent, double speed)
{
    gw_crowd_set_speed(gw_engine_crowd(sim->engine), agent, speed);
    sim->run.scene.walker[agent->walker].speed = speed;
}

static gw_status redirect(gw_sim *sim, gw_agent *agent, const gw_target *goal, gw_error *err)
{
    gw_scene *scene = &sim->run.scene;
    gw_crowd *crowd = gw_engine_crowd(sim->engine);
    gw_walker *walker = &scene->walker[agent->walker];
    gw_entry *entry = &scene->entry[walker->entry->index];
    /* The entry of a walker who has a goal must have a target. */
    gw_target *first_target =
        entry->targets == 0 ? GW_NEW(&scene->arena, gw_target, 1) : entry->target;
    if (!first_target)
        return GW_NO_MEMORY(err);
    const bool has_waited = agent->arrived;
    GW_TRY(gw_crowd_set_goal(crowd, agent, goal, err));
    walker->has_changed_pace |= has_waited;
    walker->goal = gw_target_nearest(goal, agent->position);
    walker->exits = goal->exits;
    if (entry->targets == 0) {
        first_target->point = walker->goal;
        entry->target = first_target;
        entry->targets = 1;
    }
    if (!walker->has_goal) {
        walker->has_goal = true;
        walker->reactive = walker->reacts_given_goal;
        walker->delay = fmax(walker->delay, crowd->time);
        /* A speed that was derived from the horizon is 0 for a walker without a goal. */
        if (walker->speed == 0 && !entry->has_speed)
            set_speed(sim, agent, GW_WALKING_SPEED);
    }
    return GW_OK;
}

gw_status gw_sim_set_goal(gw_sim *sim, size_t id, const double *point, gw_error *err)
{
    const double largest = 1e8; /* m, as in a scenario */
    gw_agent *agent = NULL;
    GW_TRY(gw_sim_find_agent(sim, id, &agent, err));
    GW_REQUIRE(point, "the goal", err);
    const gw_target goal = {.point = point_of(point)};
    if (!(fabs(goal.point.x) <= largest && fabs(goal.point.y) <= largest))
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "goal = [%g, %g] is not allowed; give [x, y], each within +-%g",
                            goal.point.x, goal.point.y, largest);
    GW_TRY(gw_domain_check_point(&sim->run.scene.domain, goal.point, "goal", GW_NOWHERE, err));
    return redirect(sim, agent, &goal, err);
}

gw_status gw_sim_set_goal_region(gw_sim *sim, size_t id, const char *wkt, gw_error *err)
{
    gw_agent *agent = NULL;
    GW_TRY(gw_sim_find_agent(sim, id, &agent, err));
    GW_REQUIRE(wkt, "the goal's WKT", err);
    gw_arena scratch = {0};
    gw_target goal = {0};
    gw_status status = read_region(&scratch, &sim->run.scene, wkt, &goal, err);
    if (status == GW_OK)
        status = redirect(sim, agent, &goal, err);
    gw_arena_free(&scratch);
    return status;
}

gw_status gw_sim_set_exits(gw_sim *sim, size_t id, const char *const *names, gw_error *err)
{
    gw_agent *agent = NULL;
    GW_TRY(gw_sim_find_agent(sim, id, &agent, err));
    GW_REQUIRE(names && names[0], "the name of an exit", err);
    gw_scene *scene = &sim->run.scene;
    gw_target goal = {0};
    GW_TRY(gw_exit_set_named(&scene->arena, &scene->exits, names, &goal.exits, err));
    goal.region = &goal.exits->region;
    return redirect(sim, agent, &goal, err);
}

gw_status gw_sim_set_velocity(gw_sim *sim, size_t id, const double *velocity, gw_error *err)
{
    gw_agent *agent = NULL;
    GW_TRY(gw_sim_find_agent(sim, id, &agent, err));
    GW_REQUIRE(velocity, "the velocity", err);
    GW_TRY(check_speed(hypot(velocity[0], velocity[1]), "the velocity's size", err));
    gw_crowd_set_velocity(gw_engine_crowd(sim->engine), agent, point_of(velocity));
    return GW_OK;
}

gw_status gw_sim_set_speed(gw_sim *sim, size_t id, double speed, gw_error *err)
{
    gw_agent *agent = NULL;
    GW_TRY(gw_sim_find_agent(sim, id, &agent, err));
    GW_TRY(check_speed(speed, "speed", err));
    gw_walker *walker = &sim->run.scene.walker[agent->walker];
    const bool has_set_off = walker->has_goal && gw_sim_time(sim) > walker->delay;
    walker->has_changed_pace |= has_set_off && speed != walker->speed;
    set_speed(sim, agent, speed);
    return GW_OK;
}
