/* Voronoi cells and nearest neighbours, against cutting a polygon by every bisector in turn. */
#include "support.h"

#include "core/random.h"
#include "tracks/metrics/voronoi.h"

enum { MOST = 150, SIDES = 12 };
enum { EVEN, IN_UTM, LATTICE, CIRCLE, LINE, TWINS, ONE_PLACE, PARTLY_OUTSIDE, LAYOUTS };

static gw_point place(int layout, const gw_tree_point *earlier, size_t k, gw_random *random)
{
    const gw_point any = {10 * gw_random_uniform(random), 10 * gw_random_uniform(random)};
    const size_t row = k / 13;
    switch (layout) {
    case LATTICE:
        return (gw_point){0.1 + 0.7 * (double)(k % 13), 0.1 + 0.7 * (double)row};
    case CIRCLE:
        return (gw_point){5 + 4 * cos((double)k), 5 + 4 * sin((double)k)};
    case LINE:
        return (gw_point){any.x, 1 + 0.3 * any.x};
    case TWINS: /* groups of three, who are from 0 to some nanometres apart */
        return k % 3 == 0 ? gw_times(0.9, any)
                          : gw_add(earlier[k - 1].at, gw_times(pow(10, -9 - any.x), any));
    case ONE_PLACE:
        return (gw_point){3, 4};
    case PARTLY_OUTSIDE:
        return (gw_point){2 * any.x - 5, any.y};
    default:
        return any;
    }
}

/* The area of a person's cell within a box. */
static double plain_area(const gw_point_tree *people, gw_point site, gw_box box, double cutoff)
{
    gw_point scratch[MOST + 2 * SIDES];
    gw_point corner[MOST + 2 * SIDES] = {
        box.low, {box.high.x, box.low.y}, box.high, {box.low.x, box.high.y}};
    gw_convex cell = {corner, scratch, 4, GW_COUNT(corner)};
    for (size_t k = 0; k < cell.count; k++)
        corner[k] = gw_sub(corner[k], site);
    for (int k = 0; cutoff > 0 && k < SIDES; k++) {
        const double angle = 2 * M_PI * (k + 0.5) / SIDES;
        (void)gw_convex_cut(&cell, (gw_point){cos(angle), sin(angle)}, cutoff * cos(M_PI / SIDES));
    }
    for (size_t k = 0; k < people->count; k++) {
        const gw_point offset = gw_sub(people->point[k].at, site);
        (void)gw_convex_cut(&cell, offset, gw_dot(offset, offset) / 2);
    }
    return gw_convex_area(&cell);
}

static void check_frame(gw_voronoi *voronoi)
{
    const gw_point_tree *people = voronoi->people;
    const gw_voronoi_domain *domain = voronoi->geometry;
    gw_voronoi_begin_frame(voronoi);
    for (size_t k = 0; k < people->count; k++) {
        const gw_point site = people->point[k].at;
        double nearest = INFINITY;
        double coincident = 1;
        for (size_t other = 0; other < people->count; other++) {
            const double apart = other == k ? INFINITY : gw_distance(site, people->point[other].at);
            nearest = fmin(nearest, apart);
            coincident += apart == 0;
        }
        const double found = gw_voronoi_nearest(voronoi, k);
        ck_assert(found == nearest || fabs(found - nearest) < 1e-14 * nearest);
        const gw_voronoi_cell cell = gw_voronoi_compute_cell(voronoi, k);
        const double in_area = plain_area(people, site, domain->area_box, domain->cutoff);
        ck_assert_double_eq_tol(voronoi->in_area[0], in_area, 1e-10);
        if (!domain->all_cells && in_area == 0)
            continue;
        ck_assert_double_eq_tol(cell.size, plain_area(people, site, domain->box, domain->cutoff),
                                1e-10);
        ck_assert(cell.coincident == coincident || cell.size == 0);
    }
}

static gw_trapezoid trapezoid_of(gw_box box)
{
    return (gw_trapezoid){
        {box.low, {box.high.x, box.low.y}}, {{box.low.x, box.high.y}, box.high}, box, 0};
}

