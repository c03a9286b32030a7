/* The width of the peak or the dip of a field that a point lies in. It serves survey.c. */
#ifndef GW_SOLVERS_REFINE_FEATURE_WIDTH_H
#define GW_SOLVERS_REFINE_FEATURE_WIDTH_H

#include "geometry/region.h"
#include "io/field.h"
#include "solvers/refine/features.h"

/* The survey of one field, while it runs. */
typedef struct gw_survey {
    const gw_region *region; /* the open part of the box; NULL for all */
    const bool *is_periodic; /* per variable */
    gw_evaluator evaluator;
    gw_features *features;
    gw_block whole;
    unsigned variables; /* that the field uses, and that have a range */
} gw_survey;

static inline double gw_block_range(const gw_block *block, int variable)
{
    return block->high[variable] - block->low[variable];
}

/* The field at a point that is moved along a variable. It is mirrored at sides that are not
 * periodic. NaN where it has no value. */
double gw_survey_value(const gw_survey *job, const double point[3], int variable, double offset);

/* Tries half widths from `least` to `most`, in steps of the factor sqrt(2). If it finds a feature
 * that is narrower than all before, it notes its width and its place in job->features. */
void gw_probe_width(const gw_survey *job, const double at[3], int variable, double least,
                    double most);

#endif
