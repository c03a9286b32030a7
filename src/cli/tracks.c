/* The commands `metrics`, `convert` and `plot`, which measure, rewrite and draw files of
 * trajectories. */
#include "cli/tracks.h"

#include "cli/inputs.h"
#include "cli/messages.h"
#include "cli/task.h"

#include <stdio.h>
#include <stdlib.h>

int metrics_command(const arguments *args)
{
    gw_tracks *tracks = NULL;
    const int status = load_tracks(args, args->operand, false, &tracks);
    if (status != 0)
        return status;
    cli_task task;
    gw_error err;
    gw_result *result = NULL;
    task_begin(&task, args, "");
    task.options.folder = args->folder;
    (void)gw_metrics(tracks, args->study, &task.options, &result, &err);
    gw_tracks_destroy(tracks);
    char *json = result && !(args->quiet && args->folder) ? gw_result_json(result) : NULL;
    const int exit_status = task_end(&task, args, result, &err, NULL);
    if (json)
        (void)puts(json);
    free(json);
    return exit_status;
}

static void print_tracks(const gw_result *summary)
{
    printf("%s: %s, %.0f people in %.0f rows at %.6g frames per second\n",
           gw_result_text(summary, "name"), gw_result_text(summary, "source_format"),
           gw_result_number(summary, "walkers"), gw_result_number(summary, "rows"),
           gw_result_number(summary, "fps"));
}

int convert_command(const arguments *args)
{
    const char *path = args->operands[1];
    if (!path)
        return usage_error("convert needs the file to write too, as in 'giveway convert "
                           "run.txt run.csv'");
    gw_tracks *tracks = NULL;
    int status = load_tracks(args, args->operand, true, &tracks);
    if (status != 0)
        return status;
    gw_error err;
    if (gw_tracks_save(tracks, path, &err) != GW_OK) {
        status = report_error(&err);
    } else if (!args->quiet) {
        print_tracks(gw_tracks_summary(tracks));
        printf("wrote %s\n", path);
    }
    print_warnings(gw_tracks_summary(tracks));
    gw_tracks_destroy(tracks);
    return status;
}

/* An animation takes the place of the default folder. It needs a game's further columns. */
int plot_command(const arguments *args)
{
    const bool animates = args->animation[0] != NULL;
    gw_tracks *tracks = NULL;
    const int status = load_tracks(args, args->operand, animates, &tracks);
    if (status != 0)
        return status;
    const gw_result *summary = gw_tracks_summary(tracks);
    cli_task task;
    gw_error err;
    gw_result *result = NULL;
    task_begin(&task, args, gw_result_text(summary, "name"));
    if (animates)
        task.options.folder = args->folder;
    if (gw_tracks_draw(tracks, &task.options, &result, &err) == GW_OK && !args->quiet) {
        print_tracks(summary);
        if (task.options.folder)
            printf("wrote %s\n", task.options.folder);
    }
    const int exit_status = task_end(&task, args, result, &err, NULL);
    print_warnings(summary);
    gw_tracks_destroy(tracks);
    return exit_status;
}
