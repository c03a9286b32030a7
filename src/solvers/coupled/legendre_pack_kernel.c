/* Legendre-Galerkin steps and their adjoints on four lines, for df/dt = D f'' - b f' with zero
 * flux, which is the weak form's natural condition. The Legendre polynomials L_k have the squared
 * norms n_k = 2 / (2k + 1). The trial functions L_k - L_(k-2) make every matrix banded (Shen,
 * 1994). On a line of half-length h, Crank-Nicolson's matrix A has
 *
 *     A[i][i]   = n_i + n_(i-2) + 2 (2i - 1) gamma,   gamma = dt D / (2 h^2), left out for i = 0,
 *     A[i][i-1] = -beta,  A[i][i+1] = beta,           beta = dt b / h, left out for i = 0,
 *     A[i][i+2] = A[i+2][i] = -n_i.
 *
 * The orthonormal coefficients are e = E c, e_k = sqrt(n_k) (c_k - c_(k+2)), and a step is
 * e <- 2 E inverse(A) E' e - e. Row 0 of A says that e_0, the mass, does not change.
 *
 * In a substitution each row waits for the one before it. So A is eliminated from both ends at once
 * (a twisted factorisation), and the two sides meet in a system of two rows. With H = size / 2 - 1,
 * place j of the upper side holds c_j and e_j. That of the lower side holds c_(2H+3-j) and
 * e_(2H+1-j), and it has -beta for beta and -sqrt(n) for sqrt(n). Both sides then follow the same
 * formulas in j. Places 1 to H are eliminated, and place H + 1 is one of the two middle rows. */
#include "core/pack.h"
#include "solvers/coupled/lines.h"

enum { UPPER = 0, LOWER = 1, SIDES = 2 };

/* One vector holds both sides with AVX-512. Otherwise the sides take turns. */
#ifdef GW_BUILDING_AVX512
typedef gw_pack sides;
enum { AT_ONCE = 2 };

GW_INLINE sides gather(size_t side, const gw_vec *upper, const gw_vec *lower)
{
    (void)side;
    return _mm512_insertf64x4(_mm512_castpd256_pd512(*upper), *lower, 1);
}

GW_INLINE void scatter(size_t side, sides value, gw_vec *upper, gw_vec *lower)
{
    (void)side;
    *upper = _mm512_castpd512_pd256(value);
    *lower = _mm512_extractf64x4_pd(value, 1);
}
#else
typedef gw_vec sides;
enum { AT_ONCE = 1 };

GW_INLINE sides gather(size_t side, const gw_vec *upper, const gw_vec *lower)
{
    return side == UPPER ? *upper : *lower;
}

GW_INLINE void scatter(size_t side, sides value, gw_vec *upper, gw_vec *lower)
{
    *(side == UPPER ? upper : lower) = value;
}
#endif

GW_INLINE sides load(const gw_vec both[SIDES], size_t side)
{
    sides value;
    memcpy(&value, both + side, sizeof value);
    return value;
}

GW_INLINE void store(gw_vec both[SIDES], size_t side, sides value)
{
    memcpy(both + side, &value, sizeof value);
}

/* The constants of a place. The first three belong to its e, and the diagonal of its row is
 * mass + stiffness gamma. */
typedef struct place {
    gw_vec n[SIDES], norm[SIDES], inverse_norm[SIDES], mass[SIDES], stiffness[SIDES];
} place;

static size_t last_place(size_t size)
{
    return size / 2 - 1;
}

static const place *places_of(const gw_lines *lines)
{
    return (const place *)lines->table;
}

/* With an even size, the lower side begins one row beyond the matrix. An infinite diagonal makes
 * that row's unknown 0. */
