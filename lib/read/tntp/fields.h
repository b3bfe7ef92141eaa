/* A line of a TNTP network or node file, as fields. */
#ifndef CF_READ_TNTP_FIELDS_H
#define CF_READ_TNTP_FIELDS_H

#include <stdbool.h>
#include <stddef.h>

enum { CF_MAX_FIELDS = 32 };

typedef struct cf_fields {
    size_t count; /* any past CF_MAX_FIELDS are left off */
    const char *text[CF_MAX_FIELDS];
    double value[CF_MAX_FIELDS]; /* NaN where the text is not a number */
    const char *rest;            /* what follows the closing ';', unless it is a comment */
} cf_fields;

/* Splits a line in place at its blanks. Two tabs with nothing between them leave an empty field,
 * but only when `expected` fields result: tabs are also used to line columns up. */
void cf_split_fields(char *line, size_t expected, cf_fields *fields);

/* What a comment says of a network's columns, if it is their header. */
typedef struct cf_column_names {
    int likeness;  /* to a header: 0 for a remark, and most for one laid out like a link */
    bool in_order; /* two nodes, capacity, length, time, B and power */
    size_t count;
    size_t toll; /* CF_MAX_FIELDS if there is none */
} cf_column_names;

/* The comment is changed in place. */
cf_column_names cf_read_column_names(char *comment);

#endif
