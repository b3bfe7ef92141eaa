/* The built-in costs against their published formulas. The expected values are from those formulas
 * alone, in arithmetic of 30 digits or more, with numerical derivatives, integrals and roots. */
#include "support.h"

#define TOLERANCE 1e-11

/* A link's cells, and at one flow y its time t, y dt/dy, and the integral of t from 0. */
typedef struct delay {
    const char *cells;
    double flow, time, external, integral;
} delay;

static cf_model *one_link(const char *cost, const char *columns, const char *cells, double flow)
{
    return model_from_text(text_of("[model]\ncost = %s\n[links]\nid,from,to,%s\nroad,A,B,%s\n"
                                   "[demands]\nfrom,to,amount\nA,B,%.17g\n",
                                   cost, columns, cells, flow));
}

/* Results hold no slope, so that is compared with differences of the marginal cost. */
static cf_result *solved_to(cf_model *model, double objective, double marginal)
{
    cf_result *result;
    set_option(model, "derivatives", "true");
    assert_ok(model, cf_check(model, &result));
    assert_true(cf_result_number(result, "derivatives_checked") >= 2);
    cf_result_free(result);
    result = solved(model);
    assert_int_equal(cf_result_status(result), CF_STATUS_OPTIMAL);
    assert_relative(cf_result_number(result, "objective"), objective, TOLERANCE);
    assert_relative(cell(result, "links", "road", "marginal_cost"), marginal, TOLERANCE);
    return result;
}

/* Under both objectives, with and without a toll of 3 at 0.5 and a length of 8 at 0.25. */
static void check_delay(const char *cost, const char *columns, const delay *link)
{
    cf_model *model = one_link(cost, columns, link->cells, link->flow);
    double capacity;
    assert_ok(model, cf_model_get_cell(model, "links", "road", "capacity", &capacity));
    set_cell(model, "links", "road", "toll", 3);
    set_cell(model, "links", "road", "length", 8);
    for (int variant = 0; variant < 4; variant++) {
        const bool system = variant % 2 == 1, charged = variant >= 2;
        const double fixed = charged ? 3.5 : 0;
        assert_ok(model, cf_model_set_setting(model, "objective", system ? "system" : NULL));
        assert_ok(model, cf_model_set_setting(model, "toll_factor", charged ? "0.5" : NULL));
        assert_ok(model, cf_model_set_setting(model, "distance_factor", charged ? "0.25" : NULL));
        cf_result *result = solved_to(
            model, fixed * link->flow + (system ? link->flow * link->time : link->integral),
            fixed + link->time + (system ? link->external : 0));
        assert_relative(cell(result, "links", "road", "time"), link->time, TOLERANCE);
        assert_relative(cell(result, "links", "road", "marginal_toll"), link->external, TOLERANCE);
        if (capacity > 0)
            assert_relative(cell(result, "links", "road", "load"), link->flow / capacity, 1e-15);
        cf_result_free(result);
    }
    cf_model_free(model);
}

/* t = time (1 + alpha x^beta), with x = y / capacity. By default alpha = 0.15 and beta = 4. */
static void bpr_follows_its_formula(void **state)
{
    (void)state;
    static const delay LINKS[] = {
        {"6,1800,,", 1500, 6.43402777777778, 1.73611111111111, 9130.20833333333},
        {"6,1800,0.8,1", 2500, 12.6666666666667, 6.66666666666667, 23333.3333333333},
        {"6,1800,0.8,3", 2500, 18.8600823045267, 38.5802469135802, 23037.5514403292},
        {"6,1800,0.8,0.5", 700, 8.99332590941915, 1.49666295470958, 5596.8854243956},
        {"6,1800,0.8,5.5", 2500, 35.2356333723894, 160.795983548142, 26244.4743739959},
        {"6,1800,0.8,10", 2000, 19.7662655558037, 137.662655558037, 14502.9573737825},
        {"6,1800,0.8,0", 100, 10.8, 0, 1080},
        {"6,0,0,4", 100, 6, 0, 600},
        {"6,inf,,", 100, 6, 0, 600}};
    for (size_t i = 0; i < LENGTH(LINKS); i++)
        check_delay("bpr", "time,capacity,alpha,beta", &LINKS[i]);
}

/* t = time (2 + sqrt(alpha^2 (1 - x)^2 + b^2) - alpha (1 - x) - b), with b = (2 alpha - 1) /
 * (2 alpha - 2). By default alpha = 4. At capacity t is 2 time, and dt/dx is alpha time. */
