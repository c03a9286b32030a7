/* Where a descent has ended, and what is known of that point. Its paths are the densities' means.
 */
#ifndef GW_GAMES_FP_NASH_SOLUTION_H
#define GW_GAMES_FP_NASH_SOLUTION_H

#include "games/fp_nash/cost.h"
#include "solvers/optimise/secants.h"

typedef struct gw_nash_solution {
    gw_solution base; /* for a best response, its potential is the sum of the costs */
    gw_nash_controls controls;
    const gw_nash_controls *rivals; /* as in gw_nash_cost; NULL when it minimises the potential */
    const struct gw_nash_solution *equilibrium; /* to which it responds, in a certificate */
    gw_cost_parts *rival_part;
    gw_cost_parts sum;
    gw_cost_parts compared_sum; /* on the cells that the error in space was last estimated with */
    gw_controller controller;
    gw_secants secants;              /* of its coarse descent, if the densities factor */
    gw_profile coarse_paths;         /* the means after the coarse solve; no points before that */
    gw_resolution coarse_resolution; /* of that solve; {0} before it */
    gw_resolution planned;  /* if it has steps, the first refinement is at least this fine */
    bool coarse;            /* its descents stop early */
    bool has_returned;      /* this response was ended on its way back to the equilibrium */
    bool paused;            /* the last descent could go on */
    int iterations;         /* of all its descents */
    gw_nash_cost evaluator; /* open once the calls on strategies use it */
} gw_nash_solution;

static inline gw_nash_solution *gw_nash_solution_of(const gw_solution *solution)
{
    return (gw_nash_solution *)solution;
}

void gw_nash_solution_release(gw_solution *solution);

/* Takes the costs and the means from the cost's last evaluation, which was of these controls. */
gw_status gw_nash_solution_update(gw_nash_solution *solution, const gw_nash_cost *cost,
                                  gw_error *err);

gw_status gw_nash_keep_coarse_paths(gw_nash_solution *solution, gw_error *err);

/* Whether, in the cost's last evaluation, everyone is well inside the basin of the solution. On
 * lines that means that nobody takes a visibly different way. */
bool gw_nash_is_in_basin(const gw_nash_cost *cost, const gw_nash_solution *solution);

/* Whether a player takes visibly different ways in the two. */
bool gw_nash_ways_differ(const gw_nash_solution *a, const gw_nash_solution *b, size_t player);

/* Whether nobody does. */
bool gw_nash_are_same(const gw_solution *a, const gw_solution *b);

#endif
