/* Classifies a passing by the directions in which the two players walk around their closest
 * approach. The limits in this file only choose words, and were set by eye. */
#include "games/equilibria/passing.h"

/* m, between the two bodies. Those who stay further apart do not meet. */
static const double near_gap = 1.1;

/* s. A heading is the displacement from so long before a moment to so long after it. That averages
 * out the swerve by which two avoid each other. */
static const double heading_window = 2;

/* m. One whose displacement in that time is less stands. */
static const double standing_displacement = 0.3;

/* Headings within 20 degrees of each other count as the same, and those more than 150 degrees apart
 * as opposite. */
static const double same_cosine = 0.94;
static const double opposite_cosine = -0.866;

/* If two whose headings are over 120 degrees apart reach the crossing of their paths more than so
 * many seconds after each other, they pass each other somewhere else. */
static const double oncoming_cosine = -0.5;
static const double remote_crossing = 2;

/* m. One overtakes by going from this far behind to this far ahead. */
static const double overtaking_lead = 0.1;

/* m. Two who come closer than this, or than the game can resolve, meet. */
static const double touching_distance = 1e-3;

/* The crossing of two paths is sought on polygons of about so many sides. */
enum { CROSSING_SEGMENTS = 50 };

typedef struct encounter {
    const gw_scene_paths *paths;
    size_t player[2];
    gw_node_range together;
    int node;            /* nearest to their closest approach */
    gw_point offset;     /* the second's position less the first's, at that approach */
    gw_point heading[2]; /* of length 1; zero for one who stands */
} encounter;

static gw_walking_side side_of(gw_point heading, gw_point offset)
{
    return gw_cross(heading, offset) > 0 ? GW_LEFT_SIDE : GW_RIGHT_SIDE;
}

/* The passing whose subject is the pair's player `k`. */
static gw_passing with_subject(const encounter *pair, gw_passing_kind kind, int k,
                               gw_walking_side side)
{
    return (gw_passing){
        .kind = kind, .subject = pair->player[k], .object = pair->player[1 - k], .side = side};
}

/* The side of the other player on which the player `k` is, for one who faces along `heading`. */
static gw_walking_side side_of_player(const encounter *pair, int k, gw_point heading)
{
    return side_of(heading, gw_times(k == 1 ? 1 : -1, pair->offset));
}

static gw_passing bypassing(const encounter *pair, int k)
{
    return with_subject(pair, GW_PASSING_BYPASSING, k, side_of_player(pair, k, pair->heading[k]));
}

/* The chord of up to `stride` steps that begins at the node. */
static gw_segment chord_from(const gw_scene_paths *paths, size_t player, int node, int stride)
{
    const int last = paths->present[player].last;
    return (gw_segment){gw_position(paths, player, node),
                        gw_position(paths, player, node + stride < last ? node + stride : last)};
}

typedef struct path_crossing {
    double lead;   /* the steps by which the first reaches it before the second */
    double cosine; /* of the angle between the paths there */
} path_crossing;

/* The crossing of the two paths that is nearest in time to the closest approach. Both numbers are
 * NaN if there is none. */
static path_crossing nearest_crossing(const encounter *pair)
{
    const gw_scene_paths *paths = pair->paths;
    const gw_node_range first = paths->present[pair->player[0]];
    const gw_node_range second = paths->present[pair->player[1]];
    const int stride = paths->profile.steps / CROSSING_SEGMENTS;
    path_crossing crossing = {NAN, NAN};
    double nearest = INFINITY;
    for (int i = first.first; i < first.last; i += stride) {
        const gw_segment a = chord_from(paths, pair->player[0], i, stride);
        for (int j = second.first; j < second.last; j += stride) {
            const gw_segment b = chord_from(paths, pair->player[1], j, stride);
            if (!gw_boxes_intersect(gw_box_of(a), gw_box_of(b)))
                continue;
            const gw_point move[] = {gw_sub(a.to, a.from), gw_sub(b.to, b.from)};
            const double turn = gw_cross(move[0], move[1]);
            const double along_a = gw_side_of(b, a.from) / turn;
            const double along_b = -gw_side_of(a, b.from) / turn;
            if (!(along_a >= 0 && along_a <= 1 && along_b >= 0 && along_b <= 1))
                continue;
            const double time[] = {i + stride * along_a, j + stride * along_b};
            const double remoteness = fabs(time[0] - pair->node) + fabs(time[1] - pair->node);
            if (remoteness < nearest) {
                nearest = remoteness;
                crossing =
                    (path_crossing){time[1] - time[0], gw_dot(gw_unit(move[0]), gw_unit(move[1]))};
            }
        }
    }
    return crossing;
}

static gw_point offset_at(const encounter *pair, int node)
{
    return gw_sub(gw_position(pair->paths, pair->player[1], node),
                  gw_position(pair->paths, pair->player[0], node));
}

