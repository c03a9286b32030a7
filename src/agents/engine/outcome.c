#include "agents/engine/outcome.h"

#include <stdlib.h>

enum { MOST_NAMED = 5, MOST_LISTED = 1000 };

static bool is_stuck(const gw_crowd *crowd, const gw_agent *agent, gw_outcome outcome)
{
    return agent->leg->to && !agent->arrived &&
           (outcome == GW_STALLED ||
            crowd->time - agent->progressed > agent->leg->params->patience);
}

static int by_walker(const void *first, const void *second)
{
    const gw_agent *a = first;
    const gw_agent *b = second;
    return (a->walker > b->walker) - (a->walker < b->walker);
}

static size_t list_stuck(const gw_crowd *crowd, gw_outcome outcome, json_t *block)
{
    gw_report *report = crowd->job->report;
    size_t count = 0;
    for (size_t k = 0; k < crowd->count; k++) {
        const gw_agent agent = crowd->agent[k];
        if (is_stuck(crowd, &agent, outcome)) {
            crowd->agent[k] = crowd->agent[count];
            crowd->agent[count++] = agent;
        }
    }
    qsort(crowd->agent, count, sizeof *crowd->agent, by_walker);
    json_t *list = json_array();
    char names[256] = "";
    for (size_t k = 0; k < count && k < MOST_LISTED; k++) {
        const gw_agent *agent = &crowd->agent[k];
        gw_report_append(report, list,
                         json_pack("{sIs[ff]sf}", "id", (json_int_t)agent->walker + 1, "position",
                                   agent->position.x, agent->position.y, "since",
                                   round(1e3 * agent->progressed) / 1e3));
        if (k < MOST_NAMED)
            gw_append(names, sizeof names, "%s%u at (%.2f, %.2f)", k ? ", " : "", agent->walker + 1,
                      agent->position.x, agent->position.y);
    }
    if (count > MOST_NAMED)
        gw_append(names, sizeof names, " and %zu more", count - MOST_NAMED);
    gw_report_count(report, block, "stuck_count", count);
    gw_report_set(report, block, "stuck", list);
    if (count > 0)
        gw_report_warn(report, GW_NOWHERE, "stuck at t = %g s: walker%s %s", crowd->time,
                       count > 1 ? "s" : "", names);
    return count;
}

void gw_crowd_describe(const gw_crowd *crowd, const gw_ending *ending)
{
    gw_report *report = crowd->job->report;
    json_t *block = json_object();
    size_t fields = 0;
    double cell_size = NAN;
    for (const gw_destination *to = crowd->destination;
         to < crowd->destination + crowd->destinations; to++) {
        fields += to->field.node != NULL;
        cell_size = to->field.node ? fmax(cell_size, to->field.grid.h) : cell_size;
    }
    report->outcome = ending->outcome;
    report->stepping_seconds = ending->stepping_seconds;
    gw_report_number(report, block, "dt", crowd->steering->dt);
    gw_report_count(report, block, "steps", ending->moves);
    gw_report_count(report, block, "agent_steps", ending->agent_steps);
    gw_report_count(report, block, "floor_fields", fields);
    gw_report_number(report, block, "cell_size", cell_size);
    gw_report_count(report, block, "never_emitted", ending->never_emitted);
    gw_report_number(report, block, "longest_wait", ending->longest_wait);
    if (ending->longest_wait > 2)
        gw_report_warn(
            report, GW_NOWHERE,
            "a source fell behind its rate: its spot was taken for up to %.3g s%s; lower the rate, "
            "or give it a larger area",
            ending->longest_wait, ending->never_emitted ? ", and some walkers never came" : "");
    if (list_stuck(crowd, ending->outcome, block) > 0 && cell_size > 0.25)
        gw_report_warn(report, gw_scene_place_of(crowd->scene, "cell_size"),
                       "the routes' cells of %.2g m may be too coarse to lead past a wall; lower "
                       "cell_size",
                       cell_size);
    gw_report_set(report, report->blocks, "simulation", block);
}
