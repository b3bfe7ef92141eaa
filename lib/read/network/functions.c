/* The delay functions of TAPLite's vdf_type, and their parameters. */
#include "model/schema.h"
#include "model/text_cells.h"
#include "read/network/draft.h"

/* The first seven are the codes of vdf_type. */
enum { BPR, CONICAL, QUEUE, BPR2, INRETS, AKCELIK, SIGNAL, BPR_LINEAR, FREE_CONICAL, SHAPES };

#define X "(flow / capacity)"
#define BPR_TIME "time * (1 + alpha * " X "^beta)"

static const struct {
    const char *id, *formula;
} FUNCTIONS[SHAPES] = {
    [BPR] = {"bpr", NULL},
    [CONICAL] = {"conical", NULL},
    [BPR2] = {"bpr2", "time * (1 + alpha * if(flow <= capacity, " X "^beta, " X "^(2 * beta)))"},
    [INRETS] = {"inrets", "time * if(flow <= capacity, (1.1 - alpha * " X ") / (1.1 - " X
                          "), (1.1 - alpha) / 0.1 * " X "^2)"},
    [AKCELIK] = {"akcelik_taplite",
                 "time + alpha * (" X " - 1 + sqrt((" X " - 1)^2 + beta * " X "))"},
    [SIGNAL] = {"bpr_signal", BPR_TIME " + cycle_length / 120 * (1 - green_ratio)^2 / "
                                       "(1 - min(1, " X ") * green_ratio)"},
    [BPR_LINEAR] = {"bpr_linear", "time * (1 + vdf_a * " X " + alpha * " X "^beta)"},
    [FREE_CONICAL] = {"conical_beta", "time * (2 + sqrt((alpha * (1 - " X "))^2 + beta^2) - "
                                      "alpha * (1 - " X ") - beta)"}};

static bool put_function(cf_draft *draft, size_t road, int chosen, const char *cost)
{
    cf_model *model = draft->model;
    const char *id = FUNCTIONS[chosen].id, *formula = FUNCTIONS[chosen].formula;
    const cf_table *functions = &model->tables[CF_FUNCTIONS];
    if (formula != NULL && cf_names_find(&functions->ids, id) == CF_NONE &&
        !(cf_model_add(model, CF_FUNCTIONS, CF_NOWHERE, id, CF_NONE, CF_NONE) &&
          cf_set_text(model, CF_FUNCTIONS, functions->rows - 1, "formula", formula)))
        return false;
    return cf_same_word(id, cost) || cf_set_text(model, CF_LINKS, road, "function", id);
}

/* A formula has no defaults of its own, so an empty cell gets one unless a setting fills it. */
static void put_parameter(cf_draft *draft, size_t road, const char *column, double value,
                          double usual)
{
    const bool lacks =
        isnan(value) && !isnan(usual) && cf_setting_find(draft->model, column) == NULL;
    cf_put_link_cell(draft, road, column, lacks ? usual : value);
}

/* These two put the parameters, and give the function that they are for. */
static int put_conical(cf_draft *draft, size_t road, double alpha, double beta)
{
    const double own_a = cf_road_value(draft, road, CF_ROAD_CONIC_A),
                 own_b = cf_road_value(draft, road, CF_ROAD_CONIC_B), a = own_a > 0 ? own_a : alpha,
                 b = own_b > 0   ? own_b
                     : own_a > 1 ? NAN
                                 : beta;
    /* Tables round the b that follows from a. */
    const bool is_usual = isnan(b) || (a > 1 && fabs(b * (2 * a - 2) / (2 * a - 1) - 1) <= 1e-6);
    put_parameter(draft, road, "alpha", a, is_usual ? NAN : 4);
    cf_put_link_cell(draft, road, "beta", is_usual ? NAN : b);
    return is_usual ? CONICAL : FREE_CONICAL;
}

