/* Reading what a problem says of its equation. */
#include "core/params.h"
#include "studies/problem/problem.h"

#include <string.h>
#include <strings.h>

static const gw_node *key_of(const gw_posed *posed, const char *key)
{
    return gw_node_get(posed->source->source.root, key);
}

static gw_status read_box(gw_posed *posed, gw_error *err)
{
    gw_fp_equation *equation = &posed->fp.equation;
    const gw_node *node = key_of(posed, "box");
    if (!node)
        return GW_BAD_INPUT(
            err, posed->source->source.root->place,
            "the problem has no box; add box: [xmin, xmax] or [xmin, ymin, xmax, ymax]");
    equation->dimensions = node->kind == GW_NODE_LIST && node->count == 2 ? 1 : 2;
    if (equation->dimensions == 2) {
        GW_TRY(gw_region_read_box(&posed->arena, node, "box", &posed->region, err));
        equation->box = posed->region.box;
        return GW_OK;
    }
    double end[2];
    GW_TRY(gw_read_numbers(node, "box", "[xmin, xmax]", 2, end, err));
    if (end[0] >= end[1])
        return GW_BAD_INPUT(err, node->place, "box = %s is empty; the order is [xmin, xmax]",
                            gw_node_quote(node).text);
    equation->box = (gw_box){{end[0], -0.5}, {end[1], 0.5}};
    return GW_OK;
}

static gw_status read_obstacles(gw_posed *posed, gw_error *err)
{
    const gw_node *node = key_of(posed, "obstacles");
    if (!node)
        return GW_OK;
    if (posed->fp.equation.dimensions == 1)
        return GW_BAD_INPUT(err, node->place,
                            "obstacles need two dimensions; give the box four numbers");
    const gw_region room = posed->region;
    gw_region *obstacle = NULL;
    size_t count = 0;
    GW_TRY(gw_region_read_list(&posed->arena, node, "obstacles", &obstacle, &count, err));
    GW_TRY(gw_region_subtract(&posed->arena, &room, obstacle, count, &posed->region, err));
    if (posed->region.edge_count == 0)
        return GW_BAD_INPUT(err, node->place,
                            "the obstacles cover the whole box; leave some of it open");
    posed->fp.equation.region = count > 0 ? &posed->region : NULL;
    return GW_OK;
}

/* A callback wins over the node, which may be NULL for zero. */
static gw_status read_function(const gw_posed *posed, int slot, const gw_node *node,
                               const char *name, gw_field *field, gw_error *err)
{
    *field = posed->source->function[slot];
    if (field->callback)
        return GW_OK;
    *field = (gw_field){.name = name};
    if (!node)
        return GW_OK;
    GW_TRY(gw_field_read(node, name, field, err));
    if (posed->fp.equation.dimensions == 1 && field->uses & GW_USES_Y)
        return GW_BAD_INPUT(err, node->place,
                            "%s uses y, but the box has one dimension; use x and t alone", name);
    return GW_OK;
}

static gw_status read_coefficient(gw_posed *posed, int slot, gw_field field[2], gw_error *err)
{
    static const char *const names[] = {"the drift along x", "the drift along y",
                                        "the diffusion along x", "the diffusion along y"};
    const size_t dimensions = posed->fp.equation.dimensions == 1 ? 1 : 2;
    const char *key = slot == GW_DRIFT ? "drift" : "diffusion";
    const gw_node *node = key_of(posed, key);
    const bool listed = node && node->kind == GW_NODE_LIST;
    double number = 1;
    const bool one_serves = slot == GW_DIFFUSION || dimensions == 1 ||
                            (node && gw_parse_number(node->text, &number) && number == 0);
    if (node && (listed ? node->count != dimensions : !one_serves))
        return GW_BAD_INPUT(
            err, node->place, "%s = %s does not fit a box of %s; give %s, with formulas in quotes",
            key, gw_node_quote(node).text, dimensions == 1 ? "one dimension" : "two dimensions",
            dimensions == 1 ? "one number or formula" : "a list with one for x and one for y");
    for (size_t axis = 0; axis < dimensions; axis++) {
        GW_TRY(read_function(posed, slot + (int)axis, listed ? node->item[axis] : node,
                             listed ? names[(size_t)slot + axis] : key, &field[axis], err));
        if (slot == GW_DIFFUSION && field[axis].constant < 0)
            return GW_BAD_INPUT(err, field[axis].place,
                                "diffusion = %g is not allowed; give 0 or more",
                                field[axis].constant);
    }
    return GW_OK;
}

