#include "base/hdf5_call.h"

#ifndef HAVE_HDF5

bool cf_hdf5_check(cf_log *log, cf_place place)
{
    return CF_REJECT(log, place,
                     "OMX files need HDF5, and this chainflow was built without it; install HDF5 "
                     "(Debian: libhdf5-dev) and build again, or use CSV");
}

#else

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

#ifndef H5_HAVE_THREADSAFE
/* The one global, where HDF5 has no lock of its own round its globals. */
static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;
#endif

/* Some names are macros for a version of the function, and must be expanded first. */
#define QUOTED(name) #name
#define FUNCTION_ENTRY(name) {QUOTED(name), offsetof(cf_hdf5, name)},
#define ID_ENTRY(name, variable) {#variable, offsetof(cf_hdf5, name)},

static const struct symbol {
    const char *name;
    size_t offset;
} FUNCTIONS[] = {CF_HDF5_FUNCTIONS(FUNCTION_ENTRY)}, IDS[] = {CF_HDF5_IDS(ID_ENTRY)};

/* Where the host has another HDF5, the calls within ours would go to that one, unless ours looks in
 * itself first. That also passes by any allocator of the host's, so it is only done then. */
static int binding_mode(const cf_hdf5 *hdf5)
{
#ifdef RTLD_DEEPBIND
    return dlsym(hdf5->program, "H5open") != NULL ? RTLD_DEEPBIND : 0;
#else
    (void)hdf5;
    return 0;
#endif
}

static bool find_functions(cf_hdf5 *hdf5, const char **cause)
{
    /* It leaves handlers for the end of each thread and of the process, so it must stay. */
    int mode = RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE;
    hdf5->program = dlopen(NULL, RTLD_LAZY);
    hdf5->library = dlopen(HDF5_LIBRARY, mode | RTLD_NOLOAD);
    hdf5->was_loaded = hdf5->library != NULL;
    mode |= binding_mode(hdf5);
    if (!hdf5->was_loaded && binding_mode(hdf5) != 0 &&
        dlsym(hdf5->program, "__asan_init") != NULL) {
        *cause = "the program has another, and AddressSanitizer allows no second beside it";
        return false;
    }
    if (hdf5->library == NULL)
        hdf5->library = dlopen(HDF5_LIBRARY, mode);
    if (hdf5->library == NULL)
        hdf5->library = dlopen(HDF5_FOLDER "/" HDF5_LIBRARY, mode);
    for (size_t i = 0; hdf5->library != NULL && i < CF_COUNT(FUNCTIONS); i++) {
        void *address = dlsym(hdf5->library, FUNCTIONS[i].name);
        if (address == NULL)
            return false;
        memcpy((char *)hdf5 + FUNCTIONS[i].offset, &address, sizeof address);
    }
    return hdf5->library != NULL;
}

/* A host that links this same HDF5 may hold the live copies of its variables. */
static bool find_ids(cf_hdf5 *hdf5)
{
    const bool is_shared = dlsym(hdf5->program, "H5open") == dlsym(hdf5->library, "H5open");
    for (size_t i = 0; i < CF_COUNT(IDS); i++) {
        const hid_t *id = dlsym(is_shared ? hdf5->program : hdf5->library, IDS[i].name);
        if (id == NULL)
            return false;
        memcpy((char *)hdf5 + IDS[i].offset, id, sizeof *id);
    }
    return true;
}

/* A printer of the first kind has functions of its own, which only some builds have. */
static void swap_printer(cf_hdf5 *hdf5, bool restores)
{
    H5E_auto2_t printer = restores ? hdf5->host_printer : NULL;
    void *data = restores ? hdf5->host_printer_data : NULL;
    if (hdf5->has_new_printer != 0) {
        if (!restores)
            (void)hdf5->H5Eget_auto2(H5E_DEFAULT, &hdf5->host_printer, &hdf5->host_printer_data);
        (void)hdf5->H5Eset_auto2(H5E_DEFAULT, printer, data);
        return;
    }
    herr_t (*get)(H5E_auto2_t *, void **), (*set)(H5E_auto2_t, void *);
    void *addresses[] = {dlsym(hdf5->library, "H5Eget_auto1"),
                         dlsym(hdf5->library, "H5Eset_auto1")};
    memcpy(&get, &addresses[0], sizeof get);
    memcpy(&set, &addresses[1], sizeof set);
    if (!restores)
        (void)get(&hdf5->host_printer, &hdf5->host_printer_data);
    (void)set(printer, data);
}

