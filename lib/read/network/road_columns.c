/* The columns of a link table that make roads. GMNS has no delay function, so those that tools add
 * are read too. Which of them count is settled later, so a cell is at fault only if used. */
#include <string.h>

#include "model/column_use.h"
#include "model/schema.h"
#include "read/network/draft.h"

/* Each has its own name, and that of the model's column which it decides. */
static const char *const FIELDS[CF_ROAD_FIELDS][2] = {
    [CF_ROAD_LENGTH] = {"length", "length"},
    [CF_ROAD_MILES] = {"vdf_length_mi", "length"},
    [CF_ROAD_SPEED] = {"free_speed", "time"},
    [CF_ROAD_MPH] = {"vdf_free_speed_mph", "time"},
    [CF_ROAD_TIME] = {"time", "time"},
    [CF_ROAD_CAPACITY] = {"capacity", "capacity"},
    [CF_ROAD_LANES] = {"lanes", "capacity"},
    [CF_ROAD_VDF_CAPACITY] = {"vdf_cap", "capacity"},
    [CF_ROAD_PERIOD_CAPACITY] = {"capacity_period", "capacity"},
    [CF_ROAD_PEAK_FACTOR] = {"vdf_plf", "capacity"},
    [CF_ROAD_ALPHA] = {"alpha", "alpha"},
    [CF_ROAD_BETA] = {"beta", "beta"},
    [CF_ROAD_LINEAR] = {"vdf_a", "time"},
    [CF_ROAD_FUNCTION] = {"vdf_type", "time"},
    [CF_ROAD_CONIC_A] = {"conic_a", "time"},
    [CF_ROAD_CONIC_B] = {"conic_b", "time"},
    [CF_ROAD_CYCLE] = {"cycle_length", "time"},
    [CF_ROAD_GREEN] = {"green_ratio", "time"},
    [CF_ROAD_PRELOAD] = {"preload", "preload"},
    [CF_ROAD_TOLL] = {"toll", "toll"},
    [CF_ROAD_VDF_TOLL] = {"vdf_toll", "toll"},
    [CF_ROAD_COUNT] = {"count", "count"}};

#define OTHER_COLUMNS                                                                              \
    "modes|allowed_use|allowed_uses|non_uturn_flag|restricted_turn_nodes|vdf_penalty"

bool cf_has_road_headings(const cf_binder *table)
{
    bool found = cf_setting_find(table->model, "free_speed") != NULL;
    for (size_t c = 0; c < table->sheet.header.count; c++) {
        const char *name = table->sheet.names[c], *own = cf_own_name(&table->naming, name);
        found |= cf_word_index(OTHER_COLUMNS "|power", own) >= 0;
        for (cf_road_field field = 0; field < CF_ROAD_FIELDS; field++)
            found |= strcmp(own, FIELDS[field][0]) == 0 && strcmp(name, FIELDS[field][1]) != 0;
    }
    return found;
}

bool cf_bind_class_tolls(cf_draft *draft)
{
    cf_binder *table = &draft->links;
    const bool is_listed = draft->model->tables[CF_CLASSES].rows > 0;
    for (size_t class = 0; class < cf_class_count(draft); class ++) {
        table->naming.class = cf_class_id(draft, class);
        const size_t column = cf_bind(table, CF_TOLL_PREFIX "@", "");
        char *name = cf_pool_join(draft->pool, is_listed ? CF_TOLL_PREFIX : "toll", "",
                                  is_listed ? table->naming.class : "");
        if (cf_change_letters(name, cf_fold) == NULL)
            return false;
        if (column != CF_NO_COLUMN)
            table->columns[column].as = name;
        if (!cf_add_field(&draft->link_fields, column, name))
            return false;
    }
    table->naming.class = NULL;
    return true;
}

/* TNTP's b and power could mean anything in a table of ours or of GMNS, unless it has both, or
 * another tool's name for the time. */
static void bind_fields(cf_road_reader *in, bool is_of_a_tool)
{
    cf_draft *draft = in->draft;
    cf_binder *table = &draft->links;
    const bool times_count = cf_use_of_column(draft->model, CF_LINKS, "time") == CF_COLUMN_NEEDED;
    table->takes_rare =
        is_of_a_tool ||
        cf_sheet_column(&table->sheet, "free_flow_time|travel_time|fftt") != CF_NO_COLUMN ||
        (!table->is_own && cf_sheet_column(&table->sheet, "power") != CF_NO_COLUMN);
    for (cf_road_field field = 0; field < CF_ROAD_FIELDS; field++) {
        const char *target = FIELDS[field][1];
        const size_t column = cf_bind_numbers(table, FIELDS[field][0], "");
        const bool counts =
            times_count || cf_use_of_column(draft->model, CF_LINKS, target) == CF_COLUMN_NEEDED;
        draft->columns[field] = (cf_road_column){column, target, .counts = counts};
        in->blank.values[field] = NAN;
        in->bound |= (uint32_t)(column != CF_NO_COLUMN) << field;
        if (column != CF_NO_COLUMN)
            table->columns[column].is_borrowed = strcmp(table->sheet.names[column], target) != 0;
    }
}

