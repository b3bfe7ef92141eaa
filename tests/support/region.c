#include "region.h"

size_t way_tail(const region *roads, size_t way)
{
    return way % 2 == 0 ? roads->link[way / 2].from : roads->link[way / 2].to;
}

size_t way_head(const region *roads, size_t way)
{
    return way_tail(roads, way ^ 1);
}

bool way_exists(const region *roads, size_t way)
{
    return way % 2 == 0 || roads->link[way / 2].two_way;
}

static void set_text(cf_model *model, const char *table, const char *column, const char *text)
{
    assert_ok(model, cf_model_set_cell_text(model, table, NULL, column, text));
}

static void set_setting(cf_model *model, const char *key, const char *value)
{
    assert_ok(model, cf_model_set_setting(model, key, value));
}

static void set_allowed(const region *roads, const char *table, unsigned allowed)
{
    char list[64] = "";
    for (size_t c = 0; c < roads->classes; c++)
        if (allowed >> c & 1)
            snprintf(list + strlen(list), sizeof list - strlen(list), "%sc%zu",
                     *list != '\0' ? "|" : "", c);
    if (allowed != (1U << roads->classes) - 1)
        set_text(roads->model, table, "allowed", allowed == 0 ? "none" : list);
}

/* Classes from number `distinct` on are like the first, but for their pce. */
static unsigned pick_allowed(const region *roads, uint64_t *seed, size_t distinct)
{
    unsigned allowed = (unsigned)pick(seed, (size_t)1 << distinct);
    for (size_t c = distinct; c < roads->classes; c++)
        allowed |= (allowed & 1) << c;
    return allowed;
}

static void add_classes(region *roads, uint64_t *seed, size_t distinct)
{
    set_setting(roads->model, "toll_factor", "0.25");
    set_setting(roads->model, "distance_factor", "0.125");
    for (size_t c = 0; c < roads->classes; c++) {
        const bool has_own = c > 0 && c < distinct;
        roads->pce[c] = roads->has_classes ? 0.5 * (double)(1 + pick(seed, 5)) : 1;
        roads->toll_factor[c] = has_own ? uniform(seed, 0, 0.5) : 0.25;
        roads->distance_factor[c] = has_own ? uniform(seed, 0, 0.3) : 0.125;
        if (roads->has_classes)
            assert_ok(roads->model,
                      cf_model_add_class(roads->model, text_of("c%zu", c), roads->pce[c]));
        if (has_own) {
            set_cell(roads->model, "classes", NULL, "toll_factor", roads->toll_factor[c]);
            set_cell(roads->model, "classes", NULL, "distance_factor", roads->distance_factor[c]);
        }
    }
}

static void add_link(region *roads, uint64_t *seed, size_t distinct, size_t from, size_t to,
                     bool two_way)
{
    cf_model *model = roads->model;
    region_link *link = &roads->link[roads->links];
    *link = (region_link){from,
                          to,
                          two_way,
                          uniform(seed, 1, 4),
                          uniform(seed, 30, 150),
                          uniform(seed, 0.5, 3),
                          {pick(seed, 6) == 0 ? uniform(seed, 0, 8) : 0},
                          (1U << roads->classes) - 1,
                          BPR,
                          0.15,
                          0};
    assert_ok(model, cf_model_add_link(model, text_of("%zu", roads->links++), text_of("%zu", from),
                                       text_of("%zu", to)));
    set_cell(model, "links", NULL, "two_way", two_way);
    set_cell(model, "links", NULL, "time", link->time);
    set_cell(model, "links", NULL, "capacity", link->capacity);
    set_cell(model, "links", NULL, "length", link->length);
    set_cell(model, "links", NULL, "toll", link->toll[0]);
    for (size_t c = 1; c < roads->classes; c++) {
        link->toll[c] = c < distinct && pick(seed, 6) == 0 ? uniform(seed, 0, 8) : link->toll[0];
        if (link->toll[c] != link->toll[0])
            set_cell(model, "links", NULL, text_of("toll:c%zu", c), link->toll[c]);
    }
    if (pick(seed, 12) == 0)
        link->allowed = pick_allowed(roads, seed, distinct);
    set_allowed(roads, "links", link->allowed);
}

static void add_grid(region *roads, uint64_t *seed, size_t distinct, size_t side)
{
    const size_t two_way_in_ten = 4 * pick(seed, 3);
    for (size_t node = 0; node < roads->nodes; node++) {
        assert_ok(roads->model, cf_model_add_node(roads->model, text_of("%zu", node)));
        roads->is_zone[node] = node < 2 || pick(seed, 3) == 0;
        roads->closed[node] = roads->is_zone[node] && pick(seed, 5) == 0;
        set_cell(roads->model, "nodes", NULL, "zone", roads->is_zone[node]);
        set_cell(roads->model, "nodes", NULL, "transit", !roads->closed[node]);
    }
    for (size_t i = 0; i < 2 * roads->nodes; i++) {
        const size_t from = i / 2, to = from + (i % 2 == 0 ? 1 : side);
        const bool two_way = pick(seed, 10) < two_way_in_ten;
        if (to >= roads->nodes || (i % 2 == 0 && to % side == 0))
            continue;
        add_link(roads, seed, distinct, from, to, two_way);
        if (!two_way || pick(seed, 20) == 0)
            add_link(roads, seed, distinct, to, from, two_way);
    }
}

