/* Labels on a map that keep clear of each other. */
#ifndef GW_PLOT_LABELS_H
#define GW_PLOT_LABELS_H

#include "plot/axes.h"

enum { GW_MAX_LABELS = 64 };

/* The places that are taken. Start from {0}. */
typedef struct gw_labels {
    gw_box box[GW_MAX_LABELS];
    size_t count;
} gw_labels;

/* Draws the text at a point of the page, or else at the nearest free place above or below it within
 * the frame, with a line to that point. If there is none, the text is left out. */
void gw_draw_label(const gw_axes *axes, gw_labels *labels, gw_point at, gw_text_style style,
                   const char *text);

#endif
