/* Saves a recording through the row writer. The people are renumbered if the format cannot hold
 * their ids. */
#include "tracks/write/save.h"

#include "io/output.h"
#include "io/path.h"
#include "io/sqlite_journal.h"
#include "tracks/read/id_table.h"
#include "tracks/row_progress.h"
#include "tracks/write/writer.h"

/* An SQLite file lists at most so many frames, and so many more for each row. The first is 11 hours
 * at 25 frames per second, and takes 12 MB. The second allows for files that keep every n-th frame.
 */
static const double spare_frames = 1e6;
static const double frames_per_row = 30;

/* The labels are sorted, with whole numbers first, so it is enough to check both ends. */
static bool ids_fit_64_bits(const gw_recording *tracks)
{
    const char *last = tracks->label[tracks->people - 1];
    return gw_id_is_whole(last) && gw_ids_compare(last, "9223372036854775807") <= 0 &&
           gw_ids_compare(tracks->label[0], "-9223372036854775808") >= 0;
}

static gw_status add_row(gw_writer *writer, const gw_recording *tracks, size_t person, size_t row,
                         bool renumbers, gw_error *err)
{
    GW_TRY(gw_report_row(writer->monitor, &writer->rows, writer->file.shown_path, err));
    char number[GW_NUMBER_SIZE];
    double value[GW_TRACK_COLUMNS] = {0};
    for (size_t c = 0; c < tracks->table.columns; c++)
        value[c] = tracks->table.value[c][row];
    if (renumbers)
        (void)gw_print_rounded(number, (double)person + 1);
    return gw_writer_add(writer, renumbers ? number : tracks->label[person], value, err);
}

/* Juelich text is sorted by person, and the other formats by frame. */
static gw_status write_rows(gw_writer *writer, const gw_recording *tracks, bool renumbers,
                            gw_error *err)
{
    GW_TRY(gw_writer_begin(writer, err));
    if (writer->file.format == GW_AS_TEXT) {
        for (size_t person = 0; person < tracks->people; person++)
            for (size_t row = tracks->first[person]; row < tracks->first[person + 1]; row++)
                GW_TRY(add_row(writer, tracks, person, row, renumbers, err));
    } else {
        gw_frame_index index;
        GW_TRY(gw_frame_index_init(&index, &writer->arena, tracks, err));
        for (size_t entry = 0; entry < tracks->table.rows; entry++)
            GW_TRY(add_row(writer, tracks, index.person[entry], index.row[entry], renumbers, err));
    }
    return gw_writer_end(writer, err);
}

/* JuPedSim's reader needs a row for every frame from 0 on. The frames keep their numbers unless
 * they are negative, or that would take too many rows. */
static void number_frames_for_jupedsim(const gw_recording *tracks, gw_track_file *file)
{
    const double most = spare_frames + frames_per_row * (double)tracks->table.rows;
    file->omits_empty_frames = tracks->last_frame - tracks->first_frame > most;
    if (tracks->first_frame < 0 || (tracks->last_frame > most && !file->omits_empty_frames))
        file->frame_offset = tracks->first_frame;
}

static void warn_of_frames(const gw_track_file *file, gw_report *report)
{
    const gw_place place = {file->shown_path, 0};
    if (file->frame_offset != 0)
        gw_report_warn(report, place,
                       "JuPedSim counts frames from 0, so the frame %.0f is written as 0; giveway "
                       "restores the numbers when it reads the file",
                       file->frame_offset);
    if (file->omits_empty_frames)
        gw_report_warn(report, place,
                       "there are too many empty frames to list, so JuPedSim's reader will miss "
                       "rows; lower the frame rate with --resample, or split the recording");
}

gw_status gw_recording_save(const gw_recording *tracks, const char *path, gw_monitor *monitor,
                            gw_report *report, gw_error *err)
{
    const gw_place file = {path, 0};
    gw_output output;
    gw_writer writer = {.file = {.path = output.hidden,
                                 .shown_path = path,
                                 .extra = tracks->table.name + GW_EXTRAS,
                                 .extras = tracks->table.columns - GW_EXTRAS,
                                 .fps = tracks->fps,
                                 .start_time = tracks->start_time,
                                 .domain = &tracks->domain},
                        .monitor = monitor};
    GW_TRY(gw_track_format_named(gw_extension_of(path), file, &writer.file.format, err));
    const bool renumbers = writer.file.format != GW_AS_CSV && !ids_fit_64_bits(tracks);
    if (writer.file.format == GW_AS_SQLITE) {
        GW_TRY(gw_check_no_journal(path, err));
        number_frames_for_jupedsim(tracks, &writer.file);
    }
    gw_status status = gw_output_begin(&output, path, report->warnings, err);
    output.kind = GW_OUTPUT_DATA;
    writer.file.stream = output.stream;
    if (status == GW_OK)
        status = write_rows(&writer, tracks, renumbers, err);
    gw_writer_free(&writer);
    GW_TRY(gw_output_end(&output, status, err));
    warn_of_frames(&writer.file, report);
    if (renumbers)
        gw_report_warn(
            report, file,
            "this format has only whole ids of 64 bits, so the people are numbered from 1 "
            "('%s') to %zu ('%s'); CSV keeps the ids",
            tracks->label[0], tracks->people, tracks->label[tracks->people - 1]);
    if (tracks->domain.edge_count > 0 &&
        (writer.file.format == GW_AS_CSV ||
         (writer.file.format == GW_AS_TEXT && tracks->domain.unbounded)))
        gw_report_warn(report, file, "this format does not keep the walkable area; sqlite does");
    return GW_OK;
}
