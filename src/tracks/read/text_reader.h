/* What is known while a text file of tracks is read. */
#ifndef GW_TRACKS_READ_TEXT_READER_H
#define GW_TRACKS_READ_TEXT_READER_H

#include "tracks/read/dates.h"
#include "tracks/read/layout.h"

enum { GW_MAX_TRIAL_COLUMNS = 8 };

/* Where a column of the table comes from. */
typedef struct gw_column_source {
    size_t cell;
    gw_file_unit unit;
    int text_line; /* the first line on which this extra column holds text; 0 if none */
} gw_column_source;

typedef struct gw_text_reader {
    gw_text_layout layout;
    gw_raw_tracks *raw;
    gw_lines *lines;
    gw_column_source source[GW_TRACK_COLUMNS];
    size_t needed;                           /* the columns before this one must hold numbers */
    size_t needed_cells;                     /* the cells that a row needs for those columns */
    size_t trial_cell[GW_MAX_TRIAL_COLUMNS]; /* those that together name a row's trial */
    size_t trial_cells;
    /* Cells such as "pair", which the user may have to name too, and the trials that would give. */
    size_t group_cell[GW_MAX_TRIAL_COLUMNS];
    size_t group_cells;
    gw_id_table finer_trials;
    gw_decimal_marks marks;
    gw_date_reader dates;
    double row[GW_TRACK_COLUMNS]; /* the values of the latest */
    bool has_hidden_rows;
    size_t rows;        /* that had the right number of cells */
    size_t last_length; /* of the last cell of the row before */
} gw_text_reader;

#endif
