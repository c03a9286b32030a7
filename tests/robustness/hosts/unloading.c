/* A host that loads the library, runs on two threads, unloads it, and goes on to use FFTW. */
#include <giveway/giveway.h>

#include <dlfcn.h>
#include <fftw3.h>

// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares
#define FIND(name) __typeof__(name) *(name) = dlsym(library, #name)

int main(int argc, char **argv)
{
    void *library = argc == 2 ? dlopen(argv[1], RTLD_NOW) : NULL;
    if (!library)
        return 1;
    FIND(gw_fp_options_init);
    FIND(gw_fp_create);
    FIND(gw_fp_set_density);
    FIND(gw_fp_step);
    FIND(gw_fp_destroy);
    gw_fp_options options;
    gw_fp_options_init(&options, sizeof options);
    options.time_step = 0.1;
    options.threads = 2;
    gw_fp *fp = NULL;
    if (gw_fp_create(&(gw_grid){2, {256, 256}, {0}, {1, 1}}, &options, &fp, NULL) != GW_OK ||
        gw_fp_set_density(fp, GW_CONSTANT(1), NULL) != GW_OK || gw_fp_step(fp, NULL) != GW_OK)
        return 1;
    gw_fp_destroy(fp);
    if (dlclose(library) != 0)
        return 1;
    static fftw_complex signal[64];
    fftw_destroy_plan(fftw_plan_dft_1d(64, signal, signal, FFTW_FORWARD, FFTW_ESTIMATE));
    return 0;
}
