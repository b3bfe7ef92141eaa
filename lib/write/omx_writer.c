/* The file is made in memory, so that a full disk is met where it is for any other file: HDF5
 * cannot close a file after a failed write. Its chunks are packed here, on the run's threads. */
#include "write/omx_writer.h"

#include "base/hdf5_call.h"

#ifndef HAVE_HDF5

bool cf_put_omx(cf_output *out, const cf_model *model, const cf_omx_content *content)
{
    (void)content;
    return cf_hdf5_check(model->log, (cf_place){out->path, 0});
}

#else

#include <string.h>

#include <zlib.h>

#include "base/input_limits.h"
#include "base/team.h"
#include "problem/zones.h"

enum { CHUNK_CELLS = 1 << 15, BATCH = 32, LEVEL = 1, FILE_STEP = 1 << 20 };

typedef struct writer {
    cf_hdf5 hdf5;
    cf_pool pool;
    cf_place place;
    const cf_omx_content *content;
    cf_team *team;
    size_t zones, chunk_rows, chunk_cells, chunk_count, packed_room;
    hid_t file, link_creation;
    /* The batch of chunks in hand: */
    size_t matrix, first_chunk;
    double *rows;          /* one for each worker */
    unsigned char *planes; /* a chunk for each worker */
    unsigned char *packed; /* `packed_room` bytes for each chunk */
    size_t sizes[BATCH];   /* 0 if zlib had no memory */
} writer;

static bool fail(const writer *self)
{
    return cf_hdf5_fail(&self->hdf5, self->pool.log, CF_ERROR_IO, self->place, "cannot write");
}

/* Whether two of the first bytes are alike about as seldom as random ones are. */
static bool is_noise(const unsigned char *bytes, size_t count)
{
    enum { SAMPLE = 4096, VALUES = 256 };
    size_t seen[VALUES] = {0}, alike = 0;
    if (count < SAMPLE)
        return false;
    for (size_t i = 0; i < SAMPLE; i++)
        alike += seen[bytes[i]]++;
    return alike * VALUES < (size_t)SAMPLE * SAMPLE * 3 / 5;
}

/* The low bytes of computed reals do not pack, and trying takes most of the time. */
static size_t deflate_planes(unsigned char *planes, size_t plane_size, unsigned char *packed,
                             size_t room)
{
    z_stream stream = {.next_out = packed, .avail_out = (uInt)room};
    int outcome = deflateInit(&stream, LEVEL);
    for (size_t byte = 0; outcome == Z_OK && byte < sizeof(double); byte++) {
        unsigned char *plane = planes + byte * plane_size;
        outcome = deflateParams(&stream, is_noise(plane, plane_size) ? Z_NO_COMPRESSION : LEVEL,
                                Z_DEFAULT_STRATEGY);
        stream.next_in = plane;
        stream.avail_in = (uInt)plane_size;
        if (outcome == Z_OK)
            outcome = deflate(&stream, byte + 1 < sizeof(double) ? Z_NO_FLUSH : Z_FINISH);
    }
    (void)deflateEnd(&stream);
    return outcome == Z_STREAM_END ? stream.total_out : 0;
}

static void shuffle(unsigned char *restrict planes, size_t plane_size,
                    const unsigned char *restrict cells, size_t count)
{
    for (size_t byte = 0; byte < sizeof(double); byte++)
        for (size_t cell = 0; cell < count; cell++)
            planes[byte * plane_size + cell] = cells[cell * sizeof(double) + byte];
}

static void pack_chunk(void *context, size_t index, size_t worker)
{
    writer *self = context;
    const size_t zones = self->zones, first = (self->first_chunk + index) * self->chunk_rows;
    double *cells = self->rows + worker * zones;
    unsigned char *planes = self->planes + worker * self->chunk_cells * sizeof(double);
    for (size_t row = 0; row < self->chunk_rows; row++) {
        if (first + row < zones)
            self->content->fill(self->content->context, self->matrix, first + row, cells);
        else
            memset(cells, 0, zones * sizeof *cells);
        shuffle(planes + row * zones, self->chunk_cells, (const unsigned char *)cells, zones);
    }
    self->sizes[index] = deflate_planes(
        planes, self->chunk_cells, self->packed + index * self->packed_room, self->packed_room);
}

