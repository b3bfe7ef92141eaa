#include "read/text/counted.h"

#include <string.h>

#include "base/input_limits.h"
#include "base/number.h"
#include "base/words.h"

bool cf_starts_counted(const cf_text *text, const char *title)
{
    const char *at = text->begin + strspn(text->begin, " \t\n");
    if (!cf_starts_with_word(at, title) || !cf_is_blank(at[strlen(title)]))
        return false;
    at += strlen(title);
    at += strspn(at, " \t");
    return cf_is_digit(*at) && at[strspn(at, "0123456789 \t")] == '\n';
}

/* The number of words in the next line that has any, or 0 at the end. */
static size_t split_line(cf_counted *in, const char *words[CF_MAX_COUNTED_COLUMNS])
{
    size_t count = 0;
    for (char *at; count == 0 && (at = cf_text_next_line(&in->rest, &in->place)) != NULL;)
        while (*(at = cf_skip_blanks(at)) != '\0') {
            if (count++ < CF_MAX_COUNTED_COLUMNS)
                words[count - 1] = at;
            at += strcspn(at, " \t");
            if (*at != '\0')
                *at++ = '\0';
        }
    return count;
}

static bool reject_surplus(const cf_counted *in)
{
    return CF_REJECT(in->log, in->place, "more follows the %zu rows of %s; correct that number",
                     in->count, in->title);
}

static bool check_headings(const cf_counted *in, const char *headings)
{
    char word[CF_NUMBER_SIZE];
    bool fits = in->width <= CF_MAX_COUNTED_COLUMNS;
    const char *rest = headings;
    for (size_t c = 0; fits && (rest = cf_next_word(rest, " ", word, sizeof word)) != NULL; c++)
        fits = c < in->width && cf_same_word(in->headings[c], word);
    return fits || CF_REJECT(in->log, in->place,
                             "a line of at most %d headings must follow %s, and start with '%s'",
                             CF_MAX_COUNTED_COLUMNS, in->title, headings);
}

bool cf_open_counted(cf_counted *in, const char *title, const char *headings)
{
    const size_t words = split_line(in, in->cells);
    if (words == 0)
        return CF_REJECT(in->log, in->place,
                         "the file ends where %s should follow; is it cut short?", title);
    const bool has_title = cf_same_word(in->cells[0], title);
    if (!has_title && in->title != NULL && words == in->width)
        return reject_surplus(in);
    const double count = has_title && words == 2 ? cf_number_in(in->cells[1]) : NAN;
    if (!(count >= 0 && count <= CF_MAX_ROWS && count == floor(count)))
        return CF_REJECT(in->log, in->place, "this line must be %s and the number of rows", title);
    in->title = title;
    in->count = (size_t)count;
    in->rows = 0;
    in->width = split_line(in, in->headings);
    return check_headings(in, headings);
}

bool cf_next_counted(cf_counted *in)
{
    if (in->log->code != CF_OK || in->rows == in->count)
        return false;
    const size_t words = split_line(in, in->cells);
    if (words == 0 || (words == 2 && cf_same_word(in->cells[0], "EDGES")))
        return CF_REJECT(in->log, in->place,
                         "%s has %zu rows, and says %zu; correct that number, or complete the file",
                         in->title, in->rows, in->count);
    in->rows++;
    return words == in->width ||
           CF_REJECT(in->log, in->place,
                     "the row has %zu words and the heading %zu; fill it in, and write labels "
                     "without blanks",
                     words, in->width);
}

bool cf_end_counted(cf_counted *in)
{
    return in->log->code == CF_OK && (split_line(in, in->cells) == 0 || reject_surplus(in));
}
