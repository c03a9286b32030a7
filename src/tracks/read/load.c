#include "tracks/read/draft.h"

#include <stdlib.h>
#include <string.h>

// clang-format off
#define FIELD(field) .name = #field, .offset = offsetof(gw_reading, field)
const gw_param gw_reading_params[] = {
    {FIELD(fps), .default_value = "auto", .unit = "frames/s", .min = 1e-6, .max = 1e6},
    {FIELD(resample), .default_value = "auto", .unit = "frames/s", .min = 1e-6, .max = 1e6},
    {FIELD(unit), .default_value = "auto", GW_CHOICES("auto", "m", "cm", "mm")},
    {FIELD(extras), .default_value = "true", .type = GW_PARAM_FLAG},
    {0},
};
// clang-format on

static void begin(gw_draft *draft)
{
    *draft->out = (gw_recording){.domain = gw_region_plane(), .box = gw_box_empty()};
    gw_table_add_columns(&draft->out->table, (const char *const[]){"id", "frame", "x", "y", NULL});
}

static void end(gw_draft *draft)
{
    gw_roster_free(&draft->roster);
    free(draft->line);
}

static bool has_mark(const gw_lines *lines, size_t at, const char *mark)
{
    return lines->length >= at + strlen(mark) &&
           memcmp(lines->buffer + at, mark, strlen(mark)) == 0;
}

static gw_status read_any(gw_draft *draft, gw_lines *lines, gw_error *err)
{
    const gw_place file = {draft->path, 0};
    const bool is_sqlite = has_mark(lines, 0, "SQLite format 3");
    if (is_sqlite || has_mark(lines, 0, "\211HDF") || has_mark(lines, 512, "\211HDF")) {
        if (draft->given->columns)
            return GW_BAD_INPUT(err, file, "--columns is for text files; leave it out");
        return is_sqlite ? gw_read_sqlite_tracks(draft, err) : gw_read_hdf5_tracks(draft, err);
    }
    if (has_mark(lines, 0, "PK\3\4") || has_mark(lines, 0, "\320\317\21\340"))
        return GW_BAD_INPUT(err, file,
                            "it is a spreadsheet or an archive; save it as CSV, or unpack it");
    if (has_mark(lines, 0, "\37\213"))
        return GW_BAD_INPUT(err, file, "it is compressed; unpack it with gunzip");
    return gw_read_text_tracks(draft, lines, err);
}

static gw_status check_rows(const gw_draft *draft, gw_error *err)
{
    if (draft->out->table.rows == 0)
        return GW_BAD_INPUT(err, ((gw_place){draft->path, 0}),
                            "it has no rows with a position; is it the right file?");
    if (draft->unplaced > 0)
        gw_report_warn(draft->report, (gw_place){draft->path, draft->first_unplaced},
                       "%zu row%s no position and %s left out%s", draft->unplaced,
                       draft->unplaced > 1 ? "s have" : " has", draft->unplaced > 1 ? "are" : "is",
                       draft->unplaced > 1 && draft->first_unplaced ? ", from this one on" : "");
    return GW_OK;
}

static gw_status read_file(gw_draft *draft, gw_error *err)
{
    begin(draft);
    gw_lines lines;
    gw_status status = gw_lines_open(&lines, draft->path, err);
    if (status == GW_OK)
        status = read_any(draft, &lines, err);
    gw_lines_close(&lines);
    GW_TRY(status);
    GW_TRY(check_rows(draft, err));
    return gw_draft_order(draft, err);
}

/* A person's next row lies nearer than the next person's in the same frame. This is the second
 * distance over the first, in the mean; so it is small if ids and frames have been mixed up. */
