/* The rounds of the game within a time step, in which everyone responds at once. */
#ifndef GW_AGENTS_NASH_CROWD_ROUNDS_H
#define GW_AGENTS_NASH_CROWD_ROUNDS_H

#include "agents/nash_crowd/equilibrium_gap.h"
#include "agents/nash_crowd/view.h"

typedef struct gw_nash_context {
    const gw_view_kernel *view;
    const gw_publish_kernel *publish;
    gw_step_kernels kernels;
    const gw_response_kernel *response;
    gw_arena arena;         /* owns the players */
    gw_nash_player *player; /* per slot */
    size_t capacity;
    int round; /* of this step, from 0 */
    gw_equilibrium_gaps gaps;
} gw_nash_context;

/* Moves the walkers' plans on by one time step, or makes their first ones. */
void gw_nash_begin_step(const gw_crowd *crowd, gw_worker *worker, const gw_group *group);

/* Plays the rounds, and sets each player's velocity. */
gw_status gw_nash_play(gw_crowd *crowd, gw_error *err);

#endif
