/* What `score` and `calibrate` have in common when they are given a study file: its recordings as
 * datasets, the folder and the summary. */
#ifndef GW_STUDIES_CALIBRATION_JOINT_STUDY_H
#define GW_STUDIES_CALIBRATION_JOINT_STUDY_H

#include "studies/calibration/dataset.h"
#include "studies/calibration/study_file.h"

/* A recording has a study of its own, with one thread and no folder, so that several can be worked
 * on at once. */
typedef struct gw_joint_recording {
    const gw_recording_entry *entry;
    gw_trials *trials;
    gw_study study;
    gw_report report;
    gw_dataset dataset;
} gw_joint_recording;

typedef struct gw_joint_study {
    gw_study *study;
    gw_arena arena;
    const char *path;
    const char *const *settings;
    gw_scoring_options options;
    gw_study_file file;            /* without targets, if they are left out */
    gw_joint_recording *recording; /* those that are loaded */
    size_t recordings;
} gw_joint_study;

/* The lists end with NULL. */
typedef struct gw_joint_study_type {
    const char *command;
    const char *const *settings; /* those that it takes */
    const char *const *files;    /* those that it writes, besides the summary */
    bool keeps_params_files;     /* it refuses to write over a file of parameters that it read */
    gw_status (*run)(gw_joint_study *joint, gw_error *err);
} gw_joint_study_type;

/* The other arguments are those of gw_score_study. */
gw_status gw_joint_study_run(const gw_joint_study_type *type, const char *path,
                             const char *const *settings, const gw_options *options,
                             gw_result **out, gw_error *err);

/* Loads a recording, and appends it to those of the study. */
gw_status gw_joint_study_load(gw_joint_study *joint, const gw_recording_entry *entry,
                              gw_error *err);

/* Passes on a failure. Unless it points into a file, it gets this place in the study file. */
gw_status gw_blame_entry(gw_place place, const gw_error *cause, gw_error *err);

#endif
