/* The discrete equations of a stationary mean-field game, and their Jacobian.
 *
 * Without control, players cross a face at the rate q of the hybrid flux of the drift. With the
 * rise du of the value across the face, and epsilon = 4 c D, the face adds to the Hamiltonian
 *
 *     H = epsilon q (1 - exp(-du / epsilon)),
 *
 * and its derivative is the rate under control. This is linear in exp(-u / epsilon), which is
 * smooth and vanishes at a barrier, although u is infinite there. So the order stays 2. */
#ifndef GW_SOLVERS_COUPLED_MEAN_FIELD_STEADY_SYSTEM_H
#define GW_SOLVERS_COUPLED_MEAN_FIELD_STEADY_SYSTEM_H

#include "solvers/coupled/mean_field/costs.h"
#include "solvers/coupled/mean_field/solution.h"
#include "solvers/sparse/dissection.h"

typedef struct gw_mfg_steady_population {
    double *drift[2], *diffusion[2], *source;
    double *exit_cost[2][2], *outside[2][2]; /* per line, on the sides that are exits */
    /* The running and the control cost, and their derivatives by each population's density. */
    double *cost[2], *cost_slope[2][GW_MAX_POPULATIONS];
    bool is_closed; /* it has no exit */
    double mass;    /* that it then keeps */
    size_t pinned;  /* the cell in which u is then held, in place of a balance that is redundant */
    struct gw_mfg_face *face; /* [cell][side], at the last evaluation */
    double outflow;           /* net, through the exits */
} gw_mfg_steady_population;

/* The unknowns are u and f as [cell][population][2], and then each population's lambda. The
 * equations come in the same order: HJB, the balance of f, and lambda = 0. In a closed population,
 * the pinned cell has the change of u and the whole mass instead, and its HJB equation gives
 * lambda. So every equation depends on its own unknown, which can be its pivot. */
typedef struct gw_mfg_steady_system {
    const gw_mfg_equation *equation;
    const gw_mfg_mesh *mesh;
    size_t size;
    double added_diffusion;
    gw_mfg_costs costs;
    gw_mfg_steady_population population[GW_MAX_POPULATIONS];
    gw_sparse_builder jacobian;
} gw_mfg_steady_system;

static inline size_t gw_mfg_steady_value_index(const gw_mfg_steady_system *system, size_t cell,
                                               int p)
{
    return 2 * (cell * (size_t)system->equation->populations + (size_t)p);
}

static inline size_t gw_mfg_steady_lambda_index(const gw_mfg_steady_system *system, int p)
{
    return system->size - (size_t)(system->equation->populations - p);
}

static inline size_t gw_mfg_steady_hjb_row(const gw_mfg_steady_system *system, size_t cell, int p)
{
    const gw_mfg_steady_population *population = &system->population[p];
    return population->is_closed && cell == population->pinned
               ? gw_mfg_steady_lambda_index(system, p)
               : gw_mfg_steady_value_index(system, cell, p);
}

static inline gw_sparse_layout gw_mfg_steady_layout(const gw_mfg_steady_system *system)
{
    const size_t *cells = system->mesh->grid.cells;
    return (gw_sparse_layout){{cells[0], cells[1]}, 2 * (size_t)system->equation->populations};
}

/* Start from {0}, and close `costs` after a failure too. */
gw_status gw_mfg_steady_open(gw_mfg_steady_system *system, gw_arena *arena,
                             const gw_mfg_equation *equation, const gw_mfg_solution *solution,
                             gw_error *err);

/* The convolution, the masses and the means are those of the unknowns `nonlocal`, which usually are
 * x. The Jacobian holds them fixed, so it is sparse. It may be NULL, and stays valid until the next
 * one is made. */
gw_status gw_mfg_steady_evaluate(gw_mfg_steady_system *system, const double *x,
                                 const double *nonlocal, double *residual, gw_sparse *jacobian,
                                 gw_error *err);

/* The most by which a change of the unknowns changes any du / epsilon. */
double gw_mfg_steady_exponent_change(const gw_mfg_steady_system *system, const double *change);

#endif
