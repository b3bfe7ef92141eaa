/* SNDlib's native network format: bracketed sections of nodes, links, demands and paths. */
#include <math.h>
#include <string.h>

#include "base/words.h"
#include "model/reading.h"
#include "read/sndlib/sndlib.h"
#include "read/text/tokens.h"

typedef struct reader {
    cf_model *model;
    cf_tokens in;
    cf_sndlib_tally tally;
} reader;

static bool read_reference(reader *self, cf_table_id table, uint32_t *row)
{
    return cf_token_next(&self->in, "an id") &&
           cf_model_find(self->model, table, self->in.place, self->in.token, row);
}

/* Reads `id ( from to )`. */
static bool add_row_with_ends(reader *self, cf_table_id table)
{
    char id[CF_MAX_ID_BYTES + 1];
    uint32_t from, to;
    const cf_place place = self->in.place;
    stpcpy(id, self->in.token);
    return cf_token_expect(&self->in, "(") && read_reference(self, CF_NODES, &from) &&
           read_reference(self, CF_NODES, &to) && cf_token_expect(&self->in, ")") &&
           cf_model_add(self->model, table, place, id, from, to);
}

static bool read_coordinates(cf_model *model, cf_tokens *in)
{
    return cf_token_accept(in, ')') ||
           (cf_model_put(model, CF_NODES, "x", cf_token_number(in, "a longitude")) &&
            cf_model_put(model, CF_NODES, "y", cf_token_number(in, "a latitude")) &&
            cf_token_expect(in, ")") && cf_no_error(model));
}

/* After its place a node may have lists of designs and options, which this version leaves empty. */
static bool read_node(reader *self)
{
    cf_tokens *in = &self->in;
    if (!cf_model_add(self->model, CF_NODES, in->place, in->token, CF_NONE, CF_NONE) ||
        (cf_token_accept(in, '(') && !read_coordinates(self->model, in)))
        return false;
    while (cf_token_accept(in, '('))
        while (!cf_token_accept(in, ')'))
            if (!cf_token_next(in, "')'") ||
                !cf_refuse(self->model, in->place, "node_options",
                           "the node has the design or option '%.40s', whose meaning is unknown",
                           in->token))
                return false;
    return true;
}

static bool read_link(reader *self)
{
    cf_tokens *in = &self->in;
    if (!add_row_with_ends(self, CF_LINKS))
        return false;
    cf_sndlib_link link = {.installed = cf_token_number(in, "the installed capacity")};
    (void)cf_token_number(in, "its cost");
    link.routing_cost = cf_token_number(in, "the routing cost");
    link.setup_cost = cf_token_number(in, "the set-up cost");
    for (cf_token_expect(in, "("); cf_no_error(self->model) && !cf_token_accept(in, ')');) {
        const double capacity = cf_token_number(in, "a module's capacity");
        cf_sndlib_add_module(&link, capacity, cf_token_number(in, "a module's cost"));
    }
    return cf_no_error(self->model) && cf_sndlib_put_link(self->model, &link, &self->tally);
}

static bool read_demand(reader *self)
{
    cf_tokens *in = &self->in;
    const double unit = add_row_with_ends(self, CF_DEMANDS)
                            ? cf_token_number(in, "the routing unit")
                            : NAN,
                 value = cf_token_number(in, "the demand's value");
    return cf_no_error(self->model) &&
           cf_sndlib_put_demand(self->model, in->place, unit, value, &self->tally) &&
           cf_token_next(in, "the limit on hops") &&
           cf_sndlib_put_hops(self->model, in->place, in->token);
}

static bool read_paths(reader *self)
{
    cf_tokens *in = &self->in;
    uint32_t demand, link;
    if (!cf_model_find(self->model, CF_DEMANDS, in->place, in->token, &demand) ||
        !cf_token_expect(in, "("))
        return false;
    while (!cf_token_accept(in, ')')) {
        if (!cf_token_next(in, "a path") || !cf_token_expect(in, "(") ||
            !cf_model_start_route(self->model, in->place, demand))
            return false;
        do {
            if (!read_reference(self, CF_LINKS, &link) ||
                !cf_model_extend_route(self->model, in->place, link))
                return false;
        } while (!cf_token_accept(in, ')'));
    }
    return true;
}

/* Metadata is free text, so it ends only at a line that starts with a bracket, or with its first
 * line. */
static bool skip_line(reader *self)
{
    self->in.rest.begin = strchr(self->in.rest.begin, '\n');
    return true;
}

static bool read_section(reader *self)
{
    static bool (*const ITEM_READERS[])(reader *) = {skip_line, read_node, read_link, read_demand,
                                                     read_paths};
    cf_tokens *in = &self->in;
    if (!cf_token_next(in, "a section"))
        return false;
    const int section = cf_word_index("META|NODES|LINKS|DEMANDS|ADMISSIBLE_PATHS", in->token);
    if (section < 0)
        return CF_REJECT(in->log, in->place, "'%.40s' is not a section of an SNDlib network file",
                         in->token);
    if (!cf_token_expect(in, "("))
        return false;
    if (ITEM_READERS[section] == skip_line)
        (void)cf_passed_over(self->model, in->place, "meta", "%s", "");
    const char *last = in->rest.begin + strcspn(in->rest.begin, "#\n");
    while (last > in->rest.begin && cf_is_blank(last[-1]))
        last--;
    if (ITEM_READERS[section] == skip_line && last > in->rest.begin && last[-1] == ')')
        return skip_line(self);
    while (!cf_token_accept(in, ')'))
        if (!cf_token_next(in, "an entry or ')'") || !ITEM_READERS[section](self))
            return false;
    return true;
}

static bool is_sndlib(const cf_text *text)
{
    cf_tokens in = {.rest = *text};
    return !cf_tokens_at_end(&in) && cf_starts_with_word(in.rest.begin, "?SNDlib");
}

/* Copies the word after `key` in the first line, if it has one. */
static void find_value(const char *line, const char *key, char *value, size_t size)
{
    for (; *line != '\n' && *line != '#'; line++) {
        if (!cf_starts_with_word(line, key))
            continue;
        const char *word = line + strlen(key) + strspn(line + strlen(key), " \t");
        cf_format(value, size, "%.*s", (int)strcspn(word, " \t;#\n"), word);
    }
}

static bool read_header(reader *self)
{
    char type[32] = "network", version[32] = "";
    if (!cf_token_next(&self->in, "the header"))
        return false;
    find_value(self->in.rest.begin, "type:", type, sizeof type);
    find_value(self->in.rest.begin, "version:", version, sizeof version);
    return cf_sndlib_check_type(self->model, self->in.place, type, version) && skip_line(self);
}

static bool read_as_sndlib(cf_model *model, cf_pool *pool, cf_text text)
{
    reader self = {.model = model, .in = {.log = model->log, .rest = text}};
    if (is_sndlib(&text) && !read_header(&self))
        return false;
    while (!cf_tokens_at_end(&self.in))
        if (!read_section(&self))
            return false;
    return cf_sndlib_finish(model, pool, &self.tally);
}

const cf_file_format cf_format_sndlib = {
    .name = "sndlib", .is_network = true, .recognise = is_sndlib, .read = read_as_sndlib};
