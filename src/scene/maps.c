/* Reads maps of cells: MovingAI's .map and .scen files, and drawings in which letters mark starts
 * and goals. They become a drawing without letters and an ordinary list of walkers, so that the
 * scenario which a run writes needs no other file. */
#include "scene/maps.h"

#include "core/point.h"
#include "io/lines.h"
#include "io/params.h"
#include "scene/plan_files.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Cells. This keeps a damaged header from asking for all memory. */
enum { LONGEST_SIDE = 10000 };

/* These do not depend on the locale, as those of ctype.h do. */
static bool is_start(char cell)
{
    return cell >= 'a' && cell <= 'z';
}

static bool is_goal(char cell)
{
    return cell >= 'A' && cell <= 'Z';
}

static char other_case(char letter)
{
    return (char)(is_start(letter) ? letter - 'a' + 'A' : letter - 'A' + 'a');
}

static char *trimmed(char *line)
{
    for (size_t end = strlen(line); end > 0 && strchr(" \t", line[end - 1]);)
        line[--end] = '\0';
    return line + strspn(line, " \t");
}

/* The next line that is not blank, without blanks at its ends; NULL past the last. */
static gw_status next_line(gw_lines *lines, char **line, gw_error *err)
{
    do {
        GW_TRY(gw_lines_next(lines, line, err));
        if (!*line)
            return GW_OK;
        *line = trimmed(*line);
    } while (!**line);
    return GW_OK;
}

/* Whether the line is the word and then a valid length of a side, which is then stored. */
static bool parse_side(const char *line, const char *word, size_t *side)
{
    if (strncasecmp(line, word, strlen(word)) != 0)
        return false;
    const char *number = line + strlen(word);
    double value = 0;
    if (!gw_parse_number(number + strspn(number, " \t"), &value) || value < 1 ||
        value > LONGEST_SIDE || value != floor(value))
        return false;
    *side = (size_t)value;
    return true;
}

/* `side` receives the width and the height. */
static gw_status read_map_header(gw_lines *lines, size_t side[2], gw_error *err)
{
    for (;;) {
        char *line = NULL;
        GW_TRY(next_line(lines, &line, err));
        if (line && strcasecmp(line, "map") == 0 && side[0] && side[1])
            return GW_OK;
        const bool is_known =
            line && (parse_side(line, "width", &side[0]) || parse_side(line, "height", &side[1]) ||
                     strncasecmp(line, "type", strlen("type")) == 0);
        if (!is_known)
            return GW_BAD_INPUT(err, lines->place,
                                "'%.40s' is not part of a map's header; give the lines 'type "
                                "octile', 'height H', 'width W' and 'map', with sides up to %d",
                                line ? line : "the end", LONGEST_SIDE);
    }
}

/* Reads a .map file into the text of a drawing. */
static gw_status read_map(gw_arena *arena, gw_lines *lines, gw_node *drawing, gw_error *err)
{
    size_t side[2] = {0, 0};
    GW_TRY(read_map_header(lines, side, err));
    char *cell = GW_NEW(arena, char, (side[0] + 1) * side[1] + 1);
    if (!cell)
        return GW_NO_MEMORY(err);
    drawing->text = cell;
    for (size_t row = 0;; row++) {
        char *line = NULL;
        GW_TRY(next_line(lines, &line, err));
        if (!line && row == side[1])
            return GW_OK;
        if (!line || row == side[1])
            return GW_BAD_INPUT(
                err, lines->place,
                "the header gives a height of %zu, but the map has %s rows; mend one of them",
                side[1], line ? "more" : "fewer");
        if (strlen(line) != side[0])
            return GW_BAD_INPUT(
                err, lines->place,
                "this row has %zu cells, but the header gives a width of %zu; mend one of them",
                strlen(line), side[0]);
        const size_t known = strspn(line, ".GS@OTW");
        if (line[known])
            return GW_BAD_INPUT(err, lines->place,
                                "'%c' at x = %zu is no cell; give . G or S for free ones, and @ "
                                "O T or W for others",
                                line[known], known);
        for (; *line; line++)
            *cell++ = strchr(".GS", *line) ? '.' : '#';
        *cell++ = '\n';
    }
}

