/* Positions at the multiples of an interval: straight between the rows, and never beyond them. */
#include "tracks/read/draft.h"

#include <string.h>

enum { END_TIME = GW_EXTRAS, END_X, END_Y }; /* the columns of a footstep */

static const double slack = 1e-6; /* frames, for the rounding of the times */

typedef struct knot {
    double value[GW_TRACK_COLUMNS];
} knot;

/* Adds the frames from *next on that lie between the knots. */
static gw_status add_between(gw_table *table, const knot *from, const knot *to, double fps,
                             double *next, gw_error *err)
{
    const double begin = from->value[GW_FRAME] * fps;
    const double end = to->value[GW_FRAME] * fps;
    while (*next <= end + slack) {
        const double share = end - *next > slack ? fmax(0, (*next - begin) / (end - begin)) : 1;
        double row[GW_TRACK_COLUMNS] = {0, *next};
        for (size_t c = GW_X; c < table->columns; c++)
            row[c] =
                share < 1 ? from->value[c] + share * (to->value[c] - from->value[c]) : to->value[c];
        GW_TRY(gw_table_append(table, row, err));
        *next += 1;
    }
    return GW_OK;
}

static gw_status add_person(const gw_draft *draft, size_t begin, size_t end, double fps,
                            gw_table *table, gw_error *err)
{
    const gw_table *given = &draft->out->table;
    const double *time = given->value[GW_FRAME];
    double next = ceil(time[begin] * fps - slack) + 0.0;
    knot last = {{0}};
    for (size_t row = begin; row < end; row++) {
        knot now = {{0}};
        for (size_t c = GW_FRAME; c < given->columns; c++)
            now.value[c] = given->value[c][row];
        GW_TRY(add_between(table, row == begin ? &now : &last, &now, fps, &next, err));
        last = now;
        const knot rest = {{0, now.value[END_TIME], now.value[END_X], now.value[END_Y]}};
        if (draft->footsteps && rest.value[GW_FRAME] > time[row] &&
            (row + 1 == end || rest.value[GW_FRAME] < time[row + 1] - 1e-9) &&
            fabs(rest.value[GW_X]) + fabs(rest.value[GW_Y]) < 1e9) {
            GW_TRY(add_between(table, &now, &rest, fps, &next, err));
            last = rest;
        }
    }
    return GW_OK;
}

static gw_status check_size(const gw_draft *draft, double fps, gw_error *err)
{
    const gw_recording *out = draft->out;
    double rows = 0;
    for (size_t person = 0; person < out->people; person++) {
        const size_t last = out->first[person + 1] - 1;
        const double begin = gw_frame_in(out, out->first[person]);
        const double end =
            fmax(gw_frame_in(out, last), draft->footsteps ? out->table.value[END_TIME][last] : NAN);
        rows += fmax(fabs(begin), fabs(end)) * fps < 1e15 ? (end - begin) * fps + 1 : INFINITY;
    }
    if (rows > 1e6 + 1000 * (double)out->table.rows)
        return GW_BAD_INPUT(err, ((gw_place){draft->path, 0}),
                            "resampling would make %.3g rows of %zu; are the times in seconds? A "
                            "column named t/ms is in milliseconds",
                            rows, out->table.rows);
    return gw_memory_check(rows < INT32_MAX ? 12 * rows * (double)out->table.columns : INFINITY,
                           "resampling", "lower the frame rate", (gw_place){draft->path, 0}, err);
}

gw_status gw_draft_resample(gw_draft *draft, double fps, gw_error *err)
{
    gw_recording *out = draft->out;
    GW_TRY(check_size(draft, fps, err));
    gw_table table = {.columns = draft->footsteps ? GW_EXTRAS : out->table.columns};
    memcpy((void *)table.name, (const void *)out->table.name, sizeof table.name);
    gw_status status = GW_OK;
    size_t kept = 0;
    const char *missed = NULL;
    for (size_t person = 0, begin = 0; status == GW_OK && person < out->people; person++) {
        const size_t end = out->first[person + 1];
        status = add_person(draft, begin, end, fps, &table, err);
        begin = end;
        if (table.rows == out->first[kept]) {
            missed = out->label[person];
            continue;
        }
        out->label[kept] = out->label[person];
        out->first[++kept] = table.rows;
    }
    if (missed)
        gw_report_warn(
            draft->report, (gw_place){draft->path, 0},
            "%zu tracks, such as that of id %s, fall between two frames and are left out",
            out->people - kept, missed);
    gw_table_free(&out->table);
    out->table = table;
    out->people = kept;
    out->fps = fps;
    GW_TRY(status);
    return kept > 0 ? GW_OK
                    : GW_BAD_INPUT(err, ((gw_place){draft->path, 0}),
                                   "every track falls between two frames at %g per second; give a "
                                   "higher rate",
                                   fps);
}
