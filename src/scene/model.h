/* The interface of a model: one constant, with its table of parameters and the function that runs
 * it. */
#ifndef GW_SCENE_MODEL_H
#define GW_SCENE_MODEL_H

#include "core/monitor.h"
#include "io/params.h"
#include "io/report.h"

#include <string.h>

/* The input of one run, and the places for its output. A model sends its frames to the recorder as
 * they come, so that the memory of a long run need not grow. It puts everything else in the report.
 */
typedef struct gw_job {
    const struct gw_scene *scene;
    const void *params; /* the model's section, read into its struct */
    struct gw_recorder *recorder;
    gw_report *report;
    gw_monitor *monitor;
    int threads;
    const struct gw_game_options *game_options; /* a user's own parts of a game; may be NULL */
    struct gw_continuation *continuation;       /* of a game's equilibrium; may be NULL */
    size_t equilibrium_panels;                  /* as in gw_options */
    struct gw_floor_cache *fields; /* shared by runs on the same domains; may be NULL */
} gw_job;

typedef enum gw_model_kind {
    GW_MODEL_GAME,     /* all paths are found together, up to a horizon */
    GW_MODEL_CROWD,    /* walkers are stepped through time on the crowd engine */
    GW_MODEL_GRID,     /* walkers move from cell to cell of a map */
    GW_MODEL_RECORDING /* real people, who are drawn and measured like a run */
} gw_model_kind;

/* A value that a preset gives to a parameter, as a user would write it. */
typedef struct gw_preset_value {
    const char *name; /* NULL ends a list */
    const char *value;
} gw_preset_value;

typedef struct gw_model {
    const char *name; /* also that of its section in a scenario */
    const char *summary;
    gw_model_kind kind;
    int colour;         /* its place in the palette, so that it looks the same in every figure */
    bool is_baseline;   /* a yardstick for the others, which a study runs only if it is named */
    bool is_registered; /* a user's, from gw_register_model */
    const gw_param *params;
    size_t params_size;
    void (*resolve)(void *params); /* optional: fills in what is auto, once the section is read */
    const char *fitted;            /* what calibration fits unless told otherwise, as "a,b" */
    const char *stuck_remedy;      /* optional: advice if walkers get stuck without a preset */
    const char *const *columns;    /* that it adds to trajectories.csv; ends with NULL */
    const char *const *files;      /* that its report always adds; ends with NULL */
    double frame_interval; /* s, the default; 0 for a game, whose frames divide the horizon */
    double (*grid_step)(const struct gw_scene *scene); /* s per move; set in a grid model */
    bool takes_waypoints;                              /* a grid model that follows `via` */
    bool keeps_speeds; /* a game in which not everyone means to arrive at the horizon */
    /* A game that heeds a walker's `velocity`, `delay` and `max_speed`. As in a crowd, it ends when
     * the last walker arrives or at the time limit, and the horizon only sets default speeds. */
    bool takes_velocities;
    /* The key `preset` may choose a variant, which is a model of the same name with a table of its
     * own, or with other defaults for the same table. The model lists its variants, ending with
     * NULL. A variant has its preset's name, those defaults, and the keys of the model that it
     * accepts but does not use. */
    const struct gw_model *const *variants;
    const char *preset;
    const gw_preset_value *preset_values; /* may be NULL */
    const char *const *idle_keys;
    const struct gw_choice_model *choice_model; /* set if it can be fitted by maximum likelihood */
    const struct gw_crowd_type *crowd_type;     /* set in a crowd model */
    const struct gw_game_type *game_type;       /* set in a game of single players */
    const struct gw_own_study *own_study;       /* set in any other game */
    gw_status (*run)(const gw_job *job, gw_error *err);
} gw_model;

/* The entry for `preset` in the table of a game that has the variant for people, or of that
 * variant. */
#define GW_PRESET_PARAM(params, chosen)                                              \
    .name = "preset", .offset = offsetof(params, preset), .default_value = (chosen), \
    GW_CHOICES("paper", "people"),                                                   \
    .help = "paper is the published model; people has bodies and other keys (see NAME:people)"

static inline bool gw_is_game(const gw_model *model)
{
    return model->kind == GW_MODEL_GAME;
}

static inline bool gw_ends_at_horizon(const gw_model *model)
{
    return gw_is_game(model) && !model->takes_velocities;
}

/* Whether the two are one model, under the same preset or not. */
static inline bool gw_same_model(const gw_model *first, const gw_model *second)
{
    return strcmp(first->name, second->name) == 0;
}

#endif
