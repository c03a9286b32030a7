/* Checks that a game can use the parts that a user has brought, and supplies the operations that it
 * leaves out. Those suit a game that is solved exactly in one stage, and whose result is its paths.
 */
#include "games/equilibria/instance.h"

#include "games/equilibria/frames.h"

#include <stdlib.h>

/* m. Paths that are nowhere further apart are the same to any observer. */
static const double same_path_distance = 1e-3;

static double sum_of_radii(const gw_game_instance *game, size_t first, size_t second,
                           double fraction)
{
    (void)fraction;
    const gw_walker *walker = game->job->scene->walker;
    return walker[first].radius + walker[second].radius;
}

static gw_status keep_solution(gw_solution *solution, gw_error *err)
{
    (void)solution, (void)err;
    return GW_OK;
}

static bool have_same_paths(const gw_solution *first, const gw_solution *second)
{
    return gw_profile_distance(&first->paths, &second->paths) <= same_path_distance;
}

static const char *no_scheme(const gw_solution *solution)
{
    (void)solution;
    return "none";
}

static gw_status write_paths(const gw_solution *solution, json_t *block, gw_error *err)
{
    (void)block;
    return gw_record_profile(solution->game->job, &solution->paths, err);
}

static gw_game_type with_defaults(gw_game_type type)
{
    static const char *const history_columns[] = {"iteration", "potential", NULL};
    if (type.game_size == 0)
        type.game_size = sizeof(gw_game_instance);
    if (type.solution_size == 0)
        type.solution_size = sizeof(gw_solution);
    if (!type.history_columns)
        type.history_columns = history_columns;
    if (!type.interaction_width)
        type.interaction_width = sum_of_radii;
    if (!type.refine)
        type.refine = keep_solution;
    if (!type.are_same)
        type.are_same = have_same_paths;
    if (!type.scheme_name)
        type.scheme_name = no_scheme;
    if (!type.write)
        type.write = write_paths;
    return type;
}

gw_status gw_check_user_parts(const gw_job *job, gw_error *err)
{
    const gw_game_options *parts = gw_user_parts(job);
    const struct {
        const void *given;
        unsigned flag;
        const char *name;
    } part[] = {{parts->fp_scheme, GW_TAKES_FP_SCHEME, "fp_scheme"},
                {parts->hjb_scheme, GW_TAKES_HJB_SCHEME, "hjb_scheme"},
                {parts->optimiser, GW_TAKES_OPTIMISER, "optimiser"}};
    const gw_scene *scene = job->scene;
    const unsigned takes = scene->model->game_type ? scene->model->game_type->takes : 0;
    for (size_t k = 0; k < GW_COUNT(part); k++) {
        if (!part[k].given || takes & part[k].flag)
            continue;
        char others[128] = "";
        for (const gw_model *const *model = scene->models; *model; model++)
            if ((*model)->game_type && (*model)->game_type->takes & part[k].flag)
                gw_append(others, sizeof others, "%s%s", others[0] ? " or " : "", (*model)->name);
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "%s cannot use the %s of gw_game_options; leave it NULL, or set the "
                            "model to %s",
                            scene->model->name, part[k].name, others);
    }
    return GW_OK;
}

gw_status gw_game_instance_create(const gw_job *job, gw_game_instance **out, gw_error *err)
{
    *out = NULL;
    GW_TRY(gw_check_user_parts(job, err));
    const gw_game_type type = with_defaults(*job->scene->model->game_type);
    gw_game_type *kept = malloc(sizeof *kept);
    gw_game_instance *game = calloc(1, type.game_size);
    if (!kept || !game) {
        free(kept);
        free(game);
        return GW_NO_MEMORY(err);
    }
    *kept = type;
    *game = (gw_game_instance){.type = kept,
                               .job = job,
                               .players = job->scene->walker_count,
                               .horizon = job->scene->horizon,
                               .parallel_solves = job->threads,
                               .swerves = 2,
                               .wanted = 1,
                               .iteration_key = "the limit on iterations"};
    const gw_status status = type.pose ? type.pose(game, err) : GW_OK;
    if (status == GW_OK)
        *out = game;
    else
        gw_game_instance_destroy(game);
    return status;
}

void gw_game_instance_destroy(gw_game_instance *game)
{
    if (!game)
        return;
    if (game->type->release)
        game->type->release(game);
    free(game->type);
    free(game);
}
