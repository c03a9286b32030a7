#include "cli/cli.h"

#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

static _Atomic double interrupted_at; /* 0 until then */

int usage_error(const char *format, ...)
{
    va_list args;
    va_start(args, format);
    (void)fputs("giveway: ", stderr);
    (void)vfprintf(stderr, format, args);
    (void)fputc('\n', stderr);
    va_end(args);
    return EXIT_USAGE;
}

int report_error(const gw_error *err)
{
    if (err->line > 0)
        (void)usage_error("%s:%d: %s", err->file, err->line, err->message);
    else
        (void)usage_error("%s%s%s", err->file, err->file[0] ? ": " : "", err->message);
    if (err->code == GW_ERR_IO)
        return EXIT_IO;
    return err->code == GW_ERR_NUMERIC ? EXIT_UNSOLVED : EXIT_USAGE;
}

void print_warnings(const gw_result *result)
{
    (void)fflush(stdout);
    for (size_t i = 1; i <= gw_result_count(result, "warnings"); i++) {
        char path[32];
        (void)snprintf(path, sizeof path, "warnings.%zu", i);
        (void)fprintf(stderr, "warning: %s\n", gw_result_text(result, path));
    }
}

static double now(void)
{
    struct timespec time;
    (void)clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* A later signal ends the process at once, but not the echo that `timeout` sends to the group. */
static void note_interrupt(int signal_number)
{
    if (interrupted_at == 0) {
        interrupted_at = now();
    } else if (now() - interrupted_at > 0.2) {
        (void)signal(signal_number, SIG_DFL);
        (void)raise(signal_number);
    }
}

static bool show_progress(const char *stage, size_t done, size_t total, void *user)
{
    work *own = user;
    const bool in_place = own->progress == PROGRESS_IN_PLACE;
    const double time = own->progress == NO_PROGRESS ? 0 : now();
    if (time - own->began > (in_place ? 0.5 : 5) && time - own->shown_at > (in_place ? 0.1 : 15)) {
        own->shown_at = time;
        char whole[32] = "";
        if (total > 0)
            (void)snprintf(whole, sizeof whole, " of %zu", total);
        (void)fprintf(stderr, "%s%s: %zu%s, %.0f s%s", in_place ? "\r\033[K" : "", stage, done,
                      whole, time - own->began, in_place ? "" : "\n");
    }
    return interrupted_at == 0;
}

void work_begin(work *own, const arguments *args, const char *name)
{
    *own =
        (work){.began = now(),
               .progress = !args->quiet && isatty(STDERR_FILENO) ? PROGRESS_IN_PLACE : NO_PROGRESS};
    (void)snprintf(own->folder, sizeof own->folder, "out/%s", name);
    gw_options_init(&own->options, sizeof own->options);
    own->options.folder = args->folder ? args->folder : own->folder;
    own->options.threads = args->threads;
    own->options.plots = !args->no_plot;
    own->options.progress = show_progress;
    own->options.user = own;
    own->options.discard_tracks = true;
    own->options.formats = args->formats;

    const struct sigaction politely = {.sa_handler = note_interrupt, .sa_flags = SA_RESTART};
    (void)sigaction(SIGINT, &politely, NULL);
    (void)sigaction(SIGTERM, &politely, NULL);
}

int work_end(const work *own, const arguments *args, gw_result *result, const gw_error *err,
             void (*print)(const gw_result *result))
{
    if (own->shown_at > 0 && own->progress == PROGRESS_IN_PLACE)
        (void)fputs("\r\033[K", stderr);
    if (!result)
        return report_error(err);
    if (print && !args->quiet) {
        print(result);
        printf("wrote %s\n", own->options.folder);
    }
    print_warnings(result);
    const int status = gw_result_succeeded(result) ? 0 : EXIT_UNSOLVED;
    gw_result_destroy(result);
    return status;
}
