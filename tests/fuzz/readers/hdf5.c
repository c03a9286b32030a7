/* HDF5 itself crashes on damaged files, in a child process. libFuzzer keeps those inputs too, but
 * only one that ends the fuzzer is a fault of giveway. */
#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size > 16 && memmem(data, size, "\211HDF", 4))
        fuzz_tracks(fuzz_file("tracks.h5", data, size), NULL);
    return 0;
}
