/* The journal stores the finished runs of a sweep on disk, so that a killed sweep can resume.
 *
 * FOLDER/journal has the plan in sweep.json, and a file runs*.jsonl for each shard, so no two
 * processes write one file. A run's record is a line of JSON, added by one write.
 *
 * When a sweep is extended, its plan replaces the stored one, which it lists under "earlier". The
 * records stay as they are, and get their new numbers whenever they are read. */
#ifndef GW_STUDIES_SWEEP_JOURNAL_H
#define GW_STUDIES_SWEEP_JOURNAL_H

#include "io/report.h"
#include "studies/sweep/plan.h"

#include <limits.h>

typedef struct gw_journal {
    const gw_plan *plan;
    gw_report *report; /* for warnings; may be NULL */
    char **record;     /* by run; NULL until it has finished */
    int descriptor;    /* of the file at `path`; -1 if records are kept only in memory */
    char path[PATH_MAX];
    size_t shards; /* N of the last file runs-I-of-N.jsonl that was read; 0 if there was none */
} gw_journal;

/* Whatever happens, the caller ends with gw_journal_free. */
gw_status gw_journal_init(gw_journal *journal, const gw_plan *plan, gw_report *report,
                          gw_error *err);
void gw_journal_free(gw_journal *journal);

gw_status gw_journal_read_plan(const char *folder, gw_plan *plan, gw_error *err);

/* Removes the folder's journal, if it has one. */
gw_status gw_journal_discard(const char *folder, gw_error *err);

/* Adds the records that the folder has. Fails if they are of another sweep. */
gw_status gw_journal_load(gw_journal *journal, const char *folder, gw_error *err);

/* Loads the records of the folder, or starts a journal there if it has none. It extends a
 * journal whose runs are all in the plan. Records that are added later are appended to its file
 * runsSUFFIX.jsonl. */
gw_status gw_journal_open(gw_journal *journal, const char *folder, const char *suffix,
                          gw_error *err);

/* Drops the records of runs that failed for lack of a file or of memory, so that they run again. */
void gw_journal_drop_retryable(gw_journal *journal);

/* A run keeps its first record, unless that one is of a failure that may be retried. Returns
 * GW_ERR_INPUT if the text is not a record of this sweep. */
gw_status gw_journal_add(gw_journal *journal, const char *record, gw_error *err);

#endif
