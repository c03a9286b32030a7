#include "core/text.h"

#include <locale.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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
        if (whole + 4 >= size)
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

/* Up to 2^53 and 10^22 both numbers are exact, so that one operation rounds rightly (Clinger). */
bool gw_parse_shifted(const char *text, int shift, double *value)
{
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
    if (count == 0 || count > 400 || *end || labs(exponent) > 9999)
        return false;
    const long scale = exponent + shift - (point ? at - point - 1 : 0);
    if (count <= 19 && digits <= (uint64_t)1 << 53 && labs(scale) <= 22) {
        *value = scale < 0 ? (double)digits / power[-scale] : (double)digits * power[scale];
        *value = *text == '-' ? -*value : *value;
        return true;
    }
    if (shift == 0)
        return gw_parse_number(text, value);
    char shifted[432];
    gw_format(shifted, sizeof shifted, "%.*se%ld", (int)(at - text), text, exponent + shift);
    return gw_parse_number(shifted, value);
}

size_t gw_print_exact(char out[GW_NUMBER_SIZE], double value)
{
    for (int digits = 15; digits <= 17; digits++) {
        double back = 0;
        gw_format(out, GW_NUMBER_SIZE, "%.*g", digits, value);
        if (gw_parse_number(out, &back) && back == value)
            break;
    }
    return strlen(out);
}

/* The eight digits of a number below 10^8, one to a byte, the first in the lowest. They are split
 * off in halves, all halves at once. */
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
    digits |= 0x3030303030303030;
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    digits = __builtin_bswap64(digits);
#endif
    memcpy(out, &digits, sizeof digits);
}

size_t gw_print_rounded(char out[GW_NUMBER_SIZE], double value)
{
    if (!(fabs(value) < 9e7))
        return gw_print_lossless(out, value);
    const uint64_t units = (uint64_t)llrint(fabs(value) * 1e9);
    const uint64_t whole = eight_digits(units / 1000000000);
    const uint64_t fraction = units % 1000000000;
    const uint64_t decimals = eight_digits(fraction % 100000000);
    const int zeros = __builtin_ctzll(whole | (uint64_t)1 << 56) / 8;
    out[0] = '-';
    char *end = out + ((value < 0) & (units > 0));
    put_digits(end, whole >> 8 * zeros);
    end += 8 - zeros;
    end[0] = '.';
    end[1] = (char)('0' + fraction / 100000000);
    put_digits(end + 2, decimals);
    end += decimals ? 10 - __builtin_clzll(decimals) / 8 : fraction ? 2 : 0;
    *end = '\0';
    return (size_t)(end - out);
}

size_t gw_print_lossless(char out[GW_NUMBER_SIZE], double value)
{
    if (fabs(value) < 9e6 && rint(value * 1e9) / 1e9 == value)
        return gw_print_rounded(out, value);
    if (fabs(value) > 0x1p53 || value != rint(value))
        return gw_print_exact(out, value);
    gw_format(out, GW_NUMBER_SIZE, "%.0f", value);
    return strlen(out);
}

/* The bytes of the character at `text`, or 0 if they are not UTF-8 (RFC 3629). */
static size_t utf8_width(const unsigned char *text, size_t left)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    if (text[0] < 0x80)
        return 1;
    if (text[0] < 0xC0 || text[0] >= 0xF8)
        return 0;
    const size_t width = text[0] < 0xE0 ? 2 : text[0] < 0xF0 ? 3 : 4;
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
    for (size_t at = 0; (at += gw_utf8_prefix(text + at, length - at)) < length;)
        text[at] = '?';
}

/* Letter case, and a dash for an underscore, are no differences. */
static int folded(char c)
{
    if (c == '-')
        return '_';
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static size_t least_of(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* The insertions, deletions, replacements and swaps of neighbours that turn a into b. */
static size_t edit_distance(const char *a, const char *b)
{
    enum { LONGEST = 40 };
    const size_t rows = strlen(a);
    const size_t columns = strlen(b);
    if (rows > LONGEST || columns > LONGEST)
        return SIZE_MAX;
    size_t d[LONGEST + 1][LONGEST + 1];
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                d[i][j] = i + j;
                continue;
            }
            const size_t replace = folded(a[i - 1]) != folded(b[j - 1]);
            d[i][j] = least_of(least_of(d[i - 1][j], d[i][j - 1]) + 1, d[i - 1][j - 1] + replace);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                d[i][j] = least_of(d[i][j], d[i - 2][j - 2] + 1);
        }
    }
    return d[rows][columns];
}

void gw_speller_offer(gw_speller *speller, const char *known)
{
    const size_t distance = edit_distance(speller->word, known);
    const size_t allowed = 1 + strlen(known) / 5;
    if (distance <= allowed && (!speller->best || distance < speller->distance)) {
        speller->best = known;
        speller->distance = distance;
    }
}