static void tabulate(size_t size, gw_vec *table)
{
    const size_t last = last_place(size);
    for (size_t j = 0; j <= last + 1; j++) {
        place *at = (place *)table + j;
        for (size_t side = 0; side < SIDES; side++) {
            const size_t row = side == UPPER ? j : 2 * last + 3 - j;
            const double n = gw_legendre_norm_squared(side == UPPER ? row : row - 2);
            const double mass =
                gw_legendre_norm_squared(row) + (row >= 2 ? gw_legendre_norm_squared(row - 2) : 0);
            const double root = sqrt(n);
            at->n[side] = GW_SPLAT(n);
            at->norm[side] = GW_SPLAT(side == UPPER ? root : -root);
            at->inverse_norm[side] = GW_SPLAT(1 / root);
            at->mass[side] = GW_SPLAT(row < size ? mass : INFINITY);
            at->stiffness[side] = GW_SPLAT(4 * (double)row - 2);
        }
    }
}

/* The pivots are stored as [batch][place - 1][step][side], so a step's lie this far apart. */
enum { PIVOT_STRIDE = GW_BATCH * SIDES };

static gw_vec *pivots_of(const gw_lines *lines, size_t step)
{
    const size_t within = step % GW_BATCH;
    return (lines->pivots ? lines->pivots + (step - within) * lines->size : lines->factor) +
           SIDES * within;
}

static gw_vec beta_of(const gw_lines *lines, size_t step)
{
    return 2 * lines->dt / lines->length * lines->velocity[step];
}

/* The elimination of one side, without pivoting. It leaves the diagonal D_j, and beside it b_j
 * below and a_j above. With t_j = n_j / D_j,
 *
 *     b_j = t_(j-1) a_(j-1) - beta,   a_j = t_(j-1) b_(j-1) + beta,
 *     D_(j+1) = A[j+1][j+1] - a_j b_j / D_j - n_(j-1) t_(j-1).
 *
 * Row 0 gives b_0 = -beta, a_0 = 0, D_0 = 2 and t_0 = 1, and the lower side begins with zeros. */
typedef struct elimination {
    sides beta, below, above, ratio;
} elimination;

GW_INLINE elimination begin_elimination(gw_vec beta, size_t side, bool transposed)
{
    const gw_vec zero = {0};
    const gw_vec one = GW_SPLAT(1);
    const gw_vec opposite = -beta;
    const sides corner = gather(side, &opposite, &zero);
    const sides none = {0};
    return (elimination){.beta = transposed ? gather(side, &opposite, &beta)
                                            : gather(side, &beta, &opposite),
                         .below = transposed ? none : corner,
                         .above = transposed ? corner : none,
                         .ratio = gather(side, &one, &zero)};
}

/* From place j - 1 to j, given n_j / D_j. */
GW_INLINE void eliminate(elimination *state, sides ratio)
{
    const sides below = state->ratio * state->above - state->beta;
    state->above = state->ratio * state->below + state->beta;
    state->below = below;
    state->ratio = ratio;
}

/* Writes 1 / D_j for the steps of one batch, and last D_(H+1) itself. A substitution finds a and b
 * again while it waits, so they need no memory. */
static void prepare(const gw_lines *lines, size_t first)
{
    enum { CHAINS = PIVOT_STRIDE / AT_ONCE };
    const size_t last = last_place(lines->size);
    const place *at = places_of(lines);
    const gw_vec lane_gamma = 2 * lines->dt * lines->diffusion / (lines->length * lines->length);
    const sides gamma = gather(UPPER, &lane_gamma, &lane_gamma);
    gw_vec *out = pivots_of(lines, first);
    elimination state[CHAINS];
    sides pivot[CHAINS];
    for (size_t k = 0; k < CHAINS; k++) {
        const size_t side = k * AT_ONCE % SIDES;
        state[k] = begin_elimination(beta_of(lines, first + k * AT_ONCE / SIDES), side, false);
        pivot[k] = load(at[1].mass, side) + load(at[1].stiffness, side) * gamma;
    }
    for (size_t j = 1; j <= last; j++, out += PIVOT_STRIDE) {
#pragma GCC unroll 8
        for (size_t k = 0; k < CHAINS; k++) {
            const size_t side = k * AT_ONCE % SIDES;
            const sides inverse = 1 / pivot[k];
            store(out + k * AT_ONCE, UPPER, inverse);
            const sides rest = load(at[j + 1].mass, side) +
                               load(at[j + 1].stiffness, side) * gamma -
                               load(at[j - 1].n, side) * state[k].ratio;
            eliminate(&state[k], load(at[j].n, side) * inverse);
            pivot[k] = rest - state[k].below * state[k].above * inverse;
        }
    }
    memcpy(out, pivot, sizeof pivot);
}

