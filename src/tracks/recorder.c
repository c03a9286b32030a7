/* Writes a run's frames to trajectories.csv and any further formats, and feeds the thinned
 * table, the replay buffer and the statistics. */
#include "tracks/recorder.h"

#include "core/cpu.h"
#include "tracks/frame_spool.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { VX_COLUMN = 5, COMMON_COLUMNS = 7 }; /* id, frame, t, x, y, vx, vy */

/* The most walkers in the thinned table. A figure cannot show more paths apart. */
enum { THINNED_WALKERS = 2000 };

/* Threads format the rows of a large frame as text, in up to PARTS blocks at a time. */
enum { PARTS = 8, PART_ROWS = 512 };

gw_status gw_recorder_init(gw_recorder *recorder, const char *const *model_columns, size_t walkers,
                           const gw_region *walkable, gw_folder *folder, gw_error *err)
{
    static const char *const common[] = {"id", "frame", "t", "x", "y", "vx", "vy", NULL};
    *recorder = (gw_recorder){.folder = folder,
                              .threads = 1,
                              .walker_stride = (walkers + THINNED_WALKERS - 1) / THINNED_WALKERS,
                              .frame_stride = 1};
    gw_table_add_columns(&recorder->tracks, common);
    gw_table_add_columns(&recorder->tracks, model_columns);
    gw_table_add_columns(&recorder->thinned, recorder->tracks.name);
    gw_run_stats_init(&recorder->stats, walkable);
    if (!folder)
        return GW_OK;
    recorder->text = malloc(recorder->tracks.columns * PARTS * PART_ROWS * GW_NUMBER_SIZE);
    if (!recorder->text)
        return GW_NO_MEMORY(err);
    GW_TRY(gw_folder_add(folder, "trajectories.csv", &recorder->stream, err));
    gw_table_write_header(&recorder->tracks, recorder->stream);
    return GW_OK;
}

static gw_status add_copy(gw_recorder *recorder, gw_track_format format, double fps, gw_error *err)
{
    const char *name = format == GW_AS_TEXT ? "trajectories.txt" : "trajectories.sqlite";
    gw_writer *copy = &recorder->copy[recorder->copies++];
    *copy = (gw_writer){.file = {.format = format,
                                 .shown_path = name,
                                 .extra = recorder->tracks.name + VX_COLUMN,
                                 .extras = recorder->tracks.columns - VX_COLUMN,
                                 .fps = fps,
                                 .domain = recorder->stats.walkable,
                                 .rounds = true}};
    char *path = GW_NEW(&copy->arena, char, PATH_MAX);
    if (!path)
        return GW_NO_MEMORY(err);
    GW_TRY(gw_folder_add(recorder->folder, name, &copy->file.stream, err));
    gw_folder_last_path(recorder->folder, path, PATH_MAX);
    copy->file.path = path;
    return gw_writer_begin(copy, err);
}

gw_status gw_recorder_add_formats(gw_recorder *recorder, const char *formats, double fps,
                                  gw_error *err)
{
    bool written[GW_AS_SQLITE + 1] = {[GW_AS_CSV] = true};
    const char *at = formats + strspn(formats, ", .");
    while (*at) {
        const size_t length = strcspn(at, ", ");
        char name[64];
        gw_track_format format = GW_AS_CSV;
        gw_format(name, sizeof name, "%.*s", (int)length, at);
        GW_TRY(gw_track_format_named(name, GW_NOWHERE, &format, err));
        if (!written[format])
            GW_TRY(add_copy(recorder, format, fps, err));
        written[format] = true;
        at += length;
        at += strspn(at, ", .");
    }
    return GW_OK;
}

gw_status gw_recorder_end(gw_recorder *recorder, gw_error *err)
{
    gw_replay_buffer_end(&recorder->replay);
    for (size_t k = 0; k < recorder->copies; k++)
        GW_TRY(gw_writer_end(&recorder->copy[k], err));
    return GW_OK;
}

static gw_status copy_rows(const gw_recorder *recorder, gw_writer *copy, const gw_frame *frame,
                           gw_error *err)
{
    for (size_t i = 0; i < frame->count; i++) {
        char id[GW_NUMBER_SIZE];
        double row[GW_TRACK_COLUMNS] = {0,
                                        (double)recorder->frames,
                                        frame->position[i].x,
                                        frame->position[i].y,
                                        frame->velocity[i].x,
                                        frame->velocity[i].y};
        for (size_t c = COMMON_COLUMNS; c < recorder->tracks.columns; c++)
            row[GW_EXTRAS + c - VX_COLUMN] = frame->extra[c - COMMON_COLUMNS][i];
        (void)gw_print_rounded(id, (double)frame->id[i]);
        GW_TRY(gw_writer_add(copy, id, row, err));
    }
    return GW_OK;
}

void gw_recorder_free(gw_recorder *recorder)
{
    for (size_t k = 0; k < recorder->copies; k++)
        gw_writer_free(&recorder->copy[k]);
    gw_table_free(&recorder->tracks);
    gw_table_free(&recorder->thinned);
    gw_replay_buffer_free(&recorder->replay);
    gw_run_stats_free(&recorder->stats);
    free(recorder->path_deviation);
    free(recorder->text);
    if (recorder->spool)
        (void)fclose(recorder->spool);
}

static gw_status append(gw_table *table, size_t number, const gw_frame *frame, size_t i,
                        gw_error *err)
{
    double row[GW_TRACK_COLUMNS] = {
        (double)frame->id[i], (double)number,       frame->time,         frame->position[i].x,
        frame->position[i].y, frame->velocity[i].x, frame->velocity[i].y};
    for (size_t c = COMMON_COLUMNS; c < table->columns; c++)
        row[c] = frame->extra[c - COMMON_COLUMNS][i];
    return gw_table_append(table, row, err);
}

