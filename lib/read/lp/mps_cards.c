#include "read/lp/mps_cards.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/words.h"

cf_mps_section cf_mps_section_of(const char *line)
{
    static const char *const HEADINGS[CF_MPS_UNKNOWN] = {[CF_MPS_NAME] = "NAME",
                                                         [CF_MPS_SENSE] = "OBJSENSE|OBJSENS",
                                                         [CF_MPS_OBJECTIVE] = "OBJNAME",
                                                         [CF_MPS_ROWS] = "ROWS",
                                                         [CF_MPS_LAZY_ROWS] = "LAZYCONS",
                                                         [CF_MPS_CUTS] = "USERCUTS",
                                                         [CF_MPS_COLUMNS] = "COLUMNS",
                                                         [CF_MPS_RHS] = "RHS",
                                                         [CF_MPS_RANGES] = "RANGES",
                                                         [CF_MPS_BOUNDS] = "BOUNDS",
                                                         [CF_MPS_TRIANGLE] = "QUADOBJ|QSECTION",
                                                         [CF_MPS_MATRIX] = "QMATRIX",
                                                         [CF_MPS_QUADRATIC] = "QCMATRIX|CSECTION",
                                                         [CF_MPS_SOS] = "SOS|SETS",
                                                         [CF_MPS_INDICATORS] = "INDICATORS",
                                                         [CF_MPS_GENERAL_ROWS] = "GENCONS",
                                                         [CF_MPS_PIECEWISE] = "PWLOBJ",
                                                         [CF_MPS_END] = "ENDATA"};
    char word[16];
    cf_format(word, sizeof word, "%.*s", (int)strcspn(line, " \t\n"), line);
    cf_mps_section section = 0;
    while (section < CF_MPS_UNKNOWN && cf_word_index(HEADINGS[section], word) < 0)
        section++;
    return section;
}

static bool is_marker(const char *field)
{
    return cf_same_word(field, "'MARKER'");
}

/* Whether the card has the fields that its section needs, and no others. */
static bool is_complete(const cf_mps_card *card, cf_mps_section section)
{
    unsigned filled = 0;
    for (unsigned i = 0; i < CF_MPS_FIELDS; i++)
        filled |= *card->field[i] != '\0' ? 1U << i : 0;
    enum { CODE = 1, OWNER = 2, ROW = 4, NUMBER = 8, PAIR = ROW | NUMBER };
    if (section < CF_MPS_COLUMNS)
        return filled == (CODE | OWNER);
    if (section == CF_MPS_BOUNDS)
        return (filled | OWNER | NUMBER) == (CODE | OWNER | PAIR);
    if (section == CF_MPS_COLUMNS && is_marker(card->field[CF_MPS_PAIRS]))
        return (filled & ROW << 2) != 0;
    if (section > CF_MPS_BOUNDS && (filled & OWNER) == 0)
        return false;
    return (filled | OWNER) == (OWNER | PAIR) || (filled | OWNER) == (OWNER | PAIR | PAIR << 2);
}

/* Names lose the blanks inside them. Past the 72nd column a card may hold its serial number. */
static bool split_fixed(const char *line, cf_mps_card *card)
{
    static const size_t BEGIN[] = {1, 4, 14, 24, 39, 49, 72}, END[] = {3, 12, 22, 36, 47, 61};
    size_t length = strcspn(line, "\n"), at = 0;
    for (size_t i = 0;; i++) {
        for (; at < length && at < BEGIN[i]; at++)
            if (line[at] != ' ')
                return false;
        if (i == CF_MPS_FIELDS)
            return true;
        if ((i == 2 || i == 4) && at < length && line[at] == '$')
            length = at;
        char *out = card->field[i] = card->copies[i];
        for (; at < length && at < END[i]; at++) {
            const bool splits_number =
                (i == 3 || i == 5) && out > card->field[i] && line[at - 1] == ' ';
            if (line[at] == '\t' || (line[at] != ' ' && splits_number))
                return false;
            if (line[at] != ' ')
                *out++ = line[at];
        }
        *out = '\0';
    }
}

bool cf_mps_is_fixed(const cf_text *text)
{
    cf_mps_section section = CF_MPS_NAME;
    cf_mps_card card;
    for (const char *line = text->begin; line < text->end; line = strchr(line, '\n') + 1) {
        const char first = line[strspn(line, " \t")];
        if (first == '\n' || *line == '*')
            continue;
        if (!cf_is_blank(*line))
            section = cf_mps_section_of(line);
        else if (section >= CF_MPS_ROWS && section <= CF_MPS_BOUNDS &&
                 !(split_fixed(line, &card) && is_complete(&card, section)))
            return false;
    }
    return true;
}

/* Free form may leave out the name of a set of right-hand sides, ranges or bounds. */
static bool lacks_owner(cf_mps_section section, char *const *words, size_t count)
{
    if (section != CF_MPS_BOUNDS)
        return section > CF_MPS_COLUMNS && count % 2 == 0;
    return count == 2 || (count == 3 && cf_word_index("FR|MI|PL|BV", words[0]) < 0 &&
                          (!isnan(cf_number_in(words[2])) || cf_word_index("SC|SI", words[0]) < 0));
}

static bool split_free(char *line, cf_mps_section section, cf_mps_card *card)
{
    char *words[CF_MPS_FIELDS], *rest;
    size_t count = 0;
    for (char *word = strtok_r(line, " \t", &rest); word != NULL && (*word != '$' || count < 2);
         word = strtok_r(NULL, " \t", &rest)) {
        if (count == CF_MPS_FIELDS)
            return false;
        words[count++] = word;
    }
    for (size_t i = 0; i < CF_MPS_FIELDS; i++)
        *(card->field[i] = card->copies[i]) = '\0';
    const bool skips_owner = lacks_owner(section, words, count);
    const bool has_code =
        section < CF_MPS_COLUMNS || section == CF_MPS_BOUNDS || (count > 2 && is_marker(words[2]));
    for (size_t i = 0, field = !has_code; i < count; i++, field++) {
        field += (field == CF_MPS_OWNER && skips_owner) ||
                 (field == CF_MPS_PAIRS + 1 && is_marker(card->field[CF_MPS_PAIRS]));
        if (field >= CF_MPS_FIELDS)
            return false;
        card->field[field] = words[i];
    }
    return true;
}

bool cf_mps_split(char *line, cf_mps_section section, bool is_fixed, cf_mps_card *card)
{
    return (is_fixed && split_fixed(line, card) && is_complete(card, section)) ||
           (split_free(line, section, card) && is_complete(card, section));
}
