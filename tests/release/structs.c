/* A struct that begins with its `size` grows at its end. It must not end in padding: a new field
 * could then leave the size as it was, and an old program would pass garbage in it. */
#include "support.h"

#define ENDS_WITH(type, last) (offsetof(type, last) + sizeof(((type *)NULL)->last) == sizeof(type))

/* NOLINTBEGIN(bugprone-sizeof-expression): some of the fields are pointers */
START_TEST(structs_that_may_grow_do_not_end_in_padding)
{
    ck_assert(ENDS_WITH(gw_coefficient, batch));
    ck_assert(ENDS_WITH(gw_crowd_model, steer_all));
    ck_assert(ENDS_WITH(gw_fp_options, memory));
    ck_assert(ENDS_WITH(gw_game_options, running_cost_batch));
    ck_assert(ENDS_WITH(gw_hjb_options, stepping));
    ck_assert(ENDS_WITH(gw_minimise_options, user));
    ck_assert(ENDS_WITH(gw_optimiser, user));
    ck_assert(ENDS_WITH(gw_options, animation));
    ck_assert(ENDS_WITH(gw_walker_options, radius));
}
END_TEST
/* NOLINTEND(bugprone-sizeof-expression) */

START_TEST(the_size_of_a_pointer_is_refused)
{
    gw_error err;
    gw_hjb *hjb = NULL;
    gw_hjb_options options;
    gw_hjb_options_init(&options, sizeof(void *));
    const gw_grid line = {.dimensions = 1, .cells = {8}, .spacing = {1}};
    ASSERT_REFUSED(gw_hjb_create(&line, &options, &hjb, &err), "sizeof(gw_hjb_options)");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, structs_that_may_grow_do_not_end_in_padding);
    tcase_add_test(tests, the_size_of_a_pointer_is_refused);
}
