/* With several hours, a demand's columns are those of its worst hour, and those of links and routes
 * are of the hour with the most traffic. */
#include "telephone/tables.h"

#include "base/arithmetic.h"

typedef struct tabulator {
    cf_result *result;
    const cf_measured *network;
    const cf_trunks *trunks;
    const double *loss, *carried;
    double *error; /* by stream */
    double *flow;  /* by hour * links + link */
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
    double *route_flow =
        cf_result_new_column(self->result, cf_add_listed_routes(self->result), "flow");
    for (size_t stream = 0; route_flow != NULL && stream < trunks->streams; stream++) {
        const size_t hour = stream / trunks->demands, k = stream % trunks->demands;
        for (size_t j = trunks->first_route[k]; j < trunks->first_route[k + 1]; j++) {
            const double flow =
                trunks->traffic[stream] * self->carried[hour * cf_candidate_count(trunks) + j];
            const cf_path path = cf_route_path(trunks, j);
            if (hour == self->busiest)
                route_flow[self->network->chosen ? j : trunks->candidate_row[j]] = flow;
            for (size_t i = 0; i < path.length; i++)
                self->flow[hour * trunks->links + path.links[i]] += flow;
        }
    }
    return route_flow != NULL;
}

/* Returns the blocking by hour and link, or NULL. */
static const double *add_offered(const tabulator *self, cf_result_table *links)
{
    cf_result *result = self->result;
    const cf_hour *hours = self->network->traffic->hours;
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
        peakedness[link] = cf_peakedness_of(hours[self->busiest].load[link]);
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
    return !result->pool.failed;
}

/* The demand's stream that loses most, among those with traffic. */
static size_t worst_stream(const tabulator *self, size_t demand)
{
    const cf_trunks *trunks = self->trunks;
    size_t worst = demand;
    for (size_t stream = demand; stream < trunks->streams; stream += trunks->demands)
        if (trunks->traffic[stream] > 0 &&
            (trunks->traffic[worst] == 0 || self->loss[stream] > self->loss[worst]))
            worst = stream;
    return worst;
}

static cf_interval interval_of(const tabulator *self, size_t stream)
{
    const cf_measured *network = self->network;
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
    const double *by_stream = self->network->cost_by_erlangs;
    double *cost = cf_result_new_column(self->result, demands, "cost_per_erlang");
    for (size_t stream = 0; cost != NULL && stream < trunks->streams; stream++) {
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
    const cf_simulation *simulation = self->network->simulation;
    service found = {0, 0};
    for (size_t k = 0; k < trunks->demands; k++) {
        bool over = false;
        for (size_t hour = first_hour; hour < end_hour; hour++) {
            const size_t stream = hour * trunks->demands + k;
            if (trunks->traffic[stream] == 0)
                continue;
            found.worst_loss = cf_max(self->loss[stream], found.worst_loss);
            over |= simulation != NULL ? cf_misses_target(simulation, stream)
                                       : self->loss[stream] > trunks->target[k];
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
    cf_result_copy_column(result, hours, "amount", trunks->hour_traffic);
    double *mean = cf_result_new_column(result, hours, "mean_loss"),
           *worst = cf_result_new_column(result, hours, "worst_loss"),
           *over = cf_result_new_column(result, hours, "demands_over_target"),
           *busy = cf_result_new_column(result, hours, "busy_cost"),
           *peak = cf_result_new_column(result, hours, "peak_cost");
    for (size_t hour = 0; hour < trunks->hours; hour++) {
        if (result->pool.failed || !cf_names_add(names, &result->pool, trunks->hour_names[hour]))
            return false;
        const service own = service_in(self, hour, hour + 1);
        mean[hour] = cf_hour_loss(trunks, hour, self->loss);
        worst[hour] = own.worst_loss;
        over[hour] = (double)own.over_target;
        busy[hour] = cf_cost_of_circuits(trunks, self->flow + hour * trunks->links);
    }
    for (size_t link = 0; link < trunks->links; link++) {
        size_t busiest = 0;
        for (size_t hour = 1; hour < trunks->hours; hour++)
            if (self->flow[hour * trunks->links + link] >
                self->flow[busiest * trunks->links + link])
                busiest = hour;
        peak[busiest] += trunks->cost[link] * self->network->circuits[link];
    }
    return true;
}

static double find_loss_bound(const tabulator *self)
{
    const cf_measured *network = self->network;
    double bound = 0;
    for (size_t stream = 0; stream < self->trunks->streams; stream++)
        if (self->trunks->traffic[stream] > 0)
            bound = cf_max((network->is_exact != NULL && network->is_exact[stream]
                                ? network->traffic->loss[stream]
                                : interval_of(self, stream).high) /
                               self->trunks->target[stream % self->trunks->demands],
                           bound);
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
    cf_result_put_number(result, "objective", cf_cost_of_circuits(self->trunks, network->circuits));
    cf_result_put_number(result, "circuits", total);
    cf_result_put_number(result, "mean_loss", cf_mean_loss(self->trunks, self->loss));
    cf_result_put_number(result, "worst_loss", all.worst_loss);
    cf_result_put_count(result, "demands_over_target", all.over_target);
    const cf_simulation *simulation =
        network->estimate != NULL ? &network->estimate->simulation : network->simulation;
    if (simulation == NULL || simulation->events == 0)
        return;
    cf_result_put_number(result, "holding_times", cf_simulated_time(simulation));
    cf_result_put_number(result, "events", round(simulation->events));
    cf_result_put_number(result, "loss_bound", find_loss_bound(self));
}

bool cf_tabulate_circuits(cf_result *result, const cf_measured *network)
{
    const cf_trunks *trunks = network->trunks;
    const cf_simulation *simulation = network->simulation;
    const cf_estimate *estimate = network->estimate;
    tabulator self = {.result = result,
                      .network = network,
                      .trunks = trunks,
                      .loss = estimate != NULL     ? estimate->loss
                              : simulation != NULL ? simulation->loss
                                                   : network->traffic->loss,
                      .carried = estimate != NULL     ? estimate->carried
                                 : simulation != NULL ? simulation->carried
                                                      : network->traffic->carried,
                      .error = CF_NEW(&result->pool, double, trunks->streams),
                      .flow = CF_NEW(&result->pool, double, trunks->hours * trunks->links)};
    for (size_t stream = 0; self.error != NULL && stream < trunks->streams; stream++)
        self.error[stream] = estimate != NULL     ? cf_estimate_error(estimate, stream)
                             : simulation != NULL ? simulation->error[stream]
                                                  : NAN;
    for (size_t hour = 1; hour < trunks->hours; hour++)
        if (trunks->hour_traffic[hour] > trunks->hour_traffic[self.busiest])
            self.busiest = hour;
    if (result->pool.failed || !tabulate_links(&self) || !tabulate_demands(&self) ||
        (trunks->hour_names[0] != NULL && !tabulate_hours(&self)))
        return false;
    summarise(&self);
    return !result->pool.failed;
}
