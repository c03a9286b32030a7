/* The input is a .npy file. It is read alone, as a function over a box of its rank, and as an array
 * of a run. */
#include "harness.h"

#include "io/array_read.h"

#include <math.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const problems[] = {
        "{box: [0, 1], horizon: 1, initial: a.npy, source: {file: a.npy, at: nodes}}",
        "{box: [0, 0, 1, 1], horizon: 1, initial: a.npy, boundary: {file: a.npy, at: nodes}}"};
    gw_error err = {0};
    gw_arena arena = {0};
    gw_view array;
    const char *path = fuzz_file("a.npy", data, size);
    if (fuzz_worked(gw_array_read(path, GW_NOWHERE, &arena, &array, &err), &err)) {
        fuzz_require(array.rank == 1 || array.rank == 2, "the rank is 1 or 2", NULL);
        const char *text = problems[array.rank - 1];
        fuzz_problem(fuzz_file("problem.yaml", text, strlen(text)));
    }
    /* The reader of a run's arrays takes only what giveway writes, so it does not judge the file.
     */
    const gw_error verdict = fuzz_refusal;
    gw_array packed;
    if (fuzz_worked(gw_array_read_packed(path, &arena, &packed, &err), &err))
        fuzz_require(isfinite(packed.value[gw_array_size(&packed) - 1]),
                     "the last element is there", NULL);
    fuzz_refusal = verdict;
    gw_arena_free(&arena);
    return 0;
}
