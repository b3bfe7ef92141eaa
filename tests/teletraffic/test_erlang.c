/* Erlang's formula, its inverse, and dimensioning. */
#include "support.h"
#include "teletraffic/elementary.h"
#include "teletraffic/tracking.h"

static double loss(double circuits, double traffic)
{
    return exp(cf_erlang_at(circuits, traffic).log_loss);
}

static void loss_matches_forty_digit_quadrature(void **state)
{
    (void)state;
    static const double VALUES[][3] = {
        {3, 10.4, 0.741142116193508},          {32.4, 30, 0.0897575125184326},
        {10000, 12000, 0.167080867625939},     {100, 20, 2.79966632549908e-37},
        {0.5, 0.1, 0.330270035159277},         {9, 800, 0.988764186273013},
        {899999, 899061, 0.000307374082770231}};
    for (size_t i = 0; i < LENGTH(VALUES); i++) {
        cf_erlang_sample sample = {.circuits = VALUES[i][0], .traffic = VALUES[i][1]};
        cf_erlang_at_each(1, &sample);
        assert_relative(sample.loss, VALUES[i][2], 1e-12);
        assert_relative(loss(VALUES[i][0], VALUES[i][1]), VALUES[i][2], 1e-12);
    }
}

/* The textbook recurrence, started far enough down for its first value not to matter. */
static double loss_by_recurrence(long circuits, double traffic)
{
    const long first = (long)fmax(0, fmin((double)circuits, traffic) - 40 * sqrt(traffic) - 100);
    long double inverse = 1;
    for (long n = first + 1; n <= circuits; n++)
        inverse = 1 + inverse * n / traffic;
    return (double)(1 / inverse);
}

static void loss_matches_the_recurrence_from_a_milli_erlang_to_ten_million(void **state)
{
    (void)state;
    uint64_t seed = 3;
    for (int i = 0; i < 1500; i++) {
        const double traffic = pow(10, uniform(&seed, -3, 7));
        const double size = i % 3 == 0 ? traffic * uniform(&seed, 0, 1)
                                       : traffic + uniform(&seed, -6, 12) * (sqrt(traffic) + 1);
        const long circuits = (long)fmax(0, size);
        assert_relative(loss((double)circuits, traffic), loss_by_recurrence(circuits, traffic),
                        1e-11);
    }
}

static void real_circuits_obey_the_recurrence_and_invert(void **state)
{
    (void)state;
    uint64_t seed = 4;
    cf_erlang_root root = {0};
    for (int i = 0; i < 3000; i++) {
        const double traffic = pow(10, uniform(&seed, -3, 6)), spread = sqrt(traffic) + 1;
        const double circuits = fabs(traffic + uniform(&seed, -5, 5) * spread) + 0.01,
                     overflow = traffic * loss(circuits, traffic);
        assert_relative(loss(circuits + 1, traffic), overflow / (circuits + 1 + overflow), 1e-11);
        const double h = 1e-5 * spread;
        assert_relative(cf_erlang_at(circuits, traffic).slope,
                        (cf_erlang_at(circuits + h, traffic).log_loss -
                         cf_erlang_at(circuits - h, traffic).log_loss) /
                            (2 * h),
                        1e-6);
        cf_erlang_invert(&root, traffic, overflow);
        assert_near(root.circuits, circuits, 1e-10);
    }
}

static void overflow_peakedness_matches_published_values(void **state)
{
    (void)state;
    static const double VALUES[][2] = {{1, 1.04}, {10, 1.61}, {20, 2.61}};
    for (size_t i = 0; i < LENGTH(VALUES); i++) {
        cf_erlang_root root = {0};
        cf_erlang_invert(&root, 20, 20 * loss(VALUES[i][0], 20));
        assert_near(cf_overflow_peakedness(&root).value, VALUES[i][1], 0.005);
    }
}

/* The overflow of a real group must be fitted by that very group. */
static void the_equivalent_group_is_recovered(void **state)
{
    (void)state;
    uint64_t seed = 5;
    cf_equivalent fit = {0};
    for (int i = 0; i < 3000; i++) {
        const double traffic = pow(10, uniform(&seed, -2, 5)),
                     circuits = uniform(&seed, 0.02, 1) * (traffic + 3 * sqrt(traffic) + 2);
        const cf_erlang_point point = cf_erlang_at(circuits, traffic);
        const double mean = traffic * exp(point.log_loss),
                     peakedness = cf_riordan_peakedness(mean, traffic, point.idle);
        cf_fit_equivalent(&fit, mean, peakedness);
        assert_relative(fit.traffic, traffic, 1e-7);
        cf_erlang_root root = {0};
        const double extra = 2 + sqrt(traffic);
        assert_near(
            cf_size_by_ert(&fit, &root, mean, peakedness, traffic * loss(circuits + extra, traffic))
                .circuits,
            extra, 1e-7);
    }
}

static void exp_and_log_match_the_c_library(void **state)
{
    (void)state;
    uint64_t seed = 6;
    for (int i = 0; i < 20000; i++) {
        const double x = uniform(&seed, -700, 700), y = exp(uniform(&seed, -300, 300)),
                     near = y * (1 + pow(10, uniform(&seed, -12, 0))), far = exp(x / 2);
        assert_relative(cf_exp(x), exp(x), 5e-16);
        assert_relative(cf_log_ratio(near, y), log1p((near - y) / y), 1e-15);
        assert_near(cf_log_ratio(far, y), log(far / y), 1e-15);
    }
}

