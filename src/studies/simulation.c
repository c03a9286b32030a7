/* The public crowd simulation: creating it, stepping it, and finishing it into a result. */
#include "studies/simulation.h"

#include "core/cpu.h"
#include "scene/model_list.h"
#include "studies/scenario.h"

#include <stdlib.h>
#include <string.h>

static gw_status check_kind(const gw_scene *scene, gw_error *err)
{
    if (scene->model->kind == GW_MODEL_CROWD)
        return GW_OK;
    char names[256] = "";
    for (const gw_model *const *model = scene->models; *model; model++)
        if ((*model)->kind == GW_MODEL_CROWD)
            gw_append(names, sizeof names, "%s%s", names[0] ? ", " : "", (*model)->name);
    const gw_node *named = gw_node_get(scene->root, "model");
    return GW_BAD_INPUT(err, (named ? named : scene->root)->place,
                        "%s is %s, and cannot be stepped; use gw_run, or set 'model' to a crowd "
                        "model: %s",
                        scene->model->name, gw_is_game(scene->model) ? "a game" : "a grid model",
                        names);
}

static const char *copy_text(gw_arena *arena, const char *text)
{
    return text ? gw_arena_text(arena, text, strlen(text)) : NULL;
}

static gw_status open_simulation(gw_sim *sim, const gw_options *options, gw_error *err)
{
    gw_model_run *run = &sim->run;
    gw_options *kept = &run->study.options;
    GW_TRY(
        gw_model_run_begin(run, sim->scenario->source.root, sim->scenario->models, options, err));
    GW_TRY(check_kind(&run->scene, err));
    kept->folder = copy_text(&sim->arena, kept->folder);
    kept->formats = copy_text(&sim->arena, kept->formats);
    if (sim->arena.failed)
        return GW_NO_MEMORY(err);
    GW_TRY(gw_model_run_animate(run, err));
    gw_model_run_warn_of_idle_settings(run);
    GW_TRY(gw_model_run_open(run, &sim->job, err));
    sim->deviation_capacity = run->scene.walker_count;
    const double began = gw_clock();
    GW_TRY(gw_engine_create(&sim->job, &sim->engine, err));
    sim->solve_seconds = gw_clock() - began;
    return GW_OK;
}

/* The command cannot register a model, so the messages that it shares do not offer this remedy. */
static void suggest_registering(const gw_scenario *scenario, gw_error *err)
{
    const gw_node *named = gw_node_get(scenario->source.root, "model");
    if (err && named && named->kind == GW_NODE_TEXT &&
        !gw_model_find(scenario->models, named->text))
        gw_append(err->message, sizeof err->message,
                  " (a model of your own needs gw_register_model first)");
}

gw_status gw_sim_create(const gw_scenario *scenario, const gw_options *options, gw_sim **out,
                        gw_error *err)
{
    GW_REQUIRE(out, "out", err);
    *out = NULL;
    GW_REQUIRE(scenario, "the scenario", err);
    gw_sim *sim = calloc(1, sizeof *sim);
    if (!sim)
        return GW_NO_MEMORY(err);
    sim->scenario = gw_scenario_hold(scenario);
    const gw_status status = open_simulation(sim, options, err);
    if (status == GW_ERR_INPUT)
        suggest_registering(scenario, err);
    if (status == GW_OK)
        *out = sim;
    else
        gw_sim_destroy(sim);
    return status;
}

void gw_sim_destroy(gw_sim *sim)
{
    if (!sim)
        return;
    gw_engine_destroy(sim->engine);
    if (sim->phase != GW_SIM_FINISHED) {
        gw_result *none = NULL;
        (void)gw_model_run_end(&sim->run, GW_ERR_INPUT, &none);
    }
    free(sim->views.walker);
    for (size_t k = 0; k < GW_SIM_QUANTITIES; k++)
        free(sim->views.value[k]);
    gw_arena_free(&sim->arena);
    gw_scenario_destroy(sim->scenario);
    free(sim);
}

gw_status gw_sim_check_open(const gw_sim *sim, gw_error *err)
{
    GW_REQUIRE(sim, "the simulation", err);
    if (sim->phase == GW_SIM_OPEN)
        return GW_OK;
    return GW_BAD_INPUT(err, GW_NOWHERE, "this simulation %s; destroy it, and create another",
                        sim->phase == GW_SIM_FAILED ? "has failed in a step" : "is finished");
}

