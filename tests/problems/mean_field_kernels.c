/* The vector kernels of mean-field games give what the plain ones do. */
#include "support.h"

/* No side fills whole vectors of eight. A few iterations keep all kernels on one path. */
static const struct {
    const char *problem, *settings;
} games[] = {
    {"torus-game", "cells=[19, 7];steps=6;max_iterations=4"},
    {"torus-game", "cells=[4, 21];steps=6;max_iterations=4;control_cost=0.5 + f/4"},
    {"two-exits", "cells=[27, 13];steps=6;max_iterations=4"},
    {"congestion-game", "cells=37;steps=6;max_iterations=4"},
};

START_TEST(all_kernels_agree)
{
    static const char *const kernels[] = {"plain", "avx2", ""};
    const gw_result *result[GW_COUNT(kernels)];
    for (size_t k = 0; k < GW_COUNT(kernels); k++) {
        setenv("GIVEWAY_KERNELS", kernels[k], 1);
        result[k] = study(gw_solve, games[_i].problem, games[_i].settings);
    }
    size_t shape[4] = {0};
    const double *plain = gw_result_array(result[0], "final", shape);
    const size_t size = shape[0] * (shape[1] ? shape[1] : 1);
    ck_assert_uint_ge(size, 37);
    for (size_t k = 1; k < GW_COUNT(kernels); k++) {
        const double *fast = gw_result_array(result[k], "final", shape);
        /* Anderson's method rounds to single precision. */
        for (size_t n = 0; n < size; n++)
            ASSERT_NEAR(fast[n], plain[n], 1e-5 * (1 + fabs(plain[n])));
    }
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, all_kernels_agree, games);
}
