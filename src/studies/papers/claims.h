/* Records a paper's claims, each with our test, our measurement and the verdict. */
#ifndef GW_STUDIES_PAPERS_CLAIMS_H
#define GW_STUDIES_PAPERS_CLAIMS_H

#include "studies/papers/experiments.h"

typedef struct gw_claim {
    const char *where;     /* the paper's section, table or figure */
    const char *statement; /* in our words */
    const char *test;      /* what must hold of the measurement; it states the test's thresholds */
    bool holds;
    const char *why;          /* the reason that the report gives if it does not hold */
    const char *missing_data; /* If set, the claim cannot be tested without this recording. */
    /* The experiments that show it: their names, or shell patterns, with spaces between them. */
    const char *figures;
} gw_claim;

/* `measured` and the arguments after it say what was measured. */
void gw_add_claim(gw_reproduction *repro, gw_claim claim, const char *measured, ...)
    GW_FORMAT(3, 4);

/* Adds the claim that a model resembles two people who walk the scenario. It is tested if the data
 * has the file SCENARIO.csv. */
void gw_add_claim_about_people(gw_reproduction *repro, const char *where, const char *statement,
                               const char *scenario, const char *model);

/* Looks for a recording in the folder of data, and in its subfolder "trajectories". */
bool gw_find_data(const gw_reproduction *repro, const char *file, char path[PATH_MAX]);

#endif
