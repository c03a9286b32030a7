/* gw_score_study: scores models on each recording of a study file apart, and measures its targets.
 */
#include <giveway/score.h>

#include "core/parallel.h"
#include "studies/calibration/joint_loss.h"
#include "studies/calibration/scoreboard.h"
#include "studies/calibration/term_table.h"

#include <string.h>

enum { FITTED_ON, HELD_OUT, ROLES };
static const char *const role_names[ROLES + 1] = {"fitted_on", "held_out"};

/* The columns of "results" that come before those of one recording's table. That begins with two
 * columns of words too. */
enum { RECORDING, ROLE, MODEL, STATUS, WORD_COLUMNS };

typedef struct joint_score {
    gw_joint_study *joint;
    gw_candidate *candidate;
    size_t candidates;
    const gw_joint_recording **scored; /* all recordings, but for those that were interrupted */
    size_t count;
} joint_score;

static gw_status score_recording(void *context, size_t index, gw_error *err)
{
    const joint_score *job = context;
    gw_joint_recording *recording = &job->joint->recording[index];
    gw_error cause;
    if (!gw_monitor_advance(&recording->study.monitor, 0))
        return GW_OK;
    if (gw_scoreboard_run(&recording->dataset, job->candidate, job->candidates, true, &cause) !=
        GW_OK)
        return gw_blame_entry(recording->entry->place, &cause, err);
    (void)gw_monitor_advance(&job->joint->study->monitor, 1);
    return GW_OK;
}

static const gw_table *results_of(const gw_joint_recording *recording)
{
    return gw_report_table(&recording->report, "results");
}

static const char *copy_text(gw_report *report, const char *text)
{
    return gw_arena_text(&report->arena, text, strlen(text));
}

static gw_status begin_results(const joint_score *job, const char ***word, gw_table **table,
                               gw_error *err)
{
    gw_report *report = job->joint->study->report;
    const gw_table *first = results_of(job->scored[0]);
    const char *columns[GW_MAX_COLUMNS] = {"recording", "role"};
    for (size_t c = 0; c < first->columns; c++)
        columns[MODEL + c] = copy_text(report, first->name[c]);
    size_t rows = 0;
    for (size_t k = 0; k < job->count; k++)
        rows += results_of(job->scored[k])->rows;
    *word = GW_NEW(&report->arena, const char *, WORD_COLUMNS *rows + 1);
    if (report->arena.failed)
        return GW_NO_MEMORY(err);
    GW_TRY(gw_report_add_table(report, "results", columns, table, err));
    for (size_t c = 0; c < WORD_COLUMNS; c++)
        (*table)->word[c] = *word;
    return GW_OK;
}

/* Joins the tables of the recordings into one. */
static gw_status report_results(const joint_score *job, gw_error *err)
{
    gw_report *report = job->joint->study->report;
    const char **word = NULL;
    gw_table *table = NULL;
    GW_TRY(begin_results(job, &word, &table, err));
    for (size_t k = 0; k < job->count; k++) {
        const gw_recording_entry *entry = job->scored[k]->entry;
        const gw_table *from = results_of(job->scored[k]);
        for (size_t row = 0; row < from->rows; row++) {
            const char *text[] = {entry->name, role_names[entry->held_out],
                                  gw_table_text(from, "model", row),
                                  gw_table_text(from, "status", row)};
            double cell[GW_MAX_COLUMNS];
            for (size_t c = 0; c < from->columns; c++)
                cell[MODEL + c] = from->value[c][row];
            for (size_t c = 0; c < WORD_COLUMNS; c++) {
                word[WORD_COLUMNS * table->rows + c] = copy_text(report, text[c]);
                cell[c] = (double)(WORD_COLUMNS * table->rows + c);
            }
            GW_TRY(gw_table_append(table, cell, err));
        }
    }
    return report->arena.failed ? GW_NO_MEMORY(err) : GW_OK;
}

/* Of fde_2s in one row of the tables, over the recordings of that role that have predictions. It is
 * NaN if the model has no score for one of them, and after an interruption. */
static double geometric_mean(const joint_score *job, size_t row, int role)
{
    double sum = 0;
    double count = 0;
    for (size_t k = 0; k < job->count; k++) {
        const gw_joint_recording *recording = job->scored[k];
        if ((int)recording->entry->held_out != role ||
            json_integer_value(json_object_get(recording->report.blocks, "predictions")) == 0)
            continue;
        sum += log(gw_table_column(results_of(recording), "fde_2s")[row]);
        count++;
    }
    return job->count < job->joint->recordings ? NAN : exp(sum / count);
}

