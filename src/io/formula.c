/* Compiles and evaluates formulas with muparser, and turns its errors into ours. */
#include "io/formula.h"

#include "core/locks.h"

#include <math.h>
#include <muParserDLL.h>
#include <stdlib.h>
#include <string.h>

enum { VARIABLES = 3 };

/* muparser prints its message, which may quote the whole formula, into 2 kB without a check. So its
 * message is not asked for if the formula is longer than this. */
enum { MAX_QUOTED_LENGTH = 1500 };

static const char *const variable_names[VARIABLES] = {"x", "y", "t"};

struct gw_formula {
    muParserHandle_t parser; /* NULL for a plain number */
    double constant;
    double variable[VARIABLES + GW_MAX_ARGUMENTS];
    unsigned uses;
};

/* muparser reads a lone = as an assignment, which would hide a mistyped comparison. */
static const char *find_assignment(const char *text)
{
    for (const char *c = strchr(text, '='); c; c = strchr(c + 1, '='))
        if (c[1] != '=' && (c == text || !strchr("<>=!", c[-1])))
            return c;
    return NULL;
}

/* muparser reads a < x < b as (a < x) < b, which is never what is meant. This finds a comparison
 * that follows another within the same brackets, with nothing of lower precedence between them. */
static const char *find_chained_comparison(const char *text)
{
    for (const char *first = strpbrk(text, "<>="); first; first = strpbrk(first + 1, "<>=")) {
        int depth = 0;
        for (const char *c = first + strspn(first, "<>="); *c && depth >= 0; c++) {
            depth += (*c == '(') - (*c == ')');
            if (depth == 0 && strchr("&|?:,", *c))
                break;
            if (depth == 0 && strchr("<>=!", *c))
                return c;
        }
    }
    return NULL;
}

static gw_status reject(const gw_node *node, const char *name, long offset, const char *problem,
                        gw_error *err)
{
    const long length = (long)strlen(node->text);
    return GW_BAD_INPUT(err, node->place, "%s = \"%s\", at column %ld: %s", name,
                        gw_node_quote(node).text,
                        node->column + (offset < 0 || offset > length ? length : offset), problem);
}

bool gw_formula_reserves(const char *name)
{
    static const char *const reserved[] = {
        "x",     "y",     "t",     "pi",   "e",    "erf",   "erfc", "floor", "sin",
        "cos",   "tan",   "asin",  "acos", "atan", "atan2", "sinh", "cosh",  "tanh",
        "asinh", "acosh", "atanh", "log",  "log2", "log10", "ln",   "exp",   "sqrt",
        "sign",  "rint",  "abs",   "min",  "max",  "sum",   "avg",  "rnd"};
    for (size_t k = 0; k < GW_COUNT(reserved); k++)
        if (strcmp(reserved[k], name) == 0)
            return true;
    return false;
}

static void describe_unknown(const gw_formula_scope *scope, const char *token, char *problem,
                             size_t size)
{
    enum { MAX_LISTED = 6 }; /* so that the message fits */
    gw_spell_checker spell_checker = {.word = token};
    for (size_t k = 0; k < scope->count; k++)
        gw_spell_checker_add(&spell_checker, scope->name[k]);
    gw_format(problem, size, "'%.40s' is unknown; ", token);
    if (spell_checker.best) {
        gw_append(problem, size, "did you mean '%s'?", spell_checker.best);
        return;
    }
    if (!scope->has_coordinates && scope->count == 0)
        gw_append(problem, size, "define it under 'variables:', or ");
    gw_append(problem, size, "use %s", scope->has_coordinates ? "x, y, t, " : "");
    for (int k = 0; k < GW_MAX_ARGUMENTS && scope->argument[k]; k++)
        gw_append(problem, size, "%s, ", scope->argument[k]);
    if (scope->count > MAX_LISTED)
        gw_append(problem, size, "the variables, ");
    else
        for (size_t k = 0; k < scope->count; k++)
            gw_append(problem, size, "%s, ", scope->name[k]);
    gw_append(problem, size, "pi, e and functions such as sin, exp and sqrt");
}

