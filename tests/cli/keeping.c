/* No command loses a file that a user has changed, or an earlier result of another kind. */
#include "support.h"

#include "io/output.h"
#include "io/study.h"

#include <sys/wait.h>
#include <unistd.h>

#define RUN "giveway run pavement-edge --no-plot -q -o r"
#define SOLVE "giveway solve wall-layer --no-plot -q -o r"

static void must(const char *command)
{
    ck_assert_msg(shell(command) == 0, "%s: %.500s", command, read_file("err.txt"));
}

static void must_be_silent(const char *command)
{
    must(command);
    ck_assert_msg(!strstr(read_file("err.txt"), "kept"), "%.500s", read_file("err.txt"));
}

/* A command, and a file that it writes. */
static const char *const writers[][2] = {
    {RUN, "r/scenario.yaml"},
    {RUN, "r/summary.json"},
    {SOLVE, "r/final.npy"},
    {"giveway compare pavement-edge --models orca --no-plot -o r", "r/results.csv"},
    {"giveway compare pavement-edge --models orca --no-plot -o r", "r/orca/scenario.yaml"},
    {"giveway sweep pavement-edge --seeds 2 --no-plot -o r", "r/means.csv"},
    {"giveway sweep pavement-edge --seeds 2 --keep --fresh --no-plot -o r", "r/runs/2/walkers.csv"},
    {"giveway verify --model orca --only passing --no-plot -o r", "r/verdicts.csv"},
    {"giveway plot in.csv --unit m -o r", "r/plot.svg"},
    {"giveway plot in.csv --unit m -o p.svg", "p.svg"},
    {"giveway plot in.csv --unit m -o p.html", "p.html"},
    {"giveway convert in.csv --unit m c.txt", "c.txt"},
    {"giveway convert in.csv --unit m c.sqlite", "c.sqlite"},
};

START_TEST(an_edit_is_kept_and_a_plain_rerun_keeps_nothing)
{
    const char *file = writers[_i][1];
    char command[256];
    write_file("in.csv", "id,t,x,y\n1,0,0,0\n1,1,1,0\n1,2,2,0\n");
    must(writers[_i][0]);
    must_be_silent(writers[_i][0]);
    for (int round = 0; round < 2; round++) {
        gw_format(command, sizeof command, "test -e mine || { echo | cat %s - >mine; }; cp mine %s",
                  file, file);
        must(command);
        must(writers[_i][0]);
        ASSERT_CONTAINS(read_file("err.txt"), file);
        ASSERT_CONTAINS(read_file("err.txt"), ".kept-1");
    }
    gw_format(command, sizeof command,
              "cmp mine %s.kept-1 && ! cmp mine %s && "
              "test $(find . -name '*kept*' -o -name '*earlier*' | wc -l) = 1",
              file, file);
    must(command);
}
END_TEST

START_TEST(a_scenario_is_edited_and_run_in_place)
{
    must(RUN " && echo '# first' >>r/scenario.yaml && giveway run r/scenario.yaml --no-plot -o r &&"
             "echo '# other' >>r/scenario.yaml && giveway run r/scenario.yaml --no-plot -o r");
    ASSERT_CONTAINS(read_file("r/scenario.yaml.kept-1"), "# first");
    ASSERT_CONTAINS(read_file("r/scenario.yaml.kept-2"), "# other");
    ASSERT_CONTAINS(read_file("r/summary.json"), "kept as scenario.yaml.kept-2");
}
END_TEST

START_TEST(an_edited_file_that_the_next_run_lacks_is_kept)
{
    must(RUN " --format txt && echo '# mine' >>r/trajectories.txt && " RUN " && " RUN
             " --format txt");
    ASSERT_CONTAINS(read_file("r/trajectories.txt.kept-1"), "# mine");
}
END_TEST

START_TEST(commands_that_take_turns_keep_one_result_each)
{
    must(RUN " && cp -r r before && " SOLVE " && diff -r before r/earlier-run");
    ASSERT_CONTAINS(read_file("err.txt"), "kept as earlier-run/");
    must(RUN " && " SOLVE " && ls -d r/*/");
    ck_assert_str_eq(read_file("out.txt"), "r/earlier-run/\nr/earlier-solve/\n");
    must("echo '# mine' >>r/earlier-run/scenario.yaml && " RUN " && " SOLVE);
    ASSERT_CONTAINS(read_file("r/earlier-run/scenario.yaml"), "# mine");
    ck_assert_int_eq(access("r/earlier-run-2/trajectories.csv", F_OK), 0);
}
END_TEST

