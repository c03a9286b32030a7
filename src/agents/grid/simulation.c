/* The loop over the steps of a grid model: entries, moves without collisions, and arrivals. */
#include "agents/grid/simulation.h"

#include "agents/grid/distance_field.h"

#include <string.h>

enum {
    /* A run has stalled after so many steps in which nobody came nearer to its goal than ever. The
     * value is a choice: it must outlast a detour, and a larger one only prolongs a jammed run. */
    STALL_STEPS = 200,
    STEPS_PER_POLL = 16 /* between two checks for an interruption, which cost time */
};

static const double time_rounding = 1e-9; /* s */

bool gw_grid_sim_move(gw_grid_sim *sim, uint32_t walker, int move)
{
    const gw_world *world = sim->world;
    const uint32_t from = sim->cell[walker];
    const uint32_t to = gw_cell_after(world, from, move);
    if (!gw_can_move(world, from, move) || sim->occupant[to] != GW_NO_WALKER)
        return false;
    if (move >= GW_STRAIGHT_MOVES) {
        /* A block has the number of its lowest cell, which is the same for both diagonals. */
        const uint32_t block = (from + to - gw_world_columns(world) - 1) / 2;
        if (sim->crossed[block] == sim->step)
            return false;
        sim->crossed[block] = sim->step;
    }
    sim->occupant[from] = GW_NO_WALKER;
    sim->occupant[to] = walker;
    sim->cell[walker] = to;
    sim->trip[walker].moves++;
    return true;
}

/* The Fisher-Yates shuffle. */
void gw_grid_sim_shuffle(gw_grid_sim *sim)
{
    for (size_t k = sim->active_count; k > 1; k--) {
        const size_t other = (size_t)(gw_random_bits(&sim->random) % k);
        const uint32_t last = sim->active[k - 1];
        sim->active[k - 1] = sim->active[other];
        sim->active[other] = last;
    }
}

static void enter_due_walkers(gw_grid_sim *sim)
{
    for (uint32_t i = 0; i < sim->world->walkers; i++) {
        const gw_grid_walker *walker = &sim->world->walker[i];
        const bool is_to_come = sim->cell[i] == GW_NO_CELL && sim->trip[i].arrival == GW_NEVER;
        if (is_to_come && sim->step >= walker->delay && walker->can_arrive &&
            sim->occupant[walker->start] == GW_NO_WALKER) {
            sim->cell[i] = walker->start;
            sim->occupant[walker->start] = i;
        }
    }
}

/* Takes a walker off the grid if it has arrived, and else lists it as active if it may move.
 * Returns whether it has still to arrive. */
static bool update_walker(gw_grid_sim *sim, uint32_t i)
{
    const gw_grid_walker *walker = &sim->world->walker[i];
    if (sim->step < walker->delay) {
        sim->last_progress = sim->step; /* Waiting for one's start is no stall. */
        return true;
    }
    if (sim->cell[i] == GW_NO_CELL)
        return true;
    const uint32_t remaining = gw_steps_to_goal(walker, sim->cell[i]);
    if (remaining < sim->closest[i]) {
        sim->closest[i] = remaining;
        sim->last_progress = sim->step;
    }
    if (remaining > sim->behaviour->arrival_distance) {
        sim->active[sim->active_count++] = i;
        return true;
    }
    sim->trip[i].arrival = sim->step;
    sim->trip[i].shortest -= remaining;
    sim->occupant[sim->cell[i]] = GW_NO_WALKER;
    sim->cell[i] = GW_NO_CELL;
    return false;
}

/* Follows the moves of each step. It sets the outcome that the run would have if it ended here. */
static gw_status finish_step(gw_grid_sim *sim, gw_error *err)
{
    const gw_world *world = sim->world;
    enter_due_walkers(sim);
    if (sim->history) {
        uint32_t *cells = gw_history_extend(sim->history, world->walkers);
        if (!cells)
            return GW_NO_MEMORY(err);
        memcpy(cells, sim->cell, world->walkers * sizeof *cells);
    }
    bool some_under_way = false;
    bool some_cut_off = false;
    sim->active_count = 0;
    for (uint32_t i = 0; i < world->walkers; i++) {
        if (!world->walker[i].can_arrive)
            some_cut_off |= world->walker[i].goal != GW_NO_CELL;
        else if (sim->trip[i].arrival == GW_NEVER)
            some_under_way |= update_walker(sim, i);
    }
    if (!some_under_way)
        sim->outcome = some_cut_off ? GW_STALLED : GW_ARRIVED;
    else
        sim->outcome = sim->step - sim->last_progress > STALL_STEPS ? GW_STALLED : GW_TIME_LIMIT;
    return GW_OK;
}

static bool should_continue(const gw_grid_sim *sim)
{
    const gw_job *job = sim->world->job;
    const uint32_t next = sim->step + 1;
    if (sim->outcome != GW_TIME_LIMIT || sim->world->is_unfinished ||
        next * sim->world->step > job->scene->time_limit + time_rounding)
        return false;
    return next % STEPS_PER_POLL != 0 || gw_monitor_advance(job->monitor, 0);
}

static gw_status begin(gw_grid_sim *sim, size_t seed_offset, gw_error *err)
{
    const gw_world *world = sim->world;
    const uint64_t seed = (uint64_t)world->job->scene->seed + seed_offset;
    sim->random = gw_random_stream(seed, GW_RANDOM_CHOICE, 0);
    sim->cell = GW_NEW(&sim->arena, uint32_t, world->walkers);
    sim->active = GW_NEW(&sim->arena, uint32_t, world->walkers);
    sim->trip = GW_NEW(&sim->arena, gw_trip, world->walkers);
    sim->closest = GW_NEW(&sim->arena, uint32_t, world->walkers);
    sim->occupant = GW_NEW(&sim->arena, uint32_t, world->cells);
    sim->crossed = GW_NEW(&sim->arena, uint32_t, world->cells);
    if (sim->arena.failed)
        return GW_NO_MEMORY(err);
    memset(sim->occupant, 0xFF, world->cells * sizeof *sim->occupant); /* GW_NO_WALKER */
    for (uint32_t i = 0; i < world->walkers; i++) {
        const gw_grid_walker *walker = &world->walker[i];
        sim->trip[i] = (gw_trip){.arrival = GW_NEVER, .shortest = gw_steps_alone(walker)};
        sim->closest[i] = GW_UNREACHABLE;
        sim->cell[i] = walker->from_source ? GW_NO_CELL : walker->start;
        if (!walker->from_source)
            sim->occupant[walker->start] = i;
    }
    return sim->behaviour->begin(sim, err);
}

gw_status gw_grid_sim_run(gw_grid_sim *sim, size_t seed_offset, gw_error *err)
{
    GW_TRY(begin(sim, seed_offset, err));
    GW_TRY(finish_step(sim, err));
    while (should_continue(sim)) {
        sim->step++;
        GW_TRY(sim->behaviour->step(sim, err));
        GW_TRY(finish_step(sim, err));
    }
    return GW_OK;
}

void gw_grid_sim_free(gw_grid_sim *sim)
{
    if (sim->behaviour->end && sim->model_state)
        sim->behaviour->end(sim);
    gw_arena_free(&sim->arena);
}
