/* A pair of L-BFGS is a step s and the change y of the derivative. The values of y depend on the
 * grid, but the change of the gradient, inverse(B) y, is a function of time as s is. So these two
 * are kept, and interpolated linearly. */
#include "solvers/optimise/secants.h"

#include <stdlib.h>

/* This bounds the memory. The Hessian differs from the metric only in smooth functions, for which
 * so many nodes suffice. */
enum { MAX_NODES = 129 };

void gw_secants_free(gw_secants *secants)
{
    free(secants->value);
    *secants = (gw_secants){0};
}

static void interpolate(size_t components, size_t from_nodes, const double *from, size_t nodes,
                        double *to)
{
    const double ratio = (double)(from_nodes - 1) / (double)(nodes - 1);
    for (int n = 0; n + 1 < (int)nodes; n++) {
        const int left = (int)(n * ratio);
        const double within = n * ratio - left;
        const double *near = from + left;
        for (size_t c = 0; c < components; c++, near += from_nodes)
            to[c * nodes + (size_t)n] = near[0] + within * (near[1] - near[0]);
    }
    for (size_t c = 1; c <= components; c++)
        to[c * nodes - 1] = 0;
}

gw_status gw_secants_save(gw_secants *secants, gw_lbfgs *memory, gw_error *err)
{
    const gw_h1 *metric = memory->metric;
    const size_t nodes = metric->nodes < MAX_NODES ? metric->nodes : MAX_NODES;
    const size_t size = metric->components * nodes;
    gw_secants_free(secants);
    if (memory->count == 0)
        return GW_OK;
    double *value = malloc(2 * memory->count * size * sizeof *value);
    if (!value)
        return GW_NO_MEMORY(err);
    *secants = (gw_secants){memory->count, nodes, value};
    for (size_t k = 0; k < memory->count; k++, value += 2 * size) {
        gw_h1_solve_free(metric, memory->pair[k].change, memory->scratch[0]);
        interpolate(metric->components, metric->nodes, memory->pair[k].step, nodes, value);
        interpolate(metric->components, metric->nodes, memory->scratch[0], nodes, value + size);
    }
    return GW_OK;
}

void gw_secants_restore(const gw_secants *secants, gw_lbfgs *memory)
{
    const gw_h1 *metric = memory->metric;
    const size_t size = metric->components * secants->nodes;
    double *function = memory->scratch[0];
    double *change = memory->scratch[1];
    for (size_t k = 0; k < secants->count; k++) {
        const double *pair = secants->value + 2 * k * size;
        interpolate(metric->components, secants->nodes, pair + size, metric->nodes, function);
        gw_h1_apply(metric, function, change);
        interpolate(metric->components, secants->nodes, pair, metric->nodes, function);
        gw_lbfgs_remember(memory, function, change);
    }
}
