#include "support.h"

#include "selection.h"

#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MAX_KEPT = 1024, EXIT_SKIPPED = 77 /* as in CMakeLists.txt */ };

static struct {
    void *thing;
    void (*destroy)(void *);
} kept[MAX_KEPT];
static size_t kept_count;
static int skipped_count;
static TCase *slow;
static char all_folders[] = "/tmp/giveway-tests-XXXXXX";

void *keep(void *thing, void (*destroy)(void *))
{
    ck_assert_ptr_nonnull(thing);
    ck_assert_uint_lt(kept_count, MAX_KEPT);
    kept[kept_count].thing = thing;
    kept[kept_count++].destroy = destroy;
    return thing;
}

void add_unless(const char *reason, TCase *tests, const TTest *test, int rounds)
{
    if (!reason) {
        tcase_add_loop_test(tests, test, 0, rounds);
        return;
    }
    int chosen = 0;
    for (int round = 0; round < rounds; round++)
        chosen += is_chosen(test->name, round);
    if (chosen > 0)
        printf("Skipped %d: %s, since %s.\n", chosen, test->name, reason);
    skipped_count += chosen;
}

TCase *slow_tests(void)
{
    return slow;
}

void add_partly_slow(TCase *tests, const TTest *test, int quick_rounds, int rounds)
{
    tcase_add_loop_test(tests, test, 0, quick_rounds);
    tcase_add_loop_test(slow, test, quick_rounds, rounds);
}

const char *without_data(void)
{
    const char *folder = getenv("GIVEWAY_DATA");
    return folder && *folder ? NULL : "GIVEWAY_DATA is not set";
}

const char *without_program(const char *name)
{
    static char reason[64];
    const char *folders = getenv("PATH");
    while (folders && *folders) {
        const size_t length = strcspn(folders, ":");
        char path[PATH_MAX];
        gw_format(path, sizeof path, "%.*s/%s", (int)length, folders, name);
        if (access(path, X_OK) == 0)
            return NULL;
        folders += length + (folders[length] == ':');
    }
    gw_format(reason, sizeof reason, "%s is not installed", name);
    return reason;
}

const char *data_path(const char *name)
{
    char *path = keep(malloc(PATH_MAX), free);
    gw_format(path, PATH_MAX, "%s/%s", getenv("GIVEWAY_DATA"), name);
    return path;
}

static void destroy_result(void *result)
{
    gw_result_destroy(result);
}

const gw_result *keep_result(gw_result *result)
{
    return keep(result, destroy_result);
}

void assert_near(double value, double expected, double tolerance, const char *what,
                 const char *file, int line)
{
    if (!(fabs(value - expected) <= tolerance))
        ck_abort_msg("%s:%d: %s = %.12g, expected %.12g +- %.3g", file, line, what, value, expected,
                     tolerance);
}

static bool next_setting(char **rest, const char **key, const char **value)
{
    if (!*rest || !**rest)
        return false;
    char *setting = strsep(rest, ";");
    setting += strspn(setting, " ");
    *key = strsep(&setting, "=");
    *value = setting;
    return true;
}

static void destroy_problem(void *problem)
{
    gw_problem_destroy(problem);
}

static gw_status try_load(const char *problem, const char *settings, gw_problem **out,
                          gw_error *err)
{
    gw_status status = strchr(problem, ':') ? gw_problem_parse(problem, "test.yaml", out, err)
                                            : gw_problem_load(problem, out, err);
    if (status == GW_OK)
        (void)keep(*out, destroy_problem);
    char *rest = keep(strdup(settings), free);
    for (const char *key = NULL, *value = NULL;
         status == GW_OK && next_setting(&rest, &key, &value);)
        status = gw_problem_set(*out, key, value, err);
    return status;
}

gw_problem *load_problem(const char *problem, const char *settings)
{
    gw_error err;
    gw_problem *loaded = NULL;
    ASSERT_OK(try_load(problem, settings, &loaded, &err));
    return loaded;
}

gw_status try_study(study_fn *work, const char *problem, const char *settings,
                    const gw_options *options, gw_result **out, gw_error *err)
{
    gw_problem *loaded = NULL;
    const gw_status status = try_load(problem, settings, &loaded, err);
    return status == GW_OK ? work(loaded, options, out, err) : status;
}

const gw_result *study_problem(study_fn *work, const gw_problem *problem)
{
    gw_error err;
    gw_result *result = NULL;
    ASSERT_OK(work(problem, NULL, &result, &err));
    return keep_result(result);
}

const gw_result *study(study_fn *work, const char *problem, const char *settings)
{
    return study_problem(work, load_problem(problem, settings));
}

gw_status try_run(const char *scenario, const char *settings, const gw_options *options,
                  gw_result **out, gw_error *err)
{
    gw_scenario *loaded = NULL;
    gw_status status = strchr(scenario, ':')
                           ? gw_scenario_parse(scenario, "test.yaml", &loaded, err)
                           : gw_scenario_load(scenario, &loaded, err);
    char *rest = keep(strdup(settings), free);
    for (const char *key = NULL, *value = NULL;
         status == GW_OK && next_setting(&rest, &key, &value);)
        status = gw_scenario_set(loaded, key, value, err);
    if (status == GW_OK)
        status = gw_run(loaded, options, out, err);
    gw_scenario_destroy(loaded);
    return status;
}

