/* The picture of a scene before it runs, in which a user can read off coordinates. */
#ifndef GW_PLOT_PLAN_PLOT_H
#define GW_PLOT_PLAN_PLOT_H

#include "plot/canvas.h"
#include "scene/scene.h"

typedef struct gw_plan_view {
    const gw_scene *scene; /* it may have no walkers */
    const char *title;
    gw_box range; /* m */
} gw_plan_view;

/* The box round the walls, the exits, the starts and the targets, with a margin. */
gw_box gw_plan_range(const gw_scene *scene);

/* The view must outlive the figure. */
gw_figure gw_plan_figure(const gw_plan_view *view);

#endif
