/* Builds the plan of a sweep as JSON, reads it back, hashes it, and derives the scenario of each
 * run. A new plan and a stored one pass through the same reader. */
#include "studies/sweep/plan.h"

#include "io/node_json.h"
#include "io/params.h"
#include "io/variables.h"
#include "scene/formulas.h"
#include "scene/model_list.h"
#include "scene/plan_files.h"
#include "scene/scene.h"
#include "studies/models.h"

#include <inttypes.h>
#include <limits.h>
#include <string.h>

enum { FORMAT = 1 }; /* the version of journal/sweep.json */

/* The fields of the plan that identify a sweep, each with its description for messages. */
static const char *const identity_fields[][2] = {{"vary", "its varied keys or values"},
                                                 {"seeds", "its seeds"},
                                                 {"first_seed", "its seeds"},
                                                 {"scenario", "its scenario or settings"}};

/* A varied key becomes a column of the tables, so it cannot have the name of one of these. */
static const char *const table_columns[] = {"run",     "status", "message", "combination",
                                            "measure", "runs",   "mean",    "sd",
                                            "low",     "high",   NULL};

static gw_status add_varied(json_t *list, const char *setting, gw_error *err)
{
    char origin[160];
    gw_format(origin, sizeof origin, "--vary %s", setting);
    const gw_place place = {origin, 0};
    const size_t length = strcspn(setting, "=");
    if (length == 0 || !setting[length] || gw_utf8_prefix(setting, length) != length)
        return GW_BAD_INPUT(err, place, "write a key and its values, as in fp-nash.rho=50,100,200");
    if (json_array_size(list) == GW_MAX_VARIED_KEYS)
        return GW_BAD_INPUT(err, place, "a sweep varies %d keys at most; --set the others",
                            GW_MAX_VARIED_KEYS);
    json_t *varied = json_pack("{ss%s[]}", "key", setting, length, "values");
    if (json_array_append_new(list, varied) != 0)
        return GW_NO_MEMORY(err);
    const json_t *key = json_object_get(varied, "key");
    if (strcmp(json_string_value(key), "seed") == 0)
        return GW_BAD_INPUT(err, place, "give --seeds N instead, which counts on from --seed");
    if (gw_keys_have((gw_keys){.names = table_columns}, json_string_value(key)))
        return GW_BAD_INPUT(err, place,
                            "the tables of a sweep have a column '%s' of their own; for a "
                            "variable, write variables.%s",
                            json_string_value(key), json_string_value(key));
    for (size_t k = 0; k + 1 < json_array_size(list); k++) {
        const char *earlier = json_string_value(json_object_get(json_array_get(list, k), "key"));
        if (strncmp(earlier, setting, length) == 0 && (!earlier[length] || earlier[length] == '.'))
            return GW_BAD_INPUT(err, place, "%s is varied twice; give all its values at once",
                                earlier);
    }
    return gw_values_expand(setting + length + 1, place, json_object_get(varied, "values"), err);
}

/* The content of the scenario's maps and floor plans belongs to the plan. A map that cannot be read
 * is no error here, since --vary may replace its name. If reading it takes the value of a formula,
 * the plan has the scenario both with its formulas and with its map. Returns NULL if memory runs
 * out.
 */
static json_t *scenario_json(gw_arena *arena, const gw_node *root)
{
    const gw_node *expanded = root;
    const gw_status found = gw_plan_files_expand(arena, &expanded, NULL, NULL);
    if (found == GW_ERR_MEMORY)
        return NULL;
    if (found == GW_OK)
        root = expanded;
    expanded = root;
    gw_status status = gw_maps_expand(arena, &expanded, NULL);
    if (status != GW_ERR_INPUT)
        return status == GW_ERR_MEMORY ? NULL : gw_node_json(status == GW_OK ? expanded : root);
    expanded = root;
    status = gw_formulas_evaluate(arena, gw_models, &expanded, NULL, NULL);
    if (status == GW_OK)
        status = gw_maps_expand(arena, &expanded, NULL);
    if (status == GW_OK)
        return json_pack("[oo]", gw_node_json(root), gw_node_json(expanded));
    return status == GW_ERR_MEMORY ? NULL : gw_node_json(root);
}

