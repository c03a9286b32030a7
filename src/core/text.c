/* Formats and parses numbers and times in the C locale, checks UTF-8, and suggests spellings. */
#include "core/text.h"

#include <float.h>
#include <locale.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_UTF8_BYTES = 4 }; /* of one character */

/* Switches this thread alone to the C locale, and returns the locale to go back to. */
static locale_t enter_c_locale(void)
{
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return plain ? uselocale(plain) : (locale_t)0;
}

static void leave_c_locale(locale_t outer)
{
    if (outer)
        freelocale(uselocale(outer));
}

void gw_vformat(char *out, size_t size, const char *format, va_list args)
{
    const locale_t outer = enter_c_locale();
    const int length = vsnprintf(out, size, format, args);
    leave_c_locale(outer);
    if (length < 0) {
        out[0] = '\0';
    } else if ((size_t)length >= size) {
        const size_t whole = gw_utf8_prefix(out, size - 1);
        if (whole + MAX_UTF8_BYTES >= size) /* the cut has split a character */
            out[whole] = '\0';
    }
}

void gw_format(char *out, size_t size, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    gw_vformat(out, size, format, args);
    va_end(args);
}

void gw_append(char *out, size_t size, const char *format, ...)
{
    const size_t used = strlen(out);
    va_list args;
    va_start(args, format);
    gw_vformat(out + used, size - used, format, args);
    va_end(args);
}

char *gw_parse_time(const char *text, const char *format, struct tm *time)
{
    const locale_t outer = enter_c_locale();
    char *end = strptime(text, format, time);
    leave_c_locale(outer);
    return end;
}

bool gw_parse_number(const char *text, double *value)
{
    /* strtod would also take "nan", "inf" and hexadecimal. */
    if (text[0] == '\0' || text[strspn(text, "0123456789+-.eE")] != '\0')
        return false;
    char *end = NULL;
    const locale_t outer = enter_c_locale();
    *value = strtod(text, &end);
    leave_c_locale(outer);
    return *end == '\0' && isfinite(*value);
}

/* The fast path is that of Clinger (1990). Integers up to 2^53 and powers of ten up to 10^22 are
 * exact doubles, so their product or quotient is rounded correctly. Other numbers go to strtod. */
bool gw_parse_shifted(const char *text, int shift, double *value)
{
    enum { MAX_DIGITS = 400, MAX_EXPONENT = 9999 }; /* far beyond the range of a double */
    enum { UINT64_DIGITS = 19 };                    /* so many never overflow */
    static const double power[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                   1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                   1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    const char *const start = text + (*text == '-' || *text == '+');
    const char *at = start;
    const char *point = NULL;
    uint64_t digits = 0;
    for (;; at++) {
        if (*at >= '0' && *at <= '9')
            digits = 10 * digits + (uint64_t)(*at - '0');
        else if (*at == '.' && !point)
            point = at;
        else
            break;
    }
    const long count = at - start - (point != NULL);
    char *end = (char *)at;
    long exponent = 0;
    if ((*at == 'e' || *at == 'E') && at[1] > ' ')
        exponent = strtol(at + 1, &end, 10);
    if (count == 0 || count > MAX_DIGITS || *end || labs(exponent) > MAX_EXPONENT)
        return false;
    const long scale = exponent + shift - (point ? at - point - 1 : 0);
    if (count <= UINT64_DIGITS && digits <= (uint64_t)1 << 53 &&
        labs(scale) < (long)GW_COUNT(power)) {
        *value = scale < 0 ? (double)digits / power[-scale] : (double)digits * power[scale];
        *value = *text == '-' ? -*value : *value;
        return true;
    }
    if (shift == 0)
        return gw_parse_number(text, value);
    char shifted[MAX_DIGITS + GW_NUMBER_SIZE];
    gw_format(shifted, sizeof shifted, "%.*se%ld", (int)(at - text), text, exponent + shift);
    return gw_parse_number(shifted, value);
}

size_t gw_print_exact(char out[GW_NUMBER_SIZE], double value)
{
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        double back = 0;
        gw_format(out, GW_NUMBER_SIZE, "%.*g", digits, value);
        if (gw_parse_number(out, &back) && back == value)
            break;
    }
    return strlen(out);
}

void gw_print_for_yaml(char out[GW_NUMBER_SIZE], double value)
{
    char exact[GW_NUMBER_SIZE];
    (void)gw_print_exact(exact, value);
    const size_t mantissa = strcspn(exact, "e");
    gw_format(out, GW_NUMBER_SIZE, "%.*s%s%s", (int)mantissa, exact,
              exact[mantissa] && !strchr(exact, '.') ? ".0" : "", exact + mantissa);
}

/* The eight decimal digits of a number below 10^8, one in each byte, the first in the lowest byte.
 * The number is split into two groups of four digits, then four of two, then eight of one. All
 * groups are divided at once, by x / 100 = x * 10486 >> 20 and x / 10 = x * 103 >> 10, which are
 * exact here. */
static uint64_t eight_digits(uint64_t number)
{
    const uint64_t fours = number / 10000 | (number % 10000) << 32;
    const uint64_t hundreds = fours * 10486 >> 20 & 0x7F0000007F;
    const uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
    const uint64_t tens = twos * 103 >> 10 & 0x000F000F000F000F;
    return tens | (twos - 10 * tens) << 8;
}

