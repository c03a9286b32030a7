/* First guesses for a plan. The control points are put on the path at their abscissae, which is
 * Schoenberg's approximation. It smooths the steps of the lattice away. */
#include "games/people/guess.h"

#include "games/people/descent.h"

/* An interval lasts as long as walking so many radii takes, but no longer than the time, in s, in
 * which people change their velocity. Chosen by trial: the coarse potential is then within 1 %. */
static const double radii_per_interval = 2.25;
static const double longest_interval = 0.5;

/* How often the intervals of a guess that cuts a corner are doubled. */
enum { MAX_DOUBLINGS = 3 };

gw_status gw_timed_path_add(gw_timed_path *path, gw_point at, double time, gw_error *err)
{
    struct gw_timed_point *grown =
        gw_grow(path->point, &path->capacity, path->count + 1, sizeof *grown);
    if (!grown)
        return GW_NO_MEMORY(err);
    path->point = grown;
    grown[path->count++] = (struct gw_timed_point){at, time};
    return GW_OK;
}

gw_status gw_timed_path_walk(gw_timed_path *path, const gw_person *person, gw_point to,
                             gw_error *err)
{
    const struct gw_timed_point last = path->point[path->count - 1];
    return gw_timed_path_add(path, to, last.time + gw_distance(last.at, to) / person->speed, err);
}

gw_status gw_timed_path_finish(gw_timed_path *path, const gw_person *person, size_t node,
                               gw_error *err)
{
    const gw_lattice *lattice = &person->lattice;
    for (node = gw_lattice_downhill(lattice, lattice->to_goal, node); node != GW_NO_NODE;
         node = gw_lattice_downhill(lattice, lattice->to_goal, node))
        GW_TRY(gw_timed_path_walk(path, person, gw_lattice_point(lattice, node), err));
    return gw_timed_path_walk(path, person, person->goal, err);
}

static void place_points(const gw_person *person, const gw_timed_path *path, gw_spline *plan)
{
    const struct gw_timed_point *next = path->point + 1;
    for (int i = 0; i < gw_spline_points(plan); i++) {
        const double time = plan->duration * gw_spline_abscissa(plan, i);
        while (next + 1 < path->point + path->count && next->time <= time)
            next++;
        const double span = next->time - next[-1].time;
        plan->point[i] =
            span > 0 ? gw_lerp(next[-1].at, next->at, (time - next[-1].time) / span) : next->at;
    }
    gw_fix_ends(person, plan);
}

gw_status gw_plan_along(const gw_people_game *game, size_t p, const gw_timed_path *path, int level,
                        gw_arena *arena, gw_spline *plan, bool *is_clear, gw_error *err)
{
    const gw_person *person = &game->person[p];
    const double duration = path->point[path->count - 1].time;
    const double interval =
        fmin(radii_per_interval * person->walker->radius / person->speed, longest_interval);
    const int intervals = (int)fmax(GW_MIN_INTERVALS, ceil(duration / interval)) << level;
    *is_clear = false;
    for (int doublings = 0; doublings <= MAX_DOUBLINGS && !*is_clear; doublings++) {
        GW_TRY(gw_spline_init(&plan[p], arena, intervals << doublings, duration, err));
        place_points(person, path, &plan[p]);
        double cost = NAN;
        GW_TRY(gw_people_evaluate(game, plan, (gw_people_objective){.player = p, .is_alone = true},
                                  &cost, NULL, err));
        *is_clear = isfinite(cost);
    }
    return GW_OK;
}