static void add_turn_row(const region *roads, const region_turn *turn, double penalty,
                         unsigned allowed)
{
    assert_ok(roads->model, cf_model_add_turn(roads->model, text_of("%zu", turn->in / 2),
                                              text_of("%zu", turn->out / 2), penalty));
    if (roads->link[turn->in / 2].two_way && roads->link[turn->out / 2].two_way)
        set_text(roads->model, "turns", "node", text_of("%zu", way_head(roads, turn->in)));
    set_allowed(roads, "turns", allowed);
}

static void add_turn(region *roads, uint64_t *seed, size_t distinct, size_t in, size_t out)
{
    region_turn *turn = &roads->turn[roads->turns];
    const unsigned all = (1U << roads->classes) - 1,
                   some = pick(seed, 4) == 0 ? pick_allowed(roads, seed, distinct) : all;
    const double penalty = some == all && pick(seed, 4) == 0
                               ? INFINITY
                               : uniform(seed, 0, 6) * (double)pick(seed, 3),
                 others = some != 0 && some != all && pick(seed, 2) == 0 ? uniform(seed, 0, 6)
                                                                         : INFINITY;
    *turn = (region_turn){in, out, {0}};
    for (size_t c = 0; c < roads->classes; c++)
        turn->penalty[c] = some >> c & 1 ? penalty : others;
    add_turn_row(roads, turn, penalty, some);
    if (others < INFINITY)
        add_turn_row(roads, turn, others, all & ~some);
    roads->turn_at[in][out] = (uint16_t)++roads->turns;
    roads->has_turn[way_head(roads, in)] = true;
}

static void add_turns(region *roads, uint64_t *seed, size_t distinct)
{
    const size_t in_ten = (const size_t[]){0, 1, 4, 9}[pick(seed, 4)];
    roads->bans_u_turns = pick(seed, 3) == 0;
    roads->bans_unlisted = in_ten > 1 && pick(seed, 3) == 0;
    set_setting(roads->model, "u_turns", roads->bans_u_turns ? "ban" : "allow");
    set_setting(roads->model, "unlisted_turns", roads->bans_unlisted ? "ban" : "allow");
    for (size_t in = 0; in < 2 * roads->links; in++)
        for (size_t out = 0; way_exists(roads, in) && out < 2 * roads->links; out++)
            if (way_exists(roads, out) && way_head(roads, in) == way_tail(roads, out) &&
                pick(seed, 10) < in_ten && roads->turns < MOST_TURNS)
                add_turn(roads, seed, distinct, in, out);
}

static void add_demands(region *roads, uint64_t *seed, size_t side)
{
    const size_t count = 2 * roads->nodes * roads->classes;
    for (; roads->demands < count; roads->demands++) {
        region_demand *demand = &roads->demand[roads->demands];
        do
            *demand = (region_demand){
                pick(seed, roads->nodes), pick(seed, roads->nodes), pick(seed, roads->classes),
                pick(seed, 20) == 0 ? 0 : uniform(seed, 1, 350) / (double)(side * roads->classes)};
        while (!roads->is_zone[demand->from] || !roads->is_zone[demand->to]);
        assert_ok(roads->model, cf_model_add_demand(roads->model, text_of("%zu", roads->demands),
                                                    text_of("%zu", demand->from),
                                                    text_of("%zu", demand->to), demand->amount));
        if (demand->class > 0)
            set_text(roads->model, "demands", "class", text_of("c%zu", demand->class));
    }
}

region *make_region(uint64_t seed, size_t side)
{
    region *roads = calloc(1, sizeof *roads);
    assert_non_null(roads);
    roads->model = cf_model_create();
    roads->nodes = side * side;
    roads->classes = 1 + pick(&seed, MOST_CLASSES);
    roads->has_classes = roads->classes > 1 || pick(&seed, 2) == 0;
    roads->system = pick(&seed, 4) == 0;
    const size_t distinct = 1 + pick(&seed, roads->classes);
    set_setting(roads->model, "cost", "bpr");
    set_setting(roads->model, "unreachable", "skip");
    set_setting(roads->model, "objective", roads->system ? "system" : "user");
    set_option(roads->model, "write_routes", "true");
    set_option(roads->model, "write_turns", "true");
    set_option(roads->model, "skim", "cost|time|length");
    add_classes(roads, &seed, distinct);
    add_grid(roads, &seed, distinct, side);
    add_turns(roads, &seed, distinct);
    add_demands(roads, &seed, side);
    add_functions(roads, seed);
    return roads;
}

void free_region(region *roads)
{
    cf_model_free(roads->model);
    free(roads);
}
