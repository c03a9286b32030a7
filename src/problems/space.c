/* Reads the box, the obstacles, the cells, the coefficients and the sides of a problem. */
#include "problems/space.h"

#include "geometry/region_overlay.h"
#include "geometry/region_read.h"
#include "io/params.h"
#include "problems/array_field.h"

#include <string.h>
#include <strings.h>

/* Replaces a formula such as 2*pi by its number. Anything else is left as it is. */
static gw_status evaluate_constant(gw_arena *arena, const gw_node **node, gw_error *err)
{
    gw_field field;
    gw_error cause;
    if ((*node)->kind != GW_NODE_TEXT || gw_parse_number((*node)->text, &field.constant))
        return GW_OK;
    const gw_status status = gw_field_read(*node, "box", &field, &cause);
    if (status != GW_OK || field.uses)
        return status == GW_ERR_MEMORY ? gw_error_pass(err, &cause) : GW_OK;
    char text[32];
    gw_format(text, sizeof text, "%.17g", field.constant);
    gw_node *number = GW_NEW(arena, gw_node, 1);
    if (!number)
        return GW_NO_MEMORY(err);
    *number = **node;
    number->text = gw_arena_text(arena, text, strlen(text));
    *node = number;
    return number->text ? GW_OK : GW_NO_MEMORY(err);
}

static gw_status read_box(gw_space *space, gw_arena *arena, gw_error *err)
{
    const gw_node *node = gw_space_key(space, "box");
    if (!node)
        return GW_BAD_INPUT(
            err, space->problem->source.root->place,
            "the problem has no box; add box: [xmin, xmax] or [xmin, ymin, xmax, ymax]");
    gw_node evaluated = *node;
    const gw_node *side[4];
    if (node->kind == GW_NODE_LIST && node->count <= GW_COUNT(side)) {
        for (size_t k = 0; k < node->count; k++) {
            side[k] = node->item[k];
            GW_TRY(evaluate_constant(arena, &side[k], err));
        }
        evaluated.item = side;
        node = &evaluated;
    }
    space->dimensions = node->kind == GW_NODE_LIST && node->count == 2 ? 1 : 2;
    if (space->dimensions == 2) {
        gw_region room;
        GW_TRY(gw_region_read_box(arena, node, "box", &room, err));
        space->box = room.box;
        return GW_OK;
    }
    double end[2];
    GW_TRY(gw_read_numbers(node, "box", "[xmin, xmax]", 2, end, err));
    if (end[0] >= end[1])
        return GW_BAD_INPUT(err, node->place, "box = %s is empty; the order is [xmin, xmax]",
                            gw_node_quote(node).text);
    space->box = (gw_box){{end[0], -0.5}, {end[1], 0.5}};
    return GW_OK;
}

gw_status gw_space_read(const gw_problem *problem, gw_arena *arena, double margin, gw_space *space,
                        gw_error *err)
{
    *space = (gw_space){.problem = problem, .arena = arena};
    GW_TRY(read_box(space, arena, err));
    const gw_node *node = gw_space_key(space, "obstacles");
    if (!node)
        return GW_OK;
    if (space->dimensions == 1)
        return GW_BAD_INPUT(err, node->place,
                            "obstacles need two dimensions; give the box four numbers");
    gw_region room;
    gw_region *obstacle = NULL;
    size_t count = 0;
    gw_region *open = GW_NEW(arena, gw_region, 1);
    if (!open)
        return GW_NO_MEMORY(err);
    margin *= gw_distance(space->box.low, space->box.high);
    GW_TRY(gw_region_of_box(arena, gw_box_widened(space->box, margin), &room, err));
    room.place = gw_space_key(space, "box")->place;
    GW_TRY(gw_region_read_list(arena, node, "obstacles", &obstacle, &count, err));
    GW_TRY(gw_region_subtract(arena, &room, obstacle, count, open, err));
    if (open->edge_count == 0)
        return GW_BAD_INPUT(err, node->place,
                            "the obstacles cover the whole box; leave some of it open");
    space->region = count > 0 ? open : NULL;
    return GW_OK;
}

