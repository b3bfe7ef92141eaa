/* The delay functions of TAPLite's vdf_type, and their parameters. */
#include <math.h>

#include "model/schema.h"
#include "model/text_cells.h"
#include "read/gmns/gmns.h"

/* The first seven are the codes of vdf_type. */
typedef enum shape {
    BPR,
    CONICAL,
    QUEUE,
    BPR2,
    INRETS,
    AKCELIK,
    SIGNAL,
    BPR_LINEAR,
    FREE_CONICAL,
    SHAPES
} shape;

#define X "(flow / capacity)"
#define BPR_TIME "time * (1 + alpha * " X "^beta)"

static const struct {
    const char *id, *formula;
} FUNCTIONS[SHAPES] = {
    [BPR] = {"bpr", NULL},
    [CONICAL] = {"conical", NULL},
    [BPR2] = {"bpr2", "time * (1 + alpha * if(flow <= capacity, " X "^beta, " X "^(2 * beta)))"},
    [INRETS] = {"inrets", "time * if(flow <= capacity, (1.1 - alpha * " X ") / (1.1 - " X "), "
                          "(1.1 - alpha) / 0.1 * " X "^2)"},
    [AKCELIK] = {"akcelik_taplite",
                 "time + alpha * (" X " - 1 + sqrt((" X " - 1)^2 + beta * " X "))"},
    [SIGNAL] = {"bpr_signal", BPR_TIME " + cycle_length / 120 * (1 - green_ratio)^2 / "
                                       "(1 - min(1, " X ") * green_ratio)"},
    [BPR_LINEAR] = {"bpr_linear", "time * (1 + vdf_a * " X " + alpha * " X "^beta)"},
    [FREE_CONICAL] = {"conical_beta", "time * (2 + sqrt((alpha * (1 - " X "))^2 + beta^2) - "
                                      "alpha * (1 - " X ") - beta)"}};

static bool put(cf_gmns *gmns, size_t road, const char *column, double value)
{
    return cf_table_set(&gmns->model->tables[CF_LINKS], &gmns->model->pool, road, column, value);
}

static bool put_function(cf_gmns *gmns, size_t road, shape chosen)
{
    cf_model *model = gmns->model;
    const char *id = FUNCTIONS[chosen].id;
    const cf_table *functions = &model->tables[CF_FUNCTIONS];
    if (FUNCTIONS[chosen].formula != NULL && cf_names_find(&functions->ids, id) == CF_NONE &&
        !(cf_model_add(model, CF_FUNCTIONS, CF_NOWHERE, id, CF_NONE, CF_NONE) &&
          cf_set_text(model, CF_FUNCTIONS, functions->rows - 1, "formula",
                      FUNCTIONS[chosen].formula)))
        return false;
    return cf_same_word(id, cf_setting_find(model, "cost")->value) ||
           cf_set_text(model, CF_LINKS, road, "function", id);
}

/* A formula has no defaults of its own, so an empty cell gets one unless a setting fills it. */
static bool put_parameter(cf_gmns *gmns, size_t road, const char *column, double value,
                          double usual)
{
    return put(gmns, road, column,
               isnan(value) && cf_setting_find(gmns->model, column) == NULL ? usual : value);
}

static bool put_conical(cf_gmns *gmns, size_t road, double alpha, double beta)
{
    double a, b;
    if (!cf_road_value(gmns, road, CF_ROAD_CONIC_A, &a) ||
        !cf_road_value(gmns, road, CF_ROAD_CONIC_B, &b))
        return false;
    if (!(b > 0))
        b = a > 1 ? NAN : beta;
    if (!(a > 0))
        a = alpha;
    /* Tables round the b that follows from a. */
    if (isnan(b) || (a > 1 && fabs(b * (2 * a - 2) / (2 * a - 1) - 1) <= 1e-6))
        return put(gmns, road, "alpha", a) && put_function(gmns, road, CONICAL);
    return put_parameter(gmns, road, "alpha", a, 4) && put(gmns, road, "beta", b) &&
           put_function(gmns, road, FREE_CONICAL);
}

static bool put_signal(cf_gmns *gmns, size_t road)
{
    double cycle, green;
    return cf_road_value(gmns, road, CF_ROAD_CYCLE, &cycle) &&
           cf_road_value(gmns, road, CF_ROAD_GREEN, &green) &&
           put(gmns, road, "cycle_length", isnan(cycle) ? 60 : fmax(cycle, 0)) &&
           put(gmns, road, "green_ratio", isnan(green) ? 0.45 : fmin(fmax(green, 0.05), 0.95));
}

