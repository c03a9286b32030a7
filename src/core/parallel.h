/* Independent tasks on several threads, with an outcome that does not depend on their number. */
#ifndef GW_CORE_PARALLEL_H
#define GW_CORE_PARALLEL_H

#include "core/error.h"

typedef gw_status (*gw_task_fn)(void *context, size_t index, gw_error *err);

/* Runs the tasks 0 to count - 1. If some fail, it returns the failure of the lowest index. */
gw_status gw_parallel_for(size_t count, int threads, gw_task_fn task, void *context, gw_error *err);

#endif