gw_status gw_space_read_cells(const gw_space *space, size_t cells[2], gw_error *err)
{
    static const gw_param count = {.name = "cells", .default_value = "auto", GW_WHOLE(4, 1e9)};
    const size_t dimensions = (size_t)space->dimensions;
    const gw_node *node = gw_space_key(space, "cells");
    if (node && node->kind == GW_NODE_LIST && node->count != dimensions)
        return GW_BAD_INPUT(err, node->place, "cells = %s does not fit the box; give one number%s",
                            gw_node_quote(node).text,
                            dimensions == 2 ? ", or [along x, along y]" : "");
    int value[2] = {GW_AUTO, 1};
    for (size_t axis = 0; node && axis < dimensions; axis++)
        GW_TRY(gw_param_read(&count, node->kind == GW_NODE_LIST ? node->item[axis] : node,
                             &value[axis], err));
    if (node && dimensions == 2 && (value[0] == GW_AUTO) != (value[1] == GW_AUTO))
        return GW_BAD_INPUT(err, node->place,
                            "cells = %s is not allowed; give both numbers, or auto alone",
                            gw_node_quote(node).text);
    const double max_cell_steps = 1e14; /* days of computing, so more is a slip */
    const gw_node *steps = gw_space_key(space, "steps");
    double work = 0;
    if (steps && gw_parse_grouped_number(steps->text, &work) &&
        work * value[0] * value[1] > max_cell_steps)
        return GW_BAD_INPUT(err, steps->place,
                            "cells times steps is %.2g, and the limit is %g; take fewer",
                            work * value[0] * value[1], max_cell_steps);
    for (size_t axis = 0; value[0] != GW_AUTO && axis < 2; axis++)
        cells[axis] = (size_t)value[axis];
    return GW_OK;
}

/* Stretches an array from the unit square to the box. */
static gw_status place_array(const gw_space *space, gw_field *field, gw_error *err)
{
    if (field->array->grid.dimensions != space->dimensions)
        return GW_BAD_INPUT(err, gw_problem_place_of(space->problem, "box"),
                            "the array of %s has rank %d; give rank %d, as the box has",
                            field->name, field->array->grid.dimensions, space->dimensions);
    gw_grid_values *placed = GW_NEW(space->arena, gw_grid_values, 1);
    if (!placed)
        return GW_NO_MEMORY(err);
    *placed = *field->array;
    const gw_grid box = gw_grid_over(space->box, 1, 1);
    for (int axis = 0; axis < 2; axis++) {
        placed->grid.low[axis] = gw_grid_coordinate(&box, axis, placed->grid.low[axis]);
        placed->grid.spacing[axis] *= box.spacing[axis];
    }
    field->array = placed;
    return GW_OK;
}

/* The axis along which a side runs; -1 for a function over the box. */
static int axis_along(int slot)
{
    if (slot < GW_BOUNDARY || slot >= GW_ROBIN + 4)
        return -1;
    return (slot - GW_BOUNDARY) % 4 < 2 ? 1 : 0;
}

/* A coefficient that the user has set wins over the node, which may be NULL for zero. */
static gw_status read_function(const gw_space *space, int slot, const gw_node *node,
                               const char *name, gw_field *field, gw_error *err)
{
    *field = space->problem->function[slot];
    if (field->array)
        return place_array(space, field, err);
    if (!field->name && gw_names_array_file(node))
        return gw_array_field_read(node, name, space->dimensions, space->box, axis_along(slot),
                                   space->arena, field, err);
    const bool may_be_nonlinear = space->may_be_nonlinear && gw_slot_may_be_nonlinear(slot);
    if (!field->name && node)
        GW_TRY(
            (may_be_nonlinear ? gw_field_read_nonlinear : gw_field_read)(node, name, field, err));
    else if (!field->name)
        field->name = name;
    if (!may_be_nonlinear && field->uses & GW_USES_SOLUTION)
        return GW_BAD_INPUT(err, field->place,
                            "%s uses the density, which this kind of problem does not allow; use "
                            "x, y and t alone",
                            name);
    if (space->dimensions == 1 && field->formula && field->uses & (GW_USES_Y | GW_USES_MEAN_Y))
        return GW_BAD_INPUT(err, field->place,
                            "%s uses y, but the box has one dimension; use x and t alone", name);
    return GW_OK;
}

