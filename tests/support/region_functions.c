#include "region.h"

static const struct {
    const char *id, *formula, *column;
    double least, most, usual; /* of the column; 0 if it has no default */
} FUNCTIONS[] = {
    [BPR] = {"bpr", NULL, "alpha", 0.05, 0.5, 0.15},
    [CONICAL] = {"conical", NULL, "alpha", 2, 8, 4},
    [AKCELIK] = {"akcelik", NULL, "delay_parameter", 0.1, 2, 0.1},
    [CUBIC] = {"cubic", "time * (1 + rise * flow / capacity + grade * (flow / capacity)^3)",
               "grade", 0.1, 0.5, 0},
    [POWER] = {"power", "time * (1 + 0.3 * (flow / capacity)^beta)", "beta", 0.5, 4.5, 0},
    [SOFT] = {"soft", "time * (1 + 0.1 * flow / capacity) + max(0, flow / capacity - onset)^2",
              "onset", 0.3, 1.2, 0},
    [KINKED] = {"kinked",
                "time + if(flow < onset * capacity, flow, 9 * flow - 8 * onset * capacity) / "
                "(3 * capacity)",
                "onset", 0.3, 1.2, 0},
};

/* An antiderivative of sqrt(u^2 + k), for k above 0. */
static double hyperbola_area(double u, double k)
{
    return (u * sqrt(u * u + k) + k * asinh(u / sqrt(k))) / 2;
}

/* The time at the load x, with its slope and an antiderivative in x. */
static region_delay at_load(const region_link *link, double capacity, double x)
{
    const double t = link->time, a = link->shape, past = fmax(x - a, 0);
    switch (link->function) {
    case CONICAL: {
        const double b = (2 * a - 1) / (2 * a - 2), u = a * (x - 1), root = hypot(u, b);
        return (region_delay){t * (2 + root + u - b), t * a * (u / root + 1),
                              t * ((2 - b) * x + (hyperbola_area(u, b * b) + u * u / 2) / a)};
    }
    case AKCELIK: {
        const double m = 8 * a / capacity, u = x - 1 + m / 2, k = m - m * m / 4,
                     root = sqrt(u * u + k);
        return (region_delay){t + 2 * (x - 1 + root), 2 * (1 + u / root),
                              t * x + 2 * (x * x / 2 - x + hyperbola_area(u, k))};
    }
    case CUBIC:
        return (region_delay){t * (1 + 0.25 * x + a * pow(x, 3)), t * (0.25 + 3 * a * x * x),
                              t * (x + 0.125 * x * x + a * pow(x, 4) / 4)};
    case POWER:
        return (region_delay){t * (1 + 0.3 * pow(x, a)), x > 0 ? t * 0.3 * a * pow(x, a - 1) : 0,
                              t * (x + 0.3 * pow(x, a + 1) / (a + 1))};
    case SOFT:
        return (region_delay){t * (1 + 0.1 * x) + past * past, 0.1 * t + 2 * past,
                              t * (x + 0.05 * x * x) + pow(past, 3) / 3};
    case KINKED:
        return (region_delay){t + (x + 8 * past) / 3, past > 0 ? 3 : 1.0 / 3,
                              t * x + (x * x + 8 * past * past) / 6};
    default:
        return (region_delay){t * (1 + a * pow(x, 4)), 4 * t * a * pow(x, 3),
                              t * (x + a * pow(x, 5) / 5)};
    }
}

region_delay delay_of(const region *roads, size_t link, double flow)
{
    const region_link *own = &roads->link[link];
    const double capacity = own->capacity * roads->capacity_scale;
    const region_delay now = at_load(own, capacity, (own->preload + flow) / capacity),
                       before = at_load(own, capacity, own->preload / capacity);
    return (region_delay){now.time, now.slope / capacity,
                          (now.integral - before.integral) * capacity};
}

static void give_function(region *roads, uint64_t *seed, size_t number, region_function usual)
{
    region_link *link = &roads->link[number];
    const char *id = text_of("%zu", number);
    const region_function function =
        (region_function)pick(seed, roads->system ? KINKED : KINKED + 1);
    link->function = function;
    link->shape = FUNCTIONS[function].usual;
    if (function != usual)
        assert_ok(roads->model, cf_model_set_cell_text(roads->model, "links", id, "function",
                                                       FUNCTIONS[function].id));
    if (link->shape == 0 || pick(seed, 2) == 0)
        set_cell(roads->model, "links", id, FUNCTIONS[function].column,
                 link->shape = uniform(seed, FUNCTIONS[function].least, FUNCTIONS[function].most));
}

void add_functions(region *roads, uint64_t seed)
{
    cf_model *model = roads->model;
    const bool is_mixed = pick(&seed, 3) > 0, has_preloads = pick(&seed, 2) == 0;
    const region_function usual = is_mixed ? (region_function)pick(&seed, CUBIC) : BPR;
    roads->capacity_scale = (const double[]){1, 0.75, 1.5}[pick(&seed, 3)];
    assert_ok(model,
              cf_model_set_setting(model, "capacity_scale", text_of("%g", roads->capacity_scale)));
    assert_ok(model, cf_model_set_setting(model, "cost", FUNCTIONS[usual].id));
    for (size_t f = CUBIC; is_mixed && f < LENGTH(FUNCTIONS); f++)
        assert_ok(model, cf_model_add_function(model, FUNCTIONS[f].id, FUNCTIONS[f].formula));
    if (is_mixed) {
        assert_ok(model, cf_model_set_setting(model, "rise", "0.25"));
        assert_ok(model, cf_model_set_setting(model, "period", "8"));
    }
    for (size_t link = 0; link < roads->links; link++) {
        if (is_mixed)
            give_function(roads, &seed, link, usual);
        if (has_preloads && pick(&seed, 3) == 0)
            set_cell(model, "links", text_of("%zu", link), "preload",
                     roads->link[link].preload = uniform(&seed, 0, roads->link[link].capacity));
    }
}
