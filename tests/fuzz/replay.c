/* Gives a harness the files that are named on the command line. Those whose names begin with "bad-"
 * must be refused, and the others read. */
#include "harness.h"

#include <stdio.h>

int main(int argc, char **argv)
{
    static uint8_t data[1 << 20];
    for (int k = 1; k < argc; k++) {
        FILE *file = fopen(argv[k], "rb");
        fuzz_require(file, argv[k], NULL);
        const size_t size = fread(data, 1, sizeof data, file);
        (void)fclose(file);
        (void)fprintf(stderr, "%s\n", argv[k]);
        fuzz_refusal = (gw_error){0};
        (void)LLVMFuzzerTestOneInput(data, size);
        const bool is_bad = strstr(argv[k], "/bad-");
        fuzz_require(is_bad == (fuzz_refusal.code != GW_OK),
                     is_bad ? "it is refused" : "it is read", &fuzz_refusal);
    }
    printf("100%%: Checks: %d, Failures: 0, Errors: 0\n", argc - 1);
    return argc < 2;
}
