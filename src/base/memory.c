#include "base/memory.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* Touching fresh pages costs as much as most passes over them. So large blocks ask for huge pages, and
 * wait after being freed for a request of their size. A request that finds none empties the pool first,
 * which keeps spare blocks from raising the peak. */
enum { ALIGNMENT = 64, HUGE_PAGE = 2 << 20 };

#if defined(__SANITIZE_ADDRESS__)
#define LARGE SIZE_MAX /* the sanitizer must see every block */
#else
#define LARGE ((size_t)HUGE_PAGE)
#endif

typedef struct header {
    _Alignas(ALIGNMENT) tw_context *context;
    size_t bytes;
    void *start;   /* what the system gave */
    size_t mapped; /* its length if it is a mapping, else 0 */
} header;

static void lock_spares(tw_context *context)
{
    while (atomic_flag_test_and_set(&context->spare_lock))
        ;
}

/* Put `with` in place of a spare block that holds from `least` to `most` bytes. Empty places hold 0. */
static bool exchange_spare(tw_context *context, size_t least, size_t most, header *with, header **found)
{
    bool exchanged = false;
    lock_spares(context);
    for (int i = 0; i < TW_SPARE_BLOCKS && !exchanged; i++) {
        header *spare = context->spare[i];
        size_t bytes = spare ? spare->bytes : 0;
        exchanged = least <= bytes && bytes <= most;
        if (exchanged) {
            *found = spare;
            context->spare[i] = with;
        }
    }
    atomic_flag_clear(&context->spare_lock);
    return exchanged;
}

void tw_release_spares(tw_context *context)
{
    header *spare;
    while (exchange_spare(context, 1, SIZE_MAX, NULL, &spare))
        munmap(spare->start, spare->mapped);
}

static header *map_block(tw_context *context, size_t bytes)
{
    header *block;
    if (exchange_spare(context, bytes, bytes + bytes / 8, NULL, &block))
        return block;
    tw_release_spares(context);

    /* Arrays that are walked together must not start in the same cache set. */
    size_t stagger = atomic_load(&context->bytes_in_use) / ALIGNMENT % 509 * ALIGNMENT;
    size_t mapped = HUGE_PAGE + stagger + sizeof(header) + bytes;
    char *start = mmap(NULL, mapped, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED) /* NOLINT(performance-no-int-to-ptr) */
        return NULL;
#ifdef MADV_HUGEPAGE
    madvise(start, mapped, MADV_HUGEPAGE);
#endif
    block = (header *)(void *)(start + -(uintptr_t)start % HUGE_PAGE + stagger);
    *block = (header){context, bytes, start, mapped};
    return block;
}

static header *heap_block(tw_context *context, size_t bytes)
{
    void *start;
    if (posix_memalign(&start, ALIGNMENT, sizeof(header) + bytes) != 0)
        return NULL;
    *(header *)start = (header){context, bytes, start, 0};
    return start;
}

void *tw_allocate(tw_context *context, size_t count, size_t size)
{
    if (size != 0 && count > SIZE_MAX / 4 / size)
        return NULL;
    if (atomic_load(&context->allocations_until_failure) > 0 &&
        atomic_fetch_sub(&context->allocations_until_failure, 1) == 1)
        return NULL;
    size_t bytes = count * size;
    header *block = bytes >= LARGE ? map_block(context, bytes) : heap_block(context, bytes);
    if (!block)
        return NULL;
    atomic_fetch_add(&context->bytes_in_use, sizeof(header) + block->bytes);
    return block + 1;
}

void *tw_allocate_zeroed(tw_context *context, size_t count, size_t size)
{
    void *block = tw_allocate(context, count, size);
    return block ? memset(block, 0, count * size) : NULL;
}

void *tw_reallocate(tw_context *context, void *block, size_t count, size_t size)
{
    void *moved = tw_allocate(context, count, size);
    if (moved && block) {
        size_t old_bytes = ((header *)block - 1)->bytes;
        memcpy(moved, block, old_bytes < count * size ? old_bytes : count * size);
        tw_free(block);
    }
    return moved;
}

void tw_free(void *block)
{
    if (!block)
        return;
    header *freed = (header *)block - 1;
    header *vacancy;
    tw_context *context = freed->context;
    atomic_fetch_sub(&context->bytes_in_use, sizeof(header) + freed->bytes);
    if (!freed->mapped)
        free(freed->start);
    else if (!context->keeps_spares || !exchange_spare(context, 0, 0, freed, &vacancy))
        munmap(freed->start, freed->mapped);
}

void *tw_object_new(tw_context *context, size_t size, void (*destroy)(void *self))
{
    tw_object *object = tw_allocate_zeroed(context, 1, size);
    if (object)
        *object = (tw_object){1, destroy};
    return object;
}

void *tw_retain(void *object)
{
    if (object)
        ((tw_object *)object)->owners++;
    return object;
}

void tw_release(void *object)
{
    tw_object *self = object;
    if (!self || --self->owners > 0)
        return;
    if (self->destroy)
        self->destroy(self);
    tw_free(self);
}
