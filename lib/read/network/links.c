/* The rows of a link table: their ends, directions and ids. The headings of the ends show whose
 * table it is, wherever it stands. */
#include <string.h>

#include "base/input_limits.h"
#include "model/both_ways.h"
#include "model/costs.h"
#include "model/schema.h"
#include "model/text_cells.h"
#include "read/network/draft.h"

typedef enum ways { UNSTATED, AB, BA, BOTH } ways;

typedef struct reader {
    cf_draft *draft;
    cf_model *model;
    cf_binder *table;
    cf_road_reader roads;
    size_t id, from, to, direction, directed, flag, function;
    bool has_pairs, has_strict_ids;
    bool shares;            /* the two directions of a row are one link */
    size_t number;          /* the last that a link got as its id */
    CF_MAP(uint32_t) taken; /* ids that several rows want, and how many do */
    size_t repeated, unnamed, undeclared, undirected, contradicted;
} reader;

/* A and B may head the ends, but also be nodes in a table that has lost its header. */
static bool looks_like_a_row(const cf_sheet *sheet)
{
    bool found = false;
    for (size_t c = 0; c < sheet->header.count; c++)
        found |= cf_is_digit(*sheet->header.cells[c]);
    for (cf_sheet look = cf_sheet_survey(sheet); !found && cf_sheet_next(&look);)
        for (size_t c = 0; c < sheet->header.count; c++)
            found |= strlen(sheet->names[c]) == 1 &&
                     strcmp(cf_sheet_text(&look, c), sheet->header.cells[c]) == 0;
    return found;
}

static bool has_end(const cf_sheet *sheet)
{
    return cf_has_heading(sheet, CF_LINKS, "from", false) ||
           cf_has_heading(sheet, CF_LINKS, "to", false);
}

static bool is_header(const cf_sheet *sheet, const void *unused)
{
    (void)unused;
    return has_end(sheet) || cf_has_heading(sheet, CF_LINKS, "id", false) ||
           (cf_has_heading(sheet, CF_LINKS, "from", true) &&
            cf_has_heading(sheet, CF_LINKS, "to", true) && !looks_like_a_row(sheet));
}

bool cf_open_links(cf_binder *table, cf_text text)
{
    return cf_sheet_open(&table->sheet, table->model, table->pool, text, is_header, NULL,
                         "the column names, 'from' and 'to' among them") &&
           cf_binder_start(table);
}

/* UNSTATED for anything but the three codes. */
static ways ways_of(const char *code)
{
    double number = NAN;
    const cf_mark mark = strchr(code, ',') != NULL ? CF_MARK_COMMA : CF_MARK_POINT;
    if (*code == '\0' || cf_read_spelled_number(code, mark, &number) != CF_SPELLED_WELL)
        return UNSTATED;
    return number == 1 ? AB : number == -1 ? BA : number == 0 ? BOTH : UNSTATED;
}

static void release(reader *in, size_t *column, const char *reason)
{
    in->table->columns[*column].as = NULL;
    in->table->columns[*column].detail = reason;
    *column = CF_NO_COLUMN;
}

/* Three headings have several uses, which only the cells tell apart: a direction may be a point of
 * the compass, a function a class of road, and modes may be letters or words. */
static bool survey(reader *in)
{
    cf_binder look = *in->table;
    bool has_codes = false, has_functions = false, has_words = false;
    cf_place odd_place = CF_NOWHERE;
    char odd[40] = "";
    if ((in->direction & in->function & in->roads.modes) == CF_NO_COLUMN)
        return true;
    for (look.sheet = cf_sheet_survey(&look.sheet); cf_sheet_next(&look.sheet);) {
        const char *code = cf_cell_id(&look, in->direction);
        if (ways_of(code) != UNSTATED) {
            has_codes = true;
        } else if (*code != '\0' && *odd == '\0') {
            odd_place = look.sheet.row.place;
            cf_format(odd, sizeof odd, "%s", code);
        }
        const char *function = cf_cell_id(&look, in->function);
        has_functions |= *function != '\0' && cf_word_index("bpr|conical|akcelik", function) >= 0;
        const char *modes = cf_cell_list(&look, in->roads.modes);
        has_words = has_words || (*modes != '\0' && cf_lists_words(in->draft, modes));
    }
    in->roads.rule_of_modes = has_words ? CF_GMNS_USES : CF_LETTER_USES;
    if (in->function != CF_NO_COLUMN && !has_functions)
        release(in, &in->function, "names no delay function");
    if (*odd == '\0')
        return true;
    const char *name = look.sheet.header.cells[in->direction];
    release(in, &in->direction, "not 0, 1 and -1");
    if (has_codes && !in->has_strict_ids)
        return cf_refuse(in->model, odd_place, name,
                         "'%s' in the column '%s' is not 0 (both ways), 1 (A to B) or -1 (B to A)",
                         odd, name);
    if (has_codes || strchr("nsewNSEW", *odd) == NULL)
        CF_WARN(in->model->log, odd_place,
                "'%s' in the column '%s' is not 0, 1 or -1, so that column is not read", odd, name);
    return true;
}

