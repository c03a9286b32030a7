/* The steps of a study on recordings: prepare the dataset, open the folder, run, and write. */
#include "studies/calibration/dataset_study.h"

#include "core/cpu.h"
#include "studies/calibration/trial_table.h"

#include <string.h>

static gw_status check_settings(const gw_dataset_study *type, const char *const *settings,
                                gw_error *err)
{
    for (const char *const *pair = settings; pair && pair[0] && pair[1]; pair += 2)
        if (gw_keys_have((gw_keys){.names = type->other_settings}, pair[0]))
            return GW_BAD_INPUT(err, GW_NOWHERE, "the setting '%s' belongs to %s; remove it",
                                pair[0], type->other_command);
    return GW_OK;
}

/* Refuses a folder in which the results would replace one of the input files. */
static gw_status open_folder(const gw_dataset_study *type, const gw_dataset *dataset,
                             const gw_trials *trials, const char *const *settings, gw_error *err)
{
    gw_study *study = dataset->study;
    GW_TRY(gw_study_open_folder(study, type->files, err));
    if (!study->folder)
        return GW_OK;
    if (dataset->options.optimiser == GW_OPTIMISER_CMA_ES)
        GW_TRY(gw_folder_check_name(study->folder, "history.csv", err));
    if (gw_dataset_lists_trials(dataset))
        for (const char *const *name = type->trial_files; *name; name++)
            GW_TRY(gw_folder_check_name(study->folder, *name, err));
    for (size_t k = 0; k < trials->files; k++)
        if (trials->file[k].path)
            GW_TRY(gw_folder_protect_input(study->folder, trials->file[k].path, err));
    if (!type->keeps_params_files)
        return GW_OK;
    for (const char *const *pair = settings; pair && *pair; pair += 2)
        if (strcmp(pair[0], "params") == 0)
            GW_TRY(gw_folder_protect_input(study->folder, pair[1], err));
    return GW_OK;
}

static gw_status run(const gw_dataset_study *type, gw_dataset *dataset, gw_study *study,
                     const gw_trials *trials, const char *const *settings, gw_error *err)
{
    GW_TRY(check_settings(type, settings, err));
    GW_TRY(gw_dataset_init(dataset, study, trials, settings, err));
    if (dataset->options.data || dataset->options.no_targets)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "--data and --no-targets serve only a study file; leave them out");
    GW_TRY(open_folder(type, dataset, trials, settings, err));
    gw_report *report = study->report;
    gw_report_set(report, report->blocks, "name", json_string(dataset->name));
    gw_report_count(report, report->blocks, "walkers", dataset->people);
    if (gw_dataset_lists_trials(dataset))
        GW_TRY(gw_report_trials(dataset, err));
    const double began = gw_clock();
    GW_TRY(type->run(dataset, err));
    GW_TRY(gw_study_start_summary(study, err));
    return gw_study_commit(study, gw_clock() - began, err);
}

gw_status gw_dataset_study_run(const gw_dataset_study *type, const gw_trials *trials,
                               const char *const *settings, const gw_options *options,
                               gw_result **out, gw_error *err)
{
    GW_REQUIRE(out, "out", err);
    *out = NULL;
    GW_REQUIRE(trials, "trials", err);
    gw_study study;
    gw_dataset dataset = {0};
    gw_status status = gw_study_begin(&study, type->command, options, err);
    if (status == GW_OK)
        status = run(type, &dataset, &study, trials, settings, err);
    gw_dataset_free(&dataset);
    return gw_study_end(&study, status, out);
}

gw_status gw_dataset_study_run_tracks(const gw_dataset_study *type, const gw_tracks *tracks,
                                      const char *const *settings, const gw_options *options,
                                      gw_result **out, gw_error *err)
{
    GW_REQUIRE(out, "out", err);
    *out = NULL;
    gw_trials *trials = NULL;
    GW_TRY(gw_trials_create(&trials, err));
    gw_status status = gw_trials_add(trials, tracks, err);
    if (status == GW_OK)
        status = gw_dataset_study_run(type, trials, settings, options, out, err);
    gw_trials_destroy(trials);
    return status;
}
