/* The JSON that the report's script draws its map and tables from; page/table.js has its shape. */
#include <math.h>
#include <string.h>

#include "base/words.h"
#include "model/both_ways.h"
#include "model/centroids.h"
#include "model/costs.h"
#include "model/schema.h"
#include "model/text_cells.h"
#include "write/report.h"

/* A table that the report does not rest on is left out if it is longer than this. */
enum { MOST_ROWS = 20000 };

/* Without '<', nothing in the data can end its element. */
static void put_string(cf_output *out, const char *text)
{
    cf_put_json_string(out, text, "<");
}

/* JSON has no infinity, but a number that overflows reads as it. */
static void put_exact(cf_output *out, double value)
{
    if (isfinite(value))
        cf_put_number(out, value);
    else
        cf_put_text(out, isnan(value) ? "null" : value > 0 ? "1e999" : "-1e999");
}

/* For a long table: six digits, or every whole one. The page rounds to fewer, and would err if
 * these ended in a 5, so such a number is left exact. */
static void put_shortened(cf_output *out, double value)
{
    char digits[32];
    if (fabs(value) >= 1e5 && fabs(value) < 1e15) {
        cf_put_number(out, round(value));
        return;
    }
    cf_format(digits, sizeof digits, "%.6g", value);
    size_t end = strcspn(digits, "e");
    while (end > 1 && digits[end - 1] == '0')
        end--;
    if (!isfinite(value) || digits[end - 1] == '5')
        put_exact(out, value);
    else
        cf_put_text(out, digits);
}

static void put_comma(cf_output *out, size_t index)
{
    if (index > 0)
        cf_put_char(out, ',');
}

static void put_ids(cf_output *out, const cf_names *names, const cf_field *field, size_t row)
{
    if (field->first == NULL) {
        put_string(out, cf_names_get(names, cf_field_row(field, row)));
        return;
    }
    cf_put_char(out, '[');
    for (size_t at = field->first[row]; at < field->first[row + 1]; at++) {
        put_comma(out, at - field->first[row]);
        put_string(out, cf_names_get(names, field->index[at]));
    }
    cf_put_char(out, ']');
}

static void put_column(cf_output *out, const cf_result *result, const cf_field *field, size_t rows)
{
    /* The page takes the one from the other. */
    const bool is_exact = rows <= MOST_ROWS || cf_word_index("amount|carried", field->name) >= 0;
    cf_put_text(out, "\n{\"name\":");
    put_string(out, field->name);
    cf_put_format(out, ",\"%s\":[",
                  field->numbers != NULL ? "numbers"
                  : field->first != NULL ? "lists"
                                         : "texts");
    for (size_t row = 0; row < rows; row++) {
        put_comma(out, row);
        if (field->numbers != NULL)
            (is_exact ? put_exact : put_shortened)(out, field->numbers[row]);
        else
            put_ids(out, cf_field_names(result, field), field, row);
    }
    cf_put_text(out, "]}");
}

/* The columns of links that only the page has. */
static bool put_link_extras(cf_output *out, const cf_result *result)
{
    double *const *noted = result->provenance.columns;
    const bool counts_ways = cf_result_column(result, "links", "count_ba") != NULL;
    cf_pool pool = {.log = out->log};
    const cf_field extras[] = {
        {"capacity", .numbers = noted[CF_NOTED_CAPACITY]},
        {"capacity_ab", .numbers = noted[CF_NOTED_CAPACITY_AB]},
        {"capacity_ba", .numbers = noted[CF_NOTED_CAPACITY_BA]},
        {"cost_per_minute", .numbers = noted[CF_NOTED_COST_PER_MINUTE]},
        {"vehicles_ab", .numbers = counts_ways ? cf_vehicles_one_way(result, &pool, false) : NULL},
        {"vehicles_ba", .numbers = counts_ways ? cf_vehicles_one_way(result, &pool, true) : NULL}};
    for (const cf_field *extra = extras; extra < extras + CF_COUNT(extras); extra++)
        if (extra->numbers != NULL && cf_result_column(result, "links", extra->name) == NULL) {
            cf_put_char(out, ',');
            put_column(out, result, extra, cf_result_rows(result, "links"));
        }
    const bool ok = !pool.failed;
    cf_pool_clear(&pool);
    return ok;
}

static bool put_columns(cf_output *out, cf_result *result, const cf_result_table *table)
{
    for (size_t c = 0; c < table->field_count; c++) {
        if (table->fields[c].ids == CF_DEMANDS && !cf_model_name_demands(result->model))
            return false;
        put_comma(out, c);
        put_column(out, result, &table->fields[c], table->rows);
    }
    return strcmp(table->name, "links") != 0 || put_link_extras(out, result);
}

static bool is_telephone(const cf_result *result)
{
    return cf_result_column(result, "links", "circuits") != NULL ||
           cf_result_column(result, "links", "circuits_change") != NULL;
}

static bool is_essential(const cf_result *result, const char *table)
{
    return cf_word_index("links|select_bands|variables|constraints|link_proof|constraint_proof",
                         table) >= 0 ||
           (is_telephone(result) && cf_word_index("demands|routes", table) >= 0) ||
           (cf_data_cost(result->model) != NULL && strcmp(table, "demands") == 0);
}

