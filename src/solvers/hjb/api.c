/* The public functions of giveway/hjb_solver.h. They check and copy what a user passes in, and hand
 * it to the solver that the library's own problems and games use. */
#include "solvers/hjb/solver.h"

#include "core/cpu.h"
#include "io/coefficient.h"
#include "solvers/hjb/room.h"
#include "solvers/user_options.h"
#include "solvers/user_schemes.h"

#include <math.h>
#include <string.h>

/* The same ranges as in a problem file. Within them, no intermediate product overflows. */
static const double min_horizon = 1e-100;
static const double max_horizon = 1e100;
static const double min_scale = 1e-12;
static const double max_scale = 1e12;
static const double max_blur = 1e6;

/* As a fraction of the horizon. A step that ends this near to t = 0 ends on it, so that n steps of
 * horizon / n arrive there in spite of rounding. */
static const double time_allowance = 1e-9;

/* The arrays behind the views of the value and the control. */
static const double view_arrays = 3;

static const char *const coefficient_names[GW_HJB_COEFFICIENTS] = {
    "the drift along x",  "the drift along y",  "the diffusion along x", "the diffusion along y",
    "the running cost",   "the terminal value", "the value at low x",    "the value at high x",
    "the value at low y", "the value at high y"};

static gw_hjb_options default_options(void)
{
    return (gw_hjb_options){.size = sizeof(gw_hjb_options),
                            .horizon = 1,
                            .control_cost = 1,
                            .speed_limit = INFINITY,
                            .courant = GW_HJB_COURANT,
                            .blur = GW_BLUR_WIDTH};
}

void gw_hjb_options_init(gw_hjb_options *options, size_t size)
{
    gw_hjb_options defaults = default_options();
    defaults.size = size;
    if (options)
        gw_give_struct(options, size, &defaults, sizeof defaults);
}

static gw_status check_numbers(const gw_hjb_options *options, gw_error *err)
{
    GW_TRY(gw_check_range("horizon", options->horizon, min_horizon, max_horizon, err));
    if (options->control_cost != 0)
        GW_TRY(gw_check_range("control_cost", options->control_cost, min_scale, max_scale, err));
    GW_TRY(gw_hjb_check_control(options->control_cost, options->speed_limit, GW_NOWHERE, err));
    if (options->speed_limit != INFINITY)
        GW_TRY(gw_check_range("speed_limit", options->speed_limit, min_scale, max_scale, err));
    if (options->max_time_step != 0)
        GW_TRY(gw_check_range("max_time_step", options->max_time_step, min_scale * options->horizon,
                              INFINITY, err));
    GW_TRY(gw_check_range("courant", options->courant, 0, 1, err));
    return gw_check_range("blur", options->blur, 0, max_blur, err);
}

static gw_status take_sides(const gw_hjb_options *options, gw_hjb_equation *equation, gw_error *err)
{
    for (int axis = 0; axis < (equation->grid.dimensions == 2 ? 2 : 1); axis++) {
        const gw_hjb_side *side = options->side[axis];
        for (int end = 0; end < 2; end++) {
            if ((unsigned)side[end] > GW_HJB_DIRICHLET)
                return GW_BAD_INPUT(err, GW_NOWHERE,
                                    "side[%d][%d] = %d is not allowed; give a gw_hjb_side", axis,
                                    end, (int)side[end]);
            equation->side[axis][end] = side[end];
        }
        GW_TRY(
            gw_check_periodic(axis, side[0] == GW_HJB_PERIODIC, side[1] == GW_HJB_PERIODIC, err));
    }
    return GW_OK;
}

static gw_status find_scheme(const char *name, const gw_hjb_scheme **scheme, gw_error *err)
{
    const char *names[GW_HJB_PLUGIN + 1] = {NULL};
    for (int kind = 0; kind < GW_HJB_PLUGIN; kind++)
        names[kind] = gw_hjb_schemes[kind].name;
    int kind = GW_HJB_WENO5;
    GW_TRY(gw_choice_take("scheme", name, names, &kind, err));
    *scheme = &gw_hjb_schemes[kind];
    return GW_OK;
}

