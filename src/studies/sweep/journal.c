/* Reads and appends the files of a sweep's journal. Each file of runs is locked by the process that
 * writes it, and a line that was cut short by a crash is removed before the next one is added. */
#include "studies/sweep/journal.h"

#include "io/input.h"
#include "io/output.h"
#include "studies/sweep/extension.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

/* It only guards against reading a wrong file into memory. */
static const size_t largest_plan = (size_t)1 << 30; /* bytes */

typedef struct path {
    char text[PATH_MAX];
} path;

static path path_of(const char *folder, const char *name)
{
    path whole;
    gw_format(whole.text, sizeof whole.text, "%s/journal/%s", folder, name);
    return whole;
}

static gw_status cannot_write(const char *file, gw_error *err)
{
    return GW_FAIL(err, GW_ERR_IO, ((gw_place){file, 0}),
                   "cannot write it: %s; once that is mended, the same command resumes",
                   strerror(errno));
}

gw_status gw_journal_init(gw_journal *journal, const gw_plan *plan, gw_report *report,
                          gw_error *err)
{
    const double bytes_per_run = 6000; /* an estimate for its record, its row and its means */
    *journal = (gw_journal){.plan = plan, .report = report, .descriptor = -1};
    GW_TRY(gw_memory_check(bytes_per_run * (double)plan->runs, "the sweep's table",
                           "take fewer values or seeds", GW_NOWHERE, err));
    journal->record = calloc(plan->runs, sizeof(char *));
    return journal->record ? GW_OK : GW_NO_MEMORY(err);
}

void gw_journal_free(gw_journal *journal)
{
    for (size_t run = 0; journal->record && run < journal->plan->runs; run++)
        free(journal->record[run]);
    free((void *)journal->record);
    if (journal->plan && journal->descriptor >= 0)
        (void)close(journal->descriptor);
}

gw_status gw_journal_read_plan(const char *folder, gw_plan *plan, gw_error *err)
{
    const path file = path_of(folder, "sweep.json");
    if (access(file.text, F_OK) != 0 && (errno == ENOENT || errno == ENOTDIR))
        return GW_FAIL(err, GW_ERR_IO, ((gw_place){folder, 0}),
                       "there is no journal/sweep.json here; name the folder that a sweep wrote");
    char *text = NULL;
    GW_TRY(gw_read_text(file.text, largest_plan, &text, err));
    json_t *json = json_loads(text, 0, NULL);
    free(text);
    return gw_plan_from_json(plan, json, file.text, err);
}

typedef gw_status visit_fn(void *context, const char *file, gw_error *err);

static int is_runs_file(const struct dirent *entry)
{
    return fnmatch("runs?(-+([0-9])-of-+([0-9])).jsonl", entry->d_name, FNM_EXTMATCH) == 0;
}

/* Calls `visit` for each file of runs, in the order of the shards, until one call fails. */
static gw_status visit_files(const char *folder, visit_fn *visit, void *context, gw_error *err)
{
    struct dirent **entry = NULL;
    const int count = scandir(path_of(folder, "").text, &entry, is_runs_file, versionsort);
    if (count < 0)
        return errno == ENOENT ? GW_OK : gw_cannot_read(path_of(folder, "").text, err);
    gw_status status = GW_OK;
    for (int k = 0; k < count; k++) {
        if (status == GW_OK)
            status = visit(context, path_of(folder, entry[k]->d_name).text, err);
        free(entry[k]);
    }
    free((void *)entry);
    return status;
}

static gw_status remove_file(void *unused, const char *file, gw_error *err)
{
    (void)unused;
    return unlink(file) == 0 || errno == ENOENT ? GW_OK : cannot_write(file, err);
}

static gw_status lock(int descriptor, const char *file, gw_error *err)
{
    return flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK
               ? GW_FAIL(err, GW_ERR_IO, ((gw_place){file, 0}),
                         "a running shard is writing this; wait for it")
               : GW_OK;
}

static gw_status check_unlocked(void *unused, const char *file, gw_error *err)
{
    (void)unused;
    const int descriptor = open(file, O_RDWR | O_CLOEXEC);
    if (descriptor < 0)
        return cannot_write(file, err);
    const gw_status status = lock(descriptor, file, err);
    (void)close(descriptor);
    return status;
}

gw_status gw_journal_discard(const char *folder, gw_error *err)
{
    if (access(path_of(folder, "sweep.json").text, F_OK) != 0)
        return GW_OK;
    gw_plan stored = {0};
    const gw_status status = gw_journal_read_plan(folder, &stored, err);
    gw_plan_free(&stored);
    GW_TRY(status);
    GW_TRY(visit_files(folder, check_unlocked, NULL, err));
    GW_TRY(visit_files(folder, remove_file, NULL, err));
    return remove_file(NULL, path_of(folder, "sweep.json").text, err);
}

