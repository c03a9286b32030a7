/* Refines the true densities until their potential meets the tolerance, and compares them with the
 * closed form.
 *
 * In an ordinary scene the effect of reflection is smaller than the error that a grid makes in
 * merely carrying a density along. So each density is solved twice on the same cells, with walls
 * and without. The difference of the two costs is the excess, and that error cancels in it. */
#include "games/people/fokker_planck.h"

#include "core/parallel.h"
#include "games/people/prices.h"
#include "games/people/reflection.h"
#include "solvers/refine/controller.h"

#include <stdlib.h>

/* The first grid has so many cells to the least standard deviation, and a user's must have one. A
 * very narrow start soon spreads, so the deviation is first taken after this time, in s. */
static const double first_cells_per_deviation = 3;
static const double spreading_time = 0.25;

/* The most cells times steps, over all players, that one grid takes unasked. */
static const double max_work = 2e9;

/* The estimate relies on this fraction of the scheme's order. The excess arises at corners and in
 * thin layers, where the order is lower and depends on how the walls cut the cells. */
static const double reliable_fraction_of_order = 0.5;

/* The excess is wanted to this fraction of the potential's tolerance, or to this fraction of itself
 * if that is more. The verdict then says something about the stated error. */
static const double fraction_of_tolerance = 0.25;
static const double fraction_of_excess = 0.2;

/* In the Gaussian's standard deviations. If reflection changes a mean or a standard deviation by
 * more, the closed form is a poor picture of the density. A straight wall moves the mean so far if
 * it cuts off 5 % of the mass. */
static const double tolerated_shift = 0.1;

/* What the true densities pay beyond the Gaussians, on one grid. */
typedef struct level {
    gw_true_densities densities;
    gw_true_densities wall_free; /* without walls; their excess is the grid's error alone */
    gw_cost_parts *excess;       /* per player */
    size_t cells;
    double work;
    /* The excess of the even nodes less that of the odd ones. It is the change of the integral over
     * time if every second node is left out. */
    double alternating_sum;
} level;

typedef struct refinement {
    const gw_solution *solution;
    const gw_time_grid *grid;
    gw_density_method method;
    double side; /* m, the longer one of the box */
    level latest;
    double coarser_excess;
    size_t coarser_cells;
} refinement;

bool gw_wants_true_densities(const gw_people_params *params)
{
    return !params->factored || params->scheme != GW_PEOPLE_AUTO || params->cells != GW_AUTO;
}

void gw_true_densities_free(gw_true_densities *densities)
{
    for (size_t p = 0; densities->player && p < densities->count; p++)
        gw_arena_free(&densities->player[p].arena);
    free(densities->player);
    densities->player = NULL;
}

/* The tasks of even index have walls. */
static gw_status solve_density(void *context, size_t task, gw_error *err)
{
    const refinement *run = context;
    gw_density_method method = run->method;
    method.ignores_walls = task % 2 == 1;
    const gw_true_densities *all =
        method.ignores_walls ? &run->latest.wall_free : &run->latest.densities;
    GW_TRY(gw_reflected_density_solve(&all->player[task / 2], run->grid, task / 2, method, err));
    (void)gw_monitor_advance(run->solution->game->job->monitor, 1);
    return GW_OK;
}

typedef struct pair_integrand {
    const gw_time_grid *grid;
    size_t player[2];
    int node;
} pair_integrand;

static double pair_price_at(const void *context, gw_point offset)
{
    const pair_integrand *pair = context;
    return gw_point_pair_price(pair->grid, pair->player, pair->node, offset);
}

static double mean_pair_price(const gw_true_densities *densities, const pair_integrand *pair)
{
    return gw_cubature_pair_mean(&densities->player[pair->player[0]].node[pair->node].rule,
                                 &densities->player[pair->player[1]].node[pair->node].rule,
                                 gw_point_pair_reach(pair->grid->game, pair->player), pair_price_at,
                                 pair);
}

