/* Encodes the replay buffers as compact JSON, and writes it into one page with the scripts that
 * decode and play it. */
#include "plot/replay/replay.h"

#include "plot/replay/events.h"
#include "plot/replay/series.h"

#include <stdlib.h>
#include <string.h>

/* The build embeds the page and the scripts of this folder as strings. */
extern const char gw_file_page_html[], gw_file_decode_js[], gw_file_walker_js[], gw_file_room_js[],
    gw_file_crowd_js[], gw_file_panel_js[], gw_file_state_js[], gw_file_view_js[],
    gw_file_details_js[], gw_file_events_js[], gw_file_key_js[], gw_file_pointer_js[],
    gw_file_keyboard_js[], gw_file_player_js[];

/* In the order in which they run. */
static const char *const scripts[] = {gw_file_decode_js, gw_file_walker_js,  gw_file_room_js,
                                      gw_file_crowd_js,  gw_file_panel_js,   gw_file_state_js,
                                      gw_file_view_js,   gw_file_details_js, gw_file_events_js,
                                      gw_file_key_js,    gw_file_pointer_js, gw_file_keyboard_js,
                                      gw_file_player_js};

enum { MAX_OUTLINED = 100 }; /* entries of the scenario whose targets are drawn */

/* The page stores positions in whole millimetres, and times in whole microseconds. */
static const double millimetres_per_metre = 1e3;
static const double microseconds_per_second = 1e6;

/* The series of a track: the frame, x, y, the speed, and perhaps the nearest distance. */
enum { TRACK_SERIES = 5 };

typedef struct page_encoder {
    gw_arena arena;
    const gw_run_view *view;
    char *text; /* scratch */
    bool failed;
} page_encoder;

static void append(page_encoder *encoder, json_t *list, json_t *value)
{
    encoder->failed |= json_array_append_new(list, value) != 0;
}

/* Points are relative to the buffer's origin, so that large coordinates keep their precision. */
static json_t *point_json(const page_encoder *encoder, gw_point point)
{
    const gw_point at = gw_sub(point, encoder->view->replay->origin);
    return json_pack("[ff]", at.x, at.y);
}

static json_t *box_json(const page_encoder *encoder, gw_box box)
{
    return json_pack("[oo]", point_json(encoder, box.low), point_json(encoder, box.high));
}

static json_t *add_rings(page_encoder *encoder, json_t *rings, const gw_region *region)
{
    for (size_t first = 0, end = 0; first < region->edge_count; first = end) {
        json_t *ring = json_array();
        end = gw_region_ring_end(region, first);
        for (size_t k = first; k < end; k++)
            append(encoder, ring, point_json(encoder, region->edge[k].from));
        append(encoder, rings, ring);
    }
    return rings;
}

/* For a grid model, the walkable area does not show the map's blocked cells. They are listed as
 * boxes, one for each run of blocked cells in a row. */
static json_t *blocks_json(page_encoder *encoder)
{
    const gw_tiles *tiles = &encoder->view->scene->domain.tiles;
    json_t *blocks = json_array();
    if (!encoder->view->scene->model->grid_step || !tiles->cell)
        return blocks;
    for (size_t row = 0; row < tiles->height; row++) {
        const char *cell = tiles->cell + row * tiles->width;
        for (size_t first = 0, end = 0; first < tiles->width; first = end + 1) {
            for (end = first; end < tiles->width && cell[end] == '#';)
                end++;
            if (end > first)
                append(encoder, blocks,
                       box_json(encoder, (gw_box){{(double)first - 0.5, (double)row - 0.5},
                                                  {(double)end - 0.5, (double)row + 0.5}}));
        }
    }
    return blocks;
}

static json_t *targets_json(page_encoder *encoder)
{
    const gw_scene *scene = encoder->view->scene;
    json_t *rings = json_array();
    for (size_t i = 0; i < scene->entry_count && i < MAX_OUTLINED; i++)
        for (size_t k = 0; k < scene->entry[i].targets; k++)
            if (scene->entry[i].target[k].region && !scene->entry[i].target[k].exits)
                (void)add_rings(encoder, rings, scene->entry[i].target[k].region);
    return rings;
}

static json_t *exits_json(page_encoder *encoder)
{
    const gw_exits *exits = &encoder->view->scene->exits;
    json_t *list = json_array();
    for (size_t k = 0; k < exits->count; k++) {
        const gw_region *region = exits->exit[k]->region;
        if (region)
            append(encoder, list,
                   json_pack("{sssoso}", "name", exits->exit[k]->name, "rings",
                             add_rings(encoder, json_array(), region), "middle",
                             point_json(encoder, gw_lerp(region->box.low, region->box.high, 0.5))));
    }
    return list;
}

