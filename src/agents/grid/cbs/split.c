/* Which conflict to split on, and how. Those that must raise the cost come first (Boyarski et al.,
 * 2015). Conflicts at a goal, in a corridor or in a rectangle would come back in many forms, so
 * each is settled with one split (Li et al., 2021). */
#include "agents/grid/cbs/cbs.h"

enum { PLAIN, RECTANGLE, CORRIDOR, TARGET };

static bool is_at_target(const gw_cbs *cbs, const gw_cbs_node *node, gw_conflict conflict)
{
    return cbs->stays && conflict.at_cell && conflict.step >= node->plan[conflict.walker[1]]->cost;
}

static void split_plainly(const gw_cbs *cbs, const gw_cbs_node *node, gw_conflict conflict,
                          gw_split *split)
{
    const bool at_target = !cbs->is_plain && is_at_target(cbs, node, conflict);
    for (int side = 0; side < 2; side++) {
        const uint32_t walker = conflict.walker[at_target ? 1 : side];
        const gw_plan *plan = node->plan[walker];
        const gw_ban_kind kind = at_target          ? (side ? GW_END_AFTER : GW_END_BY)
                                 : conflict.at_cell ? GW_BAN_CELL
                                                    : GW_BAN_MOVE;
        split->bans[side] = 1;
        split->ban[side][0] = (gw_ban){kind,
                                       walker,
                                       gw_plan_cell(plan, conflict.step),
                                       conflict.at_cell ? 0 : plan->cell[conflict.step - 1],
                                       conflict.step,
                                       kind == GW_END_BY ? GW_NEVER : conflict.step};
    }
}

/* On how many sides the cost must rise. */
static int weight_of(gw_cbs *cbs, const gw_cbs_node *node, gw_conflict conflict)
{
    int weight = 0;
    for (int side = 0; side < 2; side++) {
        const gw_plan *plan = node->plan[conflict.walker[side]];
        gw_route_narrow(cbs, node, conflict.walker[side]);
        bool rises = conflict.step >= plan->cost || plan->narrow[conflict.step];
        for (uint32_t step = conflict.step; is_at_target(cbs, node, conflict) && step < plan->cost;
             step++)
            rises |= plan->narrow[step] && plan->cell[step] == plan->cell[conflict.step];
        weight += rises && (conflict.at_cell || plan->narrow[conflict.step - 1]);
    }
    return weight;
}

static bool breaks_both(const gw_cbs *cbs, const gw_cbs_node *node, const gw_split *split)
{
    bool breaks[2] = {false, false};
    for (int side = 0; side < 2; side++)
        for (const gw_ban *ban = split->ban[side]; ban < split->ban[side] + split->bans[side];
             ban++)
            breaks[side] |= gw_ban_breaks(cbs, ban, ban->walker, node->plan[ban->walker]);
    return breaks[0] && breaks[1];
}

static bool is_corridor(const gw_world *world, uint32_t cell)
{
    return __builtin_popcount(world->links[cell]) == 2;
}

/* The steps at which a plan enters and leaves the corridor that it is in; false if it begins or
 * ends there. */
static bool find_passage(const gw_world *world, const gw_plan *plan, uint32_t step, uint32_t at[2])
{
    for (at[0] = step; at[0] > 0 && is_corridor(world, plan->cell[at[0]]);)
        at[0]--;
    for (at[1] = step; at[1] < plan->cost && is_corridor(world, plan->cell[at[1]]);)
        at[1]++;
    return !is_corridor(world, plan->cell[at[0]]) && !is_corridor(world, plan->cell[at[1]]) &&
           plan->cell[at[0]] != plan->cell[at[1]];
}

static uint32_t corridor_length(const gw_world *world, uint32_t end, uint32_t inside)
{
    uint32_t length = 1;
    for (; is_corridor(world, inside); length++) {
        const unsigned links = world->links[inside];
        const uint32_t both = gw_moved(world, inside, __builtin_ctz(links)) +
                              gw_moved(world, inside, __builtin_ctz(links & (links - 1)));
        const uint32_t next = both - end;
        end = inside;
        inside = next;
    }
    return length;
}

/* Of two who cross a corridor in opposite directions, one waits until the other is through, or goes
 * round. */
static bool split_corridor(gw_cbs *cbs, const gw_cbs_node *node, gw_conflict conflict,
                           gw_split *split)
{
    const gw_world *world = cbs->world;
    const gw_plan *plan[] = {node->plan[conflict.walker[0]], node->plan[conflict.walker[1]]};
    uint32_t at[2][2];
    for (int side = 0; side < 2; side++) {
        const uint32_t step =
            conflict.step -
            (!conflict.at_cell && !is_corridor(world, plan[side]->cell[conflict.step]));
        if (!is_corridor(world, plan[side]->cell[step]) ||
            !find_passage(world, plan[side], step, at[side]))
            return false;
    }
    const uint32_t exit[] = {plan[0]->cell[at[0][1]], plan[1]->cell[at[1][1]]};
    const uint32_t before[] = {plan[0]->cell[at[0][1] - 1], plan[1]->cell[at[1][1] - 1]};
    if (exit[0] != plan[1]->cell[at[1][0]] || exit[1] != plan[0]->cell[at[0][0]] ||
        before[0] != plan[1]->cell[at[1][0] + 1])
        return false;
    const uint32_t length = corridor_length(world, exit[0], before[0]);
    for (int side = 0; side < 2; side++) {
        const uint32_t through = gw_route_earliest(cbs, node, conflict.walker[!side], exit[!side],
                                                   GW_NO_CELL, at[!side][1]) +
                                 length;
        const uint32_t round = gw_route_earliest(cbs, node, conflict.walker[side], exit[side],
                                                 before[side], through + 1);
        split->bans[side] = round > 0;
        split->ban[side][0] =
            (gw_ban){GW_BAN_CELL, conflict.walker[side], exit[side], 0, 0, round - 1};
    }
    return breaks_both(cbs, node, split);
}

