/* Parameter tables. One table drives parsing, range checks, listings and the record of a run. */
#ifndef GW_IO_PARAMS_H
#define GW_IO_PARAMS_H

#include "io/document.h"

#include <stdio.h>

typedef enum gw_param_type {
    GW_PARAM_NUMBER,  /* a double */
    GW_PARAM_INTEGER, /* an int */
    GW_PARAM_FLAG,    /* a bool */
    GW_PARAM_CHOICE,  /* an int or enum: the index in `choices` */
    GW_PARAM_INTERVAL /* a gw_interval about 0: b for [-b, b], or [lower, upper], or none */
} gw_param_type;

typedef struct gw_interval {
    double lower, upper;
} gw_interval;

typedef struct gw_param {
    const char *name; /* NULL ends a table */
    const char *unit; /* NULL if it has none */
    const char *help;
    /* As a user would write it. If it is "auto", the user may write that too. It is stored as
     * GW_AUTO, or as NaN if min < 0. */
    const char *default_value;
    /* If the key only asks for a further output, the value that leaves that out; else NULL. */
    const char *without_output;
    const char *const *choices; /* ends with NULL */
    double min, max;            /* both allowed */
    double fit_min, fit_max; /* the physical range, to which a fit keeps; both 0 for min and max */
    size_t offset;           /* of the field in the table's struct */
    gw_param_type type;
    bool per_walker;
} gw_param;

enum { GW_AUTO = -1 };

/* Shorthands for the entries of a table. */
#define GW_CHOICES(...)                                       \
    .type = GW_PARAM_CHOICE, .choices = (const char *const[]) \
    {                                                         \
        __VA_ARGS__, NULL                                     \
    }
#define GW_WHOLE(least, most) .type = GW_PARAM_INTEGER, .min = (least), .max = (most)

bool gw_param_is_auto(const gw_param *param, double value);
const gw_param *gw_params_find(const gw_param *table, const char *name);
void gw_params_defaults(const gw_param *table, void *values);

/* Reads those keys of `map` that the table has. The map may be NULL, and may have other keys. */
gw_status gw_params_read(const gw_param *table, const gw_node *map, void *values, gw_error *err);
gw_status gw_param_read(const gw_param *param, const gw_node *node, void *values, gw_error *err);

/* What the parameter accepts, in words. */
void gw_param_allowed(const gw_param *param, char *out, size_t size);

/* The value, as YAML that reads back the same. */
gw_quote gw_param_value(const gw_param *param, const void *values);

/* The keys that a map may have: those in `names`, which ends with NULL, and in `table`. Either may
 * be NULL. */
typedef struct gw_keys {
    const char *const *names;
    const gw_param *table;
} gw_keys;

bool gw_keys_have(gw_keys keys, const char *name);

/* Always fails, suggesting the nearest key or else listing them. `what` names the map. */
gw_status gw_keys_reject(gw_keys keys, const gw_node *key, const char *what, gw_error *err);

/* Fails unless `map` is a map with known keys only. */
gw_status gw_keys_check(gw_keys keys, const gw_node *map, const char *what, gw_error *err);

/* Fails if the document has the key `format` with another value than `version`. */
gw_status gw_format_key_check(const gw_node *root, int version, gw_error *err);

/* Reads a list of exactly `count` numbers. The error shows `form`, such as "[x, y]". */
gw_status gw_read_numbers(const gw_node *node, const char *name, const char *form, size_t count,
                          double *values, gw_error *err);

/* As gw_parse_number, but an underscore may stand between two digits, as in YAML 1.1. */
bool gw_parse_grouped_number(const char *text, double *value);

/* Reads true or false, or their other spellings yes, no, on and off. Returns whether it is one. */
bool gw_parse_flag(const char *text, bool *field);

#endif
