/* Writes the summary's block, the densities and the warnings. */
#include "games/mean_field/outputs.h"

#include "tracks/recorder.h"

#include <stdlib.h>

/* If more of the walkers than this are on their way at the horizon, it warns. Chosen by trial. */
static const double notable_late_fraction = 0.05;

/* A passage needs so many cells, for the coarse grid to have one across it. */
static const double cells_per_passage = 2;

static void summarise(const gw_mean_field_crowd *crowd, const gw_mean_field_levels *found)
{
    const gw_mfg_solution *fine = &found->fine;
    gw_report *report = crowd->job->report;
    json_t *block = json_object();
    const double travel_time = gw_mean_field_travel_time(crowd, fine);
    double exploitability = NAN;
    for (int p = 0; p < crowd->equation.populations; p++)
        exploitability = fmax(exploitability, fine->population[p].exploitability);
    gw_report_count(report, block, "populations", (size_t)crowd->equation.populations);
    gw_report_number(report, block, "horizon", crowd->equation.horizon);
    gw_report_number(report, block, "cell_size", crowd->cell_size);
    gw_report_count(report, block, "steps", (size_t)fine->resolution.steps);
    gw_report_count(report, block, "iterations", (size_t)fine->iterations);
    gw_report_number(report, block, "residual", fine->residual);
    gw_report_number(report, block, "exploitability", exploitability);
    gw_report_number(report, block, "remaining", gw_mean_field_remaining(crowd, fine));
    gw_report_number(report, block, "travel_time", travel_time);
    /* At the order 1, the error is the difference from the grid of twice the spacing. */
    gw_report_number(report, block, "travel_time_error",
                     found->coarse.converged && fine->converged
                         ? fabs(travel_time - gw_mean_field_travel_time(crowd, &found->coarse))
                         : NAN);
    gw_report_set(report, report->blocks, "mean_field", block);
}

static gw_status add_densities(const gw_mean_field_crowd *crowd, const gw_mfg_solution *solution,
                               gw_error *err)
{
    gw_report *report = crowd->job->report;
    const gw_grid *grid = &solution->mesh.grid;
    const int populations = crowd->equation.populations;
    const size_t frames = (size_t)crowd->params->density_frames;
    const gw_array shape = {{(size_t)populations, frames, grid->cells[1], grid->cells[0]}, NULL};
    double *time = NULL;
    double *density = NULL;
    GW_TRY(gw_report_add_array(report, "crowd_density", shape, &density, err));
    GW_TRY(gw_report_add_array(report, "crowd_density_t", (gw_array){{frames}, NULL}, &time, err));
    for (int p = 0; p < populations; p++) {
        for (size_t k = 0; k < frames; k++, density += solution->mesh.size) {
            time[k] = crowd->equation.horizon * (double)k / fmax(1, (double)frames - 1);
            gw_mfg_density_at(solution, populations, p, time[k], density);
        }
    }
    GW_TRY(gw_report_add_centres(report, "crowd_density_x", grid, 0, err));
    return gw_report_add_centres(report, "crowd_density_y", grid, 1, err);
}

/* The replay has the densities at so many times, or at fewer if they would have more cells. */
static const double replay_frames = 61;
static const double replay_cells = 2e6;

/* The darkest shade stands for 2 sum(f^2) / sum(f), over all times and populations. That is the
 * peak of a normal density, and the spikes at the starts hardly raise it. */