static gw_point common_heading(const encounter *pair, int node)
{
    return gw_unit(
        gw_add(gw_displacement_around(pair->paths, pair->player[0], node, heading_window),
               gw_displacement_around(pair->paths, pair->player[1], node, heading_window)));
}

/* m. Goes from the closest approach forwards or backwards in time, and returns the second's lead
 * once it is clear, or at the end. */
static double lead_away_from_meeting(const encounter *pair, int direction)
{
    const int end = direction > 0 ? pair->together.last : pair->together.first;
    double lead = 0;
    for (int node = pair->node; node != end + direction; node += direction) {
        lead = gw_dot(offset_at(pair, node), common_heading(pair, node));
        if (fabs(lead) > gw_length(pair->offset))
            break;
    }
    return lead;
}

static gw_passing in_same_direction(const encounter *pair)
{
    const gw_point heading = common_heading(pair, pair->node);
    const double before = lead_away_from_meeting(pair, -1);
    const double after = lead_away_from_meeting(pair, 1);
    if (before * after < 0 && fmin(fabs(before), fabs(after)) > overtaking_lead) {
        const int faster = after > 0;
        return with_subject(pair, GW_PASSING_OVERTAKING, faster,
                            side_of_player(pair, faster, heading));
    }
    const double lead = gw_dot(pair->offset, heading);
    if (fabs(lead) > fabs(gw_cross(heading, pair->offset)))
        return with_subject(pair, GW_PASSING_FOLLOWING, lead > 0, GW_NO_SIDE);
    return with_subject(pair, GW_PASSING_ABREAST, 0, side_of_player(pair, 0, heading));
}

/* If the two do not agree on the side, the one who has the other more nearly abeam passes it. */
static gw_passing in_opposite_directions(const encounter *pair)
{
    const gw_walking_side side = side_of_player(pair, 0, pair->heading[0]);
    if (side == side_of_player(pair, 1, pair->heading[1]))
        return with_subject(pair, GW_PASSING_ONCOMING, 0, side);
    return bypassing(pair, fabs(gw_cross(pair->heading[1], pair->offset)) >
                               fabs(gw_cross(pair->heading[0], pair->offset)));
}

static gw_passing classify(const encounter *pair)
{
    const gw_passing apart = with_subject(pair, GW_PASSING_APART, 0, GW_NO_SIDE);
    const bool get_past = pair->node > pair->together.first && pair->node < pair->together.last;
    const bool walks[] = {gw_length(pair->heading[0]) > 0, gw_length(pair->heading[1]) > 0};
    if (!walks[0] && !walks[1])
        return apart;
    if (!walks[0] || !walks[1])
        return get_past ? bypassing(pair, walks[1]) : apart;
    const double cosine = gw_dot(pair->heading[0], pair->heading[1]);
    path_crossing crossing = {NAN, NAN};
    if (cosine > opposite_cosine && cosine < same_cosine)
        crossing = nearest_crossing(pair);
    /* Two who come towards each other round a bend may have headings at any angle. */
    if (crossing.cosine < opposite_cosine)
        return get_past ? in_opposite_directions(pair) : apart;
    const double lead = crossing.lead;
    const bool is_remote =
        cosine < oncoming_cosine && get_past && fabs(lead) * pair->paths->dt > remote_crossing;
    if (!isnan(lead) && !is_remote)
        return with_subject(pair, GW_PASSING_CROSSING, lead < 0, GW_NO_SIDE);
    if (cosine >= same_cosine || (cosine > 0 && get_past))
        return in_same_direction(pair);
    return get_past ? in_opposite_directions(pair) : apart;
}

/* Whether the player's body touches such a disc at the node or later. */
static bool reaches(const gw_scene_paths *paths, size_t player, int node, gw_point centre,
                    double radius)
{
    const double reach = radius + paths->scene->walker[player].radius;
    for (int n = node; n < paths->present[player].last; n++)
        if (gw_segment_distance(gw_path_step(paths, player, n), centre) < reach)
            return true;
    return false;
}

/* Two may take turns at a goal in place of getting past each other, if the first leaves when it
 * arrives. Returns that, or else the passing as it is. */
static gw_passing with_turns_at_goal(const encounter *pair, gw_passing passing)
{
    const gw_scene_paths *paths = pair->paths;
    const int last[] = {paths->present[pair->player[0]].last, paths->present[pair->player[1]].last};
    if (last[0] == last[1])
        return passing;
    const int early = last[1] < last[0];
    const size_t first = pair->player[early];
    const size_t second = pair->player[1 - early];
    const gw_walker *walker = paths->scene->walker;
    const gw_point goal = gw_position(paths, first, last[early]);
    const bool same_goal = gw_distance(goal, gw_position(paths, second, last[1 - early])) <
                           walker[first].radius + walker[second].radius;
    const bool is_apart = passing.kind == GW_PASSING_APART;
    if (same_goal &&
        (is_apart || passing.kind == GW_PASSING_FOLLOWING || passing.kind == GW_PASSING_CROSSING))
        return with_subject(pair, GW_PASSING_ARRIVING, early, GW_NO_SIDE);
    if (is_apart && reaches(paths, second, last[early], goal, walker[first].radius))
        return with_subject(pair, GW_PASSING_WAITING, early, GW_NO_SIDE);
    return passing;
}

