/* The report's charts, in SVG. */
#include <stdlib.h>

#include "base/arithmetic.h"
#include "write/report.h"

enum { LEFT = 70, RIGHT = 980, TOP = 15, BOTTOM = 235, MOST_POINTS = 1500 };

static void open_chart(cf_output *out, const char *id, const char *title)
{
    cf_put_format(out,
                  "<section><h2>%s</h2><svg id=\"%s\" role=\"img\" aria-label=\"%s\" viewBox=\"0 0 "
                  "1000 270\">\n",
                  title, id, title);
}

static void put_gridline(cf_output *out, double height, const char *label)
{
    cf_put_format(out,
                  "<path class=\"grid\" d=\"M%d %.1fH%d\"/><text x=\"%d\" y=\"%.1f\" "
                  "text-anchor=\"end\">%s</text>\n",
                  LEFT, height, RIGHT, LEFT - 8, height + 5, label);
}

static void close_chart(cf_output *out, const char *left, const char *middle, const char *right)
{
    cf_put_format(out,
                  "<text x=\"%d\" y=\"260\">%s</text><text x=\"%d\" y=\"260\" "
                  "text-anchor=\"middle\">%s</text><text x=\"%d\" y=\"260\" "
                  "text-anchor=\"end\">%s</text></svg></section>\n",
                  LEFT, left, (LEFT + RIGHT) / 2, middle, RIGHT, right);
}

static double across(size_t index, size_t count)
{
    return LEFT + (RIGHT - LEFT) * (count > 1 ? (double)index / (double)(count - 1) : 0.5);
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
    cf_put_text(out, "<polyline class=\"line\" points=\"");
    for (size_t i = 0; i < count; i++)
        if (i % stride == 0 || i + 1 == count)
            cf_put_format(out, "%.1f,%.1f ", across(i, count),
                          TOP + (high - decades(gap[i])) * per_decade);
    cf_put_format(out, "\"/><circle cx=\"%.1f\" cy=\"%.1f\" r=\"4\"/>\n", across(count - 1, count),
                  TOP + (high - decades(gap[count - 1])) * per_decade);
    cf_format(label, sizeof label, "%zu", count - 1);
    close_chart(out, "0", "iteration", label);
}

typedef struct measured {
    double ratio, low, high; /* of the loss and its interval to the target */
} measured;

static int by_ratio(const void *left, const void *right)
{
    const double a = ((const measured *)left)->ratio, b = ((const measured *)right)->ratio;
    return (a > b) - (a < b);
}

static void draw_losses(cf_output *out, const measured *demands, size_t count)
{
    const double top = cf_max(ceil(4.2 * demands[count - 1].ratio) / 4, 1.25),
                 scale = (BOTTOM - TOP) / top, step = top > 2 ? ceil(top / 6) : 0.25;
    char label[64];
    open_chart(out, "losses", "Each demand's loss, as a share of its target");
    for (int line = 0; line * step <= top; line++) {
        cf_format(label, sizeof label, "%.4g%%", 100 * line * step);
        put_gridline(out, BOTTOM - line * step * scale, label);
    }
    for (int pass = 0; pass < 2; pass++) {
        cf_put_format(out, "<path class=\"%s\" d=\"",
                      pass == 0     ? "interval"
                      : count > 150 ? "dots"
                                    : "dots few");
        for (size_t i = 0; i < count; i++) {
            if ((count - 1 - i) % (1 + count / (4 * MOST_POINTS)) != 0)
                continue;
            if (pass == 1)
                cf_put_format(out, "M%.1f %.1fh0", across(i, count),
                              BOTTOM - demands[i].ratio * scale);
            else if (!isnan(demands[i].low + demands[i].high))
                cf_put_format(out, "M%.1f %.1fV%.1f", across(i, count),
                              BOTTOM - demands[i].low * scale,
                              BOTTOM - cf_min(demands[i].high, top) * scale);
        }
        cf_put_text(out, "\"/>\n");
    }
    cf_put_format(out, "<path class=\"target\" d=\"M%d %.1fH%d\"/>\n", LEFT, BOTTOM - scale, RIGHT);
    cf_format(label, sizeof label, "%zu demands%s", count,
              isnan(demands[0].low) ? "" : ", with 95% intervals");
    close_chart(out, "best served", label, "worst served");
}

bool cf_put_loss_chart(cf_output *out, const cf_result *result)
{
    const double *loss = cf_result_column(result, "demands", "loss"),
                 *target = cf_result_column(result, "demands", "target");
    const double *low = cf_result_column(result, "demands", "loss_low"),
                 *high = cf_result_column(result, "demands", "loss_high");
    if (loss == NULL)
        return true;
    cf_pool pool = {.log = out->log};
    measured *demands = CF_NEW(&pool, measured, cf_result_rows(result, "demands"));
    if (demands == NULL)
        return false;
    size_t count = 0;
    for (size_t k = 0; k < cf_result_rows(result, "demands"); k++)
        if (!isnan(loss[k]))
            demands[count++] =
                (measured){loss[k] / target[k], low != NULL ? low[k] / target[k] : NAN,
                           high != NULL ? high[k] / target[k] : NAN};
    qsort(demands, count, sizeof *demands, by_ratio);
    if (count > 0)
        draw_losses(out, demands, count);
    cf_pool_clear(&pool);
    return true;
}

