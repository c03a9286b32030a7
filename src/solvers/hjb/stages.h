/* The passes over the grid that a step is made of. The ghosts of what they read must be filled. */
#ifndef GW_SOLVERS_HJB_STAGES_H
#define GW_SOLVERS_HJB_STAGES_H

#include "solvers/hjb/sweep.h"

enum { GW_SCRATCH_LINES = 8 };

/* out = keep * base + (1 - keep) * (u + dt * -du/dt), with the terms at their time. */
typedef struct gw_stage {
    const gw_term_values *terms;
    double dt, keep;
    const double *base, *u;
    double *out;
} gw_stage;

/* Returns the rate whose inverse is the longest stable step, or NaN if a value is not finite. */
double gw_stage_euler(const gw_hjb_sweep *sweep, const gw_stage *stage);

/* Writes the control along x to `out`, and that along y to sweep->stage[2]. */
void gw_stage_control(const gw_hjb_sweep *sweep, const gw_stage *stage);

/* The semi-Lagrangian scheme's first pass adds diffusion and half the running cost, and returns the
 * rate. The others move along an axis; the last adds the other half. */
double gw_stage_before_moves(const gw_hjb_sweep *sweep, const gw_stage *stage);
void gw_stage_move(const gw_hjb_sweep *sweep, const gw_stage *stage, int axis);

typedef struct gw_line_turn {
    size_t line;
    double *scratch; /* the thread's */
    bool follows;    /* the line before was the last to use it */
} gw_line_turn;

/* Calls `work` for the rows or columns 0 to count - 1, and returns the largest of its results, or
 * NaN if there is one. */
typedef double gw_line_fn(const gw_hjb_sweep *sweep, const void *job, gw_line_turn turn);
double gw_for_lines(const gw_hjb_sweep *sweep, size_t count, gw_line_fn *work, const void *job);

/* These work on stretches of nodes between walls. The first fills sweep->extra. */
void gw_stage_plugin_slopes(const gw_hjb_sweep *sweep, const double *u, double time);
void gw_stage_blur(const gw_hjb_sweep *sweep, double *u, int axis);

#endif