/* A table of ours that says which links are two_way has no need of other marks of direction. */
static bool bind_keys(reader *in, bool is_telephone)
{
    cf_binder *table = in->table;
    const cf_dialect dialect = in->draft->dialect;
    table->takes_rare = !has_end(&table->sheet);
    in->id = cf_bind(table, "id", "");
    in->from = cf_bind_key(table, "from");
    in->to = cf_bind_key(table, "to");
    table->takes_rare = false;
    const bool own_ends = cf_has_own_heading(table, in->from) && cf_has_own_heading(table, in->to),
               has_two_way = own_ends && cf_sheet_column(&table->sheet, "two_way") != CF_NO_COLUMN,
               is_plain = is_telephone || has_two_way ||
                          (own_ends && cf_setting_find(in->model, "two_way") != NULL);
    if (!cf_no_error(in->model) || (!is_plain && !cf_pair_columns(table, &in->has_pairs)))
        return false;
    table->is_own =
        own_ends && !in->has_pairs && (in->id == CF_NO_COLUMN || cf_has_own_heading(table, in->id));
    in->has_strict_ids = table->is_own && !table->is_in_folder;
    in->shares = is_plain || cf_setting_number(in->model, "undirected") == 1;
    in->direction = !is_plain && (dialect == CF_PLAIN_GMNS || in->has_pairs)
                        ? cf_bind(table, "direction", "0 both ways, 1 AB, -1 BA")
                        : CF_NO_COLUMN;
    in->directed = has_two_way ? CF_NO_COLUMN : cf_bind(table, "directed", "");
    in->flag = dialect == CF_DTALITE ? cf_bind(table, "dir_flag", "the direction") : CF_NO_COLUMN;
    cf_pass_over_columns(table, "dir_flag", "only the geometry's direction");
    in->function = !table->is_own && in->model->tables[CF_FUNCTIONS].rows == 0
                       ? cf_bind(table, "function", "")
                       : CF_NO_COLUMN;
    return !in->has_strict_ids || in->id == CF_NO_COLUMN ||
           cf_sheet_require(&table->sheet, in->id, "id");
}

static bool bind_columns(reader *in)
{
    cf_draft *draft = in->draft;
    const cf_cost *cost = cf_cost_named(in->model, cf_setting_text(in->model, "cost", ""));
    const bool is_telephone = cost != NULL && cf_cost_has(cost, CF_TRAIT_TELEPHONE),
               is_of_roads = cost == NULL || cf_cost_parameter(cost, "links", "time") != NULL;
    in->table->naming.period = draft->period;
    draft->link_fields = (cf_field_list){.binder = in->table};
    if (!bind_keys(in, is_telephone))
        return false;
    draft->has_roads = draft->has_zones || (!is_telephone && !in->table->is_own) ||
                       (is_of_roads && cf_has_road_headings(in->table));
    in->roads = (cf_road_reader){.draft = draft, .modes = CF_NO_COLUMN};
    return cf_bind_class_tolls(draft) &&
           (!draft->has_roads || cf_bind_roads(&in->roads, in->from)) && survey(in) &&
           cf_add_field(&draft->link_fields, in->function, "function") &&
           cf_bind_fields(&draft->link_fields);
}

/* Only a pair that is read as numbers shows the way: counts or flows do not. */
static ways filled_ways(const cf_binder *table)
{
    unsigned filled = 0;
    for (size_t c = 0; c < table->sheet.header.count; c++) {
        const cf_heading *at = &table->columns[c];
        if (!at->is_paired || at->as == NULL || !table->sheet.has_numbers[c] ||
            strcmp(at->as, "count") == 0)
            continue;
        for (unsigned way = 0; way < 2; way++)
            filled |= (unsigned)!cf_sheet_is_empty(&table->sheet, at->pair[way]) << way;
    }
    return (ways)filled;
}

