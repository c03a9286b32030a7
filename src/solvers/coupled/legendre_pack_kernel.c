/* Legendre-Galerkin steps and their adjoints on four lines, for df/dt = D f'' - b f' with zero
 * flux, which is the weak form's natural condition. With L_k the Legendre polynomials and n_k = 2 /
 * (2k + 1) their squared norms, the trial functions L_k - L_(k-2) make every matrix banded (Shen,
 * 1994). On a line of half-length h, Crank-Nicolson's matrix A has
 *
 *     A[i][i]   = n_i + n_(i-2) + 2 (2i - 1) gamma,   gamma = dt D / (2 h^2), left out for i = 0,
 *     A[i][i-1] = -beta,  A[i][i+1] = beta,           beta = dt b / h, left out for i = 0,
 *     A[i][i+2] = A[i+2][i] = -n_i.
 *
 * The orthonormal coefficients are e = E c, e_k = sqrt(n_k) (c_k - c_(k+2)), and a step is
 * e <- 2 E inverse(A) E' e - e. Row 0 of A says that e_0, the mass, does not change. */
#include "core/pack.h"
#include "solvers/coupled/lines.h"

enum { BATCH = GW_MAX_BATCH };

static const gw_vec *constant_row(const gw_lines *lines, size_t row)
{
    return lines->constant + gw_constant_row(lines->size, row);
}

/* They are laid out as [batch][row][step], so those of one step lie BATCH apart. */
static gw_vec *pivots_of(const gw_lines *lines, size_t step)
{
    const size_t within = step % BATCH;
    return (lines->pivots ? lines->pivots + (step - within) * lines->size : lines->factor) + within;
}

static gw_vec beta_of(const gw_lines *lines, size_t step)
{
    return 2 * lines->dt / lines->length * lines->velocity[step];
}

/* A = L D V without pivoting. The unit triangles have the first diagonals l_i = L[i+1][i] and
 * v_i = V[i][i+1], and share the second, -n_i / D_i. With l_0 = -beta / 2, v_0 = 0 and D_0 = 2,
 *
 *     l_i = (n_(i-1) v_(i-1) - beta) / D_i,   v_i = (n_(i-1) l_(i-1) + beta) / D_i,
 *     D_(i+1) = A[i+1][i+1] - l_i v_i D_i - n_(i-1)^2 / D_(i-1).
 *
 * This writes the inverses of D for the steps of one batch. A substitution waits for its last row
 * anyway, so it finds l and v again meanwhile, and they need no memory. */
static void prepare(const gw_lines *lines, size_t first)
{
    enum { ROW = BATCH * GW_LANES, PACKS = ROW / GW_PACK };
    const gw_vec *n = constant_row(lines, GW_NORM_SQUARED);
    gw_vec betas[BATCH];
    gw_vec gammas[BATCH];
    for (size_t s = 0; s < BATCH; s++) {
        betas[s] = beta_of(lines, first + s);
        gammas[s] = 2 * lines->dt * lines->diffusion / (lines->length * lines->length);
    }
    gw_pack beta[PACKS];
    gw_pack gamma[PACKS];
    memcpy(beta, betas, sizeof beta);
    memcpy(gamma, gammas, sizeof gamma);
    double *inverses = (double *)pivots_of(lines, first);
    gw_pack below[PACKS]; /* l_i D_i */
    gw_pack above[PACKS]; /* v_i D_i */
    gw_pack pivot[PACKS];
    gw_pack ratio[PACKS]; /* n_(i-1) / D_(i-1) */
    for (size_t k = 0; k < PACKS; k++) {
        below[k] = -beta[k];
        above[k] = GW_PACK_OF(0);
        pivot[k] = n[1][0] + 2 * gamma[k];
        ratio[k] = GW_PACK_OF(1);
    }
    for (size_t i = 1; i < lines->size; i++) {
        const double before = n[i - 1][0];
        const double now = n[i][0];
        const double mass = n[i + 1][0] + before;
        const double stiffness = 4 * (double)i + 2;
#pragma GCC unroll 8
        for (size_t k = 0; k < PACKS; k++) {
            const gw_pack inverse = 1 / pivot[k];
            gw_store(inverses + i * ROW + k * GW_PACK, inverse);
            const gw_pack next_below = ratio[k] * above[k] - beta[k];
            above[k] = ratio[k] * below[k] + beta[k];
            below[k] = next_below;
            pivot[k] =
                (mass + stiffness * gamma[k] - before * ratio[k]) - below[k] * above[k] * inverse;
            ratio[k] = now * inverse;
        }
    }
}