static json_t *text_json(const char *text, const char *end)
{
    return json_stringn_nocheck(text, (size_t)(end - text));
}

static json_t *track_json(const page_encoder *encoder, const uint32_t *indices, size_t count)
{
    const gw_replay_position *position = encoder->view->replay->position;
    const bool has_nearest = encoder->view->replay->walker_stride > 1;
    gw_series so_far[TRACK_SERIES] = {0};
    char *end = encoder->text;
    for (size_t k = 0; k < count; k++) {
        const gw_replay_position sample = position[indices[k]];
        end = gw_series_put(end, &so_far[0], sample.frame);
        end = gw_series_put(end, &so_far[1], millimetres_per_metre * sample.x);
        end = gw_series_put(end, &so_far[2], millimetres_per_metre * sample.y);
        end = gw_series_put_figure(end, &so_far[3], sample.speed);
        if (has_nearest)
            end = gw_series_put_figure(end, &so_far[4], sample.nearest);
    }
    return text_json(encoder->text, end);
}

static double rgb_of(gw_colour colour)
{
    return 65536 * round(255 * colour.red) + 256 * round(255 * colour.green) +
           round(255 * colour.blue);
}

/* A walker's facts are one entry in each of these series. decodeWalkers in walker.js names them. */
enum { FACTS = 9 };

static char *put_facts(char *end, gw_series so_far[FACTS], const gw_run_view *view, size_t index)
{
    const gw_walker *walker = &view->scene->walker[index];
    const bool walks = !view->recording && walker->has_goal;
    const bool has_point = walks && !walker->entry->target[walker->entry->targets - 1].region;
    const gw_point goal = has_point ? gw_sub(walker->goal, view->replay->origin) : (gw_point){0, 0};
    const double path_length =
        view->recording
            ? gw_table_column(gw_report_table(view->report, "people"), "path_length")[index]
            : view->stats->walker[index].path_length;
    end = gw_series_put(end, &so_far[0], (double)index);
    end = gw_series_put(end, &so_far[1], rgb_of(gw_walker_colour(view, index)));
    end = gw_series_put(end, &so_far[2], millimetres_per_metre * walker->radius);
    end = gw_series_put(end, &so_far[3], has_point);
    end = gw_series_put(end, &so_far[4], millimetres_per_metre * goal.x);
    end = gw_series_put(end, &so_far[5], millimetres_per_metre * goal.y);
    end = gw_series_put_figure(end, &so_far[6], walks ? walker->speed : NAN);
    end = gw_series_put_figure(end, &so_far[7], path_length);
    return gw_series_put_figure(end, &so_far[8], gw_replay_arrival_time(view, index));
}

/* The times of the rows before and after each gap in a person's track. */
static json_t *gaps_json(page_encoder *encoder, size_t person)
{
    const gw_recording *tracks = encoder->view->recording;
    const double longest_step = gw_longest_regular_step(tracks, person);
    json_t *gaps = json_array();
    for (size_t row = tracks->first[person] + 1; row < tracks->first[person + 1]; row++) {
        const double before = gw_frame_in(tracks, row - 1) - tracks->first_frame;
        const double after = gw_frame_in(tracks, row) - tracks->first_frame;
        if (after - before > longest_step)
            append(encoder, gaps, json_pack("[ff]", before / tracks->fps, after / tracks->fps));
    }
    return gaps;
}

static json_t *density_images_json(page_encoder *encoder, size_t walker)
{
    const gw_replay_buffer *replay = encoder->view->replay;
    json_t *images = json_array();
    for (size_t k = 0; k < replay->images; k++) {
        const gw_density_image *image = &replay->image[k];
        if (image->walker != walker)
            continue;
        const size_t cells = gw_grid_size(&image->grid);
        for (size_t i = 0; i < cells; i++)
            encoder->text[i] = gw_base64_digits[image->shade[i]];
        append(encoder, images,
               json_pack("{sfsfsosIss%}", "time", image->time, "darkest", image->darkest, "box",
                         box_json(encoder, gw_grid_box(&image->grid)), "columns",
                         (json_int_t)image->grid.cells[0], "shades", encoder->text, cells));
    }
    return images;
}

static json_t *populations_json(page_encoder *encoder)
{
    json_t *list = json_array();
    for (size_t p = 0; p < encoder->view->replay->populations; p++)
        append(encoder, list,
               json_pack("{sfso}", "rgb", rgb_of(gw_series_colour(p)), "densities",
                         density_images_json(encoder, p)));
    return list;
}

