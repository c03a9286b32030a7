/* The inside of a gw_sim: a run, whose crowd engine the caller steps. */
#ifndef GW_STUDIES_SIMULATION_H
#define GW_STUDIES_SIMULATION_H

#include <giveway/simulation.h>

#include "agents/engine/engine.h"
#include "studies/run.h"

enum { GW_SIM_DIMENSIONS = 2, GW_SIM_QUANTITIES = 7 };

typedef enum gw_sim_phase { GW_SIM_OPEN, GW_SIM_FAILED, GW_SIM_FINISHED } gw_sim_phase;

/* The memory behind the views. */
typedef struct gw_sim_views {
    uint32_t *walker; /* those who are present, by id */
    size_t walker_capacity;
    size_t turnover; /* the crowd's when they were listed */
    double *value[GW_SIM_QUANTITIES];
    size_t capacity[GW_SIM_QUANTITIES];
} gw_sim_views;

struct gw_sim {
    gw_scenario *scenario; /* held, since the scene points into it */
    gw_arena arena;        /* for the copies of the options' texts */
    gw_model_run run;
    gw_job job;
    gw_engine *engine;
    gw_sim_phase phase;
    double solve_seconds;      /* spent in the engine, with the writing of frames */
    size_t deviation_capacity; /* of the recorder's path deviations */
    gw_sim_views views;
};

/* Fails unless the simulation is there, and has neither failed nor been finished. */
gw_status gw_sim_check_open(const gw_sim *sim, gw_error *err);

/* The same, and it fails unless the walker with this id is present. */
gw_status gw_sim_find_agent(const gw_sim *sim, size_t id, gw_agent **agent, gw_error *err);

#endif
