#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_scenario(fuzz_file("scenario.yaml", data, size));
    return 0;
}
