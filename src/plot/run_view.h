/* The data from which the figures and the replay of one run are drawn. */
#ifndef GW_PLOT_RUN_VIEW_H
#define GW_PLOT_RUN_VIEW_H

#include "io/report.h"
#include "plot/canvas.h"
#include "plot/walker_rows.h"
#include "scene/scene.h"
#include "tracks/recorder.h"
#include "tracks/recording.h"

typedef struct gw_run_view {
    gw_arena arena;
    const char *title;
    const char *model_name; /* with its preset, in a comparison; else NULL */
    const gw_scene *scene;
    const gw_report *report;
    const gw_replay_buffer *replay;
    const gw_run_stats *stats;
    const gw_recording *recording; /* NULL in a run */
    gw_approach closest;
    double duration;
    FILE *spool;  /* of a run's frames, if it is to be animated */
    gw_box range; /* of the map */
    gw_walker_rows tracks, controls, samples, representative;
    double *speed;            /* per row of the tracks */
    double *nearest;          /* per row, to the nearest walker; NULL for a crowd or one walker */
    gw_table overall;         /* per frame: t, the mean speed, and how many have arrived */
    size_t snapshot_row;      /* the first row of the frame whose bodies a crowd's map shows */
    size_t walker_stride;     /* the tracks have every n-th walker */
    const char *const *label; /* a recording's ids, per walker; NULL in a run */
    bool crowd;               /* the walkers are too many to be marked one by one */
    bool hides_legend;        /* the map has no legend */
} gw_run_view;

/* The caller frees it after a failure too. */
gw_status gw_run_view_init(gw_run_view *view, const char *title, const gw_scene *scene,
                           const gw_recorder *recorder, const gw_report *report, gw_error *err);
void gw_run_view_free(gw_run_view *view);

/* The name under which the model is shown. */
static inline const char *gw_run_view_name(const gw_run_view *view)
{
    return view->model_name ? view->model_name : view->scene->model->name;
}

typedef struct gw_heading {
    char text[256];
} gw_heading;

/* The title, then the model if it is known, and the outcome unless all went well. */
gw_heading gw_run_view_heading(const gw_run_view *view);

/* The range that its map should have. */
gw_box gw_run_view_range(const gw_run_view *view);

/* Whether the walkers are too many to be marked one by one. */
bool gw_is_drawn_as_crowd(const gw_scene *scene);

/* Whether the tracks have standard deviations, as the means of densities do. */
bool gw_run_view_has_spread(const gw_run_view *view);

/* In a crowd, the walkers of one group have the same colour. */
gw_colour gw_walker_colour(const gw_run_view *view, size_t walker);

#endif
