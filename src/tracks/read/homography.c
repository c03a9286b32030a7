/* Reads a scale or a homography, and applies it to the rows of a file. */
#include "tracks/read/homography.h"

#include "io/input.h"

#include <stdlib.h>
#include <string.h>

enum { ENTRIES = 9, LARGEST_FILE = 1 << 20 /* bytes */ };

/* H is singular if its determinant is below this fraction of the terms that add up to it. */
static const double singular_below = 1e-12;

/* These allow for the notations of NumPy and MATLAB. */
static const char separators[] = " \t\r\n,;[]\"";

/* Returns the count of numbers, of which the first ENTRIES are stored; 0 if a word is no number.
 * A # begins a comment. */
static size_t read_numbers(const char *text, double number[ENTRIES])
{
    size_t count = 0;
    while (*(text += strspn(text, separators))) {
        char word[64];
        double value = 0;
        const size_t length = strcspn(text, *text == '#' ? "\r\n" : separators);
        gw_format(word, sizeof word, "%.*s", (int)length, text);
        text += length;
        if (*word == '#')
            continue;
        if (length >= sizeof word || !gw_parse_number(word, &value) || !isfinite(value))
            return 0;
        if (count < ENTRIES)
            number[count] = value;
        count++;
    }
    return count;
}

bool gw_homography_is_file(const char *text)
{
    return *text && read_numbers(text, (double[ENTRIES]){0}) == 0;
}

static gw_status read_scale(const char *text, gw_homography *map, gw_error *err)
{
    double number[ENTRIES] = {0};
    const size_t count = read_numbers(text, number);
    map->row[0][0] = number[0];
    map->row[1][1] = number[count == 2];
    if (count == 0 || count > 2 || map->row[0][0] == 0 || map->row[1][1] == 0)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "--scale %.60s is not allowed; give the metres per pixel, as 0.04, or "
                            "for x and y apart, as 0.04,-0.04",
                            text);
    return GW_OK;
}

static bool is_singular(const gw_homography *map)
{
    double determinant = 0;
    double terms = 0;
    for (int k = 0; k < 3; k++) {
        const double even = map->row[0][k] * map->row[1][(k + 1) % 3] * map->row[2][(k + 2) % 3];
        const double odd = map->row[0][k] * map->row[1][(k + 2) % 3] * map->row[2][(k + 1) % 3];
        determinant += even - odd;
        terms += fabs(even) + fabs(odd);
    }
    return !(fabs(determinant) > singular_below * terms);
}

static gw_status read_matrix(const char *given, gw_homography *map, gw_error *err)
{
    const gw_place place = {gw_homography_is_file(given) ? given : NULL, 0};
    char *content = NULL;
    double number[ENTRIES] = {0};
    if (place.file)
        GW_TRY(gw_read_text(given, LARGEST_FILE, &content, err));
    const size_t count = read_numbers(content ? content : given, number);
    free(content);
    char found[48] = "is not a list of numbers";
    if (count > 0)
        gw_format(found, sizeof found, "has %zu numbers", count);
    if (count != ENTRIES)
        return GW_BAD_INPUT(err, place,
                            "the homography %s; give the 9 of a 3 x 3 matrix, row by row, with "
                            "decimal points",
                            found);
    memcpy(map->row, number, sizeof map->row);
    if (is_singular(map))
        return GW_BAD_INPUT(err, place,
                            "the homography is singular, and would put everyone on a line; check "
                            "its numbers");
    return GW_OK;
}

gw_status gw_homography_read(const gw_read_options *options, gw_homography *map, gw_error *err)
{
    *map = (gw_homography){{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    if ((options->scale != NULL) + (options->homography != NULL) + (options->unit != GW_NO_UNIT) >
        1)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "--unit, --scale and --homography each lead to metres; give only one");
    if (options->scale)
        return read_scale(options->scale, map, err);
    return options->homography ? read_matrix(options->homography, map, err) : GW_OK;
}

/* One component of H (x, y, last). */
static double component(const gw_homography *map, int k, gw_point at, double last)
{
    return map->row[k][0] * at.x + map->row[k][1] * at.y + map->row[k][2] * last;
}

/* Maps the points in the columns `x` and x + 1, and the velocities at them, if there are any:
 *     d(X / W) = (dX - (X / W) dW) / W.
 * W changes its sign at the horizon, so all points must share it. */
static gw_status map_columns(gw_raw_tracks *raw, const gw_homography *map, size_t x,
                             double *const velocity[2], gw_error *err)
{
    const gw_table *table = &raw->recording->table;
    const double first_w = component(map, 2, gw_position_in(raw->recording, 0), 1);
    for (size_t row = 0; row < table->rows; row++) {
        const gw_point pixel = {table->value[x][row], table->value[x + 1][row]};
        const gw_point change = {velocity ? velocity[0][row] : 0, velocity ? velocity[1][row] : 0};
        const double w = component(map, 2, pixel, 1);
        for (int axis = 0; axis < 2 && !isnan(w); axis++) {
            const double ground = table->value[x + (size_t)axis][row] =
                component(map, axis, pixel, 1) / w;
            if ((w > 0) != (first_w > 0) || !(fabs(ground) <= GW_MAX_TRACK_COORDINATE))
                return GW_BAD_INPUT(err, gw_raw_place(raw, row),
                                    "the pixel (%g, %g) is mapped beyond the horizon, as seen from "
                                    "the first row; check the scale or the homography, which must "
                                    "lead from pixels to metres",
                                    pixel.x, pixel.y);
            if (!velocity)
                continue;
            const double rate =
                (component(map, axis, change, 0) - ground * component(map, 2, change, 0)) / w;
            velocity[axis][row] = isfinite(rate) ? rate : NAN;
        }
    }
    return GW_OK;
}

/* A map of the ground says nothing about heights. */
static void drop_heights(gw_raw_tracks *raw)
{
    const gw_table *table = &raw->recording->table;
    for (size_t c = table->columns - 1; c >= GW_EXTRAS; c--) {
        bool has_height = false;
        for (size_t row = 0; strcmp(table->name[c], "z") == 0 && row < table->rows; row++)
            has_height |= table->value[c][row] != 0;
        if (!has_height)
            continue;
        gw_report_warn(raw->report, (gw_place){raw->path, 0},
                       "the column 'z' cannot be mapped to metres, and is left out");
        gw_raw_drop_column(raw, c);
    }
}

gw_status gw_raw_map_to_ground(gw_raw_tracks *raw, const gw_homography *map, gw_error *err)
{
    double *velocity[2];
    if (raw->footsteps)
        GW_TRY(map_columns(raw, map, GW_EXTRAS + 1, NULL, err));
    GW_TRY(map_columns(raw, map, GW_X, gw_raw_velocities(raw, velocity) ? velocity : NULL, err));
    drop_heights(raw);
    return GW_OK;
}
