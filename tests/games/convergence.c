/* The orders of convergence of games. */
#include "objects.h"

static const struct {
    const char *scenario, *settings, *study;
    double order;
} studies[] = {
    {PAIR, "", "levels=4", 2},
    {PAIR ROOM, "fp-nash.cells=128", "schemes=central; refine=space", 2},
    {PAIR,
     "fp-nash.scheme=fourth-order; fp-nash.stepping=implicit-euler; fp-nash.steps=1000; "
     "fp-nash.cells=128",
     "refine=time", 1},
    {"head-on", "", "levels=2", 2},
};

START_TEST(the_potential_and_the_paths_converge_at_their_order)
{
    gw_error err;
    gw_result *result = NULL;
    ASSERT_OK(gw_game_converge(game_of(studies[_i].scenario, studies[_i].settings, no_parts),
                               pairs_of(studies[_i].study), NULL, &result, &err));
    keep_result(result);
    ck_assert(gw_result_succeeded(result));
    const size_t last = gw_table_rows(gw_result_table(result, "convergence")) - 1;
    ASSERT_NEAR(cell(result, "convergence", "order_potential", last), studies[_i].order, 0.15);
    ASSERT_NEAR(cell(result, "convergence", "order_l1", last), studies[_i].order, 0.15);
}
END_TEST

START_TEST(the_command_converges_a_game)
{
    ck_assert_int_eq(shell("giveway converge huber-135 --schemes legendre,central --levels 2 -o o"),
                     0);
    ASSERT_CONTAINS(read_file("out.txt"), "legendre, crank-nicolson");
    ASSERT_CONTAINS(read_file("o/convergence.csv"), "potential,potential_error,order_potential");
    write_file("mine.yaml", PAIR);
    ck_assert_int_eq(shell("giveway converge mine.yaml --model hjb-game --levels 1"), 0);
    ASSERT_CONTAINS(read_file("out.txt"), "refining time");
    ASSERT_CONTAINS(read_file("out/mine-convergence/convergence.csv"), "trapezoidal");
    ck_assert_int_eq(shell("giveway converge bottleneck"), 2);
    ASSERT_CONTAINS(read_file("err.txt"), "is no game");
}
END_TEST

void add_tests(TCase *tests)
{
    add_partly_slow(tests, the_potential_and_the_paths_converge_at_their_order, 2,
                    GW_COUNT(studies));
    tcase_add_test(tests, the_command_converges_a_game);
}
