/* The HDF5 library may crash on a damaged file, so another process calls it. A mere fork would not
 * do: it would inherit HDF5's lock and open files from a host that uses HDF5 too. So the process
 * runs a small program. That program is stored in this object file and started from memory, since a
 * static library or a wheel has no fixed place in which to find it. */
#include "tracks/read/hdf5_process.h"

#include "core/locks.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <link.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef GW_HDF5_LIBRARY

#ifndef MFD_EXEC
#define MFD_EXEC 0x10U /* since Linux 6.3 */
#endif

__asm__(".pushsection .rodata\n"
        "hdf5_program:\n"
        ".incbin \"" GW_HDF5_PROGRAM "\"\n"
        "hdf5_program_end:\n"
        ".popsection");
__attribute__((visibility("hidden"))) extern const char hdf5_program[], hdf5_program_end[];

/* The library is found from here, where the search paths of the host apply. It is loaded only when
 * needed, since linking it adds 7 ms to every start. NULL if it is missing. */
static char *path_of_library(void)
{
    void *library = dlopen(GW_HDF5_LIBRARY, RTLD_LAZY | RTLD_NODELETE);
    struct link_map *loaded = NULL;
    if (!library)
        return NULL;
    (void)dlinfo(library, RTLD_DI_LINKMAP, (void *)&loaded);
    (void)dlclose(library);
    return loaded ? loaded->l_name : NULL;
}

/* A file in memory that holds the program, or -1. */
static int open_program(void)
{
    const ssize_t size = hdf5_program_end - hdf5_program;
    int file = memfd_create("giveway-hdf5", MFD_CLOEXEC | MFD_EXEC);
    if (file < 0 && errno == EINVAL)
        file = memfd_create("giveway-hdf5", MFD_CLOEXEC);
    if (file < 0 || write(file, hdf5_program, (size_t)size) == size)
        return file;
    (void)close(file);
    errno = ENOSPC;
    return -1;
}

/* Returns 0, or an errno. */
static int spawn(char *library, const char *path, int output, pid_t *id)
{
    const int program = open_program();
    if (program < 0)
        return errno;
    char name[32];
    (void)snprintf(name, sizeof name, "/proc/self/fd/%d", program);
    char *const arguments[] = {"giveway-hdf5", library, (char *)path, NULL};
    posix_spawn_file_actions_t actions;
    int cause = posix_spawn_file_actions_init(&actions);
    if (cause == 0) {
        cause = posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
        if (cause == 0)
            cause = posix_spawn(id, name, &actions, NULL, arguments, environ);
        (void)posix_spawn_file_actions_destroy(&actions);
    }
    (void)close(program);
    return cause;
}

gw_status gw_hdf5_process_start(const char *path, gw_hdf5_process *process, gw_error *err)
{
    const gw_place file = {path, 0};
    char *library = path_of_library();
    if (!library)
        return GW_FAIL(err, GW_ERR_IO, file, "reading it needs %s; install HDF5", GW_HDF5_LIBRARY);
    int ends[2];
    gw_lock(GW_LOCK_PIPE);
    int cause = pipe2(ends, O_CLOEXEC) == 0 ? 0 : errno;
    if (cause == 0) {
        process->output = fdopen(ends[0], "rb");
        cause = process->output ? spawn(library, path, ends[1], &process->id) : ENOMEM;
        (void)close(ends[1]);
        if (cause != 0)
            (void)(process->output ? fclose(process->output) : close(ends[0]));
    }
    gw_unlock(GW_LOCK_PIPE);
    if (cause == 0)
        return GW_OK;
    return GW_FAIL(err, GW_ERR_IO, file,
                   "cannot start the process that reads HDF5: %s; it needs /proc, and leave to run "
                   "a program from memory",
                   strerror(cause));
}

#else

gw_status gw_hdf5_process_start(const char *path, gw_hdf5_process *process, gw_error *err)
{
    (void)process;
    return GW_BAD_INPUT(
        err, ((gw_place){path, 0}),
        "this giveway was built without HDF5; install libhdf5-dev, and build it again");
}

#endif

/* If the host ignores SIGCHLD or reaps all children, waitpid fails once the process has ended. */
void gw_hdf5_process_end(gw_hdf5_process *process)
{
    if (waitpid(process->id, NULL, WNOHANG) == 0) {
        (void)kill(process->id, SIGKILL);
        while (waitpid(process->id, NULL, 0) < 0 && errno == EINTR)
            continue;
    }
    (void)fclose(process->output);
}
