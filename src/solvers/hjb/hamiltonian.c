/* Reads and evaluates a user's Hamiltonian. */
#include "solvers/hjb/hamiltonian.h"

#include "core/batch.h"

static double ask_batch(double x, double y, double t, const double slope[2], double velocity[2],
                        void *function)
{
    double results[3];
    gw_batch_ask(function, (const double[]){x, y, t, slope[0], slope[1]}, results);
    velocity[0] = results[1];
    velocity[1] = results[2];
    return results[0];
}

gw_status gw_hamiltonian_take(const gw_hamiltonian *theirs, gw_arena *arena, gw_hamiltonian *out,
                              gw_error *err)
{
    *out = (gw_hamiltonian){0};
    GW_TRY(gw_take_struct(out, sizeof *out, theirs, theirs->size, "gw_hamiltonian", err));
    if (!out->value == !out->batch)
        return GW_BAD_INPUT(
            err, GW_NOWHERE,
            "a Hamiltonian needs a value or a batch, but %s NULL; give one of the two",
            out->value ? "neither is" : "both are");
    if (!out->batch)
        return GW_OK;
    gw_batch_function *function = GW_NEW(arena, gw_batch_function, 1);
    if (!function)
        return GW_NO_MEMORY(err);
    *function = (gw_batch_function){out->batch, out->user, 5, 3};
    out->value = ask_batch;
    out->user = function;
    return GW_OK;
}

static gw_status compile(const gw_node *node, gw_formula **formula, gw_error *err)
{
    static const gw_formula_scope scope = {.has_coordinates = true, .argument = {"px", "py"}};
    return gw_formula_create_in(&scope, node, "hamiltonian", formula, err);
}

gw_status gw_hamiltonian_read(const gw_node *node, int dimensions, gw_user_hamiltonian *out,
                              gw_error *err)
{
    const unsigned uses_py = GW_USES_ARGUMENT << 1;
    gw_formula *formula = NULL;
    GW_TRY(compile(node, &formula, err));
    const unsigned uses = gw_formula_uses(formula);
    gw_formula_destroy(formula);
    if (dimensions == 1 && uses & (GW_USES_Y | uses_py))
        return GW_BAD_INPUT(err, node->place,
                            "hamiltonian uses %s, but there is one dimension; use x, t and px",
                            uses & uses_py ? "py" : "y");
    *out = (gw_user_hamiltonian){.formula = node};
    return GW_OK;
}

gw_status gw_hamiltonian_open(const gw_user_hamiltonian *hamiltonian,
                              gw_hamiltonian_evaluator *evaluator, gw_error *err)
{
    *evaluator = (gw_hamiltonian_evaluator){.function = hamiltonian->function};
    return hamiltonian->formula ? compile(hamiltonian->formula, &evaluator->formula, err) : GW_OK;
}

void gw_hamiltonian_close(gw_hamiltonian_evaluator *evaluator)
{
    gw_formula_destroy(evaluator->formula);
    evaluator->formula = NULL;
}

double gw_hamiltonian_value(const gw_hamiltonian_evaluator *evaluator, gw_point at, double time,
                            const double slope[2], double velocity[2])
{
    velocity[0] = velocity[1] = 0;
    const gw_hamiltonian *function = evaluator->function;
    if (function)
        return function->value(at.x, at.y, time, slope, velocity, function->user);
    for (int axis = 0; axis < 2; axis++)
        gw_formula_set_argument(evaluator->formula, axis, slope[axis]);
    return gw_formula_value(evaluator->formula, at.x, at.y, time);
}

gw_point gw_hamiltonian_velocity(const gw_hamiltonian_evaluator *evaluator, gw_point at,
                                 double time, gw_point slope)
{
    double velocity[2];
    if (evaluator->function) {
        (void)gw_hamiltonian_value(evaluator, at, time, (const double[]){slope.x, slope.y},
                                   velocity);
        return (gw_point){velocity[0], velocity[1]};
    }
    for (int axis = 0; axis < 2; axis++) {
        const double increment = gw_hamiltonian_increment(gw_along(slope, axis));
        double value[2];
        for (int end = 0; end < 2; end++) {
            double p[2] = {slope.x, slope.y};
            double unused[2];
            p[axis] += end ? increment : -increment;
            value[end] = gw_hamiltonian_value(evaluator, at, time, p, unused);
        }
        velocity[axis] = (value[1] - value[0]) / (2 * increment);
    }
    return (gw_point){velocity[0], velocity[1]};
}
