#include "nursery.h"

#include <lauxlib.h>

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { HUGE_PAGE = 2 << 20, SIZE = 2 * HUGE_PAGE, ALIGNMENT = 16 };

/* Blocks come from the nursery until it is used up, and their room there is never reused. */
static void *allocate(void *shared, void *block, size_t old_size, size_t size)
{
    tw_nursery *nursery = shared;
    if (block && (uintptr_t)block - (uintptr_t)nursery->start >= SIZE) {
        if (size > 0)
            return realloc(block, size);
        free(block);
    }
    if (size == 0)
        return NULL;
    void *moved = nursery->next;
    if (size <= (size_t)(nursery->end - nursery->next))
        nursery->next += (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    else
        moved = malloc(size);
    return moved && block ? memcpy(moved, block, old_size < size ? old_size : size) : moved;
}

lua_State *tw_new_state(tw_nursery *nursery)
{
    lua_State *L = luaL_newstate();
#if !defined(__SANITIZE_ADDRESS__) /* the sanitizer must see every block */
    char *pages = mmap(NULL, SIZE + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (!L || pages == MAP_FAILED) /* NOLINT(performance-no-int-to-ptr) */
        return L;
    pages += -(uintptr_t)pages % HUGE_PAGE;
#ifdef MADV_HUGEPAGE
    madvise(pages, SIZE, MADV_HUGEPAGE);
#endif
    *nursery = (tw_nursery){pages, pages, pages + SIZE};
    lua_setallocf(L, allocate, nursery);

    /* The collector's next cycle waits until the heap has doubled, so let it count a block that is then
     * dropped. */
    lua_newuserdatauv(L, SIZE + 1, 0);
    lua_gc(L, LUA_GCCOLLECT);
    lua_pop(L, 1);
#else
    (void)nursery;
    (void)allocate;
#endif
    return L;
}
