#include "games/fp_feedback/stand.h"

#include <math.h>
#include <stdlib.h>

const gw_feedback_params *gw_feedback_params_of(const gw_nash_game *game)
{
    return (const gw_feedback_params *)game->params;
}

double gw_stand_bytes(const gw_nash_game *game, int longer)
{
    size_t cells[2];
    gw_plane_cells(game->box, longer, cells);
    const double per_cell = (double)(sizeof(gw_stored_vector) + sizeof(float)) *
                                (gw_lattice_steps(game, longer) + 1.0) +
                            (double)sizeof(double) * gw_feedback_params_of(game)->value_frames;
    return (double)cells[0] * (double)cells[1] * (((double)game->count + 1) * per_cell + 500);
}

/* Enough to make up for the drift's miss and to gather the density, twice over; and to dodge. */
static double first_limit(const gw_nash_game *game, size_t p)
{
    const gw_nash_player *own = &game->player[p];
    const double way = gw_distance(own->course[GW_COURSE_STEPS], own->walker->goal) +
                       4 * gw_nash_free_spread(game, p, game->horizon);
    return 2 * way / game->horizon + (game->count > 1 && game->params->rho > 0 ? 2 : 0);
}

static gw_status lay_out(gw_stand *stand, int longer, gw_error *err)
{
    const gw_nash_game *game = stand->game;
    gw_arena *arena = &stand->arena;
    GW_TRY(gw_lattice_init(&stand->lattice, arena, game, longer, err));
    const size_t nodes = (size_t)stand->lattice.steps + 1;
    const size_t size = stand->lattice.size;
    stand->player = GW_NEW(arena, gw_strategy, game->count);
    stand->part = GW_NEW(arena, gw_cost_parts, game->count);
    for (size_t p = 0; !arena->failed && p <= game->count; p++)
        *(p < game->count ? &stand->player[p] : &stand->spare) = (gw_strategy){
            .control = GW_NEW(arena, gw_stored_vector, nodes * size),
            .mass = GW_NEW(arena, float, nodes *size),
            .moments = GW_NEW(arena, gw_moments, nodes),
            .value = GW_NEW(arena, double, (size_t)gw_feedback_params_of(game)->value_frames *size),
            .limit = first_limit(game, p % game->count)};
    return arena->failed ? GW_NO_MEMORY(err) : GW_OK;
}

gw_status gw_stand_create(const gw_nash_game *game, int longer, gw_stand **out, gw_error *err)
{
    *out = calloc(1, sizeof **out);
    if (!*out)
        return GW_NO_MEMORY(err);
    (*out)->game = game;
    (*out)->threads = 1;
    return lay_out(*out, longer, err);
}

void gw_stand_destroy(gw_stand *stand)
{
    if (stand)
        gw_arena_free(&stand->arena);
    free(stand);
}

/* Within five cells of the goal the control is never held back, however narrow the density. */
double gw_stand_limit(const gw_stand *stand, size_t player, double time)
{
    return stand->player[player].limit + 5 * fmax(stand->lattice.h[0], stand->lattice.h[1]) *
                                             gw_feedback_gain(stand->game, player, time);
}

gw_point gw_stand_control(const gw_stand *stand, size_t player, gw_point at, double share)
{
    const gw_lattice *lattice = &stand->lattice;
    size_t low[2];
    double part[3];
    for (int axis = 0; axis < 2; axis++) {
        const double last = (double)lattice->raster.cells[axis] - 1;
        double place = gw_along(gw_sub(at, lattice->raster.box.low), axis) / lattice->h[axis] - 0.5;
        place = place < -0.5 ? -0.5 : place > last + 0.5 ? last + 0.5 : place;
        low[axis] = (size_t)(place < 0 ? 0 : place > last - 1 ? last - 1 : place);
        part[axis] = place - (double)low[axis];
    }
    const size_t step = (size_t)gw_lattice_step_at(lattice, share, &part[2]);
    gw_point sum = {0, 0};
    for (size_t k = 0; k < 8; k++) {
        const gw_stored_vector u =
            stand->player[player]
                .control[(step + k / 4) * lattice->size +
                         (low[1] + k / 2 % 2) * lattice->raster.cells[0] + low[0] + k % 2];
        const double weight = (k % 2 ? part[0] : 1 - part[0]) *
                              (k / 2 % 2 ? part[1] : 1 - part[1]) * (k / 4 ? part[2] : 1 - part[2]);
        sum = gw_add(sum, gw_times(weight, (gw_point){u.x, u.y}));
    }
    return sum;
}

