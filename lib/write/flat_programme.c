#include "write/flat_programme.h"

#include "base/group.h"
#include "base/number.h"
#include "cost/built_in.h"
#include "model/costs.h"
#include "model/failures.h"
#include "model/hours.h"
#include "model/reading.h"
#include "problem/cost_inputs.h"
#include "problem/link_functions.h"
#include "problem/problem.h"

/* The columns are what the core calls links, and then any routes. The rows are the blocks, the
 * constraints, and in a network one for each link, which makes its column the sum of its routes. */
typedef struct flattener {
    const cf_model *model;
    cf_pool *pool;
    cf_problem problem;
    cf_flat_programme *flat;
    cf_sparse_builder matrix;
    size_t first_constraint, first_sum;
    double scale;
} flattener;

#define REFUSE(model, place, format, ...)                                                          \
    CF_REJECT((model)->log, place, "an LP or MPS file cannot hold " format, __VA_ARGS__)

static bool check_model(const cf_model *model, const cf_cost *cost)
{
    cf_place place = cf_model_place(model);
    if (cost != &cf_cost_linear && cost != &cf_cost_quadratic)
        return REFUSE(model, place, "the cost '%s'; it must be linear or quadratic", cost->name);
    if (cf_has_functions(model))
        return REFUSE(model, place, "%s", "functions; the cost must be linear or quadratic");
    if (cf_model_is_network(model) && model->tables[CF_ROUTES].rows == 0)
        return REFUSE(model, place, "%s", "routes that are generated; list them under [routes]");
    if (cf_setting_number(model, "objective_scale") == 0)
        return REFUSE(model, place, "%s", "an objective_scale of 0; change it");
    if (cf_has_failures(model, &place))
        return REFUSE(model, place, "%s", "failures; remove them");
    return cf_require_one_hour(model);
}

static bool check_demands(const flattener *self)
{
    const cf_demand_account *account = &self->problem.network.account;
    return account->unreachable_count == 0 || cf_setting_number(self->model, "unreachable") == 1 ||
           REFUSE(self->model, cf_model_place(self->model),
                  "demands that have no route: %s; list their routes, or set unreachable = skip",
                  account->unreachable_names);
}

static const char *block_id(const flattener *self, size_t block)
{
    const cf_model *model = self->model;
    const cf_table_id id = self->problem.is_network ? CF_DEMANDS : CF_BLOCKS;
    const cf_table *table = &model->tables[id];
    return block < table->ids.count
               ? cf_model_id(model, id, block)
               : cf_pool_join(self->pool, cf_model_id(model, CF_NODES, table->from[block]), "-",
                              cf_model_id(model, CF_NODES, table->to[block]));
}

static void describe_rows(const flattener *self)
{
    const cf_programme *programme = &self->problem.programme;
    const cf_coupling *coupling = &self->problem.objective.coupling;
    cf_flat_item *row = self->flat->rows;
    for (size_t k = 0; k < programme->blocks; k++)
        *row++ = (cf_flat_item){block_id(self, k), programme->total[k], programme->total[k]};
    for (size_t i = 0; i < coupling->constraints; i++)
        *row++ = (cf_flat_item){cf_model_id(self->model, CF_CONSTRAINTS, i), coupling->lower[i],
                                coupling->upper[i]};
    for (size_t link = 0; self->problem.is_network && link < programme->links; link++)
        *row++ = (cf_flat_item){
            cf_pool_join(self->pool, "flow", "_", cf_model_id(self->model, CF_LINKS, link)), 0, 0};
}

/* Starts the link's column. Its limit becomes its upper bound. */
static void add_link(flattener *self, size_t link, double lower, double upper)
{
    const cf_coupling *coupling = &self->problem.objective.coupling;
    cf_flat_item *column = &self->flat->columns[link];
    *column = (cf_flat_item){cf_model_id(self->model, cf_table_of_links(&self->problem), link),
                             lower, upper};
    if (coupling->rows == 0)
        return;
    const cf_sparse_vector terms = cf_sparse_column(&coupling->by_link, link);
    for (const cf_element *at = terms.begin; at != terms.end; at++)
        if (at->row < coupling->constraints)
            cf_sparse_add(&self->matrix, (uint32_t)(self->first_constraint + at->row), at->value);
        else
            column->upper = coupling->upper[at->row];
}

static bool add_variables(flattener *self)
{
    const cf_programme *programme = &self->problem.programme;
    const uint32_t *block = self->model->tables[CF_VARIABLES].from;
    size_t *place = CF_NEW(self->pool, size_t, programme->variables);
    if (place == NULL)
        return false;
    for (size_t j = 0; j < programme->variables; j++)
        place[programme->row[j]] = j;
    for (size_t row = 0; row < programme->variables; row++) {
        add_link(self, row, programme->lower[place[row]], programme->upper[place[row]]);
        if (block[row] != CF_NONE)
            cf_sparse_add(&self->matrix, block[row], programme->coefficient[place[row]]);
        if (!cf_sparse_end_column(&self->matrix))
            return false;
    }
    return true;
}

static bool add_route(flattener *self, size_t demand, size_t j)
{
    const cf_programme *programme = &self->problem.programme;
    const double *fixed = self->problem.network.route_fixed;
    const char *owner = self->flat->rows[demand].id;
    char number[CF_NUMBER_SIZE];
    cf_print_whole(number, j - programme->first[demand] + 1);
    self->flat->columns[programme->links + j] = (cf_flat_item){
        cf_pool_join(self->pool, owner, "_", number), programme->lower[j], programme->upper[j]};
    self->flat->linear[programme->links + j] = fixed != NULL ? self->scale * fixed[j] : 0;
    cf_sparse_add(&self->matrix, (uint32_t)demand, 1);
    const cf_link_list links = cf_links_of(programme, j);
    for (const uint32_t *link = links.begin; link != links.end; link++)
        cf_sparse_add(&self->matrix, (uint32_t)(self->first_sum + *link), 1);
    return cf_sparse_end_column(&self->matrix);
}