static gw_status take_scheme(const gw_hjb_options *options, gw_arena *arena,
                             const gw_hjb_scheme **scheme, gw_error *err)
{
    const gw_hjb_scheme *theirs = options->user_scheme;
    if (!theirs)
        return find_scheme(options->scheme, scheme, err);
    if (options->scheme)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "both scheme = %.60s and user_scheme are set; leave one of them NULL",
                            options->scheme);
    gw_hjb_scheme *copy = GW_NEW(arena, gw_hjb_scheme, 1);
    if (!copy)
        return GW_NO_MEMORY(err);
    GW_TRY(gw_hjb_scheme_take(theirs, arena, copy, err));
    *scheme = copy;
    return GW_OK;
}

static gw_status take_stepping(const gw_hjb_options *options, gw_hjb_method *method, gw_error *err)
{
    int stepping = GW_HJB_EXPLICIT;
    GW_TRY(gw_choice_take("stepping", options->stepping, gw_hjb_stepping_names, &stepping, err));
    if (stepping == GW_HJB_IMPLICIT)
        GW_TRY(gw_hjb_check_implicit(method->scheme, GW_NOWHERE, err));
    if (gw_hjb_kind_of(method->scheme) != GW_HJB_BLUR)
        method->stepping = (gw_hjb_stepping)stepping;
    return GW_OK;
}

static gw_status copy_hamiltonian(const gw_hjb_options *options, int dimensions, gw_arena *arena,
                                  gw_user_hamiltonian *copy, gw_error *err)
{
    const gw_hamiltonian *theirs = options->hamiltonian;
    const char *formula = options->hamiltonian_formula;
    if (theirs && formula)
        return GW_BAD_INPUT(
            err, GW_NOWHERE,
            "both hamiltonian and hamiltonian_formula are set; leave one of them NULL");
    if (formula) {
        gw_node *node = GW_NEW(arena, gw_node, 1);
        const char *text = gw_arena_text(arena, formula, strlen(formula));
        if (!node || !text)
            return GW_NO_MEMORY(err);
        *node = (gw_node){.kind = GW_NODE_TEXT, .column = 1, .text = text};
        return gw_hamiltonian_read(node, dimensions, copy, err);
    }
    gw_hamiltonian *function = GW_NEW(arena, gw_hamiltonian, 1);
    if (!function)
        return GW_NO_MEMORY(err);
    GW_TRY(gw_hamiltonian_take(theirs, arena, function, err));
    copy->function = function;
    return GW_OK;
}

static gw_status take_hamiltonian(const gw_hjb_options *options, const gw_hjb_scheme *scheme,
                                  gw_arena *arena, gw_hjb_equation *equation, gw_error *err)
{
    if (!options->hamiltonian && !options->hamiltonian_formula)
        return GW_OK;
    gw_user_hamiltonian *copy = GW_NEW(arena, gw_user_hamiltonian, 1);
    if (!copy)
        return GW_NO_MEMORY(err);
    GW_TRY(copy_hamiltonian(options, equation->grid.dimensions, arena, copy, err));
    if (options->control_cost != 1 || isfinite(options->speed_limit))
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "a Hamiltonian of your own takes the place of control_cost and "
                            "speed_limit; leave them at their defaults");
    if (gw_hjb_kind_of(scheme) == GW_HJB_SEMI_LAGRANGIAN)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "semi-lagrangian needs the quadratic control cost; with a Hamiltonian "
                            "of your own, use weno5 or godunov");
    equation->hamiltonian = copy;
    return GW_OK;
}

static gw_status check_memory(const gw_hjb_equation *equation, const gw_hjb_method *method,
                              gw_error *err)
{
    const gw_grid *grid = &equation->grid;
    char work[96];
    gw_format(work, sizeof work, "a grid of %zu x %zu cells", grid->cells[0], grid->cells[1]);
    return gw_memory_check(gw_hjb_bytes(equation, method) + view_arrays * gw_hjb_array_bytes(grid),
                           work, "use fewer cells", GW_NOWHERE, err);
}

static bool has_open_node(const gw_hjb_mesh *mesh)
{
    for (size_t j = 0; j < mesh->grid.cells[1]; j++)
        for (size_t i = 0; i < mesh->grid.cells[0]; i++)
            if (!gw_hjb_in_obstacle(mesh, i, j))
                return true;
    return false;
}

