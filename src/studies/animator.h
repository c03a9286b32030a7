/* The animation that a study's options ask for. Its settings and its destination are checked before
 * the study's work, and it is drawn after that. */
#ifndef GW_STUDIES_ANIMATOR_H
#define GW_STUDIES_ANIMATOR_H

#include "io/study.h"
#include "plot/animation/panel.h"

typedef struct gw_animator gw_animator;

/* *out is NULL if the options ask for none. The caller destroys it after a failure too. */
gw_status gw_animator_create(gw_study *study, gw_animator **out, gw_error *err);

/* Discards an animation that has not been completed. Accepts NULL. */
void gw_animator_destroy(gw_animator *animator);

/* Draws the panels, and then does gw_study_commit. That is done even if the animation fails or is
 * interrupted, so that the study's work is not lost. The animator may be NULL. */
gw_status gw_animator_commit(gw_animator *animator, gw_study *study,
                             const gw_panel_content *content, size_t panels, double solve_seconds,
                             gw_error *err);

/* The same with a panel for each view. That of a run must have a spool. */
gw_status gw_animator_commit_views(gw_animator *animator, gw_study *study, const gw_run_view *view,
                                   size_t views, double solve_seconds, gw_error *err);

#endif
