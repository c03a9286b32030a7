/* The files of floor plans and of shapes that a scenario names. */
#ifndef GW_SCENE_PLAN_FILES_H
#define GW_SCENE_PLAN_FILES_H

#include "io/document.h"
#include "io/report.h"

/* Replaces *root by a scenario that has the WKT of those files in place of their names, and the
 * floor plan's exits among its own. So what is written of it needs no other file. The report, which
 * may be NULL, is told what is left out. */
gw_status gw_plan_files_expand(gw_arena *arena, const gw_node **root, gw_report *report,
                               gw_error *err);

/* The path of the file that a node names. A relative path in a scenario's file starts from the
 * folder of that file. NULL if memory runs out. */
const char *gw_path_of_node(gw_arena *arena, const gw_node *node);

#endif
