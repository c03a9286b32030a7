/* Applies a file of parameters, such as `calibrate` writes, to a scenario's document. */
#ifndef GW_STUDIES_PARAMS_FILE_H
#define GW_STUDIES_PARAMS_FILE_H

#include "io/document.h"
#include "io/report.h"

/* Replaces *root by a document in which the file's model and each key of its sections are set. */
gw_status gw_params_file_apply(gw_arena *arena, const gw_node **root, const char *path,
                               gw_error *err);

/* Warns if a file of parameters has set keys of `idle_model`, which does not run, and none of
 * `running_model`, which does. */
void gw_warn_of_idle_params_file(const gw_node *root, const char *idle_model,
                                 const char *running_model, gw_report *report);

#endif
