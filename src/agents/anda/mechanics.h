/* The mechanical layer: dv/dt = (u - v) / tau_mech + contacts, where u is the agent's memory. */
#ifndef GW_AGENTS_ANDA_MECHANICS_H
#define GW_AGENTS_ANDA_MECHANICS_H

#include "agents/engine/crowd.h"

/* The exact step of a body that touches nothing: sets `move`, and the velocity at its end. */
void gw_anda_coast(gw_agent *agent, double step, double decay);

/* Scratch, which grows as needed. */
typedef struct gw_jostle {
    double top_speed;    /* of anyone */
    bool *touches;       /* per agent */
    uint32_t *member_of; /* per slot of the grid, 1 + its member's index; 0 between steps */
    struct gw_member *member;
    struct gw_link *link;
    size_t members, links, member_capacity, link_capacity;
} gw_jostle;

/* The caller frees it after a failure too. */
gw_status gw_jostle_init(gw_jostle *jostle, const gw_scene *scene, gw_error *err);

/* Whether the agent touches anything in this step, once all have coasted. */
bool gw_anda_touches(const gw_crowd *crowd, const gw_jostle *jostle, gw_worker *worker,
                     gw_agent *agent);

/* Takes the step again in small ones, for those who touch in it and for those whom they could
 * reach. */
gw_status gw_anda_jostle(const gw_crowd *crowd, gw_jostle *jostle, gw_error *err);
void gw_jostle_free(gw_jostle *jostle);

#endif
