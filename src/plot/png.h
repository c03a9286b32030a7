/* Writes an image of Cairo as a PNG file, faster than Cairo's own writer does. */
#ifndef GW_PLOT_PNG_H
#define GW_PLOT_PNG_H

#include <cairo.h>
#include <stdio.h>

/* The image must be of the format RGB24. Write errors are left in the stream. */
cairo_status_t gw_png_write(cairo_surface_t *image, FILE *file);

#endif