static void put_digits(char *out, uint64_t digits)
{
    digits |= 0x3030303030303030; /* adds '0' to each byte */
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    digits = __builtin_bswap64(digits);
#endif
    memcpy(out, &digits, sizeof digits);
}

size_t gw_print_rounded(char out[GW_NUMBER_SIZE], double value)
{
    const double limit = 9e7; /* below it, the whole part has at most eight digits */
    if (!(fabs(value) < limit))
        return gw_print_lossless(out, value);
    const uint64_t units = (uint64_t)llrint(fabs(value) * 1e9);
    const uint64_t whole = eight_digits(units / 1000000000);
    const uint64_t fraction = units % 1000000000;
    const uint64_t decimals = eight_digits(fraction % 100000000);
    const int zeros = __builtin_ctzll(whole | (uint64_t)1 << 56) / 8; /* leading; at most 7 */
    out[0] = '-';
    /* A number without a sign overwrites it. Adding the length avoids a branch that is hard to
     * predict. */
    const int sign_length = (value < 0) & (units > 0);
    char *end = out + sign_length;
    put_digits(end, whole >> 8 * zeros);
    end += 8 - zeros;
    end[0] = '.';
    end[1] = (char)('0' + fraction / 100000000);
    put_digits(end + 2, decimals);
    /* Keeps the point and the nine decimals, without their trailing zeros. */
    if (decimals)
        end += 10 - __builtin_clzll(decimals) / 8;
    else if (fraction)
        end += 2;
    *end = '\0';
    return (size_t)(end - out);
}

size_t gw_print_lossless(char out[GW_NUMBER_SIZE], double value)
{
    const double limit = 9e6; /* below it, value * 1e9 is less than 2^53 */
    if (fabs(value) < limit && rint(value * 1e9) / 1e9 == value)
        return gw_print_rounded(out, value);
    if (fabs(value) > 0x1p53 || value != rint(value))
        return gw_print_exact(out, value);
    gw_format(out, GW_NUMBER_SIZE, "%.0f", value);
    return strlen(out);
}

/* The number of bytes of the character at `text`, or 0 if they are not UTF-8 (RFC 3629). */
static size_t utf8_width(const unsigned char *text, size_t left)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    if (text[0] < 0x80)
        return 1;
    if (text[0] < 0xC0 || text[0] >= 0xF8)
        return 0;
    size_t width = 4;
    if (text[0] < 0xE0)
        width = 2;
    else if (text[0] < 0xF0)
        width = 3;
    if (width > left)
        return 0;
    uint32_t code = text[0] & (0x7FU >> width);
    for (size_t i = 1; i < width; i++) {
        if ((text[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (text[i] & 0x3FU);
    }
    const bool surrogate = code >= 0xD800 && code < 0xE000;
    return code < least[width] || code > 0x10FFFF || surrogate ? 0 : width;
}

bool gw_next_word(const char **list, const char *separators, char *word, size_t size)
{
    const char *start = *list ? *list + strspn(*list, separators) : "";
    const size_t length = strcspn(start, separators);
    gw_format(word, size, "%.*s", (int)length, start);
    *list = start + length;
    return length > 0;
}

size_t gw_utf8_prefix(const char *text, size_t length)
{
    size_t at = 0;
    while (at < length) {
        const size_t width = utf8_width((const unsigned char *)text + at, length - at);
        if (width == 0)
            break;
        at += width;
    }
    return at;
}

void gw_make_utf8(char *text)
{
    const size_t length = strlen(text);
    size_t at = gw_utf8_prefix(text, length);
    while (at < length) {
        text[at] = '?';
        at += gw_utf8_prefix(text + at, length - at);
    }
}

/* Ignores the case of a letter, and treats a dash as an underscore. */
static int fold_case(char c)
{
    if (c == '-')
        return '_';
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static size_t min_size(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* The restricted Damerau-Levenshtein distance: the number of insertions, deletions, replacements
 * and swaps of neighbours that turn a into b. */
static size_t edit_distance(const char *a, const char *b)
{
    enum { MAX_LENGTH = 40 };
    const size_t rows = strlen(a);
    const size_t columns = strlen(b);
    if (rows > MAX_LENGTH || columns > MAX_LENGTH)
        return SIZE_MAX;
    size_t d[MAX_LENGTH + 1][MAX_LENGTH + 1];
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                d[i][j] = i + j;
                continue;
            }
            const size_t replace = fold_case(a[i - 1]) != fold_case(b[j - 1]);
            d[i][j] = min_size(min_size(d[i - 1][j], d[i][j - 1]) + 1, d[i - 1][j - 1] + replace);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                d[i][j] = min_size(d[i][j], d[i - 2][j - 2] + 1);
        }
    }
    return d[rows][columns];
}

void gw_spell_checker_add(gw_spell_checker *spell_checker, const char *known)
{
    const size_t distance = edit_distance(spell_checker->word, known);
    const size_t letters_per_mistake = 5; /* chosen by trial */
    const size_t allowed = 1 + strlen(known) / letters_per_mistake;
    if (distance <= allowed && (!spell_checker->best || distance < spell_checker->distance)) {
        spell_checker->best = known;
        spell_checker->distance = distance;
    }
}
