#include "asl_call.h"

#include <dlfcn.h>

static void *find(void *handle, const char *name)
{
    void *symbol = handle != NULL ? dlsym(handle, name) : NULL;
    if (symbol == NULL)
        task_refuse("cannot load the AMPL Solver Library (%s); install it (Debian: libamplsolver0)",
                    dlerror());
    return symbol;
}

static void load(asl_library *library)
{
    void *handle = dlopen(ASL_LIBRARY, RTLD_LAZY);
#define ASL_FIND(name) *(void **)&library->name = find(handle, #name);
    ASL_FUNCTIONS(ASL_FIND)
#undef ASL_FIND
    library->operand_kinds = find(handle, "op_typeb_ASL");
}

/* Each thing that the header counts takes at least a byte of the file. */
static void check_counts(const ASL *asl, size_t file_size)
{
    const int counts[] = {n_var, n_con, n_obj, n_lcon, n_cc, nlc, nlo,  nlvc, nlvo, nfunc, nbv,
                          niv,   nlvbi, nlvci, nlvoi,  nzc,  nzo, comb, comc, como, comc1, como1};
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++)
        if (counts[i] < 0 || (size_t)counts[i] > file_size)
            task_report_damage("its header counts more than it holds");
}

FILE *asl_open(const nl_job *job, int kind, asl_library *library, ASL **opened)
{
    load(library);
    ASL *asl = *opened = library->ASL_alloc(kind);
    FILE *rest = library->jac0dim_ASL(asl, job->stub, 0);
    check_counts(asl, job->file_size);
    /* A model file alone never loads code. */
    need_funcadd = 0;
    /* A header that counts too few nonlinear variables would leave stale values in the others. */
    nlvo = n_var;
    x0len = (size_t)n_var * sizeof(double);
    return rest;
}
