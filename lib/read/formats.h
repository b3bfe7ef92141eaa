/* The readers: one file for each format. Each fills an empty model, with `pool` for scratch. */
#ifndef CF_READ_FORMATS_H
#define CF_READ_FORMATS_H

#include "read/text/text.h"

typedef struct cf_file_format {
    const char *name; /* as the option `format` gives it */
    /* NULL for a format that is a folder. Its reader gets no text, and opens model->path. */
    bool (*recognise)(const cf_text *text);
    bool (*read)(cf_model *model, cf_pool *pool, cf_text text);
    bool is_native;       /* the file names its own cost; another's columns depend on the setting */
    bool is_network;      /* its reader calls cf_read_demands() */
    bool suits_any_cost;  /* its columns are read as a native file's are, so the cost may change */
    bool takes_data_file; /* the option `data` */
} cf_file_format;

extern const cf_file_format cf_format_cfm, cf_format_tntp, cf_format_gmns, cf_format_sndlib,
    cf_format_sndlib_xml, cf_format_planar, cf_format_mps, cf_format_lp, cf_format_mathprog,
    cf_format_graphml, cf_format_node_link, cf_format_repetita;

#endif
