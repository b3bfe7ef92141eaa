#include "core/objective.h"

#include <string.h>

#include "base/parallel.h"
#include "base/symmetric.h"
#include "base/vector.h"

bool cf_objective_complete(cf_objective *objective, cf_pool *pool)
{
    const size_t links = objective->link_count = objective->programme->links;
    objective->is_linear = objective->products == NULL;
    objective->knows_curvature = true;
    for (size_t t = 0; t < objective->term_count; t++) {
        const cf_cost_term *term = &objective->terms[t];
        objective->point_terms += term->on_point != NULL;
        objective->knows_curvature &= term->on_point == NULL || term->on_hessian != NULL;
        objective->costed_links += term->end - term->first;
        objective->is_linear &= term->is_linear;
    }
    const size_t joint_terms = objective->point_terms + (objective->products != NULL);
    objective->is_separable = joint_terms == 0;
    const size_t valued = objective->is_separable || objective->costed_links > 0 ? links : 0;
    objective->every_link = CF_NEW(pool, uint32_t, links);
    objective->links = (cf_link_state){CF_NEW(pool, double, links), CF_NEW(pool, double, valued),
                                       CF_NEW(pool, double, links), CF_NEW(pool, double, valued)};
    objective->spare_gradient =
        CF_NEW(pool, double, joint_terms > 1 ? objective->programme->variables : 0);
    for (size_t link = 0; !pool->failed && link < links; link++)
        objective->every_link[link] = (uint32_t)link;
    return !pool->failed;
}

bool cf_objective_without_cost(cf_objective *copy, const cf_programme *programme,
                               const cf_coupling *coupling, cf_pool *pool)
{
    *copy = (cf_objective){.programme = programme, .coupling = *coupling, .log = pool->log};
    if (coupling->corners > 0) {
        copy->coupling.upper = cf_pool_copy(pool, coupling->upper, coupling->rows, sizeof(double));
        for (size_t c = 0; !pool->failed && c < coupling->corners; c++)
            copy->coupling.upper[coupling->first_corner + c] = INFINITY;
        copy->coupling.corners = 0;
    }
    if (coupling->rows > 0 && !cf_coupling_complete(&copy->coupling, pool))
        return false;
    copy->coupling.unit = coupling->unit;
    return cf_objective_complete(copy, pool);
}

static const cf_cost_term *term_of(const cf_objective *objective, size_t link)
{
    for (size_t t = 0; t < objective->term_count; t++)
        if (link >= objective->terms[t].first && link < objective->terms[t].end)
            return &objective->terms[t];
    return NULL;
}

bool cf_link_is_curved(const cf_objective *objective, size_t link)
{
    const cf_cost_term *term = term_of(objective, link);
    return term != NULL && !term->is_linear;
}

bool cf_has_curved_links(const cf_objective *objective)
{
    for (size_t t = 0; t < objective->term_count; t++)
        if (objective->terms[t].on_links != NULL && !objective->terms[t].is_linear)
            return true;
    return false;
}

/* Hands each run of links that belong to one term to that term. */
bool cf_evaluate_link_terms(const cf_objective *objective, size_t count, const uint32_t *links,
                            const cf_link_state *state)
{
    for (size_t i = 0, end; i < count; i = end) {
        const cf_cost_term *term = term_of(objective, links[i]);
        const cf_link_state part = {state->flow + i, state->value != NULL ? state->value + i : NULL,
                                    state->marginal + i, state->slope + i};
        end = term != NULL && term->end - term->first == objective->link_count ? count : i + 1;
        while (term != NULL && end < count && links[end] >= term->first && links[end] < term->end)
            end++;
        if (term != NULL && !term->on_links(term->context, end - i, links + i, &part))
            return false;
        if (term == NULL)
            *part.marginal = *part.slope = *(part.value != NULL ? part.value : part.slope) = 0;
    }
    return true;
}

bool cf_objective_evaluate_links(cf_objective *objective, size_t count, const uint32_t *links,
                                 const cf_link_state *state)
{
    const cf_coupling *coupling = &objective->coupling;
    if (!cf_evaluate_link_terms(objective, count, links, state))
        return false;
    for (size_t i = 0; coupling->rows > coupling->constraints && i < count; i++) {
        const uint32_t row = coupling->limit_row[links[i]];
        const double price = row == CF_NONE ? 0 : cf_row_price(coupling, row, state->flow[i]);
        state->marginal[i] += price;
        state->slope[i] += price > 0 ? coupling->stiffness[row] : 0;
    }
    return true;
}

