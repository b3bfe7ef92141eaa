/* The ids of the zones that an OMX file's rows and columns stand for. */
#include "read/omx/file.h"

#ifdef HAVE_HDF5

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/input_limits.h"
#include "base/number.h"
#include "model/reading.h"
#include "model/schema.h"

typedef struct reader {
    cf_omx *file;
    cf_omx_array lookup;
    cf_pool pool;
    size_t zones;
    cf_names *ids;
} reader;

/* An entry that is missing is no zone's, and may repeat. */
static bool add_id(reader *self, const char *id)
{
    char gap[2 * CF_NUMBER_SIZE];
    cf_format(gap, sizeof gap, "NA at %zu", self->ids->count + 1);
    id = *id != '\0' ? id : gap;
    const uint32_t earlier = cf_names_find(self->ids, id);
    if (earlier != CF_NONE)
        return CF_REJECT_OMX(self->file,
                             "%s has the zone '%.60s' twice, at %u and %zu; give each its own id",
                             self->lookup.label, id, earlier + 1, self->ids->count + 1);
    return cf_names_add(self->ids, self->file->pool, id);
}

static void *read_cells(reader *self, hid_t type, size_t cell_bytes, hid_t transfer)
{
    void *cells = cf_pool_alloc(&self->pool, self->zones, cell_bytes);
    if (cells == NULL ||
        self->file->hdf5.H5Dread(self->lookup.id, type, H5S_ALL, H5S_ALL, transfer, cells) >= 0)
        return cells;
    (void)cf_omx_damaged(self->file, self->lookup.label);
    return NULL;
}

static bool read_numbers(reader *self)
{
    const cf_hdf5 *hdf5 = &self->file->hdf5;
    const hid_t type = hdf5->H5Tget_class(self->lookup.type) == H5T_FLOAT     ? hdf5->real
                       : hdf5->H5Tget_sign(self->lookup.type) == H5T_SGN_NONE ? hdf5->uint64
                                                                              : hdf5->int64;
    const union cell {
        double real;
        int64_t whole;
        uint64_t natural;
    } *cells = read_cells(self, type, sizeof *cells, H5P_DEFAULT);
    double missing = NAN;
    (void)cf_omx_attribute(self->file, self->lookup.id, "NA", 1, &missing);
    for (size_t z = 0; cells != NULL && z < self->zones; z++) {
        const double value = type == hdf5->real    ? cells[z].real
                             : type == hdf5->int64 ? (double)cells[z].whole
                                                   : (double)cells[z].natural;
        char id[2 * CF_NUMBER_SIZE];
        if (isnan(value) || value == missing)
            *id = '\0';
        else if (type == hdf5->real)
            cf_format(id, sizeof id, "%.16g", cells[z].real + 0.0);
        else if (type == hdf5->int64)
            cf_format(id, sizeof id, "%" PRId64, cells[z].whole);
        else
            cf_print_whole(id, cells[z].natural);
        if (!add_id(self, id))
            return false;
    }
    return cells != NULL;
}

static bool read_fixed_texts(reader *self)
{
    const size_t width = self->lookup.cell_bytes;
    if (width > CF_MAX_ID_BYTES + 1)
        return CF_REJECT_OMX(self->file, "the ids of %s are longer than the limit of %d bytes",
                             self->lookup.label, CF_MAX_ID_BYTES);
    const char *cells = read_cells(self, self->lookup.type, width, H5P_DEFAULT);
    for (size_t z = 0; cells != NULL && z < self->zones; z++) {
        char id[CF_MAX_ID_BYTES + 2];
        memcpy(id, cells + z * width, width);
        id[width] = '\0';
        if (!add_id(self, cf_trim(id)))
            return false;
    }
    return cells != NULL;
}

static void *allocate_text(size_t size, void *pool)
{
    return size > CF_MAX_ID_BYTES + 1 ? NULL : CF_NEW(pool, char, size + 1);
}

static void release_text(void *text, void *pool)
{
    cf_pool_release(pool, text);
}

static bool read_varying_texts(reader *self)
{
    cf_hdf5 *hdf5 = &self->file->hdf5;
    const hid_t transfer = cf_hdf5_keep(hdf5, hdf5->H5Pcreate(hdf5->transfer));
    if (hdf5->H5Pset_vlen_mem_manager(transfer, allocate_text, &self->pool, release_text,
                                      &self->pool) < 0)
        return CF_NO_MEMORY(self->pool.log);
    char **cells = read_cells(self, self->lookup.type, sizeof *cells, transfer);
    for (size_t z = 0; cells != NULL && z < self->zones; z++)
        if (!add_id(self, cells[z] != NULL ? cf_trim(cells[z]) : ""))
            return false;
    return cells != NULL;
}

