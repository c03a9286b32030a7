/* The four forms of a gw_coefficient: a constant, a formula, a function and an array. */
#include "io/coefficient.h"

#include "core/batch.h"

#include <math.h>
#include <string.h>

static gw_status take_formula(const char *formula, bool may_be_nonlinear, gw_arena *arena,
                              gw_field *field, gw_error *err)
{
    gw_node *node = GW_NEW(arena, gw_node, 1);
    const char *text = gw_arena_text(arena, formula, strlen(formula));
    if (!node || !text)
        return GW_NO_MEMORY(err);
    *node = (gw_node){.kind = GW_NODE_TEXT, .column = 1, .text = text};
    return (may_be_nonlinear ? gw_field_read_nonlinear : gw_field_read)(node, field->name, field,
                                                                        err);
}

static double ask_batch(double x, double y, double t, void *function)
{
    double value = NAN;
    gw_batch_ask(function, (const double[]){x, y, t}, &value);
    return value;
}

static gw_status take_function(const gw_coefficient *coefficient, gw_arena *arena, gw_field *field,
                               gw_error *err)
{
    const char *variables = coefficient->variables ? coefficient->variables : "xyt";
    if (!variables[0] || variables[strspn(variables, "xyt")])
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "the variables of %s are not allowed; give one or more of \"xyt\"",
                            field->name);
    field->uses = (strchr(variables, 'x') ? GW_USES_X : 0U) |
                  (strchr(variables, 'y') ? GW_USES_Y : 0U) |
                  (strchr(variables, 't') ? GW_USES_T : 0U);
    field->callback = coefficient->function;
    field->user = coefficient->user;
    if (!coefficient->batch)
        return GW_OK;
    gw_batch_function *function = GW_NEW(arena, gw_batch_function, 1);
    if (!function)
        return GW_NO_MEMORY(err);
    *function = (gw_batch_function){coefficient->batch, coefficient->user, 3, 1};
    field->callback = ask_batch;
    field->user = function;
    return GW_OK;
}

/* Values on the faces of n cells are those at the centres of n + 1 cells, shifted by half a cell.
 */
static gw_status grid_of_array(const gw_coefficient *coefficient, const char *name, int dimensions,
                               gw_box box, gw_grid *grid, gw_error *err)
{
    const gw_view *array = &coefficient->array;
    if (array->rank != dimensions)
        return GW_BAD_INPUT(err, GW_NOWHERE, "the array of %s has rank %d; give rank %d", name,
                            array->rank, dimensions);
    *grid = gw_grid_over(box, 1, 1);
    grid->dimensions = dimensions;
    for (int axis = 0; axis < dimensions; axis++) {
        const size_t count = array->shape[dimensions - 1 - axis];
        const size_t shift = coefficient->on_faces[axis];
        if (count <= shift)
            return GW_BAD_INPUT(err, GW_NOWHERE,
                                "the array of %s has the length %zu along %c; give %zu or more",
                                name, count, "xy"[axis], shift + 1);
        grid->cells[axis] = count;
        grid->spacing[axis] /= (double)(count - shift);
        grid->low[axis] -= (double)shift * grid->spacing[axis] / 2;
    }
    return gw_memory_check(sizeof(double) * (double)grid->cells[0] * (double)grid->cells[1], name,
                           "give a smaller array", GW_NOWHERE, err);
}

static gw_status take_array(const gw_coefficient *coefficient, int dimensions, gw_box box,
                            gw_arena *arena, gw_field *field, gw_error *err)
{
    gw_grid grid;
    GW_TRY(grid_of_array(coefficient, field->name, dimensions, box, &grid, err));
    gw_grid_values *array = GW_NEW(arena, gw_grid_values, 1);
    double *values = GW_NEW(arena, double, gw_grid_size(&grid));
    if (!array || !values)
        return GW_NO_MEMORY(err);
    const gw_view expected = gw_view_over(&grid, NULL);
    GW_TRY(gw_view_take(&coefficient->array, &expected, field->name, values, err));
    *array = (gw_grid_values){grid, values};
    field->array = array;
    field->constant = values[0];
    field->uses = (grid.cells[0] > 1 ? GW_USES_X : 0U) | (grid.cells[1] > 1 ? GW_USES_Y : 0U);
    return GW_OK;
}

gw_status gw_coefficient_take(const gw_coefficient *theirs, const char *name, int dimensions,
                              gw_box box, gw_arena *arena, gw_field *field, gw_error *err)
{
    return gw_coefficient_take_any(theirs, name, dimensions, box, false, arena, field, err);
}

gw_status gw_coefficient_take_any(const gw_coefficient *theirs, const char *name, int dimensions,
                                  gw_box box, bool may_be_nonlinear, gw_arena *arena,
                                  gw_field *field, gw_error *err)
{
    GW_REQUIRE(theirs, name, err);
    gw_coefficient given = {0};
    GW_TRY(gw_take_struct(&given, sizeof given, theirs, theirs->size, "gw_coefficient", err));
    const bool has_array = given.array.data || given.array.rank;
    const int functions = (given.function != NULL) + (given.batch != NULL);
    if ((given.constant != 0) + (given.formula != NULL) + functions + has_array > 1)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "%s has several forms; give one of a constant, a formula, a function "
                            "and an array",
                            name);
    if (given.variables && !given.formula && !functions && !has_array && given.constant == 0)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "the formula or the function of %s is NULL; give one, or a constant",
                            name);
    if (!isfinite(given.constant))
        return GW_BAD_INPUT(err, GW_NOWHERE, "%s = %g is not allowed; give a finite number", name,
                            given.constant);
    gw_field taken = {.name = name, .constant = given.constant};
    if (given.formula)
        GW_TRY(take_formula(given.formula, may_be_nonlinear, arena, &taken, err));
    if (functions)
        GW_TRY(take_function(&given, arena, &taken, err));
    if (has_array)
        GW_TRY(take_array(&given, dimensions, box, arena, &taken, err));
    if (given.formula && dimensions == 1 && taken.uses & (GW_USES_Y | GW_USES_MEAN_Y))
        return GW_BAD_INPUT(err, GW_NOWHERE, "%s uses y, but there is one dimension; use x and t",
                            name);
    *field = taken;
    return GW_OK;
}
