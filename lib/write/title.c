/* The top of the report: what was run, with what, and what it warned of. No folder is named. */
#include "base/path.h"
#include "base/words.h"
#include "write/report.h"

/* Puts the part of a path from `first` on, without slashes at its end. */
static void put_tail(cf_output *out, const char *path, size_t first)
{
    char tail[CF_MESSAGE_SIZE];
    size_t end = strlen(path);
    while (end > first && path[end - 1] == '/')
        end--;
    cf_format(tail, sizeof tail, "%.*s", (int)(end - first), path + first);
    cf_put_html(out, tail);
}

void cf_put_report_name(cf_output *out, const cf_result *result)
{
    const char *records = cf_result_text(result, "records"),
               *path = records != NULL ? records : result->model->path;
    const size_t first = path != NULL ? cf_last_name(path, strlen(path)) : 0;
    if (path == NULL || path[first + strspn(path + first, "./")] == '\0')
        cf_put_text(out, "Model");
    else
        put_tail(out, path, first);
}

static bool start_alike(const char *a, const char *b)
{
    const size_t length = strcspn(a, "/");
    return length == strcspn(b, "/") && strncmp(a, b, length) == 0;
}

/* Each run goes by its folder, and by as many of those above it as tell the two apart. */
static void put_compared_runs(cf_output *out, const cf_result *result)
{
    const char *base = cf_result_text(result, "base"), *other = cf_result_text(result, "other");
    size_t in_base = strlen(base), in_other = strlen(other);
    const bool is_one_run = strcmp(base, other) == 0;
    do {
        in_base = cf_last_name(base, in_base);
        in_other = cf_last_name(other, in_other);
    } while (!is_one_run && in_base + in_other > 0 &&
             start_alike(base + in_base, other + in_other));
    cf_put_text(out, "the change from the base run <b>");
    put_tail(out, base, in_base);
    cf_put_text(out, "</b> to the other run <b>");
    put_tail(out, other, in_other);
    cf_put_text(out, "</b>");
}

static void put_subtitle(cf_output *out, const cf_result *result)
{
    cf_put_text(out, "<p>chainflow " PACKAGE_VERSION "; ");
    if (result->is_difference) {
        put_compared_runs(out, result);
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

static void put_given(cf_output *out, const cf_names *pairs, const char *label)
{
    if (pairs->count == 0)
        return;
    cf_put_format(out, "<p>%s:", label);
    for (size_t i = 0; i < pairs->count; i++) {
        cf_put_text(out, " <code>");
        cf_put_html(out, cf_names_get(pairs, i));
        cf_put_text(out, "</code>");
    }
    cf_put_text(out, "</p>\n");
}

static void put_message(cf_output *out, const cf_result *result, const char *label,
                        const char *message)
{
    char text[CF_MESSAGE_SIZE];
    cf_format(text, sizeof text, "%s", message);
    cf_drop_folder(text, result->model->path);
    cf_put_text(out, "<p class=\"message\"><b>");
    cf_put_html(out, label);
    cf_put_text(out, ":</b> ");
    cf_put_html(out, text);
    cf_put_text(out, "</p>\n");
}

void cf_put_title(cf_output *out, const cf_result *result)
{
    const cf_names *lists = result->provenance.lists, *warnings = &lists[CF_NOTED_WARNINGS];
    cf_put_text(out, "<h1>");
    cf_put_report_name(out, result);
    cf_put_text(out, "</h1>");
    put_subtitle(out, result);
    cf_put_text(out, "<div id=\"scenario\">");
    put_given(out, &lists[CF_NOTED_SETTINGS], "Settings");
    put_given(out, &lists[CF_NOTED_OPTIONS], "Options");
    put_given(out, &lists[CF_NOTED_FILE_SETTINGS], "In the file");
    cf_put_text(out, "</div><div id=\"warnings\">");
    if (cf_result_text(result, "message") != NULL)
        put_message(out, result, cf_result_text(result, "status"),
                    cf_result_text(result, "message"));
    for (size_t i = 0; i < warnings->count; i++)
        put_message(out, result, "warning", cf_names_get(warnings, i));
    cf_put_text(out, "</div>\n");
}
