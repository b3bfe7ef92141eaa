/* The elastic programme with a column for each of the programme's variables. */
#include "core/units.h"
#include "start/coupled.h"

typedef struct listed_columns {
    const cf_objective *objective;
    const double *costs;
    double *x;
    const uint32_t *basic;
} listed_columns;

static bool add_variable(cf_elastic *lp, size_t j, int block_row, double coefficient, bool basic)
{
    const listed_columns *self = lp->context;
    const cf_programme *programme = self->objective->programme;
    const double unit = cf_exact_unit(programme->unit[j]);
    cf_add_to_rows(lp->coupling, cf_links_of(programme, j), 1, NULL, &lp->builder);
    const int column =
        cf_elastic_add_column(lp, (cf_elastic_column){self->costs[j], unit}, programme->lower[j],
                              programme->upper[j], block_row, coefficient * unit);
    if (column > 0)
        glp_set_col_stat(lp->problem, column,
                         basic                               ? GLP_BS
                         : self->x[j] == programme->upper[j] ? GLP_NU
                                                             : GLP_NL);
    return column > 0;
}

static bool build(cf_elastic *lp)
{
    const listed_columns *self = lp->context;
    const cf_programme *programme = self->objective->programme;
    for (size_t k = 0; k < programme->blocks; k++) {
        double largest = 0;
        for (size_t j = programme->first[k]; j < programme->first[k + 1]; j++)
            largest = cf_max(cf_exact_unit(fabs(programme->coefficient[j]) * programme->unit[j]),
                             largest);
        if (largest == 0)
            continue;
        const int row =
            cf_elastic_add_row(lp, programme->total[k] / largest, programme->total[k] / largest);
        if (self->basic[k] != CF_NONE)
            glp_set_row_stat(lp->problem, row, GLP_NS);
        for (size_t j = programme->first[k]; j < programme->first[k + 1]; j++)
            if (!add_variable(lp, j, row, programme->coefficient[j] / largest, j == self->basic[k]))
                return false;
    }
    for (size_t j = programme->first[programme->blocks]; j < programme->variables; j++)
        if (!add_variable(lp, j, 0, 0, false))
            return false;
    return true;
}

static void collect(cf_elastic *lp)
{
    const listed_columns *self = lp->context;
    const cf_programme *programme = self->objective->programme;
    for (size_t j = 0; j < programme->variables; j++) {
        const int column = lp->slack_columns + 1 + (int)j,
                  status = glp_get_col_stat(lp->problem, column);
        if (status == GLP_NL || status == GLP_NU)
            self->x[j] = status == GLP_NL ? programme->lower[j] : programme->upper[j];
        else
            self->x[j] =
                cf_clamp(cf_elastic_flow(lp, column), programme->lower[j], programme->upper[j]);
    }
}

bool cf_start_coupled(cf_elastic *lp, cf_objective *objective, const double *costs, double *x,
                      const uint32_t *basic)
{
    static const cf_columns COLUMNS = {build, NULL, collect};
    const cf_programme *programme = objective->programme;
    const double cost = cf_cost_unit(programme->variables, costs, programme->unit);
    listed_columns self = {.objective = objective, .costs = costs, .basic = basic};
    self.x = x;
    lp->columns = &COLUMNS;
    lp->context = &self;
    lp->coupling = &objective->coupling;
    lp->pool.log = objective->log;
    lp->cost_unit = cost > 0 ? cf_exact_unit(cost) : 1;
    const bool ok = cf_elastic_solve(lp);
    lp->context = NULL;
    return ok;
}
