/* Finds when each path crosses each narrow passage, and compares those times. */
#include "games/equilibria/passage_order.h"

/* s. One who comes later than this has not had to wait for the other. Set by eye. */
static const double longest_headway = 3;

/* A longer queue is cut short in the text. */
enum { MAX_NAMED = 8 };

static double crossing_time(const gw_scene_paths *paths, size_t player, gw_segment passage)
{
    if (!gw_boxes_intersect(paths->box[player], gw_box_of(passage)))
        return NAN;
    for (int n = paths->present[player].first; n < paths->present[player].last; n++) {
        const gw_segment step = gw_path_step(paths, player, n);
        const double before = gw_side_of(passage, step.from);
        const double after = gw_side_of(passage, step.to);
        if ((before > 0) != (after > 0) &&
            gw_side_of(step, passage.from) * gw_side_of(step, passage.to) <= 0)
            return paths->dt * (n + before / (before - after));
    }
    return NAN;
}

gw_status gw_passage_times_init(gw_passage_times *times, gw_arena *arena,
                                const gw_scene_paths *paths, const gw_passages *passages,
                                gw_error *err)
{
    const size_t players = paths->profile.players;
    *times = (gw_passage_times){paths, passages, GW_NEW(arena, double, players * passages->count)};
    if (!times->time)
        return GW_NO_MEMORY(err);
    for (size_t p = 0; p < players; p++)
        for (size_t k = 0; k < passages->count; k++)
            times->time[p * passages->count + k] = crossing_time(paths, p, passages->item[k]);
    return GW_OK;
}

static double time_of(const gw_passage_times *times, size_t player, const gw_segment *passage)
{
    return times->time[player * times->passages->count + (size_t)(passage - times->passages->item)];
}

/* Whether the player's body is in the passage at that time. */
static bool occupies(const gw_scene_paths *paths, size_t player, gw_segment passage, double time)
{
    const double fraction = time / (paths->dt * paths->profile.steps);
    return gw_is_present(&paths->profile, player, fraction) &&
           gw_segment_distance(passage, gw_profile_at(&paths->profile, player, fraction)) <
               paths->scene->walker[player].radius;
}

gw_passage_order gw_passage_order_of(const gw_passage_times *times, size_t one, size_t other)
{
    const gw_passage_order none = {0};
    gw_passage_order order = none;
    double earlier_headway = 0;
    for (size_t k = 0; k < times->passages->count; k++) {
        const gw_segment *passage = &times->passages->item[k];
        const double time[] = {time_of(times, one, passage), time_of(times, other, passage)};
        const double headway = time[1] - time[0];
        if (isnan(headway))
            continue;
        if (headway * earlier_headway < 0 || occupies(times->paths, one, *passage, time[1]) ||
            occupies(times->paths, other, *passage, time[0]))
            return none;
        earlier_headway = headway;
        if (!order.passage && fabs(headway) <= longest_headway)
            order = headway > 0 ? (gw_passage_order){passage, one, other}
                                : (gw_passage_order){passage, other, one};
    }
    return order;
}

/* Lists the first to go through, up to MAX_NAMED. Returns how many go through in all. */
static size_t list_queue(const gw_passage_times *times, const gw_segment *passage,
                         size_t queue[MAX_NAMED])
{
    const size_t players = times->paths->profile.players;
    size_t count = 0;
    for (size_t p = 0; p < players; p++) {
        const double time = time_of(times, p, passage);
        if (isnan(time))
            continue;
        size_t ahead = 0;
        for (size_t q = 0; q < players; q++)
            ahead += q < p ? time_of(times, q, passage) <= time : time_of(times, q, passage) < time;
        if (ahead < MAX_NAMED)
            queue[ahead] = p + 1;
        count++;
    }
    return count;
}

void gw_passage_order_in_words(const gw_passage_times *times, const gw_segment *passage, char *text,
                               size_t size)
{
    size_t queue[MAX_NAMED] = {0};
    const size_t count = list_queue(times, passage, queue);
    if (times->paths->profile.players == 2) {
        gw_format(text, size, "%zu goes through first", queue[0]);
    } else if (count == 2) {
        gw_format(text, size, "%zu goes through before %zu", queue[0], queue[1]);
    } else {
        gw_format(text, size, "they go through in the order %zu", queue[0]);
        for (size_t k = 1; k < count && k < MAX_NAMED; k++)
            gw_append(text, size, ", %zu", queue[k]);
        gw_append(text, size, "%s", count > MAX_NAMED ? ", ..." : "");
    }
}
