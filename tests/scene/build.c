/* Scenes that are built from structs, and walkers that are added to a scene. */
#include "support.h"

#include "scene/build.h"
#include "studies/models.h"

typedef struct fixture {
    gw_arena arena;
    gw_domain domain;
    gw_scene scene;
    gw_report report;
} fixture;

static void destroy(void *thing)
{
    fixture *made = thing;
    gw_scene_free(&made->scene);
    gw_report_free(&made->report);
    gw_arena_free(&made->arena);
    free(made);
}

static fixture *new_fixture(void)
{
    fixture *made = keep(calloc(1, sizeof *made), destroy);
    ck_assert_ptr_nonnull(made);
    gw_report_init(&made->report);
    return made;
}

/* A room of 10 m by 4 m. */
static fixture *begin_room(void)
{
    fixture *made = new_fixture();
    gw_error err;
    gw_region room;
    ASSERT_OK(gw_region_of_box(&made->arena, (gw_box){{0, 0}, {10, 4}}, &room, &err));
    ASSERT_OK(gw_domain_of_region(&made->arena, &room, &made->domain, &err));
    const gw_scene_spec spec = {.models = gw_models,
                                .model = gw_model_find(gw_models, "orca"),
                                .domain = &made->domain,
                                .horizon = GW_AUTO,
                                .time_limit = GW_AUTO,
                                .frame_interval = GW_AUTO,
                                .seed = 3};
    ASSERT_OK(gw_scene_begin(&made->scene, &spec, &err));
    return made;
}

static fixture *read_scene(const char *text)
{
    fixture *made = new_fixture();
    gw_error err;
    const gw_node *root = NULL;
    ASSERT_OK(gw_document_parse(&made->arena, text, "test", &root, &err));
    ASSERT_OK(gw_scene_read(root, gw_models, &made->scene, &made->report, &err));
    return made;
}

static const gw_scene *write_and_read(const gw_scene *scene)
{
    FILE *file = fopen("scenario.yaml", "w");
    ck_assert_ptr_nonnull(file);
    gw_scene_write(scene, file);
    ck_assert_int_eq(fclose(file), 0);
    return &read_scene(read_file("scenario.yaml"))->scene;
}

static void assert_same_point(gw_point a, gw_point b)
{
    ASSERT_NEAR(gw_distance(a, b), 0, 1e-15);
}

static void assert_same_scene(const gw_scene *a, const gw_scene *b)
{
    ck_assert(a->model == b->model && a->seed == b->seed && a->horizon == b->horizon);
    ck_assert(a->time_limit == b->time_limit && a->frame_interval == b->frame_interval);
    ck_assert(gw_region_area(&a->domain.walkable) == gw_region_area(&b->domain.walkable));
    ck_assert_uint_eq(a->walker_count, b->walker_count);
    for (size_t i = 0; i < a->walker_count; i++) {
        const gw_walker *p = &a->walker[i];
        const gw_walker *q = &b->walker[i];
        assert_same_point(p->start, q->start);
        assert_same_point(p->goal, q->goal);
        assert_same_point(p->heading, q->heading);
        assert_same_point(p->entry->velocity, q->entry->velocity);
        ck_assert(p->speed == q->speed && p->radius == q->radius && p->delay == q->delay);
        ck_assert(p->has_goal == q->has_goal && p->reactive == q->reactive);
        ck_assert(p->entry->rate == q->entry->rate && p->entry->max_speed == q->entry->max_speed);
        ck_assert(p->entry->index == q->entry->index && p->entry->targets == q->entry->targets);
        ck_assert(gw_walker_path_length(p) == gw_walker_path_length(q));
    }
}

