/* Splits text into CSV records and cells. */
#include <string.h>

#include "base/input_limits.h"
#include "base/words.h"
#include "read/table/record.h"

/* The quote that closes a cell whose text starts at `at`, or NULL. */
static const char *closing_quote(const char *at, const char *end)
{
    for (;; at += 2) {
        at = memchr(at, '"', (size_t)(end - at));
        if (at == NULL || at[1] != '"')
            return at;
    }
}

static const char *skip_padding(const char *at, char separator)
{
    while (cf_is_blank(*at) && *at != separator)
        at++;
    return at;
}

/* The line end that ends the record at `at`: the first one outside a quoted cell. */
static const char *record_end(const char *at, const char *end, char separator)
{
    for (;; at++) {
        at = skip_padding(at, separator);
        if (*at == '"')
            at = closing_quote(at + 1, end);
        if (at == NULL)
            return NULL;
        while (*at != separator && *at != '\n')
            at++;
        if (*at == '\n')
            return at;
    }
}

static const char *copy_quoted(cf_record *record, const char *at, char **out, char separator,
                               uint32_t *line)
{
    size_t cells = 0; /* on the present line, unless it is the first */
    for (at++; *at != '"' || at[1] == '"'; at++) {
        cells = *at == '\n' ? 1 : cells + (cells > 0 && *at == separator);
        record->swallows_row |= cells > 2 && cells + 1 >= record->width;
        at += *at == '"';
        *line += *at == '\n';
        *(*out)++ = *at;
    }
    at = skip_padding(at + 1, separator);
    if (*at != separator && *at != '\n')
        record->fault = "text follows a closing quote; write a quote inside a quoted cell twice";
    return at;
}

static bool split(cf_record *record, cf_pool *pool, cf_text *text, char separator)
{
    const char *at = text->begin, *end = memchr(at, '\n', (size_t)(text->end - at));
    const bool has_quotes = memchr(at, '"', (size_t)(end - at)) != NULL;
    end = has_quotes ? record_end(at, text->end, separator) : end;
    if (end == NULL || end - at > CF_MAX_LINE_BYTES) {
        record->fault = "a quote is opened and not closed";
        text->begin = text->end;
        return true;
    }
    /* There can be no more cells than bytes. */
    const size_t size = (size_t)(end - at) + 1,
                 most = size < CF_MAX_COLUMNS ? size : CF_MAX_COLUMNS;
    if (!CF_GROW(pool, record->buffer, record->buffer_capacity, size) ||
        !CF_GROW(pool, record->cells, record->cell_capacity, most))
        return false;
    char *out = record->buffer, **cells = record->cells;
    size_t written = 0, count = 0;
    for (; at <= end; written++, at++) {
        char *cell = out;
        if (has_quotes && *(at = skip_padding(at, separator)) == '"')
            at = copy_quoted(record, at, &out, separator, &text->place.line);
        for (char c; (c = *at) != separator && c != '\n'; at++)
            *out++ = c;
        *out++ = '\0';
        /* A no-break space is two bytes, neither of them ASCII. */
        if (*cell != '\0' && ((signed char)*cell <= ' ' || (signed char)out[-2] <= ' '))
            cell = cf_trim(cell);
        count = *cell != '\0' ? written + 1 : count;
        if (written < most)
            cells[written] = cell;
    }
    record->fault = count > most ? "the row has more cells than the limit of 20000" : record->fault;
    record->count = count > most ? most : count;
    record->written = written;
    text->begin += size;
    return true;
}

/* A formula's error value looks like a comment, but stands where data was meant to be. */
static bool is_formula_error(const char *at)
{
    static const char *const ERRORS[] = {"#N/A",    "#REF!", "#VALUE!", "#NAME?",
                                         "#DIV/0!", "#NUM!", "#NULL!"};
    for (size_t i = 0; i < CF_COUNT(ERRORS); i++)
        if (strncmp(at, ERRORS[i], strlen(ERRORS[i])) == 0)
            return true;
    return false;
}

/* Notes a comment that could be a row whose first cell starts with '#'. */
static void weigh_comment(cf_record *record, const char *comment, char separator)
{
    size_t cells = 1;
    bool filled = false;
    for (const char *at = comment; *at != '\n'; at++) {
        filled |= cells > 1 && *at != separator && !cf_is_blank(*at);
        cells += *at == separator;
    }
    if (filled && comment[1] != ' ' && record->width > 0 && cells >= record->width &&
        record->row_comments++ == 0)
        record->first_row_comment = record->place;
}

bool cf_record_next(cf_record *record, cf_pool *pool, cf_text *text, char separator)
{
    record->count = 0;
    record->fault = NULL;
    record->swallows_row = false;
    for (; record->count == 0 && record->fault == NULL && text->begin < text->end;
         text->place.line++) {
        record->place = text->place;
        const char *first = skip_padding(text->begin, separator);
        const bool heads_column = record->width == 0 && *first == '#' && first[1] == separator;
        if (*first == '#' && !heads_column) {
            if (is_formula_error(first))
                record->fault =
                    "the first cell holds a formula's error; mend it in the spreadsheet";
            weigh_comment(record, first, separator);
            text->begin = strchr(text->begin, '\n') + 1;
        } else if (!split(record, pool, text, separator)) {
            return false;
        } else if (record->count == 1 && record->cells[0][0] == '#') {
            record->count = 0; /* a comment that a spreadsheet has quoted */
        }
    }
    return true;
}
