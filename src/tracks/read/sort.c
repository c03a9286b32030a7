/* Sorts the rows in two stages: a counting sort by person, and then a sort of each person's rows
 * by frame, which is skipped where they are already in order. */
#include "tracks/read/sort.h"

#include <stdlib.h>
#include <string.h>

typedef struct id_entry {
    const char *id;
    size_t index; /* in the table of ids */
} id_entry;

typedef struct sort_state {
    gw_arena arena;
    id_entry *entry;
    uint32_t *rank;  /* per index in the table of ids, its position after sorting */
    uint32_t *order; /* the rows in their new order */
    size_t count;    /* the entries of `order`, without repeated rows */
} sort_state;

static int compare_ids(const void *first, const void *second)
{
    return gw_ids_compare(((const id_entry *)first)->id, ((const id_entry *)second)->id);
}

static int compare_frames(const void *first, const void *second, void *frames)
{
    const uint32_t a = *(const uint32_t *)first;
    const uint32_t b = *(const uint32_t *)second;
    const double *frame = frames;
    if (frame[a] != frame[b])
        return frame[a] < frame[b] ? -1 : 1;
    return (a > b) - (a < b);
}

static void group_by_person(const gw_raw_tracks *raw, const sort_state *sort, const char *ids)
{
    gw_recording *recording = raw->recording;
    const double *index = recording->table.value[GW_ID];
    for (size_t k = 0; k < recording->people; k++)
        sort->entry[k] = (id_entry){ids + raw->ids.start[k], k};
    qsort(sort->entry, recording->people, sizeof *sort->entry, compare_ids);
    for (size_t k = 0; k < recording->people; k++) {
        sort->rank[sort->entry[k].index] = (uint32_t)k;
        recording->label[k] = sort->entry[k].id;
    }

    /* Person k is counted in first[k + 2]. After the prefix sum, first[k + 1] is where its rows
     * begin. Placing the rows then advances that entry to where the next person's rows begin. */
    for (size_t row = 0; row < recording->table.rows; row++)
        recording->first[sort->rank[(size_t)index[row]] + 2]++;
    for (size_t k = 2; k < recording->people + 2; k++)
        recording->first[k] += recording->first[k - 1];
    for (size_t row = 0; row < recording->table.rows; row++)
        sort->order[recording->first[sort->rank[(size_t)index[row]] + 1]++] = (uint32_t)row;
}

static gw_status refuse_two_places(const gw_raw_tracks *raw, size_t person, size_t row,
                                   size_t earlier, gw_error *err)
{
    char where[48] = "";
    if (raw->line[earlier])
        gw_format(where, sizeof where, ", here and on line %u", raw->line[earlier]);
    char remedy[128] = "";
    if (raw->finer_trial_columns[0])
        gw_format(remedy, sizeof remedy, " with --trial-column %s", raw->finer_trial_columns);
    else if (raw->reads_trials)
        gw_format(remedy, sizeof remedy,
                  " or name the columns that tell them apart with --trial-column");
    else
        gw_format(remedy, sizeof remedy, " or choose one with --where");
    return GW_BAD_INPUT(
        err, gw_raw_place(raw, row),
        "id %s is in two places at %s %.15g%s; keep one, or if the file joins several "
        "runs, split it%s",
        raw->recording->label[person], raw->time_base == GW_BY_TIME ? "t =" : "frame",
        gw_frame_in(raw->recording, row), where, remedy);
}

static gw_status sort_each_person(const gw_raw_tracks *raw, sort_state *sort, gw_error *err)
{
    gw_recording *recording = raw->recording;
    double *frame = recording->table.value[GW_FRAME];
    uint32_t *order = sort->order;
    size_t repeated = 0;
    for (size_t person = 0, begin = 0; person < recording->people; person++) {
        const size_t end = recording->first[person + 1];
        size_t sorted = begin + 1;
        while (sorted < end && frame[order[sorted - 1]] < frame[order[sorted]])
            sorted++;
        if (sorted < end)
            qsort_r(order + begin, end - begin, sizeof *order, compare_frames, frame);
        order[sort->count++] = order[begin++];
        for (; begin < end; begin++) {
            const uint32_t row = order[begin];
            const uint32_t last = order[sort->count - 1];
            if (frame[row] != frame[last])
                order[sort->count++] = row;
            else if (gw_distance(gw_position_in(recording, row), gw_position_in(recording, last)) >
                     0)
                return refuse_two_places(raw, person, row, last, err);
            else
                repeated = row;
        }
        recording->first[person + 1] = sort->count;
    }
    if (sort->count < recording->table.rows)
        gw_report_warn(raw->report, gw_raw_place(raw, repeated),
                       "%zu rows, such as this one, repeat an earlier row and are left out",
                       recording->table.rows - sort->count);
    return GW_OK;
}

/* Permutes each column. The column of ids is filled in later, so its memory serves as scratch. */
static void rearrange(gw_raw_tracks *raw, const sort_state *sort)
{
    gw_table *table = &raw->recording->table;
    for (size_t c = GW_FRAME; c < table->columns; c++) {
        double *moved = table->value[GW_ID];
        for (size_t row = 0; row < sort->count; row++)
            moved[row] = table->value[c][sort->order[row]];
        table->value[GW_ID] = table->value[c];
        table->value[c] = moved;
    }
    for (size_t row = 0; row < sort->count; row++)
        sort->order[row] = raw->line[sort->order[row]];
    memcpy(raw->line, sort->order, sort->count * sizeof *raw->line);
    table->rows = sort->count;
}

gw_status gw_raw_sort(gw_raw_tracks *raw, gw_error *err)
{
    gw_recording *recording = raw->recording;
    recording->people = raw->ids.count;
    recording->first = GW_NEW(&recording->arena, size_t, recording->people + 2);
    recording->label = GW_NEW(&recording->arena, const char *, recording->people);
    const char *ids = gw_arena_text(&recording->arena, raw->ids.text, raw->ids.used);
    sort_state sort = {0};
    sort.entry = GW_NEW(&sort.arena, id_entry, recording->people);
    sort.rank = GW_NEW(&sort.arena, uint32_t, recording->people);
    sort.order = GW_NEW(&sort.arena, uint32_t, recording->table.rows);
    gw_status status = sort.arena.failed || recording->arena.failed ? GW_NO_MEMORY(err) : GW_OK;
    if (status == GW_OK) {
        group_by_person(raw, &sort, ids);
        status = sort_each_person(raw, &sort, err);
    }
    if (status == GW_OK)
        rearrange(raw, &sort);
    gw_arena_free(&sort.arena);
    return status;
}
