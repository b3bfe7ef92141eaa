/* Classes of traffic, and the files that hold their trips. */
#include <string.h>

#include "base/input_limits.h"
#include "model/schema.h"
#include "read/gmns/gmns.h"

/* Money an hour, where TAPLite and DTALite are given none. */
#define USUAL_VALUE_OF_TIME 10.0

enum { MOST_FILES = 1000 };

static bool add_mode(cf_gmns *gmns, cf_mode mode)
{
    if (cf_find_mode(&gmns->draft, mode.id) != NULL || gmns->draft.mode_count == CF_MAX_CLASSES)
        return CF_REJECT(gmns->model->log, mode.place,
                         "the mode '%.60s' is repeated, or is one more than the limit of %d",
                         mode.id, CF_MAX_CLASSES);
    mode.id = cf_pool_text(gmns->pool, mode.id);
    mode.name = cf_pool_text(gmns->pool, mode.name);
    gmns->draft.modes[gmns->draft.mode_count++] = mode;
    return !gmns->pool->failed;
}

static bool user_names_trips(const cf_model *model)
{
    return model->options.text[CF_OPTION_DEMAND] != NULL ||
           cf_setting_find(model, "demands") != NULL;
}

/* Finds a file of trips. With demand_format 1, TAPLite reads NAME.bin in its place. */
static bool find_trips(cf_gmns *gmns, const char *name, const char **path)
{
    const char *point = strrchr(name, '.'), *binary = NULL;
    char other[CF_LABEL_SIZE];
    cf_format(other, sizeof other, "%.*s.bin",
              (int)(point != NULL ? (size_t)(point - name) : strlen(name)), name);
    return (!gmns->prefers_binary_trips || cf_folder_find(&gmns->folder, other, &binary)) &&
           (binary == NULL || cf_refuse(gmns->model, (cf_place){binary, 0}, other,
                                        "with demand_format 1 these binary trips take the place of "
                                        "%s, and they are not read; write them there",
                                        name)) &&
           cf_folder_find(&gmns->folder, name, path);
}

/* TAPLite takes a missing file as no trips, and its own examples lack some. */
static bool add_file(cf_gmns *gmns, cf_place place, cf_mode *mode, const char *name, double factor)
{
    const char *path = NULL;
    if (user_names_trips(gmns->model))
        return true;
    gmns->lists_trips = true;
    if (gmns->demand_file_count == MOST_FILES)
        return CF_REJECT(gmns->model->log, place, "more than %d files are listed", MOST_FILES);
    if (!find_trips(gmns, name, &path))
        return false;
    if (path == NULL) {
        CF_WARN(gmns->model->log, place,
                "the folder has no %.100s, so those trips of '%.60s' are missing", name, mode->id);
        return true;
    }
    mode->has_trips = true;

    gmns->demand_files[gmns->demand_file_count++] =
        (cf_demand_file){mode->id, path, NULL, factor, true};
    return true;
}

static double read_amount(cf_binder *table, size_t column, bool may_be_zero, double usual)
{
    const double value = cf_or_else(cf_cell_number(table, column), usual);
    return isfinite(value) && (value > 0 || (may_be_zero && value == 0))
               ? value
               : cf_reject_cell(&table->sheet, column,
                                may_be_zero ? "must be 0 or more" : "must be above 0");
}

static bool read_mode_table(void *context, cf_binder *table)
{
    cf_gmns *gmns = context;
    const bool lists_files = gmns->draft.dialect == CF_TAPLITE;
    const size_t id = cf_bind_key(table, "mode_type"),
                 name = lists_files ? CF_NO_COLUMN : cf_bind(table, "name", ""),
                 pce = cf_bind_numbers(table, "pce", ""),
                 time = cf_bind_numbers(table, "vot", "toll_factor is 60 over it"),
                 cost = cf_bind_numbers(table, "operating_cost", "in distance_factor"),
                 file = cf_bind(table, "demand_file", ""),
                 active = cf_bind_numbers(table, "activate", "");
    cf_pass_over_columns(table, "occ|person_occupancy", "for reports");
    cf_pass_over_columns(table, "dedicated_shortest_path", "each class has its own routes");
    while (cf_next_row(table)) {
        if (cf_cell_is_off(table, active))
            continue;
        const cf_mode mode = {.id = cf_sheet_id(&table->sheet, id),
                              .name = cf_cell_id(table, name),
                              .pce = read_amount(table, pce, true, 1),
                              .value_of_time = read_amount(table, time, false, USUAL_VALUE_OF_TIME),
                              .cost_per_mile = read_amount(table, cost, true, 0),
                              .place = table->sheet.row.place};
        const char *trips = cf_cell_id(table, file);
        if (!add_mode(gmns, mode) ||
            ((lists_files || *trips != '\0') &&
             !add_file(gmns, mode.place, &gmns->draft.modes[gmns->draft.mode_count - 1],
                       *trips != '\0' ? trips : "demand.csv", 1)))
            return false;
    }
    return true;
}

static bool is_in_base_scenario(const char *list)
{
    return *list == '\0' || (list[0] == '0' && !cf_is_digit(list[1])) || strstr(list, ";0") != NULL;
}

