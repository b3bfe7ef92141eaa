/* The first feasible flow from GLPK's simplex. */
#include <glpk.h>

#include "base/arithmetic.h"
#include "base/glpk_call.h"
#include "start/elastic.h"
#include "start/start.h"

typedef struct vertex_check {
    const cf_programme *programme;
    const double *costs;
    double *x;
    const uint32_t *basic;
    int *column; /* of each variable, or 0 */
} vertex_check;

/* A variable that is off its bounds and not basic has no cheapest value, and so is fixed. */
static void add_column(glp_prob *lp, const vertex_check *self, size_t j, bool basic, bool fixed,
                       double scale)
{
    const int column = self->column[j];
    const double x = self->x[j];
    fixed = fixed || (!basic && x != self->programme->lower[j] && x != self->programme->upper[j]);
    const double lower = fixed ? x : self->programme->lower[j],
                 upper = fixed ? x : self->programme->upper[j];
    glp_set_col_bnds(lp, column, cf_glpk_bound_type(lower, upper), lower, upper);
    glp_set_obj_coef(lp, column, self->costs[j] * scale);
    glp_set_col_stat(lp, column, basic ? GLP_BS : x == upper ? GLP_NU : GLP_NL);
}

static void build(glp_prob *lp, const vertex_check *self)
{
    const cf_programme *programme = self->programme;
    /* GLPK's tolerances are absolute, so the costs must be near 1. */
    double largest = 1e-300;
    for (size_t j = 0; j < programme->variables; j++)
        largest = cf_max(fabs(self->costs[j]), largest);

    glp_add_rows(lp, (int)programme->blocks);
    for (size_t k = 0; k < programme->blocks; k++) {
        const int row[2] = {0, (int)k + 1};
        glp_set_row_bnds(lp, row[1], self->basic[k] == CF_NONE ? GLP_FR : GLP_FX,
                         programme->total[k], programme->total[k]);
        glp_set_row_stat(lp, row[1], self->basic[k] == CF_NONE ? GLP_BS : GLP_NS);
        for (size_t j = programme->first[k]; j < programme->first[k + 1]; j++) {
            /* At the cheapest vertex no reduced cost has the wrong sign, so a column at zero cannot
             * enter. Leaving those out halves GLPK's time. */
            if (self->x[j] == 0 && j != self->basic[k])
                continue;
            self->column[j] = glp_add_cols(lp, 1);
            glp_set_mat_col(lp, self->column[j], 1, row,
                            (const double[]){0, programme->coefficient[j]});
            add_column(lp, self, j, j == self->basic[k], self->basic[k] == CF_NONE, 1 / largest);
        }
    }
}

static bool solve(cf_glpk_call *call)
{
    const vertex_check *self = call->context;
    glp_prob *lp = glp_create_prob();
    build(lp, self);
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    settings.pricing = GLP_PT_STD;
    /* The vertex is feasible as it is, so it stands if GLPK finds nothing better at once. */
    settings.it_lim = (int)(CF_GLPK_SLICE / (double)(self->programme->variables + 1));
    if (glp_simplex(lp, &settings) != 0 || glp_get_status(lp) != GLP_OPT)
        return true;
    for (size_t j = 0; j < self->programme->variables; j++)
        if (self->column[j] > 0)
            self->x[j] = cf_clamp(glp_get_col_prim(lp, self->column[j]), self->programme->lower[j],
                                  self->programme->upper[j]);
    return true;
}

bool cf_start_glpk(const cf_programme *programme, cf_log *log, const double *costs, double *x,
                   const uint32_t *basic)
{
    cf_pool pool = {.log = log};
    vertex_check self = {.programme = programme,
                         .costs = costs,
                         .basic = basic,
                         .column = CF_NEW(&pool, int, programme->variables)};
    self.x = x;
    cf_glpk_call call = {.work = solve, .context = &self};
    const bool ok = self.column != NULL && (programme->blocks == 0 || cf_call_glpk(&call, log));
    cf_pool_clear(&pool);
    return ok;
}
