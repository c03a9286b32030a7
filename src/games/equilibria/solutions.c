/* The lifetime of solutions, and the loop that hands them to threads. */
#include "games/equilibria/solutions.h"

#include "core/parallel.h"

#include <stdlib.h>

/* Coarse solutions share most of their error. One can still turn out best only if it is within this
 * fraction of its error estimate from the best. Chosen by trial. */
static const double unshared_error = 0.25;

bool gw_ranks_before(const gw_solution *a, const gw_solution *b, double margin)
{
    if (a->converged != b->converged)
        return a->converged;
    if (!isfinite(b->potential))
        return isfinite(a->potential);
    return a->potential < b->potential - margin;
}

bool gw_may_overtake(const gw_solution *solution, const gw_solution *other)
{
    return fabs(solution->potential - other->potential) <= unshared_error * solution->error;
}

gw_status gw_solution_create(const gw_game_instance *game, gw_solution **out, gw_error *err)
{
    gw_solution *solution = calloc(1, game->type->solution_size);
    *out = NULL;
    if (!solution)
        return GW_NO_MEMORY(err);
    *solution = (gw_solution){.game = game,
                              .potential = NAN,
                              .error = NAN,
                              .tolerance = NAN,
                              .curvature = NAN,
                              .local_gain = NAN,
                              .threads = game->job->threads};
    gw_table_add_columns(&solution->history, game->type->history_columns);
    solution->part = GW_NEW(&solution->arena, gw_cost_parts, game->players);
    if (!solution->part) {
        gw_solution_destroy(solution);
        return GW_NO_MEMORY(err);
    }
    *out = solution;
    return GW_OK;
}

void gw_solution_destroy(gw_solution *solution)
{
    if (!solution)
        return;
    if (solution->game->type->release_solution)
        solution->game->type->release_solution(solution);
    gw_table_free(&solution->history);
    gw_arena_free(&solution->arena);
    free(solution);
}

gw_status gw_solutions_add(gw_solutions *list, const gw_game_instance *game, gw_solution **out,
                           gw_error *err)
{
    gw_solution **grown = gw_grow(list->item, &list->capacity, list->count + 1, sizeof(void *));
    if (!grown)
        return GW_NO_MEMORY(err);
    list->item = grown;
    GW_TRY(gw_solution_create(game, out, err));
    (*out)->scheduled = true;
    list->item[list->count++] = *out;
    return GW_OK;
}

void gw_solutions_remove(gw_solutions *list, size_t index)
{
    gw_solution_destroy(list->item[index]);
    list->count--;
    for (size_t i = index; i < list->count; i++)
        list->item[i] = list->item[i + 1];
}

void gw_solutions_free(gw_solutions *list)
{
    while (list->count > 0)
        gw_solutions_remove(list, list->count - 1);
    free(list->item);
    *list = (gw_solutions){0};
}

typedef struct batch {
    gw_solution **solution;
    gw_solution_fn *operation;
} batch;

static gw_status apply_to_one(void *context, size_t index, gw_error *err)
{
    const batch *work = context;
    GW_TRY(work->operation(work->solution[index], err));
    (void)gw_monitor_advance(work->solution[index]->game->job->monitor, 1);
    return GW_OK;
}

gw_status gw_solutions_apply(const gw_solutions *list, gw_solution_fn *operation, const char *stage,
                             gw_error *err)
{
    batch work = {calloc(list->count + 1, sizeof(void *)), operation};
    if (!work.solution)
        return GW_NO_MEMORY(err);
    size_t count = 0;
    for (size_t i = 0; i < list->count; i++)
        if (list->item[i]->scheduled)
            work.solution[count++] = list->item[i];
    gw_status status = GW_OK;
    if (count > 0) {
        const gw_game_instance *game = work.solution[0]->game;
        for (size_t i = 0; i < count; i++)
            work.solution[i]->threads = count > 1 ? 1 : game->job->threads;
        gw_monitor_begin(game->job->monitor, stage, count);
        status = gw_parallel_for_after(game->serial_until, count, game->parallel_solves,
                                       apply_to_one, &work, err);
    }
    free(work.solution);
    return status;
}
