/* Trips from the matrices of an OMX file. */
#include "read/omx/file.h"
#include "read/trips/trips.h"

#ifndef HAVE_HDF5

bool cf_read_omx_trips(const cf_trips *trips, const cf_omx_request *request)
{
    return cf_hdf5_check(trips->model->log, (cf_place){request->path, 0});
}

#else

#include "base/input_limits.h"
#include "model/parameter.h"
#include "problem/classes.h"

/* Some programs pad their matrices with zones that are not in use. */
enum { MOST_SPARE_ZONES = 5000 };

typedef struct reader {
    cf_model *model;
    const cf_omx_request *request;
    cf_omx file;
    cf_team *team;
    cf_names ids;
    bool has_ids;
    /* For the matrix in hand: */
    const char *name;
    cf_trips *trips;
    cf_omx_array matrix;
    uint32_t *ends; /* by zone; CF_NONE for one that the network lacks */
    bool has_missing;
    double missing; /* the value that then stands for none */
    size_t missing_count;
} reader;

static bool check_shape(reader *self)
{
    const cf_omx_array *matrix = &self->matrix;
    const double rows = (double)matrix->size[0], columns = (double)matrix->size[1];
    const size_t nodes = self->model->tables[CF_NODES].rows;

    double stated[2];
    if (!matrix->is_numeric)
        return CF_REJECT_OMX(&self->file, "%s does not hold numbers", matrix->label);
    if (rows != columns)
        return CF_REJECT_OMX(&self->file,
                             "%s is %.0f by %.0f, and a matrix of trips must be square",
                             matrix->label, rows, columns);
    if (rows > CF_MAX_OMX_ZONES)
        return CF_REJECT_OMX(&self->file, "%s has %.0f zones, past the limit of %d", matrix->label,
                             rows, CF_MAX_OMX_ZONES);
    if (matrix->size[0] > nodes + MOST_SPARE_ZONES)
        return CF_REJECT_OMX(
            &self->file, "%s has %.0f zones, and the network only %zu nodes; is it for another?",
            matrix->label, rows, nodes);
    if (cf_omx_attribute(&self->file, self->file.root, "SHAPE", 2, stated) &&
        (stated[0] != rows || stated[1] != columns))
        return CF_REJECT_OMX(&self->file,
                             "%s is %.0f by %.0f, but the file's SHAPE is %.0f by %.0f",
                             matrix->label, rows, columns, stated[0], stated[1]);
    return !self->has_ids || self->ids.count == matrix->size[0] ||
           CF_REJECT_OMX(&self->file, "%s has %.0f zones, and the matrix before it has %zu",
                         matrix->label, rows, self->ids.count);
}

/* A zone without trips is still one for skims, so that they have the shape of the trips. */
static bool mark_zone(cf_model *model, uint32_t node)
{
    const double *marks = cf_table_values(&model->tables[CF_NODES], "zone");
    return (marks != NULL && !isnan(marks[node])) ||
           cf_table_set(&model->tables[CF_NODES], &model->pool, node, "zone", 1);
}

static bool find_ends(reader *self)
{
    cf_trips *trips = self->trips;
    self->ends = CF_NEW(trips->pool, uint32_t, self->ids.count);
    for (size_t z = 0; self->ends != NULL && z < self->ids.count; z++) {
        const char *id = cf_names_get(&self->ids, z);
        self->ends[z] = CF_NONE;
        if (cf_is_trip_end(trips, id) &&
            !(cf_find_trip_end(trips, self->file.place, id, &self->ends[z]) &&
              (trips->ends != NULL || mark_zone(self->model, self->ends[z]))))
            return false;
    }
    return self->ends != NULL;
}

static bool reject_cell(const reader *self, size_t origin, size_t destination, double amount)
{
    const char *from = cf_names_get(&self->ids, origin),
               *to = cf_names_get(&self->ids, destination);
    char cell[CF_MESSAGE_SIZE / 4], number[40] = "NaN";
    if (!isnan(amount))
        cf_format(number, sizeof number, "%.15g", amount);
    cf_format(cell, sizeof cell, "%s has %s from the zone '%.60s' to '%.60s' (row %zu, column %zu)",
              self->matrix.label, number, from, to, origin + 1, destination + 1);
    if (!cf_range_holds(CF_RANGE_NON_NEGATIVE, amount))
        return CF_REJECT_OMX(&self->file, "%s; trips must be %s", cell,
                             cf_range_text(CF_RANGE_NON_NEGATIVE));
    return CF_REJECT_OMX(&self->file,
                         "%s, but the network has no zone '%.60s'; add it, or choose other ids "
                         "with the setting omx_lookup",
                         cell, self->ends[origin] == CF_NONE ? from : to);
}

