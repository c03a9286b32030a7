/* What docs/limits.md promises of the command, under caps on memory and on work. */
#include "support.h"

#include <unistd.h>

/* The sanitizers reserve more addresses than any cap allows. */
#ifdef __SANITIZE_ADDRESS__
#define CAPS "export GIVEWAY_MEMORY=1000; ulimit -t 60; "
#else
#define CAPS "export OMP_NUM_THREADS=2; ulimit -v 1000000; ulimit -t 60; "
#endif
#define INPUTS SOURCE_FOLDER "/tests/fuzz/inputs/"

static const char *const excesses[][2] = {
    {"truncate -s 65M a.yaml; giveway run a.yaml", "MB"},
    {"giveway run /dev/zero", "MB"},
    {"giveway metrics /dev/zero", "it is not text"},
    {"yes '[' | head -n 100000 >a.yaml; giveway run a.yaml", "nested over 32 deep"},
    {"giveway run '" INPUTS "scenario/bad-alias-bomb'", "aliases stand for over 64 MB"},
    {"(echo 'a0: &a0 [1]'; for k in $(seq 40); do echo \"a$k: &a$k [*a$((k - 1))]\"; done) "
     ">a.yaml; giveway run a.yaml",
     "nest over 32 deep"},
    {"giveway run '" INPUTS "scenario/bad-deep-wkt'", "expected fewer collections"},
    {"giveway run corner --set 'domain.wkt=POLYGON ((0 0, 9 0, 9 9, 0 0)), (5 1, 6 1, 6 2, 5 1))'",
     "expected POLYGON or LINESTRING at"},
    {"giveway solve rotating --set \"initial=$(cat '" INPUTS "formula/bad-long-mistake')\"",
     "at column 1: there is a mistake"},
    {"giveway run corner --set walkers.1.count=1000000000", "GB of memory"},
    {"giveway run corner --set walkers.1.count=100000", "has room for about"},
    {"giveway solve rotating --set cells=100000", "GB of memory"},
    {"giveway solve riccati --set cells=100000", "GB of memory"},
    {"giveway solve speed-gradient --set cells=100000", "GB of memory"},
    {"giveway solve rotating --set cells=1000 --set steps=1000000000", "cells times steps"},
    {"giveway solve rotating --set cells=1000 --set steps=1_000_000_000", "cells times steps"},
    {"giveway solve torus-game --set cells=512 --set steps=4 --set snapshots=500",
     "setting snapshots=500: the array of snapshots"},
    {"giveway run doorway --model mean-field --set mean-field.cell_size=0.02 --set time_limit=0.1 "
     "--set mean-field.density_frames=1000",
     "lower density_frames"},
    {"giveway run pillar --set fp-nash.cells=100000", "GB of memory"},
    {"giveway run huber-135 --set fp-nash.cells=20000 --set fp-nash.steps=1000000", "GB of memory"},
    {"giveway run huber-135 --set fp-nash.cells=1000000", "20000 modes"},
    {"GIVEWAY_MEMORY=1G giveway run corner", "a number of MB"},
    {"giveway run corner --model cnm --set cnm.cell_size=0.002", "the limit is 2.5e+07"},
    {"giveway run head-on --set hjb-game.cell_size=0.0001", "cell_size"},
    {"giveway run circle-swap --set horizon=1000000 --set orca.dt=0.0001 --set frame_interval=100",
     "steps of dt"},
    {"giveway run circle-swap --set horizon=1000000 --set frame_interval=0.00001", "rows"},
    {"printf 'type octile\\nheight 99999\\nwidth 99999\\nmap\\n' >a.map; giveway run cnm-map-1 "
     "--set 'domain={map: a.map}'",
     "sides up to 10000"},
    {"printf 'id,t,x,y\\n1,0,0,0\\n1,0.5,1,1\\n1,1e8,2,2\\n' >a.csv; giveway convert a.csv b.csv "
     "--unit m --resample 1000",
     "1e+11 rows"},
    {"giveway run closed-loop-pair --set closed-loop.cells=10001", "use fewer cells"},
    {"giveway run closed-loop-pair --set closed-loop.cells=13 --set closed-loop.samples=1e8",
     "lower samples"},
    {"giveway run doorway --model mean-field --set mean-field.cell_size=0.01", "GB of memory"},
    {"giveway run doorway --model mean-field --set walkers.1.delay=1e6", "lower time_limit"},
    {"giveway run head-on --model fp-nash:people --set walkers.1.goal=[1e7,0]", "shorten its walk"},
    {"giveway run evacuation --model hjb-game:people --set 'walkers=[{count: 501, area: [0, 0, 19, "
     "10], "
     "radius: 0.1, goal: [19, 5]}]'",
     "at most 500 walkers"},
    {"giveway solve follow-path --set cells=100000", "use fewer cells, knots or steps"},
    {"giveway solve follow-path --set control=time-and-place --set knots=1e6", "GB of memory"},
    {"giveway converge follow-path --set levels=10", "GB of memory"},
    {"giveway solve torus-game --set cells=1e9", "GB of memory"},
    {"giveway solve torus-game --set cells=64 --set steps=1e6", "1000000 steps"},
    {"giveway solve intruder --set cells=2000", "GB of memory"},
    {"giveway solve ergodic --set cells=2000", "a sparse solve on 2000 by 2000 cells"},
    {"giveway solve desai-zwanzig --set cells=1e9", "GB of memory"},
    {"giveway solve correlated-ou --set cells=100000", "GB of memory"},
    {"giveway solve osher-shu-2d --set cells=100000", "GB of memory"},
    {"(echo 'a0: &a0 {k: 1}'; for k in $(seq 40); do echo \"a$k: &a$k {<<: [*a$((k - 1)), "
     "*a$((k - 1))]}\"; done) >a.yaml; giveway run a.yaml",
     "aliases stand for over 64 MB"},
    {"for k in $(seq 320); do echo \"LINESTRING ($k 0, $k 400) LINESTRING (0 $k, 400 $k)\"; done "
     ">a.wkt; giveway run corner --set domain=a.wkt",
     "cross each other over 100000 times"},
    {"yes '' | head -c 1M | gzip >a; cat a a a a a >b; cat b b b b >a.gz; giveway metrics a.gz",
     "over 250 times its size"},
    {"giveway draw corner --window 0,0,1e18,1e18", "within +-1e+09"},
    {"giveway metrics '" INPUTS "text_tracks/dates' --line 0,0,1e18,1", "within +-1e+09"},
    {"giveway run corner --animate a.gif --size 99999", "7680 pixels"},
    {"printf 'id,t,x,y\\n1,0,0,0\\n1,9,1,1\\n' >a.csv; giveway plot a.csv --unit m --animate "
     "frames "
     "--speed 0.001",
     "20000 are the most"},
    {"giveway sweep corner --vary orca.horizon=1:1e18:1", "1000000 runs"},
    {"giveway sweep corner --seeds 1e6", "GB of memory"},
    {"giveway verify --seeds 1e9", "from 1 to 1000"},
    {"giveway verify --seed 2147483647", "leaves no room"},
};