gw_status gw_sim_find_agent(const gw_sim *sim, size_t id, gw_agent **agent, gw_error *err)
{
    GW_TRY(gw_sim_check_open(sim, err));
    const gw_crowd *crowd = gw_engine_crowd(sim->engine);
    const size_t walkers = crowd->scene->walker_count;
    if (id == 0 || id > walkers)
        return GW_BAD_INPUT(err, GW_NOWHERE, "there is no walker %zu; the ids run from 1 to %zu",
                            id, walkers);
    if (crowd->agent_of[id - 1]) {
        *agent = &crowd->agent[crowd->agent_of[id - 1] - 1];
        return GW_OK;
    }
    const gw_walker_stats *stats = gw_walker_stats_of(crowd, id - 1);
    if (stats->arrived && crowd->scene->walker[id - 1].has_goal &&
        ((const gw_engine_params *)crowd->scene->walker[id - 1].params)->at_goal ==
            GW_AT_GOAL_LEAVE)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "walker %zu has arrived and left; to keep walkers at their goals, set "
                            "%s.at_goal to stay",
                            id, crowd->scene->model->name);
    return GW_BAD_INPUT(err, GW_NOWHERE,
                        "walker %zu %s; the view \"id\" lists those who are present", id,
                        stats->last_frame ? "has been removed" : "has not entered yet");
}

static gw_status note_stepping(gw_sim *sim, double began, gw_status status)
{
    sim->solve_seconds += gw_clock() - began;
    if (status != GW_OK)
        sim->phase = GW_SIM_FAILED;
    return status;
}

gw_status gw_sim_step(gw_sim *sim, gw_error *err)
{
    GW_TRY(gw_sim_check_open(sim, err));
    if (sim->run.study.monitor.stopped)
        return GW_BAD_INPUT(
            err, GW_NOWHERE,
            "the progress callback has stopped this simulation; call gw_sim_finish");
    if (gw_engine_is_exhausted(sim->engine))
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "the simulation is at its time_limit of %g s; call gw_sim_finish, or "
                            "give the scenario a larger one",
                            sim->run.scene.time_limit);
    const double began = gw_clock();
    return note_stepping(sim, began, gw_engine_step(sim->engine, err));
}

gw_status gw_sim_run_until(gw_sim *sim, double time, gw_error *err)
{
    GW_TRY(gw_sim_check_open(sim, err));
    if (isnan(time))
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "time = nan is not allowed; give seconds, or INFINITY");
    const double began = gw_clock();
    return note_stepping(sim, began, gw_engine_run_until(sim->engine, time, err));
}

bool gw_sim_has_ended(const gw_sim *sim)
{
    return !sim || sim->phase != GW_SIM_OPEN || gw_engine_has_ended(sim->engine);
}

gw_status gw_sim_finish(gw_sim *sim, gw_result **out, gw_error *err)
{
    GW_REQUIRE(out, "out", err);
    *out = NULL;
    GW_TRY(gw_sim_check_open(sim, err));
    if (!gw_engine_has_ended(sim->engine))
        sim->run.study.monitor.stopped = true;
    gw_engine_finish(sim->engine);
    gw_engine_destroy(sim->engine); /* its memory serves for the summary and the pictures */
    sim->engine = NULL;
    sim->phase = GW_SIM_FINISHED;
    const gw_status status =
        gw_model_run_close(&sim->run, sim->scenario->source.name, sim->solve_seconds, err);
    return gw_model_run_end(&sim->run, status, out);
}

double gw_sim_time(const gw_sim *sim)
{
    return sim && sim->engine ? gw_engine_crowd(sim->engine)->time : NAN;
}

double gw_sim_dt(const gw_sim *sim)
{
    return sim && sim->engine ? gw_engine_crowd(sim->engine)->settings.dt : NAN;
}

size_t gw_sim_count(const gw_sim *sim)
{
    return sim && sim->engine ? gw_engine_crowd(sim->engine)->count : 0;
}

int gw_sim_dimensions(const gw_sim *sim)
{
    return sim ? GW_SIM_DIMENSIONS : 0;
}
