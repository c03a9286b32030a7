/* Interprets the header of a text file: which column has which role, and the frame rate, unit
 * and start time that comments state. */
#ifndef GW_TRACKS_READ_HEADER_H
#define GW_TRACKS_READ_HEADER_H

#include "tracks/read/cells.h"
#include "tracks/read/units.h"

typedef enum gw_role {
    GW_ROLE_ID,
    GW_ROLE_FRAME,
    GW_ROLE_X,
    GW_ROLE_Y,
    GW_ROLE_TIME,
    GW_ROLE_END_TIME, /* this and the next two belong to the end of a footstep */
    GW_ROLE_END_X,
    GW_ROLE_END_Y,
    /* Without a frame and a time, the role of the time goes to this column instead. */
    GW_ROLE_DATE,
    /* A bounding box, by its lower side and either its upper side or its size. Without a column x,
     * the role of x goes to the lower side, and x is the box's middle. Otherwise none of these has
     * a role. It is the same for y. */
    GW_ROLE_MIN_X,
    GW_ROLE_MIN_Y,
    GW_ROLE_MAX_X,
    GW_ROLE_MAX_Y,
    GW_ROLE_SIZE_X,
    GW_ROLE_SIZE_Y,
    GW_ROLES
} gw_role;

typedef struct gw_columns {
    int at[GW_ROLES]; /* the column of each role; -1 if there is none */
    gw_file_unit unit[GW_ROLES];
    int clash[2]; /* two columns whose names fit one role equally well; otherwise both 0 */
} gw_columns;

gw_columns gw_columns_named(const gw_cells *names);

/* Returns the first missing column as "id", "frame or t", "x" or "y"; NULL if none is missing. */
const char *gw_missing_column(const gw_columns *columns);

/* Sets `key` to the name's letters and digits in lower case, without its unit. Returns the unit. */
gw_file_unit gw_name_key(const char *name, char key[64]);

/* Whether a column of that name could be taken for the id, the frame, the time or the position. */
bool gw_name_has_role(const char *name);

/* 0 or 1 if the name is a usual one for a velocity along x or y, and states no unit; otherwise -1.
 */
int gw_velocity_axis_named(const char *name);

/* Whether the name is a usual one for a column of trials. */
bool gw_name_means_trial(const char *name);

/* Whether the name is a usual one for a column within which the trials are numbered anew. */
bool gw_name_groups_trials(const char *name);

/* The unit that a word such as "cm" or "[m]" names. */
gw_file_unit gw_unit_named(const char *word);

/* What a comment or title states. If it states nothing, these return 0, NaN and GW_NO_UNIT. */
double gw_stated_fps(const char *line);
double gw_stated_start(const char *line);
gw_file_unit gw_stated_unit(const char *line);

#endif
