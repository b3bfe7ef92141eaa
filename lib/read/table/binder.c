#include "read/table/binder.h"

#include <string.h>

#include "model/parameter.h"
#include "model/schema.h"
#include "model/text_cells.h"

/* Other tools' columns that are near one of ours by chance. */
#define HARMLESS                                                                                   \
    "dir|vdf_cp|vdf_cd|vdf_n|vdf_s|vdf_theta|vdf_code|link_no|link_type|lane_id|lane_num"

static const char *item_of(const cf_binder *self, size_t column, char item[CF_LABEL_SIZE])
{
    cf_format(item, CF_LABEL_SIZE, "%s%s", self->prefix != NULL ? self->prefix : "",
              self->sheet.names[column]);
    return item;
}

bool cf_binder_start(cf_binder *self)
{
    const cf_sheet *sheet = &self->sheet;
    self->is_own = !self->is_in_folder;
    self->checks_rows = sheet->given != NULL;
    self->columns = CF_NEW(self->pool, cf_heading, sheet->header.count);
    for (size_t c = 0; self->columns != NULL && c < sheet->header.count; c++) {
        /* A section of DTALite's settings has its name where the first heading would be. */
        const bool is_blank = *sheet->names[c] == '\0' || (c == 0 && *sheet->names[c] == '[');
        self->columns[c] = (cf_heading){.twin = CF_NO_COLUMN, .is_settled = is_blank};
    }
    return self->columns != NULL;
}

static bool leave_out_if_ignored(cf_binder *self, size_t column)
{
    char item[CF_LABEL_SIZE];
    return self->columns[column].is_settled =
               cf_is_ignored(self->model, self->sheet.header.place, item_of(self, column, item));
}

static bool has_one_of(const cf_sheet *sheet, const char *names)
{
    for (size_t c = 0; c < sheet->header.count; c++)
        if (cf_rank_among(&(cf_naming){0}, names, sheet->names[c]) > 0)
            return true;
    return false;
}

bool cf_has_heading(const cf_sheet *sheet, cf_table_id table, const char *own, bool rare)
{
    return has_one_of(sheet, cf_names_of(table, own, rare));
}

static bool has_key(const cf_sheet *sheet, const void *names)
{
    return names != NULL ? has_one_of(sheet, names) : sheet->header.count >= 2;
}

bool cf_binder_open(cf_binder *self, cf_text text, const char *keys)
{
    const char *names = keys != NULL ? cf_names_of(self->naming.table, keys, false) : NULL;
    char expected[80] = "the column names";
    if (keys != NULL)
        cf_append(expected, sizeof expected, ", '%.*s' among them", (int)strcspn(keys, "|"), keys);
    return cf_sheet_open(&self->sheet, self->model, self->pool, text, has_key, names, expected) &&
           cf_binder_start(self);
}

bool cf_has_own_heading(const cf_binder *self, size_t column)
{
    return column != CF_NO_COLUMN &&
           strcmp(self->sheet.names[column], self->columns[column].as) == 0;
}

/* From 1, or 0 if the column is not to be had under those names. */
static size_t rank_of(cf_binder *self, size_t column, const char *own, const char *names)
{
    const char *name = self->sheet.names[column];
    const size_t rank = cf_is_unknown(self, column) ? cf_rank_among(&self->naming, names, name) : 0;
    if (rank == 0 || leave_out_if_ignored(self, column))
        return 0;
    const bool is_renamed = !cf_same_heading(self->sheet.header.cells[column], name);
    return (self->is_own || is_renamed) && strcmp(name, own) == 0 ? 1 : rank + 1;
}

/* The ranks settle which is read. That is worth a warning where they are a mere convention. */
static void outrank(cf_binder *self, size_t column, size_t chosen)
{
    char *const *headings = self->sheet.header.cells, *const *names = self->sheet.names;
    const char *own = self->columns[chosen].as;
    self->columns[column].detail = "another column is read instead";
    self->columns[column].is_borrowed = strcmp(names[column], own) != 0;
    if (!cf_has_own_heading(self, chosen) &&
        (strcmp(names[column], own) == 0 || strcmp(own, "amount") == 0))
        CF_WARN(self->model->log, self->sheet.header.place,
                "the column '%s' is read as %s, and '%s' is not; ignore = %s reverses that",
                headings[chosen], own, headings[column], names[chosen]);
}

