/* gw_run: a crowd model runs as a gw_sim that is stepped to its end, and any other model in one
 * piece. */
#include <giveway/simulation.h>

#include "studies/run.h"
#include "studies/scenario.h"

static bool names_crowd_model(const gw_scenario *scenario)
{
    const gw_node *name = gw_node_get(scenario->source.root, "model");
    const gw_model *model = name ? gw_model_find(scenario->models, name->text) : NULL;
    return model && model->kind == GW_MODEL_CROWD;
}

static gw_status simulate(const gw_scenario *scenario, const gw_options *options, gw_result **out,
                          gw_error *err)
{
    gw_sim *sim = NULL;
    GW_TRY(gw_sim_create(scenario, options, &sim, err));
    gw_status status = gw_sim_run_until(sim, INFINITY, err);
    if (status == GW_OK)
        status = gw_sim_finish(sim, out, err);
    gw_sim_destroy(sim);
    return status;
}

gw_status gw_run(const gw_scenario *scenario, const gw_options *options, gw_result **out,
                 gw_error *err)
{
    GW_REQUIRE(out, "out", err);
    *out = NULL;
    GW_REQUIRE(scenario, "the scenario", err);
    if (names_crowd_model(scenario))
        return simulate(scenario, options, out, err);
    gw_model_run run;
    gw_status status =
        gw_model_run_begin(&run, scenario->source.root, scenario->models, options, err);
    if (status == GW_OK)
        status = gw_model_run_animate(&run, err);
    if (status == GW_OK) {
        gw_model_run_warn_of_idle_settings(&run);
        status = gw_model_run_execute(&run, scenario->source.name, err);
    }
    return gw_model_run_end(&run, status, out);
}