bool cf_objective_evaluate_flows(cf_objective *objective, double *value)
{
    const size_t links = objective->link_count;
    cf_sum sum = {0};
    if (objective->costed_links == 0)
        memset(objective->links.marginal, 0, links * sizeof(double));
    else if (!cf_evaluate_link_terms(objective, links, objective->every_link, &objective->links))
        return false;
    for (size_t link = 0; objective->costed_links > 0 && link < links; link++)
        cf_sum_add(&sum, objective->links.value[link]);
    *value = objective->unpriced_value = cf_sum_total(sum) + objective->fixed_cost;
    if (objective->coupling.rows == 0)
        return true;
    cf_coupling_price(&objective->coupling, objective->links.flow);
    *value += objective->coupling.penalty + objective->coupling.level;
    objective->unpriced_value += objective->coupling.corner_cost + objective->coupling.level;
    for (size_t link = 0; link < links; link++)
        objective->links.marginal[link] += cf_link_price(&objective->coupling, link);
    return true;
}

void cf_objective_load_links(cf_objective *objective, const double *x)
{
    const cf_programme *programme = objective->programme;
    double *flow = memset(objective->links.flow, 0, objective->link_count * sizeof *flow);
    for (size_t j = 0; j < programme->variables; j++) {
        const cf_link_list links = cf_links_of(programme, j);
        const double own = x[j];
        for (const uint32_t *link = links.begin; own != 0 && link != links.end; link++)
            flow[*link] += own;
    }
    cf_sum fixed = {0};
    for (size_t j = 0; programme->fixed != NULL && j < programme->variables; j++)
        cf_sum_add(&fixed, programme->fixed[j] * x[j]);
    objective->fixed_cost = cf_sum_total(fixed);
}

typedef struct adder {
    const cf_programme *programme;
    const double *by_link;
    double *by_variable;
} adder;

// NOLINTNEXTLINE(readability-non-const-parameter): other tasks write there
static void add_range(void *context, size_t begin, size_t end, double *sums)
{
    const adder self = *(const adder *)context;
    (void)sums;
    for (size_t j = begin; j < end; j++) {
        const cf_link_list links = cf_links_of(self.programme, j);
        double sum = 0;
        for (const uint32_t *link = links.begin; link != links.end; link++)
            sum += self.by_link[*link];
        self.by_variable[j] += sum;
    }
}

// NOLINTNEXTLINE(readability-non-const-parameter): the tasks write there
void cf_add_over_links(const cf_programme *programme, const double *by_link, double *by_variable)
{
    enum { GRAIN = 8192 };
    cf_parallel_ranges(programme->team, programme->variables, GRAIN, add_range,
                       &(adder){programme, by_link, by_variable}, NULL);
}

bool cf_evaluate_joint_terms(cf_objective *objective, cf_point *point)
{
    const size_t count = objective->programme->variables;
    bool is_first = objective->products == NULL;
    point->value = 0;
    if (!is_first) {
        cf_symmetric_multiply(objective->products, point->x, point->gradient);
        point->value = cf_dot(count, point->x, point->gradient) / 2;
    }
    for (size_t t = 0; t < objective->term_count && point->value < INFINITY; t++) {
        const cf_cost_term *term = &objective->terms[t];
        cf_point own = {point->x, is_first ? point->gradient : objective->spare_gradient, 0};
        if (term->on_point == NULL)
            continue;
        if (!term->on_point(term->context, &own))
            return false;
        point->value += own.value;
        if (!is_first)
            cf_add_multiple(count, 1, own.gradient, point->gradient);
        is_first = false;
    }
    if (is_first)
        memset(point->gradient, 0, count * sizeof(double));
    return true;
}

bool cf_objective_evaluate(cf_objective *objective, cf_point *point)
{
    const cf_programme *programme = objective->programme;
    objective->evaluations++;
    if (!cf_evaluate_joint_terms(objective, point))
        return false;
    objective->unpriced_value = point->value;
    if (point->value == INFINITY ||
        (objective->costed_links == 0 && objective->coupling.rows == 0 && programme->fixed == NULL))
        return true;
    double on_links;
    cf_objective_load_links(objective, point->x);
    if (!cf_objective_evaluate_flows(objective, &on_links))
        return false;
    objective->unpriced_value += point->value;
    point->value += on_links;
    if (programme->fixed != NULL)
        cf_add_multiple(programme->variables, 1, programme->fixed, point->gradient);
    cf_add_over_links(programme, objective->links.marginal, point->gradient);
    return true;
}

bool cf_point_create(cf_point *point, cf_pool *pool, size_t variables)
{
    *point = (cf_point){CF_NEW(pool, double, variables), CF_NEW(pool, double, variables), 0};
    return !pool->failed;
}
