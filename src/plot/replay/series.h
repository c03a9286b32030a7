/* Series of whole numbers as compact text, which decodeSeries in decode.js reads. */
#ifndef GW_PLOT_REPLAY_SERIES_H
#define GW_PLOT_REPLAY_SERIES_H

#include "core/point.h"
#include "plot/html.h"

#include <stdint.h>

enum { GW_SERIES_DIGITS = 13 }; /* the most that one value takes */

/* Values are clamped to this, so that their second differences fit in 64 bits. */
#define GW_SERIES_LIMIT 1e17

/* Start from {0}. */
typedef struct gw_series {
    int64_t value, change;
} gw_series;

/* Rounds a value, and writes its second difference d, which on a smooth path mostly takes one
 * digit. The digits are of base 64, the lowest first. Each holds five bits of 2 |d| + (1 if d < 0),
 * and a sixth bit that says whether more follow. Returns the new end of the text. */
static inline char *gw_series_put(char *end, gw_series *so_far, double value)
{
    const double clamped = gw_min(gw_max(value, -GW_SERIES_LIMIT), GW_SERIES_LIMIT);
    const int64_t whole = (int64_t)(clamped + copysign(0.5, clamped));
    const int64_t change = whole - so_far->value;
    const int64_t difference = change - so_far->change;
    *so_far = (gw_series){whole, change};
    uint64_t rest = difference < 0 ? 2 * (uint64_t)-difference + 1 : 2 * (uint64_t)difference;
    for (; rest >= 32; rest /= 32)
        *end++ = gw_base64_digits[32 + rest % 32];
    *end++ = gw_base64_digits[rest];
    return end;
}

/* For a figure that is never negative, and that the page shows with two decimals. It is stored in
 * hundredths, and as -1 if it is not finite. */
static inline char *gw_series_put_figure(char *end, gw_series *so_far, double figure)
{
    return gw_series_put(end, so_far, isfinite(figure) ? 100 * figure : -1);
}

#endif