static gw_status create(const gw_grid *grid, const gw_hjb_options *options, gw_arena *inputs,
                        gw_hjb **out, gw_error *err)
{
    gw_hjb_equation equation = {.horizon = options->horizon,
                                .control_cost = options->control_cost,
                                .speed_limit = options->speed_limit};
    GW_TRY(gw_grid_take(grid, GW_HJB_MIN_CELLS, &equation.grid, err));
    GW_TRY(check_numbers(options, err));
    GW_TRY(take_sides(options, &equation, err));
    gw_hjb_method method = {.max_time_step = options->max_time_step,
                            .courant = options->courant,
                            .blur = options->blur,
                            .threads = options->threads};
    GW_TRY(gw_threads_take(&method.threads, err));
    if (method.max_time_step == 0)
        method.max_time_step =
            options->horizon / ceil(GW_HJB_MIN_STEPS * gw_hjb_step_factor(&equation.grid));
    GW_TRY(take_scheme(options, inputs, &method.scheme, err));
    GW_TRY(take_stepping(options, &method, err));
    GW_TRY(take_hamiltonian(options, method.scheme, inputs, &equation, err));
    const gw_box box = gw_grid_box(&equation.grid);
    GW_TRY(gw_obstacles_take(options->obstacles, &equation.grid,
                             GW_HJB_ROOM_MARGIN * gw_distance(box.low, box.high), inputs,
                             &equation.region, err));
    GW_TRY(check_memory(&equation, &method, err));
    GW_TRY(gw_hjb_create_for(&equation, &method, out, err));
    if (has_open_node(&(*out)->op.mesh))
        return GW_OK;
    gw_hjb_destroy(*out);
    *out = NULL;
    return gw_reject_covered_grid(err);
}

gw_status gw_hjb_create(const gw_grid *grid, const gw_hjb_options *options, gw_hjb **out,
                        gw_error *err)
{
    GW_REQUIRE(out, "out", err);
    *out = NULL;
    gw_hjb_options given = default_options();
    if (options)
        GW_TRY(gw_take_struct(&given, sizeof given, options, options->size, "gw_hjb_options", err));
    gw_arena inputs = {0};
    const gw_status status = create(grid, &given, &inputs, out, err);
    if (*out)
        (*out)->inputs = inputs;
    else
        gw_arena_free(&inputs);
    return status;
}

static bool is_over_cells(const gw_coefficient *coefficient, const gw_grid *grid)
{
    const gw_view cells = gw_view_over(grid, NULL);
    return coefficient->array.data && gw_view_has_shape(&coefficient->array, &cells) &&
           !coefficient->on_faces[0] && !coefficient->on_faces[1];
}

/* No node reads the cells inside obstacles of an array over the solver's own cells. So they are set
 * to 0 in a copy, and the infinities of gw_hjb_value are not refused. */
static gw_status clear_obstacle_cells(const gw_hjb_mesh *mesh, gw_coefficient *coefficient,
                                      gw_arena *scratch, gw_error *err)
{
    const gw_grid *grid = &mesh->grid;
    if (!mesh->region || !is_over_cells(coefficient, grid))
        return GW_OK;
    double *values = GW_NEW(scratch, double, gw_grid_size(grid));
    if (!values)
        return GW_NO_MEMORY(err);
    gw_view_pack(&coefficient->array, values);
    for (size_t j = 0; j < grid->cells[1]; j++)
        for (size_t i = 0; i < grid->cells[0]; i++)
            if (gw_hjb_in_obstacle(mesh, i, j))
                values[j * grid->cells[0] + i] = 0;
    coefficient->array = gw_view_over(grid, values);
    return GW_OK;
}

static gw_status take_coefficient(const gw_hjb *hjb, int index, const gw_coefficient *theirs,
                                  gw_arena *source, gw_field *field, gw_error *err)
{
    const gw_grid *grid = &hjb->equation.grid;
    const char *name = coefficient_names[index];
    GW_REQUIRE(theirs, name, err);
    gw_coefficient given = {0};
    GW_TRY(gw_take_struct(&given, sizeof given, theirs, theirs->size, "gw_coefficient", err));
    given.size = sizeof given;
    gw_arena scratch = {0};
    gw_status status = GW_OK;
    if (index < GW_HJB_BOUNDARY)
        status = clear_obstacle_cells(&hjb->op.mesh, &given, &scratch, err);
    if (status == GW_OK)
        status = gw_coefficient_take(&given, name, grid->dimensions, gw_grid_box(grid), source,
                                     field, err);
    gw_arena_free(&scratch);
    return status;
}

