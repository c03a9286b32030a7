/* The SIMD kernel for the linear programs of a group. Each lane does the arithmetic of
 * half_planes.c, which explains the method. A step is skipped only if no lane needs it. */
#include "agents/engine/group_program.h"
#include "agents/engine/half_planes.h"
#include "core/pack.h"

typedef struct point_pack {
    gw_pack x, y;
} point_pack;

typedef struct plane_pack {
    gw_pack x, y, bound;
} plane_pack;

/* One pack of lanes of a program. */
typedef struct program_pack {
    const gw_plane_row *row;
    size_t rows, lane;
    gw_pack max_speed;
} program_pack;

typedef struct solution_pack {
    point_pack velocity;
    gw_pack met, active; /* how many half-planes could be met; the last that moved the answer */
} solution_pack;

GW_INLINE plane_pack plane_at(const program_pack *program, size_t k)
{
    const gw_plane_row *row = &program->row[k];
    return (plane_pack){gw_load(row->normal_x + program->lane),
                        gw_load(row->normal_y + program->lane),
                        gw_load(row->bound + program->lane)};
}

GW_INLINE gw_pack violation_of(plane_pack plane, point_pack velocity)
{
    return plane.bound - (plane.x * velocity.x + plane.y * velocity.y);
}

GW_INLINE point_pack select_point(gw_pack_mask holds, point_pack then, point_pack otherwise)
{
    return (point_pack){gw_pack_select(holds, then.x, otherwise.x),
                        gw_pack_select(holds, then.y, otherwise.y)};
}

/* The feasible part of a line: foot + s * direction, for s in [low, high]. */
typedef struct interval_pack {
    point_pack foot, direction;
    gw_pack low, high;
} interval_pack;

/* Clips a line by the speed limit and by the first `count` half-planes. */
GW_INLINE interval_pack clip_line(const program_pack *program, plane_pack line, size_t count)
{
    const gw_pack square = program->max_speed * program->max_speed - line.bound * line.bound;
    const gw_pack half = gw_pack_select(square < 0, GW_PACK_OF(-1),
                                        gw_pack_sqrt(gw_pack_max(square, GW_PACK_OF(0))));
    interval_pack part = {
        {line.bound * line.x, line.bound * line.y}, {-line.y, line.x}, -half, half};
    for (size_t k = 0; k < count; k++) {
        const plane_pack other = plane_at(program, k);
        const gw_pack slope = other.x * part.direction.x + other.y * part.direction.y;
        const gw_pack violation = violation_of(other, part.foot);
        const gw_pack crossing = violation / slope;
        const gw_pack if_parallel = gw_pack_select(violation > GW_ROUNDED_VIOLATION,
                                                   GW_PACK_OF(-INFINITY), GW_PACK_OF(INFINITY));
        const gw_pack upper = gw_pack_select(slope < -GW_PARALLEL, crossing, if_parallel);
        part.low = gw_pack_select(slope > GW_PARALLEL, gw_pack_max(part.low, crossing), part.low);
        part.high = gw_pack_select(slope > GW_PARALLEL, part.high, gw_pack_min(part.high, upper));
    }
    return part;
}

/* `start` is the answer without half-planes. A lane whose `met` is 0 at the start is left alone. */
GW_INLINE solution_pack solve(const program_pack *program, point_pack objective, bool is_direction,
                              solution_pack start)
{
    solution_pack best = start;
    for (size_t k = 0; k < program->rows; k++) {
        const gw_pack place = GW_PACK_OF((int)k);
        const plane_pack plane = plane_at(program, k);
        const gw_pack_mask excludes = (violation_of(plane, best.velocity) > 0) & (place < best.met);
        if (!gw_any(excludes))
            continue;
        const interval_pack line = clip_line(program, plane, k);
        const gw_pack along = objective.x * line.direction.x + objective.y * line.direction.y;
        /* The reciprocal has the sign of a zero too. */
        const gw_pack s = is_direction ? gw_pack_select(1 / along < 0, line.low, line.high)
                                       : gw_pack_min(gw_pack_max(along, line.low), line.high);
        const point_pack on_line = {line.foot.x + s * line.direction.x,
                                    line.foot.y + s * line.direction.y};
        const gw_pack_mask moves = excludes & (line.low <= line.high);
        best.met = gw_pack_select(excludes & (line.low > line.high), place, best.met);
        best.velocity = select_point(moves, on_line, best.velocity);
        best.active = gw_pack_select(moves, place, best.active);
    }
    return best;
}

