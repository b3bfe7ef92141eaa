/* What the formats of data networks share: nodes and edges with attributes, which are gathered and
 * then read as the model's tables of nodes and links. doc/network-files.md has the rules. */
#ifndef CF_READ_TOPOLOGY_OUTLINE_H
#define CF_READ_TOPOLOGY_OUTLINE_H

#include "read/formats.h"
#include "read/table/gathered.h"
#include "read/trips/demands.h"

typedef struct cf_outline {
    cf_model *model;
    cf_pool *pool;
    cf_gathered nodes, edges;
    cf_names node_columns, edge_columns; /* attributes that have been found to make columns */
    size_t loops;
    cf_place first_loop;
    cf_gathered *element; /* that which was added last, or NULL if it is passed over */
} cf_outline;

cf_outline cf_begin_outline(cf_model *model, cf_pool *pool);

bool cf_outline_node(cf_outline *self, cf_place place, const char *id);

/* Its nodes may come later. */
bool cf_outline_edge(cf_outline *self, cf_place place, const char *source, const char *target,
                     bool is_directed);

/* For the node or edge that was added last. An edge's own id is its attribute `id`. */
bool cf_outline_attribute(cf_outline *self, cf_place place, const char *name, const char *text);

/* For each of the nodes, or of the edges, that lacks the attribute. */
bool cf_outline_default(cf_outline *self, cf_gathered *table, cf_place place, const char *name,
                        const char *text);

/* Fills the model's nodes and links. */
bool cf_read_outline(cf_outline *self);

/* For a file that has demands: whether the user wants those. A lack of memory is only logged. */
bool cf_wants_own_demands(const cf_outline *self);

/* Then the demands: the user's, or else those of `own_file`, which may be NULL. */
bool cf_read_outline_demands(const cf_outline *self, const char *own_file);

#endif