/* An array over the solver's own cells needs no interpolation. Coupled equations set such arrays
 * before every step. */
static gw_status copy_row(void *user, const gw_hjb_mesh *mesh, size_t j, double time, double *row,
                          gw_error *err)
{
    (void)time, (void)err;
    const size_t columns = mesh->grid.cells[0];
    memcpy(row, (const double *)user + j * columns, columns * sizeof *row);
    return GW_OK;
}

static gw_status create_sampler(const gw_hjb *hjb, int index, const gw_coefficient *theirs,
                                gw_arena *source, gw_hjb_sampler **sampler, gw_error *err)
{
    gw_hjb_equation changed = hjb->equation;
    gw_field *field = &changed.coefficient[index];
    GW_TRY(take_coefficient(hjb, index, theirs, source, field, err));
    /* Only a form that needs more arrays is checked, since the check reads the system's limits. */
    if (gw_hjb_bytes(&changed, &hjb->method) > gw_hjb_bytes(&hjb->equation, &hjb->method))
        GW_TRY(check_memory(&changed, &hjb->method, err));
    /* A diffusion is left to the sampler, which checks its sign. */
    const bool copies = field->array && index < GW_HJB_TERMS && !gw_hjb_is_diffusion(index) &&
                        is_over_cells(theirs, &changed.grid);
    if (copies)
        field->user = (void *)field->array->value;
    return gw_hjb_sampler_create(&hjb->op.mesh, index, field, copies ? copy_row : NULL,
                                 hjb->op.threads, sampler, err);
}

static gw_status set_coefficient(gw_hjb *hjb, int index, const gw_coefficient *theirs,
                                 gw_error *err)
{
    gw_arena source = {0};
    gw_hjb_sampler *sampler = NULL;
    gw_status status = create_sampler(hjb, index, theirs, &source, &sampler, err);
    if (status != GW_OK) {
        gw_arena_free(&source);
        return status;
    }
    sampler->source = source;
    status = gw_hjb_replace_coefficient(hjb, sampler, err);
    if (status != GW_ERR_NUMERIC)
        return status;
    /* Nothing has been computed with it yet, so the fault is in the input. */
    if (err)
        err->code = GW_ERR_INPUT;
    return GW_ERR_INPUT;
}

static gw_status check_axis(const gw_hjb *hjb, int axis, gw_error *err)
{
    GW_REQUIRE(hjb, "the solver", err);
    const int dimensions = hjb->equation.grid.dimensions;
    if (axis >= 0 && axis < dimensions)
        return GW_OK;
    return GW_BAD_INPUT(err, GW_NOWHERE, "axis = %d is not allowed; give %s", axis,
                        dimensions == 1 ? "0, since the grid has one dimension" : "0 or 1");
}

gw_status gw_hjb_set_running_cost(gw_hjb *hjb, const gw_coefficient *cost, gw_error *err)
{
    GW_REQUIRE(hjb, "the solver", err);
    return set_coefficient(hjb, GW_HJB_RUNNING_COST, cost, err);
}

gw_status gw_hjb_set_drift(gw_hjb *hjb, int axis, const gw_coefficient *drift, gw_error *err)
{
    GW_TRY(check_axis(hjb, axis, err));
    if (hjb->equation.hamiltonian)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "a Hamiltonian of your own takes the place of the drift; add "
                            "drift . grad u to it");
    return set_coefficient(hjb, GW_HJB_DRIFT + axis, drift, err);
}

gw_status gw_hjb_set_diffusion(gw_hjb *hjb, int axis, const gw_coefficient *diffusion,
                               gw_error *err)
{
    GW_TRY(check_axis(hjb, axis, err));
    return set_coefficient(hjb, GW_HJB_DIFFUSION + axis, diffusion, err);
}

gw_status gw_hjb_set_boundary_value(gw_hjb *hjb, int axis, int end, const gw_coefficient *value,
                                    gw_error *err)
{
    GW_TRY(check_axis(hjb, axis, err));
    if (end != 0 && end != 1)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "end = %d is not allowed; give 0 for the low side or 1 for the high",
                            end);
    if (!gw_hjb_is_prescribed(hjb->equation.side[axis][end]))
        return GW_BAD_INPUT(
            err, GW_NOWHERE,
            "side[%d][%d] takes no value; make it GW_HJB_DIRICHLET or GW_HJB_VALUE in the options",
            axis, end);
    return set_coefficient(hjb, GW_HJB_BOUNDARY + 2 * axis + end, value, err);
}

