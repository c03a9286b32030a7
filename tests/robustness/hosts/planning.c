/* A host that links fftw3_omp, and makes plans while another of its threads has giveway make some.
 */
#include <giveway/giveway.h>

#include <fftw3.h>
#include <pthread.h>
#include <stdatomic.h>

enum { SOLVERS = 300 };
static atomic_int created, failed;

static void *create_solvers(void *unused)
{
    gw_fp_options options;
    gw_fp_options_init(&options, sizeof options);
    options.time_step = 0.1;
    options.threads = 1;
    options.scheme = "spectral";
    options.side[0][0] = options.side[0][1] = GW_SIDE_PERIODIC;
    for (size_t k = 0; k < SOLVERS; k++) {
        gw_fp *fp = NULL;
        failed +=
            gw_fp_create(&(gw_grid){1, {16 + 2 * k}, {0}, {1}}, &options, &fp, NULL) != GW_OK ||
            gw_fp_set_density(fp, GW_CONSTANT(1), NULL) != GW_OK || gw_fp_step(fp, NULL) != GW_OK;
        gw_fp_destroy(fp);
        created++;
    }
    return unused;
}

int main(void)
{
    pthread_t thread;
    if (!fftw_init_threads() || pthread_create(&thread, NULL, create_solvers, NULL) != 0)
        return 1;
    static fftw_complex signal[200];
    for (int length = 0; created < SOLVERS; length++)
        fftw_destroy_plan(
            fftw_plan_dft_1d(50 + length % 150, signal, signal, FFTW_FORWARD, FFTW_ESTIMATE));
    return pthread_join(thread, NULL) != 0 || failed > 0;
}
