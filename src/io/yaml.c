/* Builds a tree of nodes from libyaml's events, with errors that say what to correct. */
#include "io/yaml.h"

#include <stdlib.h>
#include <string.h>
#include <yaml.h>

/* These limits are far above any real file. They bound the time and the memory that a wrong one can
 * take: keys and anchors are searched linearly, and aliases of aliases grow exponentially. */
enum {
    MAX_KEYS = 1000, /* in one map */
    MAX_ANCHORS = 10000,
    MAX_ALIASED = 64 << 20, /* bytes that all aliases together may stand for */
    NODE_BYTES = 8          /* what a node counts for, beside its text */
};

typedef struct anchor {
    const char *name;
    const gw_node *node;
    size_t bytes; /* the approximate size of the node, written out */
    int height;   /* the levels below the node */
    const struct anchor *earlier;
} anchor;

typedef struct reader {
    yaml_parser_t parser;
    yaml_event_t event;
    gw_arena *arena;
    const char *text;
    const char *file;
    bool has_lines; /* false for the value of a setting, which is no file */
    const anchor *anchors;
    int anchor_count;
    size_t bytes, aliased_bytes; /* of all nodes so far, and of the aliases among them */
    int deepest;                 /* the greatest depth within the node being read */
    const gw_node **pending;     /* the children of the collections that are still open */
    size_t pending_count, pending_capacity;
    gw_error *err;
} reader;

static gw_place place_of(const reader *in, size_t line_from_0)
{
    return (gw_place){in->file, in->has_lines ? (int)line_from_0 + 1 : 0};
}

/* Looks for what pasting from a web page leaves behind: no-break spaces and Markdown fences. */
static gw_status check_pasted(const reader *in)
{
    const char *space = strstr(in->text, "\u00A0");
    const char *found = space ? space : strstr(in->text, "```");
    if (!found)
        return GW_OK;
    size_t line = 0;
    for (const char *c = in->text; c < found; c++)
        line += *c == '\n';
    if (line > in->parser.problem_mark.line)
        return GW_OK;
    return GW_BAD_INPUT(in->err, place_of(in, line), "broken YAML: %s",
                        space ? "this line has a no-break space; type a plain one"
                              : "this line is a Markdown fence; remove it");
}

static gw_status syntax_error(const reader *in)
{
    const yaml_parser_t *parser = &in->parser;
    if (parser->error == YAML_MEMORY_ERROR)
        return GW_NO_MEMORY(in->err);
    if (parser->error == YAML_READER_ERROR) {
        size_t line = 0;
        for (size_t i = 0; i < parser->problem_offset && in->text[i]; i++)
            line += in->text[i] == '\n';
        return GW_BAD_INPUT(in->err, place_of(in, line), "broken YAML: %s; save it as plain text",
                            parser->problem);
    }
    GW_TRY(check_pasted(in));
    /* An unclosed bracket or quote is noticed only lines after the mistake. */
    const char *context = parser->context ? parser->context : "";
    const bool unclosed = strstr(context, "flow sequence") || strstr(context, "flow mapping") ||
                          strstr(context, "quoted") || strstr(context, "simple key");
    const yaml_mark_t mark = unclosed ? parser->context_mark : parser->problem_mark;
    return GW_BAD_INPUT(in->err, place_of(in, mark.line), "broken YAML at column %zu: %s%s%s; %s",
                        mark.column + 1, parser->problem, *context ? " " : "", context,
                        unclosed ? "check the brackets, quotes, commas and colons"
                                 : "write 'key: value', and indent evenly, with spaces, not tabs");
}

static gw_status next_event(reader *in)
{
    yaml_event_delete(&in->event);
    return yaml_parser_parse(&in->parser, &in->event) ? GW_OK : syntax_error(in);
}

bool gw_yaml_is_null(const char *text)
{
    static const char *const spellings[] = {"", "~", "null", "Null", "NULL"};
    for (size_t k = 0; k < GW_COUNT(spellings); k++)
        if (strcmp(text, spellings[k]) == 0)
            return true;
    return false;
}

static gw_status read_scalar(reader *in, gw_node *node)
{
    const char *text = (const char *)in->event.data.scalar.value;
    const size_t length = in->event.data.scalar.length;
    const bool plain = in->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
    if (plain && gw_yaml_is_null(text))
        return GW_OK;
    if (strlen(text) != length)
        return GW_BAD_INPUT(in->err, node->place, "the text holds a zero byte; remove it");
    node->kind = GW_NODE_TEXT;
    if (!plain)
        node->column++; /* past the opening quote */
    node->text = gw_arena_text(in->arena, text, length);
    return node->text ? GW_OK : GW_NO_MEMORY(in->err);
}

