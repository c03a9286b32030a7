/* Describes a solution of the game between people, and says what is wrong with it. */
#include "games/people/outputs.h"

#include "games/people/bodies.h"
#include "games/people/densities.h"
#include "games/people/frames.h"
#include "games/people/reflection.h"

/* If a Gaussian has more than this beyond a wall, the closed form is a poor picture of its density.
 */
static const double tolerated_mass_in_walls = 0.05;

/* In units of the top speed. The penalty lets a walker exceed that by less in any ordinary scene.
 */
static const double tolerated_speed = 1.07;

enum { SPEED_CHECKS_PER_INTERVAL = 4 };

void gw_people_describe(const gw_solution *base, json_t *object, gw_report *report)
{
    const gw_people_game *game = gw_people_game_of(base->game);
    const gw_spline *plan = ((const gw_people_solution *)base)->plan;
    json_t *walls = json_array();
    json_t *arrivals = json_array();
    for (size_t p = 0; p < game->count; p++) {
        gw_report_append(report, walls, gw_json_number(base->part[p].wall));
        gw_report_append(report, arrivals,
                         gw_json_number(gw_arrival_time(&game->person[p], &plan[p])));
    }
    gw_report_set(report, object, "wall_costs", walls);
    gw_report_set(report, object, "arrival_times", arrivals);
    if (!game->has_densities)
        return;
    const double closed_form_error = gw_estimate_reflection(game, plan).error;
    gw_report_number(report, object, "closed_form_error", closed_form_error);
    gw_report_number(report, object, "error_estimate", base->error + closed_form_error);
}

static gw_place place_of(const gw_people_game *game, size_t p)
{
    return game->person[p].walker->entry->node->place;
}

static void warn_of_overlap(const gw_people_game *game, const gw_spline *plan, gw_extreme pair,
                            gw_report *report)
{
    const size_t p = pair.player[0];
    const gw_person *first = &game->person[p];
    const gw_person *second = &game->person[pair.player[1]];
    const gw_point at = gw_motion_at(first, &plan[p], pair.time).position;
    char cause[160];
    if (gw_resting_distance(first, second) < first->walker->radius + second->walker->radius)
        gw_format(cause, sizeof cause, "since they end on one spot; move a goal, or let one leave");
    else
        gw_format(cause, sizeof cause,
                  "and the search found no way past with a wait of up to %g s; give them more room "
                  "or other delays, or raise max_starts",
                  GW_LONGEST_WAIT);
    gw_report_warn(report, place_of(game, p),
                   "walkers %zu and %zu overlap by %.2g m near (%.2f, %.2f) at %.1f s, %s", p + 1,
                   pair.player[1] + 1, pair.amount, at.x, at.y, pair.time, cause);
}

/* The game cannot keep these apart, so it is solved all the same. */
static void warn_of_those_who_do_not_react(const gw_people_game *game, const gw_spline *plan,
                                           gw_report *report)
{
    for (size_t p = 0; p < game->count; p++) {
        for (size_t q = p + 1; q < game->count && !game->person[p].reacts; q++) {
            if (game->person[q].reacts || gw_pair_overlap(game, plan, p, q) <= GW_TOLERATED_OVERLAP)
                continue;
            gw_report_warn(report, place_of(game, p),
                           "walkers %zu and %zu walk through each other, since neither reacts; "
                           "give one a goal and 'reactive: true'",
                           p + 1, q + 1);
            return;
        }
    }
}

static void warn_of_bodies(const gw_people_game *game, const gw_spline *plan, gw_report *report)
{
    const gw_extreme pair = gw_worst_overlap(game, plan);
    if (pair.amount > GW_TOLERATED_OVERLAP)
        warn_of_overlap(game, plan, pair, report);
    warn_of_those_who_do_not_react(game, plan, report);
    const gw_extreme wall = gw_worst_wall_overlap(game, plan);
    if (wall.amount > GW_TOLERATED_OVERLAP) {
        const size_t p = wall.player[0];
        const gw_point at = gw_motion_at(&game->person[p], &plan[p], wall.time).position;
        gw_report_warn(report, place_of(game, p),
                       "walker %zu overlaps a wall by %.2g m near (%.2f, %.2f) at %.1f s; give it "
                       "more room there, or a smaller radius",
                       p + 1, wall.amount, at.x, at.y, wall.time);
    }
}

