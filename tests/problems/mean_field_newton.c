/* Newton's method for stationary mean-field games. */
#include "support.h"

#define WITH_KERNEL                                                                        \
    "{equation: mean-field-game, stationary: true, box: [0, 1], diffusion: 0.5, cells: 6," \
    " kernel: exp(-20*x^2), running_cost: 50*f_kernel + 5*x, max_iterations: 1}"

typedef struct countdown {
    int calls, last;
} countdown;

static bool count_calls(const char *stage, size_t done, size_t total, void *user)
{
    (void)stage, (void)done, (void)total;
    countdown *count = user;
    return ++count->calls != count->last;
}

static const gw_result *solve_until(const char *settings, countdown *count)
{
    const gw_options options = {
        .size = sizeof options, .threads = 1, .progress = count_calls, .user = count};
    gw_result *result = NULL;
    gw_error err;
    ASSERT_OK(try_study(gw_solve, WITH_KERNEL, settings, &options, &result, &err));
    return keep_result(result);
}

/* Both games take one step on one grid, but only that with the kernel needs GMRES. */
START_TEST(an_interruption_is_noticed_within_a_step)
{
    countdown local = {0};
    countdown whole = {0};
    solve_until("kernel=null;running_cost=50*f + 5*x", &local);
    ck_assert_double_eq(gw_result_number(solve_until("", &whole), "iterations"), 1);
    ck_assert_int_ge(whole.calls, local.calls + 3);
    countdown cut = {.last = local.calls + 1};
    const gw_result *result = solve_until("", &cut);
    ck_assert_str_eq(gw_result_text(result, "status"), "interrupted");
    ck_assert_double_eq(gw_result_number(result, "iterations"), 0);
}
END_TEST

/* The door lies between the centres of the first grid's cells, so its staircase closes it. */
START_TEST(a_narrow_door_between_barriers_is_not_refused)
{
    gw_result *result = NULL;
    gw_error err;
    ASSERT_OK(try_study(gw_solve, WITH_KERNEL,
                        "box=[0, 0, 1, 1];obstacle_edges=barrier;obstacles=["
                        "[[0.4, -1], [0.6, -1], [0.6, 0.45], [0.4, 0.45]],"
                        "[[0.4, 0.55], [0.6, 0.55], [0.6, 2], [0.4, 2]]]",
                        NULL, &result, &err));
    ck_assert_str_eq(gw_result_text(keep_result(result), "status"), "not-converged");
}
END_TEST

/* The room between the two obstacles and the side holds no centre of a cell. */
START_TEST(a_narrow_room_that_barriers_seal_off_is_refused)
{
    gw_result *result = NULL;
    gw_error err;
    ck_assert_int_eq(try_study(gw_solve, WITH_KERNEL,
                               "box=[0, 0, 1, 1];cells=16;obstacle_edges=barrier;obstacles=["
                               "[[0.3, -1], [0.49, -1], [0.49, 0.6], [0.7, 0.6], [0.7, 0.8], "
                               "[0.3, 0.8]], [[0.51, -1], [0.7, -1], [0.7, 0.7], [0.51, 0.7]]]",
                               NULL, &result, &err),
                     GW_ERR_INPUT);
    ASSERT_CONTAINS(err.message, "off from the rest of the box");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_narrow_room_that_barriers_seal_off_is_refused);
    tcase_add_test(tests, an_interruption_is_noticed_within_a_step);
    tcase_add_test(tests, a_narrow_door_between_barriers_is_not_refused);
}
