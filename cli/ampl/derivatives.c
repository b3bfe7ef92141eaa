/* The workers that evaluate a general objective. They are two, because the reader that gives second
 * derivatives fails wherever those do, as for x^1.5 at 0, and may find them too many. */
#include <math.h>

#include "asl_call.h"

/* False outside the domain. */
static bool evaluate(ASL *asl, int objective, double *x, double *value, double *gradient)
{
    fint error = 0;
    *value = objval(objective, x, &error);
    if (error == 0)
        objgrd(objective, x, gradient, &error);
    bool is_finite = error == 0 && isfinite(*value);
    for (int j = 0; is_finite && j < n_var; j++)
        is_finite = isfinite(gradient[j]);
    /* After an error the library would take what it has half computed as that of this point. */
    if (!is_finite)
        x0kind = ASL_first_x;
    return is_finite;
}

void gradient_task(const nl_job *job)
{
    asl_library library;
    ASL *asl;
    FILE *body = asl_open(job, ASL_read_fg, &library, &asl);
    library.fg_read_ASL(asl, body, 0);
    const size_t count = (size_t)n_var;
    double *x = task_allocate(count, sizeof *x), *answer = task_allocate(count + 1, sizeof *answer);
    for (;;) {
        task_await(x, count * sizeof *x);
        if (!evaluate(asl, job->objective - 1, x, answer, answer + 1)) {
            memset(answer, 0, (count + 1) * sizeof *answer);
            answer[0] = INFINITY;
        }
        task_answer(answer, (count + 1) * sizeof *answer);
    }
}

static size_t answer_pattern(ASL *asl, int objective)
{
    const size_t count = (size_t)sphsetup(objective, 0, 0, 1);
    uint32_t *rows = task_allocate(count, sizeof *rows),
             *columns = task_allocate(count, sizeof *columns);
    for (int j = 0; j < n_var; j++)
        for (fint i = sputinfo->hcolstarts[j]; i < sputinfo->hcolstarts[j + 1]; i++) {
            rows[i] = (uint32_t)sputinfo->hrownos[i];
            columns[i] = (uint32_t)j;
        }
    task_answer(&count, sizeof count);
    task_answer(rows, count * sizeof *rows);
    task_answer(columns, count * sizeof *columns);
    free(rows);
    free(columns);
    return count;
}

void hessian_task(const nl_job *job)
{
    asl_library library;
    ASL *asl;
    FILE *body = asl_open(job, ASL_read_pfgh, &library, &asl);
    library.pfgh_read_ASL(asl, body, ASL_findgroups);
    const size_t count = answer_pattern(asl, job->objective - 1);
    double *x = task_allocate((size_t)n_var, sizeof *x),
           *gradient = task_allocate((size_t)n_var, sizeof *gradient),
           *values = task_allocate(count, sizeof *values), value;
    for (;;) {
        task_await(x, (size_t)n_var * sizeof *x);
        /* Where there are none, those of the last point must do. */
        if (evaluate(asl, job->objective - 1, x, &value, gradient))
            sphes(values, job->objective - 1, NULL, NULL);
        for (size_t i = 0; i < count; i++)
            values[i] = isfinite(values[i]) ? values[i] : 0;
        task_answer(values, count * sizeof *values);
    }
}
