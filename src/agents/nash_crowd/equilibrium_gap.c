/* A walker's gap is the root mean square, over its plan, of the difference between its velocities
 * and those of its best response. It is 0 for everyone exactly at an equilibrium. */
#include "agents/nash_crowd/equilibrium_gap.h"

#include "agents/engine/neighbours.h"
#include "core/locks.h"

/* Every so many steps, about SAMPLE_SIZE walkers or a SAMPLE_PART of them are checked, whichever is
 * fewer. That takes a few per cent of the time. The number is a prime, so that it does not keep
 * step with the noise. In a small crowd everyone is checked. */
enum { SAMPLE_PERIOD = 23, SAMPLE_SIZE = 200, SAMPLE_PART = 8, SMALL_CROWD = 8 };

enum { MAX_ITERATIONS = 40 };
static const float tolerance = 5e-4F; /* m/s, of a Gauss-Newton step */

static const double unit = 1e-6; /* m/s, of the sums, and the top of the first bin */
static const double bins_per_decade = 32;

bool gw_are_gaps_due(const gw_crowd *crowd)
{
    return crowd->steps % SAMPLE_PERIOD == SAMPLE_PERIOD - 1;
}

bool gw_is_gap_sampled(const gw_crowd *crowd, const gw_agent *agent)
{
    const double count = (double)crowd->count;
    const double wanted = gw_max(SMALL_CROWD, gw_min(SAMPLE_SIZE, count / SAMPLE_PART));
    gw_random random = gw_step_random(crowd, agent, GW_RANDOM_DECISION_TIME);
    return gw_random_uniform(&random) * count < wanted;
}

static float root_mean_square(gw_floats x, gw_floats y)
{
    return sqrtf(gw_floats_sum(x * x + y * y) / GW_INTERVALS);
}

static void add_sample(gw_equilibrium_gaps *gaps, double gap, bool converged)
{
    const double largest = 1e9; /* units; it also stands for a gap that is not a number */
    const size_t units = (size_t)gw_min(gap / unit, largest);
    const size_t bin =
        (size_t)gw_min(ceil(bins_per_decade * log10(gw_max((double)units, 1))), GW_GAP_BINS - 1);
    gw_lock(GW_LOCK_BRIEF);
    gaps->samples++;
    gaps->unconverged += !converged;
    gaps->sum += units;
    gaps->most = units > gaps->most ? units : gaps->most;
    gaps->bin[bin]++;
    gw_unlock(GW_LOCK_BRIEF);
}

void gw_equilibrium_gaps_add(gw_equilibrium_gaps *gaps, const gw_crowd *crowd,
                             const gw_nash_view *view, const gw_step_kernels *kernels,
                             const gw_response_kernel *response)
{
    const gw_agent *agent = view->agent;
    const gw_nash_params *params = gw_nash_params_of(agent);
    const gw_nash_plan *played = &view->player[agent->slot].plan;
    gw_nash_plan plan = *played;
    float length = 1;
    float last_size = INFINITY;
    bool converged = false;
    for (int k = 0; k < MAX_ITERATIONS && !converged; k++) {
        gw_response_step found;
        response->step(crowd, kernels, view, &plan, &found, 1);
        const gw_float_points step = found.change;
        const float size = root_mean_square(step.x, step.y);
        length = size < last_size ? 1 : 0.5F; /* a step that grows has overshot */
        last_size = size;
        converged = size < tolerance;
        plan = gw_plan_of(
            (gw_float_points){plan.velocity.x + length * step.x, plan.velocity.y + length * step.y},
            (float)params->interval);
    }
    add_sample(gaps,
               root_mean_square(plan.velocity.x - played->velocity.x,
                                plan.velocity.y - played->velocity.y),
               converged);
}

/* m/s, the top of the bin in which that fraction of the samples is reached. */
static double quantile(const gw_equilibrium_gaps *gaps, double fraction)
{
    size_t bin = 0;
    for (size_t below = gaps->bin[0]; (double)below < fraction * (double)gaps->samples;)
        below += gaps->bin[++bin];
    return unit * gw_min(pow(10, (double)bin / bins_per_decade), (double)gaps->most);
}

void gw_equilibrium_gaps_report(const gw_equilibrium_gaps *gaps, gw_report *report)
{
    const double none = gaps->samples > 0 ? 0 : NAN;
    json_t *block = json_object();
    gw_report_number(report, block, "mean_gap", unit * (double)gaps->sum / (double)gaps->samples);
    gw_report_number(report, block, "median_gap", none + quantile(gaps, 0.5));
    gw_report_number(report, block, "gap_95", none + quantile(gaps, 0.95));
    gw_report_number(report, block, "max_gap", none + unit * (double)gaps->most);
    gw_report_count(report, block, "samples", gaps->samples);
    gw_report_count(report, block, "unconverged", gaps->unconverged);
    gw_report_set(report, report->blocks, "equilibrium", block);
}
