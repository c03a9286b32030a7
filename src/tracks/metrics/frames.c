/* What is measured frame by frame: densities, speeds, nearest neighbours and lanes. */
#include "core/parallel.h"
#include "tracks/metrics/survey.h"
#include "tracks/metrics/voronoi.h"

#include <gsl/gsl_sort.h>

enum { TASKS = 256 };

static const double most_empty_rows = 2e6; /* of the table; beyond, they count but are not listed */

/* Sums over the people of one frame. */
typedef struct census {
    double speeds, timed;
    double nearest, order, ordered;
    double inside, inside_speeds, inside_timed;
    double shares; /* of the cells that lie in the area */
    double covered, timed_cover,
        carried;   /* m^2 of the area in cells; in those with a speed; times it */
    double astray; /* outside the walkable area */
} census;

typedef struct counter {
    const gw_survey *survey;
    gw_monitor *monitor;
    gw_ground ground;
    bool has_cells;
    census *frame;
} counter;

typedef struct desk {
    gw_point_tree tree;
    gw_voronoi voronoi;
    double *across, *sense;
} desk;

/* The mean of ((same - opposite) / (same + opposite))^2 among those in each one's strip, itself
 * included (Rex and Loewen, 2007). */
static void count_lanes(const gw_survey *own, const desk *at, size_t count, census *sum)
{
    gsl_sort2(at->across, 1, at->sense, 1, count);
    const double half = own->how.lane_width / 2;
    double balance = 0;
    for (size_t k = 0, low = 0, high = 0; k < count; k++) {
        for (; high < count && at->across[high] - at->across[k] < half; high++)
            balance += at->sense[high];
        for (; at->across[k] - at->across[low] >= half; low++)
            balance -= at->sense[low];
        sum->order += pow(balance / (double)(high - low), 2);
    }
    sum->ordered = (double)count;
}

static void count_cell(const counter *all, desk *at, size_t place, size_t row, census *sum)
{
    const gw_survey *own = all->survey;
    const gw_cell cell = gw_voronoi_cell(&at->voronoi, place);
    const double cover = cell.in_area / cell.sharers;
    sum->shares += cell.size > 0 ? cell.in_area / cell.size : 0;
    sum->covered += cover;
    sum->timed_cover += isnan(own->speed[row]) ? 0 : cover;
    sum->carried += isnan(own->speed[row]) ? 0 : cover * own->speed[row];
    sum->astray += cell.astray;
    if (own->cell)
        own->cell[row] = cell.size / cell.sharers;
}

static census count_frame(const counter *all, desk *at, size_t k)
{
    const gw_survey *own = all->survey;
    const gw_roll *roll = &own->roll;
    census sum = {0};
    size_t directed = 0;
    at->tree.count = 0;
    for (size_t place = roll->first[k]; place < roll->first[k + 1]; place++) {
        const gw_point position = gw_position_in(own->tracks, roll->row[place]);
        const double speed = own->speed[roll->row[place]];
        const bool inside = !own->how.area || gw_region_holds(own->how.area, position);
        const double along = gw_dot(gw_way_of(own->tracks, roll->person[place]), own->axis);
        at->tree.point[at->tree.count++] = (gw_tree_point){position, roll->row[place]};
        sum.inside += inside;
        sum.timed += !isnan(speed);
        sum.speeds += isnan(speed) ? 0 : speed;
        sum.inside_timed += inside && !isnan(speed);
        sum.inside_speeds += inside && !isnan(speed) ? speed : 0;
        at->across[directed] = gw_cross(own->axis, position);
        at->sense[directed] = along > 0 ? 1 : -1;
        directed += inside && fabs(along) > 0.1;
    }
    count_lanes(own, at, directed, &sum);
    gw_point_tree_build(&at->tree);
    gw_voronoi_begin_frame(&at->voronoi);
    for (size_t place = 0; place < at->tree.count; place++) {
        const size_t row = at->tree.point[place].item;
        const double nearest = at->tree.count > 1 ? gw_nearest_other(&at->tree, place) : NAN;
        sum.nearest += nearest;
        if (own->nearest) {
            own->nearest[row] = nearest;
            own->cell[row] = NAN;
        }
        if (all->has_cells)
            count_cell(all, at, place, row, &sum);
    }
    return sum;
}