START_TEST(past_a_limit_comes_a_refusal)
{
    char command[1024];
    gw_format(command, sizeof command, CAPS "%s", excesses[_i][0]);
    const int status = shell(command);
    ck_assert_msg(status == 2, "%s gave %d: %.300s", command, status, read_file("err.txt"));
    ASSERT_CONTAINS(read_file("err.txt"), excesses[_i][1]);
    ck_assert_int_ne(access("out", F_OK), 0);
}
END_TEST

static const char *const writers[] = {"run corner --format txt,sqlite",
                                      "compare cnm-map-4",
                                      "sweep cnm-map-4 --seeds 40",
                                      "solve double-well",
                                      "converge wall-layer",
                                      "reproduce orca",
                                      "verify --model orca --only passing",
                                      "metrics in",
                                      "plot in",
                                      "score in --models orca"};

START_TEST(a_full_disk_is_an_error_and_leaves_no_part)
{
    char command[512];
    gw_format(command, sizeof command,
              "giveway run pavement-edge --no-plot -o in; ulimit -f 16; giveway %s -o out",
              writers[_i]);
    ck_assert_int_eq(shell(command), 1);
    ASSERT_CONTAINS(read_file("err.txt"), "cannot write");
    ck_assert_int_eq(shell("find . -name '*giveway-part*' -o -path './out/summary.json'"), 0);
    ck_assert_str_eq(read_file("out.txt"), "");
}
END_TEST

START_TEST(a_closed_pipe_costs_no_file)
{
    ck_assert_int_eq(shell("mkfifo gone; (read line <gone; giveway run corner --no-plot; echo $? "
                           ">status) | (exec <&-; echo >gone)"),
                     0);
    ck_assert_str_eq(read_file("status"), "1\n");
    ck_assert_str_eq(read_file("err.txt"), "");
    ASSERT_CONTAINS(read_file("out/corner/summary.json"), "\"arrived\": 20");
}
END_TEST

/* Each would take minutes. The signal comes once the folder is there, and so the work has begun. */
static const char *const long_jobs[] = {
    "run counterflow --set anda.dt=0.0001 --set anda.tau_psi=0.01",
    "run doorway --set fp-nash.tolerance=0.001",
    "run cnm-map-7 --model cbs --set cbs.time_budget=600",
    "compare counterflow --models anda,sfm --set anda.dt=0.0001 --set anda.tau_psi=0.01",
    "solve rotating --set scheme=central --set cells=256 --set steps=1000000",
    "run closed-loop-pair --set closed-loop.samples=1e7",
    "run doorway --model mean-field --set mean-field.cell_size=0.1 --set mean-field.crowding=100",
    "solve follow-path --set 'path=[sin(1e9*t), 0]' --set cells=16 --set steps=40000",
    "solve congestion-game --set cells=64 --set steps=100000",
    "solve correlated-ou --set horizon=1e12",
    "sweep counterflow --seeds 1000",
    "verify --seeds 1000",
    "reproduce"};

START_TEST(ctrl_c_ends_the_work_and_marks_it_partial)
{
    char command[512];
    gw_format(command, sizeof command,
              CAPS "giveway %s --no-plot -o out & while kill -0 $! && [ ! -d out ]; do :; done; "
                   "kill -INT $!; wait $!",
              long_jobs[_i]);
    ck_assert_int_eq(shell(command), 3);
    ASSERT_CONTAINS(read_file("out/summary.json"), "\"partial\": true");
    ASSERT_CONTAINS(read_file("out/summary.json"), "\"status\": \"interrupted\"");
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, past_a_limit_comes_a_refusal, excesses);
    ADD_LOOP(tests, a_full_disk_is_an_error_and_leaves_no_part, writers);
    tcase_add_test(tests, a_closed_pipe_costs_no_file);
    ADD_LOOP(tests, ctrl_c_ends_the_work_and_marks_it_partial, long_jobs);
}
