/* The command is not linked with MPI, which is slow to load and often absent. When it is one of
 * several ranks, it executes giveway-mpi, which is the same program with mpi/cluster.c in place
 * of this file. */
#include "cli/cluster.h"

#include "cli/launcher.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int cluster_join(const arguments *args, gw_cluster *cluster, int *threads)
{
    static const char suffix[] = "-mpi";
    (void)cluster, (void)threads;
    const launch announced = announced_launch();
    if (announced.ranks <= 1)
        return 0;
    /* The tasks of srun have no terminal, except for the one shell of srun --pty. */
    if (is_srun_without_pmix(announced) && isatty(STDIN_FILENO))
        return work_alone(announced, "this is a shell that srun has started");
    char path[PATH_MAX + sizeof suffix];
    if (realpath("/proc/self/exe", path)) {
        memcpy(path + strlen(path), suffix, sizeof suffix);
        (void)execv(path, args->words);
    }
    char reason[128];
    (void)snprintf(reason, sizeof reason, "giveway-mpi does not start (%s)", strerror(errno));
    return work_alone(announced, reason);
}

void cluster_leave(const gw_cluster *cluster)
{
    (void)cluster;
}
