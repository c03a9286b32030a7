/* Sweeps that are extended, stall, lack a shard, or meet a hangup or an idle launcher. */
#include "support.h"

#include <unistd.h>

#define SWEEP "giveway sweep pair.yaml --no-plot --threads 1 "
/* The columns before that of the time. */
#define NUMBERS(folder)                                                                 \
    "awk -F, 'NR == 1 { while ($(n + 1) !~ /^timing/) n++ } { NF = n; print }' " folder \
    "/results.csv >" folder ".txt"

static void must(const char *command)
{
    write_file("pair.yaml",
               "{model: orca, walkers: [{count: 2, area: [0, 0, 2, 2], goal: [5, 1]}]}");
    ck_assert_msg(shell(command) == 0, "%s: %.500s", command, read_file("err.txt"));
}

#define WHOLE "--vary 'walkers.1.speed=0.8,1,1.2' --vary model=sfm,anda,orca --seeds 3 "

START_TEST(an_extended_sweep_equals_one_done_at_once)
{
    must(SWEEP WHOLE "--keep -o whole");
    must(SWEEP "--vary 'walkers.1.speed=1.2,1' --vary model=orca --seeds 2 --keep -o grown");
    must(SWEEP "--vary 'walkers.1.speed=1.2,1' --vary model=orca,sfm --seeds 2 --keep -o grown");
    ASSERT_CONTAINS(read_file("out.txt"), " 4 reused");
    must(SWEEP WHOLE "--keep -o grown");
    ASSERT_CONTAINS(read_file("out.txt"), " 8 reused");
    must(NUMBERS("whole") " && " NUMBERS("grown") " && cmp whole.txt grown.txt && "
                                                  "diff -r -x summary.json whole/runs grown/runs");
    must("giveway merge grown --no-plot -o merged && " NUMBERS(
        "merged") " && cmp whole.txt merged.txt");
    ck_assert_str_eq(read_file("err.txt"), "");
}
END_TEST

START_TEST(shards_extend_a_sweep_together)
{
    must(SWEEP "--seeds 3 -o s; for k in 1 2 3; do " SWEEP "--seeds 8 --shard $k/3 -o s & done; "
               "wait; giveway merge s && test $(cat s/journal/*.jsonl | wc -l) = 8");
    ASSERT_CONTAINS(read_file("s/summary.json"), "\"runs\": 8,");
}
END_TEST

/* It would go on writing runs/N by the old numbers. flock holds the lock of such a shard. */
START_TEST(a_sweep_is_not_extended_under_a_running_shard)
{
    must(SWEEP "--vary model=orca --seeds 2 --keep --shard 1/2 -o s && cp -r s before");
    ck_assert_int_eq(shell("flock s/journal/runs-1-of-2.jsonl " SWEEP
                           "--vary model=sfm,orca --seeds 2 --keep -o s"),
                     1);
    ASSERT_CONTAINS(read_file("err.txt"), "a running shard is writing this");
    must("diff -r before s");
}
END_TEST

START_TEST(a_stored_sweep_is_extended)
{
    must("cp -r '" SOURCE_FOLDER "/tests/stored/format-1/sweep' . && "
         "giveway sweep pavement-edge --vary orca.horizon=0.5,1,2 --seeds 2 --no-plot -o sweep");
    ASSERT_CONTAINS(read_file("out.txt"), "6 runs");
    ASSERT_CONTAINS(read_file("out.txt"), " 2 reused");
}
END_TEST

START_TEST(merge_names_the_missing_shard)
{
    must(SWEEP "--seeds 8 --shard 1/4 -o a && " SWEEP "--seeds 8 --shard 2/4 -o b && " SWEEP
               "--seeds 8 --shard 4/4 -o b && sed -i 1d b/journal/runs-4-of-4.jsonl");
    ck_assert_int_eq(shell("giveway merge a b -o m"), 3);
    ASSERT_CONTAINS(read_file("err.txt"),
                    "warning: shard 3/4 is missing, shard 4/4 is unfinished;");
}
END_TEST

/* The wall leaves no way to the goal behind it. */
START_TEST(a_stalled_run_has_no_duration_to_average)
{
    write_file("wall.yaml",
               "{model: orca, domain: {box: [0, 0, 9, 4], obstacles: [[[6, 0], [7, 0], "
               "[7, 4], [6, 4]]]}, walkers: [{start: [1, 1], goal: [4, 1]}]}");
    must("giveway sweep wall.yaml --vary 'walkers.1.goal=[4,1],[8,1]' --seeds 2 --no-plot -o s");
    ASSERT_CONTAINS(read_file("out.txt"), "0 failed, 2 stalled");
    ASSERT_CONTAINS(read_file("err.txt"), "2 of the runs stalled, first run 3");
    must("grep ^1.*metrics.duration s/means.csv && grep ^2.*metrics.arrived s/means.csv && "
         "! grep ^2.*metrics.duration s/means.csv");
}
END_TEST

static const char *const measures[][3] = {
    {"min_distance", "metrics.min_distance", "min_distance"},
    {"metrics.min_distance", "metrics.min_distance", "min_distance"},
    {"mean_path_length", "metrics.mean_path_length", "metrics.mean_path_length"},
    {"travel_time", "walkers.1.travel_time", "walkers.1.travel_time"}};

