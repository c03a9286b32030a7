#include "tracks/recorder.h"

#include "core/cpu.h"

#include <math.h>

enum { COMMON_COLUMNS = 7 };

gw_status gw_recorder_init(gw_recorder *recorder, const char *const *model_columns,
                           const gw_region *walkable, gw_folder *folder, gw_error *err)
{
    static const char *const common[] = {"id", "frame", "t", "x", "y", "vx", "vy", NULL};
    *recorder = (gw_recorder){.folder = folder};
    gw_table_add_columns(&recorder->tracks, common);
    gw_table_add_columns(&recorder->tracks, model_columns);
    gw_table_add_columns(&recorder->observed, recorder->tracks.name);
    gw_tally_init(&recorder->tally, walkable);
    if (!folder)
        return GW_OK;
    GW_TRY(gw_folder_add(folder, "trajectories.csv", &recorder->stream, err));
    gw_table_write_header(&recorder->tracks, recorder->stream);
    return GW_OK;
}

void gw_recorder_free(gw_recorder *recorder)
{
    gw_table_free(&recorder->tracks);
    gw_table_free(&recorder->observed);
    gw_tally_free(&recorder->tally);
}

static gw_status add_rows(gw_table *table, FILE *stream, size_t number, const gw_frame *frame,
                          gw_error *err)
{
    for (size_t i = 0; i < frame->count; i++) {
        const gw_point at = frame->position[i];
        const gw_point velocity = frame->velocity[i];
        if (!isfinite(at.x + at.y + velocity.x + velocity.y))
            return GW_FAIL(err, GW_ERR_NUMERIC, GW_NOWHERE,
                           "walker %zu has a value that is not finite at t = %g s; use a finer "
                           "resolution or milder parameters",
                           frame->id[i], frame->time);
        double row[GW_MAX_COLUMNS] = {(double)frame->id[i], (double)number, frame->time, at.x, at.y,
                                      velocity.x,           velocity.y};
        for (size_t c = COMMON_COLUMNS; c < table->columns; c++)
            row[c] = frame->extra[c - COMMON_COLUMNS][i];
        GW_TRY(gw_table_append(table, row, err));
        if (stream)
            gw_table_write_row(table, row, stream);
    }
    return GW_OK;
}

gw_status gw_recorder_observe(gw_recorder *recorder, const gw_frame *frame, gw_error *err)
{
    if (recorder->keeps_observed)
        GW_TRY(add_rows(&recorder->observed, NULL, recorder->tally.frames, frame, err));
    return gw_tally_add(&recorder->tally, frame, err);
}

gw_status gw_recorder_write(gw_recorder *recorder, const gw_frame *frame, gw_error *err)
{
    const double began = gw_clock();
    GW_TRY(add_rows(&recorder->tracks, recorder->stream, recorder->frames, frame, err));
    recorder->frames++;
    recorder->seconds += gw_clock() - began;
    return recorder->folder ? gw_folder_check(recorder->folder, err) : GW_OK;
}

void gw_recorder_mark_arrived(gw_recorder *recorder, size_t id)
{
    recorder->tally.walker[id - 1].arrived = true;
}
