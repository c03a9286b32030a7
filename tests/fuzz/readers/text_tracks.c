/* The length of the input picks the options. */
#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const settings[][7] = {
        {NULL},
        {"fps", "10", "unit", "m"},
        {"unit", "cm", "resample", "4"},
        {"fps", "2.5", "unit", "m", "columns", "frame,id,-,x,y"},
        {"fps", "10", "scale", "0.5,-2", "where", "x>=0,id!=3|b"},
        {"fps", "10", "homography", "1 0 0 0 1 0 0.01 0 1", "extras", "false"},
        {"unit", "ft", "time_format", "%d/%m/%y %H:%M:%S.%f"},
        {"unit", "in", "time_format", "days", "where", "p!=2"}};
    const char *path = fuzz_file("tracks.txt", data, size);
    fuzz_tracks(path, settings[size % GW_COUNT(settings)]);
    gw_trials *trials = NULL;
    if (gw_trials_create(&trials, NULL) == GW_OK)
        (void)gw_trials_load(trials, path, settings[size % GW_COUNT(settings)], NULL);
    gw_trials_destroy(trials);
    return 0;
}
