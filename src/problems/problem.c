/* The public gw_problem: its document, and the functions, arrays and schemes that a user adds. */
#include "problems/problem.h"

#include "io/coefficient.h"
#include "io/node_json.h"
#include "io/params.h"
#include "solvers/hjb/hamiltonian.h"
#include "solvers/hjb/schemes.h"
#include "solvers/user_schemes.h"

#include <stdlib.h>
#include <string.h>

const char *const gw_function_keys[] = {
    "drift.1",        "drift.2",    "diffusion.1",   "diffusion.2",    "source",
    "initial",        "exact",      "boundary.left", "boundary.right", "boundary.bottom",
    "boundary.top",   "robin.left", "robin.right",   "robin.bottom",   "robin.top",
    "diffusion_xy",   "terminal",   "running_cost",  "speed",          "target",
    "running_target", NULL};
const char *const gw_equation_names[] = {"fokker-planck",   "hjb", "eikonal", "fp-control",
                                         "mean-field-game", NULL};

static gw_status create(const char *source, gw_problem **out, gw_error *err)
{
    GW_REQUIRE(out, "the place for the problem", err);
    *out = NULL;
    GW_REQUIRE(source, "the problem's name or text", err);
    *out = calloc(1, sizeof **out);
    if (!*out)
        return GW_NO_MEMORY(err);
    memcpy((*out)->scheme, gw_flux_schemes, sizeof gw_flux_schemes);
    (*out)->schemes = GW_COUNT(gw_flux_schemes);
    (*out)->holders = 1;
    return GW_OK;
}

static gw_status destroy_on_failure(gw_status status, gw_problem **problem)
{
    if (status != GW_OK) {
        gw_problem_destroy(*problem);
        *problem = NULL;
    }
    return status;
}

gw_status gw_problem_load(const char *path_or_name, gw_problem **out, gw_error *err)
{
    GW_TRY(create(path_or_name, out, err));
    return destroy_on_failure(
        gw_source_load(&(*out)->source, path_or_name, gw_shipped_problems, "problem", err), out);
}

gw_status gw_problem_parse(const char *text, const char *name, gw_problem **out, gw_error *err)
{
    GW_TRY(create(text, out, err));
    return destroy_on_failure(gw_source_parse(&(*out)->source, text, name ? name : "problem", err),
                              out);
}

/* No call changes what is already in the arena, so the copy shares that. The count of holders is
 * atomic, since several threads may copy one problem. */
gw_status gw_problem_copy(const gw_problem *problem, gw_problem **out, gw_error *err)
{
    GW_REQUIRE(out, "the place for the copy", err);
    *out = NULL;
    GW_REQUIRE(problem, "the problem", err);
    gw_problem *copy = malloc(sizeof *copy);
    if (!copy)
        return GW_NO_MEMORY(err);
    memcpy(copy, problem, offsetof(gw_problem, holders));
    copy->source.arena = (gw_arena){0};
    copy->holders = 1;
    copy->original = (gw_problem *)problem;
    __atomic_add_fetch(&copy->original->holders, 1, __ATOMIC_RELAXED);
    *out = copy;
    return GW_OK;
}

gw_status gw_problem_set(gw_problem *problem, const char *key, const char *value, gw_error *err)
{
    GW_REQUIRE(problem, "the problem", err);
    GW_REQUIRE(key, "the key", err);
    return gw_document_set(&problem->source.arena, &problem->source.root, key, value, err);
}

char *gw_problem_json(const gw_problem *problem)
{
    return gw_json_into_text(gw_node_json(problem->source.root));
}

const char *gw_problem_name(const gw_problem *problem)
{
    return problem ? problem->source.name : NULL;
}

void gw_problem_destroy(gw_problem *problem)
{
    while (problem && __atomic_sub_fetch(&problem->holders, 1, __ATOMIC_ACQ_REL) == 0) {
        gw_problem *original = problem->original;
        gw_arena_free(&problem->source.arena);
        free(problem);
        problem = original;
    }
}

