/* The queue on CNM's Map 6 and the lanes on its Map 7, as means of 1,000 seeds. */
#ifndef GW_STUDIES_PAPERS_PATTERNS_H
#define GW_STUDIES_PAPERS_PATTERNS_H

#include "studies/papers/inquiry.h"

/* The most who stand at once in touching cells, of which one is in the opening. */
gw_mark gw_mean_queue(gw_inquiry *own, bool with_wall);

/* ((same - opposite) / all)^2 in a walker's row, where the two groups mix. `by_chance` gives what
 * is expected if their directions are shuffled. */
gw_mark gw_mean_lane_order(gw_inquiry *own, bool by_chance);

#endif
