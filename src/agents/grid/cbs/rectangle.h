/* Rectangle reasoning (Li et al., 2021), for four moves. Two walkers who cross a rectangle without
 * a detour, one along x and one along y, meet in it whichever paths they take. One split says that
 * one of them is late at its far side, where plain splits would try every pair of paths. */
#ifndef GW_AGENTS_GRID_CBS_RECTANGLE_H
#define GW_AGENTS_GRID_CBS_RECTANGLE_H

#include "agents/grid/cbs/conflicts.h"

/* The conflict must be at a vertex, and both paths must have their singletons. Returns false if it
 * is not of this kind, and the split may then hold anything. *cardinality receives the number of
 * children whose cost must rise. */
bool gw_split_rectangle(const gw_cbs_problem *problem, const gw_cbs_node *node,
                        gw_cbs_conflict conflict, gw_split *split, int *cardinality);

#endif
