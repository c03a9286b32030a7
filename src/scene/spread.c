/* Numbers that are drawn for each walker of a group. */
#include "scene/parts.h"

#include <gsl/gsl_cdf.h>

static gw_status read_distribution(const gw_param *param, const gw_node *node, gw_spread *spread,
                                   gw_error *err)
{
    static const char *const keys[] = {"mean", "sd", "min", "max", NULL};
    double value[] = {NAN, NAN, NAN, NAN};
    GW_TRY(gw_keys_check((gw_keys){.names = keys}, node, param->name, err));
    for (size_t k = 0; keys[k]; k++) {
        char name[48];
        gw_format(name, sizeof name, "%s.%s", param->name, keys[k]);
        const gw_param part = {
            .name = name, .unit = param->unit, .default_value = "", .max = param->max};
        if (gw_node_get(node, keys[k]))
            GW_TRY(gw_param_read(&part, gw_node_get(node, keys[k]), &value[k], err));
    }
    const bool normal = !isnan(value[0] + value[1]);
    /* Unasked, nobody is drawn so slow or so small as to be of another kind. */
    *spread = (gw_spread){value[0], normal ? value[1] : 0,
                          isnan(value[2]) ? fmax(value[0] - 4 * value[1], value[0] / 10) : value[2],
                          isnan(value[3]) ? fmin(value[0] + 4 * value[1], param->max) : value[3]};
    const bool valid = normal ? spread->min <= value[0] && value[0] <= spread->max
                              : isnan(value[0]) && isnan(value[1]) && value[2] <= value[3];
    if (!valid)
        return GW_BAD_INPUT(
            err, node->place,
            "%s = %s is no distribution; give {min, max} with min <= max, or {mean, "
            "sd}, which may be cut off by a min and a max round the mean",
            param->name, gw_node_quote(node).text);
    if (normal && spread->sd == 0)
        spread->min = spread->max = spread->mean;
    return GW_OK;
}

gw_status gw_spread_read(const gw_param *param, const gw_node *node, gw_spread *spread,
                         gw_error *err)
{
    if (node && node->kind == GW_NODE_MAP)
        return read_distribution(param, node, spread, err);
    if (node && node->kind == GW_NODE_LIST)
        return GW_BAD_INPUT(
            err, node->place,
            "%s = %s is not allowed; give a number, {min: A, max: B} or {mean: M, sd: S}",
            param->name, gw_node_quote(node).text);
    gw_param alone[] = {*param, {0}};
    double value = 0;
    alone->offset = 0;
    gw_params_defaults(alone, &value);
    if (node)
        GW_TRY(gw_param_read(alone, node, &value, err));
    *spread = (gw_spread){value, 0, value, value};
    return GW_OK;
}

double gw_spread_draw(gw_spread spread, gw_random *random)
{
    const double share = gw_random_uniform(random);
    if (spread.sd == 0)
        return spread.min + share * (spread.max - spread.min);
    const double low = gsl_cdf_gaussian_P(spread.min - spread.mean, spread.sd);
    const double high = gsl_cdf_gaussian_P(spread.max - spread.mean, spread.sd);
    const double value = spread.mean + gsl_cdf_gaussian_Pinv(low + share * (high - low), spread.sd);
    return fmin(fmax(value, spread.min), spread.max);
}
