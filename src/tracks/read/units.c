/* The names and sizes of the units. */
#include "tracks/read/units.h"

const gw_unit_definition gw_file_units[GW_FILE_UNITS] = {
    [GW_NO_UNIT] = {"", "", 0, 1},
    [GW_METRES] = {"m", " m meter meters metre metres ", 0, 1},
    [GW_CENTIMETRES] = {"cm", " cm centimeter centimeters centimetre centimetres ", -2, 1},
    [GW_MILLIMETRES] = {"mm", " mm millimeter millimeters millimetre millimetres ", -3, 1},
    [GW_FEET] = {"ft", " ft feet ", 0, 0.3048},
    [GW_INCHES] = {"in", " in inch inches ", 0, 0.0254},
    [GW_SECONDS] = {"s", " s sec secs second seconds ", 0, 1},
    [GW_MILLISECONDS] = {"ms", " ms msec millisecond milliseconds ", -3, 1},
    [GW_MICROSECONDS] = {"us", " us \u00B5s \u03BCs microseconds ", -6, 1},
    [GW_NANOSECONDS] = {"ns", " ns nanoseconds ", -9, 1},
    [GW_MINUTES] = {"min", " min ", 0, 60},
    [GW_PIXELS] = {"px", " px pixel pixels ", 0, 1},
    [GW_FOREIGN_UNIT] = {"", " km deg ", 0, 1},
};
