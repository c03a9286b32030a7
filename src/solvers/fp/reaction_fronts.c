/* With the rate of growth r = d(source)/df, the foot of a front falls by a factor e over the length
 * sqrt(D / r), or over |b| / r where the drift leads. */
#include "solvers/fp/reaction_fronts.h"

#include "solvers/refine/survey.h"

/* The rate is sampled at so many points (x, y, t), and between so many values of f at each. Those
 * run from 0 to twice the typical f. */
enum { POINTS = 61, VALUES = 96 };

/* A front is taken to be this many of those lengths wide, as that of Fisher's equation is. */
static const double lengths_per_front = 5;

static double fastest_growth(const gw_fp_equation *equation, gw_formula *formula)
{
    const double step = 2 * equation->source.typical[GW_ARGUMENT_F] / VALUES;
    double fastest = 0;
    for (int point = 0; point < POINTS; point++) {
        /* A rank-1 lattice. */
        const double at[3] = {
            gw_lerp(equation->box.low, equation->box.high, (point + 0.5) / POINTS).x,
            gw_lerp(equation->box.low, equation->box.high, (point * 17 % POINTS + 0.5) / POINTS).y,
            equation->horizon * (point * 45 % POINTS + 0.5) / POINTS};
        double last = NAN;
        for (int k = 0; k <= VALUES; k++) {
            gw_formula_set_argument(formula, GW_ARGUMENT_F, k * step);
            const double value = gw_formula_value(formula, at[0], at[1], at[2]);
            const double rate = (value - last) / step;
            if (isfinite(rate) && rate > fastest)
                fastest = rate;
            last = value;
        }
    }
    return fastest;
}

/* 0 if nothing moves along the axis. */
static double front_length(const gw_fp_equation *equation, int axis, double rate)
{
    const gw_range range = gw_field_range(&equation->diffusion[axis]);
    const double diffusion = range.least > 0 ? range.least : range.most;
    const double speed = gw_field_mean_size(&equation->drift[axis]);
    return diffusion > 0 ? sqrt(diffusion / rate) : speed / rate;
}

gw_status gw_note_reaction_fronts(gw_fp_equation *equation, gw_arena *arena, gw_error *err)
{
    gw_field *source = &equation->source;
    if (!(source->uses & GW_USES_F))
        return GW_OK;
    gw_evaluator evaluator;
    GW_TRY(gw_evaluator_open(source, &evaluator, err));
    const double rate = fastest_growth(equation, evaluator.formula);
    gw_evaluator_close(&evaluator);
    if (rate * equation->horizon < lengths_per_front) /* too little growth to form one */
        return GW_OK;
    gw_features *features = GW_NEW(arena, gw_features, 1);
    if (!features)
        return GW_NO_MEMORY(err);
    *features = *source->features;
    source->features = features;
    for (int axis = 0; axis < equation->dimensions; axis++) {
        const double width = lengths_per_front * front_length(equation, axis, rate);
        if (width > 0 && width < features->width[axis]) {
            features->width[axis] = width;
            features->place[axis][axis] = NAN;
        }
    }
    return GW_OK;
}
