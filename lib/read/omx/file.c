#include "read/omx/file.h"

#ifdef HAVE_HDF5

#include <string.h>

#include "base/input_limits.h"
#include "base/words.h"

enum { MOST_ARRAYS = 5000, MOST_CHUNKS = 1 << 20, ORDINARY_CHUNK_BYTES = 1 << 26 };

bool cf_omx_damaged(const cf_omx *file, const char *what)
{
    return cf_hdf5_fail_to_read(&file->hdf5, file->pool->log, file->place, what,
                                "damaged, and cannot be read");
}

static bool reject_outside(const cf_omx *file, const char *what, const char *how)
{
    return CF_REJECT_OMX(file, "%s %s, and chainflow reads no file but this one; save a plain copy",
                         what, how);
}

// NOLINTBEGIN(readability-non-const-parameter): HDF5 fixes the signature.
static herr_t stop_at_link(const char *parent_file, const char *parent_group, const char *file,
                           const char *object, unsigned *flags, hid_t access, void *met)
{
    (void)parent_file, (void)parent_group, (void)file, (void)object, (void)flags, (void)access;
    *(bool *)met = true;
    return -1;
}
// NOLINTEND(readability-non-const-parameter)

static bool is_built_in(H5Z_filter_t filter)
{
#ifdef H5_HAVE_FILTER_SZIP
    if (filter == H5Z_FILTER_SZIP)
        return true;
#endif
    return filter == H5Z_FILTER_DEFLATE || filter == H5Z_FILTER_SHUFFLE ||
           filter == H5Z_FILTER_FLETCHER32 || filter == H5Z_FILTER_NBIT ||
           filter == H5Z_FILTER_SCALEOFFSET;
}

/* For any other filter, HDF5 would load and run a plugin. */
static bool check_filters(const cf_omx *file, hid_t creation, const char *what)
{
    const int count = file->hdf5.H5Pget_nfilters(creation);
    for (int i = 0; i < count; i++) {
        char name[40] = "";
        const H5Z_filter_t filter = file->hdf5.H5Pget_filter2(creation, (unsigned)i, NULL, NULL,
                                                              NULL, sizeof name - 1, name, NULL);
        if (!is_built_in(filter))
            return CF_REJECT_OMX(file,
                                 "%s is packed by the filter plugin %d%s%s, and chainflow runs "
                                 "none; save it with zlib",
                                 what, filter, *name != '\0' ? ", " : "", name);
    }
    return count >= 0 || cf_omx_damaged(file, what);
}

static bool open_object(cf_omx *file, hid_t parent, const char *name, H5I_type_t kind,
                        const char *what, hid_t *id)
{
    cf_hdf5 *hdf5 = &file->hdf5;
    *id = cf_hdf5_keep(hdf5, hdf5->H5Oopen(parent, name, file->link_access));
    if (file->met_outside_link)
        return reject_outside(file, what, "is an external link to another file");
    if (*id < 0)
        return cf_omx_damaged(file, what);
    return hdf5->H5Iget_type(*id) == kind ||
           CF_REJECT_OMX(file, "%s is not %s, so the file is not OMX", what,
                         kind == H5I_GROUP ? "a group" : "an array");
}

static bool open_group(cf_omx *file, hid_t parent, const char *name, hid_t *id)
{
    cf_hdf5 *hdf5 = &file->hdf5;
    return open_object(file, parent, name, H5I_GROUP, name, id) &&
           check_filters(file, cf_hdf5_keep(hdf5, hdf5->H5Gget_create_plist(*id)), name);
}

