/* Reads the keys of an HJB or an eikonal problem (docs/hjb.md), and checks them. */
#include "problems/value/read.h"

#include "io/params.h"
#include "solvers/hjb/room.h"
#include "solvers/refine/survey.h"

#include <math.h>
#include <string.h>

// clang-format off
#define FIELD(field) .name = #field, .offset = offsetof(gw_value_settings, field)
static const gw_param hjb_table[] = {
    {FIELD(horizon), .default_value = "1", .unit = "s", .min = 1e-100, .max = 1e100},
    {FIELD(control_cost), .default_value = "1", .min = 0, .max = 1e12},
    {FIELD(blur), .default_value = "0.05", .min = 0, .max = 1e6},
    {FIELD(steps), .default_value = "auto", GW_WHOLE(1, 1e9)},
    {FIELD(snapshots), .default_value = "0", GW_WHOLE(0, 500)},
    {FIELD(memory), .default_value = "200", .unit = "MB", .min = 0, .max = 1e7},
    {FIELD(refine), .default_value = "both", .type = GW_PARAM_CHOICE, .choices = gw_refinement_names},
    {FIELD(stepping), .default_value = "auto", .type = GW_PARAM_CHOICE, .choices = gw_hjb_stepping_names},
    /* An eikonal problem has only the keys from here on. */
    {FIELD(equation), .default_value = "hjb", .type = GW_PARAM_CHOICE, .choices = gw_equation_names},
    {FIELD(stationary), .default_value = "false", .type = GW_PARAM_FLAG},
    {FIELD(tolerance), .default_value = "0.001", .min = 1e-13, .max = 1e100},
    {FIELD(levels), .default_value = "4", GW_WHOLE(2, 16)},
    {FIELD(format), .default_value = "1", GW_WHOLE(1, 1)},
    {0},
};
// clang-format on

static const char *const hjb_keys[] = {
    "box",         "terminal", "running_cost", "drift",       "diffusion",
    "speed_limit", "boundary", "exact",        "obstacles",   "starts",
    "scheme",      "schemes",  "cells",        "hamiltonian", NULL};
static const char *const eikonal_keys[] = {"box",       "goal",   "goals",   "speed", "exact",
                                           "obstacles", "scheme", "schemes", "cells", NULL};

/* Over one step, a coefficient may stray from its mean by this fraction of its size. Chosen by
 * trial: the steps must not skip a pulse, and the refinement does the rest. */
static const double change_per_step = 0.1;

/* However short a pulse is, the first grid takes no more steps than this, which is under a second
 * in two dimensions. */
static const double max_least_steps = 20000;

static const gw_hjb_scheme fast_marching = {.name = "fast-marching", .order = 2};

static gw_status read_eikonal(gw_value_problem *problem, gw_error *err)
{
    const gw_space *space = &problem->space;
    GW_TRY(gw_goals_read(space, &problem->goals, err));
    bool given = false;
    GW_TRY(gw_space_read_key(space, GW_SPEED, &problem->speed, &given, err));
    if (!given)
        problem->speed.constant = 1;
    if (problem->speed.uses & GW_USES_T)
        return GW_BAD_INPUT(err, problem->speed.place,
                            "speed uses t, which an eikonal equation lacks; use x and y alone");
    const gw_survey_scope scope = {.box = space->box,
                                   .region = space->region,
                                   .tolerance = problem->given.tolerance,
                                   .by_ratio = true};
    problem->survey.field[problem->survey.count++] = &problem->speed;
    return gw_survey_field(&problem->speed, &scope, &problem->arena, err);
}

static gw_status read_starts(gw_value_problem *problem, gw_error *err)
{
    const gw_node *list = gw_space_key(&problem->space, "starts");
    if (!list)
        return GW_OK;
    if (list->kind != GW_NODE_LIST ||
        (problem->space.dimensions == 2 && list->count > 0 && list->item[0]->kind != GW_NODE_LIST))
        return GW_BAD_INPUT(
            err, list->place,
            "starts = %s is not allowed; give a list of points, as in [[x, y], [x, y]]",
            gw_node_quote(list).text);
    problem->starts = list->count;
    problem->start = GW_NEW(&problem->arena, gw_point, list->count);
    if (!problem->start)
        return GW_NO_MEMORY(err);
    for (size_t i = 0; i < list->count; i++)
        GW_TRY(gw_space_read_point(&problem->space, list->item[i], "a start", &problem->start[i],
                                   err));
    return GW_OK;
}

