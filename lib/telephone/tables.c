/* With several hours, a demand's columns are those of its worst hour, and those of links and routes
 * are of the hour with the most traffic. Failures show only in their own table and the loss bound.
 */
#include "telephone/tables.h"

#include "base/vector.h"
#include "model/schema.h"
#include "telephone/failure_table.h"

typedef struct tabulator {
    cf_result *result;
    const cf_measured *network;
    const cf_trunks *trunks;
    double *loss, *carried;
    double *error;        /* by stream */
    bool *is_over_target; /* by stream */
    double *flow;         /* by hour * links + link: busy circuits */
    double *minutes;      /* by link */
    size_t busiest;
} tabulator;

bool cf_check_holding_times(const cf_model *model)
{
    return cf_option_number(&model->options, CF_OPTION_HOLDING_TIMES) > 0 ||
           CF_REJECT(
               model->log, cf_model_place(model),
               "holding_times is 0, but this run needs a simulation; only evaluate can do without");
}

void cf_copy_hour_column(cf_result *result, cf_result_table *table, const char *prefix,
                         const char *hour, const double *values)
{
    const char *name = hour != NULL ? cf_pool_join(&result->pool, prefix, ":", hour) : NULL;
    if (name != NULL)
        cf_result_copy_column(result, table, name, values);
}

/* `values` has the table's rows for each hour in turn. */
static void copy_hours(const tabulator *self, cf_result_table *table, const char *prefix,
                       const double *values)
{
    for (size_t hour = 0; hour < self->trunks->hours; hour++)
        cf_copy_hour_column(self->result, table, prefix, self->trunks->hour_names[hour],
                            values + hour * table->rows);
}

static bool tabulate_flows(const tabulator *self)
{
    const cf_trunks *trunks = self->trunks;
    cf_result_table *routes = cf_add_listed_routes(self->result);
    double *route_flow = CF_NEW(&self->result->pool, double, trunks->hours * routes->rows);
    for (size_t stream = 0; route_flow != NULL && stream < trunks->hours * trunks->demands;
         stream++) {
        const size_t hour = stream / trunks->demands, k = stream % trunks->demands;
        for (size_t j = trunks->first_route[k]; j < trunks->first_route[k + 1]; j++) {
            const double flow =
                trunks->traffic[stream] * self->carried[hour * cf_candidate_count(trunks) + j];
            const cf_path path = cf_route_path(trunks, j);
            route_flow[hour * routes->rows +
                       (self->network->chosen ? j : trunks->candidate_row[j])] = flow;
            for (size_t i = 0; i < path.length; i++) {
                self->flow[hour * trunks->links + path.links[i]] += flow * cf_width_of(trunks, k);
                self->minutes[path.links[i]] += flow * cf_minutes_in(trunks, hour);
            }
        }
    }
    if (route_flow == NULL)
        return false;
    cf_result_copy_column(self->result, routes, "flow", route_flow + self->busiest * routes->rows);
    copy_hours(self, routes, "flow", route_flow);
    return true;
}

/* Returns the blocking by hour and link, or NULL. */
static const double *add_offered(const tabulator *self, cf_result_table *links)
{
    cf_result *result = self->result;
    const cf_scenario *hours = self->network->traffic->scenarios;
    double *blocking = CF_NEW(&result->pool, double, self->trunks->hours * links->rows);
    if (blocking == NULL)
        return NULL;
    for (size_t hour = 0; hour < self->trunks->hours; hour++)
        for (size_t link = 0; link < links->rows; link++)
            blocking[hour * links->rows + link] = cf_share_blocked(&hours[hour].groups[link]);
    cf_result_copy_column(result, links, "blocking", blocking + self->busiest * links->rows);
    double *offered = cf_result_new_column(result, links, "offered"),
           *peakedness = cf_result_new_column(result, links, "peakedness");
    for (size_t link = 0; !result->pool.failed && link < links->rows; link++) {
        offered[link] = hours[self->busiest].load[link].mean;
        const cf_group_model *group = &hours[self->busiest].groups[link];
        peakedness[link] = group->grain * cf_peakedness_of(cf_load_in_grains(group));
    }
    return blocking;
}

