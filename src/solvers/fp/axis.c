/* Chooses the kernel of an axis, samples its coefficients, and rewrites Ito's form of the diffusion
 * as a correction of the drift. */
#include "solvers/fp/axis.h"

#include "core/batch.h"
#include "solvers/fp/fitted_faces.h"
#include "solvers/fp/flux_solve.h"
#include "solvers/fp/nonlinear_ito.h"
#include "solvers/fp/spectral_plans.h"

#include <math.h>
#include <string.h>

static gw_status mark_cut_faces(gw_axis *axis, gw_arena *arena, gw_error *err)
{
    const size_t cells = axis->cells;
    const size_t faces = cells + 1;
    unsigned char *is_cut = GW_NEW(arena, unsigned char, axis->bundles *faces);
    bool *is_whole = GW_NEW(arena, bool, axis->bundles);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    for (size_t line = 0; line < axis->bundles * GW_BUNDLE; line++) {
        for (size_t k = 0; k < cells; k++) {
            unsigned char *face = &is_cut[line / GW_BUNDLE * faces + k];
            if (axis->capacity[gw_bundle_index(cells, line, k)] < 1)
                face[0] = face[1] = 1;
        }
    }
    for (size_t bundle = 0, k = 0; bundle < axis->bundles; bundle++) {
        is_whole[bundle] = true;
        for (; k < (bundle + 1) * faces * GW_BUNDLE; k++)
            is_whole[bundle] &= axis->aperture[k] > GW_NEARLY_WHOLE && !is_cut[k / GW_BUNDLE];
    }
    axis->is_whole = is_whole;
    axis->is_cut = is_cut;
    return GW_OK;
}

static const gw_axis_ops *ops_of(const gw_axis *axis)
{
    if (axis->scheme->plugin)
        return &gw_plugin_ops;
    if (axis->scheme->flux == GW_FLUX_SPECTRAL)
        return GW_PICK_KERNEL(gw_spectral_ops);
    if (axis->scheme->width == 2 && axis->side[0] != GW_SIDE_PERIODIC)
        return GW_PICK_KERNEL(gw_tridiagonal_ops);
    return GW_PICK_KERNEL(gw_banded_ops);
}

/* Where the scheme needs the drift and the diffusion. */
static gw_sampling sampling_of(const gw_axis *axis)
{
    return (gw_sampling){.mesh = axis->mesh,
                         .axis = axis->index,
                         .places =
                             axis->scheme->flux == GW_FLUX_SPECTRAL ? GW_AT_CELLS : GW_AT_FACES,
                         .compact = true,
                         .known = axis->known,
                         .threads = axis->threads,
                         .dt = axis->dt,
                         .horizon = axis->equation->horizon};
}

static gw_status load_drift(gw_axis *axis, gw_error *err)
{
    gw_sampling sampling = sampling_of(axis);
    sampling.averages_cells = true;
    sampling.term = gw_axis_fits_faces(axis) ? GW_TERM_POINT : GW_TERM_MEAN;
    gw_samples_close(&axis->drift);
    return gw_samples_open(&axis->drift, &axis->equation->drift[axis->index], sampling, err);
}

static gw_status load_diffusion(gw_axis *axis, gw_error *err)
{
    const gw_field *field = &axis->equation->diffusion[axis->index];
    const bool needs_ito_term = axis->scheme->flux != GW_FLUX_SPECTRAL && !axis->divergence_form &&
                                !gw_axis_has_nonlinear_ito(axis) &&
                                field->uses & (axis->index == 0 ? GW_USES_X : GW_USES_Y);
    gw_sampling sampling = sampling_of(axis);
    sampling.is_diffusion = true;
    sampling.inside_obstacles = needs_ito_term;
    sampling.term = axis->divergence_form ? GW_TERM_CONDUCTIVITY : GW_TERM_ITO_DIFFUSION;
    if (gw_axis_fits_faces(axis))
        sampling.term = GW_TERM_POINT;
    gw_samples_close(&axis->diffusion);
    gw_samples_close(&axis->central_diffusion);
    GW_TRY(gw_samples_open(&axis->diffusion, field, sampling, err));
    sampling.places = GW_AT_CELLS;
    sampling.term = GW_TERM_ITO_DIFFUSION;
    return needs_ito_term ? gw_samples_open(&axis->central_diffusion, field, sampling, err) : GW_OK;
}

