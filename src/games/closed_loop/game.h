/* The closed-loop game of two players, posed in their relative departure from the straight walks.
 *
 * Player p is at its straight walk plus z_p. It steers by -z_p / tau(t), as it would alone, plus an
 * evasion that depends on zeta = z_1 - z_2 only. Vectors refer to turned axes: x runs along the
 * velocity of 1 relative to 2, and y to the left of that. */
#ifndef GW_GAMES_CLOSED_LOOP_GAME_H
#define GW_GAMES_CLOSED_LOOP_GAME_H

#include "games/equilibria/game.h"

typedef enum gw_loop_play { GW_PLAY_NASH, GW_PLAY_COOPERATIVE } gw_loop_play;

/* The model's table gives each field's meaning, unit and range. */
typedef struct gw_loop_params {
    double rho, nu, alpha, sigma, width, spread;
    gw_loop_play play;
    bool price_of_anarchy;
    double tolerance;
    int cells, samples, sample_paths;
    double close_distance;
    int value_frames;
} gw_loop_params;

/* A walker without a goal has no noise. If there is one walker only, the second is such a one. */
typedef struct gw_loop_player {
    gw_point start, velocity; /* of the straight walk, along the scene's axes */
    double rho, nu, sigma, spread;
    bool reacts;
} gw_loop_player;

typedef struct gw_loop_game {
    gw_game_instance instance;
    const gw_loop_params *params;
    gw_loop_player player[2];
    double lag;            /* s, nu / (2 alpha) */
    double diffusion;      /* m^2/s, of zeta */
    double start_variance; /* m^2, of zeta per axis */
    gw_point along;        /* the turned x axis */
    gw_point first_offset; /* m, of 1 from 2 at the start */
    double closing_speed;  /* m/s */
    double deviation;      /* m, the largest standard deviation of zeta if nobody evades */
    double reach;          /* m; the grids span [-reach, reach] along both axes of zeta */
    double range; /* m; the two feel each other only while their straight walks are nearer */

    /* The times at which the feedback law is stored. They lie closest where the two meet. */
    gw_arena arena;
    double *time;
    int steps;
    int meeting; /* the index of the time at which the straight walks are closest */
    int parting; /* from this index on the two no longer feel each other; 0 if they never do */
} gw_loop_game;

gw_status gw_loop_pose(gw_game_instance *instance, gw_error *err);
void gw_loop_release(gw_game_instance *instance);

static inline double gw_loop_tau(const gw_loop_game *game, double time)
{
    return game->instance.horizon - time + game->lag;
}

/* Where 1 is, seen from 2, if both walk straight. */
static inline gw_point gw_loop_offset(const gw_loop_game *game, double time)
{
    return (gw_point){game->first_offset.x + game->closing_speed * time, game->first_offset.y};
}

/* Whether the straight walks get past each other before the horizon. */
static inline bool gw_loop_passes(const gw_loop_game *game)
{
    return game->meeting > 0 && game->meeting < game->steps;
}

/* The kernel k, in 1/m^2, if the two are so far apart. */
double gw_loop_kernel(const gw_loop_game *game, gw_point apart);

/* A player's position in the scene. */
gw_point gw_loop_position(const gw_loop_game *game, size_t player, double time, gw_point departure);

#endif