static bool tabulate_links(const tabulator *self)
{
    cf_result *result = self->result;
    const cf_measured *network = self->network;
    cf_result_table *links = cf_result_add_rows(result, CF_LINKS);
    if (!tabulate_flows(self))
        return false;
    cf_result_copy_column(result, links, "flow", self->flow + self->busiest * links->rows);
    cf_result_copy_column(result, links, "marginal_cost", self->trunks->cost);
    cf_result_copy_column(result, links, "circuits", network->circuits);
    if (network->simulation != NULL)
        cf_result_copy_column(result, links, "congestion",
                              network->simulation->congestion + self->busiest * links->rows);
    const double *blocking = network->traffic != NULL ? add_offered(self, links) : NULL;
    cf_result_copy_column(result, links, "reserve", network->reserve);
    copy_hours(self, links, "flow", self->flow);
    if (network->simulation != NULL)
        copy_hours(self, links, "congestion", network->simulation->congestion);
    else if (blocking != NULL)
        copy_hours(self, links, "blocking", blocking);
    if (cf_column_is_given(self->trunks->model, CF_LINKS, "installed")) {
        cf_result_copy_column(result, links, "installed", self->trunks->installed);
        double *added = cf_result_new_column(result, links, "added");
        for (size_t link = 0; added != NULL && link < links->rows; link++)
            added[link] = cf_max(network->circuits[link] - self->trunks->installed[link], 0);
    }
    if (!isnan(cf_minutes_in(self->trunks, 0)))
        cf_result_copy_column(result, links, "minutes", self->minutes);
    return !result->pool.failed;
}

/* The demand's stream that loses most, among those with traffic. */
static size_t worst_stream(const tabulator *self, size_t demand)
{
    const cf_trunks *trunks = self->trunks;
    size_t worst = demand;
    for (size_t stream = demand; stream < trunks->hours * trunks->demands;
         stream += trunks->demands)
        if (trunks->traffic[stream] > 0 &&
            (trunks->traffic[worst] == 0 || self->loss[stream] > self->loss[worst]))
            worst = stream;
    return worst;
}

/* NaN unless a design knows it. */
static double exact_loss(const cf_measured *network, size_t stream)
{
    return network->correction != NULL ? network->correction->exact_loss[stream] : NAN;
}

static cf_interval interval_of(const tabulator *self, size_t stream)
{
    const cf_measured *network = self->network;
    const double exact = exact_loss(network, stream);
    if (!isnan(exact))
        return (cf_interval){exact, exact};
    return network->estimate != NULL ? cf_estimate_interval(network->estimate, stream)
                                     : cf_loss_interval(network->simulation, stream);
}

static void add_intervals(const tabulator *self, cf_result_table *demands)
{
    cf_result *result = self->result;
    double *error = cf_result_new_column(result, demands, "standard_error"),
           *low = cf_result_new_column(result, demands, "loss_low"),
           *high = cf_result_new_column(result, demands, "loss_high");
    for (size_t k = 0; !result->pool.failed && k < demands->rows; k++) {
        const size_t stream = worst_stream(self, k);
        const cf_interval interval = interval_of(self, stream);
        error[k] = self->error[stream];
        low[k] = interval.low;
        high[k] = interval.high;
    }
}

/* An erlang more in the demand's busiest hour, and in proportion in the others. */
static void add_costs(const tabulator *self, cf_result_table *demands)
{
    const cf_trunks *trunks = self->trunks;
    const size_t usual = trunks->hours * trunks->demands;
    double *by_stream = cf_pool_copy(&self->result->pool, self->network->cost_by_erlangs, usual,
                                     sizeof(double)),
           *cost = cf_result_new_column(self->result, demands, "cost_per_erlang");
    if (self->result->pool.failed)
        return;
    for (size_t stream = usual; stream < trunks->streams; stream++)
        by_stream[stream % usual] +=
            trunks->traffic[stream] > 0 ? self->network->cost_by_erlangs[stream] : 0;
    for (size_t stream = 0; stream < usual; stream++) {
        const size_t k = stream % trunks->demands;
        if (trunks->traffic[stream] > 0 || trunks->peak[k] == 0)
            cost[k] += by_stream[stream] * trunks->traffic[stream] / trunks->peak[k];
    }
    copy_hours(self, demands, "cost_per_erlang", by_stream);
}

