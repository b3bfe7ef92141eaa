/* The planar and grid multicommodity format: the numbers of nodes, links and demands; a line of
 * `from to cost capacity` for each link; a line of `origin destination amount` for each demand. */
#include <string.h>

#include "model/column_use.h"
#include "model/parameter.h"
#include "model/schema.h"
#include "read/formats.h"
#include "read/text/tokens.h"
#include "read/trips/demands.h"

static bool is_planar(const cf_text *text)
{
    return cf_is_digit(text->begin[strspn(text->begin, " \t\n")]) &&
           strspn(text->begin, " \t\n0123456789") > 5;
}

static bool read_ends(cf_tokens *in, cf_numbered_nodes *nodes, const char *what, uint32_t ends[2])
{
    for (int i = 0; i < 2; i++)
        if (!cf_token_next(in, what) || !cf_numbered_node(nodes, in->place, in->token, &ends[i]))
            return false;
    return true;
}

static bool read_link(cf_model *model, cf_tokens *in, cf_numbered_nodes *nodes, bool hard_limits)
{
    uint32_t ends[2];
    double cost, capacity;
    if (!read_ends(in, nodes, "a link", ends))
        return false;
    const cf_place place = in->place;
    return cf_token_number(in, "a link's cost", &cost) &&
           cf_token_number(in, "a link's capacity", &capacity) &&
           (in->place.line == place.line ||
            CF_REJECT(model->log, place,
                      "a link needs 'from to cost capacity'; correct this line, or the number of "
                      "links")) &&
           cf_model_add_numbered(model, CF_LINKS, place, ends[0], ends[1]) &&
           cf_model_put(model, CF_LINKS, "linear", cost) &&
           cf_model_put(model, CF_LINKS, "capacity", capacity) &&
           (!hard_limits || cf_model_put(model, CF_LINKS, "limit", capacity));
}

static bool read_demand(cf_model *model, cf_tokens *in, cf_numbered_nodes *nodes)
{
    uint32_t ends[2];
    double amount;
    const uint32_t last_line = in->place.line;
    if (!read_ends(in, nodes, "a demand", ends))
        return false;
    const cf_place place = in->place;
    return cf_token_number(in, "a demand's amount", &amount) &&
           ((in->place.line == place.line && place.line > last_line) ||
            CF_REJECT(model->log, place,
                      "a demand needs 'origin destination amount'; correct this line, or the "
                      "number of links")) &&
           cf_table_add_row(&model->tables[CF_DEMANDS], &model->pool, place, ends[0], ends[1]) &&
           cf_model_put(model, CF_DEMANDS, "amount", amount);
}

static bool read_as_planar(cf_model *model, cf_pool *pool, cf_text text)
{
    cf_tokens in = {.log = model->log, .rest = text};
    cf_numbered_nodes nodes = {.model = model, .pool = pool};
    double counts[3];
    for (size_t i = 0; i < CF_COUNT(counts); i++) {
        if (!cf_token_number(&in, "the numbers of nodes, links and demands", &counts[i]))
            return false;
        if (!cf_range_holds(CF_RANGE_WHOLE, counts[i]))
            return CF_REJECT(model->log, in.place, "'%.40s' is not a count", in.token);
    }
    if (!cf_setting_imply(model, CF_NOWHERE, "cost", "kleinrock"))
        return false;
    const bool hard_limits = cf_same_word(cf_setting_find(model, "cost")->value, "linear");
    for (uint64_t i = 0; i < (uint64_t)counts[1]; i++)
        if (!read_link(model, &in, &nodes, hard_limits))
            return false;
    for (uint64_t i = 0; i < (uint64_t)counts[2]; i++)
        if (!read_demand(model, &in, &nodes))
            return false;
    if (!cf_tokens_at_end(&in))
        return CF_REJECT(model->log, in.rest.place,
                         "the file goes on after its %.0f demands; correct that number", counts[2]);
    const cf_place file = cf_model_place(model);
    if ((double)model->tables[CF_NODES].rows > counts[0])
        CF_WARN_MODEL(model, "the file says %.0f nodes, but there are %zu", counts[0],
                      model->tables[CF_NODES].rows);
    return cf_read_demands(model, pool, &(cf_demand_source){0}) &&
           cf_list_column(model, file, CF_LINKS, "linear", "cost") &&
           (hard_limits ? cf_applied(model, file, "capacity", "as a hard limit")
                        : cf_list_column(model, file, CF_LINKS, "capacity", "capacity"));
}

const cf_file_format cf_format_planar = {
    .name = "planar", .recognise = is_planar, .read = read_as_planar, .is_network = true};
