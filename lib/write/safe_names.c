/* Names for an LP or MPS file, within what GLPK, Clp, HiGHS and CPLEX all read. */
#include <string.h>

#include "base/number.h"
#include "base/words.h"
#include "write/flat_programme.h"

/* Clp takes 100 characters, and a name may need a number after it. */
enum { LONGEST = 80, NAME_SIZE = LONGEST + CF_NUMBER_SIZE + 1 };

static const char LP_WORDS[] =
    "min|minimize|minimise|minimum|max|maximize|maximise|maximum|subject|such|st|s.t.|s.t|st.|"
    "lazy|user|bound|bounds|free|general|generals|gen|gencons|g.c.|integer|integers|int|binary|"
    "binaries|bin|semi|semis|sos|sos1|sos2|pwl|pwlobj|scenario|end";

/* The last two name the sets of ranges and bounds. */
static const char MPS_WORDS[] =
    "name|objsense|objname|min|max|rows|columns|rhs|ranges|bounds|quadobj|qmatrix|qsection|"
    "qcmatrix|csection|sos|sets|indicators|gencons|pwlobj|pwlnam|pwlcon|delayedrows|modelcuts|"
    "usercuts|endata|rng|bnd";

static bool is_allowed(char c, bool is_lp)
{
    return cf_is_in_name(c) || strchr(is_lp ? ".,()#" : ".,()#+-*/:;<=>[]{}&%@!?~^|", c) != NULL;
}

static bool needs_prefix(const char *id, bool is_lp)
{
    if (!is_lp)
        return strchr("*+-", *id) != NULL || cf_word_index(MPS_WORDS, id) >= 0;
    /* Some readers take the start of these for a number, or for its exponent. */
    return cf_is_digit(*id) || strchr(".,()#", *id) != NULL || cf_starts_with_word(id, "inf") ||
           cf_starts_with_word(id, "nan") || (cf_lower(*id) == 'e' && cf_is_digit(id[1])) ||
           cf_word_index(LP_WORDS, id) >= 0;
}

/* Returns the name's length. */
static size_t make_safe(const char *id, bool is_lp, char name[NAME_SIZE])
{
    size_t length = 0;
    if (needs_prefix(id, is_lp))
        name[length++] = '_';
    for (; *id != '\0' && length < LONGEST; id++)
        name[length++] = (char)(is_allowed(*id, is_lp) ? *id : '_');
    name[length] = '\0';
    return length;
}

const char **cf_safe_names(cf_pool *pool, const cf_flat_item *items, size_t count, bool is_lp)
{
    const char **names = CF_NEW(pool, const char *, count);
    cf_names taken = {0};
    char name[NAME_SIZE];
    /* Ids that can stay come first, so that no changed one takes their place. */
    for (size_t i = 0; !pool->failed && i < count; i++) {
        if (items[i].id == NULL)
            continue;
        make_safe(items[i].id, is_lp, name);
        if (strcmp(name, items[i].id) == 0 && cf_names_find(&taken, name) == CF_NONE &&
            cf_names_add(&taken, pool, name))
            names[i] = items[i].id;
    }
    size_t changed = 0, first = 0;
    for (size_t i = 0; !pool->failed && i < count; i++) {
        if (items[i].id == NULL || names[i] != NULL)
            continue;
        const size_t length = make_safe(items[i].id, is_lp, name);
        for (size_t number = i + 1; cf_names_find(&taken, name) != CF_NONE; number += count) {
            name[length] = '#';
            cf_print_whole(name + length + 1, number);
        }
        if (cf_names_add(&taken, pool, name))
            names[i] = cf_pool_text(pool, name);
        first = changed++ == 0 ? i : first;
    }
    if (pool->failed)
        return NULL;
    if (changed > 0)
        CF_TELL(pool->log, CF_NOWHERE,
                "%zu id(s) are changed to suit the format, such as '%.100s' to '%s'", changed,
                items[first].id, names[first]);
    return names;
}