/* These two return what they add to the potential. */
static double add_pair_excess(level *at, const pair_integrand *pair)
{
    const double weight = gw_pair_weight(pair->grid, pair->player, pair->node);
    if (weight == 0)
        return 0;
    const double without_walls = mean_pair_price(&at->wall_free, pair);
    const double excess = weight * (mean_pair_price(&at->densities, pair) - without_walls);
    at->excess[pair->player[0]].overlap += excess;
    at->excess[pair->player[1]].overlap += excess;
    at->wall_free.excess +=
        weight * (without_walls - gw_gaussian_pair_price(pair->grid, pair->player, pair->node));
    return excess;
}

static double add_wall_excess(level *at, const gw_time_grid *grid, size_t p, int node)
{
    const double weight = gw_wall_weight(grid, p, node);
    const double without_walls = at->wall_free.player[p].node[node].wall_price;
    const double excess = weight * (at->densities.player[p].node[node].wall_price - without_walls);
    at->excess[p].wall += excess;
    at->wall_free.excess += weight * (without_walls - gw_player_at(grid, p, node)->wall_price);
    return excess;
}

static void add_up_excess(const gw_time_grid *grid, level *at)
{
    const size_t count = grid->game->count;
    for (size_t p = 0; p < count; p++)
        at->excess[p] = (gw_cost_parts){0};
    at->alternating_sum = at->wall_free.excess = 0;
    for (int n = 0; n < grid->nodes; n++) {
        double sum = 0;
        for (size_t p = 0; p < count; p++) {
            sum += add_wall_excess(at, grid, p, n);
            for (size_t q = p + 1; q < count; q++)
                sum += add_pair_excess(at, &(pair_integrand){grid, {p, q}, n});
        }
        at->alternating_sum += n % 2 == 0 ? sum : -sum;
    }
    at->densities.excess = gw_potential_of(at->excess, count);
}

static gw_status renew(gw_true_densities *densities, size_t count, gw_error *err)
{
    gw_true_densities_free(densities);
    *densities = (gw_true_densities){
        .player = calloc(count, sizeof *densities->player), .count = count, .excess = NAN};
    return densities->player ? GW_OK : GW_NO_MEMORY(err);
}

/* The excess is NaN if a density could not be solved. */
static gw_status solve_level(void *self, gw_resolution resolution, gw_level_status *status,
                             gw_error *err)
{
    refinement *run = self;
    const gw_job *job = run->solution->game->job;
    const size_t count = run->grid->game->count;
    level *at = &run->latest;
    run->coarser_excess = at->densities.excess;
    run->coarser_cells = at->cells;
    GW_TRY(renew(&at->densities, count, err));
    GW_TRY(renew(&at->wall_free, count, err));
    at->cells = resolution.cells[0];
    run->method.h = run->side / (double)at->cells;
    gw_monitor_begin(job->monitor, "densities", 2 * count);
    GW_TRY(gw_parallel_for_after(run->solution->game->serial_until, 2 * count, job->threads,
                                 solve_density, run, err));
    at->work = 0;
    for (size_t p = 0; p < count; p++) {
        at->work += at->densities.player[p].work + at->wall_free.player[p].work;
        if (!at->densities.player[p].is_complete || !at->wall_free.player[p].is_complete)
            *status = GW_LEVEL_UNRESOLVED;
    }
    if (*status == GW_LEVEL_SOLVED)
        add_up_excess(run->grid, at);
    return GW_OK;
}

/* The steps shrink with the cells, so this estimate covers both. */
static gw_status compare(void *self, gw_direction direction, gw_comparison *comparison,
                         gw_error *err)
{
    (void)err;
    const refinement *run = self;
    if (direction == GW_IN_SPACE)
        *comparison = (gw_comparison){
            .difference = fabs(run->latest.densities.excess - run->coarser_excess),
            .ratio =
                run->coarser_cells > 0 ? (double)run->latest.cells / (double)run->coarser_cells : 2,
            .order = reliable_fraction_of_order * run->method.scheme->order};
    return GW_OK;
}

