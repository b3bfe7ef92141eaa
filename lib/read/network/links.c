/* Reads link.csv into roads. The specification has no delay function, so the columns that tools add
 * are read too. Which of them count is settled later, so a cell is at fault only once it is used.
 */
#include <math.h>

#include "model/schema.h"
#include "model/text_cells.h"
#include "read/network/road_columns.h"

typedef cf_link_reader reader;
typedef cf_copied_column copied;

static bool read_uses(reader *in, cf_class_set *allowed)
{
    cf_gmns *gmns = in->gmns;
    const char *own = cf_gmns_list(in->table, in->tool_uses),
               *uses = cf_gmns_list(in->table, in->uses);
    const cf_use_rule rule = *own != '\0'
                                 ? (gmns->dialect == CF_TAPLITE ? CF_TAPLITE_USES : CF_GMNS_USES)
                             : *uses != '\0' ? CF_GMNS_USES
                                             : CF_LETTER_USES;
    const char *list = *own != '\0'    ? own
                       : *uses != '\0' ? uses
                                       : cf_gmns_list(in->table, in->modes);
    const uint32_t type = cf_names_find(&gmns->link_types, cf_gmns_id(in->table, in->type));
    cf_admitted admitted;
    if (!cf_gmns_admitted(gmns, in->table->sheet.row.place, list, rule, &admitted))
        return false;
    *allowed = admitted.classes & (type != CF_NONE ? gmns->type_admits[type] : CF_EVERY_CLASS);
    return true;
}

static bool read_cells(reader *in, cf_road *road, size_t link)
{
    cf_gmns *gmns = in->gmns;
    cf_gmns_table *table = in->table;
    for (cf_road_field field = 0; field < CF_ROAD_FIELDS; field++) {
        bool is_faulty;
        if (!cf_gmns_try_number(table, gmns->columns[field].column, &road->values[field],
                                &gmns->columns[field].fault, &is_faulty))
            return false;
        road->faults |= (uint32_t)is_faulty << field;
    }
    for (const copied *at = in->copies; at < in->copies + in->copy_count; at++) {
        double *cell = &gmns->model->tables[CF_LINKS].columns[at->target].values[link];
        if (!(at->is_text ? cf_text_number(gmns->model, table->sheet.row.place,
                                           cf_gmns_id(table, at->source), cell)
                          : cf_gmns_number(table, at->source, cell)))
            return false;
    }
    for (size_t i = 0; i < in->refused_count; i++)
        if (!cf_gmns_refuse_filled(table, in->refused[i],
                                   "adds a time or a volume that is not applied"))
            return false;
    double flag;
    const char *barred = cf_gmns_list(table, in->barred);
    if (!cf_gmns_flag(table, in->u_turn, &flag) || !read_uses(in, &road->allowed))
        return false;
    road->bars_u_turn = flag == 1;
    road->barred_nodes = *barred != '\0' ? cf_pool_text(gmns->pool, barred) : NULL;
    return !gmns->pool->failed;
}

static bool index_road(cf_gmns *gmns, const char *id, uint32_t link)
{
    uint32_t known = cf_names_find(&gmns->link_ids, id);
    gmns->roads[link].next_with_id = known != CF_NONE ? gmns->first_with_id[known] : CF_NONE;
    if (known == CF_NONE) {
        known = (uint32_t)gmns->link_ids.count;
        if (!CF_RESERVE(gmns->pool, gmns->first_with_id, gmns->id_capacity, (size_t)known + 1) ||
            !cf_names_add(&gmns->link_ids, gmns->pool, id))
            return false;
    }
    gmns->first_with_id[known] = link;
    gmns->roads[link].id = known;
    return true;
}

/* `directed` has the last word, since a table that is split by direction often keeps its old Dir.
 */
static bool find_ways(reader *in, double directed, cf_ways *ways)
{
    const cf_ways coded = cf_link_rows_direction(&in->rows);
    const int flag = cf_word_index("1|-1|0|2", cf_gmns_id(in->table, in->flag));
    *ways = !isnan(directed) ? (directed == 1 ? CF_WAY_AB : CF_WAYS_BOTH)
            : flag >= 0 && coded == CF_WAYS_UNSTATED
                ? (flag >= 2 ? CF_WAYS_BOTH : (cf_ways)(flag + 1))
                : CF_WAYS_UNSTATED;
    in->contradicted += !isnan(directed) && coded != CF_WAYS_UNSTATED && coded != *ways;
    return cf_link_rows_start(&in->rows, ways);
}