/* The matrix and its attribute NA may be of different widths. A diagonal is often left unfilled. */
static bool is_missing(const reader *self, double amount, bool is_diagonal)
{
    if (isnan(amount))
        return is_diagonal || (self->has_missing && isnan(self->missing));
    return self->has_missing && (amount == self->missing ||
                                 (isfinite(self->missing) &&
                                  fabs(amount - self->missing) <= fabs(self->missing) * 0x1p-24));
}

static bool take_rows(void *context, size_t first, size_t end, const double *cells)
{
    reader *self = context;
    cf_table *demands = &self->model->tables[CF_DEMANDS];
    const size_t zones = self->ids.count;
    for (size_t origin = first; origin < end; origin++, cells += zones)
        for (size_t destination = 0; destination < zones; destination++) {
            const double amount = cells[destination];
            if (amount == 0)
                continue;
            if (is_missing(self, amount, origin == destination)) {
                self->missing_count++;
                continue;
            }
            const uint32_t from = self->ends[origin], to = self->ends[destination];
            if (!(amount > 0 && amount < INFINITY) || from == CF_NONE || to == CF_NONE)
                return reject_cell(self, origin, destination, amount);
            if (!cf_table_add_row(demands, &self->model->pool, self->file.place, from, to))
                return false;
            demands->columns[0].values[demands->rows - 1] = amount;
        }
    return true;
}

static void tell_of_gaps(const reader *self, bool is_first_matrix)
{
    size_t lacking = 0, first = 0;
    for (size_t z = 0; z < self->ids.count; z++)
        if (self->ends[z] == CF_NONE && lacking++ == 0)
            first = z;
    if (lacking > 0 && is_first_matrix)
        CF_TELL(self->model->log, self->file.place,
                "%zu zone(s) without trips, '%.60s' the first, are not in the network", lacking,
                cf_names_get(&self->ids, first));
    if (self->missing_count > 0)
        CF_TELL(self->model->log, self->file.place,
                "%zu cell(s) of %s are marked as missing, by its attribute NA or by NaN on the "
                "diagonal; they are taken as 0",
                self->missing_count, self->matrix.label);
}

static void find_missing(reader *self)
{
    cf_omx *file = &self->file;
    self->has_missing = cf_omx_attribute(file, self->matrix.id, "NA", 1, &self->missing) ||
                        cf_omx_attribute(file, file->root, "NA", 1, &self->missing);
    if (!self->has_missing && file->hdf5.H5Aexists(self->matrix.id, "NA") > 0)
        CF_WARN(self->model->log, file->place,
                "the attribute NA of %s is not one number, so it marks no cell as missing",
                self->matrix.label);
    /* A narrow real holds only the nearest that it has. */
    double cell[CF_OMX_WIDEST_CELL / sizeof(double)] = {self->missing};
    if (file->hdf5.H5Tget_class(self->matrix.type) == H5T_FLOAT &&
        file->hdf5.H5Tconvert(file->hdf5.real, self->matrix.type, 1, cell, NULL, H5P_DEFAULT) >=
            0 &&
        file->hdf5.H5Tconvert(self->matrix.type, file->hdf5.real, 1, cell, NULL, H5P_DEFAULT) >= 0)
        self->missing = *cell;
}

static bool read_matrix(cf_trips *trips, void *context)
{
    reader *self = context;
    cf_model *model = self->model;
    cf_omx *file = &self->file;
    const bool is_first = !self->has_ids;
    self->trips = trips;
    self->missing_count = 0;
    trips->has_distinct_pairs = true;
    trips->heading = CF_ZONE_HEADING;
    if (!cf_omx_open_array(file, &file->matrices, self->name, &self->matrix) ||
        !check_shape(self) ||
        (is_first && !cf_omx_zone_ids(file, model, self->matrix.size[0], &self->ids)))
        return false;
    self->has_ids = true;
    find_missing(self);
    if (!find_ends(self) ||
        !cf_table_column(&model->tables[CF_DEMANDS], &model->pool, "amount", &(size_t){0}) ||
        !cf_omx_read_rows(file, &self->matrix, self->team, take_rows, self))
        return false;
    tell_of_gaps(self, is_first);
    return true;
}

