/* Chooses the box, the cells and the time nodes of the feedback game, and merges small cut cells
 * into their neighbours. */
#include "games/fp_feedback/mesh.h"

#include "solvers/fp/mesh.h"

#include <math.h>

/* The box reaches so many standard deviations beyond a player's expected path. A Gaussian has a
 * mass of 3e-7 beyond that, on each side. */
static const double box_deviations = 5;

/* In standard deviations: the radius within which a Gaussian has most of its mass, 86 %. */
static const double core_deviations = 2;

/* The counts of time steps. They were chosen by trial, and trade run time against the error in
 * time. The resolution is the number of cells in the game's width, but at least min_resolution. */
static const double min_resolution = 2;
static const double steps_per_resolution = 6;
static const double steps_per_e_fold = 2; /* of a density's width, times the resolution */
/* Taken off the steps that the drifts ask for. */
static const int drift_steps_discount = GW_MIN_STEPS;
static const double max_steps = 1e8; /* keeps the count within an int */

/* The solution of the Riccati equation dk/dt = k^2 with k(T) = 2 alpha / nu:
 *     k(t) = 1 / (nu / (2 alpha) + T - t).
 * The optimal control is -k times the miss that the drift alone would leave. */
double gw_feedback_gain(const gw_density_game *game, size_t player, double time)
{
    const gw_density_player *who = &game->player[player];
    if (!who->walker->reactive || who->alpha <= 0)
        return 0;
    return 1 / (who->params->nu / (2 * who->alpha) + (game->horizon - time));
}

/* The variance obeys dV/dt = 2 D - 2 k V. With the contraction c = k(0) / k(t), its solution is
 *     V(t) = c (c V(0) + 2 D t). */
double gw_feedback_spread(const gw_density_game *game, size_t player, double time)
{
    const gw_member *member = &game->member[player];
    const double gain = gw_feedback_gain(game, player, time);
    const double c = gain > 0 ? gw_feedback_gain(game, player, 0) / gain : 1;
    return sqrt(c * (c * member->spread * member->spread + 2 * member->diffusion * time));
}

double gw_feedback_width(const gw_density_game *game)
{
    double least = INFINITY;
    for (size_t p = 0; p < game->count; p++)
        least = fmin(least, gw_feedback_spread(game, p, game->horizon / 2));
    return least;
}

bool gw_feedback_stay_overlapped(const gw_density_game *game)
{
    double longest_walk = 0;
    for (size_t p = 0; p < game->count; p++) {
        const gw_walker *walker = game->player[p].walker;
        longest_walk = fmax(longest_walk, gw_distance(walker->start, walker->goal));
    }
    for (size_t p = 0; p < game->count; p++) {
        for (size_t q = 0; q < p; q++) {
            const gw_walker *first = game->player[p].walker;
            const gw_walker *second = game->player[q].walker;
            const double touching =
                core_deviations * (game->member[p].spread + game->member[q].spread);
            if (game->params->rho > 0 && (first->reactive || second->reactive) &&
                gw_distance(first->start, second->start) < touching && longest_walk < touching)
                return true;
        }
    }
    return false;
}

/* Adds what a player may reach, both where the drift alone takes it and on the way to its goal. */
static void add_reach(gw_box *box, const gw_density_game *game, size_t p, double room_to_swerve)
{
    const gw_density_player *player = &game->player[p];
    const gw_point miss = gw_sub(player->walker->goal, player->drift_path[GW_DRIFT_PATH_STEPS]);
    for (int n = 0; n <= GW_DRIFT_PATH_STEPS; n++) {
        const double fraction = (double)n / GW_DRIFT_PATH_STEPS;
        const double reach =
            box_deviations * gw_feedback_spread(game, p, fraction * game->horizon) + room_to_swerve;
        const gw_point drifted = player->drift_path[n];
        const gw_point steered =
            player->walker->reactive ? gw_add(drifted, gw_times(fraction, miss)) : drifted;
        const gw_box around = gw_box_widened(gw_box_of((gw_segment){drifted, steered}), reach);
        gw_box_add(box, around.low);
        gw_box_add(box, around.high);
    }
}

