/* Brings the densities of every source into one form, and paints them. Between two known times, a
 * player's two densities are both shifted to its present mean if they lie far apart. Otherwise a
 * narrow density would fade out at one place and in at the next. */
#include "plot/animation/densities.h"

#include "plot/image.h"

/* A normal density is tabulated at so many times, on so many cells along each axis, which reach so
 * many standard deviations from the mean. */
enum { NORMAL_TIMES = 41, NORMAL_CELLS = 32, NORMAL_DEVIATIONS = 4 };

/* Cells below this fraction of the peak are too faint to be seen. */
static const double faint_fraction = 1e-4;

/* The densest shade leaves the bodies of the same colour visible. */
static const double top_opacity = 0.65;

typedef struct snapshot {
    double time;
    gw_grid_values density;
    gw_point mean;
    gw_box visible;
    /* 1/m^2: twice the density that its mass meets on average, 2 sum(f^2) / sum(f). That is the
     * peak of a normal density, and a spike in a few cells hardly raises it. */
    double typical_peak;
} snapshot;

typedef struct gw_density_series {
    snapshot *snapshot; /* in order of time */
    size_t count;
} series;

static gw_status reserve(gw_densities *densities, size_t count, size_t times, gw_arena *arena,
                         gw_error *err)
{
    densities->series = GW_NEW(arena, series, count);
    snapshot *snapshots = GW_NEW(arena, snapshot, count * times);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    densities->count = count;
    for (size_t k = 0; k < count; k++)
        densities->series[k].snapshot = snapshots + k * times;
    return GW_OK;
}

static void add_snapshot(series *to, double time, gw_grid_values density)
{
    const gw_grid *grid = &density.grid;
    snapshot added = {.time = time, .density = density, .visible = gw_box_empty()};
    double sum = 0;
    double peak = 0;
    for (size_t k = 0; k < gw_grid_size(grid); k++) {
        peak = fmax(peak, density.value[k]);
        sum += density.value[k];
    }
    for (size_t k = 0; k < gw_grid_size(grid) && sum > 0; k++) {
        const gw_point centre = gw_grid_centre(grid, k % grid->cells[0], k / grid->cells[0]);
        added.typical_peak += 2 * density.value[k] * (density.value[k] / sum);
        added.mean = gw_add(added.mean, gw_times(density.value[k] / sum, centre));
        if (density.value[k] > faint_fraction * peak)
            gw_box_add(&added.visible, centre);
    }
    added.visible = gw_box_widened(added.visible, fmax(grid->spacing[0], grid->spacing[1]) / 2);
    if (sum > 0)
        to->snapshot[to->count++] = added;
}

gw_status gw_densities_of_arrays(gw_densities *densities, const gw_density_arrays *arrays,
                                 bool of_walkers, gw_arena *arena, gw_error *err)
{
    const size_t times = arrays->t.shape[0];
    gw_grid_values density = {gw_grid_from_centres(&arrays->x, &arrays->y), arrays->values.value};
    GW_TRY(reserve(densities, arrays->values.shape[0], times, arena, err));
    densities->of_walkers = of_walkers;
    for (size_t p = 0; p < densities->count; p++)
        for (size_t k = 0; k < times; k++, density.value += gw_grid_size(&density.grid))
            add_snapshot(&densities->series[p], arrays->t.value[k], density);
    return GW_OK;
}

gw_status gw_densities_of_replay(gw_densities *densities, const gw_replay_buffer *replay,
                                 size_t walkers, gw_arena *arena, gw_error *err)
{
    if (replay->images == 0 || replay->populations > 0)
        return GW_OK;
    GW_TRY(reserve(densities, walkers, replay->images, arena, err));
    densities->of_walkers = true;
    for (size_t n = 0; n < replay->images; n++) {
        const gw_density_image *image = &replay->image[n];
        const size_t cells = gw_grid_size(&image->grid);
        double *value = GW_NEW(arena, double, cells);
        if (!value)
            return GW_NO_MEMORY(err);
        for (size_t k = 0; k < cells; k++)
            value[k] = image->darkest * gw_fraction_of_shade(image->shade[k]);
        add_snapshot(&densities->series[image->walker], image->time,
                     (gw_grid_values){image->grid, value});
    }
    return GW_OK;
}

static gw_status add_normal(series *to, double time, gw_point deviation, gw_arena *arena,
                            gw_error *err)
{
    const gw_point reach = gw_times(NORMAL_DEVIATIONS, deviation);
    const gw_grid grid =
        gw_grid_over((gw_box){gw_times(-1, reach), reach}, NORMAL_CELLS, NORMAL_CELLS);
    double *value = GW_NEW(arena, double, gw_grid_size(&grid));
    if (!value)
        return GW_NO_MEMORY(err);
    for (size_t k = 0; k < gw_grid_size(&grid); k++) {
        const gw_point at = gw_grid_centre(&grid, k % NORMAL_CELLS, k / NORMAL_CELLS);
        const gw_point z = {at.x / deviation.x, at.y / deviation.y};
        value[k] = exp(-gw_dot(z, z) / 2) / (2 * M_PI * deviation.x * deviation.y);
    }
    add_snapshot(to, time, (gw_grid_values){grid, value});
    return GW_OK;
}

