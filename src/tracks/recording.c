#include "tracks/recording.h"

#include <gsl/gsl_sort.h>

void gw_recording_free(gw_recording *own)
{
    gw_table_free(&own->table);
    gw_arena_free(&own->arena);
}

static size_t first_from(const double *sorted, size_t low, size_t high, double value)
{
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (sorted[middle] < value)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

size_t gw_row_from(const gw_recording *own, size_t person, double frame)
{
    return first_from(own->table.value[GW_FRAME], own->first[person], own->first[person + 1],
                      frame);
}

/* The bins of a counting sort: one per frame number, or where those are sparse one per frame. */
typedef struct bins {
    size_t count;
    double *frame; /* NULL in the first case */
    uint32_t *start;
} bins;

static size_t bin_of(const bins *all, const gw_recording *own, size_t row)
{
    return all->frame ? first_from(all->frame, 0, all->count, gw_frame_in(own, row))
                      : (size_t)(gw_frame_in(own, row) - own->first_frame);
}

static void make_bins(bins *all, gw_arena *arena, const gw_recording *own)
{
    const size_t rows = own->table.rows;
    *all = (bins){.count = (size_t)(own->last_frame - own->first_frame) + 1};
    if (all->count > 2 * rows + 1000000) {
        all->count = 0;
        all->frame = GW_NEW(arena, double, rows);
        for (size_t row = 0; all->frame && row < rows; row++)
            all->frame[all->count++] = gw_frame_in(own, row);
        gsl_sort(all->frame, 1, all->count);
    }
    all->start = GW_NEW(arena, uint32_t, all->count + 1);
}

static void fill(gw_roll *roll, const bins *all, const gw_recording *own)
{
    for (size_t k = 0, frames = 0; k < all->count; k++) {
        if (all->start[k + 1] > 0)
            roll->first[frames++] = all->start[k];
        all->start[k + 1] += all->start[k];
    }
    roll->first[roll->frames] = (uint32_t)own->table.rows;
    for (size_t person = 0; person < own->people; person++) {
        for (size_t row = own->first[person]; row < own->first[person + 1]; row++) {
            const uint32_t place = all->start[bin_of(all, own, row)]++;
            roll->row[place] = (uint32_t)row;
            roll->person[place] = (uint32_t)person;
        }
    }
}

gw_status gw_roll_init(gw_roll *roll, gw_arena *arena, const gw_recording *own, gw_error *err)
{
    const size_t rows = own->table.rows;
    gw_arena scratch = {0};
    bins all;
    make_bins(&all, &scratch, own);
    *roll =
        (gw_roll){.row = GW_NEW(arena, uint32_t, rows), .person = GW_NEW(arena, uint32_t, rows)};
    for (size_t row = 0; !scratch.failed && row < rows; row++) {
        const size_t present = ++all.start[bin_of(&all, own, row) + 1];
        roll->frames += present == 1;
        roll->fullest = present > roll->fullest ? present : roll->fullest;
    }
    roll->first = GW_NEW(arena, uint32_t, roll->frames + 1);
    const bool failed = scratch.failed || arena->failed;
    if (!failed)
        fill(roll, &all, own);
    gw_arena_free(&scratch);
    return failed ? GW_NO_MEMORY(err) : GW_OK;
}
