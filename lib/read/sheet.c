#include "read/sheet.h"

#include <math.h>
#include <string.h>

#include "base/guard.h"
#include "model/parameter.h"
#include "model/schema.h"

enum { MAX_TITLE_ROWS = 10 };

static bool name_columns(cf_sheet *sheet)
{
    sheet->names = CF_NEW(sheet->pool, char *, sheet->header.count);
    for (size_t c = 0; sheet->names != NULL && c < sheet->header.count; c++) {
        sheet->names[c] = cf_pool_text(sheet->pool, sheet->header.cells[c]);
        if (sheet->names[c] == NULL)
            return false;
        for (char *at = sheet->names[c]; *at != '\0'; at++)
            *at = (char)(*at == ' ' || *at == '-' ? '_' : cf_lower(*at));
    }
    return sheet->names != NULL;
}

/* Reads the record after `titles` others as the header; *found says whether it passes. */
static bool try_header(cf_sheet *sheet, size_t titles, cf_header_test test, const void *context,
                       bool *found)
{
    for (size_t i = 0; i <= titles; i++)
        if (!cf_record_next(&sheet->header, sheet->pool, &sheet->rest, sheet->separator))
            return false;
    if (!name_columns(sheet))
        return false;
    *found = sheet->header.count > 0 && sheet->header.fault == NULL && test(sheet, context);
    return true;
}

static bool find_header(cf_sheet *sheet, cf_text text, cf_header_test test, const void *context,
                        const char *expected)
{
    cf_log *log = sheet->pool->log;
    for (size_t titles = 0; titles <= MAX_TITLE_ROWS; titles++)
        for (const char *separator = ",;\t"; *separator != '\0'; separator++) {
            bool found;
            sheet->rest = text;
            sheet->separator = *separator;
            if (!try_header(sheet, titles, test, context, &found))
                return false;
            if (!found)
                continue;
            if (titles > 0)
                CF_TELL(log, sheet->header.place,
                        "the header is here; the %zu line(s) above it are taken as a title",
                        titles);
            return true;
        }
    if (!cf_record_next(&sheet->header, sheet->pool, &text, ','))
        return false;
    if (sheet->header.fault != NULL)
        return CF_REJECT(log, sheet->header.place, "%s", sheet->header.fault);
    return CF_REJECT(
        log, sheet->header.count > 0 ? sheet->header.place : text.place,
        "the table has no header; it needs a row with %s, between commas, semicolons or tabs",
        expected);
}

static bool check_repeats(cf_sheet *sheet)
{
    cf_names seen = {0};
    for (size_t c = 0; c < sheet->header.count; c++) {
        /* A matrix's header holds ids, where case matters. */
        const char *name = sheet->header.cells[c];
        if (*name != '\0' && cf_names_find(&seen, name) != CF_NONE)
            return CF_REJECT(sheet->pool->log, sheet->header.place,
                             "the column '%s' is repeated; keep one", name);
        if (*name != '\0' && !cf_names_add(&seen, sheet->pool, name))
            return false;
    }
    return true;
}

/* Learns the decimal mark from the cells that can be read in only one way. */
static bool find_mark(cf_sheet *sheet, const cf_model *model)
{
    const double stated = cf_setting_number(model, "decimal");
    sheet->mark = stated == 1 ? CF_MARK_POINT : stated == 2 ? CF_MARK_COMMA : CF_MARK_UNKNOWN;
    cf_text text = sheet->rest;
    const int needed = sheet->separator == ',' ? '"' : ',';
    if (sheet->mark != CF_MARK_UNKNOWN ||
        memchr(text.begin, needed, (size_t)(text.end - text.begin)) == NULL)
        return true;
    do {
        if (!cf_record_next(&sheet->row, sheet->pool, &text, sheet->separator))
            return false;
        for (size_t c = 0; c < sheet->row.count; c++)
            sheet->mark |= cf_mark_shown(sheet->row.cells[c]);
    } while (sheet->row.count > 0);
    return true;
}

bool cf_sheet_open_with(cf_sheet *sheet, const cf_model *model, cf_pool *pool, cf_text text,
                        cf_header_test test, const void *context, const char *expected)
{
    *sheet = (cf_sheet){.pool = pool};
    return find_header(sheet, text, test, context, expected) && check_repeats(sheet) &&
           find_mark(sheet, model);
}

static bool has_key(const cf_sheet *sheet, const void *key)
{
    return cf_sheet_column(sheet, key) != CF_NO_COLUMN;
}

bool cf_sheet_open(cf_sheet *sheet, const cf_model *model, cf_pool *pool, cf_text text,
                   const char *key)
{
    char expected[80];
    cf_format(expected, sizeof expected, "the column names, '%.*s' among them",
              (int)strcspn(key, "|"), key);
    return cf_sheet_open_with(sheet, model, pool, text, has_key, key, expected);
}

