/* A recording seen as a run, to be drawn alone or beside others. */
#ifndef GW_STUDIES_REVIEW_H
#define GW_STUDIES_REVIEW_H

#include "plot/recording_view.h"
#include "studies/tracks.h"

/* The people and the closest pair, measured with the defaults. Start from {0}. */
typedef struct gw_review {
    gw_report report;
    gw_survey survey;
    gw_staging staging;
} gw_review;

/* The caller frees it after a failure too, and after the view, which may be NULL. */
gw_status gw_review_init(gw_review *own, const gw_recording *tracks, const char *title,
                         gw_run_view *view, gw_error *err);
void gw_review_free(gw_review *own);

#endif
