/* The command is not linked with MPI, which is slow to load and often absent. When it is one of
 * several ranks, it executes giveway-mpi, which is the same program with mpi/cluster.c in place
 * of this file. */
#include "cli/cluster.h"

#include "cli/launcher.h"
#include "cli/messages.h"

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
    char path[PATH_MAX + sizeof suffix];
    if (realpath("/proc/self/exe", path)) {
        memcpy(path + strlen(path), suffix, sizeof suffix);
        (void)execv(path, args->words);
    }
    if (announced.rank == 0) {
        warn_of_working_alone(announced, "giveway-mpi does not start");
        return 0;
    }
    return usage_error("cannot share the sweep between ranks, since giveway-mpi does not start: "
                       "%s; build giveway with MPI, or give each rank a --shard",
                       strerror(errno));
}

void cluster_leave(const gw_cluster *cluster)
{
    (void)cluster;
}
