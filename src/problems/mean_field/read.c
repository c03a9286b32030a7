/* Reads the keys of a mean-field game (docs/mean-field-games.md), checks them, and surveys its
 * functions. */
#include "problems/mean_field/read.h"

#include "problems/array_field.h"
#include "problems/fokker_planck/equation.h"
#include "solvers/refine/survey.h"

#include <string.h>

// clang-format off
#define FIELD(field) .name = #field, .offset = offsetof(gw_mfg_settings, field)
static const gw_param table[] = {
    {FIELD(equation), .default_value = "mean-field-game", .type = GW_PARAM_CHOICE, .choices = gw_equation_names},
    {FIELD(horizon), .default_value = "1", .unit = "s", .min = 1e-12, .max = 1e12},
    {FIELD(stationary), .default_value = "false", .type = GW_PARAM_FLAG},
    {FIELD(normalise), .default_value = "false", .type = GW_PARAM_FLAG},
    {FIELD(extrapolate), .default_value = "false", .type = GW_PARAM_FLAG},
    {FIELD(obstacle_edges), .default_value = "wall", GW_CHOICES("wall", "barrier")},
    {FIELD(max_iterations), .default_value = "1000", GW_WHOLE(1, 1e6)},
    {FIELD(steps), .default_value = "auto", GW_WHOLE(4, 1e6)},
    {FIELD(tolerance), .default_value = "0.001", .min = 1e-10, .max = 1e100},
    {FIELD(memory), .default_value = "900", .unit = "MB", .min = 0, .max = 1e7},
    {FIELD(snapshots), .default_value = "0", GW_WHOLE(0, 500)},
    {FIELD(refine), .default_value = "both", .type = GW_PARAM_CHOICE, .choices = gw_refinement_names},
    {FIELD(levels), .default_value = "3", GW_WHOLE(2, 10)},
    {FIELD(format), .default_value = "1", GW_WHOLE(1, 1)},
    {0},
};
// clang-format on

#define POPULATION_KEYS                                                               \
    "initial", "source", "drift", "diffusion", "boundary", "outside", "running_cost", \
        "control_cost", "terminal"
static const char *const population_keys[] = {POPULATION_KEYS, NULL};
static const char *const other_keys[] = {POPULATION_KEYS,     "box",   "obstacles", "kernel",
                                         "second_population", "exact", "cells",     NULL};

static const char *const cost_keys[GW_MFG_COSTS] = {"running_cost", "control_cost", "terminal"};
static const char *const coupling_names[GW_COUPLINGS] = {"f",      "f_other", "f_kernel",
                                                         "mean_x", "mean_y",  "mass"};

/* Of the box's diagonal: the region reaches so far beyond it, so that its sides are no barriers. */
static const double barrier_margin = 0.25;

/* For the keys that a C program cannot replace. Without the key, the field is that constant. */
static gw_status read_plain(const gw_space *space, const char *key, double constant,
                            gw_field *field, gw_error *err)
{
    const gw_node *node = gw_space_key(space, key);
    *field = (gw_field){.name = key, .constant = constant};
    if (gw_names_array_file(node))
        return gw_array_field_read(node, key, space->dimensions, space->box, -1, space->arena,
                                   field, err);
    return node ? gw_field_read(node, key, field, err) : GW_OK;
}

/* A formula has few arguments, so its scope gets only the names that occur in its text. */
static gw_status find_couplings(const gw_node *node, const char *key, gw_mfg_cost *cost,
                                gw_error *err)
{
    cost->scope.has_coordinates = true;
    int count = 0;
    for (int k = 0; k < GW_COUPLINGS; k++) {
        if (k != GW_BY_DENSITY && !strstr(node->text, coupling_names[k]))
            continue;
        if (count == GW_MAX_ARGUMENTS)
            return GW_BAD_INPUT(err, node->place,
                                "%s uses too much of the densities; beside f, use at most three of "
                                "f_other, f_kernel, mean_x, mean_y and mass",
                                key);
        cost->scope.argument[count] = coupling_names[k];
        cost->coupling[count++] = (gw_coupling)k;
    }
    gw_formula *formula = NULL;
    GW_TRY(gw_formula_create_in(&cost->scope, node, key, &formula, err));
    const unsigned uses = gw_formula_uses(formula);
    gw_formula_destroy(formula);
    for (int k = 0; k < count; k++)
        if (uses & (unsigned)GW_USES_ARGUMENT << k)
            cost->couplings |= 1U << cost->coupling[k];
    cost->field = (gw_field){.name = key, .place = node->place, .uses = uses, .formula = node};
    return GW_OK;
}

