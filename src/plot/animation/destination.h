/* Where an animation goes: a GIF, an MP4, or a folder of numbered PNG files. It appears whole or
 * not at all. */
#ifndef GW_PLOT_ANIMATION_DESTINATION_H
#define GW_PLOT_ANIMATION_DESTINATION_H

#include "io/output.h"
#include "plot/animation/gif.h"
#include "plot/animation/video.h"

typedef enum gw_animation_format { GW_AS_GIF, GW_AS_MP4, GW_AS_FRAMES } gw_animation_format;

/* Start from {0}. It must not be moved once it is open. */
typedef struct gw_animation_destination {
    gw_animation_format format;
    char path[PATH_MAX];
    json_t *warnings;
    gw_output output;
    gw_folder *folder;
    gw_gif *gif;
    gw_video video;
    int frame_rate;
} gw_animation_destination;

/* Whether the path names a .gif or an .mp4 file. */
bool gw_names_animation(const char *path);

/* The extension chooses the format, and a path without one is a folder. */
gw_status gw_animation_format_of(const char *path, gw_animation_format *format, gw_error *err);

/* Checks that the animation can be written; call it before a long run. `warnings` gets one for
 * each earlier file that is kept. Call gw_destination_close after a failure too. */
gw_status gw_destination_open(gw_animation_destination *destination, const char *path,
                              json_t *warnings, gw_error *err);

/* `colours` and `shaded` are as for gw_gif_begin. */
gw_status gw_destination_begin(gw_animation_destination *destination, const gw_raster *frame,
                               int frame_rate, size_t colours, bool shaded, gw_error *err);

/* The raster has the pixels of the image. */
gw_status gw_destination_add(gw_animation_destination *destination, cairo_surface_t *image,
                             const gw_raster *frame, size_t number, bool is_last, gw_error *err);

/* Makes the animation appear. A folder's summary.json gets the description. */
gw_status gw_destination_commit(gw_animation_destination *destination, json_t *description,
                                gw_error *err);

/* Discards whatever was not committed. */
void gw_destination_close(gw_animation_destination *destination);

#endif
