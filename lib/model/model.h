/* The model as the user states it: settings and tables. Readers and the public API fill it
 * through the same functions; problem/problem.h lowers it to what the methods need. */
#ifndef CF_MODEL_MODEL_H
#define CF_MODEL_MODEL_H

#include <sys/types.h>

#include <chainflow/cost.h>

#include "model/options.h"
#include "model/table.h"

typedef struct cf_setting {
    char *key, *value;
    cf_place place; /* no file: the caller gave it, and it overrides a file's */
} cf_setting;

/* A file that was read, and so must not be overwritten. */
typedef struct cf_input {
    dev_t device;
    ino_t inode;
} cf_input;

enum {
    CF_READING_FILE,
    CF_READING_ITEM,
    CF_READING_TREATMENT,
    CF_READING_DETAIL,
    CF_READING_CELLS
};

/* See model/reading.h. */
typedef struct cf_reading {
    cf_names texts;
    cf_names keys;                     /* of the rows: an item of a file has each treatment once */
    uint32_t *cells[CF_READING_CELLS]; /* by row, numbers of `texts` */
    size_t capacity[CF_READING_CELLS];
} cf_reading;

/* api/pack_model.c lists what a copy has of this. */
struct cf_model {
    cf_log *log; /* a run may write to it, though to nothing else here */
    cf_pool pool;
    size_t references;   /* the caller's, and one for each result */
    cf_result *results;  /* a list of those that name its rows by number */
    cf_model *successor; /* if this is a copy kept for results, from before rows were removed */
    cf_pool lent;        /* what the caller was last given of a column */
    const char *path;    /* of the model file, or NULL */
    bool half_read;      /* it is being read, or that failed part of the way; it must not be run */
    bool translated;     /* from another format, for the cost that was set then */
    bool has_demand_ids; /* the user gave some; any others are made when they are first needed */
    /* The links come from a hierarchy, and the table has only those that the caller has edited. */
    bool links_are_built;
    bool demands_are_made;         /* in a view: by the setting demand_model */
    struct cf_model *built;        /* all of those links, for the caller to name; NULL until then */
    const char *advice_on_demands; /* for a network that was read without any; or NULL */
    /* For a format whose zones have ids of their own: those, and by zone its node. */
    cf_names zone_ids;
    uint32_t *zone_nodes;
    /* Of a view: when its run began. A scenario is a view that differs from a solved one in its
     * amounts or its failed links. It needs no checks, and has one thread. */
    double started;
    bool is_scenario;
    const bool *has_failed; /* by link, or NULL */
    cf_table tables[CF_TABLE_COUNT];
    cf_names texts;     /* those of the cells that hold text */
    size_t *first_link; /* route r is route_links[first_link[r]] up to first_link[r + 1] */
    uint32_t *route_links;
    size_t first_link_capacity, route_links_capacity;
    cf_setting *settings;
    size_t setting_count, setting_capacity;
    const cf_cost **costs;
    size_t cost_count, cost_capacity;
    void **plugins; /* from dlopen() */
    size_t plugin_count, plugin_capacity;
    cf_input *inputs;
    size_t input_count, input_capacity;
    cf_reading reading;
    cf_names warnings; /* those of reading it, for the report of each run */
    cf_options options;
    cf_progress_callback progress;
    void *progress_user;
};

/* Frees model->built, after a change that may outdate it. */
void cf_model_forget_built(cf_model *model);

/* Starts a public call: forgets the last failure. False for a NULL model. */
bool cf_model_begin(cf_model *model);

/* Between these two, warnings are kept in model->warnings. The second fails if one could not be. */
void cf_model_keep_warnings(cf_model *model);
bool cf_model_kept_warnings(cf_model *model);

/* Refuses an argument that is NULL. */
bool cf_model_has_argument(cf_model *model, const void *argument, const char *name);

/* What a public call returns, given whether its work succeeded. */
cf_code cf_model_outcome(const cf_model *model, bool succeeded);

static inline cf_place cf_model_place(const cf_model *model)
{
    return (cf_place){model->path, 0};
}

/* Whether the present call has logged no error. */
static inline bool cf_no_error(const cf_model *model)
{
    return model->log->code == CF_OK;
}

static inline bool cf_model_is_network(const cf_model *model)
{
    return model->tables[CF_VARIABLES].rows == 0;
}

/* The table whose rows have a cost each. */
static inline cf_table_id cf_costed_table(const cf_model *model)
{
    return cf_model_is_network(model) ? CF_LINKS : CF_VARIABLES;
}

static inline const char *cf_model_id(const cf_model *model, cf_table_id table, size_t row)
{
    return cf_names_get(&model->tables[table].ids, row);
}

/* Adds a row under a new id. */
bool cf_model_add(cf_model *model, cf_table_id table, cf_place place, const char *id, uint32_t from,
                  uint32_t to);

/* Adds a row to a table whose ids are 1, 2, ... */
bool cf_model_add_numbered(cf_model *model, cf_table_id table, cf_place place, uint32_t from,
                           uint32_t to);

/* Finds a row that must exist. */
bool cf_model_find(cf_model *model, cf_table_id table, cf_place place, const char *id,
                   uint32_t *row);

/* The same where the table has all its ids already. */
bool cf_model_find_named(const cf_model *model, cf_table_id table, cf_place place, const char *id,
                         uint32_t *row);

/* Finds a node, or adds it. */
bool cf_model_node(cf_model *model, cf_place place, const char *id, uint32_t *node);

/* Sets a cell of the row added last. */
bool cf_model_put(cf_model *model, cf_table_id table, const char *column, double value);

/* Adds a route without links; cf_model_extend_route() appends to the route added last. */
bool cf_model_start_route(cf_model *model, cf_place place, uint32_t demand);
bool cf_model_extend_route(cf_model *model, cf_place place, uint32_t link);

/* Gives the ids FROM-TO, FROM-TO#2, ... to demands that have none. Big trip tables go without
 * until an id is needed. */
bool cf_model_name_demands(cf_model *model);

enum { CF_LABEL_SIZE = 200 };

/* A row as a message names it, such as "link 'AB'". Returns `label`. */
const char *cf_model_label(const cf_model *model, cf_table_id table, size_t row,
                           char label[CF_LABEL_SIZE]);

#endif
