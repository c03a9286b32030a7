/* The model `cbs`: it plans all walkers' paths at once by conflict-based search, and reports them
 * as a run on the grid. */
#include "agents/grid/cbs/high_level.h"
#include "agents/grid/history.h"
#include "agents/grid/setup.h"
#include "core/cpu.h"

#include <stdlib.h>
#include <string.h>

/* The choices of the parameters `moves` and `at_goal`. */
enum { FOUR_MOVES, EIGHT_MOVES };
enum { LEAVE, STAY };

static const double bytes_per_mb = 1e6;

/* The search takes at most this fraction of the usable memory. The rest is a margin for the world,
 * and for the error of the search's estimates. */
static const double usable_fraction = 0.7;

typedef struct cbs_params {
    gw_world_params world;
    double time_budget, memory;
    int moves, at_goal;
    bool accelerate;
} cbs_params;

#define FIELD(field) .name = #field, .offset = offsetof(cbs_params, field)

// clang-format off
static const gw_param table[] = {
    {FIELD(moves), .default_value = "8", GW_CHOICES("4", "8"), .help = "straight ones only, or diagonals too"},
    {FIELD(at_goal), .default_value = "leave", GW_CHOICES("leave", "stay"), .help = "what a walker does once it has arrived"},
    {FIELD(time_budget), .default_value = "30", .unit = "s", .min = 0, .max = 1e7, .help = "of the search"},
    {FIELD(memory), .default_value = "1000", .unit = "MB", .min = 0, .max = 1e7, .help = "of the search"},
    {FIELD(accelerate), .default_value = "true", .type = GW_PARAM_FLAG,
     .help = "priorities, bypass, the heuristic, and target, corridor and rectangle reasoning"},
    GW_WORLD_PARAMS,
    {0},
};
// clang-format on

static gw_status refuse_delays(const gw_scene *scene, gw_error *err)
{
    for (size_t i = 0; i < scene->walker_count; i++)
        if (scene->walker[i].delay > 0)
            return GW_BAD_INPUT(
                err, scene->walker[i].entry->node->place,
                "cbs starts everyone at once; remove the delay or the rate, or choose cnm");
    return GW_OK;
}

/* Returns false if a goal is cut off, or if two walkers would stay at the same one. */
static bool assign_goals(const gw_cbs_problem *problem)
{
    const gw_world *world = problem->world;
    uint32_t *owner = problem->goal_owner;
    memset(owner, 0xFF, world->cells * sizeof *owner); /* GW_NO_WALKER */
    for (uint32_t i = 0; i < world->walkers; i++) {
        const gw_grid_walker *walker = &world->walker[i];
        if (walker->goal == GW_NO_CELL)
            continue;
        if (!walker->can_arrive)
            return false;
        if (owner[walker->goal] != GW_NO_WALKER) {
            gw_report_warn(
                world->job->report, world->job->scene->walker[i].entry->node->place,
                "walkers %u and %u cannot both stay on one goal; move it, or set at_goal: leave",
                owner[walker->goal] + 1, i + 1);
            return false;
        }
        if (problem->stay_at_goal)
            owner[walker->goal] = i;
    }
    return true;
}

static gw_trip trip_of(const gw_grid_walker *walker, const gw_timed_path *path)
{
    gw_trip trip = {.arrival = GW_NEVER, .shortest = gw_steps_alone(walker)};
    if (!path)
        return trip;
    trip.arrival = path->cost;
    for (uint32_t step = 1; step <= path->cost; step++)
        if (path->cell[step] != path->cell[step - 1])
            trip.moves++;
    return trip;
}

