/* Checks a user's gw_crowd_model, and builds from it a model with a table of parameters, so that
 * scenarios, settings and studies treat it like a built-in one. */
#include "agents/registered/model.h"

#include "agents/engine/engine.h"
#include "agents/registered/steering.h"
#include "scene/entry.h"

#include <string.h>

/* These bounds only catch mistakes, such as a field that was not initialised. */
enum { LONGEST_NAME = 31, MAX_PARAMS = 1000, LARGEST_STATE = 1 << 24 };

static const double default_dt = 0.05; /* s */

// clang-format off
static const gw_param engine_table[] = {
    {GW_ENGINE_FIELD(dt), .unit = "s", .min = 1e-5, .max = 10, .help = "the time step"},
    GW_NOISE_PARAM("0"),
    GW_ENGINE_PARAMS,
    {0},
};
// clang-format on

/* A model's name is a key both of the scenario and of a walker's entry, and so is the name of a
 * parameter that a walker can set. So they must differ from the keys that are there already. */
static const char *const scenario_words[] = {
    "walkers",        "domain", "exits",    "model",   "format", "horizon",  "time_limit",
    "frame_interval", "seed",   "equation", "initial", "null",   "recorded", NULL};
static const char *const entry_keys[] = {"start", "goal",  "heading", "drift", "velocity",
                                         "via",   "stops", "area",    "scen",  NULL};

static bool is_entry_key(const char *name)
{
    return gw_keys_have((gw_keys){entry_keys, gw_entry_params}, name);
}

static gw_status check_spelling(const char *name, const char *what, bool allows_hyphen,
                                gw_error *err)
{
    const char *allowed = allows_hyphen ? "abcdefghijklmnopqrstuvwxyz0123456789_-"
                                        : "abcdefghijklmnopqrstuvwxyz0123456789_";
    GW_REQUIRE(name, what, err);
    if (name[0] >= 'a' && name[0] <= 'z' && !name[strspn(name, allowed)] &&
        strlen(name) <= LONGEST_NAME)
        return GW_OK;
    return GW_BAD_INPUT(err, GW_NOWHERE,
                        "%s '%.60s' is not allowed; give a lower-case letter and then letters, "
                        "digits%s or '_', at most %d in all",
                        what, name, allows_hyphen ? ", '-'" : "", LONGEST_NAME);
}

static gw_status check_name(const char *name, const gw_model *const *others, gw_error *err)
{
    GW_TRY(check_spelling(name, "the model's name", true, err));
    bool is_taken = gw_model_find(others, name) || is_entry_key(name) ||
                    gw_keys_have((gw_keys){.names = scenario_words}, name);
    for (const gw_model *const *other = others; *other; other++) {
        const gw_param *param = gw_params_find((*other)->params, name);
        is_taken |= param && param->per_walker;
    }
    if (is_taken)
        return GW_BAD_INPUT(
            err, GW_NOWHERE,
            "the name '%s' already stands for a model or a key of a scenario; choose another",
            name);
    return GW_OK;
}

/* Such a text can stand in a comment of scenario.yaml. It may be NULL. */
static bool is_one_line(const char *text)
{
    if (!text)
        return true;
    for (const char *at = text; *at; at++)
        if ((unsigned char)*at < ' ')
            return false;
    return gw_utf8_prefix(text, strlen(text)) == strlen(text);
}

static gw_status check_param(const gw_crowd_model *given, size_t index,
                             const gw_model *const *others, gw_error *err)
{
    const gw_crowd_param *param = &given->params[index];
    GW_TRY(check_spelling(param->name, "a parameter's name", false, err));
    bool is_taken = gw_params_find(engine_table, param->name) != NULL;
    for (size_t k = 0; k < index; k++)
        is_taken |= strcmp(given->params[k].name, param->name) == 0;
    if (param->per_walker)
        is_taken |= is_entry_key(param->name) || gw_model_find(others, param->name) ||
                    strcmp(param->name, given->name) == 0;
    if (is_taken)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "the parameter's name '%s' already stands for another parameter or a "
                            "key of a walker; choose another",
                            param->name);
    if (!is_one_line(param->unit) || !is_one_line(param->help))
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "the unit or the help of %s is not one line of UTF-8; rewrite it",
                            param->name);
    if (!isfinite(param->default_value) ||
        !(param->min <= param->default_value && param->default_value <= param->max))
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "the default of %s, %g, is not a finite number from min = %g to max = "
                            "%g; change one of them",
                            param->name, param->default_value, param->min, param->max);
    return GW_OK;
}