static gw_status describe(gw_plan *plan, const char *name, const gw_node *root,
                          const char *const *settings, int seeds, gw_error *err)
{
    const gw_param seed = {.name = "seed", GW_WHOLE(0, INT_MAX - seeds + 1), .default_value = "1"};
    int first_seed = 1;
    if (gw_node_get(root, "seed"))
        GW_TRY(gw_param_read(&seed, gw_node_get(root, "seed"), &first_seed, err));
    plan->json = json_pack("{sisssss[]sisiso}", "format", FORMAT, "giveway", gw_version(), "name",
                           name, "vary", "seeds", seeds, "first_seed", first_seed, "scenario",
                           scenario_json(&plan->arena, root));
    if (!plan->json)
        return GW_NO_MEMORY(err);
    for (; settings && *settings; settings += 2)
        if (strcmp(settings[0], "vary") == 0)
            GW_TRY(add_varied(json_object_get(plan->json, "vary"), settings[1], err));
    return GW_OK;
}

gw_status gw_plan_make(gw_plan *plan, const char *name, const gw_node *root,
                       const char *const *settings, int seeds, gw_error *err)
{
    GW_TRY(describe(plan, name, root, settings, seeds, err));
    return gw_plan_from_json(plan, plan->json, NULL, err);
}

/* The 64-bit FNV-1a hash (Fowler, Noll and Vo): hash = (hash xor byte) * prime, for each byte. */
static const uint64_t fnv_prime = 0x100000001B3U;
static const uint64_t fnv_offset_basis = 0xCBF29CE484222325U;

static uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t length)
{
    for (size_t k = 0; k < length; k++)
        hash = (hash ^ ((const unsigned char *)bytes)[k]) * fnv_prime;
    return hash;
}

/* The hashes of an object's members are added, so that their order does not matter. */
static uint64_t hash_json(uint64_t hash, json_t *value)
{
    char number[GW_NUMBER_SIZE] = "";
    if (json_is_number(value))
        gw_format(number, sizeof number, "%.17g", json_number_value(value));
    const char *text = json_is_string(value) ? json_string_value(value) : number;
    hash = hash_bytes(hash, text, strlen(text) + 1);
    for (size_t k = 0; k < json_array_size(value); k++)
        hash = hash_json(hash, json_array_get(value, k));
    uint64_t members = 0;
    for (void *at = json_object_iter(value); at; at = json_object_iter_next(value, at))
        members += hash_json(hash_bytes(fnv_offset_basis, json_object_iter_key(at),
                                        strlen(json_object_iter_key(at))),
                             json_object_iter_value(at));
    return hash_bytes(hash ^ members, "]", 1);
}

static bool read_varied(gw_arena *arena, const json_t *json, gw_varied *varied)
{
    const json_t *values = json_object_get(json, "values");
    *varied = (gw_varied){json_string_value(json_object_get(json, "key")),
                          GW_NEW(arena, const char *, json_array_size(values)),
                          GW_NEW(arena, double, json_array_size(values)), json_array_size(values)};
    for (size_t k = 0; !arena->failed && k < varied->count; k++) {
        varied->value[k] = json_string_value(json_array_get(values, k));
        if (!varied->value[k])
            return false;
        if (varied->number && !gw_parse_number(varied->value[k], &varied->number[k]))
            varied->number = NULL;
    }
    return varied->key && varied->count > 0;
}

