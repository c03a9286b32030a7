/* Crank-Nicolson steps on four lines of finite volumes, and their adjoints.
 *
 * The flux from cell i to i + 1 is (g + b) f_i - g f_(i+1), where the scheme sets g(b):
 *
 *     g = D / h - b / 2  (central),      g = (D / h) B(b h / D)  (Chang and Cooper).
 *
 * With A the matrix of an implicit half step, a whole step is f <- 2 inverse(A) f - f. */
#include "solvers/coupled/lines.h"
#include "solvers/fp/bernoulli.h"

/* A = L D V, with unit triangles. */
typedef struct row_factors {
    gw_vec first_off[2]; /* -L[i+1][i], and -V[i][i+1] */
    gw_vec inverse;      /* of D[i] */
    gw_vec slope;        /* g'(b) at the face to cell i + 1 */
} row_factors;
_Static_assert(GW_BATCH * sizeof(row_factors) <= GW_FACTOR_ROWS * sizeof(gw_vec), "the batch fits");

typedef struct face {
    gw_vec velocity, g, slope; /* b, g(b) and g'(b) */
} face;

static row_factors *factors_of(const gw_lines *lines, size_t step)
{
    return (row_factors *)lines->factor + step % GW_BATCH * lines->size;
}

static inline void set_face_weight(const gw_vec *conductance, bool fitted, face *out)
{
    out->g = *conductance - out->velocity / 2;
    out->slope = GW_SPLAT(-0.5);
    if (fitted)
        out->g = gw_fitted_weight(out->velocity, *conductance, &out->slope);
}

/* Thomas' algorithm, for the steps of one batch. */
static inline void prepare(const gw_lines *lines, size_t first, bool fitted)
{
    const gw_vec *velocity = lines->velocity;
    const size_t size = lines->size;
    const gw_vec width = lines->length / (double)size;
    const gw_vec conductance = lines->diffusion / width;
    const gw_vec half_step = lines->dt / 2 / width;
    row_factors *row = factors_of(lines, 0);
    face right[GW_BATCH];
    gw_vec pivot[GW_BATCH]; /* without what leaves through the right face */
    for (size_t s = 0; s < GW_BATCH; s++) {
        right[s].velocity = velocity[first + s];
        set_face_weight(&conductance, fitted, &right[s]);
        pivot[s] = GW_SPLAT(1);
    }
    for (size_t i = 0; i + 1 < size; i++) {
        for (size_t s = 0; s < GW_BATCH; s++) {
            if (lines->face_drift) {
                right[s].velocity =
                    velocity[first + s] + lines->face_drift[(first + s) * lines->face_stride + i];
                set_face_weight(&conductance, fitted, &right[s]);
            }
            const gw_vec outflow = half_step * (right[s].g + right[s].velocity);
            const gw_vec inflow = half_step * right[s].g;
            const gw_vec inverse = 1 / (pivot[s] + outflow);
            row[s * size + i] =
                (row_factors){{outflow * inverse, inflow * inverse}, inverse, right[s].slope};
            pivot[s] = 1 + inflow * pivot[s] * inverse;
        }
    }
    for (size_t s = 0; s < GW_BATCH; s++)
        row[s * size + size - 1] = (row_factors){.inverse = 1 / pivot[s]};
}

static void prepare_central(const gw_lines *lines, size_t first)
{
    prepare(lines, first, false);
}

static void prepare_fitted(const gw_lines *lines, size_t first)
{
    prepare(lines, first, true);
}

/* Writes inverse(D) inverse(L) f to the scratch; with `transposed`, V' stands for L. */
static inline void forward_substitute(const gw_lines *lines, const row_factors *row,
                                      const gw_vec *f, int transposed)
{
    const double subnormal_guard = 1e-100; /* far tails, and their products, stay normal numbers */
    const size_t size = lines->size;
    gw_vec *out = lines->scratch;
    gw_vec last = {0};
    gw_vec first_off = {0};
    for (size_t i = 0; i < size; i++) {
        last = (f[i] + subnormal_guard) + first_off * last;
        out[i] = last * row[i].inverse;
        first_off = row[i].first_off[transposed];
    }
}

static void step(const gw_lines *lines, size_t step, const gw_vec *before, gw_vec *after)
{
    const row_factors *row = factors_of(lines, step);
    const gw_vec *swept = lines->scratch;
    forward_substitute(lines, row, before, 0);
    gw_vec middle = {0};
    for (size_t i = lines->size; i-- > 0;) {
        middle = swept[i] + row[i].first_off[1] * middle;
        after[i] = 2 * middle - before[i];
    }
}

/* With mu = inverse(A') p, the adjoint p becomes 2 mu - p. The derivative by b is dt / (2 h) times
 * the sum over the faces of (mu_(i+1) - mu_i) d(flux)/db, taken at f = before + after. */
static void adjoint_step(const gw_lines *lines, size_t step, const gw_vec *before,
                         const gw_vec *after, gw_vec *adjoint, gw_vec *derivative)
{
    const size_t last = lines->size - 1;
    const row_factors *row = factors_of(lines, step);
    const gw_vec *swept = lines->scratch;
    forward_substitute(lines, row, adjoint, 1);
    gw_vec mu_right = swept[last];
    gw_vec f_right = before[last] + after[last];
    gw_vec sum = {0};
    adjoint[last] = 2 * mu_right - adjoint[last];
    for (size_t i = last; i-- > 0;) {
        const gw_vec mu = swept[i] + row[i].first_off[0] * mu_right;
        const gw_vec f = before[i] + after[i];
        adjoint[i] = 2 * mu - adjoint[i];
        sum += (mu_right - mu) * (f + row[i].slope * (f - f_right));
        mu_right = mu;
        f_right = f;
    }
    *derivative = lines->dt / 2 * (double)lines->size * sum / lines->length;
}

const gw_line_kernel GW_KERNEL(gw_central_kernel) = {NULL, prepare_central, step, adjoint_step};
const gw_line_kernel GW_KERNEL(gw_chang_cooper_kernel) = {NULL, prepare_fitted, step, adjoint_step};
