/* Prepares a recording for scoring: resamples it, marks its gaps, and estimates when each person
 * walks, where to, and how fast. The thresholds here are heuristics, not values from a paper. */
#include "studies/calibration/trial.h"

#include "tracks/read/load.h"

#include <gsl/gsl_sort.h>
#include <gsl/gsl_statistics.h>
#include <string.h>

/* Frames over which a velocity is averaged. More frames smooth the sway of a step, but lag more. */
enum { VELOCITY_WINDOW = 4 };

/* A person stands if it stays within a distance of a track's end for over half a second. The
 * distance is larger at the goal, since people slow down long before they stop. */
static const double sway_at_start = 0.1;     /* m */
static const double sway_at_goal = 0.3;      /* m */
enum { LONGEST_PAUSE = GW_DATASET_FPS / 2 }; /* frames, that do not yet count as standing */
enum { STANDING_ROWS_KEPT = 2 };             /* next to the walk, so that it has its first step */

/* m. Until somebody is this far from its first position, the people wait for a signal. */
static const double waiting_range = 1;
enum { SHORTEST_WAIT = 2 * GW_DATASET_FPS }; /* frames; the rule for standing finds a shorter one */

/* m/s, about half a free walking speed. Who never reaches it is held up, and who ends its track
 * faster has not stopped. */
static const double jam_speed = 0.7;

/* A person is held up too if it has so many others within the range for most of its walk. That is
 * about one person per square metre, where the speed is a fifth lower on Weidmann's curve. */
static const double crowd_range = 1.5; /* m */
enum { CROWD_SIZE = 7, CROWD_SAMPLES = 5 };

/* m. A wall this near ahead of a track's end leaves a body no room, or makes a walker brake. */
static const double stopping_distance = 0.5;
static const double braking_distance = 1.5;

/* The preferred speed is a high quantile of a person's speeds, since others mostly slow it down. */
static const double speed_quantile = 0.8;
static const double min_speed = 0.1; /* m/s */

/* m. A person turns back if its distance from its goal grows by more than a detour would add. */
static const double longest_detour = 3;

/* A gap lasts longer than this, and longer than so many of the person's shortest steps. */
static const double shortest_gap = 0.5; /* s */
static const double steps_per_gap = 2;
static const double frame_tolerance = 1e-6; /* frames, of rounding */

/* m. A position nearer to a wall than this is moved off it. */
static const double wall_tolerance = 1e-5;

/* m, between the tracks and the box that closes a domain of obstacles alone. */
static const double open_ground_margin = 20;

static gw_point mean_velocity(const gw_recording *tracks, size_t from, size_t to)
{
    if (from == to)
        return (gw_point){0, 0};
    return gw_times(tracks->fps / (gw_frame_in(tracks, to) - gw_frame_in(tracks, from)),
                    gw_sub(gw_position_in(tracks, to), gw_position_in(tracks, from)));
}

gw_point gw_trial_velocity(const gw_trial *trial, size_t person, size_t row)
{
    const gw_recording *tracks = &trial->tracks;
    const size_t first = tracks->first[person];
    const size_t last = tracks->first[person + 1] - 1;
    if (trial->velocity[0] && isfinite(trial->velocity[0][row] + trial->velocity[1][row]))
        return (gw_point){trial->velocity[0][row], trial->velocity[1][row]};
    if (row == first)
        return mean_velocity(tracks, row,
                             row + VELOCITY_WINDOW < last ? row + VELOCITY_WINDOW : last);
    return mean_velocity(tracks, row > first + VELOCITY_WINDOW ? row - VELOCITY_WINDOW : first,
                         row);
}

gw_point gw_trial_within_walls(const gw_trial *trial, gw_point at)
{
    const gw_region *walkable = &trial->domain.walkable;
    if (gw_region_contains(walkable, at) &&
        gw_edges_distance(&trial->domain.walls, at, 1) > wall_tolerance)
        return at;
    return gw_region_off_edges(walkable, gw_region_nearest(walkable, at));
}

gw_point gw_trial_walkable_position(const gw_trial *trial, size_t row)
{
    return gw_trial_within_walls(trial, gw_position_in(&trial->tracks, row));
}