gw_status gw_space_read_key(const gw_space *space, int slot, gw_field *field, bool *given,
                            gw_error *err)
{
    const gw_node *node = gw_space_key(space, gw_function_keys[slot]);
    if (given)
        *given = node || space->problem->function[slot].name;
    return read_function(space, slot, node, gw_function_keys[slot], field, err);
}

gw_status gw_space_read_coefficient(const gw_space *space, int slot, gw_field field[2],
                                    gw_error *err)
{
    static const char *const names[] = {"the drift along x", "the drift along y",
                                        "the diffusion along x", "the diffusion along y"};
    const size_t dimensions = space->dimensions == 1 ? 1 : 2;
    const char *key = slot == GW_DRIFT ? "drift" : "diffusion";
    const gw_node *node = gw_space_key(space, key);
    const bool listed = node && node->kind == GW_NODE_LIST;
    double number = 1;
    const bool takes_one_value = slot == GW_DIFFUSION || dimensions == 1 ||
                                 (node && gw_parse_number(node->text, &number) && number == 0);
    if (node && (listed ? node->count != dimensions : !takes_one_value))
        return GW_BAD_INPUT(
            err, node->place, "%s = %s does not fit a box of %s; give %s, with formulas in quotes",
            key, gw_node_quote(node).text, dimensions == 1 ? "one dimension" : "two dimensions",
            dimensions == 1 ? "one number or formula" : "a list with one for x and one for y");
    for (size_t axis = 0; axis < dimensions; axis++) {
        GW_TRY(read_function(space, slot + (int)axis, listed ? node->item[axis] : node,
                             listed ? names[(size_t)slot + axis] : key, &field[axis], err));
        if (slot == GW_DIFFUSION && field[axis].constant < 0)
            return GW_BAD_INPUT(err, field[axis].place,
                                "diffusion = %g is not allowed; give 0 or more",
                                field[axis].constant);
    }
    return GW_OK;
}

static gw_status read_side(const gw_space *space, const char *const *kinds, int side,
                           const gw_node *node, int *kind, gw_field *value, gw_error *err)
{
    const char *text = node ? node->text : kinds[0];
    char listed[96] = "give ";
    gw_spell_checker spell_checker = {.word = text};
    for (*kind = 0; kinds[*kind]; ++*kind) {
        if (strcasecmp(text, kinds[*kind]) == 0 &&
            !space->problem->function[GW_BOUNDARY + side].name)
            return GW_OK;
        gw_spell_checker_add(&spell_checker, kinds[*kind]);
        gw_append(listed, sizeof listed, "%s, ", kinds[*kind]);
    }
    const gw_status status = read_function(space, GW_BOUNDARY + side, node, "boundary", value, err);
    if (status != GW_ERR_INPUT || !node || gw_names_array_file(node) ||
        strpbrk(text, "0123456789+*/^("))
        return status;
    return GW_BAD_INPUT(err, node->place, "boundary = %s is not allowed; %s%s%s",
                        gw_node_quote(node).text, spell_checker.best ? "did you mean '" : listed,
                        spell_checker.best ? spell_checker.best : "or the value as a formula",
                        spell_checker.best ? "'?" : "");
}

static bool is_robin(const gw_node *node)
{
    return gw_node_get(node, "neumann") || gw_node_get(node, "robin");
}

/* The forms are {neumann: g} and {robin: a, value: g}. */
static gw_status read_robin_side(const gw_space *space, int side, const gw_node *node,
                                 gw_field *value, gw_field *robin, gw_error *err)
{
    static const char *const keys[] = {"neumann", "robin", "value", NULL};
    GW_TRY(gw_keys_check((gw_keys){.names = keys}, node, "a side", err));
    const gw_node *slope = gw_node_get(node, "neumann");
    if (slope ? node->count > 1 : !is_robin(node))
        return GW_BAD_INPUT(err, node->place,
                            "that side is not allowed; write {neumann: g} for df/dn = g, or "
                            "{robin: a, value: g} for df/dn + a f = g");
    GW_TRY(read_function(space, GW_ROBIN + side, gw_node_get(node, "robin"), "robin", robin, err));
    return read_function(space, GW_BOUNDARY + side, slope ? slope : gw_node_get(node, "value"),
                         slope ? "neumann" : "value", value, err);
}

