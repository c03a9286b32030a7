/* Hermite's cubic between two nodes of an axis, with slopes of order 4 at both, and its derivative.
 * That is continuous, so a pair that stands on the ridge of the values is pushed to neither side.
 */
#include "games/closed_loop/interpolation.h"

/* The six nodes of a stencil fill two vectors. Those hold the nodes 0 to 3 and 2 to 5, and the
 * nodes that they share count only in the first. */
enum { STENCIL = 6, SECOND_HALF = STENCIL - GW_LANES };

typedef struct cubic {
    size_t first;
    gw_vec weight[2], slope[2]; /* the latter per cell */
} cubic;

/* Twelve times the weights are polynomials in the fraction s of the cell: [half][power of s]. */
static const gw_vec polynomial[2][4] = {
    {{0, 0, 12, 0}, {1, -8, 0, 8}, {-2, 15, -28, 20}, {1, -7, 16, -16}},
    {{0, 0, 0, 0}, {0, 0, -1, 0}, {0, 0, -6, 1}, {0, 0, 7, -1}}};

static inline cubic cubic_at(size_t nodes, double cells_from_centre)
{
    const double last = (double)nodes - 1;
    const double place =
        gw_min(gw_max(cells_from_centre + last / 2, GW_LOOP_RIM), last - GW_LOOP_RIM);
    const int node = (int)gw_min(place, last - GW_LOOP_RIM - 1);
    const double s = place - node;
    cubic result;
    result.first = (size_t)node - GW_LOOP_RIM;
#pragma GCC unroll 2
    for (int half = 0; half < 2; half++) {
        const gw_vec *c = polynomial[half];
        result.weight[half] = c[0] + s * (c[1] + s * (c[2] + s * c[3]));
        result.slope[half] = c[1] + s * (2 * c[2] + s * (3 * c[3]));
    }
    return result;
}

static inline double dot(const gw_vec a[2], const gw_vec b[2])
{
    const gw_vec product = a[0] * b[0] + a[1] * b[1];
    return (product[0] + product[2]) + (product[1] + product[3]);
}

static void interpolate(const gw_loop_layout *layout, const float *stored, int fields,
                        gw_point zeta, gw_loop_interpolant *result)
{
    const size_t nodes = layout->nodes;
    const double per_h = 1 / layout->spacing;
    const cubic x = cubic_at(nodes, per_h * zeta.x);
    const cubic y = cubic_at(nodes, per_h * zeta.y);
    for (int f = 0; f < fields; f++) {
        const float *corner = stored + ((size_t)f * nodes + y.first) * nodes + x.first;
        gw_vec level[2] = {{0}, {0}};
        gw_vec slope[2] = {{0}, {0}};
#pragma GCC unroll 6
        for (size_t j = 0; j < STENCIL; j++) {
            const size_t y_half = j / GW_LANES;
            const size_t lane = j - SECOND_HALF * y_half;
#pragma GCC unroll 2
            for (size_t half = 0; half < 2; half++) {
                const float *at = corner + j * nodes + SECOND_HALF * half;
                const gw_vec row = {(double)at[0], (double)at[1], (double)at[2], (double)at[3]};
                level[half] += y.weight[y_half][lane] * row;
                slope[half] += y.slope[y_half][lane] * row;
            }
        }
        const double scale = 1.0 / (12 * 12);
        result[f] = (gw_loop_interpolant){
            scale * dot(x.weight, level),
            {scale * per_h * dot(x.slope, level), scale * per_h * dot(x.weight, slope)}};
    }
}

const gw_loop_interpolation GW_KERNEL(gw_loop_interpolation) = {interpolate};