double cf_grid_step(double top)
{
    const double unit = pow(10, floor(log10(top / 6)));
    return unit * (top <= 12 * unit ? 2 : top <= 30 * unit ? 5 : 10);
}

static double along(double value, double last)
{
    return LEFT + (RIGHT - LEFT) * value / last;
}

static void draw_curve(cf_output *out, const cf_result_table *table, const cf_field *curve,
                       const char *style, double scale)
{
    const double *overload = table->fields[0].numbers;
    cf_put_format(out, "<polyline class=\"%s\" points=\"", style);
    for (size_t i = 0; i < table->rows; i++)
        cf_put_format(out, "%.1f,%.1f ", along(overload[i], overload[table->rows - 1]),
                      BOTTOM - curve->numbers[i] * scale);
    cf_put_text(out, "\"><title>");
    cf_put_html(out, curve->name);
    cf_put_text(out, "</title></polyline>\n");
}

/* The table's columns are the overload, the loss of all calls, and that of each hour. */
void cf_put_overload_chart(cf_output *out, const cf_result *result)
{
    const cf_result_table *table = cf_result_find_table(result, "overload");
    if (table == NULL)
        return;
    const cf_field *end = table->fields + table->field_count;
    const double *overload = table->fields[0].numbers, *loss = table->fields[1].numbers,
                 last = overload[table->rows - 1];
    double top = 1e-4;
    for (const cf_field *curve = table->fields + 1; curve < end; curve++)
        for (size_t i = 0; i < table->rows; i++)
            top = cf_max(1.1 * curve->numbers[i], top);
    const double scale = (BOTTOM - TOP) / top, step = cf_grid_step(top);
    char label[32];
    open_chart(out, "overload", "Calls lost as traffic grows");
    for (int line = 0; line * step <= top; line++) {
        cf_format(label, sizeof label, "%.4g%%", 100 * line * step);
        put_gridline(out, BOTTOM - line * step * scale, label);
    }
    for (const cf_field *curve = table->fields + 2; curve < end; curve++)
        draw_curve(out, table, curve, "line hour", scale);
    draw_curve(out, table, table->fields + 1, "line", scale);
    for (size_t i = 0; i < table->rows; i++) {
        const double x = along(overload[i], last), y = BOTTOM - loss[i] * scale;
        const char *anchor = i == 0 ? "start" : i + 1 < table->rows ? "middle" : "end";
        cf_put_format(out,
                      "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"4\"/><text class=\"node\" "
                      "style=\"text-anchor:%s\" x=\"%.1f\" y=\"%.1f\">%.1f%%</text><text "
                      "text-anchor=\"%s\" x=\"%.1f\" y=\"260\">+%g%%</text>\n",
                      x, y, anchor, x, y - 10, 100 * loss[i], anchor, x, 100 * overload[i]);
    }
    cf_put_format(out, "</svg><p>Every demand grows by the same share.%s</p></section>\n",
                  table->field_count > 3 ? " The thin lines are the hours." : "");
}

void cf_put_day_chart(cf_output *out, const cf_result *result)
{
    const double *amount = cf_result_column(result, "profile", "amount"),
                 *busy = cf_result_column(result, "profile", "busy"),
                 quarters = (double)cf_result_rows(result, "profile");
    double top = 1e-6;
    char label[32];
    if (amount == NULL)
        return;
    for (size_t i = 0; (double)i < quarters; i++)
        top = cf_max(1.1 * amount[i], top);
    const double scale = (BOTTOM - TOP) / top, step = cf_grid_step(top);
    open_chart(out, "day", "Erlangs between sites through the mean day");
    for (int line = 0; line * step <= top; line++) {
        cf_format(label, sizeof label, "%.6g", line * step);
        put_gridline(out, BOTTOM - line * step * scale, label);
    }
    for (size_t i = 0; (double)i < quarters; i++)
        cf_put_format(out,
                      "<rect class=\"%s\" x=\"%.1f\" y=\"%.1f\" width=\"8\" "
                      "height=\"%.1f\"><title>%02zu:%02zu, %.4g erlangs</title></rect>\n",
                      busy[i] > 0 ? "quarter busy" : "quarter", along((double)i, quarters),
                      BOTTOM - amount[i] * scale, amount[i] * scale, i / 4, i % 4 * 15, amount[i]);
    for (int hour = 0; hour <= 24; hour += 3)
        cf_put_format(out, "<text text-anchor=\"middle\" x=\"%.1f\" y=\"260\">%d h</text>\n",
                      along(hour, 24), hour);
    cf_put_text(out, "</svg><p>Each bar is a quarter of an hour. The strong ones are in a busy "
                     "hour.</p></section>\n");
}
