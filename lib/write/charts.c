/* The report's charts, in SVG. Heights are in pixels and widths in percent, so a chart narrows with
 * the screen and its text keeps its size. */
#include <stdlib.h>
#include <string.h>

#include "base/arithmetic.h"
#include "write/report.h"

enum { TOP = 15, BOTTOM = 235, LABELS = 256, MOST_POINTS = 1500 };

static void open_chart(cf_output *out, const char *id, const char *title)
{
    cf_put_format(out,
                  "<section class=\"chart\"><h2>%s</h2><svg id=\"%s\" role=\"img\" "
                  "aria-label=\"%s\" height=\"%d\">\n",
                  title, id, title, LABELS + 6);
}

/* Paths take no percentages, so they lie in an element that is 100 wide and is stretched. */
static void open_paths(cf_output *out)
{
    cf_put_format(out, "<svg viewBox=\"0 0 100 %d\" height=\"%d\" preserveAspectRatio=\"none\">",
                  BOTTOM, BOTTOM);
}

/* The page's menu of hours shows or stresses what has this. "" stands for the worst. */
static void put_hour_attribute(cf_output *out, const char *hour)
{
    cf_put_text(out, " data-hour=\"");
    cf_put_html(out, hour);
    cf_put_char(out, '"');
}

static void put_gridline(cf_output *out, double height, const char *label)
{
    cf_put_format(out,
                  "<line class=\"grid\" x2=\"100%%\" y1=\"%.1f\" y2=\"%.1f\"/><text x=\"-8\" "
                  "y=\"%.1f\" text-anchor=\"end\">%s</text>\n",
                  height, height, height + 5, label);
}

/* A grid from 0 to `top`, of shares or of plain numbers. Returns the pixels to a unit. */
static double put_grid(cf_output *out, double top, double step, bool has_shares)
{
    const double scale = (BOTTOM - TOP) / top;
    char label[32];
    for (int line = 0; line * step <= top; line++) {
        cf_format(label, sizeof label, has_shares ? "%.6g%%" : "%.6g",
                  (has_shares ? 100 : 1) * line * step);
        put_gridline(out, BOTTOM - line * step * scale, label);
    }
    return scale;
}

static void open_label(cf_output *out, double x, double y)
{
    cf_put_format(out, "<text x=\"%.2f%%\" y=\"%.1f\" text-anchor=\"%s\">", x, y,
                  x <= 0    ? "start"
                  : x < 100 ? "middle"
                            : "end");
}

static void put_axis_label(cf_output *out, double x, const char *label)
{
    open_label(out, x, LABELS);
    cf_put_format(out, "%s</text>\n", label);
}

static double across(size_t index, size_t count)
{
    return count > 1 ? 100 * (double)index / (double)(count - 1) : 50;
}

double cf_grid_step(double top)
{
    const double unit = pow(10, floor(log10(top / 6)));
    return unit * (top <= 12 * unit ? 2 : top <= 30 * unit ? 5 : 10);
}

/* A gap of 0 is drawn at the limit of the arithmetic. */
static double decades(double gap)
{
    return log10(cf_clamp(gap, 1e-16, 1e16));
}

void cf_put_convergence(cf_output *out, const cf_result *result)
{
    const double *gap = cf_result_column(result, "convergence", "gap");
    const size_t count = cf_result_rows(result, "convergence"), stride = 1 + count / MOST_POINTS;
    if (count == 0 || isnan(gap[0]))
        return;
    double low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        low = cf_min(floor(decades(gap[i])), low);
        high = cf_max(floor(decades(gap[i])) + 1, high);
    }
    const double per_decade = (BOTTOM - TOP) / (high - low);
    char label[32];
    open_chart(out, "convergence", "Convergence: the relative gap");
    for (int decade = (int)high; decade >= (int)low; decade -= 1 + (int)(high - low) / 9) {
        cf_format(label, sizeof label, "1e%d", decade);
        put_gridline(out, TOP + (high - decade) * per_decade, label);
    }
    open_paths(out);
    cf_put_text(out, "<polyline class=\"line\" points=\"");
    for (size_t i = 0; i < count; i++)
        if (i % stride == 0 || i + 1 == count)
            cf_put_format(out, "%.2f,%.1f ", across(i, count),
                          TOP + (high - decades(gap[i])) * per_decade);
    cf_put_format(out, "\"/></svg><circle cx=\"%.2f%%\" cy=\"%.1f\" r=\"4\"/>\n",
                  across(count - 1, count), TOP + (high - decades(gap[count - 1])) * per_decade);
    cf_format(label, sizeof label, "%zu", count - 1);
    put_axis_label(out, 0, "0");
    put_axis_label(out, 50, "iteration");
    put_axis_label(out, 100, label);
    cf_put_text(out, "</svg></section>\n");
}

