/* The error controller, which every solver and game uses to meet a tolerance. It solves at one
 * resolution, estimates the errors in space and in time by Richardson extrapolation, and refines
 * whichever exceeds its part of the tolerance. A discretisation brings the operations below. */
#ifndef GW_SOLVERS_REFINE_CONTROLLER_H
#define GW_SOLVERS_REFINE_CONTROLLER_H

#include "core/error.h"
#include "core/monitor.h"

typedef enum gw_direction { GW_IN_SPACE, GW_IN_TIME, GW_DIRECTIONS } gw_direction;

/* One level of refinement. A discretisation leaves at 0 the counts that it does not have. */
typedef struct gw_resolution {
    size_t cells[3];
    int steps;
} gw_resolution;

bool gw_same_resolution(gw_resolution a, gw_resolution b);

/* A solution beside one at another resolution. {0} means that the direction has no error. */
typedef struct gw_comparison {
    double difference; /* NaN if there is nothing to compare with yet */
    double ratio;      /* the other's step size over this one's: above 1 if it is the coarser */
    double order;      /* of convergence, as far as it can be relied on */
    double safety;     /* multiplies the estimate; 0 stands for 1 */
    double at_least;   /* an error that is known by other means */
    double added;      /* an error that comparing cannot reveal */
} gw_comparison;

/* If the error is C h^p, the two solutions differ by C h^p |ratio^p - 1|. So this returns
 *
 *     max(safety * difference / |ratio^order - 1|, at_least) + added. */
double gw_richardson_error(gw_comparison comparison);

/* The p of difference = earlier_difference / ratio^p, kept between the two bounds. */
double gw_observed_order(double earlier_difference, double difference, double ratio, double lowest,
                         double highest);

/* For a solution that has been compared with two coarser ones, whose step sizes are ratio[0] and
 * the larger ratio[1] times its own. The order is the one that the two differences show, kept
 * between the bounds. The result is the comparison that gives the larger error, since with rough
 * data one pair may agree by chance. */
gw_comparison gw_compare_three_levels(const double difference[2], const double ratio[2],
                                      double lowest, double highest);

/* How a direction is refined: by the factor (error / (target * budget))^(1 / order), kept between
 * `least` and `most`. */
typedef struct gw_growth_rule {
    double order;
    double least, most;
    double target;   /* the fraction of the budget to aim at, so that one refinement suffices */
    double fraction; /* of the tolerance that is this direction's if both need all they can get */
} gw_growth_rule;

/* For a discretisation that always refines by the same factor. */
static inline gw_growth_rule gw_fixed_growth(double factor)
{
    return (gw_growth_rule){
        .order = 1, .least = factor, .most = factor, .target = 1, .fraction = 0.5};
}

/* The operation `growth` of a discretisation that always doubles. */
gw_growth_rule gw_doubling(const void *self, gw_direction direction);

typedef enum gw_level_status {
    GW_LEVEL_SOLVED,
    GW_LEVEL_PROVISIONAL, /* it must be solved again, even if the resolution stays */
    GW_LEVEL_UNRESOLVED,  /* the cells miss a feature, whatever the estimate says */
    GW_LEVEL_FAILED       /* it has no estimate, and refining will not help */
} gw_level_status;

/* Each operation gets the controller's `self`. */
typedef struct gw_discretisation {
    /* *status starts as GW_LEVEL_SOLVED. */
    gw_status (*solve)(void *self, gw_resolution resolution, gw_level_status *status,
                       gw_error *err);
    /* Compares the latest solution, first in space and then in time. *comparison starts as {0}. */
    gw_status (*compare)(void *self, gw_direction direction, gw_comparison *comparison,
                         gw_error *err);
    /* The error that the latest solution may have. */
    double (*tolerance)(const void *self);
    gw_growth_rule (*growth)(const void *self, gw_direction direction);
    /* Makes *resolution finer by about these factors, each 1 or more, except where the user has
     * fixed it. */
    gw_status (*refine)(void *self, const double factor[GW_DIRECTIONS], gw_resolution *resolution,
                        gw_error *err);
    /* The cost of a solve, as a fraction of the most work or memory that is spent unasked. */
    double (*work)(const void *self, gw_resolution resolution);
} gw_discretisation;

typedef enum gw_controller_state {
    GW_CONTROLLER_REFINING, /* `next` waits to be solved */
    GW_CONTROLLER_MET,
    GW_CONTROLLER_FIXED,    /* the tolerance is missed in a direction that the user has fixed */
    GW_CONTROLLER_TOO_FINE, /* it needs more work than is done unasked */
    GW_CONTROLLER_FAILED    /* see GW_LEVEL_FAILED */
} gw_controller_state;

typedef struct gw_controller {
    const gw_discretisation *discretisation;
    void *self;
    gw_controller_state state;
    gw_resolution current, next;
    gw_level_status status;      /* of the solution at `current` */
    double error[GW_DIRECTIONS]; /* its estimates; NaN while they are unknown */
    int solves;
} gw_controller;

gw_controller gw_controller_start(const gw_discretisation *discretisation, void *self,
                                  gw_resolution first);

static inline double gw_controller_error(const gw_controller *controller)
{
    return controller->error[GW_IN_SPACE] + controller->error[GW_IN_TIME];
}

/* Solves at `next`, and estimates the errors. */
gw_status gw_controller_solve(gw_controller *controller, gw_error *err);

/* Sets the state and `next` from the estimates. */
gw_status gw_controller_plan(gw_controller *controller, double tolerance, gw_error *err);

/* Both of these, with the discretisation's tolerance. */
gw_status gw_controller_step(gw_controller *controller, gw_error *err);

/* Steps until the state is no longer GW_CONTROLLER_REFINING, or the monitor, which may be NULL,
 * says to stop. */
gw_status gw_controller_run(gw_controller *controller, gw_monitor *monitor, gw_error *err);

#endif
