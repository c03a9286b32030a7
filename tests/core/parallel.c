/* The parallel loop: who runs the tasks, and which failure it returns. */
#include "support.h"

#include "core/cpu.h"
#include "core/parallel.h"

#include <omp.h>

enum { TASKS = 40, FIRST_FAILURE = 17, THREADS = 3 };

static const struct {
    double wait; /* s */
    int team;
} starts[] = {{0, THREADS}, {1e6, 1}};

static gw_status note_team(void *team, size_t index, gw_error *err)
{
    (void)err;
    ((int *)team)[index] += omp_get_num_threads();
    return GW_OK;
}

START_TEST(every_task_runs_once_and_threads_start_only_when_it_is_time)
{
    int team[TASKS] = {0};
    gw_error err;
    ASSERT_OK(
        gw_parallel_for_after(gw_clock() + starts[_i].wait, TASKS, THREADS, note_team, team, &err));
    for (int k = 0; k < TASKS; k++)
        ck_assert_int_eq(team[k], starts[_i].team);
}
END_TEST

/* The first task outlasts the wait, so the threads take over part of the way through. */
static gw_status outlast(void *team, size_t index, gw_error *err)
{
    const double end = gw_clock() + 0.02;
    while (index == 0 && gw_clock() < end)
        continue;
    return note_team(team, index, err);
}

START_TEST(threads_take_over_the_remaining_tasks)
{
    int team[TASKS] = {0};
    gw_error err;
    ASSERT_OK(gw_parallel_for_after(gw_clock() + 0.01, TASKS, THREADS, outlast, team, &err));
    ck_assert(team[0] == 1 || team[0] == THREADS);
    for (int k = 1; k < TASKS; k++)
        ck_assert_int_eq(team[k], THREADS);
}
END_TEST

static gw_status fail_late(void *context, size_t index, gw_error *err)
{
    (void)context;
    return index < FIRST_FAILURE ? GW_OK : GW_BAD_INPUT(err, GW_NOWHERE, "task %zu", index);
}

START_TEST(the_failure_of_the_lowest_task_is_returned)
{
    gw_error err;
    const double until = gw_clock() + starts[_i].wait;
    ASSERT_REFUSED(gw_parallel_for_after(until, TASKS, THREADS, fail_late, NULL, &err), "task 17");
    ck_assert_int_eq(gw_parallel_for_after(until, TASKS, THREADS, fail_late, NULL, NULL),
                     GW_ERR_INPUT);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, every_task_runs_once_and_threads_start_only_when_it_is_time, starts);
    tcase_add_test(tests, threads_take_over_the_remaining_tasks);
    ADD_LOOP(tests, the_failure_of_the_lowest_task_is_returned, starts);
}