static gw_status check(const gw_crowd_model *given, const gw_model *const *others, gw_error *err)
{
    const gw_param *dt = engine_table;
    GW_TRY(check_name(given->name, others, err));
    if (given->steer && given->steer_all)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "both steer and steer_all are set; leave one of them NULL");
    if (!given->steer_all)
        GW_REQUIRE(given->steer, "the model's steer", err);
    if (given->dt != 0 && !(given->dt >= dt->min && given->dt <= dt->max))
        return GW_BAD_INPUT(err, GW_NOWHERE, "dt = %g s is not allowed; give %g to %g, or 0 for %g",
                            given->dt, dt->min, dt->max, default_dt);
    if (given->state_size > LARGEST_STATE)
        return GW_BAD_INPUT(err, GW_NOWHERE, "state_size = %zu is too large; give at most %d bytes",
                            given->state_size, LARGEST_STATE);
    if (given->param_count > MAX_PARAMS)
        return GW_BAD_INPUT(err, GW_NOWHERE, "param_count = %zu is too large; give at most %d",
                            given->param_count, MAX_PARAMS);
    if (given->param_count > 0)
        GW_REQUIRE(given->params, "the model's table of params", err);
    for (size_t k = 0; k < given->param_count; k++)
        GW_TRY(check_param(given, k, others, err));
    return GW_OK;
}

static const char *copy_text(gw_arena *arena, const char *text)
{
    return text ? gw_arena_text(arena, text, strlen(text)) : NULL;
}

static const char *number_text(gw_arena *arena, double number)
{
    char text[GW_NUMBER_SIZE];
    gw_print_exact(text, number);
    return copy_text(arena, text);
}

/* The user's parameters come first, and then the engine's. */
static void fill_table(gw_arena *arena, const gw_crowd_model *given, gw_param *table)
{
    for (size_t k = 0; k < given->param_count; k++) {
        const gw_crowd_param *param = &given->params[k];
        table[k] =
            (gw_param){.name = copy_text(arena, param->name),
                       .unit = param->unit && param->unit[0] ? copy_text(arena, param->unit) : NULL,
                       .help = param->help ? copy_text(arena, param->help) : "",
                       .default_value = number_text(arena, param->default_value),
                       .min = param->min,
                       .max = param->max,
                       .offset = offsetof(gw_registered_params, value) + k * sizeof(double),
                       .per_walker = param->per_walker};
    }
    gw_param *engine_rows = memcpy(table + given->param_count, engine_table, sizeof engine_table);
    engine_rows[0].default_value = number_text(arena, given->dt != 0 ? given->dt : default_dt);
}

gw_status gw_registered_model_create(gw_arena *arena, const gw_crowd_model *given,
                                     const gw_model *const *others, gw_model **out, gw_error *err)
{
    gw_crowd_model whole = {0};
    GW_TRY(gw_take_struct(&whole, sizeof whole, given, given->size, "gw_crowd_model", err));
    GW_TRY(check(&whole, others, err));
    gw_model *model = GW_NEW(arena, gw_model, 1);
    gw_registered_type *type = GW_NEW(arena, gw_registered_type, 1);
    gw_param *table = GW_NEW(arena, gw_param, whole.param_count + GW_COUNT(engine_table));
    if (!model || !type || !table)
        return GW_NO_MEMORY(err);
    *type = gw_registered_type_of(&whole);
    fill_table(arena, &whole, table);
    *model =
        (gw_model){.name = copy_text(arena, whole.name),
                   .summary = "a crowd model of the user's",
                   .kind = GW_MODEL_CROWD,
                   .is_registered = true,
                   .params = table,
                   .params_size = sizeof(gw_registered_params) + whole.param_count * sizeof(double),
                   .frame_interval = 0.1,
                   .crowd_type = &type->type,
                   .run = gw_crowd_run};
    *out = model;
    return arena->failed ? GW_NO_MEMORY(err) : GW_OK;
}
