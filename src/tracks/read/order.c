#include "tracks/read/draft.h"

#include <stdlib.h>
#include <string.h>

typedef struct member {
    const char *id;
    size_t place; /* in the roster */
} member;

typedef struct sorter {
    gw_arena arena;
    member *member;
    uint32_t *rank;  /* per place in the roster */
    uint32_t *order; /* the rows as they are to be */
    size_t count;    /* of those */
} sorter;

static int by_id(const void *first, const void *second)
{
    return gw_ids_compare(((const member *)first)->id, ((const member *)second)->id);
}

static int by_frame(const void *first, const void *second, void *frames)
{
    const uint32_t a = *(const uint32_t *)first;
    const uint32_t b = *(const uint32_t *)second;
    const double *frame = frames;
    return frame[a] != frame[b] ? (frame[a] < frame[b] ? -1 : 1) : (a > b) - (a < b);
}

static void group_by_person(const gw_draft *draft, const sorter *own, const char *ids)
{
    gw_recording *out = draft->out;
    const double *place = out->table.value[GW_ID];
    for (size_t k = 0; k < out->people; k++)
        own->member[k] = (member){ids + draft->roster.start[k], k};
    qsort(own->member, out->people, sizeof *own->member, by_id);
    for (size_t k = 0; k < out->people; k++) {
        own->rank[own->member[k].place] = (uint32_t)k;
        out->label[k] = own->member[k].id;
    }
    /* A counting sort. The counts stand two places late, and the filling moves them back by one. */
    for (size_t row = 0; row < out->table.rows; row++)
        out->first[own->rank[(size_t)place[row]] + 2]++;
    for (size_t k = 2; k < out->people + 2; k++)
        out->first[k] += out->first[k - 1];
    for (size_t row = 0; row < out->table.rows; row++)
        own->order[out->first[own->rank[(size_t)place[row]] + 1]++] = (uint32_t)row;
}

static gw_status two_places(const gw_draft *draft, size_t person, size_t row, size_t earlier,
                            gw_error *err)
{
    char where[48] = "";
    if (draft->line[earlier])
        gw_format(where, sizeof where, ", here and on line %u", draft->line[earlier]);
    return GW_BAD_INPUT(
        err, gw_draft_place(draft, row),
        "id %s is in two places at %s %.15g%s; keep one, or if the file joins several "
        "runs, split it",
        draft->out->label[person], draft->clock == GW_BY_TIME ? "t =" : "frame",
        gw_frame_in(draft->out, row), where);
}

static gw_status sort_each_person(const gw_draft *draft, sorter *own, gw_error *err)
{
    gw_recording *out = draft->out;
    double *frame = out->table.value[GW_FRAME];
    uint32_t *order = own->order;
    size_t repeated = 0;
    for (size_t person = 0, begin = 0; person < out->people; person++) {
        const size_t end = out->first[person + 1];
        size_t sorted = begin + 1;
        while (sorted < end && frame[order[sorted - 1]] < frame[order[sorted]])
            sorted++;
        if (sorted < end)
            qsort_r(order + begin, end - begin, sizeof *order, by_frame, frame);
        for (order[own->count++] = order[begin++]; begin < end; begin++) {
            const uint32_t row = order[begin];
            const uint32_t last = order[own->count - 1];
            if (frame[row] != frame[last])
                order[own->count++] = row;
            else if (gw_distance(gw_position_in(out, row), gw_position_in(out, last)) > 0)
                return two_places(draft, person, row, last, err);
            else
                repeated = row;
        }
        out->first[person + 1] = own->count;
    }
    if (own->count < out->table.rows)
        gw_report_warn(draft->report, gw_draft_place(draft, repeated),
                       "%zu rows, such as this one, repeat an earlier row and are left out",
                       out->table.rows - own->count);
    return GW_OK;
}

/* The column of ids is made anew, so it can serve as the spare one. */
static void rearrange(gw_draft *draft, const sorter *own)
{
    gw_table *table = &draft->out->table;
    for (size_t c = GW_FRAME; c < table->columns; c++) {
        double *moved = table->value[GW_ID];
        for (size_t row = 0; row < own->count; row++)
            moved[row] = table->value[c][own->order[row]];
        table->value[GW_ID] = table->value[c];
        table->value[c] = moved;
    }
    for (size_t row = 0; row < own->count; row++)
        own->order[row] = draft->line[own->order[row]];
    memcpy(draft->line, own->order, own->count * sizeof *draft->line);
    table->rows = own->count;
}

gw_status gw_draft_order(gw_draft *draft, gw_error *err)
{
    gw_recording *out = draft->out;
    out->people = draft->roster.count;
    out->first = GW_NEW(&out->arena, size_t, out->people + 2);
    out->label = GW_NEW(&out->arena, const char *, out->people);
    const char *ids = gw_arena_text(&out->arena, draft->roster.text, draft->roster.used);
    sorter own = {0};
    own.member = GW_NEW(&own.arena, member, out->people);
    own.rank = GW_NEW(&own.arena, uint32_t, out->people);
    own.order = GW_NEW(&own.arena, uint32_t, out->table.rows);
    gw_status status = own.arena.failed || out->arena.failed ? GW_NO_MEMORY(err) : GW_OK;
    if (status == GW_OK) {
        group_by_person(draft, &own, ids);
        status = sort_each_person(draft, &own, err);
    }
    if (status == GW_OK)
        rearrange(draft, &own);
    gw_arena_free(&own.arena);
    return status;
}
