/* movement.csv and movement_tod.csv, as rules for turns. */
#include "model/schema.h"
#include "read/gmns/gmns.h"

/* In TAPLite a penalty is no time, and one of this or more is a ban. */
#define TAPLITE_BAN 10.0

typedef struct columns {
    size_t penalty, uses, capacity;
} columns;

typedef struct range {
    size_t first, end;
} range;

typedef struct reader {
    cf_gmns *gmns;
    CF_MAP(range) rules; /* of each movement */
    bool has_free_row;
} reader;

static columns find_columns(const cf_draft *draft, cf_binder *table)
{
    const bool is_taplite = draft->dialect == CF_TAPLITE;
    cf_pass_over_columns(table, "ctrl_type", "no delay function uses it");
    return (columns){cf_bind_numbers(table, "penalty", is_taplite ? "10 or more bans" : "seconds"),
                     cf_bind(table, "allowed_uses", ""),
                     is_taplite ? CF_NO_COLUMN : cf_bind(table, "capacity", "all empty")};
}

/* The rule with what the row gives of it. */
static cf_turn_rule read_rule(cf_draft *draft, cf_binder *table, const columns *at,
                              cf_turn_rule rule)
{
    const double penalty = cf_cell_number(table, at->penalty);
    (void)cf_refuse_filled(table, at->capacity,
                           "is a turn's capacity, and turns have fixed penalties here");
    if (!isnan(penalty) && draft->dialect == CF_TAPLITE)
        rule.kind = penalty >= TAPLITE_BAN ? CF_TURN_BANNED : CF_TURN_LISTED;
    else if (penalty < 0)
        (void)cf_reject_cell(&table->sheet, at->penalty,
                             "must be 0 or more seconds, or inf for a ban");
    else
        rule.penalty = cf_or_else(penalty / 60, rule.penalty);
    if (*cf_cell_list(table, at->uses) != '\0')
        rule.allowed = cf_admit(draft, table, at->uses, CF_GMNS_USES).classes;
    return rule;
}

/* Adds the rule wherever a road with the id of the `first` leads to one with that of the `second`:
 * at `node`, or anywhere if that is CF_NONE. */
static void place_rule(cf_draft *draft, cf_turn_rule rule, uint32_t first, uint32_t second,
                       uint32_t node)
{
    for (uint32_t in = first; in != CF_NONE; in = draft->roads[in].next_with_id)
        for (rule.in = 2 * in; rule.in < 2 * in + 2; rule.in++) {
            const uint32_t at = cf_way_head(&draft->graph, rule.in);
            if (!cf_way_exists(&draft->graph, rule.in) || (node != CF_NONE && at != node))
                continue;
            for (uint32_t i = draft->leaving.first[at]; i < draft->leaving.first[at + 1]; i++) {
                rule.out = draft->leaving.items[i];
                if (rule.out / 2 < draft->road_count &&
                    draft->roads[rule.out / 2].id == draft->roads[second].id &&
                    !cf_add_rule(draft, rule))
                    return;
            }
        }
}

static bool read_movement_table(void *context, cf_binder *table)
{
    reader *in = context;
    cf_draft *draft = &in->gmns->draft;
    cf_sheet *sheet = &table->sheet;
    const size_t inbound = cf_bind_key(table, "ib_link_id"),
                 outbound = cf_bind_key(table, "ob_link_id"), node = cf_bind(table, "node_id", ""),
                 id = cf_bind(table, "mvmt_id", "");
    const columns at = find_columns(draft, table);
    size_t misplaced = 0;
    cf_place first_misplaced = CF_NOWHERE;
    while (cf_group_roads(draft) && cf_next_row(table)) {
        cf_turn_rule rule = {0, 0, CF_TURN_LISTED, cf_all_classes(draft), 0, sheet->row.place};
        rule = read_rule(draft, table, &at, rule);
        const uint32_t *from = CF_LOOK_UP(draft->link_ids, cf_sheet_id(sheet, inbound)),
                       *to = CF_LOOK_UP(draft->link_ids, cf_sheet_id(sheet, outbound)),
                       nodes[] = {cf_names_find(&table->model->tables[CF_NODES].ids,
                                                cf_cell_id(table, node)),
                                  CF_NONE};
        const size_t first = draft->rule_count;
        in->has_free_row |= rule.penalty == 0 && rule.allowed == cf_all_classes(draft);
        for (size_t i = 0; from != NULL && to != NULL && i < 2 && draft->rule_count == first; i++)
            place_rule(draft, rule, *from, *to, nodes[i]);
        if (draft->rule_count == first && misplaced++ == 0)
            first_misplaced = rule.place;
        (void)CF_ENTER(table->pool, in->rules, cf_cell_id(table, id),
                       ((range){first, draft->rule_count}));
    }
    static const char CAUSE[] =
        "link.csv lacks one of their links, or the first does not lead to the second";
    if (misplaced > 0 && draft->rule_count == 0)
        return CF_REJECT(table->model->log, first_misplaced, "no movement can be read: %s", CAUSE);
    if (misplaced > 0)
        CF_WARN(table->model->log, first_misplaced,
                "%zu movement(s), this the first, are left out: %s", misplaced, CAUSE);
    return true;
}

static bool read_movement_times(void *context, cf_binder *table)
{
    const reader *in = context;
    cf_draft *draft = &in->gmns->draft;
    const size_t id = cf_bind_key(table, "mvmt_id");
    const columns at = find_columns(draft, table);
    for (cf_timed_rows rows = cf_bind_times(&in->gmns->calendar, table);
         cf_next_timed_row(&rows);) {
        const range *own = CF_LOOK_UP(in->rules, cf_sheet_id(&table->sheet, id));
        if (own == NULL)
            return CF_REJECT_ROW(&table->sheet, "movement.csv has no movement '%.60s'",
                                 cf_sheet_id(&table->sheet, id));
        for (size_t i = own->first; i < own->end; i++) {
            const cf_turn_rule old = draft->rules[i],
                               now = draft->rules[i] = read_rule(draft, table, &at, old);
            if ((now.kind != old.kind || now.penalty != old.penalty ||
                 now.allowed != old.allowed) &&
                !cf_allow_change(&rows, "a movement"))
                return false;
        }
    }
    return true;
}

/* The table says how links connect, so a way in that has movements has no others. But one in which
 * every row has a penalty or a restriction lists just the exceptions, as TAPLite's does. */
bool cf_gmns_read_movements(cf_gmns *gmns)
{
    reader in = {.gmns = gmns};
    if (!cf_folder_read(&gmns->folder, "movement.csv", "ib_link_id", read_movement_table, &in) ||
        !cf_folder_read(&gmns->folder, "movement_tod.csv", "mvmt_id", read_movement_times, &in))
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
