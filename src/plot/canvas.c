/* Sets up Cairo's PNG, SVG and PDF surfaces for a figure, and draws lines, dots and text. */
#include "plot/canvas.h"

#include "core/locks.h"
#include "io/output.h"
#include "io/path.h"
#include "plot/font.h"
#include "plot/png.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <math.h>
#include <string.h>
#include <strings.h>

static const double pixels_per_point = 2.5;  /* 180 dots per inch */
static const double capital_per_size = 0.73; /* the height of DejaVu Sans' capital letters */
static const double gap_per_dash = 0.6;
static const double halo_tolerance = 0.25; /* points; a quarter of the reach of a halo */

enum { TEXT_SIZE = 256 };

/* A write error is left in the stream. The folder reports it later, with its cause. */
static cairo_status_t write_bytes(void *file, const unsigned char *bytes, unsigned length)
{
    (void)fwrite(bytes, 1, length, file);
    return CAIRO_STATUS_SUCCESS;
}

cairo_t *gw_canvas_create(cairo_surface_t *surface, double scale)
{
    cairo_t *cairo = cairo_create(surface);
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_set_font_options(cairo, options);
    cairo_font_options_destroy(options);
    gw_use_font(cairo);
    cairo_scale(cairo, scale, scale);
    cairo_set_line_join(cairo, CAIRO_LINE_JOIN_ROUND);
    gw_use_colour(cairo, gw_grey(1));
    cairo_paint(cairo);
    return cairo;
}

static cairo_status_t draw_on(cairo_surface_t *surface, const gw_figure *figure, double scale)
{
    cairo_t *cairo = gw_canvas_create(surface, scale);
    figure->draw(cairo, figure->content);
    const cairo_status_t status = cairo_status(cairo);
    cairo_destroy(cairo);
    return status;
}

static cairo_status_t write_png(const gw_figure *figure, FILE *file)
{
    cairo_surface_t *surface =
        cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)ceil(figure->width * pixels_per_point),
                                   (int)ceil(figure->height * pixels_per_point));
    cairo_status_t status = draw_on(surface, figure, pixels_per_point);
    if (status == CAIRO_STATUS_SUCCESS)
        status = gw_png_write(surface, file);
    cairo_surface_destroy(surface);
    return status;
}

static cairo_status_t write_vectors(const gw_figure *figure, bool is_pdf, FILE *file)
{
    cairo_surface_t *surface =
        is_pdf
            ? cairo_pdf_surface_create_for_stream(write_bytes, file, figure->width, figure->height)
            : cairo_svg_surface_create_for_stream(write_bytes, file, figure->width, figure->height);
    /* Without a date, the same figure gives the same bytes. */
    if (is_pdf)
        cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATE_DATE, "");
    cairo_status_t status = draw_on(surface, figure, 1);
    cairo_surface_finish(surface);
    if (status == CAIRO_STATUS_SUCCESS)
        status = cairo_surface_status(surface);
    cairo_surface_destroy(surface);
    return status;
}

gw_status gw_canvas_status(cairo_status_t status, const char *name, gw_error *err)
{
    if (status == CAIRO_STATUS_NO_MEMORY)
        return GW_NO_MEMORY(err);
    return status == CAIRO_STATUS_SUCCESS
               ? GW_OK
               : GW_FAIL(err, GW_ERR_IO, GW_NOWHERE, "cannot draw %s: %s; run without plots", name,
                         cairo_status_to_string(status));
}

/* The name's extension chooses the format. */
static gw_status write_picture(const gw_figure *figure, const char *name, FILE *file, gw_error *err)
{
    const bool is_pdf = strcasecmp(gw_extension_of(name), "pdf") == 0;
    const bool is_svg = strcasecmp(gw_extension_of(name), "svg") == 0;
    gw_block_forks(); /* for the locks of Cairo and Fontconfig */
    const cairo_status_t status =
        is_pdf || is_svg ? write_vectors(figure, is_pdf, file) : write_png(figure, file);
    gw_allow_forks();
    return gw_canvas_status(status, name, err);
}

gw_status gw_figure_save(const gw_figure *figure, const char *path, json_t *warnings, gw_error *err)
{
    gw_output output;
    gw_status status = gw_output_begin(&output, path, warnings, err);
    if (status == GW_OK)
        status = write_picture(figure, path, output.stream, err);
    return gw_output_end(&output, status, err);
}

gw_status gw_figure_stream(const gw_figure *figure, FILE *file, gw_error *err)
{
    return write_picture(figure, "a figure", file, err);
}

gw_status gw_figure_write(const gw_figure *figure, gw_folder *folder, const char *name,
                          gw_error *err)
{
    static const char *const extension[] = {"png", "svg", "pdf"};
    for (size_t k = 0; k < GW_COUNT(extension) - !gw_folder_has_pdf(folder); k++) {
        char file_name[64];
        FILE *file = NULL;
        gw_format(file_name, sizeof file_name, "%s.%s", name, extension[k]);
        GW_TRY(gw_folder_add(folder, file_name, &file, err));
        GW_TRY(write_picture(figure, file_name, file, err));
    }
    return GW_OK;
}

gw_colour gw_grey(double lightness)
{
    return (gw_colour){lightness, lightness, lightness, 1};
}

gw_colour gw_faded(gw_colour colour, double opacity)
{
    colour.opacity = opacity;
    return colour;
}

