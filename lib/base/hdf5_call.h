/* HDF5, which is loaded when a file first needs it: with the libraries that it brings, loading it
 * takes longer than a small solve. */
#ifndef CF_BASE_HDF5_CALL_H
#define CF_BASE_HDF5_CALL_H

#include "base/pool.h"

/* Says why, if OMX files can be neither read nor written here. */
bool cf_hdf5_check(cf_log *log, cf_place place);

#ifdef HAVE_HDF5

#define H5_USE_110_API
#include <hdf5.h>

// clang-format off
#define CF_HDF5_FUNCTIONS(X)                                                                       \
    X(H5open) X(H5get_libversion) X(H5Idec_ref) X(H5Iget_type)                                     \
    X(H5Eauto_is_v2) X(H5Eget_auto2) X(H5Eset_auto2) X(H5Eget_current_stack)                       \
    X(H5Eset_current_stack) X(H5Ewalk2)                                                            \
    X(H5Fopen) X(H5Fcreate) X(H5Fflush) X(H5Fget_file_image) X(H5Oopen) X(H5Lexists)               \
    X(H5Lget_name_by_idx) X(H5Gcreate2) X(H5Gget_info) X(H5Gget_create_plist)                      \
    X(H5Aexists) X(H5Aopen) X(H5Acreate2) X(H5Aget_space) X(H5Aget_type) X(H5Aread) X(H5Awrite)     \
    X(H5Dcreate2) X(H5Dget_create_plist) X(H5Dget_space) X(H5Dget_type) X(H5Dread) X(H5Dwrite)     \
    X(H5Dget_chunk_storage_size) X(H5Dread_chunk) X(H5Dwrite_chunk)                                \
    X(H5Screate) X(H5Screate_simple) X(H5Sselect_hyperslab) X(H5Sget_simple_extent_dims)           \
    X(H5Sget_simple_extent_npoints)                                                                \
    X(H5Tcopy) X(H5Tconvert) X(H5Tget_class) X(H5Tget_size) X(H5Tget_sign) X(H5Tget_offset)        \
    X(H5Tget_precision) X(H5Tis_variable_str) X(H5Tset_size) X(H5Tset_strpad) X(H5Tset_cset)       \
    X(H5Pcreate) X(H5Pset_fapl_core) X(H5Pset_file_image) X(H5Pset_elink_cb) X(H5Pget_layout)      \
    X(H5Pget_external_count) X(H5Pget_nfilters) X(H5Pget_filter2) X(H5Pget_chunk)                  \
    X(H5Pget_chunk_opts) X(H5Pset_chunk) X(H5Pset_shuffle) X(H5Pset_deflate)                       \
    X(H5Pset_obj_track_times) X(H5Pset_char_encoding) X(H5Pset_vlen_mem_manager)

/* Our name for each of the library's ready-made ids, and its variable. */
#define CF_HDF5_IDS(X)                                                                             \
    X(file_creation, H5P_CLS_FILE_CREATE_ID_g) X(file_access, H5P_CLS_FILE_ACCESS_ID_g)            \
    X(group_creation, H5P_CLS_GROUP_CREATE_ID_g) X(set_creation, H5P_CLS_DATASET_CREATE_ID_g)      \
    X(link_creation, H5P_CLS_LINK_CREATE_ID_g) X(link_access, H5P_CLS_LINK_ACCESS_ID_g)            \
    X(transfer, H5P_CLS_DATASET_XFER_ID_g) X(text, H5T_C_S1_g) X(real, H5T_NATIVE_DOUBLE_g)        \
    X(int32, H5T_NATIVE_INT32_g) X(int64, H5T_NATIVE_INT64_g) X(uint64, H5T_NATIVE_UINT64_g)
// clang-format on

enum { CF_HDF5_MAX_KEPT = 32 };

/* The macros for these flags call the library. */
enum { CF_HDF5_READ_ONLY = 0, CF_HDF5_TRUNCATE = 2 };

/* One thread's use of the library. */
typedef struct cf_hdf5 {
// NOLINTBEGIN(bugprone-macro-parentheses): these declare names.
#define CF_FUNCTION(name) __typeof__(name) *name;
#define CF_ID(name, variable) hid_t name;
    // NOLINTEND(bugprone-macro-parentheses)
    CF_HDF5_FUNCTIONS(CF_FUNCTION)
    CF_HDF5_IDS(CF_ID)
#undef CF_FUNCTION
#undef CF_ID
    void *library, *program; /* the second has the symbols of the host and all that it links */
    bool was_loaded, is_begun;
    hid_t host_errors;
    unsigned has_new_printer; /* the host's printer of errors is of HDF5's second kind */
    H5E_auto2_t host_printer;
    void *host_printer_data;
    hid_t kept[CF_HDF5_MAX_KEPT];
    size_t kept_count;
} cf_hdf5;

/* Loads the library, and silences it on this thread. cf_hdf5_end() must follow, even after a
 * failure: it closes what was kept, and gives the host its errors and their printer back. */
bool cf_hdf5_begin(cf_hdf5 *hdf5, cf_log *log, cf_place place);
void cf_hdf5_end(cf_hdf5 *hdf5);

/* Returns a new id, which stays open until it is released. A failure is negative, as in HDF5. */
hid_t cf_hdf5_keep(cf_hdf5 *hdf5, hid_t id);

/* Closes what was kept since kept_count was `count`. */
void cf_hdf5_release(cf_hdf5 *hdf5, size_t count);

enum { CF_HDF5_NAME_SIZE = 64 };

/* For a file in memory: HDF5 tells those apart by their names, and would look for each on disk. */
const char *cf_hdf5_memory_name(const cf_hdf5 *hdf5, char name[CF_HDF5_NAME_SIZE]);

/* Logs "WHAT (HDF5: the cause of its last failure)", and returns false. */
bool cf_hdf5_fail(const cf_hdf5 *hdf5, cf_log *log, cf_code code, cf_place place, const char *what);

/* The same with "WHAT is DAMAGE", unless the cause is a form that only a newer HDF5 knows. */
bool cf_hdf5_fail_to_read(const cf_hdf5 *hdf5, cf_log *log, cf_place place, const char *what,
                          const char *damage);

#endif
#endif
