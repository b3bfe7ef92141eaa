/* The public functions that make a model and add rows to it. A call that fails leaves it usable. */
#include <math.h>
#include <stdlib.h>

#include "api/built_links.h"
#include "cost/built_in.h"
#include "model/costs.h"
#include "model/parameter.h"
#include "model/schema.h"
#include "model/text_cells.h"

const char *cf_version(void)
{
    return PACKAGE_VERSION;
}

cf_model *cf_model_create(void)
{
    struct model_with_log {
        cf_model model;
        cf_log log;
    } *made = calloc(1, sizeof *made);
    cf_model *model = (cf_model *)made;
    if (model == NULL)
        return NULL;
    model->pool.log = model->log = &made->log;
    model->references = 1;
    const cf_cost *const costs[] = {CF_BUILT_IN_COSTS};
    for (size_t i = 0; i < CF_COUNT(costs); i++)
        if (!cf_register_cost(model, CF_NOWHERE, costs[i])) {
            cf_model_free(model);
            return NULL;
        }
    return model;
}

const char *cf_model_error(const cf_model *model)
{
    return model == NULL ? "there is no model" : model->log->error;
}

void cf_model_on_message(cf_model *model, cf_message_callback callback, void *user)
{
    if (model == NULL)
        return;
    model->log->callback = callback;
    model->log->user = user;
}

void cf_model_on_progress(cf_model *model, cf_progress_callback callback, void *user)
{
    if (model == NULL)
        return;
    model->progress = callback;
    model->progress_user = user;
}

/* Starts a call that may change which links a hierarchy builds. */
static bool begin_reshaping(cf_model *model)
{
    if (model != NULL)
        cf_model_forget_built(model);
    return cf_model_begin(model);
}

cf_code cf_model_add_node(cf_model *model, const char *id)
{
    return cf_model_outcome(model,
                            cf_model_begin(model) &&
                                cf_model_add(model, CF_NODES, CF_NOWHERE, id, CF_NONE, CF_NONE));
}

cf_code cf_model_add_link(cf_model *model, const char *id, const char *from, const char *to)
{
    uint32_t tail, head;
    return cf_model_outcome(model, begin_reshaping(model) &&
                                       cf_model_node(model, CF_NOWHERE, from, &tail) &&
                                       cf_model_node(model, CF_NOWHERE, to, &head) &&
                                       cf_model_add(model, CF_LINKS, CF_NOWHERE, id, tail, head));
}

static bool check_value(cf_model *model, const char *name, cf_range range, double value)
{
    return cf_range_holds(range, value) ||
           CF_REJECT(model->log, CF_NOWHERE, "%s is %g; it must be %s", name, value,
                     cf_range_text(range));
}

/* Adds a row with one cell. The column is made first, so that a failure leaves no half row. */
static bool add_with_value(cf_model *model, cf_table_id table, const char *id, uint32_t from,
                           uint32_t to, const char *column, double value)
{
    size_t index;
    return check_value(model, column, cf_schema_column(model, table, column, NULL)->range, value) &&
           cf_table_column(&model->tables[table], &model->pool, column, &index) &&
           cf_model_add(model, table, CF_NOWHERE, id, from, to) &&
           cf_model_put(model, table, column, value);
}

cf_code cf_model_add_demand(cf_model *model, const char *id, const char *from, const char *to,
                            double amount)
{
    uint32_t origin, destination;
    return cf_model_outcome(
        model, begin_reshaping(model) &&
                   cf_model_find(model, CF_NODES, CF_NOWHERE, from, &origin) &&
                   cf_model_find(model, CF_NODES, CF_NOWHERE, to, &destination) &&
                   add_with_value(model, CF_DEMANDS, id, origin, destination, "amount", amount));
}

static bool take_link(cf_model *model, const char *id, uint32_t *link)
{
    return cf_take_link(model, id != NULL ? id : "", link);
}

static bool add_route(cf_model *model, const char *demand, const char *const *links, size_t count)
{
    uint32_t row, link;
    if (count == 0)
        return CF_REJECT(model->log, CF_NOWHERE, "a route needs at least one link");
    /* The first link comes first: a model with a route no longer builds links unless it has one. */
    if (!cf_model_has_argument(model, links, "links") ||
        !cf_model_find(model, CF_DEMANDS, CF_NOWHERE, demand, &row) ||
        !take_link(model, links[0], &link) || !cf_model_start_route(model, CF_NOWHERE, row))
        return false;
    for (size_t i = 0; i < count; i++)
        if (!take_link(model, links[i], &link) || !cf_model_extend_route(model, CF_NOWHERE, link)) {
            model->tables[CF_ROUTES].rows--;
            return false;
        }
    return true;
}

cf_code cf_model_add_route(cf_model *model, const char *demand, const char *const *links,
                           size_t count)
{
    return cf_model_outcome(model, cf_model_begin(model) && add_route(model, demand, links, count));
}