static gw_status check_keys(const gw_node *map, gw_error *err)
{
    if (map->count > MAX_KEYS)
        return GW_BAD_INPUT(err, map->place,
                            "%zu keys are too many, since the limit is %d; is it the right file?",
                            map->count, MAX_KEYS);
    for (size_t i = 0; i < map->count; i++) {
        const gw_node *key = map->key[i];
        if (key->kind != GW_NODE_TEXT)
            return GW_BAD_INPUT(err, key->place, "%s is no key; write 'name: value'",
                                gw_node_quote(key).text);
        for (size_t j = 0; j < i; j++)
            if (strcmp(key->text, map->key[j]->text) == 0)
                return GW_BAD_INPUT(err, key->place,
                                    "'%s' is given twice, first on line %d; keep one of them",
                                    gw_node_quote(key).text, map->key[j]->place.line);
    }
    return GW_OK;
}

/* The index of a key in a map; the map's count if it has none. */
static size_t find_key(const gw_node *map, const char *key)
{
    size_t index = 0;
    while (index < map->count && strcmp(map->key[index]->text, key) != 0)
        index++;
    return index;
}

/* `into` has room for the new keys. Each comparison of two keys counts as an aliased byte. */
static void merge_into(reader *in, gw_node *into, const gw_node *from, bool overrides)
{
    for (size_t i = 0; i < from->count; i++) {
        if (strcmp(from->key[i]->text, "<<") == 0)
            continue;
        const size_t index = find_key(into, from->key[i]->text);
        in->aliased_bytes += index;
        if (index == into->count)
            into->count++;
        else if (!overrides)
            continue;
        into->key[index] = from->key[i];
        into->item[index] = from->item[i];
    }
}

/* The key << stands for the keys of a map, or of a list of maps (yaml.org/type/merge.html). The
 * map's own keys win, and then those of the earlier maps. */
static gw_status apply_merge_key(reader *in, gw_node *map)
{
    const size_t at = find_key(map, "<<");
    if (at == map->count)
        return GW_OK;
    const gw_place place = map->key[at]->place;
    const bool is_list = map->item[at]->kind == GW_NODE_LIST;
    const gw_node **source = is_list ? map->item[at]->item : &map->item[at];
    const size_t sources = is_list ? map->item[at]->count : 1;
    size_t room = map->count;
    for (size_t k = 0; k < sources; k++) {
        if (source[k]->kind != GW_NODE_MAP)
            return GW_BAD_INPUT(in->err, place,
                                "<< cannot merge %s, which has no keys; write <<: *name, and mark "
                                "a map above with &name",
                                gw_node_quote(source[k]).text);
        room += source[k]->count;
    }
    if (room > MAX_KEYS)
        return GW_BAD_INPUT(in->err, place, "<< merges over %d keys; use fewer", MAX_KEYS);
    gw_node merged = *map;
    merged.count = 0;
    merged.item = GW_NEW(in->arena, const gw_node *, 2 * room);
    if (!merged.item)
        return GW_NO_MEMORY(in->err);
    merged.key = merged.item + room;
    for (size_t k = 0; k < sources; k++)
        merge_into(in, &merged, source[k], false);
    merge_into(in, &merged, map, true);
    *map = merged;
    return GW_OK;
}

/* The number of parentheses that the text opens, minus the number that it closes. */
static int parenthesis_balance(const char *text)
{
    int balance = 0;
    for (; *text; text++)
        balance += (*text == '(') - (*text == ')');
    return balance;
}

/* YAML splits a call such as max(a, b) at its comma, if it stands in brackets without quotes. The
 * pieces are then items of a list, or keys without values in a map. Returns the index of the last
 * piece of a call that begins in the child `first`, or `first` itself if no split call does. */
static size_t last_piece(const reader *in, size_t first, size_t stride)
{
    enum { MAX_PIECES = 64 }; /* it bounds the time that a list of unclosed calls takes */
    const char *text = in->pending[first]->text;
    if (!strchr(text, '(') || !strpbrk(text, "abcdefghijklmnopqrstuvwxyz"))
        return first;
    int balance = parenthesis_balance(text);
    size_t last = first;
    for (size_t k = first + 1; balance > 0; k += stride) {
        if (k >= in->pending_count || k > first + stride * MAX_PIECES ||
            in->pending[k]->kind != GW_NODE_TEXT ||
            (stride == 2 && in->pending[k + 1]->kind != GW_NODE_NULL))
            return first;
        balance += parenthesis_balance(in->pending[k]->text);
        last = k + stride - 1;
    }
    return last;
}

