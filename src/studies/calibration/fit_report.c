/* Lists the fitted parameters in the summary, and writes them as params.yaml. */
#include "studies/calibration/fit_report.h"

#include "io/emit.h"

#include <string.h>

/* A value within this fraction of a bound lies at the end of its range. */
static const double bound_tolerance = 0.003;

void gw_fit_doubt_values_at_bounds(gw_fit *fit)
{
    for (size_t k = 0; k < fit->count; k++) {
        gw_free_parameter *parameter = &fit->parameter[k];
        const bool is_at_bound =
            parameter->value <= parameter->low + bound_tolerance * fabs(parameter->low) ||
            parameter->value >= parameter->high - bound_tolerance * fabs(parameter->high);
        if (is_at_bound && !parameter->doubt)
            parameter->doubt = "it lies at the end of its range";
    }
}

void gw_fit_report_parameters(const gw_fit *fit)
{
    gw_report *report = fit->study->report;
    json_t *list = json_array();
    char undetermined[600] = "";
    for (size_t k = 0; k < fit->count; k++) {
        const gw_free_parameter *parameter = &fit->parameter[k];
        const char *name = parameter->param->name;
        gw_report_append(report, list,
                         json_pack("{sssfsosfsbss?}", "name", name, "value", parameter->value,
                                   "error", gw_json_number(parameter->error), "start",
                                   parameter->start, "determined", !parameter->doubt, "doubt",
                                   parameter->doubt));
        if (parameter->doubt)
            gw_append(undetermined, sizeof undetermined, "%s%s", *undetermined ? ", " : "", name);
    }
    gw_report_set(report, report->blocks, "parameters", list);
    if (*undetermined)
        gw_report_warn(report, GW_NOWHERE, "the data do not determine %s", undetermined);
}

/* The comment on a line of params.yaml. It is empty for a parameter that was not fitted. */
static void format_remark(const gw_fit *fit, const char *name, char *remark, size_t size)
{
    remark[0] = '\0';
    for (size_t k = 0; k < fit->count; k++) {
        const gw_free_parameter *parameter = &fit->parameter[k];
        if (strcmp(parameter->param->name, name) != 0)
            continue;
        if (parameter->doubt)
            gw_format(remark, size, "  # not determined: %s", parameter->doubt);
        else if (isfinite(parameter->error))
            gw_format(remark, size, "  # +- %.2g", parameter->error);
    }
}

gw_status gw_fit_save(const gw_fit *fit, const gw_candidate *fitted, gw_error *err)
{
    FILE *file = NULL;
    GW_TRY(gw_folder_add(fit->study->folder, "params.yaml", &file, err));
    (void)fprintf(file,
                  "# Fitted by giveway %s; use it with --params.\nformat: 1\nmodel: %s\n%s:\n",
                  gw_version(), fitted->model->name, fitted->model->name);
    for (size_t i = 0; i < fitted->section->count; i++) {
        const char *name = fitted->section->key[i]->text;
        char remark[160];
        format_remark(fit, name, remark, sizeof remark);
        (void)fprintf(file, "  %s: ", name);
        gw_emit_node(fitted->section->item[i], NULL, file);
        (void)fprintf(file, "%s\n", remark);
    }
    return GW_OK;
}
