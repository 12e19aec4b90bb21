/* Point location by separating chains (Lee and Preparata 1977), in linear space and O(log^2 n) time for any
 * mesh.
 *
 * The triangles are ranked from 1 so that ranks rise along every upright line; 0 and the last rank are the
 * outside below and above. Chain k is the edges between the ranks below k and the others. A binary search
 * over the chains finds the rank, and an edge is stored only in the first of its chains that a search can
 * meet. */
#include "mesh/locator.h"

#include <stdlib.h>

typedef struct link {
    double x;             /* of its left end */
    int32_t left, right;  /* vertices */
    int32_t below, above; /* ranks */
} link;

struct tw_chains {
    int32_t *triangle; /* per rank */
    int32_t *start;    /* per chain */
    link *links;       /* by x within each chain */
};

void tw_chains_free(tw_chains *self)
{
    if (!self)
        return;
    tw_free(self->triangle);
    tw_free(self->start);
    tw_free(self->links);
    tw_free(self);
}

/* Positive if the side's triangle lies above it, negative if below. */
static double run_of(const tw_mesh *mesh, int32_t side)
{
    return mesh->x->values[tw_side_end(mesh, side)] - mesh->x->values[tw_side_start(mesh, side)];
}

/* Until a triangle has its rank, that place counts the unranked ones just below it. Those that are ready wait
 * at the far end of `triangle`. */
static void rank_triangles(const tw_mesh *mesh, int32_t *rank, int32_t *triangle)
{
    int32_t count = mesh->triangle_count, ready = count + 1, ranked = 0;
    for (int32_t t = 0; t < count; t++) {
        rank[t] = 0;
        for (int32_t side = 3 * t; side < 3 * t + 3; side++)
            rank[t] += (mesh->twin[side] != TW_NONE) & (run_of(mesh, side) > 0);
        if (rank[t] == 0)
            triangle[--ready] = t;
    }
    while (ready <= count) {
        int32_t t = triangle[ready++];
        rank[t] = ++ranked;
        triangle[ranked] = t;
        for (int32_t side = 3 * t; side < 3 * t + 3; side++)
            if (mesh->twin[side] != TW_NONE && run_of(mesh, side) < 0 && --rank[mesh->twin[side] / 3] == 0)
                triangle[--ready] = mesh->twin[side] / 3;
    }
}

/* Of the chains between two ranks, the one that a search meets first: that with the most trailing zeros. */
static int32_t chain_between(int32_t below, int32_t above)
{
    int shift = 31 - __builtin_clz((uint32_t)(below ^ above));
    return above >> shift << shift;
}

/* Whether this side stands for its edge. Upright edges are in no chain. */
static bool link_of(const tw_mesh *mesh, const int32_t *rank, int32_t side, link *found)
{
    int32_t twin = mesh->twin[side], start = tw_side_start(mesh, side), end = tw_side_end(mesh, side);
    const double *x = mesh->x->values;
    if (x[start] < x[end])
        *found = (link){x[start], start, end, twin == TW_NONE ? 0 : rank[twin / 3], rank[side / 3]};
    else if (x[end] < x[start] && twin == TW_NONE)
        *found = (link){x[end], end, start, rank[side / 3], mesh->triangle_count + 1};
    else
        return false;
    return true;
}

static int compare_links(const void *first, const void *second)
{
    double a = ((const link *)first)->x, b = ((const link *)second)->x;
    return (a > b) - (a < b);
}

static bool gather_links(tw_context *context, const tw_mesh *mesh, const int32_t *rank, tw_chains *self)
{
    int32_t *start = self->start, chains = mesh->triangle_count + 2;
    link found;
    for (int32_t side = 0; side < 3 * mesh->triangle_count; side++)
        if (link_of(mesh, rank, side, &found))
            start[chain_between(found.below, found.above) + 2]++;
    for (int32_t k = 0; k < chains; k++)
        start[k + 2] += start[k + 1];
    self->links = tw_allocate(context, (size_t)start[chains + 1], sizeof *self->links);
    if (!self->links)
        return false;
    for (int32_t side = 0; side < 3 * mesh->triangle_count; side++)
        if (link_of(mesh, rank, side, &found))
            self->links[start[chain_between(found.below, found.above) + 1]++] = found;
    for (int32_t k = 0; k < chains; k++)
        if (start[k + 1] - start[k] > 1)
            qsort(self->links + start[k], (size_t)(start[k + 1] - start[k]), sizeof found, compare_links);
    return true;
}

tw_chains *tw_chains_build(tw_context *context, const tw_mesh *mesh)
{
    tw_chains *self = tw_allocate_zeroed(context, 1, sizeof *self);
    if (!self)
        return NULL;
    size_t count = (size_t)mesh->triangle_count;
    int32_t *rank = tw_allocate(context, count, sizeof *rank);
    self->triangle = tw_allocate(context, count + 2, sizeof *self->triangle);
    self->start = tw_allocate_zeroed(context, count + 4, sizeof *self->start);
    bool built = rank && self->triangle && self->start;
    if (built) {
        rank_triangles(mesh, rank, self->triangle);
        built = gather_links(context, mesh, rank, self);
    }
    tw_free(rank);
    if (!built)
        tw_chains_free(self);
    return built ? self : NULL;
}

int32_t tw_chains_search(const tw_chains *self, const tw_mesh *mesh, tw_point p)
{
    p.x = tw_greater(p.x, mesh->x0);
    if (p.x >= mesh->x1)
        p.x = nextafter(mesh->x1, -INFINITY);
    int32_t low = 0, high = mesh->triangle_count + 1;
    const link *found = NULL;
    while (low < high) {
        int32_t chain = chain_between(low, high);
        found = self->links + self->start[chain];
        for (int32_t count = self->start[chain + 1] - self->start[chain]; count > 1; count -= count / 2)
            found += (count / 2) & -(found[count / 2].x <= p.x);
        tw_point a = tw_mesh_point(mesh, found->left), b = tw_mesh_point(mesh, found->right);
        if (tw_is_left(tw_orientation(a, b, p), a, b))
            low = found->above;
        else
            high = found->below;
    }
    return self->triangle[low == 0 ? found->above : low > mesh->triangle_count ? found->below : low];
}