/* By bisection, which assumes that the track does not come back into sight. */
size_t gw_trial_next_corner(const gw_trial *trial, size_t person, size_t row)
{
    const gw_person_walk *walk = &trial->walk[person];
    const gw_edge_tree *walls = &trial->domain.walls;
    if (walls->convex || row + 1 >= walk->end)
        return walk->end;
    const gw_point from = gw_trial_walkable_position(trial, row);
    if (gw_edges_in_sight(walls, from, walk->goal))
        return walk->end;
    size_t seen = row + 1;
    size_t hidden = walk->end;
    while (seen + 1 < hidden) {
        const size_t middle = (seen + hidden) / 2;
        if (gw_edges_in_sight(walls, from, gw_position_in(&trial->tracks, middle)))
            seen = middle;
        else
            hidden = middle;
    }
    return seen;
}

/* How many of the rows from `begin` to just before `end` the person spends standing at its start,
 * or else at its goal. At least two rows are left. */
static size_t rows_standing(const gw_recording *tracks, size_t begin, size_t end, bool at_start)
{
    const double sway = at_start ? sway_at_start : sway_at_goal;
    const gw_point spot = gw_position_in(tracks, at_start ? begin : end - 1);
    size_t count = 0;
    while (count + 2 < end - begin) {
        const size_t next = at_start ? begin + count + 1 : end - count - 2;
        if (gw_distance(spot, gw_position_in(tracks, next)) >= sway)
            break;
        count++;
    }
    return count > LONGEST_PAUSE ? count - STANDING_ROWS_KEPT : 0;
}

/* The frame in which the first person sets off, if all have waited until then; otherwise 0. People
 * who wait long shift about, so each alone would seem to set off much earlier. */
static double starting_signal(const gw_recording *tracks)
{
    double left_at = INFINITY;
    double signal = 0;
    for (size_t person = 0; person < tracks->people; person++) {
        const size_t first = tracks->first[person];
        size_t row = first;
        while (row < tracks->first[person + 1] &&
               gw_distance(gw_position_in(tracks, first), gw_position_in(tracks, row)) <
                   waiting_range)
            row++;
        if (row == tracks->first[person + 1] || gw_frame_in(tracks, row) >= left_at)
            continue;
        left_at = gw_frame_in(tracks, row);
        while (row >= first + GW_DATASET_FPS &&
               gw_distance(gw_position_in(tracks, row - GW_DATASET_FPS),
                           gw_position_in(tracks, row)) >= sway_at_start)
            row--;
        signal = gw_frame_in(tracks, row);
    }
    return signal >= SHORTEST_WAIT ? signal : 0;
}

/* On average, a person also walks on for half a frame after its last row. */
gw_point gw_trial_goal(const gw_trial *trial, const gw_person_walk *walk, double reach)
{
    const gw_point last = gw_trial_walkable_position(trial, walk->end - 1);
    const gw_point beyond =
        gw_add(last, gw_add(gw_times(reach, gw_unit(walk->last_velocity)),
                            gw_times(0.5 / GW_DATASET_FPS, walk->last_velocity)));
    return gw_edges_in_sight(&trial->domain.walls, last, beyond)
               ? gw_trial_within_walls(trial, beyond)
               : last;
}

static bool ends_before_wall(const gw_trial *trial, const gw_person_walk *walk, double distance)
{
    const gw_point last = gw_trial_walkable_position(trial, walk->end - 1);
    const gw_point ahead = gw_add(last, gw_times(distance, gw_unit(walk->last_velocity)));
    return gw_length(walk->last_velocity) > jam_speed &&
           !gw_edges_in_sight(&trial->domain.walls, last, ahead);
}

