/* The totals of the two runs, in a difference's report. */
#include <math.h>
#include <string.h>

#include "write/report.h"

static double total(const cf_result *result, const char *name, const char *role)
{
    char key[48];
    cf_format(key, sizeof key, "%s_%s", name, role);
    return cf_result_number(result, key);
}

static void put_total(cf_output *out, const cf_result *result, const char *name, const char *label)
{
    const double base = total(result, name, "base"), change = total(result, name, "change");
    void (*const put)(cf_output *, double) =
        strcmp(name, "mean_loss") == 0 ? cf_put_percent : cf_put_figure;
    if (isnan(change))
        return;
    cf_put_format(out, "<tr><td>%s<td class=\"n\">", label);
    put(out, base);
    cf_put_text(out, "<td class=\"n\">");
    put(out, total(result, name, "other"));
    cf_put_format(out, "<td class=\"n\">%s", change > 0 ? "+" : "");
    put(out, change);
    cf_put_text(out, "<td class=\"n\">");
    if (base != 0)
        cf_put_format(out, "%+.2f%%", 100 * change / fabs(base));
    cf_put_char(out, '\n');
}

void cf_put_compared_totals(cf_output *out, const cf_result *result)
{
    static const char *const TOTALS[][2] = {
        {"objective", "objective"},       {"demand_loaded", "demand loaded"},
        {"vehicle_time", "vehicle time"}, {"vehicle_distance", "vehicle distance"},
        {"circuits", "circuits"},         {"mean_loss", "mean loss"}};
    cf_put_text(out, "<section id=\"totals\"><h2>Totals</h2><table>\n<tr><th><th class=\"n\">base"
                     "<th class=\"n\">other<th class=\"n\">change<th>\n");
    for (size_t i = 0; i < CF_COUNT(TOTALS); i++)
        put_total(out, result, TOTALS[i][0], TOTALS[i][1]);
    cf_put_text(out, "<tr><td>status<td class=\"n\">");
    cf_put_html(out, cf_result_text(result, "status_base"));
    cf_put_text(out, "<td class=\"n\">");
    cf_put_html(out, cf_result_text(result, "status_other"));
    cf_put_text(out, "<td><td>\n<tr><td>gap<td class=\"n\">");
    cf_put_figure(out, cf_result_number(result, "gap_base"));
    cf_put_text(out, "<td class=\"n\">");
    cf_put_figure(out, cf_result_number(result, "gap_other"));
    cf_put_text(out, "<td><td>\n</table></section>\n");
}
