/* The worker that reads all of an .nl file but a general objective, or refuses it. Its memory lasts
 * until it ends. */
#include <math.h>

#include "asl_call.h"
#include "names.h"

static void answer_header(const ASL_fg *asl)
{
    nl_header header = {(size_t)n_var,   (size_t)n_con, (size_t)n_obj,
                        ampl_options[0], {0},           ampl_vbtol};
    for (int i = 0; i < NL_MOST_OPTIONS; i++)
        header.options[i] = ampl_options[i + 1];
    task_answer(&header, sizeof header);
}

static _Noreturn void refuse_row(const nl_job *job, const ASL_fg *asl, int row)
{
    nl_names names;
    if (!read_names(&names, job->stub, NL_ROWS, (size_t)n_con, (size_t)n_obj))
        task_refuse("out of memory");
    task_refuse("the constraint '%.100s' is nonlinear, and chainflow takes only linear ones; use a "
                "solver such as Ipopt",
                names.all[row]);
}

/* Refuses what the header shows, and chooses the objective. */
static nl_outline make_outline(const nl_job *job, const ASL_fg *asl)
{
    const size_t whole = (size_t)nbv + (size_t)niv + (size_t)nlvbi + (size_t)nlvci + (size_t)nlvoi;
    if (n_cc > 0)
        task_refuse("it has %d complementarity constraint(s), which chainflow cannot solve", n_cc);
    if (n_lcon > 0)
        task_refuse("it has %d logical constraint(s), which chainflow cannot solve", n_lcon);
    if (whole > 0 && !job->relaxes)
        task_refuse("%zu variable(s) must be whole (integer or binary), and chainflow solves for "
                    "real values; set integers=relax to solve without that",
                    whole);
    if (job->objective < 0 && n_obj > 1)
        task_refuse("it has %d objectives; set objno to the one that is wanted, from 1", n_obj);
    if (job->objective > n_obj)
        task_refuse("objno is %d, and it has %d objective(s)", job->objective, n_obj);
    return (nl_outline){(size_t)nzc, whole, job->objective < 0 ? n_obj : job->objective, false};
}

static double *unknown_numbers(int count)
{
    double *numbers = task_allocate((size_t)count, sizeof *numbers);
    for (int i = 0; i < count; i++)
        numbers[i] = NAN;
    return numbers;
}

static void read_body(const asl_library *library, ASL_fg *asl, FILE *body)
{
    LUv = unknown_numbers(n_var);
    Uvx = unknown_numbers(n_var);
    LUrhs = unknown_numbers(n_con);
    Urhsx = unknown_numbers(n_con);
    X0 = unknown_numbers(n_var);
    havex0 = task_allocate((size_t)n_var, 1);
    /* The reader insists on a row or an objective. */
    const int objectives = n_obj;
    n_obj += objectives == 0;
    library->qp_read_ASL((ASL *)asl, body, ASL_keep_all_suffixes | ASL_allow_missing_funcs);
    n_obj = objectives;
}

static void refuse_extras(const ASL_fg *asl)
{
    if (nfunc > 0 && funcs[0] == NULL)
        task_report_damage("a function is missing");
    if (nfunc > 0)
        task_refuse("it uses the imported function '%.100s', and chainflow loads none",
                    funcs[0]->name);
    for (const SufDesc *suffix = asl->i.suffixes[ASL_Sufkind_var]; suffix != NULL;
         suffix = suffix->next)
        if (strcmp(suffix->sufname, "sosno") == 0 || strcmp(suffix->sufname, "sos") == 0)
            task_refuse("it has special ordered sets (the SOS suffix '%s'), as piecewise-linear "
                        "terms may make, and chainflow cannot solve those",
                        suffix->sufname);
}

static void check_bounds(const double *lower, const double *upper, int count)
{
    for (int i = 0; i < count; i++)
        if (isnan(lower[i]) || isnan(upper[i]))
            task_report_damage("a bound is missing");
}

/* The reader takes a file that is cut off between two parts as whole. */
static void check_whole(const ASL_fg *asl)
{
    check_bounds(LUv, Uvx, n_var);
    check_bounds(LUrhs, Urhsx, n_con);
    size_t in_rows = 0, in_objectives = 0;
    for (int i = 0; i < n_con; i++)
        for (const cgrad *term = Cgrad[i]; term != NULL; term = term->next)
            in_rows++;
    for (int i = 0; i < n_obj; i++)
        for (const ograd *term = Ograd[i]; term != NULL; term = term->next)
            in_objectives++;
    if (in_rows != (size_t)nzc || in_objectives != (size_t)nzo)
        task_report_damage("its coefficients are not as many as its header says");
    for (int j = 0; j < n_var; j++)
        if (!isfinite(X0[j]))
            task_report_damage("a start is not finite");
}