/* The terminator is replaced by a newline meanwhile, so that the line goes out in one write. */
static gw_status append(gw_journal *journal, char *record, gw_error *err)
{
    const size_t length = strlen(record);
    record[length] = '\n';
    size_t done = 0;
    while (done <= length) {
        const ssize_t written = write(journal->descriptor, record + done, length + 1 - done);
        if (written < 0)
            break;
        done += (size_t)written;
    }
    record[length] = '\0';
    return done > length ? GW_OK : cannot_write(journal->path, err);
}

/* A plain search is safe: inside a JSON string, such as the message, the quotes would be escaped.
 */
static bool asks_for_retry(const char *record)
{
    return strstr(record, "\"retry\":true") != NULL;
}

void gw_journal_drop_retryable(gw_journal *journal)
{
    for (size_t run = 0; run < journal->plan->runs; run++) {
        if (journal->record[run] && asks_for_retry(journal->record[run])) {
            free(journal->record[run]);
            journal->record[run] = NULL;
        }
    }
}

gw_status gw_journal_add(gw_journal *journal, const char *record, gw_error *err)
{
    json_error_t cause = {0};
    json_t *json = json_loads(record, 0, &cause);
    if (!json && (!cause.text[0] || json_error_code(&cause) == json_error_out_of_memory))
        return GW_NO_MEMORY(err);
    const size_t run = (size_t)json_integer_value(json_object_get(json, "run")) - 1;
    const char *id = json_string_value(json_object_get(json, "sweep"));
    const bool is_record = id && strcmp(id, journal->plan->id) == 0 && run < journal->plan->runs &&
                           json_is_string(json_object_get(json, "status"));
    json_decref(json);
    if (!is_record)
        return GW_BAD_INPUT(err, GW_NOWHERE, "a run's record is damaged");
    if (journal->record[run] && !asks_for_retry(journal->record[run]))
        return GW_OK;
    free(journal->record[run]);
    journal->record[run] = strdup(record);
    if (!journal->record[run])
        return GW_NO_MEMORY(err);
    return journal->descriptor < 0 ? GW_OK : append(journal, journal->record[run], err);
}

typedef struct loader {
    gw_journal *journal;
    gw_earlier_plans earlier;
} loader;

static gw_status add_line(const loader *from, const char *line, gw_error *err)
{
    char *renumbered = NULL;
    GW_TRY(gw_renumber_record(&from->earlier, from->journal->plan, line, &renumbered, err));
    const gw_status status = gw_journal_add(from->journal, renumbered ? renumbered : line, err);
    free(renumbered);
    return status;
}

/* A last line without a newline is ignored. It is still being written, or was cut short. */
static gw_status load_file(void *context, const char *file, gw_error *err)
{
    const loader *from = context;
    gw_journal *journal = from->journal;
    const char *of_shards = strstr(strrchr(file, '/'), "-of-");
    if (of_shards)
        journal->shards = strtoul(of_shards + strlen("-of-"), NULL, 10);
    FILE *stream = fopen(file, "re");
    if (!stream)
        return gw_cannot_read(file, err);
    char *line = NULL;
    size_t capacity = 0;
    gw_status status = GW_OK;
    for (gw_place place = {file, 1}; status == GW_OK; place.line++) {
        const ssize_t length = getline(&line, &capacity, stream);
        if (length <= 0 || line[length - 1] != '\n')
            break;
        line[length - 1] = '\0';
        status = add_line(from, line, err);
        if (status == GW_ERR_INPUT) {
            if (journal->report)
                gw_report_warn(
                    journal->report, place,
                    "this line is damaged or of another sweep, and does not count; remove it");
            status = GW_OK;
        }
    }
    if (status == GW_OK && !feof(stream))
        status = gw_cannot_read(file, err);
    free(line);
    (void)fclose(stream);
    return status;
}

/* Checks that the folder's sweep is the journal's, and reads the plans that it has extended. */
static gw_status check_plan(loader *from, const char *folder, const char *remedy, gw_error *err)
{
    const gw_journal *journal = from->journal;
    gw_plan stored = {0};
    gw_status status = gw_journal_read_plan(folder, &stored, err);
    const char *difference = status == GW_OK ? gw_plan_difference(journal->plan, &stored) : NULL;
    const char *version = json_string_value(json_object_get(stored.json, "giveway"));
    if (difference)
        status = GW_BAD_INPUT(err, ((gw_place){folder, 0}),
                              "this folder has another sweep, which differs in %s; %s", difference,
                              remedy);
    else if (journal->report && version && strcmp(version, gw_version()) != 0)
        gw_report_warn(journal->report, (gw_place){folder, 0},
                       "giveway %s began this sweep, and its results may differ from those of %s",
                       version, gw_version());
    if (status == GW_OK)
        status =
            gw_earlier_plans_read(&from->earlier, &stored, path_of(folder, "sweep.json").text, err);
    gw_plan_free(&stored);
    return status;
}

