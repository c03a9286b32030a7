/* The Hamiltonian of one population along one axis, and its implicit steps, on all lines at once.
 * Arrays are stored as [cell along the axis][line], so that the inner loops run across the lines.
 *
 * Each face of a cell adds a term. With the outward slope p of u, the outward drift b, the outward
 * velocity v = b - p / (2 c), and d = D / h, it is
 *
 *     H = -2 c (Phi(v) - Phi(b)),      Phi(v) = max(v / 2 + d, 0)^2 + max(v / 2 - d, 0)^2.
 *
 * H is concave and rises with p, so the scheme is monotone. Its derivative Phi'(v) / h is the rate
 * at which players jump across the face. That is Spalding's hybrid flux: central, and of order 2,
 * where |v| h <= 2 D, and else the upwind scheme of Achdou and Capuzzo-Dolcetta. */
#ifndef GW_SOLVERS_COUPLED_MEAN_FIELD_LINES_H
#define GW_SOLVERS_COUPLED_MEAN_FIELD_LINES_H

#include "core/simd.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct gw_mfg_lines {
    size_t length, count;
    double spacing;
    bool periodic;
    double *weight[2]; /* the aperture of the low and the high face, over the cell's volume */
    double *drift, *diffusion;
    double *exit_cost[2]; /* per line; NULL unless that side is an exit */
    double *leaving; /* the rate at which players leave a cell for good, at no cost; may be NULL */
} gw_mfg_lines;

enum { GW_MFG_VALUES_PER_LINE = 5 };

/* A policy as a Markov chain, under which H(u) = effort + sum(rate (u beyond the face - u)). */
typedef struct gw_mfg_chain {
    double *rate[2], *effort;
    /* Room for the tridiagonal systems: over the cells, and GW_MFG_VALUES_PER_LINE for each line.
     */
    double *upper, *border, *per_line;
} gw_mfg_chain;

/* The densities at one time that the policies were chosen against. They are stored times `scale`.
 */
typedef struct gw_mfg_response {
    size_t size;
    const double *volume, *guess;
    double scale;
    double lowest;   /* the response is cut off there */
    float *residual; /* gets the response minus the guess, scaled alike */
} gw_mfg_response;

typedef struct gw_mfg_lines_kernel {
    /* The policy that is best for the value u and the control cost c. The second finds only the
     * rates. */
    void (*best_policy)(const gw_mfg_lines *lines, const double *u, const double *c,
                        const gw_mfg_chain *chain);
    void (*best_rates)(const gw_mfg_lines *lines, const double *u, const double *c,
                       const gw_mfg_chain *chain);

    /* Solves u - dt H(u) = known under the chain's policy. */
    void (*step_value)(const gw_mfg_lines *lines, const gw_mfg_chain *chain, double dt,
                       const double *known, double *u);

    /* The transpose: solves m - dt A^T m = known for the cells' masses. */
    void (*step_mass)(const gw_mfg_lines *lines, const gw_mfg_chain *chain, double dt,
                      const double *known, double *mass);

    /* Adds dt A^T mass to `sum`, face by face, and returns what has left through exits. */
    double (*move_mass)(const gw_mfg_lines *lines, const gw_mfg_chain *chain, double dt,
                        const double *mass, double *sum);

    /* The velocity in each cell. A closed face counts as one over which players only diffuse. */
    void (*velocity)(const gw_mfg_lines *lines, const gw_mfg_chain *chain, double *velocity);

    /* The largest change of the velocity between the best policies for two values. */
    double (*policy_change)(const gw_mfg_lines *lines, const double *u, const double *other,
                            const double *c);

    /* Changes between the layouts of the two axes. */
    void (*transpose)(size_t rows, size_t columns, const double *in, double *out);

    /* Turns masses into densities in place, and lowers *least to theirs. It returns the sum of the
     * volumes times |residual|. */
    double (*compare_response)(const gw_mfg_response *response, double *mass, double *least);
} gw_mfg_lines_kernel;

GW_DECLARE_KERNEL(gw_mfg_lines_kernel, gw_mfg_lines_kernel);

#endif