/* A row of the triangular system that the forward substitution leaves, over its diagonal. */
typedef struct swept_row {
    gw_vec right_side[SIDES], above[SIDES];
} swept_row;

/* What each side adds to its own middle row, and to the other's. */
typedef struct middle_rows {
    gw_vec right_side[SIDES], above[SIDES];
    gw_vec other_right_side[SIDES], other_above[SIDES], other_loss[SIDES];
} middle_rows;

/* Eliminates one side of A c = E' e, or of its transpose. */
GW_INLINE void sweep_inwards(const gw_lines *lines, size_t step, const gw_vec *e, size_t side,
                             bool transposed, middle_rows *middle)
{
    const size_t last = last_place(lines->size);
    const place *at = places_of(lines);
    const gw_vec *pivots = pivots_of(lines, step);
    const gw_vec *mirror = e + 2 * last + 1;
    swept_row *out = (swept_row *)lines->scratch;
    elimination state = begin_elimination(beta_of(lines, step), side, transposed);
    const gw_vec zero = {0};
    const gw_vec outermost =
        lines->size % 2 ? -sqrt(gw_legendre_norm_squared(2 * last + 2)) * mirror[1] : zero;
    /* sqrt(n) e, and the right sides after elimination, of the two places before. */
    sides scaled[2] = {gather(side, &zero, &outermost),
                       load(at[0].norm, side) * gather(side, e, mirror)};
    sides solved[2] = {{0}, state.ratio * scaled[1]};
    sides earlier_ratio = {0};
    sides multiplier = state.below / 2;
#pragma GCC unroll 2
    for (size_t j = 1; j <= last; j++, pivots += PIVOT_STRIDE) {
        const sides inverse = load(pivots, side);
        const sides now = load(at[j].norm, side) * gather(side, e + j, mirror - j);
        const sides y = ((now - scaled[0]) + earlier_ratio * solved[0]) - multiplier * solved[1];
        earlier_ratio = state.ratio;
        eliminate(&state, load(at[j].n, side) * inverse);
        multiplier = state.below * inverse;
        store(out[j].right_side, side, y * inverse);
        store(out[j].above, side, state.above * inverse);
        scaled[0] = scaled[1];
        scaled[1] = now;
        solved[0] = solved[1];
        solved[1] = y;
    }
    store(middle->right_side, side,
          (earlier_ratio * solved[0] - scaled[0]) - multiplier * solved[1]);
    store(middle->above, side, state.ratio * state.below + state.beta);
    store(middle->other_right_side, side, state.ratio * solved[1] - scaled[1]);
    store(middle->other_above, side, state.ratio * state.above);
    store(middle->other_loss, side, state.ratio * load(at[last].n, side));
}

/* Eliminates both sides, and solves for the unknown of each side's middle row. */
GW_INLINE void solve_middle(const gw_lines *lines, size_t step, const gw_vec *e, bool transposed,
                            gw_vec c[SIDES])
{
    middle_rows middle;
#pragma GCC unroll 2
    for (size_t side = 0; side < SIDES; side += AT_ONCE)
        sweep_inwards(lines, step, e, side, transposed, &middle);
    const gw_vec *pivot = pivots_of(lines, step) + last_place(lines->size) * PIVOT_STRIDE;
    gw_vec diagonal[SIDES];
    gw_vec off[SIDES];
    gw_vec right_side[SIDES];
    for (size_t side = 0; side < SIDES; side++) {
        diagonal[side] = pivot[side] - middle.other_loss[1 - side];
        off[side] = middle.above[side] + middle.other_above[1 - side];
        right_side[side] = middle.right_side[side] + middle.other_right_side[1 - side];
    }
    const gw_vec inverse = 1 / (diagonal[UPPER] * diagonal[LOWER] - off[UPPER] * off[LOWER]);
    for (size_t side = 0; side < SIDES; side++)
        c[side] = diagonal[1 - side] * inverse * right_side[side] -
                  off[side] * inverse * right_side[1 - side];
}

