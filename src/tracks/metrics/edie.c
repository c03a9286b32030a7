/* Edie's measures (1963): the time spent and the distance walked in an area, over its size times
 * the duration. People move straight and evenly between their rows. */
#include "tracks/metrics/survey.h"

#include <gsl/gsl_sort.h>

typedef struct ledger {
    const gw_survey *survey;
    size_t windows;
    double *frames, *metres; /* per window */
    double *cut;             /* scratch */
} ledger;

/* The frames count from the recording's first. */
static void enter(const ledger *own, double from, double until, double metres_per_frame)
{
    const double length = own->survey->window;
    for (size_t k = (size_t)(from / length); k < own->windows && (double)k * length < until; k++) {
        const double spent =
            gw_least(until, (double)(k + 1) * length) - gw_most(from, (double)k * length);
        own->frames[k] += spent;
        own->metres[k] += spent * metres_per_frame;
    }
}

static void add_step(const ledger *own, gw_segment step, double from, double frames)
{
    const gw_region *area = own->survey->how.area;
    size_t cuts = 0;
    for (const gw_segment *edge = area->edge; edge < area->edge + area->edge_count; edge++) {
        const double before = gw_side_of(*edge, step.from);
        const double after = gw_side_of(*edge, step.to);
        if (before * after < 0 && gw_boxes_meet(gw_box_of(*edge), gw_box_of(step)))
            own->cut[cuts++] = before / (before - after);
    }
    own->cut[cuts++] = 1;
    gsl_sort(own->cut, 1, cuts);
    for (size_t k = 0; k < cuts; k++) {
        const double begin = k ? own->cut[k - 1] : 0;
        if (gw_region_holds(area, gw_between(step.from, step.to, (begin + own->cut[k]) / 2)))
            enter(own, from + begin * frames, from + own->cut[k] * frames,
                  gw_distance(step.from, step.to) / frames);
    }
}

static gw_status tabulate(const ledger *own, gw_error *err)
{
    const gw_recording *tracks = own->survey->tracks;
    gw_report *report = own->survey->report;
    const double size = gw_region_area(own->survey->how.area);
    const double span = tracks->last_frame - tracks->first_frame;
    gw_table *table = NULL;
    GW_TRY(gw_report_add_table(
        report, "edie", (const char *const[]){"begin", "end", "density", "flow", "speed", NULL},
        &table, err));
    double frames = 0;
    double metres = 0;
    for (size_t k = 0; k < own->windows; k++) {
        const double begin = (double)k * own->survey->window;
        const double length = fmin(own->survey->window, span - begin);
        const double row[] = {gw_time_of(tracks, tracks->first_frame + begin),
                              gw_time_of(tracks, tracks->first_frame + begin + length),
                              own->frames[k] / (size * length),
                              tracks->fps * own->metres[k] / (size * length),
                              tracks->fps * own->metres[k] / own->frames[k]};
        GW_TRY(gw_table_append(table, row, err));
        frames += own->frames[k];
        metres += own->metres[k];
    }
    gw_report_number(report, report->blocks, "edie_density", frames / (size * span));
    gw_report_number(report, report->blocks, "edie_flow", tracks->fps * metres / (size * span));
    gw_report_number(report, report->blocks, "edie_speed", tracks->fps * metres / frames);
    return GW_OK;
}

gw_status gw_measure_edie(const gw_survey *survey, gw_error *err)
{
    const gw_recording *tracks = survey->tracks;
    const double windows = ceil((tracks->last_frame - tracks->first_frame) / survey->window);
    GW_TRY(gw_memory_check(80 * windows, "the table of Edie's measures", "raise --delta-frame",
                           GW_NOWHERE, err));
    gw_arena arena = {0};
    const ledger own = {survey, (size_t)windows, GW_NEW(&arena, double, (size_t)windows),
                        GW_NEW(&arena, double, (size_t)windows),
                        GW_NEW(&arena, double, survey->how.area->edge_count + 1)};
    for (size_t person = 0; !arena.failed && person < tracks->people; person++) {
        for (size_t row = tracks->first[person] + 1; row < tracks->first[person + 1]; row++) {
            const gw_segment step = {gw_position_in(tracks, row - 1), gw_position_in(tracks, row)};
            const double from = gw_frame_in(tracks, row - 1);
            if (gw_boxes_meet(gw_box_of(step), survey->how.area->box))
                add_step(&own, step, from - tracks->first_frame, gw_frame_in(tracks, row) - from);
        }
    }
    const gw_status status = arena.failed ? GW_NO_MEMORY(err) : tabulate(&own, err);
    gw_arena_free(&arena);
    return status;
}
