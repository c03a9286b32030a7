/* The model "mean-field": it solves a scenario as a mean-field game on two grids, and writes the
 * densities and sampled walkers. */
#include "games/mean_field/converge.h"
#include "games/mean_field/outputs.h"
#include "games/mean_field/samples.h"

// clang-format off
#define FIELD(field) .name = #field, .offset = offsetof(gw_mean_field_params, field)
static const gw_param table[] = {
    {FIELD(congestion_density), .default_value = "1.1", .unit = "1/m^2", .min = 0.1, .max = 1e6,
     .help = "the density at which walking takes twice the effort"},
    {FIELD(crowding), .default_value = "0.1", .unit = "m^4/s^2", .min = 0, .max = 100,
     .help = "the cost per second of standing in a density of 1"},
    {FIELD(counterflow), .default_value = "1", .min = 0, .max = 10,
     .help = "how much those with another goal count in the density; above 1, lanes may form"},
    {FIELD(sigma), .default_value = "0.15", .unit = "m/s^0.5", .min = 0.01, .max = 10,
     .help = "the strength of the noise"},
    {FIELD(spread), .default_value = "0.5", .unit = "m", .min = 0.01, .max = 10,
     .help = "the standard deviation of the density that a walker adds at its start"},
    {FIELD(cell_size), .default_value = "auto", .unit = "m", .min = 0.01, .max = 100,
     .help = "0.25 m, or more where that would make over 6400 cells"},
    {FIELD(max_iterations), .default_value = "1000", GW_WHOLE(1, 1000000),
     .help = "the most responses on one grid"},
    {FIELD(density_frames), .default_value = "11", GW_WHOLE(0, 1000),
     .help = "the times in crowd_density.npy; 0 for none"},
    {0},
};
// clang-format on

static gw_status play(gw_mean_field_crowd *crowd, gw_mean_field_levels *found, gw_error *err)
{
    const double frame_values =
        (double)crowd->cells[0] * (double)crowd->cells[1] * crowd->equation.populations;
    GW_TRY(gw_memory_check(sizeof(double) * frame_values * crowd->params->density_frames,
                           "the array of densities", "lower density_frames",
                           gw_scene_place_of(crowd->job->scene, "density_frames"), err));
    GW_TRY(gw_report_add_table(crowd->job->report, "history", gw_mfg_history_columns,
                               &found->history, err));
    GW_TRY(gw_mean_field_find_horizon(crowd, found, err));
    GW_TRY(gw_mean_field_solve_fine(crowd, found, err));
    GW_TRY(gw_mean_field_sample(crowd, &found->fine, err));
    return gw_mean_field_report(crowd, found, err);
}

static gw_status run(const gw_job *job, gw_error *err)
{
    gw_mean_field_crowd crowd;
    gw_mean_field_levels found = {0};
    gw_status status = gw_mean_field_pose(job, &crowd, err);
    if (status == GW_OK)
        status = play(&crowd, &found, err);
    gw_mfg_solution_free(&found.coarse);
    gw_mfg_solution_free(&found.fine);
    gw_mean_field_free(&crowd);
    return status;
}

const gw_model gw_model_mean_field = {
    .name = "mean-field",
    .kind = GW_MODEL_GAME,
    .colour = 7,
    .summary = "the crowd as densities in a mean-field game, with walkers sampled from it",
    .params = table,
    .params_size = sizeof(gw_mean_field_params),
    .fitted = "congestion_density",
    .files = (const char *const[]){"history.csv", NULL},
    .frame_interval = 0.1,
    .takes_velocities = true,
    .own_study = &gw_mean_field_study,
    .run = run,
};