static bool stop(const char *stage, size_t done, size_t total, void *user)
{
    (void)stage, (void)done, (void)total, (void)user;
    return false;
}

START_TEST(interrupted_runs_keep_the_whole_one)
{
    must(RUN " && cp -r r before");
    const gw_options options = {.size = sizeof options, .folder = "r", .progress = stop};
    for (int round = 0; round < 2; round++) {
        gw_error err;
        gw_result *result = NULL;
        ASSERT_OK(try_run("pavement-edge", "", &options, &result, &err));
        ck_assert(warns(keep_result(result), "kept as earlier-run/") == (round == 0));
    }
    must(SOLVE " && diff -r before r/earlier-run && test -d r/earlier-partial-run");
}
END_TEST

START_TEST(a_folder_of_the_first_release_is_kept_once)
{
    must("mkdir r && echo '# mine' >r/scenario.yaml");
    write_file("r/summary.json", "{\"format\": 1, \"giveway\": \"0.1.0\", \"partial\": false, "
                                 "\"files\": [\"scenario.yaml\", \"summary.json\"]}");
    must(RUN);
    ASSERT_CONTAINS(read_file("r/earlier-result/scenario.yaml"), "# mine");
    must_be_silent(RUN);
}
END_TEST

/* Such a summary is too long to be parsed whole. */
START_TEST(an_edit_in_the_middle_of_a_long_summary_is_kept)
{
#define CROWD "giveway run crowd.yaml --no-plot -q -o r"
    write_file("crowd.yaml", "{model: orca, time_limit: 0.2, walkers: [{count: 100, area: [0, 0, "
                             "20, 20], goal: [30, 0]}]}");
    must(CROWD " && test $(wc -c <r/summary.json) -gt 40000");
    must_be_silent(CROWD);
    must("sed -i 's/\"id\": 20,/\"id\": 99,/' r/summary.json && cp r/summary.json mine && " CROWD
         " && cmp mine r/summary.json.kept-1");
}
END_TEST

/* As for the frames of an animation. Their list is longer than the block that is read at once. */
START_TEST(a_rerun_of_very_many_files_keeps_nothing)
{
    const gw_options options = {.size = sizeof options, .folder = "r"};
    for (int round = 0; round < 2; round++) {
        gw_error err;
        gw_study work;
        gw_result *result = NULL;
        ASSERT_OK(gw_study_begin(&work, "plot", &options, &err));
        ASSERT_OK(gw_study_open_folder(&work, NULL, &err));
        for (int k = 0; k < 400; k++) {
            char name[128];
            FILE *file = NULL;
            gw_format(name, sizeof name, "%0100d", k);
            ASSERT_OK(gw_folder_add(work.folder, name, &file, &err));
        }
        ASSERT_OK(gw_study_start_summary(&work, &err));
        ASSERT_OK(gw_study_end(&work, gw_study_commit(&work, 0, &err), &result));
        ck_assert_uint_eq(gw_result_count(keep_result(result), "warnings"), 0);
    }
}
END_TEST

START_TEST(a_conversion_keeps_the_file_that_was_there)
{
    write_file("a.csv", "id,t,x,y\n1,0,0,0\n1,1,1,0\n");
    write_file("b.csv", "id,t,x,y\n7,0,0,0\n7,1,1,0\n");
    write_file("c.txt", "my notes\n");
    must("giveway convert a.csv c.txt --unit m && cp c.txt first");
    ck_assert_str_eq(read_file("c.txt.kept-1"), "my notes\n");
    /* The name depends on whether the file system has extended attributes. */
    must("giveway convert b.csv c.txt --unit m && "
         "{ cmp first c.txt.earlier || cmp first c.txt.kept-2; }");
    ASSERT_CONTAINS(read_file("err.txt"), "is kept as c.txt.");
}
END_TEST

