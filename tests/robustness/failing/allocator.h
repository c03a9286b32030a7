/* The library's allocations fail in turn. The sanitizers' build shows that nothing leaks then.
 *
 * Of those with the same callers only the first two fail, unless GIVEWAY_THOROUGH is set. Check's
 * assertions allocate too, so the work under test must use none. */
#ifndef TESTS_FAILING_ALLOCATOR_H
#define TESTS_FAILING_ALLOCATOR_H

#include "support.h"

#include "core/error.h"

/* The work is done once between these two, which count its allocations and choose among them. */
void begin_survey(void);
size_t end_survey(void);

/* The next allocation that is to fail, counted from 1; 0 if there is none. */
size_t next_chosen(size_t after);

/* Lets that allocation fail, counted from now. With 0, none fails. */
void fail_allocation(size_t number);

typedef struct failing_study {
    gw_status (*work)(int job, gw_result **out, gw_error *err);
    int job;
    void (*prepare)(void); /* comes before each attempt, and nothing fails in it; may be NULL */
    const char *file;      /* which each success must write as usual; may be NULL */
    bool goes_on;          /* a study of many runs goes on past one that fails, and says why */
} failing_study;

/* Each attempt must report the lack of memory, or else give the usual summary and file. */
void check_each_failure(const failing_study *subject);

#endif
