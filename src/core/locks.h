/* The library's global locks. A fork() in any thread waits until they are all free, so that the
 * child inherits none that is held. No code of the user may run under them, since it could wait for
 * the thread that forks, as a Python callback waits for the interpreter. */
#ifndef GW_CORE_LOCKS_H
#define GW_CORE_LOCKS_H

/* A thread that holds several takes them in this order. */
typedef enum gw_lock_name {
    GW_LOCK_PIPE,     /* while the writing end of a pipe is open, which no fork may inherit */
    GW_LOCK_MUPARSER, /* it passes names and messages through static buffers */
    GW_LOCK_PLANNER,  /* FFTW's */
    GW_LOCK_BRIEF,    /* for a few statements that update what threads share */
    GW_LOCKS
} gw_lock_name;

void gw_lock(gw_lock_name name);

/* Does nothing if this thread does not hold the lock. */
void gw_unlock(gw_lock_name name);

/* These enclose calls of a library that has locks of its own. Any number of threads may be between
 * them at once, and may take the locks above there. */
void gw_block_forks(void);
void gw_allow_forks(void);

#endif
