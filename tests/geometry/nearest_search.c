/* Nearest neighbours, against a comparison of all pairs. */
#include "support.h"

#include "core/random.h"
#include "geometry/nearest_search.h"

enum { POINTS = 600 };
enum { EVEN, IN_UTM, ON_A_LINE, WITH_A_HOLE, WITH_AN_OUTLIER, ALL_IN_ONE_PLACE, LAYOUTS };

static gw_point place(int layout, size_t k, gw_random *random)
{
    const double x = 30 * gw_random_uniform(random);
    const double y = 10 * gw_random_uniform(random);
    switch (layout) {
    case IN_UTM:
        return (gw_point){5e5 + x, 57e5 + y};
    case ON_A_LINE:
        return (gw_point){2, y};
    case WITH_A_HOLE:
        return (gw_point){k == 0 ? 50 : x + 80 * (double)(k % 2), y};
    case WITH_AN_OUTLIER:
        return (gw_point){k == 0 ? 1e6 : x, y};
    case ALL_IN_ONE_PLACE:
        return (gw_point){1, 1};
    default:
        return (gw_point){x, y};
    }
}

static void store(void *distances, uint32_t item, double distance)
{
    ((double *)distances)[item] = distance;
}

START_TEST(the_nearest_is_that_of_all_pairs)
{
    static const size_t counts[] = {1, 2, 3, 17, POINTS};
    gw_random random = gw_random_stream(1, GW_RANDOM_PLACEMENT, 0);
    gw_nearest_search search = {0};
    for (size_t n = 0; n < GW_COUNT(counts); n++) {
        gw_point at[POINTS];
        double found[POINTS];
        ck_assert_int_eq(gw_nearest_search_reserve(&search, counts[n], NULL), GW_OK);
        search.count = counts[n];
        for (uint32_t k = 0; k < counts[n]; k++) {
            at[k] = place(_i, k, &random);
            found[k] = -1;
            search.point[k] = (gw_tree_point){at[k], k % 3 == 2 ? GW_NOT_WANTED : k};
        }
        gw_nearest_search_run(&search, store, found);
        for (size_t k = 0; k < counts[n]; k++) {
            double least = INFINITY;
            for (size_t other = 0; other < counts[n]; other++)
                least = other == k ? least : fmin(least, gw_distance(at[k], at[other]));
            const double expected = k % 3 == 2 ? -1 : least;
            ck_assert_msg(found[k] == expected || fabs(found[k] - expected) < 1e-12,
                          "point %zu of %zu: %g for %g", k, counts[n], found[k], expected);
        }
    }
    gw_nearest_search_free(&search);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_nearest_is_that_of_all_pairs, 0, LAYOUTS);
}
