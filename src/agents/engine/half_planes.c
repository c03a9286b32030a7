/* The two-dimensional linear program for a velocity, by Seidel's incremental method: whenever a
 * half-plane excludes the best velocity so far, the next best lies on that half-plane's line. */
#include "agents/engine/half_planes.h"

/* The feasible part of a line: foot + s * direction, for s in [low, high]. */
typedef struct interval {
    gw_point foot, direction;
    double low, high;
} interval;

/* Clips a half-plane's line by the others and the speed limit. If nothing is left, low > high. */
static inline interval clip_line(const gw_half_plane *line, const gw_half_plane *others,
                                 size_t count, double max_speed)
{
    const double square = max_speed * max_speed - line->bound * line->bound;
    const double half = square < 0 ? -1 : sqrt(square);
    interval part = {gw_times(line->bound, line->normal), gw_left_of(line->normal), -half, half};
    for (size_t k = 0; k < count; k++) {
        const double slope = gw_dot(others[k].normal, part.direction);
        const double violation = others[k].bound - gw_dot(others[k].normal, part.foot);
        if (fabs(slope) <= GW_PARALLEL) {
            part.high = violation > GW_ROUNDED_VIOLATION ? -INFINITY : part.high;
            continue;
        }
        /* The sign of the slope says which end is cut. A branch on it would be mispredicted. */
        const double far = copysign(INFINITY, slope);
        part.low = gw_max(part.low, gw_min(violation / slope, far));
        part.high = gw_min(part.high, gw_max(violation / slope, far));
    }
    return part;
}

static gw_point nearest_point(const interval *part, double s)
{
    return gw_add(part->foot, gw_times(gw_min(gw_max(s, part->low), part->high), part->direction));
}

/* The objective is a velocity to be near to, or with `is_direction` a direction to go furthest in.
 * Returns how many of the half-planes could be met. `active` is the last that moved the answer. */
static inline size_t solve(const gw_half_plane *plane, size_t count, double max_speed,
                           gw_point objective, bool is_direction, gw_point *velocity,
                           const gw_half_plane **active)
{
    gw_point best = is_direction ? gw_times(max_speed, objective) : gw_capped(objective, max_speed);
    size_t k = 0;
    for (; k < count; k++) {
        if (gw_dot(plane[k].normal, best) >= plane[k].bound)
            continue;
        const interval line = clip_line(&plane[k], plane, k, max_speed);
        if (line.low > line.high)
            break;
        const double along = gw_dot(objective, line.direction);
        best = nearest_point(&line, is_direction ? copysign(INFINITY, along) : along);
        *active = &plane[k];
    }
    *velocity = best;
    return k;
}

/* Minimises the largest violation, from half-plane `first` on. This is a linear program in three
 * dimensions, and the same incremental method solves it: if half-plane k is violated most, the
 * velocity goes as far along k's normal as it can while no earlier one is violated more. */
static gw_point least_violation(const gw_velocity_program *program, size_t first, gw_point velocity)
{
    const gw_half_plane *plane = program->plane;
    gw_half_plane *projected = program->plane + program->count;
    const gw_half_plane *active = NULL;
    double violation = 0;
    for (size_t k = 0; k < program->walls; k++)
        projected[k] = plane[k];
    for (size_t k = first; k < program->count; k++) {
        if (plane[k].bound - gw_dot(plane[k].normal, velocity) <= violation)
            continue;
        size_t count = program->walls;
        for (size_t other = program->walls; other < k; other++) {
            const gw_point normal = gw_sub(plane[other].normal, plane[k].normal);
            const double scale = 1 / gw_max(gw_length(normal), GW_PARALLEL);
            projected[count] =
                (gw_half_plane){gw_times(scale, normal),
                                scale * (plane[other].bound - plane[k].bound), GW_BY_WALKER, 0};
            count += scale < 0.5 / GW_PARALLEL; /* one with the same normal as k gives no line */
        }
        gw_point better;
        if (solve(projected, count, program->max_speed, plane[k].normal, true, &better, &active) ==
            count)
            velocity = better;
        violation = plane[k].bound - gw_dot(plane[k].normal, velocity);
    }
    return velocity;
}

gw_velocity_solution gw_solve_velocity_program(const gw_velocity_program *program)
{
    gw_velocity_solution solution = {0};
    const size_t met = solve(program->plane, program->count, program->max_speed, program->preferred,
                             false, &solution.velocity, &solution.active);
    if (met < program->count)
        return (gw_velocity_solution){least_violation(program, met, solution.velocity), NULL};
    return solution;
}

gw_segment gw_feasible_edge(const gw_velocity_program *program, const gw_half_plane *line)
{
    const interval edge = clip_line(line, program->plane, program->count, program->max_speed);
    return (gw_segment){nearest_point(&edge, edge.low), nearest_point(&edge, edge.high)};
}
