#include "agents/grid/walk.h"

#include "core/parallel.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics.h>
#include <stdlib.h>
#include <string.h>

enum { PATIENCE = 200 }; /* steps in which nobody gets nearer to its goal than ever */

bool gw_walk_move(gw_walk *walk, uint32_t walker, int move)
{
    const gw_world *world = walk->world;
    const uint32_t from = walk->cell[walker];
    const uint32_t to = gw_moved(world, from, move);
    const uint32_t block = (from + to - (uint32_t)world->width - 1) / 2;
    if (!(world->links[from] >> move & 1) || walk->occupant[to] != GW_NOBODY ||
        (move >= GW_STRAIGHT_MOVES && walk->crossed[block] == walk->step))
        return false;
    if (move >= GW_STRAIGHT_MOVES)
        walk->crossed[block] = walk->step;
    walk->occupant[from] = GW_NOBODY;
    walk->occupant[to] = walker;
    walk->cell[walker] = to;
    walk->trip[walker].moves++;
    return true;
}

void gw_walk_shuffle(gw_walk *walk)
{
    for (size_t k = walk->actives; k > 1; k--) {
        const size_t other = (size_t)(gw_random_bits(&walk->random) % k);
        const uint32_t last = walk->active[k - 1];
        walk->active[k - 1] = walk->active[other];
        walk->active[other] = last;
    }
}

typedef struct trial {
    gw_walk walk;
    const gw_walking *walking;
    gw_history *history; /* NULL unless it is shown */
    uint32_t *nearest;   /* per walker, the fewest steps that it has had to go */
    uint32_t progressed;
    gw_outcome outcome;
} trial;

static void admit(gw_walk *walk)
{
    for (uint32_t i = 0; i < walk->world->count; i++) {
        const gw_pawn *pawn = &walk->world->pawn[i];
        if (walk->cell[i] == GW_NO_CELL && walk->trip[i].arrival == GW_NEVER &&
            walk->step >= pawn->delay && pawn->can_arrive &&
            walk->occupant[pawn->start] == GW_NOBODY) {
            walk->cell[i] = pawn->start;
            walk->occupant[pawn->start] = i;
        }
    }
}

/* After a step: who comes, where all are, who leaves, and who may move next. */
static gw_status take_stock(trial *own, bool *goes_on, gw_error *err)
{
    gw_walk *walk = &own->walk;
    const gw_world *world = walk->world;
    admit(walk);
    uint32_t *cells = own->history ? gw_history_extend(own->history, world->count) : NULL;
    if (own->history && !cells)
        return GW_NO_MEMORY(err);
    if (cells)
        memcpy(cells, walk->cell, world->count * sizeof *cells);
    size_t left = 0;
    size_t hopeless = 0;
    walk->actives = 0;
    for (uint32_t i = 0; i < world->count; i++) {
        const gw_pawn *pawn = &world->pawn[i];
        hopeless += pawn->goal != GW_NO_CELL && !pawn->can_arrive;
        if (!pawn->can_arrive || walk->trip[i].arrival != GW_NEVER)
            continue;
        const bool is_due = walk->step >= pawn->delay && walk->cell[i] != GW_NO_CELL;
        const uint32_t to_go = is_due ? gw_steps_from(pawn->field, walk->cell[i]) : GW_NO_WAY;
        if (to_go < own->nearest[i] || walk->step < pawn->delay)
            own->progressed = walk->step;
        own->nearest[i] = to_go < own->nearest[i] ? to_go : own->nearest[i];
        left += to_go > own->walking->reach;
        if (to_go <= own->walking->reach) {
            walk->trip[i].arrival = walk->step;
            walk->trip[i].shortest -= to_go;
            walk->occupant[walk->cell[i]] = GW_NOBODY;
            walk->cell[i] = GW_NO_CELL;
        } else if (is_due) {
            walk->active[walk->actives++] = i;
        }
    }
    const bool is_late = (walk->step + 1) * world->step > world->job->scene->time_limit + 1e-9;
    own->outcome = left + hopeless == 0                                   ? GW_ARRIVED
                   : left == 0 || walk->step - own->progressed > PATIENCE ? GW_STALLED
                                                                          : GW_TIME_LIMIT;
    *goes_on = own->outcome == GW_TIME_LIMIT && !is_late;
    return GW_OK;
}

static gw_status begin(trial *own, const gw_world *world, size_t run, gw_error *err)
{
    gw_walk *walk = &own->walk;
    gw_arena *arena = &walk->arena;
    walk->world = world;
    walk->is_shown = own->history;
    walk->random = gw_random_stream((uint64_t)world->job->scene->seed + run, GW_RANDOM_CHOICE, 0);
    walk->cell = GW_NEW(arena, uint32_t, world->count);
    walk->active = GW_NEW(arena, uint32_t, world->count);
    walk->trip = GW_NEW(arena, gw_trip, world->count);
    own->nearest = GW_NEW(arena, uint32_t, world->count);
    walk->occupant = GW_NEW(arena, uint32_t, world->cells);
    walk->crossed = GW_NEW(arena, uint32_t, world->cells);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    memset(walk->occupant, 0xFF, world->cells * sizeof *walk->occupant);
    for (uint32_t i = 0; i < world->count; i++) {
        const gw_pawn *pawn = &world->pawn[i];
        walk->trip[i] =
            (gw_trip){0, GW_NEVER, pawn->can_arrive ? gw_steps_from(pawn->field, pawn->start) : 0};
        own->nearest[i] = GW_NO_WAY;
        walk->cell[i] = pawn->is_emitted ? GW_NO_CELL : pawn->start;
        if (!pawn->is_emitted)
            walk->occupant[pawn->start] = i;
    }
    return own->walking->begin(walk, own->walking->context, err);
}

