/* Numbers the unknowns of a descent, and assembles their gradient and Hessian. */
#include "games/people/unknowns.h"

#include <stdlib.h>
#include <string.h>

/* s. The metric weighs a displacement like a change of velocity that builds it up in this time.
 * Without it, a step that is damped would be damped least where it bends a long path as a whole. */
static const double metric_time = 2;

/* s. Supports that touch within rounding count as overlapping. */
static const double support_margin = 1e-6;

/* Most terms are the far tails of Gaussians. One below this is left out of the Hessian, which it
 * would change by less than 1e-5 of the effort's part. */
static const double negligible_term = 1e-7;

/* Matrices of no more entries surely fit in memory. */
static const size_t unchecked_entries = 100000;

/* The times between which a control point acts. */
typedef struct gw_point_support {
    double begin, end;
    size_t player;
    int point;
} support;

static int first_free(const gw_person *person)
{
    return person->has_velocity ? 2 : 1;
}

static int last_free(const gw_person *person, const gw_spline *plan)
{
    return gw_spline_points(plan) - (person->leaves ? 2 : 3);
}

gw_status gw_unknowns_init(gw_unknowns *unknowns, gw_arena *arena, const gw_people_game *game,
                           const gw_spline *plan, const bool *changes, gw_error *err)
{
    *unknowns = (gw_unknowns){.game = game,
                              .of_point = GW_NEW(arena, size_t *, game->count),
                              .of_duration = GW_NEW(arena, size_t, game->count)};
    if (arena->failed)
        return GW_NO_MEMORY(err);
    for (size_t p = 0; p < game->count; p++)
        if (changes[p])
            unknowns->free_points +=
                (size_t)(last_free(&game->person[p], &plan[p]) - first_free(&game->person[p]) + 1);
    unknowns->count = 2 * unknowns->free_points;
    for (size_t p = 0; p < game->count; p++) {
        unknowns->of_duration[p] = changes[p] ? unknowns->count++ : GW_FIXED;
        const size_t points = changes[p] ? (size_t)gw_spline_points(&plan[p]) : 0;
        unknowns->of_point[p] = GW_NEW(arena, size_t, points + 1);
        for (size_t i = 0; unknowns->of_point[p] && i < points; i++)
            unknowns->of_point[p][i] = GW_FIXED;
    }
    const size_t room = unknowns->count + 1;
    unknowns->shape =
        (gw_envelope){unknowns->count, GW_NEW(arena, size_t, room), GW_NEW(arena, size_t, room)};
    unknowns->gradient = GW_NEW(arena, double, room);
    unknowns->support = GW_NEW(arena, support, room);
    return arena->failed ? GW_NO_MEMORY(err) : GW_OK;
}

void gw_unknowns_free(gw_unknowns *unknowns)
{
    free(unknowns->hessian);
}

static int by_end(const void *first, const void *second)
{
    const support *a = first;
    const support *b = second;
    if (a->end != b->end)
        return a->end < b->end ? -1 : 1;
    return a->player != b->player ? (a->player > b->player) - (a->player < b->player)
                                  : a->point - b->point;
}

static void sort_supports(const gw_unknowns *unknowns, const gw_spline *plan)
{
    support *next = unknowns->support;
    for (size_t p = 0; p < unknowns->game->count; p++) {
        if (unknowns->of_duration[p] == GW_FIXED)
            continue;
        const gw_person *person = &unknowns->game->person[p];
        const int intervals = plan[p].intervals;
        const double step = plan[p].duration / intervals;
        for (int i = first_free(person); i <= last_free(person, &plan[p]); i++) {
            /* The points of the last interval also carry the walk on beyond the goal. */
            const double beyond = person->leaves ? GW_FADING_TIME : INFINITY;
            /* Near its end, the plan of someone who stays is read up to a quarter step early. */
            const double lag = person->leaves ? 0 : unknowns->game->pair_step / 4;
            const double end = i + 1 < intervals ? (i + 1) * step + lag : plan[p].duration + beyond;
            *next++ = (support){person->walker->delay + step * gw_max(i - 3, 0) - support_margin,
                                person->walker->delay + end, p, i};
        }
    }
    qsort(unknowns->support, unknowns->free_points, sizeof *next, by_end);
}

