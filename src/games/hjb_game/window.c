/* Chooses where a player's HJB equation is solved. A bound on the cost gives a box that the best
 * path cannot leave. On a long walk only a part of that box is used at each time, so that the work
 * grows in proportion to the horizon. All boxes are in the player's frame. */
#include "games/hjb_game/window.h"

#include "core/batch.h"

#include <math.h>

/* The sizes of automatic grids. They only have to find the right way round opponents and obstacles,
 * since Newton's method removes their error afterwards. All were chosen by trial, and trade time
 * against the risk of missing a better way. */
static const double usual_nodes = 3000;
static const double usual_nodes_with_walls = 60000;
static const double max_nodes = 250000;
static const double max_cells_per_range = 8;
static const double min_cells_per_range = 3;
static const double cell_size_with_walls = 0.1; /* m */
static const double cell_size_per_gap = 0.7;    /* so that the narrowest gap holds a node */
static const double min_cells_across_room = 12;

/* The cells of the coarse search are at most this many times as wide, and no wider than this
 * fraction of the narrowest gap. Chosen by trial. */
static const double max_coarsening = 3;
static const double coarse_cell_size_per_gap = 1.0 / 3;

/* What a player can afford grows with the horizon, although the repulsion gives it no reason to
 * stray by more than a few ranges. So a window reaches only this many ranges, and at least this
 * many metres, beyond the paths that it follows. In one stage the player walks this fraction of
 * that margin. These were chosen by trial, and trade time against the risk of missing a better way.
 */
static const double margin_in_ranges = 5;
static const double min_margin = 5;
static const double margins_per_stage = 0.5;

/* Where paths stay as they are rolled out. */
static const double unpolished_cells_per_range = 10;
static const double blur_cell_size = 0.1; /* m */

/* The samples from which the least of a user's running cost is estimated, per axis and in time, and
 * how often the sampled box may grow. A cost that falls without bound would make it grow for ever.
 */
enum { COST_SAMPLES = 33, COST_TIMES = 8, MAX_ENLARGEMENTS = 4 };

static double cell_size_for(const gw_hjb_game *game, gw_box box, bool with_walls)
{
    const double range = game->params->range;
    if (game->params->cell_size != GW_AUTO)
        return game->params->cell_size;
    if (!game->polishes)
        return gw_hjb_kind_of(game->scheme) == GW_HJB_BLUR ? blur_cell_size
                                                           : range / unpolished_cells_per_range;
    const gw_point side = gw_sub(box.high, box.low);
    const double area = side.x * side.y;
    const double gap = gw_distance(game->gap.from, game->gap.to);
    double h = fmin(fmax(range / max_cells_per_range, sqrt(area / usual_nodes)),
                    range / min_cells_per_range);
    if (with_walls) {
        /* A convex room has no corners to walk round, and so needs no fine cells for them. */
        double for_walls = fmax(cell_size_with_walls, sqrt(area / usual_nodes_with_walls));
        if (game->convex)
            for_walls = fmax(for_walls, fmin(side.x, side.y) / min_cells_across_room);
        h = fmin(fmin(h, cell_size_per_gap * gap), for_walls);
    }
    h = fmax(h, sqrt(area / max_nodes));
    if (!game->coarse)
        return h;
    const double widest = fmin(range / min_cells_per_range, coarse_cell_size_per_gap * gap);
    return fmax(h, fmin(max_coarsening * h, widest));
}

/* The integral over time of the least value of the user's running cost in a box of the player's
 * frame, which moves at `frame_speed`. Values that are not numbers are skipped. */
static double least_running_cost(const gw_hjb_game *game, const gw_hjb_game_player *player,
                                 gw_box box, double frame_speed)
{
    const gw_field *cost = &player->running_cost;
    const gw_grid samples = gw_grid_over(box, COST_SAMPLES, COST_SAMPLES);
    const double dt = game->horizon / COST_TIMES;
    double integral = 0;
    for (int n = 0; n < COST_TIMES; n++) {
        const double time = (n + 0.5) * dt;
        double least = INFINITY;
        for (size_t k = 0; k < gw_grid_size(&samples); k++) {
            gw_point at = gw_grid_centre(&samples, k % COST_SAMPLES, k / COST_SAMPLES);
            at.x += frame_speed * time;
            at = gw_to_world(player, at);
            least = fmin(least, cost->callback(at.x, at.y, time, cost->user));
        }
        if (isfinite(least))
            integral += dt * least;
    }
    return integral;
}

/* A path that strays by d from the free path costs at least d^2 / T more than the free value, plus
 * the integral of the least running cost, which may be negative. This returns the d beyond which
 * that exceeds `excess`, the known path's cost over the free value. Rewards are looked for at least
 * as far aside as the player walks. */
static double farthest_deviation(const gw_hjb_game *game, const gw_hjb_game_player *player,
                                 gw_box free_path, double frame_speed, double excess)
{
    const double horizon = game->horizon;
    double deviation = sqrt(horizon * fmax(excess, 0));
    if (!player->running_cost.callback)
        return deviation;
    double sampled = fmax(deviation, fmax(player->speed * horizon, game->params->range));
    for (int k = 0; k <= MAX_ENLARGEMENTS; k++) {
        double least = 0;
        GW_BATCHED(least = least_running_cost(game, player, gw_box_widened(free_path, sampled),
                                              frame_speed));
        deviation = sqrt(horizon * fmax(excess - least, 0));
        if (deviation <= sampled)
            break;
        sampled *= 2;
    }
    return deviation;
}