cf_code cf_model_add_class(cf_model *model, const char *id, double pce)
{
    return cf_model_outcome(model,
                            cf_model_begin(model) && add_with_value(model, CF_CLASSES, id, CF_NONE,
                                                                    CF_NONE, "pce", pce));
}

cf_code cf_model_add_function(cf_model *model, const char *id, const char *formula)
{
    double text;
    return cf_model_outcome(
        model, cf_model_begin(model) && cf_model_has_argument(model, formula, "formula") &&
                   cf_text_number(model, CF_NOWHERE, formula, &text) &&
                   cf_text_column(model, CF_FUNCTIONS, "formula", &(size_t){0}) &&
                   cf_model_add(model, CF_FUNCTIONS, CF_NOWHERE, id, CF_NONE, CF_NONE) &&
                   cf_model_put(model, CF_FUNCTIONS, "formula", text));
}

static bool add_turn(cf_model *model, const char *from_link, const char *to_link, double penalty)
{
    cf_table *turns = &model->tables[CF_TURNS];
    uint32_t from, to;
    return check_value(model, "penalty", CF_RANGE_ZERO_TO_INF, penalty) &&
           take_link(model, from_link, &from) && take_link(model, to_link, &to) &&
           cf_table_column(turns, &model->pool, "penalty", &(size_t){0}) &&
           cf_table_add_row(turns, &model->pool, CF_NOWHERE, from, to) &&
           cf_model_put(model, CF_TURNS, "penalty", penalty);
}

cf_code cf_model_add_turn(cf_model *model, const char *from_link, const char *to_link,
                          double penalty)
{
    return cf_model_outcome(model,
                            cf_model_begin(model) && add_turn(model, from_link, to_link, penalty));
}

cf_code cf_model_add_block(cf_model *model, const char *id, double total)
{
    return cf_model_outcome(model,
                            cf_model_begin(model) && add_with_value(model, CF_BLOCKS, id, CF_NONE,
                                                                    CF_NONE, "total", total));
}

cf_code cf_model_add_variable(cf_model *model, const char *id, const char *block)
{
    uint32_t row = CF_NONE;
    return cf_model_outcome(
        model, cf_model_begin(model) &&
                   (block == NULL || cf_model_find(model, CF_BLOCKS, CF_NOWHERE, block, &row)) &&
                   cf_model_add(model, CF_VARIABLES, CF_NOWHERE, id, row, CF_NONE));
}

cf_code cf_model_add_constraint(cf_model *model, const char *id, double lower, double upper)
{
    return cf_model_outcome(
        model,
        cf_model_begin(model) && check_value(model, "upper", CF_RANGE_ANY, upper) &&
            cf_table_column(&model->tables[CF_CONSTRAINTS], &model->pool, "upper", &(size_t){0}) &&
            add_with_value(model, CF_CONSTRAINTS, id, CF_NONE, CF_NONE, "lower", lower) &&
            cf_model_put(model, CF_CONSTRAINTS, "upper", upper));
}

static bool add_coefficient(cf_model *model, cf_table_id table, uint32_t from, uint32_t to,
                            double coefficient)
{
    cf_table *rows = &model->tables[table];
    return cf_table_column(rows, &model->pool, "coefficient", &(size_t){0}) &&
           cf_table_add_row(rows, &model->pool, CF_NOWHERE, from, to) &&
           cf_model_put(model, table, "coefficient", coefficient);
}

static bool add_term(cf_model *model, const char *constraint, const char *id, double coefficient)
{
    uint32_t row, target;
    return check_value(model, "coefficient", CF_RANGE_FINITE, coefficient) &&
           cf_model_find(model, CF_CONSTRAINTS, CF_NOWHERE, constraint, &row) &&
           (cf_model_is_network(model)
                ? take_link(model, id, &target)
                : cf_model_find(model, CF_VARIABLES, CF_NOWHERE, id, &target)) &&
           add_coefficient(model, CF_TERMS, row, target, coefficient);
}

cf_code cf_model_add_term(cf_model *model, const char *constraint, const char *id,
                          double coefficient)
{
    return cf_model_outcome(model,
                            cf_model_begin(model) && add_term(model, constraint, id, coefficient));
}

cf_code cf_model_add_product(cf_model *model, const char *first, const char *second,
                             double coefficient)
{
    uint32_t from, to;
    return cf_model_outcome(model,
                            cf_model_begin(model) &&
                                check_value(model, "coefficient", CF_RANGE_FINITE, coefficient) &&
                                cf_model_find(model, CF_VARIABLES, CF_NOWHERE, first, &from) &&
                                cf_model_find(model, CF_VARIABLES, CF_NOWHERE, second, &to) &&
                                add_coefficient(model, CF_PRODUCTS, from, to, coefficient));
}