/* Light and heavy traffic share each batch, whose length is rarely a whole number of vectors. */
static void batches_match_the_recurrence_and_differences(void **state)
{
    (void)state;
    uint64_t seed = 7;
    for (size_t count = CF_BATCH; count > 0; count = count * 4 / 5) {
        cf_erlang_sample samples[CF_BATCH];
        for (size_t i = 0; i < count; i++) {
            const double traffic = pow(10, uniform(&seed, -4, 6));
            const double size = i % 3 == 0 ? traffic * uniform(&seed, 0, 1)
                                           : traffic + uniform(&seed, -6, 12) * (sqrt(traffic) + 1);
            samples[i] = (cf_erlang_sample){.circuits = i % 2 == 0 ? floor(fabs(size)) : fabs(size),
                                            .traffic = traffic};
        }
        cf_erlang_at_each(count, samples);
        for (size_t i = 0; i < count; i++) {
            const double n = samples[i].circuits, a = samples[i].traffic, h = 1e-4 * (sqrt(a) + 1);
            const cf_erlang_point point = cf_erlang_at(n, a);
            assert_relative(samples[i].loss,
                            i % 2 == 0 ? loss_by_recurrence((long)n, a) : loss(n, a), 1e-11);
            assert_relative(samples[i].slope, point.slope, 1e-11);
            assert_near(samples[i].idle, point.idle, 1e-11);
            assert_near(samples[i].idle_slope, point.idle_slope, 1e-11);
            assert_relative(samples[i].curvature,
                            (4 * cf_erlang_at(n + h, a).slope - cf_erlang_at(n + 2 * h, a).slope -
                             3 * point.slope) /
                                (2 * h),
                            1e-5);
        }
    }
}

/* Groups wander by steps of every size, and each must be found again from what it overflows. */
static void tracked_roots_follow_moving_groups(void **state)
{
    (void)state;
    uint64_t seed = 8;
    cf_root_track tracks[CF_BATCH] = {0}, *track[CF_BATCH];
    double traffic[CF_BATCH], share[CF_BATCH];
    for (size_t i = 0; i < CF_BATCH; i++) {
        track[i] = &tracks[i];
        traffic[i] = pow(10, i % 16 == 0 ? uniform(&seed, -60, -4) : uniform(&seed, -4, 5));
        share[i] = uniform(&seed, 0, 1);
    }
    for (int move = 0; move < 100; move++) {
        cf_erlang_root roots[CF_BATCH];
        double circuits[CF_BATCH];
        for (size_t i = 0; i < CF_BATCH; i++) {
            const double size = pow(10, uniform(&seed, -9, 0));
            traffic[i] *= i % 2 == 0 ? 1 : exp(size * uniform(&seed, -1, 1));
            share[i] = fmin(1, fmax(0, share[i] + size * uniform(&seed, -1, 1)));
            circuits[i] = share[i] * (traffic[i] + 7 * sqrt(traffic[i]) + 2);
            roots[i] = (cf_erlang_root){.traffic = traffic[i],
                                        .overflow = traffic[i] * loss(circuits[i], traffic[i])};
        }
        cf_track_roots(CF_BATCH, track, roots);
        for (size_t i = 0; i < CF_BATCH; i++) {
            const cf_erlang_point point = cf_erlang_at(circuits[i], traffic[i]);
            assert_near(roots[i].circuits, circuits[i], 1e-12 + 1e-15 * traffic[i]);
            assert_relative(roots[i].by_overflow, 1 / (roots[i].overflow * point.slope), 2e-11);
            assert_relative(roots[i].by_traffic, -(1 + point.idle) / (traffic[i] * point.slope),
                            2e-11);
        }
    }
}

static void tracked_fits_recover_moving_groups(void **state)
{
    (void)state;
    uint64_t seed = 9;
    cf_equivalent fits[CF_BATCH] = {0}, *fit[CF_BATCH];
    double traffic[CF_BATCH], circuits[CF_BATCH], mean[CF_BATCH], peakedness[CF_BATCH];
    for (size_t i = 0; i < CF_BATCH; i++) {
        fit[i] = &fits[i];
        traffic[i] = pow(10, uniform(&seed, -2, 5));
        circuits[i] = uniform(&seed, 0.02, 1) * (traffic[i] + 3 * sqrt(traffic[i]) + 2);
    }
    for (int move = 0; move < 12; move++) {
        for (size_t i = 0; i < CF_BATCH; i++) {
            traffic[i] *= 1 + pow(10, uniform(&seed, -9, -0.5));
            const cf_erlang_point point = cf_erlang_at(circuits[i], traffic[i]);
            mean[i] = traffic[i] * exp(point.log_loss);
            peakedness[i] = cf_riordan_peakedness(mean[i], traffic[i], point.idle);
        }
        cf_track_fits(CF_BATCH, fit, mean, peakedness);
        for (size_t i = 0; i < CF_BATCH; i++) {
            assert_relative(fits[i].traffic, traffic[i], 1e-7);
            assert_near(fits[i].circuits, circuits[i], 1e-6);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(loss_matches_forty_digit_quadrature),
        cmocka_unit_test(loss_matches_the_recurrence_from_a_milli_erlang_to_ten_million),
        cmocka_unit_test(real_circuits_obey_the_recurrence_and_invert),
        cmocka_unit_test(overflow_peakedness_matches_published_values),
        cmocka_unit_test(the_equivalent_group_is_recovered),
        cmocka_unit_test(exp_and_log_match_the_c_library),
        cmocka_unit_test(batches_match_the_recurrence_and_differences),
        cmocka_unit_test(tracked_roots_follow_moving_groups),
        cmocka_unit_test(tracked_fits_recover_moving_groups),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
