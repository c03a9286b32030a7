/* The least eigenvalue of the potential's Hessian, by Lanczos' method.
 *
 * The Hessian is B + R. B holds the efforts, and the stiff terms that keep the paths on walls and
 * centre lines. It is positive definite, and does not couple the players. R holds the repulsions
 * and a user's running cost. The least mu with R v = mu B v gives the curvature 2 (1 + mu), since
 * the effort's Hessian is twice the metric. The stiff terms remove the changes that they forbid
 * from this problem, so they do not slow the method down. No matrix of all players is stored. */
#include "games/hjb_game/curvature.h"

#include "core/batch.h"
#include "core/random.h"
#include "games/hjb_game/block_tridiagonal.h"
#include "games/hjb_game/polish.h"
#include "solvers/optimise/ritz.h"

#include <math.h>
#include <string.h>

/* The first few Ritz values can look converged by chance. */
enum { MIN_STEPS = 8, MAX_STEPS = GW_MAX_LANCZOS_STEPS };

static const double curvature_of_effort = 2;

/* The curvature is rounded up to a multiple of this, so rounding errors never make it negative. */
static const double resolution = 1.0 / 1024;

/* The iteration ends when the residual, which bounds the error of mu, is below the first. Below the
 * second, the length of a new direction shows that the Krylov space is exhausted. */
static const double tolerance = 1e-4;
static const double breakdown = 1e-9;

/* A penalty far above the effort's entries keeps an end on the centre line if it lies there. */
static const double centre_line_penalty = 1e6;

/* Each array has an entry for every point of the profile. A vector is zero at the first point of a
 * path, and on the paths of players who do not react. */
typedef struct lanczos {
    const gw_hjb_game *game;
    const gw_profile *profile;
    size_t size;
    gw_point_terms *metric; /* B */
    gw_symmetric *inverse_pivot;
    gw_point *vector;                 /* the newest of the basis, v[k] */
    gw_point *image, *previous_image; /* B v[k] and B v[k - 1] */
    gw_point *residual;               /* B v[k + 1], before it is normalised */
    double diagonal[MAX_STEPS], off_diagonal[MAX_STEPS], ritz[MAX_STEPS];
} lanczos;

static size_t first_index(const lanczos *work, size_t p)
{
    return p * ((size_t)work->profile->steps + 1);
}

static bool reacts(const lanczos *work, size_t p)
{
    return work->game->player[p].walker->reactive;
}

/* Returns false if B is not positive definite, which happens only if a path is not finite. */
static bool factorise_metric(const lanczos *work, size_t p)
{
    const gw_hjb_game_player *player = &work->game->player[p];
    const int steps = work->profile->steps;
    const gw_point *path = gw_path_of(work->profile, p);
    gw_point_terms *terms = work->metric + first_index(work, p);
    const double stiffness = curvature_of_effort * steps / work->game->horizon;
    for (int n = 0; n <= steps; n++) {
        const double diagonal = n < steps ? 2 * stiffness : stiffness;
        terms[n] = (gw_point_terms){.convex = {diagonal, 0, diagonal},
                                    .off_diagonal = {-stiffness, 0, -stiffness}};
    }
    (void)gw_expand_walls(work->game, path, steps, GW_WALL_REACH, terms);
    if (gw_is_on_centre_line(player, path[steps]))
        terms[steps].convex = gw_rank_one_update(terms[steps].convex, centre_line_penalty,
                                                 gw_left_of(player->heading));
    return gw_block_factorise(terms, steps, 0, work->inverse_pivot + first_index(work, p));
}

static gw_point hessian_times(const gw_point_terms *terms, gw_point change)
{
    return gw_sub(gw_symmetric_times(terms->convex, change),
                  gw_symmetric_times(terms->concave, change));
}

/* residual = R vector. The costs are summed by the trapezoidal rule. */
static void apply_running_costs(const lanczos *work)
{
    const gw_hjb_game *game = work->game;
    const int steps = work->profile->steps;
    const double dt = game->horizon / steps;
    const gw_point *point = work->profile->point;
    memset(work->residual, 0, work->size * sizeof *work->residual);
    for (size_t p = 0; p < game->count; p++) {
        for (int n = 1; n <= steps; n++) {
            const double weight = n < steps ? dt : dt / 2;
            const size_t i = first_index(work, p) + (size_t)n;
            for (size_t q = p + 1; q < game->count; q++) {
                const size_t j = first_index(work, q) + (size_t)n;
                gw_point_terms pair = {0};
                (void)gw_expand_repulsion(game->params, gw_sub(point[i], point[j]), weight, &pair);
                const gw_point force =
                    hessian_times(&pair, gw_sub(work->vector[i], work->vector[j]));
                work->residual[i] = gw_add(work->residual[i], force);
                work->residual[j] = gw_sub(work->residual[j], force);
            }
            gw_point_terms running = {0};
            (void)gw_expand_running_cost(game, p, point[i], n * dt, weight, &running);
            work->residual[i] = gw_add(work->residual[i], hessian_times(&running, work->vector[i]));
        }
    }
}