static gw_status read_cost(const gw_space *space, gw_mfg_cost_kind kind, gw_mfg_cost *cost,
                           gw_error *err)
{
    const int slot = kind == GW_MFG_RUNNING ? GW_RUNNING_COST : GW_TERMINAL;
    const gw_node *node = gw_space_key(space, cost_keys[kind]);
    const bool is_replaced = kind != GW_MFG_CONTROL && space->problem->function[slot].name;
    if (node && node->kind == GW_NODE_TEXT && !is_replaced && !gw_names_array_file(node))
        GW_TRY(find_couplings(node, cost_keys[kind], cost, err));
    if (!cost->couplings)
        GW_TRY(kind == GW_MFG_CONTROL ? read_plain(space, cost_keys[kind], 1, &cost->field, err)
                                      : gw_space_read_key(space, slot, &cost->field, NULL, err));
    if (space->dimensions == 1 && cost->field.formula &&
        (cost->field.uses & GW_USES_Y || cost->couplings & 1U << GW_BY_MEAN_Y))
        return GW_BAD_INPUT(err, cost->field.place,
                            "%s uses y, but the box has one dimension; use x and t alone",
                            cost_keys[kind]);
    if (kind == GW_MFG_CONTROL && !cost->field.uses && cost->field.constant <= 0)
        return GW_BAD_INPUT(err, cost->field.place,
                            "control_cost = %g is not allowed; give more than 0",
                            cost->field.constant);
    return GW_OK;
}

static gw_status read_sides(const gw_space *space, gw_population *population, gw_error *err)
{
    static const char *const names[] = {"wall",      "periodic", "reflecting", "exit",
                                        "absorbing", "barrier",  NULL};
    static const gw_mfg_side kind_of[] = {GW_MFG_WALL, GW_MFG_PERIODIC, GW_MFG_WALL, GW_MFG_EXIT,
                                          GW_MFG_EXIT, GW_MFG_BARRIER,  GW_MFG_EXIT};
    int kind[4];
    memset(population->exit_cost, 0, sizeof population->exit_cost);
    GW_TRY(gw_space_read_boundary(space, names, kind, population->exit_cost, NULL, err));
    for (int side = 0; side < 4; side++)
        population->side[side / 2][side % 2] = kind_of[kind[side]];
    return GW_OK;
}

/* With `inherits`, a key that is left out keeps the value that the population has. */
static gw_status read_population(const gw_space *space, bool inherits, gw_population *population,
                                 gw_error *err)
{
    bool has_initial = inherits;
    if (!inherits || gw_space_key(space, "initial"))
        GW_TRY(gw_space_read_key(space, GW_INITIAL, &population->initial, &has_initial, err));
    if (!has_initial)
        population->initial.constant = 1;
    if (!inherits || gw_space_key(space, "source"))
        GW_TRY(gw_space_read_key(space, GW_SOURCE, &population->source, NULL, err));
    if (!inherits || gw_space_key(space, "drift"))
        GW_TRY(gw_space_read_coefficient(space, GW_DRIFT, population->drift, err));
    if (!inherits || gw_space_key(space, "diffusion"))
        GW_TRY(gw_space_read_coefficient(space, GW_DIFFUSION, population->diffusion, err));
    if (!inherits || gw_space_key(space, "boundary"))
        GW_TRY(read_sides(space, population, err));
    if (!inherits || gw_space_key(space, "outside"))
        GW_TRY(read_plain(space, "outside", 0, &population->outside, err));
    if (population->outside.constant < 0)
        return GW_BAD_INPUT(err, population->outside.place,
                            "outside = %g is not allowed; it is a density, so give 0 or more",
                            population->outside.constant);
    for (int kind = 0; kind < GW_MFG_COSTS; kind++) {
        if (inherits && !gw_space_key(space, cost_keys[kind]))
            continue;
        population->cost[kind] = (gw_mfg_cost){0};
        GW_TRY(read_cost(space, (gw_mfg_cost_kind)kind, &population->cost[kind], err));
    }
    return GW_OK;
}

static gw_status read_second_population(gw_mfg_problem *problem, gw_error *err)
{
    const gw_node *node = gw_space_key(&problem->space, "second_population");
    gw_population *population = problem->equation.population;
    if (!node)
        return GW_OK;
    if (node->kind != GW_NODE_MAP)
        return GW_BAD_INPUT(err, node->place,
                            "second_population = %s is not allowed; give the keys in which it "
                            "differs, as in {initial: ..., terminal: ...}",
                            gw_node_quote(node).text);
    GW_TRY(gw_keys_check((gw_keys){.names = population_keys}, node, "second_population", err));
    const gw_problem section = {.source = {.root = node}};
    gw_space space = problem->space;
    space.problem = &section;
    problem->equation.populations = 2;
    population[1] = population[0];
    GW_TRY(read_population(&space, true, &population[1], err));
    for (int axis = 0; axis < 2; axis++)
        if ((population[0].side[axis][0] == GW_MFG_PERIODIC) !=
            (population[1].side[axis][0] == GW_MFG_PERIODIC))
            return GW_BAD_INPUT(err, node->place,
                                "a side is periodic for only one population; make it so for both");
    return GW_OK;
}