/* A row of the upper triangular system that is left after the forward substitution. */
typedef struct swept_row {
    gw_vec right_side, first_off;
} swept_row;

/* Writes inverse(D) inverse(L) E' e and v to the scratch. With `transposed`, l and v trade places.
 */
static inline void forward_substitute(const gw_lines *lines, size_t step, const gw_vec *e,
                                      bool transposed)
{
    const size_t size = lines->size;
    const gw_vec *n = constant_row(lines, GW_NORM_SQUARED);
    const gw_vec *norm = constant_row(lines, GW_NORM);
    const gw_vec *inverse = pivots_of(lines, step);
    const gw_vec beta = transposed ? -beta_of(lines, step) : beta_of(lines, step);
    swept_row *out = (swept_row *)lines->scratch;
    gw_vec below = transposed ? GW_SPLAT(0) : -beta;
    gw_vec above = transposed ? beta : GW_SPLAT(0);
    gw_vec first_off = below / 2;
    gw_vec last = norm[0] * e[0];
    /* Of the two rows before, the earlier first. */
    gw_vec ratio[2] = {{0}, GW_SPLAT(1)};
    gw_vec scaled[2] = {{0}, last};
    gw_vec before_last = {0};
#pragma GCC unroll 2
    for (size_t i = 1; i < size; i++) {
        const gw_vec now = norm[i] * e[i];
        const gw_vec solved = ((now - scaled[0]) + ratio[0] * before_last) - first_off * last;
        const gw_vec next_below = ratio[1] * above - beta;
        above = ratio[1] * below + beta;
        below = next_below;
        first_off = below * inverse[i * BATCH];
        out[i] = (swept_row){solved * inverse[i * BATCH], above * inverse[i * BATCH]};
        ratio[0] = ratio[1];
        ratio[1] = n[i] * inverse[i * BATCH];
        scaled[0] = scaled[1];
        scaled[1] = now;
        before_last = last;
        last = solved;
    }
}

static void step(const gw_lines *lines, size_t step, const gw_vec *before, gw_vec *after)
{
    const gw_vec *n = constant_row(lines, GW_NORM_SQUARED);
    const gw_vec *norm = constant_row(lines, GW_NORM);
    const gw_vec *inverse = pivots_of(lines, step);
    const swept_row *row = (const swept_row *)lines->scratch;
    forward_substitute(lines, step, before, false);
    gw_vec next = {0};
    gw_vec beyond = {0};
#pragma GCC unroll 2
    for (size_t i = lines->size - 1; i > 0; i--) {
        const gw_vec c =
            (row[i].right_side + n[i] * inverse[i * BATCH] * beyond) - row[i].first_off * next;
        after[i] = 2 * norm[i] * (c - beyond) - before[i];
        beyond = next;
        next = c;
    }
    after[0] = before[0];
}

/* With mu = inverse(A') E' adjoint, the derivative by b is
 * (dt / h) sum over i >= 1 of mu_i (before + after)_(i-1) / sqrt(n_(i-1)). The adjoint of the mass
 * has no effect on it, and is left alone. */
static void adjoint_step(const gw_lines *lines, size_t step, const gw_vec *before,
                         const gw_vec *after, gw_vec *adjoint, gw_vec *derivative)
{
    const gw_vec *n = constant_row(lines, GW_NORM_SQUARED);
    const gw_vec *norm = constant_row(lines, GW_NORM);
    const gw_vec *inverse_norm = constant_row(lines, GW_INVERSE_NORM);
    const gw_vec *inverse = pivots_of(lines, step);
    const swept_row *row = (const swept_row *)lines->scratch;
    forward_substitute(lines, step, adjoint, true);
    gw_vec next = {0};
    gw_vec beyond = {0};
    gw_vec sum = {0};
#pragma GCC unroll 2
    for (size_t i = lines->size - 1; i > 0; i--) {
        const gw_vec mu =
            (row[i].right_side + n[i] * inverse[i * BATCH] * beyond) - row[i].first_off * next;
        adjoint[i] = 2 * norm[i] * (mu - beyond) - adjoint[i];
        sum += mu * ((before[i - 1] + after[i - 1]) * inverse_norm[i - 1]);
        beyond = next;
        next = mu;
    }
    *derivative = 2 * lines->dt * sum / lines->length;
}

const gw_line_kernel GW_KERNEL(gw_legendre_kernel) = {BATCH, prepare, step, adjoint_step};
