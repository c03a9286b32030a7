/* Finds when each person crosses each measurement line, and computes the flow J = N / T, where N
 * people cross for the first time during the time T. */
#include "tracks/metrics/line.h"

#include "tracks/metrics/sites.h"

#include <stdlib.h>

/* m. A position this close to the line lies on it, as in PedPy. */
static const double on_the_line = 1e-5;

typedef struct crossing {
    double frame, direction, speed;
    size_t person;
    bool is_first;
} crossing;

typedef struct crossings {
    crossing *item;
    size_t count, capacity;
} crossings;

static bool segments_meet(gw_segment step, gw_segment line)
{
    return gw_boxes_intersect(gw_box_of(step), gw_box_of(line)) &&
           gw_side_of(line, step.from) * gw_side_of(line, step.to) <= 0 &&
           gw_side_of(step, line.from) * gw_side_of(step, line.to) <= 0;
}

/* Lists a person's crossings. A person who stops on the line crosses it when it walks on, unless
 * it returns to the side from which it came. */
static gw_status find_crossings(const gw_analysis *analysis, gw_segment line, size_t person,
                                crossings *list, gw_error *err)
{
    const gw_recording *tracks = analysis->tracks;
    const size_t before = list->count;
    bool touched = false;
    double side_before = 0;
    for (size_t row = tracks->first[person] + 1; row < tracks->first[person + 1]; row++) {
        const gw_segment step = {gw_position_in(tracks, row - 1), gw_position_in(tracks, row)};
        if (!touched && !segments_meet(step, line))
            continue;
        side_before = touched ? side_before : gw_side_of(line, step.from);
        const double side = gw_side_of(line, step.to);
        touched = side == 0 || gw_segment_distance(line, step.to) < on_the_line;
        if (touched || side * side_before > 0)
            continue;
        crossing *grown = gw_grow(list->item, &list->capacity, list->count + 1, sizeof *grown);
        if (!grown)
            return GW_NO_MEMORY(err);
        list->item = grown;
        grown[list->count] = (crossing){gw_frame_in(tracks, row), (side < 0) - (side > 0),
                                        analysis->speed[row], person, list->count == before};
        list->count++;
    }
    return GW_OK;
}

/* Whether the track ends so near before the line that one more step like its last would reach it.
 * That happens where the line is an exit of a simulation, or the edge of a camera's view. */
static bool ends_just_before(const gw_recording *tracks, size_t person, gw_segment line)
{
    const size_t last = tracks->first[person + 1] - 1;
    if (last == tracks->first[person])
        return false;
    const gw_point end = gw_position_in(tracks, last);
    return segments_meet((gw_segment){end, gw_lerp(gw_position_in(tracks, last - 1), end, 2)},
                         line);
}

static int compare_frames(const void *first, const void *second)
{
    const crossing *a = first;
    const crossing *b = second;
    if (a->frame != b->frame)
        return a->frame < b->frame ? -1 : 1;
    return (a->person > b->person) - (a->person < b->person);
}

/* The windows are counted from the earliest crossing. As in PedPy, each window is cut back to the
 * frame after its last crossing. */
static gw_status add_flow(const gw_analysis *analysis, size_t line, gw_table *table, gw_error *err)
{
    const gw_recording *tracks = analysis->tracks;
    const double *first = analysis->crossings[line].frame;
    const size_t count = analysis->crossings[line].count;
    const size_t earlier_rows = table->rows;
    double sum = 0;
    for (size_t done = 0, end = 0; done < count; done = end) {
        const double until =
            first[0] +
            analysis->window * fmax(1, ceil((first[done] - first[0]) / analysis->window));
        if (until >= tracks->last_frame)
            break;
        end = gw_crossed_until(&analysis->crossings[line], until);
        const double frame[] = {done ? first[done - 1] + 1 : first[0], first[end - 1] + 1};
        const double flow = (double)(end - done) / (frame[1] - frame[0]) * tracks->fps;
        const double row[] = {gw_time_of(tracks, frame[0]), gw_time_of(tracks, frame[1]),
                              (double)(end - done), flow, (double)line};
        GW_TRY(gw_table_append(table, row, err));
        sum += flow;
    }
    json_t *block = gw_site_block(analysis, GW_LINES, line);
    gw_report_number(analysis->report, block, "mean_flow",
                     sum / (double)(table->rows - earlier_rows));
    gw_report_number(analysis->report, block, "overall_flow",
                     count > 1 ? (double)count / (first[count - 1] - first[0]) * tracks->fps : NAN);
    return GW_OK;
}

