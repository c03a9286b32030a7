/* Sums over the people of each frame, in parallel: their speeds, nearest neighbours and lane
 * order, and who and whose Voronoi cell is in each measurement area. A cell is computed once,
 * however many areas there are. */
#include "tracks/metrics/frames.h"

#include "core/parallel.h"
#include "tracks/metrics/area.h"
#include "tracks/metrics/frame_tables.h"
#include "tracks/metrics/voronoi.h"

#include <gsl/gsl_sort.h>

/* The frames are divided into this many blocks, so that the threads stay evenly loaded. */
enum { TASKS = 256 };

/* m. A person whose displacement along the main axis is shorter has no direction for lane order. */
static const double min_displacement = 0.1;

/* m. Without walls, the Voronoi cells end at least this far beyond the tracks. */
static const double open_margin = 1;

/* There is a warning if a smaller fraction of the frames within the tracks has a row. */
static const double min_coverage = 0.98;

/* What all threads share. */
typedef struct frame_pass {
    const gw_analysis *analysis;
    gw_monitor *monitor;
    gw_voronoi_domain geometry;
    bool has_cells;
    gw_frame_sums *frame;
} frame_pass;

/* The scratch memory of one task. */
typedef struct workspace {
    gw_point_tree tree;
    gw_voronoi voronoi;
    double *across;    /* each person's coordinate across the main axis */
    double *direction; /* its direction along the axis, 1 or -1 */
} workspace;

/* The lane order parameter (Rex and Loewen, 2007) is the mean over the people of
 *     ((same - opposite) / (same + opposite))^2.
 * These count, by direction, the people in a strip of lane_width centred on the person, who is
 * included. The strip slides over the people in sorted order. */
static gw_lane_sums lane_sums(const gw_analysis *analysis, const workspace *work, size_t count)
{
    gsl_sort2(work->across, 1, work->direction, 1, count);
    const double half = analysis->options.lane_width / 2;
    gw_lane_sums sums = {0, (double)count};
    double balance = 0;
    for (size_t k = 0, low = 0, high = 0; k < count; k++) {
        for (; high < count && work->across[high] - work->across[k] < half; high++)
            balance += work->direction[high];
        for (; work->across[k] - work->across[low] >= half; low++)
            balance -= work->direction[low];
        sums.order += pow(balance / (double)(high - low), 2);
    }
    return sums;
}

/* The sums over the positions of the k-th frame that lie in the area. NULL stands for everywhere.
 */
static gw_area_sums sum_inside(const gw_analysis *analysis, const workspace *work, size_t k,
                               const gw_region *area)
{
    const gw_frame_index *frame_index = &analysis->frame_index;
    gw_area_sums sums = {0};
    size_t directed = 0;
    for (size_t entry = frame_index->first[k]; entry < frame_index->first[k + 1]; entry++) {
        const gw_point position = gw_position_in(analysis->tracks, frame_index->row[entry]);
        if (area && !(gw_boxes_intersect(area->box, (gw_box){position, position}) &&
                      gw_region_contains(area, position)))
            continue;
        const double speed = analysis->speed[frame_index->row[entry]];
        const double along = gw_dot(
            gw_displacement_of(analysis->tracks, frame_index->person[entry]), analysis->axis);
        sums.inside += 1;
        if (!isnan(speed)) {
            sums.with_speed += 1;
            sums.speed_sum += speed;
        }
        if (fabs(along) > min_displacement) {
            work->across[directed] = gw_cross(analysis->axis, position);
            work->direction[directed] = along > 0 ? 1 : -1;
            directed++;
        }
    }
    /* An area without a name supplies the lane order of the whole, which then needs no sorting. */
    if (area || analysis->options.area_count == 0 || analysis->options.area_name)
        sums.lanes = lane_sums(analysis, work, directed);
    return sums;
}

