/* The steps from a file to a recording: recognise the format by its first bytes, read the rows,
 * sort them, decide the order of unnamed columns, determine the frame rate, and check the
 * result. */
#include "tracks/read/load.h"

#include "tracks/read/checks.h"
#include "tracks/read/frame_rate.h"
#include "tracks/read/hdf5.h"
#include "tracks/read/header.h"
#include "tracks/read/homography.h"
#include "tracks/read/ndjson.h"
#include "tracks/read/resample.h"
#include "tracks/read/sort.h"
#include "tracks/read/sqlite.h"
#include "tracks/read/text.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The order of unnamed columns is judged from about this many rows. For each, so many of the
 * following people are searched for one in the same frame. */
enum { SAMPLED_ROWS = 20000, SEARCHED_PEOPLE = 20 };

/* An order is clear if the coherence is above this factor or below its inverse. It is a
 * heuristic: a larger factor asks the user more often, and a smaller one risks a wrong guess. */
static const double clear_coherence = 1.5;

static const char sqlite_signature[] = "SQLite format 3";
static const char hdf5_signature[] = "\211HDF";

/* Makes the recording empty, and reads the options that act on its rows. */
static gw_status begin_rows(gw_raw_tracks *raw, gw_homography *map, gw_error *err)
{
    *raw->recording = (gw_recording){.domain = gw_region_plane(), .box = gw_box_empty()};
    gw_table_add_columns(&raw->recording->table,
                         (const char *const[]){"id", "frame", "x", "y", NULL});
    if (raw->options->where)
        GW_TRY(gw_row_filter_parse(&raw->recording->arena, raw->options->where, &raw->filter, err));
    return gw_homography_read(raw->options, map, err);
}

static bool has_signature(const gw_lines *lines, const char *signature)
{
    return strncmp(lines->buffer, signature, strlen(signature)) == 0;
}

static bool has_signature_at(int file, off_t at, const char *signature)
{
    char found[16];
    const size_t length = strlen(signature);
    return pread(file, found, length, at) == (ssize_t)length &&
           memcmp(found, signature, length) == 0;
}

typedef gw_status binary_reader(gw_raw_tracks *raw, gw_error *err);

/* Returns NULL for any other file, and for a pipe, which can be read only once. An HDF5 file may
 * begin with a user block of any content, whose size is a power of two from 512 bytes on. */
static binary_reader *binary_reader_for(const char *path)
{
    enum { SMALLEST_USER_BLOCK = 512 };
    struct stat found;
    const bool is_regular = stat(path, &found) == 0 && S_ISREG(found.st_mode);
    const int file = is_regular ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (file < 0)
        return NULL;
    binary_reader *reader =
        has_signature_at(file, 0, sqlite_signature) ? gw_read_sqlite_tracks : NULL;
    for (off_t at = 0; !reader && at < found.st_size; at = at ? 2 * at : SMALLEST_USER_BLOCK)
        reader = has_signature_at(file, at, hdf5_signature) ? gw_read_hdf5_tracks : NULL;
    (void)close(file);
    return reader;
}

static gw_status read_text(gw_raw_tracks *raw, gw_lines *lines, gw_error *err)
{
    const gw_place file = {raw->path, 0};
    if (has_signature(lines, sqlite_signature) || has_signature(lines, hdf5_signature))
        return GW_BAD_INPUT(err, file,
                            "SQLite and HDF5 cannot be read from a compressed file or a pipe; "
                            "unpack it into a file");
    /* These are the signatures of ZIP (as in .xlsx) and of OLE (as in .xls). */
    if (has_signature(lines, "PK\3\4") || has_signature(lines, "\320\317\21\340"))
        return GW_BAD_INPUT(err, file,
                            "it is a spreadsheet or an archive; save it as CSV, or unpack it");
    return gw_is_ndjson(lines->buffer) ? gw_read_ndjson_tracks(raw, lines, err)
                                       : gw_read_text_tracks(raw, lines, err);
}

