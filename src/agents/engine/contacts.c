/* Measures the contacts between walkers, and their closest approach. Only pairs that are near each
 * other are tested, and an agent who is far from everyone is skipped until that could change. */
#include "agents/engine/contacts.h"

#include "agents/engine/neighbours.h"
#include "agents/engine/passes.h"

/* A search looks further than it must, so that the next ones can be skipped (the skin of a Verlet
 * list). That pays where steps are short, and where the crowd is sparse. The values were chosen by
 * trial, and do not change any result. */
static const double short_closing = 0.1;   /* m per step */
static const double short_step_skin = 0.3; /* m */
static const double sparse_distance = 1;   /* m, of the closest approach so far */
static const double sparse_skin = 0.25;    /* per metre beyond that */

static const double rounding_allowance = 1e-9; /* m */

/* If one agent of a group must search, the others do too, which costs little more. */
static void tally_group(const gw_crowd *crowd, gw_worker *worker, const gw_group *group)
{
    /* Two can have closed in by `closing`, and matter if they came within `relevant`. */
    const double closing = 2 * crowd->totals.longest_move;
    bool all_clear = true;
    for (size_t lane = 0; lane < group->count; lane++) {
        gw_agent *agent = group->agent[lane];
        all_clear &= agent->pair_clearance > closing;
        agent->pair_clearance = (float)(GW_BARELY_ROUNDED_DOWN * agent->pair_clearance - closing);
    }
    if (all_clear)
        return;
    const double relevant =
        gw_max(2 * crowd->max_radius, crowd->job->recorder->stats.closest.distance) +
        rounding_allowance;
    const double skin = gw_max(closing < short_closing ? short_step_skin : 0,
                               sparse_skin * (relevant - sparse_distance));
    const double reach = relevant + closing + skin;
    double least[GW_GROUP];
    for (size_t lane = 0; lane < GW_GROUP; lane++)
        least[lane] = reach * reach;
    crowd->contact_kernel->tally(crowd, worker, group,
                                 gw_group_candidates(crowd, worker, group, reach),
                                 relevant + closing, least);
    for (size_t lane = 0; lane < group->count; lane++)
        group->agent[lane]->pair_clearance =
            (float)(GW_BARELY_ROUNDED_DOWN * (sqrt(least[lane]) - relevant - closing));
}

static void tally_near_pairs(const gw_crowd *crowd, gw_worker *worker, size_t first, size_t end)
{
    gw_group group = {0};
    for (size_t slot = first; slot < end; slot++)
        gw_group_add(crowd, worker, &group, gw_next_in_slots(crowd, slot), tally_group);
    gw_group_flush(crowd, worker, &group, tally_group);
}

/* Agents in consecutive slots give a first bound on the closest approach. Without one, all pairs
 * would have to be tested. */
static void bound_closest_approach(const gw_crowd *crowd, gw_run_stats *stats)
{
    gw_run_stats bound = {.closest = stats->closest, .time = stats->time};
    for (uint32_t slot = 1; slot < crowd->count; slot++) {
        const gw_move one = gw_move_of(crowd, gw_agent_in_slot(crowd, slot - 1));
        const gw_move other = gw_move_of(crowd, gw_agent_in_slot(crowd, slot));
        gw_run_stats_add_pair(&bound, &one, &other, crowd->time + crowd->step);
    }
    stats->closest = bound.closest;
}

void gw_crowd_tally_contacts(gw_crowd *crowd)
{
    gw_run_stats *stats = &crowd->job->recorder->stats;
    if (crowd->count > 1) {
        if (isinf(stats->closest.distance))
            bound_closest_approach(crowd, stats);
        (void)gw_crowd_pass(crowd, tally_near_pairs);
    }
    stats->time = crowd->time + crowd->step;
}
