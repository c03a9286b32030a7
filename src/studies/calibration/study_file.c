/* Checks a study file, and turns each recording's entry into the settings that load and score it.
 */
#include "studies/calibration/study_file.h"

#include "geometry/plans/load.h"
#include "io/input.h"
#include "studies/calibration/options.h"
#include "studies/models.h"
#include "tracks/read/homography.h"
#include "tracks/read/options.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { FORMAT = 1, MAX_ENTRIES = 1000 };

/* Bytes. It leaves room for long polygons. */
static const size_t largest_file = (size_t)16 << 20;

/* These keys of a recording are the options of the command. */
#define READING_KEYS "fps", "unit", GW_READ_TEXT_OPTIONS, "domain", "trial_column"
#define SCORING_KEYS                                                                            \
    "area", "exits", "arrival", "routes", "speed", "replay_speed", "radius", "every", "trials", \
        "encounters", "isolation", "group_size"

_Static_assert(GW_COUNT(((const char *[]){READING_KEYS})) <= GW_MAX_ENTRY_SETTINGS &&
                   GW_COUNT(((const char *[]){SCORING_KEYS})) <= GW_MAX_ENTRY_SETTINGS,
               "an entry has room for all of its settings");

// clang-format off
static const gw_param study_params[] = {
    {.name = "margin", .offset = offsetof(gw_study_file, margin), .default_value = "0", .min = 0, .max = 100},
    {0},
};
static const gw_param recording_params[] = {
    {.name = "weight", .offset = offsetof(gw_recording_entry, weight), .default_value = "1", .min = 1e-6, .max = 1e6},
    {.name = "held_out", .offset = offsetof(gw_recording_entry, held_out), .default_value = "false", .type = GW_PARAM_FLAG},
    {0},
};
// clang-format on

typedef struct reader {
    gw_arena *arena;
    const char *path, *data;
} reader;

/* The file `name` in `folder`, or with NULL beside the study. NULL if memory has run out. */
static const char *locate(const reader *source, const char *folder, const char *name)
{
    const char *slash = strrchr(source->path, '/');
    char path[PATH_MAX];
    if (name[0] == '/' || (!folder && !slash))
        return name;
    if (folder)
        gw_format(path, sizeof path, "%s/%s", *folder ? folder : ".", name);
    else
        gw_format(path, sizeof path, "%.*s/%s", (int)(slash - source->path), source->path, name);
    return gw_arena_text(source->arena, path, strlen(path));
}

/* A text as it is, or a list of texts with commas between them. */
static gw_status text_of(gw_arena *arena, const gw_node *node, const char *key, const char **text,
                         gw_error *err)
{
    *text = node->text;
    if (node->kind == GW_NODE_TEXT)
        return GW_OK;
    bool is_plain = node->kind == GW_NODE_LIST && node->count > 0;
    size_t size = 1;
    for (size_t k = 0; k < node->count; k++) {
        is_plain &= node->item[k]->kind == GW_NODE_TEXT;
        size += strlen(node->item[k]->text) + 1;
    }
    if (!is_plain)
        return GW_BAD_INPUT(err, node->place,
                            "%s = %s is not allowed; give a text, or a list of words or numbers",
                            key, gw_node_quote(node).text);
    char *end = GW_NEW(arena, char, size);
    if (!end)
        return GW_NO_MEMORY(err);
    *text = end;
    for (size_t k = 0; k < node->count; k++)
        end = stpcpy(stpcpy(end, k ? "," : ""), node->item[k]->text);
    return GW_OK;
}

static bool names_wkt_file(const char *key, const char *text)
{
    return gw_keys_have((gw_keys){.names = (const char *const[]){"domain", "area", "exits", NULL}},
                        key) &&
           (gw_is_plan_name(text) || (!strchr(text, '(') && strcasestr(text, ".wkt")));
}

/* Adds a pair of name and value for each of the keys that the entry has. */
static gw_status collect_settings(const reader *source, const gw_node *entry,
                                  const char *const *keys, const char **settings, gw_error *err)
{
    for (; *keys; keys++) {
        const gw_node *node = gw_node_get(entry, *keys);
        if (!node)
            continue;
        settings[0] = *keys;
        GW_TRY(text_of(source->arena, node, *keys, &settings[1], err));
        if (names_wkt_file(*keys, settings[1]))
            settings[1] = locate(source, NULL, settings[1]);
        else if (strcmp(*keys, "homography") == 0 && gw_homography_is_file(settings[1]))
            settings[1] = locate(source, source->data, settings[1]);
        if (!settings[1])
            return GW_NO_MEMORY(err);
        settings += 2;
    }
    return GW_OK;
}

static gw_status read_objectives(gw_recording_entry *recording, const gw_node *node, gw_error *err)
{
    const gw_param objective = {
        .name = "objectives", .default_value = "prediction", GW_CHOICES("prediction", "replay")};
    recording->predicts = !node;
    if (!node)
        return GW_OK;
    const bool is_list = node->kind == GW_NODE_LIST && node->count > 0;
    for (size_t k = 0; k < (is_list ? node->count : 1); k++) {
        int chosen = 0;
        GW_TRY(gw_param_read(&objective, is_list ? node->item[k] : node, &chosen, err));
        recording->predicts |= chosen == 0;
        recording->replays |= chosen == 1;
    }
    return GW_OK;
}

