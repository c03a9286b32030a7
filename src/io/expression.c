/* Parses a formula by precedence climbing, with the precedences of muparser. */
#include "io/expression.h"

#include "core/text.h"

#include <math.h>
#include <string.h>

enum { CHOICE, DISJUNCTION, CONJUNCTION, COMPARISON, SUM, PRODUCT, POWER };

/* A symbol stands before those that it begins with. */
static const struct {
    const char *symbol;
    int precedence;
    gw_opcode code;
} operators[] = {{"||", DISJUNCTION, GW_OP_OR},
                 {"&&", CONJUNCTION, GW_OP_AND},
                 {"<=", COMPARISON, GW_OP_AT_MOST},
                 {">=", COMPARISON, GW_OP_AT_LEAST},
                 {"==", COMPARISON, GW_OP_EQUAL},
                 {"!=", COMPARISON, GW_OP_UNEQUAL},
                 {"<", COMPARISON, GW_OP_LESS},
                 {">", COMPARISON, GW_OP_GREATER},
                 {"+", SUM, GW_OP_ADD},
                 {"-", SUM, GW_OP_SUBTRACT},
                 {"*", PRODUCT, GW_OP_MULTIPLY},
                 {"/", PRODUCT, GW_OP_DIVIDE},
                 {"^", POWER, GW_OP_POWER},
                 {"?", CHOICE, GW_OP_CHOOSE}};

// clang-format off
static const struct {
    const char *name;
    gw_operation operation;
} names[] = {
    {"x", {GW_OP_X, 0}}, {"y", {GW_OP_Y, 0}}, {"t", {GW_OP_T, 0}},
    {"pi", {GW_OP_NUMBER, M_PI}}, {"_pi", {GW_OP_NUMBER, M_PI}},
    {"e", {GW_OP_NUMBER, M_E}}, {"_e", {GW_OP_NUMBER, M_E}},
    {"abs", {GW_OP_ABS, 0}}, {"sign", {GW_OP_SIGN, 0}}, {"floor", {GW_OP_FLOOR, 0}},
    {"rint", {GW_OP_RINT, 0}}, {"sqrt", {GW_OP_SQRT, 0}}, {"exp", {GW_OP_EXP, 0}},
    {"ln", {GW_OP_LN, 0}}, {"log", {GW_OP_LN, 0}}, {"log2", {GW_OP_LOG2, 0}},
    {"log10", {GW_OP_LOG10, 0}}, {"sin", {GW_OP_SIN, 0}}, {"cos", {GW_OP_COS, 0}},
    {"tan", {GW_OP_TAN, 0}}, {"asin", {GW_OP_ASIN, 0}}, {"acos", {GW_OP_ACOS, 0}},
    {"atan", {GW_OP_ATAN, 0}}, {"sinh", {GW_OP_SINH, 0}}, {"cosh", {GW_OP_COSH, 0}},
    {"tanh", {GW_OP_TANH, 0}}, {"asinh", {GW_OP_ASINH, 0}}, {"acosh", {GW_OP_ACOSH, 0}},
    {"atanh", {GW_OP_ATANH, 0}}, {"erf", {GW_OP_ERF, 0}}, {"erfc", {GW_OP_ERFC, 0}},
    {"atan2", {GW_OP_ATAN2, 0}}, {"min", {GW_OP_MIN, 0}}, {"max", {GW_OP_MAX, 0}},
    {"sum", {GW_OP_ADD, 0}}, {"avg", {GW_OP_ADD, 0}}};
// clang-format on

typedef struct parser {
    const char *at;
    gw_expression *expression;
    size_t arguments;
    const char *const *argument;
    const double *value;
    int pending, nesting;
    bool failed;
} parser;

static void emit(parser *state, gw_opcode code, double number)
{
    state->pending += 1 - gw_operand_count(code);
    if (state->pending < 1 || state->pending > GW_MAX_PENDING_VALUES)
        state->failed = true;
    if (!state->failed)
        state->expression->operation[state->expression->count++] = (gw_operation){code, number};
}

static bool accept_symbol(parser *state, const char *symbol)
{
    state->at += strspn(state->at, " \t\r\n");
    if (strncmp(state->at, symbol, strlen(symbol)) != 0)
        return false;
    state->at += strlen(symbol);
    return true;
}

static void expect_symbol(parser *state, const char *symbol)
{
    if (!accept_symbol(state, symbol))
        state->failed = true;
}