static bool add_network(flattener *self)
{
    const cf_programme *programme = &self->problem.programme;
    bool ok = true;
    for (size_t link = 0; ok && link < programme->links; link++) {
        add_link(self, link, 0, INFINITY);
        cf_sparse_add(&self->matrix, (uint32_t)(self->first_sum + link), -1);
        ok = cf_sparse_end_column(&self->matrix);
    }
    for (size_t k = 0; k < programme->blocks; k++)
        for (size_t j = programme->first[k]; ok && j < programme->first[k + 1]; j++)
            ok = add_route(self, k, j);
    return ok;
}

/* `diagonal` is by link, or NULL. */
static bool add_quadratic(const flattener *self, const double *diagonal)
{
    const cf_table *products = &self->model->tables[CF_PRODUCTS];
    const size_t columns = self->flat->column_count;
    const double *coefficient =
        cf_column_values(self->model, self->pool, CF_PRODUCTS, "coefficient");
    uint32_t *earlier = CF_NEW(self->pool, uint32_t, products->rows);
    if (coefficient == NULL || earlier == NULL)
        return false;
    for (size_t i = 0; i < products->rows; i++)
        earlier[i] = products->from[i] < products->to[i] ? products->from[i] : products->to[i];
    cf_groups groups;
    cf_sparse_builder builder;
    bool ok = cf_group(self->pool, earlier, products->rows, columns, &groups) &&
              cf_sparse_begin(&builder, columns, columns, self->pool);
    for (uint32_t j = 0; ok && j < columns; j++) {
        if (diagonal != NULL && j < self->problem.programme.links)
            cf_sparse_add(&builder, j, self->scale * diagonal[j]);
        for (size_t at = groups.first[j]; at < groups.first[j + 1]; at++) {
            const uint32_t i = groups.items[at],
                           other = products->from[i] == j ? products->to[i] : products->from[i];
            cf_sparse_add(&builder, other, (other == j ? 2 : 1) * self->scale * coefficient[i]);
        }
        ok = cf_sparse_end_column(&builder);
    }
    if (ok)
        self->flat->quadratic = builder.matrix;
    return ok;
}

static bool check_objective(const flattener *self)
{
    const cf_flat_programme *flat = self->flat;
    for (size_t j = 0; j < flat->column_count; j++) {
        bool is_finite = isfinite(flat->linear[j]);
        for (size_t i = flat->quadratic.first[j]; i < flat->quadratic.first[j + 1]; i++)
            is_finite &= isfinite(2 * flat->quadratic.elements[i].value) != 0;
        if (!is_finite)
            return REFUSE(self->model, cf_model_place(self->model),
                          "the cost of '%.100s', which overflows; use a larger unit",
                          flat->columns[j].id);
    }
    return true;
}

static bool add_objective(const flattener *self, const cf_cost *cost)
{
    const size_t links = self->problem.programme.links;
    const double *const *inputs =
        cf_cost_inputs(self->model, self->pool, cost, (cf_rows){NULL, links});
    if (inputs == NULL)
        return false;
    for (size_t link = 0; link < links; link++)
        self->flat->linear[link] = self->scale * inputs[0][link];
    return add_quadratic(self, cost == &cf_cost_quadratic ? inputs[1] : NULL) &&
           check_objective(self);
}

static bool add_constant(flattener *self, double constant)
{
    const size_t last = self->flat->column_count - 1;
    self->flat->columns[last] = (cf_flat_item){"constant", 1, 1};
    self->flat->linear[last] = constant;
    return cf_sparse_end_column(&self->matrix);
}

static bool flatten(flattener *self, const cf_cost *cost)
{
    const cf_programme *programme = &self->problem.programme;
    const bool is_network = self->problem.is_network;
    const double constant = cf_setting_number(self->model, "objective_offset");
    cf_flat_programme *flat = self->flat;
    self->scale = cf_setting_number(self->model, "objective_scale");
    self->first_constraint = programme->blocks;
    self->first_sum = programme->blocks + self->problem.objective.coupling.constraints;
    flat->maximises = (cf_setting_number(self->model, "maximise") == 1) != (self->scale < 0);
    flat->row_count = self->first_sum + (is_network ? programme->links : 0);
    flat->column_count =
        programme->links + (is_network ? programme->variables : 0) + (constant != 0);
    flat->rows = CF_NEW(self->pool, cf_flat_item, flat->row_count);
    flat->columns = CF_NEW(self->pool, cf_flat_item, flat->column_count);
    flat->linear = CF_NEW(self->pool, double, flat->column_count);
    if (self->pool->failed)
        return false;
    describe_rows(self);
    if (self->pool->failed ||
        !cf_sparse_begin(&self->matrix, flat->row_count, flat->column_count, self->pool) ||
        !(is_network ? add_network(self) : add_variables(self)) ||
        (constant != 0 && !add_constant(self, constant)))
        return false;
    flat->matrix = self->matrix.matrix;
    return !self->pool->failed && add_objective(self, cost);
}

bool cf_flatten(const cf_model *view, cf_pool *pool, cf_flat_programme *flat)
{
    const cf_cost *cost = cf_cost_of(view);
    if (cost == NULL || !check_model(view, cost))
        return false;
    flattener self = {.model = view, .pool = pool, .flat = flat};
    const bool ok = cf_problem_lower(&self.problem, view) &&
                    cf_refuse_planning(&self.problem.planning, view) && check_demands(&self) &&
                    flatten(&self, cost);
    cf_problem_close(&self.problem);
    return ok;
}