static bool read_row(reader *in)
{
    cf_gmns *gmns = in->gmns;
    cf_model *model = gmns->model;
    cf_sheet *sheet = &in->table->sheet;
    uint32_t from, to;
    double directed;
    cf_ways ways;
    if (!cf_model_find(model, CF_NODES, sheet->row.place, cf_sheet_id(sheet, in->from), &from) ||
        !cf_model_find(model, CF_NODES, sheet->row.place, cf_sheet_id(sheet, in->to), &to) ||
        !cf_gmns_flag(in->table, in->directed, &directed) || !find_ways(in, directed, &ways))
        return false;
    const bool is_stated = ways != CF_WAYS_UNSTATED,
               is_shared = ways == CF_WAYS_BOTH && cf_setting_number(model, "undirected") == 1;
    in->undeclared += !is_stated;
    in->undirected += directed == 0 && !is_shared;
    ways = is_stated && !is_shared ? ways : CF_WAY_AB;
    for (cf_ways way = CF_WAY_AB; way <= CF_WAY_BA; way++) {
        const uint32_t link = (uint32_t)gmns->road_count;
        if ((ways & way) == 0)
            continue;
        cf_link_rows_face(&in->rows, way);
        const char *id = in->id != CF_NO_COLUMN ? cf_sheet_id(sheet, in->id) : NULL;
        if (!CF_RESERVE(gmns->pool, gmns->roads, gmns->road_capacity, gmns->road_count + 1))
            return false;
        gmns->roads[gmns->road_count++] = (cf_road){0};
        if (!cf_link_rows_add(&in->rows, id, from, to, ways, way) ||
            (is_stated && !cf_model_put(model, CF_LINKS, "two_way", is_shared)) ||
            !index_road(
                gmns,
                id != NULL ? id
                           : cf_model_id(model, CF_LINKS, link - (way != ways && way == CF_WAY_BA)),
                link) ||
            !read_cells(in, &gmns->roads[link], link))
            return false;
    }
    return true;
}

static void announce(const reader *in)
{
    cf_log *log = in->gmns->model->log;
    const cf_place file = {in->table->sheet.header.place.file, 0};
    cf_link_rows_finish(&in->rows);
    if (in->undeclared > 0 && in->gmns->dialect == CF_PLAIN_GMNS)
        CF_TELL(log, file,
                "%zu link(s) do not say whether they are directed, and are one-way unless two_way "
                "is set",
                in->undeclared);
    if (in->undirected > 0)
        CF_TELL(
            log, file,
            "%zu undirected link(s) have their lanes and capacity in each direction; undirected "
            "= shared overrides that",
            in->undirected);
    if (in->contradicted > 0)
        CF_WARN(log, file,
                "in %zu row(s) 'directed' contradicts '%s', and is followed; ignore = directed "
                "reverses that",
                in->contradicted, in->table->sheet.header.cells[in->rows.direction]);
}

bool cf_gmns_read_links(cf_gmns *gmns)
{
    reader in = {.gmns = gmns, .table = &gmns->link_table};
    if (!cf_gmns_open_required(&gmns->folder, "link.csv", "link_id|from|" CF_TAIL_NAMES,
                               in.table) ||
        !cf_link_rows_open(&in.rows, gmns->model, &in.table->sheet) || !cf_bind_link_columns(&in))
        return false;
    while (cf_gmns_next(in.table))
        if (!read_row(&in))
            return false;
    if (in.table->failed)
        return false;
    announce(&in);
    return true;
}

static bool is_value_by_type(const char *column)
{
    return cf_starts_with_word(column, "free_speed_") || cf_starts_with_word(column, "capacity_") ||
           cf_starts_with_word(column, "lanes_") || cf_starts_with_word(column, "peak_load_factor");
}

static bool read_type_table(cf_gmns *gmns, cf_gmns_table *table)
{
    char names[CF_LABEL_SIZE];
    cf_format(names, sizeof names, "allowed_uses_p%u|allowed_uses", gmns->period_number);
    const size_t id = cf_gmns_key(table, "link_type"), uses = cf_gmns_column(table, names, ""),
                 barred = cf_gmns_column(table, "agent_type_blocklist", "");
    while (cf_gmns_next(table)) {
        const cf_place place = table->sheet.row.place;
        const char *type = cf_sheet_id(&table->sheet, id), *blocklist = cf_gmns_list(table, barred);
        cf_admitted admitted, blocked = {0};
        for (size_t c = 0; c < table->sheet.header.count; c++)
            if (is_value_by_type(table->sheet.names[c]) &&
                !cf_gmns_refuse_filled(table, c,
                                       "is a value for all links of a type, and is not applied"))
                return false;
        if (!cf_gmns_admitted(gmns, place, cf_gmns_list(table, uses), CF_GMNS_USES, &admitted) ||
            (*blocklist != '\0' &&
             !cf_gmns_admitted(gmns, place, blocklist, CF_TAPLITE_USES, &blocked)))
            return false;
        if (cf_names_find(&gmns->link_types, type) != CF_NONE)
            continue;
        if (!CF_RESERVE(gmns->pool, gmns->type_admits, gmns->type_capacity,
                        gmns->link_types.count + 1))
            return false;
        gmns->type_admits[gmns->link_types.count] = admitted.classes & ~blocked.classes;
        if (!cf_names_add(&gmns->link_types, gmns->pool, type))
            return false;
    }
    return true;
}

bool cf_gmns_read_link_types(cf_gmns *gmns)
{
    return cf_gmns_read_sections(gmns, CF_LINK_TYPE_SECTION, read_type_table);
}
