/* What mpirun or srun says in the environment about the processes that it has started. */
#ifndef GW_CLI_LAUNCHER_H
#define GW_CLI_LAUNCHER_H

typedef struct launch {
    const char *variable; /* that gives the number of ranks; NULL if none is set */
    long ranks, rank;
} launch;

/* The variables may also be left over, as in a shell that srun has started. */
launch announced_launch(void);

void warn_of_working_alone(launch announced, const char *reason);

#endif
