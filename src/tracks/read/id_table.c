/* Brings ids into a canonical form, looks them up in a hash table, and compares them. */
#include "tracks/read/id_table.h"

#include "io/decoder.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST = 200 };                      /* bytes of an id */
enum { FIRST_SLOTS = 256, SLOT_GROWTH = 4 }; /* powers of two; the table grows when half full */
static const char digits[] = "0123456789";

bool gw_id_is_whole(const char *id)
{
    if (*id == '-')
        id++;
    return *id && id[strspn(id, digits)] == '\0';
}

int gw_ids_compare(const char *a, const char *b)
{
    if (gw_id_is_whole(a) != gw_id_is_whole(b))
        return gw_id_is_whole(a) ? -1 : 1;
    if (*a == '-' && *b == '-' && gw_id_is_whole(a))
        return gw_ids_compare(b + 1, a + 1);
    for (; *a && *b; a++, b++) {
        const size_t run[] = {strspn(a, digits), strspn(b, digits)};
        if (run[0] && run[1] && run[0] != run[1])
            return run[0] < run[1] ? -1 : 1;
        if (*a != *b)
            break;
    }
    return (unsigned char)*a - (unsigned char)*b;
}

/* The canonical form is UTF-8, and a whole number in it has no plus sign, leading zeros or
 * decimals. Digits are copied as text, because a double would merge long ids. */
static gw_status make_canonical(const char *id, char canonical[2 * LONGEST + 3], gw_place place,
                                gw_error *err)
{
    /* gw_write_word puts a ' before text that a spreadsheet would run as a formula. */
    const bool is_guarded = id[0] == '\'' && id[1] && strchr("=+-@", id[1]);
    const char *text = is_guarded ? id + 1 : id;
    const size_t length = strnlen(text, LONGEST + 1);
    (void)gw_to_utf8(text, length, canonical);
    if (length == 0 || strlen(canonical) > LONGEST)
        return GW_BAD_INPUT(err, place, "this row has %s, or remove the row",
                            length ? "an id of over 200 bytes; shorten it" : "no id; give it one");
    if (strpbrk(id, "\r\n"))
        return GW_BAD_INPUT(err, place,
                            "this id runs over several lines; close its quote, or remove that");
    const char *first = *id == '-' || *id == '+' ? id + 1 : id;
    const char *end = first + strspn(first, digits);
    /* The ending ".000" is not taken for decimals, because its mark may separate thousands. */
    const bool has_zero_decimals = (*end == '.' || *end == ',') && strlen(end) != strlen(".000") &&
                                   !end[1 + strspn(end + 1, "0")];
    if (end > first && (!*end || has_zero_decimals)) {
        while (*first == '0' && first + 1 < end)
            first++;
        if (*id == '-' && *first != '0')
            *canonical++ = '-';
        memcpy(canonical, first, (size_t)(end - first));
        canonical[end - first] = '\0';
        return GW_OK;
    }
    char *comma = strchr(canonical, ',');
    if (comma)
        *comma = '.';
    double value = 0;
    const bool is_number = strpbrk(canonical, ".+") && gw_parse_shifted(canonical, 0, &value);
    if (comma)
        *comma = ',';
    if (is_number && fabs(value) > 0x1p53)
        return GW_BAD_INPUT(
            err, place, "the id %s has lost digits, as in a spreadsheet; save the ids as text", id);
    if (is_number && value == rint(value))
        (void)gw_print_lossless(canonical, value);
    return GW_OK;
}

static uint32_t *slot_of(const gw_id_table *table, const char *id)
{
    uint64_t hash = 0xCBF29CE484222325; /* FNV-1a */
    for (const char *c = id; *c; c++)
        hash = (hash ^ (unsigned char)*c) * 0x100000001B3;
    for (size_t at = (size_t)(hash ^ hash >> 32);; at++) {
        uint32_t *slot = &table->slot[at & (table->slots - 1)];
        if (!*slot || strcmp(table->text + table->start[*slot - 1], id) == 0)
            return slot;
    }
}

static bool make_room(gw_id_table *table, size_t length)
{
    char *text = gw_grow(table->text, &table->text_capacity, table->used + length, 1);
    table->text = text ? text : table->text;
    size_t *start = gw_grow(table->start, &table->start_capacity, table->count + 1, sizeof *start);
    table->start = start ? start : table->start;
    if (!text || !start)
        return false;
    if (2 * table->count < table->slots)
        return true;
    free(table->slot);
    table->slots = table->slots ? SLOT_GROWTH * table->slots : FIRST_SLOTS;
    table->slot = calloc(table->slots, sizeof *table->slot);
    if (!table->slot)
        return false;
    for (size_t k = 0; k < table->count; k++)
        *slot_of(table, text + start[k]) = (uint32_t)k + 1;
    return true;
}

gw_status gw_id_table_find(gw_id_table *table, const char *id, gw_place place, size_t *index,
                           gw_error *err)
{
    /* In a file sorted by person the id is mostly the last one; if sorted by frame, the next. */
    for (size_t k = table->last; k < table->last + 2 && k < table->count; k++) {
        if (strcmp(table->text + table->start[k], id) == 0) {
            *index = table->last = k;
            return GW_OK;
        }
    }
    char canonical[2 * LONGEST + 3];
    GW_TRY(make_canonical(id, canonical, place, err));
    const size_t length = strlen(canonical) + 1;
    if (!make_room(table, length))
        return GW_NO_MEMORY(err);
    uint32_t *slot = slot_of(table, canonical);
    if (!*slot) {
        memcpy(table->text + table->used, canonical, length);
        table->start[table->count++] = table->used;
        table->used += length;
        *slot = (uint32_t)table->count;
    }
    *index = table->last = *slot - 1;
    return GW_OK;
}

void gw_id_table_free(gw_id_table *table)
{
    free(table->text);
    free(table->start);
    free(table->slot);
    *table = (gw_id_table){0};
}
