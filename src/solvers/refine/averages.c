/* Halves a block until the fields are smooth in each piece, and applies Gauss' rule there. */
#include "solvers/refine/averages.h"

#include "solvers/refine/array_mean.h"

#include <math.h>

/* The reach of gw_enclose. With the first, five Gauss points err by 1e-5 at worst; the second
 * serves where that is not enough. */
static const double usual_reach = 1;
static const double short_reach = 0.25;
static const double precision_of_usual_reach = 1e-5;

/* The narrowest piece, as a fraction of the block: at a jump across one variable, and at one along
 * a curve, where the pieces double with every halving. Pieces still get narrower than a feature by
 * the last factor, within a limit on their number. All were chosen by trial. */
static const double finest_at_point = 1e-8;
static const double finest_at_curve = 1.0 / 16;
static const double pieces_per_feature = 32;
enum { MAX_PIECES = 1 << 16 };

/* As a fraction of its width, by which gw_block_round moves each side of a block inwards. */
static const double rounding_margin = 1e-10;

/* On an interval of length 1 round 0, indexed by the number of points. */
static const struct {
    double node[5], weight[5];
} gauss[] = {[1] = {{0}, {1}},
             [2] = {{-0.28867513459481288, 0.28867513459481288}, {0.5, 0.5}},
             [5] = {{-0.45308992296933200, -0.26923465505284155, 0, 0.26923465505284155,
                     0.45308992296933200},
                    {0.11846344252809454, 0.23931433524968323, 0.28444444444444444,
                     0.23931433524968323, 0.11846344252809454}}};

gw_block gw_block_round(const double at[3], const double width[3])
{
    gw_block block;
    for (int v = 0; v < 3; v++) {
        block.low[v] = at[v] - (0.5 - rounding_margin) * width[v];
        block.high[v] = at[v] + (0.5 - rounding_margin) * width[v];
    }
    return block;
}

static double value_or_nan(const gw_evaluator *evaluator, const double at[3])
{
    double value = NAN;
    return gw_evaluate(evaluator, at[0], at[1], at[2], &value, NULL) == GW_OK ? value : NAN;
}

/* Whether the block is wide beside the narrowest peak along a variable, and near that peak. */
static bool may_hide_peak(const gw_features *features, const gw_block *block, int variable)
{
    const double *place = features->place[variable];
    bool is_near = 4 * (block->high[variable] - block->low[variable]) > features->width[variable];
    for (int v = 0; v < 3; v++)
        is_near = is_near && place[v] > block->low[v] - features->width[v] &&
                  place[v] < block->high[v] + features->width[v];
    return is_near;
}

/* For a C function: the fourth difference along each variable, which a jump anywhere in the block
 * makes at least as large as itself. It counts if it is not small beside the differences. */
static unsigned sampled_roughness(const gw_evaluator *evaluator, const gw_block *block)
{
    unsigned rough_in = 0;
    for (int v = 0; v < 3; v++) {
        if (!(evaluator->field->uses & 1U << v) || block->low[v] == block->high[v])
            continue;
        double at[3];
        double f[5];
        for (int other = 0; other < 3; other++)
            at[other] = (block->low[other] + block->high[other]) / 2;
        for (int k = 0; k < 5; k++) {
            at[v] = block->low[v] + (block->high[v] - block->low[v]) * k / 4;
            f[k] = value_or_nan(evaluator, at);
        }
        const double fourth = fabs(f[0] - 4 * f[1] + 6 * f[2] - 4 * f[3] + f[4]);
        if (fourth > gw_negligible_height(evaluator->field->features, fmax(f[0], f[4])) &&
            4 * fourth > fabs(f[0] - f[2]) + fabs(f[4] - f[2]))
            rough_in |= 1U << v;
        if (may_hide_peak(evaluator->field->features, block, v))
            rough_in |= 1U << v;
    }
    return rough_in;
}

/* Flags of variables. */
typedef struct variation {
    unsigned varies, rough_in;
} variation;

