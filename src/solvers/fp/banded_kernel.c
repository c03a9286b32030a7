/* The operations of an axis for schemes with a band matrix: two-point fluxes on periodic lines, and
 * the fourth-order scheme. Both have the form
 *
 *     M df/dt = (flux_k - flux_(k+1)) / h.
 *
 * For two-point fluxes M holds the capacities. The fourth-order scheme's unknowns are values at the
 * centres, and M turns them into averages along the line, (f_(k-1) + 22 f_k + f_(k+1)) / 24; since
 * nothing is averaged across the line, two dimensions need no cross terms.
 *
 * A periodic line is folded, cell 0, n - 1, 1, n - 2 and so on, which makes its matrix a band too.
 * Eight matrices are factored at once, one per lane, which LAPACK cannot do. */
#include "solvers/fp/weights.h"

#include <string.h>

enum { MAX_HALF_BANDWIDTH = 4, BAND = 2 * MAX_HALF_BANDWIDTH + 1 };

/* Lines of the scratch. */
enum { MATRIX = 0, FOLDED = BAND, FLUX, WORK, WEIGHT_DERIVATIVES };

typedef struct band_line {
    const gw_bundle *bundle;
    long cells, width;
    long reach; /* of the band, to either side */
    size_t vectors;
    bool periodic;
    const gw_vec *capacity;
} band_line;

static band_line line_of(const gw_bundle *bundle)
{
    const gw_axis *axis = bundle->axis;
    const bool periodic = axis->side[0] == GW_SIDE_PERIODIC;
    return (band_line){.bundle = bundle,
                       .cells = (long)axis->cells,
                       .width = axis->scheme->width,
                       .reach = periodic ? axis->scheme->width : axis->scheme->width - 1,
                       .vectors = gw_face_vectors(axis),
                       .periodic = periodic,
                       .capacity = gw_bundle_capacity(bundle)};
}

static gw_vec *scratch(const band_line *line, size_t which)
{
    return line->bundle->scratch + which * line->vectors;
}

static long wrapped(const band_line *line, long cell)
{
    if (!line->periodic)
        return cell;
    if (cell < 0)
        return cell + line->cells;
    return cell >= line->cells ? cell - line->cells : cell;
}

static bool is_cell(const band_line *line, long cell)
{
    return cell >= 0 && cell < line->cells;
}

static long folded(const band_line *line, long cell)
{
    if (!line->periodic)
        return cell;
    return 2 * cell < line->cells ? 2 * cell : 2 * (line->cells - cell) - 1;
}

/* Both faces of a periodic line's seam use the weights of the first. */
static const gw_vec *weight_of(const band_line *line, const gw_vec *weights, long face, long k)
{
    return weights + (size_t)k * line->vectors + GW_HALVES * wrapped(line, face);
}

static const gw_vec *value_of(const band_line *line, const gw_vec *f, long cell)
{
    if (is_cell(line, cell))
        return f + GW_HALVES * cell;
    return gw_bundle_samples(line->bundle, &line->bundle->axis->value[cell < 0 ? 0 : 1]);
}

static void add_product(gw_vec *sum, double factor, const gw_vec *a, const gw_vec *b)
{
    for (size_t half = 0; half < GW_HALVES; half++)
        sum[half] += factor * a[half] * b[half];
}

static void add_multiple(gw_vec *sum, double factor, const gw_vec *a)
{
    for (size_t half = 0; half < GW_HALVES; half++)
        sum[half] += factor * a[half];
}

static void face_flux(const band_line *line, const gw_vec *weights, const gw_vec *f, long face,
                      gw_vec *flux)
{
    gw_vec sum[GW_HALVES] = {{0}, {0}};
    const gw_vec *weight = weight_of(line, weights, face, 0);
    for (long k = 0; k < line->width; k++, weight += line->vectors)
        add_product(sum, 1, weight,
                    value_of(line, f, gw_stencil_cell(line->bundle->axis, face, k)));
    memcpy(flux, sum, sizeof sum);
}

/* Entry k of the three in a row of the fourth-order M, and its column. */
static double mass_entry(const band_line *line, long row, long k, long *column)
{
    static const double inner[] = {1.0 / 24, 22.0 / 24, 1.0 / 24};
    static const double outer[] = {25.0 / 24, -2.0 / 24, 1.0 / 24};
    const bool at_end = !line->periodic && (row == 0 || row == line->cells - 1);
    if (at_end) {
        *column = row == 0 ? k : row - k;
        return outer[k];
    }
    *column = wrapped(line, row + k - 1);
    return inner[k];
}