gw_status gw_value_read_sides(const gw_space *space, const gw_field *exact,
                              gw_hjb_equation *equation, gw_error *err)
{
    enum { EXACT = 4 };
    static const char *const names[] = {"wall", "periodic", "reflecting", "open", "exact", NULL};
    static const gw_hjb_side kinds[] = {GW_HJB_WALL, GW_HJB_PERIODIC, GW_HJB_WALL,
                                        GW_HJB_OPEN, GW_HJB_VALUE,    GW_HJB_DIRICHLET};
    int kind[4];
    gw_field value[2][2] = {0};
    GW_TRY(gw_space_read_boundary(space, names, kind, value, NULL, err));
    for (int side = 0; side < 4; side++) {
        equation->side[side / 2][side % 2] = kinds[kind[side]];
        if (kind[side] == EXACT && !exact)
            return GW_BAD_INPUT(
                err, gw_problem_place_of(space->problem, "boundary"),
                "boundary = exact needs the key 'exact'; add it, or give wall, open "
                "or a formula");
        equation->coefficient[GW_HJB_BOUNDARY + side] =
            kind[side] == EXACT ? *exact : value[side / 2][side % 2];
    }
    return GW_OK;
}

gw_status gw_value_read_hamiltonian(const gw_space *space, gw_user_hamiltonian *hamiltonian,
                                    gw_hjb_equation *equation, gw_error *err)
{
    static const char *const replaced[] = {"control_cost", "speed_limit", "drift"};
    const gw_problem *input = space->problem;
    const gw_node *formula = gw_node_get(input->source.root, "hamiltonian");
    if (input->hamiltonian.value) /* as every C function, it wins over the key */
        hamiltonian->function = &input->hamiltonian;
    else if (formula)
        GW_TRY(gw_hamiltonian_read(formula, space->dimensions, hamiltonian, err));
    else
        return GW_OK;
    equation->hamiltonian = hamiltonian;
    const bool drifts = input->function[GW_DRIFT].name || input->function[GW_DRIFT + 1].name;
    for (size_t k = 0; k < GW_COUNT(replaced); k++)
        if (gw_problem_has(input, replaced[k]) || (drifts && strcmp(replaced[k], "drift") == 0))
            return GW_BAD_INPUT(err, gw_problem_place_of(input, replaced[k]),
                                "a Hamiltonian of your own takes the place of %s; remove that key",
                                replaced[k]);
    return GW_OK;
}

static gw_status read_control(gw_value_problem *problem, gw_error *err)
{
    static const gw_param limit = {
        .name = "speed_limit", .default_value = "none", .min = 1e-12, .max = 1e12};
    problem->hjb.control_cost = problem->given.control_cost;
    problem->hjb.speed_limit = INFINITY;
    const gw_node *node = gw_space_key(&problem->space, "speed_limit");
    if (node && strcmp(node->text, "none") != 0)
        GW_TRY(gw_param_read(&limit, node, &problem->hjb.speed_limit, err));
    GW_TRY(gw_value_read_hamiltonian(&problem->space, &problem->hamiltonian, &problem->hjb, err));
    if (problem->hjb.hamiltonian)
        return GW_OK;
    return gw_hjb_check_control(problem->hjb.control_cost, problem->hjb.speed_limit,
                                gw_problem_place_of(problem->space.problem, "control_cost"), err);
}

/* The third grid has four times the steps of the first, and is the first to have an estimate. */
static gw_status survey_hjb(gw_value_problem *problem, gw_error *err)
{
    gw_hjb_survey *survey = &problem->survey;
    GW_TRY(gw_hjb_survey_equation(&problem->hjb, problem->space.box, problem->space.dimensions,
                                  problem->given.tolerance, &problem->arena, survey, err));
    const double steps =
        problem->hjb.horizon / gw_resolving_spacing(survey->field, survey->count, 2) / 4;
    problem->least_steps = (int)fmax(problem->least_steps, fmin(ceil(steps), max_least_steps));
    return GW_OK;
}

static gw_status read_hjb(gw_value_problem *problem, gw_error *err)
{
    const gw_space *space = &problem->space;
    gw_hjb_equation *equation = &problem->hjb;
    if (!gw_space_key(&problem->space, "horizon"))
        return GW_BAD_INPUT(
            err, space->problem->source.root->place,
            "the problem has no horizon; add one, as in 'horizon: 2', or set 'stationary: true'");
    *equation = (gw_hjb_equation){.horizon = problem->given.horizon, .region = space->region};
    gw_field *field = equation->coefficient;
    GW_TRY(gw_space_read_coefficient(space, GW_DRIFT, field + GW_HJB_DRIFT, err));
    GW_TRY(gw_space_read_coefficient(space, GW_DIFFUSION, field + GW_HJB_DIFFUSION, err));
    GW_TRY(gw_space_read_key(space, GW_RUNNING_COST, field + GW_HJB_RUNNING_COST, NULL, err));
    problem->least_steps = GW_HJB_MIN_STEPS;
    for (int k = 0; k < GW_HJB_TERMS; k++)
        GW_TRY(gw_field_resolving_steps(&field[k], space->box, equation->horizon, change_per_step,
                                        0, &problem->least_steps, err));
    bool given = false;
    GW_TRY(gw_space_read_key(space, GW_TERMINAL, field + GW_HJB_TERMINAL, &given, err));
    if (!given && problem->has_exact)
        field[GW_HJB_TERMINAL] = problem->exact;
    GW_TRY(read_control(problem, err));
    GW_TRY(gw_value_read_sides(space, problem->has_exact ? &problem->exact : NULL, equation, err));
    if (!given && !problem->has_exact && gw_field_is_zero(&field[GW_HJB_RUNNING_COST]) &&
        !equation->hamiltonian)
        gw_report_warn(
            problem->study->report, gw_problem_place_of(space->problem, "terminal"),
            "there is no terminal, running_cost or exact, so both costs are 0; give one");
    GW_TRY(survey_hjb(problem, err));
    return read_starts(problem, err);
}

