/* Checks the settings of a verification, and plans its runs. */
#include "studies/verification/choice.h"

#include "scene/timing.h"
#include "studies/idle_settings.h"
#include "studies/settings.h"

#include <limits.h>
#include <strings.h>

enum { MODELS, ONLY };
static const char *const text_settings[] = {"models", "only", NULL};
static const gw_param number_settings[] = {
    {.name = "seeds", .default_value = "auto", GW_WHOLE(1, 1000)}, {0}};

/* A whole scenario is checked as for a run, which also evaluates its formulas. One without walkers
 * may only have what a verification uses. */
static gw_status read_document(gw_verification *work, const gw_node **root, gw_error *err)
{
    gw_scene scene = {0};
    gw_status status = GW_OK;
    if (gw_node_get(*root, "walkers")) {
        gw_report unused;
        gw_report_init(&unused);
        status = gw_scene_read(*root, work->known, &scene, &unused, err);
        gw_report_free(&unused);
        work->arena = scene.arena;
        *root = scene.root;
    } else {
        const char *names[GW_MAX_MODELS + 4] = {"model", "seed", "format"};
        for (size_t k = 0; work->known[k]; k++)
            names[3 + k] = work->known[k]->name;
        GW_TRY(gw_keys_check((gw_keys){.names = names}, *root, "the settings of a model", err));
        gw_params_defaults(gw_scene_params, &scene);
        status = gw_params_read(gw_scene_params, *root, &scene, err);
    }
    work->first_seed = scene.seed;
    return status;
}

static gw_status refuse_model(const gw_verification *work, const gw_model *model, gw_error *err)
{
    char names[256] = "";
    for (const gw_model *const *other = work->known; *other; other++)
        if ((*other)->kind == GW_MODEL_CROWD)
            gw_append(names, sizeof names, "%s%s", names[0] ? ", " : "", (*other)->name);
    return GW_BAD_INPUT(err, GW_NOWHERE,
                        "%s is a %s, and only crowd models can be verified; choose from %s",
                        model->name, gw_is_game(model) ? "game" : "grid model", names);
}

/* A mistake is refused in the section of a model that is not tested too. */
static gw_status check_other_sections(gw_verification *work, const gw_node *root, gw_error *err)
{
    for (const gw_model *const *model = work->known; *model; model++) {
        const gw_node *section = gw_node_get(root, (*model)->name);
        bool is_tested = false;
        for (size_t k = 0; k < work->models.count; k++)
            is_tested |= gw_same_model(*model, work->models.model[k]);
        if (!section || is_tested)
            continue;
        void *unused = NULL;
        GW_TRY(gw_model_read(*model, section, &work->arena, &unused, err));
    }
    const gw_running_models tested = {work->models.model, work->models.count, "tested"};
    gw_warn_of_idle_settings(root, work->known, tested, work->study.report);
    return GW_OK;
}

static gw_status choose_models(gw_verification *work, const gw_node *root, const char *names,
                               gw_error *err)
{
    const gw_node *named = gw_node_get(root, "model");
    const gw_quote fallback = named ? gw_node_quote(named) : (gw_quote){GW_DEFAULT_CROWD_MODEL};
    GW_TRY(gw_models_choose(&work->models, work->known, names ? names : fallback.text, root, err));
    for (size_t k = 0; k < work->models.count; k++) {
        const gw_model *model = work->models.model[k];
        const gw_node *selected = root;
        void *unused = NULL;
        if (model->kind != GW_MODEL_CROWD)
            return refuse_model(work, model, err);
        GW_TRY(gw_models_select(&work->models, k, work->known, &work->arena, &selected, err));
        work->section[k] = gw_node_get(selected, model->name);
        GW_TRY(gw_model_read(gw_model_find(work->known, model->name), work->section[k],
                             &work->arena, &unused, err));
    }
    return check_other_sections(work, root, err);
}

static const char separators[] = ", []";

