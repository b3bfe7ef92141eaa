/* Free MPS, since the fixed form would round the numbers. GLPK refuses OBJSENSE and Clp ignores it,
 * so a maximum is written as the minimum of its negative, under a comment that says so. */
#include "write/flat_programme.h"

typedef struct writer {
    cf_output *out;
    const cf_flat_programme *flat;
    const char **columns, **rows; /* the objective is the last row */
    double sign;
} writer;

/* A value of NaN is left out. */
static void put_card(cf_output *out, const char *first, const char *second, double value)
{
    cf_put_char(out, ' ');
    cf_put_text(out, first);
    cf_put_char(out, ' ');
    cf_put_text(out, second);
    if (!isnan(value))
        cf_put_char(out, ' ');
    cf_put_number(out, value + 0.0); /* never -0 */
    cf_put_char(out, '\n');
}

/* A range is counted from the side nearer to 0, which would otherwise be lost to rounding. */
static bool starts_from_upper(const cf_flat_item *row)
{
    return fabs(row->upper) < fabs(row->lower);
}

static void put_rows(const writer *self)
{
    const cf_flat_programme *flat = self->flat;
    cf_put_text(self->out, "ROWS\n");
    put_card(self->out, "N", self->rows[flat->row_count], NAN);
    for (size_t i = 0; i < flat->row_count; i++) {
        const cf_flat_item *row = &flat->rows[i];
        const char *type = row->lower == row->upper ? "E" : starts_from_upper(row) ? "L" : "G";
        if (!cf_flat_is_free(row))
            put_card(self->out, type, self->rows[i], NAN);
    }
}

static void put_columns(const writer *self)
{
    const cf_flat_programme *flat = self->flat;
    cf_put_text(self->out, "COLUMNS\n");
    for (size_t j = 0; j < flat->column_count; j++) {
        put_card(self->out, self->columns[j], self->rows[flat->row_count],
                 self->sign * flat->linear[j]);
        const cf_sparse_vector column = cf_sparse_column(&flat->matrix, j);
        for (const cf_element *at = column.begin; at != column.end; at++)
            if (!cf_flat_is_free(&flat->rows[at->row]))
                put_card(self->out, self->columns[j], self->rows[at->row], at->value);
    }
}

static void put_sides(const writer *self)
{
    const cf_flat_programme *flat = self->flat;
    cf_put_text(self->out, "RHS\n");
    for (size_t i = 0; i < flat->row_count; i++) {
        const cf_flat_item *row = &flat->rows[i];
        const double side = starts_from_upper(row) ? row->upper : row->lower;
        if (side != 0 && isfinite(side))
            put_card(self->out, "RHS", self->rows[i], side);
    }
    cf_put_text(self->out, "RANGES\n");
    for (size_t i = 0; i < flat->row_count; i++) {
        const double width = flat->rows[i].upper - flat->rows[i].lower;
        if (width != 0 && isfinite(width))
            put_card(self->out, "RNG", self->rows[i], width);
    }
}

static void put_bounds(cf_output *out, const cf_flat_item *column, const char *name)
{
    if (cf_flat_is_free(column)) {
        put_card(out, "FR BND", name, NAN);
    } else if (column->lower == column->upper) {
        put_card(out, "FX BND", name, column->lower);
    } else {
        if (column->lower == -INFINITY)
            put_card(out, "MI BND", name, NAN);
        else if (column->lower != 0)
            put_card(out, "LO BND", name, column->lower);
        if (column->upper < INFINITY)
            put_card(out, "UP BND", name, column->upper);
    }
}

static void put_quadratic(const writer *self)
{
    cf_put_text(self->out, "QUADOBJ\n");
    for (size_t j = 0; j < self->flat->column_count; j++) {
        const cf_sparse_vector column = cf_sparse_column(&self->flat->quadratic, j);
        for (const cf_element *at = column.begin; at != column.end; at++)
            put_card(self->out, self->columns[j], self->columns[at->row], self->sign * at->value);
    }
}

static const char **name_rows(const cf_flat_programme *flat, cf_pool *pool)
{
    cf_flat_item *all = CF_NEW(pool, cf_flat_item, flat->row_count + 1);
    if (all == NULL)
        return NULL;
    for (size_t i = 0; i < flat->row_count; i++)
        all[i] = flat->rows[i];
    all[flat->row_count].id = "objective";
    return cf_safe_names(pool, all, flat->row_count + 1, false);
}

bool cf_put_mps(cf_output *out, const cf_flat_programme *flat, cf_pool *pool)
{
    writer self = {.out = out, .flat = flat, .sign = flat->maximises ? -1 : 1};
    self.columns = cf_safe_names(pool, flat->columns, flat->column_count, false);
    self.rows = name_rows(flat, pool);
    if (self.columns == NULL || self.rows == NULL)
        return false;
    if (flat->maximises) {
        CF_WARN(out->log, ((cf_place){out->path, 0}),
                "solvers share no way to maximise in MPS, so the objective is negated, and others "
                "will show its optimum negated; an LP file keeps the sign");
        cf_put_text(out,
                    "*NEGATED: the objective is the negative of one that is to be maximised\n");
    }
    /* Clp takes the form from this line. */
    cf_put_text(out, "NAME chainflow FREE\n");
    put_rows(&self);
    put_columns(&self);
    put_sides(&self);
    cf_put_text(out, "BOUNDS\n");
    for (size_t j = 0; j < flat->column_count; j++)
        put_bounds(out, &flat->columns[j], self.columns[j]);
    if (cf_flat_is_quadratic(flat))
        put_quadratic(&self);
    cf_put_text(out, "ENDATA\n");
    return true;
}
