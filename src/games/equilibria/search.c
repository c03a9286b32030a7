/* The search for equilibria, for every game. It solves from each start, drops repeats, refines and
 * ranks the rest, and starts again from any deviation that pays. */
#include "games/equilibria/search.h"

#include <stdlib.h>

/* Each round of deviations lowers the potential. These bound the rounds. */
enum { DEVIATION_ROUNDS = 4, DEVIATION_ROUNDS_PER_PLAYER = 2 };

/* An insertion sort, so that mirror images keep the order of their starts. */
static void rank(gw_search *search)
{
    gw_solution **item = search->found.item;
    search->equilibria = 0;
    for (size_t i = 0; i < search->found.count; i++) {
        gw_solution *moved = item[i];
        size_t place = i;
        for (; place > 0 && gw_ranks_before(moved, item[place - 1], item[place - 1]->rounding);
             place--)
            item[place] = item[place - 1];
        item[place] = moved;
        search->equilibria += moved->converged;
    }
}

/* Of two that are the same, the earlier stays unless the later is better beyond their errors. */
static void drop_repeats(gw_search *search)
{
    gw_solution **item = search->found.item;
    for (size_t later = search->found.count; later-- > 1;) {
        size_t earlier = 0;
        while (earlier < later && !search->game->type->are_same(item[later], item[earlier]))
            earlier++;
        if (earlier == later)
            continue;
        const double margin =
            fmax(item[earlier]->rounding, item[earlier]->error + item[later]->error);
        if (gw_ranks_before(item[later], item[earlier], margin)) {
            gw_solution *worse = item[earlier];
            item[earlier] = item[later];
            item[later] = worse;
        }
        gw_solutions_remove(&search->found, later);
    }
}

static void drop_infeasible(gw_search *search)
{
    gw_solutions *found = &search->found;
    bool has_feasible = false;
    for (size_t i = 0; i < found->count; i++)
        has_feasible |= found->item[i]->converged && !found->item[i]->infeasible;
    for (size_t i = found->count; has_feasible && i-- > 0;)
        if (found->item[i]->infeasible)
            gw_solutions_remove(found, i);
}

/* Refining is what takes time, so a coarse solution goes if max_equilibria others are lower. */
static void drop_high_solutions(gw_search *search)
{
    gw_solutions *found = &search->found;
    for (size_t i = found->count; i-- > 0;) {
        const gw_solution *solution = found->item[i];
        int lower = 0;
        bool may_be_best = true;
        for (size_t k = 0; k < found->count; k++) {
            if (!found->item[k]->converged)
                continue;
            const double excess = solution->potential - found->item[k]->potential;
            lower += excess > 0;
            if (excess > 0 && !gw_may_overtake(solution, found->item[k]))
                may_be_best = false;
        }
        if (solution->scheduled && lower >= search->game->max_equilibria &&
            lower >= search->game->wanted && !may_be_best) {
            gw_solutions_remove(found, i);
            search->unlisted++;
        }
    }
}

/* A game may refine one level at a time. All go on for as long as the wanted one does, except those
 * that are surely higher than it. Returns whether any is scheduled. */
static bool schedule_next_level(const gw_search *search)
{
    const gw_solutions *found = &search->found;
    const size_t wanted = (size_t)search->game->wanted - 1;
    const gw_solution *target = found->item[wanted < found->count ? wanted : 0];
    const bool goes_on = target->wants_refinement && !gw_game_stopped(search->game);
    for (size_t i = 0; i < found->count; i++) {
        gw_solution *solution = found->item[i];
        const bool surely_higher =
            i > wanted && solution->potential - solution->error > target->potential;
        solution->scheduled =
            goes_on && (solution == target || (solution->scheduled && !surely_higher));
    }
    return goes_on;
}

static gw_status refine(gw_search *search, gw_error *err)
{
    const gw_game_type *type = search->game->type;
    if (search->game->max_equilibria > 0)
        drop_high_solutions(search);
    if (type->plan_refinement)
        GW_TRY(type->plan_refinement(&search->found, err));
    do {
        GW_TRY(gw_solutions_apply(&search->found, type->refine, "refining", err));
        drop_infeasible(search);
        drop_repeats(search);
        rank(search);
    } while (schedule_next_level(search));
    return GW_OK;
}

/* Solves from the first guesses that have been added to the list, which are the scheduled ones. */
static gw_status explore(gw_search *search, gw_error *err)
{
    const size_t before = search->starts;
    for (size_t i = 0; i < search->found.count; i++)
        search->starts += search->found.item[i]->scheduled;
    if (search->starts == before)
        return GW_OK;
    GW_TRY(gw_solutions_apply(&search->found, search->game->type->solve, "solving", err));
    drop_infeasible(search);
    drop_repeats(search);
    if (search->game->type->confirm) {
        GW_TRY(gw_solutions_apply(&search->found, search->game->type->confirm, "confirming", err));
        drop_repeats(search);
    }
    if (!search->coarse_only)
        return refine(search, err);
    rank(search);
    for (size_t i = 0; i < search->found.count; i++)
        search->found.item[i]->scheduled = false;
    return GW_OK;
}

