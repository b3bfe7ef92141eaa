/* Which columns of link.csv are read, and as what. */
#ifndef CF_READ_NETWORK_ROAD_COLUMNS_H
#define CF_READ_NETWORK_ROAD_COLUMNS_H

#include "read/gmns/gmns.h"
#include "read/network/ways.h"

/* A column that goes into the model as it is. */
typedef struct cf_copied_column {
    size_t source, target;
    bool is_text;
} cf_copied_column;

typedef struct cf_link_reader {
    cf_gmns *gmns;
    cf_gmns_table *table;
    cf_link_rows rows;
    bool is_foreign;
    size_t id, from, to, directed, flag, type, u_turn, barred, modes, tool_uses, uses;
    cf_copied_column *copies;
    size_t *refused, copy_count, refused_count;
    size_t undeclared, undirected, contradicted;
} cf_link_reader;

bool cf_bind_link_columns(cf_link_reader *in);

#endif
