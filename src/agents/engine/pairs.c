/* Contacts and the closest approach, among those who are near each other. */
#include "agents/engine/passes.h"
#include "agents/engine/step.h"

static gw_move move_of(const gw_crowd *crowd, const gw_agent *agent)
{
    return (gw_move){.path = {gw_sub(agent->position, agent->move), agent->position},
                     .radius = agent->radius,
                     .id = agent->walker + (size_t)1,
                     .is_new = crowd->step == 0};
}

/* An agent whose nearest is far looks again only once they could have met. */
static void tally_near(const gw_crowd *crowd, gw_worker *worker, size_t first, size_t end)
{
    const double closing = 2 * crowd->found.longest_move;
    const double close =
        gw_most(2 * crowd->widest, crowd->job->recorder->tally.closest.distance) + 1e-9;
    const double reach = close + closing + gw_most(closing < 0.1 ? 0.3 : 0, (close - 1) / 4);
    for (gw_agent *agent = crowd->agent + first; agent < crowd->agent + end; agent++) {
        if (agent->pair_room > closing) {
            agent->pair_room = (float)(0.999999 * agent->pair_room - closing);
            continue;
        }
        const gw_move own = move_of(crowd, agent);
        const size_t count = crowd->search->near(&crowd->grid, own.path.from, reach, agent->slot,
                                                 worker->slot, worker->square);
        double least = reach * reach;
        for (size_t k = 0; k < count; k++) {
            const uint32_t other = crowd->body[worker->slot[k]].walker;
            least = gw_least(least, worker->square[k]);
            if ((other > agent->walker) &
                (worker->square[k] < (close + closing) * (close + closing))) {
                const gw_move theirs =
                    move_of(crowd, &crowd->agent[crowd->grid.item[worker->slot[k]]]);
                gw_tally_add_pair(&worker->tally, &own, &theirs, crowd->time + crowd->step);
            }
        }
        agent->pair_room = (float)(0.999999 * (sqrt(least) - close - closing));
    }
}

void gw_crowd_tally_pairs(gw_crowd *crowd)
{
    gw_tally *tally = &crowd->job->recorder->tally;
    /* Neighbours in the grid's order give a first bound, without which all pairs would be looked
     * at. */
    gw_tally bound = {.closest = tally->closest, .time = tally->time};
    for (size_t slot = 1; isinf(tally->closest.distance) && slot < crowd->count; slot++) {
        const gw_move one = move_of(crowd, &crowd->agent[crowd->grid.item[slot - 1]]);
        const gw_move other = move_of(crowd, &crowd->agent[crowd->grid.item[slot]]);
        gw_tally_add_pair(&bound, &one, &other, crowd->time + crowd->step);
    }
    tally->closest = bound.closest;
    if (crowd->count > 1)
        (void)gw_crowd_pass(crowd, tally_near);
    tally->time = crowd->time + crowd->step;
}
