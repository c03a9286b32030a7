/* Each pair has a random stream of its own, and the sums run in the order of the pairs, so the
 * results do not depend on the threads. */
#include "games/closed_loop/monte_carlo.h"

#include "core/parallel.h"
#include "games/closed_loop/pairs.h"

#include <gsl/gsl_sort.h>
#include <gsl/gsl_statistics_double.h>

/* The warning about walls rests on at least so many pairs. */
enum { FEWEST_AMONG_WALLS = 200, DISTANCE_ROWS = 101 };

typedef struct sampling {
    const gw_loop_solution *solution;
    const gw_loop_game *game;
    gw_report *report;
    gw_arena arena;
    size_t count;
    gw_loop_pair *pair;
    double *column; /* one number per pair */
} sampling;

static gw_status sample_some(void *context, size_t task, gw_error *err)
{
    (void)err;
    const sampling *work = context;
    if (gw_game_stopped(&work->game->instance))
        return GW_OK;
    const size_t first = task * GW_LOOP_BATCH;
    const size_t left = work->count - first;
    gw_loop_sample(&work->solution->levels.values, first,
                   left < GW_LOOP_BATCH ? left : GW_LOOP_BATCH, work->pair + first, NULL);
    return GW_OK;
}

static void report_costs(const sampling *work, json_t *object)
{
    double effort[2] = {0, 0};
    json_t *list[] = {json_array(), json_array(), json_array()};
    for (size_t k = 0; k < work->count; k++)
        for (int p = 0; p < 2; p++)
            effort[p] += work->pair[k].effort[p];
    for (size_t p = 0; p < work->game->instance.players; p++) {
        for (size_t k = 0; k < work->count; k++)
            work->column[k] =
                work->pair[k].effort[p] + work->game->player[p].rho * work->pair[k].overlap;
        const double value[] = {gsl_stats_mean(work->column, 1, work->count),
                                gsl_stats_sd(work->column, 1, work->count) /
                                    sqrt((double)work->count),
                                effort[p] / (effort[0] + effort[1])};
        for (size_t k = 0; k < GW_COUNT(list); k++)
            gw_report_append(work->report, list[k], gw_json_number(value[k]));
    }
    gw_report_set(work->report, object, "excess_values", list[0]);
    gw_report_set(work->report, object, "standard_errors", list[1]);
    gw_report_set(work->report, object, "effort_shares", list[2]);
}

/* Leaves the least distances in the column, sorted. */
static void report_passing(const sampling *work, json_t *object)
{
    const double count = (double)work->count;
    double anticlockwise = 0;
    double close = 0;
    for (size_t k = 0; k < work->count; k++) {
        work->column[k] = work->pair[k].least_distance;
        anticlockwise += work->pair[k].anticlockwise;
        close += work->column[k] < work->game->params->close_distance;
    }
    gsl_sort(work->column, 1, work->count);
    const double side = gw_loop_passes(work->game) ? anticlockwise / count : (double)NAN;
    gw_report_number(work->report, object, "anticlockwise", side);
    gw_report_number(work->report, object, "clockwise", 1 - side);
    gw_report_number(work->report, object, "close_share", close / count);
    gw_report_number(work->report, object, "mean_least_distance",
                     gsl_stats_mean(work->column, 1, work->count));
    gw_report_number(work->report, object, "sd_least_distance",
                     gsl_stats_sd(work->column, 1, work->count));
    gw_report_number(work->report, object, "median_least_distance",
                     gsl_stats_median_from_sorted_data(work->column, 1, work->count));
}

/* The cumulative distributions of the sampled least distance, and of the density's passing
 * distance.
 */
static gw_status add_distances(const sampling *work, gw_error *err)
{
    gw_table *table = NULL;
    GW_TRY(gw_report_add_table(work->report, "distances",
                               (const char *const[]){"distance", "least", "passing", NULL}, &table,
                               err));
    const gw_loop_density *density = &work->solution->density;
    const double level = -work->game->first_offset.y;
    size_t below = 0;
    for (int k = 0; k < DISTANCE_ROWS; k++) {
        const double distance = work->column[work->count - 1] * (k / (DISTANCE_ROWS - 1.0));
        while (below < work->count && work->column[below] <= distance)
            below++;
        const double passing = gw_loop_density_below(density, level + distance) -
                               gw_loop_density_below(density, level - distance);
        const double row[] = {distance, (double)below / (double)work->count,
                              gw_loop_passes(work->game) ? passing : (double)NAN};
        GW_TRY(gw_table_append(table, row, err));
    }
    return GW_OK;
}

