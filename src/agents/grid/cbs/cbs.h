/* Conflict-based search (Sharon et al., 2015): a tree of constraints over single walkers' best
 * paths. */
#ifndef GW_AGENTS_GRID_CBS_CBS_H
#define GW_AGENTS_GRID_CBS_CBS_H

#include "agents/grid/cbs/ledger.h"
#include "agents/grid/heap.h"
#include "agents/grid/history.h"

typedef enum gw_ban_kind {
    GW_BAN_CELL,  /* from `first` to `last` */
    GW_BAN_MOVE,  /* from `from` into the cell at `first` */
    GW_END_AFTER, /* it settles on its goal only after `first` */
    GW_END_BY     /* it settles by `first`, and nobody else comes to the cell from then on */
} gw_ban_kind;

typedef struct gw_ban {
    gw_ban_kind kind;
    uint32_t walker, cell, from, first, last;
} gw_ban;

typedef struct gw_plan {
    uint32_t cost;
    uint64_t mark;  /* a hash of the bans on its walker */
    uint32_t *cell; /* per step, up to the cost */
    bool *narrow;   /* per step: every path of this cost has that cell */
    bool is_narrowed;
} gw_plan;

typedef struct gw_cbs_node {
    const struct gw_cbs_node *parent;
    const gw_ban *ban;
    size_t bans;
    gw_plan **plan; /* per walker; NULL for those who are left out */
    uint64_t mark;  /* a hash of the bans that bind everyone */
    uint32_t cost, bound, conflicts, bypasses;
    bool is_bounded; /* the heuristic is in its bound */
} gw_cbs_node;

/* The second is the one who has settled, if either has. */
typedef struct gw_conflict {
    uint32_t walker[2], step;
    bool at_cell;
} gw_conflict;

typedef struct gw_cbs {
    const gw_world *world;
    bool stays, is_plain;
    int moves;
    bool failed; /* memory ran out: its own budget, if bytes_left is below 0 */

    /* traffic.c */
    const gw_cbs_node *shown;
    gw_ledger traffic;
    struct gw_passage *passage;
    uint32_t *settler; /* per cell, the walker whose goal it is, if they stay */
    gw_conflict *conflict;
    size_t passages, passage_capacity, conflicts, conflict_capacity;
    uint32_t longest;

    /* route.c */
    gw_ledger seen, banned;
    struct gw_state *state;
    struct gw_bar *bar;
    size_t states, state_capacity, bars, bar_capacity;
    gw_heap open;

    /* search.c */
    gw_ledger pair_costs;
    double deadline, bytes_left;
    size_t expanded;
} gw_cbs;

static inline uint32_t gw_plan_cell(const gw_plan *plan, uint32_t step)
{
    return plan->cell[step < plan->cost ? step : plan->cost];
}

/* traffic.c. Enters the node's plans for those below, and lists their conflicts. */
void gw_traffic_show(gw_cbs *cbs, const gw_cbs_node *node);

/* The conflicts of one move, or of a whole plan, with the other walkers' plans. */
uint32_t gw_traffic_at(gw_cbs *cbs, uint32_t walker, uint32_t from, uint32_t to, uint32_t step);
uint32_t gw_traffic_along(gw_cbs *cbs, uint32_t walker, const gw_plan *plan);

/* route.c. The walker's cheapest plan under the node's bans, and of those one with few conflicts.
 * NULL if it has none. */
gw_plan *gw_route_find(gw_cbs *cbs, gw_arena *arena, const gw_cbs_node *node, uint32_t walker);
void gw_route_narrow(gw_cbs *cbs, const gw_cbs_node *node, uint32_t walker);

/* The first step at which it can be in the cell without coming from `not_from`; at most `most`. */
uint32_t gw_route_earliest(gw_cbs *cbs, const gw_cbs_node *node, uint32_t walker, uint32_t cell,
                           uint32_t not_from, uint32_t most);

bool gw_ban_breaks(const gw_cbs *cbs, const gw_ban *ban, uint32_t walker, const gw_plan *plan);

/* split.c. Two sets of bans, of which every solution keeps one and the node's plans keep neither.
 */
enum { GW_MOST_BANS = 256 };

typedef struct gw_split {
    gw_ban ban[2][GW_MOST_BANS];
    size_t bans[2];
} gw_split;

/* The node must be shown, and have conflicts. */
void gw_split_choose(gw_cbs *cbs, const gw_cbs_node *node, gw_split *split);

/* cover.c. A lower bound on the sum of values per walker, such that each pair's two add up to its
 * cost. */
typedef struct gw_pair_cost {
    uint32_t walker[2], cost;
} gw_pair_cost;

uint32_t gw_least_cover(gw_pair_cost *pair, size_t count);

/* search.c. The best node lies in the arena; without a solution, *bound is the least that one could
 * cost. */
gw_outcome gw_cbs_search(gw_cbs *cbs, gw_arena *arena, const gw_cbs_node **best, uint32_t *bound);
void gw_cbs_free(gw_cbs *cbs);

/* joint.c. Some walkers, as if alone. */
enum { GW_MOST_JOINT = 12 };

typedef struct gw_party {
    uint32_t walker[GW_MOST_JOINT];
    size_t count;
} gw_party;

/* It tries at most `work` moves. With `plan`, per walker, it fills in the party's best ones. */
gw_outcome gw_joint_search(const gw_cbs *cbs, const gw_party *party, long work, gw_arena *arena,
                           gw_plan **plan);

#endif
