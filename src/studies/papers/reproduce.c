/* gw_reproduce: reruns the chosen papers, and writes their verdicts and the report. */
#include "core/cpu.h"
#include "io/input.h"
#include "io/records.h"
#include "studies/papers/experiments.h"
#include "studies/papers/report.h"
#include "studies/settings.h"

#include <string.h>
#include <sys/stat.h>

static const gw_paper *const papers[] = {
    &gw_paper_fp_nash,  &gw_paper_foundations, &gw_paper_orca,    &gw_paper_cnm,
    &gw_paper_learning, &gw_paper_huber,       &gw_paper_olivier, NULL};
static const char *const columns[] = {"paper",    "where",   "claim", "test",
                                      "measured", "verdict", "why",   NULL};

/* Without a name, it chooses all. */
static gw_status choose_papers(const char *name, const gw_paper **chosen, gw_error *err)
{
    char names[128] = "";
    size_t count = 0;
    for (const gw_paper *const *paper = papers; *paper; paper++) {
        gw_append(names, sizeof names, "%s%s", paper == papers ? "" : ", ", (*paper)->name);
        if (!name || strcmp(name, (*paper)->name) == 0)
            chosen[count++] = *paper;
    }
    if (count == 0)
        return GW_BAD_INPUT(err, GW_NOWHERE, "there is no paper '%.60s'; choose from %s", name,
                            names);
    return GW_OK;
}

/* Adds the table of verdicts, and counts the claims with each verdict. */
static gw_status add_verdicts(gw_reproduction *repro, gw_error *err)
{
    static const struct {
        const char *word, *summary_key;
    } verdicts[] = {
        {"reproduced", "reproduced"}, {"differs", "differs"}, {"needs data", "needs_data"}};
    gw_report *report = repro->study.report;
    const size_t count = json_array_size(repro->claims);
    GW_TRY(gw_report_add_records(report, "verdicts", columns, repro->claims, err));
    const gw_table *table = gw_report_table(report, "verdicts");
    for (size_t k = 0; k < GW_COUNT(verdicts); k++) {
        size_t sum = 0;
        for (size_t row = 0; row < count; row++)
            if (strcmp(gw_table_text(table, "verdict", row), verdicts[k].word) == 0)
                sum++;
        gw_report_count(report, report->blocks, verdicts[k].summary_key, sum);
    }
    return GW_OK;
}

static gw_status prepare(gw_reproduction *repro, const char *const *settings, gw_error *err)
{
    gw_study *study = &repro->study;
    struct stat found;
    GW_TRY(gw_settings_read_one(settings, "data", &repro->data, err));
    if (repro->data && stat(repro->data, &found) != 0)
        return gw_cannot_read(repro->data, err);
    if (repro->data && !S_ISDIR(found.st_mode))
        return GW_BAD_INPUT(err, ((gw_place){repro->data, 0}),
                            "this is a file; give --data the folder that holds it");
    if (!study->options.folder)
        return GW_BAD_INPUT(err, GW_NOWHERE, "the report needs a folder; set one in the options");
    GW_TRY(gw_folder_open(study->options.folder, &study->folder, err));
    GW_TRY(gw_folder_check_name(study->folder, "verdicts.csv", err));
    if (study->options.plots)
        GW_TRY(gw_folder_check_name(study->folder, "report.html", err));
    gw_report_set(study->report, study->report->blocks, "claims", json_array());
    gw_report_set(study->report, study->report->blocks, "exhibits", json_array());
    repro->claims = json_object_get(study->report->blocks, "claims");
    repro->exhibits = json_object_get(study->report->blocks, "exhibits");
    repro->claim_figures = json_array();
    repro->nested_monitor = gw_monitor_child(&study->monitor);
    study->report->outcome = GW_MEASURED;
    return GW_OK;
}

static gw_status reproduce(gw_reproduction *repro, const char *name, const char *const *settings,
                           gw_error *err)
{
    gw_study *study = &repro->study;
    const gw_paper *chosen[GW_COUNT(papers)] = {0};
    GW_TRY(choose_papers(name, chosen, err));
    GW_TRY(prepare(repro, settings, err));
    for (const gw_paper **paper = chosen; *paper; paper++) {
        repro->paper = *paper;
        gw_monitor_begin(&study->monitor, (*paper)->name, 0);
        (*paper)->rerun(repro);
        gw_reproduction_free_results(repro);
    }
    if (repro->status != GW_OK)
        return gw_error_pass(err, &repro->error);
    if (study->report->out_of_memory)
        return GW_NO_MEMORY(err);
    GW_TRY(add_verdicts(repro, err));
    GW_TRY(gw_study_start_summary(study, err));
    if (study->options.plots)
        GW_TRY(gw_write_papers_report(repro, chosen, err));
    return gw_study_commit(study, gw_clock() - study->began, err);
}

gw_status gw_reproduce(const char *paper, const char *const *settings, const gw_options *options,
                       gw_result **out, gw_error *err)
{
    gw_reproduction repro = {0};
    gw_status status = gw_study_begin(&repro.study, "reproduce", options, err);
    if (status == GW_OK)
        status = reproduce(&repro, paper, settings, err);
    json_decref(repro.claim_figures);
    return gw_study_end(&repro.study, status, out);
}
