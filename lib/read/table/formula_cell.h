/* Formulas as spreadsheets save them. */
#ifndef CF_READ_TABLE_FORMULA_CELL_H
#define CF_READ_TABLE_FORMULA_CELL_H

#include "read/table/sheet.h"

/* Joins the cells from `column` on that separators inside a formula's brackets have cut apart. */
void cf_join_formula(cf_record *row, size_t column, char separator);

/* The present row's formula without a leading = or apostrophe, and with max(0,5; x) as
 * max(0.5, x). NULL after an error. */
const char *cf_sheet_formula(cf_sheet *sheet, size_t column);

#endif
