/* The kernels on groups of agents must agree with the code for single agents. */
#include "support.h"

#include "agents/engine/group_program.h"
#include "agents/engine/half_planes.h"
#include "agents/engine/neighbours.h"
#include "agents/engine/pairs.h"

static const char *const kernels[] = {"plain", "avx2", "widest"};

enum { ROWS = 12 };

/* Some normals repeat or oppose the one before, so that lines are parallel. */
static gw_half_plane random_plane(gw_random *random, const gw_half_plane *before)
{
    const double angle = 2 * M_PI * gw_random_uniform(random);
    const double kind = gw_random_uniform(random);
    const gw_point normal = before && kind < 0.2 ? gw_times(kind < 0.1 ? 1 : -1, before->normal)
                                                 : (gw_point){cos(angle), sin(angle)};
    return (gw_half_plane){normal, 2.2 * gw_random_uniform(random) - 1.6, GW_BY_WALKER, 0};
}

static gw_velocity_program random_program(gw_random *random, gw_half_plane *plane,
                                          gw_group_program *group, size_t lane)
{
    const gw_velocity_program program = {
        .plane = plane,
        .count = gw_random_bits(random) % (ROWS + 1),
        .preferred = {gw_random_normal(random), gw_random_normal(random)},
        .max_speed = 0.3 + gw_random_uniform(random)};
    for (size_t k = 0; k < ROWS; k++) {
        plane[k] = random_plane(random, k > 0 ? &plane[k - 1] : NULL);
        group->row[k].normal_x[lane] = plane[k].normal.x;
        group->row[k].normal_y[lane] = plane[k].normal.y;
        group->row[k].bound[lane] = k < program.count ? plane[k].bound : -INFINITY;
    }
    group->preferred_x[lane] = program.preferred.x;
    group->preferred_y[lane] = program.preferred.y;
    group->max_speed[lane] = program.max_speed;
    return program;
}

START_TEST(each_lane_solves_its_own_program)
{
    setenv("GIVEWAY_KERNELS", kernels[_i], 1);
    const gw_program_kernel *kernel = GW_PICK_PACK_KERNEL(gw_group_solver, GW_GROUP);
    gw_random random = {1};
    size_t infeasible = 0;
    size_t on_a_line = 0;
    for (int trial = 0; trial < 500; trial++) {
        gw_plane_row row[2 * ROWS];
        gw_half_plane plane[GW_GROUP][2 * ROWS];
        gw_velocity_program alone[GW_GROUP];
        gw_group_program group = {.row = row, .rows = ROWS, .lanes = GW_GROUP};
        for (size_t lane = 0; lane < GW_GROUP; lane++)
            alone[lane] = random_program(&random, plane[lane], &group, lane);
        kernel->solve(&group);
        for (size_t lane = 0; lane < GW_GROUP; lane++) {
            const gw_velocity_solution wanted = gw_solve_velocity_program(&alone[lane]);
            const gw_point found = {group.velocity_x[lane], group.velocity_y[lane]};
            const double active = wanted.active ? (double)(wanted.active - plane[lane]) : -1;
            if (!(gw_distance(found, wanted.velocity) < 1e-12) || group.active[lane] != active)
                ck_abort_msg("trial %d, lane %zu differs", trial, lane);
            on_a_line += wanted.active != NULL;
            infeasible += alone[lane].count > 0 &&
                          gw_dot(plane[lane][0].normal, found) < plane[lane][0].bound - 1e-6;
        }
    }
    ck_assert_uint_gt(infeasible, 100);
    ck_assert_uint_gt(on_a_line, 1000);
}
END_TEST

enum { AGENTS = 300, MOST = GW_FEW_NEIGHBOURS + 3 };

/* The listed neighbour must lie within the radius, and have exactly k others before it. One past
 * the list, either the list is full or nobody is left. */
static void check_lane(const gw_crowd *crowd, const gw_agent *agent,
                       const gw_group_neighbours *near, size_t lane)
{
    const size_t count = (size_t)near->count[lane];
    for (size_t k = 0; k <= count; k++) {
        const double limit =
            k < count ? gw_distance(gw_agent_in_slot(crowd, near->slot[k][lane])->position,
                                    agent->position)
                      : near->radius[lane];
        size_t nearer = 0;
        for (const gw_agent *other = crowd->agent; other < crowd->agent + AGENTS; other++)
            nearer += other != agent && gw_distance(other->position, agent->position) < limit;
        if (k == count && nearer > near->most[lane])
            nearer = near->most[lane];
        if (nearer != k || limit > near->radius[lane])
            ck_abort_msg("slot %u: neighbour %zu has %zu before it", agent->slot, k, nearer);
    }
}

