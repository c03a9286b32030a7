/* Evaluates a field, averages it over cells in which it jumps, and finds the time steps that
 * resolve it. */
#include "io/field.h"

#include "core/batch.h"

#include <math.h>
#include <string.h>

const gw_formula_scope gw_nonlinear_scope = {.has_coordinates = true,
                                             .argument = {"f", "mean_x", "mean_y", "mass"}};

static gw_status read_in(const gw_formula_scope *scope, const gw_node *node, const char *name,
                         gw_field *field, gw_error *err)
{
    *field = (gw_field){.name = name, .place = node->place};
    if (gw_parse_number(node->text, &field->constant))
        return GW_OK;
    gw_formula *formula = NULL;
    GW_TRY(gw_formula_create_in(scope, node, name, &formula, err));
    field->formula = node;
    field->may_jump = strpbrk(node->text, "<>=") || strstr(node->text, "sign") ||
                      strstr(node->text, "rint") || strstr(node->text, "floor");
    field->uses = gw_formula_uses(formula);
    if (!field->uses)
        field->constant = gw_formula_value(formula, 0, 0, 0);
    gw_formula_destroy(formula);
    if (!isfinite(field->constant))
        return GW_BAD_INPUT(err, node->place, "%s = %s is not a finite number; correct the formula",
                            name, gw_node_quote(node).text);
    return GW_OK;
}

gw_status gw_field_read(const gw_node *node, const char *name, gw_field *field, gw_error *err)
{
    return read_in(&(gw_formula_scope){.has_coordinates = true}, node, name, field, err);
}

gw_status gw_field_read_nonlinear(const gw_node *node, const char *name, gw_field *field,
                                  gw_error *err)
{
    return read_in(&gw_nonlinear_scope, node, name, field, err);
}

bool gw_field_is_zero(const gw_field *field)
{
    return !field->uses && field->constant == 0;
}

gw_status gw_evaluator_open(const gw_field *field, gw_evaluator *evaluator, gw_error *err)
{
    *evaluator = (gw_evaluator){.field = field};
    if (!field->uses || !field->formula)
        return GW_OK;
    if (!(field->uses & GW_USES_SOLUTION))
        return gw_formula_create(field->formula, field->name, &evaluator->formula, err);
    GW_TRY(gw_formula_create_in(gw_field_scope(field), field->formula, field->name,
                                &evaluator->formula, err));
    for (int k = 0; k < GW_MAX_ARGUMENTS; k++)
        gw_formula_set_argument(evaluator->formula, k, field->typical[k]);
    return GW_OK;
}

void gw_evaluator_close(gw_evaluator *evaluator)
{
    gw_formula_destroy(evaluator->formula);
    evaluator->formula = NULL;
}

gw_status gw_evaluate(const gw_evaluator *evaluator, double x, double y, double t, double *value,
                      gw_error *err)
{
    const gw_field *field = evaluator->field;
    if (!field->uses)
        *value = field->constant;
    else if (evaluator->formula)
        *value = gw_formula_value(evaluator->formula, x, y, t);
    else if (field->array)
        *value = gw_grid_interpolate(field->array, (gw_point){x, y});
    else
        *value = field->callback(x, y, t, field->user);
    if (isfinite(*value))
        return GW_OK;
    return GW_FAIL(err, GW_ERR_NUMERIC, field->place,
                   "%s is %s at x = %g, y = %g, t = %g; make it finite there", field->name,
                   isnan(*value) ? "not a number" : "infinite", x, y, t);
}

/* The value at an offset from (x, y, t), which is given in units of the cell's widths. */
static double value_at_offset(const gw_evaluator *evaluator, const double at[3],
                              const double width[3], const double offset[3])
{
    return gw_formula_value(evaluator->formula, at[0] + offset[0] * width[0],
                            at[1] + offset[1] * width[1], at[2] + offset[2] * width[2]);
}

/* Compares the cell's mean by Simpson's rule with that by the two-point Gauss rule. They agree on a
 * smooth function, and differ by at least a sixth of a jump. Simpson's end points lie just inside
 * the cell, so that a jump on a face is not counted. */
static bool jumps_along(const gw_evaluator *evaluator, const double at[3], const double width[3],
                        int variable, double middle)
{
    static const double node[] = {-0.499999, 0.499999, -0.288675, 0.288675};
    static const double weight[] = {1.0 / 6, 1.0 / 6, -0.5, -0.5};
    const double relative_threshold = 2e-3; /* chosen by trial; smaller jumps go unnoticed */
    double difference = 2 * middle / 3;
    double size = fabs(middle);
    for (size_t k = 0; k < GW_COUNT(node); k++) {
        double offset[3] = {0, 0, 0};
        offset[variable] = node[k];
        const double value = value_at_offset(evaluator, at, width, offset);
        difference += weight[k] * value;
        size = fmax(size, fabs(value));
    }
    return fabs(difference) > relative_threshold * size;
}