static gw_status add_replay_images(const gw_mean_field_crowd *crowd,
                                   const gw_mfg_solution *solution, gw_error *err)
{
    gw_replay_buffer *replay = &crowd->job->recorder->replay;
    const gw_grid *grid = &solution->mesh.grid;
    const int populations = crowd->equation.populations;
    const size_t cells = gw_grid_size(grid);
    const size_t frames =
        (size_t)fmax(2, fmin(replay_frames, replay_cells / ((double)cells * populations)));
    const size_t images = frames * (size_t)populations;
    const double interval = crowd->equation.horizon / (double)(frames - 1);
    double *mass = malloc(images * cells * sizeof *mass);
    if (!mass)
        return GW_NO_MEMORY(err);
    for (size_t k = 0; k < images; k++)
        gw_mfg_density_at(solution, populations, (int)(k / frames), interval * (double)(k % frames),
                          mass + k * cells);
    double sum = 0;
    double squares = 0;
    for (size_t i = 0; i < images * cells; i++) {
        mass[i] *= gw_grid_cell_area(grid);
        sum += mass[i];
        squares += mass[i] * mass[i];
    }
    gw_status status = GW_OK;
    replay->populations = sum > 0 ? (size_t)populations : 0;
    for (size_t k = 0; k < images && sum > 0 && status == GW_OK; k++)
        status = gw_replay_buffer_add_density(
            replay, (gw_density_image){k / frames, interval * (double)(k % frames), .grid = *grid},
            mass + k * cells, 2 * squares / sum, err);
    free(mass);
    return status;
}

void gw_mean_field_warn_of_late_walkers(const gw_mean_field_crowd *crowd,
                                        const gw_mfg_solution *solution)
{
    const gw_scene *scene = crowd->job->scene;
    const double late = gw_mean_field_remaining(crowd, solution) / crowd->walkers;
    if (solution->converged && late > notable_late_fraction)
        gw_report_warn(
            crowd->job->report, gw_scene_place_of(scene, "time_limit"),
            "%.0f %% of the density is still on its way when the game ends at %.3g s, so "
            "its travel_time is too short%s",
            100 * late, crowd->equation.horizon,
            crowd->equation.horizon < scene->time_limit ? "" : "; raise time_limit");
}

static void warn(const gw_mean_field_crowd *crowd, const gw_mfg_solution *solution)
{
    const gw_scene *scene = crowd->job->scene;
    gw_report *report = crowd->job->report;
    for (size_t k = 0; k < scene->entry_count; k++) {
        const gw_entry *entry = &scene->entry[k];
        if (entry->count > 0 && entry->targets > 0 && !scene->walker[entry->first].reactive)
            gw_report_warn(report, entry->node->place, "mean-field does not use 'reactive'");
        if (entry->has_velocity)
            gw_report_warn(report, entry->node->place, "mean-field does not use 'velocity'");
    }
    gw_mean_field_warn_of_late_walkers(crowd, solution);
    if (crowd->params->counterflow > 1 && crowd->equation.populations > 1)
        gw_report_warn(report, gw_scene_place_of(scene, "counterflow"),
                       "with counterflow above 1 the game may have several equilibria; no other "
                       "start was tried");
    if (solution->converged || crowd->job->monitor->stopped)
        return;
    report->outcome = GW_NOT_CONVERGED;
    gw_report_warn(
        report, gw_scene_place_of(scene, "max_iterations"),
        "no equilibrium was found: %.2g walkers are misplaced after %d iterations; raise "
        "sigma, congestion_density or max_iterations",
        solution->residual, solution->iterations);
}

static void warn_of_narrow_passage(const gw_mean_field_crowd *crowd)
{
    const gw_segment passage = gw_region_narrowest(&crowd->room);
    const double width = gw_distance(passage.from, passage.to);
    const gw_point middle = gw_lerp(passage.from, passage.to, 0.5);
    const double rounding = 1e-9;
    if (width < (cells_per_passage - rounding) * crowd->cell_size)
        gw_report_warn(crowd->job->report, gw_scene_place_of(crowd->job->scene, "cell_size"),
                       "the passage at (%.3g, %.3g) is %.2g m wide, and cells of %.2g m do not "
                       "resolve it; if people use it, set cell_size to %.2g or less",
                       middle.x, middle.y, width, crowd->cell_size, width / cells_per_passage);
}

gw_status gw_mean_field_report(const gw_mean_field_crowd *crowd, const gw_mean_field_levels *found,
                               gw_error *err)
{
    summarise(crowd, found);
    warn_of_narrow_passage(crowd);
    warn(crowd, &found->fine);
    if (gw_replay_buffer_is_started(&crowd->job->recorder->replay))
        GW_TRY(add_replay_images(crowd, &found->fine, err));
    return crowd->params->density_frames ? add_densities(crowd, &found->fine, err) : GW_OK;
}
