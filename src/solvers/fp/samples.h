/* The values of a field at the cells or faces of a mesh, in bundles along one axis. A field is
 * evaluated only along the coordinates that it uses, and again only if it uses t. */
#ifndef GW_SOLVERS_FP_SAMPLES_H
#define GW_SOLVERS_FP_SAMPLES_H

#include "solvers/fp/known_density.h"

typedef enum gw_sample_places {
    GW_AT_CELLS, /* of every line, padded; along y, this is an array over the mesh */
    GW_AT_FACES,
    GW_AT_LOW_SIDE,
    GW_AT_HIGH_SIDE
} gw_sample_places;

/* What a surveyed field stands for, which decides how it is averaged where it is rough. */
typedef enum gw_term {
    GW_TERM_POINT,        /* not at all */
    GW_TERM_MEAN,         /* a drift or a prescribed value */
    GW_TERM_DATA,         /* a density or a source, whose peaks must keep their centres of mass */
    GW_TERM_CONDUCTIVITY, /* D in divergence form: harmonic along the axis */
    GW_TERM_ITO_DIFFUSION /* D in Ito's form, where D f is the smooth one: harmonic in space */
} gw_term;

/* Where and how a field is sampled. */
typedef struct gw_sampling {
    const gw_mesh *mesh;
    int axis;
    gw_sample_places places;
    int threads;
    /* Lines that are alike are stored once. Without this, the padding holds zeros. */
    bool compact;
    /* Also where an obstacle closes the cell or the face. Without this, those may hold zeros. */
    bool inside_obstacles;
    /* Where a formula jumps within a cell, or within `dt` about the time, its mean is taken. The
     * interval of time is kept between 0 and the horizon. */
    bool averages_cells;
    double dt, horizon;
    gw_term term; /* for a field that has been surveyed, in the place of averages_cells */
    /* A nonlinear field is evaluated at this density in every update; with NULL, at its typical
     * arguments. At a face, a diffusion is averaged over the values of f between the two cells. */
    const gw_known_density *known;
    bool is_diffusion;
} gw_sampling;

/* For an array over the mesh. */
static inline gw_sampling gw_cell_sampling(const gw_mesh *mesh, int threads)
{
    return (gw_sampling){.mesh = mesh, .axis = 1, .places = GW_AT_CELLS, .threads = threads};
}

typedef struct gw_bundled_array {
    double *value; /* [bundle][along][line] */
    size_t stride; /* between bundles; 0 if all lines are alike */
} gw_bundled_array;

typedef struct gw_samples {
    gw_arena arena;
    gw_sampling sampling;
    const gw_field *field;
    gw_evaluator *evaluator;           /* one per thread */
    struct gw_array_stencil *stencils; /* of each place along a line, if the field is an array */
    double *value;                     /* as in gw_bundled_array; NULL while closed */
    size_t stride;
    size_t length; /* entries along a line */
    double time;   /* of the values; NaN before the first */
} gw_samples;

/* The caller closes the samples after a failure too. Closing accepts {0}. */
gw_status gw_samples_open(gw_samples *samples, const gw_field *field, gw_sampling sampling,
                          gw_error *err);
void gw_samples_close(gw_samples *samples);

/* Brings the values to a time. If that changes them it sets *changed, which may be NULL. */
gw_status gw_samples_update(gw_samples *samples, double time, bool *changed, gw_error *err);

/* The length of time about that of the values over which they are averaged. */
double gw_sampled_duration(const gw_samples *samples);

/* Where the k-th sample of a line is taken. */
gw_point gw_sample_point(const gw_samples *samples, size_t line, size_t k);

/* The transpose of sampling an array. Given a derivative by each sample of every line, as
 * [bundle][along][line], it adds the derivative by each element of the array. */
void gw_samples_transpose(const gw_samples *samples, const double *sample_gradient,
                          double *array_gradient);

/* Writes a field at one time into an array over the mesh, which must start as zeros. */
gw_status gw_sample_cells(const gw_field *field, const gw_mesh *mesh, double time,
                          bool averages_cells, int threads, double *array, gw_error *err);

#endif
