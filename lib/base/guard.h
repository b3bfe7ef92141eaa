/* Ids in CSV files. An id that a spreadsheet would run as a formula, or that chainflow's reader
 * would change or skip, is written with an apostrophe in front. Reading takes it off again. */
#ifndef CF_BASE_GUARD_H
#define CF_BASE_GUARD_H

#include <stdbool.h>

bool cf_id_needs_guard(const char *id);

/* Whether a list of ids needs an apostrophe besides those of its ids: -5 is a number, but -5|-6 is
 * a formula. `first` is the list, or its first id. */
bool cf_list_needs_guard(const char *first, bool has_more);

/* The id that a cell stands for, in place: without its guard, and with 12.0 read as 12. */
char *cf_id_from_cell(char *cell);

#endif
