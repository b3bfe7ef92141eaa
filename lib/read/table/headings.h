/* What other tools call chainflow's columns. */
#ifndef CF_READ_TABLE_HEADINGS_H
#define CF_READ_TABLE_HEADINGS_H

#include "model/table.h"

/* The table of a GMNS folder that is none of a model's. */
#define CF_FOLDER_TABLE CF_TABLE_COUNT
/* Call records, and their table of sites. */
#define CF_RECORD_TABLE ((cf_table_id)(CF_TABLE_COUNT + 1))

/* What the names depend on. */
typedef struct cf_naming {
    cf_table_id table;
    const char *period, *class; /* what # and @ stand for in a name */
} cf_naming;

/* The headings that mean the column `own`, joined by '|' where they are of one rank and by '>'
 * before a lower one. A rare one could as well mean something else; there may be none. */
const char *cf_names_of(cf_table_id table, const char *own, bool rare);

/* The heading's rank among such names, from 1; or 0. Underscores and points do not count. */
size_t cf_rank_among(const cf_naming *naming, const char *names, const char *heading);

/* The column that a heading usually means. Without another meaning it is the heading. */
const char *cf_own_name(const cf_naming *naming, const char *heading);

/* A copy of the name without the mark "ab" or "ba" before or after it; NULL if it has none. */
char *cf_without_mark(cf_pool *pool, const char *name, const char *mark);

/* Whether the heading of a column that is not read says that it would change the answer. */
bool cf_sounds_decisive(cf_table_id table, const char *heading);

#endif
