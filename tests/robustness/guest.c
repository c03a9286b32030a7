/* The library inside a program that forks, uses OpenMP, HDF5 or FFTW's threads, or unloads it. */
#include "support.h"

#include <dlfcn.h>
#include <omp.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PATIENCE = 60 }; /* s, after which a process is taken to hang */

#ifdef __SANITIZE_ADDRESS__
static const char *const without_safe_fork = "a child may inherit the lock of ASan's allocator";
#else
static const char *const without_safe_fork = NULL;
#endif

/* The mass of f = 1 on [0, 2]^2 after a step on two threads, which is 4. */
static double mass_after_step(const char *scheme, size_t cells)
{
    gw_fp_options options;
    gw_fp_options_init(&options, sizeof options);
    options.time_step = 1e-4;
    options.threads = 2;
    options.scheme = scheme;
    for (int side = 0; side < 4; side++)
        options.side[side / 2][side % 2] = GW_SIDE_PERIODIC;
    const gw_grid grid = {2, {cells, cells}, {0}, {2.0 / (double)cells, 2.0 / (double)cells}};
    gw_fp *fp = NULL;
    const bool is_done =
        gw_fp_create(&grid, &options, &fp, NULL) == GW_OK &&
        gw_fp_set_density(fp, GW_CONSTANT(1), NULL) == GW_OK &&
        gw_fp_set_drift(fp, 0, GW_FORMULA("sin(pi*x) * cos(pi*y)"), NULL) == GW_OK &&
        gw_fp_step(fp, NULL) == GW_OK;
    const double mass = is_done ? gw_fp_mass(fp) : NAN;
    gw_fp_destroy(fp);
    return mass;
}

static bool steps_on_threads(void)
{
    return fabs(mass_after_step("chang-cooper", 256) - 4) < 1e-10;
}

static bool compiles_and_plans(void)
{
    return fabs(mass_after_step("spectral", 12) - 4) < 1e-10;
}

static void assert_works_in_child(bool (*work)(void))
{
    const pid_t child = fork();
    if (child == 0) {
        (void)signal(SIGALRM, SIG_DFL);
        (void)alarm(PATIENCE);
        _exit(work() ? 0 : 1);
    }
    int status = -1;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert_int_eq(status, 0);
}

static int threads_of_host(void)
{
    int threads = 0;
#pragma omp parallel num_threads(2) reduction(+ : threads)
    threads++;
    return threads;
}

START_TEST(a_child_runs_after_threads_ran_in_the_parent)
{
    ck_assert(_i == 0 ? steps_on_threads() : threads_of_host() == 2);
    assert_works_in_child(steps_on_threads);
    ck_assert(steps_on_threads());
    ck_assert_int_eq(threads_of_host(), 2);
}
END_TEST

static atomic_bool has_begun, may_end;

static void *repeat(void *work)
{
    has_begun = true;
    while (!may_end)
        (void)(*(bool (**)(void))work)();
    return NULL;
}

static pthread_t start_thread(void *(*function)(void *), void *argument)
{
    pthread_t thread;
    ck_assert_int_eq(pthread_create(&thread, NULL, function, argument), 0);
    while (!has_begun)
        (void)usleep(1000);
    return thread;
}

static void end_thread(pthread_t thread)
{
    may_end = true;
    ck_assert_int_eq(pthread_join(thread, NULL), 0);
}

static bool solves_with(gw_options options)
{
    gw_problem *problem = NULL;
    gw_result *result = NULL;
    options.size = sizeof options;
    options.threads = 1;
    const bool is_solved =
        gw_problem_parse("{box: [0, 1], horizon: 1, diffusion: 1, initial: 1, cells: 8, steps: 4}",
                         "flat", &problem, NULL) == GW_OK &&
        gw_solve(problem, &options, &result, NULL) == GW_OK && gw_result_succeeded(result);
    gw_result_destroy(result);
    gw_problem_destroy(problem);
    return is_solved;
}

static bool draws(void)
{
    char folder[32];
    gw_format(folder, sizeof folder, "result-%d", (int)getpid());
    return solves_with((gw_options){.folder = folder, .plots = true});
}

/* The other thread spends most of its time under the locks of muparser and FFTW, or of the fonts.
 */
START_TEST(a_child_inherits_no_lock_from_a_busy_thread)
{
    bool (*work)(void) = _i == 0 ? compiles_and_plans : draws;
    const pthread_t thread = start_thread(repeat, (void *)&work);
    for (int k = 0; k < (_i == 0 ? 20 : 2); k++) {
        (void)usleep(2000);
        assert_works_in_child(work);
    }
    end_thread(thread);
}
END_TEST