static gw_status read_file_and_name(const reader *source, const gw_node *entry,
                                    gw_recording_entry *recording, gw_error *err)
{
    const gw_node *file = gw_node_get(entry, "file");
    const gw_node *name = gw_node_get(entry, "name");
    if (!file || !*file->text)
        return GW_BAD_INPUT(err, entry->place,
                            "this recording names no file; give one, as in file: run.txt");
    if (name && !*name->text)
        return GW_BAD_INPUT(err, name->place, "name = %s is not a text; give one, or leave it out",
                            gw_node_quote(name).text);
    recording->name = name ? name->text : file->text;
    recording->path = locate(source, source->data, file->text);
    return recording->path ? GW_OK : GW_NO_MEMORY(err);
}

static gw_status read_recording(const reader *source, const gw_node *entry,
                                gw_recording_entry *recording, gw_error *err)
{
    static const char *const keys[] = {"file",       "name",       "objectives",
                                       READING_KEYS, SCORING_KEYS, NULL};
    GW_TRY(gw_keys_check((gw_keys){keys, recording_params}, entry, "a recording", err));
    recording->place = entry->place;
    gw_params_defaults(recording_params, recording);
    GW_TRY(gw_params_read(recording_params, entry, recording, err));
    /* These values are read again with the recording. Here their errors get a line. */
    GW_TRY(gw_params_read(gw_read_params, entry, &(gw_read_options){0}, err));
    GW_TRY(gw_params_read(gw_scoring_params, entry, &(gw_scoring_options){0}, err));
    GW_TRY(read_file_and_name(source, entry, recording, err));
    GW_TRY(read_objectives(recording, gw_node_get(entry, "objectives"), err));
    GW_TRY(collect_settings(source, entry, (const char *const[]){READING_KEYS, NULL},
                            recording->reading, err));
    return collect_settings(source, entry, (const char *const[]){SCORING_KEYS, NULL},
                            recording->scoring, err);
}

static gw_status count_entries(const gw_node *list, const char *key, size_t *count, gw_error *err)
{
    *count = list ? list->count : 0;
    if (list && list->kind != GW_NODE_LIST)
        return GW_BAD_INPUT(err, list->place, "%s = %s is not a list; begin each entry with a dash",
                            key, gw_node_quote(list).text);
    if (*count > MAX_ENTRIES)
        return GW_BAD_INPUT(err, list->place, "there are %zu %s; give at most %d", *count, key,
                            MAX_ENTRIES);
    return GW_OK;
}

static gw_status read_entries(const reader *source, const gw_node *root, gw_study_file *file,
                              gw_error *err)
{
    const gw_node *recordings = gw_node_get(root, "recordings");
    const gw_node *targets = gw_node_get(root, "targets");
    GW_TRY(count_entries(recordings, "recordings", &file->recordings, err));
    GW_TRY(count_entries(targets, "targets", &file->targets, err));
    if (file->recordings + file->targets == 0)
        return GW_BAD_INPUT(err, root->place, "the study is empty; give it recordings or targets");
    file->recording = GW_NEW(source->arena, gw_recording_entry, file->recordings);
    file->target = GW_NEW(source->arena, gw_fit_target, file->targets);
    if (source->arena->failed)
        return GW_NO_MEMORY(err);
    for (size_t k = 0; k < file->recordings; k++) {
        gw_recording_entry *added = &file->recording[k];
        GW_TRY(read_recording(source, recordings->item[k], added, err));
        for (const gw_recording_entry *earlier = file->recording; earlier < added; earlier++)
            if (strcmp(earlier->name, added->name) == 0)
                return GW_BAD_INPUT(
                    err, added->place,
                    "the recording %.60s is on line %d too; remove one, or give each its own name",
                    added->name, earlier->place.line);
    }
    for (size_t k = 0; k < file->targets; k++)
        GW_TRY(gw_fit_target_read(&file->target[k], source->arena, targets->item[k], err));
    return GW_OK;
}

/* Replaces each model's list of parameters by one text. */
static gw_status read_fit(gw_arena *arena, const gw_node *fit, gw_study_file *file, gw_error *err)
{
    const char *models[GW_MAX_MODELS + 1] = {0};
    for (size_t k = 0; gw_models[k]; k++)
        models[k] = gw_models[k]->name;
    GW_TRY(gw_keys_check((gw_keys){.names = models}, fit, "fit", err));
    file->fit = fit;
    for (size_t k = 0; k < fit->count; k++) {
        gw_node *list = GW_NEW(arena, gw_node, 1);
        if (!list)
            return GW_NO_MEMORY(err);
        *list = (gw_node){.kind = GW_NODE_TEXT, .place = fit->key[k]->place};
        GW_TRY(text_of(arena, fit->item[k], fit->key[k]->text, &list->text, err));
        GW_TRY(gw_document_put(arena, &file->fit, fit->key[k]->text, list, err));
    }
    return GW_OK;
}

gw_status gw_study_file_read(gw_study_file *file, gw_arena *arena, const char *path,
                             const char *data, gw_error *err)
{
    static const char *const keys[] = {"format", "recordings", "targets", "fit", NULL};
    *file = (gw_study_file){0};
    char *text = NULL;
    const gw_node *root = NULL;
    GW_TRY(gw_read_text(path, largest_file, &text, err));
    const gw_status status = gw_document_parse(arena, text, path, &root, err);
    free(text);
    GW_TRY(status);
    GW_TRY(gw_format_key_check(root, FORMAT, err));
    GW_TRY(gw_keys_check((gw_keys){keys, study_params}, root, "a study", err));
    gw_params_defaults(study_params, file);
    GW_TRY(gw_params_read(study_params, root, file, err));
    if (gw_node_get(root, "fit"))
        GW_TRY(read_fit(arena, gw_node_get(root, "fit"), file, err));
    return read_entries(&(reader){arena, path, data}, root, file, err);
}
