/* Page faults are a fifth of a small run, so the command grows its heap once, on huge pages. This
 * is a choice for the whole process, which is why the library does not make it. */
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "cli.h"

void prepare_heap(void)
{
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE) && !defined(__SANITIZE_ADDRESS__)
    enum { HEAP = 28 << 20, OWN_MAPPING = 4 << 20, PAGE = 4096 };
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_TRIM_THRESHOLD, 2 * HEAP);
    mallopt(M_MMAP_THRESHOLD, HEAP + PAGE);
    char *volatile heap = malloc(HEAP);
    if (heap != NULL)
        (void)madvise(heap - (uintptr_t)heap % PAGE, HEAP, MADV_HUGEPAGE);
    free(heap);
    mallopt(M_MMAP_THRESHOLD, OWN_MAPPING);
#endif
}
