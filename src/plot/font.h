/* The font of all figures, which is DejaVu Sans. */
#ifndef GW_PLOT_FONT_H
#define GW_PLOT_FONT_H

#include <cairo.h>

void gw_use_font(cairo_t *cairo);

#endif
