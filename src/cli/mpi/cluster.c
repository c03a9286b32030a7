/* A gw_cluster over MPI. Its calls end the job if they fail, which is MPI's default. */
#include "cli/cli.h"

#include <mpi.h>
#include <sched.h>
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
    MPI_Status envelope;
    (void)user;
    MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &waiting, &envelope);
    if (!waiting)
        return NULL;
    MPI_Get_count(&envelope, MPI_CHAR, &length);
    char *text = malloc((size_t)length);
    if (!text)
        MPI_Abort(MPI_COMM_WORLD, usage_error("out of memory"));
    *from = envelope.MPI_SOURCE;
    MPI_Recv(text, length, MPI_CHAR, *from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return text;
}

/* The cores that this rank may use, divided among the ranks that may use its first one too. */
static int share_of_cores(void)
{
    MPI_Comm machine;
    MPI_Comm neighbours;
    cpu_set_t cores;
    CPU_ZERO(&cores);
    (void)sched_getaffinity(0, sizeof cores, &cores);
    size_t first = 0;
    while (first < CPU_SETSIZE && !CPU_ISSET(first, &cores))
        first++;
    int sharing = 1;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_split(machine, (int)first, 0, &neighbours);
    MPI_Comm_size(neighbours, &sharing);
    MPI_Comm_free(&neighbours);
    MPI_Comm_free(&machine);
    return CPU_COUNT(&cores) > sharing ? CPU_COUNT(&cores) / sharing : 1;
}

int cluster_join(const arguments *args, gw_cluster *cluster, int *threads)
{
    int provided = 0;
    (void)args;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided);
    *cluster = (gw_cluster){.size = sizeof *cluster, .send = send_text, .receive = receive_text};
    MPI_Comm_rank(MPI_COMM_WORLD, &cluster->rank);
    MPI_Comm_size(MPI_COMM_WORLD, &cluster->ranks);
    const int share = share_of_cores();
    if (provided < MPI_THREAD_SERIALIZED)
        *threads = 1; /* the main thread then makes every call */
    else if (*threads == 0 && !getenv("OMP_NUM_THREADS"))
        *threads = share;
    return 0;
}

void cluster_leave(const gw_cluster *cluster)
{
    if (cluster->ranks > 0)
        MPI_Finalize();
}
