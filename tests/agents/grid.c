/* The models on a grid, judged from their trajectories alone by code that shares nothing with them.
 */
#include "support.h"

#include "core/random.h"

#include <stdio.h>

enum { SIDE = 12, MAX_WALKERS = 16, LONGEST = 512, ABSENT = -1, TRIALS = 150 };

/* Cells count as y * SIDE + x. */
typedef struct puzzle {
    int width, height, walkers;
    bool is_free[SIDE * SIDE];
    int start[MAX_WALKERS], goal[MAX_WALKERS];
    bool diagonals, stays;
} puzzle;

static int below(gw_random *random, int count)
{
    return (int)(gw_random_bits(random) % (uint64_t)count);
}

/* Starts are distinct, and so are goals. */
static puzzle draw_puzzle(gw_random *random, int width, int height, int walkers)
{
    puzzle instance = {.width = width, .height = height, .walkers = walkers, .diagonals = true};
    for (int k = 0; k < width * height; k++)
        instance.is_free[k / width * SIDE + k % width] = below(random, 4) > 0;
    for (int end = 0; end < 2; end++) {
        bool taken[SIDE * SIDE] = {0};
        for (int i = 0; i < walkers;) {
            const int at = below(random, height) * SIDE + below(random, width);
            if (taken[at])
                continue;
            taken[at] = instance.is_free[at] = true;
            (end ? instance.goal : instance.start)[i++] = at;
        }
    }
    return instance;
}

static gw_result *solve(const puzzle *instance, const char *settings)
{
    char text[2048] = "time_limit: 500\ndomain:\n  drawing: |";
    for (int k = 0; k < instance->width * instance->height; k++)
        gw_append(text, sizeof text, "%s%c", k % instance->width ? "" : "\n    ",
                  instance->is_free[k / instance->width * SIDE + k % instance->width] ? '.' : '#');
    gw_append(text, sizeof text, "\ncbs: {moves: %d, at_goal: %s}\nwalkers:\n",
              instance->diagonals ? 8 : 4, instance->stays ? "stay" : "leave");
    for (int i = 0; i < instance->walkers; i++)
        gw_append(text, sizeof text, "  - {start: [%d, %d], goal: [%d, %d]}\n",
                  instance->start[i] % SIDE, instance->start[i] / SIDE, instance->goal[i] % SIDE,
                  instance->goal[i] / SIDE);
    gw_error err;
    gw_result *result = NULL;
    ASSERT_OK(try_run(text, settings, NULL, &result, &err));
    return result;
}

static bool all_arrive(const gw_result *result)
{
    return strcmp(gw_result_text(result, "status"), "arrived") == 0;
}

static bool is_move(const puzzle *instance, int from, int to)
{
    const int across = abs(from % SIDE - to % SIDE);
    const int down = abs(from / SIDE - to / SIDE);
    return to >= 0 && to < SIDE * SIDE && instance->is_free[to] && across <= 1 && down <= 1 &&
           (instance->diagonals || across + down <= 1);
}

static bool collide(int from, int to, int other_from, int other_to)
{
    if (to == ABSENT || other_to == ABSENT)
        return false;
    const int corner[] = {from / SIDE * SIDE + to % SIDE, to / SIDE * SIDE + from % SIDE};
    const bool is_diagonal = from % SIDE != to % SIDE && from / SIDE != to / SIDE;
    return to == other_to || (to == other_from && other_to == from) ||
           (is_diagonal && ((other_from == corner[0] && other_to == corner[1]) ||
                            (other_from == corner[1] && other_to == corner[0])));
}

static int read_cells(const gw_result *result, int at[LONGEST][MAX_WALKERS])
{
    const gw_table *rows = gw_result_table(result, "trajectories");
    int steps = 0;
    memset(at, ABSENT, LONGEST * sizeof *at);
    for (size_t row = 0; row < gw_table_rows(rows); row++) {
        const double x = gw_table_column(rows, "x")[row];
        const double y = gw_table_column(rows, "y")[row];
        steps = (int)gw_table_column(rows, "t")[row];
        if (x != floor(x) || y != floor(y) || x < 0 || x >= SIDE || steps >= LONGEST)
            ck_abort_msg("(%g, %g) at step %d is no cell", x, y, steps);
        at[steps][(int)gw_table_column(rows, "id")[row] - 1] = (int)y * SIDE + (int)x;
    }
    return steps;
}

