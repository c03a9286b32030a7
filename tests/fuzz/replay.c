/* Gives a harness the files that are named on the command line. */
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
        (void)LLVMFuzzerTestOneInput(data, size);
    }
    printf("100%%: Checks: %d, Failures: 0, Errors: 0\n", argc - 1);
    return argc < 2;
}
