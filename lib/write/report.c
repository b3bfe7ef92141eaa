/* report.html: one page with nothing to fetch. The headline and the charts are written here, and
 * the script of page/ adds the map and the tables. */
#include "write/report.h"

#include <string.h>

#include "base/arithmetic.h"
#include "base/words.h"
#include "write/page_files.h"

/* The policy lets the page run its own script, and load or send nothing. */
static void put_head(cf_output *out, const char *name)
{
    cf_put_format(out,
                  "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
                  "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
                  "script-src 'sha256-%s'; style-src 'unsafe-inline'; base-uri 'none'; "
                  "form-action 'none'\">\n"
                  "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                  "<style>\n",
                  cf_page_script_hash);
    cf_put_text(out, (const char *)cf_page_style);
    cf_put_text(out, "</style>\n<title>");
    cf_put_html(out, name);
    cf_put_text(out, "</title></head>\n");
}

static void put_headline(cf_output *out, const cf_result *result)
{
    static const char *const FIGURES[][2] = {{"objective", "objective"},
                                             {"gap", "gap"},
                                             {"rental_cost", "for circuits"},
                                             {"usage_cost", "for minutes"},
                                             {"circuits", "circuits"},
                                             {"mean_loss", "mean loss"},
                                             {"overload_loss", "with 10% more traffic"},
                                             {"demands_over_target", "demands over target"},
                                             {"failures_over_target", "failures over target"},
                                             {"records_read", "records read"},
                                             {"records_used", "used"},
                                             {"records_bad", "bad"},
                                             {"days", "days"},
                                             {"amount", "erlangs in the busy hour"},
                                             {"demand_loaded", "demand loaded"},
                                             {"links", "links"},
                                             {"links_gaining", "gain over 1%"},
                                             {"links_losing", "lose over 1%"},
                                             {"largest_gain", "largest gain"},
                                             {"largest_loss", "largest loss"},
                                             {"links_only_base", "only in base"},
                                             {"links_only_other", "only in other"},
                                             {"demands", "demands"},
                                             {"variables", "variables"},
                                             {"seconds", "seconds"}};
    cf_put_text(out, "<dl>");
    if (!result->is_difference)
        cf_put_format(out, "<div><dt>status</dt><dd>%s</dd></div>",
                      cf_result_text(result, "status"));
    for (size_t i = 0; i < CF_COUNT(FIGURES); i++) {
        const double value = cf_result_number(result, FIGURES[i][0]);
        if (isnan(value) ||
            (strstr(FIGURES[i][0], "_cost") != NULL &&
             !(cf_result_number(result, "usage_cost") > 0)) ||
            (strcmp(FIGURES[i][0], "variables") == 0 && cf_result_number(result, "links") > 0))
            continue;
        cf_put_format(out, "<div><dt>%s</dt><dd>", FIGURES[i][1]);
        if (cf_word_index("mean_loss|overload_loss", FIGURES[i][0]) >= 0)
            cf_put_format(out, "%.3g%%", 100 * value);
        else if (strcmp(FIGURES[i][0], "seconds") == 0)
            cf_put_format(out, "%.3g", value);
        else
            cf_put_figure(out, value);
        cf_put_text(out, "</dd></div>");
    }
    cf_put_text(out, "</dl>\n");
    const double dropped = cf_result_number(result, "demand_intrazonal") +
                           cf_result_number(result, "demand_unreachable");
    if (dropped > 0)
        cf_put_format(out, "<p>Not assigned: %.10g within a zone, and %.10g without a route.</p>\n",
                      cf_result_number(result, "demand_intrazonal"),
                      cf_result_number(result, "demand_unreachable"));
    if (cf_result_text(result, "message") == NULL)
        return;
    cf_put_text(out, "<p class=\"message\">");
    cf_put_html(out, cf_result_text(result, "message"));
    cf_put_text(out, "</p>\n");
}

static void put_costs(cf_output *out, const cf_result *result)
{
    static const char *const ROWS[][2] = {{"direct_only_cost", "Direct routes only"},
                                          {"textbook_cost", "Textbook method (not simulated)"},
                                          {"objective", "This design"},
                                          {"relaxed_cost", "This design before rounding"}};
    double largest = 1e-300;
    if (isnan(cf_result_number(result, "direct_only_cost")) &&
        isnan(cf_result_number(result, "textbook_cost")))
        return;
    for (size_t i = 0; i < CF_COUNT(ROWS); i++)
        largest = cf_max(cf_result_number(result, ROWS[i][0]), largest);
    cf_put_text(out, "<section><h2>Cost</h2><table>\n");
    for (size_t i = 0; i < CF_COUNT(ROWS); i++) {
        const double cost = cf_result_number(result, ROWS[i][0]);
        if (isnan(cost))
            continue;
        cf_put_format(out, "<tr><td>%s<td class=\"n\">", ROWS[i][1]);
        cf_put_figure(out, cost);
        cf_put_format(out,
                      "<td class=\"n\">%+.1f%%<td style=\"width:45%%\"><div class=\"bar\" "
                      "style=\"width:%.1f%%\"></div>\n",
                      100 * (cost / cf_max(cf_result_number(result, "objective"), 1e-300) - 1),
                      100 * cost / largest);
    }
    cf_put_text(out, "</table></section>\n");
}

