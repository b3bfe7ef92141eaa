/* The report's main figures, and what a reader must know to take them rightly. */
#include <math.h>
#include <string.h>

#include "model/costs.h"
#include "write/report.h"

static void put_item(cf_output *out, const char *label, double value,
                     void (*put)(cf_output *out, double value))
{
    if (isnan(value))
        return;
    cf_put_format(out, "<div><dt>%s</dt><dd>", label);
    put(out, value);
    cf_put_text(out, "</dd></div>");
}

static void put_seconds(cf_output *out, double seconds)
{
    cf_put_format(out, seconds < 100 ? "%.3g" : "%.0f", seconds);
}

/* NaN without the column. */
static double total_of(const cf_result *result, const char *table, const char *column)
{
    const double *values = cf_result_column(result, table, column);
    double total = values != NULL ? 0 : NAN;
    for (size_t row = 0; values != NULL && row < cf_result_rows(result, table); row++)
        total += values[row];
    return total;
}

/* NaN without the column. */
static double largest_of(const cf_result *result, const char *table, const char *column)
{
    const double *values = cf_result_column(result, table, column);
    double largest = NAN;
    for (size_t row = 0; values != NULL && row < cf_result_rows(result, table); row++)
        largest = fmax(values[row], largest);
    return largest;
}

static const char *name_of_objective(const cf_result *result)
{
    return !isnan(cf_result_number(result, "rental_cost")) ? "cost" : "objective";
}

static void put_outcome(cf_output *out, const cf_result *result)
{
    if (!result->is_difference)
        cf_put_format(out, "<div><dt>status</dt><dd>%s</dd></div>",
                      cf_result_text(result, "status"));
    put_item(out, name_of_objective(result), cf_result_number(result, "objective"), cf_put_figure);
    put_item(out, "gap", cf_result_number(result, "gap"), cf_put_figure);
    if (cf_data_cost(result->model) != NULL)
        put_item(out, "largest load", largest_of(result, "links", "load"), cf_put_figure);
    if (cf_result_number(result, "usage_cost") > 0) {
        put_item(out, "for circuits", cf_result_number(result, "rental_cost"), cf_put_figure);
        put_item(out, "for minutes", cf_result_number(result, "usage_cost"), cf_put_figure);
    }
    put_item(out, "circuits", cf_result_number(result, "circuits"), cf_put_figure);
    put_item(out, "of them added", total_of(result, "links", "added"), cf_put_figure);
    put_item(out, "mean loss", cf_result_number(result, "mean_loss"), cf_put_percent);
    put_item(out, "with 10% more traffic", cf_result_number(result, "overload_loss"),
             cf_put_percent);
}

/* A run that has no flows has loaded nothing. With several hours, the summary's demand is the sum
 * of each pair's largest. */
static void put_demand(cf_output *out, const cf_result *result)
{
    if (cf_result_find_table(result, "links") == NULL)
        put_item(out, "demand read", cf_result_number(result, "demand_read"), cf_put_figure);
    else if (cf_result_column(result, "hours", "amount") == NULL ||
             cf_result_rows(result, "hours") == 1)
        put_item(out, "demand loaded", cf_result_number(result, "demand_loaded"), cf_put_figure);
    put_item(out, "of it carried", cf_result_number(result, "demand_carried"), cf_put_figure);
}

static void put_figures(cf_output *out, const cf_result *result)
{
    static const char *const FIGURES[][2] = {{"demands_over_target", "demands over target"},
                                             {"failures_over_target", "failures over target"},
                                             {"records_read", "records read"},
                                             {"records_used", "used"},
                                             {"records_bad", "bad"},
                                             {"days", "days"},
                                             {"amount", "erlangs in the busy hour"},
                                             {"links", "links"},
                                             {"links_gaining", "gain over 1%"},
                                             {"links_losing", "lose over 1%"},
                                             {"largest_gain", "largest gain"},
                                             {"largest_loss", "largest loss"},
                                             {"links_only_base", "only in base"},
                                             {"links_only_other", "only in other"},
                                             {"demands", "demands"}};
    cf_put_text(out, "<dl>");
    put_outcome(out, result);
    for (size_t i = 0; i < CF_COUNT(FIGURES); i++)
        put_item(out, FIGURES[i][1], cf_result_number(result, FIGURES[i][0]), cf_put_figure);
    put_demand(out, result);
    if (!(cf_result_number(result, "links") > 0))
        put_item(out, "variables", cf_result_number(result, "variables"), cf_put_figure);
    put_item(out, "seconds", cf_result_number(result, "seconds"), put_seconds);
    cf_put_text(out, "</dl>\n");
}

static void explain_dropped_demand(cf_output *out, const cf_result *result)
{
    const double intrazonal = cf_result_number(result, "demand_intrazonal"),
                 unreachable = cf_result_number(result, "demand_unreachable");
    if (!(intrazonal + unreachable > 0))
        return;
    cf_put_text(out, "<p>Not assigned: ");
    cf_put_figure(out, intrazonal);
    cf_put_text(out, " within a zone, and ");
    cf_put_figure(out, unreachable);
    cf_put_text(out, " without a route.</p>\n");
}

static void explain_chance(cf_output *out, const cf_result *result)
{
    const double *loss = cf_result_column(result, "demands", "loss"),
                 *target = cf_result_column(result, "demands", "target");
    double by_chance = -cf_result_number(result, "demands_over_target");
    for (size_t k = 0; loss != NULL && k < cf_result_rows(result, "demands"); k++)
        by_chance += loss[k] > target[k];
    if (by_chance > 0)
        cf_put_format(out,
                      "<p>A simulated loss counts as over its target only if it passes it by more "
                      "than three standard errors. %.0f demand(s) pass it by less, as they may by "
                      "chance, and are orange or red below all the same.</p>\n",
                      by_chance);
}

static bool compares_hours(const cf_result *result)
{
    const cf_result_table *links = cf_result_find_table(result, "links");
    return cf_result_column(result, "links", "circuits_change") != NULL &&
           strchr(links->fields[links->field_count - 1].name, ':') != NULL;
}

/* A run that was stopped may not have found its worst hour. */
static void explain_shown_hour(cf_output *out, const cf_result *result)
{
    const bool is_stopped =
        result->status == CF_STATUS_LIMIT || result->status == CF_STATUS_INTERRUPTED;
    cf_put_text(out, "<p>This page is of the hour <b>");
    cf_put_html(out, cf_result_text(result, "hour"));
    cf_put_format(out, "</b>, %s of %zu. The setting <code>hour</code> chooses another.</p>\n",
                  is_stopped ? "one" : "the worst", cf_result_rows(result, "hours"));
}

static void explain_hours(cf_output *out, const cf_result *result)
{
    const size_t hours = cf_result_rows(result, "hours");
    if (cf_result_text(result, "hour") != NULL)
        explain_shown_hour(out, result);
    else if (hours > 1 && cf_result_column(result, "hours", "mean_loss") != NULL)
        cf_put_text(out, "<p>These figures are of all hours together.</p>\n");
    else if (compares_hours(result))
        cf_put_text(out, "<p>These figures are of each run's busiest hour.</p>\n");
}

void cf_put_headline(cf_output *out, const cf_result *result)
{
    cf_put_text(out, "<div id=\"headline\">");
    put_figures(out, result);
    explain_hours(out, result);
    explain_dropped_demand(out, result);
    explain_chance(out, result);
    cf_put_text(out, "</div>\n");
}
