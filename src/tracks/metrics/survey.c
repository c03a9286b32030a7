#include "tracks/metrics/survey.h"

#include <string.h>

// clang-format off
#define FIELD(field) .name = #field, .offset = offsetof(gw_measuring, field)
const gw_param gw_measuring_params[] = {
    {FIELD(frame_step), .default_value = "auto", .unit = "rows", GW_WHOLE(1, 1e9)},
    {FIELD(delta_frame), .default_value = "auto", .unit = "frames", GW_WHOLE(1, 1e9)},
    {FIELD(border), .default_value = "single-sided", GW_CHOICES("single-sided", "exclude", "adaptive")},
    {FIELD(cutoff), .default_value = "auto", .unit = "m", .min = 1e-3, .max = 1e6},
    {FIELD(radius), .default_value = "0.2", .unit = "m", .min = 0, .max = 10},
    {FIELD(lane_width), .default_value = "0.6", .unit = "m", .min = 1e-3, .max = 1e6},
    {FIELD(cell_size), .default_value = "auto", .unit = "m", .min = 1e-3, .max = 1e6},
    {0},
};
// clang-format on

gw_point gw_velocity_in(const gw_survey *own, size_t person, size_t row, int border)
{
    const gw_recording *tracks = own->tracks;
    const size_t step = (size_t)own->how.frame_step;
    size_t back = row - tracks->first[person];
    size_t ahead = tracks->first[person + 1] - 1 - row;
    if (border == GW_SINGLE_SIDED) {
        back = back >= step ? step : 0;
        ahead = ahead >= step ? step : 0;
    } else {
        const size_t room = back < ahead ? back : ahead;
        back = ahead = room >= step ? step : border == GW_ADAPTIVE ? room : 0;
    }
    if (back + ahead == 0)
        return (gw_point){NAN, NAN};
    return gw_times(
        tracks->fps / (gw_frame_in(tracks, row + ahead) - gw_frame_in(tracks, row - back)),
        gw_sub(gw_position_in(tracks, row + ahead), gw_position_in(tracks, row - back)));
}

/* Five rows, or fewer where those would be over half a second, or half the longest track. */
static int usual_step(const gw_recording *tracks)
{
    double longest = 0;
    for (size_t person = 0; person < tracks->people; person++)
        longest = gw_most(longest, (double)(tracks->first[person + 1] - tracks->first[person]));
    return (int)fmax(1, fmin(fmin(5, rint(0.5 * tracks->fps / tracks->stride)), longest / 2));
}

static void find_speeds(const gw_survey *own)
{
    const gw_recording *tracks = own->tracks;
    gw_report *report = own->report;
    double sum = 0;
    size_t count = 0;
    for (size_t person = 0; person < tracks->people; person++) {
        for (size_t row = tracks->first[person]; row < tracks->first[person + 1]; row++) {
            const double speed = own->speed[row] =
                gw_length(gw_velocity_in(own, person, row, own->how.border));
            sum += isnan(speed) ? 0 : speed;
            count += isnan(speed) ? 0 : 1;
        }
    }
    gw_report_count(report, report->blocks, "frame_step", (size_t)own->how.frame_step);
    gw_report_number(report, report->blocks, "mean_speed", sum / (double)count);
    gw_report_count(report, report->blocks, "rows_with_speed", count);
    if (count == 0)
        gw_report_warn(report, GW_NOWHERE,
                       "no track is long enough for a speed with --frame-step %d",
                       own->how.frame_step);
}

/* The principal axis of everyone's way, pointing to the right or else up. */
static gw_point main_axis(const gw_recording *tracks)
{
    gw_point doubled = {0, 0}; /* the sum with the angles doubled, in which opposite ways agree */
    for (size_t person = 0; person < tracks->people; person++) {
        const gw_point way = gw_way_of(tracks, person);
        doubled = gw_add(doubled, (gw_point){way.x * way.x - way.y * way.y, 2 * way.x * way.y});
    }
    const double angle = atan2(doubled.y, doubled.x) / 2;
    return (gw_point){cos(angle), sin(angle)};
}

double gw_empty_frames_after(const gw_survey *own, size_t k)
{
    const gw_recording *tracks = own->tracks;
    if (k + 1 == own->roll.frames)
        return 0;
    const double gap =
        gw_roll_frame(&own->roll, tracks, k + 1) - gw_roll_frame(&own->roll, tracks, k);
    return gw_most(0, rint(gap / tracks->stride) - 1);
}

gw_status gw_survey_init(gw_survey *own, const gw_recording *tracks, const gw_measuring *how,
                         gw_report *report, gw_error *err)
{
    *own = (gw_survey){.tracks = tracks, .how = *how, .report = report, .axis = main_axis(tracks)};
    if (how->frame_step == GW_AUTO)
        own->how.frame_step = usual_step(tracks);
    own->window = how->delta_frame != GW_AUTO
                      ? how->delta_frame
                      : ceil(fmax(rint(10 * tracks->fps),
                                  1e-5 * (tracks->last_frame - tracks->first_frame + 1)));
    own->speed = GW_NEW(&own->arena, double, tracks->table.rows);
    GW_TRY(gw_roll_init(&own->roll, &own->arena, tracks, err));
    size_t between = 0;
    for (size_t k = 0; k < own->roll.frames; k++) {
        own->moments += 1 + gw_empty_frames_after(own, k);
        between += k > 0 &&
                   gw_roll_frame(&own->roll, tracks, k) - gw_roll_frame(&own->roll, tracks, k - 1) <
                       tracks->stride;
    }
    if (10 * between > own->roll.frames)
        gw_report_warn(
            report, GW_NOWHERE,
            "each person has a row every %.0f frames, but not all in the same ones, so a "
            "frame misses some; give --resample %g",
            tracks->stride, tracks->fps / tracks->stride);
    gw_report_number(report, report->blocks, "duration",
                     (tracks->last_frame - tracks->first_frame) / tracks->fps);
    gw_report_count(report, report->blocks, "frames", (size_t)own->moments);
    find_speeds(own);
    return GW_OK;
}

gw_status gw_survey_keep_rows(gw_survey *own, gw_error *err)
{
    own->nearest = GW_NEW(&own->arena, double, own->tracks->table.rows);
    own->cell = GW_NEW(&own->arena, double, own->tracks->table.rows);
    return own->arena.failed ? GW_NO_MEMORY(err) : GW_OK;
}

gw_status gw_survey_table(const gw_survey *own, const char *name, const char *const *columns,
                          gw_table **out, gw_error *err)
{
    const gw_recording *tracks = own->tracks;
    gw_arena *arena = &own->report->arena;
    GW_TRY(gw_report_add_table(own->report, name, columns, out, err));
    if (!tracks->table.word[GW_ID])
        return GW_OK;
    /* The result may outlive the tracks. */
    size_t bytes = 0;
    for (size_t person = 0; person < tracks->people; person++)
        bytes += strlen(tracks->label[person]) + 1;
    const char **word = GW_NEW(arena, const char *, tracks->people);
    char *text = GW_NEW(arena, char, bytes);
    if (!word || !text)
        return GW_NO_MEMORY(err);
    for (size_t person = 0; person < tracks->people; person++) {
        word[person] = text;
        text = stpcpy(text, tracks->label[person]) + 1;
    }
    (*out)->word[0] = word;
    return GW_OK;
}
