/* The readers: one file for each format. Each fills an empty model, with `pool` for scratch. */
#ifndef CF_READ_FORMATS_H
#define CF_READ_FORMATS_H

#include "read/table/sheet.h"

typedef struct cf_file_format {
    const char *name; /* as the option `format` gives it */
    /* NULL for a format that is a folder. Its reader gets no text, and opens model->path. */
    bool (*recognise)(const cf_text *text);
    bool (*read)(cf_model *model, cf_pool *pool, cf_text text);
    bool is_native;       /* the file names its own cost; another's columns depend on the setting */
    bool is_network;      /* its reader calls cf_read_demands() */
    bool takes_data_file; /* the option `data` */
} cf_file_format;

extern const cf_file_format cf_format_cfm, cf_format_tntp, cf_format_gmns, cf_format_sndlib,
    cf_format_sndlib_xml, cf_format_planar, cf_format_mps, cf_format_lp, cf_format_mathprog;

/* One table of a .cfm model, from its section or its own file. */
bool cf_read_cfm_table(cf_model *model, cf_pool *pool, cf_table_id table, cf_text text);

/* The same from the file that the setting of its name gives, if there is one. */
bool cf_read_table_file(cf_model *model, cf_pool *pool, cf_table_id table);

/* What trip tables call their columns, besides from, to and amount. */
#define CF_ORIGIN_NAMES "o_zone_id|orig_taz|o_node_id|origin|from_zone_id"
#define CF_DESTINATION_NAMES "d_zone_id|dest_taz|d_node_id|destination|to_zone_id"
#define CF_AMOUNT_NAMES "volume|trips|erlangs|traffic|demand|total"

bool cf_note_repeated_pairs(cf_model *model, cf_pool *pool);

/* Finds the node for an id in a table of trips. */
typedef bool (*cf_zone_finder)(void *context, cf_place place, const char *id, uint32_t *node);

#endif
