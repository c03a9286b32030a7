/* The starts of a search. Equilibria differ above all in the sides on which players pass each
 * other, so a start is a choice of side for each pair in conflict. */
#ifndef GW_GAMES_EQUILIBRIA_STARTS_H
#define GW_GAMES_EQUILIBRIA_STARTS_H

#include "games/equilibria/solutions.h"

typedef struct gw_conflicts {
    gw_conflict *item; /* the closest first; the caller frees them, after a failure too */
    size_t count, capacity;
} gw_conflicts;

/* The pairs that come close to each other on these paths, between their ends. Start from {0}. */
gw_status gw_find_conflicts(const gw_game_instance *game, const gw_profile *paths,
                            gw_conflicts *conflicts, gw_error *err);
void gw_sort_conflicts_by_players(gw_conflicts *conflicts);

/* Whether there are more choices of sides than max_starts allows. */
bool gw_starts_are_limited(const gw_game_instance *game, size_t conflicts);

/* Adds the first guesses in which everyone swerves the same way. */
gw_status gw_add_swerve_starts(const gw_game_instance *game, gw_solutions *list, gw_error *err);

/* Adds first guesses for the choices of sides, until the list has `limit` solutions or all choices
 * are tried. If the list has solutions already, the best of which must be first, the choices are
 * variations of that one, and those that the list has are left out. */
gw_status gw_add_side_starts(const gw_game_instance *game, const gw_conflicts *conflicts,
                             size_t limit, gw_solutions *list, gw_error *err);

/* As a fraction of a walk. A swerve that peaks nearer to either end would be abrupt. */
#define GW_EARLIEST_PEAK 0.15

/* A first guess, as gw_bend_to_sides sees it. */
typedef struct gw_bendable_guess {
    void *self;
    double clearance; /* in widths of the conflict: by how much two players should miss */
    bool (*can_move)(const void *self, size_t player);
    /* The second's position less the first's at the time of their meeting, along its normal. */
    double (*miss)(const void *self, const gw_conflict *conflict);
    /* Moves a player out by `offset` until the fraction `peak` of the horizon, and back after it.
     */
    void (*swerve)(void *self, size_t player, double peak, gw_point offset);
} gw_bendable_guess;

/* Adds swerves until each pair passes in the start's sense. */
void gw_bend_to_sides(const gw_start *start, const gw_bendable_guess *guess);

#endif
