/* An ensemble is several densities in the plane, each under a Fokker-Planck equation with zero flux
 * at the walls,
 *
 *     df/dt = D laplace(f) - div((drift(x, y, t) + control(t)) f),
 *
 * with their overlaps and the exact derivatives of the discrete solution by the controls. */
#ifndef GW_SOLVERS_COUPLED_ENSEMBLE_H
#define GW_SOLVERS_COUPLED_ENSEMBLE_H

#include "geometry/region.h"
#include "io/field.h"
#include "io/params.h"
#include "solvers/coupled/worst_moment.h"
#include "solvers/fp/schemes.h"

/* At time 0 a member is a Gaussian, cut off at the walls and normalised. */
typedef struct gw_member {
    gw_point start;
    double spread;    /* m, the standard deviation per axis */
    double diffusion; /* m^2/s, D = sigma^2 / 2 */
    gw_field drift[2];
    gw_field running_cost; /* a user's, per second; {0} for none */
} gw_member;

typedef struct gw_ensemble_spec {
    const struct gw_ensemble_type *type;
    const gw_member *member; /* must outlive the ensemble */
    size_t count;
    gw_box box;
    double horizon;
    int steps;
    int cells; /* unknowns per axis; for a planar type, along the longer side */
    /* Bytes for what the adjoint reads; the rest is computed again. A product type keeps all its
     * states in any case. */
    double memory;

    /* For the types that use the general solver. */
    const gw_flux_scheme *scheme;
    gw_stepping stepping;

    /* For the planar types alone. */
    const gw_region *region; /* what obstacles leave; NULL for the whole box */
    /* m. If it is above 0, an overlap takes one density's average over discs of this radius. */
    double collision_radius;
    int threads;

    /* For the windowed type alone. It drops the tails that are below this fraction of a density's
     * peak, which is also about the fraction of the mass that they hold. */
    double negligible_tail;
    struct gw_grid_cache *grid_cache; /* see grid_cache.h; may be NULL */
} gw_ensemble_spec;

/* Each type's struct begins with this one. One thread may use it at a time. */
typedef struct gw_ensemble {
    gw_ensemble_spec spec;
    gw_error failure; /* set when a drift turns out not to be finite; all results are then void */
    /* NULL after `create`. If the caller sets it, each pair's overlap is not integrated over time,
     * but taken at its worst moment. */
    gw_worst_moments *worst;
} gw_ensemble;

typedef struct gw_moments {
    double mean[2], variance[2]; /* along x and y */
} gw_moments;

/* Controls, and derivatives by them, are laid out as [member][axis][step]. `others` is the ensemble
 * itself, or one of the same spec that has been advanced and is held fixed. */
typedef struct gw_ensemble_type {
    const char *name;
    int order;   /* of the error in the cell size; 0 if it falls faster than any power */
    bool planar; /* a density is one array over the plane, and no product of two factors */
    double (*bytes)(const gw_ensemble_spec *spec);
    gw_status (*create)(gw_arena *arena, const gw_ensemble_spec *spec, gw_ensemble **out,
                        gw_error *err);
    /* Frees what is not in the arena, also after `create` has set *out and then failed. May be
     * NULL. */
    void (*destroy)(gw_ensemble *self);
    /* Solves from 0 to the horizon. overlap[p] is the integral over space and time of member p
     * times the sum of all of `others` but their member p. */
    void (*advance)(gw_ensemble *self, const double *control, const gw_ensemble *others,
                    double *overlap);
    /* After `advance`: for each p, with the others fixed, the derivative by p's control of
     * weight * overlap[p] + slope[p] . (p's moments at the horizon). */
    void (*adjoint)(gw_ensemble *self, const gw_ensemble *others, double weight,
                    const gw_moments *slope, double *derivative);
    /* After `advance`, at the time node * horizon / steps. */
    gw_moments (*moments)(const gw_ensemble *self, size_t member, int node);
    void (*masses)(const gw_ensemble *self, size_t member, int node, const gw_grid *raster,
                   double *mass);
    /* After `advance`: the integral over space and time of the member's density times its
     * running_cost. `adjoint` includes its derivative, with weight 1. NULL for the types that
     * ignore running costs. */
    double (*running_cost)(const gw_ensemble *self, size_t member);
} gw_ensemble_type;