/* Writes the half-planes in which the earlier ones are violated no more than half-plane k. */
GW_INLINE void project(const program_pack *program, size_t k, gw_plane_row *projected)
{
    const plane_pack plane = plane_at(program, k);
    for (size_t i = 0; i < k; i++) {
        const plane_pack other = plane_at(program, i);
        const point_pack normal = {other.x - plane.x, other.y - plane.y};
        const gw_pack length = gw_pack_sqrt(normal.x * normal.x + normal.y * normal.y);
        const gw_pack inverse = 1 / gw_pack_max(length, GW_PACK_OF(GW_PARALLEL));
        /* One with the same normal as k gives no line. It becomes 0 . v >= 0. */
        const gw_pack scale = gw_pack_select(inverse < 0.5 / GW_PARALLEL, inverse, GW_PACK_OF(0));
        gw_store(projected[i].normal_x + program->lane, scale * normal.x);
        gw_store(projected[i].normal_y + program->lane, scale * normal.y);
        gw_store(projected[i].bound + program->lane, scale * (other.bound - plane.bound));
    }
}

GW_INLINE point_pack least_violation(const program_pack *program, gw_plane_row *projected,
                                     solution_pack found)
{
    point_pack velocity = found.velocity;
    gw_pack violation = GW_PACK_OF(0);
    for (size_t k = 0; k < program->rows; k++) {
        const gw_pack place = GW_PACK_OF((int)k);
        const plane_pack plane = plane_at(program, k);
        const gw_pack_mask is_worst =
            (violation_of(plane, velocity) > violation) & (place >= found.met);
        if (!gw_any(is_worst))
            continue;
        project(program, k, projected);
        const program_pack inner = {projected, k, program->lane, program->max_speed};
        const solution_pack start = {
            .velocity = {program->max_speed * plane.x, program->max_speed * plane.y},
            .met = gw_pack_select(is_worst, place, GW_PACK_OF(0))};
        const solution_pack better = solve(&inner, (point_pack){plane.x, plane.y}, true, start);
        velocity = select_point(is_worst & (better.met == place), better.velocity, velocity);
        violation = gw_pack_select(is_worst, violation_of(plane, velocity), violation);
    }
    return velocity;
}

static void solve_group(gw_group_program *group)
{
    const gw_pack rows = GW_PACK_OF((double)group->rows);
    for (size_t lane = 0; lane < group->lanes; lane += GW_PACK) {
        const gw_pack max_speed = gw_load(group->max_speed + lane);
        const program_pack program = {group->row, group->rows, lane, max_speed};
        const point_pack preferred = {gw_load(group->preferred_x + lane),
                                      gw_load(group->preferred_y + lane)};
        const gw_pack square = preferred.x * preferred.x + preferred.y * preferred.y;
        const gw_pack cap = gw_pack_select(square > max_speed * max_speed,
                                           max_speed / gw_pack_sqrt(square), GW_PACK_OF(1));
        const solution_pack start = {{cap * preferred.x, cap * preferred.y}, rows, GW_PACK_OF(-1)};
        solution_pack found = solve(&program, preferred, false, start);
        if (gw_any(found.met < rows))
            found.velocity = least_violation(&program, group->row + group->rows, found);
        gw_store(group->velocity_x + lane, found.velocity.x);
        gw_store(group->velocity_y + lane, found.velocity.y);
        gw_store(group->active + lane,
                 gw_pack_select(found.met < rows, GW_PACK_OF(-1), found.active));
    }
}

const gw_program_kernel GW_KERNEL(gw_group_solver) = {solve_group};
