/* Reads the keys of an fp-control problem (docs/fp-control.md), checks them, and surveys its
 * functions. */
#include "problems/control/read.h"

#include "problems/fokker_planck/equation.h"
#include "solvers/optimise/minimise.h"

const char *const gw_control_kind_names[] = {"time", "time-and-place", NULL};

// clang-format off
#define FIELD(field) .name = #field, .offset = offsetof(gw_control_settings, field)
static const gw_param table[] = {
    {FIELD(equation), .default_value = "fp-control", .type = GW_PARAM_CHOICE, .choices = gw_equation_names},
    {FIELD(horizon), .default_value = "1", .unit = "s", .min = 1e-100, .max = 1e100},
    {FIELD(diffusion_form), .default_value = "ito", GW_CHOICES("ito", "divergence")},
    {FIELD(normalise), .default_value = "false", .type = GW_PARAM_FLAG},
    {FIELD(control), .default_value = "time", .type = GW_PARAM_CHOICE, .choices = gw_control_kind_names},
    {FIELD(knots), .default_value = "auto", GW_WHOLE(2, 1e6)},
    {FIELD(bounds), .default_value = "none", .type = GW_PARAM_INTERVAL},
    {FIELD(control_cost), .default_value = "1", .min = 1e-12, .max = 1e12},
    {FIELD(smoothing), .default_value = "auto", .unit = "s", .min = 1e-12, .max = 1e100},
    {FIELD(target_weight), .default_value = "1", .min = 0, .max = 1e12},
    {FIELD(path_weight), .default_value = "1", .min = 0, .max = 1e12},
    {FIELD(scheme), .default_value = "auto", GW_CHOICES("auto", "chang-cooper", "central", "fourth-order")},
    {FIELD(optimiser), .default_value = "l-bfgs", .type = GW_PARAM_CHOICE, .choices = gw_descent_method_names},
    {FIELD(max_iterations), .default_value = "500", GW_WHOLE(0, 1e6)},
    {FIELD(steps), .default_value = "auto", GW_WHOLE(8, 1e6)},
    {FIELD(tolerance), .default_value = "0.001", .min = 1e-13, .max = 1e100},
    {FIELD(memory), .default_value = "200", .unit = "MB", .min = 0, .max = 1e7},
    {FIELD(taylor), .default_value = "false", .type = GW_PARAM_FLAG},
    {FIELD(refine), .default_value = "both", .type = GW_PARAM_CHOICE, .choices = gw_refinement_names},
    {FIELD(levels), .default_value = "3", GW_WHOLE(2, 10)},
    {FIELD(format), .default_value = "1", GW_WHOLE(1, 1)},
    {0},
};
// clang-format on

/* In the order of the key's choices. */
static const gw_flux flux_of_choice[] = {GW_FLUX_CHANG_COOPER, GW_FLUX_CHANG_COOPER,
                                         GW_FLUX_CENTRAL, GW_FLUX_FOURTH_ORDER};

static const char *const other_keys[] = {"box",      "obstacles",    "drift",   "diffusion",
                                         "source",   "boundary",     "initial", "exact",
                                         "terminal", "running_cost", "target",  "running_target",
                                         "path",     "cells",        NULL};

/* Of the horizon: the control then rises and falls quickly, and 20 steps follow that. */
static const double default_smoothing = 0.1;

static gw_status read_equation(gw_control_problem *problem, gw_error *err)
{
    const gw_space *space = &problem->space;
    gw_fp_equation *equation = &problem->fp.equation;
    *equation = (gw_fp_equation){.horizon = problem->given.horizon,
                                 .divergence_form = problem->given.diffusion_form == 1};
    problem->fp.normalise = problem->given.normalise;
    GW_TRY(gw_fp_equation_read(space, false, equation, err));
    bool has_initial = false;
    GW_TRY(gw_space_read_key(space, GW_INITIAL, &problem->fp.initial, &has_initial, err));
    if (!has_initial)
        return gw_refuse_missing_initial(space->problem, err);
    problem->scheme = &gw_flux_schemes[flux_of_choice[problem->given.scheme]];
    const char *objection = gw_fp_objection(equation, problem->scheme, GW_CRANK_NICOLSON);
    if (objection)
        return GW_BAD_INPUT(err, gw_problem_place_of(space->problem, "scheme"), "the scheme %s %s",
                            problem->scheme->name, objection);
    return gw_space_read_key(space, GW_EXACT, &problem->exact, &problem->has_exact, err);
}

