#include "model/alternates.h"

#include <math.h>
#include <string.h>

#include "base/input_limits.h"
#include "base/team.h"
#include "model/costs.h"
#include "model/route_finder.h"
#include "model/schema.h"

typedef struct lister {
    cf_route_request request;
    cf_route_finder *finders; /* by worker */
    size_t workers;
    cf_groups arriving;
    uint32_t *batches; /* where each begins among those, and where the last ends */
    size_t batch_count, done;
} lister;

static bool is_stopped(const cf_model *model, double started, double share_done)
{
    const double spent = cf_now() - started;
    const cf_progress progress = {0, NAN, NAN, "listing routes",
                                  share_done > 0 ? spent / share_done - spent : NAN};
    if (spent < cf_option_number(&model->options, CF_OPTION_TIME_LIMIT) &&
        (model->progress == NULL || model->progress(model->progress_user, &progress) == 0))
        return false;
    cf_log_error(model->log, CF_ERROR_STOPPED, cf_model_place(model),
                 "stopped before the routes of the setting 'alternates' had all been listed");
    return true;
}

static bool make_batches(lister *self, cf_pool *pool)
{
    const cf_table *demands = &self->request.model->tables[CF_DEMANDS];
    const size_t nodes = self->request.model->tables[CF_NODES].rows;
    self->batches = CF_NEW(pool, uint32_t, demands->rows / CF_ROUTE_BATCH + nodes + 1);
    if (self->batches == NULL ||
        !cf_group(pool, demands->to, demands->rows, nodes, &self->arriving))
        return false;
    for (size_t node = 0; node < nodes; node++)
        for (uint32_t at = self->arriving.first[node]; at < self->arriving.first[node + 1];
             at += CF_ROUTE_BATCH)
            self->batches[self->batch_count++] = at;
    self->batches[self->batch_count] = (uint32_t)demands->rows;
    return true;
}

static void list_batch(void *context, size_t index, size_t worker)
{
    const lister *self = context;
    const uint32_t *batch = self->batches + self->done + index;
    const bool is_plain = self->request.is_disjoint && self->request.max_links == NULL;
    if (!self->finders[worker].pool.failed)
        (is_plain ? cf_find_disjoint : cf_find_by_yen)(
            &self->finders[worker], self->arriving.items + batch[0], batch[1] - batch[0]);
}

/* A listing that takes under a second is always finished, so that a stopped run has its result. */
static bool list_batches(lister *self, cf_team *team)
{
    enum { BATCHES_BETWEEN_POLLS = 8 };
    const cf_model *model = self->request.model;
    const double started = cf_now();
    for (size_t count; self->done < self->batch_count; self->done += count) {
        if (cf_now() > started + 1 &&
            is_stopped(model, started, (double)self->done / (double)self->batch_count))
            return false;
        count = BATCHES_BETWEEN_POLLS * self->workers;
        count = count < self->batch_count - self->done ? count : self->batch_count - self->done;
        cf_parallel_for(team, count, list_batch, self);
    }
    for (size_t w = 0; w < self->workers; w++)
        if (self->finders[w].pool.failed)
            return CF_NO_MEMORY(model->log);
    return true;
}

/* Puts the routes in the model, in the order of their demands. */
static bool add_routes(const lister *self, cf_model *view, cf_pool *scratch)
{
    const size_t demands = view->tables[CF_DEMANDS].rows;
    size_t *next_route = CF_NEW(scratch, size_t, demands + 1),
           *next_link = CF_NEW(scratch, size_t, demands + 1);
    for (const cf_route_finder *own = self->finders;
         !scratch->failed && own < self->finders + self->workers; own++)
        for (size_t at = 0; at < own->listed_count; at += 2 + own->listed[at + 1]) {
            if (own->listed[at + 1] > CF_MAX_ROUTE_LINKS)
                return CF_REJECT(view->log, cf_model_place(view),
                                 "a route is longer than the limit of %d links",
                                 CF_MAX_ROUTE_LINKS);
            next_route[own->listed[at] + 1]++;
            next_link[own->listed[at] + 1] += own->listed[at + 1];
        }
    bool ok = !scratch->failed;
    for (uint32_t k = 0; ok && k < demands; k++) {
        for (size_t r = 0; ok && r < next_route[k + 1]; r++)
            ok = cf_model_start_route(view, CF_NOWHERE, k);
        next_route[k + 1] += next_route[k];
        next_link[k + 1] += next_link[k];
    }
    if (!ok ||
        !CF_GROW(&view->pool, view->route_links, view->route_links_capacity, next_link[demands]))
        return false;
    for (const cf_route_finder *own = self->finders; own < self->finders + self->workers; own++)
        for (size_t at = 0; at < own->listed_count; at += 2 + own->listed[at + 1]) {
            const uint32_t k = own->listed[at], length = own->listed[at + 1];
            memcpy(view->route_links + next_link[k], own->listed + at + 2,
                   length * sizeof(uint32_t));
            view->first_link[++next_route[k]] = next_link[k] += length;
        }
    return true;
}

/* Other links are closed by a capacity of 0, or a time without end. */
static const double *find_costs(const cf_model *view, cf_pool *pool)
{
    const cf_cost *cost = cf_cost_of(view);
    const cf_table *links = &view->tables[CF_LINKS];
    if (cf_cost_has(cost, CF_TRAIT_TELEPHONE))
        return cf_parameter_values(view, pool, cf_cost_parameter(cost, "links", "cost"));
    double *metric = cf_column_values(view, pool, CF_LINKS, "metric");
    const double *capacity = cf_table_values(links, "capacity"),
                 *time = cf_table_values(links, "time");
    for (size_t link = 0; metric != NULL && link < links->rows; link++)
        if ((capacity != NULL && capacity[link] == 0 &&
             cf_cost_parameter(cost, "links", "capacity") != NULL) ||
            (time != NULL && time[link] == INFINITY &&
             cf_cost_parameter(cost, "links", "time") != NULL))
            metric[link] = INFINITY;
    return metric;
}

bool cf_add_alternates(cf_model *view, cf_pool *scratch)
{
    lister self = {.request = {.model = view,
                               .cost = find_costs(view, scratch),
                               .transit = cf_column_values(view, scratch, CF_NODES, "transit"),
                               .wanted = (size_t)cf_setting_number(view, "alternates") + 1,
                               .is_disjoint = cf_setting_number(view, "disjoint") == 1}};
    if (cf_column_is_given(view, CF_DEMANDS, "max_links"))
        self.request.max_links = cf_column_values(view, scratch, CF_DEMANDS, "max_links");
    if (!cf_no_error(view) || !cf_link_index_create(&self.request.index, view, scratch) ||
        !make_batches(&self, scratch))
        return false;
    cf_team *team = cf_team_create(scratch, (size_t)cf_option_threads(&view->options));
    self.finders = CF_NEW(scratch, cf_route_finder, cf_team_workers(team, SIZE_MAX));
    for (; !scratch->failed && self.workers < cf_team_workers(team, SIZE_MAX); self.workers++)
        self.finders[self.workers].request = &self.request;
    const bool ok =
        !scratch->failed && list_batches(&self, team) && add_routes(&self, view, scratch);
    cf_team_destroy(team);
    for (size_t w = 0; w < self.workers; w++)
        cf_pool_clear(&self.finders[w].pool);
    if (ok)
        CF_TELL(view->log, cf_model_place(view),
                "no routes are listed, so each demand gets its shortest, up to %zu",
                self.request.wanted);
    return ok;
}
