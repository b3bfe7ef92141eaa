#include "base/words.h"

#include <string.h>

#include "base/log.h"

enum { LONGEST_WORD = 48 };

bool cf_same_heading(const char *a, const char *b)
{
    for (; *a != '\0' && cf_fold(*a) == cf_fold(*b); a++)
        b++;
    return *a == *b;
}

bool cf_starts_with_word(const char *text, const char *word)
{
    for (; *word != '\0'; text++, word++)
        if (cf_lower(*text) != cf_lower(*word))
            return false;
    return true;
}

bool cf_same_word(const char *a, const char *b)
{
    return cf_starts_with_word(a, b) && a[strlen(b)] == '\0';
}

int cf_word_index(const char *choices, const char *word)
{
    for (int index = 0;; index++, choices++) {
        const char *at = word;
        for (; *choices != '|' && *choices != '\0' && cf_lower(*choices) == cf_lower(*at); at++)
            choices++;
        if (*at == '\0' && (*choices == '|' || *choices == '\0'))
            return index;
        choices = strchr(choices, '|');
        if (choices == NULL)
            return -1;
    }
}

const char *cf_next_word(const char *list, const char *separators, char *word, size_t size)
{
    list += strspn(list, separators);
    const size_t length = strcspn(list, separators), kept = length < size ? length : size - 1;
    memcpy(word, list, kept);
    word[kept] = '\0';
    return length > 0 ? list + length : NULL;
}

bool cf_has_word(const char *text, const char *choices)
{
    char word[LONGEST_WORD];
    while ((text = cf_next_word(text, " _-.,:/\\()[]", word, sizeof word)) != NULL)
        if (cf_word_index(choices, word) >= 0)
            return true;
    return false;
}

static bool is_no_break_space(const char *text)
{
    return text[0] == '\xc2' && text[1] == '\xa0';
}

char *cf_trim(char *text)
{
    while (cf_is_blank(*text) || is_no_break_space(text))
        text += cf_is_blank(*text) ? 1 : 2;
    size_t length = strlen(text);
    while (length > 0 &&
           (cf_is_blank(text[length - 1]) || (length > 1 && is_no_break_space(text + length - 2))))
        length -= cf_is_blank(text[length - 1]) ? 1 : 2;
    text[length] = '\0';
    return text;
}

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Insertions, deletions, changes and swaps of neighbours that turn a into b. */
static size_t edit_distance(const char *a, size_t rows, const char *b, size_t columns)
{
    size_t cost[LONGEST_WORD + 1][LONGEST_WORD + 1];
    for (size_t i = 0; i <= rows; i++)
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            const size_t change = cf_lower(a[i - 1]) != cf_lower(b[j - 1]);
            cost[i][j] =
                smaller(smaller(cost[i - 1][j], cost[i][j - 1]) + 1, cost[i - 1][j - 1] + change);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = smaller(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[rows][columns];
}

/* Whether what follows a name in a heading is a unit, a period or the like, and so leaves the
 * meaning as it is: length_km is a length, and toll_group is no toll. */
static bool is_qualifier(const char *rest)
{
    rest += strspn(rest, "_ .");
    return *rest == '(' || *rest == '[' || cf_starts_with_word(rest, "per_") ||
           cf_starts_with_word(rest, "in_") || cf_starts_with_word(rest, "veh") ||
           cf_word_index("1|m|km|mi|mile|miles|ft|feet|meter|meters|metre|metres|s|sec|seconds|min|"
                         "mins|minutes|h|hr|hours|mph|kph|kmh|km/h|vph|vphpl|pcu|pce|erl|erlangs|"
                         "ccs|$|usd|eur|cents|dollars|%|am|pm|peak|ab|ba|use|uses|classes|modes",
                         rest) >= 0;
}

static bool is_near_heading(const char *typed, const char *known, size_t distance)
{
    /* Each is a slip or a clipping of some column's name, and a usual heading in its own right. */
    if (cf_word_index("county|country|line|lines|link|max|min|mod|mode|model|delay|tile|tide|"
                      "coast|pct|two|fun|per|res|node|free",
                      typed) >= 0)
        return false;
    const size_t length = strlen(known);
    if (cf_starts_with_word(typed, known) && is_qualifier(typed + length))
        return true;
    if (cf_starts_with_word(known, typed))
        return strlen(typed) >= 3;
    /* Words that differ in their first letter are mostly different words: z_coord, zeta. */
    const bool starts_alike = cf_lower(*typed) == *known || cf_lower(*typed) == known[1];
    return starts_alike && !cf_is_digit(typed[strlen(typed) - 1]) &&
           distance <= (length < 3   ? 0
                        : length < 9 ? 1
                                     : 2);
}

static bool is_near(const char *typed, const char *known, size_t distance)
{
    const size_t length = strlen(known), allowed = length < 3 ? 0 : length < 6 ? 1 : 2;
    /* An abbreviation, or a name with a unit after it, is near too. */
    return distance <= allowed ||
           ((cf_starts_with_word(known, typed) || cf_starts_with_word(typed, known)) &&
            smaller(strlen(typed), length) >= 3);
}

void cf_suggest(cf_suggestion *suggestion, const char *known)
{
    const size_t typed_length = strlen(suggestion->typed), known_length = strlen(known);
    if (typed_length > LONGEST_WORD || known_length > LONGEST_WORD || known_length == 0)
        return;
    const size_t distance = edit_distance(suggestion->typed, typed_length, known, known_length);
    if (!(suggestion->is_heading ? is_near_heading : is_near)(suggestion->typed, known, distance) ||
        (suggestion->hint[0] != '\0' && distance >= suggestion->distance))
        return;
    suggestion->distance = distance;
    cf_format(suggestion->nearest, sizeof suggestion->nearest, "%s", known);
    cf_format(suggestion->hint, sizeof suggestion->hint, "; did you mean '%s'?", known);
}

char *cf_change_letters(char *text, char (*change)(char))
{
    for (char *at = text; at != NULL && *at != '\0'; at++)
        *at = change(*at);
    return text;
}