static bool add_matrix(reader *self, cf_trips trips, uint32_t matrix)
{
    const size_t kept = self->file.hdf5.kept_count;
    char remark[CF_LABEL_SIZE] = "";
    self->name = cf_names_get(&self->file.matrices.names, matrix);
    if (trips.class == CF_NONE)
        trips.class = cf_class_named(self->model, self->name);
    if (trips.class != CF_NONE)
        cf_class_remark(self->model, trips.class, remark);
    const bool ok = self->request->add(self->request->sum, trips, read_matrix, self) &&
                    cf_applied(self->model, self->file.place, self->name, "trips%s", remark);
    cf_hdf5_release(&self->file.hdf5, kept);
    return ok;
}

static bool reject_choice(const reader *self)
{
    const cf_omx_request *request = self->request;
    char names[CF_OMX_LIST_SIZE];
    cf_omx_list(&self->file.matrices, NULL, names);
    if (request->matrix != NULL)
        return CF_REJECT_OMX(&self->file, "the file has no matrix '%.100s'; it has %s",
                             request->matrix, names);
    return CF_REJECT_OMX(&self->file,
                         "the file has several matrices (%s); choose one as FILE#MATRIX", names);
}

static bool add_by_class(reader *self, const cf_trips *trips)
{
    const cf_names *classes = &self->model->tables[CF_CLASSES].ids;
    const cf_omx_group *matrices = &self->file.matrices;
    bool *is_taken = CF_NEW(trips->pool, bool, matrices->names.count);
    size_t taken = 0;
    for (size_t c = 0; is_taken != NULL && c < classes->count; c++) {
        const uint32_t matrix = cf_omx_find(matrices, cf_names_get(classes, c));
        if (matrix == CF_NONE)
            continue;
        if (!add_matrix(self, *trips, matrix))
            return false;
        is_taken[matrix] = true;
        taken++;
    }
    if (is_taken == NULL || taken == 0)
        return is_taken != NULL && reject_choice(self);
    for (size_t c = 0; c < classes->count; c++)
        if (cf_omx_find(matrices, cf_names_get(classes, c)) == CF_NONE)
            CF_TELL(self->model->log, self->file.place, "no matrix is named like the class '%s'",
                    cf_names_get(classes, c));
    char names[CF_OMX_LIST_SIZE];
    if (taken < matrices->names.count)
        CF_WARN(self->model->log, self->file.place,
                "these matrices are named like no class, and are not read: %s; add one as "
                "CLASS=FILE#MATRIX",
                cf_omx_list(matrices, is_taken, names));
    for (size_t m = 0; m < matrices->names.count; m++)
        if (!is_taken[m])
            (void)cf_passed_over(self->model, self->file.place, cf_names_get(&matrices->names, m),
                                 "named like no class");
    return true;
}

static bool add_chosen(reader *self, const cf_trips *trips)
{
    const cf_omx_request *request = self->request;
    const cf_omx_group *matrices = &self->file.matrices;
    if (request->matrix == NULL && matrices->names.count == 1)
        return add_matrix(self, *trips, 0);
    const char *name = request->matrix != NULL ? request->matrix : request->label;
    if (name == NULL)
        return add_by_class(self, trips);
    const uint32_t matrix = cf_omx_find(matrices, name);
    return matrix != CF_NONE ? add_matrix(self, *trips, matrix) : reject_choice(self);
}

bool cf_read_omx_trips(const cf_trips *trips, const cf_omx_request *request)
{
    reader self = {
        .model = trips->model,
        .request = request,
        .team = cf_team_create(trips->pool, (size_t)cf_option_threads(&trips->model->options))};
    if (self.team == NULL)
        return false;
    const bool ok = cf_omx_open(&self.file, trips->pool, request->path, request->image) &&
                    add_chosen(&self, trips);
    cf_hdf5_end(&self.file.hdf5);
    cf_team_destroy(self.team);
    return ok;
}

#endif
