/* The input is a floor plan: WKT, a scenario of Vadere, or JuPedSim's XML. */
#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char scenario[] =
        "{domain: {file: a.plan}, walkers: [{start: [1, 1], goal: [3, 1]}], model: orca}";
    (void)fuzz_file("a.plan", data, size);
    fuzz_scenario(fuzz_file("scenario.yaml", scenario, strlen(scenario)));
    return 0;
}
