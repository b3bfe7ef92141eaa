/* NetworkX's node-link JSON, with TopoHub's positions and demands. */
#include <string.h>

#include "base/input_limits.h"
#include "model/settings.h"
#include "read/text/json.h"
#include "read/topology/outline.h"

typedef struct reader {
    cf_outline outline;
    cf_model *model;
    cf_json json;
    bool is_directed, is_multigraph, keeps_repeats;
    cf_names edges; /* the ends of each, and in a multigraph its key */
} reader;

typedef char number_text[CF_NUMBER_SIZE];

/* What stands in for a list or an object is no number. */
static const char *text_of(const json_t *value, number_text number)
{
    if (json_is_integer(value))
        cf_format(number, CF_NUMBER_SIZE, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
    else if (json_is_real(value))
        cf_print_number(number, json_real_value(value));
    return json_is_number(value)   ? number
           : json_is_string(value) ? json_string_value(value)
           : json_is_true(value)   ? "true"
           : json_is_false(value)  ? "false"
           : json_is_array(value)  ? "[...]"
           : json_is_object(value) ? "{...}"
                                   : "";
}

/* One byte too many, so that an id which was cut short is refused as too long. */
typedef char id_text[CF_MAX_ID_BYTES + 2];

/* A list is what NetworkX makes of a tuple, and is written as one. */
static void append_id(id_text id, const json_t *value)
{
    number_text number;
    const size_t length = strlen(id);
    const char *text = json_is_array(value) ? "(" : text_of(value, number);
    *stpncpy(id + length, text, strnlen(text, CF_MAX_ID_BYTES + 1 - length)) = '\0';
    if (!json_is_array(value))
        return;
    for (size_t i = 0; i < json_array_size(value); i++) {
        cf_append(id, sizeof(id_text), "%s", i > 0 ? ", " : "");
        append_id(id, json_array_get(value, i));
    }
    cf_append(id, sizeof(id_text), ")");
}

static const char *id_of(const json_t *element, const char *key, id_text id)
{
    const json_t *value = json_object_get(element, key);
    *id = '\0';
    if (!json_is_object(value))
        append_id(id, value);
    return id;
}

static bool put_attributes(reader *self, cf_place place, json_t *element, const char *others)
{
    number_text number;
    for (void *at = json_object_iter(element); at != NULL; at = json_object_iter_next(element, at))
        if (cf_word_index(others, json_object_iter_key(at)) < 0 &&
            !cf_outline_attribute(&self->outline, place, json_object_iter_key(at),
                                  text_of(json_object_iter_value(at), number)))
            return false;
    return true;
}

static bool read_node(reader *self, cf_place place, json_t *node)
{
    const json_t *position = json_object_get(node, "pos");
    const bool is_placed = json_array_size(position) >= 2 && json_object_get(node, "x") == NULL &&
                           json_object_get(node, "y") == NULL;
    id_text id;
    number_text number;
    if (!cf_outline_node(&self->outline, place, id_of(node, "id", id)))
        return false;
    for (size_t axis = 0; is_placed && axis < 2; axis++)
        if (!cf_outline_attribute(&self->outline, place, axis == 0 ? "x" : "y",
                                  text_of(json_array_get(position, axis), number)))
            return false;
    return put_attributes(self, place, node, is_placed ? "id|pos" : "id");
}

/* NetworkX would let the second take the place of the first, which a file seldom means. */
static bool check_repeat(reader *self, cf_place place, const char *source, const char *target,
                         const json_t *edge)
{
    id_text key;
    char ends[3 * sizeof key];
    if (self->keeps_repeats || (self->is_multigraph && *id_of(edge, "key", key) == '\0'))
        return true;
    const bool is_swapped = !self->is_directed && strcmp(source, target) > 0;
    char *end = stpcpy(stpcpy(ends, is_swapped ? target : source), "\r");
    stpcpy(stpcpy(stpcpy(end, is_swapped ? source : target), "\r"), self->is_multigraph ? key : "");
    if (cf_names_find(&self->edges, ends) == CF_NONE)
        return cf_names_add(&self->edges, self->outline.pool, ends);
    self->keeps_repeats = true;
    return cf_refuse(self->model, place, "multigraph",
                     "the edge from '%.60s' to '%.60s' is there twice%s, and 'multigraph' does not "
                     "allow that; remove one, unless they are parallel",
                     source, target, self->is_multigraph ? " with one key" : "");
}

static bool read_edge(reader *self, cf_place place, json_t *edge)
{
    id_text source, target;
    return cf_outline_edge(&self->outline, place, id_of(edge, "source", source),
                           id_of(edge, "target", target), self->is_directed) &&
           (self->outline.element == NULL || check_repeat(self, place, source, target, edge)) &&
           put_attributes(self, place, edge, "source|target|key");
}

static bool read_list(reader *self, const char *key, bool (*read)(reader *, cf_place, json_t *))
{
    const json_t *list = json_object_get(self->json.root, key);
    const uint32_t *lines = cf_json_lines(&self->json, key);
    if (!json_is_array(list))
        return CF_REJECT_MODEL(self->model, "'%s' must be a list of objects", key);
    for (size_t i = 0; i < json_array_size(list); i++) {
        json_t *element = json_array_get(list, i);
        if (!json_is_object(element))
            return CF_REJECT_MODEL(self->model, "item %zu of '%s' must be an object", i + 1, key);
        if (!read(self, (cf_place){self->model->path, lines[i]}, element))
            return false;
    }
    return true;
}

static bool read_flag(const reader *self, const char *key, bool usual, bool *flag)
{
    const json_t *value = json_object_get(self->json.root, key);
    *flag = value != NULL ? json_is_true(value) : usual;
    return value == NULL || json_is_boolean(value) ||
           CF_REJECT_MODEL(self->model, "'%s' must be true or false", key);
}

static bool read_graph(reader *self)
{
    json_t *root = self->json.root;
    const bool has_links = json_object_get(root, "links") != NULL,
               has_edges = json_object_get(root, "edges") != NULL;
    if (json_object_get(root, "nodes") == NULL || !(has_links || has_edges))
        return CF_REJECT_MODEL(self->model,
                               "this JSON is no node-link graph, which has 'nodes', and 'links' or "
                               "'edges'; write one with NetworkX's node_link_data, or export CSV");
    if (has_links && has_edges)
        return CF_REJECT_MODEL(self->model, "the file has both 'links' and 'edges'; keep one");
    if (json_object_get(root, "directed") == NULL)
        CF_TELL_MODEL(self->model, "the file has no 'directed', so its edges are undirected");
    for (void *at = json_object_iter(root); at != NULL; at = json_object_iter_next(root, at)) {
        const char *key = json_object_iter_key(at);
        if (cf_word_index("directed|multigraph|graph|nodes|links|edges", key) < 0 &&
            !(cf_same_word(key, "demands")
                  ? cf_refuse(self->model, cf_model_place(self->model), key,
                              "'demands' is read only inside 'graph'")
                  : cf_passed_over(self->model, cf_model_place(self->model), key, "%s", "")))
            return false;
    }
    return read_flag(self, "directed", false, &self->is_directed) &&
           read_flag(self, "multigraph", true, &self->is_multigraph) &&
           read_list(self, "nodes", read_node) &&
           read_list(self, has_links ? "links" : "edges", read_edge);
}

static bool read_origin(cf_model *model, const char *origin, json_t *amounts)
{
    const cf_place file = cf_model_place(model);
    const cf_names *nodes = &model->tables[CF_NODES].ids;
    if (!json_is_object(amounts))
        return CF_REJECT_MODEL(model, "the demands from '%.100s' must be an object of amounts",
                               origin);
    for (void *at = json_object_iter(amounts); at != NULL;
         at = json_object_iter_next(amounts, at)) {
        const char *destination = json_object_iter_key(at);
        const json_t *amount = json_object_iter_value(at);
        const uint32_t from = cf_names_find(nodes, origin), to = cf_names_find(nodes, destination);
        const char *fault = from == CF_NONE ? "has an origin that is not among the nodes"
                            : to == CF_NONE ? "has a destination that is not among the nodes"
                            : !json_is_number(amount) || json_number_value(amount) < 0
                                ? "must be a number of 0 or more"
                                : NULL;
        if (fault != NULL)
            return CF_REJECT_MODEL(model, "the demand from '%.100s' to '%.100s' %s; correct it",
                                   origin, destination, fault);
        if (!cf_table_add_row(&model->tables[CF_DEMANDS], &model->pool, file, from, to) ||
            !cf_model_put(model, CF_DEMANDS, "amount", json_number_value(amount)))
            return false;
    }
    return true;
}

static bool read_own_demands(const reader *self)
{
    cf_model *model = self->model;
    const cf_place file = cf_model_place(model);
    json_t *demands = json_object_get(json_object_get(self->json.root, "graph"), "demands");
    if (demands == NULL || json_is_null(demands) || !cf_wants_own_demands(&self->outline))
        return cf_no_error(model);
    if (!json_is_object(demands))
        return cf_refuse(model, file, "demands",
                         "the graph's demands are not of the form {origin: {destination: amount}}");
    for (void *at = json_object_iter(demands); at != NULL; at = json_object_iter_next(demands, at))
        if (!read_origin(model, json_object_iter_key(at), json_object_iter_value(at)))
            return false;
    if (!self->is_directed && cf_setting_find(model, "undirected") == NULL)
        CF_TELL_MODEL(model, "each demand goes only in the direction given; TopoHub's own loads "
                             "are for both, as under undirected = shared");
    return true;
}

static bool is_node_link(const cf_text *text)
{
    const char *first = text->begin + strspn(text->begin, " \t\n");
    return *first == '{' && strchr("\"'}", first[1 + strspn(first + 1, " \t\n")]) != NULL;
}

static bool read_as_node_link(cf_model *model, cf_pool *pool, cf_text text)
{
    reader self = {.outline = cf_begin_outline(model, pool), .model = model};
    const bool ok = cf_load_json(&self.json, pool, text) && read_graph(&self) &&
                    cf_read_outline(&self.outline) && read_own_demands(&self);
    json_decref(self.json.root);
    return ok && cf_read_outline_demands(&self.outline, NULL);
}

const cf_file_format cf_format_node_link = {.name = "node-link",
                                            .recognise = is_node_link,
                                            .read = read_as_node_link,
                                            .is_network = true,
                                            .suits_any_cost = true};
