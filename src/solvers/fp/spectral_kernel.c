/* The operations of an axis for Fourier collocation. Between reflecting sides the density is
 * continued evenly and the flux oddly, which makes the flux zero there; that is spectrally accurate
 * while the density is negligible at the walls or the continuation is smooth, and of second order
 * otherwise.
 *
 * The derivative of a real line is real, so the eight lines are transformed as four complex ones.
 */
#include "solvers/fp/bundle.h"
#include "solvers/fp/spectral_plans.h"

#include <math.h>
#include <string.h>

/* Lines of the scratch; each takes two. */
enum { SIGNAL = 0, SPECTRUM = 2, DERIVATIVE = 4 };

static gw_vec *scratch(const gw_bundle *bundle, size_t which)
{
    return bundle->scratch + which * gw_face_vectors(bundle->axis);
}

/* Differentiates the line in SIGNAL, in place. */
static void differentiate_by_transforms(const gw_bundle *bundle, double parity)
{
    const gw_axis *axis = bundle->axis;
    const gw_spectral_plans *plans = axis->spectral;
    const size_t length = plans->length;
    gw_vec *signal = scratch(bundle, SIGNAL);
    gw_vec *spectrum = scratch(bundle, SPECTRUM);
    for (size_t k = axis->cells; k < length; k++)
        for (size_t half = 0; half < GW_HALVES; half++)
            signal[GW_HALVES * k + half] = parity * signal[GW_HALVES * (length - 1 - k) + half];
    fftw_execute_dft(plans->forwards, (fftw_complex *)signal, (fftw_complex *)spectrum);
    const double unit = 2 * M_PI / (axis->h * (double)length * (double)length);
    for (size_t k = 0; k < length; k++) {
        double wavenumber = 0; /* for the Nyquist mode */
        if (2 * k < length)
            wavenumber = unit * (double)k;
        else if (2 * k > length)
            wavenumber = -unit * (double)(length - k);
        double *pair = (double *)(spectrum + GW_HALVES * k);
        for (size_t lane = 0; lane < GW_BUNDLE; lane += 2) {
            const double real = pair[lane];
            pair[lane] = -wavenumber * pair[lane + 1];
            pair[lane + 1] = wavenumber * real;
        }
    }
    fftw_execute_dft(plans->backwards, (fftw_complex *)spectrum, (fftw_complex *)signal);
}

/* Writes the derivative of the line in SIGNAL, which is lost. `parity` is 1 for an even function
 * and -1 for an odd one. The transpose of the one is minus the other. */
static void differentiate(const gw_bundle *bundle, double parity, gw_vec *out)
{
    const gw_differentiation_matrix *matrix = &bundle->axis->spectral->matrix[parity < 0];
    gw_vec *signal = scratch(bundle, SIGNAL);
    if (matrix->entry) {
        matrix->kernel->multiply(matrix, (double *)signal, (double *)out);
        return;
    }
    differentiate_by_transforms(bundle, parity);
    memcpy(out, signal, GW_HALVES * bundle->axis->cells * sizeof *out);
}

#define TIMES_I(v) (__builtin_shufflevector(v, v, 1, 0, 3, 2) * (gw_vec){-1, 1, -1, 1})

/* Between walls, (D f)'' - (b f)' takes one pair of transforms instead of two: D f / h is even and
 * b f is odd, so their sum is transformed at once, and its mirror image separates them again. */
