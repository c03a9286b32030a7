/* What it takes to extend a sweep by more values or seeds: its runs get new numbers. */
#ifndef GW_STUDIES_SWEEP_EXTENSION_H
#define GW_STUDIES_SWEEP_EXTENSION_H

#include "io/report.h"
#include "studies/sweep/plan.h"

/* The plan to store in place of `stored`, which `plan` extends. NULL if memory runs out. */
json_t *gw_extended_plan(const gw_plan *plan, const gw_plan *stored);

/* The plans that a stored one has extended. Start from {0}. */
typedef struct gw_earlier_plans {
    gw_plan *plan;
    size_t count;
} gw_earlier_plans;

/* `file` names the stored plan in errors. */
gw_status gw_earlier_plans_read(gw_earlier_plans *earlier, const gw_plan *stored, const char *file,
                                gw_error *err);
void gw_earlier_plans_free(gw_earlier_plans *earlier);

/* Turns a record of an earlier plan into one of `plan`, for the caller to free. For any other text,
 * *renumbered is NULL. */
gw_status gw_renumber_record(const gw_earlier_plans *earlier, const gw_plan *plan,
                             const char *record, char **renumbered, gw_error *err);

/* The folders runs/NUMBER follow their runs in two steps, since one may take another's number. The
 * plan is replaced in between, so a kill never leaves a folder under the number of another run. */
gw_status gw_kept_runs_set_aside(const gw_plan *plan, const gw_plan *stored, const char *folder,
                                 gw_error *err);
void gw_kept_runs_renumber(const gw_plan *plan, const gw_plan *stored, const char *folder,
                           gw_report *report);

#endif