static void conical_follows_its_formula(void **state)
{
    (void)state;
    static const delay LINKS[] = {
        {"6,1800,", 1500, 9.06225774829855, 10.0772212328633, 10366.3565934977},
        {"6,1800,", 1800, 12, 24, 13475.6098988891},
        {"6,1800,7", 2500, 39.4125192581075, 112.532531285671, 29887.2107281868},
        {"6,1800,1.5", 700, 7.70037878244409, 2.04170851327375, 4757.73640329077},
        {"6,1800,", 20, 6.01077932222801, 0.0108931427991036, 120.107415769878},
        {"6,1800,", 0.004, 6.00000213333779, 2.13334225353851e-6, 0.0240000042666726},
        {"6,inf,", 100, 6, 0, 600}};
    for (size_t i = 0; i < LENGTH(LINKS); i++)
        check_delay("conical", "time,capacity,alpha", &LINKS[i]);
}

/* t = time + T/4 (x - 1 + sqrt((x - 1)^2 + 8 J x / (Q T))), where T is the period and Q T is
 * `capacity`. By default J = 0.1 and T = 60. */
static void akcelik_follows_its_formula(void **state)
{
    (void)state;
    static const delay LINKS[] = {
        {"6,1800,,", 1500, 6.01661147842358, 0.0990658069785274, 9005.74438532525},
        {"6,1800,,", 1800, 6.31622776601684, 15.1581138830084, 10824.4380576823},
        {"6,450,1.6,15", 600, 8.69769932421526, 9.50139511545263, 3888.92320198629},
        {"6,450,0.4,15", 100, 6.00380703920138, 0.00489086539290919, 600.174484857119},
        {"6,2,1.6,15", 3, 19.6442661198564, 12.2564139050968, 39.5482323494143},
        {"6,inf,,", 100, 6, 0, 600}};
    for (size_t i = 0; i < LENGTH(LINKS); i++)
        check_delay("akcelik", "time,capacity,delay_parameter,period", &LINKS[i]);
}

/* The first road's flow is where the two open roads have the same t, or the same t + y dt/dy. */
static void two_roads_balance_where_the_formulas_say(void **state)
{
    (void)state;
    static const struct {
        const char *cost, *objective;
        double flow, marginal, value;
    } CASES[] = {{"bpr", "user", 2112.6413987631, 7.70787323473594, 21162.9257512205},
                 {"bpr", "system", 1980.64362865991, 12.5970208754687, 24397.578457372},
                 {"conical", "user", 1972.46861967111, 14.6676258079475, 26640.4564187439},
                 {"conical", "system", 1955.27777280623, 47.8346232779992, 46905.2386894153},
                 {"akcelik", "user", 1945.51133477068, 8.4689659296694, 20742.3109098542},
                 {"akcelik", "system", 1925.88895003724, 39.5672987725504, 27076.3518862437}};
    for (size_t i = 0; i < LENGTH(CASES); i++) {
        cf_model *model = model_from_text(
            text_of("[model]\ncost = %s\nobjective = %s\n[links]\nid,from,to,time,capacity\n"
                    "road,A,B,6,1800\nlane,A,B,7,1200\nshut,A,B,1,0\nendless,A,B,inf,900\n"
                    "[demands]\nfrom,to,amount\nA,B,3200\n",
                    CASES[i].cost, CASES[i].objective));
        set_option(model, "gap", "1e-13");
        cf_result *result = solved_to(model, CASES[i].value, CASES[i].marginal);
        assert_relative(cell(result, "links", "road", "flow"), CASES[i].flow, TOLERANCE);
        assert_relative(cell(result, "links", "lane", "flow"), 3200 - CASES[i].flow, TOLERANCE);
        cf_result_free(result);
        cf_model_free(model);
    }
}

/* y / (capacity - y), whose derivative is capacity / (capacity - y)^2. */
static void kleinrock_follows_its_formula(void **state)
{
    (void)state;
    static const struct {
        double flow, value, marginal;
    } CASES[] = {{2, 0.25, 0.15625}, {6, 1.5, 0.625}, {9.75, 39, 160}};
    for (size_t i = 0; i < LENGTH(CASES); i++) {
        cf_model *model = one_link("kleinrock", "capacity", "10", CASES[i].flow);
        cf_result *result = solved_to(model, CASES[i].value, CASES[i].marginal);
        assert_relative(cell(result, "links", "road", "load"), CASES[i].flow / 10, 1e-15);
        cf_result_free(result);
        cf_model_free(model);
    }
}

