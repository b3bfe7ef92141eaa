/* Settings that are keys and values, in YAML or in rows of section, key and value. Each section is
 * turned into the text of a table, whose rows are on the lines that they came from. */
#ifndef CF_READ_GMNS_YAML_H
#define CF_READ_GMNS_YAML_H

#include "read/text/text.h"

typedef struct cf_section_sink {
    cf_model *model;
    cf_pool *pool;
    bool (*is_known)(const char *name);
    bool (*take)(void *context, const char *name, cf_text table);
    void *context;
} cf_section_sink;

bool cf_read_yaml_sections(const cf_section_sink *sink, cf_text text);
bool cf_read_keyed_section(const cf_section_sink *sink, cf_text text);

#endif
