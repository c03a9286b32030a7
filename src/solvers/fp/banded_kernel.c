/* Two-point fluxes on periodic lines, and the fourth-order scheme: M df/dt = -(flux_(k+1) - flux_k)
 * / h.
 *
 * For two-point fluxes M holds the capacities. The fourth-order scheme's unknowns are values at the
 * centres, and M turns them into averages along the line, (f_(k-1) + 22 f_k + f_(k+1)) / 24; since
 * nothing is averaged across the line, two dimensions need no cross terms.
 *
 * A periodic line is folded, cell 0, n - 1, 1, n - 2 and so on, which makes its matrix a band too.
 * Eight matrices are factored at once, one per lane, which LAPACK cannot do. */
#include "solvers/fp/axis.h"

#include <string.h>

enum { MOST_REACH = 4, BAND = 2 * MOST_REACH + 1 };

/* Lines of the scratch. */
enum { MATRIX = 0, FOLDED = BAND, FLUX, WORK, SLOPES };

typedef struct line {
    const gw_bundle *bundle;
    long cells, width;
    long reach; /* of the band, to either side */
    size_t vectors;
    bool periodic;
    const gw_vec *capacity;
} line;

static line line_of(const gw_bundle *bundle)
{
    const gw_axis *axis = bundle->axis;
    const bool periodic = axis->side[0] == GW_SIDE_PERIODIC;
    return (line){.bundle = bundle,
                  .cells = (long)axis->cells,
                  .width = axis->scheme->width,
                  .reach = periodic ? axis->scheme->width : axis->scheme->width - 1,
                  .vectors = gw_face_vectors(axis),
                  .periodic = periodic,
                  .capacity = gw_bundle_capacity(bundle)};
}

static gw_vec *scratch(const line *own, size_t which)
{
    return own->bundle->scratch + which * own->vectors;
}

static long wrapped(const line *own, long cell)
{
    if (!own->periodic)
        return cell;
    return cell < 0 ? cell + own->cells : cell >= own->cells ? cell - own->cells : cell;
}

static bool is_cell(const line *own, long cell)
{
    return cell >= 0 && cell < own->cells;
}

static long folded(const line *own, long cell)
{
    return !own->periodic ? cell : 2 * cell < own->cells ? 2 * cell : 2 * (own->cells - cell) - 1;
}

/* Both faces of a periodic line's seam use the weights of the first. */
static const gw_vec *weight_of(const line *own, const gw_vec *weights, long face, long k)
{
    return weights + (size_t)k * own->vectors + GW_HALVES * wrapped(own, face);
}

