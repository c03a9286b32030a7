#include "core/fourier.h"

void gw_fourier_destroy(fftw_plan plan)
{
    if (!plan)
        return;
#pragma omp critical(gw_fftw_planner)
    fftw_destroy_plan(plan);
}

size_t gw_fourier_length(size_t least)
{
    for (size_t length = least < 4 ? 4 : (least + 3) / 4 * 4;; length += 4) {
        size_t rest = length;
        for (size_t factor = 2; factor <= 5; factor++)
            while (rest % factor == 0)
                rest /= factor;
        if (rest == 1)
            return length;
    }
}
