/* What a run's folder says about the trajectories in it, so that they can be drawn as the run would
 * have drawn them. */
#ifndef GW_STUDIES_RUN_FOLDER_H
#define GW_STUDIES_RUN_FOLDER_H

#include "io/shipped.h"
#include "plot/animation/panel.h"
#include "studies/tracks.h"

/* Start from {0}. */
typedef struct gw_run_folder {
    char path[PATH_MAX];
    json_t *summary;
    const char *scenario, *model; /* their names; NULL unless the tracks are a run's */
    gw_source source;
    gw_scene scene;
    gw_run_view view;
} gw_run_folder;

/* Finds out whether the tracks were read from a run's folder, or from a file that its summary
 * lists. */
void gw_run_folder_open(gw_run_folder *run, const gw_tracks *tracks);
void gw_run_folder_free(gw_run_folder *run);

/* Gives a panel of the tracks the run's walkers, targets, clock and densities. What cannot be read
 * is left out, with a warning. The folder must outlive the panel. */
gw_status gw_run_folder_furnish(gw_run_folder *run, gw_panel_content *content, gw_report *report,
                                gw_error *err);

#endif
