/* What the Python package needs in C: a progress function that seldom waits for the GIL, and that
 * notices Ctrl-C in any thread. Python itself handles signals in its main thread alone. */
#ifndef GIVEWAY_PYTHON_WATCH_H
#define GIVEWAY_PYTHON_WATCH_H

#include <giveway/study.h>

/* It is the `user` of gwpy_progress. Start from zeros, and set `report`. */
typedef struct gwpy_watch {
    gw_progress_fn report; /* called for each warning, and otherwise ten times a second at most */
    bool reports_stages;   /* it is also called when a stage begins and when it is complete */
    bool stop;             /* Python sets it, to end the work */
    bool heeds_interrupt;
    size_t last_done;
    double next_report; /* s, on the monotonic clock */
} gwpy_watch;

/* Returns the progress function for a gw_options whose `user` is a watch. */
GW_API gw_progress_fn gwpy_progress(void);

/* Between these calls SIGINT stops the watch's work, and still reaches Python's handler. They are
 * for the main thread. The second may also be called without the first. */
GW_API void gwpy_heed_interrupt(gwpy_watch *watch);
GW_API void gwpy_ignore_interrupt(gwpy_watch *watch);

/* Whether this thread is within a watch's `report`. The library holds a lock there. */
GW_API bool gwpy_is_reporting(void);

/* Frees what the library hands over. */
GW_API void gwpy_free(void *memory);

#endif
