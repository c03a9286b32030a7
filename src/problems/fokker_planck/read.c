/* Reads and checks the keys of a Fokker-Planck problem. */
#include "io/params.h"
#include "problems/fokker_planck/equation.h"
#include "problems/fokker_planck/settings.h"
#include "problems/space.h"
#include "solvers/fp/roughness.h"

typedef struct parameters {
    int equation, diffusion_form, stepping, refine;
    int format, steps, snapshots, levels;
    double horizon, tolerance;
    bool stationary, normalise, taylor, matrix;
} parameters;

// clang-format off
#define FIELD(field) .name = #field, .offset = offsetof(parameters, field)
static const gw_param table[] = {
    {FIELD(equation), .default_value = "fokker-planck", .type = GW_PARAM_CHOICE, .choices = gw_equation_names},
    {FIELD(horizon), .default_value = "1", .unit = "s", .min = 1e-100, .max = 1e100},
    {FIELD(stationary), .default_value = "false", .type = GW_PARAM_FLAG},
    {FIELD(diffusion_form), .default_value = "ito", GW_CHOICES("ito", "divergence")},
    {FIELD(normalise), .default_value = "false", .type = GW_PARAM_FLAG},
    {FIELD(stepping), .default_value = "auto", .type = GW_PARAM_CHOICE, .choices = gw_stepping_names},
    {FIELD(steps), .default_value = "auto", GW_WHOLE(1, 1e9)},
    {FIELD(tolerance), .default_value = "0.001", .min = 1e-13, .max = 1e100},
    {FIELD(snapshots), .default_value = "0", GW_WHOLE(0, 500)},
    {FIELD(taylor), .default_value = "false", .type = GW_PARAM_FLAG},
    {FIELD(matrix), .default_value = "false", .type = GW_PARAM_FLAG},
    {FIELD(refine), .default_value = "both", .type = GW_PARAM_CHOICE, .choices = gw_refinement_names},
    {FIELD(levels), .default_value = "4", GW_WHOLE(2, 16)},
    {FIELD(format), .default_value = "1", GW_WHOLE(1, 1)},
    {0},
};
// clang-format on

static const char *const other_keys[] = {
    "box",       "drift",  "diffusion", "source", "boundary",     "initial", "exact",
    "obstacles", "scheme", "schemes",   "cells",  "diffusion_xy", NULL};

static gw_status read_equation(gw_density_settings *settings, const gw_space *space, gw_error *err)
{
    GW_TRY(gw_fp_equation_read(space, true, &settings->fp.equation, err));
    bool has_initial = false;
    GW_TRY(gw_space_read_key(space, GW_EXACT, &settings->exact, &settings->has_exact, err));
    GW_TRY(gw_space_read_key(space, GW_INITIAL, &settings->fp.initial, &has_initial, err));
    if (!has_initial && !settings->has_exact && settings->stationary) {
        settings->fp.initial.constant = 1;
        settings->fp.normalise = true;
        return GW_OK;
    }
    if (!has_initial && !settings->has_exact)
        return gw_refuse_missing_initial(settings->source, err);
    if (!has_initial)
        settings->fp.initial = settings->exact;
    return GW_OK;
}

/* Gives NULL for auto. */
static gw_status read_scheme(const gw_density_settings *settings, const gw_node *node,
                             const gw_flux_scheme **out, gw_error *err)
{
    const gw_problem *problem = settings->source;
    const char *names[GW_MAX_SCHEMES + 2] = {"auto"};
    for (size_t i = 0; i < problem->schemes; i++)
        names[i + 1] = problem->scheme[i].name;
    const gw_param choice = {.name = "scheme", .type = GW_PARAM_CHOICE, .choices = names};
    int index = 0;
    GW_TRY(gw_param_read(&choice, node, &index, err));
    *out = index > 0 ? &problem->scheme[index - 1] : NULL;
    if (!*out)
        return GW_OK;
    const char *objection = gw_fp_objection(
        &settings->fp.equation, *out, gw_stepping_for(*out, settings->request.method.stepping));
    if (objection)
        return GW_BAD_INPUT(err, node->place, "the scheme %s %s", (*out)->name, objection);
    return GW_OK;
}

