/* A page that plays one run, or several side by side. It needs no other file. */
#ifndef GW_PLOT_REPLAY_REPLAY_H
#define GW_PLOT_REPLAY_REPLAY_H

#include "plot/run_plot.h"

/* The views' reels must have run. Write errors are left in the stream. */
gw_status gw_replay_write(const gw_run_view *view, size_t count, FILE *file, gw_error *err);

/* The same as the folder's replay.html. */
gw_status gw_replay_add(const gw_run_view *view, size_t count, gw_folder *folder, gw_error *err);

#endif
