/* Gives each claim its verdict, and tests those claims that need a recording of two people. */
#include "studies/papers/claims.h"

#include <math.h>
#include <unistd.h>

/* The papers compare paths with recordings by eye, so this bound on the relative error is ours. */
static const double resemblance_tolerance = 0.25;

void gw_add_claim(gw_reproduction *repro, gw_claim claim, const char *measured, ...)
{
    if (!gw_reproduction_continues(repro))
        return;
    gw_short_text measurement = {""};
    gw_short_text why = {""};
    const char *verdict = "needs data";
    if (claim.missing_data) {
        why = gw_sprintf("Give --data DIR, with %s in it.", claim.missing_data);
    } else {
        va_list args;
        va_start(args, measured);
        gw_vformat(measurement.text, sizeof measurement.text, measured, args);
        va_end(args);
        verdict = claim.holds ? "reproduced" : "differs";
        if (!claim.holds)
            why = gw_sprintf("%s", claim.why ? claim.why : "No reason is known.");
    }
    gw_report_append(repro->study.report, repro->claims,
                     json_pack("{ssssssssssssss}", "paper", repro->paper->name, "where",
                               claim.where, "claim", claim.statement, "test", claim.test,
                               "measured", measurement.text, "verdict", verdict, "why", why.text));
    gw_report_append(repro->study.report, repro->claim_figures,
                     json_string(claim.figures ? claim.figures : ""));
}

bool gw_find_data(const gw_reproduction *repro, const char *file, char path[PATH_MAX])
{
    if (!repro->data)
        return false;
    gw_format(path, PATH_MAX, "%s/%s", repro->data, file);
    if (access(path, F_OK) == 0)
        return true;
    gw_format(path, PATH_MAX, "%s/trajectories/%s", repro->data, file);
    return access(path, F_OK) == 0;
}

/* In the result, run 1 is the model, and run 2 is the recording. */
static const gw_result *compare_with_people(gw_reproduction *repro, const char *name,
                                            const char *model, const char *path)
{
    char folder[PATH_MAX];
    const gw_short_text exhibit = gw_sprintf("%s-people", name);
    const gw_options options = gw_experiment_options(repro, exhibit.text, folder);
    gw_scenario *scenario = gw_load_shipped_scenario(repro, name);
    gw_tracks *tracks = NULL;
    gw_result *result = NULL;
    if (scenario)
        repro->status = gw_tracks_load(path, GW_PAIRS("unit", "m"), &tracks, &repro->error);
    if (tracks)
        repro->status = gw_compare(scenario, tracks, GW_PAIRS("models", model), &options, &result,
                                   &repro->error);
    gw_tracks_destroy(tracks);
    gw_scenario_destroy(scenario);
    return gw_keep_result(
        repro, result,
        (gw_experiment){.name = exhibit.text, .caption = "Beside the recorded people"},
        gw_sprintf("giveway compare %s --models %s --tracks %s.csv --unit m", name, model, name)
            .text);
}

void gw_add_claim_about_people(gw_reproduction *repro, const char *where, const char *statement,
                               const char *scenario, const char *model)
{
    char path[PATH_MAX];
    const gw_short_text file = gw_sprintf("%s.csv", scenario);
    const bool has_data = gw_find_data(repro, file.text, path);
    const gw_result *both = has_data ? compare_with_people(repro, scenario, model, path) : NULL;
    const double least[] = {gw_number_of(both, "runs.1.metrics.min_distance"),
                            gw_number_of(both, "runs.2.metrics.min_distance")};
    const double swerve[] = {gw_number_of(both, "runs.1.metrics.max_deviation"),
                             gw_number_of(both, "runs.2.metrics.max_deviation")};
    gw_add_claim(
        repro,
        (gw_claim){
            where, statement,
            "The least distance and the largest deviation are within 25 % of the recorded ones",
            fabs(least[0] / least[1] - 1) <= resemblance_tolerance &&
                fabs(swerve[0] / swerve[1] - 1) <= resemblance_tolerance,
            "The parameters were not fitted to this recording; 'giveway calibrate' does that.",
            has_data ? NULL : file.text, gw_sprintf("%s-people", scenario).text},
        "%.2f m and %.2f m, against %.2f m and %.2f m", least[0], swerve[0], least[1], swerve[1]);
}