static bool read_lookup(reader *self, cf_model *model, const char *name)
{
    cf_omx *file = self->file;
    const cf_hdf5 *hdf5 = &file->hdf5;
    const cf_omx_array *lookup = &self->lookup;
    if (!cf_omx_open_array(file, &file->lookups, name, &self->lookup))
        return false;
    if (lookup->size[0] != self->zones)
        return CF_REJECT_OMX(file, "%s has %.0f zones, and the matrices have %zu", lookup->label,
                             (double)lookup->size[0], self->zones);
    if (file->lookups.names.count > 1 && cf_setting_find(model, "omx_lookup") != NULL &&
        hdf5->H5Aexists(lookup->id, "DIM") > 0 &&
        !cf_refuse(model, file->place, "DIM",
                   "the attribute DIM says that %s is for the rows or the columns alone, and "
                   "chainflow takes one lookup for both",
                   lookup->label))
        return false;
    if (!cf_applied(model, file->place, name, "the zones' ids"))
        return false;
    if (lookup->is_numeric)
        return read_numbers(self);
    if (hdf5->H5Tget_class(lookup->type) != H5T_STRING)
        return CF_REJECT_OMX(file, "%s holds neither numbers nor text", lookup->label);
    return hdf5->H5Tis_variable_str(lookup->type) > 0 ? read_varying_texts(self)
                                                      : read_fixed_texts(self);
}

/* Where all have the same ids in the same order, there is nothing to choose. */
static bool read_only_lookup(reader *self, cf_model *model)
{
    cf_omx *file = self->file;
    const cf_names *lookups = &file->lookups.names, *first = self->ids;
    const size_t kept = file->hdf5.kept_count;
    bool same = read_lookup(self, model, cf_names_get(lookups, 0));
    for (size_t i = 1; same && i < lookups->count; i++) {
        cf_names other = {0};
        self->ids = &other;
        cf_hdf5_release(&file->hdf5, kept);
        same = read_lookup(self, model, cf_names_get(lookups, i)) &&
               other.text_size == first->text_size &&
               (other.text_size == 0 || memcmp(other.text, first->text, other.text_size) == 0);
    }
    self->ids = NULL;
    if (same || lookups->count == 1 || model->log->code == CF_ERROR_MEMORY)
        return same;
    char names[CF_OMX_LIST_SIZE];
    cf_log_reset(model->log);
    return CF_REJECT_OMX(
        file, "the file has several lookups (%s); set omx_lookup to the one with the zones' ids",
        cf_omx_list(&file->lookups, NULL, names));
}

static bool read_ids(reader *self, cf_model *model)
{
    const cf_omx_group *lookups = &self->file->lookups;
    const cf_setting *setting = cf_setting_find(model, "omx_lookup");
    char names[CF_OMX_LIST_SIZE];
    if (setting == NULL && lookups->names.count > 0)
        return read_only_lookup(self, model);
    const uint32_t chosen = setting != NULL ? cf_omx_find(lookups, setting->value) : CF_NONE;
    if (chosen != CF_NONE)
        return read_lookup(self, model, cf_names_get(&lookups->names, chosen));
    if (setting == NULL)
        CF_TELL(model->log, self->file->place,
                "the file has no lookup, so its zones are numbered from 1");
    else if (!cf_same_word(setting->value, "none"))
        return CF_REJECT_OMX(
            self->file, "the file has no lookup '%.100s', which omx_lookup names; it has %s",
            setting->value, lookups->names.count > 0 ? cf_omx_list(lookups, NULL, names) : "none");
    char id[CF_NUMBER_SIZE];
    while (self->ids->count < self->zones && cf_no_error(model)) {
        cf_print_whole(id, self->ids->count + 1);
        (void)add_id(self, id);
    }
    return cf_no_error(model);
}

bool cf_omx_zone_ids(cf_omx *file, cf_model *model, size_t zones, cf_names *ids)
{
    reader self = {.file = file, .pool = {.log = model->log}, .zones = zones, .ids = ids};
    const size_t kept = file->hdf5.kept_count;
    const bool ok = read_ids(&self, model);
    cf_hdf5_release(&file->hdf5, kept);
    cf_pool_clear(&self.pool);
    return ok;
}

#endif
