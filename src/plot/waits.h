/* Shades the cells of a grid model's map by the number of steps that walkers waited in them. */
#ifndef GW_PLOT_WAITS_H
#define GW_PLOT_WAITS_H

#include "io/report.h"
#include "plot/axes.h"

/* Draws nothing if the report has no array "waits". The axes must be clipped. */
void gw_draw_waits(const gw_axes *axes, const gw_report *report);

/* `at` is the right end of the colour bar. */
void gw_draw_waits_legend(cairo_t *cairo, gw_point at, const gw_report *report);

double gw_longest_wait(const gw_array *waits);

#endif