static void set_metric(const gw_unknowns *unknowns, const gw_spline *plan, size_t p)
{
    const gw_envelope *shape = &unknowns->shape;
    const size_t *index = unknowns->of_point[p];
    const double speed = unknowns->game->person[p].speed;
    const double duration = plan->duration;
    unknowns->metric[shape->diagonal[unknowns->of_duration[p]]] =
        speed * speed * (1 / duration + duration / (3 * metric_time * metric_time));
    for (int i = 0; i + 1 < gw_spline_points(plan); i++) {
        const double dt =
            duration * (gw_spline_abscissa(plan, i + 1) - gw_spline_abscissa(plan, i));
        for (size_t axis = 0; axis < 2; axis++) {
            for (int k = i; k <= i + 1; k++)
                if (index[k] != GW_FIXED)
                    unknowns->metric[shape->diagonal[index[k] + axis]] +=
                        1 / dt + dt / (2 * metric_time * metric_time);
            if (index[i] != GW_FIXED && index[i + 1] != GW_FIXED)
                unknowns->metric[gw_envelope_index(shape, index[i] + axis, index[i + 1] + axis)] -=
                    1 / dt;
        }
    }
}

gw_status gw_unknowns_arrange(gw_unknowns *unknowns, const gw_spline *plan, gw_error *err)
{
    sort_supports(unknowns, plan);
    for (size_t k = 0; k < unknowns->free_points; k++) {
        const support *point = &unknowns->support[k];
        size_t first = k;
        while (first > 0 && unknowns->support[first - 1].end >= point->begin)
            first--;
        unknowns->of_point[point->player][point->point] = 2 * k;
        unknowns->shape.first[2 * k] = unknowns->shape.first[2 * k + 1] = 2 * first;
    }
    const size_t entries = unknowns->entries = gw_envelope_lay_out(&unknowns->shape);
    if (3 * entries >= unknowns->capacity && entries > unchecked_entries)
        GW_TRY(gw_memory_check(
            3.0 * sizeof(double) * (double)entries * unknowns->game->instance.parallel_solves,
            "the Hessian of the players' plans", "use fewer walkers, or a crowd model",
            gw_scene_place_of(unknowns->game->scene, "preset"), err));
    double *grown = gw_grow(unknowns->hessian, &unknowns->capacity, 3 * entries + 1, sizeof *grown);
    if (!grown)
        return GW_NO_MEMORY(err);
    unknowns->hessian = grown;
    unknowns->metric = grown + entries;
    unknowns->factor = grown + 2 * entries;
    memset(grown, 0, 2 * entries * sizeof *grown);
    memset(unknowns->gradient, 0, unknowns->count * sizeof *unknowns->gradient);
    for (size_t p = 0; p < unknowns->game->count; p++)
        if (unknowns->of_duration[p] != GW_FIXED)
            set_metric(unknowns, &plan[p], p);
    return GW_OK;
}

void gw_unknowns_move(const gw_unknowns *unknowns, const gw_spline *from, const double *step,
                      double fraction, gw_spline *to)
{
    for (size_t p = 0; p < unknowns->game->count; p++) {
        if (unknowns->of_duration[p] == GW_FIXED)
            continue;
        to[p].duration = from[p].duration + fraction * step[unknowns->of_duration[p]];
        for (int i = 0; i < gw_spline_points(&from[p]); i++) {
            const size_t index = unknowns->of_point[p][i];
            if (index != GW_FIXED)
                to[p].point[i] = gw_add(
                    from[p].point[i], gw_times(fraction, (gw_point){step[index], step[index + 1]}));
        }
        gw_fix_ends(&unknowns->game->person[p], &to[p]);
    }
}

/* An unknown that a term depends on: at most eight coordinates and a duration per player. */
enum { MAX_LOCAL = 18 };
typedef struct local_unknown {
    size_t index;
    double arguments[4]; /* their derivatives by it */
    double price;        /* the price's derivative by it */
    double mixed;        /* price's gradient . (the arguments' derivative by it and the duration) */
} local_unknown;

static double dot4(const double *a, const double *b)
{
    return (a[0] * b[0] + a[1] * b[1]) + (a[2] * b[2] + a[3] * b[3]);
}

static double along_gradient(const gw_expansion *price, const gw_point change[2])
{
    return dot4(price->gradient,
                (const double[4]){change[0].x, change[0].y, change[1].x, change[1].y});
}

