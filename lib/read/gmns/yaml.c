/* Settings that are keys and values, as tables. */
#include <string.h>

#include <yaml.h>

#include "read/gmns/gmns.h"

enum { MOST_KEYS = 500, MOST_ROWS = 2000, MOST_BRACKETS = 2000, LONGEST_VALUE = 1000 };

typedef struct builder {
    cf_pool *pool;
    cf_place place; /* of the header */
    uint32_t line;  /* of the row that comes next */
    cf_names keys;
    const char *values[MOST_KEYS];
    cf_bytes body;
} builder;

static void append_cell(cf_pool *pool, cf_bytes *bytes, const char *text)
{
    cf_append_text(pool, bytes, ",\"", 2);
    for (; *text != '\0'; text++)
        for (int copies = *text == '"' ? 2 : 1; copies > 0; copies--)
            cf_append_text(pool, bytes, (unsigned char)*text < ' ' ? " " : text, 1);
    cf_append_text(pool, bytes, "\"", 1);
}

static bool put_value(builder *self, const char *key, const char *value)
{

    const uint32_t index = cf_names_enter(&self->keys, self->pool, key);
    if (index >= MOST_KEYS)
        return CF_REJECT(self->pool->log, self->place, "the section has more than %d keys",
                         MOST_KEYS);
    self->values[index] = strlen(value) > LONGEST_VALUE ? "a long text" : value;
    return true;
}

static bool end_row(builder *self, uint32_t line)
{
    for (; self->line < line; self->line++)
        cf_append_text(self->pool, &self->body, "\n", 1);
    for (size_t i = 0; i < self->keys.count; i++) {
        append_cell(self->pool, &self->body, self->values[i] != NULL ? self->values[i] : "");
        self->values[i] = NULL;
    }
    cf_append_text(self->pool, &self->body, "\n", 1);
    self->line++;
    return !self->pool->failed;
}

static bool add_built(const cf_section_sink *sink, builder *self, const char *name)
{
    cf_bytes whole = {0};
    if (self->keys.count == 0)
        return true;
    cf_append_text(self->pool, &whole, "[]", 2);
    for (size_t i = 0; i < self->keys.count; i++)
        append_cell(self->pool, &whole, cf_names_get(&self->keys, i));
    cf_append_text(self->pool, &whole, "\n", 1);
    cf_append_text(self->pool, &whole, (const char *)self->body.data, self->body.size);
    char *text = (char *)whole.data;
    return !self->pool->failed &&
           sink->take(sink->gmns, name, (cf_text){text, text + whole.size, self->place});
}

bool cf_read_keyed_section(const cf_section_sink *sink, cf_text text)
{
    builder self = {.pool = sink->gmns->pool, .place = text.place};
    cf_binder table = cf_folder_binder(&sink->gmns->folder, CF_FOLDER_TABLE);
    if (!cf_binder_open(&table, text, "key"))
        return false;
    const size_t key = cf_bind(&table, "key", ""), value = cf_bind(&table, "value", "");
    while (cf_next_row(&table)) {
        const char *copy = cf_pool_text(self.pool, cf_sheet_text(&table.sheet, value));
        if (copy == NULL || !put_value(&self, cf_sheet_text(&table.sheet, key), copy))
            return false;
    }
    return cf_no_error(table.model) && end_row(&self, 0) && add_built(sink, &self, "settings");
}

static const char *text_of(const yaml_node_t *node)
{
    return node->type == YAML_SCALAR_NODE ? (const char *)node->data.scalar.value : "";
}

static uint32_t line_of(const yaml_node_t *node)
{
    return (uint32_t)node->start_mark.line + 1;
}

/* A list of words becomes one cell. */
static const char *cell_of(builder *self, yaml_document_t *document, const yaml_node_t *node)
{
    cf_bytes joined = {0};
    if (node->type != YAML_SEQUENCE_NODE)
        return strcmp(text_of(node), "~") == 0 ? "" : text_of(node);
    for (const yaml_node_item_t *item = node->data.sequence.items.start;
         item < node->data.sequence.items.top && joined.size <= LONGEST_VALUE; item++) {
        const char *word = text_of(yaml_document_get_node(document, *item));
        cf_append_text(self->pool, &joined, ";", joined.size > 0);
        cf_append_text(self->pool, &joined, word, strnlen(word, LONGEST_VALUE + 1));
    }
    return joined.data != NULL ? (const char *)joined.data : "";
}