/* Lists all crossings of a line in the table, and keeps the first ones in the analysis. `list` is
 * scratch memory. */
static gw_status add_crossings(gw_analysis *analysis, size_t line, crossings *list, gw_table *table,
                               gw_error *err)
{
    const gw_recording *tracks = analysis->tracks;
    list->count = 0;
    const gw_segment segment = analysis->options.line[line];
    size_t missed = 0;
    for (size_t person = 0; person < tracks->people; person++) {
        const size_t before = list->count;
        GW_TRY(find_crossings(analysis, segment, person, list, err));
        const bool leaves = gw_frame_in(tracks, tracks->first[person + 1] - 1) < tracks->last_frame;
        missed += list->count == before && leaves && ends_just_before(tracks, person, segment);
    }
    if (missed > 0)
        gw_report_warn(analysis->report, GW_NOWHERE,
                       "%zu of the tracks end within a step before the %s, and are not counted; "
                       "move the line a little towards where people come from",
                       missed, gw_site_label_of(analysis, GW_LINES, line).text);
    if (list->count > 0)
        qsort(list->item, list->count, sizeof *list->item, compare_frames);
    gw_crossings *first = &analysis->crossings[line];
    first->frame = GW_NEW(&analysis->arena, double, list->count);
    first->direction = GW_NEW(&analysis->arena, double, list->count);
    first->speed = GW_NEW(&analysis->arena, double, list->count);
    if (analysis->arena.failed)
        return GW_NO_MEMORY(err);
    size_t rightwards = 0;
    for (size_t k = 0; k < list->count; k++) {
        const crossing each = list->item[k];
        const double row[] = {gw_id_of(tracks, each.person),
                              each.frame,
                              gw_time_of(tracks, each.frame),
                              each.direction,
                              each.is_first,
                              (double)line};
        GW_TRY(gw_table_append(table, row, err));
        if (!each.is_first)
            continue;
        rightwards += each.direction > 0;
        first->frame[first->count] = each.frame;
        first->direction[first->count] = each.direction;
        first->speed[first->count++] = each.speed;
    }
    json_t *block = gw_site_block(analysis, GW_LINES, line);
    gw_report_count(analysis->report, block, "crossings", first->count);
    gw_report_count(analysis->report, block, "crossings_to_right", rightwards);
    gw_report_count(analysis->report, block, "crossings_with_repeats", list->count);
    if (first->count == 0)
        gw_warn_of_unused_site(analysis, GW_LINES, line);
    return GW_OK;
}

static gw_status measure(gw_analysis *analysis, crossings *list, gw_error *err)
{
    analysis->crossings = GW_NEW(&analysis->arena, gw_crossings, analysis->options.line_count);
    if (!analysis->crossings)
        return GW_NO_MEMORY(err);
    gw_table *all = NULL;
    gw_table *flow = NULL;
    GW_TRY(gw_add_table_with_ids(
        analysis, "crossings",
        (const char *const[]){"id", "frame", "t", "direction", "first", NULL}, &all, err));
    GW_TRY(gw_report_add_table(analysis->report, "flow",
                               (const char *const[]){"begin", "end", "people", "flow", NULL}, &flow,
                               err));
    gw_add_site_column(analysis, GW_LINES, all);
    gw_add_site_column(analysis, GW_LINES, flow);
    for (size_t line = 0; line < analysis->options.line_count; line++) {
        GW_TRY(add_crossings(analysis, line, list, all, err));
        GW_TRY(add_flow(analysis, line, flow, err));
    }
    return GW_OK;
}

gw_status gw_measure_lines(gw_analysis *analysis, gw_error *err)
{
    crossings list = {0};
    const gw_status status = measure(analysis, &list, err);
    free(list.item);
    return status;
}
