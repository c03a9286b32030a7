/* The input is a MovingAI map, and after a form feed its list of starts and goals. */
#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const scenarios[] = {
        "{domain: {map: a.map}, walkers: [{scen: a.scen}], model: cbs}",
        "{domain: {map: a.map}, walkers: [{scen: a.scen, count: 1}], model: orca}"};
    const uint8_t *feed = memchr(data, '\f', size);
    const size_t length = feed ? (size_t)(feed - data) : size;
    const char *text = scenarios[size % 4 == 0];
    (void)fuzz_file("a.map", data, length);
    (void)fuzz_file("a.scen", data + length + !!feed, size - length - !!feed);
    fuzz_scenario(fuzz_file("scenario.yaml", text, strlen(text)));
    return 0;
}
