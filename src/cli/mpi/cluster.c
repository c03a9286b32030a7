/* Implements gw_cluster with MPI. A failed MPI call ends the whole job, which is the default in
 * MPI. */
#include "cli/cluster.h"

#include "cli/launcher.h"
#include "cli/messages.h"

#include <mpi.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void send_text(int to, const char *text, void *user)
{
    (void)user;
    MPI_Send(text, (int)strlen(text) + 1, MPI_CHAR, to, 0, MPI_COMM_WORLD);
}

static char *receive_text(int *from, void *user)
{
    int waiting = 0;
    int length = 0;
    MPI_Status probe;
    (void)user;
    MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &waiting, &probe);
    if (!waiting)
        return NULL;
    MPI_Get_count(&probe, MPI_CHAR, &length);
    char *text = malloc((size_t)length);
    if (!text)
        MPI_Abort(MPI_COMM_WORLD, usage_error("out of memory"));
    *from = probe.MPI_SOURCE;
    MPI_Recv(text, length, MPI_CHAR, *from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return text;
}

/* The number of cores that this rank may use, divided by the number of ranks on the same machine
 * that have the same first core. */
static int cores_per_rank(void)
{
    MPI_Comm machine;
    MPI_Comm neighbours;
    cpu_set_t cores;
    CPU_ZERO(&cores);
    (void)sched_getaffinity(0, sizeof cores, &cores);
    size_t first = 0;
    while (first < CPU_SETSIZE && !CPU_ISSET(first, &cores))
        first++;
    int ranks_on_core = 1;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_split(machine, (int)first, 0, &neighbours);
    MPI_Comm_size(neighbours, &ranks_on_core);
    MPI_Comm_free(&neighbours);
    MPI_Comm_free(&machine);
    return CPU_COUNT(&cores) > ranks_on_core ? CPU_COUNT(&cores) / ranks_on_core : 1;
}

int cluster_join(const arguments *args, gw_cluster *cluster, int *threads)
{
    int provided = 0;
    (void)args;
    const launch announced = announced_launch();
#ifdef OPEN_MPI
    /* Unless it was built with Slurm's older PMI, it ends the process, and names no remedy. */
    if (is_srun_without_pmix(announced))
        (void)fprintf(stderr, "note: if Open MPI fails to start now, use srun --mpi=pmix, or give "
                              "each rank a --shard\n");
#endif
    MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided);
    *cluster = (gw_cluster){.size = sizeof *cluster, .send = send_text, .receive = receive_text};
    MPI_Comm_rank(MPI_COMM_WORLD, &cluster->rank);
    MPI_Comm_size(MPI_COMM_WORLD, &cluster->ranks);
    if (announced.ranks > 1 && cluster->ranks == 1) {
        const int status = work_alone(announced, "MPI has found no others");
        if (status != 0) {
            MPI_Finalize();
            return status;
        }
    }
    const int default_threads = cores_per_rank();
    if (provided < MPI_THREAD_SERIALIZED)
        *threads = 1; /* the main thread then makes every call */
    else if (*threads == 0 && !getenv("OMP_NUM_THREADS"))
        *threads = default_threads;
    return 0;
}

void cluster_leave(const gw_cluster *cluster)
{
    if (cluster->ranks > 0)
        MPI_Finalize();
}