static double tolerance(const void *self)
{
    const refinement *run = self;
    return fmax(fraction_of_tolerance * run->solution->tolerance,
                fraction_of_excess * fabs(run->latest.densities.excess));
}

static gw_growth_rule growth(const void *self, gw_direction direction)
{
    (void)self, (void)direction;
    return gw_fixed_growth(2);
}

static gw_status next_level(void *self, const double factor[GW_DIRECTIONS],
                            gw_resolution *resolution, gw_error *err)
{
    (void)err;
    const int fixed = ((const refinement *)self)->grid->game->params->cells;
    if (fixed != GW_AUTO)
        resolution->cells[0] = (size_t)fixed;
    else if (factor[GW_IN_SPACE] > 1)
        resolution->cells[0] *= 2;
    return GW_OK;
}

static double predicted_work(const refinement *run, double cells)
{
    double sum = 0;
    for (size_t p = 0; p < run->grid->game->count; p++)
        sum += 2 * gw_reflected_density_work(run->grid, p, run->side / cells);
    return sum;
}

/* The second grid is always solved, since the estimate needs it. Mass that lags behind its plan
 * widens the windows, so later ones are judged by the work that was measured. */
static double work(const void *self, gw_resolution resolution)
{
    const refinement *run = self;
    if (run->coarser_cells == 0)
        return 0;
    const double cells = (double)resolution.cells[0];
    return fmax(predicted_work(run, cells),
                run->latest.work * pow(cells / (double)run->latest.cells, 3)) /
           max_work;
}

/* The variance is monotone in time. */
static double least_deviation(const gw_time_grid *grid)
{
    double variance = INFINITY;
    for (size_t p = 0; p < grid->game->count; p++) {
        const gw_person *person = &grid->game->person[p];
        variance = fmin(variance, gw_person_variance(person, person->appears + spreading_time));
        variance = fmin(variance, gw_player_at(grid, p, grid->nodes - 1)->variance);
    }
    return sqrt(fmax(variance, 0));
}

static gw_status choose_first_cells(const refinement *run, size_t *cells, gw_error *err)
{
    const gw_people_game *game = run->grid->game;
    const int fixed = game->params->cells;
    const double deviation = least_deviation(run->grid);
    const double resolving = ceil(run->side / deviation);
    if (fixed != GW_AUTO && fixed < resolving)
        return GW_BAD_INPUT(err, gw_scene_place_of(game->scene, "cells"),
                            "%d cells along %.3g m cannot resolve a density with a standard "
                            "deviation of %.2g m; give %.0f or more, or leave cells at auto",
                            fixed, run->side, deviation, resolving);
    const double first =
        fixed != GW_AUTO ? floor(fixed / 2.0) : first_cells_per_deviation * resolving;
    if (fixed == GW_AUTO && !(predicted_work(run, 2 * first) <= max_work))
        return GW_BAD_INPUT(err, gw_scene_place_of(game->scene, "factored"),
                            "solving these densities in two dimensions is too much work, since one "
                            "has a standard deviation of only %.2g m; raise sigma or spread, lower "
                            "correction, set cells, or check with samples instead",
                            deviation);
    *cells = (size_t)first;
    return GW_OK;
}

static gw_status add_moments(const gw_time_grid *grid, const gw_reflected_density *density,
                             gw_error *err)
{
    static const char *const columns[] = {
        "id", "t", "x", "y", "sd_x", "sd_y", "plan_x", "plan_y", "closed_form_sd", NULL};
    gw_table *table = NULL;
    GW_TRY(gw_report_add_table(grid->game->instance.job->report, "moments", columns, &table, err));
    for (size_t p = 0; p < grid->game->count; p++) {
        for (int n = 0; n < grid->nodes; n++) {
            if (!gw_is_there(&grid->game->person[p], &grid->plan[p], n * grid->dt))
                continue;
            const gw_moments *at = &density[p].node[n].moments;
            const gw_player_node *gaussian = gw_player_at(grid, p, n);
            const double row[] = {(double)p + 1,
                                  n * grid->dt,
                                  at->mean[0],
                                  at->mean[1],
                                  sqrt(at->variance[0]),
                                  sqrt(at->variance[1]),
                                  gaussian->motion.position.x,
                                  gaussian->motion.position.y,
                                  sqrt(gaussian->variance)};
            GW_TRY(gw_table_append(table, row, err));
        }
    }
    return GW_OK;
}

