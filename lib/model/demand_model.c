#include "model/demand_model.h"

#include <math.h>

#include "base/input_limits.h"
#include "model/reading.h"
#include "model/schema.h"

/* In the order of the setting's choices. */
typedef enum kind { NO_MODEL, UNIFORM, GRAVITY } kind;

/* Under gravity, a node would send this share of its capacity if it also sent to itself. */
#define GRAVITY_SHARE 0.1

/* The demand from i to j is sent[i] * taken[j]. */
typedef struct masses {
    double *sent, *taken;
} masses;

static kind kind_of(const cf_model *model)
{
    const double choice = cf_setting_number(model, "demand_model");
    return choice == UNIFORM ? UNIFORM : choice == GRAVITY ? GRAVITY : NO_MODEL;
}

bool cf_has_demands(const cf_model *model)
{
    return model->tables[CF_DEMANDS].rows > 0 || kind_of(model) != NO_MODEL;
}

static bool weigh_by_capacity(const cf_model *model, cf_pool *pool, const masses *nodes)
{
    static const cf_parameter CAPACITY = {"links", "capacity", NAN, CF_RANGE_NON_NEGATIVE, NULL};
    const cf_table *links = &model->tables[CF_LINKS];
    const double *capacity = cf_parameter_values(model, pool, &CAPACITY),
                 *two_way = cf_column_values(model, pool, CF_LINKS, "two_way");
    double total = 0;
    if (capacity == NULL || two_way == NULL)
        return false;
    for (size_t link = 0; link < links->rows; link++) {
        const uint32_t ends[2] = {links->from[link], links->to[link]};
        const size_t ways = ends[0] == ends[1] ? 0 : two_way[link] != 0 ? 2 : 1;
        for (size_t back = 0; back < ways; back++) {
            nodes->sent[ends[back]] += capacity[link];
            nodes->taken[ends[!back]] += capacity[link];
            total += capacity[link];
        }
    }
    if (!(total > 0 && isfinite(total)))
        return CF_REJECT_MODEL(model,
                               "demand_model = gravity shares out the links' capacity, which adds "
                               "up to %g; give capacities, or set demand_model = uniform",
                               total);
    for (size_t node = 0; node < model->tables[CF_NODES].rows; node++) {
        nodes->sent[node] *= GRAVITY_SHARE;
        nodes->taken[node] /= total;
    }
    return true;
}

static size_t count_pairs(const masses *nodes, size_t count)
{
    size_t origins = 0, destinations = 0, both = 0;
    for (size_t node = 0; node < count; node++) {
        origins += nodes->sent[node] > 0;
        destinations += nodes->taken[node] > 0;
        both += nodes->sent[node] > 0 && nodes->taken[node] > 0;
    }
    return origins * destinations - both;
}

static bool list_pairs(cf_model *view, const masses *nodes)
{
    const size_t count = view->tables[CF_NODES].rows, pairs = count_pairs(nodes, count);
    cf_table *demands = &view->tables[CF_DEMANDS];
    cf_pool *pool = &view->pool;
    if (pairs > CF_MAX_ROWS)
        return CF_REJECT_MODEL(view,
                               "demand_model would make %zu demands, and a table may have at most "
                               "%d rows; list those that matter",
                               pairs, CF_MAX_ROWS);
    *demands = (cf_table){.capacity = pairs,
                          .line = CF_NEW(pool, uint32_t, pairs),
                          .from = CF_NEW(pool, uint32_t, pairs),
                          .to = CF_NEW(pool, uint32_t, pairs)};
    double *amount = CF_NEW(pool, double, pairs);
    if (pool->failed)
        return false;
    for (uint32_t from = 0; from < count; from++)
        for (uint32_t to = 0; nodes->sent[from] > 0 && to < count; to++) {
            if (to == from || nodes->taken[to] == 0)
                continue;
            demands->from[demands->rows] = from;
            demands->to[demands->rows] = to;
            amount[demands->rows++] = nodes->sent[from] * nodes->taken[to];
        }
    return cf_table_overlay(demands, pool, "amount", amount);
}

bool cf_make_demands(cf_model *view)
{
    const kind chosen = kind_of(view);
    if (chosen == NO_MODEL || view->demands_are_made)
        return true;
    const cf_setting *setting = cf_setting_find(view, "demand_model");
    const cf_place place = setting->place.file != NULL ? setting->place : cf_model_place(view);
    if (!cf_model_is_network(view))
        return CF_REJECT(view->log, place, "demand_model is for networks, and this is none");
    if (view->tables[CF_DEMANDS].rows > 0)
        return CF_REJECT(view->log, place,
                         "demand_model is for a model without demands, and this has %zu; remove "
                         "the setting, or %s",
                         view->tables[CF_DEMANDS].rows,
                         cf_was_applied(view, "demands") ? "set ignore = demands" : "the demands");
    cf_pool scratch = {.log = view->log};
    const size_t count = view->tables[CF_NODES].rows;
    const masses nodes = {cf_pool_filled(&scratch, count, chosen == UNIFORM),
                          cf_pool_filled(&scratch, count, chosen == UNIFORM)};
    view->demands_are_made = true;
    view->has_demand_ids = false;
    const bool ok = !scratch.failed &&
                    (chosen == UNIFORM || weigh_by_capacity(view, &scratch, &nodes)) &&
                    list_pairs(view, &nodes);
    cf_pool_clear(&scratch);
    return ok;
}