static void put_hours(cf_output *out, cf_result *result)
{
    static const char *const COLUMNS[] = {
        "amount", "mean_loss", "worst_loss", "demands_over_target", "busy_cost", "peak_cost"};
    const double *peak = cf_result_column(result, "hours", "peak_cost");
    if (peak == NULL)
        return;
    cf_put_text(out,
                "<section id=\"hours\"><h2>Cost and loss by hour</h2><table>\n<tr><th>hour<th "
                "class=\"n\">erlangs"
                "<th class=\"n\">mean loss<th class=\"n\">worst loss<th class=\"n\">over target"
                "<th class=\"n\">cost in use<th class=\"n\">cost at its peak<th>\n");
    for (size_t hour = 0; hour < cf_result_rows(result, "hours"); hour++) {
        cf_put_text(out, "<tr><td>");
        cf_put_html(out, cf_result_cell_text(result, "hours", "id", hour));
        for (size_t i = 0; i < CF_COUNT(COLUMNS); i++) {
            const double value = cf_result_column(result, "hours", COLUMNS[i])[hour];
            cf_put_text(out, "<td class=\"n\">");
            if (strstr(COLUMNS[i], "_loss") != NULL)
                cf_put_format(out, "%.3g%%", 100 * value);
            else
                cf_put_figure(out, value);
        }
        cf_put_format(out,
                      "<td style=\"width:20%%\"><div class=\"bar\" style=\"width:%.1f%%\"></div>\n",
                      100 * peak[hour] / cf_max(cf_result_number(result, "objective"), 1e-300));
    }
    cf_put_text(out, "</table><p>The cost in use is that of the circuits which are busy on "
                     "average. The cost at its peak "
                     "is that of the links which carry most in that hour.</p></section>\n");
}

static void put_title(cf_output *out, const cf_result *result, const char *name)
{
    cf_put_text(out, "<h1>");
    cf_put_html(out, name);
    cf_put_text(out, "</h1><p>chainflow " PACKAGE_VERSION "; ");
    if (result->is_difference) {
        cf_put_compared_runs(out, result);
    } else if (cf_result_text(result, "busy_hour") != NULL) {
        cf_put_format(out, "call records, with the busy hour from %s",
                      cf_result_text(result, "busy_hour"));
    } else {
        cf_put_text(out, "cost ");
        cf_put_html(out, cf_result_text(result, "cost"));
    }
    if (cf_result_text(result, "method") != NULL)
        cf_put_format(out, "; method %s", cf_result_text(result, "method"));
    cf_put_text(out, "</p>\n");
}

static bool put_script(cf_output *out, cf_result *result)
{
    cf_put_text(out, "<script id=\"data\" type=\"application/json\">");
    if (!cf_put_page_data(out, result))
        return false;
    cf_put_text(out, "</script>\n<script type=\"module\">");
    cf_put_text(out, (const char *)cf_page_script);
    cf_put_text(out, "</script>\n");
    return true;
}

bool cf_put_report(cf_output *out, cf_result *result)
{
    const char *path = cf_result_text(result, "records") != NULL ? cf_result_text(result, "records")
                       : result->model->path != NULL             ? result->model->path
                                                                 : "Model",
               *slash = strrchr(path, '/');
    const char *name = slash != NULL && slash[1] != '\0' ? slash + 1 : path;
    put_head(out, name);
    cf_put_text(out, "<body>\n");
    put_title(out, result, name);
    put_headline(out, result);
    cf_put_text(out, "<noscript><p class=\"message\">The map and the tables need JavaScript.</p>"
                     "</noscript>\n<div id=\"lead\"></div>\n");
    if (result->is_difference)
        cf_put_compared_totals(out, result);
    put_costs(out, result);
    put_hours(out, result);
    cf_put_day_chart(out, result);
    cf_put_overload_chart(out, result);
    if (!cf_put_loss_chart(out, result))
        return false;
    cf_put_text(out, "<div id=\"tables\"></div>\n");
    cf_put_count_chart(out, result);
    cf_put_convergence(out, result);
    if (!put_script(out, result))
        return false;
    cf_put_text(out, "</body></html>\n");
    return out->log->code == CF_OK;
}
