/* Text and numbers, the same in every locale. */
#ifndef GW_CORE_TEXT_H
#define GW_CORE_TEXT_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <time.h>

#define GW_FORMAT(format_index, first) __attribute__((format(printf, format_index, first)))
#define GW_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* snprintf with a decimal point. Text that does not fit is cut between two characters. */
void gw_format(char *out, size_t size, const char *format, ...) GW_FORMAT(3, 4);
void gw_vformat(char *out, size_t size, const char *format, va_list args) GW_FORMAT(3, 0);

/* The same, added to the end of the string in `out`. */
void gw_append(char *out, size_t size, const char *format, ...) GW_FORMAT(3, 4);

/* Copies the next word of *list, cut as by gw_format, and moves *list beyond it. Returns false,
 * with an empty word, if there is none left. *list may be NULL. */
bool gw_next_word(const char **list, const char *separators, char *word, size_t size);

/* Accepts a finite decimal number with nothing after it. */
bool gw_parse_number(const char *text, double *value);

/* The same times 10^shift, rounded only once, and fast for up to 15 digits. */
bool gw_parse_shifted(const char *text, int shift, double *value);

/* strptime with the English names of months, and with AM and PM. */
char *gw_parse_time(const char *text, const char *format, struct tm *time);

enum { GW_NUMBER_SIZE = 32 };

/* Prints the fewest of 15 to 17 digits that read back as the same double. Returns the length. */
size_t gw_print_exact(char out[GW_NUMBER_SIZE], double value);

/* As gw_print_exact, but with a point before any exponent, as in 1.0e-05. Readers of YAML 1.1, such
 * as PyYAML, take 1e-05 for text. */
void gw_print_for_yaml(char out[GW_NUMBER_SIZE], double value);

/* Rounded to nine decimals, without trailing zeros, and much faster. Returns the length. */
size_t gw_print_rounded(char out[GW_NUMBER_SIZE], double value);

/* As gw_print_rounded where that loses nothing, and else as gw_print_exact. */
size_t gw_print_lossless(char out[GW_NUMBER_SIZE], double value);

/* The length of the longest prefix that is valid UTF-8. */
size_t gw_utf8_prefix(const char *text, size_t length);

/* Replaces each byte that is not UTF-8 by a question mark. File names can hold such bytes. */
void gw_make_utf8(char *text);

/* Finds the known word that a misspelt one was meant to be: offer each, then read `best`. */
typedef struct gw_spell_checker {
    const char *word;
    const char *best; /* NULL while no word is close */
    size_t distance;
} gw_spell_checker;

void gw_spell_checker_add(gw_spell_checker *spell_checker, const char *known);

#endif
