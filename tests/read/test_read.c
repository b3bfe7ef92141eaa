/* The native format: what it accepts, and what bad input gets. */
#include "support.h"

static const char CLEAN[] =
    "[model]\nformat = 1\ncost = overflow\n"                         /* lines 1-3 */
    "[links]\nid,from,to,cost\nAB,A,B,210\nAT,A,T,190\nTB,T,B,130\n" /* 4-8 */
    "[demands]\nid,from,to,amount,loss\nd,A,B,12.5,0.01\n"           /* 9-11 */
    "[routes]\ndemand,links\nd,AB\nd,AT|TB\n";                       /* 12-15 */

static const char *edited(const char *old, const char *replacement)
{
    const char *at = strstr(CLEAN, old);
    assert_non_null(at);
    return text_of("%.*s%s%s", (int)(at - CLEAN), CLEAN, replacement, at + strlen(old));
}

static void bad_input_names_file_line_and_cause(void **state)
{
    (void)state;
    static const char *const CASES[][3] = {
        {"12.5", "NaN", "model.cfm:11: demand 'd' has no amount"},
        {"12.5", "-1", "model.cfm:11: the amount of demand 'd' is -1"},
        {"12.5", "inf", "model.cfm:11: the amount of demand 'd' is inf"},
        {"12.5", "", "model.cfm:11: demand 'd' has no amount"},
        {"12.5", "12,5", "model.cfm:11: the row has 6 cells and the header 5"},
        {"12.5", "\"1,234\"", "model.cfm:11: '1,234' in the column 'amount' is ambiguous"},
        {"12.5", "\"12", "model.cfm:11: a quote is opened and not closed"},
        {"12.5", "\"12\"5", "model.cfm:11: text follows a closing quote"},
        {"0.01", "1", "model.cfm:11: the loss of demand 'd' is 1; it must be above 0 and below 1"},
        {"0.01", "0", "model.cfm:11: the loss of demand 'd' is 0"},
        {"190", "-190", "model.cfm:7: the cost of link 'AT' is -190"},
        {"AT,A", "AB,A", "model.cfm:7: the link id 'AB' is repeated (first on line 6)"},
        {"AT,A", ",A", "model.cfm:7: the cell in the column 'id' is empty"},
        {"AT,A", "#N/A,A", "model.cfm:7: the first cell holds a formula's error"},
        {"AT,A", "A|T,A", "model.cfm:7: the link id 'A|T' holds '|'"},
        {"d,A,B", "d,a,B", "model.cfm:11: the model has no node 'a'; did you mean 'A'?"},
        {"AT|TB", "AT",
         "model.cfm:15: a route of demand 'd' ends at 'T', not at its destination 'B'"},
        {"AT|TB", "TB|AT", "model.cfm:15: a route of demand 'd' is at 'A', but its next link 'TB'"},
        {"AT|TB", "AT|XB", "model.cfm:15: the model has no link 'XB'"},
        {"AT|TB", "AT|\x1b[2J", "model.cfm:15: the model has no link '\\x1b[2J'"},
        {"d,AT|TB", "d,", "model.cfm:15: the route is empty"},
        {"d,AT|TB", "e,AT|TB", "model.cfm:15: the model has no demand 'e'"},
        {"links\nd,AB", "nodes\nd,B|A", "model.cfm:14: no link leads from 'B' to 'A'"},
        {"format = 1", "dimensoning = ert",
         "model.cfm:2: unknown setting 'dimensoning'; did you mean 'dimensioning'?"},
        {"format = 1", "dimensioning = rapp",
         "model.cfm:2: dimensioning is 'rapp'; it must be one of ert|berry|hayward"},
        {"format = 1", "novelty = 1\nformat = 2", "model.cfm:3: the model is in format 2"},
        {"format = 1", "cost = linear", "model.cfm:3: the setting 'cost' is repeated"},
        {"format = 1", "format 1", "model.cfm:2: 'format 1' is not a setting"},
        {"format = 1", "links = more.csv",
         "model.cfm:2: the links are given both in 'more.csv' and in a section"},
        {"[model]", "loss = 0.1\n[model]",
         "model.cfm:1: a setting stands before the first section"},
        {"overflow", "overflw", "model.cfm:3: unknown cost 'overflw'"},
        {"[routes]", "[rutes]", "model.cfm:12: unknown section [rutes]; did you mean 'routes'?"},
        {"[routes]", "[links]", "model.cfm:12: the section [links] is repeated"},
        {"cost\nAB,A,B,210", "cost,Cost\nAB,A,B,210,7",
         "model.cfm:6: the column 'cost' is repeated, and has both '210' and '7'"},
        {"id,from,to,cost", "id,from,head,cost", "model.cfm:5: the header has no column 'to'"},
        {"id,from,to,cost\n", "", "model.cfm:5: the table has no header"},
        {"id,from,to,cost\nAB,A,B,210", "AB,A,B", "model.cfm:5: the table has no header"},
        {"[links]", "[nodes]\nid,transit\nT,false\n[links]",
         "model.cfm:18: a route of demand 'd' passes through 'T'"},
        {"[links]", "[nodes]\nid,home\nA,Q\n[links]", "model.cfm:6: the model has no node 'Q'"},
    };
    for (size_t i = 0; i < LENGTH(CASES); i++) {
        write_text("model.cfm", edited(CASES[i][0], CASES[i][1]));
        cf_model *model = cf_model_create();
        cf_result *result;
        cf_code code = cf_model_read(model, "model.cfm");
        if (code == CF_OK)
            code = cf_solve(model, &result);
        assert_contains(cf_model_error(model), CASES[i][2]);
        assert_int_equal(code, CF_ERROR_INPUT);
        assert_int_equal(cf_solve(model, &result), CF_ERROR_INPUT);
        cf_model_free(model);
    }
}

