/* Several models on one scenario: a map for each, and panels with a curve for each. */
#ifndef GW_PLOT_COMPARISON_H
#define GW_PLOT_COMPARISON_H

#include "plot/run_plot.h"

/* Adds plot.png and plot.svg to the folder. It gives all the views one range. */
gw_status gw_plot_comparison(gw_run_view *view, size_t count, gw_folder *folder, gw_error *err);

#endif
