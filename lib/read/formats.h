/* The readers: one file for each format. Each fills an empty model, with `pool` for scratch. */
#ifndef CF_READ_FORMATS_H
#define CF_READ_FORMATS_H

#include "read/sheet.h"

bool cf_is_cfm(const cf_text *text);
bool cf_read_cfm(cf_model *model, cf_pool *pool, cf_text text);

bool cf_is_tntp(const cf_text *text);
bool cf_read_tntp(cf_model *model, cf_pool *pool, cf_text text);

bool cf_is_sndlib(const cf_text *text);
bool cf_read_sndlib(cf_model *model, cf_pool *pool, cf_text text);

bool cf_is_sndlib_xml(const cf_text *text);
bool cf_read_sndlib_xml(cf_model *model, cf_pool *pool, cf_text text);

bool cf_is_planar(const cf_text *text);
bool cf_read_planar(cf_model *model, cf_pool *pool, cf_text text);

bool cf_is_mps(const cf_text *text);
bool cf_read_mps(cf_model *model, cf_pool *pool, cf_text text);

bool cf_is_lp(const cf_text *text);
bool cf_read_lp(cf_model *model, cf_pool *pool, cf_text text);

bool cf_is_mathprog(const cf_text *text);
bool cf_read_mathprog(cf_model *model, cf_pool *pool, cf_text text);

/* Finds whether an MPS file asks for a maximum, in ways that GLPK does not know, and turns those
 * lines into comments. Refuses text after ENDATA, which GLPK would pass over. */
bool cf_prepare_mps(cf_model *model, cf_text text, bool *maximises);

/* A MathProg model is a script. This refuses one that would touch other files. */
bool cf_check_mathprog(cf_model *model, cf_text text);

bool cf_read_gmns(cf_model *model, cf_pool *pool, const char *folder);

/* One table of a .cfm model, from its section or its own file. */
bool cf_read_cfm_table(cf_model *model, cf_pool *pool, cf_table_id table, cf_text text);

/* What trip tables call their columns, besides from, to and amount. */
#define CF_ORIGIN_NAMES "o_zone_id|orig_taz|o_node_id|origin|from_zone_id"
#define CF_DESTINATION_NAMES "d_zone_id|dest_taz|d_node_id|destination|to_zone_id"
#define CF_AMOUNT_NAMES "volume|trips|erlangs|traffic|demand|total"

bool cf_note_repeated_pairs(cf_model *model, cf_pool *pool);

/* Whether the header lists `zones`, as that of a matrix does. Headings that differ from a zone's
 * id only in case are corrected on the way. */
bool cf_match_matrix_header(const cf_sheet *sheet, const cf_names *zones);

/* Demands as a matrix, with origins down the side and destinations across the top. `find_zone`
 * finds the node for a heading. */
typedef bool (*cf_zone_finder)(void *context, cf_place place, const char *id, uint32_t *node);
bool cf_read_matrix(cf_model *model, cf_sheet *sheet, cf_zone_finder find_zone, void *context);

#endif
