/* The global locks, and what lets a child of fork() go on using the library. */
#include "core/locks.h"

#include <omp.h>
#include <pthread.h>
#include <stdbool.h>

static pthread_rwlock_t fork_lock = PTHREAD_RWLOCK_INITIALIZER;
static pthread_mutex_t mutex[GW_LOCKS] = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER,
                                          PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER};
static _Thread_local bool is_held[GW_LOCKS];

void gw_lock(gw_lock_name name)
{
    (void)pthread_mutex_lock(&mutex[name]);
    is_held[name] = true;
}

void gw_unlock(gw_lock_name name)
{
    if (!is_held[name])
        return;
    is_held[name] = false;
    (void)pthread_mutex_unlock(&mutex[name]);
}

void gw_block_forks(void)
{
    (void)pthread_rwlock_rdlock(&fork_lock);
}

void gw_allow_forks(void)
{
    (void)pthread_rwlock_unlock(&fork_lock);
}

/* GCC's OpenMP keeps idle threads for each thread that has begun a parallel region. A child would
 * wait for them in vain, so they are ended, and both processes start new ones when they need them.
 * LLVM's OpenMP handles a fork by itself. */
static void before_fork(void)
{
#ifndef KMP_VERSION_MAJOR
    (void)omp_pause_resource_all(omp_pause_soft);
#endif
    (void)pthread_rwlock_wrlock(&fork_lock);
    for (gw_lock_name name = 0; name < GW_LOCKS; name++)
        gw_lock(name);
}

static void unlock_all(void)
{
    for (gw_lock_name name = 0; name < GW_LOCKS; name++)
        gw_unlock(name);
}

static void in_parent(void)
{
    unlock_all();
    (void)pthread_rwlock_unlock(&fork_lock);
}

/* A read-write lock knows its writer by a thread id, which is another in the child. */
static void in_child(void)
{
    unlock_all();
    (void)pthread_rwlock_init(&fork_lock, NULL);
}

__attribute__((constructor)) static void watch_forks(void)
{
    (void)pthread_atfork(before_fork, in_parent, in_child);
}
