/* The units of length and time that a trajectory file may state. */
#ifndef GW_TRACKS_READ_UNITS_H
#define GW_TRACKS_READ_UNITS_H

#include <stdbool.h>

typedef enum gw_file_unit {
    GW_NO_UNIT,
    /* The lengths, in the order of the choices of --unit. */
    GW_METRES,
    GW_CENTIMETRES,
    GW_MILLIMETRES,
    GW_FEET,
    GW_INCHES,
    GW_SECONDS,
    GW_MILLISECONDS,
    GW_MICROSECONDS,
    GW_NANOSECONDS,
    GW_MINUTES,
    GW_PIXELS,
    GW_FOREIGN_UNIT, /* any other, or several that contradict each other */
    GW_FILE_UNITS
} gw_file_unit;

/* One unit is factor * 10^exponent metres or seconds. The power of ten is applied to a number's
 * digits, and so adds no rounding error. Both are neutral for what is no length or time. */
typedef struct gw_unit_definition {
    const char *symbol;
    const char *names; /* in lower case, between spaces */
    int exponent;
    double factor;
} gw_unit_definition;

extern const gw_unit_definition gw_file_units[GW_FILE_UNITS];

static inline bool gw_is_length(gw_file_unit unit)
{
    return unit >= GW_METRES && unit <= GW_INCHES;
}

static inline bool gw_is_time(gw_file_unit unit)
{
    return unit >= GW_SECONDS && unit <= GW_MINUTES;
}

#endif
