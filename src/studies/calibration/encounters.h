/* Finds the isolated encounters of pairs and small groups in a recording of a street. See
 * docs/calibration.md for the rule. */
#ifndef GW_STUDIES_CALIBRATION_ENCOUNTERS_H
#define GW_STUDIES_CALIBRATION_ENCOUNTERS_H

#include "studies/calibration/options.h"
#include "tracks/read/trials.h"

typedef struct gw_isolated_encounter {
    gw_excerpt excerpt;
    const char *pair[2]; /* the ids of the two who pass each other */
} gw_isolated_encounter;

typedef struct gw_encounters {
    gw_isolated_encounter *item; /* in the order of time */
    size_t count;
} gw_encounters;

/* The result is in the arena. */
gw_status gw_find_encounters(const gw_recording *tracks, const gw_scoring_options *options,
                             gw_arena *arena, gw_encounters *encounters, gw_error *err);

#endif
