/* The tasks of a build without the AMPL Solver Library. */
#include "tasks.h"

void survey_task(const nl_job *job)
{
    (void)job;
    task_refuse("this chainflow was built without the AMPL Solver Library, so it cannot read .nl "
                "files; install that (Debian: libamplsolver-dev) and build it again");
}

void gradient_task(const nl_job *job)
{
    survey_task(job);
}

void hessian_task(const nl_job *job)
{
    survey_task(job);
}