static variation variation_in(const gw_evaluator *evaluator, const gw_block *block)
{
    const gw_features *features = evaluator ? evaluator->field->features : NULL;
    if (!features || evaluator->field->array)
        return (variation){evaluator ? evaluator->field->uses : 0, 0};
    if (features->expression.count == 0)
        return (variation){evaluator->field->uses, sampled_roughness(evaluator, block)};
    const gw_enclosure bounds =
        gw_enclose(&features->expression, block,
                   features->precision < precision_of_usual_reach ? short_reach : usual_reach);
    const double negligible = gw_negligible_height(features, fabs(bounds.high));
    return (variation){bounds.high - bounds.low > negligible ? bounds.varies : 0,
                       bounds.roughness > negligible ? bounds.rough_in : 0};
}

bool gw_field_is_rough_in(const gw_evaluator *evaluator, const gw_block *block)
{
    return variation_in(evaluator, block).rough_in != 0;
}

bool gw_field_is_flat_in(const gw_evaluator *evaluator, const gw_block *block)
{
    return variation_in(evaluator, block).varies == 0;
}

static void apply_gauss(const gw_quadrature *quadrature, const gw_block *piece, const int points[3],
                        double weight)
{
    for (int k = 0; k < points[0] * points[1] * points[2]; k++) {
        double at[3];
        double product = weight;
        for (int v = 0, rest = k; v < 3; rest /= points[v++]) {
            const int node = rest % points[v];
            at[v] = (piece->low[v] + piece->high[v]) / 2 +
                    gauss[points[v]].node[node] * (piece->high[v] - piece->low[v]);
            product *= gauss[points[v]].weight[node];
        }
        quadrature->visit(quadrature->context, at, product);
    }
}

typedef struct subdivision {
    const gw_quadrature *quadrature;
    double width[3];        /* of the block */
    double feature_part[3]; /* the width that suffices for the narrowest feature */
    int pieces;
} subdivision;

/* The relatively widest of the rough variables that may still be halved; -1 if there is none. */
static int variable_to_split(const subdivision *job, const gw_block *piece, unsigned rough_in)
{
    const bool is_curve = (rough_in & (rough_in - 1)) != 0;
    const bool is_inner_integral = (rough_in & ~job->quadrature->variables) != 0;
    int widest = -1;
    double most = 0;
    for (int v = 0; v < 3 && job->pieces < MAX_PIECES; v++) {
        if (!(rough_in & job->quadrature->variables & 1U << v))
            continue;
        const double width = piece->high[v] - piece->low[v];
        const double fraction = width / job->width[v];
        const bool may_split = fraction > (is_curve ? finest_at_curve : finest_at_point) ||
                               (!is_inner_integral && width > job->feature_part[v]);
        if (may_split && fraction > most) {
            most = fraction;
            widest = v;
        }
    }
    return widest;
}

/* `was_rough` has the variables along which the piece has been cut from the block. */
static void subdivide(subdivision *job, const gw_block *piece, unsigned was_rough, double weight)
{
    const gw_quadrature *quadrature = job->quadrature;
    const variation first = variation_in(quadrature->evaluator[0], piece);
    const variation second = variation_in(quadrature->evaluator[1], piece);
    const unsigned rough_in = first.rough_in | second.rough_in;
    const int variable = variable_to_split(job, piece, rough_in);
    if (variable >= 0) {
        gw_block half[2] = {*piece, *piece};
        half[0].high[variable] = half[1].low[variable] =
            (piece->low[variable] + piece->high[variable]) / 2;
        job->pieces++;
        for (int side = 0; side < 2; side++)
            subdivide(job, &half[side], was_rough | 1U << variable, weight / 2);
        return;
    }
    int points[3] = {1, 1, 1};
    for (int v = 0; v < 3; v++) {
        if (!((first.varies | second.varies) & quadrature->variables & 1U << v) ||
            job->width[v] == 0)
            continue;
        if (rough_in & 1U << v)
            points[v] = quadrature->variables & rough_in & ~(1U << v) ? 2 : 1;
        else
            points[v] = was_rough & 1U << v ? 5 : quadrature->points;
    }
    apply_gauss(quadrature, piece, points, weight);
}

void gw_integrate(const gw_quadrature *quadrature, const gw_block *block)
{
    subdivision job = {.quadrature = quadrature};
    for (int v = 0; v < 3; v++) {
        job.width[v] = block->high[v] - block->low[v];
        job.feature_part[v] = INFINITY;
        for (int k = 0; k < 2 && quadrature->evaluator[k]; k++) {
            const gw_features *features = quadrature->evaluator[k]->field->features;
            if (features)
                job.feature_part[v] =
                    fmin(job.feature_part[v], features->width[v] / pieces_per_feature);
        }
    }
    subdivide(&job, block, 0, 1);
}

