/* An animation of one or more runs on one clock. Its memory does not depend on its length. */
#ifndef GW_PLOT_ANIMATION_ANIMATION_H
#define GW_PLOT_ANIMATION_ANIMATION_H

#include "plot/animation/destination.h"
#include "plot/animation/panel.h"

/* GW_AUTO leaves a number to the animation. */
typedef struct gw_animation_options {
    double from, to; /* s */
    double speed;    /* seconds shown per second played */
    double trail;    /* s */
    int frame_rate;
    int width, height; /* pixels; a height of 0 suits the scene */
} gw_animation_options;

/* Draws the frames, and commits the destination unless the monitor stops the work. Then
 * `description`, which is empty at first, receives the path, the size and the timing. */
gw_status gw_animation_draw(const gw_panel_content *content, size_t panels,
                            const gw_animation_options *options,
                            gw_animation_destination *destination, gw_monitor *monitor,
                            json_t *description, gw_error *err);

#endif