static gw_status load_side(gw_axis *axis, int end, gw_error *err)
{
    gw_sampling sampling = sampling_of(axis);
    sampling.places = end ? GW_AT_HIGH_SIDE : GW_AT_LOW_SIDE;
    sampling.compact = false;
    sampling.term = GW_TERM_MEAN;
    sampling.threads = 1;
    gw_samples_close(&axis->value[end]);
    gw_samples_close(&axis->robin[end]);
    if (axis->side[end] == GW_SIDE_ROBIN)
        GW_TRY(gw_samples_open(&axis->robin[end], &axis->equation->robin[axis->index][end],
                               sampling, err));
    const gw_field *value = &axis->equation->value[axis->index][end];
    for (int k = 0; k < 2; k++) {
        gw_samples_close(&axis->recent_value[end][k]);
        if (value->uses & GW_USES_T && axis->equation->dimensions == 2)
            GW_TRY(gw_samples_open(&axis->recent_value[end][k], value, sampling, err));
    }
    return gw_samples_open(&axis->value[end], value, sampling, err);
}

/* The fourth-order scheme differentiates the product D f itself. */
static bool corrects_drift(const gw_axis *axis)
{
    return axis->central_diffusion.value && axis->scheme->flux != GW_FLUX_FOURTH_ORDER;
}

static gw_status allocate_derived(gw_axis *axis, gw_error *err)
{
    gw_arena *arena = &axis->derived;
    const size_t stride = axis->drift.length * GW_BUNDLE;
    const size_t size = axis->bundles * stride;
    gw_arena_free(arena);
    axis->net_is_current = false;
    axis->net_drift = (gw_bundled_array){axis->drift.value, axis->drift.stride};
    axis->net_diffusion = (gw_bundled_array){axis->diffusion.value, axis->diffusion.stride};
    if (corrects_drift(axis) || gw_axis_fits_faces(axis) || gw_axis_has_nonlinear_ito(axis)) {
        axis->net_drift = (gw_bundled_array){GW_NEW(arena, double, size), stride};
        axis->net_diffusion = (gw_bundled_array){GW_NEW(arena, double, size), stride};
    }
    const gw_field *drift = &axis->equation->drift[axis->index];
    axis->drift_gradient = axis->with_adjoint && drift->array ? GW_NEW(arena, double, size) : NULL;

    /* With an adjoint the control changes in every step, and a cache would only cost memory. */
    const gw_field *robin = axis->equation->robin[axis->index];
    const unsigned uses = gw_field_variables(drift) |
                          gw_field_variables(&axis->equation->diffusion[axis->index]) |
                          robin[0].uses | robin[1].uses;
    const bool steady = !(uses & GW_USES_T);
    axis->cached_weights = NULL;
    axis->is_cached = NULL;
    if (steady && !axis->with_adjoint && axis->scheme->width > 0) {
        axis->cached_weights = GW_NEW(
            arena, gw_vec, axis->bundles * (size_t)axis->scheme->width * gw_face_vectors(axis));
        axis->is_cached = GW_NEW(arena, bool, axis->bundles);
    }
    return arena->failed ? GW_NO_MEMORY(err) : GW_OK;
}

gw_status gw_axis_reload(gw_axis *axis, const gw_field *replaced, gw_error *err)
{
    for (int end = 0; end < 2; end++)
        if (replaced == &axis->equation->value[axis->index][end])
            return load_side(axis, end, err);
    const gw_field *robin = axis->equation->robin[axis->index];
    if (replaced == &robin[0] || replaced == &robin[1])
        GW_TRY(load_side(axis, replaced == &robin[1], err));
    else if (replaced == &axis->equation->drift[axis->index])
        GW_TRY(load_drift(axis, err));
    else if (replaced == &axis->equation->diffusion[axis->index])
        GW_TRY(load_diffusion(axis, err));
    else
        return GW_OK;
    return allocate_derived(axis, err);
}

