/* The columns that go into one of the model's tables as they are. */
#ifndef CF_READ_TABLE_FIELDS_H
#define CF_READ_TABLE_FIELDS_H

#include "read/table/binder.h"

/* A column of cells: where it is in the sheet and in the model's table. */
typedef struct cf_field {
    size_t source, target;
    enum { CF_NUMBERS, CF_FLAGS, CF_ZONE_FLAGS, CF_TRIPS, CF_TEXTS, CF_FORMULAS, CF_FAULTY } kind;
    const cf_parameter *optional; /* for a column that the model can do without */
} cf_field;

/* Start with the binder. */
typedef struct cf_field_list {
    cf_binder *binder;
    const char *withheld; /* the model's columns that mean something else in this table, or NULL */
    bool changes_rows;    /* it adds none, so it keeps no unknown column */
    cf_field *all;
    size_t count, capacity, blank_trips;
    cf_place first_blank;
    bool has_odd_zone;
} cf_field_list;

/* Sends a column that has been taken, if it is there, to the model's column `name`. */
bool cf_add_field(cf_field_list *list, size_t source, const char *name);

/* Adds each of the remaining columns that the model knows. */
bool cf_bind_fields(cf_field_list *list);

double cf_read_field(cf_field_list *list, const cf_field *field);

/* Fills in the empty cells of the table's last row from the sheet's present one. */
bool cf_read_fields(cf_field_list *list);

/* cf_binder_finish(), which also says what was assumed, and lists those that are not needed. */
bool cf_finish_fields(const cf_field_list *list);

/* rows.c: any table but nodes, links and demands.  */
bool cf_read_rows(cf_binder *table);

#endif
