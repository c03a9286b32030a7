#include "core/monitor.h"

void gw_monitor_begin(gw_monitor *monitor, const char *stage, size_t total)
{
    monitor->stage = stage;
    monitor->done = 0;
    monitor->total = total;
    (void)gw_monitor_advance(monitor, 0);
}

bool gw_monitor_advance(gw_monitor *monitor, size_t tasks)
{
    if (!monitor || !monitor->callback)
        return true;
    bool stopped = false;
#pragma omp critical(gw_monitor)
    {
        monitor->done += tasks;
        if (!monitor->stopped)
            monitor->stopped =
                !monitor->callback(monitor->stage, monitor->done, monitor->total, monitor->user);
        stopped = monitor->stopped;
    }
    return !stopped;
}

/* It is called within the critical section. */
static bool ask_whole(const char *stage, size_t done, size_t total, void *user)
{
    gw_monitor *whole = user;
    (void)stage, (void)done, (void)total;
    whole->stopped =
        whole->stopped || !whole->callback(whole->stage, whole->done, whole->total, whole->user);
    return !whole->stopped;
}

gw_monitor gw_monitor_within(gw_monitor *whole)
{
    return (gw_monitor){.callback = whole->callback ? ask_whole : NULL, .user = whole, .stage = ""};
}
