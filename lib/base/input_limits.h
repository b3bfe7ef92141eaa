/* The largest input accepted. doc/model-format.md states these for users. */
#ifndef CF_BASE_INPUT_LIMITS_H
#define CF_BASE_INPUT_LIMITS_H

enum {
    CF_MAX_FILE_BYTES = 2000000000,
    CF_MAX_LINE_BYTES = 4000000,
    CF_MAX_ID_BYTES = 1000,
    CF_MAX_ROWS = 50000000, /* in a table, and lines in a file */
    CF_MAX_COLUMNS = 20000,
    CF_MAX_ATTRIBUTES = 1000, /* of a graph's nodes, and of its edges */
    CF_MAX_NESTING = 50,      /* in XML and JSON */
    CF_MAX_ALTERNATES = 63,
    CF_MAX_ROUTE_LINKS = 100000,
    CF_MAX_CLASSES = 64,
    CF_MAX_DEMAND_FILES = 1000,
    CF_MAX_OMX_ZONES = 50000,
    CF_MAX_FORMULA_BYTES = 4000,
    CF_MAX_FORMULA_DEPTH = 64,
    CF_MAX_FORMULA_NAME = 100,
    CF_MAX_THREADS = 256
};

#endif