gw_status gw_tiles_read(gw_arena *arena, const gw_node *node, gw_tiles *tiles, gw_error *err)
{
    char *cell = gw_arena_text(arena, node->text, strlen(node->text));
    if (!cell)
        return GW_NO_MEMORY(err);
    *tiles = (gw_tiles){.cell = cell};
    gw_place place = node->place;
    static const char blanks[] = " \r\n";
    const char *row = node->text + strspn(node->text, blanks);
    while (*row) {
        size_t width = 0;
        while (row[width] &&
               (strchr(".#@+", row[width]) || is_start(row[width]) || is_goal(row[width])))
            width++;
        if (place.line > 0)
            place.line++;
        const char after = row[width + strspn(row + width, " \r")];
        if (after && after != '\n')
            return GW_BAD_INPUT(
                err, place,
                "'%c' at x = %zu is no cell; under 'drawing: |' give . for free, # for "
                "wall, + for a waypoint, a for a start and A for its goal",
                row[width] > ' ' && row[width] <= '~' ? row[width] : ' ', width);
        if (tiles->height > 0 && width != tiles->width)
            return GW_BAD_INPUT(
                err, place,
                "this row of the drawing has %zu cells, but the first has %zu; make them equal",
                width, tiles->width);
        memcpy(cell + tiles->height * width, row, width);
        tiles->width = width;
        tiles->height++;
        row += strcspn(row, "\n");
        row += strspn(row, blanks);
    }
    for (size_t k = 0; k < tiles->width * tiles->height; k++)
        cell[k] = (char)(cell[k] == '@' ? '#' : cell[k]);
    return tiles->height > 0
               ? GW_OK
               : GW_BAD_INPUT(err, node->place,
                              "the drawing has no rows; give them under 'drawing: |'");
}

/* A list of entries that grows. */
typedef struct entry_list {
    gw_arena *arena;
    const gw_node **item;
    size_t count, capacity;
} entry_list;

static gw_status add_entry(entry_list *entries, const gw_node *entry, gw_error *err)
{
    const gw_node **grown =
        gw_grow((void *)entries->item, &entries->capacity, entries->count + 1, sizeof(gw_node *));
    if (!grown)
        return GW_NO_MEMORY(err);
    entries->item = grown;
    grown[entries->count++] = entry;
    return GW_OK;
}

/* The nodes of an entry that has a start and a goal, in one allocation. */
typedef struct entry_nodes {
    gw_node entry, key[2], point[2], coordinate[4];
    const gw_node *key_list[2], *point_list[2], *coordinate_list[4];
    char text[4][GW_NUMBER_SIZE];
} entry_nodes;

/* `end` has the column and the row of the start, and then of the goal. The new entry also gets the
 * keys of `like`, which may be NULL, except for `scen` and `count`. */
static gw_status add_walker(entry_list *entries, const gw_node *like, const size_t end[4],
                            gw_place place, gw_error *err)
{
    static const char *const keys[] = {"start", "goal"};
    entry_nodes *nodes = GW_NEW(entries->arena, entry_nodes, 1);
    if (!nodes)
        return GW_NO_MEMORY(err);
    for (size_t k = 0; k < 4; k++) {
        gw_format(nodes->text[k], sizeof nodes->text[k], "%zu", end[k]);
        nodes->coordinate[k] = (gw_node){GW_NODE_TEXT, place, .text = nodes->text[k]};
        nodes->coordinate_list[k] = &nodes->coordinate[k];
    }
    for (size_t k = 0; k < 2; k++) {
        nodes->key[k] = (gw_node){GW_NODE_TEXT, place, .text = keys[k]};
        nodes->point[k] = (gw_node){GW_NODE_LIST, place, .text = "", .count = 2,
                                    .item = &nodes->coordinate_list[2 * k]};
        nodes->key_list[k] = &nodes->key[k];
        nodes->point_list[k] = &nodes->point[k];
    }
    nodes->entry =
        (gw_node){GW_NODE_MAP,           place, .text = "", .count = 2, .item = nodes->point_list,
                  .key = nodes->key_list};
    const gw_node *entry = &nodes->entry;
    for (size_t k = 0; like && k < like->count; k++)
        if (strcmp(like->key[k]->text, "scen") != 0 && strcmp(like->key[k]->text, "count") != 0)
            GW_TRY(gw_document_put(entries->arena, &entry, like->key[k]->text, like->item[k], err));
    return add_entry(entries, entry, err);
}

static gw_status refuse_letter(char letter, const char *fault, gw_place place, gw_error *err)
{
    const char start = (char)(is_start(letter) ? letter : other_case(letter));
    return GW_BAD_INPUT(err, place,
                        "'%c' has %s; give starts '%c' and exactly one goal '%c', and # for a wall",
                        letter, fault, start, other_case(start));
}

/* Checks the letter in a cell. If it is a start, it adds a walker to the goal of the same letter.
 */
