/* Checks the chosen paths against what bodies allow and how people walk. The limits are wide, so
 * that a warning marks a result which anybody would doubt. Unless they name a source, they were set
 * by eye on the shipped scenarios. */
#include "games/equilibria/plausibility.h"

#include "games/equilibria/representative.h"
#include "geometry/shortest_path.h"
#include "scene/timing.h"
#include "tracks/recorder.h"

/* m. A body is not rigid, and may overlap another or a wall by this much. */
static const double tolerated_overlap = 0.02;

/* m. A mean that begins further from its start is distorted. */
static const double tolerated_shift = 0.05;

/* A walker sprints if it exceeds both this multiple of its speed, and the speed in m/s at which
 * people begin to run. */
static const double hurry_factor = 1.4;
static const double running_speed = 2;

/* A walk is uneven if it slows to this fraction of its mean speed with nobody within that distance,
 * in m. A walker whose mean speed is below the last, in m/s, mostly stands anyway. */
static const double crawl_fraction = 0.25;
static const double alone_distance = 2;
static const double least_walking_speed = 0.3;

/* A walker's speed is ignored if it differs from the game's by more than this fraction. */
static const double speed_tolerance = 0.01;

enum { TEXT_SIZE = 256 };

/* The worst case of one kind so far. */
typedef struct finding {
    double severity; /* 0 while there is none */
    size_t player, cases;
    char text[TEXT_SIZE];
} finding;

GW_FORMAT(4, 5)
static void note(finding *worst, size_t player, double severity, const char *format, ...)
{
    worst->cases++;
    if (severity <= worst->severity)
        return;
    worst->severity = severity;
    worst->player = player;
    va_list args;
    va_start(args, format);
    gw_vformat(worst->text, sizeof worst->text, format, args);
    va_end(args);
}

/* Names the model's own preset, or else the games that have one. */
static void write_advice(const gw_scene *scene, char *text, size_t size)
{
    const gw_model *model = scene->model;
    text[0] = '\0';
    if (model->variants) {
        gw_format(text, size, "; to avoid this, set 'preset: %s' under '%s:'",
                  model->variants[0]->preset, model->name);
        return;
    }
    const char *preset = NULL;
    for (const gw_model *const *other = scene->models; *other; other++) {
        if (!gw_is_game(*other) || !(*other)->variants)
            continue;
        gw_append(text, size, "%s%s", preset ? " or " : "; to avoid this, run ", (*other)->name);
        preset = (*other)->variants[0]->preset;
    }
    if (preset)
        gw_append(text, size, " with 'preset: %s'", preset);
}

static void warn(const gw_scene_paths *paths, const finding *worst)
{
    if (worst->cases == 0)
        return;
    char others[TEXT_SIZE] = "";
    char advice[TEXT_SIZE];
    if (worst->cases > 1)
        gw_format(others, sizeof others, " (the worst of %zu such cases)", worst->cases);
    write_advice(paths->scene, advice, sizeof advice);
    gw_report_warn(paths->solution->game->job->report,
                   paths->scene->walker[worst->player].entry->node->place, "%s%s%s", worst->text,
                   others, advice);
}

/* A game that does not keep the walkers' speeds has everyone cover their way in the horizon. A
 * speed that leaves out a slight detour, as the default horizon does, counts as used. */
static gw_status check_speed_is_used(const gw_scene_paths *paths, size_t p, finding *worst,
                                     gw_error *err)
{
    const gw_scene *scene = paths->scene;
    const gw_walker *walker = &scene->walker[p];
    if (scene->model->keeps_speeds || !walker->entry->has_speed)
        return GW_OK;
    double way = 0;
    GW_TRY(gw_shortest_path_length(&scene->domain.walkable, &scene->domain.walls, walker->start,
                                   walker->goal, &way, err));
    const double pace = way / scene->horizon;
    const double least_pace =
        gw_straight_unless_far_round(gw_distance(walker->start, walker->goal), way) /
        scene->horizon;
    if (walker->speed < (1 - speed_tolerance) * least_pace ||
        walker->speed > (1 + speed_tolerance) * pace)
        note(worst, p, fabs(walker->speed - pace),
             "walker %zu has speed %g m/s, but in this game everyone means to arrive at the "
             "horizon, %g s, which takes %.3g m/s",
             p + 1, walker->speed, scene->horizon, pace);
    return GW_OK;
}

static void check_start(const gw_scene_paths *paths, size_t p, finding *worst)
{
    const double shift = gw_distance(gw_position(paths, p, 0), paths->scene->walker[p].start);
    if (shift > tolerated_shift)
        note(worst, p, shift,
             "the mean of walker %zu begins %.2f m from its start, since a wall cuts off its "
             "density",
             p + 1, shift);
}

/* Only the mean of a density can do this. */
static void check_stays_in_room(const gw_scene_paths *paths, size_t p, finding *worst)
{
    if (gw_leaves_room(paths, p))
        note(worst, p, 1,
             "the mean of walker %zu passes through a wall, where its density splits or bends "
             "round it; no mass does, and representative.csv has a path that stays in the room",
             p + 1);
}

