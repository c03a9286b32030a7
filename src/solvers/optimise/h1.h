/* The inside of gw_h1, the space of controls in giveway/optimise.h, and its operations without the
 * checks of their arguments. B is the matrix of the metric. */
#ifndef GW_SOLVERS_OPTIMISE_H1_H
#define GW_SOLVERS_OPTIMISE_H1_H

#include <giveway/optimise.h>

#include "core/memory.h"

typedef struct gw_h1_component {
    double weight;          /* > 0 */
    double integral_weight; /* >= 0; it lets the metric absorb a stiff terminal cost */
    double lower, upper;    /* both 0 for a component that may not move */
} gw_h1_component;

/* Which bound holds a node. An array of these is an active set. */
typedef enum __attribute__((packed)) gw_bound_state {
    GW_FREE,
    GW_AT_LOWER,
    GW_AT_UPPER
} gw_bound_state;

struct gw_h1 {
    gw_arena arena;
    size_t components, nodes, size; /* size = components * nodes */
    double dt;
    gw_h1_component *component;
    double diagonal, off_diagonal; /* of the tridiagonal matrix of integral(u^2 + u'^2) */
    double *inverse_pivot;         /* of its LU factors */
    double *unit;                  /* its solution for all ones, if no node is active */
    double *scratch[5];            /* of one component each */
    gw_bound_state *scratch_active_set;
};

/* Fails unless the caller's vector has the metric's size and only finite numbers. */
gw_status gw_h1_check_vector(const gw_h1 *h1, size_t count, const double *u, const char *name,
                             gw_error *err);

/* Returns integral(u^2 + u'^2) for one component, and writes half of its derivative. */
double gw_h1_energy(const gw_h1 *h1, const double *u, double *half_derivative);

/* out = B u. */
void gw_h1_apply(const gw_h1 *h1, const double *u, double *out);

bool gw_any_active(size_t size, const gw_bound_state *active_set);

/* Solves B out = rhs. */
void gw_h1_solve_free(const gw_h1 *h1, const double *rhs, double *out);

/* Solves B out = rhs on the free nodes, with out = 0 on the others. */
void gw_h1_solve(const gw_h1 *h1, const gw_bound_state *active_set, const double *rhs, double *out);

/* The step d that minimises derivative' d + d' B d / 2 while u + d keeps the bounds. So u + d is
 * the projection, in this metric, of u - inverse(B) derivative. `active_set` gives a guess of the
 * nodes that end on a bound, and receives them. */
void gw_h1_step(const gw_h1 *h1, const double *u, const double *derivative,
                gw_bound_state *active_set, double *step);

/* Cuts values off at the bounds. Returns whether that changed any. */
bool gw_h1_clip(const gw_h1 *h1, double *u);

/* The largest |integral of a component from 0 to t|: how far these velocities move anything. */
double gw_h1_displacement(const gw_h1 *h1, const double *u);

#endif