/* The most that reflection changes the moments. */
typedef struct moment_shift {
    double mean, deviation; /* m */
    double relative;        /* either, in the Gaussian's standard deviations */
    size_t player;          /* where that is */
    double time;
} moment_shift;

static moment_shift largest_shift(const gw_time_grid *grid, const level *at)
{
    moment_shift shift = {0};
    for (size_t p = 0; p < grid->game->count; p++) {
        for (int n = 0; n < grid->nodes; n++) {
            if (!gw_is_there(&grid->game->person[p], &grid->plan[p], n * grid->dt))
                continue;
            const gw_moments *with = &at->densities.player[p].node[n].moments;
            const gw_moments *without = &at->wall_free.player[p].node[n].moments;
            const double mean =
                hypot(with->mean[0] - without->mean[0], with->mean[1] - without->mean[1]);
            double deviation = 0;
            for (int axis = 0; axis < 2; axis++)
                deviation = fmax(deviation,
                                 fabs(sqrt(with->variance[axis]) - sqrt(without->variance[axis])));
            shift.mean = fmax(shift.mean, mean);
            shift.deviation = fmax(shift.deviation, deviation);
            const double relative =
                fmax(mean, deviation) / sqrt(gw_player_at(grid, p, n)->variance);
            if (relative > shift.relative) {
                shift.relative = relative;
                shift.player = p;
                shift.time = n * grid->dt;
            }
        }
    }
    return shift;
}

/* Warns of each way in which the closed form fails, and returns whether there is none. */
static bool judge(const refinement *run, moment_shift shift, gw_report *report)
{
    const gw_people_game *game = run->grid->game;
    const gw_true_densities *densities = &run->latest.densities;
    const double stated = gw_estimate_reflection(game, run->grid->plan).error;
    const bool potential_agrees =
        fabs(densities->excess) <= stated + densities->error + run->solution->rounding;
    const bool moments_agree = shift.relative <= tolerated_shift;
    if (!potential_agrees)
        gw_report_warn(report, GW_NOWHERE,
                       "reflection at the walls changes the potential by %.2g, beyond the closed "
                       "form's stated error of %.2g; use fokker_planck.potential",
                       densities->excess, stated);
    if (!moments_agree)
        gw_report_warn(
            report, game->person[shift.player].walker->entry->node->place,
            "reflection at the walls moves or reshapes the density of walker %zu by %.2g "
            "standard deviations at %.1f s, which its plan does not allow for; lower sigma and "
            "spread, or raise correction",
            shift.player + 1, shift.relative, shift.time);
    return potential_agrees && moments_agree;
}

static void add_costs(const refinement *run, json_t *block, gw_report *report)
{
    json_t *costs = json_array();
    json_t *walls = json_array();
    json_t *overlaps = json_array();
    for (size_t p = 0; p < run->grid->game->count; p++) {
        gw_cost_parts part = run->solution->part[p];
        part.wall += run->latest.excess[p].wall;
        part.overlap += run->latest.excess[p].overlap;
        gw_report_append(report, costs, gw_json_number(gw_cost_total(part)));
        gw_report_append(report, walls, gw_json_number(part.wall));
        gw_report_append(report, overlaps, gw_json_number(part.overlap));
    }
    gw_report_set(report, block, "costs", costs);
    gw_report_set(report, block, "wall_costs", walls);
    gw_report_set(report, block, "overlaps", overlaps);
}

