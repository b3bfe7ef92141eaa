#include "read/sndlib/sndlib.h"

#include <string.h>

#include "model/link_index.h"
#include "model/schema.h"
#include "read/trips/demands.h"

bool cf_sndlib_check_type(cf_model *model, cf_place place, const char *type, const char *version)
{
    if (cf_word_index("model|solution", type) >= 0)
        return CF_REJECT(model->log, place,
                         "this is an SNDlib %s file, which is not read; give the network file that "
                         "it belongs to",
                         type);
    if (!cf_same_word(type, "network"))
        return CF_REJECT(
            model->log, place,
            "the file holds a '%.40s', not an SNDlib network; export its tables as CSV", type);
    return cf_word_index("|1|1.0", version) >= 0 ||
           cf_refuse(model, place, "version", "the file is of version %.20s, and 1.0 is known",
                     version);
}

void cf_sndlib_add_module(cf_sndlib_link *link, double capacity, double cost)
{
    if (capacity > link->largest_module)
        link->largest_module = capacity;
    if (!(capacity > 0) || (link->smallest_module > 0 && capacity >= link->smallest_module))
        return;
    link->smallest_module = capacity;
    link->smallest_cost = cost;
}

bool cf_sndlib_put_link(cf_model *model, const cf_sndlib_link *link, cf_sndlib_tally *tally)
{
    const double unit_cost =
        link->smallest_module > 0 ? link->smallest_cost / link->smallest_module : 0;
    tally->has_routing_cost |= link->routing_cost != 0;
    tally->has_setup_cost |= link->setup_cost != 0;
    if (!cf_model_put(model, CF_LINKS, "cost", unit_cost) ||
        !cf_model_put(model, CF_LINKS, "linear", link->routing_cost + unit_cost))
        return false;
    if (cf_setting_find(model, "capacity") != NULL)
        return true;
    ++*(link->installed != 0 ? &tally->installed : &tally->from_modules);
    return cf_model_put(model, CF_LINKS, "capacity",
                        link->installed != 0 ? link->installed : link->largest_module);
}

bool cf_sndlib_put_demand(cf_model *model, cf_place place, double unit, double value,
                          cf_sndlib_tally *tally)
{
    if (unit != 1 && !tally->has_routing_unit)
        tally->ignores_routing_unit = cf_is_ignored(model, place, "routing_unit");
    tally->has_routing_unit |= unit != 1;
    if (tally->ignores_routing_unit)
        unit = 1;
    if (!(unit > 0 && isfinite(unit)))
        return cf_refuse(model, place, "routing_unit", "the routing unit is %g, not above 0", unit);
    return cf_model_put(model, CF_DEMANDS, "amount", unit * value);
}

bool cf_sndlib_put_hops(cf_model *model, cf_place place, const char *text)
{
    const double hops = cf_number_in(text);
    if (cf_same_word(text, "UNLIMITED"))
        return true;
    if (isnan(hops))
        return CF_REJECT(model->log, place,
                         "the limit on hops is '%.40s'; it must be a number or UNLIMITED", text);
    return cf_model_put(model, CF_DEMANDS, "max_links", hops);
}

/* Keeps the paths that are within their demand's limit on hops. */
static bool drop_long_paths(cf_model *model, cf_pool *pool, const double *hops)
{
    cf_table *routes = &model->tables[CF_ROUTES];
    bool *is_served = CF_NEW(pool, bool, model->tables[CF_DEMANDS].rows);
    size_t *first = model->first_link, kept = 0;
    if (is_served == NULL)
        return false;
    for (size_t r = 0; r < routes->rows; r++)
        is_served[routes->from[r]] |= !((double)(first[r + 1] - first[r]) > hops[routes->from[r]]);
    for (size_t r = 0, begin = 0; r < routes->rows; r++) {
        const uint32_t demand = routes->from[r];
        const size_t length = first[r + 1] - begin;
        const uint32_t *links = model->route_links + begin;
        if (!is_served[demand])
            return cf_refuse(model, cf_table_place(routes, r), "max_path_length",
                             "every path of the demand '%.100s' is longer than its limit on hops",
                             cf_model_id(model, CF_DEMANDS, demand));
        begin += length;
        if ((double)length > hops[demand])
            continue;
        if (length > 0)
            memmove(model->route_links + first[kept], links, length * sizeof *links);
        routes->from[kept] = demand;
        routes->line[kept] = routes->line[r];
        first[kept + 1] = first[kept] + length;
        kept++;
    }
    if (kept < routes->rows)
        CF_TELL_MODEL(model,
                      "%zu path(s) are longer than their demand's limit on hops, and are left out",
                      routes->rows - kept);
    routes->rows = kept;
    return true;
}

