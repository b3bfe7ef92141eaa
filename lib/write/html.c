/* Text and numbers in HTML and JSON. */
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/c_locale.h"
#include "base/number.h"
#include "write/report.h"

void cf_put_format(cf_output *out, const char *format, ...)
{
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    const cf_locale saved = cf_locale_enter();
    (void)vsnprintf(text, sizeof text, format, arguments);
    cf_locale_leave(saved);
    va_end(arguments);
    cf_put_text(out, text);
}

void cf_put_html(cf_output *out, const char *text)
{
    char visible[CF_MESSAGE_SIZE];
    cf_format(visible, sizeof visible, "%s", text != NULL ? text : "");
    for (const char *at = visible; *at != '\0'; at++) {
        if (strchr("<>&\"'", *at) != NULL)
            cf_put_format(out, "&#%d;", *at);
        else
            cf_put_char(out, *at);
    }
}

void cf_put_json_string(cf_output *out, const char *text, const char *also)
{
    cf_put_char(out, '"');
    for (; *text != '\0'; text++) {
        if ((unsigned char)*text < 0x20 || *text == '"' || *text == '\\' ||
            strchr(also, *text) != NULL)
            cf_put_format(out, "\\u%04x", (unsigned)*text);
        else
            cf_put_char(out, *text);
    }
    cf_put_char(out, '"');
}

void cf_put_figure(cf_output *out, double value)
{
    const double size = fabs(value);
    if (isnan(value)) {
        cf_put_text(out, "&ndash;");
    } else if (size < 1e4 || size >= 1e15) {
        cf_put_format(out, size != 0 && size < 1e-3 ? "%.2e" : "%.5g", value);
    } else {
        char digits[CF_NUMBER_SIZE];
        const size_t count = cf_print_whole(digits, (uint64_t)round(size));
        if (value < 0)
            cf_put_char(out, '-');
        for (size_t i = 0; i < count; i++) {
            if (i > 0 && (count - i) % 3 == 0)
                cf_put_text(out, "&#8239;");
            cf_put_char(out, digits[i]);
        }
    }
}

void cf_put_percent(cf_output *out, double share)
{
    cf_put_format(out, fabs(share) < 1 ? "%.3g%%" : "%.0f%%", 100 * share);
}
