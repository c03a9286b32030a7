/* Parses a list of numbers, of ranges, and of the words all, none, odd and even. */
#include "studies/calibration/trial_choice.h"

#include <math.h>
#include <string.h>

enum { WORD_SIZE = 64 };

typedef struct number_range {
    size_t first, last, step;
} number_range;

static bool parse_trial_number(const char *text, size_t count, size_t *number)
{
    double value = 0;
    if (!gw_parse_number(text, &value) || value != rint(value) || value < 1 ||
        value > (double)count)
        return false;
    *number = (size_t)value;
    return true;
}

static bool parse_range(const char *word, size_t count, number_range *range)
{
    const struct {
        const char *word;
        number_range range;
    } named[] = {{"all", {1, count, 1}},
                 {"none", {1, 0, 1}},
                 {"odd", {1, count, 2}},
                 {"even", {2, count, 2}}};
    for (size_t k = 0; k < GW_COUNT(named); k++) {
        if (strcmp(word, named[k].word) == 0) {
            *range = named[k].range;
            return true;
        }
    }
    char copy[WORD_SIZE];
    gw_format(copy, sizeof copy, "%s", word);
    char *last = copy;
    const char *first = strsep(&last, "-");
    range->step = 1;
    return parse_trial_number(first, count, &range->first) &&
           parse_trial_number(last ? last : first, count, &range->last) &&
           range->first <= range->last;
}

gw_status gw_trial_choice_read(const char *text, const char *option, size_t count, bool *is_chosen,
                               gw_error *err)
{
    char word[WORD_SIZE];
    while (gw_next_word(&text, ", ", word, sizeof word)) {
        number_range range;
        if (!parse_range(word, count, &range))
            return GW_BAD_INPUT(err, GW_NOWHERE,
                                "'%s' in %s is no trial; give numbers from 1 to %zu, as in "
                                "1-3,5, or odd, even, all or none",
                                word, option, count);
        for (size_t number = range.first; number <= range.last; number += range.step)
            is_chosen[number - 1] = true;
    }
    return GW_OK;
}
