/* The inputs and results that release 0.2.0 stored still open. Each result is made again in its own
 * folder, and must keep its keys, columns and files. tests/release/store.sh wrote them. */
#include "support.h"

#include <jansson.h>

#define STORED SOURCE_FOLDER "/tests/stored/0.2.0/files"

enum { COMMANDS = 18, MAX_PATH = 1024 };

static void destroy_json(void *json)
{
    json_decref(json);
}

static json_t *load_summary(const char *root, const char *folder)
{
    char path[MAX_PATH];
    gw_format(path, sizeof path, "%s/%s/summary.json", root, folder);
    json_t *summary = keep(json_load_file(path, 0, NULL), destroy_json);
    ck_assert_msg(summary, "%s does not open", path);
    return summary;
}

/* A list stands for its first entry. */
static void expect_keys(json_t *stored, const json_t *now, const char *folder)
{
    if (json_array_size(stored) > 0)
        expect_keys(json_array_get(stored, 0), json_array_get(now, 0), folder);
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(stored, key, value)
    {
        ck_assert_msg(json_object_get(now, key), "%s/summary.json has lost %s", folder, key);
        expect_keys(value, json_object_get(now, key), folder);
    }
}

/* A table may gain columns at its end. */
static void expect_file(const char *folder, const char *name)
{
    char path[MAX_PATH];
    gw_format(path, sizeof path, "%s/%s", folder, name);
    const char *now = keep(strdup(read_file(path)), free);
    if (!strstr(name, ".csv"))
        return;
    gw_format(path, sizeof path, STORED "/%s/%s", folder, name);
    const char *stored = read_file(path);
    const size_t length = strcspn(stored, "\n");
    ck_assert_msg(strncmp(now, stored, length) == 0 && strchr(",\n", now[length]),
                  "%s has other columns now", path);
}

START_TEST(a_stored_result_is_made_again_in_its_folder)
{
    char *lines = keep(strdup(read_file(STORED "/commands.txt")), free);
    char *words = NULL;
    for (int k = 0; k <= _i; k++)
        words = strsep(&lines, "\n");
    ck_assert_int_eq(*lines == '\0', _i == COMMANDS - 1);
    const char *folder = strsep(&words, " ");
    char command[2 * MAX_PATH];
    gw_format(command, sizeof command, "cp -r '" STORED "'/* . && giveway %s --no-plot -o %s",
              words, folder);
    ck_assert_msg(shell(command) == 0, "%s: %s", words, read_file("err.txt"));

    json_t *stored = load_summary(STORED, folder);
    const json_t *now = load_summary(".", folder);
    expect_keys(stored, now, folder);
    ck_assert(json_equal(json_object_get(stored, "status"), json_object_get(now, "status")));
    const json_t *files = json_object_get(stored, "files");
    for (size_t k = 0; k < json_array_size(files); k++)
        expect_file(folder, json_string_value(json_array_get(files, k)));
    /* Its checksums were understood, so nothing was taken for a user's edit. */
    ck_assert_int_eq(shell("find . -name '*.kept-*' -o -name 'earlier-*'"), 0);
    ck_assert_str_eq(read_file("out.txt"), "");
}
END_TEST

START_TEST(a_stored_sweep_is_extended)
{
    ck_assert_int_eq(shell("cp -r '" STORED "'/* . && giveway sweep leave.yaml --seeds 3 "
                           "--vary model=cfsm,nash-crowd --no-plot -o sweep"),
                     0);
    ASSERT_CONTAINS(read_file("out.txt"), "4 reused");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_stored_result_is_made_again_in_its_folder, 0, COMMANDS);
    tcase_add_test(tests, a_stored_sweep_is_extended);
}
