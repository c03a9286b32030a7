/* Finds a run's closest approach, its first and last arrival, the last use of each exit, and the
 * first walker who got stuck. */
#include "plot/replay/events.h"

#include <string.h>

json_t *gw_replay_walker_id(const gw_run_view *view, size_t walker)
{
    char id[256];
    if (view->label)
        gw_format(id, sizeof id, "%s", view->label[walker]);
    else
        gw_format(id, sizeof id, "%zu", walker + 1);
    gw_make_utf8(id);
    return json_string(id);
}

double gw_replay_arrival_time(const gw_run_view *view, size_t walker)
{
    const gw_run_stats *stats = view->stats;
    if (view->recording || gw_ends_at_horizon(view->scene->model) ||
        walker >= stats->walker_count || !stats->walker[walker].arrived)
        return NAN;
    return stats->walker[walker].arrival_time;
}

static json_t *event_json(const gw_run_view *view, const char *kind, double time, size_t walker)
{
    return json_pack("{ss sf s[o]}", "kind", kind, "time", time, "ids",
                     gw_replay_walker_id(view, walker));
}

/* Each of the following returns false if memory runs out. */

static bool add_closest_approach(const gw_run_view *view, json_t *events)
{
    const gw_approach *closest = &view->closest;
    if (!isfinite(closest->distance))
        return true;
    const gw_point one = gw_sub(closest->position[0], view->replay->origin);
    const gw_point other = gw_sub(closest->position[1], view->replay->origin);
    json_t *event = json_pack("{ss sf s[oo] sf s[[ff][ff]]}", "kind", "closest", "time",
                              closest->time, "ids", gw_replay_walker_id(view, closest->id[0] - 1),
                              gw_replay_walker_id(view, closest->id[1] - 1), "distance",
                              closest->distance, "places", one.x, one.y, other.x, other.y);
    return json_array_append_new(events, event) == 0;
}

static bool add_arrivals(const gw_run_view *view, json_t *events)
{
    double first_time = INFINITY;
    double last_time = -INFINITY;
    size_t first = 0;
    size_t last = 0;
    for (size_t i = 0; i < view->scene->walker_count; i++) {
        const double time = gw_replay_arrival_time(view, i);
        if (time < first_time) {
            first_time = time;
            first = i;
        }
        if (time >= last_time) {
            last_time = time;
            last = i;
        }
    }
    if (!isfinite(first_time))
        return true;
    if (json_array_append_new(events, event_json(view, "first", first_time, first)) != 0)
        return false;
    return last == first ||
           json_array_append_new(events, event_json(view, "last", last_time, last)) == 0;
}

/* With a single exit, its last use is the last arrival. The table is in the order of time. */
static bool add_last_uses_of_exits(const gw_run_view *view, json_t *events)
{
    const gw_exits *exits = &view->scene->exits;
    const gw_table *table = gw_report_table(view->report, "evacuation");
    for (size_t k = 0; table && exits->count > 1 && k < exits->count; k++) {
        const char *name = exits->exit[k]->name;
        size_t end = table->rows;
        while (end > 0 && strcmp(gw_table_text(table, "exit", end - 1), name) != 0)
            end--;
        if (end == 0)
            continue;
        json_t *event = event_json(view, "exit", gw_table_column(table, "t")[end - 1],
                                   (size_t)gw_table_column(table, "id")[end - 1] - 1);
        if (json_array_append_new(events, event) != 0 ||
            json_object_set_new(event, "exit", json_string(name)) != 0)
            return false;
    }
    return true;
}

static bool add_first_stuck(const gw_run_view *view, json_t *events)
{
    const json_t *stuck =
        json_object_get(json_object_get(view->report->blocks, "simulation"), "stuck");
    double time = INFINITY;
    size_t id = 0;
    for (size_t k = 0; k < json_array_size(stuck); k++) {
        const json_t *walker = json_array_get(stuck, k);
        const double since = json_number_value(json_object_get(walker, "since"));
        if (since < time) {
            time = since;
            id = (size_t)json_integer_value(json_object_get(walker, "id"));
        }
    }
    return id == 0 || json_array_append_new(events, event_json(view, "stuck", time, id - 1)) == 0;
}

json_t *gw_replay_events(const gw_run_view *view)
{
    json_t *events = json_array();
    if (add_closest_approach(view, events) && add_arrivals(view, events) &&
        add_last_uses_of_exits(view, events) && add_first_stuck(view, events))
        return events;
    json_decref(events);
    return NULL;
}