static gw_status read_path(gw_control_problem *problem, gw_error *err)
{
    const gw_node *node = gw_space_key(&problem->space, "path");
    const size_t dimensions = problem->space.dimensions == 1 ? 1 : 2;
    problem->has_path = node != NULL;
    if (!node)
        return GW_OK;
    const bool listed = node->kind == GW_NODE_LIST;
    if ((listed ? node->count : 1) != dimensions)
        return GW_BAD_INPUT(err, node->place, "path = %s does not fit the box; give %s",
                            gw_node_quote(node).text,
                            dimensions == 1 ? "one formula in t" : "[x, y], as two formulas in t");
    for (size_t axis = 0; axis < dimensions; axis++) {
        gw_field *field = &problem->path[axis];
        GW_TRY(gw_field_read(listed ? node->item[axis] : node, "path", field, err));
        if (field->uses & (GW_USES_X | GW_USES_Y))
            return GW_BAD_INPUT(err, field->place,
                                "path is a point that moves, so it may use only t; for a density "
                                "to follow, use running_target");
    }
    return GW_OK;
}

static void warn_of_unused_weight(const gw_control_problem *problem, const char *key,
                                  const char *cost)
{
    const gw_node *node = gw_space_key(&problem->space, key);
    if (node)
        gw_report_warn(problem->study->report, node->place,
                       "%s is not used, since there is no %s; add one, or leave out the weight",
                       key, cost);
}

static gw_status read_costs(gw_control_problem *problem, gw_error *err)
{
    static const int slot[GW_STAGES][2] = {{GW_TERMINAL, GW_TARGET},
                                           {GW_RUNNING_COST, GW_RUNNING_TARGET}};
    const gw_space *space = &problem->space;
    GW_TRY(read_path(problem, err));
    bool has_aim = problem->has_path;
    for (int k = 0; k < GW_STAGES; k++) {
        gw_stage_cost *stage = &problem->stage[k];
        bool has_price = false;
        GW_TRY(gw_space_read_key(space, slot[k][0], &stage->price, &has_price, err));
        GW_TRY(gw_space_read_key(space, slot[k][1], &stage->target, &stage->has_target, err));
        has_aim |= has_price || stage->has_target;
    }
    if (!problem->has_path)
        warn_of_unused_weight(problem, "path_weight", "path");
    if (!problem->stage[GW_AT_HORIZON].has_target && !problem->stage[GW_ON_THE_WAY].has_target)
        warn_of_unused_weight(problem, "target_weight", "target or running_target");
    if (has_aim)
        return GW_OK;
    return GW_BAD_INPUT(err, space->problem->source.root->place,
                        "the control has no aim; add target, path, terminal or running_cost");
}

static gw_status add_to_survey(gw_control_problem *problem, gw_field *field, double start,
                               gw_error *err)
{
    const gw_survey_scope scope = {.box = problem->space.box,
                                   .start = start,
                                   .end = problem->given.horizon,
                                   .region = problem->space.region,
                                   .tolerance = problem->given.tolerance};
    if (field->uses)
        problem->surveyed.field[problem->surveyed.count++] = field;
    return gw_survey_field(field, &scope, &problem->arena, err);
}

static gw_status survey(gw_control_problem *problem, gw_error *err)
{
    GW_TRY(gw_fp_survey(&problem->fp, &(gw_fp_method){0}, problem->given.tolerance, &problem->arena,
                        err));
    problem->surveyed = gw_fp_fields_of(&problem->fp);
    for (int k = 0; k < GW_STAGES; k++) {
        const double start = k == GW_AT_HORIZON ? problem->given.horizon : 0;
        GW_TRY(add_to_survey(problem, &problem->stage[k].price, start, err));
        GW_TRY(add_to_survey(problem, &problem->stage[k].target, start, err));
    }
    for (int axis = 0; axis < 2; axis++)
        GW_TRY(add_to_survey(problem, &problem->path[axis], 0, err));
    return GW_OK;
}

gw_status gw_control_read(gw_study *study, const gw_problem *input, gw_control_problem *problem,
                          gw_error *err)
{
    const gw_node *root = input->source.root;
    gw_control_settings *given = &problem->given;
    *problem = (gw_control_problem){.study = study};
    GW_TRY(gw_keys_check((gw_keys){other_keys, table}, root, "an fp-control problem", err));
    gw_params_defaults(table, given);
    GW_TRY(gw_params_read(table, root, given, err));
    if (!gw_node_get(root, "horizon"))
        return GW_BAD_INPUT(err, root->place,
                            "the problem has no horizon; add one, as in 'horizon: 2'");
    if (given->smoothing == GW_AUTO)
        given->smoothing = default_smoothing * given->horizon;
    if (given->knots != GW_AUTO && given->control == GW_OF_TIME)
        return GW_BAD_INPUT(err, gw_problem_place_of(input, "knots"),
                            "a control of time alone has no knots; add 'control: time-and-place'");
    GW_TRY(gw_space_read(input, &problem->arena, 0, &problem->space, err));
    GW_TRY(read_equation(problem, err));
    GW_TRY(read_costs(problem, err));
    GW_TRY(gw_space_read_cells(&problem->space, problem->cells, err));
    return survey(problem, err);
}