static bool reject_library(cf_log *log, cf_place place, const char *cause)
{
    cf_log_error(log, CF_ERROR_IO, place,
                 "OMX files need HDF5 %d.%d, which cannot be loaded (%s); install it, or use CSV",
                 H5_VERS_MAJOR, H5_VERS_MINOR, cause != NULL ? cause : "it does not start");
    return false;
}

bool cf_hdf5_begin(cf_hdf5 *hdf5, cf_log *log, cf_place place)
{
    unsigned major, minor, release;
    *hdf5 = (cf_hdf5){.has_new_printer = 1};
#ifndef H5_HAVE_THREADSAFE
    pthread_mutex_lock(&turn);
#endif
    const char *cause = NULL;
    if (!find_functions(hdf5, &cause))
        return reject_library(log, place, cause != NULL ? cause : dlerror());
    /* Any other call would clear them. */
    hdf5->host_errors = hdf5->H5Eget_current_stack();
    (void)hdf5->H5Eauto_is_v2(H5E_DEFAULT, &hdf5->has_new_printer);
    swap_printer(hdf5, false);
    hdf5->is_begun = true;
    if (hdf5->H5get_libversion(&major, &minor, &release) < 0 || major != H5_VERS_MAJOR ||
        minor < H5_VERS_MINOR)
        return reject_library(log, place, HDF5_LIBRARY " is another version");
    return (hdf5->H5open() >= 0 && find_ids(hdf5)) || reject_library(log, place, dlerror());
}

void cf_hdf5_end(cf_hdf5 *hdf5)
{
    if (hdf5->is_begun) {
        cf_hdf5_release(hdf5, 0);
        /* Where no host uses it, it stays silent: after a damaged file it would print at exit. */
        if (hdf5->was_loaded)
            swap_printer(hdf5, true);
        (void)hdf5->H5Eset_current_stack(hdf5->host_errors);
    }
    if (hdf5->library != NULL)
        dlclose(hdf5->library);
    if (hdf5->program != NULL)
        dlclose(hdf5->program);
#ifndef H5_HAVE_THREADSAFE
    pthread_mutex_unlock(&turn);
#endif
}

bool cf_hdf5_check(cf_log *log, cf_place place)
{
    cf_hdf5 hdf5;
    const bool ok = cf_hdf5_begin(&hdf5, log, place);
    cf_hdf5_end(&hdf5);
    return ok;
}

hid_t cf_hdf5_keep(cf_hdf5 *hdf5, hid_t id)
{
    if (id >= 0 && hdf5->kept_count == CF_HDF5_MAX_KEPT) {
        (void)hdf5->H5Idec_ref(id);
        return -1;
    }
    if (id >= 0)
        hdf5->kept[hdf5->kept_count++] = id;
    return id;
}

void cf_hdf5_release(cf_hdf5 *hdf5, size_t count)
{
    while (hdf5->kept_count > count)
        (void)hdf5->H5Idec_ref(hdf5->kept[--hdf5->kept_count]);
}

const char *cf_hdf5_memory_name(const cf_hdf5 *hdf5, char name[CF_HDF5_NAME_SIZE])
{
    cf_format(name, CF_HDF5_NAME_SIZE, "/dev/null/%p", (const void *)hdf5);
    return name;
}

enum { CAUSE_SIZE = 160 };

static herr_t take_innermost(unsigned depth, const H5E_error2_t *error, void *cause)
{
    if (depth == 0 && error->desc != NULL)
        cf_format(cause, CAUSE_SIZE, " (HDF5: %.*s)", (int)strcspn(error->desc, ":,\n"),
                  error->desc);
    return 0;
}

bool cf_hdf5_fail(const cf_hdf5 *hdf5, cf_log *log, cf_code code, cf_place place, const char *what)
{
    char cause[CAUSE_SIZE] = "";
    (void)hdf5->H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, take_innermost, cause);
    cf_log_error(log, code, place, "%s%s", what, cause);
    return false;
}

bool cf_hdf5_fail_to_read(const cf_hdf5 *hdf5, cf_log *log, cf_place place, const char *what,
                          const char *damage)
{
    char cause[CAUSE_SIZE] = "";
    (void)hdf5->H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, take_innermost, cause);
    if (strstr(cause, "version") != NULL && strstr(cause, "message") != NULL)
        return CF_REJECT(log, place,
                         "%s is in a form that seems newer than HDF5 %d.%d, which chainflow has%s; "
                         "save it in the earliest form, as h5py does by default, or as h5repack "
                         "--low=0 --high=1 does",
                         what, H5_VERS_MAJOR, H5_VERS_MINOR, cause);
    return CF_REJECT(log, place, "%s is %s%s", what, damage, cause);
}

#endif
