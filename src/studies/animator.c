/* Reads the settings of an animation, and fits its drawing into the steps of a study. */
#include "studies/animator.h"

#include "plot/animation/animation.h"
#include "studies/settings.h"

#include <stdlib.h>

/* Pixels along a side. The upper limit is that of 8K video. */
enum { MIN_SIDE = 100, MAX_SIDE = 7680 };

/* Browsers slow down a GIF whose frames are less than 2 centiseconds apart. */
enum { MAX_GIF_RATE = 50 };

/* The defaults. A GIF has to stay small, and the others fill a slide of 16:9. */
enum { GIF_WIDTH = 800, GIF_RATE = 20, VIDEO_WIDTH = 1280, VIDEO_HEIGHT = 720, VIDEO_RATE = 30 };

struct gw_animator {
    gw_animation_options options;
    gw_animation_destination destination;
    gw_arena arena;
};

#define FIELD(field) .name = #field, .offset = offsetof(gw_animation_options, field)

static const gw_param params[] = {
    {FIELD(from), .unit = "s", .default_value = "0", .min = 0, .max = 1e9},
    {FIELD(to), .unit = "s", .default_value = "auto", .min = 0, .max = 1e9},
    {FIELD(speed), .default_value = "auto", .min = 1e-3, .max = 1e6},
    {FIELD(trail), .unit = "s", .default_value = "auto", .min = 0, .max = 1e6},
    {FIELD(frame_rate), .unit = "1/s", .default_value = "auto", GW_WHOLE(1, 120)},
    {0},
};

static bool is_side(long pixels)
{
    return pixels >= MIN_SIDE && pixels <= MAX_SIDE;
}

static gw_status read_size(const char *text, gw_animation_options *options, gw_error *err)
{
    char *end = NULL;
    const long width = strtol(text, &end, 10);
    const bool has_height = *end == 'x';
    const long height = has_height ? strtol(end + 1, &end, 10) : 0;
    if (*end || !is_side(width) || (has_height && !is_side(height)))
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "--size %.40s is not allowed; give a width such as 800, or 1920x1080, "
                            "with %d to %d pixels along a side",
                            text, MIN_SIDE, MAX_SIDE);
    options->width = (int)width;
    options->height = (int)height;
    return GW_OK;
}

static gw_status complete(gw_animation_options *options, gw_animation_format format,
                          const char *size, gw_error *err)
{
    const bool is_gif = format == GW_AS_GIF;
    options->width = is_gif ? GIF_WIDTH : VIDEO_WIDTH;
    options->height = is_gif ? 0 : VIDEO_HEIGHT;
    if (size)
        GW_TRY(read_size(size, options, err));
    if (format == GW_AS_MP4 && (options->width % 2 != 0 || options->height % 2 != 0))
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "--size %.40s is not allowed in an MP4 file; give even numbers", size);
    if (options->frame_rate == GW_AUTO)
        options->frame_rate = is_gif ? GIF_RATE : VIDEO_RATE;
    if (is_gif && options->frame_rate > MAX_GIF_RATE)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "--frame-rate %d is too high for a GIF; give at most %d",
                            options->frame_rate, MAX_GIF_RATE);
    if (options->to != GW_AUTO && options->to < options->from)
        return GW_BAD_INPUT(err, GW_NOWHERE, "--to %g is before --from %g; swap them", options->to,
                            options->from);
    return GW_OK;
}