gw_colour gw_tint(gw_colour colour, double opacity)
{
    return (gw_colour){1 + opacity * (colour.red - 1), 1 + opacity * (colour.green - 1),
                       1 + opacity * (colour.blue - 1), 1};
}

gw_colour gw_series_colour(size_t index)
{
    static const unsigned rgb[GW_SERIES_COLOURS] = {0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7,
                                                    0xE69F00, 0x56B4E9, 0x000000, 0x882255,
                                                    0x999933, 0x332288, 0x888888, 0x117733};
    const unsigned code = rgb[index % GW_COUNT(rgb)];
    return (gw_colour){(code >> 16) / 255.0, (code >> 8 & 255) / 255.0, (code & 255) / 255.0, 1};
}

void gw_use_colour(cairo_t *cairo, gw_colour colour)
{
    cairo_set_source_rgba(cairo, colour.red, colour.green, colour.blue, colour.opacity);
}

void gw_stroke(cairo_t *cairo, gw_pen pen)
{
    const double pattern[] = {pen.dash, gap_per_dash * pen.dash};
    gw_use_colour(cairo, pen.colour);
    cairo_set_line_width(cairo, pen.width);
    cairo_set_dash(cairo, pattern, pen.dash > 0 ? 2 : 0, 0);
    cairo_stroke(cairo);
}

void gw_draw_line(cairo_t *cairo, gw_point from, gw_point to, gw_pen pen)
{
    cairo_move_to(cairo, from.x, from.y);
    cairo_line_to(cairo, to.x, to.y);
    gw_stroke(cairo, pen);
}

void gw_draw_dot(cairo_t *cairo, gw_point centre, double radius, gw_colour fill, gw_pen outline)
{
    cairo_new_sub_path(cairo);
    cairo_arc(cairo, centre.x, centre.y, radius, 0, 2 * M_PI);
    gw_use_colour(cairo, fill);
    cairo_fill_preserve(cairo);
    gw_stroke(cairo, outline);
}

/* Cairo enters a permanent error state on Unicode's noncharacters, which are U+FDD0 to U+FDEF
 * and the last two code points of each plane. The text must be valid UTF-8. */
static void replace_noncharacters(unsigned char *text)
{
    for (; *text; text++) {
        if (*text < 0xEF)
            continue;
        const size_t length = *text == 0xEF ? 3 : 4;
        const bool ends_plane = (length == 3 || (text[1] & 0x0F) == 0x0F) &&
                                text[length - 2] == 0xBF && text[length - 1] >= 0xBE;
        if (ends_plane || (length == 3 && text[1] == 0xB7 && text[2] >= 0x90 && text[2] <= 0xAF))
            memset(text, '?', length);
    }
}

gw_text_style gw_plain_text(double size, double anchor_x, double anchor_y)
{
    const gw_colour ink = gw_grey(0.1);
    return (gw_text_style){.size = size, .anchor = {anchor_x, anchor_y}, .colour = ink};
}

/* Makes the text drawable, sets the font's size, and returns the width. */
static double prepare_text(cairo_t *cairo, double size, char *text)
{
    gw_make_utf8(text);
    replace_noncharacters((unsigned char *)text);
    cairo_text_extents_t extents;
    cairo_set_font_size(cairo, size);
    cairo_text_extents(cairo, text, &extents);
    return extents.x_advance;
}

double gw_text_width(cairo_t *cairo, double size, const char *text)
{
    char copy[TEXT_SIZE];
    gw_format(copy, sizeof copy, "%s", text);
    return prepare_text(cairo, size, copy);
}

/* A halo needs only the rough outline of the letters. Polygons take less time and space. */
static void draw_halo(cairo_t *cairo, gw_point origin, const char *text)
{
    gw_point tolerance = {halo_tolerance, 0};
    cairo_user_to_device_distance(cairo, &tolerance.x, &tolerance.y);
    cairo_set_tolerance(cairo, gw_length(tolerance));
    cairo_move_to(cairo, origin.x, origin.y);
    cairo_text_path(cairo, text);
    cairo_path_t *polygons = cairo_copy_path_flat(cairo);
    cairo_new_path(cairo);
    cairo_append_path(cairo, polygons);
    cairo_path_destroy(polygons);
    gw_stroke(cairo, (gw_pen){gw_faded(gw_grey(1), 0.85), 2, 0});
}

double gw_draw_text(cairo_t *cairo, gw_point at, gw_text_style style, const char *format, ...)
{
    char text[TEXT_SIZE];
    va_list args;
    va_start(args, format);
    gw_vformat(text, sizeof text, format, args);
    va_end(args);
    cairo_save(cairo);
    const double width = prepare_text(cairo, style.size, text);
    cairo_translate(cairo, at.x, at.y);
    cairo_rotate(cairo, style.vertical ? -M_PI / 2 : 0);
    const double capital_height = capital_per_size * style.size;
    const gw_point origin = {-style.anchor.x * width, (1 - style.anchor.y) * capital_height};
    if (style.halo)
        draw_halo(cairo, origin, text);
    cairo_move_to(cairo, origin.x, origin.y);
    gw_use_colour(cairo, style.colour);
    cairo_show_text(cairo, text);
    cairo_new_path(cairo);
    cairo_restore(cairo);
    return width;
}
