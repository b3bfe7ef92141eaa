/* The rows of a link table as other tools write them: with other names for the ends, without ids or
 * with repeated ones, and with one row for both directions. */
#ifndef CF_READ_NETWORK_WAYS_H
#define CF_READ_NETWORK_WAYS_H

#include "read/table/sheet.h"

#define CF_TAIL_NAMES "from_node_id|from_node_|init_node|a_node|anode|from_node|fromnode"
#define CF_HEAD_NAMES "to_node_id|term_node|b_node|bnode|to_node|tonode"
#define CF_TIME_NAMES "free_flow_time|travel_time|fftt"
#define CF_DIRECTION_NAMES "dir|direction"

typedef enum cf_ways { CF_WAYS_UNSTATED, CF_WAY_AB, CF_WAY_BA, CF_WAYS_BOTH } cf_ways;

typedef struct cf_link_rows {
    cf_model *model;
    cf_sheet *sheet;
    size_t direction; /* the column, if it is applied */
    struct cf_column_pair *pairs;
    size_t pair_count;
    uint32_t *repeats; /* by link: how many later ones wanted its id */
    size_t repeat_capacity, rows, repeated, unnamed;
    char *nothing; /* an empty cell */
} cf_link_rows;

/* Finds the columns that are marked AB or BA. Each pair then goes by its name without the mark, at
 * the place of the first. */
bool cf_link_rows_open(cf_link_rows *rows, cf_model *model, cf_sheet *sheet);

bool cf_is_paired_column(const cf_link_rows *rows, size_t column);

/* Applies a column Dir or direction, if it holds 1, 0 and -1. One that has other numbers is
 * refused if `is_strict`. */
bool cf_link_rows_use_direction(cf_link_rows *rows, bool is_strict);

/* What that column says of the present row. */
cf_ways cf_link_rows_direction(const cf_link_rows *rows);

/* Call once for each row, before cf_link_rows_face(). If *ways is unstated, it becomes what the
 * direction says, or else those ways whose own cells are filled. */
bool cf_link_rows_start(cf_link_rows *rows, cf_ways *ways);

/* Makes the row's cells those of one direction. */
void cf_link_rows_face(cf_link_rows *rows, cf_ways way);

/* Adds the link for one direction of the present row, whose ends are `a` and `b`. An id that is
 * empty, taken or NULL (there is no such column) is replaced. If `ways` is both, A to B comes
 * first. */
bool cf_link_rows_add(cf_link_rows *rows, const char *id, uint32_t a, uint32_t b, cf_ways ways,
                      cf_ways way);

/* Gives the columns of another tool's table the names of a .cfm file. *is_foreign says whether its
 * ends or directions are marked in that tool's way. */
bool cf_link_rows_adopt_names(cf_link_rows *rows, bool *is_foreign);

/* Says which ids were made up. */
void cf_link_rows_finish(const cf_link_rows *rows);

#endif