static void multiply_by_mass(const band_line *line, bool transposed, const gw_vec *f, gw_vec *out)
{
    if (line->width == 2) {
        for (long k = 0; k < GW_HALVES * line->cells; k++)
            out[k] = line->capacity ? line->capacity[k] * f[k] : f[k];
        return;
    }
    memset(out, 0, line->vectors * sizeof *out);
    for (long row = 0, column = 0; row < line->cells; row++) {
        for (long k = 0; k < 3; k++) {
            const double entry = mass_entry(line, row, k, &column);
            add_multiple(out + GW_HALVES * (transposed ? column : row), entry,
                         f + GW_HALVES * (transposed ? row : column));
        }
    }
}

/* The row and the column count in the folded order. */
static gw_vec *band_entry(const band_line *line, long row, long column)
{
    return scratch(line, MATRIX) + GW_HALVES * (row * 2 * line->reach + column + line->reach);
}

static gw_vec *matrix_entry(const band_line *line, bool transposed, long row, long column)
{
    return band_entry(line, folded(line, transposed ? column : row),
                      folded(line, transposed ? row : column));
}

/* Assembles M - gamma M A, without the prescribed values. */
static void assemble(const band_line *line, double gamma, bool transposed)
{
    static const gw_vec ones[GW_HALVES] = {{1, 1, 1, 1}, {1, 1, 1, 1}};
    memset(scratch(line, MATRIX), 0,
           (size_t)(2 * line->reach + 1) * line->vectors * sizeof(gw_vec));
    for (long row = 0, column = 0; row < line->cells; row++) {
        if (line->width == 2) {
            add_multiple(matrix_entry(line, false, row, row), 1,
                         line->capacity ? line->capacity + GW_HALVES * row : ones);
        } else {
            for (long k = 0; k < 3; k++) {
                const double entry = mass_entry(line, row, k, &column);
                add_multiple(matrix_entry(line, transposed, row, column), entry, ones);
            }
        }
        if (gamma == 0)
            continue;
        for (long face = row; face <= row + 1; face++) {
            const double factor = face == row ? -gamma : gamma;
            const gw_vec *weight = weight_of(line, line->bundle->weights, face, 0);
            for (long k = 0; k < line->width; k++, weight += line->vectors) {
                column = gw_stencil_cell(line->bundle->axis, face, k);
                if (is_cell(line, column))
                    add_multiple(matrix_entry(line, transposed, row, column), factor, weight);
            }
        }
    }
}

/* Gaussian elimination within the band. The matrix's symmetric part dominates, so it needs no
 * pivots. */
static void solve_band(const band_line *line, double gamma, bool transposed, gw_vec *f)
{
    gw_vec *x = scratch(line, FOLDED);
    assemble(line, gamma, transposed);
    for (long cell = 0; cell < line->cells; cell++)
        for (long half = 0; half < GW_HALVES; half++)
            x[GW_HALVES * folded(line, cell) + half] =
                f[GW_HALVES * cell + half] + GW_SUBNORMAL_GUARD;
    for (long row = 0; row < line->cells; row++) {
        const long reach = row + line->reach < line->cells ? line->reach : line->cells - 1 - row;
        gw_vec *pivot = band_entry(line, row, row);
        for (long half = 0; half < GW_HALVES; half++) {
            const gw_vec inverse = 1 / pivot[half];
            x[GW_HALVES * row + half] *= inverse;
            for (long k = 1; k <= reach; k++)
                pivot[GW_HALVES * k + half] *= inverse;
        }
        for (long below = row + 1; below <= row + reach; below++) {
            gw_vec *entry = band_entry(line, below, row);
            const gw_vec factor[GW_HALVES] = {entry[0], entry[1]};
            add_product(x + GW_HALVES * below, -1, factor, x + GW_HALVES * row);
            for (long k = 1; k <= reach; k++)
                add_product(entry + GW_HALVES * k, -1, factor, pivot + GW_HALVES * k);
        }
    }
    for (long row = line->cells; row-- > 0;)
        for (long k = line->reach; k > 0; k--)
            if (row + k < line->cells)
                add_product(x + GW_HALVES * row, -1, band_entry(line, row, row + k),
                            x + GW_HALVES * (row + k));
    for (long cell = 0; cell < line->cells; cell++)
        memcpy(f + GW_HALVES * cell, x + GW_HALVES * folded(line, cell), GW_HALVES * sizeof *f);
}

