/* Fills a panel of the band chart for each test that compares with measurements. */
#include "studies/verification/figure.h"

enum { CURVE_POINTS = 101, MAX_PANELS = 4 };

/* What a panel points to. */
typedef struct panel_data {
    double band_x[CURVE_POINTS], low[CURVE_POINTS], high[CURVE_POINTS];
    double density[CURVE_POINTS], weidmann[CURVE_POINTS];
    gw_band_curve published[GW_DOOR_SOURCES], curve[GW_MAX_MODELS];
    double x[GW_MAX_MODELS][GW_MAX_CASES], y[GW_MAX_MODELS][GW_MAX_CASES];
    char y_label[64];
} panel_data;

/* The band spans the cases that are judged. */
static void add_band(const gw_test *test, panel_data *data, gw_band_panel *panel)
{
    const gw_band span =
        test->judged.high > 0 ? test->judged : (gw_band){test->x[0], test->x[test->cases - 1]};
    for (size_t k = 0; k < CURVE_POINTS; k++) {
        data->band_x[k] = span.low + (span.high - span.low) * (double)k / (CURVE_POINTS - 1);
        const gw_band accepted = gw_test_accepted(test, data->band_x[k]);
        data->low[k] = accepted.low;
        data->high[k] = accepted.high;
    }
    panel->low = (gw_band_curve){NULL, CURVE_POINTS, data->band_x, data->low};
    panel->high = (gw_band_curve){NULL, CURVE_POINTS, data->band_x, data->high};
}

static void add_published(gw_panel_kind kind, panel_data *data, gw_band_panel *panel)
{
    const double highest_density = 5.4; /* people/m^2, where Weidmann's curve ends */
    const gw_published_series *source = NULL;
    if (kind == GW_DOOR_PANEL) {
        source = gw_door_flows;
        panel->published_count = GW_DOOR_SOURCES;
        panel->rises = true;
    } else if (kind != GW_PASSING_PANEL) {
        source = &gw_hermes_speeds[kind == GW_TWO_WAY_PANEL];
        panel->published_count = 1;
        for (size_t k = 0; k < CURVE_POINTS; k++) {
            data->density[k] = highest_density * (double)(k + 1) / CURVE_POINTS;
            data->weidmann[k] = gw_weidmann_speed(data->density[k]);
        }
        panel->reference = (gw_band_curve){"Weidmann", CURVE_POINTS, data->density, data->weidmann};
    }
    for (size_t k = 0; source && k < panel->published_count; k++)
        data->published[k] =
            (gw_band_curve){source[k].source, source[k].count, source[k].x, source[k].y};
    panel->published = data->published;
}

static gw_band_panel panel_of(const gw_verification *work, size_t index, panel_data *data)
{
    const gw_test *test = work->test[index];
    gw_format(data->y_label, sizeof data->y_label, "%s (%s)", test->quantity, test->unit);
    gw_band_panel panel = {.title = test->title,
                           .x_label = test->variable,
                           .y_label = data->y_label,
                           .curve = data->curve};
    add_band(test, data, &panel);
    add_published(test->panel, data, &panel);
    for (size_t model = 0; model < work->models.count; model++) {
        const gw_assessment *assessment = gw_assessment_of(work, model, index);
        for (size_t k = 0; k < test->cases; k++) {
            data->x[model][k] = assessment->verdict.summary[k].x;
            data->y[model][k] = assessment->verdict.summary[k].mean;
        }
        data->curve[model] =
            (gw_band_curve){work->models.name[model], assessment->is_finished ? test->cases : 0,
                            data->x[model], data->y[model]};
    }
    return panel;
}

gw_status gw_verification_chart(gw_verification *work, gw_band_chart *chart, gw_error *err)
{
    gw_band_panel *panel = GW_NEW(&work->arena, gw_band_panel, MAX_PANELS);
    panel_data *data = GW_NEW(&work->arena, panel_data, MAX_PANELS);
    int *colour = GW_NEW(&work->arena, int, work->models.count);
    if (!panel || !data || !colour)
        return GW_NO_MEMORY(err);
    *chart = (gw_band_chart){.panel = panel, .curves = work->models.count, .colour = colour};
    for (size_t model = 0; model < work->models.count; model++)
        colour[model] = work->models.model[model]->colour;
    for (size_t test = 0; test < work->tests; test++) {
        if (work->test[test]->panel == GW_NO_PANEL)
            continue;
        panel[chart->panels] = panel_of(work, test, &data[chart->panels]);
        chart->panels++;
    }
    return GW_OK;
}
