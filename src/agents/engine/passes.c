#include "agents/engine/passes.h"

#include <omp.h>

static void reset(const gw_crowd *crowd, gw_worker *worker)
{
    const gw_tally *tally = &crowd->job->recorder->tally;
    *worker = (gw_worker){.slot = worker->slot,
                          .square = worker->square,
                          .edge = worker->edge,
                          .scratch = worker->scratch,
                          .tally = {.closest = tally->closest, .time = tally->time},
                          .box = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}}};
}

gw_worker gw_crowd_pass(const gw_crowd *crowd, gw_pass_fn *pass)
{
    const int threads =
        (int)gw_most(1, gw_least(crowd->workers, (double)crowd->count / GW_AGENTS_PER_THREAD));
    for (int k = 0; k < threads; k++)
        reset(crowd, &crowd->worker[k]);
    if (threads == 1) {
        pass(crowd, crowd->worker, 0, crowd->count);
    } else {
        const size_t chunk = crowd->count / (8 * (size_t)threads) + 1;
#pragma omp parallel for num_threads(threads) schedule(dynamic)
        for (size_t first = 0; first < crowd->count; first += chunk)
            pass(crowd, &crowd->worker[omp_get_thread_num()], first,
                 first + chunk < crowd->count ? first + chunk : crowd->count);
    }
    gw_worker all = crowd->worker[0];
    gw_tally_merge(&crowd->job->recorder->tally, &all.tally);
    for (const gw_worker *own = crowd->worker + 1; own < crowd->worker + threads; own++) {
        gw_tally_merge(&crowd->job->recorder->tally, &own->tally);
        all.box = gw_box_joined(all.box, own->box);
        all.rate = gw_most(all.rate, own->rate);
        all.longest_move = gw_most(all.longest_move, own->longest_move);
        all.progressed = gw_most(all.progressed, own->progressed);
        all.arrivals += own->arrivals;
        all.lost += own->lost;
        all.flagged += own->flagged;
    }
    return all;
}
