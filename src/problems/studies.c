/* Hands a problem to the studies of its equation. */
#include "problems/value/studies.h"
#include "io/params.h"
#include "problems/control/studies.h"
#include "problems/mean_field/studies.h"
#include "problems/stationary/settings.h"

typedef gw_status study_fn(gw_study *study, const gw_problem *problem, gw_error *err);

/* An eikonal problem is stationary in any case, and has studies of its own. */
static gw_status read_stationary(const gw_problem *problem, gw_equation_kind kind,
                                 bool *is_stationary, gw_error *err)
{
    static const gw_param flag = {
        .name = "stationary", .default_value = "false", .type = GW_PARAM_FLAG};
    const gw_node *node = gw_node_get(problem->source.root, flag.name);
    if (!node || kind == GW_EIKONAL || kind == GW_MEAN_FIELD_GAME) /* a game reads it itself */
        return GW_OK;
    GW_TRY(gw_param_read(&flag, node, is_stationary, err));
    if (*is_stationary && kind != GW_FOKKER_PLANCK && kind != GW_HJB)
        return GW_BAD_INPUT(err, node->place,
                            "the equation %s has no stationary form; give it a horizon instead",
                            gw_equation_names[kind]);
    return GW_OK;
}

/* `of_kind` is indexed by the kind of equation. */
static gw_status study_by(const char *command, study_fn *const *of_kind, study_fn *stationary,
                          const gw_problem *problem, const gw_options *options, gw_result **out,
                          gw_error *err)
{
    gw_study study;
    gw_equation_kind kind = GW_FOKKER_PLANCK;
    bool is_stationary = false;
    gw_status status = gw_study_begin(&study, command, options, err);
    if (status == GW_OK)
        status = gw_problem_equation(problem, &kind, err);
    if (status == GW_OK)
        status = read_stationary(problem, kind, &is_stationary, err);
    if (status == GW_OK)
        status = (is_stationary ? stationary : of_kind[kind])(&study, problem, err);
    return gw_study_end(&study, status, out);
}

gw_status gw_solve(const gw_problem *problem, const gw_options *options, gw_result **out,
                   gw_error *err)
{
    static study_fn *const of_kind[] = {[GW_FOKKER_PLANCK] = gw_density_solve,
                                        [GW_HJB] = gw_value_solve,
                                        [GW_EIKONAL] = gw_value_solve,
                                        [GW_FP_CONTROL] = gw_control_solve,
                                        [GW_MEAN_FIELD_GAME] = gw_mfg_study_solve};
    return study_by("solve", of_kind, gw_steady_solve_study, problem, options, out, err);
}

gw_status gw_converge(const gw_problem *problem, const gw_options *options, gw_result **out,
                      gw_error *err)
{
    static study_fn *const of_kind[] = {[GW_FOKKER_PLANCK] = gw_density_converge,
                                        [GW_HJB] = gw_value_converge,
                                        [GW_EIKONAL] = gw_value_converge,
                                        [GW_FP_CONTROL] = gw_control_converge,
                                        [GW_MEAN_FIELD_GAME] = gw_mfg_study_converge};
    return study_by("converge", of_kind, gw_steady_converge_study, problem, options, out, err);
}