static gw_status try_sides(gw_search *search, gw_error *err)
{
    const gw_game_instance *game = search->game;
    GW_TRY(gw_find_conflicts(game, &game->free_paths, &search->conflicts, err));
    if (search->found.count > 0 && gw_game_stopped(game))
        return GW_OK;
    /* If all choices fit, all are tried, even beside solutions that match none of them. */
    size_t limit = (size_t)game->max_starts;
    if (!gw_starts_are_limited(game, search->conflicts.count))
        limit += search->found.count;
    else if (game->type->add_starts) /* whose solutions must not crowd the sides out */
        limit = (size_t)fmax((double)limit, (double)search->found.count + floor((double)limit / 2));
    GW_TRY(gw_add_side_starts(game, &search->conflicts, limit, &search->found, err));
    return explore(search, err);
}

/* Equilibria within each other's error are compared on one grid, where their errors are alike. */
static gw_status match_contenders(gw_search *search, gw_error *err)
{
    gw_solution *const *item = search->found.item;
    size_t contenders = 1;
    while (contenders < search->equilibria &&
           item[contenders]->potential - item[contenders]->error <=
               item[0]->potential + item[0]->error)
        contenders++;
    if (contenders == 1 || !search->game->type->match_grids)
        return GW_OK;
    GW_TRY(search->game->type->match_grids(&search->found, contenders, err));
    drop_repeats(search);
    rank(search);
    return GW_OK;
}

/* Certifies the best equilibrium, and starts again from the deviations that pay, for as long as
 * that leads to a better one. */
static gw_status follow_deviations(gw_search *search, gw_error *err)
{
    const size_t rounds = DEVIATION_ROUNDS + DEVIATION_ROUNDS_PER_PLAYER * search->game->players;
    bool follow = true;
    for (size_t round = 1; search->equilibria > 0 && !gw_game_stopped(search->game); round++) {
        GW_TRY(match_contenders(search, err));
        const size_t known = search->found.count;
        const double best = search->found.item[0]->potential;
        GW_TRY(gw_certify(search->found.item[0], &search->certificate,
                          follow ? &search->found : NULL, err));
        if (search->found.count == known)
            return GW_OK;
        search->certificate.gap = NAN;
        GW_TRY(explore(search, err));
        follow = search->found.item[0]->potential < best && round < rounds;
    }
    return GW_OK;
}

/* A start that has not converged may yet be the wanted equilibrium, and is returned as not
 * converged. Without any equilibrium, or after an interruption, the best that there is serves. */
static gw_status choose(gw_search *search, gw_error *err)
{
    const gw_game_instance *game = search->game;
    const size_t wanted = (size_t)game->wanted;
    if (wanted <= search->equilibria || (search->equilibria > 0 && wanted <= search->found.count))
        search->chosen = wanted - 1;
    else if (search->equilibria > 0 && !gw_game_stopped(game))
        return GW_BAD_INPUT(err, gw_scene_place_of(game->job->scene, "equilibrium"),
                            "equilibrium = %zu, but the search found only %zu; choose a lower one",
                            wanted, search->equilibria);
    return GW_OK;
}

static gw_status search_afresh(gw_search *search, gw_error *err)
{
    const gw_game_instance *game = search->game;
    GW_TRY(gw_add_swerve_starts(game, &search->found, err));
    GW_TRY(explore(search, err));
    if (game->type->add_starts && !gw_game_stopped(game)) {
        GW_TRY(game->type->add_starts(game, &search->found, err));
        GW_TRY(explore(search, err));
    }
    if (game->free_paths.point)
        GW_TRY(try_sides(search, err));
    if (search->coarse_only)
        return choose(search, err);
    GW_TRY(follow_deviations(search, err));
    GW_TRY(choose(search, err));
    if (search->chosen == 0 && game->type->certificate)
        return GW_OK; /* that one is certified already */
    return gw_certify(search->found.item[search->chosen], &search->certificate, NULL, err);
}

static gw_status continue_branch(gw_search *search, const gw_continuation *from, gw_error *err)
{
    gw_solution *solution = NULL;
    GW_TRY(gw_solutions_add(&search->found, search->game, &solution, err));
    GW_TRY(search->game->type->warm_start(solution, from, err));
    search->starts = 1;
    rank(search);
    return GW_OK;
}

gw_status gw_search_run(gw_search *search, gw_error *err)
{
    const gw_game_type *type = search->game->type;
    gw_continuation *continuation = type->warm_start ? search->game->job->continuation : NULL;
    search->certificate.gap = NAN;
    if (continuation && continuation->state)
        return continue_branch(search, continuation, err);
    GW_TRY(search_afresh(search, err));
    return continuation ? type->save(search->found.item[search->chosen], continuation, err) : GW_OK;
}

void gw_search_free(gw_search *search)
{
    free(search->conflicts.item);
    gw_solutions_free(&search->found);
}