/* A drift that varies in space may spread a density more than the noise does. A player's control
 * undoes that, unless the player does not react or obstacles are in its way. */
static bool may_spread_widely(const gw_density_game *game, size_t p)
{
    const unsigned uses = game->member[p].drift[0].uses | game->member[p].drift[1].uses;
    return (uses & (GW_USES_X | GW_USES_Y)) && (game->region || !game->player[p].walker->reactive);
}

gw_box gw_feedback_box(const gw_density_game *game)
{
    if (game->region && game->walled)
        return game->box;
    double widest = 0;
    for (size_t p = 0; p < game->count; p++)
        widest = fmax(widest, gw_feedback_spread(game, p, game->horizon / 2));
    /* The width of a cluster of players grows as the square root of their number. */
    const double room_to_swerve = (1 + sqrt((double)game->count - 1)) * widest;
    gw_box box = gw_box_empty();
    for (size_t p = 0; p < game->count; p++)
        add_reach(&box, game, p, room_to_swerve);
    if (game->walled)
        return (gw_box){gw_box_nearest(game->box, box.low), gw_box_nearest(game->box, box.high)};
    for (size_t p = 0; p < game->count; p++) {
        if (may_spread_widely(game, p)) {
            gw_box_add(&box, game->box.low);
            gw_box_add(&box, game->box.high);
        }
    }
    return box;
}

/* The number of steps from 0 to a time, as a real number. In one step a player moves by at most
 * about a cell, and the logarithm of its density's width changes by at most about
 * 1 / (steps_per_e_fold * resolution). */
static double steps_until(const gw_density_game *game, int longer_cells, double time)
{
    const gw_point side = gw_sub(game->box.high, game->box.low);
    const double h = fmax(side.x, side.y) / longer_cells;
    const double resolution = fmax(min_resolution, gw_feedback_width(game) / h);
    double fastest = 0;
    double narrowing = 0;
    double widening = 0;
    for (size_t p = 0; p < game->count; p++) {
        const gw_density_player *player = &game->player[p];
        const double distance = gw_distance(player->walker->start, player->walker->goal);
        const double gain = gw_feedback_gain(game, p, time);
        fastest = fmax(fastest, hypot(player->fastest[0], player->fastest[1]));
        fastest = fmax(fastest, distance / game->horizon);
        if (gain > 0)
            narrowing = fmax(narrowing, log(gain / gw_feedback_gain(game, p, 0)));
        widening = fmax(widening, log(gw_free_spread(game, p, time) / game->member[p].spread));
    }
    const double least_steps =
        fmax(steps_per_resolution * resolution, game->least_steps - drift_steps_discount);
    return time * fmax(fastest / h, least_steps / game->horizon) +
           steps_per_e_fold * resolution * (narrowing + widening);
}

int gw_feedback_mesh_steps(const gw_density_game *game, int longer_cells)
{
    return (int)fmin(max_steps, ceil(steps_until(game, longer_cells, game->horizon)));
}

/* Spaces the nodes evenly in steps_until, which is inverted by bisection. */
static void place_time_nodes(const gw_feedback_mesh *mesh, const gw_density_game *game)
{
    enum { BISECTIONS = 60 };      /* more than a double has bits of precision */
    const double min_step = 1e-13; /* keeps the last nodes apart in spite of rounding */
    const double total = steps_until(game, mesh->longer_cells, game->horizon);
    for (int n = 1; n < mesh->steps; n++) {
        const double target = total * n / mesh->steps;
        double low = mesh->fraction[n - 1];
        double high = 1;
        for (int k = 0; k < BISECTIONS; k++) {
            const double middle = (low + high) / 2;
            if (steps_until(game, mesh->longer_cells, middle * game->horizon) > target)
                high = middle;
            else
                low = middle;
        }
        mesh->fraction[n] = fmin(low, 1 - min_step * (mesh->steps - n));
    }
    mesh->fraction[mesh->steps] = 1;
}

