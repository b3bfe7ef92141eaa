/* Erlang's formula, its inverse, and dimensioning. */
#include "support.h"
#include "teletraffic/dimension.h"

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
    for (size_t i = 0; i < LENGTH(VALUES); i++)
        assert_relative(loss(VALUES[i][0], VALUES[i][1]), VALUES[i][2], 1e-12);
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
        assert_near(cf_overflow_peakedness(&root, 20 * loss(VALUES[i][0], 20), 20).value,
                    VALUES[i][1], 0.005);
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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(loss_matches_forty_digit_quadrature),
        cmocka_unit_test(loss_matches_the_recurrence_from_a_milli_erlang_to_ten_million),
        cmocka_unit_test(real_circuits_obey_the_recurrence_and_invert),
        cmocka_unit_test(overflow_peakedness_matches_published_values),
        cmocka_unit_test(the_equivalent_group_is_recovered),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
