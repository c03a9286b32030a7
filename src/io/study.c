/* The steps that every study goes through: taking its options, opening its folder, and writing its
 * summary and attachments. */
#include "io/study.h"

#include "core/cpu.h"
#include "core/memory.h"

#include <stdlib.h>

enum { SUMMARY_FORMAT = 1 };

void gw_options_init(gw_options *options, size_t size)
{
    const gw_options defaults = {.size = size, .plots = true};
    gw_give_struct(options, size, &defaults, sizeof defaults);
}

static gw_status check_environment(gw_error *err)
{
    const char *memory = getenv("GIVEWAY_MEMORY");
    double megabytes = 0;
    if (!memory || !*memory || (gw_parse_number(memory, &megabytes) && megabytes > 0))
        return GW_OK;
    return GW_BAD_INPUT(err, GW_NOWHERE,
                        "GIVEWAY_MEMORY = %.40s is not allowed; give a number of MB, such as 1000",
                        memory);
}

gw_status gw_study_begin(gw_study *study, const char *command, const gw_options *options,
                         gw_error *err)
{
    *study = (gw_study){.command = command, .began = gw_clock()};
    gw_options_init(&study->options, sizeof study->options);
    GW_TRY(check_environment(err));
    if (options)
        GW_TRY(gw_take_struct(&study->options, sizeof study->options, options, options->size,
                              "gw_options", err));
    GW_TRY(gw_threads_take(&study->options.threads, err));
    study->monitor =
        (gw_monitor){.callback = study->options.progress, .user = study->options.user, .stage = ""};
    study->result = calloc(1, sizeof *study->result);
    if (!study->result)
        return GW_NO_MEMORY(err);
    study->report = &study->result->report;
    gw_report_init(study->report);
    return study->report->out_of_memory ? GW_NO_MEMORY(err) : GW_OK;
}

gw_status gw_study_open_folder(gw_study *study, const char *const *names, gw_error *err)
{
    if (!study->options.folder)
        return GW_OK;
    GW_TRY(gw_folder_open(study->options.folder, &study->folder, err));
    for (; names && *names; names++)
        GW_TRY(gw_folder_check_name(study->folder, *names, err));
    if (!study->options.plots)
        return GW_OK;
    gw_folder_set_pdf(study->folder, study->options.pdf);
    if (study->options.pdf)
        GW_TRY(gw_folder_check_name(study->folder, "plot.pdf", err));
    GW_TRY(gw_folder_check_name(study->folder, "plot.png", err));
    return gw_folder_check_name(study->folder, "plot.svg", err);
}

gw_status gw_study_protect_input(const gw_study *study, const gw_node *root, gw_error *err)
{
    return study->folder && root->place.file
               ? gw_folder_protect_input(study->folder, root->place.file, err)
               : GW_OK;
}

gw_status gw_study_start_summary(gw_study *study, gw_error *err)
{
    gw_result *result = study->result;
    if (study->monitor.stopped) {
        study->report->outcome = GW_INTERRUPTED;
        gw_report_warn(study->report, GW_NOWHERE,
                       "the run was interrupted, and this is what it had");
    }
    result->summary = json_pack("{sisssssb}", "format", SUMMARY_FORMAT, "giveway", gw_version(),
                                "status", gw_outcome_name(study->report->outcome), "partial",
                                study->report->outcome == GW_INTERRUPTED);
    return result->summary ? GW_OK : GW_NO_MEMORY(err);
}

static gw_status write_attachments(const gw_report *report, gw_folder *folder, gw_error *err)
{
    char name[64];
    FILE *file = NULL;
    for (size_t i = 0; i < report->table_count; i++) {
        gw_format(name, sizeof name, "%s.csv", report->tables[i].name);
        GW_TRY(gw_folder_add(folder, name, &file, err));
        gw_table_write(&report->tables[i].table, file);
    }
    for (size_t i = 0; i < report->array_count; i++) {
        gw_format(name, sizeof name, "%s.npy", report->arrays[i].name);
        GW_TRY(gw_folder_add(folder, name, &file, err));
        gw_array_write(&report->arrays[i].array, file);
    }
    return GW_OK;
}

gw_status gw_study_commit(gw_study *study, double solve_seconds, gw_error *err)
{
    gw_report *report = study->report;
    json_t *summary = study->result->summary;
    if (study->folder)
        GW_TRY(write_attachments(report, study->folder, err));
    report->out_of_memory |= json_object_update(summary, report->blocks) != 0;
    gw_report_set(report, summary, "warnings", json_incref(report->warnings));
    gw_report_set(report, summary, "timing",
                  json_pack("{sfsfsiss}", "solve_s", solve_seconds, "total_s",
                            gw_clock() - study->began, "threads", study->options.threads, "kernels",
                            gw_kernels()));
    if (report->stepping_seconds > 0)
        gw_report_number(report, json_object_get(summary, "timing"), "step_s",
                         report->stepping_seconds);
    if (study->fit_seconds > 0)
        gw_report_number(report, json_object_get(summary, "timing"), "fit_s", study->fit_seconds);
    if (study->write_seconds > 0)
        gw_report_number(report, json_object_get(summary, "timing"), "write_s",
                         study->write_seconds);
    gw_report_set(report, summary, "command", json_string(study->command));
    if (report->out_of_memory)
        return GW_NO_MEMORY(err);
    return study->folder ? gw_folder_commit(study->folder, summary, err) : GW_OK;
}

gw_status gw_study_end(gw_study *study, gw_status status, gw_result **out)
{
    gw_folder_close(study->folder);
    if (status != GW_OK)
        gw_result_destroy(study->result);
    *out = status == GW_OK ? study->result : NULL;
    return status;
}
