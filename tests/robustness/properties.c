/* Random valid scenarios under every model. GIVEWAY_THOROUGH asks for many more. */
#include "support.h"

#include "core/random.h"

enum { MAX_BLOCKS = 3 };

typedef struct room {
    double width, height;
    bool is_walled;
    size_t blocks;
    double block[MAX_BLOCKS][4];
    char text[4096];
} room;

/* The games get coarse grids and short searches, to be quick. */
static const struct {
    const char *name, *section;
    bool is_game, walks_as_mean;
    int cases;
} models[] = {
    {"fp-nash",
     "{sigma: 0.6, terminal: mean, tolerance: 0.1, max_starts: 2, cells: 20, steps: 16, "
     "max_iterations: 30}",
     true, true, 4},
    {"fp-feedback", "{sigma: 0.6, alpha: 5, rho: 20, cells: 16, max_rounds: 2}", true, true, 3},
    {"closed-loop", "{tolerance: 0.05, samples: 130}", true, false, 6},
    {"hjb-game", "{cell_size: 0.3, tolerance: 0.02, max_starts: 2, value_frames: 0}", true, false,
     4},
    {"mean-field", "{cell_size: 0.8}", true, false, 6},
    {"sfm", "{}", false, false, 8},
    {"orca", "{}", false, false, 8},
    {"anda", "{}", false, false, 6},
    {"learning", "{}", false, false, 8},
    {"dcm", "{}", false, false, 4},
    {"cfsm", "{}", false, false, 6},
    {"nash-crowd", "{}", false, false, 6},
    {"cnm", "{runs: 3}", false, false, 8},
    {"grid-sfm", "{runs: 3}", false, false, 8},
    {"cbs", "{memory: 2, time_budget: 1000}", false, false, 8},
    {"straight-to-goal", "{}", false, false, 4},
    {"fp-nash", "{preset: people, max_starts: 2}", true, false, 4},
    {"hjb-game", "{preset: people, max_starts: 2}", true, false, 4},
    {"sfm", "{preset: people}", false, false, 4},
    {"orca", "{preset: people}", false, false, 4},
    {"cfsm", "{preset: people}", false, false, 4},
};

static double between(gw_random *random, double low, double high)
{
    return low + (high - low) * gw_random_uniform(random);
}

static bool by_chance(gw_random *random, double share)
{
    return gw_random_uniform(random) < share;
}

static bool is_in_wall(const room *own, double x, double y, double margin)
{
    bool inside = own->is_walled &&
                  (x < margin || y < margin || x > own->width - margin || y > own->height - margin);
    for (size_t k = 0; k < own->blocks; k++)
        inside |= x > own->block[k][0] - margin && y > own->block[k][1] - margin &&
                  x < own->block[k][2] + margin && y < own->block[k][3] + margin;
    return inside;
}

static void add_point(room *own, gw_random *random, const char *before, const char *after)
{
    double x = 0;
    double y = 0;
    do {
        x = between(random, 0, own->width);
        y = between(random, 0, own->height);
    } while (is_in_wall(own, x, y, 0.05));
    gw_append(own->text, sizeof own->text, "%s[%.4f, %.4f]%s", before, x, y, after);
}

/* Blocks stand a metre clear of the walls and of each other, so that every goal can be reached. */
static void build(room *own, gw_random *random, double size)
{
    *own = (room){.width = between(random, 1, 1.5) * size,
                  .height = between(random, 0.6, 1) * size,
                  .is_walled = by_chance(random, 0.75)};
    gw_format(own->text, sizeof own->text,
              own->is_walled ? "domain:\n  box: [0, 0, %.17g, %.17g]\n  obstacles: ["
                             : "domain:\n  obstacles: [",
              own->width, own->height);
    for (int left = 1; own->blocks < MAX_BLOCKS && left + 2 < own->width && by_chance(random, 0.6);
         left += 2) {
        double *block = own->block[own->blocks++];
        block[0] = left;
        block[1] = between(random, 1, own->height / 2);
        block[2] = left + between(random, 0.02, 1);
        block[3] = between(random, own->height / 2 + 0.02, own->height - 0.9);
        gw_append(own->text, sizeof own->text,
                  "[[%.17g, %.17g], [%.17g, %.17g], [%.17g, %.17g], [%.17g, %.17g]], ", block[0],
                  block[1], block[2], block[1], block[2], block[3], block[0], block[3]);
    }
    gw_append(own->text, sizeof own->text, "]\nwalkers:\n");
}

static void add_walker(room *own, gw_random *random, bool is_game, bool is_first)
{
    char *text = own->text;
    const size_t size = sizeof own->text;
    add_point(own, random, "  - {start: ", "");
    gw_append(text, size, ", radius: %.3f", between(random, 0.1, 0.3));
    if (is_first || by_chance(random, 0.85)) {
        add_point(own, random, ", goal: ", by_chance(random, 0.15) ? ", reactive: false" : "");
        gw_append(text, size, ", speed: %.3f", between(random, 0.5, is_game ? 2 : 4));
        if (!is_game && by_chance(random, 0.3))
            add_point(own, random, ", via: [", "]");
        if (!is_game && by_chance(random, 0.3))
            gw_append(text, size, ", velocity: [%.2f, 2], stops: [{at: 0.5, for: 0.5}]",
                      between(random, -5, 5));
    }
    gw_append(text, size, "}\n");
}

