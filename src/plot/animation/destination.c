/* Hands the frames of an animation to the writer of its format. */
#include "plot/animation/destination.h"

#include "io/kept.h"
#include "io/path.h"
#include "plot/png.h"

#include <limits.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

/* A GIF rests on its last frame for so many centiseconds before it starts again. */
enum { FINAL_PAUSE = 100 };

#define FRAME_NAME "frame-%05zu.png"

bool gw_names_animation(const char *path)
{
    return strcasecmp(gw_extension_of(path), "gif") == 0 ||
           strcasecmp(gw_extension_of(path), "mp4") == 0;
}

gw_status gw_animation_format_of(const char *path, gw_animation_format *format, gw_error *err)
{
    const char *extension = gw_extension_of(path);
    if (!*path || strlen(path) >= PATH_MAX)
        return GW_BAD_INPUT(err, GW_NOWHERE, "the animation's name is empty or too long");
    if (*extension && !gw_names_animation(path))
        return GW_BAD_INPUT(err, ((gw_place){path, 0}),
                            "an animation cannot be a .%.20s file; choose .gif or .mp4, or end the "
                            "name with / for a folder of frames",
                            extension);
    *format = GW_AS_FRAMES;
    if (*extension)
        *format = strcasecmp(extension, "gif") == 0 ? GW_AS_GIF : GW_AS_MP4;
    return GW_OK;
}

static bool folder_has(const char *folder, const char *name)
{
    char path[PATH_MAX];
    gw_format(path, sizeof path, "%s/%s", folder, name);
    return access(path, F_OK) == 0;
}

static gw_status open_folder(gw_animation_destination *destination, gw_error *err)
{
    const char *path = destination->path;
    char first[32];
    gw_format(first, sizeof first, FRAME_NAME, (size_t)0);
    if (folder_has(path, "summary.json") && !folder_has(path, first))
        return GW_BAD_INPUT(err, ((gw_place){path, 0}),
                            "this folder holds other results; give the frames one of their own");
    GW_TRY(gw_folder_open(path, &destination->folder, err));
    return gw_folder_check_name(destination->folder, first, err);
}

gw_status gw_destination_open(gw_animation_destination *destination, const char *path,
                              json_t *warnings, gw_error *err)
{
    GW_TRY(gw_animation_format_of(path, &destination->format, err));
    gw_format(destination->path, sizeof destination->path, "%s", path);
    destination->warnings = warnings;
    if (destination->format == GW_AS_FRAMES)
        return open_folder(destination, err);
    if (destination->format == GW_AS_MP4)
        GW_TRY(gw_video_check(err));
    return gw_output_begin(&destination->output, destination->path, warnings, err);
}

gw_status gw_destination_begin(gw_animation_destination *destination, const gw_raster *frame,
                               int frame_rate, size_t colours, bool shaded, gw_error *err)
{
    destination->frame_rate = frame_rate;
    if (destination->format == GW_AS_GIF)
        return gw_gif_begin(destination->output.stream, frame->width, frame->height, colours,
                            shaded, &destination->gif, err);
    if (destination->format == GW_AS_MP4)
        return gw_video_begin(&destination->video, destination->output.hidden, frame->width,
                              frame->height, frame_rate, err);
    return GW_OK;
}

/* A GIF counts in centiseconds. Rounding the frames' starts keeps the errors from adding up. */
static int delay_of(size_t number, int frame_rate)
{
    return (int)(lround(100.0 * (double)(number + 1) / frame_rate) -
                 lround(100.0 * (double)number / frame_rate));
}

gw_status gw_destination_add(gw_animation_destination *destination, cairo_surface_t *image,
                             const gw_raster *frame, size_t number, bool is_last, gw_error *err)
{
    if (destination->format == GW_AS_MP4)
        return gw_video_add(&destination->video, frame, err);
    if (destination->format == GW_AS_GIF) {
        gw_gif_add(destination->gif, frame,
                   is_last ? FINAL_PAUSE : delay_of(number, destination->frame_rate));
        /* Committing a stream that has failed discards it, and gives the cause. */
        return ferror(destination->output.stream) ? gw_destination_commit(destination, NULL, err)
                                                  : GW_OK;
    }
    char name[32];
    FILE *file = NULL;
    gw_format(name, sizeof name, FRAME_NAME, number);
    GW_TRY(gw_folder_add(destination->folder, name, &file, err));
    if (gw_png_write(image, file) != CAIRO_STATUS_SUCCESS)
        return GW_NO_MEMORY(err);
    return gw_folder_close_files(destination->folder, err);
}

static gw_status end_file(gw_animation_destination *destination, gw_status status, gw_error *err)
{
    gw_gif_end(destination->gif);
    destination->gif = NULL;
    status = gw_video_end(&destination->video, status, err);
    status = gw_output_end(&destination->output, status, err);
    destination->output.stream = NULL;
    return status;
}

gw_status gw_destination_commit(gw_animation_destination *destination, json_t *description,
                                gw_error *err)
{
    if (destination->format != GW_AS_FRAMES)
        return end_file(destination, GW_OK, err);
    json_t *summary =
        json_pack("{sssssOs[]s{}ss}", "giveway", gw_version(), "status", "drawn", "animation",
                  description, "warnings", "timing", "command", "animate");
    gw_status status =
        summary ? gw_folder_commit(destination->folder, summary, err) : GW_NO_MEMORY(err);
    if (status == GW_OK &&
        !gw_pass_on_kept(destination->warnings, json_object_get(summary, "warnings")))
        status = GW_NO_MEMORY(err);
    json_decref(summary);
    return status;
}

void gw_destination_close(gw_animation_destination *destination)
{
    (void)end_file(destination, GW_ERR_IO, NULL);
    gw_folder_close(destination->folder);
    destination->folder = NULL;
}
