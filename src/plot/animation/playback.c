/* Moves a cursor per walker forwards through the frames, and interpolates at it. */
#include "plot/animation/playback.h"

/* s. A time this near to that of a frame is taken to be the same. */
static const double same_time = 1e-6;

typedef struct gw_playback_cursor {
    double since;
    gw_point early, late; /* in a spool, the last two positions */
    size_t frame;         /* in a spool, that of `late`, counted from 1 */
    double longest_step;  /* in a recording, the most frames between two rows without a gap */
    size_t row;           /* in a recording, the last one that has been reached */
} cursor;

static double time_in(const gw_playback_source *source, size_t row)
{
    return gw_time_of(source->tracks, gw_frame_in(source->tracks, row)) - source->origin;
}

gw_status gw_playback_init(gw_playback *playback, gw_playback_source source, size_t walkers,
                           double interval, gw_arena *arena, gw_error *err)
{
    const gw_recording *tracks = source.tracks;
    *playback = (gw_playback){.source = source, .walkers = walkers, .late_time = -INFINITY};
    playback->cursor = GW_NEW(arena, cursor, tracks ? tracks->people : walkers);
    if (!playback->cursor)
        return GW_NO_MEMORY(err);
    if (!tracks)
        return gw_spool_rewind(source.spool, err);
    playback->hold = fmin(interval, tracks->stride / tracks->fps / 2);
    for (size_t person = 0; person < tracks->people; person++)
        playback->cursor[person] = (cursor){.row = tracks->first[person],
                                            .longest_step = gw_longest_regular_step(tracks, person),
                                            .since = time_in(&source, tracks->first[person])};
    return GW_OK;
}

static bool is_before_gap(const gw_recording *tracks, const cursor *at)
{
    return gw_frame_in(tracks, at->row + 1) - gw_frame_in(tracks, at->row) > at->longest_step;
}

static gw_presence person_at(gw_playback *playback, size_t person, double time)
{
    const gw_playback_source *source = &playback->source;
    const gw_recording *tracks = source->tracks;
    const size_t last = tracks->first[person + 1] - 1;
    cursor *at = &playback->cursor[person];
    for (; at->row < last && time_in(source, at->row + 1) <= time + same_time; at->row++)
        if (is_before_gap(tracks, at))
            at->since = time_in(source, at->row + 1);
    const double elapsed = time - time_in(source, at->row);
    const gw_point position = gw_position_in(tracks, at->row);
    if (elapsed < -same_time)
        return (gw_presence){.since = NAN};
    if (at->row == last || is_before_gap(tracks, at))
        return (gw_presence){position, elapsed < playback->hold - same_time ? at->since : NAN};
    const double step = time_in(source, at->row + 1) - time_in(source, at->row);
    return (gw_presence){
        gw_lerp(position, gw_position_in(tracks, at->row + 1), fmax(elapsed / step, 0)), at->since};
}

/* Reads the next frame with all its parts. Returns false at the end of the spool. */
static bool read_frame(gw_playback *playback)
{
    FILE *spool = playback->source.spool;
    gw_spool_header header = {.continues = 1};
    const size_t frame = playback->frames + 1;
    while (header.continues) {
        if (fread(&header, sizeof header, 1, spool) != 1)
            return false;
        gw_spool_row row;
        for (size_t i = 0; i < header.rows && fread(&row, sizeof row, 1, spool) == 1; i++) {
            cursor *at = &playback->cursor[row.id - 1];
            const bool is_new = at->frame == 0 || at->frame + 1 != frame;
            *at = (cursor){.since = is_new ? header.time : at->since,
                           .early = is_new ? row.position : at->late,
                           .late = row.position,
                           .frame = frame};
        }
    }
    playback->frames = frame;
    playback->early_time = playback->late_time;
    playback->late_time = header.time;
    return true;
}

/* After the last frame, everyone stays where it left them. */
static gw_status spool_at(gw_playback *playback, double time, gw_presence *walker, gw_error *err)
{
    bool has_more = true;
    while (has_more && playback->late_time < time - same_time)
        has_more = read_frame(playback);
    if (ferror(playback->source.spool))
        return GW_FAIL(err, GW_ERR_IO, GW_NOWHERE,
                       "cannot read the frames for the animation; set TMPDIR to another folder");
    const double step = playback->late_time - playback->early_time;
    const double fraction =
        playback->frames > 1 ? fmin((time - playback->early_time) / step, 1) : 1;
    for (size_t i = 0; i < playback->walkers; i++) {
        const cursor *at = &playback->cursor[i];
        if (at->frame > 0 && at->frame == playback->frames && at->since <= time + same_time)
            walker[i] = (gw_presence){gw_lerp(at->early, at->late, fraction), at->since};
    }
    return GW_OK;
}

gw_status gw_playback_at(gw_playback *playback, double time, gw_presence *walker, gw_error *err)
{
    const gw_recording *tracks = playback->source.tracks;
    for (size_t i = 0; i < playback->walkers; i++)
        walker[i].since = NAN;
    if (!tracks)
        return spool_at(playback, time, walker, err);
    for (size_t person = 0; person < tracks->people; person++)
        walker[playback->source.by_id ? (size_t)gw_id_of(tracks, person) - 1 : person] =
            person_at(playback, person, time);
    return GW_OK;
}
