/* Looks at the statements of a MathProg model before GLPK does. */
#include <string.h>

#include "base/words.h"
#include "model/reading.h"
#include "read/lp/lp.h"

static bool is_word(const char *at, const char *word)
{
    return strncmp(at, word, strlen(word)) == 0 && !cf_is_in_name(at[strlen(word)]);
}

static char *skip_comments(char *at)
{
    for (;;) {
        at += strspn(at, " \t\n\v\f");
        if (*at != '#' && strncmp(at, "/*", 2) != 0)
            return at;
        char *end = *at == '#' ? strchr(at, '\n') : strstr(at + 2, "*/");
        at = end == NULL ? at + strlen(at) : end + (*at == '#' ? 1 : 2);
    }
}

static char *next_token(char *at)
{
    if (*at == '"' || *at == '\'')
        at += 1 + strcspn(at + 1, *at == '"' ? "\"\n" : "'\n") + 1;
    else if (cf_is_in_name(*at))
        while (cf_is_in_name(*at))
            at++;
    else if (strncmp(at, "<>", 2) == 0 || strncmp(at, ">=", 2) == 0)
        at += 2;
    else
        at += *at != '\0';
    return skip_comments(at);
}

/* The token after this one, or after the bracket that closes it. */
static char *next_part(char *at)
{
    long depth = 0;
    while (*at != '\0') {
        depth += (strchr("([{", *at) != NULL) - (strchr(")]}", *at) != NULL);
        at = next_token(at);
        if (depth <= 0 || *at == ';')
            break;
    }
    return at;
}

/* The first word of the statement at `at`, past the heads and braces of any loops round it. */
static char *enter_statement(char *at)
{
    for (at = skip_comments(at);;)
        if (is_word(at, "for") && *next_token(at) == '{')
            at = next_part(next_token(at));
        else if (*at != '\0' && strchr("{}:;", *at) != NULL)
            at = next_token(at);
        else
            return at;
}

static char *end_of_statement(char *at)
{
    while (*at != ';' && *at != '\0')
        at = next_token(at);
    return at;
}

bool cf_declares_variable(const cf_text *text)
{
    char *at = enter_statement(text->begin);
    while (*at != '\0' && !is_word(at, "var"))
        at = enter_statement(end_of_statement(at));
    return *at != '\0';
}

/* The > that sends a printf to a file, or NULL. Any other is in brackets or in a condition. */
static char *find_redirection(char *at)
{
    for (long conditions = 0; *at != ';' && *at != '\0'; at = next_part(at)) {
        conditions += is_word(at, "if") - is_word(at, "then");
        if (*at == '>' && at[1] != '=' && conditions <= 0)
            return at;
    }
    return NULL;
}

bool cf_check_mathprog(cf_model *model, cf_text text)
{
    const char *counted = text.begin;
    for (char *at = enter_statement(text.begin), *end; *at != '\0'; at = enter_statement(end)) {
        if (is_word(at, "data") || is_word(at, "end"))
            break;
        end = end_of_statement(at);
        /* What follows `solve` is parsed but never run. */
        if (is_word(at, "solve"))
            return cf_passed_over(model, text.place, "statements after solve", "%s", "");
        const bool is_table = is_word(at, "table"), prints = is_word(at, "printf");
        char *first = is_table ? at : prints ? find_redirection(at) : NULL;
        if (first == NULL && (prints || is_word(at, "display")))
            (void)cf_passed_over(model, text.place, prints ? "printf" : "display", "shows nothing");
        if (first == NULL)
            continue;
        for (; counted < first; counted++)
            text.place.line += *counted == '\n';
        if (!cf_refuse(model, text.place, is_table ? "table" : "printf",
                       "this statement would read or write other files, which a model may not do "
                       "(glpsol --check --wlp runs it, and writes an LP file)"))
            return false;
        for (end += is_table && *end == ';'; first < end; first++)
            *first = *first == '\n' ? '\n' : ' ';
    }
    return true;
}