static double objective_of(const char *text)
{
    cf_model *model = model_from_text(text);
    const double objective = solved_objective(model);
    cf_model_free(model);
    return objective;
}

static void equivalent_forms_give_the_same_result(void **state)
{
    (void)state;
    static const char *const CASES[][2] = {
        {"links\nd,AB\nd,AT|TB", "nodes\nd,A|B\nd, A | T | B"},
        {"id,from,to,amount,loss\nd,A,B,12.5,0.01",
         "Busy hour\n Loss ;AMOUNT;to;From;ID;;\n;;;;\n1%;12,5;B;A;d;;"},
        {"id,from,to,amount,loss\nd,A,B,12.5,0.01",
         "id\tfrom\tto\tamount\tloss\tnote\nd\tA\tB\t12.5\t0.01\t\"two\nlines, \"\"quoted\"\"\""},
        {"to,cost\nAB,A,B,210\nAT,A,T,190\nTB,T,B,130",
         "to,cost,two_way\nAB,A,B,210\nAT,T,A,190,TRUE\nTB,T,B,130,no"},
        {"[model]\nformat = 1",
         "\xef\xbb\xbf\"# saved, by a spreadsheet\",,\n[Model],,\r\nFormat = 1,,\r"},
        {"[demands]\nid,from,to,amount,loss\nd,A,B,12.5,0.01\n[routes]\ndemand,links\nd,AB\nd,AT|"
         "TB\n",
         "[routes]\ndemand,links\nA-B,AB\nA-B,AT|TB\n[demands]\nfrom,to,amount,loss\nA,B,12.5,0."
         "01"},
    };
    const double clean = objective_of(CLEAN);
    for (size_t i = 0; i < LENGTH(CASES); i++)
        assert_relative(objective_of(edited(CASES[i][0], CASES[i][1])), clean, 0);

    write_text("links.csv", "id,from,to,cost\nAB,1.0,2,210\nAT,1,T\xe9,190\nTB,T\xe9,2.0,130\n");
    write_text("traffic.csv", "from\\to,1,2,Total\n1,-,225,225\n2,0,,0\n");
    assert_relative(objective_of("[model]\ncost = overflow\nloss = 1%\nunit = ccs\ndemand_scale = "
                                 "2\nlinks = links.csv\ndemands = traffic.csv\n"
                                 "[routes]\ndemand,nodes\n1-2,1|2\n1-2,1|T\xc3\xa9|2\n"),
                    clean, 0);
}

static void a_demand_without_a_route_is_infeasible_or_skipped(void **state)
{
    (void)state;
    cf_model *model = model_from_text(edited("0.01\n", "0.01\ne,A,T,3,0.01\nlocal,A,A,2,0.01\n"));
    cf_result *result = solved(model);
    assert_int_equal(cf_result_status(result), CF_STATUS_INFEASIBLE);
    assert_contains(cf_result_text(result, "message"), "A to T (3)");
    cf_result_free(result);
    assert_ok(model, cf_model_set_setting(model, "unreachable", "skip"));
    result = solved(model);
    assert_relative(cf_result_number(result, "objective"), objective_of(CLEAN), 0);
    assert_relative(cf_result_number(result, "demand_read"), 17.5, 0);
    assert_relative(cf_result_number(result, "demand_loaded"), 12.5, 0);
    assert_relative(cf_result_number(result, "demand_unreachable"), 3, 0);
    cf_result_free(result);
    cf_model_free(model);
}

static void a_model_is_read_from_memory(void **state)
{
    (void)state;
    cf_model *model = cf_model_create();
    assert_int_equal(cf_model_read_text(model, "given", NULL), CF_ERROR_INPUT);
    assert_ok(model, cf_model_read_text(model, "given", CLEAN));
    cf_result *result = solved(model);
    assert_relative(cf_result_number(result, "objective"), objective_of(CLEAN), 0);
    cf_result_free(result);
    cf_model_free(model);
    model = cf_model_create();
    assert_int_equal(cf_model_read_text(model, "given", edited("AT,A", "AB,A")), CF_ERROR_INPUT);
    assert_contains(cf_model_error(model), "given:7: the link id 'AB' is repeated");
    cf_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bad_input_names_file_line_and_cause),
        cmocka_unit_test(equivalent_forms_give_the_same_result),
        cmocka_unit_test(a_model_is_read_from_memory),
        cmocka_unit_test(a_demand_without_a_route_is_infeasible_or_skipped),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
