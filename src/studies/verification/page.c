/* Writes the verdicts side by side, the figure, and a section for each test with its cases. */
#include "studies/verification/page.h"

#include "plot/html.h"
#include "plot/report_page.h"
#include "studies/verification/figure.h"

static void write_model_names(const gw_verification *work, FILE *file)
{
    for (size_t model = 0; model < work->models.count; model++)
        gw_html_print(file, "<th>%s", work->models.name[model]);
    (void)fputc('\n', file);
}

static void write_link_to_figure(const gw_test *test, FILE *file)
{
    if (test->panel != GW_NO_PANEL)
        (void)fputs("<a class=\"figure\" href=\"#measurements\">Figure</a>", file);
}

static void write_overview(const gw_verification *work, FILE *file)
{
    const json_t *counts = work->study.report->blocks;
    (void)fprintf(
        file,
        "<p>giveway %s finds %lld tests passed and %lld failed.%s Values are means over "
        "the seeds. An arrow marks one that is out of range; where every seed must pass, "
        "it is that of the worst seed.\n<table class=\"even\">\n<tr class=\"head\"><th>Test",
        gw_version(), json_integer_value(json_object_get(counts, "passed")),
        json_integer_value(json_object_get(counts, "failed")),
        work->study.monitor.stopped ? " <b>It was interrupted.</b>" : "");
    write_model_names(work, file);
    for (size_t k = 0; k < work->tests; k++) {
        const gw_test *test = work->test[k];
        gw_html_print(file, "<tr><td><a href=\"#%s\">%s</a><small>%s</small>", test->name,
                      test->name, test->title);
        write_link_to_figure(test, file);
        for (size_t model = 0; model < work->models.count; model++) {
            const gw_assessment *assessment = gw_assessment_of(work, model, k);
            gw_report_page_verdict(work->models.name[model], gw_verdict_word(assessment),
                                   assessment->verdict.measured, file);
        }
    }
    (void)fputs("</table>\n", file);
}

/* A model's cell: its mean, which links to the scenario, and below it the further figures. */
static void write_case(const gw_verification *work, const gw_assessment *assessment, size_t k,
                       FILE *file)
{
    const gw_test *test = assessment->test;
    const gw_case_summary *summary = &assessment->verdict.summary[k];
    const int decimals = test->decimals;
    char value[GW_NUMBER_SIZE] = "none";
    char remark[192] = "";
    gw_html_print(file, "<td data-label=\"%s\">", work->models.name[assessment->model]);
    if (!assessment->is_finished) {
        (void)fputs("unfinished", file);
        return;
    }
    if (isfinite(summary->mean))
        gw_format(value, sizeof value, "%.*f", decimals, summary->mean);
    if (test->accepted_at && summary->x != test->x[k])
        gw_append(remark, sizeof remark, "At %.2f. ", summary->x);
    if (summary->least < summary->most)
        gw_append(remark, sizeof remark, "Seeds: %.*f to %.*f. ", decimals, summary->least,
                  decimals, summary->most);
    if (isnan(summary->accepted.low))
        gw_append(remark, sizeof remark, "Not judged. ");
    else if (test->accepted_at)
        gw_append(remark, sizeof remark, "Accepted: %.*f to %.*f. ", decimals,
                  summary->accepted.low, decimals, summary->accepted.high);
    if (summary->blocked > 0)
        gw_append(remark, sizeof remark, "Blocked in %zu of %zu runs.", summary->blocked,
                  assessment->seeds);
    gw_html_print(file, "<a href=\"%s/%s\">%s</a><small>%s</small>",
                  gw_models_folder_name(&work->models, assessment->model).text,
                  gw_case_file(test, k).text, value, remark);
}

static void write_test(const gw_verification *work, size_t index, FILE *file)
{
    const gw_test *test = work->test[index];
    gw_html_print(file, "<h3 id=\"%s\">%s: %s</h3>\n<p>%s", test->name, test->name, test->title,
                  test->setting);
    if (test->also)
        gw_html_print(file, " It also stands for %s.", test->also);
    gw_html_print(file, "\n<p><b>Criterion.</b> %s. The table has the %s, in %s.\n",
                  test->criterion, test->quantity, test->unit);
    write_link_to_figure(test, file);
    gw_html_print(file, "<table class=\"even\">\n<tr class=\"head\"><th>%s",
                  test->variable ? test->variable : "");
    write_model_names(work, file);
    for (size_t k = 0; k < test->cases; k++) {
        char x[GW_NUMBER_SIZE] = "";
        if (test->variable)
            gw_format(x, sizeof x, "%g", test->x[k]);
        gw_html_print(file, "<tr><td data-label=\"%s\">%s", test->variable ? test->variable : "",
                      x);
        for (size_t model = 0; model < work->models.count; model++)
            write_case(work, gw_assessment_of(work, model, index), k, file);
        (void)fputc('\n', file);
    }
    (void)fputs("</table>\n", file);
}

gw_status gw_verification_write_page(gw_verification *work, gw_error *err)
{
    gw_band_chart chart;
    FILE *file = NULL;
    GW_TRY(gw_verification_chart(work, &chart, err));
    GW_TRY(gw_report_page_begin(work->study.folder, "Crowd models, verified", &file, err));
    write_overview(work, file);
    if (chart.panels > 0) {
        const gw_figure figure = gw_band_chart_figure(&chart);
        GW_TRY(gw_figure_write(&figure, work->study.folder, "plot", err));
        (void)fputs("<h2>Beside real people</h2>\n<figure id=\"measurements\">\n", file);
        GW_TRY(gw_report_page_figure(&figure, "The models beside the published measurements", file,
                                     err));
        (void)fputs("</figure>\n", file);
    }
    (void)fputs("<h2>The tests</h2>\n<p>R marks a test of RiMEA 4.1.1, and I one of ISO 20414, as "
                "the JuPedSim web community describes them. A test also fails if people get stuck. "
                "Each value links to its scenario in this folder, which <i>giveway run</i> turns "
                "into a replay.\n",
                file);
    for (size_t k = 0; k < work->tests; k++)
        write_test(work, k, file);
    (void)fputs("<h2>Tests that do not apply</h2>\n<table class=\"even\">\n", file);
    for (const gw_omitted_test *test = gw_omitted_tests; test->names; test++)
        gw_html_print(file, "<tr><td>%s<td>%s<td>%s\n", test->names, test->subject, test->reason);
    (void)fputs("</table>\n", file);
    return GW_OK;
}
