/* What one core can do at most. Prints the GB/s of a triad on arrays far beyond the caches, which
 * moves 32 bytes per element since the target is read before it is written; and the GFLOP/s of
 * independent multiply-adds on the widest vectors. Each is the best of several tries. */
#include "core/cpu.h"

#include <math.h>
#include <stdio.h>

enum { ELEMENTS = 1 << 25, TRIES = 9, CHAINS = 12, ROUNDS = 20000000 };

typedef double wide __attribute__((vector_size(__BIGGEST_ALIGNMENT__)));
enum { LANES = sizeof(wide) / sizeof(double) };

static double target[ELEMENTS], first[ELEMENTS], second[ELEMENTS];
static volatile double factor = 0.5;

static double bytes_per_second(void)
{
    const double weight = factor;
    const double began = gw_clock();
    for (size_t k = 0; k < ELEMENTS; k++)
        target[k] = first[k] + weight * second[k];
    const double seconds = gw_clock() - began;
    factor = target[(size_t)seconds % ELEMENTS];
    return 32.0 * ELEMENTS / seconds;
}

static double operations_per_second(void)
{
    const wide weight = (wide){0} + factor;
    wide chain[CHAINS];
    for (int k = 0; k < CHAINS; k++)
        chain[k] = weight + (double)k;
    const double began = gw_clock();
    for (int round = 0; round < ROUNDS; round++)
        for (int k = 0; k < CHAINS; k++)
            chain[k] = chain[k] * weight + weight;
    for (int k = 0; k < CHAINS; k++)
        factor = chain[k][0] / 2;
    return 2.0 * LANES * CHAINS * ROUNDS / (gw_clock() - began);
}

int main(void)
{
    for (size_t k = 0; k < ELEMENTS; k++) {
        first[k] = factor / 2;
        second[k] = factor;
    }
    double bytes = 0;
    double operations = 0;
    for (int k = 0; k < TRIES; k++) {
        bytes = fmax(bytes, bytes_per_second());
        operations = fmax(operations, operations_per_second());
    }
    printf("%.1f %.1f\n", bytes / 1e9, operations / 1e9);
    return 0;
}
