#include "agents/orca/planes.h"

/* The plane that crosses `line` at the velocity, if neither can be expected to give way. */
static const gw_plane *banned_partner(const gw_choice *choice, const gw_plane *line,
                                      gw_point velocity)
{
    for (const gw_plane *other = choice->plane; other < choice->plane + choice->count; other++)
        if (other != line && other->label != GW_BY_WALKER &&
            fabs(gw_dot(other->normal, velocity) - other->least) < 1e-9 &&
            fabs(gw_cross(other->normal, line->normal)) > 1e-6)
            return other;
    return NULL;
}

static gw_point far_end(const gw_choice *choice, const gw_plane *line, gw_point corner)
{
    const gw_segment side = gw_side_along(choice, line);
    return gw_distance(side.from, corner) > gw_distance(side.to, corner) ? side.from : side.to;
}

gw_point gw_avoid_livelock(const gw_choice *choice, gw_chosen chosen, double escape,
                           gw_agent *agent)
{
    (void)agent;
    const gw_plane *line = chosen.line;
    if (!line || line->label == GW_BY_WALKER || !banned_partner(choice, line, chosen.velocity))
        return chosen.velocity;
    return gw_between(chosen.velocity, far_end(choice, line, chosen.velocity), escape);
}