/* Takes the first of the highest rank. Others of that rank are its twins, and must agree. */
static size_t take_best(cf_binder *self, const char *own, const char *names)
{
    const size_t count = self->sheet.header.count;
    size_t best = CF_NO_COLUMN, best_rank = SIZE_MAX;
    for (size_t c = 0; c < count; c++) {
        const size_t rank = rank_of(self, c, own, names);
        if (rank > 0 && rank < best_rank) {
            best = c;
            best_rank = rank;
        }
    }
    if (best != CF_NO_COLUMN)
        self->columns[best].as = own;
    for (size_t last = best, c = 0; best != CF_NO_COLUMN && c < count; c++) {
        const size_t rank = rank_of(self, c, own, names);
        if (rank == best_rank) {
            last = self->columns[last].twin = c;
            self->columns[c].is_settled = self->checks_rows = true;
        } else if (rank > 0) {
            outrank(self, c, best);
        }
    }
    return best;
}

size_t cf_bind(cf_binder *self, const char *own, const char *detail)
{
    const char *usual = cf_names_of(self->naming.table, own, false);
    size_t column = take_best(self, own, usual);
    if (column == CF_NO_COLUMN && self->takes_rare)
        column = take_best(self, own, cf_names_of(self->naming.table, own, true));
    if (column != CF_NO_COLUMN)
        self->columns[column].detail = detail;
    char name[CF_LABEL_SIZE];
    while (column == CF_NO_COLUMN &&
           (usual = cf_next_word(usual, "|>#", name, sizeof name)) != NULL)
        if (strchr(name, '@') == NULL)
            (void)cf_names_enter(&self->missed, self->pool, name);
    return column;
}

void cf_expect_numbers(cf_binder *self, size_t column)
{
    for (size_t i = 0; column != CF_NO_COLUMN && i < 3; i++) {
        const size_t part =
            self->columns[column].is_paired ? self->columns[column].pair[i] : column;
        self->sheet.has_numbers[part != CF_NO_COLUMN ? part : column] = true;
    }
}

size_t cf_bind_numbers(cf_binder *self, const char *own, const char *detail)
{
    const size_t column = cf_bind(self, own, detail);
    cf_expect_numbers(self, column);
    return column;
}

size_t cf_bind_key(cf_binder *self, const char *own)
{
    const size_t column = cf_bind(self, own, "");
    const char *form = self->naming.table == CF_DEMANDS ? ", since they are taken as a list" : "";
    if (column == CF_NO_COLUMN && self->sheet.given != NULL)
        (void)CF_REJECT_HEADER(&self->sheet, "%s need a column '%s'%s",
                               cf_table_name(self->naming.table), own, form);
    (void)cf_sheet_require(&self->sheet, column, own);
    return column;
}

void cf_pass_over_columns(cf_binder *self, const char *names, const char *reason)
{
    for (size_t c = 0; c < self->sheet.header.count; c++)
        if (cf_is_unknown(self, c) && cf_word_index(names, self->sheet.names[c]) >= 0)
            self->columns[c].detail = reason;
}

/* A column may be there twice, as after a join, or under two names, as long as the copies agree. */
static bool twins_agree(cf_binder *self, size_t column)
{
    cf_sheet *sheet = &self->sheet;
    for (size_t c = self->columns[column].twin; c != CF_NO_COLUMN; c = self->columns[c].twin) {
        const char *first = cf_sheet_id(sheet, column), *second = cf_sheet_id(sheet, c);
        char item[CF_LABEL_SIZE];
        if (cf_sheet_is_empty(sheet, c) || strcmp(first, second) == 0)
            continue;
        if (strcmp(sheet->names[c], sheet->names[column]) == 0)
            return CF_REJECT_ROW(
                sheet, "the column '%s' is repeated, and has both '%.40s' and '%.40s'; keep one",
                sheet->names[c], first, second);
        return cf_refuse(self->model, sheet->row.place, item_of(self, c, item),
                         "the %s could be '%.40s' of the column '%s', or '%.40s' of '%s'",
                         self->columns[column].as, first, sheet->header.cells[column], second,
                         sheet->header.cells[c]);
    }
    return true;
}