static bool put_chunks(writer *self, hid_t matrix)
{
    for (self->first_chunk = 0; self->first_chunk < self->chunk_count; self->first_chunk += BATCH) {
        const size_t left = self->chunk_count - self->first_chunk,
                     count = left < BATCH ? left : BATCH;
        cf_parallel_for(self->team, count, pack_chunk, self);
        for (size_t i = 0; i < count; i++) {
            const hsize_t offset[2] = {(self->first_chunk + i) * self->chunk_rows, 0};
            if (self->sizes[i] == 0)
                return CF_NO_MEMORY(self->pool.log);
            if (self->hdf5.H5Dwrite_chunk(matrix, H5P_DEFAULT, 0, offset, self->sizes[i],
                                          self->packed + i * self->packed_room) < 0)
                return fail(self);
        }
    }
    return true;
}

/* Properties for something new, without the time at which it was made. */
static hid_t timeless(cf_hdf5 *hdf5, hid_t kind)
{
    const hid_t creation = cf_hdf5_keep(hdf5, hdf5->H5Pcreate(kind));
    return hdf5->H5Pset_obj_track_times(creation, false) < 0 ? -1 : creation;
}

static hid_t add_group(writer *self, const char *name)
{
    cf_hdf5 *hdf5 = &self->hdf5;
    return cf_hdf5_keep(hdf5, hdf5->H5Gcreate2(self->file, name, H5P_DEFAULT,
                                               timeless(hdf5, hdf5->group_creation), H5P_DEFAULT));
}

static hid_t make_space(cf_hdf5 *hdf5, int rank, size_t size)
{
    return cf_hdf5_keep(hdf5, hdf5->H5Screate_simple(rank, (hsize_t[]){size, size}, NULL));
}

static bool put_matrices(writer *self)
{
    cf_hdf5 *hdf5 = &self->hdf5;
    const cf_names *names = self->content->matrices;
    const hid_t group = add_group(self, "data"), creation = timeless(hdf5, hdf5->set_creation),
                space = make_space(hdf5, 2, self->zones);
    if (hdf5->H5Pset_chunk(creation, 2, (hsize_t[]){self->chunk_rows, self->zones}) < 0 ||
        hdf5->H5Pset_shuffle(creation) < 0 || hdf5->H5Pset_deflate(creation, LEVEL) < 0)
        return fail(self);
    const size_t kept = hdf5->kept_count;
    for (; self->matrix < names->count; self->matrix++) {
        const hid_t matrix = cf_hdf5_keep(
            hdf5, hdf5->H5Dcreate2(group, cf_names_get(names, self->matrix), hdf5->real, space,
                                   self->link_creation, creation, H5P_DEFAULT));
        if (matrix < 0)
            return fail(self);
        if (!put_chunks(self, matrix))
            return false;
        cf_hdf5_release(hdf5, kept);
    }
    return true;
}

static hid_t text_type(cf_hdf5 *hdf5, size_t width, H5T_cset_t characters)
{
    const hid_t type = cf_hdf5_keep(hdf5, hdf5->H5Tcopy(hdf5->text));
    return hdf5->H5Tset_size(type, width) < 0 || hdf5->H5Tset_strpad(type, H5T_STR_NULLPAD) < 0 ||
                   hdf5->H5Tset_cset(type, characters) < 0
               ? -1
               : type;
}

/* Whole numbers if all the ids are, of 32 bits if they fit; or else text. */
static bool put_lookup(writer *self)
{
    cf_hdf5 *hdf5 = &self->hdf5;
    const cf_names *ids = self->content->zones;
    int64_t *numbers = CF_NEW(&self->pool, int64_t, ids->count);
    bool are_numbers = true, are_small = true;
    size_t width = 1;
    for (size_t z = 0; numbers != NULL && z < ids->count; z++) {
        const size_t length = strlen(cf_names_get(ids, z));
        width = length > width ? length : width;
        are_numbers &= cf_id_as_number(cf_names_get(ids, z), &numbers[z]);
        are_small &= numbers[z] >= INT32_MIN && numbers[z] <= INT32_MAX;
    }
    char *texts = cf_pool_alloc(&self->pool, ids->count, width);
    if (self->pool.failed)
        return false;
    for (size_t z = 0; z < ids->count; z++)
        memcpy(texts + z * width, cf_names_get(ids, z), strlen(cf_names_get(ids, z)));
    const hid_t given = are_numbers ? hdf5->int64 : text_type(hdf5, width, H5T_CSET_UTF8),
                group = add_group(self, "lookup"), space = make_space(hdf5, 1, ids->count),
                creation = timeless(hdf5, hdf5->set_creation),
                lookup = cf_hdf5_keep(
                    hdf5,
                    hdf5->H5Dcreate2(group, "zone", are_numbers && are_small ? hdf5->int32 : given,
                                     space, H5P_DEFAULT, creation, H5P_DEFAULT));
    return hdf5->H5Dwrite(lookup, given, H5S_ALL, H5S_ALL, H5P_DEFAULT,
                          are_numbers ? (void *)numbers : texts) >= 0 ||
           fail(self);
}