size_t cf_sheet_column(const cf_sheet *sheet, const char *names)
{
    size_t best = CF_NO_COLUMN;
    int best_rank = INT32_MAX;
    for (size_t c = 0; c < sheet->header.count; c++) {
        const int rank = cf_word_index(names, sheet->names[c]);
        if (rank >= 0 && rank < best_rank) {
            best = c;
            best_rank = rank;
        }
    }
    return best;
}

bool cf_sheet_require(cf_sheet *sheet, const char *names, size_t *column)
{
    *column = cf_sheet_column(sheet, names);
    return *column != CF_NO_COLUMN ||
           CF_REJECT(sheet->pool->log, sheet->header.place,
                     "the header has no column '%.*s'; add it", (int)strcspn(names, "|"), names);
}

void cf_sheet_warn_near(const cf_sheet *sheet, const char *known, const char *harmless)
{
    for (size_t c = 0; c < sheet->header.count; c++) {
        cf_suggestion suggestion = {.typed = sheet->names[c]};
        if (cf_word_index(known, sheet->names[c]) >= 0 ||
            cf_word_index(harmless, sheet->names[c]) >= 0)
            continue;
        for (const char *at = known; *at != '\0'; at += *at == '|') {
            char name[32];
            cf_format(name, sizeof name, "%.*s", (int)strcspn(at, "|"), at);
            if (cf_sheet_column(sheet, name) == CF_NO_COLUMN)
                cf_suggest(&suggestion, name);
            at += strlen(name);
        }
        if (suggestion.hint[0] != '\0')
            CF_WARN(sheet->pool->log, sheet->header.place,
                    "the column '%s' is unknown and is ignored%s", sheet->header.cells[c],
                    suggestion.hint);
    }
}

static bool read_row(cf_sheet *sheet)
{
    cf_record *row = &sheet->row;
    if (!cf_record_next(row, sheet->pool, &sheet->rest, sheet->separator))
        return false;
    if (row->fault != NULL)
        return CF_REJECT(sheet->pool->log, row->place, "%s", row->fault);
    return row->count <= sheet->header.count ||
           CF_REJECT(sheet->pool->log, row->place,
                     "the row has %zu cells and the header %zu; quote any cell that holds the "
                     "separator%s",
                     row->count, sheet->header.count,
                     sheet->separator == ',' ? ", and write numbers with a decimal point" : "");
}

bool cf_sheet_next(cf_sheet *sheet)
{
    sheet->failed = !read_row(sheet);
    return !sheet->failed && sheet->row.count > 0;
}

const char *cf_sheet_text(const cf_sheet *sheet, size_t column)
{
    return column < sheet->row.count ? sheet->row.cells[column] : "";
}

const char *cf_sheet_id(cf_sheet *sheet, size_t column)
{
    return column < sheet->row.count ? cf_id_from_cell(sheet->row.cells[column]) : "";
}

static bool reject_cell(const cf_sheet *sheet, size_t column, const char *cause)
{
    return CF_REJECT(sheet->pool->log, sheet->row.place, "'%.60s' in the column '%s' %s",
                     cf_sheet_text(sheet, column), sheet->header.cells[column], cause);
}

bool cf_sheet_number(cf_sheet *sheet, size_t column, double *value)
{
    const char *text = cf_sheet_text(sheet, column);
    *value = NAN;
    if (*text == '\0')
        return true;
    const cf_spelling spelling = cf_read_spelled_number(text, sheet->mark, value);
    if (spelling == CF_AMBIGUOUS)
        return reject_cell(sheet, column,
                           "is ambiguous: it could be a decimal or thousands; remove thousands "
                           "marks, and if decimals have a comma set decimal = comma");
    return spelling == CF_SPELLED_WELL || reject_cell(sheet, column, "is not a number; correct it");
}

bool cf_sheet_flag(cf_sheet *sheet, size_t column, double *value)
{
    const char *text = cf_sheet_text(sheet, column);
    *value = NAN;
    return *text == '\0' || cf_parse_flag(text, value) ||
           reject_cell(sheet, column, "must be true or false");
}

bool cf_sheet_required_number(cf_sheet *sheet, size_t column, double *value)
{
    return cf_sheet_number(sheet, column, value) &&
           (!isnan(*value) || CF_REJECT(sheet->pool->log, sheet->row.place,
                                        "the cell in the column '%s' is empty; fill it in",
                                        sheet->header.cells[column]));
}

const char *cf_next_listed_id(char **list)
{
    char *item = *list, *bar = strchr(item, '|');
    if (bar != NULL)
        *bar = '\0';
    *list = bar == NULL ? NULL : bar + 1;
    return cf_id_from_cell(cf_trim(item));
}
