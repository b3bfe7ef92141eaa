/* cf_erlang(): any one of traffic, circuits and loss from the other two. */
#include "base/arithmetic.h"
#include "model/parameter.h"
#include "result/result.h"
#include "teletraffic/dimension.h"
#include "teletraffic/engset.h"

#define MOST_TRAFFIC 1e10
#define MOST_SOURCES 1e6

typedef struct group {
    double traffic, circuits, loss, peakedness;
    bool is_carried; /* the traffic is still what was carried, not what was offered */
    double sources;  /* inf, unless the callers are few */
} group;

/* Returns ln(loss), and sets the overflow's peakedness. Peaked traffic goes by equivalent random
 * theory; smooth traffic, which has no equivalent group, by Hayward's formula. */
static double log_loss_of(const group *own, double *overflow_peakedness)
{
    if (!isinf(own->sources)) {
        *overflow_peakedness = NAN;
        return own->traffic < own->sources
                   ? log(cf_engset(own->traffic, own->sources, own->circuits, 0).loss)
                   : 0;
    }
    const double scale = cf_min(own->peakedness, 1);
    cf_equivalent fit = {.traffic = own->traffic / scale};
    if (own->peakedness > 1)
        cf_fit_equivalent(&fit, own->traffic, own->peakedness);
    const cf_erlang_point point = cf_erlang_at(fit.circuits + own->circuits / scale, fit.traffic);
    *overflow_peakedness =
        scale * cf_riordan_peakedness(fit.traffic * exp(point.log_loss), fit.traffic, point.idle);
    return own->circuits == 0
               ? 0
               : cf_min(point.log_loss +
                            (own->peakedness > 1 ? log(fit.traffic / own->traffic) : 0),
                        0);
}

static bool meets(group own, double circuits)
{
    double unused;
    own.circuits = circuits;
    return log_loss_of(&own, &unused) <= log(own.loss) + 1e-13;
}

static double find_circuits(const group *own)
{
    if (!isinf(own->sources))
        return cf_engset(own->traffic, own->sources, own->sources, own->loss).circuits;
    cf_equivalent fit = {0};
    cf_erlang_root root = {0};
    const double overflow = own->traffic * own->loss;
    return (own->peakedness > 1
                ? cf_size_by_ert(&fit, &root, own->traffic, own->peakedness, overflow)
                : cf_size_by_hayward(&root, own->traffic, own->peakedness, overflow))
        .circuits;
}

/* Loss rises with traffic, so bisection on its logarithm finds it. NaN if it is out of range. */
static double find_traffic(group own)
{
    const double least = own.peakedness > 1 ? 1e-6 : 1e-300;
    double low = least, high = MOST_TRAFFIC, unused;
    for (int i = 0; i < 200 && high > low * (1 + 4e-16); i++) {
        own.traffic = sqrt(low) * sqrt(high);
        if (log_loss_of(&own, &unused) > log(own.loss))
            high = own.traffic;
        else
            low = own.traffic;
    }
    return low > least * 1.001 && high < MOST_TRAFFIC * 0.999 ? own.traffic : NAN;
}

/* The attempts, if that share of the blocked ones are made again. With a share of 1 the traffic is
 * what is carried. It rises with the attempts too, and then towards the number of circuits. */
static double find_attempts(group own, double retry)
{
    const double fresh = own.traffic;
    double low = fresh, high = MOST_TRAFFIC, unused;
    for (int i = 0; i < 200 && high > low * (1 + 4e-16); i++) {
        own.traffic = sqrt(low) * sqrt(high);
        if (own.traffic >= own.sources ||
            own.traffic * (1 - retry - retry * expm1(log_loss_of(&own, &unused))) > fresh)
            high = own.traffic;
        else
            low = own.traffic;
    }
    return (retry < 1 || fresh < own.circuits) && high < MOST_TRAFFIC * 0.999 ? own.traffic : NAN;
}

/* Makes the traffic that of all attempts. */
static bool uncover_attempts(cf_log *log, group *own, double retry)
{
    const double fresh = own->traffic;
    own->traffic = isnan(own->loss) ? find_attempts(*own, retry) : fresh / (1 - retry * own->loss);
    if (isnan(own->traffic) && retry == 1)
        return CF_REJECT(log, CF_NOWHERE,
                         "%g circuits cannot carry %g erlangs: each carries less than one",
                         own->circuits, fresh);
    return own->traffic <= MOST_TRAFFIC ||
           CF_REJECT(log, CF_NOWHERE, "that takes more than %g erlangs of offered traffic",
                     MOST_TRAFFIC);
}

static bool check(cf_log *log, const char *name, double value, double least, double most)
{
    return isnan(value) || (value >= least && value <= most) ||
           CF_REJECT(log, CF_NOWHERE, "%s is %g; it must be from %g to %g", name, value, least,
                     most);
}

