/* Numbers to and from text: exact, quick, and the same in every locale. */
#ifndef CF_BASE_NUMBER_H
#define CF_BASE_NUMBER_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>

enum { CF_NUMBER_SIZE = 32 };

/* Reads a decimal number or a signed "inf" at the start of `text`, correctly rounded. Returns its
 * end, or NULL if there is none or it overflows. Never gives NaN. */
const char *cf_scan_number(const char *text, double *value);

/* NaN unless the whole text is such a number. */
double cf_number_in(const char *text);

static inline double cf_or_else(double value, double usual)
{
    return isnan(value) ? usual : value;
}

/* Writes a short text that reads back as exactly `value`, and returns its length. */
size_t cf_print_number(char text[CF_NUMBER_SIZE], double value);
size_t cf_print_whole(char text[CF_NUMBER_SIZE], uint64_t value);

#endif
