#include "model/text_cells.h"

#include <math.h>
#include <string.h>

#include "base/utf8.h"
#include "base/words.h"
#include "model/costs.h"

const char *cf_text_column_names(cf_table_id table)
{
    switch (table) {
    case CF_FUNCTIONS:
        return "formula";
    case CF_LINKS:
        return "allowed|function|reverse_of";
    case CF_TURNS:
        return "allowed|node";
    case CF_DEMANDS:
        return "class";
    case CF_VARIABLES:
        return "function";
    case CF_FAILURES:
        return "links|nodes";
    default:
        return "";
    }
}

bool cf_is_text_column(const cf_model *model, cf_table_id table, const char *name)
{
    if (*name == '\0' || cf_word_index(cf_text_column_names(table), name) < 0)
        return false;
    for (const char *at = name; *at != '\0'; at++)
        if (*at != cf_lower(*at))
            return false;
    for (size_t i = 0; i < model->cost_count; i++)
        if (cf_cost_parameter(model->costs[i],
                              cf_table_name(table == CF_VARIABLES ? CF_LINKS : table),
                              name) != NULL)
            return false;
    return true;
}

bool cf_text_column(cf_model *model, cf_table_id table, const char *name, size_t *index)
{
    if (!cf_table_column(&model->tables[table], &model->pool, name, index))
        return false;
    model->tables[table].columns[*index].is_text = true;
    return true;
}

bool cf_text_number(cf_model *model, cf_place place, const char *text, double *number)
{
    *number = NAN;
    if (text == NULL || *text == '\0')
        return true;
    const uint32_t known = cf_names_find(&model->texts, text);
    *number = known != CF_NONE ? known : (double)model->texts.count;
    if (known != CF_NONE)
        return true;
    for (const char *at = text; *at != '\0'; at += cf_utf8_length(at))
        if (cf_utf8_length(at) == 0 || *at == '\r')
            return CF_REJECT(model->log, place,
                             "the text '%.60s' is not UTF-8, or has a carriage return", text);
    return cf_names_add(&model->texts, &model->pool, text);
}

bool cf_set_text(cf_model *model, cf_table_id table, size_t row, const char *name, const char *text)
{
    size_t index;
    double number;
    if (!cf_text_number(model, CF_NOWHERE, text, &number) ||
        !cf_text_column(model, table, name, &index))
        return false;
    model->tables[table].columns[index].values[row] = number;
    return true;
}

const double *cf_text_cells(const cf_model *model, cf_table_id table, const char *name)
{
    const cf_column *column = cf_table_find_column(&model->tables[table], name);
    for (size_t row = 0; column != NULL && column->is_text && row < model->tables[table].rows;
         row++)
        if (!isnan(column->values[row]))
            return column->values;
    return NULL;
}

const char *cf_text_at(const cf_model *model, const double *cells, size_t row)
{
    return cells == NULL || isnan(cells[row]) ? NULL
                                              : cf_names_get(&model->texts, (size_t)cells[row]);
}
