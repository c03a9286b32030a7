/* What the lines above a text file's rows say. */
#ifndef GW_TRACKS_READ_HEADER_H
#define GW_TRACKS_READ_HEADER_H

#include "tracks/read/cells.h"

typedef enum gw_role {
    GW_ROLE_ID,
    GW_ROLE_FRAME,
    GW_ROLE_X,
    GW_ROLE_Y,
    GW_ROLE_TIME,
    GW_ROLE_END_TIME, /* these three of a footstep */
    GW_ROLE_END_X,
    GW_ROLE_END_Y,
    GW_ROLES
} gw_role;

/* Units are powers of ten of a metre or a second, or else one of these. */
enum { GW_NO_UNIT = 1, GW_FOREIGN_UNIT };

typedef struct gw_columns {
    int at[GW_ROLES]; /* -1 if no column has that role */
    int unit[GW_ROLES];
    int clash[2]; /* two columns that claim one role equally; else both 0 */
} gw_columns;

gw_columns gw_columns_named(const gw_cells *names);

/* "id", "frame or t", "x" or "y"; NULL if nothing is missing. */
const char *gw_columns_lack(const gw_columns *columns);

/* The name in lower case, without its unit and with only letters and digits. Returns the unit. */
int gw_name_key(const char *name, char key[64]);

/* Whether a column of that name could be taken for the id, the frame, the time or the position. */
bool gw_name_has_role(const char *name);

/* Of a word such as "cm" or "[m]". */
int gw_unit_named(const char *word);

/* What a comment or title states: 0, NaN and GW_NO_UNIT if it does not. */
double gw_stated_fps(const char *line);
double gw_stated_start(const char *line);
int gw_stated_unit(const char *line);

#endif
