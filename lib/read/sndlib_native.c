/* SNDlib's native network format: bracketed sections of nodes, links, demands and paths. */
#include <string.h>

#include "base/number.h"
#include "base/words.h"
#include "read/sndlib.h"
#include "read/tokens.h"

typedef struct reader {
    cf_model *model;
    cf_tokens in;
    cf_sndlib_tally tally;
} reader;

static bool read_reference(reader *at, cf_table_id table, uint32_t *row)
{
    return cf_token_next(&at->in, "an id") &&
           cf_model_find(at->model, table, at->in.place, at->in.token, row);
}

/* Reads `id ( from to )`. */
static bool add_row_with_ends(reader *at, cf_table_id table)
{
    char id[CF_MAX_ID_BYTES + 1];
    uint32_t from, to;
    const cf_place place = at->in.place;
    stpcpy(id, at->in.token);
    return cf_token_expect(&at->in, "(") && read_reference(at, CF_NODES, &from) &&
           read_reference(at, CF_NODES, &to) && cf_token_expect(&at->in, ")") &&
           cf_model_add(at->model, table, place, id, from, to);
}

static bool read_node(reader *at)
{
    double x, y;
    return cf_model_add(at->model, CF_NODES, at->in.place, at->in.token, CF_NONE, CF_NONE) &&
           (!cf_token_accept(&at->in, '(') ||
            (cf_token_number(&at->in, "a longitude", &x) &&
             cf_token_number(&at->in, "a latitude", &y) && cf_token_expect(&at->in, ")") &&
             cf_model_put(at->model, CF_NODES, "x", x) &&
             cf_model_put(at->model, CF_NODES, "y", y)));
}

static bool read_link(reader *at)
{
    cf_tokens *in = &at->in;
    cf_sndlib_link link = {0};
    double capacity, cost;
    if (!add_row_with_ends(at, CF_LINKS) ||
        !cf_token_number(in, "the installed capacity", &link.installed) ||
        !cf_token_number(in, "its cost", &cost) ||
        !cf_token_number(in, "the routing cost", &link.routing_cost) ||
        !cf_token_number(in, "the set-up cost", &cost) || !cf_token_expect(in, "("))
        return false;
    while (!cf_token_accept(in, ')')) {
        if (!cf_token_number(in, "a module's capacity", &capacity) ||
            !cf_token_number(in, "a module's cost", &cost))
            return false;
        cf_sndlib_add_module(&link, capacity, cost);
    }
    return cf_sndlib_put_link(at->model, &link, &at->tally);
}

static bool read_demand(reader *at)
{
    cf_tokens *in = &at->in;
    double value;
    if (!add_row_with_ends(at, CF_DEMANDS) || !cf_token_number(in, "the routing unit", &value) ||
        !cf_token_number(in, "the demand's value", &value) ||
        !cf_model_put(at->model, CF_DEMANDS, "amount", value) ||
        !cf_token_next(in, "the limit on hops"))
        return false;
    if (cf_same_word(in->token, "UNLIMITED"))
        return true;
    const char *end = cf_scan_number(in->token, &value);
    return end != NULL && *end == '\0'
               ? cf_model_put(at->model, CF_DEMANDS, "max_links", value)
               : CF_REJECT(in->log, in->place,
                           "the limit on hops is '%.40s'; it must be a number or UNLIMITED",
                           in->token);
}

static bool read_paths(reader *at)
{
    cf_tokens *in = &at->in;
    uint32_t demand, link;
    if (!cf_model_find(at->model, CF_DEMANDS, in->place, in->token, &demand) ||
        !cf_token_expect(in, "("))
        return false;
    while (!cf_token_accept(in, ')')) {
        if (!cf_token_next(in, "a path") || !cf_token_expect(in, "(") ||
            !cf_model_start_route(at->model, in->place, demand))
            return false;
        do {
            if (!read_reference(at, CF_LINKS, &link) ||
                !cf_model_extend_route(at->model, in->place, link))
                return false;
        } while (!cf_token_accept(in, ')'));
    }
    return true;
}

/* Metadata is free text, so it ends only at a line that starts with a bracket, or with its first
 * line. */
static bool skip_line(reader *at)
{
    at->in.rest.begin = strchr(at->in.rest.begin, '\n');
    return true;
}

static bool read_section(reader *at)
{
    static bool (*const ITEM_READERS[])(reader *) = {skip_line, read_node, read_link, read_demand,
                                                     read_paths};
    cf_tokens *in = &at->in;
    if (!cf_token_next(in, "a section"))
        return false;
    const int section = cf_word_index("META|NODES|LINKS|DEMANDS|ADMISSIBLE_PATHS", in->token);
    if (section < 0)
        return CF_REJECT(in->log, in->place, "'%.40s' is not a section of an SNDlib network file",
                         in->token);
    if (!cf_token_expect(in, "("))
        return false;
    const char *last = strchr(in->rest.begin, '\n');
    while (last > in->rest.begin && cf_is_blank(last[-1]))
        last--;
    if (ITEM_READERS[section] == skip_line && last > in->rest.begin && last[-1] == ')')
        return skip_line(at);
    while (!cf_token_accept(in, ')'))
        if (!cf_token_next(in, "an entry or ')'") || !ITEM_READERS[section](at))
            return false;
    return true;
}

bool cf_is_sndlib(const cf_text *text)
{
    cf_tokens in = {.rest = *text};
    return !cf_tokens_at_end(&in) && cf_starts_with_word(in.rest.begin, "?SNDlib");
}

bool cf_read_sndlib(cf_model *model, cf_pool *pool, cf_text text)
{
    reader at = {.model = model, .in = {.log = &model->log, .rest = text}};
    if (cf_is_sndlib(&text) && !(cf_token_next(&at.in, "the header") && skip_line(&at)))
        return false;
    while (!cf_tokens_at_end(&at.in))
        if (!read_section(&at))
            return false;
    return cf_sndlib_finish(model, pool, &at.tally);
}
