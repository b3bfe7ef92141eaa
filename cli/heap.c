/* Page faults are a fifth of a small run, so the command grows its heap once, on huge pages. This
 * is a choice for the whole process, which is why the library does not make it. */
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "cli.h"

void prepare_heap(void)
{
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE) && !defined(__SANITIZE_ADDRESS__)
    enum { HEAP = 1 << 30, OWN_MAPPING = 4 << 20, USUAL_PAD = 1 << 17, PAGE = 4096 };
    /* The reserve is only addresses until it is used, but a limit on those would count it. */
    struct rlimit addresses, data;
    if (getrlimit(RLIMIT_AS, &addresses) != 0 || getrlimit(RLIMIT_DATA, &data) != 0 ||
        addresses.rlim_cur != RLIM_INFINITY || data.rlim_cur != RLIM_INFINITY)
        return;
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_TRIM_THRESHOLD, INT32_MAX);
    mallopt(M_MMAP_THRESHOLD, OWN_MAPPING);
    mallopt(M_TOP_PAD, HEAP);
    char *volatile heap = malloc(OWN_MAPPING / 2);
    if (heap != NULL)
        (void)madvise(heap - (uintptr_t)heap % PAGE, HEAP, MADV_HUGEPAGE);
    free(heap);
    mallopt(M_TOP_PAD, USUAL_PAD);
#endif
}