static double overlap_of(const gw_stand *stand, size_t p, size_t q)
{
    const gw_lattice *lattice = &stand->lattice;
    double sum = 0;
    for (int n = 0; n <= lattice->steps; n++) {
        const float *first = stand->player[p].mass + (size_t)n * lattice->size;
        const float *second = stand->player[q].mass + (size_t)n * lattice->size;
        double now = 0;
        for (size_t k = 0; k < lattice->size; k++)
            now += lattice->per_area[k] * first[k] * second[k];
        sum += now * (lattice->share[n + (n < lattice->steps)] - lattice->share[n - (n > 0)]) / 2;
    }
    return stand->game->params->rho * stand->game->horizon * sum;
}

void gw_stand_price_overlaps(const gw_stand *stand)
{
    for (size_t p = 0; p < stand->game->count; p++) {
        stand->part[p].overlap = 0;
        for (size_t q = 0; q < p; q++) {
            const double overlap = overlap_of(stand, p, q);
            stand->part[p].overlap += overlap;
            stand->part[q].overlap += overlap;
        }
    }
}

static gw_point mean_at(const gw_moments *moments)
{
    return (gw_point){moments->mean[0], moments->mean[1]};
}

/* Of the parabola through three nodes round this one, per share of the horizon. */
static gw_point slope_at(const gw_lattice *lattice, const gw_moments *moments, int node)
{
    const int middle = node == 0 ? 1 : node == lattice->steps ? node - 1 : node;
    const double *share = lattice->share + middle;
    const gw_point early = gw_sub(mean_at(moments + middle), mean_at(moments + middle - 1));
    const gw_point late = gw_sub(mean_at(moments + middle + 1), mean_at(moments + middle));
    return gw_between(gw_times(1 / (share[0] - share[-1]), early),
                      gw_times(1 / (share[1] - share[0]), late),
                      (2 * lattice->share[node] - share[-1] - share[0]) / (share[1] - share[-1]));
}

gw_pose gw_stand_pose(const void *stand, size_t player, double share)
{
    const gw_stand *own = stand;
    const gw_lattice *lattice = &own->lattice;
    const gw_moments *moments = own->player[player].moments;
    double s = 0;
    const int n = gw_lattice_step_at(lattice, share, &s);
    const double length = lattice->share[n + 1] - lattice->share[n];
    const gw_point chord = gw_sub(mean_at(moments + n + 1), mean_at(moments + n));
    const gw_point early = gw_sub(gw_times(length, slope_at(lattice, moments, n)), chord);
    const gw_point late = gw_sub(gw_times(length, slope_at(lattice, moments, n + 1)), chord);
    const gw_point bulge = gw_sub(gw_times(1 - s, early), gw_times(s, late));
    const gw_point rise = gw_add(
        chord, gw_add(gw_times((1 - s) * (1 - 3 * s), early), gw_times(s * (3 * s - 2), late)));
    const gw_point variance =
        gw_between((gw_point){moments[n].variance[0], moments[n].variance[1]},
                   (gw_point){moments[n + 1].variance[0], moments[n + 1].variance[1]}, s);
    return (gw_pose){
        gw_add(mean_at(moments + n), gw_times(s, gw_add(chord, gw_times(1 - s, bulge)))),
        gw_times(1 / (length * own->game->horizon), rise),
        {sqrt(fmax(0, variance.x)), sqrt(fmax(0, variance.y))}};
}
