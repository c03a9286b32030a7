/* The orthonormal Legendre basis L_k(x / h) / sqrt(n_k h) on a line of half-length h, where
 * n_k = 2 / (2k + 1). The polynomials follow from (k + 1) L_(k+1) = (2k + 1) x L_k - k L_(k-1). */
#include "core/pack.h"
#include "solvers/coupled/lines.h"

#include <gsl/gsl_integration.h>
#include <math.h>

enum { PANEL_POINTS = 32 };

/* In standard deviations. Beyond this a Gaussian is below 3e-16 of its peak. */
static const double gaussian_reach = 8.5;

/* The highest polynomial goes through at most this phase within a panel, which gives five points
 * per wavelength. Two more panels resolve the Gaussian itself. */
static const double phase_per_panel = 40;

/* The rows of constants: sqrt(n_k), its inverse, and k / (k + 1). */
enum { NORM, INVERSE_NORM, RECURRENCE_RATIO };

static void tabulate(size_t size, double *constant)
{
    for (size_t k = 0; k < size; k++) {
        constant[NORM * size + k] = sqrt(gw_legendre_norm_squared(k));
        constant[INVERSE_NORM * size + k] = 1 / constant[NORM * size + k];
        constant[RECURRENCE_RATIO * size + k] = (double)k / (double)(k + 1);
    }
}

static double constant_of(gw_line line, size_t row, size_t k)
{
    return line.constant[row * line.size + k];
}

/* Adds the sum of weight * L_k(at) over a panel to each coefficient k. */
static void add_panel(gw_line line, const double *at, const double *weight)
{
    enum { PACKS = PANEL_POINTS / GW_PACK };
    gw_pack lower[PACKS] = {0};
    gw_pack value[PACKS];
    memcpy(value, weight, sizeof value);
    for (size_t k = 0; k < line.size; k++) {
        const double ratio = constant_of(line, RECURRENCE_RATIO, k);
        gw_pack sum = GW_PACK_OF(0);
        for (size_t j = 0; j < PACKS; j++) {
            const gw_pack now = value[j];
            value[j] = (1 + ratio) * gw_load(at + j * GW_PACK) * now - ratio * lower[j];
            lower[j] = now;
            sum += now;
        }
        line.state[k][line.lane] += gw_pack_sum(sum);
    }
}

/* Gauss' rule on a panel about the angle 0. */
typedef struct panel_rule {
    double cosine[PANEL_POINTS], sine[PANEL_POINTS], weight[PANEL_POINTS];
} panel_rule;

static bool make_rule(double width, panel_rule *rule)
{
    gsl_integration_glfixed_table *table = gsl_integration_glfixed_table_alloc(PANEL_POINTS);
    if (!table)
        return false;
    for (size_t j = 0; j < PANEL_POINTS / 2; j++) {
        const size_t mirror = j + PANEL_POINTS / 2;
        const double angle = width / 2 * table->x[j];
        rule->cosine[j] = rule->cosine[mirror] = cos(angle);
        rule->sine[j] = sin(angle);
        rule->sine[mirror] = -rule->sine[j];
        rule->weight[j] = rule->weight[mirror] = table->w[j];
    }
    gsl_integration_glfixed_table_free(table);
    return true;
}

/* Gauss' rule on panels of the angle acos(x / h), in which every L_k oscillates evenly. */
static bool set_gaussian(gw_line line, double mean, double spread)
{
    const double half = line.length / 2;
    const double first = acos(fmin(1, (mean + gaussian_reach * spread) / half));
    const double span = acos(fmax(-1, (mean - gaussian_reach * spread) / half)) - first;
    const size_t panels = 2 + (size_t)((double)line.size * span / phase_per_panel);
    const double width = span / (double)panels;
    panel_rule rule;
    if (!make_rule(width, &rule))
        return false;
    for (size_t panel = 0; panel < panels; panel++) {
        const double cosine = cos(first + width * ((double)panel + 0.5));
        const double sine = sin(first + width * ((double)panel + 0.5));
        double at[PANEL_POINTS];
        double weight[PANEL_POINTS];
        for (size_t j = 0; j < PANEL_POINTS; j += GW_PACK) {
            const gw_pack x = cosine * gw_load(rule.cosine + j) - sine * gw_load(rule.sine + j);
            const gw_pack slope = sine * gw_load(rule.cosine + j) + cosine * gw_load(rule.sine + j);
            const gw_pack z = (half * x - mean) / spread;
            gw_store(at + j, x);
            gw_store(weight + j, gw_load(rule.weight + j) * slope * gw_pack_exp(-z * z / 2));
        }
        add_panel(line, at, weight);
    }
    const double scale = 1 / (line.state[0][line.lane] * sqrt(half));
    for (size_t k = 0; k < line.size; k++)
        line.state[k][line.lane] *= scale * constant_of(line, INVERSE_NORM, k);
    return true;
}

/* x = h L_1, and x^2 = h^2 (L_0 + 2 L_2) / 3. */
static void set_moment_weights(gw_line line, int power)
{
    const double half = line.length / 2;
    const double expansion[2][GW_LEGENDRE_MOMENT_MODES] = {
        {0, half, 0}, {half * half / 3, 0, 2 * half * half / 3}};
    for (size_t k = 0; k < GW_LEGENDRE_MOMENT_MODES; k++)
        line.state[k][line.lane] =
            expansion[power - 1][k] * constant_of(line, NORM, k) * sqrt(half);
}

/* The integral of L_k from -1 is (L_(k+1) - L_(k-1)) / (2k + 1), with -1 for L_(-1). */
static void masses_below(gw_line line, size_t count, double *point)
{
    const double half = line.length / 2;
    for (size_t i = 0; i < count; i += GW_PACK) {
        const gw_pack at =
            gw_pack_max(GW_PACK_OF(-1), gw_pack_min(GW_PACK_OF(1), gw_load(point + i) / half));
        gw_pack lower = GW_PACK_OF(-1);
        gw_pack value = GW_PACK_OF(1);
        gw_pack mass = GW_PACK_OF(0);
        for (size_t k = 0; k < line.size; k++) {
            const double ratio = constant_of(line, RECURRENCE_RATIO, k);
            const gw_pack higher = (1 + ratio) * at * value - ratio * lower;
            mass += line.state[k][line.lane] * constant_of(line, NORM, k) * (higher - lower);
            lower = value;
            value = higher;
        }
        gw_store(point + i, mass * sqrt(half) / 2);
    }
}

const gw_line_basis GW_KERNEL(gw_legendre_basis) = {tabulate, set_gaussian, set_moment_weights,
                                                    masses_below};
