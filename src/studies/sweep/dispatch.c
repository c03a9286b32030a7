/* Handing runs to whichever thread is free, here or on another rank.
 *
 * A later rank sends "?ID VERSION" for a run, and gets its number or "-". It sends each record as
 * it is, and "." once it has ended. */
#include "studies/sweep/sweep.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

typedef struct dispatcher {
    gw_sweeping *sweep;
    omp_lock_t lock; /* of the journal, the cluster and all below */
    size_t next;
    gw_status status;
    gw_error *err;
    char request[64];
} dispatcher;

static void note(dispatcher *own, gw_status status, const gw_error *cause)
{
    if (status != GW_OK && own->status == GW_OK)
        own->status = gw_error_pass(own->err, cause);
}

/* The pauses grow to a millisecond, so that waiting takes no core from the runs. */
static char *await_message(const gw_cluster *cluster, int *from)
{
    char *text = NULL;
    for (long pause = 10000; !(text = cluster->receive(from, cluster->user));
         pause += pause < 1000000 ? pause / 4 : 0)
        (void)nanosleep(&(struct timespec){0, pause}, NULL);
    return text;
}

/* The plan's count of runs stands for none. */
static size_t take_run(dispatcher *own)
{
    gw_sweeping *sweep = own->sweep;
    const gw_cluster *cluster = &sweep->cluster;
    const size_t none = sweep->plan.runs;
    if (own->status != GW_OK || !gw_monitor_advance(&sweep->study.monitor, 0))
        return none;
    if (cluster->rank > 0) {
        int from = 0;
        cluster->send(0, own->request, cluster->user);
        char *reply = await_message(cluster, &from);
        const size_t run = reply[0] == '-' ? none : strtoul(reply, NULL, 10);
        free(reply);
        return run;
    }
    while (own->next < none && sweep->journal.record[own->next])
        own->next += sweep->shards;
    const size_t run = own->next < none ? own->next : none;
    own->next += sweep->shards;
    return run;
}

static void hand_in(dispatcher *own, const char *record)
{
    const gw_cluster *cluster = &own->sweep->cluster;
    gw_error cause;
    if (cluster->rank > 0)
        cluster->send(0, record, cluster->user);
    else if (own->status == GW_OK)
        note(own, gw_journal_add(&own->sweep->journal, record, &cause), &cause);
    (void)gw_monitor_advance(&own->sweep->study.monitor, 1);
}

static void work(dispatcher *own, int threads)
{
    omp_set_lock(&own->lock);
    for (size_t run = 0; (run = take_run(own)) < own->sweep->plan.runs;) {
        char *record = NULL;
        gw_error cause;
        omp_unset_lock(&own->lock);
        const gw_status status = gw_sweep_run(own->sweep, run, threads, &record, &cause);
        omp_set_lock(&own->lock);
        note(own, status, &cause);
        if (record)
            hand_in(own, record);
        free(record);
    }
    omp_unset_lock(&own->lock);
}

static void answer(dispatcher *own, const char *request, int rank)
{
    const gw_cluster *cluster = &own->sweep->cluster;
    gw_error cause;
    if (strcmp(request, own->request) != 0)
        note(own,
             GW_BAD_INPUT(&cause, GW_NOWHERE,
                          "rank %d has another scenario, settings or version of giveway; give all "
                          "ranks the same",
                          rank),
             &cause);
    const size_t run = take_run(own);
    char reply[GW_NUMBER_SIZE] = "-";
    if (run < own->sweep->plan.runs)
        gw_format(reply, sizeof reply, "%zu", run);
    cluster->send(rank, reply, cluster->user);
}

static void serve(dispatcher *own)
{
    for (int working = own->sweep->cluster.ranks - 1, from = 0; working > 0;) {
        char *text = await_message(&own->sweep->cluster, &from);
        omp_set_lock(&own->lock);
        if (text[0] == '?')
            answer(own, text, from);
        else if (text[0] == '.')
            working--;
        else
            hand_in(own, text);
        omp_unset_lock(&own->lock);
        free(text);
    }
}

gw_status gw_sweep_dispatch(gw_sweeping *own, gw_status status, gw_error *err)
{
    const gw_cluster *cluster = &own->cluster;
    dispatcher shared = {.sweep = own, .next = own->shard, .status = status, .err = err};
    gw_format(shared.request, sizeof shared.request, "?%s %s", own->plan.id, gw_version());
    const bool serves = cluster->ranks > 1 && cluster->rank == 0;
    const int threads = shared.status == GW_OK ? own->study.options.threads : 1;
    omp_init_lock(&shared.lock);
    if (cluster->ranks <= 1 && (threads == 1 || own->study.monitor.total <= 1)) {
        work(&shared, threads);
    } else {
#pragma omp parallel num_threads(threads + serves)
        {
            if (serves && omp_get_thread_num() == 0)
                serve(&shared);
            work(&shared, 1);
        }
    }
    omp_destroy_lock(&shared.lock);
    if (cluster->rank > 0)
        cluster->send(0, ".", cluster->user);
    return shared.status;
}
