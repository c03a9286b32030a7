/* Allocations fail while the public objects are used. */
#include "failing/allocator.h"
#include "failing/scenes.h"

#include "core/grid.h"

/* What a use of the public objects has created, and the numbers that it has found. */
typedef struct objects {
    gw_fp *fp;
    gw_hjb *hjb;
    gw_scenario *scenario;
    gw_sim *sim;
    gw_game *game;
    gw_h1 *h1;
    gw_result *result;
    char found[512];
} objects;

static void note(objects *use, double number)
{
    gw_append(use->found, sizeof use->found, "%.17g ", number);
}

static void note_view(objects *use, const gw_view *view)
{
    double sum = 0;
    for (size_t k = 0; k < gw_view_size(view); k++)
        if (!isinf(view->data[k]))
            sum += (double)(k + 1) * view->data[k];
    note(use, sum);
}

/* For a call that leaves its object as it was if it fails. Only one allocation fails, so the second
 * attempt must succeed, and lead to the usual numbers. Check's assertions allocate too, so a
 * second failure is returned instead, as a status that the test does not accept. */
#define RETRY(call)                             \
    do {                                        \
        const gw_status first_attempt = (call); \
        if (first_attempt != GW_ERR_MEMORY)     \
            GW_TRY(first_attempt);              \
        else if ((call) != GW_OK)               \
            return GW_ERR_INPUT;                \
    } while (0)

#define TRIANGLE "POLYGON((0.3 0.3, 0.9 0.3, 0.9 0.9, 0.3 0.3))"

static const gw_grid square = {2, {6, 6}, {-1, -1}, {1.0 / 3, 1.0 / 3}};
static const gw_view corners = {(const double[]){0.1, 0.2, 0.3, -0.4}, 2, {2, 2}, {0}};

static gw_status reverse_fp(objects *use, gw_error *err)
{
    gw_view view;
    RETRY(gw_fp_set_adjoint(use->fp, GW_FORMULA("x * y"), err));
    while (gw_fp_steps(use->fp) > 0) {
        RETRY(gw_fp_add_to_adjoint(use->fp, 0.1, GW_FORMULA("x"), err));
        GW_TRY(gw_fp_adjoint_step(use->fp, err));
        RETRY(gw_fp_drift_gradient(use->fp, 0, &view, err));
        note_view(use, &view);
    }
    RETRY(gw_fp_adjoint(use->fp, &view, err));
    note_view(use, &view);
    return GW_OK;
}

static gw_status use_fp(objects *use, gw_error *err)
{
    gw_fp_options options;
    gw_fp_options_init(&options, sizeof options);
    options.time_step = 0.05;
    options.adjoint_steps = 4;
    options.memory = 1;
    options.obstacles = TRIANGLE;
    options.threads = 1;
    RETRY(gw_fp_create(&square, &options, &use->fp, err));
    RETRY(gw_fp_set_diffusion(use->fp, 1, GW_FORMULA("0.2 + t"), err));
    RETRY(gw_fp_set_source(use->fp, GW_FORMULA("x^2"), err));
    RETRY(gw_fp_set_density(use->fp, GW_FORMULA("2 + x"), err));
    for (int n = 0; n < options.adjoint_steps; n++) {
        RETRY(gw_fp_set_drift(use->fp, 0, GW_COEFFICIENT(.array = corners), err));
        RETRY(gw_fp_step(use->fp, err));
    }
    gw_view density;
    const gw_fp_matrix *matrix = NULL;
    RETRY(gw_fp_density(use->fp, &density, err));
    note_view(use, &density);
    RETRY(gw_fp_operator(use->fp, &matrix, err));
    note(use, matrix->value[0]);
    return reverse_fp(use, err);
}

static void add_coordinates(size_t count, const double *arguments, double *results, void *user)
{
    (void)user;
    for (size_t k = 0; k < count; k++)
        results[k] = 0.03 + 0.01 * (arguments[k] + arguments[count + k]);
}

