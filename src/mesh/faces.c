/* From rings of half-edges to triangles in the canonical order of assemble.h. A triangle is found at its
 * lowest vertex, by the half-edge that leaves there with the triangle to its left: its lead. */
#include "base/parallel.h"
#include "mesh/rings.h"
#include "mesh/sort.h"

enum { GRAIN = 1 << 13 };

/* A vertex's half-edges lie near six times its number, in an order that the processor cannot foresee. So they
 * are prefetched this many vertices ahead. */
enum { AHEAD = 256 };

/* The leads of one chunk of vertices. */
typedef struct batch {
    int32_t first_lead, count, first_triangle;
} batch;

typedef struct list {
    uint64_t *keys;
    size_t capacity;
} list;

typedef struct job {
    tw_context *context;
    tw_rings rings;
    tw_mesh *mesh;
    batch *batches;
    int32_t *leads; /* batch after batch, in the order in which they were finished */
    atomic_int lead_count;
    list lists[TW_MAX_THREADS];
} job;

/* Complement `out` at the hull's vertices, and leave TW_NONE as the side of the half-edges outside.
 * From here on `previous` holds a half-edge's side. Returns the number of edges on the hull. */
static int32_t mark_hull(tw_rings *rings)
{
    int32_t first = rings->out[rings->hull_vertex], h = first, count = 0;
    do {
        rings->out[rings->end[h ^ 1]] = ~h;
        rings->previous[h ^ 1] = TW_NONE;
        h = rings->next[h ^ 1];
        count++;
    } while (h != first);
    return count;
}

static bool grow(tw_context *context, list *found)
{
    size_t capacity = 2 * found->capacity + 256;
    uint64_t *keys = tw_reallocate(context, found->keys, capacity, sizeof *keys);
    if (keys)
        *found = (list){keys, capacity};
    return keys != NULL;
}

static tw_status find_leads(void *data, size_t begin, size_t end, int worker)
{
    job *self = data;
    const tw_rings rings = self->rings;
    list found = self->lists[worker];
    size_t count = 0;
    for (int32_t v = (int32_t)begin; v < (int32_t)end; v++) {
        size_t ahead = 6 * ((size_t)v + AHEAD < end ? (size_t)v + AHEAD : (size_t)v);
        __builtin_prefetch(rings.end + ahead);
        __builtin_prefetch(rings.next + ahead);
        int32_t out = rings.out[v], first = out < 0 ? ~out : out, h = first;
        size_t before = count;
        bool leads;
        do {
            if (count + TW_FEW_KEYS >= found.capacity) {
                if (!grow(self->context, &found))
                    return TW_NO_MEMORY;
                self->lists[worker] = found;
            }
            int32_t next = rings.next[h];
            leads = (rings.end[h] > v) & (rings.end[next] > v);
            found.keys[count] = tw_key(rings.end[h], h);
            count += leads;
            h = next;
        } while (h != first);
        count -= leads & (out < 0); /* the last gap of a hull vertex is the outside */
        tw_sort_padded_keys(found.keys + before, count - before);
    }
    int32_t first_lead = atomic_fetch_add(&self->lead_count, (int)count);
    for (size_t i = 0; i < count; i++)
        self->leads[first_lead + i] = tw_key_minor(found.keys[i]);
    self->batches[begin / GRAIN] = (batch){first_lead, (int32_t)count, 0};
    return TW_OK;
}

/* Until the next pass, `twin` holds the half-edge across each side. */
static tw_status write_triangles(void *data, size_t begin, size_t end, int worker)
{
    (void)worker;
    const job *self = data;
    const batch own = self->batches[begin / GRAIN];
    const tw_rings rings = self->rings;
    for (int32_t i = 0; i < own.count; i++) {
        int32_t side = 3 * (own.first_triangle + i), h = self->leads[own.first_lead + i];
        size_t ahead = 6 * (begin + AHEAD) + 3 * (size_t)i;
        if (ahead < 6 * end) {
            __builtin_prefetch(rings.end + ahead);
            __builtin_prefetch(rings.next + ahead);
            __builtin_prefetch(rings.previous + ahead);
        }
        for (int k = 2; k >= 0; k--) {
            int32_t across = rings.next[h];
            self->mesh->corner[side + (k + 2) % 3] = rings.end[h];
            self->mesh->twin[side + k] = h ^ 1;
            rings.previous[h] = side + k;
            h = across ^ 1;
        }
    }
    return TW_OK;
}

static tw_status write_twins(void *data, size_t begin, size_t end, int worker)
{
    (void)worker;
    const job *self = data;
    int32_t *twin = self->mesh->twin;
    for (size_t side = begin; side < end; side++) {
        __builtin_prefetch(self->rings.previous + twin[side + AHEAD < end ? side + AHEAD : side]);
        twin[side] = self->rings.previous[twin[side]];
    }
    return TW_OK;
}

static tw_status convert(job *self)
{
    size_t vertex_count = (size_t)self->mesh->vertex_count;
    tw_status status = tw_parallel_for(self->context, vertex_count, GRAIN, find_leads, self);
    if (status != TW_OK)
        return status;
    for (size_t i = 1; i < tw_chunk_count(vertex_count, GRAIN); i++)
        self->batches[i].first_triangle = self->batches[i - 1].first_triangle + self->batches[i - 1].count;
    status = tw_parallel_for(self->context, vertex_count, GRAIN, write_triangles, self);
    if (status != TW_OK)
        return status;
    return tw_parallel_for(self->context, 3 * (size_t)self->mesh->triangle_count, 6 * (size_t)GRAIN,
                           write_twins, self);
}

tw_status tw_rings_to_triangles(tw_context *context, tw_rings *rings, tw_mesh *mesh)
{
    mesh->triangle_count = 2 * mesh->vertex_count - 2 - mark_hull(rings);
    if (mesh->triangle_count == 0)
        return tw_fail(context,
                       "the sites all lie on one line (they are collinear), so they span no triangle");
    size_t count = (size_t)mesh->triangle_count;
    job self = {.context = context, .rings = *rings, .mesh = mesh};
    self.batches = tw_allocate(context, tw_chunk_count((size_t)mesh->vertex_count, GRAIN), sizeof(batch));
    self.leads = tw_allocate(context, count, sizeof *self.leads);
    mesh->corner = tw_allocate(context, 3 * count, sizeof *mesh->corner);
    mesh->twin = tw_allocate(context, 3 * count, sizeof *mesh->twin);
    tw_status status =
        self.batches && self.leads && mesh->corner && mesh->twin ? convert(&self) : TW_NO_MEMORY;
    for (int i = 0; i < context->threads; i++)
        tw_free(self.lists[i].keys);
    tw_free(self.leads);
    tw_free(self.batches);
    return status;
}
