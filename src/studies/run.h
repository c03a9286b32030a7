/* One run of one model on one scenario, with its outputs. */
#ifndef GW_STUDIES_RUN_H
#define GW_STUDIES_RUN_H

#include <giveway/run.h>

#include "io/study.h"
#include "plot/run_plot.h"
#include "scene/scene.h"
#include "studies/animator.h"
#include "tracks/recorder.h"

typedef struct gw_model_run {
    gw_study study;
    gw_scene scene;
    gw_recorder recorder;
    gw_run_view view;                           /* once it has run with pictures */
    const struct gw_game_options *game_options; /* see gw_job; set it after the run begins */
    gw_animator *animator;                      /* NULL unless it draws an animation of its own */
    bool is_animated; /* its frames are kept for that, or for the animation of a comparison */
} gw_model_run;

/* Checks the scenario, which may name any of `models`. That list must outlive the run. Whatever
 * happens, the caller ends with gw_model_run_end. */
gw_status gw_model_run_begin(gw_model_run *run, const gw_node *root, const gw_model *const *models,
                             const gw_options *options, gw_error *err);

/* Prepares the animation that the options ask for, if any. Call it before the run is opened. */
gw_status gw_model_run_animate(gw_model_run *run, gw_error *err);

/* Warns of parameters that were given for another model than the one that runs. */
void gw_model_run_warn_of_idle_settings(const gw_model_run *run);

/* Runs the model, and writes the folder. */
gw_status gw_model_run_execute(gw_model_run *run, const char *name, gw_error *err);

/* The parts of gw_model_run_execute before and after the model, for a caller who runs the job
 * itself. `model_seconds` is the time that this took, with the writing of its frames. */
gw_status gw_model_run_open(gw_model_run *run, gw_job *job, gw_error *err);
gw_status gw_model_run_close(gw_model_run *run, const char *name, double model_seconds,
                             gw_error *err);

/* As gw_study_end. */
gw_status gw_model_run_end(gw_model_run *run, gw_status status, gw_result **out);

#endif
