/* movement.csv and movement_tod.csv, as rules for turns. */
#include <math.h>

#include "model/schema.h"
#include "read/gmns/gmns.h"

/* In TAPLite a penalty is no time, and one of this or more is a ban. */
#define TAPLITE_BAN 10.0

typedef struct columns {
    size_t penalty, uses, capacity;
} columns;

typedef struct reader {
    cf_gmns *gmns;
    cf_names ids;
    struct range {
        size_t first, end;
    } * rules_of; /* by id */
    size_t capacity, misplaced;
    cf_place first_misplaced;
    bool has_free_row;
} reader;

static columns find_columns(const cf_gmns *gmns, cf_binder *table)
{
    const bool is_taplite = gmns->draft.dialect == CF_TAPLITE;
    columns found;
    found.penalty = cf_bind_numbers(table, "penalty", is_taplite ? "10 or more bans" : "seconds");
    found.uses = cf_bind(table, "allowed_uses", "");
    found.capacity = is_taplite ? CF_NO_COLUMN : cf_bind(table, "capacity", "all empty");
    cf_pass_over_columns(table, "ctrl_type", "no delay function uses it");
    return found;
}

/* Changes what the row gives of the rule. */
static bool read_rule(cf_gmns *gmns, cf_binder *table, const columns *at, cf_turn_rule *rule)
{
    const char *uses = cf_cell_list(table, at->uses);
    double penalty;
    cf_admitted admitted;
    if (!cf_cell_number(table, at->penalty, &penalty) ||
        !cf_admit(&gmns->draft, table->sheet.row.place, uses, CF_GMNS_USES, &admitted) ||
        !cf_refuse_filled(table, at->capacity,
                          "is a turn's capacity, and turns have fixed penalties here"))
        return false;
    if (penalty < 0 && gmns->draft.dialect != CF_TAPLITE)
        return CF_REJECT(gmns->model->log, table->sheet.row.place,
                         "the penalty is %g; it must be 0 or more seconds, or inf for a ban",
                         penalty);
    if (!isnan(penalty) && gmns->draft.dialect == CF_TAPLITE)
        rule->kind = penalty >= TAPLITE_BAN ? CF_TURN_BANNED : CF_TURN_LISTED;
    else if (!isnan(penalty))
        rule->penalty = penalty / 60;
    if (*uses != '\0')
        rule->allowed = admitted.classes;
    return true;
}

/* Adds the rule wherever a road of the first id leads to one of the second: at `node`, or anywhere
 * if that is CF_NONE. */
static bool place_rule(cf_gmns *gmns, cf_turn_rule rule, const uint32_t ids[2], uint32_t node)
{
    const cf_graph *graph = &gmns->draft.graph;
    for (uint32_t in = gmns->draft.first_with_id[ids[0]]; in != CF_NONE;
         in = gmns->draft.roads[in].next_with_id)
        for (rule.in = 2 * in; rule.in < 2 * in + 2; rule.in++) {
            const uint32_t at = cf_way_head(graph, rule.in);
            if (!cf_way_exists(graph, rule.in) || (node != CF_NONE && at != node))
                continue;
            for (uint32_t i = gmns->draft.leaving.first[at]; i < gmns->draft.leaving.first[at + 1];
                 i++) {
                rule.out = gmns->draft.leaving.items[i];
                if (rule.out / 2 < gmns->draft.road_count &&
                    gmns->draft.roads[rule.out / 2].id == ids[1] &&
                    !cf_add_rule(&gmns->draft, rule))
                    return false;
            }
        }
    return true;
}

static bool read_movement(reader *in, cf_binder *table, const size_t keys[4], const columns *at)
{
    cf_gmns *gmns = in->gmns;
    cf_turn_rule rule = {.kind = CF_TURN_LISTED,
                         .allowed = cf_all_classes(&gmns->draft),
                         .place = table->sheet.row.place};
    const char *id = cf_cell_id(table, keys[3]);
    const uint32_t ids[] = {cf_names_find(&gmns->draft.link_ids,
                                          cf_sheet_id(&table->sheet, keys[0])),
                            cf_names_find(&gmns->draft.link_ids,
                                          cf_sheet_id(&table->sheet, keys[1]))},
                   node = cf_names_find(&gmns->model->tables[CF_NODES].ids,
                                        cf_cell_id(table, keys[2]));
    const size_t first = gmns->draft.rule_count;
    if (!read_rule(gmns, table, at, &rule))
        return false;
    in->has_free_row |= rule.penalty == 0 && rule.allowed == cf_all_classes(&gmns->draft);
    if (ids[0] != CF_NONE && ids[1] != CF_NONE &&
        (!place_rule(gmns, rule, ids, node) ||
         (gmns->draft.rule_count == first && !place_rule(gmns, rule, ids, CF_NONE))))
        return false;
    if (gmns->draft.rule_count == first && in->misplaced++ == 0)
        in->first_misplaced = rule.place;
    if (*id == '\0' || cf_names_find(&in->ids, id) != CF_NONE)
        return true;
    if (!CF_RESERVE(gmns->pool, in->rules_of, in->capacity, in->ids.count + 1))
        return false;
    in->rules_of[in->ids.count] = (struct range){first, gmns->draft.rule_count};
    return cf_names_add(&in->ids, gmns->pool, id);
}

