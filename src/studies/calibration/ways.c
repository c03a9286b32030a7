/* Finds the gates and the exit of each walk. A walker takes the shortest route, which may
 * pass an obstacle on another side than its person did. It then gets the passages that the person
 * took as waypoints. These are lines and not points, so that walkers do not queue for them. All
 * distances here are judgements. */
#include "studies/calibration/ways.h"

#include "geometry/passages.h"
#include "studies/settings.h"

#include <string.h>

/* m. The first is wider than the margin that closes open ground. */
static const double widest_passage = 30;

/* m. A gate is at most this wide. In a wider passage it lies round the place where the person
 * passed. */
static const double gate_width = 2;

/* m. A person's way needs a gate if another may be shorter by the first. The queue before a narrow
 * passage pushes walkers aside, so there a way that is longer by the second is a rival too. */
static const double shortcut = 0.5;
static const double queue_detour = 2;

/* m. No gate lies nearer than this to the start, to the goal or to another gate. */
static const double gate_spacing = 1;

enum { MAX_GATES = 16 }; /* of one walk */

/* m, of the region that stands for a line. */
static const double line_thickness = 0.02;

/* m. A walk that ends further than this from every exit keeps its goal. */
static const double exit_reach = 1;

/* The rows of a person's walk from `from` to `to`, both included. */
typedef struct stretch {
    size_t person, from, to;
} stretch;

typedef struct way_finder {
    gw_trial *trial;
    gw_passages passages;
    gw_segment *exit_line;
    size_t exits;
} way_finder;

/* The walkable part of a thin strip along the line. *out is NULL if there is none. */
static gw_status strip_along(gw_trial *trial, gw_segment line, const gw_region **out, gw_error *err)
{
    gw_arena *arena = &trial->tracks.arena;
    gw_region *strip = GW_NEW(arena, gw_region, 1);
    gw_segment *edge = GW_NEW(arena, gw_segment, 4);
    *out = NULL;
    if (!strip || !edge)
        return GW_NO_MEMORY(err);
    const gw_point left =
        gw_times(line_thickness / 2, gw_left_of(gw_unit(gw_sub(line.to, line.from))));
    const gw_point corner[] = {gw_sub(line.from, left), gw_sub(line.to, left),
                               gw_add(line.to, left), gw_add(line.from, left)};
    *strip = (gw_region){.edge = edge, .edge_count = 4, .box = gw_box_empty()};
    for (size_t k = 0; k < 4; k++) {
        edge[k] = (gw_segment){corner[k], corner[(k + 1) % 4]};
        gw_box_add(&strip->box, corner[k]);
    }
    GW_TRY(gw_domain_clip(arena, &trial->domain, strip, err));
    *out = strip->edge_count > 0 ? strip : NULL;
    return GW_OK;
}

/* The row after the stretch's last crossing of the line. It is 0 if the stretch crosses the line as
 * often backwards as forwards. */
static size_t row_beyond(const gw_trial *trial, stretch part, gw_segment line)
{
    size_t last = 0;
    int balance = 0;
    for (size_t row = part.from + 1; row <= part.to; row++) {
        const gw_segment step = {gw_position_in(&trial->tracks, row - 1),
                                 gw_position_in(&trial->tracks, row)};
        const bool is_left = gw_side_of(line, step.to) > 0;
        if (is_left == (gw_side_of(line, step.from) > 0) ||
            gw_side_of(step, line.from) * gw_side_of(step, line.to) > 0)
            continue;
        balance += is_left ? 1 : -1;
        last = row;
    }
    return balance != 0 ? last : 0;
}

/* m: the shortest way between two points that touches the line, if there were no walls. By the law
 * of reflection, it divides the points' feet on the line in the ratio of their distances. */
static double length_through(gw_segment line, gw_point from, gw_point to)
{
    const double before = fabs(gw_side_of(line, from));
    const double both = before + fabs(gw_side_of(line, to));
    const gw_point between = gw_lerp(from, to, both > 0 ? before / both : 0);
    const gw_point touch = gw_lerp(line.from, line.to, gw_segment_nearest(line, between));
    return gw_distance(from, touch) + gw_distance(touch, to);
}

/* m: the length of the stretch, from corner to corner. */
static double length_by_corners(const gw_trial *trial, stretch part)
{
    double length = 0;
    for (size_t row = part.from, next = 0; row < part.to; row = next) {
        next = gw_trial_next_corner(trial, part.person, row);
        next = next < part.to ? next : part.to;
        length +=
            gw_distance(gw_position_in(&trial->tracks, row), gw_position_in(&trial->tracks, next));
    }
    return length;
}

/* The narrowest passage that the stretch takes, and the row beyond it, if a way through another
 * passage rivals the stretch. Otherwise NULL. */