static gw_status use_fp_with_further_terms(objects *use, gw_error *err)
{
    gw_fp_options options;
    gw_fp_options_init(&options, sizeof options);
    options.time_step = 0.05;
    options.side[0][1] = GW_SIDE_ROBIN;
    options.threads = 1;
    gw_view density;
    RETRY(gw_fp_create(&square, &options, &use->fp, err));
    RETRY(gw_fp_set_diffusion(use->fp, 0, GW_FORMULA("0.2 + f"), err));
    RETRY(gw_fp_set_diffusion(use->fp, 1, GW_CONSTANT(0.2), err));
    RETRY(gw_fp_set_diffusion_xy(use->fp, GW_COEFFICIENT(.batch = add_coordinates), err));
    RETRY(gw_fp_set_robin_coefficient(use->fp, 0, 1, GW_FORMULA("2 + y"), err));
    RETRY(gw_fp_set_boundary_value(use->fp, 0, 1, GW_FORMULA("t"), err));
    RETRY(gw_fp_set_density(use->fp, GW_FORMULA("2 + x"), err));
    RETRY(gw_fp_step(use->fp, err));
    RETRY(gw_fp_density(use->fp, &density, err));
    note_view(use, &density);
    return GW_OK;
}

static gw_status use_hjb(objects *use, gw_error *err)
{
    gw_hjb_options options;
    gw_hjb_options_init(&options, sizeof options);
    options.obstacles = TRIANGLE;
    options.threads = 1;
    gw_view view;
    RETRY(gw_hjb_create(&square, &options, &use->hjb, err));
    RETRY(gw_hjb_set_terminal(use->hjb, GW_FORMULA("x^2 + y"), err));
    RETRY(gw_hjb_set_running_cost(use->hjb, GW_FORMULA("x * t"), err));
    RETRY(gw_hjb_set_drift(use->hjb, 0, GW_COEFFICIENT(.array = corners), err));
    RETRY(gw_hjb_set_diffusion(use->hjb, 1, GW_CONSTANT(0.1), err));
    RETRY(gw_hjb_step(use->hjb, 0.1, err));
    RETRY(gw_hjb_value(use->hjb, &view, err));
    note_view(use, &view);
    RETRY(gw_hjb_set_terminal(use->hjb, GW_COEFFICIENT(.array = view), err));
    RETRY(gw_hjb_step(use->hjb, 0.1, err));
    RETRY(gw_hjb_control(use->hjb, 1, &view, err));
    note_view(use, &view);
    return GW_OK;
}

/* H = -|p|^2 / 2. */
static void quadratic(size_t count, const double *arguments, double *results, void *user)
{
    (void)user;
    for (size_t k = 0; k < count; k++) {
        const double px = arguments[3 * count + k];
        const double py = arguments[4 * count + k];
        results[k] = -(px * px + py * py) / 2;
        results[count + k] = -px;
        results[2 * count + k] = -py;
    }
}

static gw_status use_hjb_with_batches(objects *use, gw_error *err)
{
    const gw_hamiltonian hamiltonian = {.size = sizeof hamiltonian, .batch = quadratic};
    gw_hjb_options options;
    gw_hjb_options_init(&options, sizeof options);
    options.hamiltonian = &hamiltonian;
    options.threads = 1;
    gw_view view;
    RETRY(gw_hjb_create(&square, &options, &use->hjb, err));
    RETRY(gw_hjb_set_terminal(use->hjb, GW_COEFFICIENT(.batch = add_coordinates), err));
    RETRY(gw_hjb_step(use->hjb, 0.1, err));
    RETRY(gw_hjb_value(use->hjb, &view, err));
    note_view(use, &view);
    return GW_OK;
}

