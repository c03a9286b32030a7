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
    gw_tally_free(&recorder->tally);
}

gw_status gw_recorder_observe(gw_recorder *recorder, const gw_frame *frame, gw_error *err)
{
    return gw_tally_add(&recorder->tally, frame, err);
}

gw_status gw_recorder_write(gw_recorder *recorder, const gw_frame *frame, gw_error *err)
{
    const double began = gw_clock();
    for (size_t i = 0; i < frame->count; i++) {
        const gw_point at = frame->position[i];
        const gw_point velocity = frame->velocity[i];
        if (!isfinite(at.x + at.y + velocity.x + velocity.y))
            return GW_FAIL(err, GW_ERR_NUMERIC, GW_NOWHERE,
                           "walker %zu has a value that is not finite at t = %g s; use a finer "
                           "resolution or milder parameters",
                           frame->id[i], frame->time);
        double row[GW_MAX_COLUMNS] = {(double)frame->id[i],
                                      (double)recorder->frames,
                                      frame->time,
                                      at.x,
                                      at.y,
                                      velocity.x,
                                      velocity.y};
        for (size_t c = COMMON_COLUMNS; c < recorder->tracks.columns; c++)
            row[c] = frame->extra[c - COMMON_COLUMNS][i];
        GW_TRY(gw_table_append(&recorder->tracks, row, err));
        if (recorder->stream)
            gw_table_write_row(&recorder->tracks, row, recorder->stream);
    }
    recorder->frames++;
    recorder->seconds += gw_clock() - began;
    return recorder->folder ? gw_folder_check(recorder->folder, err) : GW_OK;
}

void gw_recorder_mark_arrived(gw_recorder *recorder, size_t id)
{
    recorder->tally.walker[id - 1].arrived = true;
}