/* An overlap that the start or the goal has already is not the model's doing. */
static void check_walls(const gw_scene_paths *paths, size_t p, finding *worst)
{
    const gw_edge_tree *walls = &paths->scene->domain.walls;
    const gw_walker *walker = &paths->scene->walker[p];
    if (walls->count == 0 || gw_leaves_room(paths, p))
        return;
    const double expected = gw_edges_distance(
        walls, walker->start, gw_edges_distance(walls, walker->goal, walker->radius));
    double least = expected;
    int node = 0;
    for (int n = 0; n <= paths->profile.steps; n++) {
        const double distance = gw_edges_distance(walls, gw_position(paths, p, n), least);
        if (distance < least) {
            least = distance;
            node = n;
        }
    }
    if (least < expected - tolerated_overlap)
        note(worst, p, walker->radius - least,
             "walker %zu comes within %.2f m of a wall at t = %.2g s, although its radius is %g m",
             p + 1, least, node * paths->dt, walker->radius);
}

static void check_bodies(const gw_scene_paths *paths, size_t p, finding *worst)
{
    const gw_walker *walker = paths->scene->walker;
    for (size_t q = p + 1; q < paths->profile.players; q++) {
        const double touching = walker[p].radius + walker[q].radius;
        const double expected = fmin(touching, fmin(gw_distance(walker[p].start, walker[q].start),
                                                    gw_distance(walker[p].goal, walker[q].goal)));
        const gw_meeting meeting = gw_meeting_of(&paths->solution->paths, p, q);
        if ((walker[p].reactive || walker[q].reactive) &&
            meeting.distance < expected - tolerated_overlap)
            note(worst, p, touching - meeting.distance,
                 "the bodies of walkers %zu and %zu overlap by %.2f m at t = %.2g s", p + 1, q + 1,
                 touching - meeting.distance, meeting.fraction * paths->scene->horizon);
    }
}

static bool is_alone(const gw_scene_paths *paths, size_t p, int node)
{
    for (size_t q = 0; q < paths->profile.players; q++)
        if (q != p &&
            gw_distance(gw_position(paths, p, node), gw_position(paths, q, node)) < alone_distance)
            return false;
    return true;
}

static void check_speeds(const gw_scene_paths *paths, size_t p, finding *sprint, finding *uneven)
{
    const int steps = paths->profile.steps;
    double mean = 0;
    double fastest = 0;
    double slowest_alone = INFINITY;
    int node = 0;
    int slowest_node = 0;
    for (int n = 0; n < steps; n++) {
        const gw_segment step = gw_path_step(paths, p, n);
        const double speed = gw_distance(step.from, step.to) / paths->dt;
        mean += speed / steps;
        if (speed > fastest) {
            fastest = speed;
            node = n;
        }
        if (speed < slowest_alone && is_alone(paths, p, n)) {
            slowest_alone = speed;
            slowest_node = n;
        }
    }
    const double preferred = paths->scene->walker[p].speed;
    if (fastest > fmax(hurry_factor * preferred, running_speed))
        note(sprint, p, fastest,
             "walker %zu sprints at %.2g m/s at t = %.2g s, although its speed is %.2g m/s", p + 1,
             fastest, (node + 0.5) * paths->dt, preferred);
    else if (mean > least_walking_speed && slowest_alone < crawl_fraction * mean)
        note(uneven, p, fastest - slowest_alone,
             "walker %zu walks unevenly: it reaches %.2f m/s, and slows to %.2f m/s at t = %.2g s "
             "with nobody near",
             p + 1, fastest, slowest_alone, (slowest_node + 0.5) * paths->dt);
}

/* For a game in which everyone means to arrive at the horizon. A drift of the user's may lead
 * elsewhere on purpose. */
static void check_arrival(const gw_scene_paths *paths, size_t p, finding *worst)
{
    const gw_scene *scene = paths->scene;
    const gw_walker *walker = &scene->walker[p];
    const gw_walker_stats *stats = &paths->solution->game->job->recorder->stats.walker[p];
    const double miss = gw_distance(stats->last, walker->goal);
    if (!scene->model->keeps_speeds && !stats->arrived && !walker->drift && miss > walker->radius)
        note(worst, p, miss, "walker %zu ends %.2g m from its goal", p + 1, miss);
}

gw_status gw_warn_of_implausible_walks(const gw_scene_paths *paths, gw_error *err)
{
    enum { SPEED_UNUSED, START, LEAVES_ROOM, WALLS, BODIES, SPRINT, UNEVEN, ARRIVAL, KINDS };
    finding worst[KINDS] = {0};
    for (size_t p = 0; p < paths->profile.players; p++) {
        check_bodies(paths, p, &worst[BODIES]);
        if (!paths->scene->walker[p].has_goal)
            continue;
        GW_TRY(check_speed_is_used(paths, p, &worst[SPEED_UNUSED], err));
        check_start(paths, p, &worst[START]);
        if (!paths->solution->game->type->ignores_walls) {
            check_stays_in_room(paths, p, &worst[LEAVES_ROOM]);
            check_walls(paths, p, &worst[WALLS]);
        }
        check_speeds(paths, p, &worst[SPRINT], &worst[UNEVEN]);
        check_arrival(paths, p, &worst[ARRIVAL]);
    }
    /* Paths that are no equilibrium say little about the model. */
    for (int kind = 0; kind < KINDS; kind++)
        if (paths->solution->converged || kind <= LEAVES_ROOM)
            warn(paths, &worst[kind]);
    return GW_OK;
}
