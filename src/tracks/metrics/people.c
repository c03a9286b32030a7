/* Each person's walk, and the encounter of a pair, with the measures that the models' runs have. */
#include "tracks/course.h"
#include "tracks/encounter.h"
#include "tracks/metrics/survey.h"

#include <string.h>

static const char *const columns[] = {"id",
                                      "first_frame",
                                      "last_frame",
                                      "rows",
                                      "start_x",
                                      "start_y",
                                      "end_x",
                                      "end_y",
                                      "mean_speed",
                                      "swerve_time",
                                      "swerve_x",
                                      "swerve_y",
                                      "path_length",
                                      "travel_time",
                                      "path_excess",
                                      "deviation",
                                      "acceleration_effort",
                                      NULL};

enum { FIRST_AVERAGED = 12 };

static gw_status add_person(const gw_survey *own, size_t person, gw_table *table, gw_error *err)
{
    const gw_recording *tracks = own->tracks;
    const size_t first = tracks->first[person];
    const size_t last = tracks->first[person + 1] - 1;
    double speeds = 0;
    double timed = 0;
    for (size_t row = first; row <= last; row++) {
        speeds += isnan(own->speed[row]) ? 0 : own->speed[row];
        timed += !isnan(own->speed[row]);
    }
    gw_course course = {gw_position_in(tracks, last), speeds / timed, .swerve_time = NAN,
                        .swerve_at = {NAN, NAN}};
    double length = 0;
    for (size_t row = first; row <= last; row++) {
        const gw_point at = gw_position_in(tracks, row);
        length += row > first ? gw_distance(course.last, at) : 0;
        /* A window that turns single-sided would look like an acceleration. */
        gw_course_add(&course, gw_time_of(tracks, gw_frame_in(tracks, row)), at,
                      gw_velocity_in(own, person, row, GW_EXCLUDE));
    }
    const double frame[] = {gw_frame_in(tracks, first), gw_frame_in(tracks, last)};
    const double row[] = {gw_id_of(tracks, person),
                          frame[0],
                          frame[1],
                          (double)(last - first + 1),
                          course.start.x,
                          course.start.y,
                          course.aim.x,
                          course.aim.y,
                          speeds / timed,
                          course.swerve_time,
                          course.swerve_at.x,
                          course.swerve_at.y,
                          length,
                          (frame[1] - frame[0]) / tracks->fps,
                          fmax(0, length - gw_distance(course.start, course.aim)),
                          course.deviation,
                          last - first > 2 * (size_t)own->how.frame_step ? course.effort : NAN};
    return gw_table_append(table, row, err);
}

gw_status gw_measure_people(gw_survey *own, gw_error *err)
{
    gw_report *report = own->report;
    gw_table *table = NULL;
    GW_TRY(gw_survey_table(own, "people", columns, &table, err));
    for (size_t person = 0; person < own->tracks->people; person++)
        GW_TRY(add_person(own, person, table, err));
    for (size_t c = FIRST_AVERAGED; columns[c]; c++) {
        double sum = 0;
        double count = 0;
        double most = NAN;
        for (const double *value = table->value[c]; value < table->value[c] + table->rows;
             value++) {
            sum += isnan(*value) ? 0 : *value;
            count += !isnan(*value);
            most = fmax(most, *value);
        }
        char name[48];
        gw_format(name, sizeof name, "mean_%s", columns[c]);
        gw_report_number(report, report->blocks, name, sum / count);
        if (strcmp(columns[c], "deviation") == 0)
            gw_report_number(report, report->blocks, "max_deviation", most);
    }
    return GW_OK;
}

static gw_status tally_frames(gw_survey *own, gw_tally *tally, gw_error *err)
{
    const gw_recording *tracks = own->tracks;
    const gw_roll *roll = &own->roll;
    const size_t *pair = own->how.pair;
    size_t *id = GW_NEW(&own->arena, size_t, roll->fullest);
    gw_point *position = GW_NEW(&own->arena, gw_point, roll->fullest);
    double *radius = GW_NEW(&own->arena, double, roll->fullest);
    if (own->arena.failed)
        return GW_NO_MEMORY(err);
    for (size_t k = 0; k < roll->frames; k++) {
        gw_frame frame = {gw_time_of(tracks, gw_roll_frame(roll, tracks, k)), .id = id,
                          .position = position, .radius = radius};
        for (size_t place = roll->first[k]; place < roll->first[k + 1]; place++) {
            const size_t who = id[frame.count] = roll->person[place] + (size_t)1;
            position[frame.count] = gw_position_in(tracks, roll->row[place]);
            radius[frame.count] = own->how.radius;
            frame.count += !pair[0] || who == pair[0] || who == pair[1];
        }
        GW_TRY(gw_tally_add(tally, &frame, err));
    }
    return GW_OK;
}

/* The frames that the two share, as a run's trajectories would have them. */
static gw_status list_pair(const gw_survey *own, gw_table *both, gw_error *err)
{
    const gw_recording *tracks = own->tracks;
    const size_t person[] = {own->closest.id[0] - 1, own->closest.id[1] - 1};
    gw_table_add_columns(both, (const char *const[]){"id", "t", "x", "y", "vx", "vy", NULL});
    for (size_t one = tracks->first[person[0]]; one < tracks->first[person[0] + 1]; one++) {
        const double frame = gw_frame_in(tracks, one);
        const size_t row[] = {one, gw_row_from(tracks, person[1], frame)};
        if (row[1] == tracks->first[person[1] + 1] || gw_frame_in(tracks, row[1]) != frame)
            continue;
        for (int k = 0; k < 2; k++) {
            const gw_point at = gw_position_in(tracks, row[k]);
            const gw_point velocity = gw_velocity_in(own, person[k], row[k], GW_SINGLE_SIDED);
            const double values[] = {(double)person[k] + 1,
                                     gw_time_of(tracks, frame),
                                     at.x,
                                     at.y,
                                     velocity.x,
                                     velocity.y};
            GW_TRY(gw_table_append(both, values, err));
        }
    }
    return GW_OK;
}

static json_t *id_json(const void *context, size_t id)
{
    const gw_recording *tracks = context;
    return tracks->table.word[GW_ID] ? json_string(tracks->label[id - 1])
                                     : json_integer((json_int_t)gw_id_of(tracks, id - 1));
}

gw_status gw_measure_pair(gw_survey *own, gw_error *err)
{
    gw_report *report = own->report;
    gw_tally tally;
    gw_tally_init(&tally, NULL);
    gw_status status = tally_frames(own, &tally, err);
    own->closest = tally.closest;
    gw_report_count(report, report->blocks, "contacts", tally.contacts);
    gw_tally_free(&tally);
    gw_table both = {0};
    gw_encounter pair = {&own->closest,         &both, 2 * own->how.radius, NAN, .id_json = id_json,
                         .context = own->tracks};
    if (status == GW_OK && isfinite(own->closest.distance)) {
        const double *swerve = gw_table_column(gw_report_table(report, "people"), "swerve_time");
        for (int k = 0; k < 2; k++) {
            pair.way[k] = gw_way_of(own->tracks, own->closest.id[k] - 1);
            pair.swerve_time = fmin(pair.swerve_time, swerve[own->closest.id[k] - 1]);
        }
        status = list_pair(own, &both, err);
    } else if (own->how.pair[0]) {
        gw_report_warn(report, GW_NOWHERE, "the two of --pair are never in the same frame");
    }
    if (status == GW_OK)
        status = gw_encounter_report(&pair, report, report->blocks, err);
    gw_table_free(&both);
    return status;
}
