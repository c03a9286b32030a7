/* A problem as it was loaded, of whichever equation. */
#ifndef GW_PROBLEMS_PROBLEM_H
#define GW_PROBLEMS_PROBLEM_H

#include <giveway/problem.h>

#include "geometry/region.h"
#include "io/field.h"
#include "io/shipped.h"
#include "io/study.h"
#include "solvers/fp/schemes.h"
#include "solvers/refine/convergence.h"

enum { GW_MAX_PLUGINS = 8, GW_MAX_SCHEMES = GW_FLUX_PLUGIN + GW_MAX_PLUGINS };

/* The functions of a problem. The sides are in the order left, right, bottom, top. */
enum {
    GW_DRIFT,
    GW_DIFFUSION = 2,
    GW_SOURCE = 4,
    GW_INITIAL,
    GW_EXACT,
    GW_BOUNDARY,
    GW_ROBIN = GW_BOUNDARY + 4,
    GW_DIFFUSION_XY = GW_ROBIN + 4,
    GW_TERMINAL,
    GW_RUNNING_COST,
    GW_SPEED,
    GW_TARGET,
    GW_RUNNING_TARGET,
    GW_FUNCTIONS
};
extern const char *const gw_function_keys[GW_FUNCTIONS + 1];

/* Whether a Fokker-Planck problem's function in that slot may use the solution. */
static inline bool gw_slot_may_be_nonlinear(int slot)
{
    return slot <= GW_SOURCE || slot == GW_DIFFUSION_XY;
}

struct gw_problem {
    gw_source source;
    gw_field function[GW_FUNCTIONS]; /* those with a name replace the document's */
    gw_fp_scheme plugin[GW_MAX_PLUGINS];
    gw_flux_scheme scheme[GW_MAX_SCHEMES]; /* the built-in ones, then the plugins */
    size_t schemes;
    gw_hjb_scheme hjb_plugin[GW_MAX_PLUGINS];
    size_t hjb_plugins;
    gw_hamiltonian hamiltonian; /* without a `value` if there is none */
    size_t holders;             /* the user, and each copy. The fields above it are copied */
    gw_problem *original;       /* of a copy, which holds it and shares its memory */
};

typedef enum gw_equation_kind {
    GW_FOKKER_PLANCK,
    GW_HJB,
    GW_EIKONAL,
    GW_FP_CONTROL,
    GW_MEAN_FIELD_GAME
} gw_equation_kind;
extern const char *const gw_equation_names[];

/* Fails if the document is no problem, or if it was given a function that its equation lacks. */
gw_status gw_problem_equation(const gw_problem *problem, gw_equation_kind *kind, gw_error *err);

/* The built-in ones, then the plugins, and then NULL. */
const gw_hjb_scheme *gw_problem_hjb_scheme(const gw_problem *problem, size_t index);

/* Where a key was written, or else the file. */
gw_place gw_problem_place_of(const gw_problem *problem, const char *key);

/* Starts the summary, with the problem's name and equation. */
gw_status gw_problem_start_summary(const gw_problem *problem, gw_study *study, gw_error *err);

#endif