static gw_status step_and_edit(objects *use, gw_error *err)
{
    const gw_options options = {.size = sizeof options, .threads = 1};
    gw_walker_options walker;
    gw_walker_options_init(&walker, sizeof walker);
    walker.goal_region = "POLYGON((2.5 0, 3 0, 3 0.4, 2.5 0.4, 2.5 0))";
    RETRY(gw_sim_create(use->scenario, &options, &use->sim, err));
    GW_TRY(gw_sim_step(use->sim, err));
    for (int k = 0; k < 3; k++) {
        walker.position = (const double[]){1, 0.3 + 0.6 * k};
        RETRY(gw_sim_add_walker(use->sim, &walker, NULL, err));
    }
    RETRY(gw_sim_remove_walker(use->sim, 1, err));
    RETRY(gw_sim_set_goal(use->sim, 2, (const double[]){1.1, 0.2}, err));
    RETRY(gw_sim_set_exits(use->sim, 4, (const char *const[]){"a", NULL}, err));
    RETRY(gw_sim_set_velocity(use->sim, 3, (const double[]){0, 1}, err));
    GW_TRY(gw_sim_run_until(use->sim, 0.2, err));
    gw_view position;
    RETRY(gw_sim_view(use->sim, "position", &position, err));
    note_view(use, &position);
    GW_TRY(gw_sim_finish(use->sim, &use->result, err));
    note(use, gw_result_number(use->result, "metrics.mean_path_length"));
    return GW_OK;
}

static gw_status use_sim(objects *use, gw_error *err)
{
    RETRY(gw_scenario_parse(ROOM PAIR EXIT "model: orca\norca: {cell_size: 0.25}", "a",
                            &use->scenario, err));
    return step_and_edit(use, err);
}

static void steer_with_state(const gw_crowd_walker *walker, double *velocity)
{
    double *sum = walker->state;
    gw_neighbour nearest;
    if (gw_crowd_neighbours(walker, 5, &nearest, 1) == 1)
        *sum += nearest.distance;
    velocity[1] += walker->params[0] * *sum;
}

static void steer_all_to_nearest(const gw_crowd_walkers *walkers, double *velocity)
{
    enum { MAX_WALKERS = 8 };
    gw_neighbour nearest[MAX_WALKERS];
    size_t found[MAX_WALKERS];
    gw_crowd_neighbours_of_all(walkers, 5, nearest, 1, found);
    for (size_t k = 0; k < walkers->count; k++)
        if (found[k] == 1)
            velocity[2 * k + 1] += walkers->params[k] * nearest[k].offset[1];
}

static gw_status use_registered(objects *use, bool steers_all, gw_error *err)
{
    const gw_crowd_param gain = {"gain", "1/s", "a gain", 0.1, 0, 1, true};
    const gw_crowd_model model = {.size = sizeof model,
                                  .name = "mine",
                                  .params = &gain,
                                  .param_count = 1,
                                  .state_size = sizeof(double),
                                  .steer = steers_all ? NULL : steer_with_state,
                                  .steer_all = steers_all ? steer_all_to_nearest : NULL};
    RETRY(gw_scenario_parse(ROOM PAIR EXIT "model: mine\nmine: {cell_size: 0.25}", "a",
                            &use->scenario, err));
    RETRY(gw_register_model(use->scenario, &model, err));
    return step_and_edit(use, err);
}

static gw_status use_model_that_steers_each(objects *use, gw_error *err)
{
    return use_registered(use, false, err);
}

static gw_status use_model_that_steers_all(objects *use, gw_error *err)
{
    return use_registered(use, true, err);
}

static gw_status use_strategies(objects *use, const char *text, gw_batch_fn running_cost,
                                gw_error *err)
{
    enum { MAX_COUNT = 4096 };
    static double strategy[MAX_COUNT];
    static double gradient[MAX_COUNT];
    gw_game_options options;
    gw_game_options_init(&options, sizeof options);
    options.threads = 1;
    options.running_cost_batch = running_cost;
    gw_view view;
    double potential = 0;
    RETRY(gw_scenario_parse(text, "a", &use->scenario, err));
    RETRY(gw_game_create(use->scenario, &options, &use->game, err));
    RETRY(gw_game_first_guess(use->game, &view, err));
    const size_t count = gw_view_size(&view);
    if (count > MAX_COUNT)
        return GW_BAD_INPUT(err, GW_NOWHERE, "a strategy has %zu numbers", count);
    memcpy(strategy, view.data, count * sizeof *strategy);
    RETRY(gw_game_gradient(use->game, count, strategy, &potential, gradient, err));
    note(use, gradient[1]);
    RETRY(gw_game_best_response(use->game, 0, count, strategy, err));
    RETRY(gw_game_potential(use->game, count, strategy, &potential, err));
    note(use, potential);
    RETRY(gw_game_costs(use->game, count, strategy, &view, err));
    note_view(use, &view);
    RETRY(gw_game_paths(use->game, count, strategy, &view, err));
    note_view(use, &view);
    return GW_OK;
}