static gw_status read_any(gw_raw_tracks *raw, gw_error *err)
{
    binary_reader *read_binary = binary_reader_for(raw->path);
    if (read_binary && raw->options->columns && !raw->options->file_first)
        return GW_BAD_INPUT(err, ((gw_place){raw->path, 0}),
                            "--columns is for text files; leave it out");
    if (read_binary)
        return read_binary(raw, err);
    gw_lines lines;
    gw_status status = gw_lines_open(&lines, raw->path, err);
    if (status == GW_OK)
        status = read_text(raw, &lines, err);
    gw_lines_close(&lines);
    return status;
}

static gw_status end_rows(gw_raw_tracks *raw, const gw_homography *map, gw_error *err)
{
    const gw_read_options *options = raw->options;
    if (raw->recording->table.rows == 0 && raw->filter && raw->filter->left_out > 0)
        return GW_BAD_INPUT(
            err, ((gw_place){raw->path, 0}),
            "no row with a position meets --where '%.100s'; it names the rows to keep",
            options->where);
    if (raw->recording->table.rows == 0)
        return GW_BAD_INPUT(err, ((gw_place){raw->path, 0}),
                            "it has no rows with a position; is it the right file?");
    if (raw->without_position > 0)
        gw_report_warn(
            raw->report, (gw_place){raw->path, raw->first_without_position},
            "%zu row%s no position and %s left out%s", raw->without_position,
            raw->without_position > 1 ? "s have" : " has", raw->without_position > 1 ? "are" : "is",
            raw->without_position > 1 && raw->first_without_position ? ", from this one on" : "");
    if (raw->filter)
        gw_row_filter_warn(raw->filter, raw->report, raw->path);
    if (options->time_format && raw->time_base == GW_BY_FRAME && !options->file_first)
        gw_report_warn(raw->report, (gw_place){raw->path, 0},
                       "--time-format has no effect, since no column is named t or time");
    return raw->is_in_pixels ? gw_raw_map_to_ground(raw, map, err) : GW_OK;
}

gw_status gw_raw_read_rows(gw_raw_tracks *raw, gw_error *err)
{
    gw_homography map;
    GW_TRY(begin_rows(raw, &map, err));
    GW_TRY(read_any(raw, err));
    return end_rows(raw, &map, err);
}

static gw_status read_file(gw_raw_tracks *raw, gw_error *err)
{
    GW_TRY(gw_raw_read_rows(raw, err));
    return gw_raw_sort(raw, err);
}

/* The mean distance from a row to another person in the same frame, divided by the mean distance
 * to the same person's next row. It is large for real tracks, and small if the columns of ids
 * and frames have been swapped. */
static double coherence(const gw_recording *tracks)
{
    const size_t every = 1 + tracks->table.rows / SAMPLED_ROWS;
    double sum[2] = {0, 0};
    double count[2] = {0, 0};
    for (size_t row = 0, person = 0; row < tracks->table.rows; row += every) {
        while (tracks->first[person + 1] <= row)
            person++;
        /* The person's next row, and another person's row in this frame; 0 if there is none. */
        size_t next[] = {row + 1 < tracks->first[person + 1] ? row + 1 : 0, 0};
        for (size_t other = person + 1;
             !next[1] && other < tracks->people && other < person + SEARCHED_PEOPLE; other++) {
            const size_t found = gw_row_from(tracks, other, gw_frame_in(tracks, row));
            if (found < tracks->first[other + 1] &&
                gw_frame_in(tracks, found) == gw_frame_in(tracks, row))
                next[1] = found;
        }
        for (int k = 0; k < 2; k++) {
            if (next[k] > 0) {
                sum[k] += gw_distance(gw_position_in(tracks, row), gw_position_in(tracks, next[k]));
                count[k] += 1;
            }
        }
    }
    if (count[1] == 0)
        return count[0] > 0 ? INFINITY : 1;
    if (count[0] == 0)
        return 0;
    return sum[1] / count[1] / (sum[0] / count[0]);
}

static bool has_four_columns(const gw_raw_tracks *raw)
{
    return strcmp(raw->recording->format, "eth-ucy") == 0;
}