/* linear y + quadratic y^2 / 2, at y = 6. */
static void polynomials_follow_their_formulas(void **state)
{
    (void)state;
    static const struct {
        const char *cost;
        double linear, quadratic, value, marginal;
        cf_status status;
    } CASES[] = {{"linear", 2.5, NAN, 15, 2.5, CF_STATUS_OPTIMAL},
                 {"linear", -2.5, NAN, -15, -2.5, CF_STATUS_OPTIMAL},
                 {"quadratic", NAN, 3, 54, 18, CF_STATUS_OPTIMAL},
                 {"quadratic", -2.5, 3, 39, 15.5, CF_STATUS_OPTIMAL},
                 {"quadratic", 2.5, 0, 15, 2.5, CF_STATUS_OPTIMAL},
                 {"quadratic", 2.5, -1e-6, 14.999982, 2.499994, CF_STATUS_STATIONARY}};
    for (size_t i = 0; i < LENGTH(CASES); i++) {
        cf_model *model = model_from_text(
            text_of("[model]\ncost = %s\n[blocks]\nid,total\nall,6\n[variables]\nid,block\ny,all\n",
                    CASES[i].cost));
        set_cell(model, "variables", "y", "linear", CASES[i].linear);
        set_cell(model, "variables", "y", "quadratic", CASES[i].quadratic);
        cf_result *result = solved(model);
        assert_int_equal(cf_result_status(result), CASES[i].status);
        assert_relative(cf_result_number(result, "objective"), CASES[i].value, 1e-14);
        assert_relative(cell(result, "variables", "y", "gradient"), CASES[i].marginal, 1e-14);
        cf_result_free(result);
        cf_model_free(model);
    }
}

/* The four steps of doc/telephone-methods.md, with Erlang's
 * E(n, A) = A^n exp(-A) / Gamma(n + 1, A). Bounds hold 14 of A-B's 20 erlangs on its direct route.
 * So 6 overflow and 5.6 are carried by way of T, which offers 5.8 to each of those two links. */
static void overflow_follows_its_formulas(void **state)
{
    (void)state;
    static const char *const LINKS[] = {"AB", "AT", "TB", "idle"};
    static const double OFFERED[] = {20, 13.8, 5.8, 0}, CARRIED[] = {14, 13.52, 5.6, 0};
    static const struct {
        const char *rule;
        double value;
        struct {
            double circuits, peakedness, marginal;
        } links[LENGTH(LINKS)];
    } CASES[] = {{"ert",
                  370.768643999431,
                  {{15.7867122352981, 1, 13.3251798146},
                   {22.7175182357259, 1.49464591104051, 66.550424973},
                   {13.4697234990921, 2.17691613316534, 47.5833487827},
                   {0, 1, 9}}},
                 {"hayward",
                  369.860204587048,
                  {{15.7867122352981, 1, 13.3251798146},
                   {22.7898942131911, 1.49464591104051, 68.0213803996},
                   {13.1159556854324, 2.17691613316534, 47.4496860265},
                   {0, 1, 9}}},
                 {"berry",
                  350.085862929295,
                  {{15.8050665404851, 1, 13.4031591606},
                   {20.9056400041712, 1.47490889203798, 27.1676150292},
                   {11.4239293738112, 2.12995563967658, 16.2795008588},
                   {0, 1, 9}}}};
    cf_model *model = model_from_text(
        "[model]\ncost = overflow\n"
        "[links]\nid,from,to,cost\nAB,A,B,10\nAT,A,T,7\nTB,T,B,4\nidle,B,A,9\n"
        "[demands]\nid,from,to,amount,loss\nA-B,A,B,20,0.02\nA-T,A,T,8,0.01\n"
        "[routes]\ndemand,links,lower,upper\nA-B,AB,14,14\nA-B,AT|TB,,\nA-T,AT,,\n");
    for (size_t i = 0; i < LENGTH(CASES); i++) {
        /* The first rule is the default. */
        assert_ok(model, cf_model_set_setting(model, "dimensioning", i > 0 ? CASES[i].rule : NULL));
        cf_result *result = solved(model);
        assert_relative(cf_result_number(result, "objective"), CASES[i].value, 1e-9);
        for (size_t link = 0; link < LENGTH(LINKS); link++) {
            const char *id = LINKS[link];
            assert_near(cell(result, "links", id, "flow"), CARRIED[link], 1e-13);
            assert_near(cell(result, "links", id, "offered"), OFFERED[link], 1e-13);
            assert_near(cell(result, "links", id, "circuits"), CASES[i].links[link].circuits, 1e-9);
            assert_near(cell(result, "links", id, "peakedness"), CASES[i].links[link].peakedness,
                        1e-9);
            assert_near(cell(result, "links", id, "marginal_cost"), CASES[i].links[link].marginal,
                        1e-7);
        }
        cf_result_free(result);
    }
    cf_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bpr_follows_its_formula),
        cmocka_unit_test(conical_follows_its_formula),
        cmocka_unit_test(akcelik_follows_its_formula),
        cmocka_unit_test(two_roads_balance_where_the_formulas_say),
        cmocka_unit_test(kleinrock_follows_its_formula),
        cmocka_unit_test(polynomials_follow_their_formulas),
        cmocka_unit_test(overflow_follows_its_formulas),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
