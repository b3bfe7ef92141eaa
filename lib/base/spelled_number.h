/* Numbers as people and spreadsheets spell them: 12,5 or 1 234.5 or 1%. */
#ifndef CF_BASE_SPELLED_NUMBER_H
#define CF_BASE_SPELLED_NUMBER_H

/* What is known of the decimal mark. The values combine as bits. */
typedef enum cf_mark {
    CF_MARK_UNKNOWN = 0,
    CF_MARK_POINT = 1,
    CF_MARK_COMMA = 2,
    CF_MARK_MIXED = 3
} cf_mark;

typedef enum cf_spelling { CF_SPELLED_WELL, CF_NOT_A_NUMBER, CF_AMBIGUOUS } cf_spelling;

/* Reads the whole of `text`. `known` matters only for 1,234 and 1.234, which could be decimals or
 * thousands. 1.234 is a decimal unless decimal commas are about; 1,234 is one only if they are. */
cf_spelling cf_read_spelled_number(const char *text, cf_mark known, double *value);

/* The decimal mark that `text` proves, if it is a number that can be read in only one way. */
cf_mark cf_mark_shown(const char *text);

#endif