/* One that is left out has its number of rows, and no columns. */
static bool put_tables(cf_output *out, cf_result *result)
{
    size_t count = 0;
    for (size_t i = 0; i < result->table_count; i++) {
        const cf_result_table *table = &result->tables[i];
        if (table->unwritten || cf_word_index("convergence|overload|profile", table->name) >= 0)
            continue;
        put_comma(out, count++);
        cf_put_format(out, "\n{\"name\":\"%s\",\"rows\":%zu,\"columns\":[", table->name,
                      table->rows);
        if ((table->rows <= MOST_ROWS || is_essential(result, table->name)) &&
            !put_columns(out, result, table))
            return false;
        cf_put_text(out, "]}");
    }
    return true;
}

/* Each as its id, and its x and y if it has them. */
static void put_nodes(cf_output *out, const cf_result *result)
{
    const cf_names *nodes = &result->model->tables[CF_NODES].ids;
    for (size_t node = 0; node < nodes->count; node++) {
        double place[2];
        const bool is_placed = cf_node_place(result, cf_names_get(nodes, node), place);
        put_comma(out, node);
        cf_put_char(out, '[');
        put_string(out, cf_names_get(nodes, node));
        for (size_t axis = 0; is_placed && axis < 2; axis++) {
            cf_put_char(out, ',');
            cf_put_number(out, place[axis]);
        }
        cf_put_char(out, ']');
    }
}

static bool put_marks(cf_output *out, const cf_result *result, cf_pool *pool)
{
    cf_model model = *result->model;
    if (result->view.links_are_built)
        model.tables[CF_LINKS] = result->view.tables[CF_LINKS];
    const bool *is_centroid = cf_find_centroids(&model, pool);
    const double *two_way = cf_column_values(&model, pool, CF_LINKS, "two_way");
    if (is_centroid == NULL || two_way == NULL)
        return false;
    cf_put_text(out, "\"centroids\":[");
    const size_t nodes = is_telephone(result) ? 0 : model.tables[CF_NODES].rows;
    for (size_t node = 0, count = 0; node < nodes; node++)
        if (is_centroid[node]) {
            put_comma(out, count++);
            put_string(out, cf_model_id(&model, CF_NODES, node));
        }
    cf_put_text(out, "],\n\"twoWay\":[");
    for (size_t link = 0, count = 0; link < model.tables[CF_LINKS].rows; link++)
        if (two_way[link] != 0) {
            put_comma(out, count++);
            put_string(out, cf_model_id(&model, CF_LINKS, link));
        }
    cf_put_text(out, "],\n");
    return true;
}

/* The ways back whose ids do not follow from their rows', each with that of its row. */
static void put_reverses(cf_output *out, const cf_model *model)
{
    const double *cells = cf_text_cells(model, CF_LINKS, "reverse_of");
    cf_put_text(out, "\"reverses\":[");
    for (size_t link = 0, count = 0; cells != NULL && link < model->tables[CF_LINKS].rows; link++) {
        const char *first = cf_text_at(model, cells, link),
                   *id = cf_model_id(model, CF_LINKS, link);
        if (first == NULL || (strncmp(id, first, strlen(first)) == 0 &&
                              strcmp(id + strlen(first), CF_REVERSE_SUFFIX) == 0))
            continue;
        put_comma(out, count++);
        cf_put_char(out, '[');
        put_string(out, id);
        cf_put_char(out, ',');
        put_string(out, first);
        cf_put_char(out, ']');
    }
    cf_put_text(out, "],\n");
}

static void put_selected(cf_output *out, const cf_names *links)
{
    cf_put_text(out, "\"selected\":[");
    for (size_t i = 0; i < links->count; i++) {
        put_comma(out, i);
        put_string(out, cf_names_get(links, i));
    }
    cf_put_text(out, "],\n");
}

static void put_run(cf_output *out, const cf_result *result)
{
    const cf_cost *cost = cf_data_cost(result->model);
    const char *hour = cf_result_text(result, "hour");
    cf_put_format(
        out, "\"dataCost\":\"%s\",\"isMaximised\":%s,\"hour\":", cost != NULL ? cost->name : "",
        cf_shown_scale(result->model) < 0 ? "true" : "false");
    put_string(out, hour != NULL ? hour : "");
    cf_put_text(out, ",\n");
}

bool cf_put_page_data(cf_output *out, cf_result *result)
{
    cf_pool pool = {.log = out->log};
    cf_put_char(out, '{');
    put_run(out, result);
    bool ok = put_marks(out, result, &pool);
    cf_pool_clear(&pool);
    put_reverses(out, result->model);
    put_selected(out, &result->provenance.lists[CF_NOTED_SELECTED]);
    cf_put_text(out, "\"nodes\":[");
    put_nodes(out, result);
    cf_put_text(out, "],\n\"tables\":[");
    ok = ok && put_tables(out, result);
    cf_put_text(out, "]}");
    return ok;
}
