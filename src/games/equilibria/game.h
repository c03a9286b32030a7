/* What a game brings to the shared search for equilibria: a table of operations, and the two
 * structs with which its own game and its own solutions begin. */
#ifndef GW_GAMES_EQUILIBRIA_GAME_H
#define GW_GAMES_EQUILIBRIA_GAME_H

#include <giveway/game.h>

#include "games/equilibria/continuation.h"
#include "games/equilibria/meeting.h"
#include "scene/scene.h"
#include "solvers/refine/convergence.h"

/* The game that a scene poses, as the search sees it. Unless `pose` changes that, it has both
 * swerve starts, and returns the lowest equilibrium. */
typedef struct gw_game_instance {
    struct gw_game_type *type; /* a copy of the model's, with the defaults filled in */
    const gw_job *job;
    size_t players;
    double horizon;      /* s, that a profile spans; the scene's, unless `pose` changes it */
    int parallel_solves; /* how many may run at once */
    double serial_until; /* as in gw_parallel_for_after; 0 unless the first solves are brief */
    /* rad. The game is solved along axes that are turned by this angle, so that they run along the
     * walls of a rectangular room. Profiles and strategies refer to those axes. Usually 0. */
    double room_angle;

    /* The starts: 0, 1 (everyone swerves to the right) or 2 (and to the left). Then, if the game
     * gives the paths that the players would take alone, up to max_starts choices of sides. */
    int swerves;
    gw_profile free_paths;
    int max_starts;

    int wanted;                /* the equilibrium to return, counted from 1 by rising potential */
    int max_equilibria;        /* how many of the lowest are surely refined; 0 for all */
    double passing_resolution; /* m; see gw_meeting_sense */
    const char *iteration_key; /* the parameter to raise if a start does not converge */
} gw_game_instance;

/* Where the solve from one start has ended. The numbers are NaN until they are known. */
typedef struct gw_solution {
    const gw_game_instance *game;
    gw_arena arena;      /* is freed with the solution */
    gw_profile paths;    /* of the players, or of their means */
    gw_cost_parts *part; /* per player */
    double potential;
    double error;      /* the estimate for the potential */
    double tolerance;  /* the error that it may have */
    double rounding;   /* potentials that differ by no more than this are equal */
    double curvature;  /* the potential's least; below 0 at a saddle */
    double local_gain; /* the most that a player could still gain, as far as the solver knows */
    bool converged;
    bool infeasible;       /* it is no walk for people, and is kept only if there is no other */
    bool cycles;           /* it has not converged, and more iterations would not help */
    bool too_fine;         /* the tolerance needs a grid beyond the automatic limits */
    bool wants_refinement; /* `refine` has gone one level, and wants to be called again */
    bool scheduled;        /* the search's mark of those that it works on next */
    int threads;           /* that an operation on it may use */
    gw_table history;
} gw_solution;

/* Two players who would come near each other, and so must choose on which side to pass. */
typedef struct gw_conflict {
    size_t player[2];
    gw_meeting meeting;
    double width; /* m; see interaction_width */
} gw_conflict;

/* What a first guess should look like. */
typedef struct gw_start {
    size_t number; /* counted from 0 */
    int swerve;    /* everyone to their own right (-1) or left (1); 0 if `sense` decides instead */
    const gw_conflict *conflict;
    const gw_sense *sense; /* per conflict */
    size_t conflicts;
} gw_start;

struct gw_solutions;
typedef gw_status gw_solution_fn(gw_solution *solution, gw_error *err);

/* For a game whose solver finds a local minimum only. Games that solve by global best responses
 * need none of this, since their local_gain is the Nash gap. */
typedef struct gw_certificate_ops {
    /* Adds solutions to the list, each of which holds a best response of every player. */
    gw_status (*best_responses)(const gw_solution *equilibrium, struct gw_solutions *responses,
                                gw_error *err);
    /* What a player gains by its part of a response. */
    double (*gain)(const gw_solution *equilibrium, const gw_solution *response, size_t player);
    /* Makes a first guess: the equilibrium, with that player's part taken from the response. */
    gw_status (*deviate)(const gw_solution *equilibrium, const gw_solution *response, size_t player,
                         gw_solution *guess, gw_error *err);
} gw_certificate_ops;