START_TEST(a_built_scene_equals_its_scenario_and_can_be_written)
{
    fixture *made = begin_room();
    gw_scene *scene = &made->scene;
    gw_error err;
    gw_region box;
    gw_target way[] = {{.point = {3, 3}}, {.point = {5, 1}}, {.region = &box}};
    ASSERT_OK(gw_region_of_box(&made->arena, (gw_box){{9, -1}, {12, 5}}, &box, &err));
    ASSERT_OK(gw_domain_clip(&made->arena, &scene->domain, &box, &err));
    ASSERT_NEAR(gw_region_area(way[2].region), 4, 1e-12);
    gw_walker_spec spec = gw_walker_spec_at((gw_point){2, 2});
    ASSERT_OK(gw_scene_add_walker(scene, &spec, &err));
    spec = gw_walker_spec_at((gw_point){1, 1});
    spec.target = way;
    spec.targets = 3;
    ASSERT_OK(gw_scene_add_walker(scene, &spec, &err));
    spec = (gw_walker_spec){.start = {1, 1},
                            .target = way,
                            .targets = 1,
                            .speed = 0.9,
                            .max_speed = 2,
                            .radius = 0.3,
                            .delay = 4,
                            .velocity = {0.5, 0},
                            .heading = {0, 2},
                            .is_emitted = true};
    ASSERT_OK(gw_scene_add_walker(scene, &spec, &err));
    ASSERT_OK(gw_scene_finish(scene, &made->report, &err));
    const fixture *expected = read_scene(
        "{model: orca, seed: 3, domain: {box: [0, 0, 10, 4]}, walkers: [{start: [2, 2]}, "
        "{start: [1, 1], via: [[3, 3], [5, 1]], goal: {box: [9, -1, 12, 5]}}, "
        "{start: [1, 1], goal: [3, 3], speed: 0.9, max_speed: 2, radius: 0.3, delay: 4, "
        "velocity: [0.5, 0], heading: [0, 2], reactive: false, count: 1, rate: 1}]}");
    assert_same_scene(scene, &expected->scene);
    assert_same_scene(scene, write_and_read(scene));
}
END_TEST

START_TEST(a_scene_that_was_read_grows_and_keeps_earlier_pointers)
{
    gw_scene *scene = &read_scene("{model: orca, domain: {box: [0, 0, 10, 4]}, walkers: [{count: "
                                  "5, area: [0, 0, 3, 4], goal: {box: [9, 0, 10, 4]}}]}")
                           ->scene;
    const gw_entry *group = scene->entry;
    gw_walker_spec spec = gw_walker_spec_at((gw_point){1, 1});
    spec.target = group->target;
    spec.targets = 1;
    spec.is_emitted = true;
    gw_error err;
    int moves = 0;
    for (int k = 0; k < 1000; k++) {
        const gw_entry *before = scene->entry;
        spec.delay = k;
        ASSERT_OK(gw_scene_add_walker(scene, &spec, &err));
        moves += scene->entry != before;
    }
    ck_assert_int_eq(moves, 10); /* 2^10 is the first power of two that holds 1001 entries */
    ck_assert(group->count == 5 && group->index == 0 && group->target == scene->entry->target);
    for (size_t i = 0; i < scene->walker_count; i++)
        ck_assert_ptr_eq(scene->walker[i].entry, &scene->entry[i < 5 ? 0 : i - 4]);
    assert_same_scene(scene, write_and_read(scene));
}
END_TEST

static const gw_target outside = {.point = {11, 1}};
static const struct {
    gw_walker_spec spec;
    const char *message;
} refused[] = {
    {{.start = {-1, 1}}, "start (-1, 1) is outside the room"},
    {{.start = {NAN, 1}}, "start = [nan, 1]"},
    {{.start = {1, 1}, .target = &outside, .targets = 1}, "goal (11, 1) is outside the room"},
    {{.start = {1, 1}, .radius = 25}, "radius = 25"},
    {{.start = {1, 1}, .speed = NAN}, "speed = nan"},
    {{.start = {1, 1}, .delay = -1}, "delay = -1"},
    {{.start = {1, 1}, .velocity = {1, 0}}, "give it a goal, or no velocity"},
    {{.start = {1, 1}, .is_emitted = true}, "this source has no goal"},
};

START_TEST(a_bad_walker_is_refused_and_leaves_the_scene_as_it_was)
{
    gw_scene *scene = &begin_room()->scene;
    gw_error err;
    ck_assert_int_eq(gw_scene_add_walker(scene, &refused[_i].spec, &err), GW_ERR_INPUT);
    ASSERT_CONTAINS(err.message, refused[_i].message);
    ck_assert(scene->walker_count == 0 && scene->entry_count == 0);
}
END_TEST

START_TEST(two_starts_on_one_spot_are_refused)
{
    fixture *made = begin_room();
    const gw_walker_spec spec = gw_walker_spec_at((gw_point){1, 1});
    gw_error err;
    ASSERT_OK(gw_scene_add_walker(&made->scene, &spec, &err));
    ASSERT_OK(gw_scene_add_walker(&made->scene, &spec, &err));
    ck_assert_int_eq(gw_scene_finish(&made->scene, &made->report, &err), GW_ERR_INPUT);
    ASSERT_CONTAINS(err.message, "walker 2 starts at (1, 1), as does walker 1");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_built_scene_equals_its_scenario_and_can_be_written);
    tcase_add_test(tests, a_scene_that_was_read_grows_and_keeps_earlier_pointers);
    ADD_LOOP(tests, a_bad_walker_is_refused_and_leaves_the_scene_as_it_was, refused);
    tcase_add_test(tests, two_starts_on_one_spot_are_refused);
}