/* `speed` is scratch, with room for a value per frame. */
static gw_person_walk estimate_walk(const gw_trial *trial, size_t person, double signal,
                                    double *speed)
{
    const gw_recording *tracks = &trial->tracks;
    gw_person_walk walk = {.begin = tracks->first[person], .end = tracks->first[person + 1]};
    walk.begin += rows_standing(tracks, walk.begin, walk.end, true);
    walk.only_stands = walk.begin > tracks->first[person];
    for (size_t row = walk.begin; row < walk.end; row++)
        walk.only_stands &= gw_distance(gw_position_in(tracks, tracks->first[person]),
                                        gw_position_in(tracks, row)) < sway_at_goal;
    walk.end -= rows_standing(tracks, walk.begin, walk.end, false);
    const size_t signal_row = gw_row_from(tracks, person, signal);
    if (signal_row > walk.begin && signal_row + 1 < walk.end)
        walk.begin = signal_row;
    const size_t rows = walk.end - walk.begin;
    const size_t window = rows > VELOCITY_WINDOW ? VELOCITY_WINDOW : rows - 1;
    walk.speed = trial->options->speed;
    if (walk.speed == GW_AUTO) {
        for (size_t k = 0; k + window < rows; k++)
            speed[k] = gw_length(mean_velocity(tracks, walk.begin + k, walk.begin + k + window));
        gsl_sort(speed, 1, rows - window);
        walk.speed = fmax(min_speed, gsl_stats_quantile_from_sorted_data(speed, 1, rows - window,
                                                                         speed_quantile));
    }
    walk.last_velocity = mean_velocity(tracks, walk.end - 1 - window, walk.end - 1);
    walk.goal = gw_trial_goal(trial, &walk, trial->options->radius);
    return walk;
}

static bool is_in_crowd(const gw_trial *trial, size_t row)
{
    const gw_recording *tracks = &trial->tracks;
    const gw_frame_index *index = &trial->frame_index;
    const size_t k = gw_frame_index_from(index, tracks, gw_frame_in(tracks, row));
    size_t near = 0; /* the person itself is counted too */
    for (size_t entry = index->first[k]; entry < index->first[k + 1] && near <= CROWD_SIZE; entry++)
        near += gw_distance(gw_position_in(tracks, row),
                            gw_position_in(tracks, index->row[entry])) < crowd_range;
    return near > CROWD_SIZE;
}

static bool is_held_up(const gw_trial *trial, const gw_person_walk *walk)
{
    size_t crowded = 0;
    for (size_t k = 1; k <= CROWD_SAMPLES; k++)
        crowded +=
            is_in_crowd(trial, walk->begin + k * (walk->end - walk->begin) / (CROWD_SAMPLES + 1));
    return walk->speed < jam_speed || 2 * crowded > CROWD_SAMPLES;
}

static bool enters_area(const gw_trial *trial, size_t person)
{
    const gw_recording *tracks = &trial->tracks;
    for (size_t row = tracks->first[person]; row < tracks->first[person + 1]; row++)
        if (gw_region_contains(&trial->options->area, gw_position_in(tracks, row)))
            return true;
    return false;
}

/* A way round a wall may lead away from the goal too, so the goal must have been in sight. */
static bool turns_back(const gw_trial *trial, const gw_person_walk *walk)
{
    gw_point nearest = gw_position_in(&trial->tracks, walk->begin);
    for (size_t row = walk->begin; row < walk->end; row++) {
        const gw_point position = gw_position_in(&trial->tracks, row);
        const double excess = gw_distance(position, walk->goal) - gw_distance(nearest, walk->goal);
        if (excess > longest_detour && gw_edges_in_sight(&trial->domain.walls, nearest, walk->goal))
            return true;
        if (excess < 0 || excess > longest_detour)
            nearest = position;
    }
    return false;
}

static gw_status estimate_walks(gw_trial *trial, gw_error *err)
{
    const size_t people = trial->tracks.people;
    double *speed = GW_NEW(&trial->tracks.arena, double, trial->frame_index.frames);
    trial->walk = GW_NEW(&trial->tracks.arena, gw_person_walk, people);
    if (!speed || !trial->walk)
        return GW_NO_MEMORY(err);
    const double signal = starting_signal(&trial->tracks);
    for (size_t person = 0; person < people; person++) {
        trial->walk[person] = estimate_walk(trial, person, signal, speed);
        trial->people_in_area += enters_area(trial, person);
        trial->slow_people += is_held_up(trial, &trial->walk[person]);
        trial->people_at_walls += ends_before_wall(trial, &trial->walk[person], stopping_distance);
        trial->people_facing_walls +=
            ends_before_wall(trial, &trial->walk[person], braking_distance);
        trial->people_turning_back += turns_back(trial, &trial->walk[person]);
    }
    return GW_OK;
}

/* Marks and counts the rows of `person` that lie in a gap of the original recording, in which the
 * person has the index `source`. */