bool gw_problem_has(const gw_problem *problem, const char *key)
{
    return problem && key && gw_node_get(problem->source.root, key);
}

/* The box is not known yet, so an array covers the unit square until the problem is read. */
gw_status gw_problem_set_coefficient(gw_problem *problem, const char *key,
                                     const gw_coefficient *coefficient, gw_error *err)
{
    GW_REQUIRE(problem, "the problem", err);
    GW_REQUIRE(key, "the key", err);
    size_t slot = 0;
    while (gw_function_keys[slot] && strcmp(gw_function_keys[slot], key) != 0)
        slot++;
    if (slot == GW_FUNCTIONS)
        return gw_keys_reject((gw_keys){.names = gw_function_keys},
                              &(gw_node){.kind = GW_NODE_TEXT, .text = key},
                              "a problem's functions", err);
    if (!coefficient) {
        problem->function[slot] = (gw_field){0};
        return GW_OK;
    }
    const bool is_line =
        coefficient->size >= offsetof(gw_coefficient, batch) && coefficient->array.rank == 1;
    return gw_coefficient_take_any(coefficient, gw_function_keys[slot], is_line ? 1 : 2,
                                   (gw_box){{0, 0}, {1, 1}}, gw_slot_may_be_nonlinear((int)slot),
                                   &problem->source.arena, &problem->function[slot], err);
}

gw_status gw_problem_set_function(gw_problem *problem, const char *key, gw_field_fn function,
                                  const char *variables, void *user, gw_error *err)
{
    const gw_coefficient coefficient = {.size = sizeof coefficient,
                                        .function = function,
                                        .variables = variables ? variables : "",
                                        .user = user};
    return gw_problem_set_coefficient(problem, key, function ? &coefficient : NULL, err);
}

static gw_status check_plugin_count(size_t plugins, gw_error *err)
{
    return plugins < GW_MAX_PLUGINS
               ? GW_OK
               : GW_BAD_INPUT(err, GW_NOWHERE, "a problem takes up to %d schemes of your own",
                              GW_MAX_PLUGINS);
}

gw_status gw_problem_add_fp_scheme(gw_problem *problem, const gw_fp_scheme *scheme, gw_error *err)
{
    GW_REQUIRE(problem, "the problem", err);
    gw_fp_scheme taken;
    GW_TRY(gw_fp_scheme_take(scheme, &problem->source.arena, &taken, err));
    for (size_t i = 0; i < problem->schemes; i++)
        if (strcmp(problem->scheme[i].name, taken.name) == 0)
            return gw_reject_scheme_name(taken.name, err);
    GW_TRY(check_plugin_count(problem->schemes - GW_FLUX_PLUGIN, err));
    gw_fp_scheme *kept = &problem->plugin[problem->schemes - GW_FLUX_PLUGIN];
    *kept = taken;
    problem->scheme[problem->schemes++] =
        (gw_flux_scheme){taken.name, GW_FLUX_PLUGIN, taken.order, 0, kept};
    return GW_OK;
}

const gw_hjb_scheme *gw_problem_hjb_scheme(const gw_problem *problem, size_t index)
{
    if (index < GW_HJB_PLUGIN)
        return &gw_hjb_schemes[index];
    index -= GW_HJB_PLUGIN;
    return index < problem->hjb_plugins ? &problem->hjb_plugin[index] : NULL;
}

gw_status gw_problem_add_hjb_scheme(gw_problem *problem, const gw_hjb_scheme *scheme, gw_error *err)
{
    GW_REQUIRE(problem, "the problem", err);
    gw_hjb_scheme taken;
    GW_TRY(gw_hjb_scheme_take(scheme, &problem->source.arena, &taken, err));
    for (size_t i = 0; gw_problem_hjb_scheme(problem, i); i++)
        if (strcmp(gw_problem_hjb_scheme(problem, i)->name, taken.name) == 0)
            return gw_reject_scheme_name(taken.name, err);
    GW_TRY(check_plugin_count(problem->hjb_plugins, err));
    problem->hjb_plugin[problem->hjb_plugins++] = taken;
    return GW_OK;
}