/* A walker without a path stands at its start. Without a solution, the history has only step 0. */
static gw_status record_solution(const gw_cbs_problem *problem, const gw_cbs_node *solution,
                                 gw_history *history, gw_trip *trip, gw_error *err)
{
    const gw_world *world = problem->world;
    uint32_t makespan = 0;
    for (size_t i = 0; i < world->walkers; i++) {
        const gw_timed_path *path = solution ? solution->path[i] : NULL;
        trip[i] = trip_of(&world->walker[i], path);
        if (path)
            makespan = gw_max_u32(makespan, path->cost);
    }
    for (uint32_t step = 0; step <= makespan; step++) {
        uint32_t *cell = gw_history_extend(history, world->walkers);
        if (!cell)
            return GW_NO_MEMORY(err);
        for (size_t i = 0; i < world->walkers; i++) {
            const gw_timed_path *path = solution ? solution->path[i] : NULL;
            if (!path)
                cell[i] = world->walker[i].start;
            else if (step <= path->cost || problem->stay_at_goal)
                cell[i] = gw_path_cell(path, step);
            else
                cell[i] = GW_NO_CELL;
        }
    }
    return GW_OK;
}

static void warn_of_limit(const gw_job *job, bool out_of_memory)
{
    const cbs_params *params = job->params;
    gw_report_warn(
        job->report, GW_NOWHERE,
        "the search used up its %g %s without an answer; raise %s, or take fewer walkers",
        out_of_memory ? params->memory : params->time_budget, out_of_memory ? "MB" : "s",
        out_of_memory ? "memory" : "time_budget");
}

static gw_status solve(const gw_job *job, gw_world *world, gw_history *history, gw_error *err)
{
    const cbs_params *params = job->params;
    gw_cbs_problem problem = {
        .world = world,
        .moves = params->moves == FOUR_MOVES ? GW_STRAIGHT_MOVES : GW_MOVES,
        .stay_at_goal = params->at_goal == STAY,
        .accelerate = params->accelerate,
        .bytes_left = fmin(bytes_per_mb * params->memory, usable_fraction * gw_usable_bytes())};
    GW_TRY(refuse_delays(job->scene, err));
    GW_TRY(gw_world_init(world, job, problem.moves, problem.stay_at_goal,
                         gw_clock() + params->time_budget, err));
    problem.goal_owner = GW_NEW(&world->arena, uint32_t, world->cells);
    gw_trip *trip = GW_NEW(&world->arena, gw_trip, world->walkers);
    if (world->arena.failed)
        return GW_NO_MEMORY(err);
    gw_cbs_result found = {.outcome = world->is_unfinished ? GW_LIMIT_REACHED : GW_NO_SOLUTION};
    if (!world->is_unfinished && assign_goals(&problem))
        found = gw_cbs_search(&problem, &world->arena);
    job->report->outcome = found.outcome;
    const bool out_of_memory = problem.has_given_up && !problem.out_of_time;
    if (out_of_memory && problem.bytes_left >= 0)
        return GW_NO_MEMORY(err);
    if (found.outcome == GW_LIMIT_REACHED && !job->monitor->stopped)
        warn_of_limit(job, out_of_memory);
    json_t *block = NULL;
    GW_TRY(record_solution(&problem, found.solution, history, trip, err));
    GW_TRY(gw_history_report(history, world, trip, &block, err));
    const double cost_alone = json_number_value(json_object_get(block, "lower_bound"));
    gw_report_count(job->report, block, "expanded", found.expanded);
    gw_report_number(job->report, block, "proven_bound",
                     found.outcome == GW_NO_SOLUTION ? NAN : fmax(found.bound, cost_alone));
    return GW_OK;
}

static gw_status run(const gw_job *job, gw_error *err)
{
    gw_world world = {0};
    gw_history history = {0};
    const gw_status status = solve(job, &world, &history, err);
    free(history.cell);
    gw_arena_free(&world.arena);
    return status;
}

const gw_model gw_model_cbs = {
    .name = "cbs",
    .kind = GW_MODEL_GRID,
    .colour = 13,
    .summary = "on a grid: the paths with the least sum of costs, by conflict-based search",
    .params = table,
    .params_size = sizeof(cbs_params),
    .files = (const char *const[]){"waits.npy", NULL},
    .frame_interval = 1,
    .grid_step = gw_world_step,
    .run = run,
};