static const gw_hjb_scheme *scheme_at(const gw_value_problem *problem, size_t index)
{
    if (problem->eikonal)
        return index == 0 ? &fast_marching : NULL;
    return gw_problem_hjb_scheme(problem->space.problem, index);
}

static bool is_usable(const gw_value_problem *problem, const gw_hjb_scheme *scheme)
{
    return !problem->hjb.hamiltonian || scheme != &gw_hjb_schemes[GW_HJB_SEMI_LAGRANGIAN];
}

/* Gives NULL for auto. */
static gw_status read_scheme(const gw_value_problem *problem, const gw_node *node,
                             const gw_hjb_scheme **out, gw_error *err)
{
    const char *names[GW_MAX_HJB_SCHEMES + 2] = {"auto"};
    for (size_t i = 0; scheme_at(problem, i); i++)
        names[i + 1] = scheme_at(problem, i)->name;
    int index = 0;
    GW_TRY(gw_param_read(&(gw_param){.name = "scheme", .type = GW_PARAM_CHOICE, .choices = names},
                         node, &index, err));
    *out = index > 0 ? scheme_at(problem, (size_t)index - 1) : NULL;
    if (*out && problem->given.stepping == GW_HJB_IMPLICIT)
        GW_TRY(gw_hjb_check_implicit(*out, node->place, err));
    if (is_usable(problem, *out))
        return GW_OK;
    return GW_BAD_INPUT(err, node->place,
                        "semi-lagrangian needs the quadratic control cost; with a Hamiltonian "
                        "of your own, use weno5 or godunov");
}

static void add_to_comparison(gw_value_problem *problem, const gw_hjb_scheme *scheme)
{
    for (size_t k = 0; k < problem->compared_count; k++)
        if (problem->compared[k] == scheme)
            return;
    if (scheme)
        problem->compared[problem->compared_count++] = scheme;
}

/* If the problem names no scheme, all are compared but the blur, which does not converge. */
static gw_status read_schemes(gw_value_problem *problem, gw_error *err)
{
    const gw_node *several = gw_space_key(&problem->space, "schemes");
    if (gw_space_key(&problem->space, "scheme"))
        GW_TRY(
            read_scheme(problem, gw_space_key(&problem->space, "scheme"), &problem->scheme, err));
    const bool listed = several && several->kind == GW_NODE_LIST;
    if (several) {
        for (size_t i = 0; i < (listed ? several->count : 1); i++) {
            const gw_hjb_scheme *scheme = NULL;
            GW_TRY(read_scheme(problem, listed ? several->item[i] : several, &scheme, err));
            add_to_comparison(problem, scheme);
        }
    } else {
        add_to_comparison(problem, problem->scheme);
    }
    if (problem->compared_count == 0) {
        for (size_t i = 0; scheme_at(problem, i); i++)
            if (i != GW_HJB_BLUR && is_usable(problem, scheme_at(problem, i)))
                add_to_comparison(problem, scheme_at(problem, i));
    }
    problem->scheme = problem->scheme ? problem->scheme : scheme_at(problem, 0);
    return GW_OK;
}

gw_status gw_value_read(gw_study *study, const gw_problem *input, gw_value_problem *problem,
                        gw_error *err)
{
    const gw_node *root = input->source.root;
    gw_equation_kind kind = GW_HJB;
    *problem = (gw_value_problem){.study = study};
    GW_TRY(gw_problem_equation(input, &kind, err));
    problem->eikonal = kind == GW_EIKONAL;
    const gw_keys keys = problem->eikonal
                             ? (gw_keys){eikonal_keys, gw_params_find(hjb_table, "equation")}
                             : (gw_keys){hjb_keys, hjb_table};
    if (!problem->eikonal && gw_node_get(root, "discount"))
        return GW_BAD_INPUT(err, gw_problem_place_of(input, "discount"),
                            "only a stationary problem has a discount; set 'stationary: true'");
    GW_TRY(
        gw_keys_check(keys, root, problem->eikonal ? "an eikonal problem" : "an hjb problem", err));
    gw_params_defaults(hjb_table, &problem->given);
    GW_TRY(gw_params_read(keys.table, root, &problem->given, err));
    GW_TRY(gw_space_read(input, &problem->arena, GW_HJB_ROOM_MARGIN, &problem->space, err));
    GW_TRY(gw_space_read_key(&problem->space, GW_EXACT, &problem->exact, &problem->has_exact, err));
    GW_TRY(problem->eikonal ? read_eikonal(problem, err) : read_hjb(problem, err));
    GW_TRY(gw_space_read_cells(&problem->space, problem->cells, err));
    return read_schemes(problem, err);
}
