/* Sorting of lists that are nearly always short, such as the triangles at one vertex. */
#ifndef TW_MESH_SORT_H
#define TW_MESH_SORT_H

#include <stdint.h>
#include <stdlib.h>

/* A key that sorts by `major` and carries `minor`; neither may be negative. */
static inline uint64_t tw_key(int32_t major, int32_t minor)
{
    return (uint64_t)major << 32 | (uint32_t)minor;
}

static inline int32_t tw_key_major(uint64_t key)
{
    return (int32_t)(key >> 32);
}

static inline int32_t tw_key_minor(uint64_t key)
{
    return (int32_t)(uint32_t)key;
}

static inline int tw_compare_keys(const void *first, const void *second)
{
    uint64_t a = *(const uint64_t *)first, b = *(const uint64_t *)second;
    return (a > b) - (a < b);
}

static inline void tw_sort_keys(uint64_t *keys, size_t count)
{
    if (count > 32) {
        qsort(keys, count, sizeof *keys, tw_compare_keys);
        return;
    }
    for (size_t i = 1; i < count; i++) {
        uint64_t key = keys[i];
        size_t at = i;
        for (; at > 0 && keys[at - 1] > key; at--)
            keys[at] = keys[at - 1];
        keys[at] = key;
    }
}

#endif