bool cf_next_row(cf_binder *self)
{
    if (!cf_sheet_next(&self->sheet))
        return false;
    /* Numbers are checked when they are read, since some turn out not to matter. */
    for (size_t c = 0; self->checks_rows && c < self->sheet.header.count; c++)
        if (self->columns[c].as != NULL && !self->sheet.has_numbers[c] &&
            !(twins_agree(self, c) && cf_sheet_check_id(&self->sheet, c)))
            return false;
    return true;
}

size_t cf_cell_column(const cf_binder *self, size_t column)
{
    if (column == CF_NO_COLUMN || !self->columns[column].is_paired)
        return column;
    const size_t *pair = self->columns[column].pair;
    return pair[cf_sheet_is_empty(&self->sheet, pair[self->is_reversed]) ? 2 : self->is_reversed];
}

const char *cf_cell_id(cf_binder *self, size_t column)
{
    column = cf_cell_column(self, column);
    return column == CF_NO_COLUMN || cf_sheet_is_empty(&self->sheet, column)
               ? ""
               : cf_sheet_id(&self->sheet, column);
}

const char *cf_cell_name(cf_binder *self, size_t column, cf_table_id table)
{
    const char *id = cf_sheet_id(&self->sheet, cf_cell_column(self, column));
    return cf_is_missing_word(id) && cf_names_find(&self->model->tables[table].ids, id) == CF_NONE
               ? ""
               : id;
}

const char *cf_cell_list(const cf_binder *self, size_t column)
{
    if (column == CF_NO_COLUMN)
        return "";
    if (self->columns[column].is_paired &&
        cf_same_word(cf_sheet_text(&self->sheet, self->columns[column].pair[self->is_reversed]),
                     "none"))
        return "none";
    const char *text = cf_sheet_text(&self->sheet, cf_cell_column(self, column));
    return cf_is_missing_word(text) && !cf_same_word(text, "none") ? "" : text;
}

/* The column that has the cell; or CF_NO_COLUMN if that is empty, or its twin's differs. */
static size_t filled_column(cf_binder *self, size_t column)
{
    if (column == CF_NO_COLUMN || (self->checks_rows && !twins_agree(self, column)))
        return CF_NO_COLUMN;
    column = cf_cell_column(self, column);
    return cf_sheet_is_empty(&self->sheet, column) ? CF_NO_COLUMN : column;
}

double cf_cell_number(cf_binder *self, size_t column)
{
    const cf_record *row = &self->sheet.row;
    const bool is_plain = column < row->count && !self->checks_rows &&
                          cf_is_digit(*row->cells[column]) && !self->columns[column].is_paired;
    return cf_sheet_number(&self->sheet, is_plain ? column : filled_column(self, column));
}

double cf_cell_flag(cf_binder *self, size_t column)
{
    double flag = NAN;
    column = filled_column(self, column);
    return column == CF_NO_COLUMN || cf_parse_flag(cf_sheet_text(&self->sheet, column), &flag)
               ? flag
               : cf_reject_cell(&self->sheet, column, "must be true or false");
}

bool cf_cell_is_off(cf_binder *self, size_t column)
{
    const char *text = cf_cell_id(self, column);
    double flag;
    return *text != '\0' &&
           (text[strspn(text, "0.,")] == '\0' || (cf_parse_flag(text, &flag) && flag == 0));
}

bool cf_refuse_filled(cf_binder *self, size_t column, const char *cause)
{
    char item[CF_LABEL_SIZE];
    const char *text = cf_cell_id(self, column);
    return *text == '\0' || cf_cell_is_off(self, column) ||
           cf_refuse(self->model, self->sheet.row.place, item_of(self, column, item),
                     "'%.40s' in the column '%s' %s", text, self->sheet.header.cells[column],
                     cause);
}