typedef struct measured {
    double ratio, low, high; /* of the loss and its interval to the target */
} measured;

static int by_ratio(const void *left, const void *right)
{
    const double a = ((const measured *)left)->ratio, b = ((const measured *)right)->ratio;
    return (a > b) - (a < b);
}

/* Those with traffic, the best served first. Only the worst hour's loss has an interval. */
static size_t list_losses(const cf_result *result, const cf_field *loss, measured *demands)
{
    const bool is_worst = strcmp(loss->name, "loss") == 0;
    const double *target = cf_result_column(result, "demands", "target"),
                 *low = is_worst ? cf_result_column(result, "demands", "loss_low") : NULL,
                 *high = is_worst ? cf_result_column(result, "demands", "loss_high") : NULL;
    size_t count = 0;
    for (size_t k = 0; k < cf_result_rows(result, "demands"); k++)
        if (!isnan(loss->numbers[k]))
            demands[count++] =
                (measured){loss->numbers[k] / target[k], low != NULL ? low[k] / target[k] : NAN,
                           high != NULL ? high[k] / target[k] : NAN};
    qsort(demands, count, sizeof *demands, by_ratio);
    return count;
}

static void draw_losses(cf_output *out, const measured *demands, size_t count, double top)
{
    const double scale = (BOTTOM - TOP) / top;
    const size_t stride = 1 + count / MOST_POINTS, first = (count - 1) % stride;
    cf_put_text(out, "<path class=\"interval\" d=\"");
    for (size_t i = first; i < count; i += stride)
        if (!isnan(demands[i].low + demands[i].high))
            cf_put_format(out, "M%.2f %.1fV%.1f", across(i, count), BOTTOM - demands[i].low * scale,
                          BOTTOM - cf_min(demands[i].high, top) * scale);
    cf_put_format(out, "\"/>\n<path class=\"dots%s\" d=\"", count > 150 ? "" : " few");
    for (size_t i = first; i < count; i += stride)
        cf_put_format(out, "M%.2f %.1fh0", across(i, count), BOTTOM - demands[i].ratio * scale);
    cf_put_text(out, "\"/>\n");
}

/* The column loss and each loss:HOUR make a layer, of which one is shown. */
static void draw_loss_layers(cf_output *out, const cf_result *result, measured *demands, double top)
{
    const cf_result_table *table = cf_result_find_table(result, "demands");
    for (const cf_field *field = table->fields; field < table->fields + table->field_count;
         field++) {
        const bool is_worst = strcmp(field->name, "loss") == 0;
        if (!is_worst && strncmp(field->name, "loss:", strlen("loss:")) != 0)
            continue;
        cf_put_text(out, is_worst ? "<g class=\"layer chosen\"" : "<g class=\"layer\"");
        put_hour_attribute(out, is_worst ? "" : field->name + strlen("loss:"));
        cf_put_char(out, '>');
        draw_losses(out, demands, list_losses(result, field, demands), top);
        cf_put_text(out, "</g>");
    }
}

bool cf_put_loss_chart(cf_output *out, const cf_result *result)
{
    const cf_field *loss = cf_result_find_field(result, "demands", "loss");
    if (loss == NULL)
        return true;
    cf_pool pool = {.log = out->log};
    measured *demands = CF_NEW(&pool, measured, cf_result_rows(result, "demands"));
    if (demands == NULL)
        return false;
    const size_t count = list_losses(result, loss, demands);
    if (count > 0) {
        const double top = cf_max(ceil(4.2 * demands[count - 1].ratio) / 4, 1.25);
        const bool has_intervals = !isnan(demands[0].low);
        open_chart(out, "losses", "Each demand's loss, as a share of its target");
        const double scale = put_grid(out, top, top > 2 ? cf_grid_step(top) : 0.25, true);
        open_paths(out);
        draw_loss_layers(out, result, demands, top);
        cf_put_format(out, "<path class=\"target\" d=\"M0 %.1fH100\"/></svg>\n", BOTTOM - scale);
        put_axis_label(out, 0, "best served");
        put_axis_label(out, 100, "worst served");
        cf_put_format(
            out,
            "</svg><p>The dots are the demands<span class=\"when\"></span>.<span class=\"layer "
            "chosen\" data-hour=\"\">%s</span></p></section>\n",
            has_intervals ? " The lines are 95% intervals." : "");
    }
    cf_pool_clear(&pool);
    return true;
}

