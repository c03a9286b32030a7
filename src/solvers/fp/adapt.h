/* Choosing the scheme, the cells and the steps for a tolerance. */
#ifndef GW_SOLVERS_FP_ADAPT_H
#define GW_SOLVERS_FP_ADAPT_H

#include "solvers/fp/march.h"

/* What the user has fixed. A NULL scheme, no cells, no steps and the stepping auto are left open.
 */
typedef struct gw_fp_request {
    gw_fp_method method;
    double tolerance; /* on the L1 error at the horizon */
} gw_fp_request;

typedef struct gw_fp_answer {
    gw_march *march; /* for the caller to destroy; the best there is, if the tolerance was missed */
    double
        estimate; /* of the L1 error, from the parts that were open; not finite if there is none */
    bool met;
} gw_fp_answer;

/* Needs a scheme that serves, if one is fixed, and the cells or the steps open. After
 * GW_ERR_NUMERIC the answer may hold the last good state. */
gw_status gw_fp_adapt(const gw_fp_problem *problem, const gw_fp_request *request,
                      gw_fp_answer *answer, gw_error *err);

/* A model of a solve's cost, in cell-steps of a two-point scheme. */
double gw_fp_work(const gw_fp_equation *equation, const gw_fp_method *method);

/* Nearly square cells, about `count` along the geometric mean of the sides, in multiples of 4. */
void gw_fp_square_cells(const gw_fp_equation *equation, double count, size_t cells[2]);

/* Sets the steps to begin with: stable ones that follow the coefficients in time, and in
 * which the drift crosses about a cell. */
gw_status gw_fp_first_steps(const gw_fp_equation *equation, gw_fp_method *method, gw_error *err);

#endif