/* Returns the sum of the steps at which the walkers come to their last cells. One may leave
 * `reach` cells short of its goal. */
static int check(const puzzle *instance, const gw_result *result, int reach)
{
    static int at[LONGEST][MAX_WALKERS];
    const int steps = read_cells(result, at);
    int sum = 0;
    for (int i = 0; i < instance->walkers; i++) {
        int last = 0;
        ck_assert_int_eq(at[0][i], instance->start[i]);
        for (int t = 1; t <= steps; t++) {
            const int from = at[t - 1][i];
            if (at[t][i] != ABSENT && (from == ABSENT || !is_move(instance, from, at[t][i])))
                ck_abort_msg("walker %d jumps at step %d", i + 1, t);
            for (int j = 0; j < i; j++)
                if (collide(from, at[t][i], at[t - 1][j], at[t][j]))
                    ck_abort_msg("walkers %d and %d collide at step %d", j + 1, i + 1, t);
            last = at[t][i] != ABSENT && at[t][i] != from ? t : last;
        }
        ck_assert(!instance->stays || at[steps][i] != ABSENT);
        if (at[steps][i] == ABSENT || all_arrive(result))
            ck_assert_msg(reach ? is_move(instance, at[last][i], instance->goal[i])
                                : at[last][i] == instance->goal[i],
                          "walker %d from %d ends on %d, not on %d", i + 1, instance->start[i],
                          at[last][i], instance->goal[i]);
        sum += last;
    }
    return sum;
}

static const char *const walking[] = {"model=cnm", "model=cnm;cnm.attention=true;cnm.escape=false",
                                      "model=grid-sfm;grid-sfm.threshold=0.3",
                                      "model=cbs;cbs.memory=1"};

START_TEST(nobody_jumps_or_collides_on_random_maps)
{
    gw_random random = gw_random_stream(1, GW_RANDOM_CHOICE, 0);
    int complete = 0;
    for (int k = 0; k < 150; k++) {
        const puzzle instance =
            draw_puzzle(&random, 5 + k % 7, 4 + k % 5, 2 + k % (_i == 3 ? 9 : 14));
        gw_result *result = solve(&instance, walking[_i]);
        const int sum = check(&instance, result, _i == 2);
        if (all_arrive(result))
            ASSERT_NEAR(gw_result_number(result, "grid.sum_of_costs"), sum, 0);
        complete += all_arrive(result);
        gw_result_destroy(result);
    }
    ck_assert_int_gt(complete, _i == 2 ? 10 : 50);
}
END_TEST

/* A joint search over three walkers on 4 by 3 cells. Each is on one of them, or has ended for good.
 */
enum { TRIO = 3, PLACES = 13, ENDED = 12, STATES = PLACES * PLACES * PLACES, NEVER = 9999 };

static int place_in(int state, int walker)
{
    return state / (walker == 0 ? 1 : walker == 1 ? PLACES : PLACES * PLACES) % PLACES;
}

static int cell_in(const puzzle *instance, int state, int walker)
{
    const int place = place_in(state, walker);
    return place != ENDED    ? place / 4 * SIDE + place % 4
           : instance->stays ? instance->goal[walker]
                             : ABSENT;
}

/* A step costs one for each who has not ended. Ending is free, and needs the goal. */
static int cost_of_step(const puzzle *instance, int from, int to)
{
    int cost = 0;
    for (int i = 0; i < TRIO; i++) {
        const int here = cell_in(instance, from, i);
        const bool ends = place_in(to, i) == ENDED;
        if (place_in(from, i) == ENDED ? !ends
            : ends                     ? here != instance->goal[i]
                                       : !is_move(instance, here, cell_in(instance, to, i)) ||
                         (!instance->stays && here == instance->goal[i]))
            return NEVER;
        for (int j = 0; j < i; j++)
            if (collide(here, cell_in(instance, to, i), cell_in(instance, from, j),
                        cell_in(instance, to, j)))
                return NEVER;
        cost += !ends;
    }
    return cost;
}