static bool put_shape(cf_gmns *gmns, size_t road, shape chosen, size_t *defaulted)
{
    double alpha, beta, linear = NAN;
    if (!cf_road_value(gmns, road, CF_ROAD_ALPHA, &alpha) ||
        !cf_road_value(gmns, road, CF_ROAD_BETA, &beta) ||
        (chosen == BPR && !cf_road_value(gmns, road, CF_ROAD_LINEAR, &linear)))
        return false;
    if (chosen == CONICAL)
        return put_conical(gmns, road, alpha, beta);
    *defaulted += isnan(alpha) || isnan(beta);
    if (chosen == BPR && !(fabs(linear) > 0))
        return put(gmns, road, "alpha", alpha) && put(gmns, road, "beta", beta) &&
               put_function(gmns, road, BPR);
    return put_parameter(gmns, road, "alpha", alpha, 0.15) &&
           put_parameter(gmns, road, "beta", beta, 4) &&
           (chosen != BPR || put(gmns, road, "vdf_a", linear)) &&
           (chosen != SIGNAL || put_signal(gmns, road)) &&
           put_function(gmns, road, chosen == BPR ? BPR_LINEAR : chosen);
}

/* The conical function's alpha is above 1, and BPR's mostly below. */
static bool has_alphas_of_bpr(const cf_gmns *gmns)
{
    for (const cf_road *road = gmns->roads; road != CF_END(gmns->roads, gmns->road_count); road++)
        if (isnan(road->values[CF_ROAD_FUNCTION]) && road->values[CF_ROAD_ALPHA] > 0 &&
            road->values[CF_ROAD_ALPHA] <= 1)
            return true;
    return false;
}

/* For a link that follows a cost which the user has chosen. */
static bool put_for_cost(cf_gmns *gmns, size_t road, const char *cost, bool skips_alpha)
{
    double alpha = NAN, beta;
    if (cf_same_word(cost, "conical"))
        return cf_road_value(gmns, road, CF_ROAD_CONIC_A, &alpha) &&
               (alpha > 1 || skips_alpha || cf_road_value(gmns, road, CF_ROAD_ALPHA, &alpha)) &&
               put(gmns, road, "alpha", alpha > 1 ? alpha : NAN);
    if (cf_word_index("akcelik|kleinrock|linear|quadratic", cost) >= 0)
        return true;
    return cf_road_value(gmns, road, CF_ROAD_ALPHA, &alpha) &&
           cf_road_value(gmns, road, CF_ROAD_BETA, &beta) && put(gmns, road, "alpha", alpha) &&
           put(gmns, road, "beta", beta);
}

static bool refuse_type(cf_gmns *gmns, size_t road, double type)
{
    return cf_refuse(gmns->model, cf_table_place(&gmns->model->tables[CF_LINKS], road), "vdf_type",
                     "vdf_type %g is %s; the types that are applied are 0, 1 and 3 to 6", type,
                     type == QUEUE ? "TAPLite's queue-based function, which chainflow does not have"
                                   : "unknown");
}

bool cf_gmns_put_functions(cf_gmns *gmns)
{
    cf_model *model = gmns->model;
    const char *cost = cf_setting_find(model, "cost")->value;
    const bool is_bpr = cf_same_word(cost, "bpr"),
               has_functions = cf_word_index("bpr|conical|akcelik", cost) >= 0,
               skips_alpha = cf_same_word(cost, "conical") && has_alphas_of_bpr(gmns);
    const cf_place file = {gmns->link_table.sheet.header.place.file, 0};
    size_t defaulted = 0, typed = 0;
    for (size_t road = 0; road < gmns->road_count; road++) {
        double type = NAN;
        if (gmns->roads[road].is_closed)
            continue;
        if (has_functions && !cf_road_value(gmns, road, CF_ROAD_FUNCTION, &type))
            return false;
        if (!isnan(type) && (type < BPR || type > SIGNAL || type == QUEUE || type != floor(type)))
            return refuse_type(gmns, road, type);
        const bool is_named =
            cf_text_at(model, cf_table_values(&model->tables[CF_LINKS], "function"), road) != NULL;
        typed += isnan(type) == 0;
        if (!(is_named || (isnan(type) && !is_bpr)
                  ? put_for_cost(gmns, road, is_named ? "" : cost, skips_alpha)
                  : put_shape(gmns, road, isnan(type) ? BPR : (shape)type, &defaulted)))
            return false;
    }
    if (defaulted > 0)
        CF_TELL(model->log, file,
                "%zu link(s) have no vdf_alpha or vdf_beta, and take the settings alpha and beta "
                "(by default 0.15 and 4)",
                defaulted);
    if (skips_alpha)
        CF_WARN(model->log, file,
                "vdf_alpha has values of 1 or less, so it is taken to be BPR's; the conical links "
                "take conic_a, or else the setting alpha (by default 4)");
    if (typed > 0 && !is_bpr)
        CF_WARN(model->log, file,
                "%zu link(s) keep the function of their vdf_type, whatever the cost; ignore = "
                "vdf_type overrides that",
                typed);
    return true;
}
