#include "core/methods.h"

#include "core/proof.h"

bool cf_has_fallen(const cf_point *point, size_t variables)
{
    double size = 0;
    for (size_t j = 0; j < variables; j++)
        size += fabs(point->gradient[j] * point->x[j]);
    return point->value < -CF_DUAL_TOLERANCE * size;
}

bool cf_record_point(cf_objective *objective, const cf_point *point, cf_run *run)
{
    cf_gap gap;
    if (run->outer != NULL)
        return cf_run_record(run, point->value,
                             cf_gap_at(objective->programme, point, NULL, run->team).excess);
    return cf_measure_gap(objective, point, run->team, &gap, NULL) &&
           cf_run_record(run, point->value, cf_gap_relative(gap));
}
