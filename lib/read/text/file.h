/* Finds and loads input files, plain or gzipped, within the limits on input. */
#ifndef CF_READ_TEXT_FILE_H
#define CF_READ_TEXT_FILE_H

#include <sys/stat.h>

#include "base/pool.h"

#define CF_GZIP_SUFFIX ".gz"

/* There is room after the content for a line end and a NUL. */
enum { CF_FILE_SPARE = 2 };

typedef struct cf_file {
    char *data;
    size_t size, capacity;
    bool is_binary;   /* set before loading, it lifts the limits on lines and the test for text */
    bool may_be_hdf5; /* set before loading, it makes such a file binary */
} cf_file;

/* A descriptor, or -1 after an error. */
int cf_file_open(cf_log *log, const char *path, struct stat *status);

/* Refuses by name a file that starts as a workbook, an archive or the like does. */
bool cf_check_not_binary(cf_log *log, const char *path, const char *start, size_t size);

bool cf_file_load(cf_pool *pool, const char *path, cf_file *file, struct stat *status);

/* The same for a file whose content is in memory. */
bool cf_file_copy(cf_pool *pool, const char *path, const char *content, cf_file *file);

/* encoding.c: leaves valid UTF-8 without NULs. `named` is the user's encoding for files that are
 * not Unicode, or NULL. */
bool cf_decode(cf_pool *pool, cf_place place, const char *named, cf_file *file);

/* Whether `path` is an ordinary file, not gzipped, that HDF5 can open where it lies. */
bool cf_is_hdf5_file(const char *path, struct stat *status);

/* Of two forms of a file, each NULL if it is not there, the one to read. Warns if both are. */
const char *cf_file_choose(cf_log *log, const char *plain, const char *gzipped);

/* The same choice between `path` without and with .gz; NULL if neither is there. */
const char *cf_file_find(cf_pool *pool, const char *path);

/* The file to read for a name that a user wrote. It is as for cf_file_find(), but a name with .gz
 * means that file if it is there, and a missing file keeps its name. NULL only after a failure. */
const char *cf_file_named(cf_pool *pool, const char *path);

#endif