static double inner_product(const lanczos *work, const gw_point *first, const gw_point *second)
{
    double sum = 0;
    for (size_t i = 0; i < work->size; i++)
        sum += gw_dot(first[i], second[i]);
    return sum;
}

/* Makes the next vector of the basis from the residual. Returns its length in the metric B before
 * it is normalised. */
static double extend_basis(const lanczos *work)
{
    const int steps = work->profile->steps;
    for (size_t p = 0; p < work->game->count; p++) {
        if (!reacts(work, p))
            continue;
        const size_t first = first_index(work, p);
        memcpy(work->vector + first + 1, work->residual + first + 1,
               (size_t)steps * sizeof *work->vector);
        gw_block_solve(work->metric + first, work->inverse_pivot + first, steps,
                       work->vector + first);
    }
    const double length = sqrt(fmax(0, inner_product(work, work->vector, work->residual)));
    const double scale = length > 0 ? 1 / length : 0;
    for (size_t i = 0; i < work->size; i++) {
        work->previous_image[i] = work->image[i];
        work->image[i] = gw_times(scale, work->residual[i]);
        work->vector[i] = gw_times(scale, work->vector[i]);
    }
    return length;
}

/* White noise as the residual gives a smooth start, rich in the modes that may curve downwards. */
static void start_basis(const lanczos *work)
{
    gw_random random = gw_random_stream(0, GW_RANDOM_EIGENVECTOR, 0);
    for (size_t i = 0; i < work->size; i++) {
        work->residual[i].x = gw_random_uniform(&random) - 0.5;
        work->residual[i].y = gw_random_uniform(&random) - 0.5;
    }
    (void)extend_basis(work);
}

/* The recurrence b[k] B v[k + 1] = R v[k] - a[k] B v[k] - b[k - 1] B v[k - 1]. */
static void take_step(lanczos *work, int k)
{
    GW_BATCHED(apply_running_costs(work));
    const double a = work->diagonal[k] = inner_product(work, work->vector, work->residual);
    const double b = k > 0 ? work->off_diagonal[k - 1] : 0;
    for (size_t i = 0; i < work->size; i++)
        work->residual[i] = gw_sub(work->residual[i], gw_add(gw_times(a, work->image[i]),
                                                             gw_times(b, work->previous_image[i])));
    work->off_diagonal[k] = extend_basis(work);
}

/* Returns the least mu, or NaN if R is not finite. *count becomes the number of steps. */
static double least_eigenvalue(lanczos *work, int *count)
{
    start_basis(work);
    for (*count = 1;; ++*count) {
        take_step(work, *count - 1);
        const double length = work->off_diagonal[*count - 1];
        if (!isfinite(work->diagonal[*count - 1] + length))
            return NAN;
        const double least =
            gw_lowest_ritz_value(*count, work->diagonal, work->off_diagonal, work->ritz);
        const double error_bound = length * fabs(work->ritz[*count - 1]);
        if (*count == MAX_STEPS || length <= breakdown ||
            (*count >= MIN_STEPS && error_bound <= tolerance * fmax(1, fabs(least))))
            return least;
    }
}

/* The basis is not stored, so its steps are taken again. */
static void sum_ritz_vector(lanczos *work, int count, gw_point *sum)
{
    start_basis(work);
    for (int k = 0; k < count; k++) {
        for (size_t i = 0; i < work->size; i++)
            sum[i] = gw_add(sum[i], gw_times(work->ritz[k], work->vector[i]));
        take_step(work, k);
    }
}

static double find_curvature(lanczos *work, gw_point *direction)
{
    for (size_t p = 0; p < work->game->count; p++)
        if (reacts(work, p) && !factorise_metric(work, p))
            return NAN;
    int count = 0;
    const double exact = curvature_of_effort * (1 + least_eigenvalue(work, &count));
    /* Adding 0 turns -0 into 0. */
    const double curvature = resolution * ceil(exact / resolution) + 0.0;
    if (curvature < 0)
        sum_ritz_vector(work, count, direction);
    return gw_min(curvature_of_effort, curvature);
}

gw_status gw_hjb_game_curvature(const gw_hjb_game *game, const gw_profile *profile,
                                double *curvature, const gw_profile *direction, gw_error *err)
{
    const size_t size = game->count * ((size_t)profile->steps + 1);
    gw_arena arena = {0};
    lanczos work = {.game = game,
                    .profile = profile,
                    .size = size,
                    .metric = GW_NEW(&arena, gw_point_terms, size),
                    .inverse_pivot = GW_NEW(&arena, gw_symmetric, size),
                    .vector = GW_NEW(&arena, gw_point, size),
                    .image = GW_NEW(&arena, gw_point, size),
                    .previous_image = GW_NEW(&arena, gw_point, size),
                    .residual = GW_NEW(&arena, gw_point, size)};
    const bool failed = arena.failed;
    *curvature = failed ? NAN : find_curvature(&work, direction->point);
    gw_arena_free(&arena);
    return failed ? GW_NO_MEMORY(err) : GW_OK;
}