static bool wait_for_end(const char *stage, size_t done, size_t total, void *user)
{
    (void)stage, (void)done, (void)total, (void)user;
    has_begun = true;
    while (!may_end)
        (void)usleep(1000);
    return true;
}

static bool go_on(const char *stage, size_t done, size_t total, void *user)
{
    (void)stage, (void)done, (void)total, (void)user;
    return true;
}

static void *solve_and_wait(void *unused)
{
    (void)solves_with((gw_options){.progress = wait_for_end});
    return unused;
}

static bool reports_progress(void)
{
    return solves_with((gw_options){.progress = go_on});
}

START_TEST(a_waiting_progress_function_holds_up_no_other_run_and_no_fork)
{
    const pthread_t thread = start_thread(solve_and_wait, NULL);
    assert_works_in_child(reports_progress);
    ck_assert(reports_progress());
    end_thread(thread);
}
END_TEST

static void assert_hdf5_is_read(void)
{
    gw_error err;
    gw_tracks *tracks = NULL;
    ASSERT_OK(try_tracks(SOURCE_FOLDER "/tests/fuzz/inputs/hdf5/juelich", "", &tracks, &err));
    ASSERT_REFUSED(try_tracks(SOURCE_FOLDER "/tests/fuzz/inputs/hdf5/bad-crashes-the-library", "",
                              &tracks, &err),
                   "damaged");
}

#ifdef GW_HDF5_LIBRARY
#include <hdf5.h>

static herr_t wait_within_hdf5(hid_t list, const char *name, void *user)
{
    (void)list;
    return wait_for_end(name, 0, 0, user);
}

/* HDF5 holds its lock while it calls back. */
static void *use_hdf5(void *unused)
{
    void *library = dlopen(GW_HDF5_LIBRARY, RTLD_NOW);
    __typeof__(H5open) *open_hdf5 = NULL;
    __typeof__(H5Piterate) *iterate = NULL;
    *(void **)&open_hdf5 = dlsym(library, "H5open");
    *(void **)&iterate = dlsym(library, "H5Piterate");
    (void)open_hdf5();
    (void)iterate(*(hid_t *)dlsym(library, "H5P_CLS_FILE_ACCESS_ID_g"), NULL, wait_within_hdf5,
                  NULL);
    return unused;
}
static const char *const without_hdf5 = NULL;
#else
static void *(*const use_hdf5)(void *) = NULL;
static const char *const without_hdf5 = "this build has no HDF5";
#endif

START_TEST(hdf5_is_read_while_another_thread_is_inside_that_library)
{
    const pthread_t thread = start_thread(use_hdf5, NULL);
    assert_hdf5_is_read();
    end_thread(thread);
}
END_TEST

START_TEST(hdf5_is_read_in_a_host_that_ignores_children_and_has_no_streams)
{
    (void)signal(SIGCHLD, SIG_IGN);
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++) {
        assert_hdf5_is_read();
        (void)close(stream);
    }
    assert_hdf5_is_read();
}
END_TEST

START_TEST(a_host_with_fftw3_omp_may_plan_at_the_same_time)
{
    ck_assert_int_eq(shell("'" BUILD_FOLDER "/tests/host_planning'"), 0);
}
END_TEST

/* GCC 12's ASan may misjudge the thread-local block of a library that dlopen has loaded. Its search
 * for leaks then crashes, unless it leaves such blocks alone. */
START_TEST(a_host_may_use_fftw_after_dlclose)
{
    ck_assert_int_eq(shell("ASAN_OPTIONS=intercept_tls_get_addr=0 '" BUILD_FOLDER
                           "/tests/host_unloading' '" BUILD_FOLDER "/libgiveway.so'"),
                     0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_child_runs_after_threads_ran_in_the_parent, 0, 2);
    add_unless(without_safe_fork, tests, a_child_inherits_no_lock_from_a_busy_thread, 2);
    tcase_add_test(tests, a_waiting_progress_function_holds_up_no_other_run_and_no_fork);
    add_unless(without_hdf5, tests, hdf5_is_read_while_another_thread_is_inside_that_library, 1);
    add_unless(without_hdf5, tests, hdf5_is_read_in_a_host_that_ignores_children_and_has_no_streams,
               1);
    add_unless(access(BUILD_FOLDER "/tests/host_planning", X_OK) == 0 ? NULL
                                                                      : "fftw3_omp is missing",
               tests, a_host_with_fftw3_omp_may_plan_at_the_same_time, 1);
    tcase_add_test(tests, a_host_may_use_fftw_after_dlclose);
}
