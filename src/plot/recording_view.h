/* A recording dressed as a run, so that it is drawn like one. */
#ifndef GW_PLOT_RECORDING_VIEW_H
#define GW_PLOT_RECORDING_VIEW_H

#include "plot/run_plot.h"
#include "tracks/metrics/survey.h"

/* What the view points to. Start from {0}. */
typedef struct gw_staging {
    gw_model model; /* only its name matters, which the caller may change */
    gw_scene scene;
    gw_recorder recorder;
} gw_staging;

/* The survey must have measured the pair. Time counts from the first frame, afterwards also in its
 * table of the encounter. The caller frees both
 * after a failure too. */
gw_status gw_recording_view(gw_staging *staging, gw_run_view *view, const char *title,
                            const gw_survey *survey, gw_error *err);
void gw_staging_free(gw_staging *staging);

#endif
