/* The list of models. */
#ifndef GW_STUDIES_MODELS_H
#define GW_STUDIES_MODELS_H

#include "core/model.h"

/* Ends with NULL. The first is the default. */
extern const gw_model *const gw_models[];

enum { GW_MOST_MODELS = 32 };

typedef struct gw_model_list {
    const gw_model *model[GW_MOST_MODELS];
    size_t count;
} gw_model_list;

/* From a list such as "sfm,orca". NULL stands for the models on cells if `root` has a map, and else
 * the other simulations; with any that it names.
 */
gw_status gw_models_choose(gw_model_list *list, const char *names, const gw_node *root,
                           gw_error *err);

#endif