gw_status gw_raw_confirm_column_order(const gw_raw_tracks *raw, gw_error *err)
{
    if (!raw->unnamed)
        return GW_OK;
    const double found = coherence(raw->recording);
    if (has_four_columns(raw) ? !(found > clear_coherence) : found < 1 / clear_coherence)
        return GW_BAD_INPUT(
            err, ((gw_place){raw->path, 0}),
            "the columns have no names, and it is not clear that the id comes before "
            "the frame; give --columns id,frame,x,y or --columns frame,id,x,y");
    raw->recording->format = "juelich-text";
    return GW_OK;
}

/* Unnamed columns are first read as id, frame, x, y. If there are four and that order is clearly
 * wrong, the file is read again as frame, id, x, y, without the warnings of the first attempt. */
gw_status gw_raw_choose_column_order(gw_raw_tracks *raw, size_t warnings, gw_error *err)
{
    const bool is_swapped =
        raw->unnamed && has_four_columns(raw) && coherence(raw->recording) < 1 / clear_coherence;
    if (!is_swapped)
        return gw_raw_confirm_column_order(raw, err);
    for (; raw->report->warning_count > warnings; raw->report->warning_count--)
        (void)json_array_remove(raw->report->warnings, warnings);
    gw_raw_free(raw);
    gw_recording_free(raw->recording);
    *raw =
        (gw_raw_tracks){raw->recording, raw->options, raw->report, raw->path, .frame_first = true};
    gw_error cause;
    const gw_status status = read_file(raw, &cause);
    return status == GW_OK ? GW_OK
                           : GW_FAIL(err, status, ((gw_place){raw->path, cause.line}),
                                     "its second column seems to hold the ids; if not, give "
                                     "--columns. As frame, id, x, y: %s",
                                     cause.message);
}

static double greatest_common_divisor(double a, double b)
{
    return b == 0 ? a : greatest_common_divisor(b, fmod(a, b));
}

/* The ids are kept as text unless all are whole numbers below 2^53, which a double holds exactly.
 */
void gw_recording_complete(gw_recording *tracks)
{
    bool numbered = true;
    for (size_t person = 0; person < tracks->people; person++)
        numbered &= gw_id_is_whole(tracks->label[person]) &&
                    gw_ids_compare(tracks->label[person], "9007199254740992") < 0 &&
                    gw_ids_compare(tracks->label[person], "-9007199254740992") > 0;
    tracks->table.word[GW_ID] = numbered ? NULL : tracks->label;
    tracks->first_frame = INFINITY;
    tracks->last_frame = -INFINITY;
    for (size_t person = 0; person < tracks->people; person++) {
        double id = (double)person;
        if (numbered)
            (void)gw_parse_shifted(tracks->label[person], 0, &id);
        tracks->first_frame =
            gw_min(tracks->first_frame, gw_frame_in(tracks, tracks->first[person]));
        tracks->last_frame =
            gw_max(tracks->last_frame, gw_frame_in(tracks, tracks->first[person + 1] - 1));
        for (size_t row = tracks->first[person]; row < tracks->first[person + 1]; row++) {
            tracks->table.value[GW_ID][row] = id;
            tracks->box = gw_box_union(
                tracks->box, (gw_box){gw_position_in(tracks, row), gw_position_in(tracks, row)});
            if (row > tracks->first[person] && tracks->stride != 1)
                tracks->stride = greatest_common_divisor(
                    gw_frame_in(tracks, row) - gw_frame_in(tracks, row - 1), tracks->stride);
        }
    }
    tracks->stride = fmax(tracks->stride, 1);
}

/* Drops a column z or ori_* that holds only zeros, which a format may write as a filler. */
static void drop_fillers(gw_raw_tracks *raw)
{
    const gw_table *table = &raw->recording->table;
    if (strcmp(raw->recording->format, "csv") == 0)
        return;
    for (size_t c = table->columns - 1; c >= GW_EXTRAS; c--) {
        bool filler = strcmp(table->name[c], "z") == 0 || strncmp(table->name[c], "ori_", 4) == 0;
        for (size_t row = 0; filler && row < table->rows; row++)
            filler = table->value[c][row] == 0;
        if (filler)
            gw_raw_drop_column(raw, c);
    }
}