static gw_status use_fp_nash(objects *use, gw_error *err)
{
    GW_TRY(use_strategies(use,
                          "domain: {box: [0, 0, 3, 2]}\n" PAIR
                          "fp-nash: {cells: 12, steps: 8, tolerance: 0.1, sigma: 0.6}",
                          NULL, err));
    RETRY(gw_game_metric(use->game, &use->h1, err));
    return GW_OK;
}

static gw_status use_hjb_game(objects *use, gw_error *err)
{
    return use_strategies(use, PAIR "model: hjb-game\nhjb-game: {cell_size: 0.5, tolerance: 0.1}",
                          NULL, err);
}

static gw_status use_game_with_running_cost(objects *use, gw_error *err)
{
    return use_strategies(use, PAIR "model: hjb-game\nhjb-game: {cell_size: 1, tolerance: 0.1}",
                          add_coordinates, err);
}

enum { CONTROL_NODES = 7 };

static double distance_from_one(const double *u, double *derivative, void *user)
{
    (void)user;
    double sum = 0;
    for (int k = 0; k < CONTROL_NODES; k++) {
        derivative[k] = u[k] - 1;
        sum += derivative[k] * derivative[k] / 2;
    }
    return sum;
}

static gw_status use_minimise(objects *use, gw_error *err)
{
    double u[CONTROL_NODES] = {0};
    gw_iterate last;
    RETRY(gw_h1_create(1, CONTROL_NODES - 1, 1, &use->h1, err));
    RETRY(gw_h1_set_bounds(use->h1, 0, -1, 0.5, err));
    RETRY(gw_minimise(distance_from_one, NULL, use->h1, NULL, CONTROL_NODES, u, &last, sizeof last,
                      err));
    note(use, last.value);
    return GW_OK;
}

static gw_status (*const uses[])(objects *, gw_error *) = {use_fp,
                                                           use_fp_with_further_terms,
                                                           use_hjb,
                                                           use_hjb_with_batches,
                                                           use_sim,
                                                           use_model_that_steers_each,
                                                           use_model_that_steers_all,
                                                           use_fp_nash,
                                                           use_hjb_game,
                                                           use_game_with_running_cost,
                                                           use_minimise};

static gw_status use_and_destroy(int index, objects *use, gw_error *err)
{
    *use = (objects){0};
    const gw_status status = uses[index](use, err);
    gw_result_destroy(use->result);
    gw_h1_destroy(use->h1);
    gw_game_destroy(use->game);
    gw_sim_destroy(use->sim);
    gw_scenario_destroy(use->scenario);
    gw_hjb_destroy(use->hjb);
    gw_fp_destroy(use->fp);
    return status;
}

START_TEST(an_object_survives_a_failed_allocation)
{
    gw_error err;
    objects usual;
    begin_survey();
    const gw_status usual_status = use_and_destroy(_i, &usual, &err);
    const size_t count = end_survey();
    ASSERT_OK(usual_status);
    ck_assert_uint_gt(count, 1);
    ck_assert(usual.found[0] && !strstr(usual.found, "nan"));
    for (size_t k = next_chosen(0); k; k = next_chosen(k)) {
        objects use;
        err = (gw_error){0};
        fail_allocation(k);
        const gw_status status = use_and_destroy(_i, &use, &err);
        fail_allocation(0);
        const bool is_right = status == GW_OK ? strcmp(use.found, usual.found) == 0
                                              : status == GW_ERR_MEMORY && err.message[0];
        ck_assert_msg(is_right, "allocation %zu of %zu: status %d, '%s'; found %s for %s", k, count,
                      status, err.message, use.found, usual.found);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, an_object_survives_a_failed_allocation, uses);
}