static bool jumps_in_cell(const gw_evaluator *evaluator, const double at[3], const double width[3],
                          double middle)
{
    for (int variable = 0; variable < 3; variable++) {
        const bool is_used = evaluator->field->uses & (1U << variable);
        if (is_used && width[variable] > 0 && jumps_along(evaluator, at, width, variable, middle))
            return true;
    }
    return false;
}

/* The mean is taken by a rank-1 lattice rule, with the points k (1, 209, 151) / 509 modulo 1. Since
 * 509 is prime, the points are evenly spaced along each of the three variables. */
gw_status gw_evaluate_cell(const gw_evaluator *evaluator, const double at[3], const double width[3],
                           double *value, gw_error *err)
{
    enum { POINTS = 509, Y_GENERATOR = 209, T_GENERATOR = 151 };
    GW_TRY(gw_evaluate(evaluator, at[0], at[1], at[2], value, err));
    if (!evaluator->field->may_jump || !jumps_in_cell(evaluator, at, width, *value))
        return GW_OK;
    double sum = 0;
    for (int k = 0; k < POINTS; k++) {
        const double offset[3] = {(k + 0.5) / POINTS - 0.5,
                                  (k * Y_GENERATOR % POINTS + 0.5) / POINTS - 0.5,
                                  (k * T_GENERATOR % POINTS + 0.5) / POINTS - 0.5};
        sum += value_at_offset(evaluator, at, width, offset);
    }
    if (isfinite(sum))
        *value = sum / POINTS;
    return GW_OK;
}

/* A field's change in time is sampled at so many times, at each of so many points. The doubling of
 * the steps ends once a step has no more than MIN_SAMPLES_PER_STEP samples. */
enum { SAMPLE_TIMES = 4096, SAMPLE_POINTS = 7, MIN_SAMPLES_PER_STEP = 4 };

/* The samples are spread by multiples of irrational numbers, so that they never meet a periodic
 * field in the same phase. These are 1/p and 1/p^2, where p^3 = p + 1, and 1 / the golden ratio. */
static const double x_increment = 0.7548776662;
static const double y_increment = 0.5698402910;
static const double t_increment = 0.6180339887;

/* The sum of |value - the mean over its step|, if the samples are split into so many steps. */
static double deviation_from_step_means(const double *value, int steps)
{
    double sum = 0;
    for (int step = 0; step < steps; step++) {
        const int first = step * SAMPLE_TIMES / steps;
        const int end = (step + 1) * SAMPLE_TIMES / steps;
        double mean = 0;
        for (int k = first; k < end; k++)
            mean += value[k] / (end - first);
        for (int k = first; k < end; k++)
            sum += fabs(value[k] - mean);
    }
    return sum;
}

/* Returns the sum of the values' magnitudes. */
static double sample_in_time(const gw_evaluator *evaluator, double x, double y, double horizon,
                             double value[SAMPLE_TIMES])
{
    double size = 0;
    for (int k = 0; k < SAMPLE_TIMES; k++) {
        const double time = horizon * (k + fmod(t_increment * (k + 1), 1)) / SAMPLE_TIMES;
        if (gw_evaluate(evaluator, x, y, time, &value[k], NULL) != GW_OK)
            value[k] = 0; /* the solver reports this when it reaches that time */
        size += fabs(value[k]);
    }
    return size;
}

gw_status gw_field_resolving_steps(const gw_field *field, gw_box box, double horizon,
                                   double tolerance, double least_size, int *steps, gw_error *err)
{
    if (!(field->uses & GW_USES_T))
        return GW_OK;
    gw_evaluator evaluator;
    GW_TRY(gw_evaluator_open(field, &evaluator, err));
    const int points = field->uses == GW_USES_T ? 1 : SAMPLE_POINTS;
    for (int point = 1; point <= points; point++) {
        const double x = gw_lerp(box.low, box.high, fmod(0.5 + x_increment * point, 1)).x;
        const double y = gw_lerp(box.low, box.high, fmod(0.5 + y_increment * point, 1)).y;
        double value[SAMPLE_TIMES];
        double size = 0;
        GW_BATCHED(size = sample_in_time(&evaluator, x, y, horizon, value));
        const double allowed = tolerance * fmax(size, least_size * SAMPLE_TIMES);
        while (*steps < SAMPLE_TIMES / MIN_SAMPLES_PER_STEP &&
               deviation_from_step_means(value, *steps) > allowed)
            *steps *= 2;
    }
    gw_evaluator_close(&evaluator);
    return GW_OK;
}