static gw_status add_paths(sampling *work, gw_error *err)
{
    static const char *const columns[] = {"pair", "t",     "x1",     "y1", "x2",
                                          "y2",   "along", "across", NULL};
    const gw_loop_game *game = work->game;
    const size_t pairs = (size_t)fmin(game->params->sample_paths, (double)work->count);
    if (pairs == 0)
        return GW_OK;
    /* A table that grows may take twice its size. */
    const size_t column_count = GW_COUNT(columns) - 1;
    GW_TRY(gw_memory_check(2.0 * sizeof(double) * (double)column_count * (double)pairs *
                               (game->steps + 1),
                           "the sampled paths", "lower sample_paths",
                           gw_scene_place_of(game->instance.job->scene, "sample_paths"), err));
    gw_loop_state *path = GW_NEW(&work->arena, gw_loop_state, (size_t)game->steps + 1);
    if (!path)
        return GW_NO_MEMORY(err);
    gw_table *table = NULL;
    GW_TRY(gw_report_add_table(work->report, "pairs", columns, &table, err));
    for (size_t k = 0; k < pairs && !gw_game_stopped(&game->instance); k++) {
        gw_loop_pair unused;
        gw_loop_sample(&work->solution->levels.values, k, 1, &unused, path);
        for (int n = 0; n <= game->steps; n++) {
            const gw_point first = gw_loop_position(game, 0, game->time[n], path[n].departure[0]);
            const gw_point second = gw_loop_position(game, 1, game->time[n], path[n].departure[1]);
            const gw_point zeta = gw_sub(path[n].departure[0], path[n].departure[1]);
            const double row[] = {(double)k + 1, game->time[n], first.x, first.y,
                                  second.x,      second.y,      zeta.x,  zeta.y};
            GW_TRY(gw_table_append(table, row, err));
        }
    }
    return GW_OK;
}

static void report_walls(const sampling *work, json_t *object)
{
    size_t touching = 0;
    for (size_t k = 0; k < work->count; k++)
        touching += work->pair[k].touches_wall;
    const double fraction = (double)touching / (double)work->count;
    gw_report_number(work->report, object, "wall_share", fraction);
    gw_report_warn(work->report, GW_NOWHERE,
                   "closed-loop ignores the walls; a body touches one in %.3g %% of %zu sampled "
                   "pairs%s",
                   100 * fraction, work->count,
                   touching > 0 ? "; fp-nash:people keeps off them" : "");
}

static gw_status sample(sampling *work, json_t *block, gw_error *err)
{
    const gw_job *job = work->game->instance.job;
    GW_TRY(gw_memory_check((double)work->count * (sizeof(gw_loop_pair) + sizeof(double)),
                           "sampling so many pairs", "lower samples",
                           gw_scene_place_of(job->scene, "samples"), err));
    work->pair = GW_NEW(&work->arena, gw_loop_pair, work->count);
    work->column = GW_NEW(&work->arena, double, work->count);
    if (!work->pair || !work->column)
        return GW_NO_MEMORY(err);
    GW_TRY(gw_parallel_for((work->count + GW_LOOP_BATCH - 1) / GW_LOOP_BATCH, job->threads,
                           sample_some, work, err));
    if (gw_game_stopped(&work->game->instance))
        return GW_OK;
    json_t *object = json_object();
    gw_report_count(work->report, object, "samples", work->count);
    report_costs(work, object);
    if (job->scene->domain.walls.count > 0)
        report_walls(work, object);
    if (job->scene->walker_count > 1)
        report_passing(work, object);
    gw_report_set(work->report, block, "monte_carlo", object);
    if (job->scene->walker_count == 1)
        return GW_OK;
    GW_TRY(add_distances(work, err));
    return add_paths(work, err);
}

gw_status gw_loop_monte_carlo(const gw_loop_solution *solution, json_t *block, gw_error *err)
{
    const gw_loop_game *game = solution->levels.game;
    const gw_job *job = game->instance.job;
    sampling work = {.solution = solution,
                     .game = game,
                     .report = job->report,
                     .count = (size_t)game->params->samples};
    if (job->scene->domain.walls.count > 0 && work.count < FEWEST_AMONG_WALLS)
        work.count = FEWEST_AMONG_WALLS;
    const gw_status status = work.count > 0 ? sample(&work, block, err) : GW_OK;
    gw_arena_free(&work.arena);
    return status;
}
