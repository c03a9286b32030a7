/* Best first through the tree. A node's bound adds what its conflicting pairs must lose, each
 * solved alone by the same search (the WDG heuristic of Li et al., 2019). */
#include "agents/grid/cbs/cbs.h"
#include "core/cpu.h"
#include "core/random.h"

#include <stdlib.h>
#include <string.h>

enum { PAIR_EXPANSIONS = 12, FIRST_DOUBT = 256, JOINT_WORK = 2000000 };

typedef struct tree {
    gw_cbs *cbs;
    gw_arena *arena;
    gw_heap open;
    gw_split split;
    bool is_whole; /* and not that of a pair */
    size_t expanded;
    uint32_t bound;
    const gw_cbs_node *best;
} tree;

static gw_cbs_node *copy_node(const tree *own, const gw_cbs_node *parent, const gw_ban *ban,
                              size_t bans)
{
    const size_t count = own->cbs->world->count;
    const size_t bytes = sizeof(gw_cbs_node) + count * sizeof(gw_plan *) + bans * sizeof *ban;
    gw_cbs_node *node = gw_arena_alloc(own->arena, 1, bytes);
    own->cbs->failed |= !node;
    if (!node)
        return NULL;
    own->cbs->bytes_left -= (double)bytes + 80;
    *node = (gw_cbs_node){.parent = parent, .bans = bans, .plan = (gw_plan **)(node + 1)};
    node->ban = bans ? memcpy((void *)(node->plan + count), ban, bans * sizeof *ban) : NULL;
    if (parent) {
        memcpy((void *)node->plan, (const void *)parent->plan, count * sizeof(gw_plan *));
        node->mark = parent->mark;
        node->cost = parent->cost;
        node->conflicts = parent->conflicts;
    }
    return node;
}

static uint64_t mixed(uint64_t a, uint64_t b)
{
    gw_random random = {a};
    random.state = gw_random_bits(&random) ^ b;
    return gw_random_bits(&random);
}

static uint64_t mark_of(const gw_ban *ban, size_t bans)
{
    uint64_t sum = 0;
    for (; bans-- > 0; ban++)
        sum += mixed(mixed(gw_key_of(ban->cell, ban->from), gw_key_of(ban->first, ban->last)),
                     ban->kind);
    return sum;
}

/* NULL if some walker cannot keep the bans. *changed is the one walker with a new plan, or else
 * GW_NEVER. */
static gw_cbs_node *make_child(const tree *own, const gw_cbs_node *parent, int side,
                               uint32_t *changed)
{
    gw_cbs *cbs = own->cbs;
    const gw_ban *ban = own->split.ban[side];
    gw_cbs_node *child = copy_node(own, parent, ban, own->split.bans[side]);
    const uint64_t mark = mark_of(ban, own->split.bans[side]);
    const bool binds_all = ban->kind == GW_END_BY;
    size_t replanned = 0;
    for (uint32_t walker = 0; child && walker < cbs->world->count; walker++) {
        const gw_plan *old = parent->plan[walker];
        if (binds_all ? !old || !gw_ban_breaks(cbs, ban, walker, old) : walker != ban->walker)
            continue;
        gw_plan *plan = child->plan[walker] = gw_route_find(cbs, own->arena, child, walker);
        if (!plan)
            return NULL;
        plan->mark = old->mark + (binds_all ? 0 : mark);
        child->cost += plan->cost - old->cost;
        const uint32_t resolved = gw_traffic_along(cbs, walker, old);
        child->conflicts = (child->conflicts > resolved ? child->conflicts - resolved : 0) +
                           gw_traffic_along(cbs, walker, plan);
        *changed = replanned++ ? GW_NEVER : walker;
    }
    if (child) {
        child->mark += binds_all ? mark : 0;
        child->bound = child->cost > parent->bound ? child->cost : parent->bound;
    }
    return child;
}

static void push(tree *own, gw_cbs_node *node)
{
    const uint64_t conflicts = node->conflicts < 0xFFFF ? node->conflicts : 0xFFFF;
    const uint64_t to_come = node->bound - node->cost < 0xFFFF ? node->bound - node->cost : 0xFFFF;
    gw_heap_push(&own->open, (uint64_t)node->bound << 32 | conflicts << 16 | to_come,
                 (uintptr_t)node);
    own->cbs->failed |= own->open.failed;
}

/* A child that costs the same and has fewer conflicts gives its plan to the node, in place of the
 * split. Returns whether the node has no conflicts. */