static gw_segment line_between(const gw_scene_paths *paths, size_t first, size_t second,
                               double fraction)
{
    return (gw_segment){gw_profile_at(&paths->profile, first, fraction),
                        gw_profile_at(&paths->profile, second, fraction)};
}

gw_passing gw_passing_of(const gw_scene_paths *paths, size_t first, size_t second,
                         gw_meeting meeting)
{
    const gw_segment line = line_between(paths, first, second, meeting.fraction);
    encounter pair = {.paths = paths,
                      .player = {first, second},
                      .together = gw_present_together(paths, first, second),
                      .offset = gw_sub(line.to, line.from)};
    gw_passing passing = with_subject(&pair, GW_PASSING_APART, 0, GW_NO_SIDE);
    if (pair.together.first > pair.together.last)
        return passing;
    pair.node = (int)fmin(fmax(round(meeting.fraction * paths->profile.steps), pair.together.first),
                          pair.together.last);
    for (int k = 0; k < 2; k++) {
        const gw_point move =
            gw_displacement_around(paths, pair.player[k], pair.node, heading_window);
        if (gw_length(move) > standing_displacement)
            pair.heading[k] = gw_unit(move);
    }
    if (meeting.distance <= fmax(paths->solution->game->passing_resolution, touching_distance))
        passing.kind = GW_PASSING_THROUGH;
    else
        passing = with_turns_at_goal(&pair, classify(&pair));
    passing.place = gw_lerp(line.from, line.to, 0.5);
    return passing;
}

bool gw_come_near(const gw_scene_paths *paths, size_t first, size_t second, gw_meeting meeting)
{
    const gw_walker *walker = paths->scene->walker;
    const gw_node_range together = gw_present_together(paths, first, second);
    if (together.first > together.last ||
        !(meeting.distance < walker[first].radius + walker[second].radius + near_gap))
        return false;
    const gw_segment line = line_between(paths, first, second, meeting.fraction);
    return !gw_edges_blocker(&paths->scene->domain.walls, line);
}

const char *gw_passing_kind_name(gw_passing_kind kind)
{
    static const char *const names[] = {
        [GW_PASSING_APART] = "apart",         [GW_PASSING_THROUGH] = "through",
        [GW_PASSING_ONCOMING] = "oncoming",   [GW_PASSING_CROSSING] = "crossing",
        [GW_PASSING_BYPASSING] = "bypassing", [GW_PASSING_OVERTAKING] = "overtaking",
        [GW_PASSING_ABREAST] = "abreast",     [GW_PASSING_FOLLOWING] = "following",
        [GW_PASSING_ARRIVING] = "arriving",   [GW_PASSING_WAITING] = "waiting"};
    return names[kind];
}

const char *gw_side_name(gw_walking_side side)
{
    return side == GW_LEFT_SIDE ? "left" : "right";
}

void gw_passing_in_words(const gw_passing *passing, char *text, size_t size)
{
    const size_t subject = passing->subject + 1;
    const size_t object = passing->object + 1;
    const char *side = gw_side_name(passing->side);
    switch (passing->kind) {
    case GW_PASSING_APART:
        gw_format(text, size, "%zu and %zu do not meet", subject, object);
        break;
    case GW_PASSING_THROUGH:
        gw_format(text, size, "%zu and %zu walk through each other", subject, object);
        break;
    case GW_PASSING_ONCOMING:
        gw_format(text, size, "%zu and %zu pass, each keeping %s", subject, object, side);
        break;
    case GW_PASSING_CROSSING:
        gw_format(text, size, "%zu crosses in front of %zu", subject, object);
        break;
    case GW_PASSING_BYPASSING:
        gw_format(text, size, "%zu passes to the %s of %zu", subject, side, object);
        break;
    case GW_PASSING_OVERTAKING:
        gw_format(text, size, "%zu overtakes %zu on the %s", subject, object, side);
        break;
    case GW_PASSING_ABREAST:
        gw_format(text, size, "%zu walks to the %s of %zu", subject, side, object);
        break;
    case GW_PASSING_FOLLOWING:
        gw_format(text, size, "%zu follows %zu", object, subject);
        break;
    case GW_PASSING_ARRIVING:
        gw_format(text, size, "%zu arrives before %zu", subject, object);
        break;
    case GW_PASSING_WAITING:
        gw_format(text, size, "%zu gets past only after %zu has arrived", object, subject);
        break;
    }
}
