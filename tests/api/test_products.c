/* Products of variables through the API, and options that are given as numbers. */
#include "support.h"

/* On x + y + z = 4 the cost x^2 + x y + 2 y^2 + 100 z + y z + z^2 is least at (3, 1, 0). */
enum { LEAST = 14 };

static cf_model *three_variables(void)
{
    cf_model *model = cf_model_create();
    assert_ok(model, cf_model_set_setting(model, "cost", "linear"));
    assert_ok(model, cf_model_add_block(model, "b", 4));
    for (const char *id = "zxy"; *id != '\0'; id++) {
        assert_ok(model, cf_model_add_variable(model, text_of("%c", *id), "b"));
        set_cell(model, "variables", NULL, "linear", *id == 'z' ? 100 : 0);
    }
    assert_ok(model, cf_model_add_product(model, "y", "z", 1));
    assert_ok(model, cf_model_add_product(model, "x", "x", 1));
    assert_ok(model, cf_model_add_product(model, "x", "y", 1));
    assert_ok(model, cf_model_add_product(model, "y", "y", 2));
    assert_ok(model, cf_model_add_product(model, "z", "z", 1));
    return model;
}

static void check_and_free(cf_model *model, double least)
{
    assert_ok(model, cf_model_set_option_number(model, "gap", 1e-12));
    assert_relative(solved_objective(model), least, 1e-9);
    cf_model_free(model);
}

static void a_refused_product_changes_nothing(void **state)
{
    (void)state;
    cf_model *model = three_variables();
    assert_int_equal(cf_model_add_product(model, "x", "w", 1), CF_ERROR_INPUT);
    assert_contains(cf_model_error(model), "'w'");
    assert_int_equal(cf_model_add_product(model, NULL, "x", 1), CF_ERROR_INPUT);
    assert_int_equal(cf_model_add_product(model, "x", NULL, 1), CF_ERROR_INPUT);
    assert_int_equal(cf_model_add_product(model, "x", "y", NAN), CF_ERROR_INPUT);
    assert_int_equal(cf_model_add_product(NULL, "x", "y", 1), CF_ERROR_INPUT);
    assert_int_equal(cf_model_rows(model, "products"), 5);
    check_and_free(model, LEAST);
}

static void a_product_goes_by_its_number(void **state)
{
    (void)state;
    cf_model *model = three_variables();
    set_cell(model, "products", "4", "coefficient", 1);
    check_and_free(model, 12);
}

static void a_variable_takes_its_products_with_it(void **state)
{
    (void)state;
    cf_model *model = three_variables();
    assert_ok(model, cf_model_remove_rows(model, "variables", (const char *[]){"z"}, 1));
    assert_int_equal(cf_model_rows(model, "products"), 3);
    cf_values second;
    assert_ok(model, cf_model_values(model, "products", "second", &second));
    assert_string_equal(second.texts[second.index != NULL ? second.index[1] : 1], "y");
    check_and_free(model, LEAST);
}

static void products_survive_packing(void **state)
{
    (void)state;
    cf_model *model = three_variables(), *copy = cf_model_create();
    const size_t size = cf_model_pack(model, NULL, 0);
    void *bytes = malloc(size);
    assert_int_equal(cf_model_pack(model, bytes, size), size);
    cf_model_free(model);
    assert_ok(copy, cf_model_unpack(copy, bytes, size, NULL));
    free(bytes);
    check_and_free(copy, LEAST);
}

static void products_survive_writing(void **state)
{
    (void)state;
    const char *const paths[] = {"out.cfm", "out.lp", "out.mps"};
    cf_model *model = three_variables();
    for (size_t i = 0; i < LENGTH(paths); i++) {
        cf_model *copy = cf_model_create();
        assert_ok(model, cf_model_write(model, paths[i]));
        assert_ok(copy, cf_model_read(copy, paths[i]));
        check_and_free(copy, LEAST);
    }
    cf_model_free(model);
}

static void the_sense_of_a_negated_file_cannot_change_afterwards(void **state)
{
    (void)state;
    cf_model *model = model_from_text("max\n 3 x\nst\n x <= 2\nend\n");
    assert_int_equal(cf_model_set_setting(model, "maximise", "true"), CF_ERROR_INPUT);
    assert_contains(cf_model_error(model), "before cf_model_read()");
    check_and_free(model, 6);
}

static void an_option_may_be_a_number(void **state)
{
    (void)state;
    cf_model *model = example_model("city_net.tntp");
    assert_int_equal(cf_model_set_option_number(model, "gap", -1), CF_ERROR_INPUT);
    assert_int_equal(cf_model_set_option_number(model, "gap", NAN), CF_ERROR_INPUT);
    assert_int_equal(cf_model_set_option_number(model, "gaps", 1), CF_ERROR_INPUT);
    assert_int_equal(cf_model_set_option_number(model, "method", 1), CF_ERROR_INPUT);
    assert_int_equal(cf_model_set_option_number(model, "max_iterations", 1.5), CF_ERROR_INPUT);
    assert_int_equal(cf_model_set_option_number(model, NULL, 1), CF_ERROR_INPUT);
    assert_ok(model, cf_model_set_option_number(model, "gap", 1e-14));
    assert_ok(model, cf_model_set_option_number(model, "max_iterations", 2));
    assert_ok(model, cf_model_set_option_number(model, "write_routes", 1));
    cf_result *result;
    assert_ok(model, cf_solve(model, &result));
    assert_int_equal(cf_result_status(result), CF_STATUS_LIMIT);
    assert_relative(cf_result_number(result, "iterations"), 2, 0);
    assert_true(cf_result_rows(result, "routes") > 0);
    cf_result_free(result);
    cf_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_refused_product_changes_nothing),
        cmocka_unit_test(a_product_goes_by_its_number),
        cmocka_unit_test(a_variable_takes_its_products_with_it),
        cmocka_unit_test(products_survive_packing),
        cmocka_unit_test(products_survive_writing),
        cmocka_unit_test(the_sense_of_a_negated_file_cannot_change_afterwards),
        cmocka_unit_test(an_option_may_be_a_number),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
