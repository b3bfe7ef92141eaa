#include "read/read.h"

#include <string.h>
#include <sys/stat.h>

#include "model/schema.h"
#include "read/formats.h"
#include "read/network/draft.h"

/* In the order in which they are tested. */
static const cf_file_format *const FORMATS[] = {
    &cf_format_gmns,       &cf_format_graphml, &cf_format_node_link, &cf_format_repetita,
    &cf_format_sndlib_xml, &cf_format_tntp,    &cf_format_sndlib,    &cf_format_cfm,
    &cf_format_planar,     &cf_format_mps,     &cf_format_lp,        &cf_format_mathprog};

void cf_list_formats(char *names, size_t size)
{
    cf_append(names, size, "auto");
    for (size_t i = 0; i < CF_COUNT(FORMATS); i++)
        cf_append(names, size, "|%s", FORMATS[i]->name);
}

/* The format that the option names; or else the first that is a folder's, or that recognises
 * `text`. */
static const cf_file_format *find_format(const cf_model *model, const cf_text *text, bool is_folder)
{
    const char *name = model->options.text[CF_OPTION_FORMAT];
    const bool named = name != NULL && !cf_same_word(name, "auto");
    for (size_t i = 0; i < CF_COUNT(FORMATS); i++) {
        const cf_file_format *format = FORMATS[i];
        if (named                       ? cf_same_word(name, format->name)
            : format->recognise == NULL ? is_folder
                                        : text != NULL && format->recognise(text))
            return format;
    }
    return NULL;
}

/* Says what an unrecognised file most likely is. */
static bool reject_unknown(cf_model *model, const cf_text *text)
{
    const char *first = text->begin + strspn(text->begin, " \t\n\"");
    const char *advice = "it is no model that chainflow recognises; name its format with --format";
    if (*first == '\0')
        advice = "the file is empty";
    else if (cf_is_repetita_trips(text))
        advice = "these are REPETITA's demands; give the .graph file, and this one with --demand";
    else if (cf_starts_with_word(first, "from") || cf_starts_with_word(first, "node\t") ||
             cf_starts_with_word(first, "node "))
        advice = "this looks like a table of flows or nodes, not a model; give the network file "
                 "that it belongs to";
    else if (first[strcspn(first, ",;\n")] != '\n')
        advice = "this is no model; if it is one of a model's tables, give the .cfm file or the "
                 "GMNS folder that it belongs to";
    return CF_REJECT_MODEL(model, "%s", advice);
}

static bool check_side_tables(cf_model *model, const cf_file_format *format)
{
    for (cf_table_id table = 0; table < CF_TABLE_COUNT; table++) {
        const char *name = cf_table_name(table);
        if (cf_setting_find(model, name) != NULL &&
            !(format->is_network &&
              cf_word_index("classes|functions|turns|demands|failures", name) >= 0))
            return CF_REJECT_MODEL(model,
                                   "a model in the format %s cannot take its %s from another file; "
                                   "convert it to a .cfm model first",
                                   format->name, name);
    }
    return true;
}

static bool read_path(cf_model *model, cf_pool *pool, const char *content)
{
    struct stat status;
    const bool is_folder =
        content == NULL && stat(model->path, &status) == 0 && S_ISDIR(status.st_mode);
    const cf_file_format *format = find_format(model, NULL, is_folder);
    cf_text text = {0};
    if (format == NULL || format->recognise != NULL) {
        if (!(content != NULL ? cf_text_copy_input(model, pool, content, &text)
                              : cf_text_load_input(model, pool, model->path, &text)))
            return false;
        format = find_format(model, &text, false);
    }
    if (format == NULL)
        return reject_unknown(model, &text);
    if (content != NULL && format->recognise == NULL)
        return CF_REJECT_MODEL(model, "the format %s is a folder, and no text", format->name);
    if (model->options.text[CF_OPTION_DEMAND] != NULL && !format->is_network)
        return CF_REJECT_MODEL(model, "--demand is for networks, and this is none");
    if (model->options.text[CF_OPTION_DATA] != NULL && !format->takes_data_file)
        return CF_REJECT_MODEL(model, "--data is for MathProg models, and this is none");
    model->translated = !format->is_native;
    if (format->is_native)
        return format->read(model, pool, text);
    cf_draft draft = cf_begin_draft(model, pool);
    /* A reader may need the classes and functions, and the turns need its links. */
    const bool ok = check_side_tables(model, format) && cf_read_table_file(&draft, CF_CLASSES) &&
                    cf_read_table_file(&draft, CF_FUNCTIONS) && cf_settings_check(model) &&
                    format->read(model, pool, text) && cf_read_table_file(&draft, CF_TURNS) &&
                    cf_read_table_file(&draft, CF_FAILURES);
    model->translated = !format->suits_any_cost;
    return ok;
}

static void warn_of_idle_fillers(const cf_model *model)
{
    char key[CF_LABEL_SIZE], item[CF_LABEL_SIZE];
    for (const char *rest = CF_FILLING_SETTINGS;
         (rest = cf_next_word(rest, "|", key, sizeof key)) != NULL;) {
        const cf_setting *setting = cf_setting_find(model, key);
        cf_format(item, sizeof item, "set %s", key);
        if (setting != NULL && setting->place.file == NULL && !cf_was_applied(model, item) &&
            !cf_is_in_a_formula(model, key))
            CF_WARN_MODEL(model, "the setting '%s' has no effect on links in this form", key);
    }
}

bool cf_read_model(cf_model *model, cf_pool *pool, const char *path, const char *content)
{
    if (path == NULL || *path == '\0')
        return CF_REJECT(model->log, CF_NOWHERE, "the model's path is empty");
    for (cf_table_id table = 0; table < CF_TABLE_COUNT; table++)
        if (model->tables[table].rows > 0)
            return CF_REJECT(model->log, CF_NOWHERE, "a file can be read only into an empty model");
    if (!cf_settings_check_values(model) || !cf_check_renames(model, false))
        return false;
    model->path = cf_pool_text(&model->pool, path);
    model->half_read = true;
    model->half_read = model->path == NULL || !read_path(model, pool, content) ||
                       !cf_no_error(model) || !cf_check_renames(model, true);
    if (model->half_read)
        return false;
    cf_warn_of_idle_ignores(model);
    warn_of_idle_fillers(model);
    return true;
}