/* Lists one player's unknowns, with the duration last, and returns their number. A given initial
 * velocity ties control point 1 to the duration; see gw_fix_ends. */
static int list_unknowns(const gw_unknowns *unknowns, const gw_spline *plan,
                         const gw_expansion *price, const gw_dependence *on, local_unknown *local)
{
    const gw_person *person = &unknowns->game->person[on->player];
    gw_point by[2][2];
    memcpy(by, on->by_duration, sizeof by);
    int count = 0;
    for (int k = 0; k < 4; k++) {
        const size_t index = unknowns->of_point[on->player][on->first + k];
        for (int axis = 0; axis < 2 && index != GW_FIXED; axis++) {
            local_unknown *unknown = &local[count++];
            *unknown = (local_unknown){.index = index + (size_t)axis};
            unknown->arguments[axis] = on->sign * on->by_point[0][k];
            unknown->arguments[2 + axis] = on->sign * on->by_point[1][k];
            unknown->price = dot4(price->gradient, unknown->arguments);
            unknown->mixed = on->sign * (price->gradient[axis] * on->mixed[0][k] +
                                         price->gradient[2 + axis] * on->mixed[1][k]);
        }
        if (on->first + k != 1 || !person->has_velocity)
            continue;
        const gw_point tie = gw_times(1.0 / (3 * plan[on->player].intervals), person->velocity);
        for (int argument = 0; argument < 2; argument++) {
            by[0][argument] = gw_add(by[0][argument], gw_times(on->by_point[argument][k], tie));
            by[1][argument] = gw_add(by[1][argument], gw_times(2 * on->mixed[argument][k], tie));
        }
    }
    local[count] = (local_unknown){unknowns->of_duration[on->player],
                                   {on->sign * by[0][0].x, on->sign * by[0][0].y,
                                    on->sign * by[0][1].x, on->sign * by[0][1].y},
                                   on->sign * along_gradient(price, by[0]),
                                   on->sign * along_gradient(price, by[1])};
    return count + 1;
}

void gw_unknowns_add(const gw_unknowns *unknowns, const gw_spline *plan, const gw_expansion *price,
                     double factor, const gw_dependence *dependence, int dependences)
{
    const gw_envelope *shape = &unknowns->shape;
    double *hessian = unknowns->hessian;
    local_unknown local[MAX_LOCAL];
    int end[2] = {0, 0}; /* of each player's unknowns */
    int count = 0;
    double weight = factor;
    for (int d = 0; d < dependences; d++) {
        end[d] = count += list_unknowns(unknowns, plan, price, &dependence[d], local + count);
        weight *= dependence[d].weight[0];
    }
    const bool is_negligible = weight * price->value < negligible_term;
    for (int i = 0; i < count; i++) {
        unknowns->gradient[local[i].index] += weight * local[i].price;
        if (is_negligible)
            continue;
        double hessian_times[4];
        for (int k = 0; k < 4; k++)
            hessian_times[k] = weight * dot4(price->hessian[k], local[i].arguments);
        for (int j = 0; j <= i; j++)
            hessian[gw_envelope_index(shape, local[i].index, local[j].index)] +=
                dot4(hessian_times, local[j].arguments);
    }
    /* The arguments and the weights are not linear in the durations. */
    for (int d = 0; d < dependences; d++) {
        const local_unknown *duration = &local[end[d] - 1];
        const double others = factor * (dependences == 2 ? dependence[1 - d].weight[0] : 1);
        const double slope = others * dependence[d].weight[1];
        unknowns->gradient[duration->index] += slope * price->value;
        if (is_negligible)
            continue;
        hessian[shape->diagonal[duration->index]] +=
            others * dependence[d].weight[2] * price->value + slope * duration->price;
        for (int i = 0; i < count; i++) {
            const bool is_same_player = (i < end[0]) == (d == 0);
            hessian[gw_envelope_index(shape, duration->index, local[i].index)] +=
                slope * local[i].price + (is_same_player ? weight * local[i].mixed : 0);
        }
    }
    if (dependences == 2 && !is_negligible)
        hessian[gw_envelope_index(shape, local[end[0] - 1].index, local[end[1] - 1].index)] +=
            factor * dependence[0].weight[1] * dependence[1].weight[1] * price->value;
}