/* Each lane has its own radius and number. */
static void check_group(const gw_crowd *crowd, gw_worker *worker, const gw_group *group)
{
    uint32_t slot[MOST][GW_GROUP];
    gw_group_neighbours near = {.through_walls = true, .slot = slot};
    for (size_t lane = 0; lane < GW_GROUP; lane++) {
        near.radius[lane] = 1.5 * (group->agent[lane]->walker % 5);
        near.most[lane] = group->agent[lane]->walker % (MOST + 1);
    }
    gw_nearest_of_group(crowd, worker, group, &near);
    for (size_t lane = 0; lane < group->count; lane++)
        check_lane(crowd, group->agent[lane], &near, lane);
    worker->totals.flagged += group->count;
}

/* The crowd is dense in its middle and sparse outside. In the second round, each search begins with
 * the radius that the first has left. */
START_TEST(each_lane_finds_its_nearest_neighbours)
{
    setenv("GIVEWAY_KERNELS", kernels[_i], 1);
    static gw_agent agent[AGENTS];
    const gw_edge_tree walls = {0};
    gw_crowd crowd = {.walls = &walls,
                      .search = GW_PICK_PACK_KERNEL(gw_search, GW_GROUP),
                      .group_kernel = GW_PICK_PACK_KERNEL(gw_group_kernel, GW_GROUP),
                      .settings = gw_usual_settings(0.1),
                      .agent = agent,
                      .count = AGENTS};
    gw_random random = {2};
    gw_box box = gw_box_empty();
    for (uint32_t k = 0; k < AGENTS; k++) {
        const gw_point at = {gw_random_normal(&random), gw_random_normal(&random)};
        agent[k] = (gw_agent){.position = gw_times(k % 2 ? 1.5 : 12, at), .walker = k};
        gw_box_add(&box, agent[k].position);
    }
    gw_error err;
    ASSERT_OK(gw_cell_list_init(&crowd.grid, &crowd.arena, AGENTS, &err));
    gw_cell_list_fill(&crowd.grid, &agent->position, sizeof *agent, AGENTS, box, 2);
    gw_body body[AGENTS] = {0};
    crowd.body = body;
    uint32_t slot[AGENTS + GW_CELL_LIST_PADDING];
    double square[AGENTS + GW_CELL_LIST_PADDING] = {0};
    gw_worker worker = {.slot = slot, .square = square};
    gw_group group = {0};
    for (uint32_t k = 0; k < 2 * AGENTS; k++) {
        gw_agent *next = gw_agent_in_slot(&crowd, k % AGENTS);
        next->slot = k % AGENTS;
        gw_group_add(&crowd, &worker, &group, next, check_group);
    }
    gw_group_flush(&crowd, &worker, &group, check_group);
    ck_assert_uint_eq(worker.totals.flagged, (size_t)2 * AGENTS);
    gw_arena_free(&crowd.arena);
}
END_TEST

/* Whether the segment between two points crosses the wall x = 0, |y| < 3. */
static bool crosses_wall(gw_point a, gw_point b)
{
    return a.x * b.x < 0 && fabs(a.y + (b.y - a.y) * a.x / (a.x - b.x)) < 3;
}

/* The first slot from `slot` on that holds a neighbour of the agent, or AGENTS. */
static uint32_t next_neighbour(const gw_crowd *crowd, const gw_agent *agent, double radius,
                               uint32_t slot)
{
    for (; slot < AGENTS; slot++) {
        const gw_point at = gw_agent_in_slot(crowd, slot)->position;
        if (slot != agent->slot && gw_distance(at, agent->position) < radius &&
            !crosses_wall(at, agent->position))
            break;
    }
    return slot;
}