static const gw_vec *value_of(const line *own, const gw_vec *f, long cell)
{
    return is_cell(own, cell) ? f + GW_HALVES * cell
                              : gw_bundle_samples(own->bundle, &own->bundle->axis->value[cell > 0]);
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

static void face_flux(const line *own, const gw_vec *weights, const gw_vec *f, long face,
                      gw_vec *flux)
{
    gw_vec sum[GW_HALVES] = {{0}, {0}};
    for (long k = 0; k < own->width; k++)
        add_product(sum, 1, weight_of(own, weights, face, k),
                    value_of(own, f, gw_stencil_cell(own->bundle->axis, face, k)));
    memcpy(flux, sum, sizeof sum);
}

/* Entry k of the three in a row of the fourth-order M, and its column. */
static double mass_entry(const line *own, long row, long k, long *column)
{
    static const double inner[] = {1.0 / 24, 22.0 / 24, 1.0 / 24};
    static const double outer[] = {25.0 / 24, -2.0 / 24, 1.0 / 24};
    const bool at_end = !own->periodic && (row == 0 || row == own->cells - 1);
    *column = !at_end ? wrapped(own, row + k - 1) : row == 0 ? k : row - k;
    return at_end ? outer[k] : inner[k];
}

static void multiply_by_mass(const line *own, bool transposed, const gw_vec *f, gw_vec *out)
{
    if (own->width == 2) {
        for (long k = 0; k < GW_HALVES * own->cells; k++)
            out[k] = own->capacity ? own->capacity[k] * f[k] : f[k];
        return;
    }
    memset(out, 0, own->vectors * sizeof *out);
    for (long row = 0, column = 0; row < own->cells; row++) {
        for (long k = 0; k < 3; k++) {
            const double entry = mass_entry(own, row, k, &column);
            add_multiple(out + GW_HALVES * (transposed ? column : row), entry,
                         f + GW_HALVES * (transposed ? row : column));
        }
    }
}

/* By places in the folded order. */
static gw_vec *band_entry(const line *own, long row, long column)
{
    return scratch(own, MATRIX) + GW_HALVES * (row * 2 * own->reach + column + own->reach);
}

static gw_vec *matrix_entry(const line *own, bool transposed, long row, long column)
{
    return band_entry(own, folded(own, transposed ? column : row),
                      folded(own, transposed ? row : column));
}

/* M - gamma M A, without the prescribed values. */
static void assemble(const line *own, double gamma, bool transposed)
{
    static const gw_vec ones[GW_HALVES] = {{1, 1, 1, 1}, {1, 1, 1, 1}};
    memset(scratch(own, MATRIX), 0, (size_t)(2 * own->reach + 1) * own->vectors * sizeof(gw_vec));
    for (long row = 0, column = 0; row < own->cells; row++) {
        if (own->width == 2)
            add_multiple(matrix_entry(own, false, row, row), 1,
                         own->capacity ? own->capacity + GW_HALVES * row : ones);
        for (long k = 0; own->width > 2 && k < 3; k++) {
            const double entry = mass_entry(own, row, k, &column);
            add_multiple(matrix_entry(own, transposed, row, column), entry, ones);
        }
        for (long face = row; gamma != 0 && face <= row + 1; face++) {
            for (long k = 0; k < own->width; k++) {
                column = gw_stencil_cell(own->bundle->axis, face, k);
                if (is_cell(own, column))
                    add_multiple(matrix_entry(own, transposed, row, column),
                                 face == row ? -gamma : gamma,
                                 weight_of(own, own->bundle->weights, face, k));
            }
        }
    }
}

/* Gaussian elimination within the band. The matrix's symmetric part dominates, so it needs no
 * pivots. */
static void solve_band(const line *own, double gamma, bool transposed, gw_vec *f)
{
    gw_vec *x = scratch(own, FOLDED);
    assemble(own, gamma, transposed);
    for (long cell = 0; cell < own->cells; cell++)
        for (long half = 0; half < GW_HALVES; half++)
            x[GW_HALVES * folded(own, cell) + half] =
                f[GW_HALVES * cell + half] + 1e-200; /* no subnormals */
    for (long row = 0; row < own->cells; row++) {
        const long reach = row + own->reach < own->cells ? own->reach : own->cells - 1 - row;
        gw_vec *pivot = band_entry(own, row, row);
        for (long half = 0; half < GW_HALVES; half++) {
            const gw_vec inverse = 1 / pivot[half];
            x[GW_HALVES * row + half] *= inverse;
            for (long k = 1; k <= reach; k++)
                pivot[GW_HALVES * k + half] *= inverse;
        }
        for (long below = row + 1; below <= row + reach; below++) {
            gw_vec *entry = band_entry(own, below, row);
            const gw_vec factor[GW_HALVES] = {entry[0], entry[1]};
            add_product(x + GW_HALVES * below, -1, factor, x + GW_HALVES * row);
            for (long k = 1; k <= reach; k++)
                add_product(entry + GW_HALVES * k, -1, factor, pivot + GW_HALVES * k);
        }
    }
    for (long row = own->cells; row-- > 0;)
        for (long k = own->reach; k > 0; k--)
            if (row + k < own->cells)
                add_product(x + GW_HALVES * row, -1, band_entry(own, row, row + k),
                            x + GW_HALVES * (row + k));
    for (long cell = 0; cell < own->cells; cell++)
        memcpy(f + GW_HALVES * cell, x + GW_HALVES * folded(own, cell), GW_HALVES * sizeof *f);
}

static void divide_by_mass(const line *own, bool transposed, gw_vec *f)
{
    if (own->width > 2)
        solve_band(own, 0, transposed, f);
    for (long k = 0; own->capacity && k < GW_HALVES * own->cells; k++)
        f[k] /= own->capacity[k];
}

/* factor M A f. */
static void flux_differences(const line *own, double factor, const gw_vec *f, gw_vec *out)
{
    gw_vec *flux = scratch(own, FLUX);
    for (long face = 0; face <= own->cells; face++)
        face_flux(own, own->bundle->weights, f, face, flux + GW_HALVES * face);
    for (long k = 0; k < GW_HALVES * own->cells; k++)
        out[k] = factor * (flux[k] - flux[k + GW_HALVES]);
}

static void apply(const gw_bundle *bundle, const gw_vec *f, gw_vec *out)
{
    const line own = line_of(bundle);
    flux_differences(&own, 1, f, out);
    divide_by_mass(&own, false, out);
}

static double back(const gw_bundle *bundle, const gw_vec *f, const gw_vec *costate, gw_vec *out)
{
    const line own = line_of(bundle);
    const size_t bytes = GW_HALVES * (size_t)own.cells * sizeof(gw_vec);
    gw_vec *scaled = memcpy(scratch(&own, WORK), costate, bytes);
    divide_by_mass(&own, true, scaled);
    GW_KERNEL(gw_weigh)(bundle, true, scratch(&own, SLOPES));
    if (out)
        memset(out, 0, bytes);
    gw_vec sum[GW_HALVES] = {{0}, {0}};
    for (long face = 0; face <= own.cells; face++) {
        gw_vec by_flux[GW_HALVES] = {{0}, {0}};
        gw_vec slope[GW_HALVES];
        for (long cell = face - 1; cell <= face; cell++)
            if (is_cell(&own, cell))
                add_multiple(by_flux, cell == face ? 1 : -1, scaled + GW_HALVES * cell);
        face_flux(&own, scratch(&own, SLOPES), f, face, slope);
        add_product(sum, 1, by_flux, slope);
        for (long k = 0; out && k < own.width; k++)
            if (is_cell(&own, gw_stencil_cell(bundle->axis, face, k)))
                add_product(out + GW_HALVES * gw_stencil_cell(bundle->axis, face, k), 1, by_flux,
                            weight_of(&own, bundle->weights, face, k));
    }
    return gw_lane_sum(sum[0] + sum[1]);
}

/* Only two-point fluxes on a periodic line, which has no prescribed values, may solve for m itself.
 */
static void solve(const gw_bundle *bundle, double gamma, bool transposed, gw_vec *f)
{
    const line own = line_of(bundle);
    gw_vec *work = scratch(&own, WORK);
    if (transposed)
        solve_band(&own, gamma, true, f);
    const bool as_change = !transposed && (own.width > 2 || bundle->axis->in_fluxes);
    if (as_change)
        flux_differences(&own, gamma, f, work);
    else
        multiply_by_mass(&own, transposed, f, work);
    if (!transposed)
        solve_band(&own, gamma, false, work);
    for (long k = 0; k < GW_HALVES * own.cells; k++)
        f[k] = as_change ? f[k] + work[k] : work[k];
}

static double outflow(const gw_bundle *bundle, const gw_vec *f)
{
    const line own = line_of(bundle);
    const gw_vec *area = (const gw_vec *)bundle->axis->line_area + GW_HALVES * bundle->index;
    gw_vec sum[GW_HALVES] = {{0}, {0}};
    for (long end = 0; end < 2; end++) {
        gw_vec flux[GW_HALVES];
        face_flux(&own, bundle->weights, f, end * own.cells, flux);
        add_product(sum, end ? 1 : -1, area, flux);
    }
    return gw_lane_sum(sum[0] + sum[1]);
}

const gw_axis_ops GW_KERNEL(gw_banded_ops) = {GW_KERNEL(gw_open_weights), apply, back, solve,
                                              outflow};
