/* Nielson's minimum-norm network: the gradients that least bend the cubics along all edges.
 *
 * With u = e / |e|^1.5 and d = (z_j - z_i) / |e|^1.5 for each edge e from i to j, the equations of site i are
 *
 *     sum over j of u (1.5 d - u.g_i - 0.5 u.g_j) = 0.
 *
 * An edge's energy a^2 + ab + b^2 lies between 1/2 and 3/2 of its diagonal part. So Jacobi's iteration in
 * 2 x 2 blocks has its spectrum within [-1/2, 1/2] on every mesh, and with Chebyshev's weights each sweep
 * multiplies the error by at most 2 - sqrt(3). A fixed number of sweeps then needs no stopping test, and
 * keeps the result linear in z. */
#include "estimate/methods.h"

#include <math.h>
#include <string.h>

/* The sweeps leave at most 1e-6 of the error of the first guess, which is exact for planes. */
enum { SWEEPS = 11, BLOCK_BITS = 12, BLOCK = 1 << BLOCK_BITS, MAX_SLABS = 32, LEAST_SLAB = 1 << 14 };
enum { AHEAD = 64 }; /* links fetched early */

typedef double pair __attribute__((vector_size(16)));

typedef struct link {
    pair u;
    double d;
    int32_t own, other;
} link;

/* Each block of vertices has its own list of links, so an edge between two blocks is listed twice. */
typedef struct network {
    const tw_estimation *task;
    size_t blocks, slab_size;
    size_t *place; /* per slab of edges and block: a count of links, then where the next one goes */
    size_t *first; /* per block, and one more: its first link */
    link *links;
    tw_symmetric *inverse; /* per vertex: of the sum of u u' */
    pair *present, *former;
    pair *sums; /* per worker: BLOCK + 1, the last for vertices of other blocks */
    double weight;
} network;

static tw_status count_links(void *job, size_t begin, size_t end, int worker)
{
    (void)worker;
    const network *self = job;
    const tw_mesh *mesh = self->task->mesh;
    size_t *count = self->place + begin / self->slab_size * self->blocks;
    for (size_t e = begin; e < end; e++) {
        int32_t p = tw_side_start(mesh, mesh->left_side[e]) >> BLOCK_BITS;
        int32_t q = tw_side_end(mesh, mesh->left_side[e]) >> BLOCK_BITS;
        count[p]++;
        if (p != q)
            count[q]++;
    }
    return TW_OK;
}

static size_t place_links(network *self, size_t slabs)
{
    size_t total = 0;
    for (size_t block = 0; block < self->blocks; block++) {
        self->first[block] = total;
        for (size_t slab = 0; slab < slabs; slab++) {
            size_t count = self->place[slab * self->blocks + block];
            self->place[slab * self->blocks + block] = total;
            total += count;
        }
    }
    return self->first[self->blocks] = total;
}

static tw_status write_links(void *job, size_t begin, size_t end, int worker)
{
    (void)worker;
    const network *self = job;
    const tw_estimation task = *self->task;
    size_t *place = self->place + begin / self->slab_size * self->blocks;
    for (size_t e = begin; e < end; e++) {
        int32_t p = tw_side_start(task.mesh, task.mesh->left_side[e]);
        int32_t q = tw_side_end(task.mesh, task.mesh->left_side[e]);
        tw_step_between step = tw_between(&task, p, q);
        double square = step.x * step.x + step.y * step.y, length = sqrt(square), least = TW_SHORTEST_EDGE;
        double factor =
            length >= least ? 1 / sqrt(square * length) : square / (least * least * least * sqrt(least));
        link made = {{step.x * factor, step.y * factor}, 1.5 * step.z * factor, p, q};
        self->links[place[p >> BLOCK_BITS]++] = made;
        if (p >> BLOCK_BITS != q >> BLOCK_BITS)
            self->links[place[q >> BLOCK_BITS]++] = (link){made.u, made.d, q, p};
    }
    return TW_OK;
}

TW_INLINE size_t slot(int32_t vertex, size_t begin)
{
    size_t local = (size_t)vertex - begin;
    return local < BLOCK ? local : BLOCK;
}

TW_INLINE pair times(tw_symmetric m, pair v)
{
    return (pair){m.xx, m.xy} * v[0] + (pair){m.xy, m.yy} * v[1];
}

static pair *cleared_sums(const network *self, int worker, size_t count)
{
    pair *sums = self->sums + (size_t)worker * (BLOCK + 1);
    sums[BLOCK] = (pair){0, 0};
    return memset(sums, 0, count * sizeof(pair));
}

