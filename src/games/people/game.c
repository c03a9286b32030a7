/* The players of the game between people, and what a plan means for one of them. */
#include "games/people/game.h"

/* The default top speed, in units of the walker's own. People speed up little (Huber et al., 2014).
 */
static const double top_speed_factor = 1.3;

/* The widths of the prices and the cells of the lattice are measured in radii, so a body must have
 * some size, in m. */
static const double min_radius = 0.05;

/* m/s. The times of slower walkers exceed any sensible number of steps. */
static const double min_speed = 0.05;

/* m. Someone so near the goal has arrived. */
static const double shortest_walk = 1e-3;

/* Bodies that overlap at the start must part at this speed, in m/s, which they reach in about this
 * time, in s. Both are gentle, and chosen by trial. */
static const double parting_speed = 0.2;
static const double parting_time = 0.5;

/* s. The pairs are integrated over all the time up to the last arrival, so this bounds the work. */
static const double max_delay = 3600;

/* One factorisation of the Hessian takes minutes if so many walk at once, and cannot be
 * interrupted. */
enum { MAX_PLAYERS = 500 };

/* In one step of the quadrature, two players close in by at most this fraction of their contact
 * distance. That is about one standard deviation of their price, where the trapezoidal rule is
 * exact to exp(-2 pi^2). */
static const double closing_per_step = 0.6;

static gw_status check_walker(const gw_walker *walker, size_t p, gw_error *err)
{
    const gw_node *entry = walker->entry->node;
    const gw_node *radius = gw_node_get(entry, "radius");
    if (walker->radius < min_radius)
        return GW_BAD_INPUT(
            err, (radius ? radius : entry)->place,
            "walker %zu has radius = %g m, and the preset people needs a body; give "
            "it %g m or more",
            p + 1, walker->radius, min_radius);
    if (walker->delay > max_delay)
        return GW_BAD_INPUT(
            err, entry->place,
            "walker %zu has delay = %g s, and the preset people takes at most %g s; "
            "shorten it, or use a crowd model",
            p + 1, walker->delay, max_delay);
    const double top = walker->entry->max_speed;
    const double speed = top == GW_AUTO ? walker->speed : fmin(walker->speed, top);
    if (speed > 0 && speed < min_speed && gw_distance(walker->start, walker->goal) > shortest_walk)
        return GW_BAD_INPUT(
            err, entry->place,
            "walker %zu would walk at %g m/s; give it a speed of %g m/s or more, or "
            "no goal if it should stand",
            p + 1, speed, min_speed);
    return GW_OK;
}

static gw_person person_of(const gw_scene *scene, const gw_walker *walker)
{
    const gw_entry *entry = walker->entry;
    const gw_people_params *params = walker->params;
    const bool is_emitted = entry->rate > 0;
    const bool is_at_goal = gw_distance(walker->start, walker->goal) <= shortest_walk;
    gw_person person = {.walker = walker,
                        .params = params,
                        .start = gw_region_off_edges(&scene->domain.walkable, walker->start),
                        .goal = gw_region_off_edges(&scene->domain.walkable, walker->goal),
                        .has_velocity = entry->has_velocity || (walker->delay > 0 && !is_emitted),
                        .velocity = entry->velocity,
                        .appears = is_emitted ? walker->delay : 0,
                        .top_speed = entry->max_speed == GW_AUTO ? top_speed_factor * walker->speed
                                                                 : entry->max_speed};
    person.speed = fmin(walker->speed, person.top_speed);
    person.walks = !is_at_goal && person.speed > 0;
    person.reacts = person.walks && walker->reactive;
    person.leaves =
        walker->has_goal && (person.walks || is_at_goal) && params->at_goal == GW_PEOPLE_LEAVE;
    person.end_clearances[0] = gw_edges_distance(&scene->domain.walls, person.start, INFINITY);
    person.end_clearances[1] = gw_edges_distance(&scene->domain.walls, person.goal, INFINITY);
    return person;
}