GW_INLINE sides both_states(const gw_vec *before, const gw_vec *after, size_t side, size_t j,
                            size_t mirror)
{
    return gather(side, before + j, before + mirror - j) +
           gather(side, after + j, after + mirror - j);
}

/* Writes 2 E c - e for c = inverse(A) E' e, but leaves out the mass. `result` may be `e`. For the
 * transpose, it returns the sum of c_i (before + after)_(i-1) / sqrt(n_(i-1)) over i >= 1. */
GW_INLINE gw_vec reflect(const gw_lines *lines, size_t step, const gw_vec *e, gw_vec *result,
                         bool transposed, const gw_vec *before, const gw_vec *after)
{
    const size_t last = last_place(lines->size);
    const size_t mirror = 2 * last + 1;
    const place *at = places_of(lines);
    const swept_row *row = (const swept_row *)lines->scratch;
    const gw_vec *pivots = pivots_of(lines, step);
    gw_vec middle[SIDES];
    solve_middle(lines, step, e, transposed, middle);
    gw_vec sums[SIDES];
    gw_vec outer[2][SIDES]; /* c at the places 1 and 2 */
#pragma GCC unroll 2
    for (size_t side = 0; side < SIDES; side += AT_ONCE) {
        sides next = gather(side, &middle[UPPER], &middle[LOWER]);
        sides beyond = gather(side, &middle[LOWER], &middle[UPPER]);
        sides sum = {0};
#pragma GCC unroll 2
        for (size_t j = last; j > 0; j--) {
            if (transposed)
                sum += next * (both_states(before, after, side, j, mirror) *
                               load(at[j].inverse_norm, side));
            const sides ratio = load(at[j].n, side) * load(pivots + (j - 1) * PIVOT_STRIDE, side);
            const sides c =
                (load(row[j].right_side, side) + ratio * beyond) - load(row[j].above, side) * next;
            scatter(side,
                    2 * load(at[j].norm, side) * (c - beyond) - gather(side, e + j, e + mirror - j),
                    result + j, result + mirror - j);
            beyond = next;
            next = c;
        }
        if (transposed)
            sum += next *
                   (both_states(before, after, side, 0, mirror) * load(at[0].inverse_norm, side));
        store(sums, side, sum);
        store(outer[0], side, next);
        store(outer[1], side, beyond);
    }
    for (size_t k = mirror; k < lines->size; k++)
        result[k] = 2 * sqrt(gw_legendre_norm_squared(k)) * outer[mirror + 1 - k][LOWER] - e[k];
    return sums[UPPER] + sums[LOWER];
}

static void step(const gw_lines *lines, size_t step, const gw_vec *before, gw_vec *after)
{
    after[0] = before[0];
    (void)reflect(lines, step, before, after, false, NULL, NULL);
}

/* With mu = inverse(A') E' adjoint, the derivative by b is
 * (dt / h) sum over i >= 1 of mu_i (before + after)_(i-1) / sqrt(n_(i-1)). The adjoint of the mass
 * has no effect on it, and is left alone. */
static void adjoint_step(const gw_lines *lines, size_t step, const gw_vec *before,
                         const gw_vec *after, gw_vec *adjoint, gw_vec *derivative)
{
    *derivative =
        2 * lines->dt / lines->length * reflect(lines, step, adjoint, adjoint, true, before, after);
}

const gw_line_kernel GW_KERNEL(gw_legendre_kernel) = {tabulate, prepare, step, adjoint_step};
