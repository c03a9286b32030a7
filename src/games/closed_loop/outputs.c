/* Reports the values, the price of anarchy, what the density says, and the feedback law. */
#include "games/closed_loop/outputs.h"

#include "games/closed_loop/monte_carlo.h"
#include "games/closed_loop/pairs.h"
#include "games/equilibria/frames.h"
#include "tracks/recorder.h"

#include <math.h>

/* A judgement: the density is doubted if its costs miss the values by more than this fraction. */
static const double doubtful_density = 0.1;

enum { FEEDBACK_COMPONENTS = 6 };

static void report_pair(const gw_loop_game *game, json_t *object, const char *key, double first,
                        double second)
{
    gw_report *report = game->instance.job->report;
    json_t *list = json_array();
    gw_report_append(report, list, gw_json_number(first));
    if (game->instance.players > 1)
        gw_report_append(report, list, gw_json_number(second));
    gw_report_set(report, object, key, list);
}

static void warn_of_accuracy(const gw_loop_levels *levels, const char *what)
{
    const gw_job *job = levels->game->instance.job;
    if (levels->state == GW_CONTROLLER_MET || gw_game_stopped(&levels->game->instance))
        return;
    char error[64] = "is unknown";
    if (levels->error > levels->tolerance)
        gw_format(error, sizeof error, "is %.2g, and %.2g is allowed", levels->error,
                  levels->tolerance);
    gw_report_warn(job->report, gw_scene_place_of(job->scene, "cells"),
                   "on %zu cells a side the error of %s %s; set more cells, or raise tolerance or "
                   "sigma",
                   levels->values.grid.cells[0], what, error);
    job->report->outcome = GW_NOT_CONVERGED;
}

/* Solves the game in the other way too. */
static gw_status report_anarchy(const gw_loop_solution *solution, json_t *block, gw_error *err)
{
    const gw_loop_game *game = solution->levels.game;
    const bool is_team = solution->levels.play == GW_PLAY_COOPERATIVE;
    gw_loop_levels other = {.game = game, .play = is_team ? GW_PLAY_NASH : GW_PLAY_COOPERATIVE};
    const gw_status status = gw_loop_refine(&other, err);
    gw_arena_free(&other.values.arena);
    GW_TRY(status);
    warn_of_accuracy(&other, is_team ? "the Nash cost" : "the cooperative cost");
    const double sum = gw_loop_excess_value(&other, 0) + gw_loop_excess_value(&other, 1);
    const double nash = is_team ? sum : solution->base.potential;
    const double team = is_team ? solution->base.potential : sum;
    gw_report *report = game->instance.job->report;
    gw_report_number(report, block, "nash_cost", nash);
    gw_report_number(report, block, "cooperative_cost", team);
    gw_report_number(report, block, "price_of_anarchy",
                     team > other.tolerance ? nash / team : (double)NAN);
    return GW_OK;
}

static void report_density(const gw_loop_solution *solution, json_t *block)
{
    const gw_loop_game *game = solution->levels.game;
    gw_report *report = game->instance.job->report;
    const gw_cost_parts *part = solution->density.part;
    const double effort = part[0].effort + part[1].effort;
    const double side =
        gw_loop_passes(game) ? gw_loop_anticlockwise(game, &solution->density) : (double)NAN;
    json_t *object = json_object();
    report_pair(game, object, "excess_values", gw_cost_total(part[0]), gw_cost_total(part[1]));
    report_pair(game, object, "effort_shares", part[0].effort / effort, part[1].effort / effort);
    gw_report_number(report, object, "anticlockwise", side);
    gw_report_number(report, object, "clockwise", 1 - side);
    gw_report_set(report, block, "fokker_planck", object);
    const double cost = gw_cost_total(part[0]) + gw_cost_total(part[1]);
    const double scale = solution->levels.tolerance / game->params->tolerance;
    if (fabs(cost - solution->base.potential) > doubtful_density * scale)
        gw_report_warn(report, GW_NOWHERE,
                       "the density gives the cost %.3g, but the value functions give %.3g, so its "
                       "statistics and the representative pair are rough; set more cells",
                       cost, solution->base.potential);
}

