/* The peak density. The local density at x is a kernel estimate, averaged over n frames in a row:
 *     rho(x) = (1 / n) sum over those frames and their people of K(x - x_i) / m(x).
 * K is a Gaussian of standard deviation sigma, and m(x) is the mass of K(x - .) in the walkable
 * area. Without m, an even crowd would seem half as dense at a wall, and a door would never show
 * its peak. The sum slides over the frames. It can rise only where a person is added, so the work
 * is in proportion to the rows, and not to the cells times the frames. */
#include "tracks/metrics/peak.h"

#include "core/parallel.h"
#include "geometry/gaussian_mass.h"
#include "tracks/metrics/maps.h"

/* K is cut off at so many sigma along each axis, which loses 0.013 % of its mass. */
static const double kernel_reach = 4;

/* A sum must exceed the peak by this factor, so that rounding does not move the peak's time. */
static const double new_peak_factor = 1 + 1e-9;

typedef struct peak_pass {
    const gw_analysis *analysis;
    gw_monitor *monitor;
    gw_grid grid;
    double sigma;
    double span;  /* the frame numbers from the first frame of a mean to its last */
    size_t bands; /* each task has a band of the grid's rows, so no two write the same cell */
    /* Per cell: the sliding sum of exp(-r^2 / (2 sigma^2)), its largest value, and the last frame
     * of the mean that had that value. */
    double *sum, *peak, *frame;
    double *along_x; /* scratch: for each band, the kernel's factor in each column */
} peak_pass;

/* The cells from `first` to `end` - 1 along one axis. */
typedef struct cell_range {
    size_t first, end;
} cell_range;

static cell_range within_reach(const peak_pass *pass, int axis, double coordinate, cell_range limit)
{
    const double middle = gw_grid_position(&pass->grid, axis, coordinate) - 0.5;
    const double reach = kernel_reach * pass->sigma / pass->grid.spacing[axis];
    return (cell_range){(size_t)gw_max(ceil(middle - reach), (double)limit.first),
                        (size_t)gw_min(gw_max(floor(middle + reach) + 1, 0), (double)limit.end)};
}

static double kernel_factor(const peak_pass *pass, int axis, size_t cell, double coordinate)
{
    const double z =
        (gw_grid_coordinate(&pass->grid, axis, (double)cell + 0.5) - coordinate) / pass->sigma;
    return exp(-z * z / 2);
}

/* Adds the people of the index's k-th frame to a band, or with sign = -1 takes them away. */
static void add_frame(const peak_pass *pass, size_t band, size_t k, double sign)
{
    const gw_recording *tracks = pass->analysis->tracks;
    const gw_frame_index *index = &pass->analysis->frame_index;
    const size_t width = pass->grid.cells[0];
    const size_t height = pass->grid.cells[1];
    const cell_range own_rows = {height * band / pass->bands, height * (band + 1) / pass->bands};
    const double frame = gw_frame_index_number(index, tracks, k);
    double *along_x = pass->along_x + band * width;
    for (size_t entry = index->first[k]; entry < index->first[k + 1]; entry++) {
        const gw_point at = gw_position_in(tracks, index->row[entry]);
        const cell_range rows = within_reach(pass, 1, at.y, own_rows);
        if (rows.first >= rows.end)
            continue;
        const cell_range columns = within_reach(pass, 0, at.x, (cell_range){0, width});
        for (size_t i = columns.first; i < columns.end; i++)
            along_x[i] = kernel_factor(pass, 0, i, at.x);
        for (size_t j = rows.first; j < rows.end; j++) {
            const double along_y = sign * kernel_factor(pass, 1, j, at.y);
            for (size_t i = columns.first; i < columns.end; i++) {
                const size_t cell = j * width + i;
                pass->sum[cell] += along_x[i] * along_y;
                if (pass->sum[cell] > new_peak_factor * pass->peak[cell]) {
                    pass->peak[cell] = pass->sum[cell];
                    pass->frame[cell] = frame;
                }
            }
        }
    }
}

static gw_status sweep_band(void *context, size_t band, gw_error *err)
{
    (void)err;
    const peak_pass *pass = context;
    const gw_recording *tracks = pass->analysis->tracks;
    const gw_frame_index *index = &pass->analysis->frame_index;
    size_t oldest = 0;
    for (size_t k = 0; k < index->frames && gw_monitor_advance(pass->monitor, 1); k++) {
        const double begin = gw_frame_index_number(index, tracks, k) - pass->span;
        for (; gw_frame_index_number(index, tracks, oldest) < begin; oldest++)
            add_frame(pass, band, oldest, -1);
        add_frame(pass, band, k, 1);
    }
    return GW_OK;
}

