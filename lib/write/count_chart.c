/* The report's scatter plot of assigned vehicles against counts, with a dot for each direction that
 * has a count. It is laid out in percent, so its text keeps its size on any screen. */
#include <string.h>

#include "base/arithmetic.h"
#include "write/report.h"

enum { MOST_NAMED = 3000 };

/* One direction of the rows of links; or the rows, if none stands for both. */
typedef struct direction {
    const double *count, *vehicles;
    const char *head; /* the column with the node that it leads to; NULL for the rows */
} direction;

const double *cf_vehicles_one_way(const cf_result *result, cf_pool *pool, bool is_reverse)
{
    const cf_result_table *links = cf_result_find_table(result, "links");
    const char *by_class = is_reverse ? "flow_ba:" : "flow_ab:";
    double *sum = NULL;
    for (const cf_field *field = links->fields; field < links->fields + links->field_count;
         field++) {
        if (strncmp(field->name, by_class, strlen(by_class)) != 0)
            continue;
        if (sum == NULL && (sum = CF_NEW(pool, double, links->rows)) == NULL)
            return NULL;
        for (size_t row = 0; row < links->rows; row++)
            sum[row] += field->numbers[row];
    }
    return sum != NULL ? sum
                       : cf_result_column(result, "links", is_reverse ? "flow_ba" : "flow_ab");
}

static void put_axes(cf_output *out, double top)
{
    const double step = cf_grid_step(top);
    for (int line = 0; line * step <= top; line++) {
        const double value = line * step, along = 100 * value / top;
        cf_put_format(out,
                      "<line class=\"grid\" x2=\"100%%\" y1=\"%.2f%%\" y2=\"%.2f%%\"/><line "
                      "class=\"grid\" y2=\"100%%\" x1=\"%.2f%%\" x2=\"%.2f%%\"/><text x=\"-8\" "
                      "y=\"%.2f%%\" dy=\"5\" text-anchor=\"end\">%.6g</text><text x=\"%.2f%%\" "
                      "y=\"100%%\" dy=\"20\" text-anchor=\"middle\">%.6g</text>\n",
                      100 - along, 100 - along, along, along, 100 - along, value, along, value);
    }
    cf_put_text(out, "<line class=\"target\" y1=\"100%\" x2=\"100%\"/><text x=\"50%\" y=\"100%\" "
                     "dy=\"40\" text-anchor=\"middle\">counted</text><text x=\"6\" "
                     "y=\"12\">assigned</text>\n");
}

static void put_dots(cf_output *out, cf_result *result, direction way, double top)
{
    const double counted = cf_result_number(result, "counts");
    for (size_t link = 0; link < cf_result_rows(result, "links"); link++) {
        if (isnan(way.count[link]))
            continue;
        cf_put_format(out, "<circle cx=\"%.2f%%\" cy=\"%.2f%%\" r=\"%d\">",
                      100 * way.count[link] / top, 100 - 100 * way.vehicles[link] / top,
                      counted > 300 ? 2 : 4);
        if (counted <= MOST_NAMED) {
            cf_put_text(out, "<title>link ");
            cf_put_html(out, cf_result_cell_text(result, "links", "id", link));
            if (way.head != NULL) {
                cf_put_text(out, " to ");
                cf_put_html(out, cf_result_cell_text(result, "links", way.head, link));
            }
            cf_put_format(out, ": %.0f assigned, %.0f counted</title>", way.vehicles[link],
                          way.count[link]);
        }
        cf_put_text(out, "</circle>\n");
    }
}

static void put_fit(cf_output *out, const cf_result *result)
{
    const double error = cf_result_number(result, "count_rmse"),
                 r2 = cf_result_number(result, "count_r2");
    cf_put_format(out, "<p>Each of the %.0f dots is a count. On the line, the two agree.",
                  cf_result_number(result, "counts"));
    if (!isnan(error)) {
        cf_put_text(out, " The root mean square error is ");
        cf_put_percent(out, error / 100);
        cf_put_text(out, " of the mean count.");
    }
    if (!isnan(r2))
        cf_put_format(out, " R&sup2; is %.3f.", r2);
    cf_put_text(out, "</p>");
}

static void draw_counts(cf_output *out, cf_result *result, const direction *ways, size_t count)
{
    double top = 1;
    for (const direction *way = ways; way < ways + count; way++)
        for (size_t link = 0; link < cf_result_rows(result, "links"); link++)
            if (!isnan(way->count[link]))
                top = cf_max(1.05 * cf_max(way->count[link], way->vehicles[link]), top);
    cf_put_text(out, "<section class=\"chart\"><h2>Vehicles against counts</h2><svg id=\"counts\" "
                     "role=\"img\" aria-label=\"Vehicles against counts\">\n");
    put_axes(out, top);
    for (size_t way = 0; way < count; way++)
        put_dots(out, result, ways[way], top);
    cf_put_text(out, "</svg>");
    put_fit(out, result);
    cf_put_text(out, "</section>\n");
}

bool cf_put_count_chart(cf_output *out, cf_result *result)
{
    const direction rows = {cf_result_column(result, "links", "count"),
                            cf_result_column(result, "links", "vehicles"), NULL};
    if (rows.count == NULL || rows.vehicles == NULL || !(cf_result_number(result, "counts") > 0))
        return true;
    if (cf_result_column(result, "links", "count_ba") == NULL) {
        draw_counts(out, result, &rows, 1);
        return true;
    }
    cf_pool pool = {.log = out->log};
    const direction ways[] = {{cf_result_column(result, "links", "count_ab"),
                               cf_vehicles_one_way(result, &pool, false), "to"},
                              {cf_result_column(result, "links", "count_ba"),
                               cf_vehicles_one_way(result, &pool, true), "from"}};
    const bool ok = ways[0].vehicles != NULL && ways[1].vehicles != NULL;
    if (ok)
        draw_counts(out, result, ways, CF_COUNT(ways));
    cf_pool_clear(&pool);
    return ok;
}