static gw_status count_frames(void *context, size_t task, gw_error *err)
{
    const counter *all = context;
    const gw_roll *roll = &all->survey->roll;
    const size_t end = roll->frames * (task + 1) / TASKS;
    size_t k = roll->frames * task / TASKS;
    const size_t most = k < end ? roll->fullest : 0;
    gw_arena arena = {0};
    desk at = {
        .tree = {GW_NEW(&arena, gw_tree_point, most), GW_NEW(&arena, gw_box, most / 2 + 2), 0},
        .across = GW_NEW(&arena, double, most),
        .sense = GW_NEW(&arena, double, most)};
    const gw_status status = gw_voronoi_init(&at.voronoi, &arena, &all->ground, most, err);
    at.voronoi.people = &at.tree;
    for (; status == GW_OK && k < end && gw_monitor_advance(all->monitor, 1); k++)
        all->frame[k] = count_frame(all, &at, k);
    gw_arena_free(&arena);
    return status;
}

static gw_status lay_ground(counter *all, gw_arena *arena, gw_error *err)
{
    const gw_survey *own = all->survey;
    const gw_region *area = own->how.area;
    const gw_region *domain = &own->tracks->domain;
    const double cutoff = fmax(own->how.cutoff, 0);
    all->has_cells = area || (own->cell && (!domain->unbounded || cutoff > 0));
    all->ground = (gw_ground){
        .area_box = area ? area->box : gw_box_empty(), .cutoff = cutoff, .all_cells = own->cell};
    if (!all->has_cells)
        return GW_OK;
    gw_region walkable;
    GW_TRY(gw_region_enclose(
        arena, domain,
        gw_box_joined(gw_box_widened(own->tracks->box, fmax(1, cutoff)), all->ground.area_box),
        &walkable, err));
    all->ground.box = walkable.box;
    if (domain->unbounded && cutoff == 0)
        gw_report_warn(own->report, GW_NOWHERE,
                       "no walls bound the Voronoi cells, so they end at a box 1 m beyond the "
                       "tracks; give --domain or --cutoff");
    GW_TRY(gw_trapezoids_init(&all->ground.walkable, &walkable, err));
    return area ? gw_trapezoids_init(&all->ground.area, area, err) : GW_OK;
}

enum {
    FRAME,
    TIME,
    PRESENT,
    SPEED,
    NEAREST,
    ORDER,
    INSIDE,
    CLASSIC,
    AREA_SPEED,
    VORONOI,
    VORONOI_SPEED,
    COLUMNS
};

static void fill_row(const gw_survey *own, double size, const census *sum, double *row)
{
    row[TIME] = gw_time_of(own->tracks, row[FRAME]);
    row[SPEED] = sum->speeds / sum->timed;
    row[NEAREST] = sum->nearest / row[PRESENT];
    row[ORDER] = sum->order / sum->ordered;
    row[INSIDE] = sum->inside;
    row[CLASSIC] = sum->inside / size;
    row[AREA_SPEED] = sum->inside_timed > 0 ? sum->inside_speeds / sum->inside_timed : 0;
    row[VORONOI] = sum->shares / size;
    row[VORONOI_SPEED] =
        sum->timed_cover > 0 ? sum->carried / sum->timed_cover * sum->covered / size : 0;
}

static gw_status tabulate(const counter *all, gw_table *table, gw_error *err)
{
    const gw_survey *own = all->survey;
    const gw_roll *roll = &own->roll;
    const gw_table *crossings = gw_report_table(own->report, "crossings");
    const double size = own->how.area ? gw_region_area(own->how.area) : 1;
    const bool lists_empty = own->moments - (double)roll->frames <= most_empty_rows;
    double crossed = 0;
    for (size_t k = 0, next = 0; k < roll->frames; k++) {
        const double frame = gw_roll_frame(roll, own->tracks, k);
        for (; crossings && next < crossings->rows &&
               gw_table_column(crossings, "frame")[next] <= frame;
             next++)
            crossed += gw_table_column(crossings, "first")[next];
        const size_t empty = lists_empty ? (size_t)gw_empty_frames_after(own, k) : 0;
        for (size_t later = 0; later <= empty; later++) {
            double row[COLUMNS + 1] = {
                frame + (double)later * own->tracks->stride, [PRESENT] = later
                                                                             ? 0
                                                                             : roll->first[k + 1] -
                                                                                   roll->first[k]};
            fill_row(own, size, later ? &(census){0} : &all->frame[k], row);
            row[crossings ? table->columns - 1 : COLUMNS] = crossed;
            GW_TRY(gw_table_append(table, row, err));
        }
    }
    return GW_OK;
}