/* As gw_space_read_boundary, for one side. */
static gw_status read_any_side(const gw_space *space, const char *const *kinds, int side,
                               const gw_node *node, int *kind, gw_field *value, gw_field *robin,
                               gw_error *err)
{
    if (robin && node && node->kind == GW_NODE_MAP && !gw_names_array_file(node)) {
        for (*kind = 1; kinds[*kind - 1];)
            ++*kind;
        return read_robin_side(space, side, node, value, robin, err);
    }
    const char *misplaced = space->problem->function[GW_ROBIN + side].name;
    if (misplaced)
        return GW_BAD_INPUT(err, gw_problem_place_of(space->problem, "boundary"),
                            "%s is set, but that is no Robin side; make it {robin: 0}", misplaced);
    return read_side(space, kinds, side, node, kind, value, err);
}

gw_status gw_space_read_boundary(const gw_space *space, const char *const *kinds, int kind[4],
                                 gw_field value[2][2], gw_field robin[2][2], gw_error *err)
{
    enum { PERIODIC = 1 };
    const bool is_line = space->dimensions == 1;
    const char *const sides[] = {"left", "right", is_line ? NULL : "bottom", "top", NULL};
    const gw_node *node = gw_space_key(space, "boundary");
    const bool listed = node && node->kind == GW_NODE_LIST;
    const bool named = node && node->kind == GW_NODE_MAP && !gw_names_array_file(node) &&
                       !(robin && is_robin(node));
    if (listed && !(is_line && node->count == 2))
        return GW_BAD_INPUT(
            err, node->place,
            "boundary = %s does not say which side is which; write {left: ..., right: ...%s}",
            gw_node_quote(node).text, is_line ? "" : ", bottom: ..., top: ...");
    if (named)
        GW_TRY(gw_keys_check((gw_keys){.names = sides}, node, "boundary", err));
    for (int side = 2; is_line && side < 4; side++) {
        const gw_field *function = space->problem->function;
        const char *set = function[GW_ROBIN + side].name ? function[GW_ROBIN + side].name
                                                         : function[GW_BOUNDARY + side].name;
        if (set)
            return GW_BAD_INPUT(err, gw_problem_place_of(space->problem, "box"),
                                "%s is set, but in one dimension the sides are left and right",
                                set);
    }
    memset(kind, 0, 4 * sizeof *kind);
    for (int side = 0; side < (is_line ? 2 : 4); side++) {
        const gw_node *given = listed ? node->item[side] : node;
        if (named)
            given = gw_node_get(node, sides[side]);
        GW_TRY(read_any_side(space, kinds, side, given, &kind[side], &value[side / 2][side % 2],
                             robin ? &robin[side / 2][side % 2] : NULL, err));
    }
    for (int low = 0; low < 4; low += 2)
        if ((kind[low] == PERIODIC) != (kind[low + 1] == PERIODIC))
            return GW_BAD_INPUT(err, gw_problem_place_of(space->problem, "boundary"),
                                "only one of %s and %s is periodic; make both so, or neither",
                                sides[low], sides[low + 1]);
    return GW_OK;
}

gw_status gw_space_read_point(const gw_space *space, const gw_node *node, const char *name,
                              gw_point *point, gw_error *err)
{
    double value[2] = {0, 0};
    if (space->dimensions == 2 || !gw_parse_number(node->text, value))
        GW_TRY(gw_read_numbers(node, name, space->dimensions == 2 ? "[x, y]" : "[x]",
                               (size_t)space->dimensions, value, err));
    *point = (gw_point){value[0], value[1]};
    if (!(gw_distance(*point, gw_box_nearest(space->box, *point)) == 0))
        return GW_BAD_INPUT(err, node->place, "%s = %s lies outside the box; move it inside", name,
                            gw_node_quote(node).text);
    if (space->region && gw_region_signed_distance(space->region, *point) <= 0)
        return GW_BAD_INPUT(err, node->place,
                            "%s = %s lies in an obstacle or on a wall; move it out", name,
                            gw_node_quote(node).text);
    return GW_OK;
}
