/* How FFTW is used. Its planner is global, and is given a lock when the library loads. */
#ifndef GW_CORE_FOURIER_H
#define GW_CORE_FOURIER_H

#include <fftw3.h>

/* A plan chosen by timing would round differently from run to run. */
#define GW_FFTW_FLAGS FFTW_ESTIMATE

/* Accepts NULL. */
void gw_fourier_destroy(fftw_plan plan);

/* The least length from `least` up that has no prime factor above 5, and is a multiple of 4. */
size_t gw_fourier_length(size_t least);

#endif
