/* The library in a host with a locale, threads, and a GLPK and GSL of its own. */
#include <locale.h>
#include <pthread.h>
#include <unistd.h>

#include <glpk.h>
#include <gsl/gsl_errno.h>

#include "support.h"

static const char *const EXAMPLES[] = {"triangle.cfm", "city_net.tntp", "blend.lp"};

typedef struct run {
    cf_model *model;
    double objective;
} run;

static void *solve(void *argument)
{
    run *own = argument;
    cf_result *result;
    own->objective =
        cf_solve(own->model, &result) == CF_OK ? cf_result_number(result, "objective") : NAN;
    cf_result_free(result);
    return NULL;
}

static double objective_of(const char *example)
{
    run own = {example_model(example), NAN};
    solve(&own);
    cf_model_free(own.model);
    return own.objective;
}

static void problems_on_several_threads_do_not_meet(void **state)
{
    (void)state;
    run runs[2 * LENGTH(EXAMPLES)];
    pthread_t threads[LENGTH(runs)];
    for (size_t i = 0; i < LENGTH(runs); i++)
        runs[i].model = example_model(EXAMPLES[i / 2]);
    for (size_t i = 0; i < LENGTH(runs); i++)
        assert_int_equal(pthread_create(&threads[i], NULL, solve, &runs[i]), 0);
    for (size_t i = 0; i < LENGTH(runs); i++) {
        pthread_join(threads[i], NULL);
        assert_relative(runs[i].objective, objective_of(EXAMPLES[i / 2]), 0);
        cf_model_free(runs[i].model);
    }
}

static int count_output(void *count, const char *text)
{
    (void)text;
    ++*(int *)count;
    return 1;
}

static void refuse_gsl_error(const char *reason, const char *file, int line, int number)
{
    fail_msg("GSL error %d at %s:%d: %s", number, file, line, reason);
}

static void the_hosts_glpk_and_gsl_are_left_alone(void **state)
{
    (void)state;
    int printed = 0;
    glp_prob *own = glp_create_prob();
    glp_add_rows(own, 3);
    glp_term_hook(count_output, &printed);
    gsl_set_error_handler(refuse_gsl_error);
    assert_relative(objective_of("blend.lp"), 630, 1e-12);
    assert_true(objective_of("triangle.cfm") > 0);
    cf_model *model = cf_model_create();
    write_text("bad.lp", "min\n x\nst\n c: x + x >= 1\nend\n");
    assert_int_equal(cf_model_read(model, "bad.lp"), CF_ERROR_INPUT);
    assert_contains(cf_model_error(model), "bad.lp:4: ");
    cf_model_free(model);

    assert_int_equal(printed, 0);
    glp_printf("still the host's\n");
    assert_int_equal(printed, 1);
    assert_int_equal(glp_get_num_rows(own), 3);
    assert_true(gsl_set_error_handler(NULL) == refuse_gsl_error);
    glp_free_env();
}

static char *written_by(const char *file)
{
    cf_model *model = model_from_text(
        "[model]\ncost = "
        "quadratic\n[links]\nid,from,to,linear,quadratic\na,A,B,0.12345678901234567891,1.5e-30\n"
        "[demands]\nfrom,to,amount\nA,B,2.5e-20\n");
    set_option(model, "report", "true");
    cf_result *result = solved(model);
    assert_ok(model, cf_result_write(result, "out"));
    cf_result_free(result);
    assert_ok(model, cf_verify(model, "out", &result));
    cf_result_free(result);
    assert_int_equal(cf_model_add_demand(model, "d", "A", "B", -0.5), CF_ERROR_INPUT);
    assert_contains(cf_model_error(model), "-0.5");
    cf_model_free(model);
    return read_text(file);
}

static void a_decimal_comma_locale_changes_nothing(void **state)
{
    (void)state;
    char *plain = written_by("out/links.csv"), folder[4096];
    assert_non_null(getcwd(folder, sizeof folder));
    setenv("LOCPATH", folder, 1);
    /* Few machines have such a locale compiled, so the test makes one. */
    const int status = system("localedef -i de_DE -f ISO-8859-1 ./comma"); // NOLINT(cert-env33-c)
    const bool made = status == 0 && setlocale(LC_ALL, "comma") != NULL;
    char *german = made ? written_by("out/links.csv") : NULL;
    if (made) {
        assert_string_equal(text_of("%.1f", 0.5), "0,5");
        assert_string_equal(german, plain);
        assert_relative(objective_of("blend.lp"), 630, 1e-12);
        setlocale(LC_ALL, "C");
    }
    free(plain);
    free(german);
    if (!made)
        skip();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(problems_on_several_threads_do_not_meet),
        cmocka_unit_test(the_hosts_glpk_and_gsl_are_left_alone),
        cmocka_unit_test(a_decimal_comma_locale_changes_nothing),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
