#include "mesh/neighbours.h"

tw_status tw_neighbours_build(tw_context *context, const tw_mesh *mesh, tw_neighbours *out)
{
    int32_t *start = tw_allocate_zeroed(context, (size_t)mesh->vertex_count + 2, sizeof *start);
    int32_t *vertex = tw_allocate(context, 2 * (size_t)mesh->edge_count, sizeof *vertex);
    *out = (tw_neighbours){start, vertex};
    if (!start || !vertex) {
        tw_neighbours_free(out);
        return TW_NO_MEMORY;
    }
    for (int32_t e = 0; e < mesh->edge_count; e++) {
        start[tw_side_start(mesh, mesh->left_side[e]) + 2]++;
        start[tw_side_end(mesh, mesh->left_side[e]) + 2]++;
    }
    for (int32_t v = 0; v < mesh->vertex_count; v++)
        start[v + 2] += start[v + 1];
    for (int32_t e = 0; e < mesh->edge_count; e++) {
        int32_t p = tw_side_start(mesh, mesh->left_side[e]), q = tw_side_end(mesh, mesh->left_side[e]);
        vertex[start[p + 1]++] = q;
        vertex[start[q + 1]++] = p;
    }
    return TW_OK;
}

void tw_neighbours_free(tw_neighbours *neighbours)
{
    tw_free(neighbours->start);
    tw_free(neighbours->vertex);
    *neighbours = (tw_neighbours){NULL, NULL};
}
