/* The choice of single tests with GIVEWAY_ONLY. */
#ifndef TESTS_SELECTION_H
#define TESTS_SELECTION_H

#include <stdbool.h>

/* Without GIVEWAY_ONLY, every round of every test is chosen. */
bool is_chosen(const char *name, int round);

/* Call it once the tests are added. It prints each word that has chosen none. */
bool found_every_chosen_test(void);

#endif