/* The bounding box of a path from one step to another, as seen from the plan's grid. */
static gw_box box_of_path(const gw_window_plan *plan, const gw_point *path, int first, int last)
{
    const double frame_speed = plan->moving ? plan->player->speed : 0;
    gw_box box = gw_box_empty();
    for (int n = first; n <= last; n++) {
        gw_point at = gw_to_player_frame(plan->player, path[n]);
        at.x -= frame_speed * plan->game->horizon * n / plan->steps;
        box = gw_box_union(box, (gw_box){at, at});
    }
    return box;
}

static gw_box clipped(gw_box box, gw_box bounds)
{
    return (gw_box){gw_box_nearest(bounds, box.low), gw_box_nearest(bounds, box.high)};
}

static gw_box affordable_box(const gw_window_plan *plan, double known_cost)
{
    const gw_hjb_game *game = plan->game;
    const gw_hjb_game_player *player = plan->player;
    const double horizon = game->horizon;
    const double frame_speed = plan->moving ? player->speed : 0;
    const gw_point start = gw_to_player_frame(player, player->start);
    const double excess = known_cost - gw_free_value(player, start, horizon);
    gw_point end = gw_free_position(player, start, horizon, horizon);
    end.x = plan->moving ? start.x : end.x;
    gw_box box = {start, start};
    gw_box_add(&box, end);
    box = gw_box_widened(box, fmax(farthest_deviation(game, player, box, frame_speed, excess),
                                   game->params->range / 2));
    /* The samples may have missed a narrow reward that the known path collects. */
    if (player->running_cost.callback)
        box = gw_box_union(box, box_of_path(plan, plan->known, 0, plan->steps));
    if (game->walls && !plan->moving && !game->walls->unbounded)
        box = clipped(box, player->walls.box);
    return box;
}

/* The bounding box of the part of a bounded region that lies between two values of x. */
static gw_box box_of_strip(const gw_region *region, double low, double high)
{
    gw_box box = gw_box_empty();
    for (size_t e = 0; e < region->edge_count; e++) {
        const gw_segment edge = region->edge[e];
        if (edge.from.x >= low && edge.from.x <= high)
            gw_box_add(&box, edge.from);
        for (int end = 0; end < 2; end++) {
            const double x = end ? high : low;
            if ((edge.from.x < x) != (edge.to.x < x))
                gw_box_add(&box, gw_lerp(edge.from, edge.to,
                                         (x - edge.from.x) / (edge.to.x - edge.from.x)));
        }
    }
    return box;
}

/* A user's running cost may reward a place at any distance, and a named scheme is given the whole
 * problem. */
static bool follows_paths(const gw_window_plan *plan)
{
    return plan->alone && plan->game->polishes && !plan->player->running_cost.callback;
}

static double margin_of(const gw_hjb_game *game)
{
    return fmax(margin_in_ranges * game->params->range, min_margin);
}

/* Between walls the way round an obstacle may lie far aside, so only the length is limited. */
static gw_window stage_without_cells(const gw_window_plan *plan, int stage)
{
    gw_window window = {.box = plan->affordable,
                        .moving = plan->moving,
                        .first_step = (int)((long long)plan->steps * stage / plan->stages),
                        .last_step = (int)((long long)plan->steps * (stage + 1) / plan->stages)};
    if (!follows_paths(plan) || (plan->stages == 1 && !plan->moving))
        return window;
    gw_box near = gw_box_widened(
        gw_box_union(box_of_path(plan, plan->known, window.first_step, window.last_step),
                     box_of_path(plan, plan->alone, window.first_step, window.last_step)),
        margin_of(plan->game));
    const gw_region *walls = plan->game->walls;
    if (walls && !plan->moving && walls->unbounded) {
        near.low.y = window.box.low.y;
        near.high.y = window.box.high.y;
    } else if (walls && !plan->moving) {
        near = box_of_strip(&plan->player->walls, near.low.x, near.high.x);
    }
    window.box = clipped(window.box, near);
    return window;
}

/* Stages pay only if their windows are shorter than the whole. */
static int count_stages(const gw_window_plan *plan)
{
    const double margin = margin_of(plan->game);
    const double length = plan->affordable.high.x - plan->affordable.low.x;
    if (!follows_paths(plan) || plan->moving || length < (2 + 2 * margins_per_stage) * margin)
        return 1;
    const double travel = plan->player->speed * plan->game->horizon;
    return (int)fmax(1, ceil(travel / (margins_per_stage * margin)));
}

/* All stages have the same cells, so that their nodes coincide. */
gw_window_plan gw_plan_windows(const gw_hjb_game *game, const gw_profile *profile, size_t player,
                               const gw_point *known, const gw_point *alone, bool moving)
{
    gw_window_plan plan = {.game = game,
                           .player = &game->player[player],
                           .known = known,
                           .alone = alone,
                           .steps = profile->steps,
                           .moving = moving};
    plan.affordable =
        affordable_box(&plan, gw_cost_total(gw_hjb_game_cost(game, profile, player, known)));
    plan.stages = count_stages(&plan);
    plan.h = cell_size_for(game, plan.affordable, game->walls && !moving);
    return plan;
}

gw_window gw_window_of_stage(const gw_window_plan *plan, int stage)
{
    gw_window window = stage_without_cells(plan, stage);
    window.h = plan->h;
    window.box = gw_box_widened(window.box, plan->h);
    return window;
}

double gw_window_work(const gw_window_plan *plan)
{
    const gw_window middle = gw_window_of_stage(plan, plan->stages / 2);
    const gw_point side = gw_sub(middle.box.high, middle.box.low);
    const double steps = plan->game->horizon / gw_usual_hjb_step(plan->game, plan->player, middle);
    return side.x * side.y / (plan->h * plan->h) * steps;
}