/* The closed form without walls, for drifts of t alone. It ignores the box and the cells. */
extern const gw_ensemble_type gw_ensemble_gaussian;

/* In a box a density is the product of one along x and one along y, if each component of the drift
 * depends on its own coordinate and t alone. The Legendre type needs drifts of t alone. */
extern const gw_ensemble_type gw_ensemble_legendre, gw_ensemble_central, gw_ensemble_chang_cooper;

/* The two general types take the spec's scheme and stepping; GW_STEPPING_AUTO is resolved by
 * gw_stepping_for. The pair must pass gw_fp_objection, a user's scheme needs flux_adjoint, and
 * there must be 4 cells or more. The name and the order that matter are the scheme's, not the
 * type's. After an unstable step, every result is NaN until the next `advance`. */
extern const gw_ensemble_type gw_ensemble_factored; /* for densities that are products, as above */
extern const gw_ensemble_type gw_ensemble_plane;    /* any room and drift, on nearly square cells */

/* A much faster plane type for the usual case, which gw_windowed_serves tests: the central scheme
 * with Crank-Nicolson steps, no collision radius, no running cost, and no component of a drift that
 * varies both in space and in time. */
extern const gw_ensemble_type gw_ensemble_windowed;
bool gw_windowed_serves(const gw_ensemble_spec *spec);

/* The fewest steps in which a general type is stable on the spec's cells, if no component of
 * drift + control exceeds `speed`. It is 1 for an implicit stepping, and may exceed any int. */
double gw_ensemble_stable_steps(const gw_ensemble_spec *spec, double speed);

static inline bool gw_varies_in_space(const gw_field *field)
{
    return field->uses & (GW_USES_X | GW_USES_Y);
}

/* The drift along an axis at that coordinate, averaged over each step. A drift of t alone is
 * sampled thousands of times however few the steps, so that jumps and pulses count in full. Step n
 * goes to out[n * stride]. */
gw_status gw_tabulate_drift(const gw_evaluator *drift, double coordinate, double dt, int steps,
                            size_t stride, double *out, gw_error *err);

/* The same for a drift of t alone, over the spec's steps. */
gw_status gw_tabulate_uniform_drift(const gw_ensemble_spec *spec, const gw_field *drift,
                                    size_t stride, double *out, gw_error *err);

/* Two densities overlap by less than 0 only through the error of a grid, which a descent would then
 * seek out. So an overlap o < 0 is penalised as o + o^2 / (2 slack), where the slack is a small
 * fraction of the largest overlap. Returns that value, and writes its derivative. */
static inline double gw_penalised_overlap(double overlap, double slack, double *derivative)
{
    const double below = overlap < 0 ? overlap / slack : 0;
    *derivative = 1 + below;
    return overlap + overlap * below / 2;
}

double gw_overlap_slack(const gw_ensemble_spec *spec);

/* The weight of a time node in the trapezoidal rule. */
double gw_node_weight(const gw_ensemble_spec *spec, int node);

/* A type's `advance` notes the overlap of its member p with member q of the others at each node,
 * and ends with gw_finish_overlaps. That replaces the integrals if the worst moments count instead.
 */
static inline void gw_note_overlap(const gw_ensemble *self, size_t p, size_t q, int node,
                                   double overlap)
{
    if (self->worst)
        self->worst->overlap[gw_pair_node(self->worst, p, q, node)] = overlap;
}

static inline void gw_finish_overlaps(const gw_ensemble *self, double *overlap)
{
    if (self->worst)
        gw_find_worst_moments(self->worst, overlap);
}

/* After that, the derivative of overlap[p] by such a noted overlap. */
static inline double gw_overlap_weight(const gw_ensemble *self, size_t p, size_t q, int node)
{
    return self->worst ? self->worst->weight[gw_pair_node(self->worst, p, q, node)]
                       : gw_node_weight(&self->spec, node);
}

/* Replaces each of `count` coordinates along the axis by the mass below it. The array is padded to
 * a multiple of 8, so that a kernel may work on whole vectors. */
typedef void gw_masses_below_fn(const void *density, int axis, size_t count, double *value);

/* Fills a raster with a product of two distributions. */
void gw_rasterise_product(gw_masses_below_fn *below, const void *density, const gw_grid *raster,
                          double *mass);

void gw_rasterise_gaussian(gw_moments gaussian, const gw_grid *raster, double *mass);

#endif
