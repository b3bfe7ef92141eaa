/* report.html: one page with nothing to fetch. The headline and the charts are written here, and
 * the script of page/ adds the map and the tables. */
#include "write/report.h"

#include "base/arithmetic.h"
#include "write/page_files.h"

/* The policy lets the page run its own script, and load or send nothing. */
static void put_head(cf_output *out, const cf_result *result)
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
    cf_put_report_name(out, result);
    cf_put_text(out, "</title></head>\n");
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
    cf_put_text(out, "<section id=\"costs\"><h2>Cost</h2><table>\n");
    for (size_t i = 0; i < CF_COUNT(ROWS); i++) {
        const double cost = cf_result_number(result, ROWS[i][0]);
        if (isnan(cost))
            continue;
        cf_put_format(out, "<tr><td>%s<td class=\"n\">", ROWS[i][1]);
        cf_put_figure(out, cost);
        const double more = 100 * (cost / cf_result_number(result, "objective") - 1);
        cf_put_text(out, "<td class=\"n\">");
        if (isfinite(more) && fabs(more) >= 0.05)
            cf_put_format(out, "%+.1f%%", more);
        cf_put_format(out, "<td class=\"bars\"><div class=\"bar\" style=\"width:%.1f%%\"></div>\n",
                      100 * cost / largest);
    }
    cf_put_text(out, "</table></section>\n");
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
    put_head(out, result);
    cf_put_text(out, "<body>\n");
    cf_put_title(out, result);
    cf_put_headline(out, result);
    cf_put_text(out, "<noscript><p class=\"message\">The map and the tables need JavaScript.</p>"
                     "</noscript>\n<div id=\"lead\"></div>\n");
    if (result->is_difference)
        cf_put_compared_totals(out, result);
    put_costs(out, result);
    cf_put_day_chart(out, result);
    cf_put_text(out, "<div id=\"tables\"></div>\n");
    if (!cf_put_count_chart(out, result) || !cf_put_loss_chart(out, result))
        return false;
    cf_put_overload_chart(out, result);
    cf_put_convergence(out, result);
    if (!put_script(out, result))
        return false;
    cf_put_text(out, "</body></html>\n");
    return out->log->code == CF_OK;
}
