/* Makes FFTW's planner thread-safe, and chooses lengths that it transforms quickly. */
#include "core/fourier.h"

#include "core/locks.h"

/* FFTW exports this for its libraries of threads, but fftw3.h does not declare it. */
void fftw_set_planner_hooks(void (*before)(void), void (*after)(void));

static void lock_planner(void)
{
    gw_lock(GW_LOCK_PLANNER);
}

static void unlock_planner(void)
{
    gw_unlock(GW_LOCK_PLANNER);
}

/* FFTW calls the hooks, so they also cover plans that a host program makes in other threads.
 * fftw_make_planner_thread_safe would not do: in a program that links fftw3_omp it does nothing,
 * and elsewhere a fork could inherit its lock. */
__attribute__((constructor)) static void make_planner_thread_safe(void)
{
    fftw_set_planner_hooks(lock_planner, unlock_planner);
}

void gw_fourier_destroy(fftw_plan plan)
{
    if (plan)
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