static void list_fields(gw_population *population, gw_field *field[GW_MFG_FIELDS_PER_POPULATION])
{
    gw_field *const all[GW_MFG_FIELDS_PER_POPULATION] = {
        &population->initial,       &population->source,        &population->drift[0],
        &population->drift[1],      &population->diffusion[0],  &population->diffusion[1],
        &population->cost[0].field, &population->cost[1].field, &population->cost[2].field};
    memcpy((void *)field, (const void *)all, sizeof all);
}

static gw_status check_stationary(gw_mfg_problem *problem, gw_population *population, gw_error *err)
{
    gw_field *field[GW_MFG_FIELDS_PER_POPULATION + 5] = {&population->outside};
    for (int side = 0; side < 4; side++)
        field[1 + side] = &population->exit_cost[side / 2][side % 2];
    list_fields(population, field + 5);
    for (size_t k = 0; k + 1 < GW_COUNT(field); k++) /* the last is the terminal cost */
        if (field[k]->uses & GW_USES_T)
            return GW_BAD_INPUT(err, field[k]->place,
                                "%s uses t, but the game is stationary; leave t out",
                                field[k]->name);
    population->cost[GW_MFG_TERMINAL] = (gw_mfg_cost){0};
    if (!gw_has_side(population, GW_MFG_EXIT) && !gw_field_is_zero(&population->source))
        return GW_BAD_INPUT(err, gw_problem_place_of(problem->space.problem, "source"),
                            "with a source and no exit there is no steady state; add an exit");
    if (gw_dies_out(population))
        gw_report_warn(problem->study->report,
                       gw_problem_place_of(problem->space.problem, "boundary"),
                       "players leave by the exits and none enter, so the steady density is 0; "
                       "give a source, or a density outside");
    if (!gw_has_side(population, GW_MFG_EXIT) && !gw_field_is_zero(&population->outside))
        gw_report_warn(problem->study->report, population->outside.place,
                       "a population without an exit does not use 'outside'");
    return GW_OK;
}

static void warn_of_unused_keys(const gw_mfg_problem *problem)
{
    static const char *const of_time[] = {"horizon", "steps", "terminal"};
    const gw_node *second = gw_space_key(&problem->space, "second_population");
    for (size_t k = 0; problem->given.stationary && k < GW_COUNT(of_time); k++) {
        const gw_node *node = gw_space_key(&problem->space, of_time[k]);
        if (!node)
            node = gw_node_get(second, of_time[k]);
        if (node)
            gw_report_warn(problem->study->report, node->place,
                           "a stationary game does not use '%s'", of_time[k]);
    }
}

static gw_status check(gw_mfg_problem *problem, gw_error *err)
{
    const gw_problem *input = problem->space.problem;
    gw_mfg_equation *equation = &problem->equation;
    for (int p = 0; p < equation->populations; p++) {
        gw_population *population = &equation->population[p];
        if (problem->given.stationary)
            GW_TRY(check_stationary(problem, population, err));
        else if (gw_has_side(population, GW_MFG_BARRIER) || equation->obstacles_are_barriers ||
                 !gw_field_is_zero(&population->outside))
            return GW_BAD_INPUT(err, gw_problem_place_of(input, "boundary"),
                                "barriers and a density outside need 'stationary: true'; with a "
                                "horizon, use walls and a source");
    }
    if (problem->given.stationary && problem->exact.uses & GW_USES_T)
        return GW_BAD_INPUT(err, problem->exact.place,
                            "exact uses t, but the game is stationary; leave t out");
    const unsigned couplings = gw_mfg_couplings(equation);
    if (couplings & 1U << GW_BY_OTHER && equation->populations == 1)
        return GW_BAD_INPUT(err, input->source.root->place,
                            "a cost uses f_other, but there is one population; add "
                            "second_population");
    const bool uses_kernel = couplings & 1U << GW_BY_KERNEL;
    if (uses_kernel != (gw_space_key(&problem->space, "kernel") != NULL))
        return GW_BAD_INPUT(err, gw_problem_place_of(input, "kernel"), "%s",
                            uses_kernel
                                ? "a cost uses f_kernel; add one, as in kernel: \"exp(-x^2)\""
                                : "no cost uses the kernel; write f_kernel in one");
    if (equation->kernel.uses & GW_USES_T || equation->kernel.array)
        return GW_BAD_INPUT(err, equation->kernel.place,
                            "kernel must be a formula in the offsets x and y, without t");
    return GW_OK;
}

