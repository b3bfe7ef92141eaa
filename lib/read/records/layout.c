#include "read/records/layout.h"

#include <string.h>

#include "model/schema.h"
#include "read/records/clock.h"

enum { LINES_LOOKED_AT = 20, NUMBERED_COLUMNS = 99 };

/* The logs that have no header, and the headings that they would have. */
static const struct log_format {
    const char *name, *header;
    size_t start, end; /* columns */
} LOGS[] = {{"Asterisk", "1,src,dst,4,5,6,7,8,9,start,11,end,duration\n", 9, 11},
            {"FreeSWITCH", "1,src,dst,4,start,6,end,duration\n", 4, 6}};

static bool is_moment(const cf_record *row, size_t column)
{
    cf_moment moment;
    return column < row->count &&
           cf_parse_moment(row->cells[column], &(cf_date_order){CF_EITHER_FIRST}, &moment) &&
           moment.has_date && moment.has_time && !moment.is_universal;
}

/* Looks at the first lines one by one, since any may be damaged. Sets the separator that gives the
 * most cells, and returns the log that some line is a record of, or NULL. */
static const struct log_format *survey(cf_pool *pool, cf_text text, char *separator)
{
    const struct log_format *found = NULL;
    cf_record row = {0};
    size_t widest = 0;
    for (int lines = 0; lines < LINES_LOOKED_AT && text.begin < text.end; lines++) {
        char *next = strchr(text.begin, '\n') + 1;
        for (const char *mark = ",;\t"; *mark != '\0'; mark++) {
            if (!cf_record_next(&row, pool, &(cf_text){text.begin, next, text.place}, *mark) ||
                row.count < widest)
                continue;
            widest = row.count;
            *separator = *mark;
            for (size_t i = 0; i < CF_COUNT(LOGS); i++)
                if (row.count > LOGS[i].end + 2 && is_moment(&row, LOGS[i].start) &&
                    is_moment(&row, LOGS[i].end))
                    found = &LOGS[i];
        }
        text.begin = next;
    }
    return found;
}

/* Whether csv_columns names a column by its number. */
static bool has_numbered_columns(const cf_model *model)
{
    const char *colon = strchr(cf_setting_text(model, "csv_columns", ""), ':');
    return colon != NULL && colon[1 + strspn(colon + 1, " ")] != '\0' &&
           strcspn(colon + 1, "|") == strspn(colon + 1, " 0123456789");
}

static char *numbered_header(cf_pool *pool)
{
    const size_t size = 3 * NUMBERED_COLUMNS + 1;
    char *header = CF_NEW(pool, char, size);
    for (int column = 1; header != NULL && column <= NUMBERED_COLUMNS; column++)
        cf_append(header, size, "%d,", column);
    if (header != NULL)
        header[strlen(header) - 1] = '\n';
    return header;
}

static bool bind_columns(cf_binder *table, cf_record_layout *layout)
{
    layout->from = cf_bind_key(table, "from");
    layout->to = cf_bind_key(table, "to");
    layout->start = cf_bind(table, "start", "");
    layout->time = cf_bind(table, "time", "");
    layout->end = cf_bind(table, "end", "");
    layout->duration = cf_bind(table, "duration", "");
    layout->start = layout->start != CF_NO_COLUMN ? layout->start : layout->time;
    return cf_no_error(table->model) && cf_sheet_require(&table->sheet, layout->start, "start") &&
           (layout->end != CF_NO_COLUMN ||
            cf_sheet_require(&table->sheet, layout->duration, "duration' or 'end"));
}

/* A header outranks the look of the records, so the search for one may fail quietly. */
bool cf_find_layout(cf_model *model, cf_pool *pool, cf_text *text, cf_record_layout *layout)
{
    cf_binder table = {model, pool, {.table = CF_RECORD_TABLE}, .is_in_folder = true};
    layout->separator = ',';
    const struct log_format *log = survey(pool, *text, &layout->separator);
    const bool is_numbered = has_numbered_columns(model);
    if (!is_numbered && cf_binder_open(&table, *text, "from")) {
        *text = table.sheet.body;
        layout->separator = table.sheet.separator;
        /* Cisco's second line has the columns' types. */
        if (cf_starts_with_word(text->begin + (*text->begin == '"'), "INTEGER"))
            (void)cf_text_next_line(text, &(cf_place){0});
        return bind_columns(&table, layout);
    }
    if (!is_numbered && (log == NULL || model->log->code != CF_ERROR_INPUT))
        return false;
    cf_log_reset(model->log);
    char *header = is_numbered ? numbered_header(pool) : cf_pool_text(pool, log->header);
    if (!is_numbered)
        CF_TELL(model->log, text->place, "there is no header, and the records are read as %s's",
                log->name);
    return header != NULL &&
           cf_binder_open(&table, (cf_text){header, header + strlen(header), text->place},
                          "from") &&
           bind_columns(&table, layout);
}