static bool centre_is_open(const gw_mesh *cut, const gw_region *region, size_t i, size_t j)
{
    /* A centre that is within rounding of a wall counts as inside it. */
    const double min_depth = 1e-9 * fmin(cut->grid.spacing[0], cut->grid.spacing[1]);
    const double volume = gw_mesh_volume(cut, i, j);
    return volume == 1 || (volume > 0 && gw_region_signed_distance(
                                             region, gw_grid_centre(&cut->grid, i, j)) > min_depth);
}

/* Of the neighbours with an open centre, the one behind the widest face; else the cell itself. */
static size_t host_of(const gw_mesh *cut, const gw_region *region, size_t i, size_t j)
{
    const size_t *cells = cut->grid.cells;
    size_t host = i + j * cells[0];
    double widest = 0;
    for (size_t axis = 0; axis < 2; axis++) {
        for (size_t side = 0; side < 2; side++) {
            size_t at[2] = {i, j};
            const size_t face = at[axis] + side;
            if (face == 0 || face == cells[axis])
                continue;
            const double aperture =
                cut->aperture[axis][gw_bundle_index(cells[axis] + 1, at[1 - axis], face)];
            at[axis] = side == 0 ? face - 1 : face;
            if (aperture > widest && centre_is_open(cut, region, at[0], at[1])) {
                widest = aperture;
                host = at[0] + at[1] * cells[0];
            }
        }
    }
    return host;
}

/* Sets `merged` and `per_area`. */
static void merge_cut_cells(gw_feedback_mesh *mesh, const gw_mesh *cut, const gw_region *region)
{
    /* The density in a sliver says little about its surroundings, so an area counts as at least
     * this fraction of a cell. Chosen by trial. */
    const double min_area = 0.5;
    double *area = mesh->per_area; /* in cells, until the second loop inverts it */
    for (size_t k = 0; k < mesh->size; k++) {
        const size_t i = k % cut->grid.cells[0];
        const size_t j = k / cut->grid.cells[0];
        const double volume = gw_mesh_volume(cut, i, j);
        const size_t host =
            volume == 0 || centre_is_open(cut, region, i, j) ? k : host_of(cut, region, i, j);
        area[host] += volume;
        if (host != k)
            mesh->merged[mesh->merged_count++] = (gw_merged_cut_cell){k, host};
    }
    for (size_t k = 0; k < mesh->size; k++)
        mesh->per_area[k] =
            area[k] > 0 ? 1 / (gw_grid_cell_area(&cut->grid) * fmax(min_area, area[k])) : 0;
}

gw_status gw_feedback_mesh_init(gw_feedback_mesh *mesh, gw_arena *arena,
                                const gw_density_game *game, int longer_cells, gw_error *err)
{
    *mesh = (gw_feedback_mesh){.grid = gw_grid_nearly_square(game->box, longer_cells),
                               .longer_cells = longer_cells,
                               .steps = gw_feedback_mesh_steps(game, longer_cells)};
    mesh->size = gw_grid_size(&mesh->grid);
    mesh->fraction = GW_NEW(arena, double, (size_t)mesh->steps + 1);
    mesh->per_area = GW_NEW(arena, double, mesh->size);
    mesh->merged = GW_NEW(arena, gw_merged_cut_cell, game->region ? mesh->size : 0);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    place_time_nodes(mesh, game);
    const gw_fp_equation domain = {.dimensions = 2, .box = game->box, .region = game->region};
    gw_mesh cut;
    GW_TRY(gw_mesh_init(&cut, arena, &domain, mesh->grid.cells, err));
    merge_cut_cells(mesh, &cut, game->region);
    return GW_OK;
}

int gw_feedback_step_at(const gw_feedback_mesh *mesh, double fraction, double *within)
{
    int low = 0;
    int high = mesh->steps;
    while (high - low > 1) {
        const int middle = (low + high) / 2;
        if (mesh->fraction[middle] <= fraction)
            low = middle;
        else
            high = middle;
    }
    *within = (fraction - mesh->fraction[low]) / (mesh->fraction[low + 1] - mesh->fraction[low]);
    return low;
}

double gw_feedback_node_weight(const gw_feedback_mesh *mesh, int node)
{
    const int next = node < mesh->steps ? node + 1 : node;
    const int previous = node > 0 ? node - 1 : node;
    return (mesh->fraction[next] - mesh->fraction[previous]) / 2;
}
