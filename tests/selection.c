/* Chooses single tests of a program, which Check cannot do. GIVEWAY_ONLY lists them, apart by
 * spaces: NAME is every round of the tests whose names begin so, and NAME:3 is round 3 alone. */
#include "selection.h"

#include <check.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_WORDS = 64 };
static bool has_matched[MAX_WORDS];

/* The k-th word of GIVEWAY_ONLY, which ends at a space; NULL if there are fewer. */
static const char *word_at(int k)
{
    const char *word = getenv("GIVEWAY_ONLY");
    if (!word || k >= MAX_WORDS)
        return NULL;
    word += strspn(word, " ");
    for (; k > 0; k--) {
        word += strcspn(word, " ");
        word += strspn(word, " ");
    }
    return *word ? word : NULL;
}

bool is_chosen(const char *name, int round)
{
    bool chosen = false;
    for (int k = 0; word_at(k); k++) {
        const char *word = word_at(k);
        const size_t length = strcspn(word, ": ");
        if (strncmp(name, word, length) == 0 &&
            (word[length] != ':' || strtol(word + length + 1, NULL, 10) == round))
            chosen = has_matched[k] = true;
    }
    return chosen || !word_at(0);
}

/* Every tcase_add_ macro of Check calls _tcase_add_test, and the linker sends those calls here. */
// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
void __real__tcase_add_test(TCase *tests, const TTest *test, int signal, int exit_value, int first,
                            int end);

void __wrap__tcase_add_test(TCase *tests, const TTest *test, int signal, int exit_value, int first,
                            int end)
{
    for (int round = first; round < end; round++)
        if (is_chosen(test->name, round))
            __real__tcase_add_test(tests, test, signal, exit_value, round, round + 1);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

bool found_every_chosen_test(void)
{
    bool found = true;
    for (int k = 0; word_at(k); k++) {
        if (!has_matched[k])
            printf("GIVEWAY_ONLY names %.*s, and there is no such test.\n",
                   (int)strcspn(word_at(k), " "), word_at(k));
        found &= has_matched[k];
    }
    return found;
}
