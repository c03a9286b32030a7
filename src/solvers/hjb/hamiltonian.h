/* A user's Hamiltonian H(x, y, t, p), given as a C function or as a formula in x, y, t, px and py.
 */
#ifndef GW_SOLVERS_HJB_HAMILTONIAN_H
#define GW_SOLVERS_HJB_HAMILTONIAN_H

#include <giveway/hjb.h>

#include "core/point.h"
#include "io/formula.h"

/* It has one of the two forms. */
typedef struct gw_user_hamiltonian {
    const gw_hamiltonian *function;
    const gw_node *formula;
} gw_user_hamiltonian;

/* Checks and copies a user's. Afterwards its `value` serves, whichever form it was given in. */
gw_status gw_hamiltonian_take(const gw_hamiltonian *theirs, gw_arena *arena, gw_hamiltonian *out,
                              gw_error *err);

/* Checks the formula. The node must outlive the result. */
gw_status gw_hamiltonian_read(const gw_node *node, int dimensions, gw_user_hamiltonian *out,
                              gw_error *err);

/* A compiled formula is not thread-safe, so each thread opens an evaluator. */
typedef struct gw_hamiltonian_evaluator {
    const gw_hamiltonian *function;
    gw_formula *formula;
} gw_hamiltonian_evaluator;

gw_status gw_hamiltonian_open(const gw_user_hamiltonian *hamiltonian,
                              gw_hamiltonian_evaluator *evaluator, gw_error *err);
void gw_hamiltonian_close(gw_hamiltonian_evaluator *evaluator);

/* H, which may be NaN or infinite. A C function also writes dH/dp; for a formula that is 0. */
double gw_hamiltonian_value(const gw_hamiltonian_evaluator *evaluator, gw_point at, double time,
                            const double slope[2], double velocity[2]);

/* dH/dp in either form. For a formula it is a central difference. */
gw_point gw_hamiltonian_velocity(const gw_hamiltonian_evaluator *evaluator, gw_point at,
                                 double time, gw_point slope);

/* The least change of a slope over which a difference of H is not lost in rounding. */
static inline double gw_hamiltonian_increment(double slope)
{
    return 1e-7 * gw_max(1, fabs(slope));
}

#endif
