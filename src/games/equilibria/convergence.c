/* Finds the wanted equilibrium coarsely, and hands its levels to the shared convergence study. */
#include "games/equilibria/convergence.h"

#include "core/cpu.h"
#include "games/equilibria/instance.h"
#include "games/equilibria/search.h"

typedef struct game_study {
    const gw_solution *coarse;
    gw_refinement refinement;
    const char *scheme_name;
} game_study;

static gw_status solve_level(void *self, int index, gw_study_level *level, gw_error *err)
{
    game_study *study = self;
    const gw_game_instance *game = study->coarse->game;
    const double began = gw_clock();
    gw_solution *solution = NULL;
    GW_TRY(gw_solution_create(game, &solution, err));
    gw_monitor_begin(game->job->monitor, study->scheme_name, 0);
    gw_error cause = {.message = "it did not converge"};
    const gw_status status =
        game->type->solve_level(study->coarse, study->refinement, index, solution, level, &cause);
    level->seconds = gw_clock() - began;
    level->potential = solution->potential;
    if (status == GW_OK && solution->converged) {
        level->solution = solution;
        study->scheme_name = game->type->scheme_name(solution);
        return GW_OK;
    }
    gw_solution_destroy(solution);
    if (status != GW_OK && status != GW_ERR_NUMERIC)
        return gw_error_pass(err, &cause);
    game->job->report->outcome = GW_NOT_CONVERGED;
    if (!gw_game_stopped(game))
        gw_report_warn(game->job->report, GW_NOWHERE, "%s, level %d: %s", study->scheme_name,
                       index + 1, cause.message);
    return GW_OK;
}

/* The distances between the paths in metres, as means over the players and over time. */
static gw_status difference(void *self, const void *solution, const void *finer, gw_norms *norms,
                            gw_error *err)
{
    (void)self, (void)err;
    const gw_profile *paths = &((const gw_solution *)solution)->paths;
    const gw_profile *reference = &((const gw_solution *)finer)->paths;
    const double weight = 1 / ((double)paths->players * paths->steps);
    gw_norm_sums sums = {0};
    for (size_t p = 0; p < paths->players; p++) {
        for (int n = 0; n <= paths->steps; n++) {
            const gw_point there = gw_profile_at(reference, p, (double)n / paths->steps);
            gw_norm_sums_add(&sums, gw_distance(gw_path_of(paths, p)[n], there),
                             n == 0 || n == paths->steps ? weight / 2 : weight);
        }
    }
    *norms = gw_norms_of(sums);
    return GW_OK;
}

static void destroy(void *solution)
{
    gw_solution_destroy(solution);
}

gw_status gw_game_convergence(const gw_job *job, const gw_game_levels *levels,
                              const char **scheme_name, gw_error *err)
{
    const gw_own_study *own_study = job->scene->model->own_study;
    if (own_study) {
        *scheme_name = own_study->scheme_name;
        return own_study->run(job, levels, err);
    }
    if (!job->scene->model->game_type->solve_level)
        return GW_BAD_INPUT(err, GW_NOWHERE, "%s has no grid to refine; choose another game",
                            job->scene->model->name);
    gw_game_instance *game = NULL;
    GW_TRY(gw_game_instance_create(job, &game, err));
    gw_search search = {.game = game, .coarse_only = true};
    gw_status status = gw_search_run(&search, err);
    if (status == GW_OK) {
        const gw_solution *coarse = search.found.item[search.chosen];
        game_study self = {coarse, levels->refinement, game->type->scheme_name(coarse)};
        const gw_convergence_study study = {.self = &self,
                                            .scheme = levels->scheme,
                                            .levels = levels->levels,
                                            .solve = solve_level,
                                            .difference = difference,
                                            .destroy = destroy};
        status = gw_convergence_run(&study, job->monitor, levels->table, err);
        *scheme_name = self.scheme_name;
    }
    gw_search_free(&search);
    gw_game_instance_destroy(game);
    return status;
}