typedef struct mean_sum {
    const gw_evaluator *evaluator;
    gw_mean kind;
    double sum;
    /* For the hat function: its peak, and the inverse of its half width, which is 0 if it is flat.
     */
    double peak[2], slope[2];
} mean_sum;

static void add_to_mean(void *context, const double at[3], double weight)
{
    mean_sum *mean = context;
    const double value = value_or_nan(mean->evaluator, at);
    for (int axis = 0; axis < 2; axis++)
        weight *= 1 - mean->slope[axis] * fabs(at[axis] - mean->peak[axis]);
    if (mean->kind == GW_ARITHMETIC_MEAN)
        mean->sum += weight * value;
    else
        mean->sum += value < 0 ? NAN : weight / value;
}

static void sum_over(mean_sum *mean, const double at[3], const double width[3], int points)
{
    const gw_block block = gw_block_round(at, width);
    gw_integrate(
        &(gw_quadrature){
            {mean->evaluator, NULL}, GW_USES_X | GW_USES_Y | GW_USES_T, points, add_to_mean, mean},
        &block);
}

/* A field that has no value in a part of the block keeps its value at the centre. */
gw_status gw_field_mean(const gw_evaluator *evaluator, const double at[3], const double width[3],
                        gw_mean kind, double *value, gw_error *err)
{
    const gw_field *field = evaluator->field;
    double rough_width[3] = {0, 0, 0};
    bool is_narrow = false;
    bool is_rough = false;
    for (int v = 0; v < 3 && !gw_field_is_plain_array(field); v++) {
        is_narrow |= gw_field_is_narrow(field, v, width[v]);
        if (gw_field_is_rough(field, v, width[v])) {
            rough_width[v] = width[v];
            is_rough = true;
        }
    }
    if (is_rough && field->array) {
        const gw_block block = gw_block_round(at, rough_width);
        const gw_box box = {{block.low[0], block.low[1]}, {block.high[0], block.high[1]}};
        *value = kind == GW_HARMONIC_MEAN ? gw_array_harmonic_mean(field->array, box) : 0;
        if (*value > 0)
            return GW_OK;
    } else if (is_rough) {
        mean_sum mean = {.evaluator = evaluator, .kind = kind};
        sum_over(&mean, at, rough_width, is_narrow ? 5 : 1);
        *value = kind == GW_ARITHMETIC_MEAN ? mean.sum : 1 / mean.sum;
        if (isfinite(*value))
            return GW_OK;
    }
    return gw_evaluate(evaluator, at[0], at[1], at[2], value, err);
}

/* The hat is linear on each side of its peak, so each side is a block of its own. Between the
 * outermost centre and the side of the box it is 1. */
double gw_field_hat_mean(const gw_evaluator *evaluator, const gw_grid *grid, const double at[3],
                         double duration)
{
    const gw_field *field = evaluator->field;
    const bool is_narrow[2] = {gw_field_is_narrow(field, 0, grid->spacing[0]),
                               gw_field_is_narrow(field, 1, grid->spacing[1])};
    double total = 0;
    for (int part = 0; part < 4; part++) {
        if ((part & 1 && !is_narrow[0]) || (part & 2 && !is_narrow[1]))
            continue;
        mean_sum mean = {.evaluator = evaluator, .peak = {at[0], at[1]}};
        double centre[3] = {at[0], at[1], at[2]};
        double width[3] = {0, 0, gw_field_is_rough(field, 2, duration) ? duration : 0};
        double cells = 1;
        for (int axis = 0; axis < 2; axis++) {
            const double h = grid->spacing[axis];
            width[axis] = gw_field_is_rough(field, axis, h) ? h : 0;
            if (!is_narrow[axis])
                continue;
            const double direction = part & 1 << axis ? 1 : -1;
            const double next = gw_grid_position(grid, axis, at[axis]) + direction;
            if (next < 0 || next > (double)grid->cells[axis]) {
                width[axis] /= 2;
                cells /= 2;
            } else {
                mean.slope[axis] = 1 / h;
            }
            centre[axis] += direction * width[axis] / 2;
        }
        sum_over(&mean, centre, width, 5);
        total += cells * mean.sum;
    }
    return total;
}
