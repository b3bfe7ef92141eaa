/* SNDlib's XML network format, through Expat. */
#include <string.h>

#include <expat.h>

#include "base/input_limits.h"
#include "base/number.h"
#include "base/words.h"
#include "read/sndlib.h"

#define ELEMENTS                                                                                   \
    "node|link|demand|admissiblePath|preInstalledModule|addModule|source|target|linkId|x|y|"       \
    "capacity|cost|routingCost|demandValue|maxPathLength"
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
    AMOUNT,
    HOPS,
    OUTSIDE = -1
};
enum { MAX_DEPTH = 50 };

typedef struct reader {
    cf_model *model;
    XML_Parser parser;
    int item; /* NODE, LINK or DEMAND, or OUTSIDE them; the first three are also the tables' ids */
    bool in_path;
    size_t depth;
    char text[CF_MAX_ID_BYTES + 1];
    size_t text_length; /* past the buffer if the text was too long */
    cf_sndlib_link link;
    double capacity, cost; /* of a module */
    cf_sndlib_tally tally;
} reader;

_Static_assert((int)NODE == CF_NODES && (int)LINK == CF_LINKS && (int)DEMAND == CF_DEMANDS,
               "items name their tables");

static cf_place here(const reader *at)
{
    return (cf_place){at->model->path, (uint32_t)XML_GetCurrentLineNumber(at->parser)};
}

static int element_of(const char *name)
{
    const char *colon = strrchr(name, ':');
    return cf_word_index(ELEMENTS, colon != NULL ? colon + 1 : name);
}

static bool open_element(reader *at, int element, const XML_Char **attributes)
{
    cf_model *model = at->model;
    at->text_length = 0;
    if (++at->depth > MAX_DEPTH)
        return CF_REJECT(&model->log, here(at), "elements are nested deeper than the limit of %d",
                         MAX_DEPTH);
    if (element == INSTALLED || element == MODULE)
        at->capacity = at->cost = 0;
    if (element == PATH && at->item == DEMAND) {
        at->in_path = true;
        return cf_model_start_route(model, here(at), (uint32_t)model->tables[CF_DEMANDS].rows - 1);
    }
    if (element < NODE || element > DEMAND)
        return true;
    if (at->item != OUTSIDE)
        return CF_REJECT(&model->log, here(at), "a %s stands inside a %s",
                         cf_table_noun((cf_table_id)element), cf_table_noun((cf_table_id)at->item));
    while (*attributes != NULL && strcmp(*attributes, "id") != 0)
        attributes += 2;
    at->item = element;
    at->link = (cf_sndlib_link){0};
    return cf_model_add(model, (cf_table_id)element, here(at),
                        *attributes != NULL ? attributes[1] : "", CF_NONE, CF_NONE);
}

static bool take_number(reader *at, int element, const char *text)
{
    double value;
    const char *end = cf_scan_number(text, &value);
    if (end == NULL || *end != '\0')
        return CF_REJECT(&at->model->log, here(at), "'%.40s' is not a number; correct it", text);
    if (at->item == NODE && (element == X || element == Y))
        return cf_model_put(at->model, CF_NODES, element == X ? "x" : "y", value);
    if (at->item == DEMAND && (element == AMOUNT || element == HOPS))
        return cf_model_put(at->model, CF_DEMANDS, element == AMOUNT ? "amount" : "max_links",
                            value);
    if (element == CAPACITY)
        at->capacity = value;
    if (element == COST)
        at->cost = value;
    if (element == ROUTING_COST)
        at->link.routing_cost = value;
    return true;
}

static bool take_value(reader *at, int element)
{
    cf_model *model = at->model;
    cf_table *table = &model->tables[at->item];
    if (at->text_length > CF_MAX_ID_BYTES)
        return CF_REJECT(&model->log, here(at), "a value is longer than the limit of %d bytes",
                         CF_MAX_ID_BYTES);
    at->text[at->text_length] = '\0';
    const char *text = cf_trim(at->text);
    uint32_t link;
    if (element == LINK_ID)
        return !at->in_path || (cf_model_find(model, CF_LINKS, here(at), text, &link) &&
                                cf_model_extend_route(model, here(at), link));
    if (element > LINK_ID)
        return take_number(at, element, text);
    return at->item == NODE ||
           cf_model_find(model, CF_NODES, here(at), text,
                         &(element == SOURCE ? table->from : table->to)[table->rows - 1]);
}

