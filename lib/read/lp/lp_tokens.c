#include "read/lp/lp_tokens.h"

#include <string.h>

#include "base/number.h"
#include "base/words.h"

/* A phrase comes before any word that it starts with. */
static const struct heading {
    const char *words;
    cf_lp_section section;
} HEADINGS[] = {
    {"subject to|such that|st|s.t.|s.t|st.", CF_LP_ROWS},
    {"lazy constraints", CF_LP_LAZY_ROWS},
    {"user cuts", CF_LP_CUTS},
    {"bounds|bound", CF_LP_BOUNDS},
    {"general constraints|general constraint|gencons|g.c.", CF_LP_GENERAL_ROWS},
    {"generals|general|gen|integers|integer|int", CF_LP_WHOLE},
    {"binaries|binary|bin", CF_LP_BINARY},
    {"semi-continuous|semi continuous|semis|semi", CF_LP_SEMI},
    {"sos|sos1|sos2", CF_LP_SOS},
    {"pwlobj|pwl", CF_LP_PIECEWISE},
    {"scenario", CF_LP_SCENARIO},
    {"end", CF_LP_END},
};

static bool is_name_character(char c)
{
    return (unsigned char)c > ' ' && strchr("+-*^<>=:[]\\", c) == NULL;
}

static const char *skip_blanks(const char *at)
{
    return at + strspn(at, " \t\v\f");
}

/* Subscripts in square brackets are part of a name. */
static const char *end_of_name(const char *at)
{
    for (const char *first = at;; at++) {
        const size_t subscript = *at == '[' && at > first ? 1 + strcspn(at + 1, "[] \t\n") : 0;
        if (subscript > 0 && at[subscript] == ']')
            at += subscript;
        else if (!is_name_character(*at))
            return at;
    }
}

/* The end of the first of "first|second|..." that `text` starts with, or NULL. */
static const char *match(const char *text, const char *words)
{
    for (const char *word = words; *word != '\0';
         word += strcspn(word, "|"), word += *word == '|') {
        const char *at = text;
        for (; *word == ' ' ? cf_is_blank(*at)
                            : *word > ' ' && *word != '|' && cf_lower(*at) == *word;
             word++)
            at = *word == ' ' ? skip_blanks(at) : at + 1;
        if ((*word == '|' || *word == '\0') && !is_name_character(*at) && *at != '[')
            return at;
    }
    return NULL;
}

/* Passes over blanks and comments, and gives the start of the line if it enters a new one. */
static const char *skip_space(cf_lp_tokens *in)
{
    const char *line = NULL;
    for (;;) {
        in->rest = skip_blanks(in->rest);
        const char *end =
            *in->rest == '/' && in->rest[1] == '*' ? strstr(in->rest + 2, "*/") : NULL;
        if (end != NULL) {
            for (; in->rest < end + 2; in->rest++) {
                in->rest_line += *in->rest == '\n';
                line = *in->rest == '\n' || line != NULL ? in->rest + 1 : NULL;
            }
            continue;
        }
        if (*in->rest == '\\' || (*in->rest == '/' && in->rest[1] == '/'))
            in->rest += strcspn(in->rest, "\n");
        if (*in->rest != '\n')
            return line;
        line = ++in->rest;
        in->rest_line++;
    }
}

const char *cf_lp_token_text(const cf_lp_tokens *in, cf_lp_id id)
{
    const size_t length = in->length < sizeof(cf_lp_id) ? in->length : sizeof(cf_lp_id) - 1;
    memcpy(id, in->text, length);
    id[length] = '\0';
    return id;
}

bool cf_lp_token_is(const cf_lp_tokens *in, const char *words)
{
    return in->kind == CF_LP_NAME && match(in->text, words) != NULL;
}

/* The format reserves no word, so what looks like a heading may be a name. Its neighbours and its
 * indentation mostly tell. in->kind is still that of the token before. */
static cf_lp_token weigh_heading(const cf_lp_tokens *in, cf_lp_section section, size_t indent)
{
    cf_lp_id id;
    cf_lp_tokens after = *in;
    after.rest = in->text + in->length;
    const bool is_alone = skip_space(&after) != NULL, is_indented = indent > in->margin;
    const char next = *after.rest;
    if (end_of_name(in->text) < in->text + in->length || (section == CF_LP_END && next == '\0'))
        return CF_LP_HEADING;
    if (next == '^' || next == '*' || in->kind == CF_LP_SIGN || in->kind == CF_LP_TIMES ||
        in->kind == CF_LP_RELATION ||
        (!is_alone && (strchr(":<>=", next) != NULL || match(after.rest, "free") != NULL)) ||
        (!is_alone && (next == '+' || next == '-') && (is_indented || section != CF_LP_ROWS)))
        return CF_LP_NAME;
    if (cf_names_find(in->variables, cf_lp_token_text(in, id)) == CF_NONE)
        return CF_LP_HEADING;
    const bool in_list = in->section >= CF_LP_WHOLE && in->section <= CF_LP_SEMI;
    return is_indented ? CF_LP_NAME : in_list ? CF_LP_AMBIGUOUS : CF_LP_HEADING;
}