static gw_status add_letter(entry_list *entries, const gw_tiles *tiles, size_t cell, gw_place place,
                            gw_error *err)
{
    const char letter = tiles->cell[cell];
    const char *partner = memchr(tiles->cell, other_case(letter), tiles->width * tiles->height);
    if (!partner)
        return refuse_letter(letter, is_goal(letter) ? "no start" : "no goal", place, err);
    if (is_goal(letter))
        return memchr(tiles->cell, letter, cell) ? refuse_letter(letter, "a twin", place, err)
                                                 : GW_OK;
    const size_t goal = (size_t)(partner - tiles->cell);
    const size_t end[] = {cell % tiles->width, cell / tiles->width, goal % tiles->width,
                          goal / tiles->width};
    return add_walker(entries, NULL, end, place, err);
}

/* Adds the walkers that the letters stand for, and replaces the drawing by one without letters. */
static gw_status add_drawn(entry_list *entries, const gw_tiles *tiles, gw_node *drawing,
                           gw_error *err)
{
    const size_t cells = tiles->width * tiles->height;
    char *plain = GW_NEW(entries->arena, char, cells + tiles->height + 1);
    if (!plain)
        return GW_NO_MEMORY(err);
    drawing->text = plain;
    for (size_t k = 0; k < cells; k++) {
        const bool is_letter = is_start(tiles->cell[k]) || is_goal(tiles->cell[k]);
        *plain++ = (char)(is_letter ? '.' : tiles->cell[k]);
        if ((k + 1) % tiles->width == 0)
            *plain++ = '\n';
        if (!is_letter)
            continue;
        gw_place place = drawing->place;
        if (place.line > 0)
            place.line += 1 + (int)(k / tiles->width);
        GW_TRY(add_letter(entries, tiles, k, place, err));
    }
    return GW_OK;
}

/* Cuts the last word off a line, and returns whether it was a whole number within a map's range and
 * had another word before it. */
static bool cut_last_word(char *line, double *number)
{
    char *word = line + strlen(line);
    while (word > line && !strchr(" \t", word[-1]))
        word--;
    const bool is_valid = word > line && gw_parse_number(word, number) && *number >= 0 &&
                          *number <= LONGEST_SIDE && *number == floor(*number);
    while (word > line && strchr(" \t", word[-1]))
        word--;
    *word = '\0';
    return is_valid;
}

/* Turns the quotes and separators that a spreadsheet adds into blanks, and trims the line. Beside
 * tabs or semicolons, a comma is a decimal mark. So it is in a row that blanks alone separate. */
static char *without_separators(char *line)
{
    size_t commas = 0;
    for (const char *at = line; *at; at++)
        commas += *at == ',';
    const char *marks = commas > 1 && !strpbrk(line, "\t;") ? "\"," : "\";";
    for (char *at = line; (at = strpbrk(at, marks));)
        *at = ' ';
    return trimmed(line);
}

/* A row ends with the map's width and height, the start, the goal and the length of the shortest
 * path. It is read from the end, since the map's name may hold spaces. */
static gw_status read_scen_row(char *line, const gw_tiles *tiles, gw_place place, size_t end[4],
                               gw_error *err)
{
    double number[6];
    double unused_length = 0;
    (void)cut_last_word(line, &unused_length);
    for (int k = (int)GW_COUNT(number) - 1; k >= 0; k--)
        if (!cut_last_word(line, &number[k]))
            return GW_BAD_INPUT(err, place,
                                "this is no row of a .scen file; give bucket, map, width, height, "
                                "start x and y, goal x and y, and length");
    if (number[0] != (double)tiles->width || number[1] != (double)tiles->height)
        return GW_BAD_INPUT(err, place,
                            "this row is for a map %g wide and %g high, but the domain's is %zu by "
                            "%zu; name the right map",
                            number[0], number[1], tiles->width, tiles->height);
    for (int k = 0; k < 4; k++)
        end[k] = (size_t)number[2 + k];
    return GW_OK;
}

/* Adds the first `count` walkers of a .scen file, or all of them. */
static gw_status read_scen(entry_list *entries, gw_lines *lines, const gw_node *entry,
                           const gw_tiles *tiles, gw_error *err)
{
    static const gw_param param = {.name = "count", .default_value = "auto", GW_WHOLE(0, 1e9)};
    const gw_node *given = gw_node_get(entry, "count");
    int count = GW_AUTO;
    if (given)
        GW_TRY(gw_param_read(&param, given, &count, err));
    for (int read = 0; read != count;) {
        char *line = NULL;
        size_t end[4];
        GW_TRY(next_line(lines, &line, err));
        if (!line)
            return count == GW_AUTO
                       ? GW_OK
                       : GW_BAD_INPUT(err, entry->place,
                                      "count = %d, but the file has only %d walkers; lower it",
                                      count, read);
        line = without_separators(line);
        if (!*line || (read == 0 && strncasecmp(line, "version", strlen("version")) == 0))
            continue;
        GW_TRY(read_scen_row(line, tiles, lines->place, end, err));
        GW_TRY(add_walker(entries, entry, end, lines->place, err));
        read++;
    }
    return GW_OK;
}