static bool read_file_table(void *context, cf_binder *table)
{
    cf_gmns *gmns = context;
    const size_t file = cf_bind_key(table, "file_name"),
                 period = cf_bind(table, "demand_period", ""),
                 type = cf_bind(table, "mode_type", ""), format = cf_bind(table, "format_type", ""),
                 scale = cf_bind_numbers(table, "scale_factor", ""),
                 scenarios = cf_bind(table, "scenario_index_vector", "scenario 0"),
                 active = cf_bind_numbers(table, "activate", "");
    while (cf_next_row(table)) {
        const char *when = cf_cell_id(table, period), *id = cf_cell_id(table, type);
        const cf_place place = table->sheet.row.place;

        gmns->lists_trips = true;
        if (cf_cell_is_off(table, active) || !is_in_base_scenario(cf_cell_id(table, scenarios)) ||
            (*when != '\0' && gmns->period_name != NULL && !cf_same_word(when, gmns->period_name)))
            continue;
        cf_mode *mode = *id != '\0' ? cf_find_mode(&gmns->draft, id) : gmns->draft.modes;
        if (mode == NULL)
            return CF_REJECT(gmns->model->log, place, "the settings define no mode '%.60s'", id);
        if ((cf_word_index("|column|matrix", cf_cell_id(table, format)) < 0 &&
             !cf_refuse_filled(table, format, "is neither column nor matrix")) ||

            !add_file(gmns, place, mode, cf_sheet_text(&table->sheet, file),
                      read_amount(table, scale, true, 1)))
            return false;
    }
    return true;
}

/* Without a tool's modes, each label is a use. A file without one is of cars, which come first. */
static bool add_labelled_classes(cf_gmns *gmns, const cf_demand_file *files, size_t count)
{
    const char *cars = "auto";
    size_t labelled = 0;
    for (const cf_demand_file *file = files; file < files + count; file++) {
        labelled += file->label != NULL;
        cars = file->label != NULL && cf_is_car_word(file->label) ? file->label : cars;
    }
    if (labelled > 0 && labelled < count && !cf_add_class_of_use(&gmns->draft, cars))
        return false;
    for (size_t i = 0; i < count; i++)
        if (files[i].label != NULL && !cf_add_class_of_use(&gmns->draft, files[i].label))
            return false;
    return true;
}

/* DTALite folders list modes that have no trips, and one mode of cars needs no class. */
static bool add_classes(cf_gmns *gmns, bool has_modes)
{
    cf_demand_file *files = NULL;
    size_t count = 0, with_trips = 0;
    bool is_plain = gmns->draft.dialect == CF_DTALITE;
    const char *option = gmns->model->options.text[CF_OPTION_DEMAND],
               *list = option != NULL ? option : cf_setting_text(gmns->model, "demands", NULL);
    if (list != NULL && cf_setting_find(gmns->model, "hour") == NULL /* labels are not hours */ &&
        !cf_list_demand_files(gmns->model, gmns->pool, list, option == NULL, &files, &count))
        return false;
    if (!has_modes || gmns->draft.modes == NULL)
        return count == 0 || add_labelled_classes(gmns, files, count);
    for (size_t i = 0; i < count; i++) {
        cf_mode *mode =
            files[i].label != NULL ? cf_find_mode(&gmns->draft, files[i].label) : gmns->draft.modes;
        is_plain &= files[i].label == NULL;
        if (mode != NULL)
            mode->has_trips = true;
    }
    for (size_t i = 0; i < gmns->draft.mode_count; i++)
        with_trips += gmns->draft.modes[i].has_trips;
    if (is_plain && with_trips <= 1 && cf_mode_of(&gmns->draft, 0)->pce == 1)
        return true;
    for (const cf_mode *mode = gmns->draft.modes; mode < gmns->draft.modes + gmns->draft.mode_count;
         mode++)
        if ((mode->has_trips || gmns->draft.dialect == CF_TAPLITE ||
             (with_trips == 0 && mode->pce > 0)) &&
            !(cf_model_add(gmns->model, CF_CLASSES, mode->place, mode->id, CF_NONE, CF_NONE) &&
              cf_model_put(gmns->model, CF_CLASSES, "pce", mode->pce)))
            return false;
    return true;
}

bool cf_gmns_read_modes(cf_gmns *gmns)
{
    const cf_table *classes = &gmns->model->tables[CF_CLASSES];
    const cf_mode usual = {"auto", "", 1, USUAL_VALUE_OF_TIME, 0, cf_model_place(gmns->model),
                           false};
    gmns->draft.modes = CF_NEW(gmns->pool, cf_mode, CF_MAX_CLASSES);
    gmns->demand_files = CF_NEW(gmns->pool, cf_demand_file, MOST_FILES);

    if (gmns->pool->failed || !cf_gmns_read_sections(gmns, CF_MODE_SECTION, read_mode_table))
        return false;
    const bool has_modes = gmns->draft.mode_count > 0;
    if ((!has_modes && gmns->draft.dialect != CF_PLAIN_GMNS && !add_mode(gmns, usual)) ||
        !cf_gmns_read_sections(gmns, CF_FILE_SECTION, read_file_table) ||
        (classes->rows == 0 && !add_classes(gmns, has_modes)))
        return false;
    for (size_t i = 0; classes->rows == 0 && i < gmns->demand_file_count; i++)
        gmns->demand_files[i].label = NULL;
    return true;
}

bool cf_gmns_read_demand(cf_gmns *gmns)
{
    cf_demand_file usual = {0};
    const bool is_listed = gmns->lists_trips;
    if (!is_listed &&
        !(user_names_trips(gmns->model) ? cf_folder_find(&gmns->folder, "demand.csv", &usual.path)
                                        : find_trips(gmns, "demand.csv", &usual.path)))
        return false;

    const cf_demand_source source = {
        .files = is_listed ? gmns->demand_files : &usual,
        .file_count = is_listed ? gmns->demand_file_count : usual.path != NULL,
        .advice_if_none = is_listed ? "the folder has none of the demand files that its settings "
                                      "list for the period; name the trips with --demand"
                                    : "the folder has no demand.csv; name the trips with --demand"};
    return cf_read_trips(&gmns->draft, source);
}