/* Returns the number of blocks. */
static size_t check_pairs(const gw_crowd *crowd, const gw_group *group, const gw_pair_query *query,
                          size_t first, size_t width)
{
    const gw_pair_kernel *kernel = GW_PICK_PACK_KERNEL(gw_pairs, GW_GROUP);
    static gw_pair_search search;
    uint32_t from[GW_GROUP] = {0};
    size_t blocks = 0;
    kernel->begin(crowd, group, query, first, &search);
    for (bool goes_on = true; goes_on; blocks++) {
        goes_on = kernel->next(crowd, &search);
        for (const gw_pair_row *row = search.row; row < search.row + search.rows; row++)
            for (unsigned lanes = row->lanes; lanes != 0; lanes &= lanes - 1) {
                const size_t k = (size_t)__builtin_ctz(lanes);
                const gw_agent *agent = group->agent[first + k];
                const uint32_t slot =
                    next_neighbour(crowd, agent, query->radius[first + k], from[k]);
                if (row->slot[k] != slot)
                    ck_abort_msg("slot %u has the neighbour %u, not %u", agent->slot, slot,
                                 row->slot[k]);
                const gw_point offset = gw_offset_to(crowd, agent, slot);
                if (row->x[k] != offset.x || row->y[k] != offset.y ||
                    row->radius[k] != crowd->radius[slot])
                    ck_abort_msg("slot %u gets wrong values of %u", agent->slot, slot);
                from[k] = slot + 1;
            }
    }
    for (size_t k = 0; k < width; k++)
        if (next_neighbour(crowd, group->agent[first + k], query->radius[first + k], from[k]) !=
            AGENTS)
            ck_abort_msg("slot %u lacks a neighbour", group->agent[first + k]->slot);
    return blocks;
}

/* The middle of the crowd needs several blocks, a wall divides it, and some stand on one spot. In
 * the later rounds the rest is spread so far that the grid wraps round. */
START_TEST(each_lane_finds_all_its_neighbours_in_order)
{
    setenv("GIVEWAY_KERNELS", kernels[_i % 3], 1);
    const size_t width = gw_cpu_has_avx512() ? 8 : gw_cpu_isa() == GW_ISA_AVX2 ? 4 : 1;
    static gw_agent agent[AGENTS];
    gw_body body[AGENTS];
    double radius[AGENTS + GW_CELL_LIST_CHUNK] = {0};
    gw_edge_tree walls;
    gw_crowd crowd = {.walls = &walls, .agent = agent, .body = body, .radius = radius};
    gw_random random = {3};
    gw_box box = gw_box_empty();
    for (uint32_t k = 0; k < AGENTS; k++) {
        const gw_point normal = {gw_random_normal(&random), gw_random_normal(&random)};
        const gw_point at = k % 50 == 49 ? agent[k - 2].position
                                         : gw_times(k % 2 ? 1.5 : (_i < 3 ? 5 : 40), normal);
        agent[k] =
            (gw_agent){.position = at, .walker = k, .wall_clearance = (float)(0.99 * fabs(at.x))};
        gw_box_add(&box, at);
    }
    gw_error err;
    const gw_segment wall[] = {{{0, -3}, {0, 3}}, {{0, 3}, {0, -3}}};
    ASSERT_OK(gw_edge_tree_of_segments(&walls, &crowd.arena, wall, GW_COUNT(wall), &err));
    ASSERT_OK(gw_cell_list_init(&crowd.grid, &crowd.arena, AGENTS, &err));
    gw_cell_list_fill(&crowd.grid, &agent->position, sizeof *agent, AGENTS, box, 2);
    ck_assert((crowd.grid.mask[0] >= 0 && crowd.grid.mask[1] >= 0) == (_i >= 3));
    for (uint32_t slot = 0; slot < AGENTS; slot++) {
        gw_agent_in_slot(&crowd, slot)->slot = slot;
        body[slot] = (gw_body){.walker = gw_agent_in_slot(&crowd, slot)->walker};
        radius[slot] = gw_random_uniform(&random);
    }
    size_t most_blocks = 0;
    for (uint32_t slot = 0; slot + GW_GROUP <= AGENTS; slot += 3) {
        gw_group group = {.count = 1 + slot % GW_GROUP};
        gw_pair_query query;
        for (uint32_t k = 0; k < GW_GROUP; k++) {
            group.agent[k] = gw_agent_in_slot(&crowd, slot + k);
            const uint32_t walker = group.agent[k]->walker;
            const double reach = walker % 41 == 0 ? 100 : 1.5 * (walker % 5);
            gw_pair_query_set(&query, k, group.agent[k], k < group.count ? reach : 0);
        }
        for (size_t first = 0; first < group.count; first += width) {
            const size_t blocks = check_pairs(&crowd, &group, &query, first, width);
            most_blocks = blocks > most_blocks ? blocks : most_blocks;
        }
    }
    ck_assert_uint_gt(most_blocks, 1);
    gw_arena_free(&crowd.arena);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, each_lane_solves_its_own_program, kernels);
    ADD_LOOP(tests, each_lane_finds_its_nearest_neighbours, kernels);
    tcase_add_loop_test(tests, each_lane_finds_all_its_neighbours_in_order, 0, 6);
}
