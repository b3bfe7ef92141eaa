/* An .nl file's general objective as a cost, which asks the workers. */
#include <string.h>

#include "nl.h"

static cf_code create(cf_cost_setup *setup, void **state)
{
    nl_file *file = setup->user;
    setup->convex = file->general.is_convex && !file->outline.maximises;
    setup->concave = file->general.is_convex && file->outline.maximises;
    *state = file;
    return CF_OK;
}

static int evaluate(void *state, const double *x, double *value, double *gradient)
{
    nl_file *file = state;
    nl_cost *self = &file->general;
    const size_t size = file->header.variables * sizeof *x;
    if (!worker_send(&self->gradients, x, size) ||
        !worker_receive(&self->gradients, self->answer, sizeof *value + size)) {
        if (self->gradients.process != 0)
            nl_lost(file, &self->gradients);
        return 1;
    }
    *value = self->answer[0];
    memcpy(gradient, self->answer + 1, size);
    return 0;
}

static void lose_hessians(nl_file *file)
{
    worker_stop(&file->general.hessians);
    nl_tell(file, CF_SEVERITY_WARNING,
            "the objective's second derivatives are too much for the AMPL Solver Library, so the "
            "solve may be slow");
}

/* Without the worker, the last values must do. */
static int hessian(void *state, const double *x, cf_hessian *out)
{
    nl_file *file = state;
    nl_cost *self = &file->general;
    if (self->hessians.process != 0 &&
        !(worker_send(&self->hessians, x, file->header.variables * sizeof *x) &&
          worker_receive(&self->hessians, self->values, self->pairs * sizeof *self->values)))
        lose_hessians(file);
    *out = (cf_hessian){self->pairs, self->rows, self->columns, self->values};
    return 0;
}

static bool receive_pattern(nl_file *file)
{
    nl_cost *self = &file->general;
    if (!worker_receive(&self->hessians, &self->pairs, sizeof self->pairs))
        return false;
    self->rows = nl_array(file, self->pairs, sizeof *self->rows);
    self->columns = nl_array(file, self->pairs, sizeof *self->columns);
    self->values = nl_array(file, self->pairs, sizeof *self->values);
    bool ok = self->rows != NULL && self->columns != NULL && self->values != NULL &&
              worker_receive(&self->hessians, self->rows, self->pairs * sizeof *self->rows) &&
              worker_receive(&self->hessians, self->columns, self->pairs * sizeof *self->columns);
    for (size_t i = 0; ok && i < self->pairs; i++)
        ok = self->rows[i] <= self->columns[i] && self->columns[i] < file->header.variables;
    return ok;
}

cf_code add_general_cost(nl_file *file)
{
    nl_cost *self = &file->general;
    self->answer = nl_array(file, file->header.variables + 1, sizeof *self->answer);
    if (self->answer == NULL)
        return CF_ERROR_MEMORY;
    file->job.objective = file->outline.objective;
    cf_code code = nl_start(file, &self->gradients, gradient_task);
    if (code == CF_OK)
        code = nl_start(file, &self->hessians, hessian_task);
    if (code != CF_OK)
        return code;
    self->cost = (cf_cost){.version = CF_COST_VERSION,
                           .name = "nl",
                           .user = file,
                           .create = create,
                           .evaluate = evaluate};
    if (receive_pattern(file))
        self->cost.hessian = hessian;
    else
        lose_hessians(file);
    return cf_model_add_cost(file->call->model, &self->cost);
}