static void write_feedback(const gw_loop_values *values, int n, double *frame)
{
    const size_t size = gw_grid_size(&values->grid);
    const size_t nodes = values->grid.cells[0];
    for (size_t k = 0; k < size; k++) {
        const gw_loop_feedback here =
            gw_loop_feedback_at(values, n, gw_grid_centre(&values->grid, k % nodes, k / nodes));
        for (size_t p = 0; p < 2; p++) {
            frame[3 * p * size + k] = here.value[p];
            frame[(3 * p + 1) * size + k] = here.evasion[p].x;
            frame[(3 * p + 2) * size + k] = here.evasion[p].y;
        }
    }
}

/* At stored times from 0 to the meeting, or over the whole encounter if the two do not pass. */
static gw_status add_feedback(const gw_loop_values *values, gw_error *err)
{
    const gw_loop_game *game = values->game;
    const gw_job *job = game->instance.job;
    const int frames = game->params->value_frames;
    const gw_grid *grid = &values->grid;
    const gw_array shape = {{(size_t)frames, FEEDBACK_COMPONENTS, grid->cells[1], grid->cells[0]},
                            NULL};
    GW_TRY(gw_memory_check(2.0 * sizeof(double) * (double)gw_array_size(&shape),
                           "the array of the feedback law", "lower value_frames",
                           gw_scene_place_of(job->scene, "value_frames"), err));
    double *time = NULL;
    double *feedback = NULL;
    GW_TRY(gw_report_add_centres(job->report, "feedback_x", grid, 0, err));
    GW_TRY(gw_report_add_centres(job->report, "feedback_y", grid, 1, err));
    GW_TRY(gw_report_add_array(job->report, "feedback_t", (gw_array){{(size_t)frames}, NULL}, &time,
                               err));
    GW_TRY(gw_report_add_array(job->report, "feedback", shape, &feedback, err));
    const int last = gw_loop_passes(game) ? game->meeting : game->parting - 1;
    for (int k = 0, n = 0; k < frames; k++) {
        const double wanted = game->time[last] * k / fmax(frames - 1, 1);
        while (n < last && game->time[n + 1] - wanted < wanted - game->time[n])
            n++;
        time[k] = game->time[n];
        write_feedback(values, n, feedback + (size_t)k * FEEDBACK_COMPONENTS * gw_grid_size(grid));
    }
    return GW_OK;
}

static void mark_arrivals(const gw_job *job, const gw_profile *paths)
{
    for (size_t p = 0; p < paths->players; p++) {
        const gw_walker *walker = &job->scene->walker[p];
        const double miss = gw_distance(gw_path_of(paths, p)[paths->steps], walker->goal);
        if (walker->has_goal && miss <= walker->radius)
            gw_recorder_mark_arrived(job->recorder, p + 1);
    }
}

gw_status gw_loop_write(const gw_solution *base, json_t *block, gw_error *err)
{
    const gw_loop_solution *solution = (const gw_loop_solution *)base;
    const gw_loop_game *game = solution->levels.game;
    const gw_loop_values *values = &solution->levels.values;
    const gw_job *job = game->instance.job;
    report_pair(game, block, "excess_values", gw_cost_total(base->part[0]),
                gw_cost_total(base->part[game->instance.players - 1]));
    gw_report_count(job->report, block, "cells", values->grid.cells[0]);
    gw_report_count(job->report, block, "steps", (size_t)values->steps);
    GW_TRY(gw_record_profile(job, &base->paths, err));
    mark_arrivals(job, &base->paths);
    if (!base->converged)
        return GW_OK;
    warn_of_accuracy(&solution->levels, "the values");
    report_density(solution, block);
    if (game->params->price_of_anarchy && game->instance.players > 1)
        GW_TRY(report_anarchy(solution, block, err));
    if (game->params->value_frames > 0 && game->parting > 0)
        GW_TRY(add_feedback(values, err));
    return gw_loop_monte_carlo(solution, block, err);
}