gw_status gw_hjb_set_terminal(gw_hjb *hjb, const gw_coefficient *value, gw_error *err)
{
    GW_REQUIRE(hjb, "the solver", err);
    return set_coefficient(hjb, GW_HJB_TERMINAL, value, err);
}

gw_status gw_hjb_step(gw_hjb *hjb, double dt, gw_error *err)
{
    GW_REQUIRE(hjb, "the solver", err);
    if (!(dt > 0))
        return GW_BAD_INPUT(
            err, GW_NOWHERE,
            "dt = %g is not allowed; give a positive time, by which the solver goes "
            "backwards",
            dt);
    const double allowance = time_allowance * hjb->equation.horizon;
    const double end = hjb->time - dt;
    if (end < -allowance)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "dt = %g leads from t = %g to before 0; give no more than that time, "
                            "restart, or raise the horizon",
                            dt, hjb->time);
    return gw_hjb_step_to(hjb, end < allowance ? 0 : end, err);
}

double gw_hjb_time(const gw_hjb *hjb)
{
    return hjb ? hjb->time : NAN;
}

size_t gw_hjb_substeps(const gw_hjb *hjb)
{
    return hjb ? (size_t)hjb->statistics.steps : 0;
}

double gw_hjb_courant(const gw_hjb *hjb)
{
    return hjb ? hjb->statistics.max_courant : NAN;
}

static gw_status allocate_once(gw_hjb *hjb, double **packed, gw_error *err)
{
    if (!*packed)
        *packed = GW_NEW(&hjb->arena, double, gw_grid_size(&hjb->equation.grid));
    return *packed ? GW_OK : GW_NO_MEMORY(err);
}

gw_status gw_hjb_value(gw_hjb *hjb, gw_view *value, gw_error *err)
{
    GW_REQUIRE(value, "the view", err);
    *value = (gw_view){0};
    GW_REQUIRE(hjb, "the solver", err);
    GW_TRY(allocate_once(hjb, &hjb->packed_value, err));
    gw_hjb_unpack(&hjb->op.mesh, hjb->u, INFINITY, hjb->packed_value);
    *value = gw_view_over(&hjb->equation.grid, hjb->packed_value);
    return GW_OK;
}

/* Writes one component of the control, scaled down where its length exceeds the speed limit. */
static gw_status pack_control(const gw_hjb *hjb, const double *const unlimited[2], int axis,
                              double *packed, gw_error *err)
{
    const gw_hjb_mesh *mesh = &hjb->op.mesh;
    const double limit = hjb->equation.speed_limit;
    for (size_t j = 0; j < mesh->grid.cells[1]; j++) {
        for (size_t i = 0; i < mesh->grid.cells[0]; i++) {
            const size_t k = gw_hjb_index(mesh, i, j);
            gw_point a = {unlimited[0][k], mesh->grid.dimensions == 2 ? unlimited[1][k] : 0};
            if (gw_hjb_in_obstacle(mesh, i, j))
                a = (gw_point){0, 0};
            if (!isfinite(a.x + a.y)) {
                const gw_point at = gw_grid_centre(&mesh->grid, i, j);
                return GW_FAIL(err, GW_ERR_NUMERIC, GW_NOWHERE,
                               "the control is not finite at x = %g, y = %g, t = %g; check your "
                               "scheme or Hamiltonian there",
                               at.x, at.y, hjb->time);
            }
            if (gw_dot(a, a) > limit * limit)
                a = gw_times(limit / gw_length(a), a);
            *packed++ = gw_along(a, axis);
        }
    }
    return GW_OK;
}

gw_status gw_hjb_control(gw_hjb *hjb, int axis, gw_view *control, gw_error *err)
{
    GW_REQUIRE(control, "the view", err);
    *control = (gw_view){0};
    GW_TRY(check_axis(hjb, axis, err));
    GW_TRY(allocate_once(hjb, &hjb->packed_control[axis], err));
    const double *unlimited[2];
    GW_TRY(gw_hjb_unlimited_control(hjb, unlimited, err));
    GW_TRY(pack_control(hjb, unlimited, axis, hjb->packed_control[axis], err));
    *control = gw_view_over(&hjb->equation.grid, hjb->packed_control[axis]);
    return GW_OK;
}