static gw_status read_schemes(gw_density_settings *settings, const gw_node *root, gw_error *err)
{
    const gw_node *one = gw_node_get(root, "scheme");
    const gw_node *several = gw_node_get(root, "schemes");
    if (one)
        GW_TRY(read_scheme(settings, one, &settings->request.method.scheme, err));
    const gw_flux_scheme *fallback = &gw_flux_schemes[GW_FLUX_CHANG_COOPER];
    const char *objection =
        gw_fp_objection(&settings->fp.equation, fallback,
                        gw_stepping_for(fallback, settings->request.method.stepping));
    if (objection)
        return GW_BAD_INPUT(err, gw_problem_place_of(settings->source, "stepping"),
                            "every scheme %s", objection);
    const bool listed = several && several->kind == GW_NODE_LIST;
    size_t count = several ? 1 : 0;
    if (listed)
        count = several->count;
    for (size_t i = 0; i < count; i++) {
        const gw_flux_scheme *scheme = NULL;
        GW_TRY(read_scheme(settings, listed ? several->item[i] : several, &scheme, err));
        for (size_t k = 0; k < settings->compared_count; k++)
            if (settings->compared[k] == scheme)
                scheme = NULL; /* it is listed twice */
        if (scheme)
            settings->compared[settings->compared_count++] = scheme;
    }
    if (!several && settings->request.method.scheme)
        settings->compared[settings->compared_count++] = settings->request.method.scheme;
    return GW_OK;
}

gw_status gw_density_read(const gw_problem *problem, gw_study *study, gw_density_settings *settings,
                          gw_error *err)
{
    const gw_node *root = problem->source.root;
    *settings = (gw_density_settings){.source = problem, .fp.monitor = &study->monitor};
    GW_TRY(gw_keys_check((gw_keys){other_keys, table}, root, "the problem", err));
    parameters given;
    gw_params_defaults(table, &given);
    GW_TRY(gw_params_read(table, root, &given, err));
    if (!gw_node_get(root, "horizon") && !given.stationary)
        return GW_BAD_INPUT(
            err, root->place,
            "the problem has no horizon; add one, as in 'horizon: 2', or set 'stationary: true'");
    settings->fp.equation =
        (gw_fp_equation){.horizon = given.horizon, .divergence_form = given.diffusion_form == 1};
    settings->fp.normalise = given.normalise;
    settings->request =
        (gw_fp_request){.method = {.stepping = (gw_stepping)given.stepping,
                                   .steps = given.steps == GW_AUTO ? 0 : given.steps,
                                   .threads = study->options.threads},
                        .tolerance = given.tolerance};
    settings->snapshots = given.snapshots;
    settings->levels = given.levels;
    settings->refine = (gw_refinement)given.refine;
    settings->stationary = given.stationary;
    settings->taylor = given.taylor;
    settings->matrix = given.matrix;
    gw_space space;
    GW_TRY(gw_space_read(problem, &settings->arena, 0, &space, err));
    space.may_be_nonlinear = true;
    GW_TRY(read_equation(settings, &space, err));
    GW_TRY(gw_space_read_cells(&space, settings->request.method.cells, err));
    GW_TRY(read_schemes(settings, root, err));
    GW_TRY(gw_fp_survey(&settings->fp, &settings->request.method, given.tolerance, &settings->arena,
                        err));
    gw_fp_method sized = settings->request.method;
    sized.scheme = sized.scheme ? sized.scheme : gw_flux_schemes;
    return gw_fp_check_memory(&settings->fp.equation, &sized, NULL,
                              gw_problem_place_of(settings->source, "cells"), err);
}