static bool list_group(cf_omx *file, const char *path, cf_omx_group *group)
{
    cf_hdf5 *hdf5 = &file->hdf5;
    const htri_t exists = hdf5->H5Lexists(file->root, path, file->link_access);
    H5G_info_t info;
    if (exists <= 0)
        return exists == 0 || cf_omx_damaged(file, path);
    if (!open_group(file, file->root, path, &group->id))
        return false;
    if (hdf5->H5Gget_info(group->id, &info) < 0)
        return cf_omx_damaged(file, path);
    if (info.nlinks > MOST_ARRAYS)
        return CF_REJECT_OMX(file, "%s holds more than the limit of %d arrays", path, MOST_ARRAYS);
    for (hsize_t i = 0; i < info.nlinks; i++) {
        char name[CF_MAX_ID_BYTES + 1];
        const ssize_t length = hdf5->H5Lget_name_by_idx(group->id, ".", H5_INDEX_NAME, H5_ITER_INC,
                                                        i, name, sizeof name, file->link_access);
        if (length > CF_MAX_ID_BYTES)
            return CF_REJECT_OMX(file, "a name in %s is longer than the limit of %d bytes", path,
                                 CF_MAX_ID_BYTES);
        if (length <= 0 || cf_names_find(&group->names, name) != CF_NONE)
            return cf_omx_damaged(file, path);
        if (!cf_names_add(&group->names, file->pool, name))
            return false;
    }
    return true;
}

static hid_t open_image(cf_omx *file, const cf_bytes *image)
{
    cf_hdf5 *hdf5 = &file->hdf5;
    const hid_t access = cf_hdf5_keep(hdf5, hdf5->H5Pcreate(hdf5->file_access));
    char name[CF_HDF5_NAME_SIZE];
    return hdf5->H5Pset_fapl_core(access, image->size, false) < 0 ||
                   hdf5->H5Pset_file_image(access, image->data, image->size) < 0
               ? -1
               : hdf5->H5Fopen(cf_hdf5_memory_name(hdf5, name), CF_HDF5_READ_ONLY, access);
}

bool cf_omx_open(cf_omx *file, cf_pool *pool, const char *path, const cf_bytes *image)
{
    cf_hdf5 *hdf5 = &file->hdf5;
    *file = (cf_omx){
        .pool = pool, .place = {path, 0}, .matrices.noun = "matrix", .lookups.noun = "lookup"};
    if (!cf_hdf5_begin(hdf5, pool->log, file->place))
        return false;
    file->link_access = cf_hdf5_keep(hdf5, hdf5->H5Pcreate(hdf5->link_access));
    if (hdf5->H5Pset_elink_cb(file->link_access, stop_at_link, &file->met_outside_link) < 0)
        return CF_NO_MEMORY(pool->log);
    const hid_t id =
        cf_hdf5_keep(hdf5, image != NULL ? open_image(file, image)
                                         : hdf5->H5Fopen(path, CF_HDF5_READ_ONLY, H5P_DEFAULT));
    if (id < 0)
        return cf_hdf5_fail_to_read(hdf5, pool->log, file->place, "the file",
                                    "damaged, cut short, or open for writing elsewhere");
    return open_group(file, id, "/", &file->root) && list_group(file, "/data", &file->matrices) &&
           list_group(file, "/lookup", &file->lookups) &&
           (file->matrices.names.count > 0 ||
            CF_REJECT_OMX(file,
                          "this HDF5 file has no matrix in /data, where an OMX file keeps them"));
}

uint32_t cf_omx_find(const cf_omx_group *group, const char *name)
{
    uint32_t found = cf_names_find(&group->names, name), alike = 0;
    if (found != CF_NONE)
        return found;
    for (uint32_t i = 0; i < group->names.count; i++)
        if (cf_same_word(cf_names_get(&group->names, i), name)) {
            found = i;
            alike++;
        }
    return alike == 1 ? found : CF_NONE;
}

const char *cf_omx_list(const cf_omx_group *group, const bool *left_out,
                        char text[CF_OMX_LIST_SIZE])
{
    enum { ROOM = 150 };
    size_t more = 0;
    text[0] = '\0';
    for (size_t i = 0; i < group->names.count; i++) {
        if (left_out != NULL && left_out[i])
            continue;
        if (strlen(text) + ROOM > CF_OMX_LIST_SIZE)
            more++;
        else
            cf_append(text, CF_OMX_LIST_SIZE, "%s%.100s", text[0] != '\0' ? ", " : "",
                      cf_names_get(&group->names, i));
    }
    if (more > 0)
        cf_append(text, CF_OMX_LIST_SIZE, " and %zu more", more);
    return text;
}

