/* Measures a recording for its picture. */
#include "studies/measured_recording.h"

gw_status gw_measured_recording_init(gw_measured_recording *measured, const gw_recording *tracks,
                                     const char *title, gw_run_view *view, gw_error *err)
{
    gw_metrics_options options = {0};
    gw_params_defaults(gw_metrics_params, &options);
    gw_report_init(&measured->report);
    measured->report.outcome = GW_MEASURED;
    gw_report_count(&measured->report, measured->report.blocks, "walkers", tracks->people);
    GW_TRY(gw_analysis_init(&measured->analysis, tracks, &options, &measured->report, err));
    GW_TRY(gw_measure_people(&measured->analysis, err));
    GW_TRY(gw_measure_pair(&measured->analysis, err));
    if (measured->report.out_of_memory)
        return GW_NO_MEMORY(err);
    return view ? gw_recording_view(&measured->recorded_run, view, title, &measured->analysis, err)
                : GW_OK;
}

void gw_measured_recording_free(gw_measured_recording *measured)
{
    gw_recorded_run_free(&measured->recorded_run);
    gw_arena_free(&measured->analysis.arena);
    gw_report_free(&measured->report);
}
