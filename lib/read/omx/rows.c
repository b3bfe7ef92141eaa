/* HDF5 unpacks on one thread, and does not check what size a chunk unpacks to. So chunks that are
 * packed in the usual way, shuffled and then deflated, are taken raw and unpacked here. */
#include "read/omx/file.h"

#ifdef HAVE_HDF5

#include <string.h>

#include <zlib.h>

#include "base/parallel.h"

enum { USUAL_BAND_BYTES = 1 << 21, MOST_BAND_BYTES = 1 << 28, USUAL_BAND_CHUNKS = 1 << 12 };

typedef struct chunk {
    hsize_t offset[2];
    size_t start, size; /* in `packed` */
    uint32_t skipped;   /* a bit for each filter that was not applied */
    int outcome;        /* zlib's */
} chunk;

typedef struct reader {
    cf_omx *file;
    const cf_omx_array *matrix;
    cf_pool pool;
    size_t zones, band_rows, chunk_bytes;
    bool is_direct;
    uint32_t shuffle, deflate; /* each filter's bit, or 0 */
    size_t first;              /* the band's first row */
    unsigned char *band;       /* cells as the file has them, with room to become doubles */
    unsigned char *scratch;    /* a chunk for each worker */
    cf_bytes packed;
    chunk *chunks;
    size_t chunk_count, chunk_capacity;
} reader;

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

static bool has_usual_filters(reader *self)
{
    const cf_hdf5 *hdf5 = &self->file->hdf5;
    const hid_t creation = self->matrix->creation;
    const int count = hdf5->H5Pget_nfilters(creation);
    unsigned options;
    for (int i = 0; i < count; i++) {
        unsigned stride = 0;
        const H5Z_filter_t filter =
            hdf5->H5Pget_filter2(creation, (unsigned)i, NULL, &(size_t){1}, &stride, 0, NULL, NULL);
        if (filter == H5Z_FILTER_SHUFFLE && i == 0 && stride == self->matrix->cell_bytes)
            self->shuffle = 1;
        else if (filter == H5Z_FILTER_DEFLATE && i == count - 1)
            self->deflate = 1U << i;
        else
            return false;
    }
    return hdf5->H5Pget_chunk_opts(creation, &options) >= 0 && options == 0;
}

static bool plan_bands(reader *self, const cf_team *team)
{
    const cf_omx_array *matrix = self->matrix;
    const size_t zones = self->zones,
                 row_bytes = zones * (matrix->cell_bytes > sizeof(double) ? matrix->cell_bytes
                                                                          : sizeof(double)),
                 height = matrix->chunk[0] > 0 ? least(matrix->chunk[0], zones) : 1,
                 across = matrix->chunk[0] > 0 ? (zones - 1) / matrix->chunk[1] + 1 : 1,
                 layers =
                     least(USUAL_BAND_BYTES / (height * row_bytes), USUAL_BAND_CHUNKS / across);
    const bool fits = height * row_bytes <= MOST_BAND_BYTES;
    self->band_rows =
        least(zones, fits ? height * (layers > 0 ? layers : 1) : MOST_BAND_BYTES / row_bytes);
    self->chunk_bytes = matrix->chunk[0] * matrix->chunk[1] * matrix->cell_bytes;
    self->is_direct = fits && matrix->chunk[0] > 0 && has_usual_filters(self);
    self->band = cf_pool_alloc(&self->pool, self->band_rows, row_bytes);
    if (self->is_direct)
        self->scratch = cf_pool_alloc(
            &self->pool, cf_team_workers(team, across * ((self->band_rows - 1) / height + 1)),
            self->chunk_bytes);
    return !self->pool.failed;
}

/* Through HDF5, which also knows what stands in a chunk that was never written. */
static bool read_tile(reader *self, const hsize_t offset[2], size_t rows, size_t columns)
{
    cf_hdf5 *hdf5 = &self->file->hdf5;
    const cf_omx_array *matrix = self->matrix;
    const hsize_t size[2] = {least(rows, self->zones - offset[0]),
                             least(columns, self->zones - offset[1])},
                  in_band[2] = {offset[0] - self->first, offset[1]};
    const size_t kept = hdf5->kept_count;
    /* HDF5 leaves the cells as they are if the file states no value for them. */
    for (size_t row = in_band[0]; row < in_band[0] + size[0]; row++)
        memset(self->band + (row * self->zones + offset[1]) * matrix->cell_bytes, 0,
               size[1] * matrix->cell_bytes);
    const hid_t band = cf_hdf5_keep(
        hdf5, hdf5->H5Screate_simple(2, (hsize_t[]){self->band_rows, self->zones}, NULL));
    const bool ok =
        (hdf5->H5Sselect_hyperslab(band, H5S_SELECT_SET, in_band, NULL, size, NULL) >= 0 &&
         hdf5->H5Sselect_hyperslab(matrix->space, H5S_SELECT_SET, offset, NULL, size, NULL) >= 0 &&
         hdf5->H5Dread(matrix->id, matrix->type, band, matrix->space, H5P_DEFAULT, self->band) >=
             0) ||
        cf_omx_damaged(self->file, matrix->label);
    cf_hdf5_release(hdf5, kept);
    return ok;
}

