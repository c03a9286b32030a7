/* The state of `giveway reproduce` while it reruns papers.
 *
 * The first failure is kept in the state. After a failure or an interruption, all calls that take
 * the state do nothing, results are NULL and numbers are NaN. A paper's file therefore needs no
 * error handling of its own. */
#ifndef GW_STUDIES_PAPERS_REPRODUCTION_H
#define GW_STUDIES_PAPERS_REPRODUCTION_H

#include <giveway/giveway.h>

#include "io/study.h"

enum { GW_MAX_EXPERIMENTS = 64 }; /* per paper */

typedef struct gw_reproduction {
    gw_study study;
    const struct gw_paper *paper; /* the one being rerun */
    const char *data;             /* the folder of recordings; NULL if none was given */
    json_t *claims;               /* the summary's list, for all papers so far */
    json_t *exhibits;             /* likewise: the experiments that the report shows */
    json_t *claim_figures;        /* per claim, the text of its `figures` */
    gw_result *result[GW_MAX_EXPERIMENTS];
    size_t results;
    gw_monitor nested_monitor; /* It lets an interruption reach the running experiment. */
    gw_status status;
    gw_error error;
} gw_reproduction;

typedef struct gw_paper {
    const char *name, *authors, *title, *source;
    const char *caveat; /* how our experiments differ from the paper's */
    void (*rerun)(gw_reproduction *repro);
} gw_paper;

extern const gw_paper gw_paper_fp_nash, gw_paper_foundations, gw_paper_orca, gw_paper_cnm,
    gw_paper_learning, gw_paper_huber, gw_paper_olivier;

/* False after a failure or an interruption. */
static inline bool gw_reproduction_continues(gw_reproduction *repro)
{
    return repro->status == GW_OK && gw_monitor_advance(&repro->study.monitor, 0);
}

#endif