/* A walker's plans are interleaved series with one entry per plan: its frame, its count of points,
 * and the values of each of `points` points. */
static json_t *walker_plans_json(const gw_stored_plan *const *plan, size_t count, size_t points,
                                 char *text)
{
    gw_series frame = {0};
    gw_series length = {0};
    gw_series value[GW_MAX_PLAN_POINTS][GW_PLAN_VALUES] = {0};
    char *end = text;
    for (size_t i = 0; i < count; i++) {
        end = gw_series_put(end, &frame, (double)plan[i]->frame);
        end = gw_series_put(end, &length, plan[i]->count);
        for (size_t k = 0; k < points; k++)
            for (int v = 0; v < GW_PLAN_VALUES; v++)
                end = gw_series_put(end, &value[k][v], plan[i]->point[k][v]);
    }
    return text_json(text, end);
}

static int by_walker_and_frame(const void *first, const void *second)
{
    const gw_stored_plan *a = *(const gw_stored_plan *const *)first;
    const gw_stored_plan *b = *(const gw_stored_plan *const *)second;
    if (a->walker != b->walker)
        return a->walker < b->walker ? -1 : 1;
    return (a->frame > b->frame) - (a->frame < b->frame);
}

/* The plans by the walkers' ids; null if there are none. */
static json_t *plans_json(page_encoder *encoder)
{
    enum { VALUE_DIGITS = 4 }; /* of a second difference of 16-bit numbers */
    const gw_plan_buffer *plans = &encoder->view->replay->plans;
    if (plans->count == 0)
        return json_null();
    const gw_stored_plan **sorted = GW_NEW(&encoder->arena, const gw_stored_plan *, plans->count);
    if (!sorted)
        return NULL;
    size_t points = 0;
    for (size_t k = 0; k < plans->count; k++) {
        sorted[k] = &plans->plan[k];
        points = plans->plan[k].count > points ? plans->plan[k].count : points;
    }
    qsort((void *)sorted, plans->count, sizeof(gw_stored_plan *), by_walker_and_frame);
    char *text =
        GW_NEW(&encoder->arena, char,
               plans->count *(GW_SERIES_DIGITS + VALUE_DIGITS * (1 + points * GW_PLAN_VALUES)));
    if (!text)
        return NULL;
    json_t *by_id = json_object();
    for (size_t first = 0, end = 0; first < plans->count; first = end) {
        while (end < plans->count && sorted[end]->walker == sorted[first]->walker)
            end++;
        char id[GW_NUMBER_SIZE];
        gw_format(id, sizeof id, "%zu", sorted[first]->walker + (size_t)1);
        encoder->failed |=
            json_object_set_new(by_id, id,
                                walker_plans_json(sorted + first, end - first, points, text)) != 0;
    }
    return json_pack("{sI sI sI sf so}", "points", (json_int_t)points, "walkerStride",
                     (json_int_t)plans->walker_stride, "frameStride",
                     (json_int_t)plans->frame_stride, "frameInterval",
                     encoder->view->scene->frame_interval, "byId", by_id);
}

/* Groups the positions by walker, with a counting sort. Each list of the result is empty, or has an
 * item for each walker that is shown. */
static json_t *walkers_json(page_encoder *encoder)
{
    const gw_replay_buffer *replay = encoder->view->replay;
    const size_t count = 1 + (encoder->view->scene->walker_count - 1) / replay->walker_stride;
    uint32_t *next = GW_NEW(&encoder->arena, uint32_t, count + 1);
    uint32_t *order = GW_NEW(&encoder->arena, uint32_t, replay->positions);
    char *facts = GW_NEW(&encoder->arena, char, count *FACTS *GW_SERIES_DIGITS);
    if (encoder->arena.failed)
        return NULL;
    for (size_t k = 0; k < replay->positions; k++)
        next[replay->position[k].walker / replay->walker_stride + 1]++;
    for (size_t i = 0; i < count; i++)
        next[i + 1] += next[i];
    for (uint32_t k = 0; k < replay->positions; k++)
        order[next[replay->position[k].walker / replay->walker_stride]++] = k;
    json_t *tracks = json_array();
    json_t *ids = json_array();
    json_t *gaps = json_array();
    json_t *densities = json_array();
    gw_series so_far[FACTS] = {0};
    char *end = facts;
    for (size_t i = 0, first = 0; i < count; first = next[i++]) {
        const size_t walker = i * replay->walker_stride;
        if (next[i] == first)
            continue;
        end = put_facts(end, so_far, encoder->view, walker);
        append(encoder, tracks, track_json(encoder, order + first, next[i] - first));
        if (encoder->view->recording) {
            append(encoder, ids, gw_replay_walker_id(encoder->view, walker));
            append(encoder, gaps, gaps_json(encoder, walker));
        }
        if (replay->images > 0 && replay->populations == 0)
            append(encoder, densities, density_images_json(encoder, walker));
    }
    return json_pack("{so so so so so}", "facts", text_json(facts, end), "tracks", tracks, "ids",
                     ids, "gaps", gaps, "densities", densities);
}

