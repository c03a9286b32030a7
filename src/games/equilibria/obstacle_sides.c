/* A path passes an obstacle on the side that the sign of its winding angle about the obstacle
 * gives. Two paths with the same ends pass on different sides if those angles differ by a turn. */
#include "games/equilibria/obstacle_sides.h"

/* A mean goes through the middle of an obstacle if it comes within this fraction of the centre's
 * depth. Set by eye. */
static const double middle_fraction = 0.1;

/* rad, anticlockwise. The angles of the steps add up to that between the two ends, and a whole turn
 * for each step that crosses the ray from the centre towards -x, where atan2 jumps. */
static double winding_angle(const gw_scene_paths *paths, size_t player, gw_point centre)
{
    const gw_node_range present = paths->present[player];
    if (present.first >= present.last)
        return 0;
    int turns = 0;
    for (int n = present.first; n < present.last; n++) {
        const gw_segment step = gw_path_step(paths, player, n);
        const bool descends = step.to.y < centre.y;
        if ((step.from.y < centre.y) != descends && (gw_side_of(step, centre) > 0) == descends)
            turns += descends ? 1 : -1;
    }
    const gw_point from = gw_sub(gw_position(paths, player, present.first), centre);
    const gw_point to = gw_sub(gw_position(paths, player, present.last), centre);
    return atan2(to.y, to.x) - atan2(from.y, from.x) + 2 * M_PI * turns;
}

gw_walking_side gw_obstacle_side(const gw_scene_paths *paths, const gw_obstacle_choice *choice)
{
    const gw_node_range present = paths->present[choice->player];
    for (int n = present.first; n < present.last; n++)
        if (gw_segment_distance(gw_path_step(paths, choice->player, n), choice->centre) <
            middle_fraction * choice->depth)
            return GW_NO_SIDE;
    return winding_angle(paths, choice->player, choice->centre) > 0 ? GW_RIGHT_SIDE : GW_LEFT_SIDE;
}

/* The centre is that of the ring's box, unless that lies outside, as in a cup. */
static gw_obstacle_choice obstacle_within(const gw_region *ring)
{
    const gw_point middle = gw_lerp(ring->box.low, ring->box.high, 0.5);
    const double depth = gw_region_signed_distance(ring, middle);
    if (depth > 0)
        return (gw_obstacle_choice){.centre = middle, .depth = depth};
    return (gw_obstacle_choice){.centre = ring->edge[0].from};
}

static size_t number_of(const gw_domain *domain, gw_point centre)
{
    const double rounding = 1e-6; /* m */
    for (size_t k = 0; !domain->tiles.cell && k < domain->obstacle_count; k++)
        if (gw_region_signed_distance(&domain->obstacle[k], centre) > -rounding)
            return k + 1;
    return 0;
}

static bool has_choice(const gw_scene_paths *paths, size_t count, size_t player,
                       const gw_region *ring, gw_point centre)
{
    const gw_walker *walker = &paths->scene->walker[player];
    const double angle = winding_angle(paths, player, centre);
    if (fabs(angle) > M_PI / 2 && !gw_region_in_sight(ring, walker->start, walker->goal))
        return true;
    for (size_t e = 1; e < count; e++)
        if (fabs(winding_angle(&paths[e], player, centre) - angle) > M_PI)
            return true;
    return false;
}

static gw_status add_choices_at(const gw_scene_paths *paths, size_t count, const gw_region *ring,
                                gw_obstacle_choices *choices, gw_error *err)
{
    for (size_t p = 0; p < paths->profile.players; p++) {
        gw_box reach = gw_box_empty();
        for (size_t e = 0; e < count; e++)
            reach = gw_box_union(reach, paths[e].box[p]);
        if (!gw_boxes_intersect(reach, ring->box))
            continue;
        gw_obstacle_choice choice = obstacle_within(ring);
        if (!has_choice(paths, count, p, ring, choice.centre))
            continue;
        gw_obstacle_choice *grown =
            gw_grow(choices->item, &choices->capacity, choices->count + 1, sizeof *grown);
        if (!grown)
            return GW_NO_MEMORY(err);
        choice.player = p;
        choice.number = number_of(&paths->scene->domain, choice.centre);
        choices->item = grown;
        grown[choices->count++] = choice;
    }
    return GW_OK;
}

gw_status gw_find_obstacle_choices(const gw_scene_paths *paths, size_t count,
                                   gw_obstacle_choices *choices, gw_error *err)
{
    const gw_region *walkable = &paths->scene->domain.walkable;
    for (size_t first = 0, end = 0; first < walkable->edge_count; first = end) {
        end = gw_region_ring_end(walkable, first);
        gw_region ring = {
            .edge = walkable->edge + first, .edge_count = end - first, .box = gw_box_empty()};
        for (size_t k = 0; k < ring.edge_count; k++)
            gw_box_add(&ring.box, ring.edge[k].from);
        /* The ring round an obstacle runs clockwise. */
        if (gw_region_area(&ring) < 0)
            GW_TRY(add_choices_at(paths, count, &ring, choices, err));
    }
    return GW_OK;
}

void gw_obstacle_side_in_words(const gw_obstacle_choice *choice, gw_walking_side side, char *text,
                               size_t size)
{
    if (side == GW_NO_SIDE)
        gw_format(text, size, "%zu passes on either side of ", choice->player + 1);
    else
        gw_format(text, size, "%zu passes to the %s of ", choice->player + 1, gw_side_name(side));
    if (choice->number > 0)
        gw_append(text, size, "obstacle %zu", choice->number);
    else
        gw_append(text, size, "the obstacle at (%.1f, %.1f)", choice->centre.x, choice->centre.y);
}
