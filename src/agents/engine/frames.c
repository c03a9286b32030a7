#include "agents/engine/frames.h"

#include "core/cpu.h"

static gw_status write_frame(const gw_crowd *crowd, gw_camera *camera, double time, gw_error *err)
{
    const double lag = crowd->time - time;
    const double back = lag > 1e-9 ? lag / crowd->step : 0;
    uint32_t walker = UINT32_MAX;
    for (size_t k = 0; k < crowd->count; k++) {
        camera->agent_of[crowd->agent[k].walker] = (uint32_t)k + 1;
        walker = crowd->agent[k].walker < walker ? crowd->agent[k].walker : walker;
    }
    gw_frame part = {.time = time,
                     .id = camera->id,
                     .position = camera->position,
                     .velocity = camera->velocity,
                     .continues = true};
    for (size_t left = crowd->count; part.continues;) {
        for (part.count = 0; part.count < GW_FRAME_PART && left > 0; walker++) {
            if (!camera->agent_of[walker])
                continue;
            const gw_agent *agent = &crowd->agent[camera->agent_of[walker] - 1];
            camera->agent_of[walker] = 0;
            camera->id[part.count] = walker + (size_t)1;
            camera->position[part.count] = gw_sub(agent->position, gw_times(back, agent->move));
            camera->velocity[part.count++] = agent->velocity;
            left--;
        }
        part.continues = left > 0;
        GW_TRY(gw_recorder_write(crowd->job->recorder, &part, err));
    }
    return GW_OK;
}

gw_status gw_write_frames(const gw_crowd *crowd, gw_camera *camera, double until, gw_error *err)
{
    gw_recorder *recorder = crowd->job->recorder;
    const double interval = crowd->scene->frame_interval;
    while ((double)recorder->frames * interval <= until &&
           gw_monitor_advance(recorder->frames ? crowd->job->monitor : NULL, 0)) {
        /* Putting the rows in order is part of the writing. */
        const double began = gw_clock() - recorder->seconds;
        GW_TRY(write_frame(crowd, camera, (double)recorder->frames * interval, err));
        recorder->seconds = gw_clock() - began;
    }
    return GW_OK;
}