gw_status gw_plan_from_json(gw_plan *plan, json_t *json, const char *file, gw_error *err)
{
    const gw_place place = {file, 0};
    const json_t *vary = json_object_get(json, "vary");
    plan->json = json;
    if (json_integer_value(json_object_get(json, "format")) > FORMAT)
        return GW_BAD_INPUT(err, place, "a later giveway wrote this sweep; upgrade giveway");
    plan->name = json_string_value(json_object_get(json, "name"));
    plan->seeds = (size_t)json_integer_value(json_object_get(json, "seeds"));
    plan->first_seed = (size_t)json_integer_value(json_object_get(json, "first_seed"));
    plan->keys = json_array_size(vary);
    bool is_valid =
        plan->name && plan->seeds > 0 && json_is_array(vary) && plan->keys <= GW_MAX_VARIED_KEYS;
    double runs = (double)plan->seeds;
    for (size_t k = 0; is_valid && k < plan->keys; k++) {
        is_valid = read_varied(&plan->arena, json_array_get(vary, k), &plan->varied[k]);
        runs *= (double)plan->varied[k].count;
    }
    if (plan->arena.failed)
        return GW_NO_MEMORY(err);
    if (!is_valid)
        return GW_BAD_INPUT(
            err, place, "this is damaged, or is no sweep's; restore it, or move its folder away");
    if (runs > GW_MAX_SWEEP_RUNS)
        return GW_BAD_INPUT(err, place,
                            "%.3g runs are over the %d of a sweep; take fewer values or seeds",
                            runs, GW_MAX_SWEEP_RUNS);
    plan->runs = (size_t)runs;
    uint64_t hash = 0;
    for (size_t k = 0; k < GW_COUNT(identity_fields); k++)
        hash = hash_json(hash, json_object_get(json, identity_fields[k][0]));
    gw_format(plan->id, sizeof plan->id, "%016" PRIx64, hash);
    return GW_OK;
}

void gw_plan_free(gw_plan *plan)
{
    json_decref(plan->json);
    gw_arena_free(&plan->arena);
}

const char *gw_plan_difference(const gw_plan *one, const gw_plan *other)
{
    for (size_t k = 0; k < GW_COUNT(identity_fields); k++)
        if (!json_equal(json_object_get(one->json, identity_fields[k][0]),
                        json_object_get(other->json, identity_fields[k][0])))
            return identity_fields[k][1];
    return NULL;
}

size_t gw_plan_value_index(const gw_plan *plan, size_t run, size_t key)
{
    run /= plan->seeds;
    for (size_t later = key + 1; later < plan->keys; later++)
        run /= plan->varied[later].count;
    return run % plan->varied[key].count;
}

/* The index of another plan's value among these; their count if they lack it. */
static size_t find_value(const gw_varied *varied, const gw_varied *other, size_t index)
{
    const bool are_numbers = varied->number && other->number;
    for (size_t tried = 0; tried < varied->count; tried++) {
        const size_t k = (index + tried) % varied->count; /* most values keep their place */
        if (are_numbers ? varied->number[k] == other->number[index]
                        : strcmp(varied->value[k], other->value[index]) == 0)
            return k;
    }
    return varied->count;
}

bool gw_plan_extends(const gw_plan *plan, const gw_plan *smaller)
{
    if (plan->keys != smaller->keys || plan->first_seed != smaller->first_seed ||
        plan->seeds < smaller->seeds ||
        !json_equal(json_object_get(plan->json, "scenario"),
                    json_object_get(smaller->json, "scenario")))
        return false;
    for (size_t key = 0; key < plan->keys; key++) {
        const gw_varied *varied = &plan->varied[key];
        if (strcmp(varied->key, smaller->varied[key].key) != 0)
            return false;
        for (size_t k = 0; k < smaller->varied[key].count; k++)
            if (find_value(varied, &smaller->varied[key], k) == varied->count)
                return false;
    }
    return true;
}

size_t gw_plan_renumber(const gw_plan *plan, const gw_plan *smaller, size_t run)
{
    size_t combination = 0;
    for (size_t key = 0; key < plan->keys; key++)
        combination = combination * plan->varied[key].count +
                      find_value(&plan->varied[key], &smaller->varied[key],
                                 gw_plan_value_index(smaller, run, key));
    return combination * plan->seeds + run % smaller->seeds;
}

gw_status gw_plan_apply(const gw_plan *plan, size_t run, const gw_model *const *models,
                        gw_arena *arena, const gw_node **root, gw_error *err)
{
    for (size_t k = 0; k < plan->keys; k++) {
        GW_TRY(gw_document_set_or_assign(arena, root, plan->varied[k].key,
                                         plan->varied[k].value[gw_plan_value_index(plan, run, k)],
                                         err));
        GW_TRY(gw_expand_preset(arena, models, root, err));
    }
    char seed[GW_NUMBER_SIZE];
    gw_format(seed, sizeof seed, "%zu", plan->first_seed + run % plan->seeds);
    return gw_document_set(arena, root, "seed", seed, err);
}
