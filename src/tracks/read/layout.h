/* The layout of a text file: its separator, and the names, roles and units of its columns. It is
 * found from the lines up to the first row of numbers. */
#ifndef GW_TRACKS_READ_LAYOUT_H
#define GW_TRACKS_READ_LAYOUT_H

#include "io/lines.h"
#include "tracks/read/header.h"
#include "tracks/read/raw_tracks.h"

typedef struct gw_text_layout {
    gw_arena arena;
    char separator;
    size_t count; /* the cells in a row */
    gw_columns columns;
    gw_cells names;
    int names_line;    /* 0 if the file has none */
    bool commented;    /* the names stand in a comment */
    bool obsmat;       /* it is ETH/UCY's format of eight columns */
    gw_file_unit unit; /* of lengths, as the file states it */
    int unit_line;
    int count_line; /* the first row's, if no names confirm its number of cells; otherwise 0 */
    gw_cells cells; /* scratch */
} gw_text_layout;

/* Reads up to the first row, and leaves that row unsplit in *line. Initialise the layout with
 * zeros, and free its arena after a failure too. */
gw_status gw_text_layout_find(gw_text_layout *layout, gw_raw_tracks *raw, gw_lines *lines,
                              char **line, gw_error *err);

#endif
