/* chainflow check */
#include <string.h>

#include "cli.h"

enum { INDENT = 12, WIDTH = 100, TEXT_SIZE = 400 };

static void copy_cell(cf_result *result, const char *column, size_t row, char text[TEXT_SIZE])
{
    snprintf(text, TEXT_SIZE, "%s", cf_result_cell_text(result, "reading", column, row));
}

/* Lists the items of one treatment by file, each with any detail in brackets. */
static void print_treated(cf_result *result, const char *treatment)
{
    char last_file[TEXT_SIZE] = "", file[TEXT_SIZE], item[TEXT_SIZE], detail[TEXT_SIZE];
    int column = 0;
    for (size_t row = 0; row < cf_result_rows(result, "reading"); row++) {
        if (strcmp(cf_result_cell_text(result, "reading", "treatment", row), treatment) != 0)
            continue;
        copy_cell(result, "file", row, file);
        copy_cell(result, "item", row, item);
        copy_cell(result, "detail", row, detail);
        if (column == 0 || strcmp(file, last_file) != 0) {
            if (column > 0)
                putchar('\n');
            column = printf("%-*s%s:", INDENT, column == 0 ? treatment : "", file);
            memcpy(last_file, file, sizeof file);
        } else if ((size_t)column + strlen(item) + strlen(detail) + 6 > WIDTH) {
            column = printf(",\n%*s", INDENT + 1, "") - 2;
        } else {
            column += printf(",");
        }
        column += *detail != '\0' ? printf(" %s (%s)", item, detail) : printf(" %s", item);
    }
    if (column != 0)
        putchar('\n');
}

static void print_check(cf_result *result)
{
    print_sizes(result);
    print_treated(result, "applied");
    print_treated(result, "ignored");
    print_treated(result, "passed over");
    if (cf_result_number(result, "derivatives_checked") >= 0)
        printf("derivatives %.0f agree with differences, to %.1e\n",
               cf_result_number(result, "derivatives_checked"),
               cf_result_number(result, "derivative_error"));
    printf("status      %s\n",
           cf_result_status(result) == CF_STATUS_INFEASIBLE ? "infeasible" : "the model is valid");
}

static int run(invocation *call)
{
    cf_result *result = NULL;
    cf_code code = read_model(call);
    if (code == CF_OK)
        code = cf_check(call->model, &result);
    return finish(call, code, result, print_check);
}

const command check_command = {"check",
                               "MODEL",
                               "read and validate a model, and show its sizes and what was assumed",
                               "chainflow check network.cfm",
                               1,
                               FLAGS_MODEL | FLAGS_CHECK,
                               run};
