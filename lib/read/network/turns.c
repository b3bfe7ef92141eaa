/* Joins the rules for turns, from whichever table, into the model's rows. */
#include <stdlib.h>

#include "base/guard.h"
#include "base/input_limits.h"
#include "model/schema.h"
#include "model/text_cells.h"
#include "read/network/draft.h"

bool cf_group_roads(cf_draft *draft)
{
    if (draft->graph.two_way != NULL)
        return true;
    const cf_model *model = draft->model;
    const cf_table *links = &model->tables[CF_LINKS];
    draft->graph = (cf_graph){.nodes = model->tables[CF_NODES].rows,
                              .links = links->rows,
                              .tail = links->from,
                              .head = links->to,
                              .two_way = cf_column_values(model, draft->pool, CF_LINKS, "two_way")};
    return draft->graph.two_way != NULL &&
           cf_group_ways(&draft->graph, draft->pool, &draft->leaving);
}

bool cf_add_rule(cf_draft *draft, cf_turn_rule rule)
{
    if (draft->rule_count == CF_MAX_ROWS)
        return CF_REJECT(draft->model->log, rule.place, "there are more than %d turns",
                         CF_MAX_ROWS);
    return CF_APPEND(draft->pool, draft->rules, draft->rule_count, draft->rule_capacity, rule);
}

bool cf_add_rules_onward(cf_draft *draft, cf_turn_rule rule, uint32_t next_node)
{
    const uint32_t node = cf_way_head(&draft->graph, rule.in);
    for (uint32_t i = draft->leaving.first[node]; i < draft->leaving.first[node + 1]; i++) {
        rule.out = draft->leaving.items[i];
        if (rule.out / 2 < draft->road_count &&
            (rule.out / 2 < draft->first_road || !draft->roads[rule.out / 2].is_closed) &&
            (next_node == CF_NONE || cf_way_head(&draft->graph, rule.out) == next_node) &&
            !cf_add_rule(draft, rule))
            return false;
    }
    return true;
}

static bool ban_next_nodes(cf_draft *draft, cf_turn_rule rule, const char *list)
{
    char id[CF_MAX_ID_BYTES + 2];
    while ((list = cf_next_word(list, ";|, ", id, sizeof id)) != NULL) {
        const uint32_t node =
            cf_names_find(&draft->model->tables[CF_NODES].ids, cf_id_from_cell(id));
        if (node == CF_NONE)
            CF_WARN(draft->model->log, rule.place,
                    "the turn to the node '%.60s' is restricted, but there is no such node", id);
        else if (!cf_add_rules_onward(draft, rule, node))
            return false;
    }
    return true;
}

static bool ban_from_way(cf_draft *draft, uint32_t way)
{
    const cf_road *road = &draft->roads[way / 2];
    const uint32_t node = cf_way_head(&draft->graph, way);
    const cf_turn_rule rule = {
        .in = way, .kind = CF_TURN_BANNED, .place = cf_road_place(draft, way / 2)};
    return (node >= draft->nodes || !draft->is_closed[node] ||
            cf_add_rules_onward(draft, rule, CF_NONE)) &&
           (!road->bars_u_turn ||
            cf_add_rules_onward(draft, rule, cf_way_tail(&draft->graph, way))) &&
           (road->barred_nodes == NULL || ban_next_nodes(draft, rule, road->barred_nodes));
}

/* A ban on unlisted turns must not cut off the connectors, which no table could have listed. */
static bool list_connectors(cf_draft *draft)
{
    const cf_graph *graph = &draft->graph;
    bool *has_rules = CF_NEW(draft->pool, bool, graph->nodes);
    uint32_t *connector = CF_NEW(draft->pool, uint32_t, graph->nodes); /* its way in; 0 for none */
    cf_turn_rule rule = {.kind = CF_TURN_LISTED, .allowed = cf_all_classes(draft)};
    if (has_rules == NULL || connector == NULL)
        return false;
    for (size_t i = 0; i < draft->rule_count; i++)
        has_rules[cf_way_head(graph, draft->rules[i].in)] = true;
    for (rule.in = 2 * (uint32_t)draft->road_count; rule.in < 2 * graph->links; rule.in += 2) {
        const uint32_t node = cf_way_head(graph, rule.in);
        connector[node] = has_rules[node] ? rule.in : 0;
        if (has_rules[node] && !cf_add_rules_onward(draft, rule, CF_NONE))
            return false;
    }
    for (rule.in = 0; rule.in < 2 * draft->road_count; rule.in++) {
        rule.out = connector[cf_way_head(graph, rule.in)] + 1;
        if (cf_way_exists(graph, rule.in) && rule.out > 1 && !cf_add_rule(draft, rule))
            return false;
    }
    return true;
}