static bool fetch_chunk(reader *self, size_t row, size_t column)
{
    enum { OVERHEAD = 1024 };
    const cf_hdf5 *hdf5 = &self->file->hdf5;
    const cf_omx_array *matrix = self->matrix;
    chunk found = {.offset = {row, column}, .start = self->packed.size};
    hsize_t size;
    if (hdf5->H5Dget_chunk_storage_size(matrix->id, found.offset, &size) < 0 || size == 0)
        return read_tile(self, found.offset, matrix->chunk[0], matrix->chunk[1]);
    if (size > 2 * self->chunk_bytes + OVERHEAD)
        return cf_omx_damaged(self->file, matrix->label);
    found.size = size;
    self->packed.size += found.size;
    if (!CF_GROW(&self->pool, self->packed.data, self->packed.capacity, self->packed.size) ||
        !CF_GROW(&self->pool, self->chunks, self->chunk_capacity, self->chunk_count + 1))
        return false;
    if (hdf5->H5Dread_chunk(matrix->id, H5P_DEFAULT, found.offset, &found.skipped,
                            self->packed.data + found.start) < 0)
        return cf_omx_damaged(self->file, matrix->label);
    self->chunks[self->chunk_count++] = found;
    return true;
}

/* A shuffled chunk has the first bytes of all its cells, then their second bytes, and so on. */
CF_INLINE void unshuffle(unsigned char *restrict cells, const unsigned char *restrict planes,
                         size_t plane_size, size_t count, size_t width)
{
    for (size_t cell = 0; cell < count; cell++)
        for (size_t byte = 0; byte < width; byte++)
            cells[cell * width + byte] = planes[byte * plane_size + cell];
}

static void place_chunk(const reader *self, const chunk *at, const unsigned char *bytes)
{
    const cf_omx_array *matrix = self->matrix;
    const size_t width = matrix->cell_bytes, plane_size = self->chunk_bytes / width,
                 rows = least(matrix->chunk[0], self->zones - at->offset[0]),
                 count = least(matrix->chunk[1], self->zones - at->offset[1]);
    for (size_t row = 0; row < rows; row++) {
        const size_t from = row * matrix->chunk[1];
        unsigned char *cells =
            self->band +
            ((at->offset[0] - self->first + row) * self->zones + at->offset[1]) * width;
        /* The usual widths, as constants, let the loop vectorise. */
        if ((self->shuffle & ~at->skipped) == 0)
            memcpy(cells, bytes + from * width, count * width);
        else if (width == sizeof(double))
            unshuffle(cells, bytes + from, plane_size, count, sizeof(double));
        else if (width == sizeof(float))
            unshuffle(cells, bytes + from, plane_size, count, sizeof(float));
        else
            unshuffle(cells, bytes + from, plane_size, count, width);
    }
}

static void unpack_chunk(void *context, size_t index, size_t worker)
{
    const reader *self = context;
    chunk *at = &self->chunks[index];
    unsigned char *bytes = self->packed.data + at->start;
    uLongf size = at->size;
    if ((self->deflate & ~at->skipped) != 0) {
        unsigned char *unpacked = self->scratch + worker * self->chunk_bytes;
        size = self->chunk_bytes;
        at->outcome = uncompress(unpacked, &size, bytes, at->size);
        bytes = unpacked;
    }
    if (at->outcome == Z_OK && size != self->chunk_bytes)
        at->outcome = Z_DATA_ERROR;
    if (at->outcome == Z_OK)
        place_chunk(self, at, bytes);
}

static bool read_chunks(reader *self, cf_team *team, size_t end)
{
    const cf_omx_array *matrix = self->matrix;
    self->packed.size = self->chunk_count = 0;
    for (size_t row = self->first; row < end; row += matrix->chunk[0])
        for (size_t column = 0; column < self->zones; column += matrix->chunk[1])
            if (!fetch_chunk(self, row, column))
                return false;
    cf_parallel_for(team, self->chunk_count, unpack_chunk, self);
    for (size_t i = 0; i < self->chunk_count; i++)
        if (self->chunks[i].outcome != Z_OK)
            return self->chunks[i].outcome == Z_MEM_ERROR
                       ? CF_NO_MEMORY(self->pool.log)
                       : CF_REJECT_OMX(self->file,
                                       "%s is damaged at its row %zu, and cannot be read",
                                       matrix->label, (size_t)self->chunks[i].offset[0] + 1);
    return true;
}

bool cf_omx_read_rows(cf_omx *file, const cf_omx_array *matrix, cf_team *team,
                      cf_omx_row_taker take, void *context)
{
    reader self = {
        .file = file, .matrix = matrix, .pool = {.log = file->pool->log}, .zones = matrix->size[0]};
    bool ok = self.zones == 0 || plan_bands(&self, team);
    for (; ok && self.first < self.zones; self.first += self.band_rows) {
        const size_t end = least(self.first + self.band_rows, self.zones);
        ok = (self.is_direct
                  ? read_chunks(&self, team, end)
                  : read_tile(&self, (hsize_t[]){self.first, 0}, self.band_rows, self.zones)) &&
             (file->hdf5.H5Tconvert(matrix->type, file->hdf5.real, (end - self.first) * self.zones,
                                    self.band, NULL, H5P_DEFAULT) >= 0 ||
              cf_omx_damaged(file, matrix->label)) &&
             take(context, self.first, end, (const double *)(void *)self.band);
    }
    cf_pool_clear(&self.pool);
    return ok;
}

#endif