static bool expand(tree *own, gw_cbs_node *node)
{
    gw_cbs *cbs = own->cbs;
    for (bool bypassed = true; bypassed && !cbs->failed;) {
        gw_cbs_node *child[2] = {NULL, NULL};
        gw_traffic_show(cbs, node);
        if (cbs->conflicts == 0)
            return !cbs->failed;
        const bool improved = cbs->conflicts < node->conflicts || node->bypasses == 0;
        node->conflicts = (uint32_t)cbs->conflicts;
        gw_split_choose(cbs, node, &own->split);
        bypassed = false;
        for (int side = 0; side < 2 && !bypassed; side++) {
            uint32_t walker = GW_NEVER;
            child[side] = make_child(own, node, side, &walker);
            bypassed = !cbs->is_plain && improved && child[side] && walker != GW_NEVER &&
                       child[side]->cost == node->cost && child[side]->conflicts < node->conflicts;
            if (!bypassed)
                continue;
            child[side]->plan[walker]->mark = node->plan[walker]->mark;
            node->plan[walker] = child[side]->plan[walker];
            node->bypasses++;
        }
        for (int side = 0; side < 2 && !bypassed; side++)
            if (child[side])
                push(own, child[side]);
    }
    return false;
}

static gw_outcome explore(tree *own);

/* What the two must lose, at least; GW_NEVER if they cannot both arrive. */
static uint32_t pair_cost(gw_cbs *cbs, const gw_cbs_node *node, const uint32_t walker[2])
{
    const uint64_t key = mixed(
        mixed(mixed(gw_key_of(walker[0], walker[1]), node->mark), node->plan[walker[0]]->mark),
        node->plan[walker[1]]->mark);
    const uint32_t known = gw_ledger_get(&cbs->pair_costs, key);
    const uint32_t alone = node->plan[walker[0]]->cost + node->plan[walker[1]]->cost;
    if (known)
        return known == GW_NEVER ? known : known - 1;
    const double bytes_left = cbs->bytes_left;
    gw_arena arena = {0};
    tree own = {.cbs = cbs, .arena = &arena};
    gw_cbs_node *root = copy_node(&own, node, NULL, 0);
    for (uint32_t k = 0; root && k < cbs->world->count; k++)
        root->plan[k] = k == walker[0] || k == walker[1] ? root->plan[k] : NULL;
    if (root) {
        root->cost = root->bound = alone;
        push(&own, root);
    }
    const uint32_t cost = explore(&own) == GW_NO_SOLUTION ? GW_NEVER : own.bound - alone;
    free(own.open.entry);
    gw_arena_free(&arena);
    cbs->bytes_left = cbs->failed ? cbs->bytes_left : bytes_left - 100;
    *gw_ledger_at(&cbs->pair_costs, key) = cost == GW_NEVER ? cost : cost + 1;
    return cost;
}

/* Lists each pair that is in conflict once, for the caller to free. */
static gw_pair_cost *list_pairs(gw_cbs *cbs, const gw_cbs_node *node, size_t *count)
{
    gw_traffic_show(cbs, node);
    gw_pair_cost *pair = calloc(cbs->conflicts + 1, sizeof *pair);
    cbs->failed |= !pair;
    *count = 0;
    gw_ledger_clear(&cbs->seen);
    for (size_t k = 0; pair && k < cbs->conflicts; k++) {
        const uint32_t *walker = cbs->conflict[k].walker;
        pair[*count] =
            (gw_pair_cost){{walker[walker[0] > walker[1]], walker[walker[0] < walker[1]]}, 0};
        *count += (*gw_ledger_at(&cbs->seen,
                                 gw_key_of(pair[*count].walker[0], pair[*count].walker[1])))++ == 0;
    }
    return pair;
}

static bool must_stop(gw_cbs *cbs)
{
    cbs->failed |= cbs->traffic.failed || cbs->seen.failed || cbs->banned.failed ||
                   cbs->open.failed || cbs->bytes_left < 0;
    return cbs->failed || gw_clock() > cbs->deadline ||
           !gw_monitor_advance(cbs->world->job->monitor, 0);
}

/* Returns false if the node has no solution. */
static bool add_heuristic(gw_cbs *cbs, gw_cbs_node *node)
{
    size_t count = 0;
    size_t kept = 0;
    gw_pair_cost *pair = list_pairs(cbs, node, &count);
    bool is_solvable = true;
    for (size_t k = 0; k < count && is_solvable && (k % 16 != 15 || !must_stop(cbs)); k++) {
        pair[k].cost = pair_cost(cbs, node, pair[k].walker);
        is_solvable = pair[k].cost != GW_NEVER;
        pair[kept] = pair[k];
        kept += pair[k].cost > 0;
    }
    const uint32_t bound = is_solvable ? node->cost + gw_least_cover(pair, kept) : 0;
    node->bound = bound > node->bound ? bound : node->bound;
    node->is_bounded = true;
    free(pair);
    return is_solvable;
}

/* The tree of a problem without a solution has no end, and that of a tight puzzle nearly none. So
 * now and then it tries a joint search: of all walkers, with more work each time, and at first of
 * each pair in conflict. */
