/* One file of trips, in each of its forms. A reader fills the model's table of demands. */
#ifndef CF_READ_TRIPS_H
#define CF_READ_TRIPS_H

#include "read/table/binder.h"
#include "read/text/numbered_nodes.h"

/* tntp_tags.c: the metadata of TNTP's networks and trips, such as <FIRST THRU NODE> 39. Each of
 * these is NaN until a file states it. */
typedef struct cf_tntp_tags {
    double first_thru_node, zones, links, total;
} cf_tntp_tags;

#define CF_NO_TNTP_TAGS ((cf_tntp_tags){NAN, NAN, NAN, NAN})

typedef struct cf_tntp_tag {
    char name[64];       /* as in first_thru_node */
    const char *value;   /* without any comment */
    const char *setting; /* that it stands for, or NULL */
    cf_place place;
} cf_tntp_tag;

/* The line is changed in place. */
bool cf_split_tntp_tag(cf_log *log, char *line, cf_place place, cf_tntp_tag *tag);
bool cf_apply_tntp_tag(cf_model *model, cf_tntp_tags *tags, const cf_tntp_tag *tag);

/* For a format whose trips do not simply name nodes. While a table is read, its ends are whatever
 * numbers `find` gives. `settle` then makes them nodes, knowing the heading of the origins' column
 * in lower case, which is "" if there is none. */
typedef struct cf_trip_ends {
    const cf_names *zones; /* ids that a table may use besides the nodes' */
    cf_zone_finder find;
    bool (*settle)(void *context, cf_table *trips, const char *heading);
    void *context;
    bool makes_classes; /* `settle` adds those that a table names */
} cf_trip_ends;

typedef struct cf_trips {
    cf_model *model;
    cf_pool *pool;
    const cf_trip_ends *ends; /* NULL: they are nodes */
    bool is_native;           /* a .cfm model's own, where an empty amount is one left to default */
    bool is_alone;            /* no other table adds to it */
    uint32_t class;           /* of all its rows, or CF_NONE */
    double factor;            /* of its amounts, which the reader may multiply further */
    bool has_distinct_pairs;  /* the reader sets this if no repeated pair needs a note */
    const char *heading;      /* the reader sets that of the origins' column, if there is one */
} cf_trips;

/* The heading for a form whose ids are always those of zones. */
#define CF_ZONE_HEADING "o_zone_id"

/* Fills the model's table of demands, which is empty. */
typedef bool (*cf_trip_reader)(cf_trips *trips, void *context);

/* ends.c. The first is a cf_zone_finder, whose context is a cf_trips. */
bool cf_find_trip_end(void *trips, cf_place place, const char *id, uint32_t *end);
bool cf_is_trip_end(const cf_trips *trips, const char *id);

/* Warns if the heading of the amounts names another unit than theirs. */
void cf_doubt_unit(const cf_model *model, cf_place place, const char *heading);

/* repeats.c */
bool cf_note_repeated_pairs(cf_model *model, cf_pool *pool);

/* list.c: a list or a matrix in a table of text; and a list that has been opened. */
bool cf_read_trip_table(cf_trips *trips, cf_text text);
bool cf_read_demand_list(cf_trips *trips, cf_binder *table);

/* matrix.c. Whether the header lists `zones`, as that of a matrix does. Headings that differ from a
 * zone's id only in case are corrected on the way. */
bool cf_match_matrix_header(const cf_sheet *sheet, const cf_names *zones);

/* The matrix, with origins down the side and destinations across the top. */
bool cf_read_matrix(cf_trips *trips, cf_sheet *sheet);

/* omx_trips.c */
typedef struct cf_omx_request {
    const char *path;      /* which lasts as long as the model */
    const cf_bytes *image; /* the file's content, or NULL to open `path` */
    const char *matrix;    /* the one that the user chose, or NULL */
    const char *label;     /* the class or hour that the user gave the file, or NULL */
    /* Called for each matrix that is read, to run `read` and add its table to the demands. */
    bool (*add)(void *sum, cf_trips trips, cf_trip_reader read, void *context);
    void *sum;
} cf_omx_request;

bool cf_read_omx_trips(const cf_trips *trips, const cf_omx_request *request);

/* tntp_trips.c. `network` is NULL unless the network is a TNTP file too. */
bool cf_is_tntp_trips(const cf_text *text);
bool cf_read_tntp_trips(cf_trips *trips, cf_tntp_tags *network, cf_text text);

/* repetita_trips.c */
bool cf_is_repetita_trips(const cf_text *text);
bool cf_read_repetita_trips(cf_trips *trips, cf_text text);

/* sum.c. A table that has been read apart from the model's. */
typedef struct cf_addend {
    cf_table table;
    bool has_ids;
    const uint32_t *classes; /* by row, or NULL in a model without classes */
    const char *hour;        /* the busy hour that its amounts are for, or NULL */
} cf_addend;

/* A row adds to the demand with its id and ends; or else to that with its class and ends; or else
 * it is a new one. */
bool cf_add_to_demands(cf_model *model, const cf_addend *addend);

#endif
