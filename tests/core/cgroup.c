/* The memory limits of control groups, on trees of files as the kernel shows them. */
#include "support.h"

#include "core/cgroup.h"

static const struct {
    const char *memberships, *files;
    double bytes;
} trees[] = {
    /* Version 2 under Slurm: the job has the limit, and its step has none. */
    {"0::/slurm/job/step\n",
     "mkdir -p slurm/job/step; echo max >slurm/job/step/memory.max; echo 4000 "
     ">slurm/job/memory.max; "
     "echo 9000 >slurm/memory.max",
     4000},
    {"0::/\n", "echo 500 >memory.max", 500},
    {"0::/a\n", "mkdir a b; echo max >a/memory.max; echo 7 >b/memory.max", INFINITY},
    /* Version 1 shows the lack of a limit as a huge number. */
    {"5:cpu:/other\n4:blkio,memory:/job/step\n0::/\n",
     "mkdir -p memory/job/step memory/other; cd memory; echo 7 >other/memory.limit_in_bytes; "
     "echo 9223372036854771712 >job/step/memory.limit_in_bytes; echo 3000 "
     ">job/memory.limit_in_bytes",
     3000},
    /* A container that sees its path on the host, and its own group at the mount. */
    {"4:memory:/docker/abc\n", "mkdir memory; echo 2000 >memory/memory.limit_in_bytes", 2000},
    {"nonsense\n\n:\n", "true", INFINITY}};

START_TEST(the_least_limit_above_the_process_counts)
{
    write_file("memberships", trees[_i].memberships);
    ck_assert_int_eq(shell(trees[_i].files), 0);
    ck_assert_double_eq(gw_cgroup_memory_limit("memberships", "."), trees[_i].bytes);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, the_least_limit_above_the_process_counts, trees);
}
