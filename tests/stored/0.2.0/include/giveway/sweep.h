/* One scenario under every combination of some keys' values (docs/sweep.md). */
#ifndef GIVEWAY_SWEEP_H
#define GIVEWAY_SWEEP_H

#include <giveway/scenario.h>
#include <giveway/study.h>

/* Lets several processes share a sweep, over MPI or anything else. Each calls gw_sweep with the
 * same scenario and settings. Rank 0 hands out the runs, writes the folder and has the result. The
 * functions are called from any thread, but never from two at once. */
typedef struct gw_cluster {
    size_t size; /* sizeof(gw_cluster) */
    int rank, ranks;

    /* Messages between two ranks must keep their order. */
    void (*send)(int to, const char *text, void *user);

    /* The next message from anyone, for the library to free(); NULL at once if there is none yet.
     */
    char *(*receive)(int *from, void *user);

    void *user;
} gw_cluster;

/* The settings are "vary" ("KEY=a,b,c"; it may be repeated), "seeds", "measures", "shard" ("I/N"),
 * and the flags "fresh" and "keep". Runs that the folder already has are not repeated, so more
 * values or seeds extend a sweep. The result has the tables "results" and "means"; a shard writes
 * only the journal. */
GW_API gw_status gw_sweep(const gw_scenario *scenario, const char *const *settings,
                          const gw_options *options, gw_result **out, gw_error *err);

/* The same result from the runs that shards left in `folders`, which ends with NULL. The options'
 * folder may be one of them. The one setting is "measures". */
GW_API gw_status gw_merge(const char *const *folders, const char *const *settings,
                          const gw_options *options, gw_result **out, gw_error *err);

#endif
