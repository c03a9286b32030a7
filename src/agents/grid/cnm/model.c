/* The Conflict Negotiation Model of Sok and Simonin: its parameters, and the phases of a step. All
 * walkers plan, groups of neighbours negotiate, and all move. This is the paper's Algorithm 1,
 * rotated so that a vote comes before the first move. */
#include "agents/grid/cnm/negotiation.h"
#include "agents/grid/cnm/planning.h"
#include "agents/grid/replications.h"
#include "agents/grid/setup.h"

static const double max_speed = 2; /* The paper draws v uniformly up to this. */

#define FIELD(field) .name = #field, .offset = offsetof(gw_cnm_params, field)

// clang-format off
static const gw_param table[] = {
    {FIELD(attention), .default_value = "false", .type = GW_PARAM_FLAG,
     .help = "whether each walker hears a request only with a chance of its own"},
    {FIELD(gain), .default_value = "0.2", .min = 0, .max = 1,
     .help = "what a request that succeeds adds to the motivation, and one that fails takes"},
    {FIELD(radius), .default_value = "2", .unit = "cells", .min = 0, .max = GW_CNM_MAX_RADIUS,
     .help = "within which others are neighbours"},
    {FIELD(rounds), .default_value = "3", GW_WHOLE(0, 100), .help = "the most rounds of requests in a vote"},
    {FIELD(escape), .default_value = "true", .type = GW_PARAM_FLAG,
     .help = "beyond the paper: one who has stood for two steps may try another way"},
    {FIELD(patience), .default_value = "10", .unit = "steps", GW_WHOLE(0, 1e6),
     .help = "beyond the paper: one who has got no nearer for so long goes round who is in its way; 0: never"},
    {FIELD(log), .default_value = "false", .type = GW_PARAM_FLAG,
     .help = "whether to write negotiations.csv"},
    GW_RUNS_PARAM(gw_cnm_params),
    GW_WORLD_PARAMS,
    {0},
};
// clang-format on

typedef struct cnm_context {
    const gw_cnm_params *params;
    gw_table *log; /* NULL if none is kept */
} cnm_context;

/* The walker tries the first move of its path, unless the vote has told it to wait. */
static void move_walker(gw_cnm *cnm, uint32_t walker)
{
    gw_grid_sim *sim = cnm->sim;
    gw_cnm_agent *agent = &cnm->agent[walker];
    const uint32_t next = gw_path_cells(&cnm->finder, gw_cnm_chosen_path(cnm, walker))[1];
    int move = 0;
    while (gw_cell_after(sim->world, sim->cell[walker], move) != next)
        move++;
    if (!agent->must_wait && gw_grid_sim_move(sim, walker, move))
        agent->steps_standing = 0;
    else
        agent->steps_standing++;
}

static gw_status step(gw_grid_sim *sim, gw_error *err)
{
    gw_cnm *cnm = sim->model_state;
    gw_pathfinder_forget_paths(&cnm->finder);
    for (size_t k = 0; k < sim->active_count; k++)
        gw_cnm_plan(cnm, sim->active[k]);
    gw_grid_sim_shuffle(sim);
    gw_cnm_negotiate(cnm);
    if (cnm->finder.failed || cnm->log_failed)
        return GW_NO_MEMORY(err);
    gw_grid_sim_shuffle(sim);
    for (size_t k = 0; k < sim->active_count; k++)
        move_walker(cnm, sim->active[k]);
    return GW_OK;
}

/* Draws each walker's traits uniformly. Its attention is drawn even if it is not used, so that the
 * other traits do not depend on that option. */
static gw_status begin(gw_grid_sim *sim, gw_error *err)
{
    const cnm_context *model = sim->behaviour->context;
    gw_cnm *cnm = GW_NEW(&sim->arena, gw_cnm, 1);
    gw_cnm_agent *agent = GW_NEW(&sim->arena, gw_cnm_agent, sim->world->walkers);
    if (sim->arena.failed)
        return GW_NO_MEMORY(err);
    *cnm = (gw_cnm){.sim = sim,
                    .params = model->params,
                    .agent = agent,
                    .log = sim->history ? model->log : NULL};
    sim->model_state = cnm;
    for (size_t i = 0; i < sim->world->walkers; i++) {
        agent[i].speed = max_speed * gw_random_uniform(&sim->random);
        agent[i].motivation =
            GW_CNM_MIN_MOTIVATION + (1 - GW_CNM_MIN_MOTIVATION) * gw_random_uniform(&sim->random);
        const double attention = gw_random_uniform(&sim->random);
        agent[i].attention = model->params->attention ? attention : 1;
        agent[i].avoided_cell = GW_NO_CELL;
    }
    return gw_pathfinder_init(&cnm->finder, &sim->arena, sim->world, err);
}

static void end(gw_grid_sim *sim)
{
    gw_cnm *cnm = sim->model_state;
    gw_pathfinder_free(&cnm->finder);
}

static gw_status run(const gw_job *job, gw_error *err)
{
    cnm_context model = {.params = job->params};
    const gw_grid_behaviour behaviour = {
        .begin = begin, .step = step, .end = end, .context = &model};
    if (model.params->log)
        GW_TRY(gw_cnm_add_log(job->report, &model.log, err));
    gw_world world;
    json_t *block = NULL;
    gw_status status = gw_world_init(&world, job, GW_MOVES, false, INFINITY, err);
    if (status == GW_OK)
        status = gw_grid_runs_report(&world, &behaviour, (size_t)model.params->runs, &block, err);
    gw_arena_free(&world.arena);
    return status;
}

const gw_model gw_model_cnm = {
    .name = "cnm",
    .kind = GW_MODEL_GRID,
    .colour = 12,
    .summary = "on a grid: neighbours negotiate their paths and vote (Sok and Simonin)",
    .params = table,
    .params_size = sizeof(gw_cnm_params),
    .files = (const char *const[]){"waits.npy", NULL},
    .frame_interval = 1,
    .grid_step = gw_world_step,
    .run = run,
};
