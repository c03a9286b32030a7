/* gw_game_converge: reads its settings, runs the levels under each scheme, and writes the folder.
 */
#include "core/cpu.h"
#include "games/equilibria/convergence.h"
#include "problems/outputs.h"
#include "studies/game/game.h"
#include "studies/settings.h"

#include <string.h>

enum { MAX_SCHEMES = 16 };

typedef struct converge_settings {
    int levels, refine;
} converge_settings;

static const gw_param settings_table[] = {
    {.name = "levels",
     .offset = offsetof(converge_settings, levels),
     .default_value = "3",
     GW_WHOLE(1, 10)},
    {.name = "refine",
     .offset = offsetof(converge_settings, refine),
     .default_value = "both",
     .type = GW_PARAM_CHOICE,
     .choices = gw_refinement_names},
    {0},
};

/* `names` is NULL for the scenario's own scheme, whose place then holds NULL too. */
static gw_status split_names(const char *names, gw_arena *arena, const char **scheme, size_t *count,
                             gw_error *err)
{
    *count = names ? 0 : 1;
    char name[128];
    for (const char *rest = names; gw_next_word(&rest, ", []", name, sizeof name);) {
        if (*count == MAX_SCHEMES)
            return GW_BAD_INPUT(err, GW_NOWHERE, "schemes = %.60s is too long; give up to %d",
                                names, MAX_SCHEMES);
        scheme[*count] = gw_arena_text(arena, name, strlen(name));
        if (!scheme[(*count)++])
            return GW_NO_MEMORY(err);
    }
    return *count > 0 ? GW_OK
                      : GW_BAD_INPUT(err, GW_NOWHERE, "the list of schemes is empty; give some");
}

/* A name is that of the user's scheme, or else a value of the game's key `scheme`. */
static gw_status choose_scheme(const gw_game *game, const char *name, gw_arena *arena,
                               const gw_node **root, gw_game_options *parts, gw_error *err)
{
    if (!name || (parts->fp_scheme && strcmp(name, parts->fp_scheme->name) == 0) ||
        (parts->hjb_scheme && strcmp(name, parts->hjb_scheme->name) == 0))
        return GW_OK;
    parts->fp_scheme = NULL;
    parts->hjb_scheme = NULL;
    char key[96];
    gw_format(key, sizeof key, "%s.scheme", game->scene.model->name);
    return gw_document_set(arena, root, key, name, err);
}

/* Replaces *name by that of the scheme which was used. Without `levels` it only checks the name. */
static gw_status study_scheme(const gw_game *game, gw_study *study, const gw_game_levels *levels,
                              const char **name, gw_error *err)
{
    gw_arena *arena = &study->report->arena;
    const gw_node *root = game->root;
    gw_game_options parts = game->parts;
    GW_TRY(choose_scheme(game, *name, arena, &root, &parts, err));
    /* The scenario's own warnings are the same under every scheme, and are given once. */
    gw_report repeated;
    gw_report_init(&repeated);
    gw_scene scene;
    gw_status status = gw_scene_read(
        root, game->models, &scene, levels && levels->scheme == 0 ? study->report : &repeated, err);
    const gw_job job = {.scene = &scene,
                        .params = scene.params,
                        .report = study->report,
                        .monitor = &study->monitor,
                        .threads = study->options.threads,
                        .game_options = &parts};
    if (status == GW_OK && levels)
        status = gw_game_convergence(&job, levels, name, err);
    gw_scene_free(&scene);
    gw_report_free(&repeated);
    GW_TRY(status);
    if (levels)
        *name = gw_arena_text(arena, *name, strlen(*name));
    return arena->failed ? GW_NO_MEMORY(err) : GW_OK;
}

static gw_status converge(const gw_game *game, const char *const *settings, gw_study *study,
                          gw_error *err)
{
    gw_report *report = study->report;
    converge_settings given;
    const char *names = NULL;
    GW_TRY(gw_settings_read(settings,
                            (gw_keys){(const char *const[]){"schemes", NULL}, settings_table},
                            &given, &names, err));
    const char **scheme = GW_NEW(&report->arena, const char *, MAX_SCHEMES);
    size_t count = 0;
    GW_TRY(scheme ? split_names(names, &report->arena, scheme, &count, err) : GW_NO_MEMORY(err));
    for (size_t i = 0; i < count; i++)
        GW_TRY(study_scheme(game, study, NULL, &scheme[i], err));

    gw_game_levels levels = {.refinement = (gw_refinement)given.refine, .levels = given.levels};
    const gw_own_study *own_study = game->scene.model->own_study;
    const char *const *steppings =
        own_study ? own_study->stepping_names : game->instance->type->stepping_names;
    GW_TRY(gw_convergence_table(report, NULL, 0, steppings, !own_study, &levels.table, err));
    if (own_study)
        gw_table_add_columns(levels.table, own_study->columns);
    levels.table->word[0] = scheme;
    GW_TRY(gw_study_open_folder(study, (const char *const[]){"convergence.csv", NULL}, err));
    const double began = gw_clock();
    for (; levels.scheme < count && !study->monitor.stopped; levels.scheme++)
        GW_TRY(study_scheme(game, study, &levels, &scheme[levels.scheme], err));
    const double seconds = gw_clock() - began;

    const char *title = gw_scenario_name(game->scenario);
    GW_TRY(gw_study_start_summary(study, err));
    gw_report_set(report, study->result->summary, "scenario", json_string(title));
    gw_report_set(report, study->result->summary, "model", json_string(game->scene.model->name));
    return gw_convergence_write(study, title, levels.refinement, false, seconds, err);
}

gw_status gw_game_converge(const gw_game *game, const char *const *settings,
                           const gw_options *options, gw_result **out, gw_error *err)
{
    GW_REQUIRE(out, "out", err);
    *out = NULL;
    GW_REQUIRE(game, "the game", err);
    gw_study study;
    gw_status status = gw_study_begin(&study, "converge", options, err);
    if (status == GW_OK)
        status = converge(game, settings, &study, err);
    return gw_study_end(&study, status, out);
}
