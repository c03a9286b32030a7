/* Calls the user's progress callback, from one thread at a time. */
#include "core/monitor.h"

#include <string.h>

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
    (void)pthread_mutex_lock(&monitor->lock);
    monitor->done += tasks;
    if (!monitor->stopped)
        monitor->stopped =
            !monitor->callback(monitor->stage, monitor->done, monitor->total, monitor->user);
    const bool stopped = monitor->stopped;
    (void)pthread_mutex_unlock(&monitor->lock);
    return !stopped;
}

static bool ask_parent(const char *stage, size_t done, size_t total, void *user)
{
    gw_monitor *parent = user;
    (void)done, (void)total;
    (void)pthread_mutex_lock(&parent->lock);
    const bool warns = !parent->has_warned && strncmp(stage, "warning: ", strlen("warning: ")) == 0;
    parent->has_warned |= warns;
    parent->stopped =
        parent->stopped ||
        !parent->callback(warns ? stage : parent->stage, parent->done, parent->total, parent->user);
    (void)pthread_mutex_unlock(&parent->lock);
    return !parent->stopped;
}

gw_monitor gw_monitor_child(gw_monitor *parent)
{
    return (gw_monitor){
        .callback = parent->callback ? ask_parent : NULL, .user = parent, .stage = ""};
}
