/* Samples profiles at the scene's frames, for equilibria.csv and representative.csv. */
#include "games/equilibria/path_tables.h"

#include "games/equilibria/representative.h"

/* In frames: a time that exceeds another by less is the same but for rounding. */
static const double rounding_allowance = 1e-6;

/* m/s. A player who is slower than this stands, but for rounding. */
static const double standing_speed = 1e-6;

/* The number of an equilibrium comes first, and a table may leave it out. */
static const char *const columns[] = {"equilibrium", "id", "frame", "t", "x", "y", NULL};
enum { COLUMNS = GW_COUNT(columns) - 1 };

/* s. If players leave, the horizon of the profile lies beyond the last movement. */
static double duration_of(const gw_scene_paths *paths)
{
    const gw_profile *profile = &paths->profile;
    if (!profile->until)
        return paths->dt * profile->steps;
    int last = 0;
    for (size_t p = 0; p < profile->players; p++) {
        for (int n = last; n < profile->steps; n++) {
            const gw_segment step = gw_path_step(paths, p, n);
            if (gw_distance(step.from, step.to) > standing_speed * paths->dt)
                last = n + 1;
        }
    }
    return fmin(paths->dt * last, paths->scene->time_limit);
}

static size_t frames_of(const gw_scene_paths *paths)
{
    return 1 + (size_t)(duration_of(paths) / paths->scene->frame_interval + rounding_allowance);
}

static gw_status add_rows(const gw_scene_paths *paths, const gw_profile *profile, size_t number,
                          gw_table *table, gw_error *err)
{
    const size_t frames = frames_of(paths);
    for (size_t frame = 0; frame < frames; frame++) {
        const double time = (double)frame * paths->scene->frame_interval;
        const double fraction = fmin(time / paths->solution->game->horizon, 1);
        for (size_t p = 0; p < profile->players; p++) {
            if (!gw_is_present(profile, p, fraction))
                continue;
            const gw_point at = gw_profile_at(profile, p, fraction);
            const double row[] = {(double)number, (double)p + 1, (double)frame, time, at.x, at.y};
            GW_TRY(gw_table_append(table, row + COLUMNS - table->columns, err));
        }
    }
    return GW_OK;
}

gw_status gw_add_equilibria_table(const gw_scene_paths *paths, size_t count, gw_report *report,
                                  gw_error *err)
{
    double rows = 0;
    for (size_t e = 0; e < count; e++)
        rows += (double)frames_of(&paths[e]) * (double)paths[e].profile.players;
    /* A table that grows may take twice its size. */
    GW_TRY(gw_memory_check(2 * rows * COLUMNS * sizeof(double), "the table of equilibria",
                           "raise frame_interval", GW_NOWHERE, err));
    gw_table *table = NULL;
    GW_TRY(gw_report_add_table(report, "equilibria", columns, &table, err));
    for (size_t e = 0; e < count; e++)
        GW_TRY(add_rows(&paths[e], &paths[e].profile, e + 1, table, err));
    return GW_OK;
}

static gw_status add_representatives(const gw_scene_paths *paths, gw_arena *arena, json_t *ids,
                                     gw_report *report, gw_error *err)
{
    gw_profile walkable;
    GW_TRY(gw_profile_init(&walkable, arena, paths->profile.players, paths->profile.steps, err));
    for (size_t p = 0; p < walkable.players; p++) {
        gw_path_copy(gw_path_of(&walkable, p), gw_path_of(&paths->profile, p), walkable.steps);
        if (!gw_leaves_room(paths, p))
            continue;
        GW_TRY(gw_representative_path(paths, p, gw_path_of(&walkable, p), err));
        gw_report_append(report, ids, json_integer((json_int_t)p + 1));
    }
    gw_table *table = NULL;
    GW_TRY(gw_report_add_table(report, "representative", columns + 1, &table, err));
    return add_rows(paths, &walkable, 0, table, err);
}

gw_status gw_add_representative_table(const gw_scene_paths *paths, json_t *block, gw_report *report,
                                      gw_error *err)
{
    bool is_needed = false;
    for (size_t p = 0; p < paths->profile.players; p++)
        is_needed = is_needed || gw_leaves_room(paths, p);
    if (!is_needed)
        return GW_OK;
    gw_arena arena = {0};
    json_t *ids = json_array();
    const gw_status status = add_representatives(paths, &arena, ids, report, err);
    gw_report_set(report, block, "representative_paths", ids);
    gw_arena_free(&arena);
    return status;
}