static gw_status simulate(trial *own, const gw_world *world, size_t run, gw_error *err)
{
    bool goes_on = false;
    GW_TRY(begin(own, world, run, err));
    GW_TRY(take_stock(own, &goes_on, err));
    while (goes_on && (own->walk.step % 16 != 15 || gw_monitor_advance(world->job->monitor, 0))) {
        own->walk.step++;
        GW_TRY(own->walking->step(&own->walk, own->walking->context, err));
        GW_TRY(take_stock(own, &goes_on, err));
    }
    return GW_OK;
}

static void end(trial *own)
{
    if (own->walking->end && own->walk.own)
        own->walking->end(&own->walk);
    gw_arena_free(&own->walk.arena);
}

typedef struct series {
    const gw_world *world;
    const gw_walking *walking;
    double (*metric)[GW_GRID_METRICS];
} series;

static gw_status measure_run(void *context, size_t run, gw_error *err)
{
    const series *all = context;
    trial own = {.walking = all->walking};
    if (!gw_monitor_advance(all->world->job->monitor, 1))
        return GW_OK;
    const gw_status status = simulate(&own, all->world, run, err);
    if (status == GW_OK)
        gw_grid_metrics(all->world, own.walk.trip, own.walk.step, all->metric[run]);
    end(&own);
    return status;
}

/* The caller frees the metrics. */
static gw_status measure_runs(series *all, size_t runs, gw_error *err)
{
    all->metric = calloc(runs, sizeof *all->metric);
    gw_monitor_begin(all->world->job->monitor, "runs", runs);
    return all->metric ? gw_parallel_for(runs, all->world->job->threads, measure_run, all, err)
                       : GW_NO_MEMORY(err);
}

gw_status gw_walks_average(const gw_world *world, const gw_walking *walking, size_t runs,
                           double mean[GW_GRID_METRICS], gw_error *err)
{
    series all = {world, walking, NULL};
    const gw_status status = measure_runs(&all, runs, err);
    for (int k = 0; status == GW_OK && k < GW_GRID_METRICS; k++)
        mean[k] = gsl_stats_mean(all.metric[0] + k, GW_GRID_METRICS, runs);
    free(all.metric);
    return status;
}

static gw_status tabulate(const series *all, size_t runs, json_t *block, gw_error *err)
{
    gw_report *report = all->world->job->report;
    gw_table *table = NULL;
    GW_TRY(gw_report_add_table(report, "runs", (const char *const[]){"seed", NULL}, &table, err));
    gw_table_add_columns(table, gw_grid_metric_names);
    for (size_t run = 0; run < runs; run++) {
        double row[1 + GW_GRID_METRICS] = {all->world->job->scene->seed + (double)run};
        memcpy(row + 1, all->metric[run], sizeof all->metric[run]);
        GW_TRY(gw_table_append(table, row, err));
    }
    json_t *means = json_pack("{sI}", "runs", (json_int_t)runs);
    for (int k = 0; k < GW_GRID_METRICS; k++) {
        const double mean = gsl_stats_mean(all->metric[0] + k, GW_GRID_METRICS, runs);
        const double half = gsl_cdf_tdist_Pinv(0.975, (double)runs - 1) *
                            gsl_stats_sd(all->metric[0] + k, GW_GRID_METRICS, runs) /
                            sqrt((double)runs);
        const double most = k == GW_DIST || k >= GW_SHARE_ARRIVED ? 1 : INFINITY;
        gw_report_set(report, means, gw_grid_metric_names[k],
                      json_pack("{sososo}", "mean", gw_json_number(mean), "low",
                                gw_json_number(fmax(mean - half, 0)), "high",
                                gw_json_number(fmin(mean + half, most))));
    }
    gw_report_set(report, block, "over_seeds", means);
    return GW_OK;
}

gw_status gw_walks_report(const gw_world *world, const gw_walking *walking, size_t runs,
                          json_t **block, gw_error *err)
{
    gw_history history = {0};
    trial own = {.walking = walking, .history = &history};
    series all = {world, walking, NULL};
    gw_status status = simulate(&own, world, 0, err);
    world->job->report->outcome = own.outcome;
    if (status == GW_OK)
        status = gw_history_report(&history, world, own.walk.trip, block, err);
    if (status == GW_OK && runs > 1)
        status = measure_runs(&all, runs, err);
    if (status == GW_OK && runs > 1 && !world->job->monitor->stopped)
        status = tabulate(&all, runs, *block, err);
    end(&own);
    free(all.metric);
    free(history.cell);
    return status;
}
