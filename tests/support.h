/* What the test programs share. Each test runs in a process and an empty folder of its own. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include <giveway/giveway.h>

#include "core/text.h"

#include <check.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Each test file defines this. */
void add_tests(TCase *tests);

/* Add a test to these instead if it takes seconds under the sanitizers, and a quicker one runs the
 * same code. CK_EXCLUDE_TAGS=slow leaves them out. */
TCase *slow_tests(void);

/* Adds so many rounds of a test, of which all but the first few count as slow. */
void add_partly_slow(TCase *tests, const TTest *test, int quick_rounds, int rounds);

#define ADD_LOOP(tests, test, rows) tcase_add_loop_test(tests, test, 0, (int)GW_COUNT(rows))

/* Adds so many rounds of a test. If `reason` is not NULL, they are reported as skipped instead. */
void add_unless(const char *reason, TCase *tests, const TTest *test, int rounds);

/* The reason to skip a test that reads the public data; NULL if GIVEWAY_DATA names their folder. */
const char *without_data(void);

/* The same for a test that needs a program; NULL if it is on the PATH. */
const char *without_program(const char *name);

/* The path of a file in that folder. It is freed when the test ends. */
const char *data_path(const char *name);

/* Expects an `err` in scope. */
#define ASSERT_OK(call) ck_assert_msg((call) == GW_OK, "%s:%d: %s", err.file, err.line, err.message)

#define ASSERT_NEAR(value, expected, tolerance) \
    assert_near(value, expected, tolerance, #value, __FILE__, __LINE__)
void assert_near(double value, double expected, double tolerance, const char *what,
                 const char *file, int line);

#define ASSERT_CONTAINS(text, part) \
    ck_assert_msg(strstr(text, part), "\"%s\" is not in \"%.1000s\"", part, text)

/* The call must fail as bad input, and say `part` in the caller's `err`. */
#define ASSERT_REFUSED(call, part)              \
    do {                                        \
        ck_assert_int_eq((call), GW_ERR_INPUT); \
        ASSERT_CONTAINS(err.message, part);     \
    } while (0)

/* `scenario` is YAML if it has a colon, and else a name. `settings` are "key=value", apart by
 * semicolons. */
gw_status try_run(const char *scenario, const char *settings, const gw_options *options,
                  gw_result **out, gw_error *err);

/* The same for a problem, with gw_solve or gw_converge. */
typedef gw_status study_fn(const gw_problem *, const gw_options *, gw_result **, gw_error *);
gw_status try_study(study_fn *work, const char *problem, const char *settings,
                    const gw_options *options, gw_result **out, gw_error *err);

/* These must not fail. What they return is freed when the test ends. */
const gw_result *run(const char *scenario, const char *settings);
const gw_result *study(study_fn *work, const char *problem, const char *settings);
gw_problem *load_problem(const char *problem, const char *settings);
const gw_result *study_problem(study_fn *work, const gw_problem *problem);
const char *read_file(const char *path);

/* The same for trajectories. What try_tracks gives is freed when the test ends too. */
gw_status try_tracks(const char *path, const char *settings, gw_tracks **out, gw_error *err);
gw_tracks *load_tracks(const char *path, const char *settings);
const gw_result *measure_tracks(const gw_tracks *tracks, const char *settings);

/* Settings as the library takes them. */
const char *const *pairs_of(const char *settings);

/* Frees the thing when the test ends. */
void *keep(void *thing, void (*destroy)(void *));
const gw_result *keep_result(gw_result *result);

void write_bytes(const char *path, const char *bytes, size_t length);
void write_file(const char *path, const char *text);

bool warns(const gw_result *result, const char *part);

/* A cell of one of the result's tables; the row counts from 0. */
double cell(const gw_result *result, const char *table, const char *column, size_t row);

/* Runs a shell command in which `giveway` is the program under test. Its streams go to out.txt and
 * err.txt. Returns its exit status. */
int shell(const char *command);

#endif
