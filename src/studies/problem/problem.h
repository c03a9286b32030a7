/* A problem as it was loaded, and as it stands once read and checked. */
#ifndef GW_STUDIES_PROBLEM_PROBLEM_H
#define GW_STUDIES_PROBLEM_PROBLEM_H

#include <giveway/problem.h>

#include "solvers/fp/adapt.h"
#include "studies/shipped.h"
#include "studies/study.h"

enum { GW_MOST_PLUGINS = 8, GW_MOST_SCHEMES = GW_FLUX_PLUGIN + GW_MOST_PLUGINS };

/* The functions of a problem. The sides are in the order left, right, bottom, top. */
enum {
    GW_DRIFT,
    GW_DIFFUSION = 2,
    GW_SOURCE = 4,
    GW_INITIAL,
    GW_EXACT,
    GW_BOUNDARY,
    GW_FUNCTIONS = GW_BOUNDARY + 4
};
extern const char *const gw_function_keys[GW_FUNCTIONS + 1];

struct gw_problem {
    gw_source source;
    gw_field function[GW_FUNCTIONS]; /* those with a callback replace the document's */
    gw_scheme plugin[GW_MOST_PLUGINS];
    gw_fp_scheme scheme[GW_MOST_SCHEMES]; /* the built-in ones, then the plugins */
    size_t schemes;
};

typedef enum gw_refinement { GW_REFINE_BOTH, GW_REFINE_SPACE, GW_REFINE_TIME } gw_refinement;

typedef struct gw_posed {
    gw_arena arena;
    const gw_problem *source;
    gw_fp_problem fp;
    gw_region region;
    gw_field exact;
    bool has_exact;
    gw_fp_request request;
    const gw_fp_scheme *compared[GW_MOST_SCHEMES]; /* the key `schemes` */
    size_t compared_count;
    int snapshots, levels;
    gw_refinement refine;
    bool taylor, matrix;
} gw_posed;

/* The caller frees the arena, after a failure too. The result must not be moved. */
gw_status gw_problem_read(const gw_problem *problem, gw_study *study, gw_posed *posed,
                          gw_error *err);

/* The equation's part of that: box, functions, sides and obstacles. */
gw_status gw_problem_read_equation(gw_posed *posed, gw_error *err);

/* Where a key was written, or else the file. */
gw_place gw_problem_place_of(const gw_posed *posed, const char *key);

/* Starts the summary, with the problem's name and equation. */
gw_status gw_problem_start_summary(const gw_posed *posed, gw_study *study, gw_error *err);

#endif