/* Moves each row's constant into its bounds. */
static void check_rows(const nl_job *job, const asl_library *library, ASL_fg *asl)
{
    for (int i = 0; i < n_con; i++) {
        double constant;
        if (!is_number(library, con_de[i].e, &constant))
            refuse_row(job, asl, i);
        if (!isfinite(constant))
            task_report_damage("a row's constant is not finite");
        LUrhs[i] -= constant;
        Urhsx[i] -= constant;
    }
}

typedef struct entries {
    size_t count;
    uint32_t *rows, *columns;
    double *values;
} entries;

static entries make_entries(size_t capacity)
{
    return (entries){0, task_allocate(capacity, sizeof(uint32_t)),
                     task_allocate(capacity, sizeof(uint32_t)),
                     task_allocate(capacity, sizeof(double))};
}

static void add_entry(entries *self, int row, int column, double value)
{
    self->rows[self->count] = (uint32_t)row;
    self->columns[self->count] = (uint32_t)column;
    self->values[self->count++] = value;
}

static void answer_entries(entries *self)
{
    task_answer(self->rows, self->count * sizeof *self->rows);
    task_answer(self->columns, self->count * sizeof *self->columns);
    task_answer(self->values, self->count * sizeof *self->values);
    free(self->rows);
    free(self->columns);
    free(self->values);
}

static void answer_constraints(ASL_fg *asl)
{
    for (int j = 0; j < n_var; j++)
        X0[j] = havex0[j] ? X0[j] : NAN;
    task_answer(LUv, (size_t)n_var * sizeof(double));
    task_answer(Uvx, (size_t)n_var * sizeof(double));
    task_answer(X0, (size_t)n_var * sizeof(double));
    task_answer(LUrhs, (size_t)n_con * sizeof(double));
    task_answer(Urhsx, (size_t)n_con * sizeof(double));
    entries matrix = make_entries((size_t)nzc);
    for (int i = 0; i < n_con; i++)
        for (const cgrad *term = Cgrad[i]; term != NULL; term = term->next)
            add_entry(&matrix, i, term->varno, term->coef);
    answer_entries(&matrix);
}

/* `objective` is from 0, or negative for none. */
static void answer_polynomial(const asl_library *library, ASL_fg *asl, int objective)
{
    nl_polynomial polynomial = {0, 0};
    QPinfo *square = NULL;
    if (objective >= 0 && !is_number(library, obj_de[objective].e, &polynomial.constant)) {
        /* This moves the linear terms into the gradient, and leaves just the constant. */
        if (library->mqpcheckv_ASL((ASL *)asl, objective, &square, &(void *){NULL}) < 0)
            return;
        polynomial.constant = ((const expr_n *)obj_de[objective].e)->v;
    }
    entries triangle = make_entries(square != NULL ? (size_t)square->nz / 2 + (size_t)n_var : 0);
    for (int k = 0; square != NULL && k < square->nc; k++)
        for (size_t i = square->colbeg[k]; i < square->colbeg[k + 1]; i++)
            if (square->rowno[i] <= square->colno[k])
                add_entry(&triangle, square->rowno[i], square->colno[k], square->delsq[i]);
    double *linear = task_allocate((size_t)n_var, sizeof *linear);
    for (const ograd *term = objective >= 0 ? Ograd[objective] : NULL; term != NULL;
         term = term->next)
        linear[term->varno] += term->coef;
    polynomial.count = triangle.count;
    task_answer(&polynomial, sizeof polynomial);
    task_answer(linear, (size_t)n_var * sizeof *linear);
    answer_entries(&triangle);
    free(linear);
}

void survey_task(const nl_job *job)
{
    asl_library library;
    ASL *opened;
    FILE *body = asl_open(job, ASL_read_fg, &library, &opened);
    ASL_fg *asl = (ASL_fg *)opened;
    answer_header(asl);
    nl_outline outline = make_outline(job, asl);
    read_body(&library, asl, body);
    refuse_extras(asl);
    check_whole(asl);
    check_rows(job, &library, asl);
    if (outline.objective > 0) {
        check_objective(&library, asl, outline.objective - 1);
        outline.maximises = objtype[outline.objective - 1] != 0;
    }
    task_answer(&outline, sizeof outline);
    answer_constraints(asl);
    answer_polynomial(&library, asl, outline.objective - 1);
}
