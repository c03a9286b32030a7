/* Finds a recording's rows by frame, cuts it in time, and builds its frame index with a counting
 * sort. */
#include "tracks/recording.h"

#include <gsl/gsl_sort.h>

void gw_recording_free(gw_recording *tracks)
{
    gw_table_free(&tracks->table);
    gw_arena_free(&tracks->arena);
}

size_t gw_lower_bound(const double *sorted, size_t low, size_t high, double value)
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

size_t gw_row_from(const gw_recording *tracks, size_t person, double frame)
{
    return gw_lower_bound(tracks->table.value[GW_FRAME], tracks->first[person],
                          tracks->first[person + 1], frame);
}

/* Steps are whole numbers, so bisection finds their lower median without sorting them. */
double gw_longest_regular_step(const gw_recording *tracks, size_t person)
{
    const double *frame = tracks->table.value[GW_FRAME] + tracks->first[person];
    const size_t steps = tracks->first[person + 1] - tracks->first[person] - 1;
    double low = INFINITY;
    double high = 0;
    for (size_t k = 0; k < steps; k++) {
        low = gw_min(low, frame[k + 1] - frame[k]);
        high = gw_max(high, frame[k + 1] - frame[k]);
    }
    while (low < high) {
        const double middle = floor((low + high) / 2);
        size_t up_to_middle = 0;
        for (size_t k = 0; k < steps; k++)
            up_to_middle += frame[k + 1] - frame[k] <= middle;
        if (2 * up_to_middle >= steps)
            high = middle;
        else
            low = middle + 1;
    }
    return 1.5 * low;
}

gw_status gw_recording_cut(const gw_recording *tracks, double first_frame, double last_frame,
                           gw_recording *part, gw_error *err)
{
    *part = (gw_recording){.format = tracks->format,
                           .fps = tracks->fps,
                           .start_time = tracks->start_time,
                           .first_frame = first_frame,
                           .last_frame = last_frame,
                           .stride = tracks->stride,
                           .box = tracks->box,
                           .domain = tracks->domain};
    part->first = GW_NEW(&part->arena, size_t, tracks->people + 1);
    part->label = GW_NEW(&part->arena, const char *, tracks->people);
    if (part->arena.failed)
        return GW_NO_MEMORY(err);
    const bool has_text_ids = tracks->table.word[GW_ID];
    gw_table_add_columns(&part->table, (const char *const[]){"id", "frame", "x", "y", NULL});
    part->table.word[GW_ID] = has_text_ids ? part->label : NULL;
    for (size_t person = 0; person < tracks->people; person++) {
        const size_t first = gw_row_from(tracks, person, first_frame);
        const size_t end = gw_row_from(tracks, person, last_frame + 1);
        if (first == end)
            continue;
        const double id = has_text_ids ? (double)part->people : gw_id_of(tracks, person);
        for (size_t row = first; row < end; row++) {
            const gw_point at = gw_position_in(tracks, row);
            GW_TRY(gw_table_append(
                &part->table, (const double[]){id, gw_frame_in(tracks, row), at.x, at.y}, err));
        }
        part->label[part->people] = tracks->label[person];
        part->first[++part->people] = part->table.rows;
    }
    return GW_OK;
}

/* The bins of the counting sort. Normally there is one for each frame number. If the numbers are
 * so sparse that this would waste memory, the bins are found by searching a sorted list. */
typedef struct frame_bins {
    size_t count;
    double *frame; /* that list, or NULL */
    uint32_t *start;
} frame_bins;

static size_t bin_of(const frame_bins *bins, const gw_recording *tracks, size_t row)
{
    return bins->frame ? gw_lower_bound(bins->frame, 0, bins->count, gw_frame_in(tracks, row))
                       : (size_t)(gw_frame_in(tracks, row) - tracks->first_frame);
}

static void make_bins(frame_bins *bins, gw_arena *arena, const gw_recording *tracks)
{
    enum { MAX_BINS_PER_ROW = 2, SPARE_BINS = 1000000 };
    const size_t rows = tracks->table.rows;
    *bins = (frame_bins){.count = (size_t)(tracks->last_frame - tracks->first_frame) + 1};
    if (bins->count > MAX_BINS_PER_ROW * rows + SPARE_BINS) {
        bins->count = 0;
        bins->frame = GW_NEW(arena, double, rows);
        if (!bins->frame)
            return;
        for (size_t row = 0; row < rows; row++)
            bins->frame[bins->count++] = gw_frame_in(tracks, row);
        gsl_sort(bins->frame, 1, bins->count);
    }
    bins->start = GW_NEW(arena, uint32_t, bins->count + 1);
}

static void fill(gw_frame_index *index, const frame_bins *bins, const gw_recording *tracks)
{
    for (size_t k = 0, frames = 0; k < bins->count; k++) {
        if (bins->start[k + 1] > 0)
            index->first[frames++] = bins->start[k];
        bins->start[k + 1] += bins->start[k];
    }
    index->first[index->frames] = (uint32_t)tracks->table.rows;
    for (size_t person = 0; person < tracks->people; person++) {
        for (size_t row = tracks->first[person]; row < tracks->first[person + 1]; row++) {
            const uint32_t entry = bins->start[bin_of(bins, tracks, row)]++;
            index->row[entry] = (uint32_t)row;
            index->person[entry] = (uint32_t)person;
        }
    }
}

gw_status gw_frame_index_init(gw_frame_index *index, gw_arena *arena, const gw_recording *tracks,
                              gw_error *err)
{
    const size_t rows = tracks->table.rows;
    gw_arena scratch = {0};
    frame_bins bins;
    make_bins(&bins, &scratch, tracks);
    *index = (gw_frame_index){.row = GW_NEW(arena, uint32_t, rows),
                              .person = GW_NEW(arena, uint32_t, rows)};
    if (scratch.failed) {
        gw_arena_free(&scratch);
        return GW_NO_MEMORY(err);
    }
    for (size_t row = 0; row < rows; row++) {
        const size_t present = ++bins.start[bin_of(&bins, tracks, row) + 1];
        index->frames += present == 1;
        index->most_present = present > index->most_present ? present : index->most_present;
    }
    index->first = GW_NEW(arena, uint32_t, index->frames + 1);
    const bool failed = arena->failed;
    if (!failed)
        fill(index, &bins, tracks);
    gw_arena_free(&scratch);
    return failed ? GW_NO_MEMORY(err) : GW_OK;
}

size_t gw_frame_index_from(const gw_frame_index *index, const gw_recording *tracks, double frame)
{
    size_t low = 0;
    size_t high = index->frames;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (gw_frame_index_number(index, tracks, middle) < frame)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