gw_status gw_journal_load(gw_journal *journal, const char *folder, gw_error *err)
{
    loader from = {.journal = journal};
    gw_status status =
        check_plan(&from, folder, "merge only folders of the same sweep as the first", err);
    if (status == GW_OK)
        status = visit_files(folder, load_file, &from, err);
    gw_earlier_plans_free(&from.earlier);
    return status;
}

static gw_status refuse_orphan_file(void *folder, const char *file, gw_error *err)
{
    /* Another shard may have started the journal meanwhile. */
    return access(path_of(folder, "sweep.json").text, F_OK) == 0
               ? GW_OK
               : GW_BAD_INPUT(err, ((gw_place){file, 0}),
                              "there is no sweep.json beside it to say whose runs these are; move "
                              "it, or choose another folder");
}

static gw_status write_plan(const json_t *plan, const char *folder, gw_output_kind kind,
                            gw_error *err)
{
    const path file = path_of(folder, "sweep.json");
    gw_output output;
    gw_status status = gw_output_begin(&output, file.text, NULL, err);
    output.kind = kind;
    if (status == GW_OK && json_dumpf(plan, output.stream, 0) != 0 && !ferror(output.stream))
        status = GW_NO_MEMORY(err);
    return gw_output_end(&output, status, err);
}

/* A shard of the stored plan that still ran would write over the folders that get new numbers. */
static gw_status replace_plan(const gw_journal *journal, const gw_plan *stored, const char *folder,
                              gw_error *err)
{
    GW_TRY(visit_files(folder, check_unlocked, NULL, err));
    json_t *extended = gw_extended_plan(journal->plan, stored);
    gw_status status =
        extended ? gw_kept_runs_set_aside(journal->plan, stored, folder, err) : GW_NO_MEMORY(err);
    if (status == GW_OK)
        status = write_plan(extended, folder, GW_OUTPUT_UPDATE, err);
    json_decref(extended);
    if (status == GW_OK)
        gw_kept_runs_renumber(journal->plan, stored, folder, journal->report);
    return status;
}

/* Shards may start together, so each waits for its turn to look at the stored plan. */
static gw_status extend_if_larger(const gw_journal *journal, const char *folder, gw_error *err)
{
    const int descriptor = open(path_of(folder, "").text, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor >= 0)
        (void)flock(descriptor, LOCK_EX);
    gw_plan stored = {0};
    gw_status status = gw_journal_read_plan(folder, &stored, err);
    if (status == GW_OK && gw_plan_difference(journal->plan, &stored) &&
        gw_plan_extends(journal->plan, &stored))
        status = replace_plan(journal, &stored, folder, err);
    gw_plan_free(&stored);
    if (descriptor >= 0)
        (void)close(descriptor);
    return status;
}

static gw_status store_plan(const gw_journal *journal, const char *folder, gw_error *err)
{
    GW_TRY(visit_files(folder, refuse_orphan_file, (void *)folder, err));
    if (access(path_of(folder, "sweep.json").text, F_OK) != 0)
        GW_TRY(write_plan(journal->plan->json, folder, GW_OUTPUT_IF_NEW, err));
    return extend_if_larger(journal, folder, err);
}

static bool cut_unfinished_line(int descriptor)
{
    off_t end = lseek(descriptor, 0, SEEK_END);
    char last = 0;
    while (end > 0 && pread(descriptor, &last, 1, end - 1) == 1 && last != '\n')
        end--;
    return end >= 0 && ftruncate(descriptor, end) == 0;
}

static gw_status open_runs_file(loader *from, const char *folder, const char *suffix, gw_error *err)
{
    gw_journal *journal = from->journal;
    gw_format(journal->path, sizeof journal->path, "%s%s.jsonl", path_of(folder, "runs").text,
              suffix);
    const int descriptor = open(journal->path, O_RDWR | O_APPEND | O_CREAT | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return cannot_write(journal->path, err);
    gw_status status = lock(descriptor, journal->path, err);
    if (status == GW_OK && !cut_unfinished_line(descriptor))
        status = cannot_write(journal->path, err);
    if (status == GW_OK)
        status = visit_files(folder, load_file, from, err);
    journal->descriptor = descriptor;
    return status;
}

gw_status gw_journal_open(gw_journal *journal, const char *folder, const char *suffix,
                          gw_error *err)
{
    GW_TRY(store_plan(journal, folder, err));
    loader from = {.journal = journal};
    gw_status status =
        check_plan(&from, folder,
                   "choose another folder, or discard its runs with 'sweep --fresh', "
                   "or extend it by giving all its values and seeds, and more",
                   err);
    if (status == GW_OK)
        status = open_runs_file(&from, folder, suffix, err);
    gw_earlier_plans_free(&from.earlier);
    return status;
}