START_TEST(cells_are_those_of_all_bisectors)
{
    static const size_t counts[] = {1, 2, 3, 9, 40, GW_CLUSTER_SIZE, GW_CLUSTER_SIZE + 1, MOST};
    const gw_point origin = _i == IN_UTM ? (gw_point){5e5, 57e5} : (gw_point){0, 0};
    gw_trapezoid room = trapezoid_of((gw_box){origin, gw_add(origin, (gw_point){10, 10})});
    gw_trapezoid area =
        trapezoid_of((gw_box){gw_add(origin, (gw_point){4, 1}), gw_add(origin, (gw_point){6, 5})});
    gw_random random = gw_random_stream(1, GW_RANDOM_PLACEMENT, 0);
    for (int options = 0; options < 8; options++) {
        const gw_voronoi_domain domain = {.walkable = {.part = &room, .count = 1},
                                          .area = &(gw_trapezoids){.part = &area, .count = 1},
                                          .area_count = 1,
                                          .box = room.box,
                                          .area_box = area.box,
                                          .cutoff = options & 1 ? 0.8 : 0,
                                          .all_cells = options & 2};
        gw_arena arena = {0};
        gw_tree_point point[MOST];
        gw_box box[MOST];
        gw_point_tree people = {point, box, 0};
        gw_voronoi voronoi;
        ck_assert_int_eq(gw_voronoi_init(&voronoi, &arena, &domain, MOST, NULL), GW_OK);
        voronoi.people = &people;
        voronoi.kernel = options & 4 ? &gw_point_cluster_plain : voronoi.kernel;
        for (size_t n = 0; n < GW_COUNT(counts); n++) {
            people.count = counts[n];
            for (uint32_t k = 0; k < people.count; k++)
                point[k] = (gw_tree_point){gw_add(origin, place(_i, point, k, &random)), k};
            check_frame(&voronoi);
        }
        gw_arena_free(&arena);
    }
}
END_TEST

/* A room of 10 m by 10 m, with a pillar of 1 m by 5 m. */
static const gw_segment walls[] = {{{0, 0}, {10, 0}}, {{10, 0}, {10, 10}}, {{10, 10}, {0, 10}},
                                   {{0, 10}, {0, 0}}, {{2, 2}, {2, 7}},    {{2, 7}, {3, 7}},
                                   {{3, 7}, {3, 2}},  {{3, 2}, {2, 2}}};

/* The size of the first person's cell in that room. With an area, only the cells that reach it are
 * computed. */
static double first_cell(const gw_point *at, size_t count, const gw_box *area_box)
{
    const gw_region room = {walls, GW_COUNT(walls), .box = {{0, 0}, {10, 10}}};
    gw_trapezoid area = trapezoid_of(area_box ? *area_box : room.box);
    gw_voronoi_domain domain = {.area = &(gw_trapezoids){.part = &area, .count = 1},
                                .area_count = 1,
                                .box = room.box,
                                .area_box = area.box,
                                .all_cells = !area_box};
    ck_assert_int_eq(gw_trapezoids_init(&domain.walkable, &room, NULL), GW_OK);
    gw_arena arena = {0};
    gw_tree_point point[MOST];
    gw_box box[MOST];
    gw_point_tree people = {point, box, count};
    for (uint32_t k = 0; k < count; k++)
        point[k] = (gw_tree_point){at[k], k};
    gw_voronoi voronoi;
    ck_assert_int_eq(gw_voronoi_init(&voronoi, &arena, &domain, MOST, NULL), GW_OK);
    voronoi.people = &people;
    gw_voronoi_begin_frame(&voronoi);
    double size = NAN;
    for (size_t k = 0; k < count; k++) {
        const gw_voronoi_cell cell = gw_voronoi_compute_cell(&voronoi, k);
        size = point[k].item == 0 ? cell.size : size;
    }
    gw_arena_free(&arena);
    gw_trapezoids_free(&domain.walkable);
    return size;
}

