/* Where many walkers each have a goal of their own, a field for each would cost too much. Such a
 * walker follows the field of another destination, its guide, until the way to its own goal is
 * clear. */
#ifndef GW_AGENTS_ENGINE_GUIDES_H
#define GW_AGENTS_ENGINE_GUIDES_H

#include "agents/engine/crowd.h"

/* Whether the fields so far are so many and so large that further ones are to be avoided. */
bool gw_wants_guides(const gw_crowd *crowd);

/* Sets to->guide to one of the first `candidates` destinations, if that gives nearly the shortest
 * route from the point, and else to NULL. Only a point that one walker walks to gets a guide. */
gw_status gw_find_guide(const gw_crowd *crowd, gw_destination *to, gw_point from, size_t candidates,
                        gw_error *err);

/* Ends the guidance if the walker's way is clear, if it has passed the place where that was
 * expected, or if it is stuck on the guide's route. Returns whether it did. */
bool gw_leave_guide(const gw_crowd *crowd, const gw_agent *agent);

#endif