gw_status gw_axis_open(gw_axis *axis, gw_arena *arena, const gw_known_density *known,
                       const gw_fp_method *method, int index, gw_error *err)
{
    const gw_fp_equation *equation = known->equation;
    const gw_mesh *mesh = known->mesh;
    *axis = (gw_axis){.equation = equation,
                      .mesh = mesh,
                      .known = known,
                      .scheme = method->scheme,
                      .index = index,
                      .threads = method->threads,
                      .cells = mesh->grid.cells[index],
                      .bundles = gw_mesh_bundles(mesh, index),
                      .h = mesh->grid.spacing[index],
                      .dt = equation->horizon / method->steps,
                      .side = {equation->side[index][0], equation->side[index][1]},
                      .divergence_form = equation->divergence_form,
                      .with_adjoint = method->with_adjoint,
                      .conservative_update = method->stepping != GW_IMPLICIT_EULER,
                      .aperture = mesh->aperture[index],
                      .capacity = mesh->capacity[index]};
    axis->ops = ops_of(axis);
    if (axis->ops == GW_PICK_KERNEL(gw_tridiagonal_ops) && gw_cpu_isa() != GW_ISA_PLAIN)
        axis->flux_solver = GW_PICK_PACK_KERNEL(gw_flux_solver, GW_BUNDLE);
    GW_TRY(load_drift(axis, err));
    GW_TRY(load_diffusion(axis, err));
    GW_TRY(load_side(axis, 0, err));
    GW_TRY(load_side(axis, 1, err));
    GW_TRY(allocate_derived(axis, err));
    double *line_area = GW_NEW(arena, double, axis->bundles *GW_BUNDLE);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    for (size_t line = 0; line < mesh->grid.cells[1 - index]; line++)
        line_area[line] =
            gw_grid_cell_area(&mesh->grid) * gw_fp_quadrature(equation, method, 1 - index, line);
    axis->line_area = line_area;
    if (axis->capacity)
        GW_TRY(mark_cut_faces(axis, arena, err));
    if (axis->scheme->flux != GW_FLUX_SPECTRAL)
        return GW_OK;
    return gw_spectral_plans_create(arena, axis->cells, axis->h, mesh->periodic[index],
                                    &axis->spectral, err);
}

void gw_axis_close(gw_axis *axis)
{
    gw_samples_close(&axis->drift);
    gw_samples_close(&axis->diffusion);
    gw_samples_close(&axis->central_diffusion);
    for (int end = 0; end < 2; end++) {
        gw_samples_close(&axis->value[end]);
        gw_samples_close(&axis->robin[end]);
        gw_samples_close(&axis->recent_value[end][0]);
        gw_samples_close(&axis->recent_value[end][1]);
    }
    gw_arena_free(&axis->derived);
    gw_spectral_plans_destroy(axis->spectral);
    axis->spectral = NULL;
}

/* h dD/da at a face by the five-point difference of fourth order, which is one-sided near an end.
 * `d` holds D at the faces, GW_BUNDLE apart. */
static double five_point_difference(const gw_axis *axis, const double *d, size_t face)
{
    static const double twelfths[5][5] = {{-25, 48, -36, 16, -3},
                                          {-3, -10, 18, -6, 1},
                                          {1, -8, 0, 8, -1},
                                          {-1, 6, -18, 10, 3},
                                          {3, -16, 36, -48, 25}};
    const size_t cells = axis->cells;
    const bool periodic = axis->side[0] == GW_SIDE_PERIODIC;
    size_t place = 2; /* of the face within the stencil */
    if (!periodic && face < 2)
        place = face;
    else if (!periodic && face + 2 > cells)
        place = face + 4 - cells;
    double sum = 0;
    for (size_t k = 0; k < 5; k++) {
        const size_t at = periodic ? (face + k + cells - place) % cells : face + k - place;
        sum += twelfths[place][k] * d[GW_BUNDLE * at];
    }
    return sum / 12;
}

/* b f - d(D f)/da = (b - dD/da) f - D df/da. The derivative of D is taken between the two points
 * that the flux lies between, which are half a cell apart at an end. A user's scheme of an order
 * above 2 gets the five-point difference. */
static void correct_line(const gw_axis *axis, size_t bundle, size_t lane)
{
    const size_t cells = axis->cells;
    const bool periodic = axis->side[0] == GW_SIDE_PERIODIC;
    const bool high_order = axis->scheme->order > 2;
    const double *drift = axis->drift.value + bundle * axis->drift.stride + lane;
    const double *at_faces = axis->diffusion.value + bundle * axis->diffusion.stride + lane;
    const double *at_cells =
        axis->central_diffusion.value + bundle * axis->central_diffusion.stride + lane;
    for (size_t face = 0; face <= cells; face++) {
        const size_t k = GW_BUNDLE * face;
        double low = at_cells[GW_BUNDLE * (face > 0 ? face - 1 : cells - 1)];
        double high = at_cells[face < cells ? k : 0];
        const bool at_end = !periodic && (face == 0 || face == cells);
        if (at_end && face == 0)
            low = at_faces[k];
        else if (at_end)
            high = at_faces[k];
        double rise = (high - low) * (at_end ? 2 : 1);
        if (high_order)
            rise = five_point_difference(axis, at_faces, face);
        const size_t out = bundle * axis->net_drift.stride + lane + k;
        axis->net_drift.value[out] = drift[k] - rise / axis->h;
        axis->net_diffusion.value[out] =
            high_order ? at_faces[k] : gw_mean_diffusion(axis->scheme->flux, low, high);
    }
}

