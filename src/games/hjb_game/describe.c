#include "games/hjb_game/outputs.h"

#include <math.h>

static json_t *costs_of(const gw_play *play, gw_report *report)
{
    json_t *object = json_object();
    gw_set_costs(report, object, play->part, play->profile.players);
    gw_report_number(report, object, "min_curvature", play->curvature);
    gw_report_number(report, object, "error_estimate", play->error);
    gw_report_number(report, object, "path_error", play->path_error);
    return object;
}

static json_t *equilibrium_entry(const gw_avoid_search *search, const gw_play *play,
                                 gw_report *report)
{
    json_t *entry = costs_of(play, report);
    double least = INFINITY;
    for (size_t p = 0; p < search->game->count; p++)
        for (size_t q = p + 1; q < search->game->count; q++)
            least = fmin(least, gw_play_meeting(play, p, q).distance);
    gw_report_number(report, entry, "min_distance", least);
    json_t *passings = json_array();
    for (size_t k = 0; k < search->guesses.conflicts; k++) {
        const size_t *pair = search->guesses.conflict[k].player;
        gw_report_append(
            report, passings,
            gw_passing_json(pair[0], pair[1],
                            gw_meeting_sense(gw_play_meeting(play, pair[0], pair[1]))));
    }
    gw_report_set(report, entry, "passings", passings);
    return entry;
}

static json_t *game_block(const gw_avoid_search *search, gw_report *report)
{
    const gw_avoid_game *game = search->game;
    const gw_play *chosen = search->chosen;
    json_t *block = costs_of(chosen, report);
    gw_report_number(report, block, "nash_gap", chosen->nash_gap);
    gw_report_count(report, block, "starts", search->guesses.count);
    gw_report_set(report, block, "starts_limited", json_boolean(search->guesses.limited));
    gw_report_set(report, block, "scheme", json_string(game->scheme->name));
    gw_report_set(report, block, "polished", json_boolean(game->polishes));
    gw_report_set(report, block, "frame", json_string(chosen->notes.fixed ? "fixed" : "moving"));
    gw_report_number(report, block, "tolerance", game->params->tolerance);
    gw_report_number(report, block, "cell_size", chosen->notes.cell_size);
    gw_report_count(report, block, "steps", (size_t)chosen->notes.steps);
    gw_report_count(report, block, "path_steps", (size_t)chosen->profile.steps);
    gw_report_count(report, block, "rounds", chosen->history.rows);
    gw_report_set(report, block, "cycle",
                  chosen->period ? json_integer(chosen->period) : json_null());
    json_t *equilibria = json_array();
    gw_report_set(report, block, "equilibrium", json_null());
    for (size_t i = 0; i < search->equilibria; i++) {
        gw_report_append(report, equilibria, equilibrium_entry(search, search->ranked[i], report));
        if (search->ranked[i] == chosen)
            gw_report_count(report, block, "equilibrium", i + 1);
    }
    gw_report_set(report, block, "equilibria", equilibria);
    return block;
}

static void warn_of_ending(const gw_avoid_game *game, const gw_play *play, gw_report *report)
{
    const bool simultaneous = game->params->updates == GW_UPDATES_SIMULTANEOUS;
    if (play->failure.code != GW_OK)
        gw_report_warn(report, gw_scene_place_of(game->scene, "scheme"),
                       "a sweep blew up in round %zu, so these paths are no equilibrium; leave "
                       "scheme and dt at auto",
                       play->history.rows + 1);
    else if (play->period)
        gw_report_warn(report, gw_scene_place_of(game->scene, simultaneous ? "updates" : "scheme"),
                       "the best responses cycle with a period of %d rounds (see history.csv); %s",
                       play->period,
                       simultaneous ? "let the updates alternate"
                                    : "leave scheme at auto, or lower cell_size");
    else if (!play->converged)
        gw_report_warn(report, gw_scene_place_of(game->scene, "max_rounds"),
                       "the paths still move in round %zu (see history.csv); raise max_rounds "
                       "or the tolerance",
                       play->history.rows);
}

static void warn(const gw_avoid_search *search, gw_report *report)
{
    const gw_avoid_game *game = search->game;
    const gw_play *chosen = search->chosen;
    warn_of_ending(game, chosen, report);
    if (chosen->notes.fixed)
        (void)gw_warn_of_gap(report, gw_scene_place_of(game->scene, "cell_size"), game->gap,
                             chosen->notes.cell_size, "lower cell_size");
    if (chosen->notes.courant > 1 + 1e-9)
        gw_report_warn(report, gw_scene_place_of(game->scene, "dt"),
                       "the steps are longer than the CFL condition allows, so the paths may be "
                       "wrong; lower dt%s",
                       gw_hjb_kind_of(game->scheme) == GW_HJB_BLUR ? ", or use another scheme"
                                                                   : ", or leave it at auto");
    if (chosen->converged && chosen->path_error > game->params->tolerance)
        gw_report_warn(report, gw_scene_place_of(game->scene, "tolerance"),
                       "the paths are good to about %.2g m only", chosen->path_error);
    for (size_t k = 0; chosen->converged && !game->polishes && k < search->guesses.conflicts; k++) {
        const size_t *pair = search->guesses.conflict[k].player;
        if (gw_play_meeting(chosen, pair[0], pair[1]).distance < chosen->notes.cell_size / 2)
            gw_report_warn(report, gw_scene_place_of(game->scene, "scheme"),
                           "walkers %zu and %zu pass within half a cell, which the grid cannot "
                           "resolve; lower cell_size, or leave scheme at auto",
                           pair[0] + 1, pair[1] + 1);
    }
    if (chosen->converged && search->unfinished > 0)
        gw_report_warn(report, GW_NOWHERE, "%zu of the %zu starts did not converge",
                       search->unfinished, search->guesses.count);
    if (search->guesses.limited)
        gw_warn_of_limited_starts(report, search->guesses.conflicts, game->params->max_starts);
}

gw_status gw_avoid_describe(const gw_avoid_search *search, gw_report *report, gw_error *err)
{
    report->outcome = search->chosen->converged && !search->chosen->notes.unstable
                          ? GW_CONVERGED
                          : GW_NOT_CONVERGED;
    gw_report_set(report, report->blocks, "game", game_block(search, report));
    if (!search->game->monitor->stopped)
        warn(search, report);
    return gw_report_copy_table(report, "history", &search->chosen->history, err);
}
