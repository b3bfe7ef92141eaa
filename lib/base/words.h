/* Keywords: matching them in any case and locale, and suggesting one for a misspelling. */
#ifndef CF_BASE_WORDS_H
#define CF_BASE_WORDS_H

#include <stdbool.h>
#include <stddef.h>

static inline char cf_lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

/* A letter of a column's heading, as headings are compared. */
static inline char cf_fold(char c)
{
    return (char)(c == ' ' || c == '-' ? '_' : cf_lower(c));
}

static inline bool cf_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool cf_is_in_name(char c)
{
    return cf_is_digit(c) || c == '_' || (cf_lower(c) >= 'a' && cf_lower(c) <= 'z');
}

static inline bool cf_is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static inline char *cf_skip_blanks(char *at)
{
    while (cf_is_blank(*at))
        at++;
    return at;
}

/* Applies cf_lower() or cf_fold() in place, and returns the text, which may be NULL. */
char *cf_change_letters(char *text, char (*change)(char));

bool cf_same_word(const char *a, const char *b);
bool cf_same_heading(const char *a, const char *b);
bool cf_starts_with_word(const char *text, const char *word);

/* The position of `word` in "first|second|...", in any case; -1 if it is not there. */
int cf_word_index(const char *choices, const char *word);

/* Copies the next word of a list, as far as it fits, and returns the rest; NULL at the end. */
const char *cf_next_word(const char *list, const char *separators, char *word, size_t size);

/* Whether one of the words of a phrase or a heading is among "first|second|...". */
bool cf_has_word(const char *text, const char *choices);

/* Cuts spaces, tabs and no-break spaces from both ends, in place. */
char *cf_trim(char *text);

/* Start with {.typed = word}, offer each known word, and append `hint` to the message. */
typedef struct cf_suggestion {
    const char *typed;
    /* A column's heading need not mean any known word, so it must be nearer than a mistake must. */
    bool is_heading;
    size_t distance;
    char nearest[64];
    char hint[128]; /* "; did you mean 'x'?", or empty while nothing is near */
} cf_suggestion;

void cf_suggest(cf_suggestion *suggestion, const char *known);

#endif
