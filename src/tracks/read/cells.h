/* Splits a line of delimited text into cells, and reads numbers in their usual
 * notations. */
#ifndef GW_TRACKS_READ_CELLS_H
#define GW_TRACKS_READ_CELLS_H

#include "core/error.h"

enum { GW_MAX_CELLS = 1024 };

typedef struct gw_cells {
    char *text[GW_MAX_CELLS]; /* without quotes, or blanks at their ends */
    size_t count;             /* without the empty ones at the line's end */
    size_t written;           /* with those empty ones */
} gw_cells;

/* Splits the line in place. A space as the separator stands for any run of blanks, and then #
 * begins a comment. Returns false if a quote is left open or there are too many cells. */
bool gw_cells_split(char *line, char separator, gw_cells *cells);

/* How a file's numbers have used the point, at index 0, and the comma, at index 1. */
typedef struct gw_decimal_marks {
    bool decimal[2];        /* the mark was seen where it cannot separate thousands */
    int ambiguous_line[2];  /* the first line on which it could be either; 0 if none */
    char ambiguous[2][16];  /* the number on that line */
    bool in_thousandths[2]; /* it could be either in a column of mm or ms */
    bool has_whole_cm;      /* a number of cm had no mark */
} gw_decimal_marks;

/* Reads the number, and multiplies it by 10^exponent. A cell that is empty or says NaN, NA or the
 * like gives NaN. Returns false for other text. `marks` may be NULL. */
bool gw_cell_number(const char *text, int exponent, gw_decimal_marks *marks, int line,
                    double *value);

/* Fails if a number such as 1.234 stands among decimal commas, or the reverse. In mm and ms,
 * which seldom have three decimals, and among whole cm, it also fails unless some number shows the
 * mark to be decimal. */
gw_status gw_decimal_marks_check(const gw_decimal_marks *marks, const char *path, gw_error *err);

#endif
