/* The library in a host with threads, and a GLPK and GSL of its own. */
#include <pthread.h>
#include <signal.h>
#include <sys/wait.h>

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
    write_text("bad.mod", "var x;\ns.t. c: x * x >= 1;\n");
    assert_int_equal(cf_model_read(model, "bad.mod"), CF_ERROR_INPUT);
    assert_contains(cf_model_error(model), "bad.mod:2: ");
    cf_model_free(model);

    assert_int_equal(printed, 0);
    glp_printf("still the host's\n");
    assert_int_equal(printed, 1);
    assert_int_equal(glp_get_num_rows(own), 3);
    assert_true(gsl_set_error_handler(NULL) == refuse_gsl_error);
    glp_free_env();
}

static int stop_second_time(void *calls, const cf_progress *progress)
{
    (void)progress;
    return ++*(int *)calls == 2;
}

static cf_code read_script(const char *text, int *calls)
{
    write_text("model.mod", text);
    cf_model *model = cf_model_create();
    if (calls != NULL)
        cf_model_on_progress(model, stop_second_time, calls);
    const cf_code code = cf_model_read(model, "model.mod");
    cf_model_free(model);
    return code;
}

static void a_mathprog_model_cannot_harm_the_host(void **state)
{
    (void)state;
    static const char ENDLESS[] = "var x; for {i in 1..1e4, j in 1..1e4, k in 1..1e4} check i > 0;",
                      BOTTOMLESS[] = "param f{n in 0..1} := f[1 - n]; var x; minimize c: f[0] * x;";
    struct sigaction before;
    assert_int_equal(read_script(BOTTOMLESS, NULL), CF_ERROR_INPUT);

    int calls = 0;
    assert_int_equal(read_script(ENDLESS, &calls), CF_ERROR_STOPPED);
    assert_int_equal(calls, 2);
    assert_int_equal(waitpid(-1, NULL, WNOHANG), -1);

    sigaction(SIGCHLD, &(struct sigaction){.sa_handler = SIG_IGN}, &before);
    assert_int_equal(read_script("var x >= 1; minimize c: x;", NULL), CF_OK);
    sigaction(SIGCHLD, &before, NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(problems_on_several_threads_do_not_meet),
        cmocka_unit_test(the_hosts_glpk_and_gsl_are_left_alone),
        cmocka_unit_test(a_mathprog_model_cannot_harm_the_host),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