static bool bind_refused(cf_road_reader *in)
{
    cf_draft *draft = in->draft;
    in->refused = CF_NEW(draft->pool, size_t, 2 * cf_class_count(draft) + 2);
    if (in->refused == NULL)
        return false;
    in->refused[in->refused_count++] = cf_bind(&draft->links, "vdf_penalty", "all 0");
    if (draft->has_base_demand)
        in->refused[in->refused_count++] = cf_bind(&draft->links, "base_demand_volume", "all 0");
    for (size_t i = 0; i < 2 * cf_class_count(draft); i++) {
        draft->links.naming.class = cf_class_id(draft, i / 2);
        in->refused[in->refused_count] =
            cf_bind(&draft->links, i % 2 == 0 ? "penalty_@" : "base_vol_@", "all 0");
        in->refused_count += in->refused[in->refused_count] != CF_NO_COLUMN;
    }
    draft->links.naming.class = NULL;
    return true;
}

/* A setting that fills the empty cells of its column. */
static bool take_filler(cf_road_reader *in, cf_road_field field, const char *item)
{
    cf_model *model = in->draft->model;
    const double value = in->blank.values[field] = cf_setting_number(model, FIELDS[field][0]);
    return isnan(value) ||
           cf_applied(model, in->draft->links.sheet.header.place, item, "%g", value);
}

/* Only under the specification's own headings is a capacity that of one lane. */
bool cf_bind_roads(cf_road_reader *in, size_t from)
{
    cf_draft *draft = in->draft;
    cf_binder *table = &draft->links;
    const bool is_gmns = cf_starts_with_word(table->sheet.names[from], "from_node_");
    bind_fields(in, !is_gmns && !table->is_own);
    const size_t capacity = draft->columns[CF_ROAD_CAPACITY].column,
                 count = draft->columns[CF_ROAD_COUNT].column;
    draft->has_total_capacity =
        !is_gmns || (capacity != CF_NO_COLUMN && table->columns[capacity].is_paired);
    in->drops_zero_counts = is_gmns || !cf_has_own_heading(table, count);
    in->type = draft->link_types.ids.count > 0 ? cf_bind(table, "link_type", "") : CF_NO_COLUMN;
    in->u_turn = cf_bind(table, "non_uturn_flag", "");
    in->barred = cf_bind(table, "restricted_turn_nodes", "");
    in->modes = cf_bind(table, "modes", "");
    in->tool_uses = cf_bind(table, "allowed_use", "");
    in->uses = cf_bind(table, "allowed_uses", "");

    cf_pass_over_columns(table, "ref_volume|ref_cost", "another run's result");
    return bind_refused(in) && take_filler(in, CF_ROAD_SPEED, "set free_speed") &&
           (draft->has_total_capacity || take_filler(in, CF_ROAD_LANES, "set lanes"));
}

/* The first of the three columns that is filled has the say. */
static cf_class_set read_uses(const cf_road_reader *in)
{
    cf_draft *draft = in->draft;
    cf_binder *table = &draft->links;
    if ((in->tool_uses & in->uses & in->modes & in->type) == CF_NO_COLUMN)
        return cf_all_classes(draft);
    const size_t column = *cf_cell_list(table, in->tool_uses) != '\0' ? in->tool_uses
                          : *cf_cell_list(table, in->uses) != '\0'    ? in->uses
                                                                      : in->modes;
    const cf_use_rule rule = column == in->modes ? in->rule_of_modes
                             : column == in->tool_uses && draft->dialect == CF_TAPLITE
                                 ? CF_TAPLITE_USES
                                 : CF_GMNS_USES;
    const cf_class_set *of_type = CF_LOOK_UP(draft->link_types, cf_cell_id(table, in->type));
    return cf_admit(draft, table, column, rule).classes &
           (of_type != NULL ? *of_type : CF_EVERY_CLASS);
}

/* Takes back the error of a cell that may turn out not to matter. */
static bool put_off_fault(cf_draft *draft, cf_road *road, cf_road_field field)
{
    cf_log *log = draft->model->log;
    cf_road_column *column = &draft->columns[field];
    char message[CF_MESSAGE_SIZE];
    if (log->code != CF_ERROR_INPUT)
        return false;
    stpcpy(message, log->error);
    cf_log_reset(log);

    road->faults |= (uint32_t)1 << field;
    if (column->fault == NULL) {
        column->fault = cf_pool_text(draft->pool, message);
        column->faulty_road = (size_t)(road - draft->roads);
    }
    return column->fault != NULL;
}

bool cf_read_road(cf_road_reader *in, cf_road *road)
{
    cf_draft *draft = in->draft;
    cf_binder *table = &draft->links;
    double *values = road->values;
    *road = in->blank;
    for (uint32_t left = in->bound; left != 0; left &= left - 1) {
        const cf_road_field field = (cf_road_field)__builtin_ctz(left);
        values[field] =
            cf_or_else(cf_cell_number(table, draft->columns[field].column), values[field]);
        if (!cf_no_error(draft->model) && !put_off_fault(draft, road, field))
            return false;
    }
    if (in->drops_zero_counts && values[CF_ROAD_COUNT] == 0)
        values[CF_ROAD_COUNT] = NAN;
    for (size_t i = 0; i < in->refused_count; i++)
        if (in->refused[i] != CF_NO_COLUMN &&
            !cf_refuse_filled(table, in->refused[i], "adds a time or a volume that is not applied"))
            return false;
    const char *barred = cf_cell_list(table, in->barred);
    road->bars_u_turn = in->u_turn != CF_NO_COLUMN && cf_cell_flag(table, in->u_turn) == 1;
    road->allowed = read_uses(in);
    road->barred_nodes = *barred != '\0' ? cf_pool_text(draft->pool, barred) : NULL;
    draft->has_bans |= road->bars_u_turn || *barred != '\0';
    return cf_no_error(draft->model);
}
