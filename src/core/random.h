/* Keyed random streams. A stream depends on its key alone, never on the thread that draws it. */
#ifndef GW_CORE_RANDOM_H
#define GW_CORE_RANDOM_H

#include <stdint.h>

/* Each use has streams of its own. Append only: the values are part of every seeded result. */
typedef enum gw_random_use {
    GW_RANDOM_SAMPLE_PATH,
    GW_RANDOM_SEARCH_START,
    GW_RANDOM_EIGENVECTOR,
    GW_RANDOM_TRAITS,
    GW_RANDOM_PLACEMENT,
    GW_RANDOM_NOISE,
    GW_RANDOM_DECISION_TIME
} gw_random_use;

typedef struct gw_random {
    uint64_t state;
} gw_random;

gw_random gw_random_stream(uint64_t seed, gw_random_use use, uint64_t index);
uint64_t gw_random_bits(gw_random *random);
double gw_random_uniform(gw_random *random); /* strictly between 0 and 1 */
double gw_random_normal(gw_random *random);  /* mean 0, variance 1 */

#endif
