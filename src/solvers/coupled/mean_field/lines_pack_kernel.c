/* The hybrid Hamiltonian along an axis, and the tridiagonal systems of its steps. */
#include "solvers/coupled/mean_field/lines.h"

#include "core/pack.h"
#include "core/point.h"
#include "core/vector.h"

#include <string.h>

/* Twice max(x, 0), without a branch. */
GW_INLINE double twice_positive(double x)
{
    return x + fabs(x);
}

/* Phi'(v), where d = D / h. */
GW_INLINE double speed_of(double half_v, double d)
{
    return 0.5 * (twice_positive(half_v + d) + twice_positive(half_v - d));
}

/* A face's H less the part that its rate accounts for. p is the outward slope of u. */
GW_INLINE double effort_of(double p, double half_b, double d, double c, double per_4c)
{
    const double half_v = half_b - p * per_4c;
    const double plus = twice_positive(half_v + d);
    const double minus = twice_positive(half_v - d);
    const double idle_plus = twice_positive(half_b + d);
    const double idle_minus = twice_positive(half_b - d);
    const double hamiltonian =
        0.5 * c *
        ((idle_plus - plus) * (idle_plus + plus) + (idle_minus - minus) * (idle_minus + minus));
    return hamiltonian - speed_of(half_v, d) * p;
}

/* The values beyond the low or the high faces of some cells. */
typedef struct neighbours {
    const double *value;
    double per_distance;
} neighbours;

/* For `count` cells from `first` on. */
GW_INLINE void choose_policy(const gw_mfg_lines *lines, size_t first, size_t count, const double *u,
                             neighbours low, neighbours high, const double *c,
                             const gw_mfg_chain *chain, bool with_effort)
{
    const double per_spacing = 1 / lines->spacing;
    const double *low_weight = lines->weight[0] + first;
    const double *high_weight = lines->weight[1] + first;
    const double *drift = lines->drift + first;
    const double *diffusion = lines->diffusion + first;
    double *low_rate = chain->rate[0] + first;
    double *high_rate = chain->rate[1] + first;
    double *effort = chain->effort + first;
    u += first;
    c += first;
#pragma omp simd
    for (size_t k = 0; k < count; k++) {
        const double d = diffusion[k] * per_spacing;
        const double per_4c = 0.25 / c[k];
        const double low_slope = (low.value[k] - u[k]) * low.per_distance;
        const double high_slope = (high.value[k] - u[k]) * high.per_distance;
        if (with_effort)
            effort[k] = low_weight[k] * effort_of(low_slope, -0.5 * drift[k], d, c[k], per_4c) +
                        high_weight[k] * effort_of(high_slope, 0.5 * drift[k], d, c[k], per_4c);
        low_rate[k] =
            low_weight[k] * speed_of(-0.5 * drift[k] - low_slope * per_4c, d) * low.per_distance;
        high_rate[k] =
            high_weight[k] * speed_of(0.5 * drift[k] - high_slope * per_4c, d) * high.per_distance;
    }
}

GW_INLINE void choose_everywhere(const gw_mfg_lines *lines, const double *u, const double *c,
                                 const gw_mfg_chain *chain, bool with_effort)
{
    const size_t count = lines->count;
    const size_t last = (lines->length - 1) * count;
    const double per_h = 1 / lines->spacing;
    /* A wall has the weight 0, so it may look at the far end as a periodic side does. */
    neighbours side[2] = {{u + last, per_h}, {u, per_h}};
    for (int end = 0; end < 2; end++)
        if (lines->exit_cost[end])
            side[end] = (neighbours){lines->exit_cost[end], 2 * per_h};
    /* The first cells of the lines, then the inner ones, and then the last. */
    for (size_t first = 0, end = 0; first <= last; first = end) {
        end = first == 0 || first == last ? first + count : last;
        choose_policy(lines, first, end - first, u,
                      first == 0 ? side[0] : (neighbours){u + first - count, per_h},
                      first == last ? side[1] : (neighbours){u + first + count, per_h}, c, chain,
                      with_effort);
    }
}

static void best_policy(const gw_mfg_lines *lines, const double *u, const double *c,
                        const gw_mfg_chain *chain)
{
    choose_everywhere(lines, u, c, chain, true);
}

static void best_rates(const gw_mfg_lines *lines, const double *u, const double *c,
                       const gw_mfg_chain *chain)
{
    choose_everywhere(lines, u, c, chain, false);
}

/* Thomas' algorithm leaves each cell's equation as x_i = y_i + e_i x_(i+1) + g_i x_last, where g is
 * 0 unless the line is periodic. Then it also keeps x_0 = Y + E x_(i+1) + G x_last, as `sum`. */
