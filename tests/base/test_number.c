/* Numbers and ids to and from text. */
#include "base/guard.h"
#include "base/number.h"
#include "base/spelled_number.h"
#include "support.h"

static void check_round_trip(double value)
{
    char text[CF_NUMBER_SIZE];
    double back;
    const size_t length = cf_print_number(text, value);
    assert_int_equal(length, strlen(text));
    assert_relative(strtod(text, NULL), value, 0);
    assert_ptr_equal(cf_scan_number(text, &back), text + strlen(text));
    assert_relative(back, value, 0);
}

static void printed_numbers_read_back_exactly(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int i = 0; i < 200000; i++)
        check_round_trip(uniform(&seed, -1, 1) * pow(10, uniform(&seed, -20, 20)));
    for (int power = -1074; power < 1024; power++) {
        check_round_trip(ldexp(1, power));
        check_round_trip(nextafter(ldexp(1, power), 0));
    }
}

static void printed_numbers_are_short(void **state)
{
    (void)state;
    static const char *const TEXTS[] = {"0",       "0.1",     "12.5",       "-3",    "-1200",
                                        "0.00025", "1.5e-07", "123456.789", "1e+300"};
    for (size_t i = 0; i < LENGTH(TEXTS); i++) {
        char text[CF_NUMBER_SIZE];
        cf_print_number(text, strtod(TEXTS[i], NULL));
        assert_string_equal(text, TEXTS[i]);
    }
}

static void scanning_rounds_as_the_c_library_does(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (int i = 0; i < 100000; i++) {
        const char *text =
            text_of(i % 2 ? "%.*f" : "%.*E", (int)pick(&seed, 25), pow(10, uniform(&seed, -8, 25)));
        double value;
        assert_non_null(cf_scan_number(text, &value));
        assert_relative(value, strtod(text, NULL), 0);
    }
}

static void spellings_are_read_or_refused(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        cf_mark known;
        double value;
    } GOOD[] = {{"12,5", CF_MARK_UNKNOWN, 12.5},
                {"0,125", CF_MARK_UNKNOWN, 0.125},
                {"1,234", CF_MARK_COMMA, 1.234},
                {"1.234", CF_MARK_UNKNOWN, 1.234},
                {"1,234.5", CF_MARK_UNKNOWN, 1234.5},
                {"1.234,5", CF_MARK_UNKNOWN, 1234.5},
                {"1,234,567", CF_MARK_UNKNOWN, 1234567},
                {"1 234", CF_MARK_UNKNOWN, 1234},
                {"1\xc2\xa0"
                 "234,5",
                 CF_MARK_COMMA, 1234.5},
                {"1'234.5", CF_MARK_POINT, 1234.5},
                {"1.1%", CF_MARK_POINT, 0.011},
                {"0,5 %", CF_MARK_COMMA, 0.005},
                {"\xe2\x88\x92"
                 "2",
                 CF_MARK_POINT, -2},
                {"1,5E+02", CF_MARK_COMMA, 150}};
    static const char *const BAD[] = {"",     "nan",   "NaN", "0x10", "1e999", "1,2,3",
                                      "12 5", "1.2.3", "5kg", "-",    "%",     "1e"};
    double value;
    for (size_t i = 0; i < LENGTH(GOOD); i++) {
        assert_int_equal(cf_read_spelled_number(GOOD[i].text, GOOD[i].known, &value),
                         CF_SPELLED_WELL);
        assert_relative(value, GOOD[i].value, 0);
    }
    for (size_t i = 0; i < LENGTH(BAD); i++)
        assert_int_equal(cf_read_spelled_number(BAD[i], CF_MARK_UNKNOWN, &value), CF_NOT_A_NUMBER);
    assert_int_equal(cf_read_spelled_number("1,234", CF_MARK_UNKNOWN, &value), CF_AMBIGUOUS);
    assert_int_equal(cf_read_spelled_number("1.234", CF_MARK_COMMA, &value), CF_AMBIGUOUS);
}

static void guarded_ids_read_back_as_themselves(void **state)
{
    (void)state;
    static const char *const IDS[] = {"=1+1", "'=1",   "''@x", "'plain",  "-5", "-5+3",
                                      "12.0", "'12.0", "#1",   "[links]", "a"};
    for (size_t i = 0; i < LENGTH(IDS); i++) {
        char written[32];
        snprintf(written, sizeof written, "%s%s", cf_id_needs_guard(IDS[i]) ? "'" : "", IDS[i]);
        assert_null(strchr("=+@#[", written[0]));
        assert_string_equal(cf_id_from_cell(written), IDS[i]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(printed_numbers_read_back_exactly),
        cmocka_unit_test(printed_numbers_are_short),
        cmocka_unit_test(scanning_rounds_as_the_c_library_does),
        cmocka_unit_test(spellings_are_read_or_refused),
        cmocka_unit_test(guarded_ids_read_back_as_themselves),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
