#include "teletraffic/engset.h"

#include "base/arithmetic.h"

/* Each is the time congestion, weighed by the callers who are idle while the group is full. */
cf_engset_group cf_engset(double erlangs, double sources, double most, double enough)
{
    const double per_idle_source = erlangs / (sources - erlangs);
    cf_engset_group group = {0, 1, 1, 1};
    while (group.circuits < most && group.loss > enough) {
        const double rate = (sources - group.circuits) * per_idle_source * group.time_congestion;
        group.circuits++;
        group.time_congestion = rate / (group.circuits + rate);
        group.loss = group.time_congestion * cf_max(1 - group.circuits / sources, 0);
        group.call_congestion = group.loss * sources / (sources - erlangs * (1 - group.loss));
    }
    if (group.loss == 0 && enough == 0 && group.circuits < most)
        group = (cf_engset_group){most, 0, 0, 0};
    return group;
}
