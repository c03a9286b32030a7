/* Tables of numbers and words: adding rows, the public readers, and the CSV writer. */
#include "io/table.h"

#include "core/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void gw_table_add_columns(gw_table *table, const char *const *names)
{
    for (; names && *names && table->columns < GW_MAX_COLUMNS; names++)
        table->name[table->columns++] = *names;
}

gw_status gw_table_append(gw_table *table, const double *row, gw_error *err)
{
    if (table->rows == table->capacity) {
        size_t capacity = table->capacity;
        for (size_t c = 0; c < table->columns; c++) {
            capacity = table->capacity;
            double *grown = gw_grow(table->value[c], &capacity, table->rows + 1, sizeof(double));
            if (!grown)
                return GW_NO_MEMORY(err);
            table->value[c] = grown;
        }
        table->capacity = capacity;
    }
    for (size_t c = 0; c < table->columns; c++)
        table->value[c][table->rows] = row[c];
    table->rows++;
    return GW_OK;
}

void gw_table_free(gw_table *table)
{
    for (size_t c = 0; c < table->columns; c++)
        free(table->value[c]);
    *table = (gw_table){0};
}

size_t gw_table_rows(const gw_table *table)
{
    return table ? table->rows : 0;
}

const char *gw_table_column_name(const gw_table *table, size_t index)
{
    return table && index < table->columns ? table->name[index] : NULL;
}

const double *gw_table_column(const gw_table *table, const char *name)
{
    static const double no_rows[1] = {0};
    if (!table)
        return NULL;
    for (size_t c = 0; c < table->columns; c++)
        if (strcmp(table->name[c], name) == 0)
            return table->value[c] ? table->value[c] : no_rows;
    return NULL;
}

bool gw_table_has_words(const gw_table *table, const char *name)
{
    for (size_t c = 0; table && c < table->columns; c++)
        if (strcmp(table->name[c], name) == 0)
            return table->word[c] != NULL;
    return false;
}

const char *gw_table_text(const gw_table *table, const char *name, size_t row)
{
    if (row >= gw_table_rows(table))
        return NULL;
    for (size_t c = 0; c < table->columns; c++)
        if (table->word[c] && strcmp(table->name[c], name) == 0)
            return table->word[c][(size_t)table->value[c][row]];
    return NULL;
}

void gw_write_word(const char *word, FILE *file)
{
    double number = 0;
    const char first = word[strspn(word, " \t\r\n")];
    const bool is_formula = first && strchr("=+-@", first) && !gw_parse_number(word, &number);
    const bool quoted = word[0] == '#' || strpbrk(word, "\",;|\t\r\n");
    (void)fputs(quoted ? "\"" : "", file);
    (void)fputs(is_formula ? "'" : "", file);
    for (; *word; word++) {
        if (*word == '"')
            (void)fputc('"', file);
        (void)fputc(*word, file);
    }
    (void)fputs(quoted ? "\"" : "", file);
}

void gw_table_write_header(const gw_table *table, FILE *file)
{
    for (size_t c = 0; c < table->columns; c++) {
        gw_write_word(table->name[c], file);
        (void)fputc(c + 1 < table->columns ? ',' : '\n', file);
    }
}

void gw_table_write_row(const gw_table *table, const double *row, FILE *file)
{
    char line[GW_MAX_COLUMNS * (GW_NUMBER_SIZE + 1)];
    size_t length = 0;
    for (size_t c = 0; c < table->columns; c++) {
        if (table->word[c]) {
            (void)fwrite(line, 1, length, file);
            length = 0;
            gw_write_word(table->word[c][(size_t)row[c]], file);
        } else if (!isnan(row[c])) {
            length += table->exact ? gw_print_exact(line + length, row[c])
                                   : gw_print_rounded(line + length, row[c]);
        }
        line[length++] = c + 1 < table->columns ? ',' : '\n';
    }
    (void)fwrite(line, 1, length, file);
}

void gw_table_write(const gw_table *table, FILE *file)
{
    double row[GW_MAX_COLUMNS];
    gw_table_write_header(table, file);
    for (size_t r = 0; r < table->rows; r++) {
        for (size_t c = 0; c < table->columns; c++)
            row[c] = table->value[c][r];
        gw_table_write_row(table, row, file);
    }
}
