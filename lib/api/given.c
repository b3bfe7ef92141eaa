#include "api/given.h"

#include <string.h>

#include "api/built_links.h"

static bool check_form(cf_model *model, size_t rows, const cf_values *values)
{
    if (!cf_model_has_argument(model, values->name, "name"))
        return false;
    if (rows > 0 && (values->numbers == NULL) == (values->texts == NULL))
        return CF_REJECT(model->log, CF_NOWHERE,
                         "the column '%s' must have either numbers or texts", values->name);
    for (size_t r = 0; values->texts != NULL && values->index != NULL && r < rows; r++)
        if (values->index[r] >= 0 && (size_t)values->index[r] >= values->text_count)
            return CF_REJECT(model->log, CF_NOWHERE,
                             "the index of the column '%s' runs past its %zu texts", values->name,
                             values->text_count);
    return true;
}

static bool open_given(cf_binder *table, size_t rows, const cf_values *columns, size_t count)
{
    static const cf_values NO_COLUMNS[1];
    cf_model *model = table->model;
    if (count > 0 && !cf_model_has_argument(model, columns, "columns"))
        return false;
    for (size_t c = 0; c < count; c++)
        if (!check_form(model, rows, &columns[c]))
            return false;
    if (!cf_sheet_open_given(&table->sheet, model, table->pool, count > 0 ? columns : NO_COLUMNS,
                             count, rows))
        return false;
    for (size_t c = 0; c < count; c++)
        for (size_t other = 0; *table->sheet.names[c] != '\0' && other < c; other++)
            if (strcmp(table->sheet.names[other], table->sheet.names[c]) == 0)
                return CF_REJECT(model->log, CF_NOWHERE, "the column '%s' is there twice; keep one",
                                 table->sheet.names[c]);
    return cf_binder_start(table);
}

cf_code cf_use_given(cf_model *model, const char *table, size_t rows, const cf_values *columns,
                     size_t count, bool (*work)(cf_binder *table))
{
    cf_table_id id;
    if (!cf_begin_on_table(model, table, &id))
        return cf_model_outcome(model, false);
    cf_pool pool = {.log = model->log};
    cf_binder binder = {
        .model = model, .pool = &pool, .naming = {.table = id}, .find_link = cf_take_link};
    const cf_extent before = cf_extent_of(model);
    cf_model_keep_warnings(model);
    bool ok = open_given(&binder, rows, columns, count) && work(&binder);
    ok = cf_model_kept_warnings(model) && ok;
    if (!ok)
        cf_go_back(model, &before);
    cf_model_forget_built(model);
    cf_pool_clear(&pool);
    return cf_model_outcome(model, ok);
}
