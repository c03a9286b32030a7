/* The parameter table of the options for reading a trajectory file. */
#include "tracks/read/options.h"

#include "tracks/recording.h"

// clang-format off
#define FIELD(field) .name = #field, .offset = offsetof(gw_read_options, field)
const gw_param gw_read_params[] = {
    {FIELD(fps), .default_value = "auto", .unit = "frames/s", .min = GW_MIN_FPS, .max = GW_MAX_FPS},
    {FIELD(resample), .default_value = "auto", .unit = "frames/s", .min = GW_MIN_FPS, .max = GW_MAX_FPS},
    {FIELD(unit), .default_value = "auto", GW_CHOICES("auto", "m", "cm", "mm", "ft", "in")},
    {FIELD(extras), .default_value = "true", .type = GW_PARAM_FLAG},
    {FIELD(file_first), .default_value = "false", .type = GW_PARAM_FLAG},
    {0},
};
// clang-format on