START_TEST(a_cell_ends_at_an_obstacle_that_is_flush_with_its_side)
{
    const gw_point left[] = {{2.25, 1}, {1.75, 1}, {2.75, 1}};
    const gw_point right[] = {{2.75, 1}, {2.25, 1}, {3.25, 1}};
    ASSERT_NEAR(first_cell(left, 3, NULL), 0.5 * 2, 1e-12);
    ASSERT_NEAR(first_cell(right, 3, NULL), 0.5 * 2, 1e-12);
}
END_TEST

/* With a cutoff of 1e6 m, rounding leaves sides such as the last, which points the wrong way. */
START_TEST(a_tiny_side_does_not_shorten_a_chord)
{
    gw_point corner[] = {{0, 0}, {4, -2}, {4, 2}, {0, -3e-10}};
    const gw_convex wedge = {corner, NULL, GW_COUNT(corner), GW_COUNT(corner)};
    ASSERT_NEAR(gw_convex_vertical_chord(&wedge, (gw_segment){{2, -5}, {2, 0.5}}), 1.5, 1e-9);
    ASSERT_NEAR(gw_convex_vertical_chord(&wedge, (gw_segment){{2, 3}, {2, 1.5}}), 0, 0);
    ASSERT_NEAR(gw_convex_vertical_chord(&wedge, (gw_segment){{5, -1}, {5, 1}}), 0, 0);
}
END_TEST

/* The first person stands where two trapezoids meet, and a twin takes one side from it. */
START_TEST(a_cell_may_lie_beside_the_trapezoid_of_its_site)
{
    const gw_point twin_left[] = {{3, 8}, {nextafter(3, 0), 8}};
    const gw_point twin_right[] = {{2, 8}, {nextafter(2, 10), 8}};
    ASSERT_NEAR(first_cell(twin_left, 2, NULL), 7 * 10, 1e-10);
    ASSERT_NEAR(first_cell(twin_right, 2, NULL), 2 * 10, 1e-10);
}
END_TEST

/* The first person is outside. Its cell enters the room at (3, 10), where two trapezoids meet. */
START_TEST(a_cell_from_outside_is_not_lost_at_a_corner)
{
    for (int k = 1; k <= 20; k++) {
        const double a = 0.05 * k;
        const gw_point at[] = {{3, 10 + a}, {3 - a, 10}, {3 + 3 * a, 10 + 2 * a}};
        const gw_point_tree people = {(gw_tree_point[]){{at[1], 1}, {at[2], 2}}, NULL, 2};
        ASSERT_NEAR(first_cell(at, 3, NULL),
                    plain_area(&people, at[0], (gw_box){{3, 0}, {10, 10}}, 0), 1e-10);
    }
}
END_TEST

/* They are one rounding apart along each axis, and the first has all of the room on one side of
 * their bisector. That reaches the area, whatever the rounding of their distances to it. */
START_TEST(twins_do_not_hide_each_other_from_an_area)
{
    const gw_box area = {{8.5, 5}, {9.5, 6}};
    gw_random random = gw_random_stream(2, GW_RANDOM_PLACEMENT, 0);
    for (int k = 0; k < 200; k++) {
        const gw_point site = {0.6 + 0.3 * gw_random_uniform(&random),
                               0.6 + 0.3 * gw_random_uniform(&random)};
        const gw_point at[] = {site, {nextafter(site.x, 0), nextafter(site.y, 10)}};
        ASSERT_NEAR(first_cell(at, 2, &area), first_cell(at, 2, NULL), 1e-10);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_cell_ends_at_an_obstacle_that_is_flush_with_its_side);
    tcase_add_test(tests, a_tiny_side_does_not_shorten_a_chord);
    tcase_add_test(tests, a_cell_may_lie_beside_the_trapezoid_of_its_site);
    tcase_add_test(tests, a_cell_from_outside_is_not_lost_at_a_corner);
    tcase_add_test(tests, twins_do_not_hide_each_other_from_an_area);
    tcase_add_loop_test(tests, cells_are_those_of_all_bisectors, 0, LAYOUTS);
}
