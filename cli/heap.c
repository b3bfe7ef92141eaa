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
    static void *volatile skipped;
    enum {
        HEAP = 1 << 30,
        OWN_MAPPING = 4 << 20,
        USUAL_PAD = 1 << 17,
        FIRST = 1 << 18,
        HUGE_PAGE = 2 << 20
    };
    /* The reserve is only addresses until it is used, but a limit on those would count it. */
    struct rlimit addresses, data;
    if (getrlimit(RLIMIT_AS, &addresses) != 0 || getrlimit(RLIMIT_DATA, &data) != 0 ||
        addresses.rlim_cur != RLIM_INFINITY || data.rlim_cur != RLIM_INFINITY)
        return;
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_TRIM_THRESHOLD, INT32_MAX);
    mallopt(M_MMAP_THRESHOLD, OWN_MAPPING);
    mallopt(M_TOP_PAD, HEAP);
    /* The first request is just enough to grow the heap. A huge page cannot replace small ones
     * that are in use, so the second, never touched or freed, skips to the next boundary. */
    char *const volatile heap = malloc(FIRST);
    if (heap != NULL) {
        const size_t lead = FIRST + (HUGE_PAGE - (uintptr_t)(heap + FIRST) % HUGE_PAGE);
        (void)madvise(heap + lead, HEAP - HUGE_PAGE, MADV_HUGEPAGE);
        free(heap);
        skipped = malloc(lead);
        (void)skipped;
    }
    mallopt(M_TOP_PAD, USUAL_PAD);
#endif
}
