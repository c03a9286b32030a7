/* The walkers of a replay pass an obstacle where their people did. */
#include "support.h"

#include <stdio.h>

/* A barrier along y = 0 with a door at x = 0. People can also walk round its ends, at x = +-3. */
#define ROOM                                                                                   \
    "POLYGON ((-5 -5, 5 -5, 5 5, -5 5, -5 -5), (0.5 -0.2, 3 -0.2, 3 0.2, 0.5 0.2, 0.5 -0.2), " \
    "(-3 -0.2, -0.5 -0.2, -0.5 0.2, -3 0.2, -3 -0.2))"

/* The person passes the barrier at the first x, although the way at the second would be shorter. */
static const struct {
    double taken, shorter;
} ways[] = {{0, 3.5}, {3.6, 0}};

START_TEST(a_walker_takes_the_longer_way_of_its_person)
{
    const double taken = ways[_i].taken;
    FILE *file = fopen("walk.csv", "w");
    (void)fputs("id,t,x/m,y/m\n", file);
    for (int k = -40; k <= 40; k++) {
        const double aside = fmax(0, fabs(k / 10.0) - 1) / 3;
        (void)fprintf(file, "1,%g,%g,%g\n", (k + 40) / 10.0,
                      taken + aside * (ways[_i].shorter - taken), k / 10.0);
    }
    (void)fclose(file);
    ck_assert_int_eq(shell("giveway score walk.csv --domain '" ROOM "' --models cfsm --no-plot "
                           "--threads 1 -o score && giveway run score/scenario.yaml --model cfsm "
                           "--no-plot --threads 1 -o replay"),
                     0);
    char line[64];
    gw_format(line, sizeof line, "line=%g,0,%g,0", taken - 1, taken + 1);
    ASSERT_NEAR(gw_result_number(measure_tracks(load_tracks("replay", ""), line), "crossings"), 1,
                0);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, a_walker_takes_the_longer_way_of_its_person, ways);
}
