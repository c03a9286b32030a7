#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size > 16 && memcmp(data, "SQLite format 3", 15) == 0)
        fuzz_tracks(fuzz_file("tracks.sqlite", data, size), NULL);
    return 0;
}
