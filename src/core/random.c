/* The generator is SplitMix64 (Steele, Lea and Flood, 2014). Unlike GSL's generators it costs
 * nothing to seed, so every sample and every walker can have a stream. */
#include "core/random.h"

#include <gsl/gsl_randist.h>

uint64_t gw_random_bits(gw_random *random)
{
    uint64_t z = random->state += 0x9E3779B97F4A7C15U;
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9U;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBU;
    return z ^ (z >> 31);
}

gw_random gw_random_stream(uint64_t seed, gw_random_use use, uint64_t index)
{
    gw_random random = {seed};
    random.state = gw_random_bits(&random) ^ (uint64_t)use;
    random.state = gw_random_bits(&random) ^ index;
    random.state = gw_random_bits(&random);
    return random;
}

double gw_random_uniform(gw_random *random)
{
    return ((double)(gw_random_bits(random) >> 12) + 0.5) * 0x1p-52;
}

static unsigned long integer_for_gsl(void *random)
{
    return (unsigned long)(gw_random_bits(random) >> 32);
}

static double uniform_for_gsl(void *random)
{
    return gw_random_uniform(random);
}

double gw_random_normal(gw_random *random)
{
    static const gsl_rng_type type = {.name = "giveway",
                                      .max = UINT32_MAX,
                                      .size = sizeof(gw_random),
                                      .get = integer_for_gsl,
                                      .get_double = uniform_for_gsl};
    const gsl_rng generator = {&type, random};
    return gsl_ran_gaussian_ziggurat(&generator, 1.0);
}