static bool tabulate_demands(const tabulator *self)
{
    cf_result *result = self->result;
    const cf_trunks *trunks = self->trunks;
    cf_result_table *demands = cf_result_add_rows(result, CF_DEMANDS);
    cf_result_copy_column(result, demands, "amount", trunks->network->amount);
    cf_result_add_field(demands,
                        (cf_field){.name = "marginal_cost",
                                   .numbers = cf_pool_filled(&result->pool, trunks->demands, NAN)});
    double *worst = cf_result_new_column(result, demands, "loss"),
           *shown = CF_NEW(&result->pool, double, trunks->streams);
    if (result->pool.failed)
        return false;
    for (size_t stream = 0; stream < trunks->streams; stream++)
        shown[stream] = trunks->traffic[stream] > 0 ? self->loss[stream] : NAN;
    for (size_t k = 0; k < trunks->demands; k++)
        worst[k] = shown[worst_stream(self, k)];
    cf_result_copy_column(result, demands, "target", trunks->target);
    if (self->network->simulation != NULL)
        add_intervals(self, demands);
    copy_hours(self, demands, "amount", trunks->traffic);
    copy_hours(self, demands, "loss", shown);
    if (self->network->simulation != NULL)
        copy_hours(self, demands, "standard_error", self->error);
    /* Columns that a release added follow those of the one before. */
    if (self->network->estimate != NULL) {
        add_intervals(self, demands);
        copy_hours(self, demands, "standard_error", self->error);
    }
    if (self->network->cost_by_erlangs != NULL)
        add_costs(self, demands);
    return !result->pool.failed;
}

typedef struct service {
    double worst_loss;
    size_t over_target; /* demands */
} service;

static service service_in(const tabulator *self, size_t first_hour, size_t end_hour)
{
    const cf_trunks *trunks = self->trunks;
    service found = {0, 0};
    for (size_t k = 0; k < trunks->demands; k++) {
        bool over = false;
        for (size_t hour = first_hour; hour < end_hour; hour++) {
            const size_t stream = hour * trunks->demands + k;
            if (trunks->traffic[stream] == 0)
                continue;
            found.worst_loss = cf_max(self->loss[stream], found.worst_loss);
            over |= self->is_over_target[stream];
        }
        found.over_target += over;
    }
    return found;
}

static bool tabulate_hours(const tabulator *self)
{
    cf_result *result = self->result;
    const cf_trunks *trunks = self->trunks;
    cf_names *names = CF_NEW(&result->pool, cf_names, 1);
    cf_result_table *hours = cf_result_add_table(result, "hours", trunks->hours);
    cf_result_add_field(hours, (cf_field){.name = "id", .names = names});
    cf_result_copy_column(result, hours, "amount", trunks->scenario_traffic);
    double *mean = cf_result_new_column(result, hours, "mean_loss"),
           *worst = cf_result_new_column(result, hours, "worst_loss"),
           *over = cf_result_new_column(result, hours, "demands_over_target"),
           *busy = cf_result_new_column(result, hours, "busy_cost"),
           *peak = cf_result_new_column(result, hours, "peak_cost");
    for (size_t hour = 0; hour < trunks->hours; hour++) {
        if (result->pool.failed || !cf_names_add(names, &result->pool, trunks->hour_names[hour]))
            return false;
        const service own = service_in(self, hour, hour + 1);
        mean[hour] = cf_scenario_loss(trunks, hour, self->loss);
        worst[hour] = own.worst_loss;
        over[hour] = (double)own.over_target;
        busy[hour] = cf_dot(trunks->links, trunks->cost, self->flow + hour * trunks->links);
    }
    for (size_t link = 0; link < trunks->links; link++) {
        size_t busiest = 0;
        for (size_t hour = 1; hour < trunks->hours; hour++)
            if (self->flow[hour * trunks->links + link] >
                self->flow[busiest * trunks->links + link])
                busiest = hour;
        peak[busiest] +=
            trunks->cost[link] * cf_max(self->network->circuits[link] - trunks->installed[link], 0);
    }
    return true;
}

static double find_loss_bound(const tabulator *self)
{
    double bound = 0;
    for (size_t stream = 0; stream < self->trunks->streams; stream++)
        if (self->trunks->traffic[stream] > 0)
            bound = cf_max(interval_of(self, stream).high / self->trunks->target[stream], bound);
    return bound;
}