gw_status gw_densities_of_deviations(gw_densities *densities, const gw_recording *tracks,
                                     size_t walkers, gw_arena *arena, gw_error *err)
{
    if (!gw_table_column(&tracks->table, "sd_x") || !gw_table_column(&tracks->table, "sd_y"))
        return GW_OK;
    GW_TRY(reserve(densities, walkers, NORMAL_TIMES, arena, err));
    densities->of_walkers = densities->is_normal = true;
    for (size_t person = 0; person < tracks->people; person++) {
        const size_t steps = tracks->first[person + 1] - 1 - tracks->first[person];
        for (size_t k = 0; k < NORMAL_TIMES; k++) {
            const size_t row = tracks->first[person] + k * steps / (NORMAL_TIMES - 1);
            const gw_point deviation = gw_table_point(&tracks->table, "sd_x", "sd_y", row);
            if (deviation.x > 0 && isnormal(deviation.x * deviation.y) && deviation.y > 0)
                GW_TRY(add_normal(&densities->series[(size_t)gw_id_of(tracks, person) - 1],
                                  gw_time_of(tracks, gw_frame_in(tracks, row)), deviation, arena,
                                  err));
        }
    }
    return GW_OK;
}

/* A player's density may start as a spike, so its peak halfway counts, and not its highest. */
double gw_densities_top(const gw_densities *densities)
{
    double top = 0;
    for (size_t p = 0; p < densities->count; p++) {
        const series *each = &densities->series[p];
        for (size_t k = 0; k < each->count; k++)
            if (!densities->of_walkers || k == each->count / 2)
                top = fmax(top, each->snapshot[k].typical_peak);
    }
    return top;
}

/* m, that of the normal density with the same peak. */
static double deviation_of(const snapshot *density)
{
    return 1 / sqrt(2 * M_PI * density->typical_peak);
}

bool gw_density_is_within(const gw_densities *densities, size_t walker, double radius)
{
    if (!densities->of_walkers || walker >= densities->count ||
        densities->series[walker].count == 0)
        return false;
    const series *each = &densities->series[walker];
    return 2 * deviation_of(&each->snapshot[each->count / 2]) < radius;
}

/* The square root makes the tails visible. */
double gw_density_opacity(double fraction)
{
    return top_opacity * sqrt(gw_min(gw_max(fraction, 0), 1));
}

/* One of the two snapshots that are blended. */
typedef struct term {
    const snapshot *snapshot;
    gw_point shift;
    double weight;
} term;

static double value_of(const term *part, gw_point at)
{
    at = gw_sub(at, part->shift);
    return gw_boxes_intersect(part->snapshot->visible, (gw_box){at, at})
               ? part->weight * gw_grid_interpolate(&part->snapshot->density, at)
               : 0;
}

static void paint_terms(const gw_density_canvas *canvas, const term part[2], uint32_t colour)
{
    const gw_axes *axes = canvas->axes;
    gw_box box = gw_box_empty();
    for (int k = 0; k < 2; k++) {
        const gw_box *visible = &part[k].snapshot->visible;
        gw_box_add(&box, gw_axes_place(axes, gw_add(visible->low, part[k].shift)));
        gw_box_add(&box, gw_axes_place(axes, gw_add(visible->high, part[k].shift)));
    }
    const gw_pixel_range range = gw_pixels_in(canvas->raster, box);
    for (int j = range.low[1]; j < range.high[1]; j++) {
        for (int i = range.low[0]; i < range.high[0]; i++) {
            const size_t k = (size_t)j * (size_t)canvas->raster->width + (size_t)i;
            if (!canvas->is_floor[k])
                continue;
            const gw_point at = gw_axes_data_at(axes, (gw_point){i + 0.5, j + 0.5});
            const double value = value_of(&part[0], at) + value_of(&part[1], at);
            canvas->raster->pixel[k] =
                gw_blend(canvas->raster->pixel[k], colour,
                         (uint32_t)(256 * gw_density_opacity(value / canvas->top)));
        }
    }
}

void gw_paint_density(const gw_density_canvas *canvas, const gw_densities *densities, size_t p,
                      double time, const gw_presence *walker)
{
    const series *each = &densities->series[p];
    if (each->count == 0 || (densities->of_walkers && isnan(walker[p].since)))
        return;
    const snapshot *late = each->snapshot;
    while (late + 1 < each->snapshot + each->count && late->time < time)
        late++;
    const snapshot *early = late > each->snapshot ? late - 1 : late;
    const double step = late->time - early->time;
    const double weight = step > 0 ? fmin((time - early->time) / step, 1) : 1;
    term part[] = {{early, {0, 0}, 1 - weight}, {late, {0, 0}, weight}};
    const bool moves_far = gw_distance(early->mean, late->mean) > deviation_of(late) / 2;
    for (int k = 0; k < 2 && densities->of_walkers && (moves_far || densities->is_normal); k++)
        part[k].shift = gw_sub(walker[p].position, part[k].snapshot->mean);
    paint_terms(canvas, part, gw_pixel_of(gw_series_colour(p)));
}
