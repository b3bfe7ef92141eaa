#include "telephone/failure_table.h"

#include "model/reading.h"

enum { CUT_OFF, MEAN_LOSS, WORST_LOSS, OVER_TARGET, DEMANDS_CUT_OFF, COLUMNS };

typedef struct tabulator {
    const cf_trunks *trunks;
    const double *loss;
    const bool *is_over_target;
    double *columns[COLUMNS];
    uint32_t *worst; /* the demands, and by failure where its own is */
    size_t *first_worst;
    /* Demands that are cut off although their ends work. */
    size_t stranded;
    char example[2 * CF_LABEL_SIZE];
} tabulator;

static void note_cut_off(tabulator *self, size_t scenario, size_t demand)
{
    const cf_trunks *trunks = self->trunks;
    const cf_failure *failure = cf_failure_in(trunks, scenario);
    if (cf_fails_node(failure, trunks->network->origin[demand]) ||
        cf_fails_node(failure, trunks->network->destination[demand]) || self->stranded++ > 0)
        return;
    cf_model_label(trunks->model, CF_DEMANDS, demand, self->example);
    cf_name_scenario(trunks, scenario, self->example, sizeof self->example);
}

/* The amount that is cut off is of the hour in which it is largest. */
static void add_row(tabulator *self, size_t row)
{
    const cf_trunks *trunks = self->trunks;
    const size_t demands = trunks->demands, streams = trunks->hours * demands,
                 offset = (row + 1) * streams;
    double cut_off[CF_MAX_HOURS] = {0}, offered = 0, lost = 0, worst = -1;
    for (size_t k = 0; k < demands; k++) {
        bool is_over = false, is_cut = false;
        for (size_t usual = k; usual < streams; usual += demands) {
            const double traffic = trunks->traffic[offset + usual],
                         loss = self->loss[offset + usual];
            if (traffic < trunks->traffic[usual] && !is_cut)
                note_cut_off(self, (offset + usual) / demands, k);
            is_cut |= traffic < trunks->traffic[usual];
            cut_off[usual / demands] += trunks->traffic[usual] - traffic;
            self->columns[CUT_OFF][row] =
                cf_max(cut_off[usual / demands], self->columns[CUT_OFF][row]);
            offered += traffic;
            lost += traffic * loss;
            is_over |= self->is_over_target[offset + usual];
            if (traffic > 0 && loss > worst) {
                worst = loss;
                self->worst[self->first_worst[row]] = (uint32_t)k;
            }
        }
        self->columns[OVER_TARGET][row] += is_over;
        self->columns[DEMANDS_CUT_OFF][row] += is_cut;
    }
    self->first_worst[row + 1] = self->first_worst[row] + (offered > 0);
    self->columns[MEAN_LOSS][row] = offered > 0 ? lost / offered : NAN;
    self->columns[WORST_LOSS][row] = offered > 0 ? worst : NAN;
}

bool cf_tabulate_failures(cf_result *result, const cf_trunks *trunks, const double *loss,
                          const bool *is_over_target)
{
    const cf_failures *failures = &trunks->planning->failures;
    const size_t count = failures->ids.count;
    if (count == 0)
        return true;
    tabulator self = {trunks, loss, is_over_target, .worst = CF_NEW(&result->pool, uint32_t, count),
                      .first_worst = CF_NEW(&result->pool, size_t, count + 1)};
    cf_result_table *table = cf_result_add_named_rows(result, "failures", &failures->ids);
    self.columns[CUT_OFF] = cf_result_new_column(result, table, "amount_cut_off");
    self.columns[MEAN_LOSS] = cf_result_new_column(result, table, "mean_loss");
    self.columns[WORST_LOSS] = cf_result_new_column(result, table, "worst_loss");
    cf_result_add_field(table, (cf_field){"worst_demand", .ids = CF_DEMANDS, .index = self.worst,
                                          .first = self.first_worst});
    self.columns[OVER_TARGET] = cf_result_new_column(result, table, "demands_over_target");
    self.columns[DEMANDS_CUT_OFF] = cf_result_new_column(result, table, "demands_cut_off");
    if (result->pool.failed)
        return false;
    size_t over_target = 0;
    for (size_t row = 0; row < count; row++) {
        add_row(&self, row);
        over_target += self.columns[OVER_TARGET][row] > 0;
    }
    cf_result_put_count(result, "failures", count);
    cf_result_put_count(result, "failures_over_target", over_target);
    if (self.stranded > 0)
        CF_WARN_MODEL(trunks->model,
                      "in %zu case(s) a failure leaves a demand without any route, as it does %s. "
                      "Those are held to no target; more routes would let them survive",
                      self.stranded, self.example);
    return true;
}