/* Opens the file that the node names. The caller closes it after a failure too. */
static gw_status open_beside(gw_arena *arena, const gw_node *node, gw_lines *lines, gw_error *err)
{
    *lines = (gw_lines){0};
    if (node->kind != GW_NODE_TEXT || strchr(node->text, '\n'))
        return GW_BAD_INPUT(err, node->place,
                            "%s is no file's name; a map of your own goes under 'drawing: |'",
                            gw_node_quote(node).text);
    const char *path = gw_path_of_node(arena, node);
    return path ? gw_lines_open(lines, path, err) : GW_NO_MEMORY(err);
}

static gw_status add_scen_file(entry_list *entries, const gw_node *entry, const gw_tiles *tiles,
                               gw_error *err)
{
    gw_lines lines;
    gw_status status = open_beside(entries->arena, gw_node_get(entry, "scen"), &lines, err);
    if (status == GW_OK)
        status = read_scen(entries, &lines, entry, tiles, err);
    gw_lines_close(&lines);
    return status;
}

/* Adds the entries of the scenario's list, which may be NULL. */
static gw_status add_listed(entry_list *entries, const gw_node *list, const gw_tiles *tiles,
                            gw_error *err)
{
    if (!list)
        return GW_OK;
    if (list->kind != GW_NODE_LIST)
        return GW_BAD_INPUT(err, list->place, "walkers = %s is no list; begin each entry with '- '",
                            gw_node_quote(list).text);
    for (size_t i = 0; i < list->count; i++) {
        if (gw_node_get(list->item[i], "scen"))
            GW_TRY(add_scen_file(entries, list->item[i], tiles, err));
        else
            GW_TRY(add_entry(entries, list->item[i], err));
    }
    return GW_OK;
}

static gw_status read_map_file(gw_arena *arena, const gw_node *name, gw_node *drawing,
                               gw_error *err)
{
    gw_lines lines;
    gw_status status = open_beside(arena, name, &lines, err);
    if (status == GW_OK)
        status = read_map(arena, &lines, drawing, err);
    gw_lines_close(&lines);
    return status;
}

/* `given` is a drawing, or with `is_file` the name of a .map file. */
static gw_status expand(entry_list *entries, const gw_node **root, const gw_node *given,
                        bool is_file, gw_error *err)
{
    gw_arena *arena = entries->arena;
    gw_node *drawing = GW_NEW(arena, gw_node, 1);
    gw_node *domain = GW_NEW(arena, gw_node, 1);
    gw_node *walkers = GW_NEW(arena, gw_node, 1);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    *drawing = *given;
    if (is_file)
        GW_TRY(read_map_file(arena, given, drawing, err));
    gw_tiles tiles;
    GW_TRY(gw_tiles_read(arena, drawing, &tiles, err));
    GW_TRY(add_drawn(entries, &tiles, drawing, err));
    GW_TRY(add_listed(entries, gw_node_get(*root, "walkers"), &tiles, err));
    *domain = (gw_node){GW_NODE_MAP, given->place, .text = ""};
    *walkers = (gw_node){GW_NODE_LIST, given->place, .text = "", .count = entries->count,
                         .item = GW_NEW(arena, const gw_node *, entries->count)};
    if (!walkers->item)
        return GW_NO_MEMORY(err);
    for (size_t k = 0; k < entries->count; k++)
        walkers->item[k] = entries->item[k];
    GW_TRY(gw_document_put(arena, root, "domain", domain, err));
    GW_TRY(gw_document_put(arena, root, "domain.drawing", drawing, err));
    return gw_document_put(arena, root, "walkers", walkers, err);
}

gw_status gw_maps_expand(gw_arena *arena, const gw_node **root, gw_error *err)
{
    const gw_node *domain = gw_node_get(*root, "domain");
    const gw_node *file = gw_node_get(domain, "map");
    const gw_node *given = file ? file : gw_node_get(domain, "drawing");
    if (!given)
        return GW_OK;
    for (size_t k = 0; k < domain->count; k++)
        if (domain->item[k] != given && domain->item[k]->kind != GW_NODE_NULL)
            return GW_BAD_INPUT(err, domain->key[k]->place,
                                "a domain that is a map can have no '%s' too; remove it",
                                domain->key[k]->text);
    entry_list entries = {.arena = arena};
    const gw_status status = expand(&entries, root, given, file != NULL, err);
    free((void *)entries.item);
    return status;
}
