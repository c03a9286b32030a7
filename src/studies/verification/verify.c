/* gw_verify: runs every case of the chosen tests under the chosen models, judges them, and writes
 * the folder. Each model gets a folder inside it, with the scenarios of its cases. */
#include <giveway/verify.h>

#include "core/cpu.h"
#include "core/parallel.h"
#include "io/kept.h"
#include "studies/scenario.h"
#include "studies/verification/choice.h"
#include "studies/verification/page.h"
#include "studies/verification/tables.h"

#include <limits.h>
#include <stdlib.h>

typedef struct verification_job {
    gw_verification work;
    gw_study scenarios[GW_MAX_MODELS]; /* per model, for its folder */
    size_t begun;                      /* of those */
    char **failure;                    /* per run: why the model broke down, or NULL */
} verification_job;

static gw_status open_folders(verification_job *job, gw_error *err)
{
    static const char *const names[] = {"verdicts.csv", "cases.csv", "runs.csv", "table.md", NULL};
    gw_verification *work = &job->work;
    GW_TRY(gw_study_open_folder(&work->study, names, err));
    if (!work->study.folder)
        return GW_OK;
    if (work->study.options.plots)
        GW_TRY(gw_folder_check_name(work->study.folder, "report.html", err));
    for (size_t model = 0; model < work->models.count; model++) {
        gw_study *study = &job->scenarios[job->begun++];
        char path[PATH_MAX + GW_MODEL_NAME_SIZE];
        gw_format(path, sizeof path, "%s/%s", work->study.options.folder,
                  gw_models_folder_name(&work->models, model).text);
        GW_TRY(gw_study_begin(study, "verify", &work->study.options, err));
        GW_TRY(gw_folder_open(path, &study->folder, err));
        for (size_t test = 0; test < work->tests; test++)
            for (size_t k = 0; k < work->test[test]->cases; k++)
                GW_TRY(gw_folder_check_name(study->folder, gw_case_file(work->test[test], k).text,
                                            err));
    }
    return GW_OK;
}

static gw_status protect_input(const verification_job *job, const gw_node *root, gw_error *err)
{
    GW_TRY(gw_study_protect_input(&job->work.study, root, err));
    for (size_t model = 0; model < job->begun; model++)
        GW_TRY(gw_study_protect_input(&job->scenarios[model], root, err));
    return GW_OK;
}

static gw_assessment *assessment_with(const gw_verification *work, size_t run)
{
    gw_assessment *assessment = work->assessment + work->assessments - 1;
    while (assessment->first_run > run)
        assessment--;
    return assessment;
}

static gw_status measure(gw_verification *work, size_t run, gw_error *err)
{
    gw_assessment *assessment = assessment_with(work, run);
    const gw_test *test = assessment->test;
    const size_t seed = (run - assessment->first_run) / test->cases;
    const size_t k = (run - assessment->first_run) % test->cases;
    gw_test_setup setup = {.models = work->known,
                           .model = work->models.model[assessment->model],
                           .section = work->section[assessment->model],
                           .seed = work->first_seed + (int)seed,
                           .monitor = &work->study.monitor};
    size_t length = 0;
    if (seed == 0 && work->study.folder) {
        setup.scenario_file = open_memstream(&assessment->scenario[k], &length);
        if (!setup.scenario_file)
            return GW_NO_MEMORY(err);
    }
    work->finding[run].x = test->x[k];
    const gw_status status = test->measure(&setup, test->x[k], &work->finding[run], err);
    if (!setup.scenario_file)
        return status;
    const bool is_cut = ferror(setup.scenario_file);
    return fclose(setup.scenario_file) != 0 || is_cut ? GW_NO_MEMORY(err) : status;
}

/* A model whose numbers break down fails that test, and the others go on. */
static gw_status run_task(void *context, size_t run, gw_error *err)
{
    verification_job *job = context;
    gw_verification *work = &job->work;
    if (work->study.monitor.stopped)
        return GW_OK;
    const gw_status status = measure(work, run, err);
    if (status == GW_ERR_NUMERIC) {
        work->finding[run] = (gw_finding){work->finding[run].x, NAN, false, {NAN, 0}};
        job->failure[run] = strdup(err->message);
        if (!job->failure[run])
            return GW_NO_MEMORY(err);
    } else if (status != GW_OK) {
        return status;
    }
    work->is_done[run] = !work->study.monitor.stopped;
    (void)gw_monitor_advance(&work->study.monitor, 1);
    return GW_OK;
}

/* Lowers the value of a test that covers all crowds to the least of the model's other runs. Returns
 * the name of the test in which that was found. */
