/* Adds tables of trips to the model's demands, pair by pair. */
#include <string.h>

#include "model/hours.h"
#include "problem/classes.h"
#include "read/trips/trips.h"

typedef struct slot {
    uint32_t successor; /* the first demand with the pair, plus one; 0 in an empty slot */
    uint8_t class;
    bool is_repeated;
} slot;

typedef struct adder {
    cf_model *model;
    const cf_addend *addend;
    cf_table *demands;
    cf_pool pool;
    size_t *target;       /* by column of the addend, that of the demands */
    bool *is_summed;      /* by column of the demands */
    bool has_particulars; /* two demands of one pair may differ in more than their amounts */
    slot *slots;          /* NULL where no row can meet a demand */
    size_t mask;
} adder;

static slot *find_slot(const adder *self, uint32_t from, uint32_t to, uint32_t class)
{
    const uint64_t odd = UINT64_C(0x9e3779b97f4a7c15),
                   hash = ((((uint64_t)from << 8 | class) * odd >> 32) + to) * odd >> 32;
    for (size_t at = hash & self->mask;; at = (at + 1) & self->mask) {
        slot *found = &self->slots[at];
        if (found->successor == 0 ||
            (found->class == class && self->demands->from[found->successor - 1] == from &&
             self->demands->to[found->successor - 1] == to))
            return found;
    }
}

static uint32_t class_at(const uint32_t *classes, size_t row)
{
    return classes != NULL ? classes[row] : 0;
}

/* Only the demands of the addend's classes: a table for each class then costs no search. */
static bool index_demands(adder *self)
{
    const cf_table *demands = self->demands;
    const cf_addend *addend = self->addend;
    uint32_t *classes;
    cf_class_set wanted = 0;
    size_t count = 0, size = 1;
    if (!cf_classify_demands(self->model, &self->pool, &classes))
        return false;
    for (size_t row = 0; row < addend->table.rows; row++)
        wanted |= (cf_class_set)1 << class_at(addend->classes, row);
    for (size_t k = 0; k < demands->rows; k++)
        count += wanted >> class_at(classes, k) & 1;
    if (count == 0 && addend->hour == NULL)
        return true;
    while (size <= 3 * (count + addend->table.rows) / 2)
        size *= 2;
    self->mask = size - 1;
    self->slots = CF_NEW(&self->pool, slot, size);
    for (uint32_t k = 0; self->slots != NULL && k < demands->rows; k++) {
        const uint32_t class = class_at(classes, k);
        if ((wanted >> class & 1) == 0)
            continue;
        slot *found = find_slot(self, demands->from[k], demands->to[k], class);
        *found = found->successor == 0 ? (slot){k + 1, (uint8_t) class, false}
                                       : (slot){found->successor, found->class, true};
    }
    return self->slots != NULL;
}

static bool bind_column(adder *self, const cf_column *column, size_t *target)
{
    cf_model *model = self->model;
    const cf_place file = {self->addend->table.file, 0};
    const char *hour = cf_hour_of_column(column->name);
    const size_t known = self->demands->column_count;
    if (self->addend->hour != NULL && strcmp(column->name, "amount") != 0)
        return CF_REJECT(
            model->log, file,
            "an hour's table gives amounts alone; move the column '%s' to the model's demands",
            column->name);
    hour = hour != NULL ? hour : self->addend->hour;
    if (!(hour != NULL ? cf_add_hour(model, file, hour, target)
                       : cf_table_column(self->demands, &model->pool, column->name, target)))
        return false;
    self->demands->columns[*target].is_text = column->is_text;
    for (size_t k = 0; *target == known && cf_holds_amounts(column) && k < self->demands->rows; k++)
        self->demands->columns[*target].values[k] = 0;
    return true;
}

