/* SNDlib's XML network format, through Expat. */
#include <math.h>
#include <string.h>

#include <expat.h>

#include "base/input_limits.h"
#include "base/number.h"
#include "base/words.h"
#include "model/reading.h"
#include "read/sndlib/sndlib.h"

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
enum { MAX_DEPTH = 50 };

typedef struct reader {
    cf_model *model;
    XML_Parser parser;
    int item; /* NODE, LINK or DEMAND, or OUTSIDE them */
    bool in_path;
    size_t depth, skipped_depth; /* the second of an element that is passed over, or 0 */
    char text[CF_MAX_ID_BYTES + 1];
    size_t text_length; /* past the buffer if the text was too long */
    cf_sndlib_link link;
    double capacity, cost; /* of a module */
    double unit, amount;   /* of a demand */
    cf_sndlib_tally tally;
} reader;

static const cf_table_id TABLE_OF[] = {[NODE] = CF_NODES, [LINK] = CF_LINKS, [DEMAND] = CF_DEMANDS};

static cf_place here(const reader *self)
{
    return (cf_place){self->model->path, (uint32_t)XML_GetCurrentLineNumber(self->parser)};
}

static const char *local_name(const char *name)
{
    const char *colon = strrchr(name, ':');
    return colon != NULL ? colon + 1 : name;
}

static const char *attribute(const XML_Char **attributes, const char *name)
{
    while (*attributes != NULL && strcmp(*attributes, name) != 0)
        attributes += 2;
    return *attributes != NULL ? attributes[1] : "";
}

/* Metadata cannot change the answer. An element that the format does not have might. */
static bool skip_element(reader *self, const char *name)
{
    self->skipped_depth = self->depth;
    return cf_same_word(name, "meta")
               ? cf_passed_over(self->model, here(self), "meta", "%s", "")
               : cf_refuse(self->model, here(self), name,
                           "the element <%.60s> is not part of an SNDlib network", name);
}

static bool open_element(reader *self, const char *name, const XML_Char **attributes)
{
    cf_model *model = self->model;
    const int element = cf_word_index(ELEMENTS, name);
    self->text_length = 0;
    if (++self->depth > MAX_DEPTH)
        return CF_REJECT(model->log, here(self), "elements are nested deeper than the limit of %d",
                         MAX_DEPTH);
    if (self->depth == 1)
        return cf_sndlib_check_type(model, here(self), name, attribute(attributes, "version"));
    if (self->skipped_depth > 0)
        return true;
    if (element < 0 && cf_word_index(CONTAINERS, name) < 0)
        return skip_element(self, name);
    if (element == INSTALLED || element == MODULE)
        self->capacity = self->cost = 0;
    if (element == PATH && self->item == DEMAND) {
        self->in_path = true;
        return cf_model_start_route(model, here(self),
                                    (uint32_t)model->tables[CF_DEMANDS].rows - 1);
    }
    if (element < NODE || element > DEMAND)
        return true;
    if (self->item != OUTSIDE)
        return CF_REJECT(model->log, here(self), "a %s stands inside a %s",
                         cf_table_noun(TABLE_OF[element]), cf_table_noun(TABLE_OF[self->item]));
    self->item = element;
    self->link = (cf_sndlib_link){0};
    self->unit = 1;
    self->amount = NAN;
    return cf_model_add(model, TABLE_OF[element], here(self), attribute(attributes, "id"), CF_NONE,
                        CF_NONE);
}

static bool take_number(reader *self, int element, const char *text)
{
    const double value = cf_number_in(text);
    if (isnan(value))
        return CF_REJECT(self->model->log, here(self), "'%.40s' is not a number; correct it", text);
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
    if (self->text_length > CF_MAX_ID_BYTES)
        return CF_REJECT(model->log, here(self), "a value is longer than the limit of %d bytes",
                         CF_MAX_ID_BYTES);
    self->text[self->text_length] = '\0';
    const char *text = cf_trim(self->text);
    uint32_t link;
    if (element == LINK_ID)
        return !self->in_path || (cf_model_find(model, CF_LINKS, here(self), text, &link) &&
                                  cf_model_extend_route(model, here(self), link));
    if (element == HOPS)
        return self->item != DEMAND || cf_sndlib_put_hops(model, here(self), text);
    if (element > LINK_ID)
        return take_number(self, element, text);
    return self->item == NODE ||
           cf_model_find(model, CF_NODES, here(self), text,
                         &(element == SOURCE ? table->from : table->to)[table->rows - 1]);
}