/* Solve each site's equations as if its neighbours had the same gradient. */
static tw_status guess(void *job, size_t begin, size_t end, int worker)
{
    const network *self = job;
    pair *sums = cleared_sums(self, worker, end - begin);
    tw_symmetric *matrix = memset(self->inverse + begin, 0, (end - begin) * sizeof *matrix);
    const link *last = self->links + self->first[begin / BLOCK + 1];
    for (const link *l = self->links + self->first[begin / BLOCK]; l < last; l++) {
        size_t ends[2] = {slot(l->own, begin), slot(l->other, begin)};
        pair u = l->u, pull = u * l->d;
        for (int i = 0; i < 2 && ends[i] < BLOCK; i++) {
            sums[ends[i]] += pull;
            matrix[ends[i]].xx += u[0] * u[0];
            matrix[ends[i]].xy += u[0] * u[1];
            matrix[ends[i]].yy += u[1] * u[1];
        }
    }
    for (size_t i = 0; i < end - begin; i++) {
        matrix[i] = tw_damped_inverse(matrix[i]);
        self->present[begin + i] = self->former[begin + i] = times(matrix[i], sums[i] * (2.0 / 3));
    }
    return TW_OK;
}

/* Overwrite the former iterate with the next. Working on residuals corrects what rounding did to the
 * inverses in slivers. */
TW_VECTORISED static tw_status sweep(void *job, size_t begin, size_t end, int worker)
{
    const network self = *(const network *)job;
    pair *sums = cleared_sums(&self, worker, end - begin);
    const link *last = self.links + self.first[begin / BLOCK + 1];
    for (const link *l = self.links + self.first[begin / BLOCK]; l < last; l++) {
        __builtin_prefetch(l + AHEAD);
        pair u = l->u, here = u * self.present[l->own], there = u * self.present[l->other];
        pair slopes = (pair){here[0], there[0]} + (pair){here[1], there[1]};
        pair misfit = l->d - slopes - 0.5 * (pair){slopes[1], slopes[0]};
        sums[(size_t)l->own - begin] += u * misfit[0];
        sums[slot(l->other, begin)] += u * misfit[1];
    }
    for (size_t i = begin; i < end; i++) {
        pair relaxed = self.present[i] + times(self.inverse[i], sums[i - begin]);
        self.former[i] += self.weight * (relaxed - self.former[i]);
    }
    return TW_OK;
}

static tw_status deliver(void *job, size_t begin, size_t end, int worker)
{
    (void)worker;
    const network *self = job;
    for (size_t i = begin; i < end; i++) {
        self->task->out[TW_ZX][i] = self->present[i][0];
        self->task->out[TW_ZY][i] = self->present[i][1];
    }
    return TW_OK;
}

static tw_status link_up(network *self)
{
    tw_context *context = self->task->context;
    size_t edges = (size_t)self->task->mesh->edge_count;
    self->slab_size = edges / MAX_SLABS + LEAST_SLAB;
    size_t slabs = tw_chunk_count(edges, self->slab_size);
    self->place = tw_allocate_zeroed(context, slabs * self->blocks, sizeof(size_t));
    self->first = tw_allocate(context, self->blocks + 1, sizeof(size_t));
    if (!self->place || !self->first)
        return TW_NO_MEMORY;
    tw_status status = tw_parallel_for(context, edges, self->slab_size, count_links, self);
    if (status != TW_OK)
        return status;
    self->links = tw_allocate(context, place_links(self, slabs) + AHEAD, sizeof(link));
    return self->links ? tw_parallel_for(context, edges, self->slab_size, write_links, self) : TW_NO_MEMORY;
}

static tw_status iterate(network *self, size_t count)
{
    tw_context *context = self->task->context;
    self->inverse = tw_allocate(context, count, sizeof(tw_symmetric));
    self->present = tw_allocate(context, count, sizeof(pair));
    self->former = tw_allocate(context, count, sizeof(pair));
    self->sums = tw_allocate(context, (size_t)context->threads * (BLOCK + 1), sizeof(pair));
    if (!self->inverse || !self->present || !self->former || !self->sums)
        return TW_NO_MEMORY;
    tw_status status = tw_parallel_for(context, count, BLOCK, guess, self);
    for (int done = 0; done < SWEEPS && status == TW_OK; done++) {
        self->weight = done == 0 ? 1 : 1 / (1 - (done == 1 ? 2 : self->weight) / 16);
        status = tw_parallel_for(context, count, BLOCK, sweep, self);
        pair *next = self->former;
        self->former = self->present;
        self->present = next;
    }
    return status == TW_OK ? tw_parallel_for(context, count, BLOCK, deliver, self) : status;
}

tw_status tw_global_gradients(const tw_estimation *task)
{
    size_t count = (size_t)task->mesh->vertex_count;
    network self = {.task = task, .blocks = tw_chunk_count(count, BLOCK)};
    tw_status status = link_up(&self);
    if (status == TW_OK)
        status = iterate(&self, count);
    void *blocks[] = {self.place, self.first, self.links, self.inverse, self.present, self.former, self.sums};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
        tw_free(blocks[i]);
    return status;
}
