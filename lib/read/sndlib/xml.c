/* SNDlib's XML network format. */
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/words.h"
#include "model/reading.h"
#include "read/sndlib/sndlib.h"
#include "read/text/xml.h"

#define ELEMENTS                                                                                   \
    "node|link|demand|admissiblePath|preInstalledModule|addModule|source|target|linkId|x|y|"       \
    "capacity|cost|routingCost|setupCost|routingUnit|demandValue|maxPathLength"
#define CONTAINERS                                                                                 \
    "networkStructure|nodes|links|demands|coordinates|additionalModules|admissiblePaths"
enum {
    NODE,
    LINK,
    DEMAND,
    PATH,
    INSTALLED,
    MODULE,
    SOURCE,
    TARGET,
    LINK_ID,
    X,
    Y,
    CAPACITY,
    COST,
    ROUTING_COST,
    SETUP_COST,
    UNIT,
    AMOUNT,
    HOPS,
    OUTSIDE = -1
};

typedef struct reader {
    cf_model *model;
    cf_xml xml;
    int item; /* NODE, LINK or DEMAND, or OUTSIDE them */
    bool in_path;
    cf_sndlib_link link;
    double capacity, cost; /* of a module */
    double unit, amount;   /* of a demand */
    cf_sndlib_tally tally;
} reader;

static const cf_table_id TABLE_OF[] = {[NODE] = CF_NODES, [LINK] = CF_LINKS, [DEMAND] = CF_DEMANDS};

/* Metadata cannot change the answer. An element that the format does not have might. */
static bool skip_element(reader *self, const char *name)
{
    cf_xml_skip(&self->xml);
    return cf_same_word(name, "meta")
               ? cf_passed_over(self->model, self->xml.place, "meta", "%s", "")
               : cf_refuse(self->model, self->xml.place, name,
                           "the element <%.60s> is not part of an SNDlib network", name);
}

static bool open_element(cf_xml *xml, const char *name, const char **attributes)
{
    reader *self = xml->reader;
    cf_model *model = self->model;
    const int element = cf_word_index(ELEMENTS, name);
    if (xml->depth == 1)
        return cf_sndlib_check_type(model, self->xml.place, name,
                                    cf_xml_attribute(attributes, "version"));
    if (element < 0 && cf_word_index(CONTAINERS, name) < 0)
        return skip_element(self, name);
    if (element == INSTALLED || element == MODULE)
        self->capacity = self->cost = 0;
    if (element == PATH && self->item == DEMAND) {
        self->in_path = true;
        return cf_model_start_route(model, self->xml.place,
                                    (uint32_t)model->tables[CF_DEMANDS].rows - 1);
    }
    if (element < NODE || element > DEMAND)
        return true;
    if (self->item != OUTSIDE)
        return CF_REJECT(model->log, self->xml.place, "a %s stands inside a %s",
                         cf_table_noun(TABLE_OF[element]), cf_table_noun(TABLE_OF[self->item]));
    self->item = element;
    self->link = (cf_sndlib_link){0};
    self->unit = 1;
    self->amount = NAN;
    return cf_model_add(model, TABLE_OF[element], self->xml.place,
                        cf_xml_attribute(attributes, "id"), CF_NONE, CF_NONE);
}

static bool take_number(reader *self, int element, const char *text)
{
    const double value = cf_number_in(text);
    if (isnan(value))
        return CF_REJECT(self->model->log, self->xml.place, "'%.40s' is not a number; correct it",
                         text);
    if (self->item == NODE && (element == X || element == Y))
        return cf_model_put(self->model, CF_NODES, element == X ? "x" : "y", value);
    double *const targets[HOPS] = {[CAPACITY] = &self->capacity,
                                   [COST] = &self->cost,
                                   [ROUTING_COST] = &self->link.routing_cost,
                                   [SETUP_COST] = &self->link.setup_cost,
                                   [UNIT] = &self->unit,
                                   [AMOUNT] = &self->amount};
    if (targets[element] != NULL)
        *targets[element] = value;
    return true;
}

static bool take_value(reader *self, int element)
{
    cf_model *model = self->model;
    cf_table *table = &model->tables[TABLE_OF[self->item]];
    const char *text = cf_xml_text(&self->xml);
    if (text == NULL)
        return CF_REJECT(model->log, self->xml.place,
                         "a value is longer than the limit of %d bytes", CF_MAX_ID_BYTES);
    uint32_t link;
    if (element == LINK_ID)
        return !self->in_path || (cf_model_find(model, CF_LINKS, self->xml.place, text, &link) &&
                                  cf_model_extend_route(model, self->xml.place, link));
    if (element == HOPS)
        return self->item != DEMAND || cf_sndlib_put_hops(model, self->xml.place, text);
    if (element > LINK_ID)
        return take_number(self, element, text);
    return self->item == NODE ||
           cf_model_find(model, CF_NODES, self->xml.place, text,
                         &(element == SOURCE ? table->from : table->to)[table->rows - 1]);
}

static bool close_element(cf_xml *xml, const char *name)
{
    reader *self = xml->reader;
    const int element = cf_word_index(ELEMENTS, name);
    if (self->item == OUTSIDE || element < 0)
        return true;
    if (element >= SOURCE)
        return take_value(self, element);
    if (element == INSTALLED)
        self->link.installed += self->capacity;
    if (element == MODULE)
        cf_sndlib_add_module(&self->link, self->capacity, self->cost);
    self->in_path &= element != PATH;
    if (element > DEMAND || element != self->item)
        return true;
    const cf_table *table = &self->model->tables[TABLE_OF[element]];
    self->item = OUTSIDE;
    if (element != NODE &&
        (table->from[table->rows - 1] == CF_NONE || table->to[table->rows - 1] == CF_NONE))
        return CF_REJECT(self->model->log, self->xml.place, "the %s lacks its source or its target",
                         cf_table_noun(TABLE_OF[element]));
    if (element == DEMAND)
        return cf_sndlib_put_demand(self->model, self->xml.place, self->unit, self->amount,
                                    &self->tally);
    return element != LINK || cf_sndlib_put_link(self->model, &self->link, &self->tally);
}

static bool is_sndlib_xml(const cf_text *text)
{
    const char *first = text->begin + strspn(text->begin, " \t\n");
    return cf_starts_with_word(first, "<?xml") || cf_starts_with_word(first, "<!") ||
           cf_starts_with_word(first, "<network");
}

static bool read_as_sndlib_xml(cf_model *model, cf_pool *pool, cf_text text)
{
    reader self = {.model = model,
                   .xml = {model->log, &self, open_element, .close = close_element},
                   .item = OUTSIDE};
    return cf_read_xml(&self.xml, text) && cf_sndlib_finish(model, pool, &self.tally);
}

const cf_file_format cf_format_sndlib_xml = {.name = "sndlib-xml",
                                             .is_network = true,
                                             .recognise = is_sndlib_xml,
                                             .read = read_as_sndlib_xml};