gw_status gw_people_game_init(gw_people_game *game, gw_error *err)
{
    const gw_scene *scene = game->scene = game->instance.job->scene;
    if (gw_user_parts(game->instance.job)->running_cost)
        return GW_BAD_INPUT(err, gw_scene_place_of(scene, "preset"),
                            "the preset people cannot use the running_cost of gw_game_options; "
                            "leave it NULL, or set the preset to paper");
    if (scene->walker_count > MAX_PLAYERS)
        return GW_BAD_INPUT(err, scene->walker[MAX_PLAYERS].entry->node->place,
                            "the preset people takes at most %d walkers, but there are %zu; use a "
                            "crowd model",
                            MAX_PLAYERS, scene->walker_count);
    game->params = game->instance.job->params;
    game->walls = &scene->domain.walls;
    game->person = GW_NEW(&game->arena, gw_person, scene->walker_count);
    if (!game->person)
        return GW_NO_MEMORY(err);
    game->count = scene->walker_count;
    double least_radius = INFINITY;
    double most_speed = min_speed;
    for (size_t p = 0; p < game->count; p++) {
        const gw_walker *walker = &scene->walker[p];
        GW_TRY(check_walker(walker, p, err));
        game->person[p] = person_of(scene, walker);
        least_radius = fmin(least_radius, walker->radius);
        if (game->person[p].walks)
            most_speed =
                fmax(most_speed, fmax(game->person[p].speed, gw_length(game->person[p].velocity)));
    }
    game->pair_step = fmin(closing_per_step * least_radius / most_speed, GW_FADING_TIME / 4);
    return GW_OK;
}

void gw_people_game_release(gw_game_instance *instance)
{
    gw_people_game *game = (gw_people_game *)instance;
    for (size_t p = 0; p < game->count; p++)
        gw_arena_free(&game->person[p].arena);
    gw_arena_free(&game->arena);
}

gw_motion gw_motion_at(const gw_person *person, const gw_spline *plan, double time)
{
    if (!person->walks || time < person->walker->delay)
        return (gw_motion){.position = person->start};
    gw_motion motion;
    gw_spline_motion(plan, time - person->walker->delay, &motion.position, &motion.velocity);
    return motion;
}

double gw_arrival_time(const gw_person *person, const gw_spline *plan)
{
    if (person->walks)
        return person->walker->delay + plan->duration;
    const bool is_at_goal =
        person->walker->has_goal && gw_distance(person->start, person->goal) <= 2 * shortest_walk;
    return is_at_goal ? person->walker->delay : INFINITY;
}

double gw_last_arrival(const gw_people_game *game, const gw_spline *plan)
{
    double last = 0;
    for (size_t p = 0; p < game->count; p++) {
        const double arrival = gw_arrival_time(&game->person[p], &plan[p]);
        if (isfinite(arrival))
            last = fmax(last, arrival);
    }
    return last;
}

/* A clamped cubic starts with the velocity 3 (c1 - c0) / (the length of an interval). */
void gw_fix_ends(const gw_person *person, gw_spline *plan)
{
    const int last = gw_spline_points(plan) - 1;
    plan->point[0] = person->start;
    plan->point[last] = person->goal;
    if (person->has_velocity)
        plan->point[1] = gw_add(person->start,
                                gw_times(plan->duration / (3 * plan->intervals), person->velocity));
    if (!person->leaves)
        plan->point[last - 1] = person->goal;
}

bool gw_adopt_velocity(gw_person *person, gw_point velocity)
{
    if (person->has_velocity)
        return false;
    person->velocity = velocity;
    person->has_velocity = true;
    return true;
}

/* They can part only once both are there and one has set off, and they begin to do so from rest. */
static double parted_distance(const gw_person *first, const gw_person *second, double time)
{
    const double from = gw_max(gw_max(first->appears, second->appears),
                               gw_min(first->walks ? first->walker->delay : INFINITY,
                                      second->walks ? second->walker->delay : INFINITY));
    const double since = gw_max(time - from, 0);
    return gw_distance(first->start, second->start) +
           parting_speed * since * since / (since + parting_time);
}

double gw_contact_distance(const gw_person *first, const gw_person *second, double time)
{
    return gw_min(first->walker->radius + second->walker->radius,
                  parted_distance(first, second, time));
}

double gw_resting_distance(const gw_person *first, const gw_person *second)
{
    if (first->leaves || second->leaves)
        return INFINITY;
    return gw_distance(first->walks ? first->goal : first->start,
                       second->walks ? second->goal : second->start);
}

double gw_contact_onset(const gw_person *first, const gw_person *second, double time)
{
    const double radii = first->walker->radius + second->walker->radius;
    const double at_rest = gw_max(gw_resting_distance(first, second), radii);
    return gw_min(gw_min(radii * (1 + GW_CONTACT_MARGIN / 2), at_rest),
                  parted_distance(first, second, time));
}
