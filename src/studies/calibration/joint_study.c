/* The steps of a study from a file: read it, open the folder, run, and write. */
#include "studies/calibration/joint_study.h"

#include "core/cpu.h"
#include "io/path.h"

#include <string.h>
#include <unistd.h>

gw_status gw_blame_entry(gw_place place, const gw_error *cause, gw_error *err)
{
    if (cause->line > 0 || gw_is_failed_allocation(cause))
        return gw_error_pass(err, cause);
    return GW_FAIL(err, cause->code, place, "%s%s%s", cause->file, *cause->file ? ": " : "",
                   cause->message);
}

static gw_status load(gw_joint_study *joint, gw_joint_recording *recording, gw_error *err)
{
    const gw_recording_entry *entry = recording->entry;
    if (access(entry->path, F_OK) != 0)
        return GW_FAIL(
            err, GW_ERR_IO, GW_NOWHERE,
            "there is no recording %.150s; give the folder of the recordings with --data",
            entry->path);
    GW_TRY(gw_trials_create(&recording->trials, err));
    GW_TRY(gw_trials_load(recording->trials, entry->path, entry->reading, err));
    if (joint->study->folder)
        GW_TRY(gw_folder_protect_input(joint->study->folder, recording->trials->file->path, err));
    GW_TRY(gw_dataset_init(&recording->dataset, &recording->study, recording->trials,
                           entry->scoring, err));
    recording->dataset.options.seed = joint->options.seed;
    recording->dataset.options.sections = joint->options.sections;
    return GW_OK;
}

gw_status gw_joint_study_load(gw_joint_study *joint, const gw_recording_entry *entry, gw_error *err)
{
    gw_joint_recording *recording = &joint->recording[joint->recordings++];
    *recording = (gw_joint_recording){.entry = entry,
                                      .study = {.options = {.threads = 1},
                                                .monitor = gw_monitor_child(&joint->study->monitor),
                                                .report = &recording->report}};
    gw_report_init(&recording->report);
    if (recording->report.out_of_memory)
        return GW_NO_MEMORY(err);
    gw_error cause;
    return load(joint, recording, &cause) == GW_OK ? GW_OK
                                                   : gw_blame_entry(entry->place, &cause, err);
}

static gw_status check_settings(const gw_joint_study_type *type, const char *const *settings,
                                gw_error *err)
{
    for (const char *const *pair = settings; pair && *pair; pair += 2) {
        char name[64];
        gw_format(name, sizeof name, "%s", pair[0]);
        for (char *letter = strchr(name, '_'); letter; letter = strchr(letter, '_'))
            *letter = '-';
        if (!gw_keys_have((gw_keys){.names = type->settings}, name))
            return GW_BAD_INPUT(err, GW_NOWHERE,
                                "--%s does not go with a study file in this command; leave it out, "
                                "or if it is a recording's option, give it in the file",
                                name);
    }
    return GW_OK;
}

static gw_status open_folder(const gw_joint_study_type *type, const gw_joint_study *joint,
                             gw_error *err)
{
    gw_study *study = joint->study;
    study->options.plots = false;
    GW_TRY(gw_study_open_folder(study, type->files, err));
    if (!study->folder)
        return GW_OK;
    for (const char *const *pair = joint->settings; pair && *pair; pair += 2)
        if (type->keeps_params_files && strcmp(pair[0], "params") == 0)
            GW_TRY(gw_folder_protect_input(study->folder, pair[1], err));
    return gw_folder_protect_input(study->folder, joint->path, err);
}

static void merge_warnings(const gw_joint_study *joint)
{
    gw_report *report = joint->study->report;
    for (size_t k = 0; k < joint->recordings; k++) {
        const gw_joint_recording *recording = &joint->recording[k];
        report->out_of_memory |= recording->report.out_of_memory;
        gw_report_warn_for(report, recording->entry->name, &recording->report);
    }
}

static gw_status run(const gw_joint_study_type *type, gw_joint_study *joint, gw_error *err)
{
    gw_study *study = joint->study;
    char name[GW_TRACKS_NAME_SIZE];
    gw_stem_of(joint->path, name, sizeof name);
    gw_make_utf8(name);
    GW_TRY(
        gw_scoring_options_read(&joint->options, &joint->arena, joint->path, joint->settings, err));
    GW_TRY(check_settings(type, joint->settings, err));
    GW_TRY(gw_study_file_read(&joint->file, &joint->arena, joint->path, joint->options.data, err));
    if (joint->options.no_targets || joint->options.objective != GW_OBJECTIVE_AUTO)
        joint->file.targets = 0;
    joint->recording = GW_NEW(&joint->arena, gw_joint_recording, joint->file.recordings);
    if (joint->arena.failed)
        return GW_NO_MEMORY(err);
    GW_TRY(open_folder(type, joint, err));
    gw_report_set(study->report, study->report->blocks, "name", json_string(name));
    const double began = gw_clock();
    GW_TRY(type->run(joint, err));
    merge_warnings(joint);
    GW_TRY(gw_study_start_summary(study, err));
    return gw_study_commit(study, gw_clock() - began, err);
}

gw_status gw_joint_study_run(const gw_joint_study_type *type, const char *path,
                             const char *const *settings, const gw_options *options,
                             gw_result **out, gw_error *err)
{
    GW_REQUIRE(out, "out", err);
    *out = NULL;
    GW_REQUIRE(path, "path", err);
    gw_study study;
    gw_joint_study joint = {.study = &study, .path = path, .settings = settings};
    gw_status status = gw_study_begin(&study, type->command, options, err);
    if (status == GW_OK)
        status = run(type, &joint, err);
    for (size_t k = 0; k < joint.recordings; k++) {
        gw_dataset_free(&joint.recording[k].dataset);
        gw_trials_destroy(joint.recording[k].trials);
        gw_report_free(&joint.recording[k].report);
    }
    gw_arena_free(&joint.arena);
    return gw_study_end(&study, status, out);
}