static const char *cover_crowds(const gw_verification *work, const gw_assessment *covering,
                                gw_finding *finding)
{
    const char *where = covering->test->name;
    for (size_t run = 0; run < work->runs; run++) {
        const gw_assessment *other = assessment_with(work, run);
        const gw_finding *found = &work->finding[run];
        if (other->model != covering->model || other->test->has_no_crowd || !work->is_done[run])
            continue;
        finding->completed &= other != covering || found->completed;
        if (found->run.least_distance < finding->value) {
            finding->value = found->run.least_distance;
            where = other->test->name;
        }
    }
    return where;
}

static void judge(const verification_job *job, gw_assessment *assessment)
{
    const gw_verification *work = &job->work;
    const gw_test *test = assessment->test;
    const char *failure = NULL;
    for (size_t k = 0; k < assessment->seeds * test->cases; k++) {
        if (!work->is_done[assessment->first_run + k])
            return;
        failure = failure ? failure : job->failure[assessment->first_run + k];
    }
    if (failure)
        gw_report_warn(work->study.report, GW_NOWHERE, "%s broke down in %s: %s",
                       work->models.name[assessment->model], test->name, failure);
    assessment->is_finished = true;
    gw_verdict *verdict = &assessment->verdict;
    if (!test->covers_crowds) {
        *verdict = gw_judge(test, work->finding + assessment->first_run, assessment->seeds);
        return;
    }
    gw_finding least = {.x = test->x[0], .value = INFINITY, .completed = true};
    const char *where = cover_crowds(work, assessment, &least);
    *verdict = gw_judge(test, &least, 1);
    gw_append(verdict->measured, sizeof verdict->measured, ", in %s", where);
}

static gw_status write_scenarios(verification_job *job, size_t model, gw_error *err)
{
    gw_study *study = &job->scenarios[model];
    for (size_t test = 0; test < job->work.tests; test++) {
        const gw_assessment *assessment = gw_assessment_of(&job->work, model, test);
        for (size_t k = 0; k < assessment->test->cases; k++) {
            FILE *file = NULL;
            if (!assessment->scenario[k])
                continue;
            GW_TRY(
                gw_folder_add(study->folder, gw_case_file(assessment->test, k).text, &file, err));
            (void)fputs(assessment->scenario[k], file);
        }
    }
    study->report->outcome = GW_MEASURED;
    study->monitor.stopped = job->work.study.monitor.stopped;
    GW_TRY(gw_study_start_summary(study, err));
    GW_TRY(gw_study_commit(study, 0, err));
    return gw_pass_on_kept(job->work.study.report->warnings, study->report->warnings)
               ? GW_OK
               : GW_NO_MEMORY(err);
}

static gw_status verify(verification_job *job, const gw_node *root, const char *const *settings,
                        gw_error *err)
{
    gw_verification *work = &job->work;
    gw_study *study = &work->study;
    GW_TRY(gw_verification_choose(work, root, settings, err));
    GW_TRY(open_folders(job, err));
    if (root)
        GW_TRY(protect_input(job, root, err));
    work->finding = GW_NEW(&work->arena, gw_finding, work->runs);
    work->is_done = GW_NEW(&work->arena, bool, work->runs);
    job->failure = GW_NEW(&work->arena, char *, work->runs);
    if (work->arena.failed)
        return GW_NO_MEMORY(err);
    gw_monitor_begin(&study->monitor, "runs", work->runs);
    GW_TRY(gw_parallel_for(work->runs, study->options.threads, run_task, job, err));
    const double seconds = gw_clock() - study->began;
    for (size_t k = 0; k < work->assessments; k++)
        judge(job, &work->assessment[k]);
    study->report->outcome = GW_MEASURED;
    GW_TRY(gw_verification_add_tables(work, err));
    GW_TRY(gw_study_start_summary(study, err));
    if (study->folder && study->options.plots)
        GW_TRY(gw_verification_write_page(work, err));
    for (size_t model = 0; model < job->begun; model++)
        GW_TRY(write_scenarios(job, model, err));
    return gw_study_commit(study, seconds, err);
}

gw_status gw_verify(const gw_scenario *scenario, const char *const *settings,
                    const gw_options *options, gw_result **out, gw_error *err)
{
    GW_REQUIRE(out, "out", err);
    verification_job job = {.work = {.known = scenario ? scenario->models : gw_models}};
    gw_verification *work = &job.work;
    gw_status status = gw_study_begin(&work->study, "verify", options, err);
    if (status == GW_OK)
        status = verify(&job, scenario ? scenario->source.root : NULL, settings, err);
    for (size_t model = 0; model < job.begun; model++) {
        gw_result *result = NULL;
        (void)gw_study_end(&job.scenarios[model], GW_OK, &result);
        gw_result_destroy(result);
    }
    for (size_t run = 0; job.failure && run < work->runs; run++)
        free(job.failure[run]);
    for (size_t k = 0; k < work->assessments * GW_MAX_CASES; k++)
        free(work->assessment[k / GW_MAX_CASES].scenario[k % GW_MAX_CASES]);
    gw_arena_free(&work->arena);
    return gw_study_end(&work->study, status, out);
}
