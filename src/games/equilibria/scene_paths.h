/* A solution's paths as an observer sees them: along the axes of the scene, and in short straight
 * steps. The descriptions, the warnings and the tables of paths are made from these. */
#ifndef GW_GAMES_EQUILIBRIA_SCENE_PATHS_H
#define GW_GAMES_EQUILIBRIA_SCENE_PATHS_H

#include "games/equilibria/game.h"

/* The nodes from `first` to `last`. It is empty if the first is the greater. */
typedef struct gw_node_range {
    int first, last;
} gw_node_range;

typedef struct gw_scene_paths {
    const gw_solution *solution;
    const gw_scene *scene;
    gw_profile profile;     /* with the solution's `since` and `until` */
    double dt;              /* s, between two nodes */
    gw_node_range *present; /* per player */
    gw_box *box;            /* per player, round its path */
} gw_scene_paths;

gw_status gw_scene_paths_init(gw_scene_paths *paths, gw_arena *arena, const gw_solution *solution,
                              gw_error *err);

static inline gw_point gw_position(const gw_scene_paths *paths, size_t player, int node)
{
    return gw_path_of(&paths->profile, player)[node];
}

/* The step that begins at the node. */
static inline gw_segment gw_path_step(const gw_scene_paths *paths, size_t player, int node)
{
    return (gw_segment){gw_position(paths, player, node), gw_position(paths, player, node + 1)};
}

/* Where the player is so many seconds after the node, less where it is as long before. Both times
 * are limited to its presence. */
gw_point gw_displacement_around(const gw_scene_paths *paths, size_t player, int node,
                                double seconds);

/* The nodes at which both are present. */
gw_node_range gw_present_together(const gw_scene_paths *paths, size_t first, size_t second);

#endif
