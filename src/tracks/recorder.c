#include "tracks/recorder.h"

#include "core/cpu.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { VX_COLUMN = 5, COMMON_COLUMNS = 7, SKETCHED_WALKERS = 2000 };
enum { PARTS = 8, PART_ROWS = 512 }; /* of the text that is made at one go */

gw_status gw_recorder_init(gw_recorder *recorder, const char *const *model_columns, size_t walkers,
                           const gw_region *walkable, gw_folder *folder, gw_error *err)
{
    static const char *const common[] = {"id", "frame", "t", "x", "y", "vx", "vy", NULL};
    *recorder = (gw_recorder){.folder = folder,
                              .threads = 1,
                              .walker_stride = (walkers + SKETCHED_WALKERS - 1) / SKETCHED_WALKERS,
                              .frame_stride = 1};
    gw_table_add_columns(&recorder->tracks, common);
    gw_table_add_columns(&recorder->tracks, model_columns);
    gw_table_add_columns(&recorder->sketch, recorder->tracks.name);
    gw_tally_init(&recorder->tally, walkable);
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
    *copy = (gw_writer){.format = format,
                        .shown_path = name,
                        .extra = recorder->tracks.name + VX_COLUMN,
                        .extras = recorder->tracks.columns - VX_COLUMN,
                        .fps = fps,
                        .domain = recorder->tally.walkable,
                        .rounds = true};
    char *path = GW_NEW(&copy->arena, char, PATH_MAX);
    if (!path)
        return GW_NO_MEMORY(err);
    GW_TRY(gw_folder_add(recorder->folder, name, &copy->stream, err));
    gw_folder_last_path(recorder->folder, path, PATH_MAX);
    copy->path = path;
    return gw_writer_begin(copy, err);
}

gw_status gw_recorder_add_formats(gw_recorder *recorder, const char *formats, double fps,
                                  gw_error *err)
{
    bool written[GW_AS_SQLITE + 1] = {[GW_AS_CSV] = true};
    for (const char *at = formats; *(at += strspn(at, ", .")); at += strcspn(at, ", ")) {
        char name[64];
        gw_track_format format = GW_AS_CSV;
        gw_format(name, sizeof name, "%.*s", (int)strcspn(at, ", "), at);
        GW_TRY(gw_track_format_named(name, GW_NOWHERE, &format, err));
        GW_TRY(written[format] ? GW_OK : add_copy(recorder, format, fps, err));
        written[format] = true;
    }
    return GW_OK;
}

gw_status gw_recorder_end(gw_recorder *recorder, gw_error *err)
{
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
    gw_table_free(&recorder->sketch);
    gw_reel_free(&recorder->reel);
    gw_tally_free(&recorder->tally);
    free(recorder->course);
    free(recorder->text);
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

static void thin_sketch(gw_recorder *recorder)
{
    gw_table *sketch = &recorder->sketch;
    const double *frame = gw_table_column(sketch, "frame");
    size_t kept = 0;
    recorder->frame_stride *= 2;
    for (size_t row = 0; row < sketch->rows; row++) {
        if ((size_t)frame[row] % recorder->frame_stride != 0)
            continue;
        for (size_t c = 0; c < sketch->columns; c++)
            sketch->value[c][kept] = sketch->value[c][row];
        kept++;
    }
    sketch->rows = kept;
}

static gw_status measure(gw_recorder *recorder, size_t number, const gw_frame *frame, gw_error *err)
{
    for (size_t i = 0; recorder->course && i < frame->count; i++)
        gw_course_add(&recorder->course[frame->id[i] - 1], frame->time, frame->position[i],
                      frame->velocity[i]);
    if (recorder->sketch.rows > GW_SKETCHED_ROWS)
        thin_sketch(recorder);
    for (size_t i = 0; number % recorder->frame_stride == 0 && i < frame->count; i++)
        if ((frame->id[i] - 1) % recorder->walker_stride == 0)
            GW_TRY(append(&recorder->sketch, number, frame, i, err));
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
    GW_TRY(measure(recorder, recorder->tally.frames, frame, err));
    return gw_tally_add(&recorder->tally, frame, err);
}

static char *print_cell(char *end, double value)
{
    *end++ = ',';
    return isnan(value) ? end : end + gw_print_rounded(end, value);
}

static size_t print_rows(const gw_recorder *recorder, const gw_frame *frame, size_t first,
                         char *text)
{
    char stamp[2 * GW_NUMBER_SIZE + 2] = "";
    const size_t stamped =
        (size_t)(print_cell(print_cell(stamp, (double)recorder->frames), frame->time) - stamp);
    char *end = text;
    for (size_t i = first; i < first + PART_ROWS && i < frame->count; i++) {
        end += gw_print_rounded(end, (double)frame->id[i]);
        memcpy(end, stamp, sizeof stamp);
        end = print_cell(print_cell(end + stamped, frame->position[i].x), frame->position[i].y);
        end = print_cell(print_cell(end, frame->velocity[i].x), frame->velocity[i].y);
        for (size_t c = COMMON_COLUMNS; c < recorder->tracks.columns; c++)
            end = print_cell(end, frame->extra[c - COMMON_COLUMNS][i]);
        *end++ = '\n';
    }
    return (size_t)(end - text);
}

static void stream_rows(const gw_recorder *recorder, const gw_frame *frame)
{
    const size_t room = recorder->tracks.columns * PART_ROWS * GW_NUMBER_SIZE;
    for (size_t first = 0; first < frame->count; first += (size_t)PARTS * PART_ROWS) {
        size_t length[PARTS];
#pragma omp parallel for num_threads(recorder->threads) \
    schedule(static, 1) if (frame->count - first > PART_ROWS)
        for (size_t part = 0; part < PARTS; part++)
            length[part] = first + part * PART_ROWS < frame->count
                               ? print_rows(recorder, frame, first + part * PART_ROWS,
                                            recorder->text + part * room)
                               : 0;
        for (size_t part = 0; part < PARTS; part++)
            (void)fwrite(recorder->text + part * room, 1, length[part], recorder->stream);
    }
}

gw_status gw_recorder_write(gw_recorder *recorder, const gw_frame *frame, gw_error *err)
{
    const double began = gw_clock();
    GW_TRY(check_finite(frame, err));
    if (recorder->tally.frames == 0)
        GW_TRY(measure(recorder, recorder->frames, frame, err));
    for (size_t i = 0; !recorder->discards && i < frame->count; i++)
        GW_TRY(append(&recorder->tracks, recorder->frames, frame, i, err));
    GW_TRY(gw_reel_add(&recorder->reel, frame, err));
    if (recorder->stream)
        stream_rows(recorder, frame);
    for (size_t k = 0; k < recorder->copies; k++)
        GW_TRY(copy_rows(recorder, &recorder->copy[k], frame, err));
    recorder->frames += !frame->continues;
    recorder->seconds += gw_clock() - began;
    return recorder->folder ? gw_folder_check(recorder->folder, err) : GW_OK;
}

void gw_recorder_mark_arrived(gw_recorder *recorder, size_t id)
{
    recorder->tally.walker[id - 1].arrived = true;
}