static int compare_rules(const void *a, const void *b)
{
    const cf_turn_rule *x = a, *y = b;
    const uint32_t first[] = {x->in, x->out, ~(uint32_t)x->kind, x->place.line},
                   second[] = {y->in, y->out, ~(uint32_t)y->kind, y->place.line};
    for (size_t i = 0; i < CF_COUNT(first); i++)
        if (first[i] != second[i])
            return first[i] < second[i] ? -1 : 1;
    return 0;
}

static bool put_row(cf_draft *draft, const cf_turn_rule *rule, cf_class_set classes, double penalty)
{
    cf_model *model = draft->model;
    const size_t row = model->tables[CF_TURNS].rows;
    const bool needs_node =
        draft->graph.two_way[rule->in / 2] != 0 || draft->graph.two_way[rule->out / 2] != 0;
    return cf_table_add_row(&model->tables[CF_TURNS], &model->pool, rule->place, rule->in / 2,
                            rule->out / 2) &&
           cf_model_put(model, CF_TURNS, "penalty", penalty) &&
           cf_put_allowed(draft, CF_TURNS, row, classes) &&
           (!needs_node ||
            cf_set_text(model, CF_TURNS, row, "node",
                        cf_model_id(model, CF_NODES, cf_way_head(&draft->graph, rule->in))));
}

/* A turn may have a rule for each lane, and a class takes the cheapest that admits it. Bans come
 * first among the rules, and prevail. */
static bool put_turn(cf_draft *draft, const cf_turn_rule *first, const cf_turn_rule *end)
{
    cf_class_set done = 0;
    while (first->kind == CF_TURN_LISTED) {
        double least = INFINITY;
        cf_class_set classes = 0;
        for (const cf_turn_rule *rule = first; rule < end; rule++)
            if ((rule->allowed & ~done) != 0 && rule->penalty <= least) {
                classes = (rule->penalty < least ? 0 : classes) | (rule->allowed & ~done);
                least = rule->penalty;
            }
        if (least == INFINITY)
            break;
        if (!put_row(draft, first, classes, least))
            return false;
        done |= classes;
    }
    return done != 0 || put_row(draft, first, cf_all_classes(draft), INFINITY);
}

bool cf_put_turns(cf_draft *draft)
{
    for (uint32_t way = 2 * (uint32_t)draft->first_road;
         draft->has_bans && way < 2 * draft->road_count; way++)
        if (!cf_group_roads(draft) ||
            (cf_way_exists(&draft->graph, way) && !ban_from_way(draft, way)))
            return false;
    if (draft->rule_count == 0)
        return true;
    if (cf_setting_number(draft->model, "unlisted_turns") == 1 && !list_connectors(draft))
        return false;
    qsort(draft->rules, draft->rule_count, sizeof *draft->rules, compare_rules);
    const cf_turn_rule *last = CF_END(draft->rules, draft->rule_count), *omitted = NULL;
    size_t omissions = 0;
    for (const cf_turn_rule *first = draft->rules, *end = first; first < last; first = end) {
        while (end < last && end->in == first->in && end->out == first->out)
            end++;
        omitted = first->kind == CF_TURN_OMITTED ? first : omitted;
        omissions += first->kind == CF_TURN_OMITTED;
        if (!put_turn(draft, first, end))
            return false;
    }
    if (omitted != NULL)
        CF_TELL(draft->model->log, omitted->place,
                "%zu turn(s) are banned, because their inbound link has movements and they are not "
                "among them; unlisted_turns = allow overrides that",
                omissions);
    return true;
}
