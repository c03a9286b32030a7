/* The length of the input picks the options. */
#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const settings[][7] = {
        {NULL},
        {"fps", "10", "unit", "m"},
        {"unit", "cm", "resample", "4"},
        {"fps", "2.5", "unit", "m", "columns", "frame,id,-,x,y"}};
    fuzz_tracks(fuzz_file("tracks.txt", data, size), settings[size % GW_COUNT(settings)]);
    return 0;
}
