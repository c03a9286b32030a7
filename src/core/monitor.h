/* Tells the caller how far a run has come, and hears whether to stop. Any thread may call it. */
#ifndef GW_CORE_MONITOR_H
#define GW_CORE_MONITOR_H

#include <stdbool.h>
#include <stddef.h>

typedef struct gw_monitor {
    bool (*callback)(const char *stage, size_t done, size_t total, void *user); /* may be NULL */
    void *user;
    const char *stage;
    size_t done, total;
    bool stopped;
} gw_monitor;

/* For a part of the work that has stages of its own: it shows none of them, but stops with the
 * whole. */
gw_monitor gw_monitor_within(gw_monitor *whole);

void gw_monitor_begin(gw_monitor *monitor, const char *stage, size_t total);

/* Counts `tasks` more as done, which may be none. Returns false once the run should stop. */
bool gw_monitor_advance(gw_monitor *monitor, size_t tasks);

#endif