static void divide_by_mass(const band_line *line, bool transposed, gw_vec *f)
{
    if (line->width > 2)
        solve_band(line, 0, transposed, f);
    if (line->capacity)
        for (long k = 0; k < GW_HALVES * line->cells; k++)
            f[k] /= line->capacity[k];
}

/* out = factor M A f. */
static void flux_differences(const band_line *line, double factor, const gw_vec *f, gw_vec *out)
{
    gw_vec *flux = scratch(line, FLUX);
    for (long face = 0; face <= line->cells; face++)
        face_flux(line, line->bundle->weights, f, face, flux + GW_HALVES * face);
    for (long k = 0; k < GW_HALVES * line->cells; k++)
        out[k] = factor * (flux[k] - flux[k + GW_HALVES]);
}

static void apply(const gw_bundle *bundle, const gw_vec *f, gw_vec *out)
{
    const band_line line = line_of(bundle);
    flux_differences(&line, 1, f, out);
    divide_by_mass(&line, false, out);
}

/* With q = inverse(M') adjoint, the adjoint of flux_k / h is q_k - q_(k-1). */
static double apply_transpose(const gw_bundle *bundle, const gw_vec *f, const gw_vec *adjoint,
                              gw_vec *out)
{
    const band_line line = line_of(bundle);
    const size_t bytes = GW_HALVES * (size_t)line.cells * sizeof(gw_vec);
    gw_vec *scaled = memcpy(scratch(&line, WORK), adjoint, bytes);
    divide_by_mass(&line, true, scaled);
    GW_KERNEL(gw_flux_weights)(bundle, true, scratch(&line, WEIGHT_DERIVATIVES));
    if (out)
        memset(out, 0, bytes);
    gw_vec *drift_gradient = gw_bundle_drift_gradient(bundle);
    gw_vec sum[GW_HALVES] = {{0}, {0}};
    for (long face = 0; face <= line.cells; face++) {
        gw_vec flux_adjoint[GW_HALVES] = {{0}, {0}};
        gw_vec slope[GW_HALVES];
        for (long cell = face - 1; cell <= face; cell++)
            if (is_cell(&line, cell))
                add_multiple(flux_adjoint, cell == face ? 1 : -1, scaled + GW_HALVES * cell);
        face_flux(&line, scratch(&line, WEIGHT_DERIVATIVES), f, face, slope);
        add_product(sum, 1, flux_adjoint, slope);
        if (drift_gradient)
            add_product(drift_gradient + GW_HALVES * face, 1, flux_adjoint, slope);
        if (!out)
            continue;
        for (long k = 0; k < line.width; k++)
            if (is_cell(&line, gw_stencil_cell(bundle->axis, face, k)))
                add_product(out + GW_HALVES * gw_stencil_cell(bundle->axis, face, k), 1,
                            flux_adjoint, weight_of(&line, bundle->weights, face, k));
    }
    return gw_lane_sum(sum[0] + sum[1]);
}

/* It solves (M - gamma M A) (m - f) = gamma M A f for the change, which conserves the mass and
 * takes in the prescribed values. Only two-point fluxes, whose lines are periodic here, may solve
 * (M - gamma M A) m = M f instead. */
static void solve(const gw_bundle *bundle, double gamma, bool transposed, gw_vec *f)
{
    const band_line line = line_of(bundle);
    gw_vec *work = scratch(&line, WORK);
    if (transposed)
        solve_band(&line, gamma, true, f);
    const bool as_change = !transposed && (line.width > 2 || bundle->axis->conservative_update);
    if (as_change)
        flux_differences(&line, gamma, f, work);
    else
        multiply_by_mass(&line, transposed, f, work);
    if (!transposed)
        solve_band(&line, gamma, false, work);
    for (long k = 0; k < GW_HALVES * line.cells; k++)
        f[k] = as_change ? f[k] + work[k] : work[k];
}

static double outflow(const gw_bundle *bundle, const gw_vec *f)
{
    const band_line line = line_of(bundle);
    const gw_vec *area = (const gw_vec *)bundle->axis->line_area + GW_HALVES * bundle->index;
    gw_vec sum[GW_HALVES] = {{0}, {0}};
    for (long end = 0; end < 2; end++) {
        gw_vec flux[GW_HALVES];
        face_flux(&line, bundle->weights, f, end * line.cells, flux);
        add_product(sum, end ? 1 : -1, area, flux);
    }
    return gw_lane_sum(sum[0] + sum[1]);
}

const gw_axis_ops GW_KERNEL(gw_banded_ops) = {
    GW_KERNEL(gw_open_weights), apply, apply_transpose, solve, outflow, outflow};
