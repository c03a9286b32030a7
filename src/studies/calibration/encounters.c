/* Finds the pairs of people who pass each other, closest first. Each is cut out with a few seconds
 * before and after, and with everyone who comes near. It is kept if that group stays small. */
#include "studies/calibration/encounters.h"

#include "studies/calibration/trial.h"
#include "tracks/read/load.h"

#include <stdlib.h>
#include <string.h>

/* m. People adapt their walk only if they would otherwise come within 1 m (Olivier et al., 2012).
 * Twice that also takes in the pairs that gave each other a wide berth. */
static const double passing_distance = 2;

/* The rest is chosen by judgement. Two people pass each other if they were so much further apart so
 * long before, and are so much further apart so long after. Companions fail this test. */
static const double least_approach = 1.5; /* m */
static const double least_parting = 0.5;  /* m */
enum { APPROACH_FRAMES = 2 * GW_DATASET_FPS, PARTING_FRAMES = GW_DATASET_FPS };

/* An encounter spans so many frames before and after the closest approach. Longer spans show more
 * of the anticipation, but fewer of them are isolated, so they are tried in this order. */
typedef struct time_span {
    int before, after;
} time_span;
static const time_span spans[] = {{4 * GW_DATASET_FPS, 3 * GW_DATASET_FPS},
                                  {3 * GW_DATASET_FPS, 2 * GW_DATASET_FPS},
                                  {5 * GW_DATASET_FPS / 2, 3 * GW_DATASET_FPS / 2}};

/* Someone who is seen for fewer frames of that span than this is left out of the excerpt. */
enum { MIN_FRAMES_SEEN = GW_DATASET_FPS };

typedef struct passing {
    size_t person[2];
    double frame, distance; /* of the closest approach */
    time_span span;
    size_t *member; /* the group in rising order, if the passing is kept */
    size_t members;
} passing;

typedef struct encounter_search {
    const gw_scoring_options *options;
    gw_arena arena;
    gw_recording tracks; /* with a row in every frame, from a person's first to its last */
    gw_frame_index frame_index;
    passing *passing;
    size_t passings, capacity;
    bool *is_taken; /* per row: it belongs to an encounter */
} encounter_search;

static double first_frame_of(const gw_recording *tracks, size_t person)
{
    return gw_frame_in(tracks, tracks->first[person]);
}

static double last_frame_of(const gw_recording *tracks, size_t person)
{
    return gw_frame_in(tracks, tracks->first[person + 1] - 1);
}

static size_t row_at(const gw_recording *tracks, size_t person, double frame)
{
    return tracks->first[person] + (size_t)(frame - first_frame_of(tracks, person));
}

static double distance_at(const gw_recording *tracks, const size_t person[2], double frame)
{
    return gw_distance(gw_position_in(tracks, row_at(tracks, person[0], frame)),
                       gw_position_in(tracks, row_at(tracks, person[1], frame)));
}

/* Whether the two are closest in the passing's frame, after approaching and before parting. */
static bool is_passing(const gw_recording *tracks, const passing *pair)
{
    const size_t *person = pair->person;
    const double first = fmax(first_frame_of(tracks, person[0]), first_frame_of(tracks, person[1]));
    const double last = fmin(last_frame_of(tracks, person[0]), last_frame_of(tracks, person[1]));
    if (pair->frame - APPROACH_FRAMES < first || pair->frame + PARTING_FRAMES > last)
        return false;
    if (distance_at(tracks, person, pair->frame - APPROACH_FRAMES) <
            pair->distance + least_approach ||
        distance_at(tracks, person, pair->frame + PARTING_FRAMES) < pair->distance + least_parting)
        return false;
    for (int k = -APPROACH_FRAMES; k <= PARTING_FRAMES; k++)
        if (distance_at(tracks, person, pair->frame + k) < pair->distance)
            return false;
    return true;
}

static gw_status list_passings_in(encounter_search *search, size_t index, gw_error *err)
{
    const gw_recording *tracks = &search->tracks;
    const gw_frame_index *frames = &search->frame_index;
    for (size_t a = frames->first[index]; a < frames->first[index + 1]; a++) {
        const gw_point at = gw_position_in(tracks, frames->row[a]);
        for (size_t b = a + 1; b < frames->first[index + 1]; b++) {
            const gw_point other = gw_position_in(tracks, frames->row[b]);
            const passing pair = {.person = {frames->person[a], frames->person[b]},
                                  .frame = gw_frame_in(tracks, frames->row[a]),
                                  .distance = gw_distance(at, other)};
            if (pair.distance > passing_distance || !is_passing(tracks, &pair) ||
                !gw_region_contains(&search->options->area, gw_lerp(at, other, 0.5)))
                continue;
            passing *grown =
                gw_grow(search->passing, &search->capacity, search->passings + 1, sizeof *grown);
            if (!grown)
                return GW_NO_MEMORY(err);
            search->passing = grown;
            search->passing[search->passings++] = pair;
        }
    }
    return GW_OK;
}

static int compare_by_time(const void *first, const void *second)
{
    const passing *a = first;
    const passing *b = second;
    if (a->frame != b->frame)
        return a->frame < b->frame ? -1 : 1;
    const size_t k = a->person[0] == b->person[0] ? 1 : 0;
    return (a->person[k] > b->person[k]) - (a->person[k] < b->person[k]);
}

static int compare_by_distance(const void *first, const void *second)
{
    const passing *a = first;
    const passing *b = second;
    if (a->distance != b->distance)
        return a->distance < b->distance ? -1 : 1;
    return compare_by_time(first, second);
}

