/* The library in a host whose locale has a decimal comma. */
#include <locale.h>
#include <unistd.h>

#include "support.h"

enum { EXIT_SKIPPED = 77 };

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
    char *plain = written_by("out/links.csv");
    assert_non_null(setlocale(LC_ALL, "comma"));
    char *german = written_by("out/links.csv");
    assert_string_equal(text_of("%.1f", 0.5), "0,5");
    assert_string_equal(german, plain);
    cf_model *model = example_model("blend.lp");
    assert_relative(solved_objective(model), 630, 1e-12);
    cf_model_free(model);
    setlocale(LC_ALL, "C");
    free(plain);
    free(german);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_decimal_comma_locale_changes_nothing)};
    char folder[4096];
    if (enter_scratch(NULL) != 0 || getcwd(folder, sizeof folder) == NULL ||
        setenv("LOCPATH", folder, 1) != 0)
        return EXIT_FAILURE;
    /* Few machines have such a locale compiled, so the test makes one. */
    const int status = system("localedef -i de_DE -f ISO-8859-1 ./comma"); // NOLINT(cert-env33-c)
    const int outcome = status == 0 ? cmocka_run_group_tests(tests, NULL, NULL) : EXIT_SKIPPED;
    return leave_scratch(NULL) == 0 ? outcome : EXIT_FAILURE;
}
