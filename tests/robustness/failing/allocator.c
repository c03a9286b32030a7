#include "allocator.h"

#include <execinfo.h>
#include <stdint.h>
#include <stdio.h>

enum { MAX_ALLOCATIONS = 1 << 20, STACKS = 1 << 14, CALLERS = 5 };

static size_t calls, surveyed, doomed;
static bool is_surveying;
static bool is_chosen[MAX_ALLOCATIONS];

static bool fails(void)
{
    static unsigned char seen[STACKS];
    calls++;
    if (is_surveying && calls < MAX_ALLOCATIONS) {
        void *caller[CALLERS + 2] = {0};
        uintptr_t hash = 0;
        (void)backtrace(caller, CALLERS + 2);
        for (int k = 1; k < CALLERS + 2; k++)
            hash = hash * 31 +
                   ((uintptr_t)caller[k] & 0xFFF); /* these bits are the same in every run */
        is_chosen[calls] = seen[hash % STACKS] < 2;
        seen[hash % STACKS] += is_chosen[calls];
    }
    return calls == doomed;
}

/* The linker puts these between the library and the allocator. */
// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *old, size_t size);
char *__real_strdup(const char *text);

void *__wrap_malloc(size_t size)
{
    return fails() ? NULL : __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size)
{
    return fails() ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *old, size_t size)
{
    return fails() ? NULL : __real_realloc(old, size);
}

char *__wrap_strdup(const char *text)
{
    return fails() ? NULL : __real_strdup(text);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

void begin_survey(void)
{
    is_surveying = true;
    calls = 0;
}

size_t end_survey(void)
{
    is_surveying = false;
    surveyed = calls;
    ck_assert_uint_lt(surveyed, MAX_ALLOCATIONS);
    return surveyed;
}

size_t next_chosen(size_t after)
{
    for (size_t k = after + 1; k <= surveyed; k++)
        if (is_chosen[k] || getenv("GIVEWAY_THOROUGH"))
            return k;
    return 0;
}

void fail_allocation(size_t number)
{
    calls = 0;
    doomed = number;
}

/* The summary up to its timings, for the caller to free. */
static char *untimed(const gw_result *result)
{
    char *json = result ? gw_result_json(result) : strdup("");
    char *timing = strstr(json, "\"timing");
    if (timing)
        *timing = '\0';
    return json;
}

/* A hash of the file, which is then removed; 0 if there is none. */
static uint64_t take_file(const char *path)
{
    FILE *file = path ? fopen(path, "rb") : NULL;
    if (!file)
        return 0;
    uint64_t hash = 1;
    for (int byte = getc(file); byte != EOF; byte = getc(file))
        hash = hash * 257 + (uint64_t)byte;
    (void)fclose(file);
    (void)remove(path);
    return hash;
}

static void check_failure(const failing_study *subject, size_t number, const char *summary,
                          uint64_t file)
{
    gw_error err = {0};
    gw_result *result = NULL;
    if (subject->prepare)
        subject->prepare();
    fail_allocation(number);
    const gw_status status = subject->work(subject->job, &result, &err);
    fail_allocation(0);
    char *found = untimed(result);
    const bool has_same_file = take_file(subject->file) == file;
    const bool is_usual = has_same_file && strcmp(found, summary) == 0;
    const bool is_excused = subject->goes_on && strstr(found, "out of memory");
    const bool is_reported = status == GW_ERR_MEMORY && !result && err.message[0];
    const char *warnings = strstr(found, "\"warnings");
    if (status == GW_OK ? !is_usual && !is_excused : !is_reported)
        ck_abort_msg("allocation %zu of %zu: status %d, '%s'; %s file; %.600s", number, surveyed,
                     status, err.message, has_same_file ? "the same" : "another",
                     warnings ? warnings : "");
    free(found);
    gw_result_destroy(result);
}

void check_each_failure(const failing_study *subject)
{
    gw_error err;
    gw_result *result = NULL;
    if (subject->prepare)
        subject->prepare();
    begin_survey();
    const gw_status usual = subject->work(subject->job, &result, &err);
    const size_t count = end_survey();
    ASSERT_OK(usual);
    ck_assert_uint_gt(count, 20);
    const char *summary = keep(untimed(result), free);
    gw_result_destroy(result);
    ck_assert(strlen(summary) > 100 || subject->file); /* there is something to compare */
    const uint64_t file = take_file(subject->file);
    ck_assert_msg(file || !subject->file, "%s was not written", subject->file);
    for (size_t k = next_chosen(0); k; k = next_chosen(k))
        check_failure(subject, k, summary, file);
}