static const gw_node *joined_pieces(reader *in, size_t first, size_t last)
{
    size_t size = 1;
    for (size_t k = first; k <= last; k++)
        size += strlen(in->pending[k]->text) + strlen(", ");
    gw_node *joined = GW_NEW(in->arena, gw_node, 1);
    char *text = GW_NEW(in->arena, char, size);
    if (!joined || !text)
        return NULL;
    for (size_t k = first; k <= last; k++)
        if (in->pending[k]->kind == GW_NODE_TEXT)
            gw_append(text, size, "%s%s", k > first ? ", " : "", in->pending[k]->text);
    *joined = *in->pending[first];
    joined->text = text;
    return joined;
}

/* Joins the split calls among the children from `first` on. A map has the stride 2. */
static gw_status join_split_calls(reader *in, size_t first, size_t stride)
{
    size_t kept = first;
    for (size_t k = first; k < in->pending_count; k++) {
        const bool is_value = (k - first) % stride == stride - 1;
        const size_t last = is_value ? last_piece(in, k, stride) : k;
        const gw_node *child = last > k ? joined_pieces(in, k, last) : in->pending[k];
        if (!child)
            return GW_NO_MEMORY(in->err);
        in->pending[kept++] = child;
        k = last;
    }
    in->pending_count = kept;
    return GW_OK;
}

/* Drops the last key and value of the top map if the key begins with "x-", as in Docker Compose.
 * The caller has checked that the value defines an anchor. */
static void drop_anchor_holder(reader *in)
{
    if (strncmp(in->pending[in->pending_count - 2]->text, "x-", strlen("x-")) == 0)
        in->pending_count -= 2;
}

static gw_status read_node(reader *in, int depth, const gw_node **out);

static gw_status read_collection(reader *in, int depth, gw_node *node)
{
    if (depth >= GW_MAX_DEPTH)
        return GW_BAD_INPUT(in->err, node->place,
                            "lists are nested over %d deep; check the brackets", GW_MAX_DEPTH);
    const bool is_map = in->event.type == YAML_MAPPING_START_EVENT;
    const bool in_brackets = is_map
                                 ? in->event.data.mapping_start.style == YAML_FLOW_MAPPING_STYLE
                                 : in->event.data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE;
    const size_t first = in->pending_count;
    GW_TRY(next_event(in));
    while (in->event.type != YAML_MAPPING_END_EVENT && in->event.type != YAML_SEQUENCE_END_EVENT) {
        const gw_node *child = NULL;
        const int anchors_before = in->anchor_count;
        GW_TRY(read_node(in, depth + 1, &child));
        const gw_node **grown = gw_grow((void *)in->pending, &in->pending_capacity,
                                        in->pending_count + 1, sizeof(gw_node *));
        if (!grown)
            return GW_NO_MEMORY(in->err);
        in->pending = grown;
        in->pending[in->pending_count++] = child;
        const bool is_top_value =
            in->has_lines && depth == 0 && is_map && in->pending_count % 2 == 0;
        if (is_top_value && in->anchor_count > anchors_before)
            drop_anchor_holder(in);
        GW_TRY(next_event(in));
    }

    const size_t stride = is_map ? 2 : 1;
    if (in_brackets)
        GW_TRY(join_split_calls(in, first, stride));
    node->kind = is_map ? GW_NODE_MAP : GW_NODE_LIST;
    node->count = (in->pending_count - first) / stride;
    node->item = GW_NEW(in->arena, const gw_node *, stride * node->count);
    if (!node->item)
        return GW_NO_MEMORY(in->err);
    node->key = is_map ? node->item + node->count : NULL;
    for (size_t i = 0; i < node->count; i++) {
        node->item[i] = in->pending[first + stride * i + stride - 1];
        if (is_map)
            node->key[i] = in->pending[first + stride * i];
    }
    in->pending_count = first;
    if (!is_map)
        return GW_OK;
    GW_TRY(check_keys(node, in->err));
    return apply_merge_key(in, node);
}

/* An alias shares its anchor's node. Code that walks the tree meets that node once per alias, so
 * each alias counts in full against the limit. So does each anchor that the search passes. */
