#include "base/guard.h"

#include <string.h>

#include "base/words.h"

/* The length of the whole number, with any minus sign, that starts `text`. */
static size_t whole_length(const char *text)
{
    const size_t sign = *text == '-';
    size_t length = sign;
    while (cf_is_digit(text[length]))
        length++;
    return length > sign ? length : 0;
}

/* Where the ".0" of an id such as 12.0 starts, or 0. */
static size_t zero_fraction(const char *text)
{
    const size_t length = whole_length(text);
    if (length == 0 || (text[length] != '.' && text[length] != ','))
        return 0;
    const size_t zeros = strspn(text + length + 1, "0");
    /* Three zeros could be thousands. */
    return zeros > 0 && zeros != 3 && text[length + 1 + zeros] == '\0' ? length : 0;
}

bool cf_id_needs_guard(const char *id)
{
    while (*id == '\'')
        id++;
    if (*id == '-')
        return id[whole_length(id)] != '\0';
    return *id == '=' || *id == '+' || *id == '@' || *id == '#' || *id == '[' || *id == '\n' ||
           zero_fraction(id) > 0;
}

bool cf_list_needs_guard(const char *first, bool has_more)
{
    first += strspn(first, "'");
    return *first == '-' && whole_length(first) > 0 &&
           first[whole_length(first)] == (has_more ? '\0' : '|');
}

char *cf_id_from_cell(char *cell)
{
    if (*cell == '\'')
        return cf_id_needs_guard(cell + 1) ? cell + 1 : cell;
    const char *end = cell + (*cell == '-');
    while (cf_is_digit(*end))
        end++;
    const size_t fraction = *end == '.' || *end == ',' ? zero_fraction(cell) : 0;
    if (fraction > 0)
        cell[fraction] = '\0';
    return cell;
}
