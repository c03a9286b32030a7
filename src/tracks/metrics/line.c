/* Who crosses a line when, and the flow through it. */
#include "tracks/metrics/survey.h"

#include <stdlib.h>

static const double on_the_line = 1e-5; /* m */

typedef struct crossing {
    double frame, direction;
    size_t person;
    bool is_first;
} crossing;

typedef struct crossings {
    crossing *item;
    size_t count, capacity;
} crossings;

static bool meets(gw_segment step, gw_segment line)
{
    return gw_boxes_meet(gw_box_of(step), gw_box_of(line)) &&
           gw_side_of(line, step.from) * gw_side_of(line, step.to) <= 0 &&
           gw_side_of(step, line.from) * gw_side_of(step, line.to) <= 0;
}

/* One who stops on the line crosses it on walking on. */
static gw_status follow(const gw_survey *own, size_t person, crossings *all, gw_error *err)
{
    const gw_recording *tracks = own->tracks;
    const gw_segment line = *own->how.line;
    const size_t before = all->count;
    bool touched = false;
    for (size_t row = tracks->first[person] + 1; row < tracks->first[person + 1]; row++) {
        const gw_segment step = {gw_position_in(tracks, row - 1), gw_position_in(tracks, row)};
        touched |= meets(step, line);
        if (!touched || gw_segment_distance(line, step.to) < on_the_line)
            continue;
        crossing *grown = gw_grow(all->item, &all->capacity, all->count + 1, sizeof *grown);
        if (!grown)
            return GW_NO_MEMORY(err);
        all->item = grown;
        const double side = gw_side_of(line, step.to);
        grown[all->count] = (crossing){gw_frame_in(tracks, row), (side < 0) - (side > 0), person,
                                       all->count == before};
        all->count++;
        touched = false;
    }
    return GW_OK;
}

static int by_frame(const void *first, const void *second)
{
    const crossing *a = first;
    const crossing *b = second;
    return a->frame != b->frame ? (a->frame < b->frame ? -1 : 1)
                                : (a->person > b->person) - (a->person < b->person);
}

/* A window ends just after the last crossing up to a multiple of delta_frame, as in PedPy. */
static gw_status add_flow(const gw_survey *own, const crossing *first, size_t count, gw_error *err)
{
    const gw_recording *tracks = own->tracks;
    gw_report *report = own->report;
    gw_table *table = NULL;
    GW_TRY(gw_report_add_table(report, "flow",
                               (const char *const[]){"begin", "end", "people", "flow", NULL},
                               &table, err));
    double sum = 0;
    for (size_t done = 0, end = 0; done < count; done = end) {
        const double until =
            first->frame +
            own->window * fmax(1, ceil((first[done].frame - first->frame) / own->window));
        if (until >= tracks->last_frame)
            break;
        while (end < count && first[end].frame <= until)
            end++;
        const double frame[] = {done ? first[done - 1].frame + 1 : first->frame,
                                first[end - 1].frame + 1};
        const double flow = (double)(end - done) / (frame[1] - frame[0]) * tracks->fps;
        const double row[] = {gw_time_of(tracks, frame[0]), gw_time_of(tracks, frame[1]),
                              (double)(end - done), flow};
        GW_TRY(gw_table_append(table, row, err));
        sum += flow;
    }
    gw_report_number(report, report->blocks, "mean_flow", sum / (double)table->rows);
    gw_report_number(
        report, report->blocks, "overall_flow",
        count > 1 ? (double)count / (first[count - 1].frame - first->frame) * tracks->fps : NAN);
    return GW_OK;
}

static gw_status tabulate(const gw_survey *own, crossings *all, gw_error *err)
{
    const gw_recording *tracks = own->tracks;
    gw_report *report = own->report;
    for (size_t person = 0; person < tracks->people; person++)
        GW_TRY(follow(own, person, all, err));
    if (all->count > 0)
        qsort(all->item, all->count, sizeof *all->item, by_frame);
    gw_table *table = NULL;
    GW_TRY(gw_survey_table(own, "crossings",
                           (const char *const[]){"id", "frame", "t", "direction", "first", NULL},
                           &table, err));
    size_t people = 0;
    size_t rightwards = 0;
    for (size_t k = 0; k < all->count; k++) {
        const crossing each = all->item[k];
        const double row[] = {gw_id_of(tracks, each.person), each.frame,
                              gw_time_of(tracks, each.frame), each.direction, each.is_first};
        GW_TRY(gw_table_append(table, row, err));
        rightwards += each.is_first && each.direction > 0;
        all->item[people] = each;
        people += each.is_first;
    }
    gw_report_count(report, report->blocks, "crossings", people);
    gw_report_count(report, report->blocks, "crossings_to_right", rightwards);
    gw_report_count(report, report->blocks, "crossings_with_repeats", all->count);
    if (people == 0)
        gw_report_warn(
            report, GW_NOWHERE,
            "nobody crosses the line; the tracks span x from %g to %g m and y from %g to %g m",
            tracks->box.low.x, tracks->box.high.x, tracks->box.low.y, tracks->box.high.y);
    return add_flow(own, all->item, people, err);
}

gw_status gw_measure_line(const gw_survey *own, gw_error *err)
{
    crossings all = {0};
    const gw_status status = tabulate(own, &all, err);
    free(all.item);
    return status;
}