gw_status gw_raw_finish(gw_raw_tracks *raw, gw_error *err)
{
    GW_TRY(gw_raw_set_frame_rate(raw, err));
    while (!raw->options->extras && raw->recording->table.columns > GW_EXTRAS)
        gw_raw_drop_column(raw, GW_EXTRAS); /* velocities that only served to check the rate */
    drop_fillers(raw);
    gw_recording_complete(raw->recording);
    GW_TRY(gw_check_tracks(raw, err));
    return raw->recording->arena.failed ? GW_NO_MEMORY(err) : GW_OK;
}

gw_status gw_recording_load(const char *path, const gw_read_options *options,
                            gw_recording *recording, gw_report *report, gw_error *err)
{
    gw_raw_tracks raw = {
        .recording = recording, .options = options, .report = report, .path = path};
    const size_t warnings = report->warning_count;
    gw_status status = read_file(&raw, err);
    if (status == GW_OK)
        status = gw_raw_choose_column_order(&raw, warnings, err);
    if (status == GW_OK)
        status = gw_raw_finish(&raw, err);
    gw_raw_free(&raw);
    return status;
}

static gw_status copy_rows(gw_raw_tracks *raw, size_t rows, const double *const column[GW_EXTRAS],
                           gw_error *err)
{
    gw_homography map;
    GW_TRY(begin_rows(raw, &map, err));
    const double scale = gw_raw_units_per_metre(raw, GW_NO_UNIT);
    raw->recording->format = "memory";
    for (size_t k = 0; k < rows; k++) {
        char id[GW_NUMBER_SIZE] = "";
        double row[] = {0, column[GW_FRAME][k], column[GW_X][k] / scale, column[GW_Y][k] / scale};
        if (isfinite(column[GW_ID][k]))
            (void)gw_print_lossless(id, column[GW_ID][k]);
        GW_TRY(gw_raw_add_row(raw, id, row, (int)k + 1, err));
    }
    GW_TRY(end_rows(raw, &map, err));
    GW_TRY(gw_raw_sort(raw, err));
    return gw_raw_finish(raw, err);
}

gw_status gw_recording_create(size_t rows, const double *const column[GW_EXTRAS],
                              const gw_read_options *options, gw_recording *recording,
                              gw_report *report, gw_error *err)
{
    gw_raw_tracks raw = {
        .recording = recording, .options = options, .report = report, .path = "tracks"};
    const gw_status status = copy_rows(&raw, rows, column, err);
    gw_raw_free(&raw);
    return status;
}

gw_status gw_recording_resample(const gw_recording *from, double fps, gw_recording *recording,
                                gw_report *report, gw_error *err)
{
    *recording = (gw_recording){.format = from->format,
                                .people = from->people,
                                .start_time = from->start_time,
                                .box = gw_box_empty(),
                                .domain = from->domain};
    recording->table.columns = from->table.columns;
    memcpy((void *)recording->table.name, (const void *)from->table.name,
           sizeof recording->table.name);
    recording->first = GW_NEW(&recording->arena, size_t, from->people + 1);
    recording->label = GW_NEW(&recording->arena, const char *, from->people);
    if (recording->arena.failed)
        return GW_NO_MEMORY(err);
    memcpy(recording->first, from->first, (from->people + 1) * sizeof *recording->first);
    memcpy((void *)recording->label, (const void *)from->label,
           from->people * sizeof *recording->label);
    for (size_t row = 0; row < from->table.rows; row++) {
        double value[GW_TRACK_COLUMNS];
        for (size_t c = 0; c < from->table.columns; c++)
            value[c] = from->table.value[c][row] / (c == GW_FRAME ? from->fps : 1);
        GW_TRY(gw_table_append(&recording->table, value, err));
    }
    GW_TRY(gw_raw_resample(&(gw_raw_tracks){.recording = recording, .report = report}, fps, err));
    gw_recording_complete(recording);
    return GW_OK;
}