static double coherence(const gw_recording *own)
{
    const size_t every = 1 + own->table.rows / 20000;
    double sum[2] = {0, 0};
    double count[2] = {0, 0};
    for (size_t row = 0, person = 0; row < own->table.rows; row += every) {
        while (own->first[person + 1] <= row)
            person++;
        size_t next[] = {row + 1 < own->first[person + 1] ? row + 1 : 0, 0};
        for (size_t other = person + 1; !next[1] && other < own->people && other < person + 20;
             other++) {
            const size_t found = gw_row_from(own, other, gw_frame_in(own, row));
            if (found < own->first[other + 1] && gw_frame_in(own, found) == gw_frame_in(own, row))
                next[1] = found;
        }
        for (int k = 0; k < 2; k++) {
            sum[k] +=
                next[k] ? gw_distance(gw_position_in(own, row), gw_position_in(own, next[k])) : 0;
            count[k] += next[k] > 0;
        }
    }
    return count[1] == 0   ? (count[0] > 0 ? INFINITY : 1)
           : count[0] == 0 ? 0
                           : sum[1] / count[1] / (sum[0] / count[0]);
}

static gw_status settle_order(gw_draft *draft, size_t warnings, gw_error *err)
{
    const double clearly = 1.5;
    const double found = draft->unnamed ? coherence(draft->out) : INFINITY;
    const bool has_four = strcmp(draft->out->format, "eth-ucy") == 0;
    if (has_four ? found > clearly : !(found < 1 / clearly)) {
        draft->out->format = has_four && draft->unnamed ? "juelich-text" : draft->out->format;
        return GW_OK;
    }
    if (!has_four || !(found < 1 / clearly))
        return GW_BAD_INPUT(
            err, ((gw_place){draft->path, 0}),
            "the columns have no names, and it is not clear that the id comes before "
            "the frame; give --columns id,frame,x,y or --columns frame,id,x,y");
    for (; draft->report->warning_count > warnings; draft->report->warning_count--)
        (void)json_array_remove(draft->report->warnings, warnings);
    end(draft);
    gw_recording_free(draft->out);
    *draft = (gw_draft){draft->out, draft->given, draft->report, draft->path, .frame_first = true};
    gw_error cause;
    const gw_status status = read_file(draft, &cause);
    return status == GW_OK ? GW_OK
                           : GW_FAIL(err, status, ((gw_place){draft->path, cause.line}),
                                     "its second column seems to hold the ids; if not, give "
                                     "--columns. As frame, id, x, y: %s",
                                     cause.message);
}

static gw_status ask_for_the_unknown(const gw_draft *draft, gw_error *err)
{
    const bool rate = draft->out->fps == 0;
    const bool unit = draft->unit == GW_UNIT_UNKNOWN;
    const gw_box box = draft->out->box;
    char extent[96] = "";
    if (unit)
        gw_format(extent, sizeof extent, " (x runs from %g to %g)", box.low.x, box.high.x);
    return !rate && !unit
               ? GW_OK
               : GW_BAD_INPUT(err, ((gw_place){draft->path, 0}),
                              "the file does not state its %s%s%s%s; give %s%s%s",
                              rate ? "frame rate" : "", rate && unit ? " or its " : "",
                              unit ? "unit" : "", extent,
                              rate ? "--fps, the frame numbers per second" : "",
                              rate && unit ? ", and " : "", unit ? "--unit m, cm or mm" : "");
}