/* Longer than the name of any test. */
enum { TEST_NAME_SIZE = 21 };

/* Whether the list, which may be NULL, has the word, in any case. */
static bool has_word(const char *list, const char *word)
{
    char listed[TEST_NAME_SIZE];
    while (gw_next_word(&list, separators, listed, sizeof listed))
        if (strcasecmp(listed, word) == 0)
            return true;
    return false;
}

static gw_status refuse_test(const gw_verification *work, const char *word, gw_error *err)
{
    for (const gw_omitted_test *omitted = gw_omitted_tests; omitted->names; omitted++)
        if (has_word(omitted->names, word))
            return GW_BAD_INPUT(err, GW_NOWHERE, "the test %s does not apply; leave it out. %s",
                                word, omitted->reason);
    char names[256] = "";
    for (size_t k = 0; k < work->tests; k++)
        gw_append(names, sizeof names, "%s%s", k > 0 ? "," : "", work->test[k]->name);
    return GW_BAD_INPUT(err, GW_NOWHERE, "there is no test '%s'; choose from %s", word, names);
}

/* The tests keep their own order. */
static gw_status choose_tests(gw_verification *work, const char *names, gw_error *err)
{
    const gw_test *const lists[] = {gw_standard_tests, gw_empirical_tests};
    for (size_t k = 0; k < GW_COUNT(lists); k++)
        for (const gw_test *test = lists[k]; test->name; test++)
            work->test[work->tests++] = test;
    if (!names)
        return GW_OK;
    bool is_chosen[GW_MAX_TESTS] = {false};
    char word[TEST_NAME_SIZE];
    (void)gw_next_word(&names, separators, word, sizeof word); /* an empty list is refused too */
    do {
        size_t k = 0;
        while (k < work->tests && !has_word(work->test[k]->name, word) &&
               !has_word(work->test[k]->also, word))
            k++;
        if (k == work->tests)
            return refuse_test(work, word, err);
        is_chosen[k] = true;
    } while (gw_next_word(&names, separators, word, sizeof word));
    size_t kept = 0;
    for (size_t k = 0; k < work->tests; k++)
        if (is_chosen[k])
            work->test[kept++] = work->test[k];
    work->tests = kept;
    return GW_OK;
}

static gw_status plan_runs(gw_verification *work, int seeds, gw_error *err)
{
    const size_t count = work->models.count * work->tests;
    work->assessment = GW_NEW(&work->arena, gw_assessment, count);
    if (!work->assessment)
        return GW_NO_MEMORY(err);
    for (work->assessments = 0; work->assessments < count; work->assessments++) {
        const gw_test *test = work->test[work->assessments % work->tests];
        const int own_seeds = seeds == GW_AUTO ? test->seeds : seeds;
        if (work->first_seed > INT_MAX - own_seeds)
            return GW_BAD_INPUT(err, GW_NOWHERE, "seed = %d leaves no room for %d seeds; lower it",
                                work->first_seed, own_seeds);
        work->assessment[work->assessments] =
            (gw_assessment){.test = test,
                            .model = work->assessments / work->tests,
                            .seeds = (size_t)own_seeds,
                            .first_run = work->runs};
        work->runs += (size_t)own_seeds * test->cases;
    }
    return GW_OK;
}

gw_status gw_verification_choose(gw_verification *work, const gw_node *root,
                                 const char *const *settings, gw_error *err)
{
    static const gw_node empty = {.kind = GW_NODE_MAP, .text = ""};
    int seeds = 0;
    const char *text[GW_COUNT(text_settings)];
    GW_TRY(
        gw_settings_read(settings, (gw_keys){text_settings, number_settings}, &seeds, text, err));
    if (!root || root->kind == GW_NODE_NULL)
        root = &empty;
    GW_TRY(read_document(work, &root, err));
    GW_TRY(choose_models(work, root, text[MODELS], err));
    GW_TRY(choose_tests(work, text[ONLY], err));
    return plan_runs(work, seeds, err);
}
