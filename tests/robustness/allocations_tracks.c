/* Allocations fail while recordings are read, measured, drawn, scored and fitted. */
#include "failing/allocator.h"

#include <stdio.h>

#define INPUTS SOURCE_FOLDER "/tests/fuzz/inputs/text_tracks/"

/* A study of tracks, of trials or of a study file. With none, the tracks are only converted. */
typedef struct tracks_job {
    const char *file, *reading, *settings;
    gw_status (*of_tracks)(const gw_tracks *, const char *const *, const gw_options *, gw_result **,
                           gw_error *);
    gw_status (*of_trials)(const gw_trials *, const char *const *, const gw_options *, gw_result **,
                           gw_error *);
    gw_status (*of_file)(const char *, const char *const *, const gw_options *, gw_result **,
                         gw_error *);
    const char *written;
    bool goes_on;
} tracks_job;

static gw_status animate(const gw_tracks *tracks, const char *const *settings,
                         const gw_options *options, gw_result **out, gw_error *err)
{
    const gw_options animated = {
        .size = sizeof animated, .threads = options->threads, .animation = settings};
    return gw_tracks_draw(tracks, &animated, out, err);
}

/* The tracks pass through memory, and join a collection. */
static gw_status score_copy(const gw_tracks *tracks, const char *const *settings,
                            const gw_options *options, gw_result **out, gw_error *err)
{
    const gw_table *table = gw_tracks_table(tracks);
    gw_tracks *copy = NULL;
    gw_trials *trials = NULL;
    GW_TRY(gw_tracks_create(gw_table_rows(table), gw_table_column(table, "id"),
                            gw_table_column(table, "frame"), gw_table_column(table, "x"),
                            gw_table_column(table, "y"), (const char *const[]){"fps", "10", NULL},
                            &copy, err));
    gw_status status = gw_trials_create(&trials, err);
    for (int k = 0; k < 2 && status == GW_OK; k++)
        status = gw_trials_add(trials, copy, err);
    if (status == GW_OK)
        status = gw_score_trials(trials, settings, options, out, err);
    gw_trials_destroy(trials);
    gw_tracks_destroy(copy);
    return status;
}

static const tracks_job jobs[] = {
    {.file = "walk.txt",
     .of_tracks = gw_metrics,
     .settings = "area=a=0,0,2,2; line=b=LINESTRING (1 0, 1 2); cell-size=1; from=0.1; window=:; "
                 "peak-sigma=1",
     .written = "out/frames.csv"},
    {.file = "walk.sqlite", .written = "copy.sqlite"},
    {.file = "walk.txt.gz", .written = "copy.csv"},
    {.file = INPUTS "trajnet", .reading = "unit=m", .written = "copy.csv"},
    {.file = INPUTS "dates", .reading = "resample=4", .written = "copy.csv"},
    {.file = INPUTS "pixels",
     .reading = "fps=10; homography=1 0 0 0 1 0 0.01 0 1; where=x>=0,id!=3|b; domain=-1,-1,2,2",
     .written = "copy.txt"},
    {.file = "walk.txt",
     .of_tracks = animate,
     .settings = "file=a.gif; size=100; to=0.1",
     .written = "a.gif"},
    {.file = "walk.txt", .of_tracks = gw_score, .settings = "models=orca", .goes_on = true},
    {.file = "walk.txt",
     .of_tracks = score_copy,
     .settings = "models=straight-to-goal",
     .goes_on = true},
    {.file = "walk.txt",
     .of_tracks = gw_calibrate,
     .settings = "model=orca; fit=horizon; budget=3; folds=2",
     .goes_on = true},
    {.file = "pairs.csv",
     .of_trials = gw_calibrate_trials,
     .settings = "model=hjb-game:people; fit=tau_along; budget=2; encounters=true; trials=1",
     .goes_on = true},
    {.file = "study.yaml", .of_file = gw_score_study, .settings = "models=orca", .goes_on = true},
    {.file = "study.yaml",
     .of_file = gw_calibrate_study,
     .settings = "model=orca; budget=11",
     .goes_on = true},
};

/* Those of the current job. */
static const char *const *reading, *const *settings;

static gw_status study_trials(const tracks_job *job, const gw_options *options, gw_result **out,
                              gw_error *err)
{
    gw_trials *trials = NULL;
    GW_TRY(gw_trials_create(&trials, err));
    gw_status status = gw_trials_load(trials, job->file, reading, err);
    if (status == GW_OK)
        status = job->of_trials(trials, settings, options, out, err);
    gw_trials_destroy(trials);
    return status;
}

static gw_status study_recording(int index, gw_result **out, gw_error *err)
{
    const tracks_job *job = &jobs[index];
    const gw_options options = {.size = sizeof options, .folder = "out", .threads = 1};
    if (job->of_file)
        return job->of_file(job->file, settings, &options, out, err);
    if (job->of_trials)
        return study_trials(job, &options, out, err);
    gw_tracks *tracks = NULL;
    GW_TRY(gw_tracks_load(job->file, reading, &tracks, err));
    const gw_status status = job->of_tracks ? job->of_tracks(tracks, settings, &options, out, err)
                                            : gw_tracks_save(tracks, job->written, err);
    gw_tracks_destroy(tracks);
    return status;
}

static void write_recordings(void)
{
    char text[4096] = "# framerate: 10\n# walkable area: POLYGON ((-1 -1, 5 -1, 5 3, -1 3, -1 "
                      "-1))\n# id frame x/m y/m\n";
    for (int person = 0; person < 4; person++)
        for (int frame = 0; frame < 30; frame++)
            gw_append(text, sizeof text, "%d %d %g %g\n", person, frame,
                      person % 2 ? 3 - 0.1 * frame : 0.1 * frame, 0.6 * person);
    write_file("walk.txt", text);
    gw_format(text, sizeof text, "trial,id,t,x/m,y/m\n");
    for (int trial = 0; trial < 2; trial++)
        for (int second = 0; second < 4; second++)
            gw_append(text, sizeof text, "%d,1,%d,%d,0\n%d,2,%d,%d,1.5\n", trial, second, second,
                      trial, second, 4 - second);
    write_file("pairs.csv", text);
    write_file("study.yaml",
               "fit: {orca: [horizon]}\nrecordings: [{file: walk.txt, area: [0, 0, 3, 1], "
               "objectives: [prediction, replay]}]\ntargets: [{measure: passing}]");
    ck_assert_int_eq(shell("gzip -k walk.txt"), 0);
    gw_error err;
    ASSERT_OK(gw_tracks_save(load_tracks("walk.txt", ""), "walk.sqlite", &err));
}

START_TEST(a_failed_allocation_is_an_error_or_changes_nothing)
{
    const tracks_job *job = &jobs[_i];
    write_recordings();
    reading = job->reading ? pairs_of(job->reading) : NULL;
    settings = job->settings ? pairs_of(job->settings) : NULL;
    check_each_failure(&(failing_study){
        .work = study_recording, .job = _i, .file = job->written, .goes_on = job->goes_on});
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, a_failed_allocation_is_an_error_or_changes_nothing, jobs);
}
