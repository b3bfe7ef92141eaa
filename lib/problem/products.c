#include "problem/products.h"

#include "base/symmetric.h"
#include "core/convexity.h"
#include "model/schema.h"

static bool add_squares(const cf_binding *binding, const double *squares, const cf_sparse *products,
                        cf_pool *scratch, cf_pool *pool, cf_sparse *sum)
{
    const size_t count = products->columns;
    uint32_t *rows = CF_NEW(scratch, uint32_t, count);
    cf_sparse diagonal;
    for (uint32_t row = 0; rows != NULL && row < count; row++)
        rows[row] = row;
    const cf_triplets entries = {count, rows, rows, squares, binding->place, 0, binding->sign};
    return rows != NULL && cf_symmetric_create(&diagonal, count, entries, scratch) &&
           cf_symmetric_add(products, &diagonal, pool, sum);
}

static bool has_any(const double *values, size_t count)
{
    for (size_t i = 0; values != NULL && i < count; i++)
        if (values[i] != 0)
            return true;
    return false;
}

bool cf_bind_products(const cf_binding *binding, cf_pool *pool)
{
    const double *squares = binding->squares;
    const cf_table *table = &binding->model->tables[CF_PRODUCTS];
    const size_t count = binding->objective->programme->variables;
    if (table->rows == 0)
        return true;
    cf_pool scratch = {.log = pool->log};
    cf_sparse *matrix = CF_NEW(pool, cf_sparse, 1), alone;
    const cf_triplets entries = {
        table->rows,      table->from,
        table->to,        cf_column_values(binding->model, &scratch, CF_PRODUCTS, "coefficient"),
        binding->place,   binding->sign,
        2 * binding->sign};
    const bool ok =
        matrix != NULL && entries.values != NULL &&
        (has_any(squares, count) ? cf_symmetric_create(&alone, count, entries, &scratch) &&
                                       add_squares(binding, squares, &alone, &scratch, pool, matrix)
                                 : cf_symmetric_create(matrix, count, entries, pool));
    binding->objective->products = matrix;
    cf_pool_clear(&scratch);
    return ok;
}

bool cf_judge_products(cf_binding *binding, cf_run *run)
{
    cf_objective *objective = binding->objective;
    cf_convexity shown = CF_CONVEX;
    if (objective->products != NULL && binding->setup.convex &&
        !cf_prove_convexity(objective, run, &shown))
        return false;
    if (shown == CF_NOT_SHOWN_CONVEX && run->stop == CF_GOING)
        CF_TELL(binding->model->log, cf_model_place(binding->model),
                "the products are not shown to be %s, so the status can be stationary at best",
                binding->sign > 0 ? "convex" : "concave");
    binding->setup.convex = binding->setup.convex && shown != CF_NOT_SHOWN_CONVEX;
    objective->may_be_concave = !binding->setup.convex || shown != CF_CONVEX;
    return true;
}