static void apply_between_walls(const gw_bundle *bundle, const gw_vec *f, gw_vec *out)
{
    const gw_axis *axis = bundle->axis;
    const gw_spectral_plans *plans = axis->spectral;
    const size_t cells = axis->cells;
    const gw_vec *drift = gw_bundle_samples(bundle, &axis->drift);
    const gw_vec *diffusion = gw_bundle_samples(bundle, &axis->diffusion);
    gw_vec *signal = scratch(bundle, SIGNAL);
    gw_vec *spectrum = scratch(bundle, SPECTRUM);
    const double per_h = 1 / axis->h;
    for (size_t k = 0; k < GW_HALVES * cells; k++) {
        const gw_vec even = diffusion[k] * per_h * f[k];
        const gw_vec odd = (drift[k] + axis->control) * f[k];
        signal[k] = even + odd;
        signal[GW_HALVES * (2 * cells - 1 - k / GW_HALVES) + k % GW_HALVES] = even - odd;
    }
    fftw_execute_dft(plans->forwards, (fftw_complex *)signal, (fftw_complex *)spectrum);
    const double least_angle = M_PI / (double)cells;
    const double scale = per_h / (4 * (double)cells);
    for (size_t half = 0; half < GW_HALVES; half++)
        spectrum[half] = spectrum[GW_HALVES * cells + half] = GW_SPLAT(0);
    for (size_t k = 1; k < cells; k++) {
        const double angle = least_angle * (double)k; /* per cell */
        const double *twiddle = plans->twiddle[k];
        for (size_t half = 0; half < GW_HALVES; half++) {
            gw_vec *plus = &spectrum[GW_HALVES * k + half];
            gw_vec *minus = &spectrum[GW_HALVES * (2 * cells - k) + half];
            const gw_vec mirrored = twiddle[0] * *minus + twiddle[1] * TIMES_I(*minus);
            const gw_vec odd = *plus - mirrored;
            const gw_vec result = -scale * angle * (angle * (*plus + mirrored) + TIMES_I(odd));
            *plus = result;
            *minus = twiddle[0] * result - twiddle[1] * TIMES_I(result); /* the result is even */
        }
    }
    fftw_execute_dft(plans->backwards, (fftw_complex *)spectrum, (fftw_complex *)signal);
    memcpy(out, signal, GW_HALVES * cells * sizeof *out);
}

/* A f = ((D f)' - b f)', or (D f' - b f)' in divergence form. */
static void apply(const gw_bundle *bundle, const gw_vec *f, gw_vec *out)
{
    const gw_axis *axis = bundle->axis;
    if (axis->side[0] == GW_SIDE_REFLECTING && !axis->divergence_form && axis->spectral->forwards) {
        apply_between_walls(bundle, f, out);
        return;
    }
    const size_t count = GW_HALVES * axis->cells;
    const gw_vec *drift = gw_bundle_samples(bundle, &axis->drift);
    const gw_vec *diffusion = gw_bundle_samples(bundle, &axis->diffusion);
    gw_vec *line = scratch(bundle, SIGNAL);
    gw_vec *slope = scratch(bundle, DERIVATIVE);
    const bool divergence_form = axis->divergence_form;
    const double control = axis->control;
    for (size_t k = 0; k < count; k++)
        line[k] = divergence_form ? f[k] : diffusion[k] * f[k];
    differentiate(bundle, 1, slope);
    for (size_t k = 0; k < count; k++)
        line[k] =
            (divergence_form ? diffusion[k] * slope[k] : slope[k]) - (drift[k] + control) * f[k];
    differentiate(bundle, -1, out);
}

/* A' p = b p' + D p'', or b p' + (D p')' in divergence form. The derivative by b is p' f. */
static double apply_transpose(const gw_bundle *bundle, const gw_vec *f, const gw_vec *adjoint,
                              gw_vec *out)
{
    const gw_axis *axis = bundle->axis;
    const size_t count = GW_HALVES * axis->cells;
    const gw_vec *drift = gw_bundle_samples(bundle, &axis->drift);
    const gw_vec *diffusion = gw_bundle_samples(bundle, &axis->diffusion);
    gw_vec *line = memcpy(scratch(bundle, SIGNAL), adjoint, count * sizeof *adjoint);
    gw_vec *slope = scratch(bundle, DERIVATIVE);
    differentiate(bundle, 1, slope);
    gw_vec sum = {0};
    for (size_t k = 0; k < count; k++)
        sum += slope[k] * f[k];
    gw_vec *drift_gradient = gw_bundle_drift_gradient(bundle);
    if (drift_gradient)
        for (size_t k = 0; k < count; k++)
            drift_gradient[k] += slope[k] * f[k];
    if (!out)
        return gw_lane_sum(sum);
    for (size_t k = 0; k < count; k++) {
        out[k] = (drift[k] + axis->control) * slope[k];
        line[k] = axis->divergence_form ? diffusion[k] * slope[k] : slope[k];
    }
    differentiate(bundle, -1, slope);
    for (size_t k = 0; k < count; k++)
        out[k] += axis->divergence_form ? slope[k] : diffusion[k] * slope[k];
    return gw_lane_sum(sum);
}

const gw_axis_ops GW_KERNEL(gw_spectral_ops) = {NULL, apply, apply_transpose, NULL, NULL, NULL};