/* Adds the cell of the tree's entry to the sums of the k-th frame. */
static void add_voronoi_cell(const frame_pass *pass, workspace *work, size_t k, size_t entry)
{
    const gw_analysis *analysis = pass->analysis;
    const size_t row = work->tree.point[entry].item;
    const gw_voronoi_cell cell = gw_voronoi_compute_cell(&work->voronoi, entry);
    for (size_t area = 0; area < analysis->options.area_count; area++) {
        const double in_area = work->voronoi.in_area[area];
        if (in_area == 0)
            continue;
        gw_area_sums *sums = gw_area_sums_in(analysis, k, area);
        const double cover = in_area / cell.coincident;
        sums->cell_fractions += cell.size > 0 ? in_area / cell.size : 0;
        sums->covered += cover;
        if (!isnan(analysis->speed[row])) {
            sums->covered_with_speed += cover;
            sums->weighted_speed += cover * analysis->speed[row];
        }
    }
    pass->frame[k].outside_domain += cell.outside_domain;
    if (analysis->voronoi_area)
        analysis->voronoi_area[row] = cell.size / cell.coincident;
}

static void measure_frame(const frame_pass *pass, workspace *work, size_t k)
{
    const gw_analysis *analysis = pass->analysis;
    const gw_frame_index *frame_index = &analysis->frame_index;
    const gw_area_sums all = sum_inside(analysis, work, k, NULL);
    pass->frame[k] = (gw_frame_sums){all.speed_sum, all.with_speed, .lanes = all.lanes};
    for (size_t area = 0; area < analysis->options.area_count; area++)
        *gw_area_sums_in(analysis, k, area) =
            sum_inside(analysis, work, k, &analysis->options.area[area].region);
    work->tree.count = 0;
    for (size_t entry = frame_index->first[k]; entry < frame_index->first[k + 1]; entry++) {
        const uint32_t row = frame_index->row[entry];
        work->tree.point[work->tree.count++] =
            (gw_tree_point){gw_position_in(analysis->tracks, row), row};
    }
    gw_voronoi_begin_frame(&work->voronoi);
    for (size_t entry = 0; entry < work->tree.count; entry++) {
        const size_t row = work->tree.point[entry].item;
        const double nearest =
            work->tree.count > 1 ? gw_voronoi_nearest(&work->voronoi, entry) : NAN;
        pass->frame[k].nearest += nearest;
        if (analysis->nearest) {
            analysis->nearest[row] = nearest;
            analysis->voronoi_area[row] = NAN;
        }
        if (pass->has_cells)
            add_voronoi_cell(pass, work, k, entry);
    }
}

static gw_status measure_block(void *context, size_t task, gw_error *err)
{
    const frame_pass *pass = context;
    const gw_frame_index *frame_index = &pass->analysis->frame_index;
    const size_t end = frame_index->frames * (task + 1) / TASKS;
    size_t k = frame_index->frames * task / TASKS;
    if (k == end)
        return GW_OK;
    const size_t most = frame_index->most_present;
    gw_arena arena = {0};
    workspace work = {
        .tree = {GW_NEW(&arena, gw_tree_point, most), GW_NEW(&arena, gw_box, most / 2 + 2), 0},
        .across = GW_NEW(&arena, double, most),
        .direction = GW_NEW(&arena, double, most)};
    const gw_status status = gw_voronoi_init(&work.voronoi, &arena, &pass->geometry, most, err);
    work.voronoi.people = &work.tree;
    if (status == GW_OK)
        for (; k < end && gw_monitor_advance(pass->monitor, 1); k++)
            measure_frame(pass, &work, k);
    gw_arena_free(&arena);
    return status;
}

static gw_status prepare_voronoi_domain(frame_pass *pass, gw_arena *arena, gw_error *err)
{
    const gw_analysis *analysis = pass->analysis;
    const size_t areas = analysis->options.area_count;
    const gw_region *domain = &analysis->tracks->domain;
    const double cutoff = fmax(analysis->options.cutoff, 0);
    pass->has_cells = areas > 0 || (analysis->voronoi_area && (!domain->unbounded || cutoff > 0));
    pass->geometry = (gw_voronoi_domain){
        .area_box = gw_box_empty(), .cutoff = cutoff, .all_cells = analysis->voronoi_area};
    if (!pass->has_cells)
        return GW_OK;
    pass->geometry.area = GW_NEW(arena, gw_trapezoids, areas);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    pass->geometry.area_count = areas;
    for (size_t area = 0; area < areas; area++) {
        const gw_region *region = &analysis->options.area[area].region;
        pass->geometry.area_box = gw_box_union(pass->geometry.area_box, region->box);
        GW_TRY(gw_trapezoids_init(&pass->geometry.area[area], region, err));
    }
    gw_region walkable;
    GW_TRY(gw_region_enclose(
        arena, domain,
        gw_box_union(gw_box_widened(analysis->tracks->box, fmax(open_margin, cutoff)),
                     pass->geometry.area_box),
        &walkable, err));
    pass->geometry.box = walkable.box;
    if (domain->unbounded && cutoff == 0)
        gw_report_warn(analysis->report, GW_NOWHERE,
                       "no walls bound the Voronoi cells, so they end at a box 1 m beyond the "
                       "tracks; give --domain or --cutoff");
    return gw_trapezoids_init(&pass->geometry.walkable, &walkable, err);
}

