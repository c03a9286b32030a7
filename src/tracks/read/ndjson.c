/* Reads lines such as {"track": {"f": 10, "p": 7, "x": 0.5, "y": 1}}, with the frame and the
 * person, and {"scene": {"fps": 2.5, ...}}. That rate counts a person's rows, which may be several
 * frames apart. */
#include "tracks/read/ndjson.h"

#include "tracks/read/cells.h"

#include <jansson.h>
#include <string.h>

typedef struct ndjson_reader {
    gw_raw_tracks *raw;
    gw_place place;
    double scale;                    /* the file's units of length in a metre */
    bool has_key[GW_MAX_CONDITIONS]; /* some track has the key of that condition */
} ndjson_reader;

/* A blank line, a comment, or a fence of Markdown. */
static bool holds_no_data(const char *line)
{
    line += strspn(line, " \t\x1A");
    return !*line || strchr("#\r\n", *line) || strncmp(line, "//", 2) == 0 ||
           strncmp(line, "```", 3) == 0;
}

/* The first line with data decides. A table may have JSON too, in a comment or in a cell. */
bool gw_is_ndjson(char *start)
{
    const char *line = gw_skip_byte_order_marks(start);
    while (*line && holds_no_data(line)) {
        line += strcspn(line, "\r\n");
        line += strspn(line, "\r\n");
    }
    /* A JSON list of such objects is recognised too, so that it is refused with the reason. */
    const char *brace = line + strspn(line, "[ \t\r\n");
    if (*brace != '{')
        return false;
    const char *key = brace + 1 + strspn(brace + 1, " \t\r\n");
    const bool is_known = strncmp(key, "\"track\"", 7) == 0 || strncmp(key, "\"scene\"", 7) == 0;
    return is_known && key[7 + strspn(key + 7, ": ")] == '{';
}

/* A text, a number or a flag as text; "" for anything else. */
static const char *text_of(const json_t *value, char number[GW_NUMBER_SIZE])
{
    *number = '\0';
    if (json_is_integer(value))
        gw_format(number, GW_NUMBER_SIZE, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
    else if (json_is_real(value))
        (void)gw_print_lossless(number, json_real_value(value));
    else if (json_is_boolean(value))
        return json_is_true(value) ? "true" : "false";
    return json_is_string(value) ? json_string_value(value) : number;
}

/* Null gives NaN. */
static gw_status read_number(const ndjson_reader *reader, const json_t *object, const char *key,
                             double *number, gw_error *err)
{
    const json_t *value = json_object_get(object, key);
    *number = json_is_number(value) ? json_number_value(value) : NAN;
    if (json_is_number(value) || json_is_null(value) ||
        (json_is_string(value) && gw_cell_number(json_string_value(value), 0, NULL, 0, number)))
        return GW_OK;
    return GW_BAD_INPUT(err, reader->place, "\"%s\" is %s; mend or remove this line", key,
                        value ? "no number" : "missing");
}

static bool is_wanted(ndjson_reader *reader, const json_t *track)
{
    gw_row_filter *filter = reader->raw->filter;
    char number[GW_MAX_CONDITIONS][GW_NUMBER_SIZE];
    const char *cell[GW_MAX_CONDITIONS];
    for (size_t k = 0; k < filter->count; k++) {
        const json_t *value = json_object_get(track, filter->condition[k].name);
        reader->has_key[k] |= value != NULL;
        cell[k] = text_of(value, number[k]);
    }
    return gw_row_filter_keeps(filter, cell);
}

static gw_status take_track(ndjson_reader *reader, const json_t *track, gw_error *err)
{
    if (reader->raw->filter && !is_wanted(reader, track))
        return GW_OK;
    double row[GW_EXTRAS] = {0};
    char number[GW_NUMBER_SIZE];
    GW_TRY(read_number(reader, track, "f", &row[GW_FRAME], err));
    GW_TRY(read_number(reader, track, "x", &row[GW_X], err));
    GW_TRY(read_number(reader, track, "y", &row[GW_Y], err));
    row[GW_X] /= reader->scale;
    row[GW_Y] /= reader->scale;
    return gw_raw_add_row(reader->raw, text_of(json_object_get(track, "p"), number), row,
                          reader->place.line, err);
}

static gw_status take_scene(const ndjson_reader *reader, const json_t *scene, gw_error *err)
{
    gw_raw_tracks *raw = reader->raw;
    double fps = NAN;
    if (json_object_get(scene, "fps"))
        GW_TRY(read_number(reader, scene, "fps", &fps, err));
    return gw_fps_is_valid(fps) ? gw_raw_state_fps(raw, fps, reader->place.line, err) : GW_OK;
}

static gw_status take_object(ndjson_reader *reader, const json_t *object, gw_error *err)
{
    const json_t *track = json_object_get(object, "track");
    const json_t *scene = json_object_get(object, "scene");
    if (!json_is_object(track) && !json_is_object(scene))
        return GW_BAD_INPUT(err, reader->place,
                            "this line is neither a \"track\" nor a \"scene\" of TrajNet++; mend "
                            "or remove it");
    GW_TRY(take_scene(reader, scene, err));
    return json_is_object(track) ? take_track(reader, track, err) : GW_OK;
}

static gw_status read_line(ndjson_reader *reader, const char *line, gw_error *err)
{
    json_error_t cause;
    if (holds_no_data(line))
        return GW_OK;
    json_t *object = json_loads(line, JSON_REJECT_DUPLICATES, &cause);
    /* Jansson leaves the text empty after some failed allocations. */
    if (!object && (!*cause.text || json_error_code(&cause) == json_error_out_of_memory))
        return GW_NO_MEMORY(err);
    if (!object)
        return GW_BAD_INPUT(err, reader->place,
                            "this line is not JSON (%.100s); each line must hold one whole object",
                            cause.text);
    const gw_status status = take_object(reader, object, err);
    json_decref(object);
    return status;
}

gw_status gw_read_ndjson_tracks(gw_raw_tracks *raw, gw_lines *lines, gw_error *err)
{
    ndjson_reader reader = {.raw = raw, .scale = gw_raw_units_per_metre(raw, GW_METRES)};
    raw->recording->format = "trajnet-ndjson";
    raw->fps_counts_rows = raw->reader_filters = true;
    char *line = NULL;
    GW_TRY(gw_lines_next(lines, &line, err));
    while (line) {
        reader.place = lines->place;
        GW_TRY(read_line(&reader, line, err));
        GW_TRY(gw_lines_next(lines, &line, err));
    }
    for (size_t k = 0; raw->filter && k < raw->filter->count; k++)
        if (!reader.has_key[k])
            return GW_BAD_INPUT(err, ((gw_place){raw->path, 0}),
                                "no track has the key \"%.40s\"; correct --where to one such as "
                                "f, p, x or y",
                                raw->filter->condition[k].name);
    return GW_OK;
}
