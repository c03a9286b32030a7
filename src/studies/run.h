/* A trial: one run of one model on one scenario. Every study that runs models does so by trials. */
#ifndef GW_STUDIES_RUN_H
#define GW_STUDIES_RUN_H

#include <giveway/run.h>

#include "io/study.h"
#include "plot/run_plot.h"
#include "scene/scene.h"
#include "studies/animator.h"
#include "tracks/recorder.h"

typedef struct gw_trial {
    gw_study study;
    gw_scene scene;
    gw_recorder recorder;
    gw_run_view view;                           /* once it has run with pictures */
    const struct gw_game_options *game_options; /* see gw_job; set it after the trial begins */
    gw_animator *animator;                      /* NULL unless it draws an animation of its own */
    bool is_animated; /* its frames are kept for that, or for the animation of a comparison */
} gw_trial;

/* Checks the scenario, which may name any of `models`. That list must outlive the trial. Whatever
 * happens, the caller ends with gw_trial_end. */
gw_status gw_trial_begin(gw_trial *trial, const gw_node *root, const gw_model *const *models,
                         const gw_options *options, gw_error *err);

/* Prepares the animation that the options ask for, if any. Call it before the trial is opened. */
gw_status gw_trial_animate(gw_trial *trial, gw_error *err);

/* Warns of keys that were set for another model than the trial's. A file may hold sections for
 * other models, but whoever sets a key expects an effect. */
void gw_trial_warn_of_idle_settings(const gw_trial *trial);

/* Runs the model, and writes the folder. */
gw_status gw_trial_run(gw_trial *trial, const char *name, gw_error *err);

/* The parts of gw_trial_run before and after the model, for a caller who runs the job itself.
 * `model_seconds` is the time that this took, with the writing of its frames. */
gw_status gw_trial_open(gw_trial *trial, gw_job *job, gw_error *err);
gw_status gw_trial_close(gw_trial *trial, const char *name, double model_seconds, gw_error *err);

/* As gw_study_end. */
gw_status gw_trial_end(gw_trial *trial, gw_status status, gw_result **out);

#endif
