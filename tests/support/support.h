/* What the tests share. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include <chainflow/cost.h>

#define LENGTH(array) (sizeof(array) / sizeof((array)[0]))

/* These fail on NaN. `tolerance` is relative to the expected value, but at least to `floor`. */
void check_near(double value, double expected, double tolerance, double floor, const char *file,
                int line);
#define assert_near(value, expected, tolerance)                                                    \
    check_near(value, expected, tolerance, 1, __FILE__, __LINE__)
#define assert_relative(value, expected, tolerance)                                                \
    check_near(value, expected, tolerance, 0, __FILE__, __LINE__)

void check_ok(const cf_model *model, cf_code code, const char *file, int line);
#define assert_ok(model, call) check_ok(model, call, __FILE__, __LINE__)

void check_contains(const char *text, const char *part, const char *file, int line);
#define assert_contains(text, part) check_contains(text, part, __FILE__, __LINE__)

/* Seeded random numbers: a real in [low, high), or a whole number below `count`. */
double uniform(uint64_t *seed, double low, double high);
size_t pick(uint64_t *seed, size_t count);

/* A short text, valid for the next few calls. */
const char *text_of(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Group set-up and tear-down that run the tests in a temporary folder. */
int enter_scratch(void **state);
int leave_scratch(void **state);

void write_bytes(const char *path, const char *bytes, size_t size);
void write_text(const char *path, const char *text);

/* A whole file, for the caller to free. */
char *read_text(const char *path);

cf_model *model_from_text(const char *text);
cf_model *example_model(const char *name);
void set_option(cf_model *model, const char *key, const char *value);
void set_cell(cf_model *model, const char *table, const char *id, const char *column, double value);
cf_result *solved(cf_model *model);
double solved_objective(cf_model *model);

/* The value in a result's table for the row with this id. */
double cell(cf_result *result, const char *table, const char *id, const char *column);

/* A complete network of `nodes` nodes, with a direct route and up to three two-link routes for
 * each pair, and the columns of the overflow, linear and quadratic costs. */
cf_model *random_network(uint64_t seed, size_t nodes, const char *cost);

#endif
