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
    GW_RANDOM_DECISION_TIME,
    GW_RANDOM_CHOICE,
    GW_RANDOM_RESAMPLING
} gw_random_use;

typedef struct gw_random {
    uint64_t state;
} gw_random;

static inline uint64_t gw_random_bits(gw_random *random)
{
    uint64_t z = random->state += 0x9E3779B97F4A7C15U;
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9U;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBU;
    return z ^ (z >> 31);
}

/* Strictly between 0 and 1. */
static inline double gw_random_uniform(gw_random *random)
{
    return ((double)(int64_t)(gw_random_bits(random) >> 12) + 0.5) * 0x1p-52;
}

gw_random gw_random_stream(uint64_t seed, gw_random_use use, uint64_t index);
double gw_random_normal(gw_random *random); /* mean 0, variance 1 */

#endif
