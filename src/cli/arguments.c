/* Parses the options and operands of a command, by the table in options.c. */
#include "cli/arguments.h"

#include "cli/messages.h"
#include "cli/options.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Far more than a machine has cores. It catches a mistyped number. */
enum { MAX_THREADS = 1024 };

static const option *find_option(const char *word, unsigned groups)
{
    const size_t length = strcspn(word, "=");
    for (const option *each = options; each->name; each++)
        if (is_offered(each, groups) &&
            ((strlen(each->name) == length && strncmp(each->name, word, length) == 0) ||
             (each->letter && strcmp(each->letter, word) == 0)))
            return each;
    return NULL;
}

static int read_count(const option *given, const char *value, int max, int *count)
{
    char *end = NULL;
    const long number = strtol(value, &end, 10);
    if (end == value || *end || number < 1 || number > max)
        return usage_error("%s %s is not allowed; give a whole number from 1 to %d", given->name,
                           value, max);
    *count = (int)number;
    return 0;
}

static int add_pair(const char **pairs, const char *name, const char *value)
{
    size_t used = 0;
    while (pairs[used])
        used += 2;
    if (used == (size_t)2 * MAX_SETTINGS)
        return usage_error("there are over %d options; put parameters in a file for --params",
                           MAX_SETTINGS);
    pairs[used] = name;
    pairs[used + 1] = value;
    return 0;
}

static int add_reading(arguments *args, const char *name, const char *value)
{
    size_t index = 0;
    while (args->reading[2 * index])
        index++;
    const int status = add_pair(args->reading, name, value);
    for (size_t k = 0; status == 0 && args->operands[k]; k++)
        args->operands_before[index]++;
    return status;
}

static int apply(const option *given, char *value, arguments *args)
{
    char *equals = strchr(value, '=');
    switch (given->action) {
    case FOLDER:
        args->folder = value;
        break;
    case SET:
        if (!equals)
            return usage_error("--set %s has no value; write it as in --set fp-nash.rho=150",
                               value);
        *equals = '\0';
        args->setting[args->settings++] = (setting){value, equals + 1};
        break;
    case SHORT_FOR_SET:
        args->setting[args->settings++] = (setting){given->name + 2, given->value ? value : "true"};
        break;
    case SHORT_FOR_LIST:
        (void)snprintf(args->list, sizeof args->list, value[0] == '[' ? "%s" : "[%s]", value);
        args->setting[args->settings++] = (setting){given->name + 2, args->list};
        break;
    case TRACKS:
        args->tracks = value;
        break;
    case FORMATS:
        args->formats = value;
        break;
    case PARAMS:
        args->setting[args->settings++] = (setting){NULL, value};
        break;
    case READING:
        return add_reading(args, given->name + 2, value);
    case STUDY:
        return add_pair(args->study, given->name + 2, given->value ? value : "true");
    case ANIMATION:
        return add_pair(args->animation,
                        strcmp(given->name, "--animate") == 0 ? "file" : given->name + 2, value);
    case PDF:
        args->pdf = true;
        break;
    case THREADS:
        return read_count(given, value, MAX_THREADS, &args->threads);
    case EQUILIBRIA:
        args->equilibria = true;
        break;
    case STRICT:
        args->strict = true;
        break;
    case NO_PLOT:
        args->no_plot = true;
        break;
    case QUIET:
        args->quiet = true;
        break;
    case HELP:
        args->help = true;
        break;
    }
    return 0;
}

/* Reads the option at words[*at], and leaves *at on its last word. */
static int read_option(const command *chosen, int count, char **words, int *at, arguments *args)
{
    char *word = words[*at];
    char *equals = strchr(word, '=');
    const option *given = find_option(word, chosen->options);
    char plural[64];
    (void)snprintf(plural, sizeof plural, "%.*ss", (int)strcspn(word, "="), word);
    if (!given && find_option(plural, chosen->options))
        return usage_error("%s has no option %s; did you mean %s?", chosen->name, word, plural);
    if (!given)
        return usage_error("%s has no option %s; see 'giveway %s --help'", chosen->name, word,
                           chosen->name);
    if (!given->value)
        return equals ? usage_error("%s takes no value", given->name) : apply(given, word, args);
    if (!equals && *at + 1 == count)
        return usage_error("%s needs a value, as in %s %s", word, word, given->value);
    return apply(given, equals ? equals + 1 : words[++*at], args);
}

static const char *value_in(const char *const *pairs, const char *name)
{
    const char *value = NULL;
    for (; *pairs; pairs += 2)
        if (strcmp(*pairs, name) == 0)
            value = pairs[1];
    return value;
}

/* -o a.gif is short for --animate a.gif. */
static int check_animation(const command *chosen, arguments *args)
{
    const char *file = value_in(args->animation, "file");
    const char *dot = args->folder ? strrchr(args->folder, '.') : NULL;
    if (dot && (strcasecmp(dot, ".gif") == 0 || strcasecmp(dot, ".mp4") == 0)) {
        if (!(chosen->options & FOR_ANIMATING))
            return usage_error("%s writes no animation; run, compare and plot do", chosen->name);
        if (file)
            return usage_error("-o and --animate name two animations; keep one");
        file = args->folder;
        args->folder = NULL;
        return add_pair(args->animation, "file", file);
    }
    if (args->animation[0] && !file)
        return usage_error("--%s describes an animation; give --animate too, as in --animate a.gif",
                           args->animation[0]);
    return 0;
}

int parse_arguments(const command *chosen, int count, char **words, arguments *args)
{
    *args = (arguments){.words = words,
                        .operands = calloc((size_t)count, sizeof(char *)),
                        .setting = calloc((size_t)count, sizeof(setting))};
    if (!args->setting || !args->operands)
        return usage_error("out of memory");
    bool options_ended = false;
    int max_operands = strchr(chosen->operand, ' ') ? 2 : 1;
    if (strstr(chosen->operand, "..."))
        max_operands = count;
    for (int at = 2, operands = 0; at < count; at++) {
        int status = 0;
        if (!options_ended && strcmp(words[at], "--") == 0)
            options_ended = true;
        else if (!options_ended && words[at][0] == '-')
            status = read_option(chosen, count, words, &at, args);
        else if (operands == max_operands)
            status = usage_error(
                "'%s' is one argument too many%s; see 'giveway %s --help'", words[at],
                strchr(words[at], '=') ? " (each setting needs its own --set)" : "", chosen->name);
        else
            args->operands[operands++] = words[at];
        if (status != 0)
            return status;
    }
    args->operand = args->operands[0];
    if (!args->operand && !args->help && chosen->operand[0] != '[')
        return usage_error("%s needs %s, as in '%s'", chosen->name, chosen->operand,
                           chosen->example);
    return check_animation(chosen, args);
}

void free_arguments(arguments *args)
{
    free((void *)args->operands);
    free(args->setting);
}

const char *option_value(const arguments *args, const char *name)
{
    return value_in(args->study, name);
}
