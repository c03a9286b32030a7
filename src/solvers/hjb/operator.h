/* The discretisation in space of the right-hand side of an HJB equation, -du/dt = L(u): its
 * settings, its work arrays, and the parallel loop over rows that every pass uses. */
#ifndef GW_SOLVERS_HJB_OPERATOR_H
#define GW_SOLVERS_HJB_OPERATOR_H

#include "solvers/hjb/row_kernels.h"
#include "solvers/hjb/schemes.h"

typedef struct gw_hjb_operator {
    const gw_hjb_equation *equation;
    gw_hjb_mesh mesh;
    const gw_hjb_scheme *scheme;
    gw_hjb_kind kind;
    const gw_row_kernels *kernels;
    int threads;
    bool has_diffusion;
    double wall_slope, max_second_derivative; /* see gw_row_view */
    /* Arrays over the mesh, per axis. A user's scheme has the first two, for its derivatives, and
     * the semi-Lagrangian scheme has the third. */
    double *backward[2], *forward[2], *speed_limit[2];
    gw_hamiltonian_evaluator *hamiltonian; /* per thread; NULL without a user's */
    double *scratch;
    size_t scratch_size; /* per thread */
} gw_hjb_operator;

/* The equation and the scheme must outlive it. It may use fewer threads than it is given. */
gw_status gw_hjb_operator_init(gw_hjb_operator *op, gw_arena *arena,
                               const gw_hjb_equation *equation, const gw_hjb_scheme *scheme,
                               int threads, gw_error *err);

/* Releases what is not in the arena, after a failed gw_hjb_operator_init too. */
void gw_hjb_operator_close(gw_hjb_operator *op);

/* To be called when the equation's diffusion has changed. */
void gw_hjb_operator_update(gw_hjb_operator *op);

/* Its memory, in arrays over the grid. */
double gw_hjb_operator_arrays(const gw_grid *grid, const gw_hjb_scheme *scheme);

/* One stage of a step, as in gw_row_update, but over the whole mesh. The ghosts of u are filled. */
typedef struct gw_hjb_stage {
    double time; /* of the terms */
    /* Row j of term k begins at term[k] + j * term_stride[k]. */
    const double *term[GW_HJB_TERMS];
    size_t term_stride[GW_HJB_TERMS];
    double dt, base_weight;
    bool implicit;
    const double *base, *u;
    double *out;
} gw_hjb_stage;

/* A row or a column for one thread to work on. */
typedef struct gw_hjb_line {
    size_t number;
    size_t thread;
    double *scratch; /* the thread's */
    bool follows;    /* the line before it was the last to use that scratch */
} gw_hjb_line;

/* Calls `work` for the lines 0 to count - 1, and returns the largest of its results, or NaN if one
 * of them is NaN. */
typedef double gw_hjb_line_fn(const gw_hjb_operator *op, const void *job, gw_hjb_line line);
double gw_hjb_for_lines(const gw_hjb_operator *op, size_t count, gw_hjb_line_fn *work,
                        const void *job);

/* The same over all rows, for work that calls a user's Hamiltonian and may be repeated. */
double gw_hjb_for_rows(const gw_hjb_operator *op, gw_hjb_line_fn *work, const void *job);

gw_row_view gw_hjb_row_view(const gw_hjb_operator *op, const double *u, size_t j, int axis);

/* Differentiates one row of a stage into the scratch, and gathers what a kernel needs for it. The
 * derivatives of a user's scheme must be in op->backward and op->forward already. */
gw_row_update gw_hjb_prepare_row(const gw_hjb_operator *op, const gw_hjb_stage *stage,
                                 gw_hjb_line line);

/* Returns sum(D_k d2u/dk2) at node i, and adds sum(2 D_k / h_k^2) to the CFL rate. */
static inline double gw_row_diffusion(const gw_row_update *row, size_t i, double *rate)
{
    if (!row->has_diffusion)
        return 0;
    double sum = 0;
    for (int axis = 0; axis < row->dimensions; axis++) {
        const double diffusion = row->term[GW_HJB_DIFFUSION + axis][i];
        sum += diffusion * row->derivative[axis].second[i];
        if (!row->implicit)
            *rate += 2 * diffusion / (row->h[axis] * row->h[axis]);
    }
    return sum;
}

#endif
