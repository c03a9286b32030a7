/* Runs hdf5_program.c on a file. */
#ifndef GW_TRACKS_READ_HDF5_PROCESS_H
#define GW_TRACKS_READ_HDF5_PROCESS_H

#include "core/error.h"

#include <stdio.h>
#include <sys/types.h>

typedef struct gw_hdf5_process {
    pid_t id;
    FILE *output;
} gw_hdf5_process;

/* Fails with a message if giveway was built without HDF5. */
gw_status gw_hdf5_process_start(const char *path, gw_hdf5_process *process, gw_error *err);

/* Stops the process if it is still running. */
void gw_hdf5_process_end(gw_hdf5_process *process);

#endif
