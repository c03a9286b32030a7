/* The drawing primitives of all figures, on top of Cairo: colours, pens, text, and output as PNG,
 * SVG and PDF. Lengths are in points, and y runs downwards. The sizes, margins and greys in this
 * folder affect only the appearance. */
#ifndef GW_PLOT_CANVAS_H
#define GW_PLOT_CANVAS_H

#include "core/point.h"
#include "io/folder.h"

#include <cairo.h>

typedef struct gw_figure {
    double width, height;
    void (*draw)(cairo_t *cairo, const void *content);
    const void *content;
} gw_figure;

/* Adds NAME.png and NAME.svg to the folder, and NAME.pdf if it is to have those. */
gw_status gw_figure_write(const gw_figure *figure, gw_folder *folder, const char *name,
                          gw_error *err);

/* Writes one file. It is SVG or PDF if its name ends so, and otherwise PNG. */
gw_status gw_figure_save(const gw_figure *figure, const char *path, json_t *warnings,
                         gw_error *err);

/* Writes a PNG to a stream. Write errors are left in it. */
gw_status gw_figure_stream(const gw_figure *figure, FILE *file, gw_error *err);

/* A white canvas with so many of the surface's units to a point. The caller destroys it. */
cairo_t *gw_canvas_create(cairo_surface_t *surface, double scale);

/* Turns a failure of Cairo into an error about the picture of that name. */
gw_status gw_canvas_status(cairo_status_t status, const char *name, gw_error *err);

typedef struct gw_colour {
    double red, green, blue, opacity;
} gw_colour;

gw_colour gw_grey(double lightness);
gw_colour gw_faded(gw_colour colour, double opacity);

/* The opaque colour that one of that opacity gives on white. */
gw_colour gw_tint(gw_colour colour, double opacity);

enum { GW_SERIES_COLOURS = 12 };

/* Colours that colour-blind readers can tell apart, from the palettes of Okabe and Ito and of
 * Tol. They repeat after twelve. */
gw_colour gw_series_colour(size_t index);

void gw_use_colour(cairo_t *cairo, gw_colour colour);

typedef struct gw_pen {
    gw_colour colour;
    double width;
    double dash; /* the length of a dash; 0 for a solid line */
} gw_pen;

/* Draws the current path. */
void gw_stroke(cairo_t *cairo, gw_pen pen);
void gw_draw_line(cairo_t *cairo, gw_point from, gw_point to, gw_pen pen);
void gw_draw_dot(cairo_t *cairo, gw_point centre, double radius, gw_colour fill, gw_pen outline);

typedef struct gw_text_style {
    double size;
    gw_point anchor; /* the text's point that is placed: (0, 0) top left, (1, 1) bottom right */
    gw_colour colour;
    bool vertical; /* reads from bottom to top */
    bool halo;     /* has a white edge, to stand out from what lies beneath */
} gw_text_style;

/* Font sizes. */
#define GW_FONT_TITLE 11
#define GW_FONT_AXIS 8.5
#define GW_FONT_CAPTION 8
#define GW_FONT_NORMAL 7.5
#define GW_FONT_SMALL 6.5

/* The distance from the top of a figure to the top of its title. */
#define GW_TITLE_TOP 11

/* Horizontal text in the usual near-black. */
gw_text_style gw_plain_text(double size, double anchor_x, double anchor_y);

double gw_text_width(cairo_t *cairo, double size, const char *text);

/* Returns the text's width. */
double gw_draw_text(cairo_t *cairo, gw_point at, gw_text_style style, const char *format, ...)
    GW_FORMAT(4, 5);

#endif