static gw_status report_check(const refinement *run, const gw_controller *controller, gw_error *err)
{
    const gw_solution *solution = run->solution;
    const gw_people_game *game = run->grid->game;
    const gw_true_densities *densities = &run->latest.densities;
    gw_report *report = game->instance.job->report;
    const moment_shift shift = largest_shift(run->grid, &run->latest);
    json_t *block = json_object();
    gw_report_set(report, report->blocks, "fokker_planck", block);
    if (report->out_of_memory)
        return GW_NO_MEMORY(err);
    gw_report_set(report, block, "agrees", json_boolean(judge(run, shift, report)));
    gw_report_number(report, block, "potential", solution->potential + densities->excess);
    gw_report_number(report, block, "error_estimate", solution->error + densities->error);
    gw_report_number(report, block, "difference", densities->excess);
    gw_report_number(report, block, "difference_error", densities->error);
    gw_report_number(report, block, "uncorrected_potential",
                     solution->potential + densities->excess + run->latest.wall_free.excess);
    add_costs(run, block, report);
    gw_report_number(report, block, "mean_error", shift.mean);
    gw_report_number(report, block, "sd_error", shift.deviation);
    gw_report_set(report, block, "scheme", json_string(run->method.scheme->name));
    gw_report_count(report, block, "cells", run->latest.cells);
    gw_report_number(report, block, "cell_size", run->method.h);
    if (controller->state != GW_CONTROLLER_MET)
        gw_report_warn(report, gw_scene_place_of(game->scene, "cells"),
                       "the effect of reflection is known only to about %.2g on %zu cells, where "
                       "%.2g is wanted; set more cells, or loosen the tolerance",
                       densities->error, run->latest.cells, tolerance(run));
    return add_moments(run->grid, densities->player, err);
}

static gw_status refine_and_report(refinement *run, gw_error *err)
{
    static const gw_discretisation discretisation = {solve_level, compare,    tolerance,
                                                     growth,      next_level, work};
    const gw_game_instance *game = run->solution->game;
    gw_true_densities *densities = &run->latest.densities;
    gw_resolution first = {0};
    GW_TRY(choose_first_cells(run, &first.cells[0], err));
    gw_controller controller = gw_controller_start(&discretisation, run, first);
    GW_TRY(gw_controller_run(&controller, game->job->monitor, err));
    densities->error = gw_controller_error(&controller) + fabs(run->latest.alternating_sum);
    if (!isnan(densities->error))
        return report_check(run, &controller, err);
    gw_true_densities_free(densities);
    if (!gw_game_stopped(game))
        gw_report_warn(
            game->job->report, gw_scene_place_of(game->job->scene, "cells"),
            "the steps in two dimensions are unstable on %zu cells or on half of them, so "
            "the closed form is not checked; set more cells, or raise sigma",
            run->latest.cells);
    return GW_OK;
}

gw_status gw_fokker_planck_check(const gw_solution *solution, const gw_time_grid *grid, gw_box box,
                                 gw_true_densities *densities, gw_error *err)
{
    static const gw_flux flux[] = {[GW_PEOPLE_AUTO] = GW_FLUX_CENTRAL,
                                   [GW_PEOPLE_CENTRAL] = GW_FLUX_CENTRAL,
                                   [GW_PEOPLE_CHANG_COOPER] = GW_FLUX_CHANG_COOPER,
                                   [GW_PEOPLE_UPWIND] = GW_FLUX_UPWIND};
    const gw_people_game *game = grid->game;
    refinement run = {
        .solution = solution,
        .grid = grid,
        .method = {.scheme = &gw_flux_schemes[flux[game->params->scheme]], .origin = box.low},
        .side = fmax(box.high.x - box.low.x, box.high.y - box.low.y),
        .latest = {.densities = {.excess = NAN},
                   .excess = calloc(game->count, sizeof(gw_cost_parts))}};
    const gw_status status = run.latest.excess ? refine_and_report(&run, err) : GW_NO_MEMORY(err);
    *densities = run.latest.densities;
    gw_true_densities_free(&run.latest.wall_free);
    free(run.latest.excess);
    return status;
}
