/* Numbers as people and spreadsheets spell them: 12,5 or 1 234.5 or 1%. */
#ifndef CF_BASE_SPELLED_NUMBER_H
#define CF_BASE_SPELLED_NUMBER_H

#include <stdbool.h>

/* What is known of the decimal mark. The values combine as bits. */
typedef enum cf_mark {
    CF_MARK_UNKNOWN = 0,
    CF_MARK_POINT = 1,
    CF_MARK_COMMA = 2,
    CF_MARK_MIXED = 3,
    CF_MARK_STATED = 4 /* the user said so, and the other mark can only group thousands */
} cf_mark;

typedef enum cf_spelling { CF_SPELLED_WELL, CF_NOT_A_NUMBER, CF_AMBIGUOUS } cf_spelling;

/* Whether `text` is like 1,234 or 1.234, whose `mark` could be a decimal or a thousands mark. */
bool cf_could_be_thousands(const char *text, char mark);

/* Reads the whole of `text`. `known` matters only for such numbers. Unless the mark is stated,
 * 1.234 is a decimal if no decimal commas are about, and 1,234 is one only if they are. */
cf_spelling cf_read_spelled_number(const char *text, cf_mark known, double *value);

/* The decimal mark that `text` proves, if it is a number that can be read in only one way. */
cf_mark cf_mark_shown(const char *text);

#endif
