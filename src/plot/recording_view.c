/* Builds a scene and a recorder from a recording. Each person becomes a walker whose goal is its
 * last position, and walkers with the same heading form a group of one colour. */
#include "plot/recording_view.h"

enum { RECORDING_COLOUR = 6 }; /* black, as an index in the palette */

/* A person's heading, relative to the main axis of walking. */
enum { FORWARDS, BACKWARDS, LEFTWARDS, RIGHTWARDS, HEADINGS };

static size_t heading_of(const gw_analysis *analysis, size_t person)
{
    const gw_point displacement = gw_displacement_of(analysis->tracks, person);
    const double along = gw_dot(analysis->axis, displacement);
    const double across = gw_cross(analysis->axis, displacement);
    if (fabs(along) >= fabs(across))
        return along < 0 ? BACKWARDS : FORWARDS;
    return across < 0 ? RIGHTWARDS : LEFTWARDS;
}

static double since_start(const gw_recording *tracks, size_t row)
{
    return (gw_frame_in(tracks, row) - tracks->first_frame) / tracks->fps;
}

static gw_status make_scene(gw_recorded_run *run, const gw_analysis *analysis, gw_error *err)
{
    const gw_recording *tracks = analysis->tracks;
    gw_scene *scene = &run->scene;
    gw_run_stats *stats = &run->recorder.stats;
    run->model = (gw_model){.name = "recorded",
                            .kind = GW_MODEL_RECORDING,
                            .colour = RECORDING_COLOUR,
                            .frame_interval = 1};
    scene->model = &run->model;
    scene->domain.room = scene->domain.walkable = tracks->domain;
    scene->walker_count = tracks->people;
    scene->entry_count = HEADINGS;
    scene->walker = GW_NEW(&scene->arena, gw_walker, tracks->people);
    scene->entry = GW_NEW(&scene->arena, gw_entry, HEADINGS);
    if (scene->arena.failed)
        return GW_NO_MEMORY(err);
    GW_TRY(gw_run_stats_reserve(stats, tracks->people, err));
    for (size_t person = 0; person < tracks->people; person++) {
        const size_t last = tracks->first[person + 1] - 1;
        scene->walker[person] = (gw_walker){.start = gw_position_in(tracks, tracks->first[person]),
                                            .goal = gw_position_in(tracks, last),
                                            .has_goal = true,
                                            .radius = analysis->options.radius,
                                            .entry = &scene->entry[heading_of(analysis, person)]};
        stats->walker[person] =
            (gw_walker_stats){.arrived = true, .arrival_time = since_start(tracks, last)};
    }
    stats->time = (tracks->last_frame - tracks->first_frame) / tracks->fps;
    stats->closest = analysis->closest;
    stats->closest.time -= gw_time_of(tracks, tracks->first_frame);
    return GW_OK;
}

/* Per row, the time of the last row before the next gap. NULL if memory runs out. */
static const double *ends_of_stretches(const gw_recording *tracks, gw_arena *arena)
{
    double *until = GW_NEW(arena, double, tracks->table.rows);
    for (size_t person = 0; until && person < tracks->people; person++) {
        const double longest = gw_longest_regular_step(tracks, person);
        const size_t end = tracks->first[person + 1];
        for (size_t next = end; next > tracks->first[person]; next--) {
            const bool goes_on =
                next < end && gw_frame_in(tracks, next) - gw_frame_in(tracks, next - 1) <= longest;
            until[next - 1] = goes_on ? until[next] : since_start(tracks, next - 1);
        }
    }
    return until;
}

static gw_status fill_thinned_table(gw_recorder *recorder, const gw_analysis *analysis,
                                    const double *until, gw_error *err)
{
    if (!until)
        return GW_NO_MEMORY(err);
    const gw_recording *tracks = analysis->tracks;
    const gw_frame_index *frame_index = &analysis->frame_index;
    const size_t every = 1 + tracks->table.rows / recorder->walker_stride / GW_THINNED_ROWS;
    for (size_t k = 0; k < frame_index->frames; k += every) {
        for (size_t entry = frame_index->first[k]; entry < frame_index->first[k + 1]; entry++) {
            const size_t person = frame_index->person[entry];
            if (person % recorder->walker_stride != 0)
                continue;
            const gw_point at = gw_position_in(tracks, frame_index->row[entry]);
            const gw_point velocity =
                gw_velocity_in(analysis, person, frame_index->row[entry], GW_BORDER_SINGLE_SIDED);
            const double row[] = {(double)person + 1,
                                  (double)k,
                                  since_start(tracks, frame_index->row[entry]),
                                  at.x,
                                  at.y,
                                  velocity.x,
                                  velocity.y,
                                  until[frame_index->row[entry]]};
            GW_TRY(gw_table_append(&recorder->thinned, row, err));
        }
    }
    return GW_OK;
}

static gw_status fill_replay_buffer(gw_recorded_run *run, const gw_analysis *analysis,
                                    gw_error *err)
{
    const gw_recording *tracks = analysis->tracks;
    const gw_frame_index *frame_index = &analysis->frame_index;
    size_t *id = GW_NEW(&run->scene.arena, size_t, frame_index->most_present);
    gw_point *position = GW_NEW(&run->scene.arena, gw_point, frame_index->most_present);
    gw_point *velocity = GW_NEW(&run->scene.arena, gw_point, frame_index->most_present);
    if (run->scene.arena.failed)
        return GW_NO_MEMORY(err);
    gw_replay_buffer_start(&run->recorder.replay, tracks->people);
    for (size_t k = 0; k < frame_index->frames; k++) {
        gw_frame frame = {since_start(tracks, frame_index->row[frame_index->first[k]]), .id = id,
                          .position = position, .velocity = velocity};
        for (size_t entry = frame_index->first[k]; entry < frame_index->first[k + 1]; entry++) {
            id[frame.count] = (size_t)frame_index->person[entry] + 1;
            velocity[frame.count] =
                gw_velocity_in(analysis, frame_index->person[entry], frame_index->row[entry],
                               analysis->options.border);
            position[frame.count++] = gw_position_in(tracks, frame_index->row[entry]);
        }
        GW_TRY(gw_replay_buffer_add_frame(&run->recorder.replay, &frame, err));
    }
    gw_replay_buffer_end(&run->recorder.replay);
    return GW_OK;
}

gw_status gw_recording_view(gw_recorded_run *recorded_run, gw_run_view *view, const char *title,
                            const gw_analysis *analysis, gw_error *err)
{
    const gw_recording *tracks = analysis->tracks;
    GW_TRY(gw_recorder_init(&recorded_run->recorder, (const char *const[]){GW_UNTIL_COLUMN, NULL},
                            tracks->people, NULL, NULL, err));
    GW_TRY(make_scene(recorded_run, analysis, err));
    GW_TRY(fill_thinned_table(&recorded_run->recorder, analysis,
                              ends_of_stretches(tracks, &recorded_run->scene.arena), err));
    GW_TRY(fill_replay_buffer(recorded_run, analysis, err));
    GW_TRY(gw_run_view_init(view, title, &recorded_run->scene, &recorded_run->recorder,
                            analysis->report, err));
    view->label = tracks->label;
    view->recording = tracks;
    const gw_table *encounter = gw_report_table(analysis->report, "encounter");
    if (encounter)
        for (size_t row = 0; row < encounter->rows; row++)
            encounter->value[0][row] -= gw_time_of(tracks, tracks->first_frame);
    return GW_OK;
}

void gw_recorded_run_free(gw_recorded_run *recorded_run)
{
    gw_recorder_free(&recorded_run->recorder);
    gw_scene_free(&recorded_run->scene);
}
