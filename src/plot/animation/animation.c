/* Draws the backdrop once. Each frame is a copy of it, with the panels and the clock on top. */
#include "plot/animation/animation.h"

#include "core/locks.h"
#include "plot/animation/backdrop.h"

/* s. By default a longer span is played faster, by the least whole factor that fits it in. */
static const double longest_default = 20;

/* The most frames of a file, which is nine hours of video, and of a folder. */
static const double max_frames = 1e6;
static const double max_frame_files = 2e4;

/* Per pixel: the backdrop, the frame and the floor, and at most as much again in the writer. */
static const double bytes_per_pixel = 18;

/* In frames. A span that exceeds a whole number of them by less gets no further one. */
static const double frame_rounding = 1e-6;

typedef struct animation {
    gw_arena arena;
    gw_animation_options options; /* complete */
    double interval;              /* s on the clock between two frames */
    size_t frames;
    gw_backdrop backdrop;
    gw_panel *panel;
    cairo_surface_t *image;
    cairo_t *cairo;
    gw_raster raster; /* the image's pixels */
    uint32_t *still;  /* the backdrop's */
    uint8_t *is_floor;
} animation;

static gw_status choose_times(animation *work, gw_animation_format format, gw_error *err)
{
    gw_animation_options *options = &work->options;
    double end = 0;
    for (size_t k = 0; k < work->backdrop.panels; k++)
        end = fmax(end, work->backdrop.content[k].view->duration);
    if (options->from > end)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "--from %g is after the end at %.6g s, counted from the first frame; "
                            "give an earlier time",
                            options->from, end);
    options->to = options->to == GW_AUTO ? end : fmin(options->to, end);
    const double span = options->to - options->from;
    if (options->speed == GW_AUTO)
        options->speed = fmax(1, ceil(span / longest_default));
    work->interval = options->speed / options->frame_rate;
    const double frames = 1 + ceil(span / work->interval - frame_rounding);
    const double most = format == GW_AS_FRAMES ? max_frame_files : max_frames;
    if (frames > most)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "the animation would have %.0f frames, and %.0f are the most; raise "
                            "--speed, or choose a part with --from and --to",
                            frames, most);
    work->frames = (size_t)frames;
    return GW_OK;
}

static gw_status draw_backdrop(animation *work, gw_error *err)
{
    const gw_backdrop *backdrop = &work->backdrop;
    const size_t pixels = (size_t)backdrop->width * (size_t)backdrop->height;
    GW_TRY(gw_memory_check(bytes_per_pixel * (double)pixels, "a frame of the animation",
                           "give a smaller --size", GW_NOWHERE, err));
    uint32_t *pixel = GW_NEW(&work->arena, uint32_t, pixels);
    work->still = GW_NEW(&work->arena, uint32_t, pixels);
    work->is_floor = GW_NEW(&work->arena, uint8_t, pixels);
    if (work->arena.failed)
        return GW_NO_MEMORY(err);
    work->raster =
        (gw_raster){.pixel = pixel, .width = backdrop->width, .height = backdrop->height};
    work->image = cairo_image_surface_create_for_data((unsigned char *)pixel, CAIRO_FORMAT_RGB24,
                                                      backdrop->width, backdrop->height,
                                                      backdrop->width * (int)sizeof *pixel);
    gw_block_forks();
    work->cairo = gw_canvas_create(work->image, backdrop->scale);
    gw_backdrop_draw_walls(backdrop, work->cairo);
    cairo_surface_flush(work->image);
    for (size_t k = 0; k < pixels; k++)
        work->is_floor[k] = (pixel[k] & 0xFFFFFF) == 0xFFFFFF;
    gw_backdrop_draw_labels(backdrop, work->cairo, work->options.speed);
    gw_allow_forks();
    cairo_surface_flush(work->image);
    memcpy(work->still, pixel, pixels * sizeof *pixel);
    return GW_OK;
}

