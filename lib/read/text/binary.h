/* Names the files that people have their networks in but which are not read, and says how to get a
 * table from each. */
#ifndef CF_READ_TEXT_BINARY_H
#define CF_READ_TEXT_BINARY_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/stat.h>

/* Reads up to `size` bytes of a regular file, and gives their number; 0 for any other. */
size_t cf_read_start(const char *path, struct stat *status, char *bytes, size_t size);

/* For a file that starts with `bytes`: such as "a dBASE table; export it as CSV", or NULL if it may
 * be text. `path` tells apart those formats that have no mark. */
const char *cf_binary_kind(const char *path, const char *bytes, size_t size);

/* The same for a regular file on disk; NULL also if it cannot be read. */
const char *cf_binary_kind_of_file(const char *path);

/* The same for decoded text in another program's format. Other XML counts only with `any_xml`. */
const char *cf_foreign_kind(const char *text, bool any_xml);

enum { CF_STAND_IN_SIZE = 500 };

/* For a table `name`, such as link.csv, that `folder` lacks: finds a binary file of a like name,
 * such as Links.dbf, or with `any_name` any other. `text` then reads "Links.dbf is a dBASE ...". */
bool cf_find_stand_in(const char *folder, const char *name, bool any_name,
                      char text[CF_STAND_IN_SIZE]);

#endif