static gw_status check_speeds(const gw_draft *draft, gw_error *err)
{
    const double sprint = 12; /* m/s */
    const gw_recording *own = draft->out;
    const gw_place file = {draft->path, 0};
    double way = 0;
    double time = 0;
    size_t jumps = 0;
    char first_jump[256] = "";
    for (size_t person = 0; person < own->people; person++) {
        for (size_t row = own->first[person] + 1; row < own->first[person + 1]; row++) {
            const double step = gw_distance(gw_position_in(own, row - 1), gw_position_in(own, row));
            const double lapse = (gw_frame_in(own, row) - gw_frame_in(own, row - 1)) / own->fps;
            way += step;
            time += lapse;
            if (step > sprint * lapse && jumps++ == 0)
                gw_format(first_jump, sizeof first_jump, "%.3g m/s by id %s into frame %.0f",
                          step / lapse, own->label[person], gw_frame_in(own, row));
        }
    }
    const double mean = way / time;
    if (draft->unit == GW_UNIT_ASSUMED && mean > 8)
        return GW_BAD_INPUT(err, file,
                            "the file does not state its unit, and in metres people would walk at "
                            "%.0f m/s; give --unit m, cm or mm",
                            mean);
    if (draft->unit == GW_UNIT_ASSUMED)
        gw_report_warn(draft->report, file,
                       "no unit is stated, so metres are assumed; --unit says which");
    if (mean > 4 || mean < 0.04)
        gw_report_warn(draft->report, file,
                       "a mean speed of %.3g m/s is implausible for people; check --unit, and %s",
                       mean,
                       draft->clock == GW_BY_TIME
                           ? "that the times are seconds: in --columns, t_ms names milliseconds"
                           : "--fps");
    else if (jumps > 0)
        gw_report_warn(draft->report, file,
                       "%s is implausible (steps that fast: %zu); has the tracking jumped?",
                       first_jump, jumps);
    return GW_OK;
}

/* Signs that the columns are not what they were taken for. */
static void check_columns(const gw_draft *draft)
{
    const gw_recording *own = draft->out;
    const gw_place file = {draft->path, 0};
    const size_t last = own->table.rows - 1;
    if (last > 10 && own->people > last - last / 10 && own->last_frame > own->first_frame)
        gw_report_warn(draft->report, file,
                       "nearly every row has an id of its own; if that column only counts the "
                       "rows, name the right one with --columns");
    bool is_clock = draft->unnamed && own->people > 1 && gw_position_in(own, last).x > 0;
    for (size_t row = 0; is_clock && row < last; row++)
        is_clock = fabs(gw_position_in(own, row).x * gw_frame_in(own, last) -
                        gw_position_in(own, last).x * gw_frame_in(own, row)) <
                   1e-3 * gw_frame_in(own, last);
    if (is_clock)
        gw_report_warn(draft->report, file,
                       "the third column, taken as x, is a multiple of the frame; if it is the "
                       "time, give --columns id,frame,t,x,y");
}

static double common_divisor(double a, double b)
{
    return b == 0 ? a : common_divisor(b, fmod(a, b));
}

static void survey(gw_recording *own)
{
    bool numbered = true;
    for (size_t person = 0; person < own->people; person++)
        numbered &= gw_id_is_whole(own->label[person]) &&
                    gw_ids_compare(own->label[person], "9007199254740992") < 0 &&
                    gw_ids_compare(own->label[person], "-9007199254740992") > 0;
    own->table.word[GW_ID] = numbered ? NULL : own->label;
    own->first_frame = INFINITY;
    own->last_frame = -INFINITY;
    for (size_t person = 0; person < own->people; person++) {
        double id = (double)person;
        if (numbered)
            (void)gw_parse_shifted(own->label[person], 0, &id);
        own->first_frame = gw_least(own->first_frame, gw_frame_in(own, own->first[person]));
        own->last_frame = gw_most(own->last_frame, gw_frame_in(own, own->first[person + 1] - 1));
        for (size_t row = own->first[person]; row < own->first[person + 1]; row++) {
            own->table.value[GW_ID][row] = id;
            own->box = gw_box_joined(own->box,
                                     (gw_box){gw_position_in(own, row), gw_position_in(own, row)});
            if (row > own->first[person] && own->stride != 1)
                own->stride =
                    common_divisor(gw_frame_in(own, row) - gw_frame_in(own, row - 1), own->stride);
        }
    }
    own->stride = fmax(own->stride, 1);
}