static double blocks_between(gw_point a, gw_point b)
{
    return fabs(a.x - b.x) + fabs(a.y - b.y);
}

/* The last step from `step` on to which the plan has gone without a detour; a narrow one if there
 * is any. */
static uint32_t far_corner(const gw_world *world, const gw_plan *plan, uint32_t step)
{
    const gw_point start = gw_cell_place(world, plan->cell[0]);
    uint32_t narrow = 0;
    for (; step <= plan->cost &&
           blocks_between(start, gw_cell_place(world, plan->cell[step])) == step;
         step++)
        narrow = plan->narrow[step] ? step : narrow;
    return narrow ? narrow : step - 1;
}

/* Two who cross a rectangle without a detour, one along x and one along y, meet somewhere in it. So
 * one of them does not reach its far side on time. Returns the split's weight, or -1 if there is
 * none. */
static int split_rectangle(const gw_cbs *cbs, const gw_cbs_node *node, gw_conflict conflict,
                           gw_split *split)
{
    const gw_world *world = cbs->world;
    const gw_point meeting =
        gw_cell_place(world, node->plan[conflict.walker[0]]->cell[conflict.step]);
    gw_point start[2];
    gw_point end[2];
    bool narrow[2];
    for (int k = 0; k < 2; k++) {
        const gw_plan *plan = node->plan[conflict.walker[k]];
        start[k] = gw_cell_place(world, plan->cell[0]);
        if (blocks_between(start[k], meeting) != conflict.step)
            return -1;
        const uint32_t step = far_corner(world, plan, conflict.step);
        end[k] = gw_cell_place(world, plan->cell[step]);
        narrow[k] = plan->narrow[step];
    }
    const gw_point way[] = {gw_sub(end[0], start[0]), gw_sub(end[1], start[1])};
    if (way[0].x * way[1].x < 0 || way[0].y * way[1].y < 0)
        return -1;
    const gw_point sign = {way[0].x + way[1].x < 0 ? -1 : 1, way[0].y + way[1].y < 0 ? -1 : 1};
    for (int k = 0; k < 2; k++) {
        start[k] = (gw_point){sign.x * start[k].x, sign.y * start[k].y};
        end[k] = (gw_point){sign.x * end[k].x, sign.y * end[k].y};
    }
    const gw_box box = {gw_box_of((gw_segment){start[0], start[1]}).high,
                        gw_box_of((gw_segment){end[0], end[1]}).low};
    const gw_point size = gw_sub(box.high, box.low);
    if (size.x + size.y == 0 || gw_most(size.x, size.y) >= GW_MOST_BANS)
        return -1;
    int weight = 0;
    for (int k = 0; k < 2; k++) {
        const bool along_x = start[k].x < start[!k].x;
        split->bans[k] = (size_t)gw_along(size, along_x) + 1;
        for (size_t i = 0; i < split->bans[k]; i++) {
            const gw_point at =
                gw_sub(box.high, along_x ? (gw_point){0, (double)i} : (gw_point){(double)i, 0});
            const uint32_t step = (uint32_t)blocks_between(start[k], at);
            split->ban[k][i] = (gw_ban){GW_BAN_CELL,
                                        conflict.walker[k],
                                        (uint32_t)(fabs(at.y) * (double)world->width + fabs(at.x)),
                                        0,
                                        step,
                                        step};
        }
        weight += narrow[k] && gw_along(end[k], along_x) == gw_along(box.high, along_x);
    }
    return breaks_both(cbs, node, split) ? weight : -1;
}

void gw_split_choose(gw_cbs *cbs, const gw_cbs_node *node, gw_split *split)
{
    gw_conflict chosen = cbs->conflict[0];
    int kind = PLAIN;
    const int64_t steps = UINT32_MAX;
    int64_t best = INT64_MIN;
    for (size_t k = 0; k < cbs->conflicts; k++) {
        const gw_conflict conflict = cbs->conflict[k];
        int weight = cbs->is_plain ? 0 : weight_of(cbs, node, conflict);
        int own = !cbs->is_plain && is_at_target(cbs, node, conflict) ? TARGET : PLAIN;
        if (!cbs->is_plain && own == PLAIN) {
            const int crossing = cbs->moves == GW_STRAIGHT_MOVES && conflict.at_cell && weight < 2
                                     ? split_rectangle(cbs, node, conflict, split)
                                     : -1;
            if ((4 * weight + CORRIDOR + 1) * steps > best &&
                split_corridor(cbs, node, conflict, split))
                own = CORRIDOR;
            else if (crossing >= weight)
                own = RECTANGLE;
            weight = own == RECTANGLE ? crossing : weight;
        }
        const int64_t rank = (4 * weight + own + 1) * steps - conflict.step;
        if (rank > best) {
            best = rank;
            chosen = conflict;
            kind = own;
        }
    }
    if (kind == CORRIDOR)
        (void)split_corridor(cbs, node, chosen, split);
    else if (kind == RECTANGLE)
        (void)split_rectangle(cbs, node, chosen, split);
    else
        split_plainly(cbs, node, chosen, split);
}
