#include "solve/dissection.h"

#include "base/parallel.h"

#include <string.h>

/* The lines along which a part may be halved. Small parts cost little, and try only the first two. */
static const double DIRECTIONS[4][2] = {{1, 0}, {0, 1}, {1, 1}, {1, -1}};
enum { LARGE_PART = 1024, TRIANGLES_PER_TASK = 8192 };

typedef struct item {
    double key;
    int32_t triangle;
} item;

/* At each level, part p holds the items from p * count / parts onwards. */
typedef struct dissection {
    const tw_mesh *mesh;
    item *items;
    int32_t *part_of; /* as it was when the level began */
    uint8_t *upper;   /* per triangle: whether it lies in the second half of its part */
    size_t parts;
} dissection;

static bool precedes(item a, item b)
{
    return a.key < b.key || (a.key == b.key && a.triangle < b.triangle);
}

/* Reorder so that the `rank` least items come first. */
static void select_least(item *items, ptrdiff_t count, ptrdiff_t rank)
{
    uint64_t seed = 1;
    for (ptrdiff_t low = 0, high = count - 1; low < high;) {
        seed = seed * 6364136223846793005U + 1442695040888963407U;
        item pivot = items[low + (ptrdiff_t)((seed >> 33) % (uint64_t)(high - low + 1))];
        ptrdiff_t i = low, j = high;
        while (i <= j) {
            while (precedes(items[i], pivot))
                i++;
            while (precedes(pivot, items[j]))
                j--;
            if (i <= j) {
                item swapped = items[i];
                items[i++] = items[j];
                items[j--] = swapped;
            }
        }
        if (rank <= j)
            high = j;
        else if (rank >= i)
            low = i;
        else
            return;
    }
}

/* Halve a part along a direction, and count the edges that are cut. */
static size_t halve(const dissection *job, item *items, size_t count, size_t half, const double direction[2])
{
    const tw_mesh *mesh = job->mesh;
    for (size_t i = 0; i < count; i++) {
        const int32_t *corners = mesh->corner + 3 * (size_t)items[i].triangle;
        items[i].key = 0;
        for (int k = 0; k < 3; k++)
            items[i].key +=
                direction[0] * mesh->x->values[corners[k]] + direction[1] * mesh->y->values[corners[k]];
    }
    select_least(items, (ptrdiff_t)count, (ptrdiff_t)half);
    for (size_t i = 0; i < count; i++)
        job->upper[items[i].triangle] = i >= half;

    size_t cut = 0;
    for (size_t i = 0; i < half; i++) {
        for (int k = 0; k < 3; k++) {
            int32_t twin = mesh->twin[3 * (size_t)items[i].triangle + k];
            cut += twin != TW_NONE && job->part_of[twin / 3] == job->part_of[items[i].triangle] &&
                   job->upper[twin / 3];
        }
    }
    return cut;
}

static tw_status halve_parts(void *data, size_t begin, size_t end, int worker)
{
    (void)worker;
    const dissection *job = data;
    size_t total = job->mesh->triangle_count;
    for (size_t part = begin; part < end; part++) {
        size_t first = part * total / job->parts, count = (part + 1) * total / job->parts - first;
        size_t half = (2 * part + 1) * total / (2 * job->parts) - first, least_cut = SIZE_MAX;
        int tries = count >= LARGE_PART ? 4 : 2, best = 0;
        for (int i = 0; i < tries; i++) {
            size_t cut = halve(job, job->items + first, count, half, DIRECTIONS[i]);
            if (cut <= least_cut) {
                least_cut = cut;
                best = i;
            }
        }
        if (best != tries - 1)
            halve(job, job->items + first, count, half, DIRECTIONS[best]);
    }
    return TW_OK;
}

tw_status tw_dissect(tw_context *context, const tw_mesh *mesh, int depth, int32_t *leaf_of)
{
    size_t count = mesh->triangle_count;
    dissection job = {mesh, tw_allocate(context, count, sizeof(item)), leaf_of,
                      tw_allocate_zeroed(context, count, sizeof(uint8_t)), 1};
    tw_status status = job.items && job.upper ? TW_OK : TW_NO_MEMORY;
    memset(leaf_of, 0, count * sizeof *leaf_of);
    for (size_t i = 0; i < count && status == TW_OK; i++)
        job.items[i] = (item){0, (int32_t)i};
    for (int level = 0; level < depth && status == TW_OK; level++, job.parts *= 2) {
        status = tw_parallel_for(context, job.parts, 1 + TRIANGLES_PER_TASK * job.parts / count, halve_parts,
                                 &job);
        for (size_t i = 0; i < count; i++)
            leaf_of[i] = 2 * leaf_of[i] + job.upper[i];
    }
    tw_free(job.items);
    tw_free(job.upper);
    return status;
}
