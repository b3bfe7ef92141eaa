/* CPLEX's LP format, kept to the part that GLPK and Clp read too: a row has one side, and at least
 * one term. */
#include "write/flat_programme.h"

/* With the longest names, a line stays within CPLEX's 510 characters. */
enum { NAMES_IN_A_LINE = 3 };

typedef struct writer {
    cf_output *out;
    const cf_flat_programme *flat;
    /* The rows' names are followed by those for their upper sides, and then the objective's. */
    const char **columns, **rows;
    size_t names_in_line;
} writer;

static void put_label(writer *self, const char *name)
{
    cf_put_char(self->out, ' ');
    cf_put_text(self->out, name);
    cf_put_char(self->out, ':');
    self->names_in_line = 0;
}

static void put_term(writer *self, double coefficient, size_t column)
{
    if (self->names_in_line++ >= NAMES_IN_A_LINE) {
        cf_put_text(self->out, "\n ");
        self->names_in_line = 1;
    }
    cf_put_text(self->out, coefficient < 0 ? " - " : " + ");
    cf_put_number(self->out, fabs(coefficient));
    cf_put_char(self->out, ' ');
    cf_put_text(self->out, self->columns[column]);
}

static void put_quadratic(writer *self)
{
    cf_put_text(self->out, "\n  + [");
    self->names_in_line = 0;
    for (size_t j = 0; j < self->flat->column_count; j++) {
        const cf_sparse_vector column = cf_sparse_column(&self->flat->quadratic, j);
        for (const cf_element *at = column.begin; at != column.end; at++) {
            put_term(self, at->row == j ? at->value : 2 * at->value, j);
            cf_put_text(self->out, at->row == j ? " ^ " : " * ");
            cf_put_text(self->out, at->row == j ? "2" : self->columns[at->row]);
            self->names_in_line += at->row != j;
        }
    }
    cf_put_text(self->out, " ] / 2");
}

/* It names every column, so that they keep their order. */
static void put_objective(writer *self)
{
    const cf_flat_programme *flat = self->flat;
    cf_put_text(self->out, flat->maximises ? "Maximize\n" : "Minimize\n");
    put_label(self, self->rows[2 * flat->row_count]);
    for (size_t j = 0; j < flat->column_count; j++)
        put_term(self, flat->linear[j], j);
    if (cf_flat_is_quadratic(flat))
        put_quadratic(self);
    cf_put_char(self->out, '\n');
}

static void put_row(writer *self, const char *name, cf_sparse_vector terms, const char *relation,
                    double side)
{
    put_label(self, name);
    if (terms.begin == terms.end)
        put_term(self, 0, 0);
    for (const cf_element *at = terms.begin; at != terms.end; at++)
        put_term(self, at->value, at->row);
    cf_put_text(self->out, relation);
    cf_put_number(self->out, side);
    cf_put_char(self->out, '\n');
}

static void put_rows(writer *self, const cf_sparse *by_row)
{
    const cf_flat_programme *flat = self->flat;
    bool has_any = false;
    cf_put_text(self->out, "Subject To\n");
    for (size_t i = 0; i < flat->row_count; i++) {
        const cf_flat_item *row = &flat->rows[i];
        const cf_sparse_vector terms = cf_sparse_column(by_row, i);
        const bool is_equality = row->lower == row->upper, has_lower = row->lower > -INFINITY;
        if (has_lower)
            put_row(self, self->rows[i], terms, is_equality ? " = " : " >= ", row->lower);
        if (row->upper < INFINITY && !is_equality)
            put_row(self, self->rows[has_lower ? flat->row_count + i : i], terms,
                    " <= ", row->upper);
        has_any |= !cf_flat_is_free(row);
    }
    /* GLPK needs a row. */
    if (!has_any)
        put_row(self, "always", (cf_sparse_vector){0}, " >= ", 0);
}

static void put_bounds(cf_output *out, const cf_flat_item *column, const char *name)
{
    const bool is_fixed = column->lower == column->upper, has_upper = column->upper < INFINITY;
    if (column->lower == 0 && !has_upper)
        return;
    cf_put_char(out, ' ');
    if (has_upper && !is_fixed) {
        cf_put_number(out, column->lower);
        cf_put_text(out, " <= ");
    }
    cf_put_text(out, name);
    if (cf_flat_is_free(column)) {
        cf_put_text(out, " free");
    } else {
        cf_put_text(out, is_fixed ? " = " : has_upper ? " <= " : " >= ");
        cf_put_number(out, has_upper ? column->upper : column->lower);
    }
    cf_put_char(out, '\n');
}

static const char **name_rows(const cf_flat_programme *flat, cf_pool *pool)
{
    const size_t count = flat->row_count;
    cf_flat_item *all = CF_NEW(pool, cf_flat_item, 2 * count + 1);
    if (all == NULL)
        return NULL;
    for (size_t i = 0; i < count; i++) {
        const cf_flat_item *row = &flat->rows[i];
        all[i] = *row;
        if (isfinite(row->lower) && isfinite(row->upper) && row->lower < row->upper)
            all[count + i].id = cf_pool_join(pool, row->id, "_", "upper");
    }
    all[2 * count].id = "objective";
    return cf_safe_names(pool, all, 2 * count + 1, true);
}

bool cf_put_lp(cf_output *out, const cf_flat_programme *flat, cf_pool *pool)
{
    writer self = {.out = out, .flat = flat};
    self.columns = cf_safe_names(pool, flat->columns, flat->column_count, true);
    self.rows = name_rows(flat, pool);
    cf_sparse by_row;
    if (self.columns == NULL || self.rows == NULL ||
        !cf_sparse_transpose(&flat->matrix, pool, &by_row))
        return false;
    put_objective(&self);
    put_rows(&self, &by_row);
    cf_put_text(out, "Bounds\n");
    for (size_t j = 0; j < flat->column_count; j++)
        put_bounds(out, &flat->columns[j], self.columns[j]);
    cf_put_text(out, "End\n");
    return true;
}
