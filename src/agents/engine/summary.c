/* What the summary of a run says of the simulation: its status, its counts, and who is stuck. */
#include "agents/engine/summary.h"

#include <string.h>

/* So many stuck walkers are named in the warning, and so many are listed in the summary. */
enum { MAX_NAMED = 5, MAX_LISTED = 1000 };

/* s: a source whose walkers wait longer is warned of. Shorter waits are usual in a crowd. */
static const double notable_wait = 2;

static const double coarse_cell = 0.25; /* m: with larger cells a floor field may miss a door */

static bool is_stuck(const gw_crowd *crowd, const gw_agent *agent, gw_outcome outcome)
{
    return agent->leg->to && !agent->arrived && !agent->leg->is_departure &&
           (outcome == GW_STALLED ||
            crowd->time - agent->last_progress > agent->leg->params->patience);
}

/* Lists them by id, and returns their count. */
static size_t list_stuck(const gw_crowd *crowd, gw_outcome outcome, json_t *block)
{
    gw_report *report = crowd->job->report;
    json_t *list = json_array();
    char names[256] = "";
    size_t count = 0;
    for (size_t walker = 0; walker < crowd->scene->walker_count; walker++) {
        if (!crowd->agent_of[walker])
            continue;
        const gw_agent *agent = &crowd->agent[crowd->agent_of[walker] - 1];
        if (!is_stuck(crowd, agent, outcome))
            continue;
        if (count < MAX_LISTED)
            gw_report_append(report, list,
                             json_pack("{sIs[ff]sf}", "id", (json_int_t)walker + 1, "position",
                                       agent->position.x, agent->position.y, "since",
                                       round(1e3 * agent->last_progress) / 1e3));
        if (count < MAX_NAMED)
            gw_append(names, sizeof names, "%s%zu at (%.2f, %.2f)", count ? ", " : "", walker + 1,
                      agent->position.x, agent->position.y);
        count++;
    }
    if (count > MAX_NAMED)
        gw_append(names, sizeof names, " and %zu more", count - MAX_NAMED);
    gw_report_count(report, block, "stuck_count", count);
    gw_report_set(report, block, "stuck", list);
    const gw_model *model = crowd->scene->model;
    const char *remedy = model->stuck_remedy && !model->preset ? model->stuck_remedy : "";
    if (count > 0)
        gw_report_warn(report, GW_NOWHERE, "stuck at t = %g s: walker%s %s%s%s", crowd->time,
                       count > 1 ? "s" : "", names, *remedy ? "; " : "", remedy);
    return count;
}

/* A result's scenario.yaml has every key, so one that has its default is no mistake. */
static void warn_of_idle_routing_keys(const gw_crowd *crowd)
{
    const gw_scene *scene = crowd->scene;
    if (((const gw_engine_params *)crowd->job->params)->routing == GW_ROUTING_QUICKEST)
        return;
    for (const gw_param *param = scene->model->params; param->name; param++) {
        if (strcmp(param->name, "queue_weight") != 0 &&
            strcmp(param->name, "reroute_interval") != 0)
            continue;
        if (strcmp(gw_param_value(param, crowd->job->params).text, param->default_value) != 0)
            gw_report_warn(crowd->job->report, gw_scene_place_of(scene, param->name),
                           "%s changes nothing, since nobody heeds queues; set %s.routing=quickest",
                           param->name, scene->model->name);
    }
}

void gw_crowd_summarise(const gw_crowd *crowd, gw_outcome outcome, const gw_run_counts *counts)
{
    gw_report *report = crowd->job->report;
    json_t *block = json_object();
    size_t fields = 0;
    double cell_size = NAN;
    for (size_t k = 0; k < crowd->destinations; k++) {
        const gw_floor_field *field = &crowd->destination[k]->field;
        if (field->node) {
            fields++;
            cell_size = fmax(cell_size, field->grid.spacing[0]);
        }
    }
    report->outcome = outcome;
    report->stepping_seconds = counts->stepping_seconds;
    gw_report_number(report, block, "dt", crowd->settings.dt);
    gw_report_count(report, block, "steps", counts->substeps);
    gw_report_count(report, block, "agent_steps", counts->agent_steps);
    gw_report_count(report, block, "floor_fields", fields);
    gw_report_number(report, block, "cell_size", cell_size);
    gw_report_count(report, block, "never_emitted", counts->never_emitted);
    gw_report_number(report, block, "longest_wait", counts->longest_wait);
    if (counts->longest_wait > notable_wait)
        gw_report_warn(
            report, GW_NOWHERE,
            "a source fell behind its rate: its spot was taken for up to %.3g s%s; lower the rate, "
            "or give it a larger area",
            counts->longest_wait, counts->never_emitted ? ", and some walkers never came" : "");
    if (list_stuck(crowd, outcome, block) > 0 && cell_size > coarse_cell)
        gw_report_warn(report, gw_scene_place_of(crowd->scene, "cell_size"),
                       "the routes' cells of %.2g m may be too coarse to lead past a wall; lower "
                       "cell_size",
                       cell_size);
    warn_of_idle_routing_keys(crowd);
    gw_report_set(report, report->blocks, "simulation", block);
}
