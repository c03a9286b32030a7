/* One equation on its own: solving it, and measuring schemes on it (docs/problems.md). */
#ifndef GIVEWAY_PROBLEM_H
#define GIVEWAY_PROBLEM_H

#include <giveway/fp.h>
#include <giveway/grid.h>
#include <giveway/hjb.h>
#include <giveway/study.h>

typedef struct gw_problem gw_problem;

/* These work as their namesakes in scenario.h do. */
GW_API gw_status gw_problem_load(const char *path_or_name, gw_problem **out, gw_error *err);
GW_API gw_status gw_problem_parse(const char *text, const char *name, gw_problem **out,
                                  gw_error *err);
GW_API gw_status gw_problem_copy(const gw_problem *problem, gw_problem **out, gw_error *err);
GW_API gw_status gw_problem_set(gw_problem *problem, const char *key, const char *value,
                                gw_error *err);
GW_API char *gw_problem_json(const gw_problem *problem);
GW_API const char *gw_problem_name(const gw_problem *problem);
GW_API void gw_problem_destroy(gw_problem *problem);

/* Whether the document has that key at its top level. */
GW_API bool gw_problem_has(const gw_problem *problem, const char *key);

/* Puts a function in the place of a formula. The keys are drift.1, drift.2, diffusion.1,
 * diffusion.2, diffusion_xy, source, initial, terminal, running_cost, target, running_target,
 * speed, exact, boundary.left, boundary.right, boundary.bottom and boundary.top; and robin.left and
 * so on, for the a of a side that the document makes a Robin side, whose g is then boundary.left.
 * `variables` names those that it depends on, such as "xt"; it is not called again for the others.
 * It overrides the key, however that is set, until a function of NULL removes it. */
GW_API gw_status gw_problem_set_function(gw_problem *problem, const char *key, gw_field_fn function,
                                         const char *variables, void *user, gw_error *err);

/* The same for a coefficient of any form; NULL removes it. An array covers the problem's box, at
 * any resolution. */
GW_API gw_status gw_problem_set_coefficient(gw_problem *problem, const char *key,
                                            const gw_coefficient *coefficient, gw_error *err);

/* Makes a scheme known to this problem by its name, beside the built-in ones. The struct is copied.
 */
GW_API gw_status gw_problem_add_fp_scheme(gw_problem *problem, const gw_fp_scheme *scheme,
                                          gw_error *err);
GW_API gw_status gw_problem_add_hjb_scheme(gw_problem *problem, const gw_hjb_scheme *scheme,
                                           gw_error *err);

/* Puts a Hamiltonian in the place of an hjb problem's quadratic one; NULL removes it. The struct is
 * copied. */
GW_API gw_status gw_problem_set_hamiltonian(gw_problem *problem, const gw_hamiltonian *hamiltonian,
                                            gw_error *err);

/* A value that turns non-finite is no failure of the call: the result keeps the last
 * good state, and its text "failure" gives the time and the place. */
GW_API gw_status gw_solve(const gw_problem *problem, const gw_options *options, gw_result **out,
                          gw_error *err);

/* Solves on finer and finer grids. The result has the table "convergence". */
GW_API gw_status gw_converge(const gw_problem *problem, const gw_options *options, gw_result **out,
                             gw_error *err);

#endif
