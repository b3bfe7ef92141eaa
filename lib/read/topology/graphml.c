/* GraphML: keys that name attributes, then one graph of nodes and edges that have data. */
#include <string.h>

#include "read/text/xml.h"
#include "read/topology/outline.h"

#define ELEMENTS "graphml|key|default|graph|node|edge|data|desc|port|hyperedge|locator"
typedef enum element {
    UNKNOWN = -1,
    ROOT,
    KEY,
    DEFAULT,
    GRAPH,
    NODE,
    EDGE,
    DATA,
    DESCRIPTION,
    PORT,
    HYPEREDGE,
    LOCATOR
} element;

typedef struct key {
    const char *name; /* NULL for one that holds a drawing */
    bool is_for_nodes, is_for_edges;
} key;

typedef struct reader {
    cf_outline outline;
    CF_MAP(key) keys;
    key key;                          /* that of the element in hand */
    element path[CF_MAX_NESTING + 1]; /* the open elements, by depth */
    bool has_graph, has_markup;       /* the second: in the value in hand */
    int edge_default;                 /* 1 directed, 0 undirected, or -1 if it is not stated */
} reader;

static bool add_key(reader *self, cf_place place, const char **attributes)
{
    cf_pool *pool = self->outline.pool;
    const char *id = cf_xml_attribute(attributes, "id"), *use = cf_xml_attribute(attributes, "for"),
               *name = cf_xml_attribute(attributes, "attr.name");
    if (CF_LOOK_UP(self->keys, id) != NULL)
        return CF_REJECT(pool->log, place, "the key '%.60s' is repeated; keep one", id);
    self->key = (key){*cf_xml_attribute(attributes, "yfiles.type") != '\0'
                          ? NULL
                          : cf_pool_text(pool, *name != '\0' ? name : id),
                      cf_word_index("|all|node", use) >= 0, cf_word_index("|all|edge", use) >= 0};
    return !pool->failed && CF_ENTER(pool, self->keys, id, self->key) != NULL;
}

static bool open_graph(reader *self, cf_xml *xml, const char **attributes)
{
    if (self->has_graph) {
        cf_xml_skip(xml);
        return cf_refuse(self->outline.model, xml->place, "other_graphs",
                         "the file has a second graph, and a model is one network");
    }
    self->has_graph = true;
    self->edge_default =
        cf_word_index("undirected|directed", cf_xml_attribute(attributes, "edgedefault"));
    return true;
}

static bool open_edge(reader *self, cf_place place, const char **attributes)
{
    const char *stated = cf_xml_attribute(attributes, "directed"),
               *id = cf_xml_attribute(attributes, "id");
    const int direction =
        *stated != '\0' ? cf_word_index("false|true|0|1", stated) : self->edge_default;
    if (direction < 0)
        return CF_REJECT(self->outline.model->log, place,
                         "the edge is neither directed nor undirected; give the graph "
                         "edgedefault=\"directed\" or \"undirected\", or the edge "
                         "directed=\"true\" or \"false\"");
    return cf_outline_edge(&self->outline, place, cf_xml_attribute(attributes, "source"),
                           cf_xml_attribute(attributes, "target"), direction % 2 == 1) &&
           (*id == '\0' || cf_outline_attribute(&self->outline, place, "id", id));
}

static bool open_data(reader *self, cf_xml *xml, element parent, const char **attributes)
{
    cf_model *model = self->outline.model;
    const char *id = cf_xml_attribute(attributes, "key");
    const key *found = CF_LOOK_UP(self->keys, id);
    if (parent != NODE && parent != EDGE) {
        cf_xml_skip(xml);
        return cf_passed_over(model, xml->place, "the graph's data", "%s", "");
    }
    if (found == NULL)
        return CF_REJECT(model->log, xml->place,
                         "no <key> before the graph has the id '%.60s'; correct it, or add one",
                         id);
    self->key = *found;
    if (found->name == NULL)
        cf_xml_skip(xml);
    return true;
}

/* What the model cannot hold, or what is not GraphML. */
static bool refuse_element(reader *self, cf_xml *xml, element kind, const char *name)
{
    cf_model *model = self->outline.model;
    cf_xml_skip(xml);
    if (kind == GRAPH)
        return cf_refuse(model, xml->place, "nested_graphs",
                         "a graph stands inside a node or an edge, and a network has one level");
    if (kind == HYPEREDGE)
        return cf_refuse(model, xml->place, "hyperedges",
                         "a hyperedge joins any number of nodes, and a link joins two");
    if (kind == LOCATOR)
        return cf_refuse(model, xml->place, "locators",
                         "a locator points to content elsewhere, which is not fetched");
    return cf_refuse(model, xml->place, name, "GraphML has no element <%.60s> in this place", name);
}

static bool open_element(cf_xml *xml, const char *name, const char **attributes)
{
    reader *self = xml->reader;
    const element kind = self->path[xml->depth] = (element)cf_word_index(ELEMENTS, name),
                  parent = self->path[xml->depth - 1];
    if (xml->depth == 1)
        return kind == ROOT ||
               CF_REJECT(xml->log, xml->place, "the file holds a <%.60s>, not a <graphml>", name);
    self->has_markup = parent == DATA || parent == DEFAULT;
    if (self->has_markup || kind == DESCRIPTION || kind == PORT) {
        cf_xml_skip(xml);
        return kind != PORT || cf_passed_over(self->outline.model, xml->place, "ports",
                                              "an edge ends at the port's node");
    }
    if (kind == KEY && parent == ROOT)
        return add_key(self, xml->place, attributes);
    if (kind == GRAPH && parent == ROOT)
        return open_graph(self, xml, attributes);
    if (kind == NODE && parent == GRAPH)
        return cf_outline_node(&self->outline, xml->place, cf_xml_attribute(attributes, "id"));
    if (kind == EDGE && parent == GRAPH)
        return open_edge(self, xml->place, attributes);
    if (kind == DATA)
        return open_data(self, xml, parent, attributes);
    return (kind == DEFAULT && parent == KEY) || refuse_element(self, xml, kind, name);
}

static bool close_element(cf_xml *xml, const char *name)
{
    reader *self = xml->reader;
    cf_outline *outline = &self->outline;
    const element kind = self->path[xml->depth];
    const key *own = &self->key;
    (void)name;
    if ((kind != DATA && kind != DEFAULT) || own->name == NULL)
        return true;
    /* A label may be markup, or of any length. What stands in for it is no number. */
    const char *text = self->has_markup ? NULL : cf_xml_text(xml);
    text = text != NULL ? text : self->has_markup ? "(markup)" : "(a long text)";
    if (kind == DATA)
        return cf_outline_attribute(outline, xml->place, own->name, text);
    return (!own->is_for_nodes ||
            cf_outline_default(outline, &outline->nodes, xml->place, own->name, text)) &&
           (!own->is_for_edges ||
            cf_outline_default(outline, &outline->edges, xml->place, own->name, text));
}

static bool is_graphml(const cf_text *text)
{
    return cf_has_xml_root(text, "graphml");
}

static bool read_as_graphml(cf_model *model, cf_pool *pool, cf_text text)
{
    reader self = {.outline = cf_begin_outline(model, pool)};
    return cf_read_xml(&(cf_xml){model->log, &self, open_element, .close = close_element}, text) &&
           cf_read_outline(&self.outline) && cf_read_outline_demands(&self.outline, NULL);
}

const cf_file_format cf_format_graphml = {.name = "graphml",
                                          .recognise = is_graphml,
                                          .read = read_as_graphml,
                                          .is_network = true,
                                          .suits_any_cost = true};