static int least_sum_of_costs(const puzzle *instance)
{
    static int cost[STATES];
    bool is_closed[STATES] = {0};
    int first = 0;
    for (int i = TRIO - 1; i >= 0; i--)
        first = first * PLACES + instance->start[i] / SIDE * 4 + instance->start[i] % SIDE;
    for (int state = 0; state < STATES; state++)
        cost[state] = state == first ? 0 : NEVER;
    for (int from = first; from >= 0 && from != STATES - 1;) {
        int next = -1;
        is_closed[from] = true;
        for (int to = 0; to < STATES; to++) {
            if (is_closed[to])
                continue;
            const int through = cost[from] + cost_of_step(instance, from, to);
            cost[to] = through < cost[to] ? through : cost[to];
            next = cost[to] < (next < 0 ? NEVER : cost[next]) ? to : next;
        }
        from = next;
    }
    return cost[STATES - 1];
}

START_TEST(cbs_equals_a_joint_search)
{
    gw_random random = gw_random_stream(2, GW_RANDOM_CHOICE, 0);
    int hard = 0;
    int hopeless = 0;
    for (int k = 0; k < TRIALS; k++) {
        puzzle instance = draw_puzzle(&random, 4, 3 - (k % 4 == 0), TRIO);
        instance.diagonals = _i % 2;
        instance.stays = _i / 2;
        const int least = least_sum_of_costs(&instance);
        gw_result *result = solve(&instance, "model=cbs");
        ck_assert_str_eq(gw_result_text(result, "status"),
                         least == NEVER ? "no-solution" : "arrived");
        if (least != NEVER)
            ck_assert_int_eq(check(&instance, result, 0), least);
        hard += least != NEVER && least > gw_result_number(result, "grid.lower_bound");
        hopeless += least == NEVER;
        gw_result_destroy(result);
    }
    ck_assert_int_gt(hard, 5);
    ck_assert(hopeless > 0 || _i % 2);
}
END_TEST

/* Three with hardly room to pass, whom the tree hands to the joint search. */
START_TEST(cbs_solves_a_tight_puzzle)
{
    puzzle instance = {4,
                       3,
                       TRIO,
                       .start = {SIDE + 3, 2, 2 * SIDE + 0},
                       .goal = {2, 2 * SIDE + 0, 1},
                       .stays = true};
    for (int k = 0; k < 12; k++)
        instance.is_free[k / 4 * SIDE + k % 4] = "#..###.....#"[k] == '.';
    const gw_result *result = keep_result(solve(&instance, "model=cbs"));
    ck_assert_int_eq(check(&instance, result, 0), least_sum_of_costs(&instance));
    ASSERT_NEAR(gw_result_number(result, "grid.expanded"), 256, 0);
}
END_TEST

/* On larger maps, where corridors and rectangles arise. */
START_TEST(the_accelerations_keep_the_optimum)
{
    gw_random random = gw_random_stream(3, GW_RANDOM_CHOICE, 0);
    int compared = 0;
    for (int k = 0; k < TRIALS; k++) {
        puzzle instance = draw_puzzle(&random, 6 + k % 5, 4 + k % 4, 4 + k % 4);
        instance.diagonals = _i % 2;
        instance.stays = _i / 2;
        gw_result *plain = solve(&instance, "model=cbs;cbs.accelerate=false;cbs.memory=2");
        if (all_arrive(plain)) {
            gw_result *fast = solve(&instance, "model=cbs");
            ck_assert(all_arrive(fast));
            ck_assert_int_eq(check(&instance, fast, 0), check(&instance, plain, 0));
            compared++;
            gw_result_destroy(fast);
        }
        gw_result_destroy(plain);
    }
    ck_assert_int_gt(compared, TRIALS / 5);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, nobody_jumps_or_collides_on_random_maps, walking);
    tcase_add_loop_test(slow_tests(), cbs_equals_a_joint_search, 0, 4);
    tcase_add_test(tests, cbs_solves_a_tight_puzzle);
    add_partly_slow(tests, the_accelerations_keep_the_optimum, 2, 4);
}