static int put_shape(cf_draft *draft, size_t road, int chosen, size_t *defaulted)
{
    const double alpha = cf_road_value(draft, road, CF_ROAD_ALPHA),
                 beta = cf_road_value(draft, road, CF_ROAD_BETA),
                 linear = chosen == BPR ? cf_road_value(draft, road, CF_ROAD_LINEAR) : NAN;
    if (chosen == CONICAL)
        return put_conical(draft, road, alpha, beta);
    chosen = fabs(linear) > 0 ? BPR_LINEAR : chosen;
    *defaulted += isnan(alpha) || isnan(beta);
    put_parameter(draft, road, "alpha", alpha, chosen == BPR ? NAN : 0.15);
    put_parameter(draft, road, "beta", beta, chosen == BPR ? NAN : 4);
    cf_put_link_cell(draft, road, "vdf_a", chosen == BPR_LINEAR ? linear : NAN);
    if (chosen == SIGNAL) {
        const double cycle = cf_or_else(cf_road_value(draft, road, CF_ROAD_CYCLE), 60),
                     green = cf_or_else(cf_road_value(draft, road, CF_ROAD_GREEN), 0.45);
        cf_put_link_cell(draft, road, "cycle_length", fmax(cycle, 0));
        cf_put_link_cell(draft, road, "green_ratio", fmin(fmax(green, 0.05), 0.95));
    }
    return chosen;
}

/* Whether the link's function is named, by its cell or else by the setting. */
static bool is_named(const cf_draft *draft, size_t road, const double *cells, bool has_setting)
{
    return (cells != NULL && !isnan(cells[road])) ||
           (has_setting && isnan(draft->roads[road].values[CF_ROAD_FUNCTION]));
}

/* The conical function's alpha is above 1, and BPR's mostly below. */
static bool has_alphas_of_bpr(const cf_draft *draft, const double *names, bool has_setting)
{
    for (size_t road = draft->first_road; road < draft->road_count; road++) {
        const double *values = draft->roads[road].values;
        if (isnan(values[CF_ROAD_FUNCTION]) && values[CF_ROAD_ALPHA] > 0 &&
            values[CF_ROAD_ALPHA] <= 1 && !is_named(draft, road, names, has_setting))
            return true;
    }
    return false;
}

/* For a link that follows a cost or a function which the user has chosen. */
static void put_for_cost(cf_draft *draft, size_t road, const char *cost, bool skips_alpha)
{
    double alpha = draft->roads[road].values[CF_ROAD_ALPHA],
           beta = draft->roads[road].values[CF_ROAD_BETA];
    if (cf_same_word(cost, "conical")) {
        alpha = cf_road_value(draft, road, CF_ROAD_CONIC_A);
        alpha = alpha > 1 || skips_alpha ? alpha : cf_road_value(draft, road, CF_ROAD_ALPHA);
        alpha = alpha > 1 ? alpha : NAN;
    } else if (!cf_same_word(cost, "akcelik")) {
        alpha = cf_road_value(draft, road, CF_ROAD_ALPHA);
        beta = cf_road_value(draft, road, CF_ROAD_BETA);
    }
    cf_put_link_cell(draft, road, "alpha", alpha);
    cf_put_link_cell(draft, road, "beta", beta);
}

static bool refuse_type(cf_draft *draft, size_t road, double type)
{
    return cf_refuse(draft->model, cf_road_place(draft, road), "vdf_type",
                     "vdf_type %g is %s; the types that are applied are 0, 1 and 3 to 6", type,
                     type == QUEUE ? "TAPLite's queue-based function, which chainflow does not have"
                                   : "unknown");
}

bool cf_put_functions(cf_draft *draft)
{
    cf_model *model = draft->model;
    const char *cost = cf_setting_text(model, "cost", "bpr");
    const double *names = cf_table_values(&model->tables[CF_LINKS], "function");
    const bool is_bpr = cf_same_word(cost, "bpr"),
               has_functions = cf_word_index("bpr|conical|akcelik", cost) >= 0,
               has_setting = cf_setting_find(model, "function") != NULL,
               skips_alpha =
                   cf_same_word(cost, "conical") && has_alphas_of_bpr(draft, names, has_setting);
    const cf_place file = {draft->links.sheet.header.place.file, 0};
    size_t defaulted = 0, typed = 0;
    for (size_t road = draft->first_road; road < draft->road_count; road++) {
        if (draft->roads[road].is_closed)
            continue;
        const double type = has_functions ? cf_road_value(draft, road, CF_ROAD_FUNCTION) : NAN;
        if (!isnan(type) && (type < BPR || type > SIGNAL || type == QUEUE || type != floor(type)))
            return refuse_type(draft, road, type);
        const bool has_name = is_named(draft, road, names, has_setting);
        typed += isnan(type) == 0;
        if (has_name || (isnan(type) && !is_bpr))
            put_for_cost(draft, road, has_name ? "" : cost, skips_alpha);
        else
            (void)put_function(
                draft, road, put_shape(draft, road, (int)cf_or_else(type, BPR), &defaulted), cost);
        if (!cf_no_error(model))
            return false;
    }
    if (defaulted > 0 && draft->is_folder)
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