const gw_result *run(const char *scenario, const char *settings)
{
    gw_error err;
    gw_result *result = NULL;
    ASSERT_OK(try_run(scenario, settings, NULL, &result, &err));
    return keep_result(result);
}

const char *const *pairs_of(const char *settings)
{
    const char **pairs = keep(calloc(strlen(settings) + 1, sizeof *pairs), free);
    char *rest = keep(strdup(settings), free);
    for (const char **pair = pairs; next_setting(&rest, pair, pair + 1);)
        pair += 2;
    return pairs;
}

static void destroy_tracks(void *tracks)
{
    gw_tracks_destroy(tracks);
}

gw_status try_tracks(const char *path, const char *settings, gw_tracks **out, gw_error *err)
{
    const gw_status status = gw_tracks_load(path, pairs_of(settings), out, err);
    if (status == GW_OK)
        (void)keep(*out, destroy_tracks);
    return status;
}

gw_tracks *load_tracks(const char *path, const char *settings)
{
    gw_error err;
    gw_tracks *tracks = NULL;
    ASSERT_OK(try_tracks(path, settings, &tracks, &err));
    return tracks;
}

const gw_result *measure_tracks(const gw_tracks *tracks, const char *settings)
{
    gw_error err;
    gw_result *result = NULL;
    ASSERT_OK(gw_metrics(tracks, pairs_of(settings), NULL, &result, &err));
    return keep_result(result);
}

const char *read_file(const char *path)
{
    FILE *file = fopen(path, "rb");
    ck_assert_msg(file, "cannot open %s", path);
    (void)fseek(file, 0, SEEK_END);
    const size_t length = (size_t)ftell(file);
    char *text = keep(calloc(length + 1, 1), free);
    rewind(file);
    ck_assert_uint_eq(fread(text, 1, length, file), length);
    (void)fclose(file);
    return text;
}

void write_bytes(const char *path, const char *bytes, size_t length)
{
    FILE *file = fopen(path, "wb");
    ck_assert_msg(file, "cannot create %s", path);
    ck_assert_uint_eq(fwrite(bytes, 1, length, file), length);
    ck_assert_int_eq(fclose(file), 0);
}

void write_file(const char *path, const char *text)
{
    write_bytes(path, text, strlen(text));
}

bool warns(const gw_result *result, const char *part)
{
    for (size_t i = 1; i <= gw_result_count(result, "warnings"); i++) {
        char path[32];
        gw_format(path, sizeof path, "warnings.%zu", i);
        if (strstr(gw_result_text(result, path), part))
            return true;
    }
    return false;
}

double cell(const gw_result *result, const char *table, const char *column, size_t row)
{
    const gw_table *found = gw_result_table(result, table);
    if (!found || row >= gw_table_rows(found) || !gw_table_column(found, column))
        ck_abort_msg("%s has no %s in row %zu", table, column, row);
    return gw_table_column(found, column)[row];
}

int shell(const char *command)
{
    char line[4096];
    gw_format(line, sizeof line, "PATH='%s':$PATH; (%s) >out.txt 2>err.txt", COMMAND_FOLDER,
              command);
    const int status = system(line); // NOLINT(cert-env33-c): the command line is what is tested
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

static void enter_new_folder(void)
{
    char folder[64];
    gw_format(folder, sizeof folder, "%s/XXXXXX", all_folders);
    ck_assert_ptr_nonnull(mkdtemp(folder));
    ck_assert_int_eq(chdir(folder), 0);
}

static void free_kept(void)
{
    while (kept_count > 0) {
        kept_count--;
        kept[kept_count].destroy(kept[kept_count].thing);
    }
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *where)
{
    (void)status, (void)kind, (void)where;
    return remove(path);
}

static TCase *add_case(Suite *suite, const char *name)
{
    TCase *tests = tcase_create(name);
    tcase_set_tags(tests, name);
    tcase_set_timeout(tests, 300);
    tcase_add_checked_fixture(tests, enter_new_folder, free_kept);
    suite_add_tcase(suite, tests);
    return tests;
}

int main(int argc, char **argv)
{
    if (argc != 1 || !mkdtemp(all_folders))
        return EXIT_FAILURE;
    Suite *suite = suite_create(argv[0]);
    TCase *tests = add_case(suite, "quick");
    slow = add_case(suite, "slow");
    add_tests(tests);
    const bool is_complete = found_every_chosen_test();
    (void)fflush(stdout); /* or else each test's process would print the skips again */
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const int ran = srunner_ntests_run(runner);
    const int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    (void)nftw(all_folders, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    if (is_complete && ran == 0 && skipped_count > 0)
        return EXIT_SKIPPED;
    return is_complete && ran > 0 && failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