/* `directed` has the last word, since a table that is split by direction often keeps its Dir. */
static ways find_ways(reader *in)
{
    const double directed = cf_cell_flag(in->table, in->directed);
    const ways coded =
        in->direction != CF_NO_COLUMN ? ways_of(cf_cell_id(in->table, in->direction)) : UNSTATED;
    const char *flag = in->flag != CF_NO_COLUMN ? cf_cell_id(in->table, in->flag) : "";
    const ways found = !isnan(directed)            ? (directed == 1 ? AB : BOTH)
                       : coded != UNSTATED         ? coded
                       : *flag == '2'              ? BOTH
                       : ways_of(flag) != UNSTATED ? ways_of(flag)
                       : in->has_pairs             ? filled_ways(in->table)
                                                   : UNSTATED;
    in->contradicted += coded != UNSTATED && coded != found;
    in->undeclared += found == UNSTATED;
    in->undirected += directed == 0 && !in->shares;
    return found;
}

/* Adds a link under the id, or if that is taken under ID#2, ID#3 and so on. */
static bool add_under_free_id(reader *in, const char *wanted, uint32_t from, uint32_t to)
{
    const cf_names *ids = &in->model->tables[CF_LINKS].ids;
    const cf_place place = in->table->sheet.row.place;
    char id[CF_MAX_ID_BYTES + 40];
    if (cf_names_find(ids, wanted) == CF_NONE)
        return cf_model_add(in->model, CF_LINKS, place, wanted, from, to);
    uint32_t *count = CF_ENTER(in->table->pool, in->taken, wanted, 1);
    in->repeated++;
    for (bool is_free = false; count != NULL && !is_free;
         is_free = cf_names_find(ids, id) == CF_NONE)
        cf_format(id, sizeof id, "%s#%u", wanted, ++*count);
    return count != NULL && cf_model_add(in->model, CF_LINKS, place, id, from, to);
}

static bool add_link(reader *in, bool is_second, uint32_t from, uint32_t to)
{
    const cf_table *links = &in->model->tables[CF_LINKS];
    const char *id = cf_sheet_id(&in->table->sheet, in->id);
    char made[CF_MAX_ID_BYTES + 40];
    if (is_second) {
        stpcpy(stpcpy(made, cf_names_get(&links->ids, links->rows - 1)), CF_REVERSE_SUFFIX);
        return add_under_free_id(in, made, from, to);
    }
    if (in->id == CF_NO_COLUMN) {
        do
            cf_print_whole(made, ++in->number);
        while (cf_names_find(&links->ids, made) != CF_NONE);
    } else if (*id == '\0') { /* Among real ids, a bare number could be taken for one. */
        cf_format(made, sizeof made, "row %zu", in->table->sheet.rows);
    }
    in->unnamed += *id == '\0';
    if (in->has_strict_ids)
        return cf_model_add(in->model, CF_LINKS, in->table->sheet.row.place,
                            in->id == CF_NO_COLUMN ? made : id, from, to);
    return add_under_free_id(in, *id == '\0' ? made : id, from, to);
}

/* A folder's other tables name links by the ids that the rows have. `named` has this row's. */
static bool add_road(reader *in, uint32_t link, uint32_t named)
{
    cf_draft *draft = in->draft;
    if (!CF_GROW(draft->pool, draft->roads, draft->road_capacity, (size_t)link + 1) ||
        !cf_read_road(&in->roads, &draft->roads[link]))
        return false;
    draft->road_count = (size_t)link + 1;
    if (!draft->is_folder)
        return true;
    const char *id = in->id != CF_NO_COLUMN ? cf_sheet_id(&in->table->sheet, in->id)
                                            : cf_model_id(in->model, CF_LINKS, named);
    uint32_t *first = CF_ENTER(draft->pool, draft->link_ids, id, CF_NONE);
    if (first == NULL)
        return false;
    draft->roads[link].id = (uint32_t)(first - draft->link_ids.items);
    draft->roads[link].next_with_id = *first;
    *first = link;
    return true;
}

static bool find_end(reader *in, size_t column, uint32_t *node)
{
    const char *id = cf_sheet_id(&in->table->sheet, column);
    const cf_place place = in->table->sheet.row.place;
    return in->draft->is_folder ? cf_model_find(in->model, CF_NODES, place, id, node)
                                : cf_model_node(in->model, place, id, node);
}