static bool close_element(reader *self, int element)
{
    const bool is_skipped = self->skipped_depth > 0;
    if (self->depth-- == self->skipped_depth)
        self->skipped_depth = 0;
    if (is_skipped || self->item == OUTSIDE || element < 0)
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
        return CF_REJECT(self->model->log, here(self), "the %s lacks its source or its target",
                         cf_table_noun(TABLE_OF[element]));
    if (element == DEMAND)
        return cf_sndlib_put_demand(self->model, here(self), self->unit, self->amount,
                                    &self->tally);
    return element != LINK || cf_sndlib_put_link(self->model, &self->link, &self->tally);
}

/* Expat may call a handler once more after it has been told to stop. */
static void XMLCALL on_start(void *user, const XML_Char *name, const XML_Char **attributes)
{
    reader *self = user;
    if (self->model->log->code != CF_OK || !open_element(self, local_name(name), attributes))
        XML_StopParser(self->parser, XML_FALSE);
}

static void XMLCALL on_end(void *user, const XML_Char *name)
{
    reader *self = user;
    if (self->model->log->code != CF_OK ||
        !close_element(self, cf_word_index(ELEMENTS, local_name(name))))
        XML_StopParser(self->parser, XML_FALSE);
}

static void XMLCALL on_text(void *user, const XML_Char *text, int length)
{
    reader *self = user;
    for (int i = 0; i < length && self->text_length <= CF_MAX_ID_BYTES; i++)
        self->text[self->text_length++] = (char)(text[i] == '\n' ? ' ' : text[i]);
}

static void XMLCALL on_doctype(void *user, const XML_Char *name, const XML_Char *system,
                               const XML_Char *identifier, int has_subset)
{
    reader *self = user;
    (void)name, (void)system, (void)identifier;
    if (!has_subset)
        return;
    (void)CF_REJECT(self->model->log, here(self),
                    "the file declares entities or types of its own, which SNDlib files do not; "
                    "remove the DOCTYPE");
    XML_StopParser(self->parser, XML_FALSE);
}

static bool is_sndlib_xml(const cf_text *text)
{
    const char *first = text->begin + strspn(text->begin, " \t\n");
    return cf_starts_with_word(first, "<?xml") || cf_starts_with_word(first, "<!") ||
           cf_starts_with_word(first, "<network");
}

static bool read_as_sndlib_xml(cf_model *model, cf_pool *pool, cf_text text)
{
    enum { PIECE = 1 << 24 };
    /* The text is UTF-8 by now, whatever its declaration says. */
    reader self = {.model = model, .parser = XML_ParserCreate("UTF-8"), .item = OUTSIDE};
    if (self.parser == NULL)
        return CF_NO_MEMORY(model->log);
    XML_SetUserData(self.parser, &self);
    XML_SetElementHandler(self.parser, on_start, on_end);
    XML_SetCharacterDataHandler(self.parser, on_text);
    XML_SetStartDoctypeDeclHandler(self.parser, on_doctype);
    bool ok = true;
    for (int length = PIECE; ok && length == PIECE; text.begin += length) {
        length = text.end - text.begin < PIECE ? (int)(text.end - text.begin) : PIECE;
        ok = XML_Parse(self.parser, text.begin, length, length < PIECE) == XML_STATUS_OK;
    }
    const enum XML_Error error = XML_GetErrorCode(self.parser);
    if (!ok)
        cf_log_error(model->log, error == XML_ERROR_NO_MEMORY ? CF_ERROR_MEMORY : CF_ERROR_INPUT,
                     here(&self), "the XML is malformed: %s", XML_ErrorString(error));
    XML_ParserFree(self.parser);
    return ok && cf_sndlib_finish(model, pool, &self.tally);
}

const cf_file_format cf_format_sndlib_xml = {.name = "sndlib-xml",
                                             .is_network = true,
                                             .recognise = is_sndlib_xml,
                                             .read = read_as_sndlib_xml};
