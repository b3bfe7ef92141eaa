#include "read/network/road_columns.h"

#include <string.h>

#include "base/input_limits.h"
#include "model/costs.h"
#include "model/reading.h"
#include "model/schema.h"
#include "model/text_cells.h"

typedef cf_link_reader reader;
typedef cf_copied_column copied;

/* A # stands for the period's number. `foreign` names are too short or too common to mean that in a
 * table that has the specification's own. */
static const struct {
    const char *names, *foreign;
} FIELDS[CF_ROAD_FIELDS] = {
    [CF_ROAD_LENGTH] = {"length", "distance"},
    [CF_ROAD_MILES] = {"vdf_length_mi", NULL},
    [CF_ROAD_SPEED] = {"free_speed", "speed|free_flow_speed"},
    [CF_ROAD_MPH] = {"vdf_free_speed_mph", NULL},
    [CF_ROAD_TIME] = {"vdf_fftt#|vdf_fftt|free_flow_time|fftt", "time|travel_time"},
    [CF_ROAD_CAPACITY] = {"capacity", NULL},
    [CF_ROAD_LANES] = {"lanes", NULL},
    [CF_ROAD_VDF_CAPACITY] = {"vdf_cap#|vdf_cap|vdf_capacity#|vdf_capacity", NULL},
    [CF_ROAD_PERIOD_CAPACITY] = {"capacity_period", NULL},
    [CF_ROAD_PEAK_FACTOR] = {"vdf_plf#|vdf_plf", NULL},
    [CF_ROAD_ALPHA] = {"vdf_alpha#|vdf_alpha|bpr_alpha|alpha", "b"},
    [CF_ROAD_BETA] = {"vdf_beta#|vdf_beta|bpr_beta|beta", "power"},
    [CF_ROAD_LINEAR] = {"vdf_a", NULL},
    [CF_ROAD_FUNCTION] = {"vdf_type", NULL},
    [CF_ROAD_CONIC_A] = {"conic_a", NULL},
    [CF_ROAD_CONIC_B] = {"conic_b", NULL},
    [CF_ROAD_CYCLE] = {"cycle_length", NULL},
    [CF_ROAD_GREEN] = {"green_ratio", NULL},
    [CF_ROAD_PRELOAD] = {"vdf_preload#|vdf_preload|preload", NULL},
    [CF_ROAD_TOLL] = {"toll", NULL},
    [CF_ROAD_VDF_TOLL] = {"vdf_toll#|vdf_toll", NULL},
    [CF_ROAD_COUNT] = {"obs_volume|count", NULL}};

/* Spells out the period's number and a mode's id, which stand as # and @. */
static const char *expand(const reader *in, const char *names, const char *mode,
                          char text[CF_MESSAGE_SIZE])
{
    text[0] = '\0';
    for (; *names != '\0'; names++)
        if (*names == '#')
            cf_append(text, CF_MESSAGE_SIZE, "%u", in->gmns->period_number);
        else
            cf_append(text, CF_MESSAGE_SIZE, "%.*s", *names == '@' ? 200 : 1,
                      *names == '@' ? mode : names);
    for (char *at = text; *at != '\0'; at++)
        *at = cf_fold(*at);
    return text;
}

/* Whether the column has its name from the setting csv_columns. */
static bool is_renamed(const reader *in, size_t column)
{
    const char *heading = in->table->sheet.header.cells[column];
    return cf_setting_find(in->gmns->model, "csv_columns") != NULL &&
           cf_was_applied(in->gmns->model, heading);
}

static void bind_field(reader *in, cf_road_field field)
{
    cf_gmns_table *table = in->table;
    char names[CF_MESSAGE_SIZE];
    const char *foreign = FIELDS[field].foreign;
    const size_t other = foreign != NULL ? cf_sheet_column(&table->sheet, foreign) : CF_NO_COLUMN;
    const bool is_only_time =
                   field == CF_ROAD_TIME &&
                   cf_sheet_column(&table->sheet, "free_speed|vdf_free_speed_mph") == CF_NO_COLUMN,
               is_tntp = (field == CF_ROAD_ALPHA || field == CF_ROAD_BETA) &&
                         cf_sheet_column(&table->sheet, "free_flow_time") != CF_NO_COLUMN;
    expand(in, FIELDS[field].names, "", names);
    if (other != CF_NO_COLUMN && is_renamed(in, other))
        cf_format(names, sizeof names, "%s", foreign);
    else if (other != CF_NO_COLUMN &&
             (in->is_foreign || is_only_time || is_tntp || cf_is_paired_column(&in->rows, other)))
        cf_append(names, sizeof names, "|%s", foreign);
    const size_t column = in->gmns->columns[field].column = cf_gmns_numbers(table, names, "");
    if (column != CF_NO_COLUMN)
        table->columns[column].is_lenient = true;
}

static bool copy_column(reader *in, size_t source, const char *name, bool is_text)
{
    cf_model *model = in->gmns->model;
    if (source == CF_NO_COLUMN || name == NULL)
        return name != NULL;
    copied *added = &in->copies[in->copy_count++];
    *added = (copied){.source = source, .is_text = is_text};
    return is_text ? cf_text_column(model, CF_LINKS, name, &added->target)
                   : cf_table_column(&model->tables[CF_LINKS], &model->pool, name, &added->target);
}

