#include "read/saved.h"

#include <string.h>
#include <unistd.h>

#include <jansson.h>

#include "base/c_locale.h"
#include "model/both_ways.h"
#include "model/parameter.h"

#include "read/text/file.h"

static double number_in(const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

static bool take_summary(cf_pool *pool, const json_t *object, cf_saved_summary *summary)
{
    const char *status = json_string_value(json_object_get(object, "status")),
               *cost = json_string_value(json_object_get(object, "cost"));
    *summary = (cf_saved_summary){.objective = number_in(object, "objective"),
                                  .gap = number_in(object, "gap"),
                                  .links = number_in(object, "links")};
    for (size_t i = 0; i < CF_SAVED_TOTALS; i++)
        summary->totals[i] = number_in(object, cf_saved_total_name(i));
    cf_format(summary->cost, sizeof summary->cost, "%s", cost != NULL ? cost : "");
    cf_format(summary->status, sizeof summary->status, "%s", status != NULL ? status : "");
    const char *hour = json_string_value(json_object_get(object, "hour"));
    cf_format(summary->hour, sizeof summary->hour, "%s", hour != NULL ? hour : "");
    const char *routes = json_string_value(json_object_get(object, "routes"));
    if (routes != NULL && strcmp(routes, "chosen") == 0)
        summary->chosen_routes = number_in(object, "variables");
    const json_t *files = json_object_get(object, "files");
    for (size_t i = 0; i < json_array_size(files); i++) {
        const char *name = json_string_value(json_array_get(files, i));
        if (name != NULL && cf_names_enter(&summary->files, pool, name) == CF_NONE)
            return false;
    }
    return true;
}

bool cf_read_saved_summary(cf_pool *pool, const char *folder, bool required,
                           cf_saved_summary *summary)
{
    const char *path = cf_pool_join(pool, folder, "/", "summary.json");
    cf_file file = {0};
    if (required)
        path = cf_file_named(pool, path);
    if (path == NULL || (required && access(path, F_OK) == 0 &&
                         !cf_file_load(pool, path, &file, &(struct stat){0})))
        return false;
    json_error_t error;
    const cf_locale saved = cf_locale_enter();
    json_t *object = file.data != NULL ? json_loadb(file.data, file.size, 0, &error)
                                       : json_load_file(path, 0, &error);
    cf_locale_leave(saved);
    if (object == NULL && required)
        return CF_REJECT(pool->log, ((cf_place){path, error.line > 0 ? (uint32_t)error.line : 0}),
                         "%s; give a folder that a run wrote with -o", error.text);
    const bool ok = take_summary(pool, object, summary);
    json_decref(object);
    return ok;
}

static bool file_exists(cf_pool *pool, const char *folder, const char *file)
{
    const char *path = cf_pool_join(pool, folder, "/", file);
    if (path == NULL || access(path, F_OK) == 0)
        return path != NULL;
    /* A run removes the earlier run's tables but not gzipped ones, so its summary must vouch. */
    cf_saved_summary summary;
    return cf_file_find(pool, path) != NULL &&
           cf_read_saved_summary(pool, folder, false, &summary) &&
           (summary.files.count == 0 || cf_names_find(&summary.files, file) != CF_NONE);
}

bool cf_open_saved_table(cf_sheet *sheet, cf_model *model, cf_pool *pool, const char *folder,
                         const char *file, const char *key)
{
    const char *path = cf_pool_join(pool, folder, "/", file);
    cf_binder table = {.model = model, .pool = pool, .naming = {.table = CF_FOLDER_TABLE}};
    cf_text text;
    if (path != NULL && file_exists(pool, folder, file))
        path = cf_file_named(pool, path);
    if (path == NULL || pool->failed || !cf_text_load(model, pool, path, &text) ||
        !cf_binder_open(&table, text, key))
        return false;
    *sheet = table.sheet;
    /* Whatever the model's own tables use, results are written with decimal points. */
    sheet->mark_settled = sheet->separator == ',';
    sheet->mark = sheet->mark_settled ? CF_MARK_POINT : CF_MARK_UNKNOWN;
    return true;
}

size_t cf_saved_column_of(cf_sheet *sheet, const char *name, bool is_required)
{
    const size_t column = cf_sheet_column(sheet, name);
    for (size_t c = column + 1; column != CF_NO_COLUMN && c < sheet->header.count; c++)
        if (strcmp(sheet->names[c], sheet->names[column]) == 0)
            (void)CF_REJECT_HEADER(sheet, "the column '%s' is repeated; keep one", name);
    if (is_required)
        (void)cf_sheet_require(sheet, column, name);
    return column;
}

/* Ids alone would not show that a table is of another network, or from before a renumbering. */
static bool check_ends(cf_sheet *sheet, const cf_model *model, const size_t columns[2],
                       uint32_t link)
{
    const cf_table *links = &model->tables[CF_LINKS];
    const char *from = cf_sheet_id(sheet, columns[0]), *to = cf_sheet_id(sheet, columns[1]),
               *tail = cf_model_id(model, CF_NODES, links->from[link]),
               *head = cf_model_id(model, CF_NODES, links->to[link]);
    return *from == '\0' || *to == '\0' || (strcmp(from, tail) == 0 && strcmp(to, head) == 0) ||
           (strcmp(from, head) == 0 && strcmp(to, tail) == 0) ||
           CF_REJECT_ROW(sheet,
                         "the link '%s' joins '%s' and '%s' here, but '%s' and '%s' in the model; "
                         "is the table another model's?",
                         cf_model_id(model, CF_LINKS, link), from, to, tail, head);
}

static double read_in_range(cf_sheet *sheet, size_t column, cf_table_id table, const char *id,
                            cf_range range)
{
    const double value = cf_sheet_number(sheet, column);
    if (!isnan(value) && !cf_range_holds(range, value))
        (void)CF_REJECT_ROW(sheet, "the %s '%s' has %s = %.15g; it must be %s",
                            cf_table_noun(table), id, sheet->names[column], value,
                            cf_range_text(range));
    return value;
}

/* A column of a table that has a row for each of the model's links, constraints or variables. A
 * missing row gives NaN. Rows that the model does not have are counted in *strangers, or are an
 * error if that is NULL. `reserves`, unless NULL, takes any column of that name. */
static double *read_by_id(cf_sheet *sheet, const cf_model *model, cf_table_id table,
                          const char *name, cf_range range, size_t *strangers, double *reserves)
{
    const size_t ids = cf_saved_column_of(sheet, "id", true),
                 column = cf_saved_column_of(sheet, name, true),
                 reserve =
                     reserves != NULL ? cf_saved_column_of(sheet, "reserve", false) : CF_NO_COLUMN,
                 ends[] = {cf_sheet_column(sheet, "from"), cf_sheet_column(sheet, "to")};
    double *values = cf_pool_filled(sheet->pool, model->tables[table].rows, NAN);
    while (values != NULL && cf_sheet_next(sheet)) {
        const char *id = cf_sheet_id(sheet, ids);
        uint32_t row = cf_names_find(&model->tables[table].ids, id);
        if (row == CF_NONE && strangers != NULL) {
            ++*strangers;
            continue;
        }
        if ((row == CF_NONE && !cf_model_find_named(model, table, sheet->row.place, id, &row)) ||
            (table == CF_LINKS && strangers == NULL && !check_ends(sheet, model, ends, row)))
            return NULL;
        if (!isnan(values[row]))
            (void)CF_REJECT_ROW(sheet, "the %s '%s' has a row already; keep one",
                                cf_table_noun(table), id);
        values[row] = read_in_range(sheet, column, table, id, range);
        if (reserves != NULL)
            reserves[row] =
                cf_or_else(read_in_range(sheet, reserve, table, id, CF_RANGE_WHOLE), reserves[row]);
    }
    return cf_no_error(model) ? values : NULL;
}

static double *read_way(cf_sheet *sheet, const cf_model *model, const cf_saved_column *column,
                        bool is_reverse)
{
    const char *name = cf_way_heading(sheet->pool, column->name, is_reverse);
    sheet->rest = sheet->body;
    sheet->required_count = 0;
    return name == NULL
               ? NULL
               : read_by_id(sheet, model, CF_LINKS, name, column->range, &(size_t){0}, NULL);
}

/* Where a row has both directions, each link takes the value of its own. */
static bool unfold(cf_sheet *sheet, const cf_model *model, cf_saved_column *column)
{
    cf_both_ways ways;
    if (!cf_find_both_ways(model, sheet->pool, &ways))
        return false;
    if (ways.rows == 0 || cf_sheet_column(sheet, "flow_ba") == CF_NO_COLUMN)
        return true;
    const double *ab = read_way(sheet, model, column, false),
                 *ba = ab == NULL ? NULL : read_way(sheet, model, column, true);
    for (size_t row = 0; ba != NULL && row < ways.rows; row++) {
        const uint32_t link = cf_naming_link(&ways, row);
        const double sum = ab[link] + ba[link];
        if (column->required && cf_is_summed_over_ways(column->name) &&
            fabs(sum - column->values[link]) > 1e-9 * fabs(sum)) {
            cf_log_error(model->log, CF_ERROR_MISMATCH, (cf_place){sheet->header.place.file, 0},
                         "the %s of the link '%s' is %.15g, but its two directions add up to %.15g",
                         column->name, cf_model_id(model, CF_LINKS, link), column->values[link],
                         sum);
            return false;
        }
        if (ways.ab[row] != CF_NONE)
            column->values[ways.ab[row]] = ab[link];
        if (ways.ba[row] != CF_NONE)
            column->values[ways.ba[row]] = ba[link];
    }
    return ba != NULL;
}

static bool name_demands(const cf_saved *saved)
{
    const bool ok = cf_result_name_demands(saved->run);
    saved->run->view.tables[CF_DEMANDS].ids = *cf_result_ids(saved->run, CF_DEMANDS);
    return ok;
}

static bool give_column(const cf_saved *saved, cf_pool *pool, cf_saved_column *column)
{
    char file[32];
    cf_sheet sheet;
    const char *own = cf_table_name(column->table),
               *name = column->file != NULL ? column->file : own;
    cf_format(file, sizeof file, "%s.csv", name);
    if (column->table == CF_DEMANDS && !name_demands(saved))
        return false;
    if (!column->required && !file_exists(pool, saved->folder, file))
        return !pool->failed;
    if (!cf_open_saved_table(&sheet, saved->run->model, pool, saved->folder, file, "id"))
        return false;
    if (!column->required && cf_sheet_column(&sheet, column->name) == CF_NO_COLUMN)
        return true;
    column->values = read_by_id(&sheet, &saved->run->view, column->table, column->name,
                                column->range, &column->strangers, NULL);
    return column->values != NULL && (column->table != CF_LINKS || strcmp(name, own) != 0 ||
                                      unfold(&sheet, &saved->run->view, column));
}

typedef struct route_reader {
    cf_sheet sheet;
    size_t demand, links, flow; /* its columns */
    size_t capacity, link_capacity;
    const cf_names *demand_ids, *link_ids;
} route_reader;

static bool read_route(route_reader *in, cf_route_list *routes)
{
    cf_pool *pool = in->sheet.pool;
    const size_t r = routes->count++;
    if (r + 1 >= in->capacity) {
        in->capacity = 2 * in->capacity + 64;
        if (!cf_pool_resize(pool, &routes->demand, in->capacity, sizeof *routes->demand) ||
            !cf_pool_resize(pool, &routes->line, in->capacity, sizeof *routes->line) ||
            !cf_pool_resize(pool, &routes->flow, in->capacity, sizeof *routes->flow) ||
            !cf_pool_resize(pool, &routes->first_link, in->capacity, sizeof *routes->first_link))
            return false;
    }
    routes->demand[r] = cf_names_find(in->demand_ids, cf_sheet_id(&in->sheet, in->demand));
    routes->line[r] = in->sheet.row.place.line;
    size_t end = routes->first_link[r];
    for (char *list = cf_sheet_list(&in->sheet, in->links); list != NULL; end++) {
        if (!CF_GROW(pool, routes->links, in->link_capacity, end + 1))
            return false;
        routes->links[end] = cf_names_find(in->link_ids, cf_next_listed_id(&in->sheet, &list));
    }
    routes->first_link[r + 1] = end;
    routes->flow[r] = cf_sheet_number(&in->sheet, in->flow);
    return true;
}

static bool give_routes(const cf_saved *saved, cf_pool *pool, bool required, cf_route_list *routes)
{
    cf_model *model = saved->run->model;
    route_reader in = {.demand_ids = cf_result_ids(saved->run, CF_DEMANDS),
                       .link_ids = cf_result_ids(saved->run, CF_LINKS)};
    *routes = (cf_route_list){0};
    if (!required && !file_exists(pool, saved->folder, "routes.csv"))
        return !pool->failed;
    routes->first_link = CF_NEW(pool, size_t, 1);
    routes->links = CF_NEW(pool, uint32_t, 0);
    bool ok = !pool->failed && name_demands(saved) &&
              cf_open_saved_table(&in.sheet, model, pool, saved->folder, "routes.csv", "demand");
    in.demand = cf_saved_column_of(&in.sheet, "demand", ok);
    in.links = cf_saved_column_of(&in.sheet, "links", ok);
    in.flow = cf_saved_column_of(&in.sheet, "flow", ok);
    routes->file = in.sheet.header.place.file;
    while (ok && cf_sheet_next(&in.sheet))
        ok = read_route(&in, routes);
    return ok && cf_no_error(model);
}

static bool give_restart(const cf_saved *saved, cf_pool *pool, cf_bytes *bytes, cf_place *place)
{
    *place = (cf_place){cf_pool_join(pool, saved->folder, "/", "restart.bin"), 0};
    if (place->file == NULL)
        return false;
    if (!file_exists(pool, saved->folder, "restart.bin"))
        return !pool->failed && CF_REJECT(pool->log, *place,
                                          "there is no such file; a warm start needs a folder that "
                                          "a solve with generated routes wrote with -o");
    cf_file file = {.is_binary = true};
    place->file = cf_file_named(pool, place->file);
    if (place->file == NULL || !cf_file_load(pool, place->file, &file, &(struct stat){0}))
        return false;
    *bytes = (cf_bytes){(unsigned char *)file.data, file.size, file.capacity};
    return true;
}

cf_saved cf_saved_in_folder(const char *folder, cf_result *run)
{
    return (cf_saved){NULL, folder, run, give_column, give_routes, give_restart};
}

/* Circuits that were designed for some of the routes behave quite differently under all of them. */
static bool warn_of_other_routes(const cf_model *model, cf_pool *pool, const char *path)
{
    const char *slash = strrchr(path, '/');
    const char *folder = slash != NULL ? cf_pool_part(pool, path, slash) : ".";
    cf_saved_summary summary;
    if (folder == NULL || !cf_read_saved_summary(pool, folder, false, &summary))
        return false;
    if (summary.chosen_routes > 0 && summary.chosen_routes != (double)model->tables[CF_ROUTES].rows)
        CF_WARN(model->log, ((cf_place){path, 0}),
                "the design in this folder kept %.0f routes, and the model has %zu; to measure "
                "that design, give %s/design.cfm as the model",
                summary.chosen_routes, model->tables[CF_ROUTES].rows, folder);
    return true;
}

double *cf_read_circuits(cf_result *run, cf_pool *pool, const char *path, double *reserves)
{
    const cf_model *model = &run->view;
    cf_text text;
    cf_binder table = {run->model, pool, {.table = CF_FOLDER_TABLE}, .is_in_folder = true};
    struct stat status;
    if (!cf_text_load(run->model, pool, path, &text) ||
        !cf_binder_open(&table, text, "id|circuits") || !warn_of_other_routes(model, pool, path))
        return NULL;
    if (cf_bind(&table, "reserve", "") == CF_NO_COLUMN)
        for (size_t c = 0; c < table.sheet.header.count; c++)
            cf_tell_of_unknown(&table, c, " and is ignored");
    if (stat(path, &status) == 0)
        run->input = cf_pool_copy(&run->pool, &(cf_input){status.st_dev, status.st_ino}, 1,
                                  sizeof(cf_input));
    double *circuits =
        read_by_id(&table.sheet, model, CF_LINKS, "circuits", CF_RANGE_WHOLE, NULL, reserves);
    char label[CF_LABEL_SIZE];
    for (size_t link = 0; circuits != NULL && link < model->tables[CF_LINKS].rows; link++)
        if (isnan(circuits[link]) && cf_no_error(model))
            (void)CF_REJECT_HEADER(
                &table.sheet,
                "the table lacks %s; if it is a design's, give the same --set as for that, and "
                "otherwise list every link, with 0 for one that has no circuits",
                cf_model_label(model, CF_LINKS, link, label));
    return cf_no_error(model) ? circuits : NULL;
}