static bool settle_paths(cf_model *model, cf_pool *pool)
{
    const cf_place file = cf_model_place(model);
    cf_table *routes = &model->tables[CF_ROUTES], *demands = &model->tables[CF_DEMANDS];
    const cf_column *hops = cf_table_find_column(demands, "max_links");
    if (routes->rows > 0 && cf_is_ignored(model, file, "admissible_paths"))
        routes->rows = 0;
    if (routes->rows > 0 && !cf_applied(model, file, "admissible_paths", "as the only routes"))
        return false;
    if (hops == NULL)
        return true;
    const bool ignored = cf_is_ignored(model, file, "max_path_length");
    for (size_t k = 0; ignored && k < demands->rows; k++)
        hops->values[k] = NAN;
    return ignored || (cf_applied(model, file, "max_path_length", "as max_links") &&
                       drop_long_paths(model, pool, hops->values));
}

static bool list_fields(cf_model *model, const cf_sndlib_tally *tally, const char *cost)
{
    const cf_place file = cf_model_place(model);
    const bool is_linear = cf_same_word(cost, "linear"),
               buys_capacity = is_linear || cf_same_word(cost, "overflow");
    if (buys_capacity && tally->has_setup_cost)
        CF_TELL_MODEL(model, "set-up costs are left out, as in a model without fixed charges");
    return cf_applied(model, file, "demand_value", "%s", "") &&
           (!tally->has_routing_unit || tally->ignores_routing_unit ||
            cf_applied(model, file, "routing_unit", "multiplies the value")) &&
           (!buys_capacity && tally->installed > 0 ? cf_applied : cf_passed_over)(
               model, file, "pre_installed_capacity", "%s", "") &&
           (buys_capacity || tally->from_modules > 0 ? cf_applied : cf_passed_over)(
               model, file, "modules", "%s", "") &&
           (!tally->has_routing_cost ||
            (is_linear ? cf_applied : cf_passed_over)(model, file, "routing_cost", "%s", "")) &&
           (!tally->has_setup_cost || cf_passed_over(model, file, "setup_cost", "%s", "")) &&
           cf_passed_over(model, file, "pre_installed_capacity_cost", "%s", "");
}

bool cf_sndlib_finish(cf_model *model, cf_pool *pool, const cf_sndlib_tally *tally)
{
    if (!settle_paths(model, pool) || !cf_read_demands(model, pool, &(cf_demand_source){0}))
        return false;
    if (cf_setting_find(model, "two_way") == NULL) {
        const cf_table *links = &model->tables[CF_LINKS];
        cf_link_index index;
        bool both = cf_link_index_create(&index, model, pool);
        for (size_t link = 0; both && link < links->rows; link++)
            both = cf_links_between(&index, links->to[link], links->from[link], &(uint32_t){0}) > 0;
        if (pool->failed || !cf_setting_put(model, CF_NOWHERE, "two_way", both ? "false" : "true"))
            return false;
        CF_TELL_MODEL(model, "%s; the setting two_way overrides that",
                      both ? "both directions are listed, so links are one-way"
                           : "each link is shared by both directions");
    }
    if (cf_setting_find(model, "cost") == NULL)
        CF_TELL_MODEL(
            model,
            "the file gives no delay function, so the cost is kleinrock; --cost overrides that");
    const char *cost = cf_setting_text(model, "cost", "kleinrock");
    if (!cf_same_word(cost, "kleinrock"))
        CF_TELL_MODEL(model, "a unit of flow or a circuit costs what a unit of the link's smallest "
                             "module does, and installed capacity is no limit");
    else if (tally->installed + tally->from_modules > 0)
        CF_TELL_MODEL(model,
                      "capacity is what is installed on %zu link(s), and one of the largest module "
                      "on %zu; the setting capacity overrides that",
                      tally->installed, tally->from_modules);
    return cf_setting_imply(model, CF_NOWHERE, "cost", cost) && list_fields(model, tally, cost);
}