gw_status gw_problem_set_hamiltonian(gw_problem *problem, const gw_hamiltonian *hamiltonian,
                                     gw_error *err)
{
    GW_REQUIRE(problem, "the problem", err);
    gw_hamiltonian taken = {0};
    if (hamiltonian)
        GW_TRY(gw_hamiltonian_take(hamiltonian, &problem->source.arena, &taken, err));
    problem->hamiltonian = taken;
    return GW_OK;
}

static bool has_function(gw_equation_kind kind, int slot)
{
    if (kind == GW_FOKKER_PLANCK)
        return slot < GW_TERMINAL;
    if (slot >= GW_ROBIN && slot <= GW_DIFFUSION_XY)
        return false;
    if (kind == GW_FP_CONTROL)
        return slot != GW_SPEED;
    if (slot == GW_TARGET || slot == GW_RUNNING_TARGET)
        return false;
    if (kind == GW_MEAN_FIELD_GAME)
        return slot != GW_SPEED;
    return kind == GW_HJB ? slot != GW_SOURCE && slot != GW_INITIAL && slot != GW_SPEED
                          : slot == GW_SPEED || slot == GW_EXACT;
}

gw_status gw_problem_equation(const gw_problem *problem, gw_equation_kind *kind, gw_error *err)
{
    static const gw_param choice = {
        .name = "equation", .type = GW_PARAM_CHOICE, .choices = gw_equation_names};
    const gw_node *root = problem->source.root;
    if (root->kind == GW_NODE_NULL)
        return GW_BAD_INPUT(
            err, root->place,
            "the problem is empty; 'giveway cases rotating' prints one to start from");
    if (gw_node_get(root, "walkers"))
        return GW_BAD_INPUT(err, root->place,
                            "this is a scenario, not a problem; use 'giveway run'");
    int index = GW_FOKKER_PLANCK;
    if (gw_node_get(root, "equation"))
        GW_TRY(gw_param_read(&choice, gw_node_get(root, "equation"), &index, err));
    else if (gw_node_get(root, "terminal") || gw_node_get(root, "running_cost") ||
             gw_node_get(root, "hamiltonian") || gw_node_get(root, "goal"))
        return GW_BAD_INPUT(
            err, root->place,
            "these keys are not those of a Fokker-Planck problem; add 'equation: %s'",
            gw_node_get(root, "goal") ? "eikonal" : "hjb");
    *kind = (gw_equation_kind)index;
    const char *misplaced = problem->hamiltonian.value && *kind != GW_HJB ? "Hamiltonian" : NULL;
    for (int slot = 0; slot < GW_FUNCTIONS; slot++)
        if (problem->function[slot].name && !has_function(*kind, slot))
            misplaced = gw_function_keys[slot];
    return misplaced
               ? GW_BAD_INPUT(err, gw_problem_place_of(problem, "equation"),
                              "the equation %s has no %s; set the key 'equation' to one that has",
                              gw_equation_names[index], misplaced)
               : GW_OK;
}

gw_place gw_problem_place_of(const gw_problem *problem, const char *key)
{
    const gw_node *root = problem->source.root;
    const gw_node *node = gw_node_get(root, key);
    return node ? node->place : (gw_place){root->place.file, 0};
}

gw_status gw_problem_start_summary(const gw_problem *problem, gw_study *study, gw_error *err)
{
    gw_equation_kind kind = GW_FOKKER_PLANCK;
    GW_TRY(gw_problem_equation(problem, &kind, err));
    GW_TRY(gw_study_start_summary(study, err));
    gw_report_set(study->report, study->result->summary, "problem",
                  json_string(problem->source.name));
    gw_report_set(study->report, study->result->summary, "equation",
                  json_string(gw_equation_names[kind]));
    return GW_OK;
}