/* For the calls of giveway/game.h on strategies. A solution serves as their workspace. */
typedef struct gw_strategy_ops {
    /* Moves a first guess to the resolution that the calls use, and sets the steps of its paths. */
    gw_solution_fn *discretise;
    void (*get)(const gw_solution *solution, double *strategy);
    /* Sets the strategy, and from it the paths, the parts and the potential. `gradient` may be
     * NULL.
     */
    gw_status (*evaluate)(gw_solution *solution, const double *strategy, double *gradient,
                          gw_error *err);
    /* After `evaluate`: replaces that player's strategy. */
    gw_status (*best_response)(gw_solution *solution, size_t player, gw_error *err);
    gw_status (*metric)(const gw_solution *solution, gw_h1 **out, gw_error *err); /* optional */
} gw_strategy_ops;

enum { GW_TAKES_FP_SCHEME = 1, GW_TAKES_HJB_SCHEME = 2, GW_TAKES_OPTIMISER = 4 };

/* Only `first_guess`, which sets the paths, and `solve` are required. instance.c has the defaults.
 * Several equilibria are ranked by their potential, and each cost must be the sum of the terms of
 * gw_cost_parts. */
typedef struct gw_game_type {
    size_t game_size, solution_size; /* of its own structs, which start as zeros */
    unsigned takes;     /* the parts of a user's that it can use beside a running cost */
    bool ignores_walls; /* and warns of that itself */
    const char *const *history_columns;

    /* `type`, `job`, `players`, `horizon` and `parallel_solves` are set already. The two that
     * release what a game or a solution holds are also called after a failure. */
    gw_status (*pose)(gw_game_instance *game, gw_error *err);
    void (*release)(gw_game_instance *game);
    void (*release_solution)(gw_solution *solution);

    /* The distance over which two players feel each other at that fraction of the horizon; 0 if
     * they have no choice to make. */
    double (*interaction_width)(const gw_game_instance *game, size_t first, size_t second,
                                double fraction);

    /* These three are called in turn for each start, the last two on several threads. `solve` is
     * coarse, and only has to tell the starts' basins apart. `refine` meets the tolerance. */
    gw_status (*first_guess)(gw_solution *solution, const gw_start *start, gw_error *err);
    gw_solution_fn *solve, *refine;
    /* May be NULL. The end of `solve`, if that is costly: only the distinct results get it. */
    gw_solution_fn *confirm;
    bool (*are_same)(const gw_solution *first, const gw_solution *second);

    /* Adds first guesses of the game's own to the list, after the swerve starts are solved. */
    gw_status (*add_starts)(const gw_game_instance *game, struct gw_solutions *list, gw_error *err);

    /* For continuation.h. The first stores a solution. The second makes a solution of this game
     * from that state, which may come from other parameters, on the same branch and grid. */
    gw_status (*save)(const gw_solution *solution, gw_continuation *continuation, gw_error *err);
    gw_status (*warm_start)(gw_solution *solution, const gw_continuation *from, gw_error *err);

    /* Solutions whose potentials lie within their errors can only be ranked on one grid.
     * The first may plan such a grid for the scheduled ones before they are refined. The second
     * moves the first `count` refined ones to the finest of their grids. */
    gw_status (*plan_refinement)(const struct gw_solutions *solutions, gw_error *err);
    gw_status (*match_grids)(const struct gw_solutions *solutions, size_t count, gw_error *err);

    const gw_certificate_ops *certificate;
    const gw_strategy_ops *strategy;

    /* For a convergence study: solves for the equilibrium of `coarse`, which `solve` gave, with the
     * step sizes halved `halvings` times. It fills the level's stepping, cells, steps, h and dt. */
    gw_status (*solve_level)(const gw_solution *coarse, gw_refinement refinement, int halvings,
                             gw_solution *solution, gw_study_level *level, gw_error *err);
    const char *(*scheme_name)(const gw_solution *solution);
    const char *const *stepping_names;

    /* Adds the game's own keys to what the summary says of each equilibrium. */
    void (*describe)(const gw_solution *solution, json_t *object, gw_report *report);
    /* For the chosen solution: adds the game's own keys to the summary's block "game", warns, and
     * writes the frames and the other outputs. */
    gw_status (*write)(const gw_solution *solution, json_t *block, gw_error *err);
} gw_game_type;

/* Whether the user has asked to stop. */
bool gw_game_stopped(const gw_game_instance *game);

/* The user's parts; all zeros if there are none. */
const gw_game_options *gw_user_parts(const gw_job *job);

/* The user's running cost for one player, as a field of x, y and t; {0} if there is none. */
gw_status gw_user_running_cost(const gw_job *job, size_t player, gw_arena *arena, gw_field *field,
                               gw_error *err);

#endif
