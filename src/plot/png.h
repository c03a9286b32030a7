/* Writes an image of Cairo as a PNG file, faster than Cairo's own writer does. */
#ifndef GW_PLOT_PNG_H
#define GW_PLOT_PNG_H

#include <cairo.h>
#include <stdio.h>

/* The image must be of the format RGB24. Write errors are left in the stream. */
cairo_status_t gw_png_write(cairo_surface_t *image, FILE *file);

/* The same for an image that comes in bands of its whole width. gw_png_begin returns NULL if memory
 * runs out. gw_png_add_rows takes the first rows of an image, and gw_png_end frees the writer. */
typedef struct gw_png gw_png;
gw_png *gw_png_begin(int width, int height, FILE *file);
void gw_png_add_rows(gw_png *png, cairo_surface_t *image, int rows);
void gw_png_end(gw_png *png);

#endif
