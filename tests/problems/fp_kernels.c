/* The fast Fokker-Planck kernels use other algorithms than the plain ones: a line solve for the
 * fluxes, and a matrix in the place of Fourier transforms. Both must give the same solution. */
#include "support.h"

#define PROBLEM                                                                             \
    "{box: [0, 0, 2, 1], horizon: 0.4, cells: [21, 18], steps: 7, scheme: central,"         \
    " drift: [\"0.6*sin(3*y + x)\", \"x*y - 0.5\"], diffusion: [0.05, \"0.03*(1 + x*y)\"]," \
    " initial: \"0.1 + exp(-8*((x - 1.3)^2 + (y - 0.4)^2))\"}"
#define UPWIND_JUMP                                                                                \
    "scheme=upwind; stepping=crank-nicolson; cells=[40, 32]; steps=20; diffusion=0; initial=(x > " \
    "0.4)*(x < 1.6)*(y > 0.25)*(y < 0.75)*(1 + x); "
#define SPECTRAL "scheme=spectral; steps=200; "

static const char *const cases[] = {
    "cells=[16, 24]",
    "cells=[4, 5]",
    "cells=[41, 9]; boundary={left: 1, right: 2, bottom: absorbing, top: x}",
    "scheme=chang-cooper; drift=[t - y, 0.3]",
    "scheme=upwind; stepping=bdf2; source=x*t",
    "boundary={left: \"1 + t*y\", right: absorbing, bottom: 0.5, top: x}",
    "boundary={left: {neumann: y}, right: 2, bottom: {robin: 2, value: 1}}; stepping=bdf2",
    "boundary={left: periodic, right: periodic, top: 1}; source=f*(1 - f)",
    "boundary={top: x}; obstacles=[[[0.1, 0.1], [0.5, 0.15], [0.3, 0.3]]]",
    "diffusion=1e-3", /* cell Peclet numbers far above 2 */
    "diffusion=20",   /* steps far longer than the time to cross a cell */
    SPECTRAL "cells=[22, 16]",
    SPECTRAL "cells=[4, 18]; diffusion_form=divergence",
    SPECTRAL "cells=[26, 12]; boundary=periodic",
};

START_TEST(every_kernel_gives_the_same_solution)
{
    static const char *const kernels[] = {"plain", "avx2", "avx512"};
    static const char *const figures[] = {"min_value", "mass.final", "mass.absorbed"};
    const gw_result *plain = NULL;
    for (size_t k = 0; k < GW_COUNT(kernels); k++) {
        ck_assert_int_eq(setenv("GIVEWAY_KERNELS", kernels[k], 1), 0);
        const gw_result *result = study(gw_solve, PROBLEM, cases[_i]);
        plain = plain ? plain : result;
        const double *final = gw_result_array(result, "final", NULL);
        const double *expected = gw_result_array(plain, "final", NULL);
        const double cells =
            gw_result_number(plain, "cells.1") * gw_result_number(plain, "cells.2");
        ck_assert_double_ge(cells, 15);
        for (size_t cell = 0; cell < (size_t)cells; cell++)
            if (!isnan(expected[cell])) /* as it is within an obstacle */
                ASSERT_NEAR(final[cell], expected[cell], 1e-12);
        for (size_t n = 0; n < GW_COUNT(figures); n++)
            ASSERT_NEAR(gw_result_number(result, figures[n]), gw_result_number(plain, figures[n]),
                        1e-12);
        ASSERT_NEAR(gw_result_number(result, "mass.drift"), 0, 1e-13);
    }
}
END_TEST

/* In a steady state with a flux, each step could make the same rounding error. */
START_TEST(a_long_run_keeps_its_mass)
{
    const gw_result *result = study(gw_solve, PROBLEM,
                                    _i ? "cells=12; horizon=200; steps=20000; scheme=spectral"
                                       : "cells=12; horizon=1000; steps=20000");
    ASSERT_NEAR(gw_result_number(result, "mass.drift"), 0, 1e-13);
}
END_TEST

/* Upstream of a jump no rounding error may reach the empty cells, in either half of a line. */
START_TEST(cells_that_nothing_flows_into_stay_non_negative)
{
    const gw_result *result = study(
        gw_solve, PROBLEM, _i ? UPWIND_JUMP "drift=[-0.3, -0.2]" : UPWIND_JUMP "drift=[0.3, 0.2]");
    ASSERT_NEAR(gw_result_number(result, "min_value"), 0, 1e-100);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, every_kernel_gives_the_same_solution, cases);
    tcase_add_loop_test(tests, cells_that_nothing_flows_into_stay_non_negative, 0, 2);
    tcase_add_loop_test(tests, a_long_run_keeps_its_mass, 0, 2);
}
