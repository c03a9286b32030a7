/* Finds the narrow features of a problem's coefficients before any grid is chosen. Two grids that
 * both miss a peak, a strip or a wave agree with each other, so comparing them proves nothing until
 * they resolve it.
 *
 * A discretisation surveys each field once. It then begins on cells and steps that resolve the
 * narrowest feature, or reports GW_LEVEL_UNRESOLVED until they do, and in the end warns of whatever
 * is left. The variables x, y and t are numbered 0, 1 and 2. */
#ifndef GW_SOLVERS_REFINE_SURVEY_H
#define GW_SOLVERS_REFINE_SURVEY_H

#include "geometry/region.h"
#include "io/field.h"
#include "io/report.h"
#include "solvers/refine/features.h"

typedef struct gw_survey_scope {
    gw_box box;              /* for the values on a side, that side */
    double start, end;       /* the times; equal for data at one time */
    const gw_region *region; /* the open part of the box; NULL for all */
    double tolerance;        /* of the problem; features far lower than it are ignored */
    bool by_ratio; /* the field acts by its ratios, as a diffusion or a speed, so dips count more */
    bool skips_callbacks; /* a C function is not called, and gets no features */
    bool is_periodic[3];  /* per variable */
} gw_survey_scope;

/* Sets field->features, which then lie in the arena. A formula is searched by interval arithmetic,
 * which finds a feature however narrow it is, and costs microseconds if there is none. A C function
 * is only probed. */
gw_status gw_survey_field(gw_field *field, const gw_survey_scope *scope, gw_arena *arena,
                          gw_error *err);

/* The box of a function on the low (0) or the high (1) side across an axis. It has no thickness. */
static inline gw_box gw_survey_side(gw_box box, int axis, int end)
{
    const gw_point corner = end ? box.high : box.low;
    if (axis == 0)
        box.low.x = box.high.x = corner.x;
    else
        box.low.y = box.high.y = corner.y;
    return box;
}

/* The least and the largest value that the survey met. */
static inline gw_range gw_field_range(const gw_field *field)
{
    return field->features ? field->features->range : (gw_range){field->constant, field->constant};
}

/* The mean of |field| that the survey found. */
static inline double gw_field_mean_size(const gw_field *field)
{
    return field->features ? field->features->size : fabs(field->constant);
}

/* Whether the field is an array whose values at points will do, with no means over the cells. */
static inline bool gw_field_is_plain_array(const gw_field *field)
{
    return field->array && !(field->features && field->features->is_steep_array);
}

/* The longest cell or step along a variable that resolves all these fields; infinite if any will
 * do. It puts five into the narrowest feature, so that a coarser grid for comparison sees it too.
 */
double gw_resolving_spacing(const gw_field *const *fields, size_t count, int variable);

/* Whether samples that far apart may step over a peak, a strip or a wave of the field. */
bool gw_field_is_narrow(const gw_field *field, int variable, double spacing);

/* The same, or whether it has a jump, a kink or a front that is much narrower than the spacing. No
 * grid resolves a jump: the field should be averaged (averages.h), and the error is erratic. */
bool gw_field_is_rough(const gw_field *field, int variable, double spacing);

/* Warns of each field that is narrow for the cells or the step, and returns whether there is one. A
 * spacing of 0 is not checked. The remedy ends the message. */
bool gw_warn_of_unresolved(gw_report *report, const gw_field *const *fields, size_t count,
                           const double spacing[3], const char *remedy);

/* Warns once if any field could only be probed, so that a narrow feature cannot be ruled out. */
void gw_warn_of_probed(gw_report *report, const gw_field *const *fields, size_t count);

#endif