cf_suggestion cf_near_miss(const cf_binder *self, size_t column)
{
    const cf_table_id table = self->naming.table;
    char typed[CF_LABEL_SIZE], name[CF_LABEL_SIZE];
    cf_suggestion found = {.typed = typed, .is_heading = true};
    cf_format(typed, sizeof typed, "%s", self->sheet.names[column]);
    for (size_t end = strlen(typed);
         cf_starts_with_word(typed, "vdf_") && cf_is_digit(typed[--end]);)
        typed[end] = '\0'; /* the number of a period */
    if (table != CF_FOLDER_TABLE)
        (void)cf_schema_column(self->model, table, typed, &found);
    for (const char *rest = cf_text_column_names(table);
         (rest = cf_next_word(rest, "|", name, sizeof name)) != NULL;)
        cf_suggest(&found, name);
    for (size_t c = 0; c < self->sheet.header.count; c++)
        if (strcmp(self->columns[c].as != NULL ? self->columns[c].as : self->sheet.names[c],
                   found.nearest) == 0)
            found.hint[0] = '\0';
    for (size_t i = 0; i < self->missed.count; i++)
        cf_suggest(&found, cf_names_get(&self->missed, i));
    if (cf_word_index(HARMLESS, typed) >= 0)
        found.hint[0] = '\0';
    found.typed = NULL;
    return found;
}

/* A folder's tables have many columns that are of no use here, and `check` lists them. A caller
 * chose each column. */
void cf_tell_of_unknown(const cf_binder *self, size_t column, const char *fate)
{
    const cf_sheet *sheet = &self->sheet;
    const cf_suggestion near = cf_near_miss(self, column);
    const bool is_decisive = cf_sounds_decisive(self->naming.table, sheet->names[column]),
               matters = is_decisive || near.hint[0] != '\0' || sheet->given != NULL;
    if (matters || !self->is_in_folder)
        cf_log_message(self->model->log, matters ? CF_SEVERITY_WARNING : CF_SEVERITY_NOTE,
                       sheet->header.place, "the column '%s'%s%s is unknown%s%s",
                       sheet->header.cells[column], sheet->given != NULL ? " of " : "",
                       sheet->given != NULL ? cf_table_name(self->naming.table) : "", fate,
                       near.hint[0] != '\0' || !is_decisive
                           ? near.hint
                           : ", though by its name it would change the answer; if it should not, "
                             "name it in the setting ignore");
}

/* A model's file has several tables, so there each lists its plain columns under its own name. */
bool cf_binder_finish(cf_binder *self)
{
    const cf_sheet *sheet = &self->sheet;
    const cf_place place = sheet->header.place;
    char table[CF_LABEL_SIZE] = "", plain[2 * CF_LABEL_SIZE] = "";
    if (!self->is_in_folder)
        cf_format(table, sizeof table, "[%s]", cf_table_name(self->naming.table));
    for (size_t c = 0; cf_no_error(self->model) && c < sheet->header.count; c++) {
        const cf_heading *at = &self->columns[c];
        const char *name = sheet->names[c];
        if (cf_is_unknown(self, c) && !leave_out_if_ignored(self, c))
            cf_tell_of_unknown(self, c, " and is ignored");
        if (at->is_settled || sheet->given != NULL)
            continue;
        if (at->as == NULL)
            (void)cf_passed_over(self->model, place, name, "%s%s",
                                 at->detail == NULL && *table != '\0' ? "in " : "",
                                 at->detail != NULL ? at->detail : table);
        else if (*at->detail == '\0' && !cf_has_own_heading(self, c))
            (void)cf_applied(self->model, place, name, "as %s", at->as);
        else if (*at->detail != '\0' || *table == '\0')
            (void)cf_applied(self->model, place, name, "%s", at->detail);
        else
            cf_append(plain, sizeof plain, " %s", name);
    }
    return cf_no_error(self->model) &&
           (*plain == '\0' || cf_applied(self->model, place, table, "%s", plain + 1));
}