/* Some walkers who choose between a line in the west and a box in the east. */
static void add_evacuation(room *own, gw_random *random)
{
    const double door = between(random, 0, own->height - 1);
    gw_append(own->text, sizeof own->text,
              "  - {count: 4, area: [0, 0, %.3f, %.3f], goal: [west, east]}\n"
              "exits: {west: [[0.3, %.3f], [0.3, %.3f]], east: {box: [%.3f, 0, %.3f, 1]}}\n",
              own->width, own->height, door, door + 1, own->width - 0.8, own->width);
}

/* Every fourth has a crowd that is large enough to be shared among threads, and every fourth
 * has exits. */
static void invent(room *own, size_t model, int number)
{
    gw_random random = gw_random_stream((uint64_t)number, GW_RANDOM_PLACEMENT, model);
    const bool is_game = models[model].is_game;
    const bool is_crowded = !is_game && number % 4 == 3 && strcmp(models[model].name, "cbs") != 0;
    build(own, &random, is_crowded ? 20 : is_game ? 4 : 6);
    int walkers = (int)between(&random, 1, is_game ? 4 : 9);
    if (strcmp(models[model].name, "closed-loop") == 0) { /* two at most, on open ground */
        *own = (room){.width = own->width, .height = own->height, .text = "walkers:\n"};
        walkers = walkers > 1 ? 2 : 1;
    }
    for (int k = 0; k < walkers; k++)
        add_walker(own, &random, is_game, k == 0);
    if (is_crowded) {
        gw_append(own->text, sizeof own->text,
                  "  - {count: 310, area: [0, 0, %.3f, %.3f], speed: {mean: 1.3, sd: 0.3}",
                  own->width, own->height);
        add_point(own, &random, ", goal: ", "}\n");
    }
    if (number % 4 == 1 && !is_game)
        add_evacuation(own, &random);
    gw_append(own->text, sizeof own->text, "time_limit: %d\nseed: %d\nmodel: %s\n%s: %s\n",
              is_crowded ? 2 : 6, number, models[model].name, models[model].name,
              models[model].section);
}

static void check_case(size_t model, int number)
{
    room own;
    invent(&own, model, number);
    gw_result *result[2];
    for (int k = 0; k < 2; k++) {
        gw_error err;
        const gw_options options = {.size = sizeof options, .threads = 1 + 2 * k};
        if (try_run(own.text, "", &options, &result[k], &err) != GW_OK)
            ck_abort_msg("case %d: %s\n%s", number, err.message, own.text);
    }
    ck_assert_str_eq(gw_result_text(result[0], "status"), gw_result_text(result[1], "status"));
    const gw_table *one = gw_result_table(result[0], "trajectories");
    const gw_table *three = gw_result_table(result[1], "trajectories");
    const size_t rows = gw_table_rows(one);
    ck_assert_msg(rows > 0 && rows == gw_table_rows(three), "case %d: the rows differ\n%s", number,
                  own.text);
    for (size_t c = 0; gw_table_column_name(one, c); c++) {
        const double *value = gw_table_column(one, gw_table_column_name(one, c));
        if (memcmp((const void *)value,
                   (const void *)gw_table_column(three, gw_table_column_name(one, c)),
                   rows * sizeof *value) != 0)
            ck_abort_msg("case %d: threads change %s\n%s", number, gw_table_column_name(one, c),
                         own.text);
        for (size_t row = 0; row < rows; row++)
            if (!isfinite(value[row]))
                ck_abort_msg("case %d: %s is not finite\n%s", number, gw_table_column_name(one, c),
                             own.text);
    }
    /* The mean of a density may lie in an obstacle that the density surrounds. */
    own.blocks *= !models[model].walks_as_mean;
    for (size_t row = 0; row < rows; row++)
        if (is_in_wall(&own, gw_table_column(one, "x")[row], gw_table_column(one, "y")[row], -1e-9))
            ck_abort_msg("case %d: row %zu is in a wall\n%s", number, row, own.text);
    gw_result_destroy(result[0]);
    gw_result_destroy(result[1]);
}

static bool is_listed(const char *name)
{
    for (size_t k = 0; k < GW_COUNT(models); k++)
        if (strcmp(models[k].name, name) == 0)
            return true;
    return false;
}

START_TEST(no_model_is_missing)
{
    gw_model_info info;
    for (size_t k = 0; gw_list_models(k, &info, sizeof info); k++)
        ck_assert_msg(is_listed(info.name), "%s is missing from this test", info.name);
}
END_TEST

START_TEST(it_ends_finite_outside_the_walls_and_alike_on_any_threads)
{
    for (int number = 0; number < models[_i].cases * (getenv("GIVEWAY_THOROUGH") ? 25 : 1);
         number++)
        check_case((size_t)_i, number);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, no_model_is_missing);
    ADD_LOOP(tests, it_ends_finite_outside_the_walls_and_alike_on_any_threads, models);
}