static gw_status parser_error(muParserHandle_t parser, const gw_formula_scope *scope,
                              const gw_node *node, const char *name, gw_error *err)
{
    enum { UNKNOWN_TOKEN = 1 }; /* muparser's ecUNASSIGNABLE_TOKEN */
    const char *example = scope->has_coordinates ? "2*x^2 - sin(t)" : "6*cos(pi/4) - 1";
    char problem[240];
    if (strlen(node->text) > MAX_QUOTED_LENGTH) {
        gw_format(problem, sizeof problem, "there is a mistake here; write it as in \"%s\"",
                  example);
        return reject(node, name, mupGetErrorPos(parser), problem, err);
    }
    const char *message = mupGetErrorMsg(parser);
    /* muparser's position counts in the formula, not in the file, so it is cut off. */
    const char *position = strstr(message, " found at");
    position = position ? position : strstr(message, " at position");
    if (mupGetErrorCode(parser) == UNKNOWN_TOKEN)
        describe_unknown(scope, mupGetErrorToken(parser), problem, sizeof problem);
    else
        gw_format(problem, sizeof problem, "%.*s; write it as in \"%s\"",
                  (int)(position ? position - message : 120), message, example);
    return reject(node, name, mupGetErrorPos(parser), problem, err);
}

static gw_status compile(gw_formula *formula, const gw_formula_scope *scope, const gw_node *node,
                         const char *name, gw_error *err)
{
    const char *assignment = find_assignment(node->text);
    if (assignment)
        return reject(node, name, assignment - node->text, "to compare, write ==", err);
    muParserHandle_t parser = formula->parser = mupCreate(muBASETYPE_FLOAT);
    if (!parser)
        return GW_NO_MEMORY(err);
    if (scope->has_coordinates)
        for (int i = 0; i < VARIABLES; i++)
            mupDefineVar(parser, variable_names[i], &formula->variable[i]);
    for (int k = 0; k < GW_MAX_ARGUMENTS && scope->argument[k]; k++)
        mupDefineVar(parser, scope->argument[k], &formula->variable[VARIABLES + k]);
    for (size_t k = 0; k < scope->count; k++)
        mupDefineConst(parser, scope->name[k], scope->value[k]);
    mupDefineConst(parser, "pi", M_PI);
    mupDefineConst(parser, "e", M_E);
    mupDefineFun1(parser, "erf", erf, true);
    mupDefineFun1(parser, "erfc", erfc, true);
    mupDefineFun1(parser, "floor", floor, true);
    mupSetExpr(parser, node->text);
    if (mupError(parser))
        return parser_error(parser, scope, node, name, err);
    int results = 0;
    (void)mupEvalMulti(parser, &results);
    if (mupError(parser))
        return parser_error(parser, scope, node, name, err);
    if (results != 1)
        return reject(node, name, (long)strcspn(node->text, ","), "decimals take a point", err);
    const char *chained = find_chained_comparison(node->text);
    if (chained)
        return reject(node, name, chained - node->text,
                      "comparisons cannot be chained; join them with &&, as in \"-1 < x && x < 1\"",
                      err);

    const int used = mupGetExprVarNum(parser);
    for (int i = 0; i < used; i++) {
        const char *variable_name = NULL;
        double *variable = NULL;
        mupGetExprVar(parser, (unsigned)i, &variable_name, &variable);
        for (int known = 0; known < VARIABLES + GW_MAX_ARGUMENTS; known++)
            if (variable == &formula->variable[known])
                formula->uses |= 1U << known;
    }
    return GW_OK;
}

gw_status gw_formula_create(const gw_node *node, const char *name, gw_formula **out, gw_error *err)
{
    return gw_formula_create_in(&(gw_formula_scope){.has_coordinates = true}, node, name, out, err);
}

gw_status gw_formula_create_in(const gw_formula_scope *scope, const gw_node *node, const char *name,
                               gw_formula **out, gw_error *err)
{
    *out = NULL;
    if (node->kind != GW_NODE_TEXT)
        return GW_BAD_INPUT(err, node->place,
                            "%s = %s is not allowed; give a number, or a formula in quotes", name,
                            gw_node_quote(node).text);
    gw_formula *formula = calloc(1, sizeof *formula);
    if (!formula)
        return GW_NO_MEMORY(err);
    gw_status status = GW_OK;
    if (!gw_parse_number(node->text, &formula->constant)) {
        gw_lock(GW_LOCK_MUPARSER);
        status = compile(formula, scope, node, name, err);
        gw_unlock(GW_LOCK_MUPARSER);
    }
    if (status == GW_OK)
        *out = formula;
    else
        gw_formula_destroy(formula);
    return status;
}

void gw_formula_destroy(gw_formula *formula)
{
    if (formula && formula->parser)
        mupRelease(formula->parser);
    free(formula);
}

unsigned gw_formula_uses(const gw_formula *formula)
{
    return formula->uses;
}

void gw_formula_set_argument(gw_formula *formula, int index, double value)
{
    formula->variable[VARIABLES + index] = value;
}

double gw_formula_value(gw_formula *formula, double x, double y, double t)
{
    if (!formula->parser)
        return formula->constant;
    formula->variable[0] = x;
    formula->variable[1] = y;
    formula->variable[2] = t;
    return mupEval(formula->parser);
}