GW_INLINE void eliminate(const gw_mfg_lines *lines, const gw_mfg_chain *chain, double dt,
                         bool transposed, bool periodic, const double *known, double *y)
{
    const size_t count = lines->count;
    const size_t last = (lines->length - 1) * count;
    double *zeros = chain->per_line;
    double *ones = zeros + count;
    double *sum_y = ones + count;
    double *sum_e = sum_y + count;
    double *sum_g = sum_e + count;
    for (size_t k = 0; k < count; k++) {
        zeros[k] = sum_y[k] = sum_g[k] = 0;
        ones[k] = sum_e[k] = 1;
    }
    const double *y_before = zeros;
    const double *e_before = zeros;
    const double *g_before = ones;
    for (size_t first = 0; first <= last; first += count) {
        const double *down = chain->rate[0] + first;
        const double *up = chain->rate[1] + first;
        const double *lower = transposed ? chain->rate[1] + (first ? first - count : last) : down;
        const double *upper = transposed ? chain->rate[0] + (first < last ? first + count : 0) : up;
        const double *leaving = lines->leaving ? lines->leaving + first : zeros;
        double *e = chain->upper + first;
        double *g = chain->border + first;
#pragma omp simd
        for (size_t k = 0; k < count; k++) {
            const double l = dt * lower[k];
            const double inverse = 1 / (1 + dt * (down[k] + up[k] + leaving[k]) - l * e_before[k]);
            const double next_y = (known[first + k] + l * y_before[k]) * inverse;
            const double next_e = dt * upper[k] * inverse;
            if (periodic) {
                const double next_g = l * g_before[k] * inverse;
                const double factor = sum_e[k];
                g[k] = next_g;
                sum_y[k] += factor * next_y;
                sum_g[k] += factor * next_g;
                sum_e[k] = factor * next_e;
            }
            y[first + k] = next_y;
            e[k] = next_e;
        }
        y_before = y + first;
        e_before = e;
        g_before = g;
    }
    /* On a periodic line x_0 follows x_last, which leaves two equations for these two. */
    for (size_t k = 0; periodic && k < count; k++)
        y[last + k] = (y_before[k] * (1 - sum_e[k]) + e_before[k] * sum_y[k]) /
                      ((1 - g_before[k]) * (1 - sum_e[k]) - e_before[k] * sum_g[k]);
}

GW_INLINE void substitute(const gw_mfg_lines *lines, const gw_mfg_chain *chain, bool periodic,
                          double *x)
{
    const size_t count = lines->count;
    const double *x_last = x + (lines->length - 1) * count;
    for (size_t i = lines->length - 1; i-- > 0;) {
        double *row = x + i * count;
        const double *e = chain->upper + i * count;
        const double *g = chain->border + i * count;
#pragma omp simd
        for (size_t k = 0; k < count; k++)
            row[k] = (periodic ? row[k] + g[k] * x_last[k] : row[k]) + e[k] * row[k + count];
    }
}

/* Solves x - dt A x = known for the chain's generator A, or for its transpose. x may be `known`. */
static void solve(const gw_mfg_lines *lines, const gw_mfg_chain *chain, double dt, bool transposed,
                  const double *known, double *x)
{
    if (lines->periodic) {
        eliminate(lines, chain, dt, transposed, true, known, x);
        substitute(lines, chain, true, x);
    } else {
        eliminate(lines, chain, dt, transposed, false, known, x);
        substitute(lines, chain, false, x);
    }
}

static void step_value(const gw_mfg_lines *lines, const gw_mfg_chain *chain, double dt,
                       const double *known, double *u)
{
    const size_t size = lines->length * lines->count;
    gw_combine(size, known, dt, chain->effort, u);
    for (int end = 0; end < 2; end++) {
        const size_t first = end ? size - lines->count : 0;
        for (size_t line = 0; lines->exit_cost[end] && line < lines->count; line++)
            u[first + line] += dt * chain->rate[end][first + line] * lines->exit_cost[end][line];
    }
    solve(lines, chain, dt, false, u, u);
}

static void step_mass(const gw_mfg_lines *lines, const gw_mfg_chain *chain, double dt,
                      const double *known, double *mass)
{
    solve(lines, chain, dt, true, known, mass);
}

static double move_mass(const gw_mfg_lines *lines, const gw_mfg_chain *chain, double dt,
                        const double *mass, double *sum)
{
    const size_t count = lines->count;
    const size_t last = (lines->length - 1) * count;
    double *flux = chain->border;
    for (size_t k = 0; k < last; k++)
        flux[k] = dt * (chain->rate[1][k] * mass[k] - chain->rate[0][k + count] * mass[k + count]);
    for (size_t k = 0; k < last; k++)
        sum[k] -= flux[k];
    for (size_t k = 0; k < last; k++)
        sum[k + count] += flux[k];
    double left = 0;
    for (size_t k = 0; lines->leaving && k < last + count; k++) {
        const double out = dt * lines->leaving[k] * mass[k];
        sum[k] -= out;
        left += out;
    }
    for (int end = 0; end < 2; end++) {
        const size_t first = end ? last : 0;
        for (size_t line = 0; line < count; line++) {
            const double out = dt * chain->rate[end][first + line] * mass[first + line];
            sum[first + line] -= out;
            if (lines->periodic)
                sum[last - first + line] += out;
            else
                left += out;
        }
    }
    return left;
}