static double fastest(const gw_person *person, const gw_spline *plan)
{
    const int checks = SPEED_CHECKS_PER_INTERVAL * plan->intervals;
    double most = 0;
    for (int n = 0; n < checks; n++) {
        const double time = person->walker->delay + plan->duration * n / checks;
        most = fmax(most, gw_length(gw_motion_at(person, plan, time).velocity));
    }
    return most;
}

static void warn_of_walker(const gw_people_game *game, size_t p, const gw_spline *plan,
                           gw_report *report)
{
    const gw_person *person = &game->person[p];
    const double arrival = gw_arrival_time(person, plan);
    if (person->walker->has_goal && isinf(arrival))
        gw_report_warn(report, place_of(game, p),
                       "walker %zu has no speed, so it stands and never arrives", p + 1);
    else if (person->walks && arrival > game->scene->time_limit)
        gw_report_warn(report, place_of(game, p),
                       "walker %zu arrives at %.3g s, after the last frame; raise time_limit",
                       p + 1, arrival);
    const double speed = fastest(person, plan);
    if (speed > tolerated_speed * fmax(person->top_speed, gw_length(person->velocity)))
        gw_report_warn(report, place_of(game, p),
                       "walker %zu must hurry at %.3g m/s, beyond its top speed of %.3g m/s; "
                       "give it more room from the others and the walls",
                       p + 1, speed, person->top_speed);
}

static void warn_of_accuracy(const gw_solution *base, const gw_spline *plan, gw_report *report)
{
    const gw_people_game *game = gw_people_game_of(base->game);
    if (!base->converged && !base->infeasible)
        gw_report_warn(report, GW_NOWHERE,
                       "no descent converged, and a further step would gain %.2g; raise "
                       "max_iterations",
                       base->local_gain);
    else if (base->converged && base->too_fine)
        gw_report_warn(report, gw_scene_place_of(game->scene, "tolerance"),
                       "the tolerance needs finer plans than are made unasked, and the potential's "
                       "error is about %.2g; loosen the tolerance",
                       base->error);
    const gw_reflection reflection = gw_estimate_reflection(game, plan);
    const gw_person *person = &game->person[reflection.player];
    const bool ends_at_wall =
        fmin(person->end_clearances[0], person->end_clearances[1]) < person->walker->radius / 2;
    if (reflection.mass > tolerated_mass_in_walls)
        gw_report_warn(report, place_of(game, reflection.player),
                       "the closed form puts up to %.0f %% of walker %zu's density beyond a wall, "
                       "and the potential may be off by %.2g; %s",
                       100 * reflection.mass, reflection.player + 1, reflection.error,
                       ends_at_wall ? "move its start or its goal off the wall"
                                    : "lower sigma and spread, or raise correction");
}

gw_status gw_people_write(const gw_solution *base, json_t *block, gw_error *err)
{
    const gw_people_solution *solution = (const gw_people_solution *)base;
    const gw_people_game *game = gw_people_game_of(base->game);
    gw_report *report = base->game->job->report;
    int intervals = 0;
    for (size_t p = 0; p < game->count; p++)
        if (solution->plan[p].intervals > intervals)
            intervals = solution->plan[p].intervals;
    gw_report_set(report, block, "preset", json_string(game->scene->model->preset));
    gw_report_number(report, block, "tolerance", game->params->tolerance);
    gw_report_count(report, block, "steps", (size_t)intervals);
    if (!gw_game_stopped(base->game)) {
        warn_of_bodies(game, solution->plan, report);
        for (size_t p = 0; p < game->count; p++)
            warn_of_walker(game, p, &solution->plan[p], report);
        warn_of_accuracy(base, solution->plan, report);
    }
    GW_TRY(gw_people_record(game, solution->plan, err));
    return game->has_densities ? gw_people_write_densities(base, err) : GW_OK;
}