/* Of a mapping inside the row, all that is kept is whether it is on. */
static const char *switch_of(yaml_document_t *document, const yaml_node_t *node)
{
    for (const yaml_node_pair_t *pair = node->data.mapping.pairs.start;
         pair < node->data.mapping.pairs.top; pair++)
        if (strcmp(text_of(yaml_document_get_node(document, pair->key)), "enable") == 0)
            return text_of(yaml_document_get_node(document, pair->value));
    return "true";
}

static bool add_row(builder *self, yaml_document_t *document, const yaml_node_t *row)
{
    if (row->type != YAML_MAPPING_NODE ||
        row->data.mapping.pairs.top - row->data.mapping.pairs.start > MOST_KEYS)
        return CF_REJECT(self->pool->log, ((cf_place){self->place.file, line_of(row)}),
                         "this entry is not a set of up to %d keys with their values", MOST_KEYS);
    for (const yaml_node_pair_t *pair = row->data.mapping.pairs.start;
         pair < row->data.mapping.pairs.top; pair++) {
        const yaml_node_t *value = yaml_document_get_node(document, pair->value);
        const char *key = text_of(yaml_document_get_node(document, pair->key));
        if (strcmp(key, "<<") == 0)
            return CF_REJECT(self->pool->log, ((cf_place){self->place.file, line_of(row)}),
                             "this entry merges in another with <<; write its keys out");
        if (!put_value(self, key,
                       value->type == YAML_MAPPING_NODE ? switch_of(document, value)
                                                        : cell_of(self, document, value)))
            return false;
    }
    return end_row(self, line_of(row));
}

static bool add_section(const cf_section_sink *sink, yaml_document_t *document,
                        const yaml_node_pair_t *pair, const char *file)
{
    const yaml_node_t *key = yaml_document_get_node(document, pair->key),
                      *value = yaml_document_get_node(document, pair->value);
    builder self = {
        .pool = sink->gmns->pool, .place = {file, line_of(key)}, .line = line_of(key) + 1};
    if (!sink->is_known(text_of(key)) || value->type == YAML_SCALAR_NODE)
        return cf_passed_over(sink->gmns->model, self.place, text_of(key), "%s", "");
    if (value->type == YAML_MAPPING_NODE)
        return add_row(&self, document, value) && add_built(sink, &self, text_of(key));
    if (value->data.sequence.items.top - value->data.sequence.items.start > MOST_ROWS)
        return CF_REJECT(sink->gmns->model->log, self.place, "the section has more than %d entries",
                         MOST_ROWS);
    for (const yaml_node_item_t *item = value->data.sequence.items.start;
         item < value->data.sequence.items.top; item++)
        if (!add_row(&self, document, yaml_document_get_node(document, *item)))
            return false;
    return add_built(sink, &self, text_of(key));
}

static bool add_document(const cf_section_sink *sink, yaml_document_t *document, cf_place place)
{
    const yaml_node_t *root = yaml_document_get_root_node(document);
    if (root == NULL)
        return true;
    if (root->type != YAML_MAPPING_NODE)
        return CF_REJECT(sink->gmns->model->log, place, "the file is not a set of named sections");
    for (const yaml_node_pair_t *pair = root->data.mapping.pairs.start;
         pair < root->data.mapping.pairs.top; pair++)
        if (!add_section(sink, document, pair, place.file))
            return false;
    return true;
}

bool cf_read_yaml_sections(const cf_section_sink *sink, cf_text text)
{
    cf_log *log = sink->gmns->model->log;
    yaml_parser_t parser;
    yaml_document_t document;
    /* The parser's time grows with the square of their depth. */
    size_t brackets = 0;
    for (const char *at = text.begin; at < text.end; at++)
        brackets += *at == '[' || *at == '{';
    if (brackets > MOST_BRACKETS)
        return CF_REJECT(log, text.place, "the file opens more than %d brackets", MOST_BRACKETS);
    if (!yaml_parser_initialize(&parser))
        return CF_NO_MEMORY(log);
    yaml_parser_set_input_string(&parser, (const unsigned char *)text.begin,
                                 (size_t)(text.end - text.begin));
    bool ok = yaml_parser_load(&parser, &document);
    if (ok) {
        ok = add_document(sink, &document, text.place);
        yaml_document_delete(&document);
    } else if (parser.error == YAML_MEMORY_ERROR || parser.problem == NULL) {
        (void)CF_NO_MEMORY(log);
    } else {
        (void)CF_REJECT(log, ((cf_place){text.place.file, (uint32_t)parser.problem_mark.line + 1}),
                        "this is not YAML: %s", parser.problem);
    }
    yaml_parser_delete(&parser);
    return ok;
}