static void find_velocity(const gw_mfg_lines *lines, const gw_mfg_chain *chain, double *velocity)
{
    const double h = lines->spacing;
    for (size_t k = 0; k < lines->length * lines->count; k++) {
        double speed[2];
        for (int end = 0; end < 2; end++)
            speed[end] = lines->weight[end][k] > 0 ? h * chain->rate[end][k] / lines->weight[end][k]
                                                   : lines->diffusion[k] / h;
        velocity[k] = speed[1] - speed[0];
    }
}

static double policy_change(const gw_mfg_lines *lines, const double *u, const double *other,
                            const double *c)
{
    const size_t count = lines->count;
    const size_t last = (lines->length - 1) * count;
    double largest = 0;
#pragma omp simd reduction(max : largest)
    for (size_t k = 0; k < last; k++) {
        const double change =
            fabs(u[k + count] - other[k + count] - u[k] + other[k]) * lines->weight[1][k] / c[k];
        largest = change > largest ? change : largest;
    }
    for (int end = 0; end < 2; end++)
        for (size_t k = end ? last : 0, n = 0; lines->exit_cost[end] && n < count; n++, k++)
            largest = gw_max(largest, 2 * fabs(u[k] - other[k]) * lines->weight[end][k] / c[k]);
    return largest / (2 * lines->spacing);
}

GW_INLINE void transpose_tile(size_t rows, size_t columns, const double *in, double *out)
{
    gw_vec row[GW_LANES];
    for (size_t j = 0; j < GW_LANES; j++)
        memcpy(&row[j], in + j * columns, sizeof *row);
    const gw_vec a = __builtin_shufflevector(row[0], row[2], 0, 1, 4, 5);
    const gw_vec b = __builtin_shufflevector(row[1], row[3], 0, 1, 4, 5);
    const gw_vec c = __builtin_shufflevector(row[0], row[2], 2, 3, 6, 7);
    const gw_vec d = __builtin_shufflevector(row[1], row[3], 2, 3, 6, 7);
    const gw_vec column[GW_LANES] = {
        __builtin_shufflevector(a, b, 0, 4, 2, 6), __builtin_shufflevector(a, b, 1, 5, 3, 7),
        __builtin_shufflevector(c, d, 0, 4, 2, 6), __builtin_shufflevector(c, d, 1, 5, 3, 7)};
    for (size_t i = 0; i < GW_LANES; i++)
        memcpy(out + i * rows, &column[i], sizeof *column);
}

/* The last tiles overlap those before them. */
static void transpose(size_t rows, size_t columns, const double *in, double *out)
{
    if (rows < GW_LANES || columns < GW_LANES) {
        for (size_t j = 0; j < rows; j++)
            for (size_t i = 0; i < columns; i++)
                out[i * rows + j] = in[j * columns + i];
        return;
    }
    for (size_t column = 0; column < columns; column += GW_LANES) {
        const size_t i = column + GW_LANES < columns ? column : columns - GW_LANES;
        for (size_t row = 0; row < rows; row += GW_LANES) {
            const size_t j = row + GW_LANES < rows ? row : rows - GW_LANES;
            transpose_tile(rows, columns, in + j * columns + i, out + i * rows + j);
        }
    }
}

static double compare_response(const gw_mfg_response *response, double *mass, double *least)
{
    const double *volume = response->volume;
    const double *guess = response->guess;
    float *residual = response->residual;
    const double scale = response->scale;
    const double lowest = response->lowest;
    double sum = 0;
    double smallest = *least;
#pragma omp simd reduction(+ : sum) reduction(min : smallest)
    for (size_t k = 0; k < response->size; k++) {
        const double density = mass[k] / (volume[k] + (volume[k] == 0));
        const double change = scale * gw_max(density, lowest) - guess[k];
        mass[k] = density;
        residual[k] = (float)change;
        sum += volume[k] * fabs(change);
        smallest = density < smallest ? density : smallest;
    }
    *least = smallest;
    return sum;
}

const gw_mfg_lines_kernel GW_KERNEL(gw_mfg_lines_kernel) = {
    best_policy,   best_rates,    step_value, step_mass,       move_mass,
    find_velocity, policy_change, transpose,  compare_response};