static bool close_element(reader *at, int element)
{
    at->depth--;
    if (at->item == OUTSIDE || element < 0)
        return true;
    if (element >= SOURCE)
        return take_value(at, element);
    if (element == INSTALLED)
        at->link.installed = at->capacity;
    if (element == MODULE)
        cf_sndlib_add_module(&at->link, at->capacity, at->cost);
    at->in_path &= element != PATH;
    if (element != at->item)
        return true;
    const cf_table *table = &at->model->tables[element];
    at->item = OUTSIDE;
    if (element != NODE &&
        (table->from[table->rows - 1] == CF_NONE || table->to[table->rows - 1] == CF_NONE))
        return CF_REJECT(&at->model->log, here(at), "the %s lacks its source or its target",
                         cf_table_noun((cf_table_id)element));
    return element != LINK || cf_sndlib_put_link(at->model, &at->link, &at->tally);
}

/* Expat may call a handler once more after it has been told to stop. */
static void XMLCALL on_start(void *user, const XML_Char *name, const XML_Char **attributes)
{
    reader *at = user;
    if (at->model->log.code != CF_OK || !open_element(at, element_of(name), attributes))
        XML_StopParser(at->parser, XML_FALSE);
}

static void XMLCALL on_end(void *user, const XML_Char *name)
{
    reader *at = user;
    if (at->model->log.code != CF_OK || !close_element(at, element_of(name)))
        XML_StopParser(at->parser, XML_FALSE);
}

static void XMLCALL on_text(void *user, const XML_Char *text, int length)
{
    reader *at = user;
    for (int i = 0; i < length && at->text_length <= CF_MAX_ID_BYTES; i++)
        at->text[at->text_length++] = (char)(text[i] == '\n' ? ' ' : text[i]);
}

static void XMLCALL on_doctype(void *user, const XML_Char *name, const XML_Char *system,
                               const XML_Char *identifier, int has_subset)
{
    reader *at = user;
    (void)name, (void)system, (void)identifier;
    if (!has_subset)
        return;
    (void)CF_REJECT(&at->model->log, here(at),
                    "the file declares entities or types of its own, which SNDlib files do not; "
                    "remove the DOCTYPE");
    XML_StopParser(at->parser, XML_FALSE);
}

bool cf_is_sndlib_xml(const cf_text *text)
{
    const char *first = text->begin + strspn(text->begin, " \t\n");
    return cf_starts_with_word(first, "<?xml") || cf_starts_with_word(first, "<!") ||
           cf_starts_with_word(first, "<network");
}

bool cf_read_sndlib_xml(cf_model *model, cf_pool *pool, cf_text text)
{
    enum { PIECE = 1 << 24 };
    /* The text is UTF-8 by now, whatever its declaration says. */
    reader at = {.model = model, .parser = XML_ParserCreate("UTF-8"), .item = OUTSIDE};
    if (at.parser == NULL)
        return CF_NO_MEMORY(&model->log);
    XML_SetUserData(at.parser, &at);
    XML_SetElementHandler(at.parser, on_start, on_end);
    XML_SetCharacterDataHandler(at.parser, on_text);
    XML_SetStartDoctypeDeclHandler(at.parser, on_doctype);
    bool ok = true;
    for (int length = PIECE; ok && length == PIECE; text.begin += length) {
        length = text.end - text.begin < PIECE ? (int)(text.end - text.begin) : PIECE;
        ok = XML_Parse(at.parser, text.begin, length, length < PIECE) == XML_STATUS_OK;
    }
    const enum XML_Error error = XML_GetErrorCode(at.parser);
    if (!ok)
        cf_log_error(&model->log, error == XML_ERROR_NO_MEMORY ? CF_ERROR_MEMORY : CF_ERROR_INPUT,
                     here(&at), "the XML is malformed: %s", XML_ErrorString(error));
    XML_ParserFree(at.parser);
    return ok && cf_sndlib_finish(model, pool, &at.tally);
}
