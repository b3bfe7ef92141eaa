/* An open OMX file: HDF5, with square matrices in /data and the zones' ids in /lookup. */
#ifndef CF_READ_OMX_FILE_H
#define CF_READ_OMX_FILE_H

#include "base/hdf5_call.h"
#include "base/team.h"
#include "model/model.h"

#ifdef HAVE_HDF5

enum { CF_OMX_WIDEST_CELL = 16 };

typedef struct cf_omx_group {
    hid_t id;
    const char *noun;
    cf_names names;
} cf_omx_group;

typedef struct cf_omx {
    cf_hdf5 hdf5;
    cf_pool *pool;
    cf_place place;
    hid_t root, link_access;
    bool met_outside_link;
    cf_omx_group matrices, lookups;
} cf_omx;

/* `image` is the file's content, or NULL to open `path`. cf_hdf5_end() must always follow. */
bool cf_omx_open(cf_omx *file, cf_pool *pool, const char *path, const cf_bytes *image);

/* The array of that name, or else the only one with it in another case; or CF_NONE. */
uint32_t cf_omx_find(const cf_omx_group *group, const char *name);

enum { CF_OMX_LIST_SIZE = CF_MESSAGE_SIZE / 2 };

/* The names for a message, but for those that `left_out`, which may be NULL, marks. */
const char *cf_omx_list(const cf_omx_group *group, const bool *left_out,
                        char text[CF_OMX_LIST_SIZE]);

/* A matrix or a lookup, whose values are all in this file. Its ids are kept in file->hdf5. */
typedef struct cf_omx_array {
    char label[140]; /* such as "the matrix 'am'" */
    hid_t id, creation, type, space;
    size_t cell_bytes;
    bool is_numeric;           /* its type is a sound one of whole numbers or reals */
    hsize_t size[2], chunk[2]; /* a lookup has one column; `chunk` is 0 if it is not chunked */
} cf_omx_array;

bool cf_omx_open_array(cf_omx *file, const cf_omx_group *group, const char *name,
                       cf_omx_array *array);

/* Whether the object has that attribute, with `count` numbers. */
bool cf_omx_attribute(cf_omx *file, hid_t object, const char *name, size_t count, double *values);

/* Logs that `what` cannot be read, and returns false. */
bool cf_omx_damaged(const cf_omx *file, const char *what);

#define CF_REJECT_OMX(file, ...) CF_REJECT((file)->pool->log, (file)->place, __VA_ARGS__)

/* lookup.c: the zones' ids, from the lookup that the setting omx_lookup names, or the only one;
 * without any, 1 to `zones`. */
bool cf_omx_zone_ids(cf_omx *file, cf_model *model, size_t zones, cf_names *ids);

/* rows.c: the cells of a square matrix of numbers, within the limit on zones. `take` gets rows
 * `first` up to `end`, and false stops the reading. */
typedef bool (*cf_omx_row_taker)(void *context, size_t first, size_t end, const double *cells);
bool cf_omx_read_rows(cf_omx *file, const cf_omx_array *matrix, cf_team *team,
                      cf_omx_row_taker take, void *context);

#endif
#endif
