/* Averages the stored values over the starts. */
#include "games/closed_loop/feedback.h"

#include <math.h>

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
