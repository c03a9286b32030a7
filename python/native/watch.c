/* Throttles the progress reports, and puts a handler for SIGINT in front of Python's. */
#include "watch.h"

#include "interpreter.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* s. A report may wait 5 ms for the GIL, and this is as fast as one can read a progress bar. */
static const double report_interval = 0.1;

static struct sigaction python_handler;
static atomic_bool interrupted;
static size_t heeding_watches; /* more than one if a callback starts a study */
static _Thread_local bool is_reporting;

static double now(void)
{
    struct timespec time;
    (void)clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void note_interrupt(int signal_number)
{
    interrupted = true;
    python_handler.sa_handler(signal_number);
}

void gwpy_heed_interrupt(gwpy_watch *watch)
{
    struct sigaction current;
    (void)sigaction(SIGINT, NULL, &current);
    if (current.sa_handler != note_interrupt) {
        if (current.sa_flags & SA_SIGINFO || current.sa_handler == SIG_DFL ||
            current.sa_handler == SIG_IGN)
            return; /* that is not Python's handler */
        python_handler = current;
        heeding_watches = 0;
        current.sa_handler = note_interrupt;
        (void)sigaction(SIGINT, &current, NULL);
    }
    interrupted = false; /* Python has an earlier one, and raises it unless it has done so */
    heeding_watches++;
    watch->heeds_interrupt = true;
}

void gwpy_ignore_interrupt(gwpy_watch *watch)
{
    if (!watch->heeds_interrupt)
        return;
    watch->heeds_interrupt = false;
    struct sigaction current;
    (void)sigaction(SIGINT, NULL, &current);
    if (--heeding_watches == 0 && current.sa_handler == note_interrupt)
        (void)sigaction(SIGINT, &python_handler, NULL);
}

static bool follow_progress(const char *stage, size_t done, size_t total, void *user)
{
    gwpy_watch *watch = user;
    if (watch->stop || (watch->heeds_interrupt && interrupted))
        return false;
    if (!python_is_alive())
        return true;
    const double time = now();
    const bool is_first = watch->next_report == 0;
    if (is_first)
        watch->next_report = time + report_interval;
    const bool begins = is_first || done < watch->last_done;
    const bool completes = done == total && done != watch->last_done;
    watch->last_done = done;
    if (time < watch->next_report && !(watch->reports_stages && (begins || completes)) &&
        strncmp(stage, "warning: ", strlen("warning: ")) != 0)
        return true;
    is_reporting = true;
    const bool goes_on = watch->report(stage, done, total, NULL);
    is_reporting = false;
    watch->next_report = now() + report_interval;
    return goes_on;
}

gw_progress_fn gwpy_progress(void)
{
    return follow_progress;
}

bool gwpy_is_reporting(void)
{
    return is_reporting;
}

void gwpy_free(void *memory)
{
    free(memory);
}