static bool read_row(reader *in)
{
    cf_model *model = in->model;
    const uint32_t first = (uint32_t)model->tables[CF_LINKS].rows;
    uint32_t ends[2];
    const ways stated = find_ways(in);
    if (!cf_no_error(model) || !find_end(in, in->from, &ends[0]) || !find_end(in, in->to, &ends[1]))
        return false;
    const bool is_shared = stated == BOTH && in->shares;
    const ways made = stated == UNSTATED || is_shared ? AB : stated;
    for (uint32_t back = made == BA, link = first; back <= (made != AB); back++, link++) {
        in->table->is_reversed = back;
        if (!add_link(in, link > first, ends[back], ends[!back]) ||
            (back && !cf_set_text(model, CF_LINKS, link, "reverse_of",
                                  cf_model_id(model, CF_LINKS, first))) ||
            (stated != UNSTATED && !cf_model_put(model, CF_LINKS, "two_way", is_shared)) ||
            (in->draft->has_roads && !add_road(in, link, first)) ||
            !cf_read_fields(&in->draft->link_fields))
            return false;
    }
    return true;
}

static void announce(const reader *in)
{
    const cf_binder *table = in->table;
    cf_log *log = in->model->log;
    const cf_place file = {table->sheet.header.place.file, 0};
    if (in->unnamed > 0 && table->sheet.given == NULL)
        CF_TELL(log, file, "%zu link(s) have no id, and go by the number of their row",
                in->unnamed);
    if (in->repeated > 0)
        CF_TELL(log, file,
                "%zu row(s) repeat an earlier link's id; each is a link of its own, called ID#2, "
                "ID#3 and so on",
                in->repeated);
    if (in->undeclared > 0 && in->draft->is_folder && in->draft->dialect == CF_PLAIN_GMNS)
        CF_TELL(log, file,
                "%zu link(s) do not say whether they are directed, and are one-way unless two_way "
                "is set",
                in->undeclared);
    if (in->undirected > 0)
        CF_TELL(log, file,
                "%zu undirected link(s) have their %scapacity in each direction; "
                "undirected = shared overrides that",
                in->undirected, in->draft->has_roads ? "lanes and " : "");
    if (in->contradicted > 0)
        CF_WARN(log, file,
                "in %zu row(s) 'directed' contradicts '%s', and is followed; ignore = directed "
                "reverses that",
                in->contradicted, table->sheet.header.cells[in->direction]);
    if (!table->is_own && cf_table_find_column(&in->model->tables[CF_LINKS], "limit") != NULL)
        CF_TELL(log, file, "'limit' is a hard cap on a link's flow; ignore = limit overrides that");
}

/* Copies an id without case, blanks and leading zeros, and says whether that changed it. */
static bool simplify(const char *id, char plain[CF_MAX_ID_BYTES + 1])
{
    char *end = plain;
    for (const char *at = id; *at != '\0'; at++)
        if (!cf_is_blank(*at) && (*at != '0' || end > plain || !cf_is_digit(at[1])))
            *end++ = cf_lower(*at);
    *end = '\0';
    return strcmp(id, plain) != 0;
}

/* A slip in an id makes a node of its own, and so a dead end. */
static bool doubt_new_nodes(const reader *in, size_t listed)
{
    const cf_table *nodes = &in->model->tables[CF_NODES];
    CF_MAP(uint32_t) seen = {0};
    if (listed > 0 && in->table->sheet.given == NULL)
        CF_WARN(in->model->log,
                in->table->sheet.header.place.file == nodes->file ? cf_table_place(nodes, listed)
                                                                  : in->table->sheet.header.place,
                "the node '%s' is not under [nodes]; it and any others like it are added",
                cf_names_get(&nodes->ids, listed));
    for (uint32_t node = 0; node < nodes->rows; node++) {
        char plain[CF_MAX_ID_BYTES + 1];
        if (!simplify(cf_names_get(&nodes->ids, node), plain))
            continue;
        uint32_t *last = CF_ENTER(in->table->pool, seen, plain, cf_names_find(&nodes->ids, plain));
        if (last == NULL)
            return false;
        const uint32_t other = *last;
        *last = node;
        if (other == CF_NONE || (other < listed && node < listed))
            continue;
        CF_WARN(in->model->log, cf_table_place(nodes, other > node ? other : node),
                "'%.60s' and '%.60s' are two nodes; if they are one, spell it alike throughout",
                cf_names_get(&nodes->ids, other), cf_names_get(&nodes->ids, node));
        break;
    }
    return true;
}

bool cf_read_links(cf_draft *draft)
{
    cf_model *model = draft->model;
    const size_t nodes = model->tables[CF_NODES].rows, links = model->tables[CF_LINKS].rows;
    reader in = {.draft = draft, .model = model, .table = &draft->links, .number = links};
    draft->first_road = draft->road_count = links;
    for (bool ok = bind_columns(&in); ok && cf_next_row(in.table);)
        ok = read_row(&in);
    if (!cf_no_error(model))
        return false;
    announce(&in);
    return links > 0 || model->tables[CF_NODES].rows == nodes || doubt_new_nodes(&in, nodes);
}
