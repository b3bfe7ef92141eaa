/* Lowers a model's constraints, its cost's corners and then its links' limits to coupling rows. */
#ifndef CF_PROBLEM_ROWS_H
#define CF_PROBLEM_ROWS_H

#include "core/coupling.h"
#include "problem/binding.h"

/* The binding's programme has its number of links. */
bool cf_lower_rows(cf_coupling *coupling, const cf_binding *binding, cf_pool *pool);

/* In a network every flow has the same unit, which so gives each row's. */
void cf_set_row_units(cf_coupling *coupling, double flow_unit);

/* Fixes the prices at saved ones, by constraint and by link. Any may be NULL. */
void cf_take_saved_prices(cf_coupling *coupling, const double *by_constraint,
                          const double *of_limits, const double *of_corners);

/* A row as a message names it. Returns `label`. */
const char *cf_row_label(const cf_coupling *coupling, const cf_model *model, size_t row,
                         char label[CF_LABEL_SIZE]);

#endif
