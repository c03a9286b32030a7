/* Numbers the unknowns of a descent, and lays out their gradient and Hessian. */
#include "games/people/unknowns.h"

#include <stdlib.h>
#include <string.h>

/* s. The metric weighs a displacement like a change of velocity that builds it up in this time.
 * Without it, a step that is damped would be damped least where it bends a long path as a whole. */
static const double metric_time = 2;

/* s. Supports that touch within rounding count as overlapping. */
static const double support_margin = 1e-6;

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
        (gw_envelope){unknowns->count, GW_NEW(arena, size_t, room), GW_NEW(arena, size_t, room),
                      GW_NEW(arena, double, GW_ENVELOPE_PANEL *room)};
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