static void warn_of_gaps(const gw_survey *own)
{
    const gw_recording *tracks = own->tracks;
    double spanned = 0;
    for (size_t person = 0; person < tracks->people; person++)
        spanned += 1 + (gw_frame_in(tracks, tracks->first[person + 1] - 1) -
                        gw_frame_in(tracks, tracks->first[person])) /
                           tracks->stride;
    if ((double)tracks->table.rows < 0.98 * spanned)
        gw_report_warn(own->report, GW_NOWHERE,
                       "%.0f %% of the frames within the tracks have no row, which lowers the "
                       "densities per frame; --resample fills them in",
                       100 - 100 * (double)tracks->table.rows / spanned);
}

static void summarise(const counter *all, const gw_table *table)
{
    const gw_survey *own = all->survey;
    gw_report *report = own->report;
    census sum = {0};
    double paired = 0;
    for (size_t k = 0; k < own->roll.frames; k++) {
        const census *frame = &all->frame[k];
        sum.nearest += isnan(frame->nearest) ? 0 : frame->nearest;
        paired += isnan(frame->nearest) ? 0 : own->roll.first[k + 1] - own->roll.first[k];
        sum.order += frame->order;
        sum.ordered += frame->ordered;
        sum.inside += frame->inside;
        sum.astray += frame->astray;
    }
    gw_report_number(report, report->blocks, "mean_nearest_distance", sum.nearest / paired);
    gw_report_number(report, report->blocks, "lane_order", sum.order / sum.ordered);
    for (size_t c = CLASSIC; own->how.area && c < COLUMNS; c++) {
        char name[48];
        double total = 0;
        for (size_t row = 0; row < table->rows; row++)
            total += table->value[c][row];
        gw_format(name, sizeof name, "mean_%s", table->name[c]);
        gw_report_number(report, report->blocks, name, total / own->moments);
    }
    const gw_box box = own->tracks->box;
    if (sum.astray > 0)
        gw_report_warn(report, GW_NOWHERE,
                       "%.0f positions lie outside the walkable area, and have the nearest piece "
                       "of their cells; check --domain and --unit",
                       sum.astray);
    if (sum.inside == 0)
        gw_report_warn(
            report, GW_NOWHERE,
            "nobody enters the area; the tracks span x from %g to %g m and y from %g to %g m",
            box.low.x, box.high.x, box.low.y, box.high.y);
}

static gw_status measure(counter *all, gw_arena *arena, int threads, gw_error *err)
{
    static const char *const of_area[] = {"inside",          "classic_density", "area_speed",
                                          "voronoi_density", "voronoi_speed",   NULL};
    const gw_survey *own = all->survey;
    all->frame = GW_NEW(arena, census, own->roll.frames);
    if (!all->frame)
        return GW_NO_MEMORY(err);
    GW_TRY(lay_ground(all, arena, err));
    gw_monitor_begin(all->monitor, "frames", own->roll.frames);
    GW_TRY(gw_parallel_for(TASKS, threads, count_frames, all, err));
    if (all->monitor->stopped)
        return GW_OK;
    gw_table *table = NULL;
    GW_TRY(gw_report_add_table(own->report, "frames",
                               (const char *const[]){"frame", "t", "present", "mean_speed",
                                                     "nearest_distance", "lane_order", NULL},
                               &table, err));
    gw_table_add_columns(table, own->how.area ? of_area : NULL);
    gw_table_add_columns(table, (const char *const[]){own->how.line ? "crossed" : NULL, NULL});
    GW_TRY(tabulate(all, table, err));
    summarise(all, table);
    warn_of_gaps(own);
    return GW_OK;
}

gw_status gw_measure_frames(const gw_survey *own, int threads, gw_monitor *monitor, gw_error *err)
{
    gw_arena arena = {0};
    counter all = {.survey = own, .monitor = monitor};
    const gw_status status = measure(&all, &arena, threads, err);
    gw_trapezoids_free(&all.ground.walkable);
    gw_trapezoids_free(&all.ground.area);
    gw_arena_free(&arena);
    return status;
}