static bool put_attribute(writer *self, const char *name, hid_t type, hid_t space,
                          const void *value)
{
    cf_hdf5 *hdf5 = &self->hdf5;
    const hid_t id = cf_hdf5_keep(
        hdf5, hdf5->H5Acreate2(self->file, name, type, space, H5P_DEFAULT, H5P_DEFAULT));
    return hdf5->H5Awrite(id, type, value) >= 0 || fail(self);
}

static bool begin_file(writer *self)
{
    static const char OMX_VERSION[] = "0.2";
    cf_hdf5 *hdf5 = &self->hdf5;
    const int32_t shape[2] = {(int32_t)self->zones, (int32_t)self->zones};
    const hid_t access = cf_hdf5_keep(hdf5, hdf5->H5Pcreate(hdf5->file_access)),
                creation = timeless(hdf5, hdf5->file_creation);
    char name[CF_HDF5_NAME_SIZE];
    self->link_creation = cf_hdf5_keep(hdf5, hdf5->H5Pcreate(hdf5->link_creation));
    if (hdf5->H5Pset_fapl_core(access, FILE_STEP, false) < 0 ||
        hdf5->H5Pset_char_encoding(self->link_creation, H5T_CSET_UTF8) < 0)
        return fail(self);
    self->file = cf_hdf5_keep(
        hdf5, hdf5->H5Fcreate(cf_hdf5_memory_name(hdf5, name), CF_HDF5_TRUNCATE, creation, access));
    const hid_t text = text_type(hdf5, strlen(OMX_VERSION), H5T_CSET_ASCII);
    return put_attribute(self, "OMX_VERSION", text, cf_hdf5_keep(hdf5, hdf5->H5Screate(H5S_SCALAR)),
                         OMX_VERSION) &&
           put_attribute(self, "SHAPE", hdf5->int32, make_space(hdf5, 1, 2), shape);
}

static bool put_image(writer *self, cf_output *out)
{
    const cf_hdf5 *hdf5 = &self->hdf5;
    const ssize_t size = hdf5->H5Fflush(self->file, H5F_SCOPE_LOCAL) < 0
                             ? -1
                             : hdf5->H5Fget_file_image(self->file, NULL, 0);
    if (size < 0)
        return fail(self);
    char *image = CF_NEW(&self->pool, char, (size_t)size);
    if (image == NULL)
        return false;
    if (hdf5->H5Fget_file_image(self->file, image, (size_t)size) != size)
        return fail(self);
    cf_put_bytes(out, image, (size_t)size);
    return true;
}

static bool plan_chunks(writer *self, const cf_model *model)
{
    enum { OVERHEAD = 1024 };
    const size_t zones = self->zones;
    if (zones == 0 || zones > CF_MAX_OMX_ZONES)
        return CF_REJECT(model->log, self->place,
                         "there are %zu zones, and an OMX file may have 1 to %d", zones,
                         CF_MAX_OMX_ZONES);
    self->chunk_rows = (CHUNK_CELLS - 1) / zones + 1;
    self->chunk_rows = self->chunk_rows < zones ? self->chunk_rows : zones;
    self->chunk_cells = self->chunk_rows * zones;
    self->chunk_count = (zones - 1) / self->chunk_rows + 1;
    self->packed_room = compressBound(self->chunk_cells * sizeof(double)) + OVERHEAD;
    self->team = cf_team_create(&self->pool, (size_t)cf_option_threads(&model->options));
    const size_t batch = self->chunk_count < BATCH ? self->chunk_count : BATCH,
                 workers = cf_team_workers(self->team, batch);
    self->rows = CF_NEW(&self->pool, double, workers *zones);
    self->planes = cf_pool_alloc(&self->pool, workers * self->chunk_cells, sizeof(double));
    self->packed = cf_pool_alloc(&self->pool, batch, self->packed_room);
    return !self->pool.failed;
}

bool cf_put_omx(cf_output *out, const cf_model *model, const cf_omx_content *content)
{
    writer self = {.pool = {.log = model->log},
                   .place = {out->path, 0},
                   .content = content,
                   .zones = content->zones->count};
    const bool ok = cf_hdf5_begin(&self.hdf5, model->log, self.place) &&
                    plan_chunks(&self, model) && begin_file(&self) && put_lookup(&self) &&
                    put_matrices(&self) && put_image(&self, out);
    cf_hdf5_end(&self.hdf5);
    cf_team_destroy(self.team);
    cf_pool_clear(&self.pool);
    return ok;
}

#endif