static bool check_sources(cf_log *log, const group *own, double retry)
{
    if (isinf(own->sources))
        return true;
    if (own->peakedness != 1 || retry > 0)
        return CF_REJECT(log, CF_NOWHERE,
                         "sources imply a peakedness, and callers who try again; give neither of "
                         "those beside them");
    if (own->traffic >= own->sources)
        return CF_REJECT(log, CF_NOWHERE,
                         "%g sources cannot offer %g erlangs: each offers less than one",
                         own->sources, own->traffic);
    if (own->circuits != floor(own->circuits) && !isnan(own->circuits))
        return CF_REJECT(log, CF_NOWHERE, "with sources, the circuits must be a whole number");
    return check(log, "sources", own->sources, 1, MOST_SOURCES);
}

static void add_congestion(cf_result *result, const group *own, double retry)
{
    if (retry > 0) {
        cf_result_put_number(result, "attempted", own->traffic);
        cf_result_put_number(result, "abandoned",
                             (1 - retry) * own->loss / (1 - retry * own->loss));
    }
    if (isinf(own->sources))
        return;
    const cf_engset_group exact = cf_engset(own->traffic, own->sources, own->circuits, 0);
    cf_result_put_number(result, "peakedness", 1 - own->traffic / own->sources);
    cf_result_put_number(result, "call_congestion", exact.call_congestion);
    cf_result_put_number(result, "time_congestion", exact.time_congestion);
}

static bool calculate(cf_result *result, const void *argument)
{
    cf_log *log = result->model->log;
    group own = *(const group *)argument;
    const double retry = cf_option_number(&result->model->options, CF_OPTION_RETRY),
                 given = own.traffic;
    own.sources = cf_option_number(&result->model->options, CF_OPTION_SOURCES);
    const char *name = own.is_carried ? "carried" : "traffic";
    if (own.is_carried && isnan(own.traffic))
        return CF_REJECT(log, CF_NOWHERE, "give the carried traffic, and circuits or loss");
    if ((isnan(own.traffic) != 0) + (isnan(own.circuits) != 0) + (isnan(own.loss) != 0) != 1)
        return CF_REJECT(log, CF_NOWHERE, "give exactly two of %s, circuits and loss", name);
    if (isnan(own.peakedness))
        own.peakedness = 1;
    if (!isnan(own.loss) && !cf_range_holds(CF_RANGE_FRACTION, own.loss))
        return CF_REJECT(log, CF_NOWHERE, "loss is %g; it must be %s", own.loss,
                         cf_range_text(CF_RANGE_FRACTION));
    if (!check(log, name, own.traffic, 1e-12, MOST_TRAFFIC) ||
        !check(log, "circuits", own.circuits, 0, MOST_TRAFFIC) ||
        !check(log, "loss", own.loss, 1e-250, 1) ||
        !check(log, "peakedness", own.peakedness, 0.01, 1000) ||
        !check(log, "retry", retry, 0, 1) || !check_sources(log, &own, retry) ||
        ((own.is_carried || (retry > 0 && !isnan(given))) &&
         !uncover_attempts(log, &own, own.is_carried ? 1 : retry)) ||
        !check_sources(log, &own, retry))
        return false;

    double whole = ceil(own.circuits), overflow_peakedness;
    if (isnan(own.traffic))
        own.traffic = find_traffic(own);
    if (!(own.traffic < own.sources * (1 - 1e-12)))
        return CF_REJECT(log, CF_NOWHERE,
                         "no traffic up to %g erlangs has that loss on %g circuits",
                         cf_min(own.sources, MOST_TRAFFIC), own.circuits);
    if (isnan(own.circuits)) {
        own.circuits = find_circuits(&own);
        whole = round(own.circuits);
        whole += !meets(own, whole);
    }
    const double loss = exp(log_loss_of(&own, &overflow_peakedness));
    if (isnan(own.loss) || !isinf(own.sources))
        own.loss = loss;
    cf_result_put_number(result, "traffic",
                         isnan(given) || own.is_carried ? own.traffic * (1 - retry * own.loss)
                                                        : given);
    cf_result_put_number(result, "circuits", own.circuits);
    cf_result_put_count(result, "whole_circuits", (size_t)whole);
    cf_result_put_number(result, "loss", own.loss);
    cf_result_put_number(result, "peakedness", own.peakedness);
    cf_result_put_number(result, "overflow_mean", own.traffic * own.loss);
    cf_result_put_number(result, "overflow_variance", own.traffic * own.loss * overflow_peakedness);
    cf_result_put_number(result, "carried", own.traffic * (1 - own.loss));
    add_congestion(result, &own, retry);
    return true;
}

cf_code cf_erlang(cf_model *model, double traffic, double circuits, double loss, double peakedness,
                  cf_result **result)
{
    return cf_result_produce(model, result, calculate,
                             &(group){traffic, circuits, loss, peakedness, false, INFINITY});
}

cf_code cf_erlang_carried(cf_model *model, double carried, double circuits, double loss,
                          double peakedness, cf_result **result)
{
    return cf_result_produce(model, result, calculate,
                             &(group){carried, circuits, loss, peakedness, true, INFINITY});
}
