/* The key to a field's colours. */
#ifndef GW_PLOT_COLOUR_BAR_H
#define GW_PLOT_COLOUR_BAR_H

#include "plot/canvas.h"

typedef struct gw_colour_bar {
    double low, high;
    const char *unit; /* NULL if the values have none */
    bool is_open;     /* higher values have the colour of `high` */
    /* For a fraction from 0 at `low` to 1 at `high`. If it is NULL, the bar fades from white to
     * `colour`. */
    gw_colour (*colour_at)(double fraction);
    gw_colour colour;
    double font_size; /* 0 for GW_FONT_SMALL; the bar's size follows it */
} gw_colour_bar;

/* Draws a short bar, with the ends of the scale beside it. `end` is its right end. Returns its
 * width. */
double gw_draw_colour_bar(cairo_t *cairo, gw_point end, const gw_colour_bar *bar);

#endif
