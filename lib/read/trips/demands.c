#include "read/trips/demands.h"

#include <string.h>

#include "model/costs.h"
#include "model/hours.h"
#include "model/parameter.h"
#include "model/schema.h"
#include "model/text_cells.h"
#include "problem/classes.h"

/* Files that add up. */
typedef struct batch {
    cf_model *model;
    const cf_demand_source *source;
    const cf_demand_file *files, *file; /* the second is the one in hand */
    size_t count;
    bool is_native, by_hour;
} batch;

/* The demands stay, for their ids, routes and other columns. So do hours, beside those to come. */
static void drop_amounts(const batch *self)
{
    cf_model *model = self->model;
    cf_table *demands = &model->tables[CF_DEMANDS];
    const size_t before = demands->column_count;
    for (size_t c = before; c-- > 0;) {
        const char *hour = cf_hour_of_column(demands->columns[c].name);
        bool is_replaced = !self->by_hour || hour == NULL;
        for (size_t i = 0; !is_replaced && i < self->count; i++)
            is_replaced = cf_same_word(hour, self->files[i].label);
        if (is_replaced && cf_holds_amounts(&demands->columns[c]))
            cf_table_drop_column(demands, &model->pool, c);
    }
    if (demands->rows > 0 && demands->column_count < before)
        CF_TELL_MODEL(model, "the %s take the place of the model's own amounts",
                      self->by_hour ? "hours' tables" : "demand files");
}

/* Roads have classes. They have hours only for the setting `hour` to choose from. */
static bool labels_are_hours(const cf_model *model)
{
    const cf_cost *cost = cf_cost_named(model, cf_setting_text(model, "cost", ""));
    return model->tables[CF_CLASSES].rows == 0 &&
           (cost == NULL || cf_cost_parameter(cost, "links", "time") == NULL ||
            cf_setting_find(model, "hour") != NULL);
}

static bool check_hours(batch *self)
{
    for (size_t i = 0; i < self->count; i++)
        self->by_hour |= self->files[i].label != NULL && labels_are_hours(self->model);
    for (const cf_demand_file *file = self->files;
         self->by_hour && file != CF_END(self->files, self->count); file++) {
        if (file->label == NULL)
            return CF_REJECT(self->model->log, ((cf_place){file->path, 0}),
                             "this table has no hour, and others have; give it as HOUR=FILE");
        for (const cf_demand_file *other = self->files; other < file; other++)
            if (cf_same_word(other->label, file->label))
                return CF_REJECT(self->model->log, ((cf_place){file->path, 0}),
                                 "the hour '%s' has a table already; keep one", file->label);
    }
    return true;
}

static bool find_class(const batch *self, const cf_demand_file *file, uint32_t *class)
{
    const cf_names *ids = &self->model->tables[CF_CLASSES].ids;
    const bool is_named = file->label != NULL && !self->by_hour;
    *class = is_named ? cf_class_named(self->model, file->label) : CF_NONE;
    if (!is_named || *class != CF_NONE)
        return true;
    char names[CF_MESSAGE_SIZE / 2] = "";
    for (size_t c = 0; c < ids->count; c++)
        cf_append(names, sizeof names, "%s%s", c > 0 ? ", " : "it has ", cf_names_get(ids, c));
    return CF_REJECT(
        self->model->log, ((cf_place){file->path, 0}), "the model has no class '%.100s'; %s",
        file->label,
        ids->count > 0
            ? names
            : "list the classes under [classes], or in a file that the setting classes names");
}

/* Once tables are added up, a fault could no longer be traced to its line. */
static bool check_amounts(const cf_trips *trips)
{
    const cf_model *model = trips->model;
    const cf_table *table = &model->tables[CF_DEMANDS];
    bool has_amounts = table->rows == 0;
    for (const cf_column *column = table->columns;
         column != CF_END(table->columns, table->column_count); column++) {
        has_amounts |= cf_holds_amounts(column);
        for (size_t row = 0, end = cf_holds_amounts(column) ? table->rows : 0; row < end; row++)
            if (!cf_range_holds(CF_RANGE_NON_NEGATIVE, column->values[row]))
                return CF_REJECT(model->log, cf_table_place(table, row),
                                 "the %s from '%s' to '%s' must be %s", column->name,
                                 cf_model_id(model, CF_NODES, table->from[row]),
                                 cf_model_id(model, CF_NODES, table->to[row]),
                                 cf_range_text(CF_RANGE_NON_NEGATIVE));
    }
    return has_amounts || CF_REJECT(model->log, ((cf_place){table->file, 0}),
                                    "the table has no column 'amount' to add to the others");
}

static bool put_class(const cf_trips *trips, cf_place file)
{
    cf_model *model = trips->model;
    cf_table *table = &model->tables[CF_DEMANDS];
    if (trips->class == CF_NONE) {
        if (model->tables[CF_CLASSES].rows > 1 && !trips->is_native &&
            cf_text_cells(model, CF_DEMANDS, "class") == NULL)
            CF_TELL(model->log, file,
                    "these trips are of the first class, '%s'; CLASS=FILE names another",
                    cf_model_id(model, CF_CLASSES, 0));
        return true;
    }
    const char *id = cf_model_id(model, CF_CLASSES, trips->class);
    size_t column;
    double number;
    if (!cf_text_number(model, file, id, &number) ||
        !cf_text_column(model, CF_DEMANDS, "class", &column))
        return false;
    double *cells = table->columns[column].values;
    for (size_t row = 0; row < table->rows; row++) {
        if (!isnan(cells[row]) && !cf_same_word(cf_text_at(model, cells, row), id))
            return CF_REJECT(model->log, cf_table_place(table, row),
                             "this row is of the class '%.100s', and the file is given for '%s'; "
                             "give it without a class",
                             cf_text_at(model, cells, row), id);
        cells[row] = number;
    }
    return true;
}

