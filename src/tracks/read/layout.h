/* How a text file's rows are laid out, found from the lines up to the first of them. */
#ifndef GW_TRACKS_READ_LAYOUT_H
#define GW_TRACKS_READ_LAYOUT_H

#include "tracks/read/draft.h"
#include "tracks/read/header.h"

typedef struct gw_layout {
    gw_arena arena;
    char separator;
    size_t count; /* of a row's cells */
    gw_columns columns;
    gw_cells names;
    int names_line; /* 0 if the file has none */
    bool commented; /* the names stand in a comment */
    bool obsmat;
    int unit, unit_line; /* of lengths, as the file states it */
    gw_cells cells;      /* scratch */
} gw_layout;

/* Reads on to the first row, and leaves it uncut in *line. Start from {0}, and free the arena after
 * a failure too. */
gw_status gw_layout_find(gw_layout *layout, gw_draft *draft, gw_lines *lines, char **line,
                         gw_error *err);

#endif
