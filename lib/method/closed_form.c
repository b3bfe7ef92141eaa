#include "method/closed_form.h"

void cf_project(const cf_program *program, double *z, double *weight)
{
    for (size_t k = 0; k < program->blocks; k++)
        cf_block_project(cf_block_at(program, k, false), z, weight);
    for (size_t j = program->first[program->blocks]; j < program->variables; j++)
        z[j] = cf_clamp(z[j], program->lower[j], program->upper[j]);
}

void cf_closed_form(const cf_program *program, const double *gradient, const double *weight,
                    double *direction, double *dual)
{
    for (size_t k = 0; k < program->blocks; k++) {
        const cf_block block = cf_block_at(program, k, false);
        const double multiplier = cf_block_multiplier(block, gradient, weight);
        for (size_t j = block.begin; j < block.end; j++)
            dual[j] = gradient[j] - program->coefficient[j] * multiplier;
    }
    for (size_t j = program->first[program->blocks]; j < program->variables; j++)
        dual[j] = gradient[j];
    for (size_t j = 0; j < program->variables; j++)
        direction[j] = -dual[j] * weight[j];
}
