/* Sets up one long call of the library: its options, the progress display, and the handler for
 * Ctrl-C. Afterwards it prints the result or the error. */
#include "cli/task.h"

#include "cli/messages.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static _Atomic double interrupted_at; /* s; 0 until a signal arrives */

/* Seconds before progress is first shown, and between two updates. Short tasks show none. */
static const double terminal_delay = 0.5;
static const double terminal_interval = 0.1;
static const double log_delay = 5;
static const double log_interval = 15;

/* More panels than this make a figure that nobody reads. */
enum { MAX_EQUILIBRIUM_PANELS = 36 };

static double now(void)
{
    struct timespec time;
    (void)clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* The first signal asks the library to stop, and a second one ends the process at once. The program
 * `timeout` sends its signal twice, to the process and to its group, so a quick repeat is ignored.
 */
static void note_interrupt(int signal_number)
{
    const double repeat_window = 0.2; /* s */
    if (interrupted_at == 0) {
        interrupted_at = now();
    } else if (now() - interrupted_at > repeat_window) {
        (void)signal(signal_number, SIG_DFL);
        (void)raise(signal_number);
    }
}

static bool show_progress(const char *stage, size_t done, size_t total, void *user)
{
    cli_task *task = user;
    const bool in_place = task->progress == PROGRESS_IN_PLACE;
    if (strncmp(stage, "warning: ", strlen("warning: ")) == 0) {
        (void)fprintf(stderr, "%s%s\n", in_place ? "\r\033[K" : "", stage);
        return interrupted_at == 0;
    }
    const double time = task->progress == NO_PROGRESS ? 0 : now();
    const double delay = in_place ? terminal_delay : log_delay;
    const double interval = in_place ? terminal_interval : log_interval;
    if (time - task->began > delay && time - task->shown_at > interval) {
        task->shown_at = time;
        char of_total[32] = "";
        if (total > 0)
            (void)snprintf(of_total, sizeof of_total, " of %zu", total);
        (void)fprintf(stderr, "%s%s: %zu%s, %.0f s%s", in_place ? "\r\033[K" : "", stage, done,
                      of_total, time - task->began, in_place ? "" : "\n");
    }
    return interrupted_at == 0;
}

void task_begin(cli_task *task, const arguments *args, const char *name)
{
    *task = (cli_task){.began = now(),
                       .progress =
                           !args->quiet && isatty(STDERR_FILENO) ? PROGRESS_IN_PLACE : NO_PROGRESS};
    (void)snprintf(task->folder, sizeof task->folder, "out/%s", name);
    gw_options_init(&task->options, sizeof task->options);
    task->options.folder = args->folder ? args->folder : task->folder;
    task->options.threads = args->threads;
    task->options.plots = !args->no_plot;
    task->options.progress = show_progress;
    task->options.user = task;
    task->options.discard_tracks = true;
    task->options.pdf = args->pdf;
    task->options.animation = args->animation;
    task->options.formats = args->formats;
    task->options.equilibrium_panels = args->equilibria ? MAX_EQUILIBRIUM_PANELS : 0;

    const struct sigaction handler = {.sa_handler = note_interrupt, .sa_flags = SA_RESTART};
    (void)sigaction(SIGINT, &handler, NULL);
    (void)sigaction(SIGTERM, &handler, NULL);
    /* Under nohup a hangup is ignored, and must stay so. */
    struct sigaction on_hangup;
    if (sigaction(SIGHUP, NULL, &on_hangup) == 0 && on_hangup.sa_handler != SIG_IGN)
        (void)sigaction(SIGHUP, &handler, NULL);
}

int task_end(const cli_task *task, const arguments *args, gw_result *result, const gw_error *err,
             void (*print)(const gw_result *result))
{
    if (task->shown_at > 0 && task->progress == PROGRESS_IN_PLACE)
        (void)fputs("\r\033[K", stderr);
    if (!result)
        return report_error(err);
    if (print && !args->quiet) {
        print(result);
        printf("wrote %s\n", task->options.folder);
    }
    if (!args->quiet && gw_result_text(result, "animation.file"))
        printf("wrote %s: %.0f frames of %.0f x %.0f pixels, at %g times the real speed\n",
               gw_result_text(result, "animation.file"),
               gw_result_number(result, "animation.frames"),
               gw_result_number(result, "animation.width"),
               gw_result_number(result, "animation.height"),
               gw_result_number(result, "animation.speed"));
    print_warnings(result);
    const int status = gw_result_succeeded(result) ? 0 : EXIT_UNSOLVED;
    gw_result_destroy(result);
    return status;
}
