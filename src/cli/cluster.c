/* The command is not linked with MPI, which is slow to load and often absent. When it is one of
 * several ranks, it becomes giveway-mpi: the same program with mpi/cluster.c in place of this file.
 */
#include "cli/cli.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* As Open MPI, MPICH and Slurm say it. */
static bool is_one_of_several(void)
{
    static const char *const names[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"};
    for (size_t k = 0; k < sizeof names / sizeof *names; k++) {
        const char *count = getenv(names[k]);
        if (count)
            return strtol(count, NULL, 10) > 1;
    }
    return false;
}

int cluster_join(const arguments *args, gw_cluster *cluster, int *threads)
{
    static const char ending[] = "-mpi";
    (void)cluster, (void)threads;
    if (!is_one_of_several())
        return 0;
    char path[PATH_MAX + sizeof ending];
    if (realpath("/proc/self/exe", path)) {
        memcpy(path + strlen(path), ending, sizeof ending);
        (void)execv(path, args->words);
    }
    return usage_error("cannot share the sweep between ranks, since giveway-mpi does not start: "
                       "%s; build giveway with MPI, or give each rank a --shard",
                       strerror(errno));
}

void cluster_leave(const gw_cluster *cluster)
{
    (void)cluster;
}
