/* Parses the conditions of --where, and tests rows against them. A cell and a value are compared as
 * numbers if both are numbers, and otherwise as text, in any letter case. */
#include "tracks/read/row_filter.h"

#include "tracks/read/header.h"
#include "tracks/read/id_table.h"

#include <math.h>
#include <string.h>
#include <strings.h>

/* A sign comes before any other that it begins with. */
static const struct {
    const char *sign;
    unsigned matches;
} comparisons[] = {{"!=", GW_EQUAL},
                   {"==", GW_EQUAL},
                   {"<=", GW_BELOW | GW_EQUAL},
                   {">=", GW_ABOVE | GW_EQUAL},
                   {"=", GW_EQUAL},
                   {"<", GW_BELOW},
                   {">", GW_ABOVE}};

/* pandas writes a flag as True or False, where other programs write 1 or 0. */
static bool is_number(const char *text, double *value)
{
    const bool is_true = strcasecmp(text, "true") == 0;
    if (is_true || strcasecmp(text, "false") == 0) {
        *value = is_true;
        return true;
    }
    return gw_cell_number(text, 0, NULL, 0, value) && !isnan(*value);
}

/* Copies the text to `out`, without blanks or quotes at its ends. Returns the place after its zero.
 */
static char *put_word(char *out, const char *text, size_t length)
{
    static const char padding[] = " \t'\"";
    for (; length > 0 && strchr(padding, *text); length--)
        text++;
    while (length > 0 && strchr(padding, text[length - 1]))
        length--;
    memcpy(out, text, length);
    out[length] = '\0';
    return out + length + 1;
}

/* Parses the first `length` bytes. `words` has room for one more. */
static bool parse_condition(const char *text, size_t length, char *words, gw_condition *condition)
{
    const char *sign = text + strcspn(text, "!=<>,");
    size_t k = 0;
    while (k < GW_COUNT(comparisons) &&
           strncmp(sign, comparisons[k].sign, strlen(comparisons[k].sign)) != 0)
        k++;
    if (k == GW_COUNT(comparisons))
        return false;
    char *value = put_word(words, text, (size_t)(sign - text));
    *condition =
        (gw_condition){words, value, 0, comparisons[k].matches, .is_negated = *sign == '!'};
    for (const char *at = sign + strlen(comparisons[k].sign); at <= text + length;
         at += strcspn(at, "|,") + 1) {
        value = put_word(value, at, strcspn(at, "|,"));
        condition->value_count++;
    }
    return *condition->name && !strpbrk(condition->values, "=<>") &&
           (condition->matches == GW_EQUAL ||
            (condition->value_count == 1 && is_number(condition->values, &(double){0})));
}

gw_status gw_row_filter_parse(gw_arena *arena, const char *text, gw_row_filter **out, gw_error *err)
{
    gw_row_filter *filter = *out = GW_NEW(arena, gw_row_filter, 1);
    char *words = GW_NEW(arena, char, strlen(text) + 1);
    if (!filter || !words)
        return GW_NO_MEMORY(err);
    for (size_t at = 0, length = 0; at <= strlen(text); at += length + 1) {
        length = strcspn(text + at, ",");
        if (filter->count == GW_MAX_CONDITIONS)
            return GW_BAD_INPUT(err, GW_NOWHERE,
                                "--where has over %d conditions; join the values of a column, as "
                                "in id!=3|4|7",
                                GW_MAX_CONDITIONS);
        if (!parse_condition(text + at, length, words + at, &filter->condition[filter->count++]))
            return GW_BAD_INPUT(err, GW_NOWHERE,
                                "'%.*s' in --where is no condition; write them as in "
                                "'lost=0,label!=car|bus,score>0.5'",
                                (int)(length < 60 ? length : 60), text + at);
    }
    return GW_OK;
}

/* Returns `count` if there is none. A name may be given without its unit. */
static size_t find_column(const char *wanted, const char *const *names, size_t count)
{
    char key[2][64];
    for (size_t k = 0; k < count; k++)
        if (strcasecmp(names[k], wanted) == 0)
            return k;
    (void)gw_name_key(wanted, key[0]);
    for (size_t k = 0; k < count; k++)
        if (gw_name_key(names[k], key[1]) != GW_NO_UNIT && strcmp(key[0], key[1]) == 0)
            return k;
    return count;
}

gw_status gw_row_filter_bind(gw_row_filter *filter, const char *const *names, size_t count,
                             gw_place place, gw_error *err)
{
    for (gw_condition *each = filter->condition; each < filter->condition + filter->count; each++) {
        each->column = find_column(each->name, names, count);
        if (each->column < count)
            continue;
        char list[140] = "";
        for (size_t k = 0; k < count; k++)
            gw_append(list, sizeof list, "%s%s", k > 0 ? ", " : "", names[k]);
        return GW_BAD_INPUT(err, place, "no column is named '%.40s'; correct --where to one of %s",
                            each->name, list);
    }
    return GW_OK;
}

static unsigned compare(const char *cell, const char *value)
{
    double a = 0;
    double b = 0;
    if (!is_number(cell, &a) || !is_number(value, &b))
        return strcasecmp(cell, value) == 0 ? GW_EQUAL : GW_UNEQUAL;
    /* Long ids do not fit a double, so they go by their digits. */
    if (a == b && fabs(a) >= 0x1p53 && gw_id_is_whole(cell) && gw_id_is_whole(value)) {
        a = gw_ids_compare(cell, value);
        b = 0;
    }
    if (a == b)
        return GW_EQUAL;
    return a < b ? GW_BELOW : GW_ABOVE;
}

bool gw_row_filter_keeps(gw_row_filter *filter, const char *const *cell)
{
    bool keeps = true;
    for (size_t k = 0; k < filter->count; k++) {
        gw_condition *condition = &filter->condition[k];
        const char *value = condition->values;
        bool matches = false;
        for (size_t i = 0; i < condition->value_count; i++, value += strlen(value) + 1)
            matches |= (compare(cell[k], value) & condition->matches) != 0;
        condition->has_failed |= matches == condition->is_negated;
        keeps &= matches != condition->is_negated;
    }
    filter->left_out += !keeps;
    return keeps;
}

void gw_row_filter_warn(const gw_row_filter *filter, gw_report *report, const char *path)
{
    for (const gw_condition *each = filter->condition; each < filter->condition + filter->count;
         each++)
        if (each->is_negated && !each->has_failed)
            gw_report_warn(report, (gw_place){path, 0},
                           "no row has %.40s = '%.40s', so that part of --where leaves out nothing",
                           each->name, each->values);
}
