/* The convergence study of a game: one equilibrium, solved on finer and finer grids. */
#ifndef GW_GAMES_EQUILIBRIA_CONVERGENCE_H
#define GW_GAMES_EQUILIBRIA_CONVERGENCE_H

#include "games/equilibria/game.h"

typedef struct gw_game_levels {
    gw_refinement refinement;
    int levels;
    size_t scheme; /* the index of the name that the rows get */
    gw_table *table;
} gw_game_levels;

/* The study of a game that has no single players, and so does not use the search. */
typedef struct gw_own_study {
    const char *scheme_name;
    const char *const *stepping_names;
    const char *const *columns; /* in place of the three of the potential; ends with NULL */
    gw_status (*run)(const gw_job *job, const gw_game_levels *levels, gw_error *err);
} gw_own_study;

/* Adds the rows to the table, and warns in the job's report of levels that do not converge. It
 * gives the name of the scheme that was used, which lives as long as the job. */
gw_status gw_game_convergence(const gw_job *job, const gw_game_levels *levels,
                              const char **scheme_name, gw_error *err);

#endif