/* A chunk is unpacked whole, whatever part of it lies within the array. */
static bool check_chunks(const cf_omx *file, cf_omx_array *array, int rank)
{
    array->chunk[1] = 1;
    if (file->hdf5.H5Pget_chunk(array->creation, rank, array->chunk) != rank ||
        array->chunk[0] == 0 || array->chunk[1] == 0)
        return cf_omx_damaged(file, array->label);
    const double cells = (double)array->size[0] * (double)array->size[1],
                 chunk = (double)array->chunk[0] * (double)array->chunk[1];
    if (chunk > 4 * cells && chunk * (double)array->cell_bytes > ORDINARY_CHUNK_BYTES)
        return CF_REJECT_OMX(
            file, "%s is stored in chunks far larger than itself; save a plain copy", array->label);
    return array->size[0] > CF_MAX_OMX_ZONES || cells / chunk <= MOST_CHUNKS ||
           CF_REJECT_OMX(file, "%s is stored in more than %d chunks; save it with larger ones",
                         array->label, MOST_CHUNKS);
}

static bool is_numeric(const cf_hdf5 *hdf5, hid_t type)
{
    const H5T_class_t class = hdf5->H5Tget_class(type);
    const size_t bytes = hdf5->H5Tget_size(type);
    if ((class != H5T_INTEGER && class != H5T_FLOAT) || bytes > CF_OMX_WIDEST_CELL)
        return false;
    const size_t bits = hdf5->H5Tget_precision(type);
    return bits > 0 && (size_t)hdf5->H5Tget_offset(type) + bits <= 8 * bytes;
}

bool cf_omx_open_array(cf_omx *file, const cf_omx_group *group, const char *name,
                       cf_omx_array *array)
{
    cf_hdf5 *hdf5 = &file->hdf5;
    const int rank = group == &file->matrices ? 2 : 1;
    hsize_t size[H5S_MAX_RANK] = {1, 1};
    *array = (cf_omx_array){0};
    cf_format(array->label, sizeof array->label, "the %s '%.100s'", group->noun, name);
    if (!open_object(file, group->id, name, H5I_DATASET, array->label, &array->id))
        return false;
    array->creation = cf_hdf5_keep(hdf5, hdf5->H5Dget_create_plist(array->id));
    if (array->creation < 0)
        return cf_omx_damaged(file, array->label);
    /* Even asking for a virtual array's size may open other files. */
    const H5D_layout_t layout = hdf5->H5Pget_layout(array->creation);
    if (layout == H5D_VIRTUAL)
        return reject_outside(file, array->label, "is a virtual data set, made of other files");
    if (hdf5->H5Pget_external_count(array->creation) != 0)
        return reject_outside(file, array->label, "has external storage in another file");
    if (!check_filters(file, array->creation, array->label))
        return false;
    array->type = cf_hdf5_keep(hdf5, hdf5->H5Dget_type(array->id));
    array->space = cf_hdf5_keep(hdf5, hdf5->H5Dget_space(array->id));
    array->cell_bytes = hdf5->H5Tget_size(array->type);
    const int found = hdf5->H5Sget_simple_extent_dims(array->space, size, NULL);
    if (found < 0 || array->cell_bytes == 0)
        return cf_omx_damaged(file, array->label);
    if (found != rank)
        return CF_REJECT_OMX(file, "%s has %d dimension(s), and must have %d", array->label, found,
                             rank);
    array->is_numeric = is_numeric(hdf5, array->type);
    memcpy(array->size, size, sizeof array->size);
    return layout != H5D_CHUNKED || check_chunks(file, array, rank);
}

bool cf_omx_attribute(cf_omx *file, hid_t object, const char *name, size_t count, double *values)
{
    cf_hdf5 *hdf5 = &file->hdf5;
    const size_t kept = hdf5->kept_count;
    const hid_t id = cf_hdf5_keep(hdf5, hdf5->H5Aopen(object, name, H5P_DEFAULT));
    const bool found = id >= 0 && is_numeric(hdf5, cf_hdf5_keep(hdf5, hdf5->H5Aget_type(id))) &&
                       hdf5->H5Sget_simple_extent_npoints(
                           cf_hdf5_keep(hdf5, hdf5->H5Aget_space(id))) == (hssize_t)count &&
                       hdf5->H5Aread(id, hdf5->real, values) >= 0;
    cf_hdf5_release(hdf5, kept);
    return found;
}

#endif
