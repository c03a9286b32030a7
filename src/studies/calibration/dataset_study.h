/* What `score` and `calibrate` have in common: the dataset, the folder and the summary. */
#ifndef GW_STUDIES_CALIBRATION_DATASET_STUDY_H
#define GW_STUDIES_CALIBRATION_DATASET_STUDY_H

#include "studies/calibration/dataset.h"

/* The lists end with NULL. */
typedef struct gw_dataset_study {
    const char *command, *other_command;
    const char *const *other_settings; /* those that only the other command takes */
    const char *const *files;          /* those that it writes, besides the summary and the plot */
    const char *const *trial_files;    /* those that it adds if it lists the trials */
    bool keeps_params_files; /* it refuses to write over a file of parameters that it read */
    gw_status (*run)(gw_dataset *dataset, gw_error *err);
} gw_dataset_study;

/* The other arguments are those of gw_score_trials. */
gw_status gw_dataset_study_run(const gw_dataset_study *type, const gw_trials *trials,
                               const char *const *settings, const gw_options *options,
                               gw_result **out, gw_error *err);

/* The same for the arguments of gw_score. */
gw_status gw_dataset_study_run_tracks(const gw_dataset_study *type, const gw_tracks *tracks,
                                      const char *const *settings, const gw_options *options,
                                      gw_result **out, gw_error *err);

#endif
