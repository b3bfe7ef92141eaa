/* Reads a model in whichever format it has. */
#ifndef CF_READ_READ_H
#define CF_READ_READ_H

#include "model/model.h"

/* Any `content` takes the place of the file's. */
bool cf_read_model(cf_model *model, cf_pool *pool, const char *path, const char *content);

/* Appends what the option `format` may be, joined by '|'. */
void cf_list_formats(char *names, size_t size);

#endif
