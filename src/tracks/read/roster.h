/* The ids of a file, in the order in which they first appear. 7, 007 and 7.0 are the same. */
#ifndef GW_TRACKS_READ_ROSTER_H
#define GW_TRACKS_READ_ROSTER_H

#include "core/memory.h"

#include <stdint.h>

/* Start from {0}. */
typedef struct gw_roster {
    char *text; /* all ids, each with its terminator */
    size_t *start;
    uint32_t *slot; /* a hash table of places + 1 */
    size_t count, used, slots, text_capacity, start_capacity;
    size_t last; /* found */
} gw_roster;

/* Adds the id if it is new. */
gw_status gw_roster_find(gw_roster *roster, const char *id, gw_place place, size_t *index,
                         gw_error *err);
void gw_roster_free(gw_roster *roster);

/* Whole numbers by their values, then text with its runs of digits by theirs. */
int gw_ids_compare(const char *a, const char *b);

bool gw_id_is_whole(const char *id);

#endif
