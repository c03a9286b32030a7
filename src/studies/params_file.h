/* Applies a file of parameters, such as `calibrate` writes, to a scenario's document. */
#ifndef GW_STUDIES_PARAMS_FILE_H
#define GW_STUDIES_PARAMS_FILE_H

#include "io/document.h"

/* Replaces *root by a document in which the file's model and each key of its sections are set. */
gw_status gw_params_file_apply(gw_arena *arena, const gw_node **root, const char *path,
                               gw_error *err);

#endif