static gw_status read_alias(reader *in, int depth, gw_place place, const gw_node **out)
{
    const char *name = (const char *)in->event.data.alias.anchor;
    const anchor *known = in->anchors;
    while (known && strcmp(known->name, name) != 0) {
        known = known->earlier;
        in->aliased_bytes++;
    }
    if (!known)
        return GW_BAD_INPUT(in->err, place,
                            "*%.60s refers to nothing; mark a value above with &%.60s", name, name);
    in->bytes += known->bytes;
    in->aliased_bytes += known->bytes;
    if (depth + known->height > in->deepest)
        in->deepest = depth + known->height;
    *out = known->node;
    if (in->aliased_bytes > MAX_ALIASED || in->deepest > GW_MAX_DEPTH)
        return GW_BAD_INPUT(in->err, place,
                            "with *%.60s the aliases stand for over %d MB, or nest over %d "
                            "deep; use fewer",
                            name, MAX_ALIASED >> 20, GW_MAX_DEPTH);
    return GW_OK;
}

static const char *anchor_name(const yaml_event_t *event)
{
    if (event->type == YAML_SCALAR_EVENT)
        return (const char *)event->data.scalar.anchor;
    return (const char *)(event->type == YAML_MAPPING_START_EVENT
                              ? event->data.mapping_start.anchor
                              : event->data.sequence_start.anchor);
}

static gw_status remember_anchor(reader *in, anchor marked)
{
    if (++in->anchor_count > MAX_ANCHORS)
        return GW_BAD_INPUT(in->err, marked.node->place, "over %d anchors; write the values out",
                            MAX_ANCHORS);
    anchor *known = GW_NEW(in->arena, anchor, 1);
    if (!known)
        return GW_NO_MEMORY(in->err);
    *known = marked;
    in->anchors = known;
    return GW_OK;
}

/* Reads the node that starts at the current event, and stops on its last event. */
static gw_status read_node(reader *in, int depth, const gw_node **out)
{
    const gw_place place = place_of(in, in->event.start_mark.line);
    if (in->event.type == YAML_ALIAS_EVENT)
        return read_alias(in, depth, place, out);
    const char *name = anchor_name(&in->event);
    if (name)
        name = gw_arena_text(in->arena, name, strlen(name));
    gw_node *node = GW_NEW(in->arena, gw_node, 1);
    if (in->arena->failed)
        return GW_NO_MEMORY(in->err);
    *node = (gw_node){.place = place, .column = (int)in->event.start_mark.column + 1, .text = ""};
    *out = node;
    const size_t bytes = in->bytes;
    const int deepest = in->deepest;
    in->deepest = depth;
    GW_TRY(in->event.type == YAML_SCALAR_EVENT ? read_scalar(in, node)
                                               : read_collection(in, depth, node));
    in->bytes += NODE_BYTES + strlen(node->text);
    const anchor marked = {name, node, in->bytes - bytes, in->deepest - depth, in->anchors};
    in->deepest = deepest > in->deepest ? deepest : in->deepest;
    return name ? remember_anchor(in, marked) : GW_OK;
}

static gw_status read_stream(reader *in, const gw_node **root)
{
    gw_node *empty = GW_NEW(in->arena, gw_node, 1);
    if (!empty)
        return GW_NO_MEMORY(in->err);
    *empty = (gw_node){.place = place_of(in, 0), .text = ""};
    *root = empty;
    do {
        GW_TRY(next_event(in));
        if (in->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        const gw_node *node = empty;
        GW_TRY(next_event(in));
        GW_TRY(read_node(in, 0, &node));
        if (node->kind == GW_NODE_NULL)
            continue;
        if (*root != empty)
            return GW_BAD_INPUT(in->err, node->place,
                                "a second document starts here; remove the '---' before it");
        *root = node;
    } while (in->event.type != YAML_STREAM_END_EVENT);
    return GW_OK;
}

gw_status gw_yaml_read(gw_arena *arena, const char *text, const char *file, bool has_lines,
                       const gw_node **root, gw_error *err)
{
    reader in = {.arena = arena, .text = text, .has_lines = has_lines, .err = err};
    in.file = gw_arena_text(arena, file, strlen(file));
    if (!in.file || !yaml_parser_initialize(&in.parser))
        return GW_NO_MEMORY(err);
    yaml_parser_set_input_string(&in.parser, (const unsigned char *)text, strlen(text));
    const gw_status status = read_stream(&in, root);
    yaml_event_delete(&in.event);
    yaml_parser_delete(&in.parser);
    free((void *)in.pending);
    return status;
}