static bool read_table(cf_trips *trips, cf_trip_reader read, void *context, cf_place file)
{
    cf_model *model = trips->model;
    const cf_trip_ends *ends = trips->ends;
    cf_table *table = &model->tables[CF_DEMANDS];
    trips->heading = "";
    if (!read(trips, context))
        return false;
    for (size_t c = 0; trips->factor != 1 && c < table->column_count; c++)
        for (size_t k = 0, end = cf_holds_amounts(&table->columns[c]) ? table->rows : 0; k < end;
             k++)
            table->columns[c].values[k] *= trips->factor;
    return (ends == NULL || ends->settle(ends->context, table, trips->heading)) &&
           put_class(trips, file) &&
           (trips->has_distinct_pairs || cf_note_repeated_pairs(model, trips->pool));
}

static bool add_table(void *summed, cf_trips trips, cf_trip_reader read, void *context)
{
    const batch *self = summed;
    const cf_demand_file *file = self->file;
    cf_model *model = self->model;
    cf_table *demands = &model->tables[CF_DEMANDS];
    const cf_table sum = *demands;
    const bool had_ids = model->has_demand_ids, is_first = sum.rows == 0 && !self->by_hour;

    uint32_t *classes = NULL;
    *demands = (cf_table){0};
    model->has_demand_ids = false;
    bool ok = read_table(&trips, read, context, (cf_place){file->path, 0}) &&
              ((is_first && trips.is_alone) ||
               (check_amounts(&trips) && cf_classify_demands(model, trips.pool, &classes)));
    if (is_first)
        return ok;
    const cf_addend addend = {*demands, model->has_demand_ids, classes,
                              self->by_hour ? file->label : NULL};
    *demands = sum;
    model->has_demand_ids = had_ids;
    ok = ok && cf_add_to_demands(model, &addend);
    cf_table_release(&addend.table, &model->pool);
    return ok;
}

typedef struct text_file {
    cf_text text;
    cf_tntp_tags *tags;
} text_file;

static bool read_text(cf_trips *trips, void *context)
{
    const text_file *file = context;
    cf_table *demands = &trips->model->tables[CF_DEMANDS];
    if (cf_is_repetita_trips(&file->text))
        return cf_read_repetita_trips(trips, file->text);
    if (cf_is_tntp_trips(&file->text))
        return cf_check_text_kind(trips->model->log, &file->text, true) &&
               cf_read_tntp_trips(trips, file->tags, file->text);
    /* A table of zeros still gives the amounts. */
    return cf_read_trip_table(trips, file->text) &&
           (demands->rows > 0 || demands->column_count > 0 ||
            cf_table_column(demands, &trips->model->pool, "amount", &(size_t){0}));
}

static bool add_file(batch *self, cf_pool *pool, const cf_demand_file *file)
{
    cf_model *model = self->model;
    cf_trips trips = {model,
                      pool,
                      self->source->ends,
                      self->is_native,
                      .is_alone = self->count == 1,
                      .factor = file->is_scaled ? file->factor : 1};
    text_file text = {.tags = self->source->tags};
    cf_bytes image;
    bool is_omx;
    self->file = file;
    if (!find_class(self, file, &trips.class) ||
        !cf_load_text_or_hdf5(model, pool, file->path, &text.text, &is_omx, &image))
        return false;
    if (is_omx)
        return cf_read_omx_trips(
            &trips, &(cf_omx_request){text.text.place.file, image.data != NULL ? &image : NULL,
                                      file->matrix, file->label, add_table, self});
    if (file->matrix != NULL)
        return CF_REJECT(model->log, ((cf_place){file->path, 0}),
                         "#%.100s picks a matrix of an OMX file, and this is none", file->matrix);
    return add_table(self, trips, read_text, &text);
}

static bool add_up(batch *self)
{
    bool ok = check_hours(self);
    if (ok && self->count > 0)
        drop_amounts(self);
    for (size_t i = 0; ok && i < self->count; i++) {
        cf_pool pool = {.log = self->model->log};
        ok = add_file(self, &pool, &self->files[i]);
        cf_pool_clear(&pool);
    }
    return ok;
}

static bool add_listed(cf_model *model, cf_pool *pool, const cf_demand_source *source,
                       const char *list, bool is_setting)
{
    batch self = {.model = model, .source = source, .is_native = is_setting && !model->translated};
    cf_demand_file *files;
    if (!cf_list_demand_files(model, pool, list, is_setting, &files, &self.count))
        return false;
    self.files = files;
    return add_up(&self);
}

static bool read_section(cf_trips *trips, void *text)
{
    return cf_read_trip_table(trips, *(cf_text *)text);
}

bool cf_read_demands(cf_model *model, cf_pool *pool, const cf_demand_source *source)
{
    const cf_setting *setting = cf_setting_find(model, "demands");
    const char *option = model->options.text[CF_OPTION_DEMAND];
    cf_trips own = {model, pool, source->ends, .is_native = true, .class = CF_NONE, .factor = 1};
    if (source->section != NULL && !read_table(&own, read_section, source->section, CF_NOWHERE))
        return false;
    if (setting == NULL && option == NULL) {
        model->advice_on_demands = source->file_count == 0 ? source->advice_if_none : NULL;
        return add_up(&(batch){
            .model = model, .source = source, .files = source->files, .count = source->file_count});
    }
    return (setting == NULL || add_listed(model, pool, source, setting->value, true)) &&
           (option == NULL || add_listed(model, pool, source, option, false));
}
