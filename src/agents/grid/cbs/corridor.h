/* Corridor reasoning (Li et al., 2021): one split for two walkers who cross a corridor in opposite
 * directions. Plain splits would try every place and step at which they could meet in it. */
#ifndef GW_AGENTS_GRID_CBS_CORRIDOR_H
#define GW_AGENTS_GRID_CBS_CORRIDOR_H

#include "agents/grid/cbs/low_level.h"

/* Returns false if the conflict is not of this kind. The split may then hold anything. */
bool gw_split_corridor(gw_low_level *search, const gw_cbs_node *node, gw_cbs_conflict conflict,
                       gw_split *split);

#endif
