/* A parallel loop in OpenMP whose tasks may fail. */
#include "core/parallel.h"

#include "core/cpu.h"
#include "core/locks.h"

static gw_status share_out(size_t first, size_t count, int threads, gw_task_fn task, void *context,
                           gw_error *err)
{
    size_t first_failed = count;
    gw_status outcome = GW_OK;
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (size_t index = first; index < count; index++) {
        size_t failed_so_far = 0;
#pragma omp atomic read
        failed_so_far = first_failed;
        if (index > failed_so_far)
            continue;
        gw_error task_error;
        const gw_status status = task(context, index, &task_error);
        if (status == GW_OK)
            continue;
        gw_lock(GW_LOCK_BRIEF);
        if (index < first_failed) {
#pragma omp atomic write
            first_failed = index;
            outcome = status;
            if (err)
                *err = task_error;
        }
        gw_unlock(GW_LOCK_BRIEF);
    }
    return outcome;
}

gw_status gw_parallel_for_after(double serial_until, size_t count, int threads, gw_task_fn task,
                                void *context, gw_error *err)
{
    for (size_t index = 0; index < count; index++) {
        if (threads > 1 && index + 1 < count && gw_clock() >= serial_until)
            return share_out(index, count, threads, task, context, err);
        gw_error task_error;
        const gw_status status = task(context, index, &task_error);
        if (status != GW_OK) {
            if (err)
                *err = task_error;
            return status;
        }
    }
    return GW_OK;
}

gw_status gw_parallel_for(size_t count, int threads, gw_task_fn task, void *context, gw_error *err)
{
    return gw_parallel_for_after(0, count, threads, task, context, err);
}
