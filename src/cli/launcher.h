/* What mpirun or srun says in the environment about the processes that it has started. */
#ifndef GW_CLI_LAUNCHER_H
#define GW_CLI_LAUNCHER_H

#include <stdbool.h>

typedef struct launch {
    const char *variable; /* that gives the number of ranks; NULL if none is set */
    long ranks, rank;
} launch;

/* The variables may also be left over, as in a shell that srun has started. */
launch announced_launch(void);

/* Whether srun has started the ranks without a PMIx server, through which they find each other. */
bool is_srun_without_pmix(launch announced);

/* For a process that cannot reach the other ranks. Rank 0 warns, and goes on to do the whole sweep.
 * The others refuse, so that no run is done twice. Returns the exit status. */
int work_alone(launch announced, const char *reason);

#endif