static gw_status read_side(gw_posed *posed, int side, const gw_node *node, gw_error *err)
{
    static const char *const kinds[] = {"reflecting", "periodic", "absorbing"};
    gw_side *kind = &posed->fp.equation.side[side / 2][side % 2];
    gw_field *value = &posed->fp.equation.value[side / 2][side % 2];
    const char *text = node ? node->text : kinds[0];
    gw_speller speller = {.word = text};
    for (int i = 0; i < 3 && !posed->source->function[GW_BOUNDARY + side].callback; i++) {
        *kind = (gw_side)i;
        if (strcasecmp(text, kinds[i]) == 0)
            return GW_OK;
        gw_speller_offer(&speller, kinds[i]);
    }
    *kind = GW_SIDE_VALUE;
    const gw_status status = read_function(posed, GW_BOUNDARY + side, node, "boundary", value, err);
    if (status != GW_ERR_INPUT || !node || strpbrk(text, "0123456789+*/^("))
        return status;
    return GW_BAD_INPUT(
        err, node->place, "boundary = %s is not allowed; %s%s%s", gw_node_quote(node).text,
        speller.best ? "did you mean '"
                     : "give reflecting, absorbing, periodic, or the value as a formula",
        speller.best ? speller.best : "", speller.best ? "'?" : "");
}

static gw_status read_boundary(gw_posed *posed, gw_error *err)
{
    const gw_fp_equation *equation = &posed->fp.equation;
    const bool flat = equation->dimensions == 1;
    const char *const sides[] = {"left", "right", flat ? NULL : "bottom", "top", NULL};
    const gw_node *node = key_of(posed, "boundary");
    const bool listed = node && node->kind == GW_NODE_LIST;
    const bool named = node && node->kind == GW_NODE_MAP;
    if (listed && !(flat && node->count == 2))
        return GW_BAD_INPUT(
            err, node->place,
            "boundary = %s does not say which side is which; write {left: ..., right: ...%s}",
            gw_node_quote(node).text, flat ? "" : ", bottom: ..., top: ...");
    if (named)
        GW_TRY(gw_keys_check((gw_keys){.names = sides}, node, "boundary", err));
    for (int side = 0; side < 2 * equation->dimensions; side++)
        GW_TRY(read_side(posed, side,
                         listed  ? node->item[side]
                         : named ? gw_node_get(node, sides[side])
                                 : node,
                         err));
    for (size_t axis = 0; axis < 2; axis++)
        if ((equation->side[axis][0] == GW_SIDE_PERIODIC) !=
            (equation->side[axis][1] == GW_SIDE_PERIODIC))
            return GW_BAD_INPUT(err, gw_problem_place_of(posed, "boundary"),
                                "only one of %s and %s is periodic; make both so, or neither",
                                sides[2 * axis], sides[2 * axis + 1]);
    return GW_OK;
}

gw_status gw_problem_read_equation(gw_posed *posed, gw_error *err)
{
    gw_fp_equation *equation = &posed->fp.equation;
    const gw_field *function = posed->source->function;
    GW_TRY(read_box(posed, err));
    GW_TRY(read_obstacles(posed, err));
    GW_TRY(read_coefficient(posed, GW_DRIFT, equation->drift, err));
    GW_TRY(read_coefficient(posed, GW_DIFFUSION, equation->diffusion, err));
    GW_TRY(
        read_function(posed, GW_SOURCE, key_of(posed, "source"), "source", &equation->source, err));
    GW_TRY(read_boundary(posed, err));
    posed->has_exact = key_of(posed, "exact") || function[GW_EXACT].callback;
    GW_TRY(read_function(posed, GW_EXACT, key_of(posed, "exact"), "exact", &posed->exact, err));
    if (key_of(posed, "initial") || function[GW_INITIAL].callback)
        return read_function(posed, GW_INITIAL, key_of(posed, "initial"), "initial",
                             &posed->fp.initial, err);
    if (!posed->has_exact)
        return GW_BAD_INPUT(
            err, posed->source->source.root->place,
            "the problem has no initial density; add one, as in initial: \"exp(-x^2)\"");
    posed->fp.initial = posed->exact;
    return GW_OK;
}
