/* Turns what survey_task() answers into a model's tables. */
#include <math.h>

#include "nl.h"

typedef struct triples {
    size_t count;
    uint32_t *rows, *columns;
    double *values;
} triples;

static cf_code check_finite(nl_file *file, const double *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!isfinite(numbers[i]))
            return nl_fail(file, CF_ERROR_INPUT, "a coefficient is not finite; correct it");
    return CF_OK;
}

static cf_code receive_triples(nl_file *file, worker *survey, size_t count, size_t rows,
                               triples *out)
{
    cf_code code = CF_OK;
    out->count = count;
    out->rows = nl_receive(file, survey, count, sizeof *out->rows, &code);
    out->columns = nl_receive(file, survey, count, sizeof *out->columns, &code);
    out->values = nl_receive(file, survey, count, sizeof *out->values, &code);
    for (size_t i = 0; code == CF_OK && i < count; i++)
        if (out->rows[i] >= rows || out->columns[i] >= file->header.variables)
            code = nl_fail(file, CF_ERROR_INPUT,
                           "the file is damaged (a coefficient has no variable); write it again");
    return code == CF_OK ? check_finite(file, out->values, count) : code;
}

static cf_code name_side(nl_file *file, nl_names *names, nl_side side, size_t count, size_t more)
{
    if (!read_names(names, file->job.stub, side, count, more))
        return CF_ERROR_MEMORY;
    if (names->unfit != NULL)
        nl_tell(file, CF_SEVERITY_WARNING,
                "the %s file does not give one distinct name for each of the %zu, so they are "
                "numbered",
                names->unfit, count);
    return CF_OK;
}

static cf_code receive_outline(nl_file *file, worker *survey)
{
    nl_header header;
    if (!worker_receive(survey, &header, sizeof header))
        return nl_lost(file, survey);
    file->header = header;
    if (!worker_receive(survey, &file->outline, sizeof file->outline))
        return nl_lost(file, survey);
    if (file->outline.whole > 0)
        nl_tell(file, CF_SEVERITY_NOTE, "%zu whole variable(s) are relaxed", file->outline.whole);
    const cf_code code = name_side(file, &file->columns, NL_COLUMNS, header.variables, 0);
    return code == CF_OK ? name_side(file, &file->rows, NL_ROWS, header.rows, header.objectives)
                         : code;
}

static cf_code add_variables(nl_file *file, worker *survey)
{
    const size_t count = file->header.variables;
    cf_code code = CF_OK;
    double *lower = nl_receive(file, survey, count, sizeof *lower, &code),
           *upper = nl_receive(file, survey, count, sizeof *upper, &code);
    const double *start = nl_receive(file, survey, count, sizeof *start, &code);
    if (code != CF_OK)
        return code;
    bool has_start = false;
    for (size_t j = 0; j < count; j++) {
        /* As in an LP file, a bound of 1e30 is none. */
        lower[j] = lower[j] <= -1e30 ? -INFINITY : lower[j];
        upper[j] = upper[j] >= 1e30 ? INFINITY : upper[j];
        has_start |= !isnan(start[j]);
    }
    const cf_values columns[] = {{.name = "id", .texts = file->columns.all},
                                 {.name = "lower", .numbers = lower},
                                 {.name = "upper", .numbers = upper},
                                 {.name = "start", .numbers = start}};
    return cf_model_add_rows(file->call->model, "variables", count, columns, has_start ? 4 : 3);
}

static cf_code add_constraints(nl_file *file, worker *survey)
{
    const size_t rows = file->header.rows;
    cf_code code = CF_OK;
    const double *lower = nl_receive(file, survey, rows, sizeof *lower, &code),
                 *upper = nl_receive(file, survey, rows, sizeof *upper, &code);
    triples entries;
    if (code == CF_OK)
        code = receive_triples(file, survey, file->outline.entries, rows, &entries);
    return code != CF_OK
               ? code
               : cf_model_add_matrix(file->call->model, rows, file->rows.all, lower, upper,
                                     entries.count, entries.rows, entries.columns, entries.values);
}

/* Moves the diagonal out of the triangle. */
static void take_diagonal(triples *triangle, double *diagonal)
{
    size_t kept = 0;
    for (size_t i = 0; i < triangle->count; i++) {
        if (triangle->rows[i] == triangle->columns[i]) {
            diagonal[triangle->rows[i]] += triangle->values[i];
            continue;
        }
        triangle->rows[kept] = triangle->rows[i];
        triangle->columns[kept] = triangle->columns[i];
        triangle->values[kept++] = triangle->values[i];
    }
    triangle->count = kept;
}

static cf_code add_products(nl_file *file, const triples *triangle)
{
    const char *const *names = file->columns.all;
    const size_t count = file->header.variables;
    const cf_values columns[] = {{"first", NULL, names, (const int32_t *)triangle->rows, count},
                                 {"second", NULL, names, (const int32_t *)triangle->columns, count},
                                 {.name = "coefficient", .numbers = triangle->values}};
    return cf_model_add_rows(file->call->model, "products", triangle->count, columns, 3);
}

static cf_code add_polynomial(nl_file *file, worker *survey, const nl_polynomial *polynomial)
{
    const size_t count = file->header.variables;
    double *diagonal = nl_array(file, count, sizeof *diagonal);
    if (diagonal == NULL)
        return CF_ERROR_MEMORY;
    cf_code code = CF_OK;
    const double *linear = nl_receive(file, survey, count, sizeof *linear, &code);
    triples triangle;
    if (code == CF_OK)
        code = receive_triples(file, survey, polynomial->count, count, &triangle);
    if (code == CF_OK)
        code = check_finite(file, linear, count);
    if (code == CF_OK)
        code = check_finite(file, &polynomial->constant, 1);
    if (code != CF_OK)
        return code;
    take_diagonal(&triangle, diagonal);
    const bool is_linear = polynomial->count == 0;
    const cf_values columns[] = {{.name = "linear", .numbers = linear},
                                 {.name = "quadratic", .numbers = diagonal}};
    code = cf_model_set_rows(file->call->model, "variables", count, columns, is_linear ? 1 : 2);
    if (code == CF_OK && triangle.count > 0)
        code = add_products(file, &triangle);
    return code == CF_OK
               ? put_nl_settings(file, is_linear ? "linear" : "quadratic", polynomial->constant)
               : code;
}

cf_code receive_programme(nl_file *file, worker *survey)
{
    cf_code code = receive_outline(file, survey);
    if (code == CF_OK)
        code = add_variables(file, survey);
    if (code == CF_OK)
        code = add_constraints(file, survey);
    if (code != CF_OK)
        return code;
    nl_polynomial polynomial;
    if (worker_receive(survey, &polynomial, sizeof polynomial))
        return add_polynomial(file, survey, &polynomial);
    if (file->outline.objective == 0)
        return nl_lost(file, survey);
    /* A quadratic that is too large to multiply out ends here too. */
    code = add_general_cost(file);
    return code == CF_OK ? put_nl_settings(file, file->general.cost.name, 0) : code;
}