/* Turns the sums into densities, and the frames into the times at the middle of their means. */
static gw_status report_peak(const peak_pass *pass, const double *mass, gw_error *err)
{
    const gw_recording *tracks = pass->analysis->tracks;
    gw_report *report = pass->analysis->report;
    const gw_grid *grid = &pass->grid;
    const gw_array shape = {{grid->cells[1], grid->cells[0]}, NULL};
    double *density = NULL;
    double *time = NULL;
    GW_TRY(gw_report_add_array(report, "peak_density", shape, &density, err));
    GW_TRY(gw_report_add_array(report, "peak_time", shape, &time, err));
    const double frames = pass->span / tracks->stride + 1;
    const double scale = 2 * M_PI * pass->sigma * pass->sigma * frames;
    size_t highest = 0;
    for (size_t cell = 0; cell < gw_grid_size(grid); cell++) {
        const double last = fmax(pass->frame[cell], tracks->first_frame + pass->span);
        density[cell] = mass[cell] > 0 ? pass->peak[cell] / (scale * mass[cell]) : 0;
        time[cell] = density[cell] > 0 ? gw_time_of(tracks, last - pass->span / 2) : NAN;
        highest = density[cell] > density[highest] ? cell : highest;
    }
    const gw_point at = density[highest] > 0 ? gw_grid_centre(grid, highest % grid->cells[0],
                                                              highest / grid->cells[0])
                                             : (gw_point){NAN, NAN};
    json_t *block = json_object();
    gw_report_number(report, block, "density", density[highest]);
    gw_report_number(report, block, "x", at.x);
    gw_report_number(report, block, "y", at.y);
    gw_report_number(report, block, "t", time[highest]);
    gw_report_number(report, block, "sigma", pass->sigma);
    gw_report_number(report, block, "duration", frames * tracks->stride / tracks->fps);
    gw_report_set(report, report->blocks, "peak", block);
    return GW_OK;
}

static gw_status measure(peak_pass *pass, gw_arena *arena, int threads, gw_error *err)
{
    const gw_analysis *analysis = pass->analysis;
    const gw_recording *tracks = analysis->tracks;
    GW_TRY(gw_map_grid(analysis, &pass->grid, err));
    if (pass->grid.spacing[0] > pass->sigma)
        gw_report_warn(analysis->report, GW_NOWHERE,
                       "cells of %g m are wider than --peak-sigma %g, and may miss the peak; lower "
                       "--cell-size",
                       pass->grid.spacing[0], pass->sigma);
    const double frames = rint(analysis->options.peak_duration * tracks->fps / tracks->stride);
    const double most = floor((tracks->last_frame - tracks->first_frame) / tracks->stride) + 1;
    if (frames > most)
        gw_report_warn(analysis->report, GW_NOWHERE,
                       "--peak-duration %g is longer than the %g s that are measured, so the peak "
                       "is the mean over all of them; shorten it",
                       analysis->options.peak_duration, most * tracks->stride / tracks->fps);
    pass->span = (fmin(fmax(frames, 1), most) - 1) * tracks->stride;
    pass->bands = (size_t)fmin(threads, (double)pass->grid.cells[1]);
    pass->sum = GW_NEW(arena, double, gw_grid_size(&pass->grid));
    pass->peak = GW_NEW(arena, double, gw_grid_size(&pass->grid));
    pass->frame = GW_NEW(arena, double, gw_grid_size(&pass->grid));
    pass->along_x = GW_NEW(arena, double, pass->bands * pass->grid.cells[0]);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    gw_monitor_begin(pass->monitor, "peak density", pass->bands * analysis->frame_index.frames);
    GW_TRY(gw_parallel_for(pass->bands, threads, sweep_band, pass, err));
    double *mass = pass->sum; /* the sums are no longer needed */
    gw_gaussian_mass(&tracks->domain, &pass->grid, pass->sigma, pass->monitor, mass);
    return pass->monitor->stopped ? GW_OK : report_peak(pass, mass, err);
}

gw_status gw_measure_peak(const gw_analysis *analysis, int threads, gw_monitor *monitor,
                          gw_error *err)
{
    gw_arena arena = {0};
    peak_pass pass = {
        .analysis = analysis, .monitor = monitor, .sigma = analysis->options.peak_sigma};
    const gw_status status = measure(&pass, &arena, threads, err);
    gw_arena_free(&arena);
    return status;
}