static bool bind_class(reader *in, size_t class)
{
    cf_gmns *gmns = in->gmns;
    const bool is_listed = gmns->model->tables[CF_CLASSES].rows > 0;
    const cf_mode *mode = cf_gmns_mode_of(gmns, class);
    const char *id = is_listed      ? cf_model_id(gmns->model, CF_CLASSES, class)
                     : mode != NULL ? mode->id
                                    : "auto";
    char names[CF_MESSAGE_SIZE];
    const size_t toll = cf_gmns_numbers(
        in->table,
        expand(in, "vdf_toll@#|vdf_toll_@#|toll_@_p#|toll_@|vdf_toll_@|toll:@", id, names), "");
    in->refused[in->refused_count++] =
        cf_gmns_column(in->table, expand(in, "penalty_@|base_vol_@", id, names), "all 0");
    return copy_column(
        in, toll, is_listed ? cf_pool_join(gmns->pool, CF_TOLL_PREFIX, "", id) : "toll", false);
}

/* Those that a skim, a formula or the cost names; and the model's own, if csv_columns says so. */
static bool bind_other(reader *in, size_t column)
{
    cf_model *model = in->gmns->model;
    const char *name = in->table->sheet.names[column];
    if (in->table->columns[column].is_taken || in->table->columns[column].is_ignored ||
        cf_word_index("|time|two_way|reverse_of", name) >= 0 || strchr(name, '|') != NULL ||
        cf_starts_with_word(name, CF_TOLL_PREFIX))
        return true;
    if (cf_is_text_column(model, CF_LINKS, name))
        return strcmp(name, "function") != 0 ||
               (model->tables[CF_FUNCTIONS].rows == 0 && !is_renamed(in, column)) ||
               copy_column(in, cf_gmns_column(in->table, name, ""), name, true);
    const cf_parameter *known = cf_schema_column(model, CF_LINKS, name, NULL);
    const cf_cost *cost = cf_cost_named(model, cf_setting_find(model, "cost")->value);
    return known == NULL ||
           (*known->name != '\0' && !is_renamed(in, column) &&
            (cost == NULL || cf_cost_parameter(cost, "links", name) == NULL)) ||
           copy_column(in, cf_gmns_numbers(in->table, name, ""), name, false);
}

bool cf_bind_link_columns(reader *in)
{
    cf_gmns *gmns = in->gmns;
    cf_gmns_table *table = in->table;
    const bool is_plain = gmns->dialect == CF_PLAIN_GMNS;
    char names[CF_MESSAGE_SIZE];
    in->id = cf_gmns_column(table, "link_id|id", "");
    in->from = cf_gmns_key(table, CF_TAIL_NAMES "|from");
    in->to = cf_gmns_key(table, CF_HEAD_NAMES "|to");
    in->copies = CF_NEW(gmns->pool, copied, table->sheet.header.count + CF_MAX_CLASSES);
    in->refused = CF_NEW(gmns->pool, size_t, cf_gmns_class_count(gmns) + 2);
    if (table->failed || gmns->pool->failed ||
        ((is_plain || in->rows.pair_count > 0) && !cf_link_rows_use_direction(&in->rows, true)))
        return false;
    for (size_t c = 0; (is_plain || in->rows.pair_count > 0) && c < table->sheet.header.count; c++)
        table->columns[c].is_ignored |= c == cf_sheet_column(&table->sheet, CF_DIRECTION_NAMES);
    in->is_foreign = !cf_starts_with_word(table->sheet.names[in->from], "from_node_");
    in->directed = cf_gmns_column(table, "directed", "");
    in->flag = gmns->dialect == CF_DTALITE ? cf_gmns_column(table, "dir_flag", "the direction")
                                           : CF_NO_COLUMN;
    in->type = gmns->link_types.count > 0 ? cf_gmns_column(table, "link_type", "") : CF_NO_COLUMN;
    in->u_turn = cf_gmns_column(table, "non_uturn_flag", "");
    in->barred = cf_gmns_column(
        table, expand(in, "restricted_turn_nodes_p#|restricted_turn_nodes", "", names), "");
    in->modes = in->is_foreign || in->rows.pair_count > 0
                    ? cf_gmns_column(table, "modes", "a letter each")
                    : CF_NO_COLUMN;
    in->tool_uses = cf_gmns_column(
        table, expand(in, "vdf_allowed_uses#|allowed_uses_p#|allowed_use", "", names), "");
    in->uses = cf_gmns_column(table, "allowed_uses|allowed_us", "");
    in->refused[in->refused_count++] =
        cf_gmns_column(table, expand(in, "vdf_penalty#|vdf_penalty", "", names), "all 0");
    if (gmns->has_base_demand)
        in->refused[in->refused_count++] = cf_gmns_column(table, "base_demand_volume", "all 0");
    for (cf_road_field field = 0; field < CF_ROAD_FIELDS; field++)
        bind_field(in, field);
    gmns->has_total_capacity =
        in->is_foreign || cf_is_paired_column(&in->rows, gmns->columns[CF_ROAD_CAPACITY].column);
    cf_gmns_pass_over(table, "dir_flag", "only the geometry's direction");
    cf_gmns_pass_over(table, "ref_volume|ref_cost", "another run's result");
    bool ok = true;
    for (size_t class = 0; ok && class < cf_gmns_class_count(gmns); class ++)
        ok = bind_class(in, class);
    for (size_t column = 0; ok && column < table->sheet.header.count; column++)
        ok = bind_other(in, column);
    return ok && !table->failed;
}
