#include "start/elastic.h"

int cf_glpk_bound_type(double lower, double upper)
{
    if (lower == upper)
        return GLP_FX;
    if (isinf(lower))
        return isinf(upper) ? GLP_FR : GLP_UP;
    return isinf(upper) ? GLP_LO : GLP_DB;
}

int cf_elastic_add_row(cf_elastic *lp, double lower, double upper)
{
    const int row = glp_add_rows(lp->problem, 1);
    glp_set_row_bnds(lp->problem, row, cf_glpk_bound_type(lower, upper), lower, upper);
    return row;
}

static double row_unit(const cf_elastic *lp, size_t row)
{
    return cf_exact_unit(lp->coupling->unit[row]);
}

int cf_elastic_add_column(cf_elastic *lp, cf_elastic_column column, double lower, double upper,
                          int block_row, double in_block)
{
    const int number = glp_add_cols(lp->problem, 1);
    int count = 0;
    lp->builder.matrix.columns = 0;
    if (!CF_GROW(&lp->pool, lp->column, lp->capacity, (size_t)number + 1) ||
        !cf_sparse_end_column(&lp->builder))
        return 0;
    const cf_sparse_vector own = cf_sparse_column(&lp->builder.matrix, 0);
    for (const cf_element *at = own.begin; at != own.end; at++) {
        lp->rows[count + 1] = (int)at->row + 1;
        lp->values[count + 1] = at->value * column.unit / row_unit(lp, at->row);
        count += fabs(lp->values[count + 1]) > CF_LEAST_RESIDUAL;
    }
    if (block_row > 0) {
        lp->rows[++count] = block_row;
        lp->values[count] = in_block;
    }
    lower /= column.unit;
    upper /= column.unit;
    lp->column[number] =
        (cf_elastic_column){column.cost * column.unit / lp->cost_unit, column.unit};
    glp_set_mat_col(lp->problem, number, count, lp->rows, lp->values);
    glp_set_col_bnds(lp->problem, number, cf_glpk_bound_type(lower, upper), lower, upper);
    glp_set_obj_coef(lp->problem, number, lp->cost_weight * lp->column[number].cost);
    return number;
}

double cf_elastic_flow(const cf_elastic *lp, int column)
{
    return glp_get_col_prim(lp->problem, column) * lp->column[column].unit;
}

/* Row r has the slack columns 2r + 1, which lowers it, and 2r + 2, which raises it. */
static bool add_rows(cf_elastic *lp)
{
    const cf_coupling *coupling = lp->coupling;
    for (uint32_t row = 0; row < coupling->rows; row++) {
        const double unit = row_unit(lp, row), base = lp->base != NULL ? lp->base[row] : 0;
        const double cost = cf_is_corner(coupling, row) ? cf_most_price(coupling, row)
                                                        : CF_BREAKING_COST * lp->cost_unit / unit;
        cf_elastic_add_row(lp, (coupling->lower[row] - base) / unit,
                           (coupling->upper[row] - base) / unit);
        for (int side = -1; side <= 1; side += 2) {
            cf_sparse_add(&lp->builder, row, side);
            lp->slack_columns = cf_elastic_add_column(
                lp, (cf_elastic_column){cost, unit}, 0,
                isfinite(cf_priced_bound(coupling, row, -side)) ? INFINITY : 0, 0, 0);
            if (lp->slack_columns == 0)
                return false;
        }
    }
    return true;
}

static void read_rows(cf_elastic *lp)
{
    const cf_coupling *coupling = lp->coupling;
    lp->feasible = true;
    for (size_t row = 0; row < coupling->rows; row++) {
        const int number = (int)row + 1;
        const double by = cf_elastic_flow(lp, 2 * number - 1) - cf_elastic_flow(lp, 2 * number),
                     unit = row_unit(lp, row), dual = glp_get_row_dual(lp->problem, number),
                     price = fabs(dual) > CF_LEAST_RESIDUAL ? -dual * lp->cost_unit / unit : 0;
        lp->feasible &=
            by == 0 || cf_is_corner(coupling, row) ||
            fabs(by) <= CF_PROOF_MARGIN * cf_max(fabs(cf_priced_bound(coupling, row, by)), unit);
        lp->price[row] = isfinite(cf_priced_bound(coupling, row, price)) ? price : 0;
    }
}

