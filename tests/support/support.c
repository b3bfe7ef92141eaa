#include "support.h"

#include <ftw.h>
#include <unistd.h>

void check_near(double value, double expected, double tolerance, double floor, const char *file,
                int line)
{
    if (fabs(value - expected) <= tolerance * fmax(fabs(expected), floor))
        return;
    print_error("%.17g is not within %g of %.17g\n", value, tolerance, expected);
    _fail(file, line);
}

void check_ok(const cf_model *model, cf_code code, const char *file, int line)
{
    if (code == CF_OK)
        return;
    print_error("error %d: %s\n", (int)code, cf_model_error(model));
    _fail(file, line);
}

void check_contains(const char *text, const char *part, const char *file, int line)
{
    if (text != NULL && strstr(text, part) != NULL)
        return;
    print_error("\"%.2000s\" lacks \"%s\"\n", text != NULL ? text : "(null)", part);
    _fail(file, line);
}

double uniform(uint64_t *seed, double low, double high)
{
    *seed = *seed * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    const uint64_t mixed = (*seed ^ (*seed >> 32)) * UINT64_C(0x9e3779b97f4a7c15);
    return low + (high - low) * ldexp((double)(mixed >> 11), -53);
}

size_t pick(uint64_t *seed, size_t count)
{
    return (size_t)uniform(seed, 0, (double)count);
}

const char *text_of(const char *format, ...)
{
    static _Thread_local char texts[16][4096];
    static _Thread_local size_t next;
    char *text = texts[next++ % LENGTH(texts)];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof texts[0], format, arguments);
    va_end(arguments);
    return text;
}

static char scratch[4096];

int enter_scratch(void **state)
{
    (void)state;
    const char *base = getenv("TMPDIR");
    snprintf(scratch, sizeof scratch, "%s/chainflow-test-XXXXXX", base != NULL ? base : "/tmp");
    return mkdtemp(scratch) == NULL || chdir(scratch) != 0;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status;
    (void)kind;
    (void)walk;
    return remove(path);
}

int leave_scratch(void **state)
{
    (void)state;
    return chdir("..") != 0 || nftw(scratch, remove_entry, 8, FTW_DEPTH | FTW_PHYS) != 0;
}

void write_bytes(const char *path, const char *bytes, size_t size)
{
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
}

void write_text(const char *path, const char *text)
{
    write_bytes(path, text, strlen(text));
}

char *read_text(const char *path)
{
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    char *text = NULL;
    size_t size = 0;
    assert_true(getdelim(&text, &size, '\0', file) > 0);
    fclose(file);
    return text;
}

static cf_model *model_from_file(const char *path)
{
    cf_model *model = cf_model_create();
    assert_ok(model, cf_model_read(model, path));
    return model;
}

cf_model *model_from_text(const char *text)
{
    write_text("model.cfm", text);
    return model_from_file("model.cfm");
}

cf_model *example_model(const char *name)
{
    const char *source = getenv("CHAINFLOW_SOURCE");
    assert_non_null(source);
    return model_from_file(text_of("%s/models/%s", source, name));
}

void set_option(cf_model *model, const char *key, const char *value)
{
    assert_ok(model, cf_model_set_option(model, key, value));
}

void set_cell(cf_model *model, const char *table, const char *id, const char *column, double value)
{
    assert_ok(model, cf_model_set_cell(model, table, id, column, value));
}

cf_result *solved(cf_model *model)
{
    cf_result *result;
    assert_ok(model, cf_solve(model, &result));
    return result;
}

double solved_objective(cf_model *model)
{
    cf_result *result = solved(model);
    const double objective = cf_result_number(result, "objective");
    cf_result_free(result);
    return objective;
}

double cell(cf_result *result, const char *table, const char *id, const char *column)
{
    const double *values = cf_result_column(result, table, column);
    for (size_t row = 0; values != NULL && row < cf_result_rows(result, table); row++)
        if (strcmp(cf_result_cell_text(result, table, "id", row), id) == 0)
            return values[row];
    fail_msg("%s has no %s for '%s'", table, column, id);
    return NAN;
}

static void add_random_demand(cf_model *model, uint64_t *seed, size_t nodes, size_t from, size_t to)
{
    const char *id = text_of("d%zu-%zu", from, to), *direct = text_of("%zu-%zu", from, to);
    const double amount = pick(seed, 12) == 0 ? 0 : exp(uniform(seed, -1, 4));
    assert_ok(model,
              cf_model_add_demand(model, id, text_of("n%zu", from), text_of("n%zu", to), amount));
    set_cell(model, "demands", NULL, "loss", uniform(seed, 0.002, 0.05));
    assert_ok(model, cf_model_add_route(model, id, &direct, 1));
    for (size_t via = pick(seed, 4); via < 3 && via < nodes; via++) {
        const char *links[] = {text_of("%zu-%zu", from, via), text_of("%zu-%zu", via, to)};
        if (via != from && via != to)
            assert_ok(model, cf_model_add_route(model, id, links, 2));
    }
}

cf_model *random_network(uint64_t seed, size_t nodes, const char *cost)
{
    cf_model *model = cf_model_create();
    assert_ok(model, cf_model_set_setting(model, "cost", cost));
    for (size_t from = 0; from < nodes; from++)
        for (size_t to = 0; to < nodes; to++) {
            if (from == to)
                continue;
            assert_ok(model, cf_model_add_link(model, text_of("%zu-%zu", from, to),
                                               text_of("n%zu", from), text_of("n%zu", to)));
            const double scale = from < 3 || to < 3 ? 0.7 : 1;
            set_cell(model, "links", NULL, "cost", scale * uniform(&seed, 100, 140));
            set_cell(model, "links", NULL, "linear", scale * uniform(&seed, 1, 10));
            set_cell(model, "links", NULL, "quadratic", scale * uniform(&seed, 0.1, 1));
        }
    for (size_t from = 0; from < nodes; from++)
        for (size_t to = 0; to < nodes; to++)
            if (from != to)
                add_random_demand(model, &seed, nodes, from, to);
    return model;
}
