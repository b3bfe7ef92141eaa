#include "solve/refusal.h"

#include "problem/rows.h"
#include "solve/ceilings.h"

enum { MOST_NAMED = 6 };

/* The row after `last` in falling order of violation, and then of number; or CF_NONE. */
static size_t next_worst(const cf_coupling *coupling, size_t last)
{
    const double above = last != CF_NONE ? cf_row_violation(coupling, last) : INFINITY;
    double worst = CF_PROOF_MARGIN;
    size_t found = CF_NONE;
    for (size_t row = 0; row < coupling->rows; row++) {
        const double own = cf_row_violation(coupling, row);
        if (own > worst && (own < above || (own == above && row > last))) {
            worst = own;
            found = row;
        }
    }
    return found;
}

static void name_rows(const cf_problem *problem, double proved, cf_run *run)
{
    const cf_coupling *coupling = &problem->objective.coupling;
    char label[CF_LABEL_SIZE];
    size_t broken = 0, named = 0, others = 0;
    double total = 0, highest = 0;
    for (size_t row = 0; row < coupling->rows; row++) {
        broken += cf_row_violation(coupling, row) > CF_PROOF_MARGIN;
        total += fabs(cf_row_excess(coupling, row));
        highest = cf_max(fabs(coupling->price[row]) * coupling->unit[row], highest);
    }
    const bool is_nearest = total <= 1.001 * proved;
    cf_format(
        run->message, sizeof run->message, "no flow meets all limits and constraints; %s %.6g%s",
        is_nearest ? "the nearest has a shortfall of" : "every flow has a shortfall of at least",
        is_nearest ? total : proved, is_nearest ? ":" : ", and in the last one tried");
    for (size_t row = next_worst(coupling, CF_NONE); row != CF_NONE && named < MOST_NAMED;
         row = next_worst(coupling, row)) {
        const double by = cf_row_excess(coupling, row);
        cf_append(run->message, sizeof run->message, "%s %s is %.6g %s %.15g",
                  named++ > 0 ? "," : "", cf_row_label(coupling, problem->model, row, label),
                  fabs(by), by > 0 ? "over" : "under", cf_priced_bound(coupling, row, by));
    }
    if (broken > named)
        cf_append(run->message, sizeof run->message, " and %zu more", broken - named);
    for (size_t row = 0; row < coupling->rows; row++)
        if (cf_row_violation(coupling, row) <= CF_PROOF_MARGIN && !cf_is_corner(coupling, row) &&
            fabs(coupling->price[row]) * coupling->unit[row] > CF_CANCELLED_SHARE * highest &&
            others++ < MOST_NAMED)
            cf_append(run->message, sizeof run->message, "%s %s",
                      others > 1 ? "," : "; easing these would help too:",
                      cf_row_label(coupling, problem->model, row, label));
}

static double *add_proof(cf_result *result, cf_table_id id, const char *name, const char *column)
{
    cf_result_table *table = cf_result_add_rows(result, id);
    table->name = name;
    return cf_result_new_column(result, table, column);
}

static bool tabulate_prices(const cf_coupling *coupling, cf_result *result)
{
    double *stated = coupling->first_corner > 0
                         ? add_proof(result, CF_CONSTRAINTS, CF_CONSTRAINT_PROOF, "price")
                         : NULL,
           *limits = coupling->rows > coupling->constraints
                         ? add_proof(result, CF_LINKS, CF_LINK_PROOF, "price")
                         : NULL;
    for (size_t row = 0; row < coupling->rows; row++)
        if (row < coupling->first_corner && stated != NULL)
            stated[row] = coupling->price[row];
        else if (row >= coupling->constraints && limits != NULL)
            limits[coupling->limited_link[row]] = coupling->price[row];
    return !result->pool.failed;
}

static bool tabulate_weights(const cf_problem *problem, cf_result *result)
{
    double *weight = add_proof(result, cf_table_of_links(problem), CF_LINK_PROOF, "weight");
    for (size_t link = 0; weight != NULL && link < problem->binding.setup.links; link++)
        weight[link] = cf_overload_weight(problem, link);
    return weight != NULL;
}

bool cf_explain_infeasibility(cf_flows *flows, cf_run *run, cf_result *result)
{
    const cf_problem *problem = flows->problem;
    double shortfall;
    if (run->message[0] != '\0')
        return tabulate_weights(problem, result);
    if (!flows->kind->load_links(flows) || !flows->kind->refute(flows, &shortfall))
        return false;
    name_rows(problem, shortfall, run);
    return tabulate_prices(&problem->objective.coupling, result);
}

bool cf_refuse_unbounded(const cf_flows *flows)
{
    const cf_problem *problem = flows->problem;
    const cf_programme *programme = &problem->programme;
    const cf_table_id table = problem->is_network ? CF_ROUTES : CF_VARIABLES;
    const double *x = flows->point.x;
    char names[CF_MESSAGE_SIZE / 2] = "", label[CF_LABEL_SIZE];
    double largest = 0;
    size_t count = 0, first = 0;
    for (size_t j = 0; !programme->plain && j < programme->variables; j++)
        largest = cf_max(fabs(x[j]) / programme->unit[j], largest);
    for (size_t j = 0; largest > 0 && j < programme->variables; j++) {
        if (!(fabs(x[j]) / programme->unit[j] >= CF_DUAL_TOLERANCE * largest) ||
            count++ >= MOST_NAMED)
            continue;
        first = count == 1 ? programme->row[j] : first;
        cf_append(names, sizeof names, "%s %s %s", count > 1 ? "," : " as",
                  cf_model_label(problem->model, table, programme->row[j], label),
                  x[j] > 0 ? "rises" : "falls");
    }
    if (count > MOST_NAMED)
        cf_append(names, sizeof names, " and %zu more move", count - MOST_NAMED);
    return CF_REJECT(
        problem->model->log,
        count > 0 ? cf_table_place(&problem->model->tables[table], first)
                  : cf_model_place(problem->model),
        "the model is unbounded: the cost falls without end%s, so there is no minimum; "
        "bound the variables",
        names);
}