static bool read_movement_table(reader *in)
{
    cf_gmns *gmns = in->gmns;
    cf_binder table;
    size_t keys[4];
    if (!cf_folder_open(&gmns->folder, "movement.csv", "ib_link_id", &table) ||
        (table.columns != NULL && !cf_group_roads(&gmns->draft)))
        return false;
    keys[0] = cf_bind_key(&table, "ib_link_id");
    keys[1] = cf_bind_key(&table, "ob_link_id");
    keys[2] = cf_bind(&table, "node_id", "");
    keys[3] = cf_bind(&table, "mvmt_id", "");
    const columns at = find_columns(gmns, &table);
    while (cf_next_row(&table))
        if (!read_movement(in, &table, keys, &at))
            return false;
    if (in->misplaced > 0 && !table.failed)
        CF_WARN(
            gmns->model->log, in->first_misplaced,
            "%zu movement(s), this the first, are left out: link.csv lacks one of their links, or "
            "the first does not lead to the second",
            in->misplaced);
    return cf_binder_finish(&table);
}

static bool read_movement_times(const reader *in)
{
    cf_gmns *gmns = in->gmns;
    cf_binder table;
    if (!cf_folder_open(&gmns->folder, "movement_tod.csv", "mvmt_id", &table))
        return false;
    const size_t id = cf_bind_key(&table, "mvmt_id");
    const cf_time_columns times = cf_find_time_columns(&table);
    const columns at = find_columns(gmns, &table);
    while (cf_next_row(&table)) {
        const uint32_t known = cf_names_find(&in->ids, cf_sheet_id(&table.sheet, id));
        cf_force force;
        if (known >= in->ids.count)
            return CF_REJECT(gmns->model->log, table.sheet.row.place,
                             "movement.csv has no movement '%.60s'", cf_sheet_id(&table.sheet, id));
        if (!cf_force_of_row(&gmns->calendar, &table, times, &force))
            return false;
        for (size_t i = in->rules_of[known].first; force != CF_NEVER && i < in->rules_of[known].end;
             i++) {
            const cf_turn_rule before = gmns->draft.rules[i];
            cf_turn_rule *rule = &gmns->draft.rules[i];
            if (!read_rule(gmns, &table, &at, rule))
                return false;
            if (force == CF_SOMETIMES &&
                (rule->kind != before.kind || rule->penalty != before.penalty ||
                 rule->allowed != before.allowed))
                return cf_refuse_part_time(&gmns->calendar, &table, "a movement");
        }
    }
    return cf_binder_finish(&table);
}

/* The table says how links connect, so a way in that has movements has no others. But one in which
 * every row has a penalty or a restriction lists just the exceptions, as TAPLite's does. */
bool cf_gmns_read_movements(cf_gmns *gmns)
{
    reader in = {.gmns = gmns};
    if (!read_movement_table(&in) || !read_movement_times(&in))
        return false;
    const size_t listed = gmns->draft.rule_count;
    if (listed == 0 || gmns->draft.dialect == CF_TAPLITE ||
        cf_setting_find(gmns->model, "unlisted_turns") != NULL)
        return true;
    if (!in.has_free_row) {
        CF_TELL(gmns->model->log, ((cf_place){gmns->draft.rules->place.file, 0}),
                "every movement has a penalty or a restriction, so turns that are not listed are "
                "taken to be free; unlisted_turns = ban overrides that");
        return true;
    }
    bool *is_done = CF_NEW(gmns->pool, bool, 2 * gmns->draft.road_count);
    for (size_t i = 0; is_done != NULL && i < listed; i++) {
        const cf_turn_rule rule = {.in = gmns->draft.rules[i].in,
                                   .kind = CF_TURN_OMITTED,
                                   .place = {gmns->draft.rules->place.file, 0}};
        if (!is_done[rule.in] && !cf_add_rules_onward(&gmns->draft, rule, CF_NONE))
            return false;
        is_done[rule.in] = true;
    }
    return is_done != NULL;
}
