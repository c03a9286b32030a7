/* Random changes to a running simulation, under each kind of crowd model and under one of a user's.
 * GIVEWAY_THOROUGH asks for many more. */
#include "support.h"

#include "core/grid.h"
#include "core/random.h"

enum { CASES = 2, EDITS = 60, FIRST_WALKERS = 8 };

static const char *const models[] = {"nash-crowd", "cfsm",     "sfm", "orca",
                                     "anda",       "learning", "wild"};

/* It pays no heed to walls, so the engine alone must keep its walkers out of them. */
static void steer_wildly(const gw_crowd_walker *walker, double *velocity)
{
    for (int axis = 0; axis < 2; axis++)
        velocity[axis] += 3 * gw_crowd_normal(walker);
}

static gw_sim *create(const char *model, int number, int threads)
{
    const gw_crowd_model wild = {.size = sizeof wild, .name = "wild", .steer = steer_wildly};
    const gw_options options = {.size = sizeof options, .threads = threads};
    char text[512];
    gw_format(text, sizeof text,
              "domain: {box: [0, 0, 6, 4], obstacles: [[[2.9, 1], [3.1, 1], [3.1, 3], [2.9, 3]]]}\n"
              "exits: {west: [[0.3, 1], [0.3, 3]], east: {box: [5.5, 0, 6, 4]}}\n"
              "walkers: [{count: %d, area: [1, 0, 5, 4], goal: [west, east]}]\n"
              "time_limit: 100\nmodel: %s\nseed: %d\n",
              FIRST_WALKERS, model, number);
    gw_error err;
    gw_scenario *scenario = NULL;
    gw_sim *sim = NULL;
    ASSERT_OK(gw_scenario_parse(text, "a", &scenario, &err));
    ASSERT_OK(gw_register_model(scenario, &wild, &err));
    ASSERT_OK(gw_sim_create(scenario, &options, &sim, &err));
    gw_scenario_destroy(scenario);
    return sim;
}

static bool is_walkable(const double at[2])
{
    const double rounding = 1e-9;
    const bool in_room = fabs(at[0] - 3) <= 3 + rounding && fabs(at[1] - 2) <= 2 + rounding;
    return in_room && (fabs(at[0] - 3) >= 0.1 - rounding || fabs(at[1] - 2) >= 1 - rounding);
}

/* Some of the points are not walkable, and some of the walkers have left. Those are refused. */
static gw_status edit(gw_sim *sim, gw_random *random, size_t *last_id, gw_error *err)
{
    const size_t id = 1 + gw_random_bits(random) % *last_id;
    double point[2];
    point[0] = 6.5 * gw_random_uniform(random);
    point[1] = 4 * gw_random_uniform(random);
    gw_walker_options walker;
    gw_walker_options_init(&walker, sizeof walker);
    walker.position = point;
    walker.goal = (const double[]){1, 1};
    size_t added = 0;
    switch (gw_random_bits(random) % 6) {
    case 0:
        GW_TRY(gw_sim_add_walker(sim, &walker, &added, err));
        ck_assert(is_walkable(point));
        ck_assert_uint_eq(added, ++*last_id);
        return GW_OK;
    case 1:
        return gw_sim_remove_walker(sim, id, err);
    case 2:
        return gw_sim_set_goal(sim, id, point, err);
    case 3:
        return gw_sim_set_exits(sim, id, (const char *const[]){"east", "west", NULL}, err);
    case 4:
        return gw_sim_set_speed(sim, id, 0.1 + point[1], err);
    default:
        return gw_sim_set_velocity(sim, id, (const double[]){3 * point[0] - 9, point[1] - 2}, err);
    }
}

/* Returns a hash of all positions at all steps. */
static uint64_t step_and_edit(const char *model, int number, int threads)
{
    gw_sim *sim = create(model, number, threads);
    gw_random random = gw_random_stream((uint64_t)number, GW_RANDOM_CHOICE, 0);
    size_t last_id = FIRST_WALKERS;
    int accepted = 0;
    uint64_t hash = 0;
    for (int k = 0; k < EDITS; k++) {
        gw_error err;
        gw_view position;
        const gw_status status = edit(sim, &random, &last_id, &err);
        ck_assert(status == GW_OK || (status == GW_ERR_INPUT && err.message[0]));
        accepted += status == GW_OK;
        ASSERT_OK(gw_sim_step(sim, &err));
        ASSERT_OK(gw_sim_view(sim, "position", &position, &err));
        ck_assert_uint_eq(position.shape[0], gw_sim_count(sim));
        for (size_t walker = 0; walker < position.shape[0]; walker++) {
            const double *first = position.data + (ptrdiff_t)walker * position.strides[0];
            const double at[] = {first[0], first[position.strides[1]]};
            if (!is_walkable(at))
                ck_abort_msg("case %d, step %d: someone is at (%g, %g)", number, k, at[0], at[1]);
            uint64_t bits[2];
            memcpy(bits, at, sizeof bits);
            hash = (hash * 257 + bits[0]) * 257 + bits[1];
        }
    }
    ck_assert_int_gt(accepted, EDITS / 10);
    gw_sim_destroy(sim);
    return hash;
}

START_TEST(everyone_stays_on_the_ground_and_moves_alike_each_time)
{
    for (int number = 0; number < CASES * (getenv("GIVEWAY_THOROUGH") ? 25 : 1); number++) {
        const uint64_t on_one_thread = step_and_edit(models[_i], number, 1);
        ck_assert(step_and_edit(models[_i], number, 3) == on_one_thread);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, everyone_stays_on_the_ground_and_moves_alike_each_time, models);
}