static void draw_curve(cf_output *out, const cf_result_table *table, const cf_field *curve,
                       double scale)
{
    const double *overload = table->fields[0].numbers;
    const char *colon = strchr(curve->name, ':');
    cf_put_text(out, colon != NULL ? "<polyline class=\"line hour\"" : "<polyline class=\"line\"");
    if (colon != NULL)
        put_hour_attribute(out, colon + 1);
    cf_put_text(out, " points=\"");
    for (size_t i = 0; i < table->rows; i++)
        cf_put_format(out, "%.2f,%.1f ", 100 * overload[i] / overload[table->rows - 1],
                      BOTTOM - curve->numbers[i] * scale);
    cf_put_text(out, "\"><title>");
    cf_put_html(out, colon != NULL ? colon + 1 : "all calls");
    cf_put_text(out, "</title></polyline>\n");
}

/* Only whole tenths are labelled, which leaves room on a narrow screen. */
static void put_overload_point(cf_output *out, double overload, double loss, double x, double y)
{
    char label[32];
    cf_put_format(out, "<circle cx=\"%.2f%%\" cy=\"%.1f\" r=\"4\"/>", x, y);
    if (overload == 0)
        put_axis_label(out, x, "0");
    if (overload == 0 || lround(100 * overload) % 10 != 0)
        return;
    cf_put_text(out, "<g class=\"value\">");
    open_label(out, x, y - 10);
    cf_put_percent(out, loss);
    cf_put_text(out, "</text></g>");
    cf_format(label, sizeof label, "+%g%%", 100 * overload);
    put_axis_label(out, x, label);
}

/* The table's columns are the overload, the loss of all calls, and that of each hour. */
void cf_put_overload_chart(cf_output *out, const cf_result *result)
{
    const cf_result_table *table = cf_result_find_table(result, "overload");
    if (table == NULL)
        return;
    const cf_field *end = table->fields + table->field_count;
    const double *overload = table->fields[0].numbers, *loss = table->fields[1].numbers;
    double top = 1e-4;
    for (const cf_field *curve = table->fields + 1; curve < end; curve++)
        for (size_t i = 0; i < table->rows; i++)
            top = cf_max(1.1 * curve->numbers[i], top);
    open_chart(out, "overload", "Calls lost as traffic grows");
    const double scale = put_grid(out, top, cf_grid_step(top), true);
    open_paths(out);
    for (const cf_field *curve = table->fields + 2; curve < end; curve++)
        draw_curve(out, table, curve, scale);
    draw_curve(out, table, table->fields + 1, scale);
    cf_put_text(out, "</svg>");
    for (size_t i = 0; i < table->rows; i++)
        put_overload_point(out, overload[i], loss[i], 100 * overload[i] / overload[table->rows - 1],
                           BOTTOM - loss[i] * scale);
    cf_put_format(out, "</svg><p>Every demand grows by the same share.%s</p></section>\n",
                  table->field_count > 3 ? " The thick line is all hours together. The thin ones "
                                           "are the hours, and a chosen one is orange."
                                         : "");
}

void cf_put_day_chart(cf_output *out, const cf_result *result)
{
    const double *amount = cf_result_column(result, "profile", "amount"),
                 *busy = cf_result_column(result, "profile", "busy");
    const size_t quarters = cf_result_rows(result, "profile");
    double top = 1e-6;
    char label[32];
    if (amount == NULL)
        return;
    for (size_t i = 0; i < quarters; i++)
        top = cf_max(1.1 * amount[i], top);
    open_chart(out, "day", "Erlangs between sites through the mean day");
    const double scale = put_grid(out, top, cf_grid_step(top), false);
    for (size_t i = 0; i < quarters; i++)
        cf_put_format(out,
                      "<rect class=\"%s\" x=\"%.2f%%\" y=\"%.1f\" width=\"0.88%%\" "
                      "height=\"%.1f\"><title>%02zu:%02zu, %.4g erlangs</title></rect>\n",
                      busy[i] > 0 ? "quarter busy" : "quarter", across(i, quarters + 1),
                      BOTTOM - amount[i] * scale, amount[i] * scale, i / 4, i % 4 * 15, amount[i]);
    for (int hour = 0; hour <= 24; hour += 4) {
        cf_format(label, sizeof label, "%d h", hour);
        put_axis_label(out, 100.0 * hour / 24, label);
    }
    cf_put_text(out, "</svg><p>Each bar is a quarter of an hour. The strong ones are in a busy "
                     "hour.</p></section>\n");
}