/* GLPK takes another path after each pause, so it is paused by its work and never by the clock. It
 * can go round in circles, and so gets at most twenty iterations for each row and column. */
static int run_simplex(cf_elastic *lp, const cf_glpk_call *call)
{
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    settings.tol_bnd = CF_ROW_TOLERANCE / 1000;
    settings.tol_dj = CF_DUAL_TOLERANCE / 10;
    const double size = glp_get_num_rows(lp->problem) + glp_get_num_cols(lp->problem),
                 entries = size + glp_get_num_nz(lp->problem);
    double iterations = cf_min(20 * size, lp->most_work / entries);
    int code = GLP_EITLIM;
    while (code == GLP_EITLIM && iterations >= 1 && !call->must_stop) {
        const int before = glp_get_it_cnt(lp->problem);
        settings.it_lim = (int)ceil(cf_min(iterations, CF_GLPK_SLICE / entries));
        code = glp_simplex(lp->problem, &settings);
        const int done = glp_get_it_cnt(lp->problem) - before + 1;
        iterations -= done;
        lp->most_work -= done * entries;
    }
    return code == 0 ? glp_get_status(lp->problem) : GLP_UNDEF;
}

/* Solves and adds columns in turn, until none is wanted or, if that is enough, the rows hold. */
static bool settle(cf_elastic *lp, const cf_glpk_call *call, bool to_optimum)
{
    for (size_t added = 1; added > 0;) {
        added = 0;
        lp->is_solved = run_simplex(lp, call) == GLP_OPT;
        read_rows(lp);
        if (!lp->is_solved || (lp->feasible && !to_optimum))
            break;
        if (lp->columns->generate != NULL && !lp->columns->generate(lp, &added))
            return false;
    }
    return true;
}

/* With a weight of 0 only the slacks cost anything; with 1 they are held at 0. */
static void set_cost_weight(cf_elastic *lp, double weight)
{
    lp->cost_weight = weight;
    for (int column = 1; column <= glp_get_num_cols(lp->problem); column++) {
        const bool is_slack =
            column <= lp->slack_columns && !cf_is_corner(lp->coupling, (size_t)(column - 1) / 2);
        glp_set_obj_coef(lp->problem, column, is_slack ? 1 : weight * lp->column[column].cost);
        if (is_slack && weight > 0)
            glp_set_col_bnds(lp->problem, column, GLP_FX, 0, 0);
    }
}

static bool work(cf_glpk_call *call)
{
    cf_elastic *lp = call->context;
    lp->problem = glp_create_prob();
    lp->cost_weight = 1;
    if (!add_rows(lp) || !lp->columns->build(lp) || !settle(lp, call, lp->to_optimum))
        return false;
    if (!lp->feasible || !lp->is_solved) {
        set_cost_weight(lp, 0);
        if (!settle(lp, call, false))
            return false;
        if (lp->feasible && lp->to_optimum)
            set_cost_weight(lp, 1);
        if (lp->feasible && lp->to_optimum && !settle(lp, call, true))
            return false;
    }
    if (lp->is_solved || lp->feasible)
        lp->columns->collect(lp);
    return true;
}

bool cf_elastic_solve(cf_elastic *lp)
{
    const size_t rows = lp->coupling->rows;
    cf_pool *pool = &lp->pool;
    lp->price = CF_NEW(pool, double, rows);
    lp->values = CF_NEW(pool, double, rows + 2);
    lp->rows = CF_NEW(pool, int, rows + 2);
    cf_glpk_call call = {
        .work = work, .context = lp, .keep_going = cf_run_keeps_going, .watcher = lp->run};
    const bool ok = cf_sparse_begin(&lp->builder, rows, 1, pool) && cf_call_glpk(&call, pool->log);
    if (ok && lp->is_solved && (lp->to_optimum || !lp->feasible))
        cf_coupling_fix_prices(lp->coupling, lp->price);
    cf_pool_clear(pool);
    return ok;
}
