/* What there is: the models, their parameters, and the scenarios and problems that ship.
 *
 * Each listing counts from 0 and returns false past its end, or for a model that is unknown.
 * A model's name may end in a preset, as "fp-nash:people", whose parameters are then meant.
 * The strings live for ever. Pass `sizeof *info` as `size`, so that the structs can grow. */
#ifndef GIVEWAY_CATALOG_H
#define GIVEWAY_CATALOG_H

#include <giveway/base.h>

typedef struct gw_model_info {
    const char *name;
    const char *summary;
} gw_model_info;

typedef struct gw_param_info {
    const char *name;
    const char *unit; /* "" if it has none */
    const char *help;
    const char *default_value; /* as written in a scenario */
    char allowed[160];         /* in words, the same that an error message uses */
    bool per_walker;           /* a walker may have a value of its own */
} gw_param_info;

typedef struct gw_case_info {
    const char *name;
    const char *text; /* in YAML */
    char summary[160];
    const char *command; /* "run" for a scenario, and "solve" for a problem */
} gw_case_info;

GW_API bool gw_list_models(size_t index, gw_model_info *info, size_t size);
GW_API bool gw_list_params(const char *model, size_t index, gw_param_info *info, size_t size);
GW_API bool gw_list_cases(size_t index, gw_case_info *info, size_t size);

/* These fail with a message that suggests the nearest name. */
GW_API gw_status gw_find_model(const char *name, gw_model_info *info, size_t size, gw_error *err);
GW_API gw_status gw_find_case(const char *name, gw_case_info *info, size_t size, gw_error *err);

#endif