static void summarise(const tabulator *self)
{
    cf_result *result = self->result;
    const cf_measured *network = self->network;
    const service all = service_in(self, 0, self->trunks->hours);
    double total = 0;
    for (size_t link = 0; link < self->trunks->links; link++)
        total += network->circuits[link];
    const double *per_minute = self->trunks->planning->cost_per_minute,
                 rental = cf_cost_of_circuits(self->trunks, network->circuits),
                 usage = per_minute != NULL ? cf_dot(self->trunks->links, per_minute, self->minutes)
                                            : 0;
    cf_result_put_number(result, "objective", rental + usage);
    cf_result_put_number(result, "circuits", total);
    cf_result_put_number(result, "mean_loss", cf_mean_loss(self->trunks, self->loss));
    cf_result_put_number(result, "worst_loss", all.worst_loss);
    cf_result_put_count(result, "demands_over_target", all.over_target);
    cf_result_put_number(result, "rental_cost", rental);
    cf_result_put_number(result, "usage_cost", usage);
    const cf_simulation *simulation =
        network->estimate != NULL ? &network->estimate->simulation : network->simulation;
    if (simulation == NULL || simulation->events == 0)
        return;
    cf_result_put_number(result, "holding_times", cf_simulated_time(simulation));
    cf_result_put_number(result, "events", round(simulation->events));
    cf_result_put_number(result, "loss_bound", find_loss_bound(self));
}

/* A loss that is known exactly takes the place of a simulated one. */
static void take_stream(const tabulator *self, size_t stream)
{
    const cf_trunks *trunks = self->trunks;
    const cf_measured *network = self->network;
    const double exact = exact_loss(network, stream);
    if (!isnan(exact) && trunks->traffic[stream] > 0) {
        self->loss[stream] = exact;
        self->carried[stream / trunks->demands * cf_candidate_count(trunks) +
                      trunks->first_route[stream % trunks->demands]] = 1 - exact;
    }
    self->error[stream] = !isnan(exact)               ? 0
                          : network->estimate != NULL ? cf_estimate_error(network->estimate, stream)
                          : network->simulation != NULL ? network->simulation->error[stream]
                                                        : NAN;
    self->is_over_target[stream] =
        network->simulation != NULL && isnan(exact)
            ? cf_misses_target(network->simulation, stream)
            : trunks->traffic[stream] > 0 && self->loss[stream] > trunks->target[stream];
}

bool cf_tabulate_circuits(cf_result *result, const cf_measured *network)
{
    const cf_trunks *trunks = network->trunks;
    const cf_simulation *simulation = network->simulation;
    const cf_estimate *estimate = network->estimate;
    cf_pool *pool = &result->pool;
    const double *loss = estimate != NULL     ? estimate->loss
                         : simulation != NULL ? simulation->loss
                                              : network->traffic->loss,
                 *carried = estimate != NULL     ? estimate->carried
                            : simulation != NULL ? simulation->carried
                                                 : network->traffic->carried;
    tabulator self = {.result = result,
                      .network = network,
                      .trunks = trunks,
                      .loss = cf_pool_copy(pool, loss, trunks->streams, sizeof *loss),
                      .carried = cf_pool_copy(pool, carried,
                                              trunks->scenarios * cf_candidate_count(trunks),
                                              sizeof *carried),
                      .error = CF_NEW(pool, double, trunks->streams),
                      .is_over_target = CF_NEW(pool, bool, trunks->streams),
                      .flow = CF_NEW(pool, double, trunks->hours * trunks->links),
                      .minutes = CF_NEW(pool, double, trunks->links)};
    for (size_t stream = 0; !pool->failed && stream < trunks->streams; stream++)
        take_stream(&self, stream);
    for (size_t hour = 1; hour < trunks->hours; hour++)
        if (trunks->scenario_traffic[hour] > trunks->scenario_traffic[self.busiest])
            self.busiest = hour;
    if (result->pool.failed || !tabulate_links(&self) || !tabulate_demands(&self) ||
        (trunks->hour_names[0] != NULL && !tabulate_hours(&self)))
        return false;
    summarise(&self);
    return cf_tabulate_failures(result, trunks, self.loss, self.is_over_target) &&
           !result->pool.failed;
}
