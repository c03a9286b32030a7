/* Reads the number of ranks, and this process's rank, from the variables of Open MPI, MPICH and
 * Slurm. */
#include "cli/launcher.h"

#include "cli/messages.h"

#include <stdio.h>
#include <stdlib.h>

launch announced_launch(void)
{
    static const char *const names[][2] = {{"OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"},
                                           {"PMI_SIZE", "PMI_RANK"},
                                           {"SLURM_STEP_NUM_TASKS", "SLURM_PROCID"}};
    for (size_t k = 0; k < sizeof names / sizeof *names; k++) {
        const char *ranks = getenv(names[k][0]);
        const char *rank = getenv(names[k][1]);
        if (ranks)
            return (launch){names[k][0], strtol(ranks, NULL, 10),
                            rank ? strtol(rank, NULL, 10) : 0};
    }
    return (launch){NULL, 1, 0};
}

bool is_srun_without_pmix(launch announced)
{
    return announced.ranks > 1 && getenv("SLURM_STEP_ID") && !getenv("PMIX_RANK");
}

int work_alone(launch announced, const char *reason)
{
    static const char remedy[] = "to share it, start a build with MPI by that MPI's mpirun or by "
                                 "srun --mpi=pmix, or give each rank a --shard";
    if (announced.rank > 0)
        return usage_error("%s announces %ld ranks, but %s, so rank %ld leaves the whole sweep to "
                           "rank 0; %s",
                           announced.variable, announced.ranks, reason, announced.rank, remedy);
    (void)fprintf(stderr,
                  "warning: %s announces %ld ranks, but %s, so this process does the whole sweep; "
                  "%s\n",
                  announced.variable, announced.ranks, reason, remedy);
    return 0;
}