static bool take_heading(cf_lp_tokens *in, size_t indent)
{
    for (const struct heading *at = HEADINGS; at < HEADINGS + CF_COUNT(HEADINGS); at++) {
        const char *end = match(in->text, at->words);
        if (end == NULL)
            continue;
        in->length = (size_t)(end - in->text);
        const cf_lp_token kind = weigh_heading(in, at->section, indent);
        if (kind == CF_LP_NAME)
            return false;
        in->kind = kind;
        in->section = at->section;
        in->rest = end + (*end == ':');
        return true;
    }
    return false;
}

static cf_lp_token take_quadratic(cf_lp_tokens *in)
{
    for (size_t depth = 1; depth > 0; in->rest++) {
        skip_space(in);
        if (*in->rest == '\0')
            return CF_LP_OTHER;
        depth += (size_t)(*in->rest == '[') - (size_t)(*in->rest == ']');
    }
    cf_lp_tokens after = *in;
    skip_space(&after);
    const char *end =
        *after.rest == '/' ? cf_scan_number(skip_blanks(after.rest + 1), &in->value) : NULL;
    if (end != NULL) {
        in->rest = end;
        in->rest_line = after.rest_line;
    }
    return CF_LP_QUADRATIC;
}

static cf_lp_token take_symbol(cf_lp_tokens *in)
{
    const char first = *in->rest++, second = *in->rest;
    in->value = first == '-' || first == '<' ? -1 : first != '=';
    if (first == '-' && second == '>') {
        in->rest++;
        return CF_LP_ARROW;
    }
    if (first == '=' && (second == '<' || second == '>')) {
        in->value = *in->rest++ == '<' ? -1 : 1;
        return CF_LP_RELATION;
    }
    if (first == '<' || first == '>' || first == '=') {
        in->rest += second == '=';
        return CF_LP_RELATION;
    }
    return first == '+' || first == '-' ? CF_LP_SIGN
           : first == '*'               ? CF_LP_TIMES
           : first == '['               ? take_quadratic(in)
                                        : CF_LP_OTHER;
}

void cf_lp_advance(cf_lp_tokens *in)
{
    const char *line = skip_space(in);
    in->text = in->rest;
    in->starts_line = line != NULL;
    if (*in->text == '\0') {
        in->kind = CF_LP_NOTHING;
        in->starts_line = true;
        return;
    }
    in->place.line = in->rest_line;
    if (line != NULL && take_heading(in, (size_t)(in->text - line)))
        return;
    const char *end = end_of_name(in->text);
    in->length = (size_t)(end - in->text);
    if (end > in->text && *skip_blanks(end) == ':') {
        in->kind = CF_LP_LABEL;
        in->rest = skip_blanks(end) + 1;
        return;
    }
    if (end == in->text) {
        in->kind = take_symbol(in);
    } else if (cf_is_digit(*in->text) || *in->text == '.') {
        const char *number_end = cf_scan_number(in->text, &in->value);
        in->kind = number_end != NULL ? CF_LP_NUMBER : CF_LP_OTHER;
        in->rest = number_end != NULL ? number_end : end;
    } else {
        in->kind = CF_LP_NAME;
        in->rest = end;
    }
    in->length = (size_t)(in->rest - in->text);
}

void cf_lp_enter_brackets(cf_lp_tokens *in)
{
    in->rest = in->text + 1;
    in->rest_line = in->place.line;
    in->kind = CF_LP_SIGN; /* after which no name is a heading */
    cf_lp_advance(in);
}

bool cf_lp_tokens_begin(cf_lp_tokens *in, const cf_text *text, const cf_names *variables,
                        bool *maximises)
{
    *in = (cf_lp_tokens){.variables = variables,
                         .rest = text->begin,
                         .rest_line = text->place.line,
                         .kind = CF_LP_HEADING,
                         .place = text->place};
    const char *line = skip_space(in);
    in->margin = (size_t)(in->rest - (line != NULL ? line : text->begin));
    in->place.line = in->rest_line;
    *maximises = cf_starts_with_word(in->rest, "max");
    const char *end =
        match(in->rest, "minimize|minimise|minimum|min|maximize|maximise|maximum|max");
    in->rest = end != NULL ? end : in->rest;
    return end != NULL;
}
