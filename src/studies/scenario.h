/* The inside of a gw_scenario: its YAML document, and the models that it can name. */
#ifndef GW_STUDIES_SCENARIO_H
#define GW_STUDIES_SCENARIO_H

#include <giveway/scenario.h>

#include "io/shipped.h"
#include "scene/model.h"

struct gw_scenario {
    gw_source source;
    const gw_model *const *models; /* the built-in and the registered; ends with NULL */
    size_t holders;                /* the user, and each simulation or copy made from it */
    gw_scenario *original;         /* of a copy, which holds it and shares its document */
};

/* Keeps the scenario's memory alive until a further call of gw_scenario_destroy. Setting a key or
 * registering a model leaves the earlier document and the earlier list of models as they are, so
 * whoever holds the scenario can go on using those. */
gw_scenario *gw_scenario_hold(const gw_scenario *scenario);

#endif
