/* Reports a run's progress to the caller, who may answer by stopping it. Any thread may report. */
#ifndef GW_CORE_MONITOR_H
#define GW_CORE_MONITOR_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct gw_monitor {
    bool (*callback)(const char *stage, size_t done, size_t total, void *user); /* may be NULL */
    void *user;
    const char *stage;
    size_t done, total;
    bool has_warned;      /* on behalf of a part */
    _Atomic bool stopped; /* solvers read it while others report */
    pthread_mutex_t lock; /* held during the callback; on Linux, zeros are a free mutex */
} gw_monitor;

/* A monitor for a part of the work. It does not report that part's stages, except for the first
 * warning, and it stops when the
 * parent does. */
gw_monitor gw_monitor_child(gw_monitor *parent);

void gw_monitor_begin(gw_monitor *monitor, const char *stage, size_t total);

/* Counts `tasks` more as done, which may be none. Returns false once the run should stop. */
bool gw_monitor_advance(gw_monitor *monitor, size_t tasks);

#endif