/* The formats that must have these columns fill them with zeros. */
static void drop_fillers(gw_draft *draft)
{
    const gw_table *table = &draft->out->table;
    for (size_t c = table->columns; strcmp(draft->out->format, "csv") != 0 && c-- > GW_EXTRAS;) {
        bool filler = strcmp(table->name[c], "z") == 0 || strncmp(table->name[c], "ori_", 4) == 0;
        for (size_t row = 0; filler && row < table->rows; row++)
            filler = table->value[c][row] == 0;
        if (filler)
            gw_draft_drop_column(draft, c);
    }
}

static gw_status finish(gw_draft *draft, gw_error *err)
{
    GW_TRY(gw_draft_set_clock(draft, err));
    drop_fillers(draft);
    survey(draft->out);
    GW_TRY(ask_for_the_unknown(draft, err));
    check_columns(draft);
    GW_TRY(check_speeds(draft, err));
    return draft->out->arena.failed ? GW_NO_MEMORY(err) : GW_OK;
}

gw_status gw_recording_load(const char *path, const gw_reading *given, gw_recording *out,
                            gw_report *report, gw_error *err)
{
    gw_draft draft = {.out = out, .given = given, .report = report, .path = path};
    const size_t warnings = report->warning_count;
    gw_status status = read_file(&draft, err);
    if (status == GW_OK)
        status = settle_order(&draft, warnings, err);
    if (status == GW_OK)
        status = finish(&draft, err);
    end(&draft);
    return status;
}

static gw_status copy_rows(gw_draft *draft, size_t rows, const double *const column[GW_EXTRAS],
                           gw_error *err)
{
    const double scale = pow(10, -gw_draft_shift(draft, 1, 0));
    draft->out->format = "memory";
    for (size_t k = 0; k < rows; k++) {
        char id[GW_NUMBER_SIZE] = "";
        double row[] = {0, column[GW_FRAME][k], column[GW_X][k] / scale, column[GW_Y][k] / scale};
        if (isfinite(column[GW_ID][k]))
            (void)gw_print_lossless(id, column[GW_ID][k]);
        GW_TRY(gw_draft_add(draft, id, row, (int)k + 1, err));
    }
    GW_TRY(check_rows(draft, err));
    GW_TRY(gw_draft_order(draft, err));
    return finish(draft, err);
}

gw_status gw_recording_create(size_t rows, const double *const column[GW_EXTRAS],
                              const gw_reading *given, gw_recording *out, gw_report *report,
                              gw_error *err)
{
    gw_draft draft = {.out = out, .given = given, .report = report, .path = "tracks"};
    begin(&draft);
    const gw_status status = copy_rows(&draft, rows, column, err);
    end(&draft);
    return status;
}

gw_status gw_recording_resample(const gw_recording *from, double fps, gw_recording *out,
                                gw_report *report, gw_error *err)
{
    *out = (gw_recording){.format = from->format,
                          .people = from->people,
                          .start_time = from->start_time,
                          .box = gw_box_empty(),
                          .domain = from->domain};
    out->table.columns = from->table.columns;
    memcpy((void *)out->table.name, (const void *)from->table.name, sizeof out->table.name);
    out->first = GW_NEW(&out->arena, size_t, from->people + 1);
    out->label = GW_NEW(&out->arena, const char *, from->people);
    if (out->arena.failed)
        return GW_NO_MEMORY(err);
    memcpy(out->first, from->first, (from->people + 1) * sizeof *out->first);
    memcpy((void *)out->label, (const void *)from->label, from->people * sizeof *out->label);
    for (size_t row = 0; row < from->table.rows; row++) {
        double value[GW_TRACK_COLUMNS];
        for (size_t c = 0; c < from->table.columns; c++)
            value[c] = from->table.value[c][row] / (c == GW_FRAME ? from->fps : 1);
        GW_TRY(gw_table_append(&out->table, value, err));
    }
    GW_TRY(gw_draft_resample(&(gw_draft){.out = out, .report = report}, fps, err));
    survey(out);
    return GW_OK;
}