static size_t mark_gaps(gw_trial *trial, const gw_recording *original, size_t source, size_t person)
{
    const gw_recording *tracks = &trial->tracks;
    const size_t first = original->first[source];
    const size_t end = original->first[source + 1];
    if (end - first < 2)
        return 0;
    double shortest_step = INFINITY;
    for (size_t row = first + 1; row < end; row++)
        shortest_step =
            fmin(shortest_step, gw_frame_in(original, row) - gw_frame_in(original, row - 1));
    const double longest_step = fmax(shortest_gap * original->fps, steps_per_gap * shortest_step);
    size_t count = 0;
    size_t next = first + 1;
    for (size_t row = tracks->first[person]; row < tracks->first[person + 1]; row++) {
        const double frame = gw_frame_in(tracks, row) * original->fps / GW_DATASET_FPS;
        while (next + 1 < end && gw_frame_in(original, next) < frame)
            next++;
        const double before = gw_frame_in(original, next - 1);
        const double after = gw_frame_in(original, next);
        trial->is_in_gap[row] = after - before > longest_step && frame > before + frame_tolerance &&
                                frame < after - frame_tolerance;
        count += trial->is_in_gap[row];
    }
    return count;
}

static gw_status find_gaps(gw_trial *trial, const gw_recording *original, gw_error *err)
{
    trial->is_in_gap = GW_NEW(&trial->tracks.arena, bool, trial->tracks.table.rows);
    if (!trial->is_in_gap)
        return GW_NO_MEMORY(err);
    for (size_t person = 0, source = 0; person < trial->tracks.people; person++, source++) {
        /* Resampling drops the people whose tracks hold no frame of the new rate. */
        while (original->label[source] != trial->tracks.label[person])
            source++;
        trial->rows_in_gaps += mark_gaps(trial, original, source, person);
    }
    return GW_OK;
}

gw_status gw_trial_refuse_positions(const gw_trial *trial, const char *reason, gw_error *err)
{
    const gw_box box = trial->tracks.box;
    return GW_BAD_INPUT(err, GW_NOWHERE,
                        "%s; the tracks span x from %g to %g m and y from %g to %g m", reason,
                        box.low.x, box.high.x, box.low.y, box.high.y);
}

/* This failure mostly means a wrong unit of length, or a wrong domain. */
static gw_status check_positions(const gw_trial *trial, gw_error *err)
{
    const gw_recording *tracks = &trial->tracks;
    size_t outside = 0;
    for (size_t row = 0; row < tracks->table.rows; row++)
        outside += !gw_region_contains(&tracks->domain, gw_position_in(tracks, row));
    if (10 * outside <= tracks->table.rows)
        return GW_OK;
    return gw_trial_refuse_positions(trial, "over a tenth of the positions lie outside the domain",
                                     err);
}

static void count_frames_from_zero(gw_recording *tracks)
{
    for (size_t row = 0; row < tracks->table.rows; row++)
        tracks->table.value[GW_FRAME][row] -= tracks->first_frame;
    tracks->last_frame -= tracks->first_frame;
    tracks->first_frame = tracks->start_time = 0;
}

gw_status gw_trial_prepare(gw_trial *trial, const gw_recording *original, gw_report *report,
                           gw_error *err)
{
    gw_recording *resampled = &trial->tracks;
    gw_arena *arena = &resampled->arena;
    GW_TRY(gw_recording_resample(original, GW_DATASET_FPS, resampled, report, err));
    GW_TRY(find_gaps(trial, original, err));
    trial->start_time = gw_time_of(resampled, resampled->first_frame);
    count_frames_from_zero(resampled);
    /* The velocities of an obsmat file are differences to the next row, and so tell the future. */
    if (gw_table_column(&resampled->table, "vy") &&
        strcmp(original->format, "eth-ucy-obsmat") != 0) {
        trial->velocity[0] = gw_table_column(&resampled->table, "vx");
        trial->velocity[1] = gw_table_column(&resampled->table, "vy");
    }
    if (resampled->domain.edge_count > 0)
        GW_TRY(gw_region_enclose(arena, &resampled->domain,
                                 gw_box_widened(resampled->box, open_ground_margin),
                                 &resampled->domain, err));
    GW_TRY(gw_domain_of_region(arena, &resampled->domain, &trial->domain, err));
    GW_TRY(gw_frame_index_init(&trial->frame_index, arena, resampled, err));
    GW_TRY(check_positions(trial, err));
    return estimate_walks(trial, err);
}