static void drop_every_second_frame(gw_recorder *recorder)
{
    gw_table *thinned = &recorder->thinned;
    const double *frame = gw_table_column(thinned, "frame");
    size_t kept = 0;
    recorder->frame_stride *= 2;
    for (size_t row = 0; row < thinned->rows; row++) {
        if ((size_t)frame[row] % recorder->frame_stride != 0)
            continue;
        for (size_t c = 0; c < thinned->columns; c++)
            thinned->value[c][kept] = thinned->value[c][row];
        kept++;
    }
    thinned->rows = kept;
}

static gw_status measure(gw_recorder *recorder, size_t number, const gw_frame *frame, gw_error *err)
{
    if (recorder->path_deviation)
        for (size_t i = 0; i < frame->count; i++)
            gw_path_deviation_add(&recorder->path_deviation[frame->id[i] - 1], frame->time,
                                  frame->position[i], frame->velocity[i]);
    if (recorder->thinned.rows > GW_THINNED_ROWS)
        drop_every_second_frame(recorder);
    if (number % recorder->frame_stride != 0)
        return GW_OK;
    for (size_t i = 0; i < frame->count; i++)
        if ((frame->id[i] - 1) % recorder->walker_stride == 0)
            GW_TRY(append(&recorder->thinned, number, frame, i, err));
    return GW_OK;
}

static gw_status check_finite(const gw_frame *frame, gw_error *err)
{
    for (size_t i = 0; i < frame->count; i++) {
        const gw_point sum = gw_add(frame->position[i], frame->velocity[i]);
        if (!isfinite(sum.x + sum.y))
            return GW_FAIL(err, GW_ERR_NUMERIC, GW_NOWHERE,
                           "walker %zu has a value that is not finite at t = %g s; use a finer "
                           "resolution or milder parameters",
                           frame->id[i], frame->time);
    }
    return GW_OK;
}

gw_status gw_recorder_observe(gw_recorder *recorder, const gw_frame *frame, gw_error *err)
{
    GW_TRY(check_finite(frame, err));
    GW_TRY(measure(recorder, recorder->stats.frames, frame, err));
    return gw_run_stats_add(&recorder->stats, frame, err);
}

static char *print_cell(char *end, double value)
{
    *end++ = ',';
    return isnan(value) ? end : end + gw_print_rounded(end, value);
}

static size_t print_rows(const gw_recorder *recorder, const gw_frame *frame, size_t first,
                         char *text)
{
    char frame_and_time[2 * GW_NUMBER_SIZE + 2] = "";
    const size_t shared_length =
        (size_t)(print_cell(print_cell(frame_and_time, (double)recorder->frames), frame->time) -
                 frame_and_time);
    char *end = text;
    for (size_t i = first; i < first + PART_ROWS && i < frame->count; i++) {
        end += gw_print_rounded(end, (double)frame->id[i]);
        memcpy(end, frame_and_time, sizeof frame_and_time);
        end =
            print_cell(print_cell(end + shared_length, frame->position[i].x), frame->position[i].y);
        end = print_cell(print_cell(end, frame->velocity[i].x), frame->velocity[i].y);
        for (size_t c = COMMON_COLUMNS; c < recorder->tracks.columns; c++)
            end = print_cell(end, frame->extra[c - COMMON_COLUMNS][i]);
        *end++ = '\n';
    }
    return (size_t)(end - text);
}

static void stream_rows(const gw_recorder *recorder, const gw_frame *frame)
{
    const size_t block_size = recorder->tracks.columns * PART_ROWS * GW_NUMBER_SIZE;
    for (size_t first = 0; first < frame->count; first += (size_t)PARTS * PART_ROWS) {
        size_t length[PARTS];
#pragma omp parallel for num_threads(recorder->threads) \
    schedule(static, 1) if (frame->count - first > PART_ROWS)
        for (size_t part = 0; part < PARTS; part++)
            length[part] = first + part * PART_ROWS < frame->count
                               ? print_rows(recorder, frame, first + part * PART_ROWS,
                                            recorder->text + part * block_size)
                               : 0;
        for (size_t part = 0; part < PARTS; part++)
            (void)fwrite(recorder->text + part * block_size, 1, length[part], recorder->stream);
    }
}

gw_status gw_recorder_write(gw_recorder *recorder, const gw_frame *frame, gw_error *err)
{
    const double began = gw_clock();
    GW_TRY(check_finite(frame, err));
    if (recorder->stats.frames == 0)
        GW_TRY(measure(recorder, recorder->frames, frame, err));
    if (!recorder->discards)
        for (size_t i = 0; i < frame->count; i++)
            GW_TRY(append(&recorder->tracks, recorder->frames, frame, i, err));
    GW_TRY(gw_replay_buffer_add_frame(&recorder->replay, frame, err));
    if (recorder->spool)
        GW_TRY(gw_spool_write(recorder->spool, frame, err));
    if (recorder->stream)
        stream_rows(recorder, frame);
    for (size_t k = 0; k < recorder->copies; k++)
        GW_TRY(copy_rows(recorder, &recorder->copy[k], frame, err));
    if (!frame->continues)
        recorder->frames++;
    recorder->seconds += gw_clock() - began;
    return recorder->folder ? gw_folder_check(recorder->folder, err) : GW_OK;
}

void gw_recorder_mark_arrived(gw_recorder *recorder, size_t id)
{
    recorder->stats.walker[id - 1].arrived = true;
}