START_TEST(a_measure_has_one_name_in_sweep_and_compare)
{
    gw_error err;
    gw_scenario *scenario = NULL;
    gw_result *result[2] = {0};
    const char *name = measures[_i][0];
    ASSERT_OK(gw_scenario_load("corridor", &scenario, &err));
    ASSERT_OK(gw_sweep(scenario, (const char *[]){"vary", "model=sfm,orca", "measures", name, NULL},
                       NULL, &result[0], &err));
    ASSERT_OK(gw_compare(scenario, NULL,
                         (const char *[]){"models", "sfm,orca", "measures", name, NULL}, NULL,
                         &result[1], &err));
    gw_scenario_destroy(scenario);
    for (int k = 0; k < 2; k++)
        ck_assert_str_eq(gw_result_text(keep_result(result[k]), "measures.1"), measures[_i][1 + k]);
    for (size_t row = 0; row < 2; row++)
        ASSERT_NEAR(cell(result[0], "results", measures[_i][1], row),
                    cell(result[1], "results", measures[_i][2], row), 1e-12);
}
END_TEST

/* The signal comes once a run is in the journal. */
#define HANG_UP(prefix, seeds)               \
    prefix SWEEP "--seeds " seeds " -o s & " \
                 "until test -s s/journal/runs.jsonl; do sleep 0.01; done; kill -HUP $!; wait $!"

START_TEST(a_hangup_saves_the_sweep_unless_it_is_ignored)
{
    must("true");
    ck_assert_int_eq(
        shell(_i ? HANG_UP("trap '' HUP; ", "200") : HANG_UP("env --default-signal=HUP ", "20000")),
        _i ? 0 : 3);
    must("test -s s/results.csv && test -z \"$(find s -name '*giveway-part')\"");
}
END_TEST

START_TEST(a_launcher_without_other_ranks_is_warned_of)
{
    /* A copy of the command has no giveway-mpi beside it. */
    must(_i ? "cp \"$(command -v giveway)\" alone && PMI_SIZE=4 ./alone sweep pair.yaml --seeds 2 "
              "-o s"
            : "ASAN_OPTIONS=detect_leaks=0 OMPI_MCA_btl=self OMPI_MCA_oob_tcp_if_include=lo "
              "OMPI_MCA_ess_singleton_isolated=1 PMI_SIZE=4 " SWEEP "--seeds 2 -o s");
    ASSERT_CONTAINS(read_file("err.txt"), "PMI_SIZE announces 4 ranks");
    ASSERT_CONTAINS(read_file("out.txt"), "2 runs");
}
END_TEST

/* Even with --fresh, and after rank 0 has ended and released its locks. */
START_TEST(a_later_rank_that_is_alone_leaves_the_sweep_to_rank_0)
{
    must(SWEEP "--seeds 2 -o s && cp -r s before && cp \"$(command -v giveway)\" alone");
    char command[512];
    gw_format(command, sizeof command,
              "ASAN_OPTIONS=detect_leaks=0 OMPI_MCA_btl=self OMPI_MCA_oob_tcp_if_include=lo "
              "OMPI_MCA_ess_singleton_isolated=1 PMI_SIZE=4 PMI_RANK=2 %s sweep pair.yaml "
              "--seeds 3 --fresh -o s",
              _i ? "./alone" : "giveway");
    ck_assert_int_eq(shell(command), 2);
    ASSERT_CONTAINS(read_file("err.txt"), "rank 2 leaves the whole sweep to rank 0");
    ASSERT_CONTAINS(read_file("err.txt"), "srun --mpi=pmix, or give each rank a --shard");
    must("diff -r before s");
}
END_TEST

START_TEST(a_shell_that_srun_has_started_sweeps_without_mpi)
{
    must("SLURM_STEP_ID=0 SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=0 " SWEEP
         "--seeds 2 -o s </dev/ptmx");
    ASSERT_CONTAINS(read_file("err.txt"), "this is a shell that srun has started");
    ASSERT_CONTAINS(read_file("out.txt"), "2 runs");
}
END_TEST

/* Root may write anywhere, so the test gives up its rights. */
START_TEST(a_read_only_folder_is_named_as_the_cause)
{
    enum { NOBODY = 65534 };
    gw_error err;
    gw_scenario *scenario = NULL;
    gw_result *result = NULL;
    must("chmod 755 . && mkdir -m 555 s");
    const bool is_root = geteuid() == 0;
    ASSERT_OK(gw_scenario_load("pavement-edge", &scenario, &err));
    ck_assert(!is_root || seteuid(NOBODY) == 0);
    const gw_options options = {.size = sizeof options, .folder = "s"};
    const gw_status status =
        gw_sweep(scenario, pairs_of(_i ? "shard=1/2" : "seeds=1"), &options, &result, &err);
    ck_assert(!is_root || seteuid(0) == 0);
    gw_scenario_destroy(scenario);
    ck_assert_int_eq(status, GW_ERR_IO);
    ASSERT_CONTAINS(err.message, "Permission denied");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, an_extended_sweep_equals_one_done_at_once);
    tcase_add_test(tests, shards_extend_a_sweep_together);
    tcase_add_test(tests, a_sweep_is_not_extended_under_a_running_shard);
    tcase_add_test(tests, a_stored_sweep_is_extended);
    tcase_add_test(tests, merge_names_the_missing_shard);
    tcase_add_test(tests, a_stalled_run_has_no_duration_to_average);
    ADD_LOOP(tests, a_measure_has_one_name_in_sweep_and_compare, measures);
    tcase_add_loop_test(tests, a_hangup_saves_the_sweep_unless_it_is_ignored, 0, 2);
    tcase_add_loop_test(tests, a_launcher_without_other_ranks_is_warned_of, 0, 2);
    tcase_add_loop_test(tests, a_later_rank_that_is_alone_leaves_the_sweep_to_rank_0, 0, 2);
    tcase_add_test(tests, a_shell_that_srun_has_started_sweeps_without_mpi);
    tcase_add_loop_test(tests, a_read_only_folder_is_named_as_the_cause, 0, 2);
}