/* How many of the series colours are used. */
static size_t colours_of(const gw_backdrop *backdrop)
{
    double most = 1;
    for (size_t k = 0; k < backdrop->panels; k++) {
        const gw_run_view *view = backdrop->content[k].view;
        const gw_scene *scene = view->scene;
        most = fmax(most, (double)(view->crowd ? scene->entry_count : scene->walker_count));
        most = fmax(most, (double)scene->exits.count + 1);
        most = fmax(most, (double)backdrop->content[k].densities.count);
    }
    return (size_t)fmin(most, GW_SERIES_COLOURS);
}

static gw_status draw_frame(animation *work, size_t number, gw_error *err)
{
    const gw_animation_options *options = &work->options;
    const gw_raster *raster = &work->raster;
    const double time = fmin(options->from + (double)number * work->interval, options->to);
    const gw_density_canvas canvas = {
        .raster = raster, .is_floor = work->is_floor, .top = work->backdrop.top};
    memcpy(raster->pixel, work->still,
           (size_t)raster->width * (size_t)raster->height * sizeof *raster->pixel);
    for (size_t k = 0; k < work->backdrop.panels; k++)
        GW_TRY(gw_panel_paint(&work->panel[k], canvas, time, err));
    cairo_surface_mark_dirty(work->image);
    gw_block_forks();
    gw_backdrop_draw_clock(&work->backdrop, work->cairo, time, work->interval,
                           (double)number / fmax((double)work->frames - 1, 1));
    gw_allow_forks();
    cairo_surface_flush(work->image);
    return gw_canvas_status(cairo_status(work->cairo), "the animation", err);
}

static gw_status describe(const animation *work, const char *path, json_t *description,
                          gw_error *err)
{
    const gw_animation_options *options = &work->options;
    char shown[PATH_MAX];
    gw_format(shown, sizeof shown, "%s", path);
    gw_make_utf8(shown);
    json_t *values = json_pack("{sssIsisisisfsfsf}", "file", shown, "frames",
                               (json_int_t)work->frames, "frame_rate", options->frame_rate, "width",
                               work->raster.width, "height", work->raster.height, "from",
                               options->from, "to", options->to, "speed", options->speed);
    return json_object_update_new(description, values) == 0 ? GW_OK : GW_NO_MEMORY(err);
}

static gw_status draw(animation *work, gw_animation_destination *destination, gw_monitor *monitor,
                      json_t *description, gw_error *err)
{
    const gw_backdrop *backdrop = &work->backdrop;
    GW_TRY(choose_times(work, destination->format, err));
    GW_TRY(draw_backdrop(work, err));
    work->panel = GW_NEW(&work->arena, gw_panel, backdrop->panels);
    if (!work->panel)
        return GW_NO_MEMORY(err);
    for (size_t k = 0; k < backdrop->panels; k++)
        GW_TRY(gw_panel_init(&work->panel[k], &backdrop->content[k], gw_backdrop_axes(backdrop, k),
                             work->options.trail, work->interval, &work->arena, err));
    GW_TRY(gw_destination_begin(destination, &work->raster, work->options.frame_rate,
                                colours_of(backdrop), backdrop->top > 0, err));
    gw_monitor_begin(monitor, "animation", work->frames);
    for (size_t number = 0; number < work->frames && !monitor->stopped; number++) {
        GW_TRY(draw_frame(work, number, err));
        GW_TRY(gw_destination_add(destination, work->image, &work->raster, number,
                                  number + 1 == work->frames, err));
        (void)gw_monitor_advance(monitor, 1);
    }
    if (monitor->stopped)
        return GW_OK;
    GW_TRY(describe(work, destination->path, description, err));
    return gw_destination_commit(destination, description, err);
}

gw_status gw_animation_draw(const gw_panel_content *content, size_t panels,
                            const gw_animation_options *options,
                            gw_animation_destination *destination, gw_monitor *monitor,
                            json_t *description, gw_error *err)
{
    animation work = {.options = *options,
                      .backdrop =
                          gw_backdrop_lay_out(content, panels, options->width, options->height)};
    const gw_status status = draw(&work, destination, monitor, description, err);
    cairo_destroy(work.cairo);
    cairo_surface_destroy(work.image);
    gw_arena_free(&work.arena);
    return status;
}
