#include "harness.h"

#include "studies/run.h"
#include "studies/scenario.h"

#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

static char folder[] = "/tmp/giveway-fuzz-XXXXXX";

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *where)
{
    (void)status, (void)kind, (void)where;
    return remove(path);
}

static void remove_folder(void)
{
    (void)nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

void fuzz_require(bool holds, const char *what, const gw_error *err)
{
    if (holds)
        return;
    (void)fprintf(stderr, "Broken: %s. %s\n", what, err ? err->message : "");
    abort();
}

const char *fuzz_file(const char *name, const void *data, size_t size)
{
    static char paths[4][PATH_MAX];
    static size_t calls;
    if (calls == 0) {
        /* Larger work is then refused, and does not hold the fuzzer up. */
        fuzz_require(mkdtemp(folder) && atexit(remove_folder) == 0 &&
                         setenv("GIVEWAY_MEMORY", "20", 1) == 0,
                     "a folder can be made", NULL);
    }
    char *path = paths[calls++ % GW_COUNT(paths)];
    gw_format(path, PATH_MAX, "%s/%s", folder, name);
    (void)unlink(path);
    FILE *file = fopen(path, "wb");
    fuzz_require(file && fwrite(data, 1, size, file) == size && fclose(file) == 0,
                 "the input can be written", NULL);
    return path;
}

gw_error fuzz_refusal;

bool fuzz_worked(gw_status status, const gw_error *err)
{
    if (status != GW_OK)
        fuzz_refusal = *err;
    fuzz_require(status == GW_OK || (err->code == status && err->message[0]),
                 "a failure has a message", NULL);
    return status == GW_OK;
}

/* Returns the count of walkers, or 0. */
static size_t read_scene(const char *path, char **text, size_t *length, gw_error *err)
{
    gw_scenario *scenario = NULL;
    gw_model_run model_run = {0};
    gw_result *result = NULL;
    size_t walkers = 0;
    if (fuzz_worked(gw_scenario_load(path, &scenario, err), err) &&
        fuzz_worked(
            gw_model_run_begin(&model_run, scenario->source.root, scenario->models, NULL, err),
            err)) {
        walkers = model_run.scene.walker_count;
        for (const gw_walker *walker = model_run.scene.walker;
             walker < model_run.scene.walker + walkers; walker++)
            fuzz_require(isfinite(walker->start.x + walker->start.y + walker->goal.x +
                                  walker->goal.y + walker->speed + walker->delay),
                         "walkers are finite", NULL);
        FILE *file = text ? open_memstream(text, length) : NULL;
        if (file) {
            gw_scene_write(&model_run.scene, file);
            (void)fclose(file);
        }
    }
    (void)gw_model_run_end(&model_run, GW_ERR_INPUT, &result);
    gw_scenario_destroy(scenario);
    return walkers;
}

void fuzz_scenario(const char *path)
{
    gw_error err = {0};
    char *text = NULL;
    size_t length = 0;
    const size_t walkers = read_scene(path, &text, &length, &err);
    if (text)
        fuzz_require(read_scene(fuzz_file("written.yaml", text, length), NULL, NULL, &err) ==
                         walkers,
                     "scenario.yaml reads back", &err);
    free(text);
}

static bool stop_at_once(const char *stage, size_t done, size_t total, void *user)
{
    (void)stage, (void)done, (void)total, (void)user;
    return false;
}

void fuzz_problem(const char *path)
{
    const gw_options options = {.size = sizeof options, .threads = 1, .progress = stop_at_once};
    gw_error err = {0};
    gw_problem *problem = NULL;
    gw_result *result = NULL;
    if (fuzz_worked(gw_problem_load(path, &problem, &err), &err))
        (void)fuzz_worked(gw_solve(problem, &options, &result, &err), &err);
    gw_result_destroy(result);
    gw_problem_destroy(problem);
}

void fuzz_tracks(const char *path, const char *const *settings)
{
    gw_error err = {0};
    gw_tracks *tracks = NULL;
    if (!fuzz_worked(gw_tracks_load(path, settings, &tracks, &err), &err))
        return;
    const gw_table *table = gw_tracks_table(tracks);
    const double *id = gw_table_column(table, "id");
    const double *frame = gw_table_column(table, "frame");
    for (size_t row = 0; row < gw_table_rows(table); row++) {
        fuzz_require(isfinite(gw_table_column(table, "x")[row] + gw_table_column(table, "y")[row]),
                     "positions are finite", NULL);
        fuzz_require(row == 0 || id[row] != id[row - 1] || frame[row] > frame[row - 1],
                     "a person's frames rise", NULL);
    }
    const char *copy = fuzz_file("written.csv", "", 0);
    gw_tracks *again = NULL;
    fuzz_require(gw_tracks_save(tracks, copy, &err) == GW_OK, "it can be written", &err);
    const gw_status status =
        gw_tracks_load(copy, (const char *const[]){"unit", "m", "fps", "10", NULL}, &again, &err);
    fuzz_require(
        status == GW_ERR_MEMORY ||
            (status == GW_OK && gw_table_rows(gw_tracks_table(again)) == gw_table_rows(table)),
        "every row of its CSV reads back", &err);
    gw_tracks_destroy(again);
    gw_tracks_destroy(tracks);
}