/* As when mpirun starts the same conversion on every rank. */
START_TEST(writers_of_one_file_at_once_keep_the_users)
{
    enum { ROUNDS = 300, WRITERS = 4 };
    for (int round = 0; round < ROUNDS; round++) {
        char path[32];
        gw_format(path, sizeof path, "%d.txt", round);
        write_file(path, "mine\n");
#pragma omp parallel for num_threads(WRITERS)
        for (int k = 0; k < WRITERS; k++) {
            gw_output output;
            json_t *warnings = json_array();
            const gw_status status = gw_output_begin(&output, path, warnings, NULL);
            if (status == GW_OK)
                (void)fprintf(output.stream, "%d\n", k);
            (void)gw_output_end(&output, status, NULL);
            json_decref(warnings);
        }
    }
    must("cat *.txt.kept-* | grep -c mine");
    ck_assert_int_eq(strtol(read_file("out.txt"), NULL, 10), ROUNDS);
}
END_TEST

/* SQLite would apply that file to the new database, and then delete it. */
START_TEST(a_database_with_pending_changes_is_not_replaced)
{
    const char *const journal = _i ? "c.sqlite-wal" : "c.sqlite-journal";
    write_file("a.csv", "id,t,x,y\n1,0,0,0\n1,1,1,0\n");
    write_file("c.sqlite", "mine");
    write_file(journal, "my changes");
    ck_assert_int_eq(shell("giveway convert a.csv c.sqlite --unit m"), 1);
    ASSERT_CONTAINS(read_file("err.txt"), journal);
    ck_assert_str_eq(read_file("c.sqlite"), "mine");
    write_file(journal, "");
    must("giveway convert a.csv c.sqlite --unit m");
}
END_TEST

/* The second run would replace the database, or else remove it. */
START_TEST(a_run_leaves_a_database_with_pending_changes)
{
    const char *const rerun = _i ? RUN " --format sqlite" : RUN;
    must(RUN " --format sqlite && cp -r r before");
    write_file("r/trajectories.sqlite-wal", "my changes");
    ck_assert_int_eq(shell(rerun), 1);
    ASSERT_CONTAINS(read_file("err.txt"), "trajectories.sqlite-wal holds changes");
    must("rm r/trajectories.sqlite-wal && diff -r r before");
    must(rerun);
}
END_TEST

START_TEST(the_hidden_file_of_a_killed_writer_is_removed)
{
    gw_output living;
    const pid_t child = fork();
    if (child == 0)
        _exit(gw_output_begin(&living, "d/c.txt", NULL, NULL) != GW_OK);
    ck_assert_int_eq(waitpid(child, NULL, 0), child);
    must("test $(ls -A d | wc -l) = 1");
    gw_error err;
    ASSERT_OK(gw_output_begin(&living, "d/c.txt", NULL, &err));
    write_file("a.csv", "id,t,x,y\n1,0,0,0\n1,1,1,0\n");
    must("giveway convert a.csv d/c.txt --unit m");
    ck_assert_int_eq(access(living.hidden, F_OK), 0);
    (void)gw_output_end(&living, GW_ERR_IO, NULL);
    must("ls -A d");
    ck_assert_str_eq(read_file("out.txt"), "c.txt\n");
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, an_edit_is_kept_and_a_plain_rerun_keeps_nothing, writers);
    tcase_add_test(tests, a_scenario_is_edited_and_run_in_place);
    tcase_add_test(tests, an_edited_file_that_the_next_run_lacks_is_kept);
    tcase_add_test(tests, commands_that_take_turns_keep_one_result_each);
    tcase_add_test(tests, interrupted_runs_keep_the_whole_one);
    tcase_add_test(tests, a_folder_of_the_first_release_is_kept_once);
    tcase_add_test(tests, an_edit_in_the_middle_of_a_long_summary_is_kept);
    tcase_add_test(tests, a_rerun_of_very_many_files_keeps_nothing);
    tcase_add_test(tests, a_conversion_keeps_the_file_that_was_there);
    tcase_add_test(tests, writers_of_one_file_at_once_keep_the_users);
    tcase_add_loop_test(tests, a_database_with_pending_changes_is_not_replaced, 0, 2);
    tcase_add_loop_test(tests, a_run_leaves_a_database_with_pending_changes, 0, 2);
    tcase_add_test(tests, the_hidden_file_of_a_killed_writer_is_removed);
}