static gw_status check_diffusion(const gw_axis *axis, const gw_samples *samples, gw_error *err)
{
    const size_t per_bundle = samples->length * GW_BUNDLE;
    for (size_t k = 0; k < (samples->stride ? axis->bundles : 1) * per_bundle; k++) {
        if (samples->value[k] >= 0)
            continue;
        const gw_point at = gw_sample_point(samples, k / per_bundle * GW_BUNDLE + k % GW_BUNDLE,
                                            k % per_bundle / GW_BUNDLE);
        return GW_BAD_INPUT(err, samples->field->place,
                            "%s is %g at x = %g, y = %g, t = %g; it must be 0 or more",
                            samples->field->name, samples->value[k], at.x, at.y, samples->time);
    }
    return GW_OK;
}

/* Values that are refused do not count as sampled, so that another try is refused too. */
static gw_status update_diffusion(const gw_axis *axis, gw_samples *samples, double time,
                                  bool *changed, gw_error *err)
{
    bool is_new = false;
    GW_TRY(gw_samples_update(samples, time, &is_new, err));
    if (!is_new)
        return GW_OK;
    *changed = true;
    const gw_status status = check_diffusion(axis, samples, err);
    if (status != GW_OK)
        samples->time = NAN;
    return status;
}

static gw_status update_side(gw_axis *axis, int end, double time, gw_error *err)
{
    if (axis->robin[end].value)
        GW_TRY(gw_samples_update(&axis->robin[end], time, NULL, err));
    return gw_samples_update(&axis->value[end], time, NULL, err);
}

/* A step begins where the last one ended, so each step evaluates the side once. */
static void interpolate_side(gw_axis *axis, int end, double first, double second, double fraction,
                             double time)
{
    gw_samples *recent = axis->recent_value[end];
    gw_samples *at_first = &recent[recent[1].time == first];
    gw_samples *at_second = &recent[at_first == recent];
    gw_samples *mean = &axis->value[end];
    mean->time = NAN;
    if (gw_samples_update(at_first, first, NULL, NULL) != GW_OK ||
        gw_samples_update(at_second, second, NULL, NULL) != GW_OK)
        return;
    for (size_t k = 0; k < axis->bundles * GW_BUNDLE; k++)
        mean->value[k] = (1 - fraction) * at_first->value[k] + fraction * at_second->value[k];
    mean->time = time;
}

gw_status gw_axis_interpolate_sides(gw_axis *axis, double first, double second, double fraction,
                                    double time, gw_error *err)
{
    for (int end = 0; end < 2; end++) {
        if (axis->recent_value[end][0].value)
            interpolate_side(axis, end, first, second, fraction, time);
        GW_TRY(update_side(axis, end, time, err));
    }
    return GW_OK;
}

gw_status gw_axis_update(gw_axis *axis, double time, double control, gw_error *err)
{
    if (axis->is_cached && control != axis->control)
        memset(axis->is_cached, 0, axis->bundles * sizeof *axis->is_cached);
    axis->control = control;
    axis->time = time;
    bool changed = !axis->net_is_current;
    axis->net_is_current = false;
    GW_TRY(update_side(axis, 0, time, err));
    GW_TRY(update_side(axis, 1, time, err));
    GW_TRY(gw_samples_update(&axis->drift, time, &changed, err));
    if (gw_axis_has_nonlinear_ito(axis))
        return gw_linearise_ito(axis, err);
    GW_TRY(update_diffusion(axis, &axis->diffusion, time, &changed, err));
    if (axis->central_diffusion.value)
        GW_TRY(update_diffusion(axis, &axis->central_diffusion, time, &changed, err));
    if (changed && gw_axis_fits_faces(axis))
        GW_BATCHED(gw_fit_faces(axis));
    else if (changed && corrects_drift(axis))
        for (size_t line = 0; line < axis->bundles * GW_BUNDLE; line++)
            correct_line(axis, line / GW_BUNDLE, line % GW_BUNDLE);
    axis->net_is_current = true;
    return GW_OK;
}
