/* Interpolates the stored values, and differentiates them into the feedback law. */
#include "games/closed_loop/feedback.h"

#include <math.h>

/* Hermite's cubic between two nodes of an axis, with slopes of order 4 at both, and its derivative.
 * That is continuous, so a pair that stands on the ridge of the values is pushed to neither side.
 */
enum { STENCIL = 6 };
typedef struct cubic {
    size_t first;
    double weight[STENCIL], slope[STENCIL];
} cubic;

/* From the factors of the first node's value, of the rise to the second, and of the two slopes. */
static inline void spread_over_nodes(double first_value, double rise, double first_slope,
                                     double second_slope, double weight[STENCIL])
{
    const double a = first_slope * (1.0 / 12);
    const double b = second_slope * (1.0 / 12);
    weight[0] = a;
    weight[1] = b - 8 * a;
    weight[2] = first_value - rise - 8 * b;
    weight[3] = rise + 8 * a;
    weight[4] = 8 * b - a;
    weight[5] = -b;
}

static inline cubic cubic_at(const gw_loop_values *values, double coordinate)
{
    const double per_h = 1 / values->grid.spacing[0];
    const double last = (double)values->grid.cells[0] - 1;
    const double place = gw_min(gw_max(coordinate * per_h + last / 2, 2), last - 2);
    const int node = (int)gw_min(place, last - 3);
    const double s = place - node;
    cubic result = {.first = (size_t)node - 2};
    spread_over_nodes(1, s * s * (3 - 2 * s), s * (1 - s) * (1 - s), s * s * (s - 1),
                      result.weight);
    spread_over_nodes(0, per_h * 6 * s * (1 - s), per_h * (1 - s) * (1 - 3 * s),
                      per_h * s * (3 * s - 2), result.slope);
    return result;
}

static const float *field_at(const gw_loop_values *values, int n, int field)
{
    return values->stored +
           ((size_t)n * (size_t)values->fields + (size_t)field) * gw_grid_size(&values->grid);
}

gw_loop_feedback gw_loop_feedback_at(const gw_loop_values *values, int n, gw_point zeta)
{
    gw_loop_feedback feedback = {0};
    if (n >= values->game->parting)
        return feedback;
    const size_t nodes = values->grid.cells[0];
    const cubic x = cubic_at(values, zeta.x);
    const cubic y = cubic_at(values, zeta.y);
    double value[2] = {0, 0};
    gw_point gradient[2] = {{0, 0}, {0, 0}};
    for (int f = 0; f < values->fields; f++) {
        const float *row = field_at(values, n, f) + y.first * nodes + x.first;
        for (int j = 0; j < STENCIL; j++, row += nodes) {
            double level = 0;
            double slope = 0;
            for (int i = 0; i < STENCIL; i++) {
                level += x.weight[i] * (double)row[i];
                slope += x.slope[i] * (double)row[i];
            }
            value[f] += y.weight[j] * level;
            gradient[f].x += y.weight[j] * slope;
            gradient[f].y += y.slope[j] * level;
        }
    }
    for (int p = 0; p < 2; p++) {
        const int f = values->fields > 1 ? p : 0;
        feedback.value[p] = values->value_scale[p] * value[f];
        feedback.evasion[p] = gw_times(values->gain[p], gradient[f]);
    }
    return feedback;
}

/* The two outermost nodes of each side get 0. */
void gw_loop_slopes(const gw_loop_values *values, int n, int field, int axis, double *slope)
{
    const size_t nodes = values->grid.cells[0];
    memset(slope, 0, nodes * nodes * sizeof *slope);
    if (n >= values->game->parting)
        return;
    const float *value = field_at(values, n, field);
    const size_t step = axis == 0 ? 1 : nodes;
    const double scale = 1 / (12 * values->grid.spacing[0]);
    for (size_t j = 2; j + 2 < nodes; j++)
        for (size_t k = j * nodes + 2; k + 2 < (j + 1) * nodes; k++)
            slope[k] = scale * (double)(8 * (value[k + step] - value[k - step]) -
                                        (value[k + 2 * step] - value[k - 2 * step]));
}

/* The mean over the Gaussian of the starts, by the trapezoidal rule. */
void gw_loop_start_values(const gw_loop_values *values, double start[2])
{
    const double deviations = 6;
    const double deviation = sqrt(values->game->start_variance);
    const double step = fmin(values->grid.spacing[0] / deviation, 1) / 2;
    const int points = deviation > 0 ? (int)ceil(deviations / step) : 0;
    double sum[2] = {0, 0};
    double total = 0;
    for (int j = -points; j <= points; j++) {
        for (int i = -points; i <= points; i++) {
            const gw_point at = {i * step, j * step};
            const double weight = exp(-gw_dot(at, at) / 2);
            const gw_loop_feedback here = gw_loop_feedback_at(values, 0, gw_times(deviation, at));
            sum[0] += weight * here.value[0];
            sum[1] += weight * here.value[1];
            total += weight;
        }
    }
    for (int p = 0; p < 2; p++)
        start[p] = sum[p] / total;
}