static gw_outcome doubt(tree *own, const gw_cbs_node *node)
{
    gw_cbs *cbs = own->cbs;
    gw_cbs_node *solved = copy_node(own, NULL, NULL, 0);
    gw_party all = {{0}, 0};
    for (uint32_t k = 0; k < cbs->world->count && all.count < GW_MOST_JOINT; k++)
        if (node->plan[k])
            all.walker[all.count++] = k;
    const long work = (long)fmin(JOINT_WORK * sqrt((double)own->expanded / FIRST_DOUBT), 1e8);
    gw_outcome outcome =
        solved && all.count < GW_MOST_JOINT
            ? gw_joint_search(cbs, &all, work, own->arena, cbs->is_plain ? NULL : solved->plan)
            : GW_LIMIT_REACHED;
    if (outcome == GW_ARRIVED && !cbs->is_plain) {
        own->best = solved;
        own->bound = 0;
        for (size_t k = 0; k < all.count; k++)
            own->bound += solved->plan[all.walker[k]]->cost;
        return outcome;
    }
    size_t count = 0;
    gw_pair_cost *pair = own->expanded == FIRST_DOUBT ? list_pairs(cbs, node, &count) : NULL;
    for (size_t k = 0; k < count && outcome != GW_NO_SOLUTION && !must_stop(cbs); k++)
        outcome = gw_joint_search(cbs, &(gw_party){{pair[k].walker[0], pair[k].walker[1]}, 2},
                                  JOINT_WORK, NULL, NULL);
    free(pair);
    return outcome == GW_NO_SOLUTION ? outcome : GW_LIMIT_REACHED;
}

static gw_outcome explore(tree *own)
{
    gw_cbs *cbs = own->cbs;
    while (own->open.count > 0) {
        // NOLINTNEXTLINE(performance-no-int-to-ptr): it was one
        gw_cbs_node *node = (gw_cbs_node *)(uintptr_t)gw_heap_pop(&own->open).item;
        own->bound = cbs->failed ? own->bound : node->bound; /* lost nodes may have had less */
        if (own->is_whole ? must_stop(cbs) : own->expanded == PAIR_EXPANSIONS || cbs->failed)
            return GW_LIMIT_REACHED;
        if (own->is_whole && !cbs->is_plain && !node->is_bounded) {
            if (!add_heuristic(cbs, node))
                continue;
            if (node->bound > own->bound) {
                push(own, node);
                continue;
            }
        }
        const bool doubts = ++own->expanded >= FIRST_DOUBT &&
                            __builtin_popcountll(own->expanded) == 1 &&
                            __builtin_ctzll(own->expanded) % 4 == 0; /* each power of 16 */
        const gw_outcome settled = doubts && own->is_whole ? doubt(own, node) : GW_LIMIT_REACHED;
        if (settled != GW_LIMIT_REACHED)
            return settled;
        if (expand(own, node)) {
            own->best = node;
            own->bound = node->cost;
            return GW_ARRIVED;
        }
    }
    return must_stop(cbs) && cbs->failed ? GW_LIMIT_REACHED : GW_NO_SOLUTION;
}

/* Each walker's first plan heeds those before it. They are entered anew only now and then. */
static gw_cbs_node *plant(tree *own)
{
    gw_cbs *cbs = own->cbs;
    gw_cbs_node *root = copy_node(own, NULL, NULL, 0);
    for (uint32_t walker = 0; root && walker < cbs->world->count; walker++) {
        if (walker % (1 + walker / 16) == 0)
            gw_traffic_show(cbs, root);
        if (cbs->world->pawn[walker].goal == GW_NO_CELL)
            continue;
        root->plan[walker] = gw_route_find(cbs, own->arena, root, walker);
        if (!root->plan[walker] || must_stop(cbs))
            return NULL;
        root->bound = root->cost += root->plan[walker]->cost;
    }
    return root;
}

gw_outcome gw_cbs_search(gw_cbs *cbs, gw_arena *arena, const gw_cbs_node **best, uint32_t *bound)
{
    tree own = {.cbs = cbs, .arena = arena, .is_whole = true};
    gw_cbs_node *root = plant(&own);
    if (root)
        push(&own, root);
    const gw_outcome outcome = root ? explore(&own) : GW_LIMIT_REACHED;
    (void)must_stop(cbs); /* it gathers the failures */
    cbs->expanded = own.expanded;
    *best = own.best;
    *bound = own.bound;
    free(own.open.entry);
    return outcome;
}

void gw_cbs_free(gw_cbs *cbs)
{
    void *const held[] = {cbs->traffic.slot, cbs->passage,     cbs->conflict,
                          cbs->seen.slot,    cbs->banned.slot, cbs->state,
                          cbs->bar,          cbs->open.entry,  cbs->pair_costs.slot};
    for (size_t k = 0; k < GW_COUNT(held); k++)
        free(held[k]);
}