gw_status gw_animator_create(gw_study *study, gw_animator **out, gw_error *err)
{
    enum { PATH, SIZE };
    const char *const *settings = study->options.animation;
    study->options.animation = NULL; /* the caller need not keep them */
    *out = NULL;
    if (!settings || !settings[0])
        return GW_OK;
    gw_animator *animator = *out = calloc(1, sizeof *animator);
    if (!animator)
        return GW_NO_MEMORY(err);
    const char *text[2];
    const gw_keys keys = {(const char *const[]){"file", "size", NULL}, params};
    GW_TRY(gw_settings_read(settings, keys, &animator->options, text, err));
    if (!text[PATH])
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "the animation's settings have no \"file\"; give one, such as a.gif");
    gw_animation_format format = GW_AS_GIF;
    GW_TRY(gw_animation_format_of(text[PATH], &format, err));
    GW_TRY(complete(&animator->options, format, text[SIZE], err));
    return gw_destination_open(&animator->destination, text[PATH], study->report->warnings, err);
}

void gw_animator_destroy(gw_animator *animator)
{
    if (!animator)
        return;
    gw_destination_close(&animator->destination);
    gw_arena_free(&animator->arena);
    free(animator);
}

/* The monitor is a new one, since a simulation that its caller ended early counts as stopped. */
gw_status gw_animator_commit(gw_animator *animator, gw_study *study,
                             const gw_panel_content *content, size_t panels, double solve_seconds,
                             gw_error *err)
{
    if (!animator)
        return gw_study_commit(study, solve_seconds, err);
    gw_report *report = study->report;
    json_t *description = json_object();
    gw_monitor monitor = {.callback = study->options.progress, .user = study->options.user};
    gw_error cause;
    gw_status status = description ? GW_OK : GW_NO_MEMORY(&cause);
    if (status == GW_OK && panels > 0)
        status = gw_animation_draw(content, panels, &animator->options, &animator->destination,
                                   &monitor, description, &cause);
    gw_destination_close(&animator->destination);
    const gw_place place = {animator->destination.path, 0};
    if (status != GW_OK)
        gw_report_warn(report, place, "the animation was not written: %s", cause.message);
    else if (monitor.stopped || panels == 0)
        gw_report_warn(report, place, "the animation was not written, since %s",
                       panels > 0 ? "it was interrupted" : "no model has run");
    else
        gw_report_set(report, report->blocks, "animation", json_incref(description));
    json_decref(description);
    GW_TRY(gw_study_commit(study, solve_seconds, err));
    if (monitor.stopped)
        report->outcome = GW_INTERRUPTED;
    if (status != GW_OK && study->folder)
        gw_append(cause.message, sizeof cause.message, ". The other results are in %s",
                  study->options.folder);
    return status == GW_OK ? GW_OK : gw_error_pass(err, &cause);
}

static gw_status content_of(const gw_run_view *view, gw_panel_content *content, gw_arena *arena,
                            gw_error *err)
{
    const gw_recording *tracks = view->recording;
    *content = (gw_panel_content){.view = view, .source = {.spool = view->spool, .tracks = tracks}};
    if (tracks) {
        content->source.origin = gw_time_of(tracks, tracks->first_frame);
        return GW_OK;
    }
    const gw_report *report = view->report;
    if (!gw_report_array(report, "crowd_density"))
        return gw_densities_of_replay(&content->densities, view->replay, view->scene->walker_count,
                                      arena, err);
    const gw_density_arrays arrays = {
        *gw_report_array(report, "crowd_density"), *gw_report_array(report, "crowd_density_t"),
        *gw_report_array(report, "crowd_density_y"), *gw_report_array(report, "crowd_density_x")};
    return gw_densities_of_arrays(&content->densities, &arrays, false, arena, err);
}

gw_status gw_animator_commit_views(gw_animator *animator, gw_study *study, const gw_run_view *view,
                                   size_t views, double solve_seconds, gw_error *err)
{
    if (!animator)
        return gw_study_commit(study, solve_seconds, err);
    gw_panel_content *content = GW_NEW(&animator->arena, gw_panel_content, views);
    if (!content)
        return GW_NO_MEMORY(err);
    for (size_t k = 0; k < views; k++)
        GW_TRY(content_of(&view[k], &content[k], &animator->arena, err));
    return gw_animator_commit(animator, study, content, views, solve_seconds, err);
}
