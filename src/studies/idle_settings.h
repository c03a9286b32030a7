/* Warnings about parameters that were given for a model which does not run. */
#ifndef GW_STUDIES_IDLE_SETTINGS_H
#define GW_STUDIES_IDLE_SETTINGS_H

#include "scene/model.h"

typedef struct gw_running_models {
    const gw_model *const *model;
    size_t count; /* at least 1 */
    /* What a study with --models does to them, such as "compared". NULL if it has --model. */
    const char *participle;
} gw_running_models;

/* A scenario's file may hold sections for other models, but whoever sets a key or gives a file of
 * parameters expects an effect. `known` lists all models, and ends with NULL. */
void gw_warn_of_idle_settings(const gw_node *root, const gw_model *const *known,
                              gw_running_models running, gw_report *report);

#endif
