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

/* Adds a link or a demand, whose ends and numbers have a line to themselves. */
static bool add_row(cf_tokens *in, cf_numbered_nodes *nodes, cf_table_id table, double *numbers)
{
    const bool is_link = table == CF_LINKS;
    const uint32_t last_line = in->place.line;
    cf_model *model = nodes->model;
    uint32_t ends[2];
    for (int i = 0; i < 2; i++)
        if (!cf_token_next(in, is_link ? "a link" : "a demand") ||
            !cf_numbered_node(nodes, in->place, in->token, &ends[i]))
            return false;
    const cf_place place = in->place;
    numbers[0] = cf_token_number(in, is_link ? "a link's cost" : "a demand's amount");
    numbers[1] = is_link ? cf_token_number(in, "a link's capacity") : NAN;
    if (!cf_no_error(model) || in->place.line != place.line ||
        (!is_link && place.line == last_line))
        return CF_REJECT(
            model->log, place, "a %s needs '%s'; correct this line, or the number of links",
            cf_table_noun(table), is_link ? "from to cost capacity" : "origin destination amount");
    return is_link ? cf_model_add_numbered(model, table, place, ends[0], ends[1])
                   : cf_table_add_row(&model->tables[table], &model->pool, place, ends[0], ends[1]);
}

static bool read_as_planar(cf_model *model, cf_pool *pool, cf_text text)
{
    cf_tokens in = {.log = model->log, .rest = text};
    cf_numbered_nodes nodes = {.model = model, .pool = pool};
    double counts[3], numbers[2];
    for (size_t i = 0; i < CF_COUNT(counts); i++) {
        counts[i] = cf_token_number(&in, "the numbers of nodes, links and demands");
        if (!cf_range_holds(CF_RANGE_WHOLE, counts[i]))
            return CF_REJECT(model->log, in.place, "'%.40s' is not a count", in.token);
    }
    if (!cf_setting_imply(model, CF_NOWHERE, "cost", "kleinrock"))
        return false;
    const bool hard_limits = cf_same_word(cf_setting_find(model, "cost")->value, "linear");
    for (uint64_t i = 0; i < (uint64_t)counts[1]; i++)
        if (!add_row(&in, &nodes, CF_LINKS, numbers) ||
            !cf_model_put(model, CF_LINKS, "linear", numbers[0]) ||
            !cf_model_put(model, CF_LINKS, "capacity", numbers[1]) ||
            (hard_limits && !cf_model_put(model, CF_LINKS, "limit", numbers[1])))
            return false;
    for (uint64_t i = 0; i < (uint64_t)counts[2]; i++)
        if (!add_row(&in, &nodes, CF_DEMANDS, numbers) ||
            !cf_model_put(model, CF_DEMANDS, "amount", numbers[0]))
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