static void parse_from(parser *state, int precedence);

/* A function of two operands is applied again for each further argument. */
static void parse_arguments(parser *state, gw_opcode code, bool is_average)
{
    int count = 1;
    expect_symbol(state, "(");
    parse_from(state, CHOICE);
    for (; !state->failed && accept_symbol(state, ","); count++) {
        parse_from(state, CHOICE);
        emit(state, code, 0);
    }
    expect_symbol(state, ")");
    if (gw_operand_count(code) == 1)
        emit(state, code, 0);
    if (is_average) {
        emit(state, GW_OP_NUMBER, count);
        emit(state, GW_OP_DIVIDE, 0);
    }
}

static void parse_name(parser *state)
{
    const size_t length =
        strspn(state->at, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_");
    for (size_t k = 0; k < state->arguments && state->argument[k]; k++) {
        if (strlen(state->argument[k]) == length &&
            !strncmp(state->argument[k], state->at, length)) {
            state->at += length;
            emit(state, GW_OP_NUMBER, state->value[k]);
            return;
        }
    }
    for (size_t k = 0; k < GW_COUNT(names); k++) {
        if (strlen(names[k].name) != length || strncmp(names[k].name, state->at, length) != 0)
            continue;
        const gw_operation operation = names[k].operation;
        state->at += length;
        if (gw_operand_count(operation.code) == 0)
            emit(state, operation.code, operation.number);
        else
            parse_arguments(state, operation.code, strcmp(names[k].name, "avg") == 0);
        return;
    }
    state->failed = true;
}

static void parse_number(parser *state)
{
    const char *end = state->at + strspn(state->at, "0123456789.");
    if (*end == 'e' || *end == 'E') {
        end += end[1] == '-' || end[1] == '+' ? 2 : 1;
        end += strspn(end, "0123456789");
    }
    char digits[128];
    double number = 0;
    gw_format(digits, sizeof digits, "%.*s", (int)(end - state->at), state->at);
    if ((size_t)(end - state->at) >= sizeof digits || !gw_parse_number(digits, &number))
        state->failed = true;
    state->at = end;
    emit(state, GW_OP_NUMBER, number);
}

static void parse_operand(parser *state)
{
    if (accept_symbol(state, "-")) {
        parse_from(state, POWER);
        emit(state, GW_OP_NEGATE, 0);
    } else if (accept_symbol(state, "+")) {
        parse_from(state, POWER);
    } else if (accept_symbol(state, "(")) {
        parse_from(state, CHOICE);
        expect_symbol(state, ")");
    } else if (strspn(state->at, "0123456789.") > 0) {
        parse_number(state);
    } else {
        parse_name(state);
    }
}

/* Takes the next operator if it has that precedence or more. */
static bool parse_operator(parser *state, int precedence)
{
    for (size_t k = 0; k < GW_COUNT(operators); k++) {
        const int binding = operators[k].precedence;
        if (binding < precedence || !accept_symbol(state, operators[k].symbol))
            continue;
        if (binding == CHOICE) {
            parse_from(state, CHOICE);
            expect_symbol(state, ":");
        }
        const bool groups_from_right = binding == CHOICE || binding == POWER;
        parse_from(state, groups_from_right ? binding : binding + 1);
        emit(state, operators[k].code, 0);
        return true;
    }
    return false;
}

static void parse_from(parser *state, int precedence)
{
    if (++state->nesting > 2 * GW_MAX_PENDING_VALUES)
        state->failed = true;
    if (!state->failed)
        parse_operand(state);
    bool goes_on = true;
    while (goes_on && !state->failed)
        goes_on = parse_operator(state, precedence);
    state->nesting--;
}

gw_status gw_expression_parse(const char *text, size_t arguments, const char *const *argument,
                              const double *value, gw_arena *arena, gw_expression *expression,
                              gw_error *err)
{
    /* Each operation takes at least one character. */
    *expression = (gw_expression){GW_NEW(arena, gw_operation, strlen(text) + 1), 0};
    if (!expression->operation)
        return GW_NO_MEMORY(err);
    parser state = {.at = text,
                    .expression = expression,
                    .arguments = arguments,
                    .argument = argument,
                    .value = value};
    parse_from(&state, CHOICE);
    if (state.failed || *state.at || state.pending != 1)
        expression->count = 0;
    return GW_OK;
}