static json_t *times_json(const page_encoder *encoder)
{
    const gw_replay_buffer *replay = encoder->view->replay;
    gw_series so_far = {0};
    char *end = encoder->text;
    for (size_t k = 0; k < replay->frames; k++)
        end = gw_series_put(end, &so_far, microseconds_per_second * replay->time[k]);
    return text_json(encoder->text, end);
}

static json_t *room_json(page_encoder *encoder)
{
    const gw_domain *domain = &encoder->view->scene->domain;
    return json_pack("{sb so so so so}", "open", domain->walkable.unbounded, "walls",
                     add_rings(encoder, json_array(), &domain->walkable), "targets",
                     targets_json(encoder), "exits", exits_json(encoder), "blocks",
                     blocks_json(encoder));
}

/* The origin and the start time are text, since the page's numbers have too few digits for them. */
static json_t *run_json(page_encoder *encoder)
{
    const gw_run_view *view = encoder->view;
    const gw_replay_buffer *replay = view->replay;
    const gw_recording *tracks = view->recording;
    char start[3][GW_NUMBER_SIZE] = {0};
    (void)gw_print_rounded(start[0], replay->origin.x);
    (void)gw_print_rounded(start[1], replay->origin.y);
    (void)gw_print_rounded(start[2], tracks ? gw_time_of(tracks, tracks->first_frame) : 0);
    return json_pack(
        "{ss ss sb sI sI sb sb s[ss] ss so so so so so so so}", "name", gw_run_view_name(view),
        "status", tracks ? "" : gw_outcome_name(view->report->outcome), "recorded", tracks != NULL,
        "walkerStride", (json_int_t)replay->walker_stride, "frameStride",
        (json_int_t)replay->frame_stride, "crowd", view->crowd, "downwards",
        view->scene->domain.tiles.cell != NULL, "origin", start[0], start[1], "startTime", start[2],
        "range", box_json(encoder, view->range), "room", room_json(encoder), "times",
        times_json(encoder), "walkers", walkers_json(encoder), "plans", plans_json(encoder),
        "populations", populations_json(encoder), "events", gw_replay_events(view));
}

static json_t *panel_json(const gw_run_view *view)
{
    const gw_replay_buffer *replay = view->replay;
    size_t longest = replay->frames * TRACK_SERIES * GW_SERIES_DIGITS;
    for (size_t k = 0; k < replay->images; k++)
        longest = (size_t)fmax((double)longest, (double)gw_grid_size(&replay->image[k].grid));
    page_encoder encoder = {.view = view};
    encoder.text = GW_NEW(&encoder.arena, char, longest);
    json_t *panel = encoder.text ? run_json(&encoder) : NULL;
    gw_arena_free(&encoder.arena);
    if (!encoder.failed)
        return panel;
    json_decref(panel);
    return NULL;
}

gw_status gw_replay_write(const gw_run_view *view, size_t count, FILE *file, gw_error *err)
{
    json_t *data = json_pack("{sss[]}", "title", view->title, "panels");
    bool failed = false;
    for (size_t k = 0; k < count; k++)
        failed |= json_array_append_new(json_object_get(data, "panels"), panel_json(&view[k])) != 0;
    (void)fputs(gw_file_page_html, file);
    failed = failed || !gw_html_json(data, "data", file);
    (void)fputs("<script>\n'use strict';\n", file);
    for (size_t k = 0; k < GW_COUNT(scripts); k++)
        (void)fputs(scripts[k], file);
    (void)fputs("</script>\n", file);
    json_decref(data);
    return failed ? GW_NO_MEMORY(err) : GW_OK;
}

gw_status gw_replay_add(const gw_run_view *view, size_t count, gw_folder *folder, gw_error *err)
{
    FILE *file = NULL;
    GW_TRY(gw_folder_add(folder, "replay.html", &file, err));
    return gw_replay_write(view, count, file, err);
}