static void warn_of_gaps(const gw_analysis *analysis)
{
    const gw_recording *tracks = analysis->tracks;
    double spanned = 0;
    for (size_t person = 0; person < tracks->people; person++)
        spanned += 1 + (gw_frame_in(tracks, tracks->first[person + 1] - 1) -
                        gw_frame_in(tracks, tracks->first[person])) /
                           tracks->stride;
    if ((double)tracks->table.rows < min_coverage * spanned)
        gw_report_warn(analysis->report, GW_NOWHERE,
                       "%.0f %% of the frames within the tracks have no row, which lowers the "
                       "densities per frame; --resample fills them in",
                       100 - 100 * (double)tracks->table.rows / spanned);
}

static void summarise(const frame_pass *pass)
{
    const gw_analysis *analysis = pass->analysis;
    gw_report *report = analysis->report;
    gw_frame_sums sum = {0};
    double paired = 0;
    for (size_t k = 0; k < analysis->frame_index.frames; k++) {
        const gw_frame_sums *frame = &pass->frame[k];
        if (!isnan(frame->nearest)) {
            sum.nearest += frame->nearest;
            paired += analysis->frame_index.first[k + 1] - analysis->frame_index.first[k];
        }
        sum.lanes.order += frame->lanes.order;
        sum.lanes.people += frame->lanes.people;
        sum.outside_domain += frame->outside_domain;
    }
    gw_report_number(report, report->blocks, "mean_nearest_distance", sum.nearest / paired);
    gw_report_number(report, report->blocks, "lane_order", sum.lanes.order / sum.lanes.people);
    if (sum.outside_domain > 0)
        gw_report_warn(report, GW_NOWHERE,
                       "%.0f positions lie outside the walkable area, and have the nearest piece "
                       "of their cells; check --domain and --unit",
                       sum.outside_domain);
}

static gw_status measure(frame_pass *pass, gw_arena *arena, int threads, gw_error *err)
{
    const gw_analysis *analysis = pass->analysis;
    pass->frame = GW_NEW(arena, gw_frame_sums, analysis->frame_index.frames);
    if (!pass->frame)
        return GW_NO_MEMORY(err);
    GW_TRY(prepare_voronoi_domain(pass, arena, err));
    gw_monitor_begin(pass->monitor, "frames", analysis->frame_index.frames);
    GW_TRY(gw_parallel_for(TASKS, threads, measure_block, pass, err));
    if (pass->monitor->stopped)
        return GW_OK;
    GW_TRY(gw_tabulate_frames(analysis, pass->frame, err));
    summarise(pass);
    gw_summarise_areas(analysis);
    warn_of_gaps(analysis);
    return GW_OK;
}

gw_status gw_measure_frames(gw_analysis *analysis, int threads, gw_monitor *monitor, gw_error *err)
{
    GW_TRY(gw_check_frame_tables(analysis, err));
    analysis->area_sums = GW_NEW(&analysis->arena, gw_area_sums,
                                 analysis->frame_index.frames * analysis->options.area_count);
    if (analysis->arena.failed)
        return GW_NO_MEMORY(err);
    gw_arena arena = {0};
    frame_pass pass = {.analysis = analysis, .monitor = monitor};
    const gw_status status = measure(&pass, &arena, threads, err);
    gw_trapezoids_free(&pass.geometry.walkable);
    for (size_t area = 0; area < pass.geometry.area_count; area++)
        gw_trapezoids_free(&pass.geometry.area[area]);
    gw_arena_free(&arena);
    return status;
}
