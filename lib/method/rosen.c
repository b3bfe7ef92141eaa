#include "method/rosen.h"

#include <string.h>

#include "method/active_set.h"

bool cf_rosen_create(cf_rosen *rosen, cf_pool *pool, const cf_program *program)
{
    const size_t size = program->variables + program->blocks;
    if (size > CF_ROSEN_MAX_SIZE)
        return CF_REJECT(
            pool->log, CF_NOWHERE,
            "the rosen method is a dense reference and holds at most %d variables and equalities "
            "together; this model has %zu, so use the block or berry method",
            CF_ROSEN_MAX_SIZE, size);
    *rosen = (cf_rosen){.program = program,
                        .factored_for = cf_pool_filled(pool, program->variables, -1)};
    return cf_dense_create(&rosen->dense, pool, size, program->variables);
}

static double *add_row(cf_dense_projection *dense)
{
    return memset(dense->normals + dense->rows++ * dense->columns, 0,
                  dense->columns * sizeof(double));
}

/* The rows of N: every equality, then the bounds that are held. */
static void build_normals(cf_rosen *rosen, const double *weight)
{
    const cf_program *program = rosen->program;
    rosen->dense.rows = 0;
    for (size_t k = 0; k < program->blocks; k++) {
        double *row = add_row(&rosen->dense);
        for (size_t j = program->first[k]; j < program->first[k + 1]; j++)
            row[j] = program->coefficient[j];
    }
    for (size_t j = 0; j < program->variables; j++)
        if (weight[j] == 0)
            add_row(&rosen->dense)[j] = 1;
}

bool cf_rosen_project(void *state, const double *gradient, const double *weight, double *direction,
                      double *dual)
{
    cf_rosen *rosen = state;
    const size_t count = rosen->program->variables;
    if (memcmp(rosen->factored_for, weight, count * sizeof *weight) != 0) {
        build_normals(rosen, weight);
        cf_dense_factor(&rosen->dense);
        memcpy(rosen->factored_for, weight, count * sizeof *weight);
    }
    cf_dense_apply(&rosen->dense, gradient, direction);
    const double *multiplier = rosen->dense.multipliers + rosen->program->blocks;
    for (size_t j = 0; j < count; j++)
        dual[j] = weight[j] == 0 ? *multiplier++ : 0;
    return true;
}

bool cf_method_rosen(cf_objective *objective, cf_point *point, cf_run *run)
{
    cf_pool pool = {.log = &objective->model->log};
    cf_rosen rosen;
    const bool ok = cf_rosen_create(&rosen, &pool, objective->program) &&
                    cf_active_set_solve(objective, point, run, cf_rosen_project, &rosen);
    cf_pool_clear(&pool);
    return ok;
}
