/* What every study has, whether a run, a comparison or a sweep: options, a folder, a report and a
 * summary. */
#ifndef GW_IO_STUDY_H
#define GW_IO_STUDY_H

#include <giveway/study.h>

#include "core/monitor.h"
#include "io/document.h"
#include "io/folder.h"
#include "io/result.h"

typedef struct gw_study {
    gw_options options;  /* complete, whichever version the caller knew */
    const char *command; /* that makes such a result, as in "run" */
    gw_monitor monitor;
    gw_result *result;
    gw_report *report;    /* the result's */
    gw_folder *folder;    /* NULL until it is opened, and if no files are wanted */
    double began;         /* by gw_clock */
    double write_seconds; /* of the trajectories, if there are any */
    double fit_seconds;   /* of a calibration, without its replays */
} gw_study;

/* `options` may be NULL. Whatever happens, the caller ends with gw_study_end. */
gw_status gw_study_begin(gw_study *study, const char *command, const gw_options *options,
                         gw_error *err);

/* To be called once the input has been checked, and before the work. Fails if a user's file is in
 * the way of the plot, or of one of `names`. That list ends with NULL, and may itself be NULL. */
gw_status gw_study_open_folder(gw_study *study, const char *const *names, gw_error *err);

/* Fails if writing the folder would replace or remove the file that the document was read from. */
gw_status gw_study_protect_input(const gw_study *study, const gw_node *root, gw_error *err);

/* Starts the summary with the format, the version and the status. */
gw_status gw_study_start_summary(gw_study *study, gw_error *err);

/* Adds the report's blocks, the warnings and the timing to the summary, and writes the folder. */
gw_status gw_study_commit(gw_study *study, double solve_seconds, gw_error *err);

/* Hands over the result if `status`, which it returns, is GW_OK, and frees everything else. */
gw_status gw_study_end(gw_study *study, gw_status status, gw_result **out);

#endif
