/* A chart that sets computed curves beside published measurements. Each panel has its own axes, a
 * shaded band of what is accepted, the published points in grey, and a curve for each model. */
#ifndef GW_PLOT_BAND_CHART_H
#define GW_PLOT_BAND_CHART_H

#include "plot/canvas.h"

typedef struct gw_band_curve {
    const char *name;
    size_t count;
    const double *x, *y; /* a value that is not finite is left out */
} gw_band_curve;

typedef struct gw_band_panel {
    const char *title, *x_label, *y_label;
    gw_band_curve low, high;        /* the edges of the band, from the left */
    gw_band_curve reference;        /* a published curve; it may have no points */
    const gw_band_curve *published; /* at most four, which get a marker each */
    size_t published_count;
    const gw_band_curve *curve; /* one per model */
    bool rises;                 /* the published values do, so their legend goes to the top left */
} gw_band_panel;

typedef struct gw_band_chart {
    const gw_band_panel *panel;
    size_t panels, curves;
    const int *colour; /* per curve, its place in the palette */
} gw_band_chart;

/* The chart must outlive the figure, and have a panel. */
gw_figure gw_band_chart_figure(const gw_band_chart *chart);

#endif