static int compare_people(const void *first, const void *second)
{
    const size_t a = *(const size_t *)first;
    const size_t b = *(const size_t *)second;
    return (a > b) - (a < b);
}

typedef struct row_range {
    size_t begin, end;
} row_range;

static row_range rows_during(const gw_recording *tracks, size_t person, const passing *pair)
{
    return (row_range){gw_row_from(tracks, person, pair->frame - pair->span.before),
                       gw_row_from(tracks, person, pair->frame + pair->span.after + 1)};
}

/* Adds everyone who is near a member in one of its rows. Returns false if they are too many. */
static bool add_neighbours(const encounter_search *search, size_t row, size_t *member,
                           size_t *members)
{
    const gw_recording *tracks = &search->tracks;
    const gw_frame_index *frames = &search->frame_index;
    const size_t index = gw_frame_index_from(frames, tracks, gw_frame_in(tracks, row));
    for (size_t entry = frames->first[index]; entry < frames->first[index + 1]; entry++) {
        if (gw_distance(gw_position_in(tracks, row), gw_position_in(tracks, frames->row[entry])) >=
            search->options->isolation)
            continue;
        bool is_new = true;
        for (size_t k = 0; k < *members; k++)
            is_new &= member[k] != frames->person[entry];
        if (!is_new)
            continue;
        if (*members == (size_t)search->options->group_size)
            return false;
        member[(*members)++] = frames->person[entry];
    }
    return true;
}

/* Finds the pair's group by a breadth-first search. Returns its size, or 0 if it is too large or
 * shares a row with an earlier encounter. */
static size_t find_group(const encounter_search *search, const passing *pair, size_t *member)
{
    size_t members = 2;
    memcpy(member, pair->person, sizeof pair->person);
    for (size_t k = 0; k < members; k++) {
        const row_range rows = rows_during(&search->tracks, member[k], pair);
        for (size_t row = rows.begin; row < rows.end; row++)
            if (search->is_taken[row] || !add_neighbours(search, row, member, &members))
                return 0;
    }
    qsort(member, members, sizeof *member, compare_people);
    return members;
}

static gw_status keep_if_isolated(encounter_search *search, passing *pair, gw_arena *arena,
                                  gw_error *err)
{
    size_t member[GW_MAX_GROUP_SIZE];
    size_t members = 0;
    for (size_t k = 0; k < GW_COUNT(spans) && members == 0; k++) {
        pair->span = spans[k];
        members = find_group(search, pair, member);
    }
    if (members == 0)
        return GW_OK;
    pair->member = GW_NEW(arena, size_t, members);
    if (!pair->member)
        return GW_NO_MEMORY(err);
    for (size_t k = 0; k < members; k++) {
        const row_range rows = rows_during(&search->tracks, member[k], pair);
        for (size_t row = rows.begin; row < rows.end; row++)
            search->is_taken[row] = true;
        if (rows.end - rows.begin >= MIN_FRAMES_SEEN)
            pair->member[pair->members++] = member[k];
    }
    return GW_OK;
}

/* Renumbers the members as in the original, from which resampling may have dropped people. */
static gw_excerpt excerpt_of(const gw_recording *tracks, const passing *pair,
                             const gw_recording *original)
{
    for (size_t k = 0; k < pair->members; k++) {
        const char *label = tracks->label[pair->member[k]];
        while (original->label[pair->member[k]] != label)
            pair->member[k]++;
    }
    const double scale = original->fps / GW_DATASET_FPS;
    return (gw_excerpt){.person = pair->member,
                        .people = pair->members,
                        .first_frame = scale * (pair->frame - pair->span.before),
                        .end_frame = scale * (pair->frame + pair->span.after + 0.5)};
}

static gw_status find(encounter_search *search, const gw_recording *original, gw_arena *arena,
                      gw_encounters *encounters, gw_error *err)
{
    GW_TRY(gw_frame_index_init(&search->frame_index, &search->arena, &search->tracks, err));
    for (size_t index = 0; index < search->frame_index.frames; index++)
        GW_TRY(list_passings_in(search, index, err));
    if (search->passings == 0)
        return GW_OK;
    search->is_taken = GW_NEW(&search->arena, bool, search->tracks.table.rows);
    encounters->item = GW_NEW(arena, gw_isolated_encounter, search->passings);
    if (!search->is_taken || !encounters->item)
        return GW_NO_MEMORY(err);
    qsort(search->passing, search->passings, sizeof(passing), compare_by_distance);
    for (size_t k = 0; k < search->passings; k++)
        GW_TRY(keep_if_isolated(search, &search->passing[k], arena, err));
    qsort(search->passing, search->passings, sizeof(passing), compare_by_time);
    const char *const *label = search->tracks.label;
    for (const passing *pair = search->passing; pair < search->passing + search->passings; pair++)
        if (pair->member)
            encounters->item[encounters->count++] =
                (gw_isolated_encounter){excerpt_of(&search->tracks, pair, original),
                                        {label[pair->person[0]], label[pair->person[1]]}};
    return GW_OK;
}

gw_status gw_find_encounters(const gw_recording *tracks, const gw_scoring_options *options,
                             gw_arena *arena, gw_encounters *encounters, gw_error *err)
{
    encounter_search search = {.options = options};
    gw_report report;
    gw_report_init(&report);
    *encounters = (gw_encounters){0};
    gw_status status = gw_recording_resample(tracks, GW_DATASET_FPS, &search.tracks, &report, err);
    if (status == GW_OK)
        status = find(&search, tracks, arena, encounters, err);
    free(search.passing);
    gw_recording_free(&search.tracks);
    gw_arena_free(&search.arena);
    gw_report_free(&report);
    return status;
}
