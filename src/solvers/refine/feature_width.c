/* Measures a peak by its prominence at growing distances, and tells it from the tip of something
 * wide. */
#include "solvers/refine/feature_width.h"

#include "core/batch.h"

#include <math.h>
#include <string.h>

/* The constants of this file were chosen by trial. */

/* The widest half width of a feature that is looked for, as a fraction of the variable's range.
 * Every first grid resolves a wider one. */
static const double widest_feature = 1.0 / 20;

/* A peak has ended where doubling the distance deepens the drop by less than this factor. The
 * factor is 4 on a parabola, 2 at a kink, and 1.41 on a square root. */
static const double saturation = 1.25;

double gw_survey_value(const gw_survey *job, const double point[3], int variable, double offset)
{
    double at[3] = {point[0], point[1], point[2]};
    at[variable] += offset;
    for (int v = 0; v < 3; v++) {
        if (job->is_periodic[v])
            at[v] += gw_block_range(&job->whole, v) *
                     ((at[v] < job->whole.low[v]) - (at[v] > job->whole.high[v]));
        if (at[v] < job->whole.low[v])
            at[v] = 2 * job->whole.low[v] - at[v];
        if (at[v] > job->whole.high[v])
            at[v] = 2 * job->whole.high[v] - at[v];
    }
    double value = NAN;
    if (gw_evaluate(&job->evaluator, at[0], at[1], at[2], &value, NULL) != GW_OK)
        return NAN;
    gw_range *range = &job->features->range;
    *range = (gw_range){gw_min(range->least, value), gw_max(range->most, value)};
    return value;
}

/* Whether a move along the variable ends beyond a side that is not periodic. */
static bool leaves(const gw_survey *job, const double at[3], int variable, double offset)
{
    const double end = at[variable] + offset;
    return !job->is_periodic[variable] &&
           (end < job->whole.low[variable] || end > job->whole.high[variable]);
}

/* How far the value at a point lies above both values at that distance, or below both if it is
 * negative. It is 0 on a slope and beside a jump. Near a side only the value inside counts, so that
 * a thin layer there is a peak. */
static double prominence(const gw_survey *job, const double at[3], double value, int variable,
                         double distance)
{
    const double back = leaves(job, at, variable, -distance) ? distance : -distance;
    const double on = leaves(job, at, variable, distance) ? -distance : distance;
    const double before = value - gw_survey_value(job, at, variable, back);
    const double after = value - gw_survey_value(job, at, variable, on);
    if (!(before * after > 0))
        return 0;
    return fabs(before) < fabs(after) ? before : after;
}

/* The tip of a corner and the cap of a disc are narrow, but a grid finds them by the wide part that
 * they belong to. This looks for such a part on rings round the point. */
static bool is_tip(const gw_survey *job, const double at[3], double value, double height,
                   int variable, double distance)
{
    enum { RINGS = 4, DIRECTIONS = 24 };
    for (int other = 0; other < 3; other++) {
        if (other == variable || !(job->variables & 1U << other))
            continue;
        const double aspect =
            gw_block_range(&job->whole, other) / gw_block_range(&job->whole, variable);
        for (int k = 0; k < RINGS * DIRECTIONS; k++) {
            const double radius =
                fmin(ldexp(distance, 2 + k / DIRECTIONS), gw_block_range(&job->whole, variable));
            double near[3] = {at[0], at[1], at[2]};
            near[variable] += radius * cos(2 * M_PI * k / DIRECTIONS);
            near[other] += aspect * radius * sin(2 * M_PI * k / DIRECTIONS);
            bool is_wide = true;
            for (int step = 0; step <= 4 && is_wide; step++)
                is_wide = fabs(gw_survey_value(job, near, variable, (step - 2) * 0.75 * distance) -
                               value) < fabs(height) / 4;
            if (is_wide)
                return true;
        }
    }
    return false;
}

/* Where a curve touches a side, the sliver between them has the width s^2 / 2R at the distance s
 * along the side. It widens too slowly for is_tip, so this follows it for a few times that s. */
static bool is_cusp_at_side(const gw_survey *job, const double at[3], double value, double height,
                            int variable, double distance)
{
    enum { STEPS = 32 };
    const double reach = 4; /* in units of s, for a radius R of half the box */
    const int other = 1 - variable;
    if (variable == 2 || !(job->variables & 1U << other) ||
        leaves(job, at, variable, -distance) == leaves(job, at, variable, distance))
        return false;
    const double inwards = leaves(job, at, variable, -distance) ? distance : -distance;
    const double length = reach * gw_block_range(&job->whole, other) *
                          sqrt(distance / gw_block_range(&job->whole, variable));
    for (int direction = -1; direction <= 1; direction += 2) {
        for (int step = 1; step <= STEPS; step++) {
            const double offset = direction * length * step / STEPS;
            double near[3] = {at[0], at[1], at[2]};
            near[other] += offset;
            int alike = 0;
            while (alike <= 4 && !leaves(job, at, other, offset) &&
                   fabs(gw_survey_value(job, near, variable, alike * inwards) - value) <
                       fabs(height) / 4)
                alike++;
            if (alike > 4)
                return true;
            if (alike == 0)
                break;
        }
    }
    return false;
}

/* From a side up to a broad crest close to it, the field changes as it does in a thin layer. But
 * beyond a crest it turns back. */
static bool is_flank_at_side(const gw_survey *job, const double at[3], double value, double height,
                             int variable, double distance)
{
    return (leaves(job, at, variable, -2 * distance) || leaves(job, at, variable, 2 * distance)) &&
           prominence(job, at, value, variable, 4 * distance) / height < 0.5;
}

void gw_probe_width(const gw_survey *job, const double at[3], int variable, double least,
                    double most)
{
    gw_features *features = job->features;
    most = fmin(most, fmin(widest_feature * gw_block_range(&job->whole, variable),
                           features->width[variable] / (2 * saturation)));
    const gw_region *region = job->region;
    if (least > most || (region && gw_region_signed_distance(region, (gw_point){at[0], at[1]}) < 0))
        return;
    const double value = gw_survey_value(job, at, variable, 0);
    double next = least;
    while (next <= most) {
        const double distance = next;
        const size_t stand_ins = gw_batch_stand_ins();
        next *= M_SQRT2;
        const double height = prominence(job, at, value, variable, distance);
        if (fabs(height) <=
                gw_negligible_height(features, fmax(fabs(value), fabs(value - height))) ||
            prominence(job, at, value, variable, 2 * distance) / height >= saturation ||
            is_flank_at_side(job, at, value, height, variable, distance) ||
            gw_batch_stand_ins() != stand_ins)
            continue;
        if (!is_tip(job, at, value, height, variable, distance) &&
            !is_cusp_at_side(job, at, value, height, variable, distance)) {
            features->width[variable] = 2 * distance;
            memcpy(features->place[variable], at, sizeof features->place[variable]);
        }
        return;
    }
}