static bool bind_columns(adder *self)
{
    const cf_table *table = &self->addend->table;
    self->target = CF_NEW(&self->pool, size_t, table->column_count);
    for (size_t c = 0; c < table->column_count; c++)
        if (self->target == NULL || !bind_column(self, &table->columns[c], &self->target[c]))
            return false;
    self->is_summed = CF_NEW(&self->pool, bool, self->demands->column_count);
    self->has_particulars = self->model->has_demand_ids || self->addend->hour != NULL;
    for (size_t c = 0; self->is_summed != NULL && c < self->demands->column_count; c++) {
        self->is_summed[c] = cf_holds_amounts(&self->demands->columns[c]);
        self->has_particulars |= !self->is_summed[c] && !self->demands->columns[c].is_text;
    }
    return !self->pool.failed;
}

static bool add_demand(adder *self, size_t row, const char *id)
{
    const cf_table *table = &self->addend->table;
    const cf_place place = cf_table_place(table, row);
    cf_table *demands = self->demands;
    if (!(id != NULL
              ? cf_model_add(self->model, CF_DEMANDS, place, id, table->from[row], table->to[row])
              : cf_table_add_row(demands, &self->model->pool, place, table->from[row],
                                 table->to[row])))
        return false;
    for (size_t c = 0; c < demands->column_count; c++)
        if (self->is_summed[c])
            demands->columns[c].values[demands->rows - 1] = 0;
    return true;
}

static bool find_demand(adder *self, size_t row, uint32_t *demand)
{
    const cf_addend *addend = self->addend;
    const cf_table *table = &addend->table, *demands = self->demands;
    const uint32_t from = table->from[row], to = table->to[row],
                   class = class_at(addend->classes, row);
    const char *id = addend->has_ids ? cf_names_get(&table->ids, row) : NULL;
    *demand = id != NULL ? cf_names_find(&demands->ids, id) : CF_NONE;
    if (*demand != CF_NONE && demands->from[*demand] == from && demands->to[*demand] == to &&
        self->slots != NULL && find_slot(self, from, to, class)->successor != 0)
        return true;
    /* Except in an hour's table, a new id makes a new demand. */
    const bool stands_apart = id != NULL && addend->hour == NULL;
    slot *found = self->slots == NULL || stands_apart ? NULL : find_slot(self, from, to, class);
    if (found != NULL && found->is_repeated && self->has_particulars)
        return CF_REJECT(
            self->model->log, cf_table_place(table, row),
            "the model has several demands from '%s' to '%s'; list this %s with their ids",
            cf_model_id(self->model, CF_NODES, from), cf_model_id(self->model, CF_NODES, to),
            addend->hour != NULL ? "hour's traffic" : "table's amounts");
    if (found != NULL && found->successor != 0) {
        *demand = found->successor - 1;
        return true;
    }
    *demand = (uint32_t)demands->rows;
    if (found != NULL)
        *found = (slot){*demand + 1, (uint8_t) class, false};
    return add_demand(self, row, id);
}

static bool add_row(adder *self, size_t row)
{
    const cf_table *table = &self->addend->table;
    uint32_t demand;
    if (!find_demand(self, row, &demand))
        return false;
    for (size_t c = 0; c < table->column_count; c++) {
        const double value = table->columns[c].values[row];
        double *cell = &self->demands->columns[self->target[c]].values[demand];
        char label[CF_LABEL_SIZE];
        if (self->is_summed[self->target[c]])
            *cell += value;
        else if (isnan(*cell))
            *cell = value;
        else if (!isnan(value) && value != *cell && !table->columns[c].is_text)
            return CF_REJECT(self->model->log, cf_table_place(table, row),
                             "the %s of %s is %.15g here, and was %.15g; keep one",
                             table->columns[c].name,
                             cf_model_label(self->model, CF_DEMANDS, demand, label), value, *cell);
    }
    return true;
}

bool cf_add_to_demands(cf_model *model, const cf_addend *addend)
{
    adder self = {.model = model,
                  .addend = addend,
                  .demands = &model->tables[CF_DEMANDS],
                  .pool = {.log = model->log}};
    bool ok = bind_columns(&self) && index_demands(&self);
    for (size_t row = 0; ok && row < addend->table.rows; row++)
        ok = add_row(&self, row);
    cf_pool_clear(&self.pool);
    return ok;
}
