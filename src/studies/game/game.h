/* The inside of gw_game: a scenario as it was when the game was made, and the user's parts. */
#ifndef GW_STUDIES_GAME_GAME_H
#define GW_STUDIES_GAME_GAME_H

#include "core/batch.h"
#include "games/equilibria/solutions.h"

struct gw_game {
    gw_arena arena;
    gw_scenario *scenario; /* held, so that its memory lives on */
    const gw_node *root;
    const gw_model *const *models;

    gw_game_options parts; /* they point to the four below */
    gw_fp_scheme fp_scheme;
    gw_hjb_scheme hjb_scheme;
    gw_optimiser optimiser;
    gw_batch_function running_cost;

    /* For the calls on strategies. */
    gw_report report;
    gw_scene scene;
    gw_monitor monitor;
    gw_job job;
    gw_game_instance *instance; /* NULL if the game has no single players */
    gw_solution *workspace;     /* NULL until the first of those calls */
    size_t count;               /* of the numbers in a strategy */
    double *first_guess, *response, *paths, *costs;
};

#endif
