/* The names by which a sweep or a comparison is asked for the measures of its runs. */
#ifndef GW_STUDIES_MEASURE_NAMES_H
#define GW_STUDIES_MEASURE_NAMES_H

#include "io/result.h"
#include "scene/scene.h"

/* The numbers of a run's summary under their dotted names, such as "metrics.duration", beginning
 * with "timing.solve_s". Returns NULL if memory runs out. */
json_t *gw_named_measures(const gw_scene *scene, const json_t *summary);

/* Each chosen measure is a panel of a figure and a column on the terminal, so only a few fit. */
enum { GW_MAX_CHOSEN_MEASURES = 8 };

typedef struct gw_chosen_measures {
    const char *name[GW_MAX_CHOSEN_MEASURES];
    size_t count;
} gw_chosen_measures;

/* Finds the names of a list such as "min_distance,game.potential", which may be NULL, among the
 * dotted names that are `known`. An unknown name is only a warning, since the runs are done and
 * their tables are still wanted. */
gw_chosen_measures gw_choose_measures(const char *list, const char *const *known, size_t count,
                                      gw_report *report);

/* Such as "m/s". NULL for a count, a ratio, a cost or an unknown name. */
const char *gw_measure_unit(const char *name);

#endif
