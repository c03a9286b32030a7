/* Cutting a line into cells, and reading a cell as people write numbers. */
#ifndef GW_TRACKS_READ_CELLS_H
#define GW_TRACKS_READ_CELLS_H

#include "core/error.h"

enum { GW_MOST_CELLS = 1024 };

typedef struct gw_cells {
    char *text[GW_MOST_CELLS]; /* without quotes, or blanks at their ends */
    size_t count;              /* without the empty ones at the line's end */
    size_t written;            /* with them */
} gw_cells;

/* Changes the line. A space as the separator stands for any run of blanks, and then # begins a
 * comment. Returns false if a quote is left open or there are too many cells. */
bool gw_cells_split(char *line, char separator, gw_cells *cells);

/* What a file's numbers have shown of a point [0] and a comma [1]. */
typedef struct gw_marks {
    bool decimal[2];      /* it stands where it cannot group thousands */
    int doubtful_line[2]; /* the first on which it could do either; 0 if none */
    char doubtful[2][16];
} gw_marks;

/* The number times 10^shift. A cell that is empty, NaN or the like gives NaN. `marks` may be NULL.
 */
bool gw_cell_number(const char *text, int shift, gw_marks *marks, int line, double *value);

/* The seconds of "12:00:01.5", which may follow "2024-05-01 ", "2024-05-01T" or "2 days ". */
bool gw_cell_clock(const char *text, double *seconds);

/* Fails if a number such as 1.234 stands among decimal commas, or the reverse. */
gw_status gw_marks_check(const gw_marks *marks, const char *path, gw_error *err);

#endif
