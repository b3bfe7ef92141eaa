/* The first feasible flow from GLPK's simplex. */
#include <glpk.h>

#include "base/arithmetic.h"
#include "base/glpk_call.h"
#include "start/elastic.h"
#include "start/start.h"

typedef struct job {
    const cf_program *program;
    cf_log *log;
    const double *costs;
    double *x;
    const uint32_t *basic;
    int *column; /* of each variable, or 0 */
} job;

/* A variable that is off its bounds and not basic has no cheapest value, and so is fixed. */
static void add_column(glp_prob *lp, const job *at, size_t j, bool basic, bool fixed, double scale)
{
    const int column = at->column[j];
    const double x = at->x[j];
    fixed = fixed || (!basic && x != at->program->lower[j] && x != at->program->upper[j]);
    const double lower = fixed ? x : at->program->lower[j],
                 upper = fixed ? x : at->program->upper[j];
    glp_set_col_bnds(lp, column, cf_glpk_bound_type(lower, upper), lower, upper);
    glp_set_obj_coef(lp, column, at->costs[j] * scale);
    glp_set_col_stat(lp, column, basic ? GLP_BS : x == upper ? GLP_NU : GLP_NL);
}

static void build(glp_prob *lp, const job *at)
{
    const cf_program *program = at->program;
    /* GLPK's tolerances are absolute, so the costs must be near 1. */
    double largest = 1e-300;
    for (size_t j = 0; j < program->variables; j++)
        largest = cf_max(fabs(at->costs[j]), largest);

    glp_add_rows(lp, (int)program->blocks);
    for (size_t k = 0; k < program->blocks; k++) {
        const int row[2] = {0, (int)k + 1};
        glp_set_row_bnds(lp, row[1], at->basic[k] == CF_NONE ? GLP_FR : GLP_FX, program->total[k],
                         program->total[k]);
        glp_set_row_stat(lp, row[1], at->basic[k] == CF_NONE ? GLP_BS : GLP_NS);
        for (size_t j = program->first[k]; j < program->first[k + 1]; j++) {
            /* At the cheapest vertex no reduced cost has the wrong sign, so a column at zero cannot
             * enter. Leaving those out halves GLPK's time. */
            if (at->x[j] == 0 && j != at->basic[k])
                continue;
            at->column[j] = glp_add_cols(lp, 1);
            glp_set_mat_col(lp, at->column[j], 1, row,
                            (const double[]){0, program->coefficient[j]});
            add_column(lp, at, j, j == at->basic[k], at->basic[k] == CF_NONE, 1 / largest);
        }
    }
}

static bool solve(cf_glpk_call *call)
{
    const job *at = call->context;
    glp_prob *lp = glp_create_prob();
    build(lp, at);
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    settings.pricing = GLP_PT_STD;
    const int code = glp_simplex(lp, &settings);
    if (code != 0 || glp_get_status(lp) != GLP_OPT)
        return CF_FAIL(
            at->log, CF_ERROR_NUMERIC,
            "GLPK found no first feasible flow (code %d, status %d); try --start cheapest", code,
            glp_get_status(lp));
    for (size_t j = 0; j < at->program->variables; j++)
        if (at->column[j] > 0)
            at->x[j] = cf_clamp(glp_get_col_prim(lp, at->column[j]), at->program->lower[j],
                                at->program->upper[j]);
    return true;
}

bool cf_start_glpk(const cf_program *program, cf_log *log, const double *costs, double *x,
                   const uint32_t *basic)
{
    cf_pool pool = {.log = log};
    job at = {.program = program,
              .log = log,
              .costs = costs,
              .basic = basic,
              .column = CF_NEW(&pool, int, program->variables)};
    at.x = x;
    cf_glpk_call call = {.work = solve, .context = &at};
    const bool ok = at.column != NULL && (program->blocks == 0 || cf_call_glpk(&call, log));
    cf_pool_clear(&pool);
    return ok;
}
