/* Loads JSON with Jansson, within a limit on nesting, and as Python writes it. */
#ifndef CF_READ_TEXT_JSON_H
#define CF_READ_TEXT_JSON_H

#include <jansson.h>

#include "read/text/text.h"

/* Zeroed, it is empty. The caller gives `root` to json_decref(). */
typedef struct cf_json {
    json_t *root;
    /* Where each object starts that is two levels inside the root, in the order of the file. */
    uint32_t *lines;
    size_t line_count, line_capacity;
} cf_json;

/* NaN becomes the text "", and Infinity "inf", for which `text` is changed. */
bool cf_load_json(cf_json *json, cf_pool *pool, cf_text text);

/* For a root that is an object: the lines of the objects in its member `key`. */
const uint32_t *cf_json_lines(const cf_json *json, const char *key);

#endif
