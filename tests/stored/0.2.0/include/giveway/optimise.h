/* Optimal control in the H1 metric: gradients, projections onto bounds, and descent methods
 * (docs/optimise.md). */
#ifndef GIVEWAY_OPTIMISE_H
#define GIVEWAY_OPTIMISE_H

#include <giveway/base.h>

/* A space of controls. Each component of a control is a function of time that is linear between
 * steps + 1 evenly spaced nodes, and zero at the first and the last. A vector holds the components
 * one after the other, so it has components * (steps + 1) numbers; the calls below take that count
 * to check it. The square of the norm is the sum over the components of
 *
 *     u' B u = weight * integral(u^2 + (du/dt)^2) + integral_weight * (integral u)^2.
 *
 * One thread may use a space at a time. */
typedef struct gw_h1 gw_h1;

/* Every component starts with weight 1, integral_weight 0 and no bounds. It needs steps >= 2. */
GW_API gw_status gw_h1_create(size_t components, int steps, double horizon, gw_h1 **out,
                              gw_error *err);

/* Components count from 0. As the ends are zero, the bounds need lower <= 0 <= upper. They may be
 * infinite. */
GW_API gw_status gw_h1_set_bounds(gw_h1 *h1, size_t component, double lower, double upper,
                                  gw_error *err);

/* weight > 0 and integral_weight >= 0. Descent is fastest where B is close to the Hessian. */
GW_API gw_status gw_h1_set_weights(gw_h1 *h1, size_t component, double weight,
                                   double integral_weight, gw_error *err);

/* The count of numbers in a vector; 0 for NULL. */
GW_API size_t gw_h1_size(const gw_h1 *h1);

/* Writes u' B u. `product`, which may be NULL, receives B u, the derivative of half of that. */
GW_API gw_status gw_h1_norm_squared(gw_h1 *h1, size_t count, const double *u, double *norm_squared,
                                    double *product, gw_error *err);

/* Turns a function's derivative by each node into its H1 gradient, inverse(B) derivative. The two
 * may be the same array. */
GW_API gw_status gw_h1_gradient(gw_h1 *h1, size_t count, const double *derivative, double *gradient,
                                gw_error *err);

/* Replaces u by the control within the bounds that is nearest in this norm. That is not the same as
 * cutting the values off at the bounds. */
GW_API gw_status gw_h1_project(gw_h1 *h1, size_t count, double *u, gw_error *err);

/* Accepts NULL. */
GW_API void gw_h1_destroy(gw_h1 *h1);

/* Returns a function's value at u, and writes its derivative by each node. A value that is not
 * finite tells the optimiser to stay away from u. `derivative` is never NULL, so an optimiser of
 * your own must always pass one. */
typedef double (*gw_objective_fn)(const double *u, double *derivative, void *user);

/* Where a descent stands. Fields may be added at the end. */
typedef struct gw_iterate {
    int iteration;
    double value;
    /* What a projected gradient step of length 1 is expected to gain. Without bounds it is half the
     * squared norm of the H1 gradient. It is 0 at a minimum. */
    double predicted_decrease;
    bool converged;
} gw_iterate;

/* What an optimiser of your own is asked to do. The library owns this struct, and may add fields at
 * its end. */
typedef struct gw_minimisation {
    size_t count; /* of the numbers in u */
    gw_objective_fn objective;
    void *objective_user; /* to be passed to the objective */
    gw_h1 *metric;        /* with the bounds */
    int max_iterations;   /* that are left */
    double enough;        /* the predicted decrease at which u counts as a minimum */
    /* To stay in its basin, one call should change no component's integral from 0 to any time by
     * more than this. It is first_displacement at first, and grows with each call. The library does
     * not enforce it. */
    double max_displacement;
} gw_minimisation;

/* An optimiser of your own. A game may call it from several threads at once. */
typedef struct gw_optimiser {
    size_t size; /* sizeof(gw_optimiser) */

    /* Moves u downhill, by one iteration or by many, and returns how many it took. The library cuts
     * u off at the bounds, tests for convergence, and calls again for as long as the value falls.
     */
    int (*improve)(const gw_minimisation *problem, double *u, void *user);

    void *user;
} gw_optimiser;

/* Begin with gw_minimise_options_init. */
typedef struct gw_minimise_options {
    size_t size;
    const char *method;            /* "l-bfgs", the default, or "projected-gradient" */
    const gw_optimiser *optimiser; /* if set, it takes the method's place */
    int max_iterations;            /* 1000 by default */
    /* It has converged when predicted_decrease <= tolerance * max(|value|, least_scale). The
     * defaults are 1e-10 and 1. Where rounding keeps a gradient step from lowering the value, 1000
     * times that is enough. */
    double tolerance, least_scale;
    /* The most that the first step may change the integral of a component from 0 to any time; for a
     * velocity, a distance. It keeps a descent in its basin, and grows with each step that uses it
     * up. It is infinite by default, and 0 means the same. */
    double first_displacement;
    /* Sees each iterate, and returns false to stop. NULL by default. */
    bool (*observe)(const gw_iterate *iterate, void *user);
    void *user; /* passed to observe */
} gw_minimise_options;

/* Sets the defaults: gw_minimise_options_init(&options, sizeof options). */
GW_API void gw_minimise_options_init(gw_minimise_options *options, size_t size);

/* Moves u to a local minimum within the metric's bounds. The options may be NULL. `last`, which may
 * be NULL too, receives the final iterate; pass `sizeof *last` as `last_size`. Not converging is no
 * failure of the call: u is then the lowest point that was met. If the value or the derivative is
 * not finite at the start, it ends at iteration 0. */
GW_API gw_status gw_minimise(gw_objective_fn objective, void *user, gw_h1 *metric,
                             const gw_minimise_options *options, size_t count, double *u,
                             gw_iterate *last, size_t last_size, gw_error *err);

#endif
