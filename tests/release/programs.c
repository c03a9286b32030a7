/* The example programs of each release print what they printed then. CMake builds each against
 * today's shared library twice: with the release's headers, as a user's old binary is, and with
 * today's headers, as a user's old source is. */
#include "support.h"

#define SPACE " \n"

typedef struct example {
    const char *version, *name;
} example;

static const example examples[] = {{"0.1.0", "outside"},         {"0.1.0", "own_hamiltonian"},
                                   {"0.1.0", "own_scheme"},      {"0.1.0", "solve_game"},
                                   {"0.2.0", "optimal_control"}, {"0.2.0", "own_model"},
                                   {"0.2.0", "step_hjb"}};

/* The default tolerance of a game's potential. */
static const double relative_tolerance = 1e-3;

/* The value of the last digit of a number such as 182.31 or 3.17e-02; 0 for a whole number. */
static double last_digit(const char *number, const char *end)
{
    const char *point = memchr(number, '.', (size_t)(end - number));
    if (!point)
        return 0;
    const size_t decimals = strspn(point + 1, "0123456789");
    const char *after = point + 1 + decimals;
    const double exponent = *after == 'e' ? strtod(after + 1, NULL) : 0;
    return pow(10, exponent - (double)decimals);
}

/* Words must be equal. Numbers may differ by the relative tolerance, and by their rounding. */
static bool words_agree(const char *word, const char *expected)
{
    if (strcmp(word, expected) == 0)
        return true;
    char *end = NULL;
    char *expected_end = NULL;
    const double value = strtod(word, &end);
    const double expected_value = strtod(expected, &expected_end);
    const double tolerance =
        relative_tolerance * fabs(expected_value) + last_digit(expected, expected_end);
    return strcmp(end, expected_end) == 0 && fabs(value - expected_value) <= tolerance;
}

static void check_output(example program, const char *headers)
{
    char path[1024];
    gw_format(path, sizeof path, "'" BUILD_FOLDER "/tests/%s.%s'", headers, program.name);
    const int status = shell(path);
    ck_assert_msg(status == 0, "%s fails: %s", path, read_file("err.txt"));
    gw_format(path, sizeof path, SOURCE_FOLDER "/tests/stored/%s/examples/%s.txt", program.version,
              program.name);
    char *output = keep(strdup(read_file("out.txt")), free);
    char *recorded = keep(strdup(read_file(path)), free);
    const char *word = strtok_r(output, SPACE, &output);
    const char *expected = strtok_r(recorded, SPACE, &recorded);
    while (word && expected) {
        ck_assert_msg(words_agree(word, expected), "%s prints %s for %s", program.name, word,
                      expected);
        word = strtok_r(NULL, SPACE, &output);
        expected = strtok_r(NULL, SPACE, &recorded);
    }
    ck_assert_msg(!word && !expected, "%s prints more or less than it did", program.name);
}

START_TEST(a_program_built_with_the_released_headers_runs)
{
    check_output(examples[_i], "old_headers");
}
END_TEST

START_TEST(a_released_source_builds_and_runs)
{
    check_output(examples[_i], "new_headers");
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, a_program_built_with_the_released_headers_runs, examples);
    ADD_LOOP(tests, a_released_source_builds_and_runs, examples);
}
