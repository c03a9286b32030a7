/* A mean-field game of some populations. Each has a value u and a density f, with
 *
 *     -du/dt = min over a of (c |a|^2 + (b + a) . grad u) + V + D Laplace u,      u(T) = g,
 *      df/dt = Laplace(D f) - div((b + a) f) + source,                            f(0) given.
 *
 * The costs V, g and c may depend on the densities. */
#ifndef GW_SOLVERS_COUPLED_MEAN_FIELD_EQUATION_H
#define GW_SOLVERS_COUPLED_MEAN_FIELD_EQUATION_H

#include "geometry/region.h"
#include "io/field.h"

enum { GW_MAX_POPULATIONS = 8 };

/* What a cost may know of the densities. The first three are fields, and the rest are numbers. */
typedef enum gw_coupling {
    GW_BY_DENSITY,
    GW_BY_OTHER,  /* the density of the other populations, and of the bystanders */
    GW_BY_KERNEL, /* the convolution of the kernel with the sum of all densities */
    GW_BY_MEAN_X,
    GW_BY_MEAN_Y,
    GW_BY_MASS,
    GW_COUPLINGS
} gw_coupling;

/* If its formula uses arguments, argument k is coupling[k]. */
typedef struct gw_mfg_cost {
    gw_field field;
    gw_formula_scope scope;
    gw_coupling coupling[GW_MAX_ARGUMENTS];
    unsigned couplings; /* bit k is set if it uses coupling k */
} gw_mfg_cost;

typedef enum gw_mfg_cost_kind {
    GW_MFG_RUNNING,
    GW_MFG_CONTROL,
    GW_MFG_TERMINAL,
    GW_MFG_COSTS
} gw_mfg_cost_kind;

typedef enum gw_mfg_side {
    GW_MFG_WALL,
    GW_MFG_PERIODIC,
    GW_MFG_EXIT,   /* u is the exit cost there */
    GW_MFG_BARRIER /* a touch costs infinitely much; only in a stationary game */
} gw_mfg_side;

typedef struct gw_population {
    gw_field initial, source, drift[2], diffusion[2];
    gw_mfg_cost cost[GW_MFG_COSTS];
    gw_mfg_side side[2][2]; /* [axis][low, high]; all populations have the same periodic ones */
    gw_field exit_cost[2][2];
    gw_field outside; /* the density beyond the exits; only in a stationary game */
} gw_population;

struct gw_mfg_mesh;

/* For a game with a horizon whose players are counted one by one. Give all or none. Each operation
 * gets `context`, and adds to values over the mesh. */
typedef struct gw_mfg_people {
    const void *context;
    /* The density of those who enter after one time, and up to another. */
    void (*add_entrants)(const void *context, const struct gw_mfg_mesh *mesh, int population,
                         double after, double until, double *density);
    /* The density of those who stand, and do not play. */
    void (*add_bystanders)(const void *context, const struct gw_mfg_mesh *mesh, double *density);
    /* The rate per second at which players leave within the box, at no cost. */
    void (*add_leaving_rates)(const void *context, const struct gw_mfg_mesh *mesh, int population,
                              double *rate);
} gw_mfg_people;

typedef struct gw_mfg_equation {
    int dimensions, populations;
    gw_box box;                  /* in one dimension, y runs from -0.5 to 0.5 */
    const gw_region *region;     /* what obstacles leave; NULL for the whole box */
    bool obstacles_are_barriers; /* and not walls; the region then reaches beyond the box */
    gw_place obstacles_place;
    double horizon;
    bool normalise; /* whether each initial density is scaled to the mass 1 */
    gw_population population[GW_MAX_POPULATIONS];
    gw_field kernel; /* x and y are the offset from the other player */
    gw_mfg_people people;
} gw_mfg_equation;

/* The couplings that any cost uses, as bits. */
static inline unsigned gw_mfg_couplings(const gw_mfg_equation *equation)
{
    unsigned couplings = 0;
    for (int p = 0; p < equation->populations; p++)
        for (int kind = 0; kind < GW_MFG_COSTS; kind++)
            couplings |= equation->population[p].cost[kind].couplings;
    return couplings;
}

/* Whether a cost depends on the densities at other places. */
static inline bool gw_mfg_is_nonlocal(const gw_mfg_equation *equation)
{
    return gw_mfg_couplings(equation) >= 1U << GW_BY_KERNEL;
}

static inline bool gw_has_side(const gw_population *population, gw_mfg_side kind)
{
    for (int side = 0; side < 4; side++)
        if (population->side[side / 2][side % 2] == kind)
            return true;
    return false;
}

/* Whether players leave and none enter, so that a steady state has none. */
static inline bool gw_dies_out(const gw_population *population)
{
    return gw_has_side(population, GW_MFG_EXIT) && gw_field_is_zero(&population->source) &&
           gw_field_is_zero(&population->outside);
}

#endif