/* Adds the blocks "recordings" and "mean_fde_2s". */
static void report_summary(const joint_score *job)
{
    gw_report *report = job->joint->study->report;
    json_t *list = json_array();
    for (size_t k = 0; k < job->count; k++) {
        const gw_joint_recording *recording = job->scored[k];
        json_t *item = json_pack("{sssssI}", "name", recording->entry->name, "role",
                                 role_names[recording->entry->held_out], "walkers",
                                 (json_int_t)recording->dataset.people);
        report->out_of_memory |= json_object_update(item, recording->report.blocks) != 0;
        gw_report_append(report, list, item);
        if (recording->report.outcome == GW_NO_SOLUTION)
            report->outcome = GW_NO_SOLUTION;
    }
    gw_report_set(report, report->blocks, "recordings", list);
    json_t *means = json_object();
    const gw_table *first = results_of(job->scored[0]);
    for (size_t row = 1; row < first->rows; row++) /* the first is the recording itself */
        gw_report_set(report, means, gw_table_text(first, "model", row),
                      json_pack("{soso}", role_names[FITTED_ON],
                                gw_json_number(geometric_mean(job, row, FITTED_ON)),
                                role_names[HELD_OUT],
                                gw_json_number(geometric_mean(job, row, HELD_OUT))));
    gw_report_set(report, report->blocks, "mean_fde_2s", means);
}

static gw_status score_recordings(joint_score *job, gw_error *err)
{
    gw_joint_study *joint = job->joint;
    for (size_t k = 0; k < joint->file.recordings; k++)
        GW_TRY(gw_joint_study_load(joint, &joint->file.recording[k], err));
    gw_monitor_begin(&joint->study->monitor, "recordings scored", joint->recordings);
    GW_TRY(gw_parallel_for(joint->recordings, joint->study->options.threads, score_recording, job,
                           err));
    job->scored = GW_NEW(&joint->arena, const gw_joint_recording *, joint->recordings);
    if (!job->scored)
        return GW_NO_MEMORY(err);
    for (size_t k = 0; k < joint->recordings; k++)
        if (!joint->recording[k].study.monitor.stopped)
            job->scored[job->count++] = &joint->recording[k];
    if (job->count == 0)
        return GW_OK;
    report_summary(job);
    return report_results(job, err);
}

static gw_status measure_targets(const joint_score *job, gw_error *err)
{
    gw_joint_study *joint = job->joint;
    gw_report *report = joint->study->report;
    gw_joint_loss loss;
    GW_TRY(gw_joint_loss_init(&loss, joint, false, err));
    const size_t count = job->candidates * loss.parts;
    gw_part_result *result = GW_NEW(&joint->arena, gw_part_result, count);
    if (!result)
        return GW_NO_MEMORY(err);
    gw_monitor_begin(&joint->study->monitor, "measuring the targets", 0);
    GW_TRY(gw_joint_loss_average(&loss, job->candidate, job->candidates, result, err));
    gw_term_table table;
    GW_TRY(gw_term_table_init(&table, report, GW_TERMS_PER_PART * count, false, err));
    for (size_t k = 0; k < count; k++) {
        const char *model = job->candidate[k / loss.parts].name;
        const gw_loss_part *part = &loss.part[k % loss.parts];
        if (result[k].failure.code != GW_OK) {
            gw_report_warn(report, part->place, "%s failed: %s", model, result[k].failure.message);
            report->outcome = GW_NO_SOLUTION;
        }
        for (size_t i = 0; i < GW_TERMS_PER_PART; i++)
            GW_TRY(gw_term_table_add(&table, model, part->name, &result[k].term[i], NULL, err));
    }
    return GW_OK;
}

static gw_status score(gw_joint_study *joint, gw_error *err)
{
    joint_score job = {.joint = joint};
    GW_TRY(gw_candidates_choose(&joint->arena, joint->options.models, joint->options.sections,
                                &job.candidate, &job.candidates, err));
    for (size_t k = 0; k < job.candidates && joint->file.targets > 0; k++)
        if (job.candidate[k].model->kind != GW_MODEL_CROWD)
            return GW_BAD_INPUT(
                err, GW_NOWHERE,
                "only a crowd model can be held to targets, and %s is none; add --no-targets",
                job.candidate[k].name);
    if (joint->file.recordings + joint->file.targets == 0)
        return GW_BAD_INPUT(err, ((gw_place){joint->path, 0}),
                            "the study has only targets; leave out --no-targets");
    joint->study->report->outcome = GW_MEASURED;
    if (joint->file.recordings > 0)
        GW_TRY(score_recordings(&job, err));
    return joint->file.targets > 0 ? measure_targets(&job, err) : GW_OK;
}

static const gw_joint_study_type study_type = {
    .command = "score",
    .settings =
        (const char *const[]){"data", "models", "params", "set", "seed", "no-targets", NULL},
    .files = (const char *const[]){"results.csv", "terms.csv", NULL},
    .keeps_params_files = true,
    .run = score};

gw_status gw_score_study(const char *path, const char *const *settings, const gw_options *options,
                         gw_result **out, gw_error *err)
{
    return gw_joint_study_run(&study_type, path, settings, options, out, err);
}
