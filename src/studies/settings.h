/* The settings that public functions take, as pairs of name and value. */
#ifndef GW_STUDIES_SETTINGS_H
#define GW_STUDIES_SETTINGS_H

#include "geometry/region.h"
#include "io/params.h"
#include "io/report.h"

/* Reads the settings that `keys.table` has into `values`, after their defaults. text[k] receives
 * the value of the setting keys.names[k], or NULL if it is absent. Any other name is an error. A
 * dash in a name counts as an underscore. */
gw_status gw_settings_read(const char *const *settings, gw_keys keys, void *values,
                           const char **text, gw_error *err);

/* The same where the names in `repeatable`, which ends with NULL, may be given more than once. */
gw_status gw_settings_read_repeated(const char *const *settings, gw_keys keys,
                                    const char *const *repeatable, void *values, const char **text,
                                    gw_error *err);

/* The same for a function whose only setting is one text. */
gw_status gw_settings_read_one(const char *const *settings, const char *name, const char **text,
                               gw_error *err);

/* Lists the values of a setting that may be repeated, in their order. */
gw_status gw_settings_collect(const char *const *settings, const char *name, gw_arena *arena,
                              const char ***values, size_t *count, gw_error *err);

/* These read a polygon or lines from an option, which is WKT, the name of a file that holds WKT, or
 * four numbers: the corners of a box, or the ends of a line. Messages call the option `name`. */
gw_status gw_option_polygon(gw_arena *arena, const char *text, const char *name, gw_region *out,
                            gw_error *err);
gw_status gw_option_lines(gw_arena *arena, const char *text, const char *name, gw_segment **out,
                          size_t *count, gw_error *err);

/* Reads the walkable area of a recording. It may also be a floor plan with thin walls, in any
 * format. The report is told of repairs. */
gw_status gw_option_domain(gw_arena *arena, const char *text, gw_report *report, gw_region *out,
                           gw_error *err);

#endif