static const gw_segment *needed_passage(const way_finder *finder, stretch part, bool is_whole,
                                        size_t *beyond)
{
    const gw_trial *trial = finder->trial;
    const gw_point from = gw_position_in(&trial->tracks, part.from);
    const gw_point to = gw_position_in(&trial->tracks, part.to);
    const gw_segment *narrowest = NULL;
    double taken = length_by_corners(trial, part);
    double other = INFINITY;
    for (size_t k = 0; k < finder->passages.count; k++) {
        const gw_segment *line = &finder->passages.item[k];
        if (gw_min(gw_segment_distance(*line, from), gw_segment_distance(*line, to)) < gate_spacing)
            continue;
        const size_t row = row_beyond(trial, part, *line);
        if (row == 0)
            other = gw_min(other, length_through(*line, from, to));
        else
            taken = gw_max(taken, length_through(*line, from, to));
        if (row > 0 && !narrowest) {
            narrowest = line;
            *beyond = row;
        }
    }
    const bool may_queue =
        is_whole && narrowest && gw_distance(narrowest->from, narrowest->to) <= gate_width;
    return other < taken + (may_queue ? queue_detour : -shortcut) ? narrowest : NULL;
}

/* The part of the line that is `gate_width` wide and lies round the point. */
static gw_segment narrowed(gw_segment line, gw_point round)
{
    if (gw_distance(line.from, line.to) <= gate_width)
        return line;
    const double half = gate_width / 2 / gw_distance(line.from, line.to);
    const double middle = gw_min(gw_max(gw_segment_nearest(line, round), half), 1 - half);
    return (gw_segment){gw_lerp(line.from, line.to, middle - half),
                        gw_lerp(line.from, line.to, middle + half)};
}

/* Each gate cuts its stretch in two, which may need gates of their own. */
static gw_status find_gates(const way_finder *finder, size_t person, gw_error *err)
{
    gw_trial *trial = finder->trial;
    gw_person_walk *walk = &trial->walk[person];
    gw_gate *gate = walk->gate = GW_NEW(&trial->tracks.arena, gw_gate, MAX_GATES);
    if (!gate)
        return GW_NO_MEMORY(err);
    for (size_t k = 0; k <= walk->gates && walk->gates < MAX_GATES;) {
        const stretch part = {person, k > 0 ? gate[k - 1].row : walk->begin,
                              k < walk->gates ? gate[k].row : walk->end - 1};
        gw_gate added = {0};
        const gw_segment *line = needed_passage(finder, part, walk->gates == 0, &added.row);
        if (line)
            GW_TRY(strip_along(trial, narrowed(*line, gw_position_in(&trial->tracks, added.row)),
                               &added.strip, err));
        if (!added.strip) {
            k++;
            continue;
        }
        memmove(&gate[k + 1], &gate[k], (walk->gates++ - k) * sizeof *gate);
        gate[k] = added;
    }
    return GW_OK;
}

static gw_status find_exit(const way_finder *finder, size_t person, gw_error *err)
{
    gw_trial *trial = finder->trial;
    gw_person_walk *walk = &trial->walk[person];
    const gw_point last = gw_trial_walkable_position(trial, walk->end - 1);
    const gw_segment *nearest = NULL;
    double least = exit_reach;
    for (size_t k = 0; k < finder->exits; k++) {
        const gw_segment *line = &finder->exit_line[k];
        if (gw_segment_distance(*line, last) < least && gw_distance(line->from, line->to) > 0) {
            least = gw_segment_distance(*line, last);
            nearest = line;
        }
    }
    return nearest && !walk->only_stands ? strip_along(trial, *nearest, &walk->exit_line, err)
                                         : GW_OK;
}

gw_status gw_trial_find_ways(gw_trial *trial, gw_error *err)
{
    way_finder finder = {.trial = trial};
    gw_arena *arena = &trial->tracks.arena;
    const gw_region *walkable = &trial->domain.walkable;
    if (trial->options->exits)
        GW_TRY(gw_option_lines(arena, trial->options->exits, "exits", &finder.exit_line,
                               &finder.exits, err));
    /* Without an obstacle that stands free, there is only one way. */
    if (walkable->edge_count > 0 && gw_region_ring_end(walkable, 0) < walkable->edge_count)
        GW_TRY(gw_passages_find(&finder.passages, arena, &trial->domain.walls, trial->tracks.box,
                                widest_passage, err));
    for (size_t person = 0; person < trial->tracks.people; person++) {
        if (finder.passages.count > 0)
            GW_TRY(find_gates(&finder, person, err));
        GW_TRY(find_exit(&finder, person, err));
    }
    return GW_OK;
}
