#include "core/field.h"

#include <math.h>

gw_status gw_field_read(const gw_node *node, const char *name, gw_field *field, gw_error *err)
{
    *field = (gw_field){.name = name, .place = node->place};
    if (gw_parse_number(node->text, &field->constant))
        return GW_OK;
    gw_formula *formula = NULL;
    GW_TRY(gw_formula_create(node, name, &formula, err));
    field->formula = node;
    field->uses = gw_formula_uses(formula);
    if (!field->uses)
        field->constant = gw_formula_value(formula, 0, 0, 0);
    gw_formula_destroy(formula);
    if (!isfinite(field->constant))
        return GW_BAD_INPUT(err, node->place, "%s = %s is not a finite number; correct the formula",
                            name, gw_node_quote(node).text);
    return GW_OK;
}

bool gw_field_is_zero(const gw_field *field)
{
    return !field->uses && field->constant == 0;
}

gw_status gw_probe_open(const gw_field *field, gw_probe *probe, gw_error *err)
{
    *probe = (gw_probe){.field = field};
    if (!field->uses || !field->formula)
        return GW_OK;
    return gw_formula_create(field->formula, field->name, &probe->formula, err);
}

void gw_probe_close(gw_probe *probe)
{
    gw_formula_destroy(probe->formula);
    probe->formula = NULL;
}

gw_status gw_probe_value(const gw_probe *probe, double x, double y, double t, double *value,
                         gw_error *err)
{
    const gw_field *field = probe->field;
    if (!field->uses)
        *value = field->constant;
    else if (probe->formula)
        *value = gw_formula_value(probe->formula, x, y, t);
    else
        *value = field->callback(x, y, t, field->user);
    if (isfinite(*value))
        return GW_OK;
    return GW_FAIL(err, GW_ERR_NUMERIC, field->place,
                   "%s is %s at x = %g, y = %g, t = %g; make it finite there", field->name,
                   isnan(*value) ? "not a number" : "infinite", x, y, t);
}
