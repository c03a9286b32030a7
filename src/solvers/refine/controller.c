/* Error estimates by Richardson extrapolation, and the choice of the next resolution. */
#include "solvers/refine/controller.h"

#include <math.h>
#include <string.h>

/* A guard against an estimate that never falls. The limit on work normally ends it far earlier. */
enum { MAX_SOLVES = 64 };

bool gw_same_resolution(gw_resolution a, gw_resolution b)
{
    return memcmp(a.cells, b.cells, sizeof a.cells) == 0 && a.steps == b.steps;
}

double gw_richardson_error(gw_comparison comparison)
{
    double error = comparison.difference;
    if (error != 0)
        error /= fabs(pow(comparison.ratio, comparison.order) - 1);
    if (comparison.safety > 0)
        error *= comparison.safety;
    if (error < comparison.at_least)
        error = comparison.at_least;
    return error + comparison.added;
}

double gw_observed_order(double earlier_difference, double difference, double ratio, double lowest,
                         double highest)
{
    return fmin(fmax(log(earlier_difference / difference) / log(ratio), lowest), highest);
}

/* The differences are C (ratio^p - 1), whose quotient grows with p. So p is found by bisection. */
gw_comparison gw_compare_three_levels(const double difference[2], const double ratio[2],
                                      double lowest, double highest)
{
    enum { BISECTIONS = 20 };
    gw_comparison with[2];
    for (int k = 0; k < BISECTIONS; k++) {
        const double order = (lowest + highest) / 2;
        for (int level = 0; level < 2; level++)
            with[level] = (gw_comparison){
                .difference = difference[level], .ratio = ratio[level], .order = order};
        if (gw_richardson_error(with[1]) > gw_richardson_error(with[0]))
            lowest = order;
        else
            highest = order;
    }
    return with[gw_richardson_error(with[1]) > gw_richardson_error(with[0])];
}

gw_controller gw_controller_start(const gw_discretisation *discretisation, void *self,
                                  gw_resolution first)
{
    return (gw_controller){.discretisation = discretisation,
                           .self = self,
                           .state = GW_CONTROLLER_REFINING,
                           .current = first,
                           .next = first,
                           .error = {NAN, NAN}};
}

gw_status gw_controller_solve(gw_controller *controller, gw_error *err)
{
    const gw_discretisation *discretisation = controller->discretisation;
    controller->current = controller->next;
    controller->status = GW_LEVEL_SOLVED;
    controller->error[GW_IN_SPACE] = controller->error[GW_IN_TIME] = NAN;
    controller->solves++;
    GW_TRY(discretisation->solve(controller->self, controller->current, &controller->status, err));
    if (controller->status == GW_LEVEL_FAILED)
        return GW_OK;
    for (gw_direction direction = GW_IN_SPACE; direction < GW_DIRECTIONS; direction++) {
        gw_comparison comparison = {0};
        GW_TRY(discretisation->compare(controller->self, direction, &comparison, err));
        controller->error[direction] = gw_richardson_error(comparison);
    }
    return GW_OK;
}

gw_growth_rule gw_doubling(const void *self, gw_direction direction)
{
    (void)self, (void)direction;
    return gw_fixed_growth(2);
}

/* A direction's budget is what the other leaves of the tolerance, but at least its own fraction. */
static double growth_factor(const gw_controller *controller, gw_direction direction,
                            double tolerance)
{
    const gw_growth_rule rule = controller->discretisation->growth(controller->self, direction);
    const double error = controller->error[direction];
    const double other = controller->error[direction == GW_IN_SPACE ? GW_IN_TIME : GW_IN_SPACE];
    const double budget = fmax(tolerance - other, rule.fraction * tolerance);
    const bool unresolved = direction == GW_IN_SPACE && controller->status == GW_LEVEL_UNRESOLVED;
    if (error <= budget && !unresolved)
        return 1;
    /* An unknown error gives the least factor. */
    return fmin(rule.most, fmax(rule.least, pow(error / (rule.target * budget), 1 / rule.order)));
}

gw_status gw_controller_plan(gw_controller *controller, double tolerance, gw_error *err)
{
    const gw_discretisation *discretisation = controller->discretisation;
    controller->next = controller->current;
    if (controller->status == GW_LEVEL_FAILED) {
        controller->state = GW_CONTROLLER_FAILED;
        return GW_OK;
    }
    const bool met =
        gw_controller_error(controller) <= tolerance && controller->status != GW_LEVEL_UNRESOLVED;
    double factor[GW_DIRECTIONS] = {1, 1};
    for (gw_direction direction = GW_IN_SPACE; !met && direction < GW_DIRECTIONS; direction++)
        factor[direction] = growth_factor(controller, direction, tolerance);
    /* Also when the tolerance is met: the resolution may still be below one that the user fixed. */
    GW_TRY(discretisation->refine(controller->self, factor, &controller->next, err));

    if (gw_same_resolution(controller->next, controller->current)) {
        controller->state = met ? GW_CONTROLLER_MET : GW_CONTROLLER_FIXED;
    } else if (discretisation->work(controller->self, controller->next) > 1) {
        controller->state = GW_CONTROLLER_TOO_FINE;
        controller->next = controller->current;
    } else {
        controller->state = GW_CONTROLLER_REFINING;
    }
    if (controller->status == GW_LEVEL_PROVISIONAL)
        controller->state = GW_CONTROLLER_REFINING;
    if (controller->state == GW_CONTROLLER_REFINING && controller->solves >= MAX_SOLVES)
        controller->state = GW_CONTROLLER_TOO_FINE;
    return GW_OK;
}

gw_status gw_controller_step(gw_controller *controller, gw_error *err)
{
    GW_TRY(gw_controller_solve(controller, err));
    return gw_controller_plan(controller, controller->discretisation->tolerance(controller->self),
                              err);
}

gw_status gw_controller_run(gw_controller *controller, gw_monitor *monitor, gw_error *err)
{
    while (controller->state == GW_CONTROLLER_REFINING && gw_monitor_advance(monitor, 0))
        GW_TRY(gw_controller_step(controller, err));
    return GW_OK;
}
