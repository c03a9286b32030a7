/* Independent tasks on several threads, with an outcome that does not depend on their number. */
#ifndef GW_CORE_PARALLEL_H
#define GW_CORE_PARALLEL_H

#include "core/error.h"

typedef gw_status (*gw_task_fn)(void *context, size_t index, gw_error *err);

/* Runs the tasks 0 to count - 1. If some fail, it returns the failure of the lowest index. */
gw_status gw_parallel_for(size_t count, int threads, gw_task_fn task, void *context, gw_error *err);

/* s. What it can cost to start the threads: the caller spins for a slice of the scheduler's time
 * if a new thread lands on its core. Measured on Linux with libgomp. */
#define GW_THREAD_START_S 0.005

/* The same, for a job that may be over sooner than that. The caller runs the tasks alone until
 * gw_clock() reaches `serial_until`. */
gw_status gw_parallel_for_after(double serial_until, size_t count, int threads, gw_task_fn task,
                                void *context, gw_error *err);

#endif
