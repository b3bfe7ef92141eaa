/* The files of a GMNS folder, and what was done with each. */
#ifndef CF_READ_GMNS_FOLDER_H
#define CF_READ_GMNS_FOLDER_H

#include "read/table/binder.h"

typedef struct cf_folder {
    cf_model *model;
    cf_pool *pool;
    struct cf_folder_file {
        const char *name;
        bool is_seen;
    } * files; /* in the order of their names */
    size_t count, capacity;
    const char *in_hand; /* the optional part being read, which `ignore` could turn off; or NULL */
} cf_folder;

bool cf_folder_list(cf_folder *folder, cf_model *model, cf_pool *pool);

/* The path of a file, in any case and perhaps with .gz after it; NULL if it is not there. */
bool cf_folder_find(cf_folder *folder, const char *name, const char **path);

/* The text of an optional file. It has no `begin` if the file is absent, empty or ignored. */
bool cf_folder_load(cf_folder *folder, const char *name, cf_text *text);
bool cf_folder_load_required(cf_folder *folder, const char *name, cf_text *text);

/* A binder for one of its tables, yet to be opened. */
cf_binder cf_folder_binder(const cf_folder *folder, cf_table_id table);

/* Binds the columns that it needs, and reads the rows. */
typedef bool (*cf_table_reader)(void *context, cf_binder *table);

/* Reads an optional table, if it is there, and lists its columns. `keys` is as for
 * cf_binder_open(). */
bool cf_folder_read(cf_folder *folder, const char *name, const char *keys, cf_table_reader read,
                    void *context);

/* Lists the tables that nothing has looked for, and warns of those that were perhaps meant. */
bool cf_folder_finish(cf_folder *folder);

#endif