/* A cost is surveyed as a function of x, y and t, with the players' mean in the middle of the box.
 * Its other arguments get a value at which a formula is unlikely to vanish or to have a pole. */
static void set_typical_arguments(gw_mfg_cost *cost, gw_box box)
{
    const double unremarkable = 0.37;
    const gw_point middle = gw_lerp(box.low, box.high, 0.5);
    if (!cost->couplings)
        return;
    cost->field.scope = &cost->scope;
    for (int k = 0; k < GW_MAX_ARGUMENTS; k++) {
        const bool is_mean = cost->coupling[k] == GW_BY_MEAN_X || cost->coupling[k] == GW_BY_MEAN_Y;
        cost->field.typical[k] =
            is_mean ? gw_along(middle, cost->coupling[k] == GW_BY_MEAN_Y) : unremarkable;
    }
}

static gw_status survey(gw_mfg_problem *problem, gw_error *err)
{
    const double horizon = problem->given.stationary ? 0 : problem->given.horizon;
    gw_mfg_equation *equation = &problem->equation;
    gw_survey_scope scope = {.box = problem->space.box,
                             .region = problem->space.region,
                             .tolerance = problem->given.tolerance};
    for (int p = 0; p < equation->populations; p++) {
        gw_population *population = &equation->population[p];
        gw_field *field[GW_MFG_FIELDS_PER_POPULATION];
        list_fields(population, field);
        for (int kind = 0; kind < GW_MFG_COSTS; kind++)
            set_typical_arguments(&population->cost[kind], scope.box);
        for (size_t k = 0; k < GW_COUNT(field); k++) {
            if (!(field[k]->uses & (GW_USES_X | GW_USES_Y | GW_USES_T)))
                continue;
            scope.start = field[k] == &population->cost[GW_MFG_TERMINAL].field ? horizon : 0;
            scope.end = field[k] == &population->initial ? 0 : horizon;
            GW_TRY(gw_survey_field(field[k], &scope, &problem->arena, err));
            problem->surveyed[problem->surveyed_count++] = field[k];
        }
    }
    if (!equation->kernel.uses)
        return GW_OK;
    const gw_point half = gw_lerp((gw_point){0, 0}, gw_sub(scope.box.high, scope.box.low), 0.5);
    scope = (gw_survey_scope){.box = {{-half.x, -half.y}, half}, .tolerance = scope.tolerance};
    problem->surveyed[problem->surveyed_count++] = &equation->kernel;
    return gw_survey_field(&equation->kernel, &scope, &problem->arena, err);
}

gw_status gw_mfg_read(gw_study *study, const gw_problem *input, gw_mfg_problem *problem,
                      gw_error *err)
{
    const gw_node *root = input->source.root;
    gw_mfg_settings *given = &problem->given;
    const gw_space *space = &problem->space;
    *problem = (gw_mfg_problem){.study = study};
    GW_TRY(gw_keys_check((gw_keys){other_keys, table}, root, "a mean-field game", err));
    gw_params_defaults(table, given);
    GW_TRY(gw_params_read(table, root, given, err));
    if (!given->stationary && !gw_node_get(root, "horizon"))
        return GW_BAD_INPUT(
            err, root->place,
            "the problem has no horizon; add one, as in 'horizon: 2', or 'stationary: true'");
    if (!given->stationary && !gw_node_get(root, "initial") && !input->function[GW_INITIAL].name)
        return gw_refuse_missing_initial(input, err);
    GW_TRY(gw_space_read(input, &problem->arena, given->obstacle_edges ? barrier_margin : 0,
                         &problem->space, err));
    problem->equation =
        (gw_mfg_equation){.dimensions = space->dimensions,
                          .populations = 1,
                          .box = space->box,
                          .region = space->region,
                          .obstacles_are_barriers = given->obstacle_edges == 1,
                          .obstacles_place = gw_problem_place_of(input, "obstacles"),
                          .horizon = given->horizon,
                          .normalise = given->normalise};
    GW_TRY(read_population(space, false, problem->equation.population, err));
    GW_TRY(read_second_population(problem, err));
    GW_TRY(read_plain(space, "kernel", 0, &problem->equation.kernel, err));
    GW_TRY(gw_space_read_key(space, GW_EXACT, &problem->exact, &problem->has_exact, err));
    GW_TRY(gw_space_read_cells(space, problem->cells, err));
    GW_TRY(check(problem, err));
    warn_of_unused_keys(problem);
    return survey(problem, err);
}
