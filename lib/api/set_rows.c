/* The public function that changes many cells at once. All is checked before any is changed. */
#include <string.h>

#include "api/given.h"
#include "read/table/fields.h"

typedef struct changer {
    cf_model *model;
    cf_binder *given;
    cf_table_id table;
    size_t count, keys[CF_KEY_COUNT];
    uint32_t *rows; /* the model's, by given row */
    cf_field_list fields;
    double *cells; /* by given row, then by field */
} changer;

static const char *key_at(const changer *self, size_t key, size_t row, char text[CF_NUMBER_SIZE])
{
    return cf_given_text(&self->given->sheet.given[self->keys[key]], row, text);
}

static bool bind_columns(changer *self)
{
    cf_binder *given = self->given;
    for (size_t key = 0; key < CF_KEY_COUNT; key++) {
        const char *name = key == CF_KEY_ID ? "id" : cf_key_of(self->model, self->table, key).name;
        self->keys[key] = name != NULL ? cf_bind(given, name, "") : CF_NO_COLUMN;
    }
    if (!cf_bind_fields(&self->fields))
        return false;
    for (size_t c = 0; c < given->sheet.header.count; c++)
        if (cf_is_unknown(given, c)) {
            const cf_suggestion near = cf_near_miss(given, c);
            return CF_REJECT(self->model->log, CF_NOWHERE, "%s have no column '%s'%s",
                             cf_table_name(self->table), given->sheet.names[c], near.hint);
        }
    return true;
}

static bool read_cells(changer *self)
{
    self->cells = CF_NEW(self->given->pool, double, self->count * self->fields.count);
    for (double *cell = self->cells; cell != NULL && cf_next_row(self->given);)
        for (size_t f = 0; f < self->fields.count; f++)
            *cell++ = cf_read_field(&self->fields, &self->fields.all[f]);
    return self->cells != NULL && cf_no_error(self->model);
}

static bool find_rows(changer *self)
{
    cf_model *model = self->model;
    const cf_table *table = &model->tables[self->table];
    const bool has_ids = self->keys[CF_KEY_ID] != CF_NO_COLUMN;
    char text[CF_LABEL_SIZE];
    if (!has_ids && self->count != table->rows)
        return CF_REJECT(model->log, CF_NOWHERE,
                         "%zu rows are given for %zu %s; give them all, or name them in a column "
                         "'id'",
                         self->count, table->rows, cf_table_name(self->table));
    for (uint32_t r = 0; r < self->count; r++) {
        self->rows[r] = r;
        if (has_ids &&
            !cf_take_row(model, self->table, key_at(self, CF_KEY_ID, r, text), &self->rows[r]))
            return false;
    }
    bool *seen = CF_NEW(self->given->pool, bool, table->rows);
    for (size_t r = 0; seen != NULL && r < self->count; r++) {
        if (seen[self->rows[r]])
            return CF_REJECT(model->log, CF_NOWHERE, "%s is given twice; keep one",
                             cf_model_label(model, self->table, self->rows[r], text));
        seen[self->rows[r]] = true;
    }
    return seen != NULL;
}

static bool check_unchanged(const changer *self, size_t key)
{
    cf_model *model = self->model;
    const char *name = cf_key_of(model, self->table, key).name;
    cf_values own;
    if (self->keys[key] == CF_NO_COLUMN)
        return true;
    if (cf_model_values(model, cf_table_name(self->table), name, &own) != CF_OK)
        return false;
    for (size_t r = 0; r < self->count; r++) {
        char text[CF_LABEL_SIZE], own_text[CF_NUMBER_SIZE];
        if (strcmp(key_at(self, key, r, text), cf_given_text(&own, self->rows[r], own_text)) != 0)
            return CF_REJECT(model->log, CF_NOWHERE,
                             "the '%s' of %s cannot change; remove the row and add another", name,
                             cf_model_label(model, self->table, self->rows[r], text));
    }
    return true;
}

static bool set_homes(const changer *self)
{
    if (self->keys[CF_KEY_FROM] == CF_NO_COLUMN)
        return true;
    uint32_t *homes = CF_NEW(self->given->pool, uint32_t, self->count);
    for (size_t r = 0; homes != NULL && r < self->count; r++) {
        char text[CF_NUMBER_SIZE];
        const char *id = key_at(self, CF_KEY_FROM, r, text);
        homes[r] = CF_NONE;
        if (*id != '\0' && !cf_take_row(self->model, CF_NODES, id, &homes[r]))
            return false;
    }
    for (size_t r = 0; homes != NULL && r < self->count; r++)
        self->model->tables[CF_NODES].from[self->rows[r]] = homes[r];
    return homes != NULL;
}

static bool set_rows(cf_binder *given)
{
    changer self = {.model = given->model,
                    .given = given,
                    .table = given->naming.table,
                    .count = given->sheet.given_rows,
                    .rows = CF_NEW(given->pool, uint32_t, given->sheet.given_rows),
                    .fields = {.binder = given, .changes_rows = true}};
    cf_table *table = &self.model->tables[self.table];
    bool ok = self.rows != NULL && bind_columns(&self) && read_cells(&self) && find_rows(&self);
    for (size_t key = CF_KEY_FROM; ok && self.table != CF_NODES && key < CF_KEY_COUNT; key++)
        ok = check_unchanged(&self, key);
    if (!ok || (self.table == CF_NODES && !set_homes(&self)))
        return false;
    for (size_t f = 0; f < self.fields.count; f++) {
        cf_column *column = &table->columns[self.fields.all[f].target];
        for (size_t r = 0; r < self.count; r++)
            column->values[self.rows[r]] = self.cells[r * self.fields.count + f];
        if (self.count == table->rows)
            column->fault = NULL;
    }
    return true;
}

cf_code cf_model_set_rows(cf_model *model, const char *table, size_t rows, const cf_values *columns,
                          size_t column_count)
{
    return cf_use_given(model, table, rows, columns, column_count, set_rows);
}
