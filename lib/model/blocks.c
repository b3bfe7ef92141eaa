#include "model/blocks.h"

#include <math.h>

#include "base/group.h"
#include "model/schema.h"

double *cf_variable_values(cf_model *model, cf_pool *pool, cf_table_id table,
                           const cf_program *program, const char *column)
{
    double *by_row = cf_column_values(model, pool, table, column);
    if (!cf_column_is_given(model, table, column))
        return by_row;
    double *values = by_row == NULL ? NULL : CF_NEW(pool, double, program->variables);
    for (size_t j = 0; values != NULL && j < program->variables; j++)
        values[j] = by_row[program->row[j]];
    cf_pool_release(pool, by_row);
    return values;
}

static bool check_variable(cf_model *model, cf_table_id table, const cf_program *program, size_t j)
{
    char label[CF_LABEL_SIZE];
    const size_t row = program->row[j];
    const double lower = program->lower[j], upper = program->upper[j];
    if (lower > upper || lower == INFINITY || upper == -INFINITY)
        return CF_REJECT(&model->log, cf_table_place(&model->tables[table], row),
                         "%s has the bounds %g and %g, and no value lies between them",
                         cf_model_label(model, table, row, label), lower, upper);
    return program->coefficient[j] != 0 || j >= program->first[program->blocks] ||
           CF_REJECT(&model->log, cf_table_place(&model->tables[table], row),
                     "%s has the coefficient 0; leave its block empty instead",
                     cf_model_label(model, table, row, label));
}

bool cf_lower_blocks(cf_model *model, cf_pool *pool, cf_table_id table, cf_program *program)
{
    const cf_table *rows = &model->tables[table];
    cf_groups groups;
    *program =
        (cf_program){.variables = rows->rows,
                     .blocks = model->tables[table == CF_ROUTES ? CF_DEMANDS : CF_BLOCKS].rows};
    if (!cf_group(pool, rows->from, rows->rows, program->blocks, &groups))
        return false;
    program->first = groups.first;
    program->row = groups.items;
    program->lower = cf_variable_values(model, pool, table, program, "lower");
    program->upper = cf_variable_values(model, pool, table, program, "upper");
    program->coefficient = table == CF_ROUTES
                               ? cf_pool_filled(pool, rows->rows, 1)
                               : cf_variable_values(model, pool, table, program, "coefficient");
    if (program->lower == NULL || program->upper == NULL || program->coefficient == NULL)
        return false;
    program->plain = program->first[program->blocks] == program->variables;
    for (size_t j = 0; j < program->variables; j++) {
        if (!check_variable(model, table, program, j))
            return false;
        program->plain &=
            program->coefficient[j] == 1 && program->lower[j] == 0 && program->upper[j] == INFINITY;
    }
    return true;
}
