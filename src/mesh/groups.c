#include "mesh/groups.h"

#include "base/parallel.h"

enum { GRAIN = 1 << 16 };

typedef struct search {
    const tw_mesh *mesh;
    double squared_tolerance;
    bool *has_short_side; /* per chunk of triangles */
} search;

static bool are_close(const search *self, tw_point a, tw_point b)
{
    return (b.x - a.x) * (b.x - a.x) + (b.y - a.y) * (b.y - a.y) < self->squared_tolerance;
}

static tw_status look_for_short_sides(void *job, size_t begin, size_t end, int worker)
{
    (void)worker;
    const search *self = job;
    bool found = false;
    for (const int32_t *corner = self->mesh->corner + 3 * begin; corner < self->mesh->corner + 3 * end;
         corner += 3) {
        tw_point a = tw_mesh_point(self->mesh, corner[0]), b = tw_mesh_point(self->mesh, corner[1]);
        tw_point c = tw_mesh_point(self->mesh, corner[2]);
        found = found || are_close(self, a, b) || are_close(self, b, c) || are_close(self, c, a);
    }
    self->has_short_side[begin / GRAIN] = found;
    return TW_OK;
}

static int32_t find_leader(int32_t *leader, int32_t vertex)
{
    while (leader[vertex] != vertex)
        vertex = leader[vertex] = leader[leader[vertex]];
    return vertex;
}

static void join_close_sites(const search *self, int32_t *leader)
{
    const tw_mesh *mesh = self->mesh;
    for (int32_t v = 0; v < mesh->vertex_count; v++)
        leader[v] = v;
    for (int32_t side = 0; side < 3 * mesh->triangle_count; side++) {
        if (!self->has_short_side[side / 3 / GRAIN])
            continue;
        int32_t a = tw_side_start(mesh, side), b = tw_side_end(mesh, side);
        if (!are_close(self, tw_mesh_point(mesh, a), tw_mesh_point(mesh, b)))
            continue;
        a = find_leader(leader, a);
        b = find_leader(leader, b);
        leader[a] = leader[b] = tw_point_before(tw_mesh_point(mesh, a), tw_mesh_point(mesh, b)) ? a : b;
    }
    for (int32_t v = 0; v < mesh->vertex_count; v++)
        leader[v] = find_leader(leader, v);
}

static tw_status list_leaders(tw_context *context, const search *self, tw_array **leaders)
{
    const tw_mesh *mesh = self->mesh;
    int32_t *leader = tw_allocate(context, (size_t)mesh->vertex_count, sizeof *leader);
    *leaders = leader ? tw_array_new(context, (size_t)mesh->vertex_count + (size_t)mesh->repeat_count) : NULL;
    if (*leaders) {
        join_close_sites(self, leader);
        for (int32_t v = 0; v < mesh->vertex_count; v++)
            (*leaders)->values[mesh->row[v]] = mesh->row[leader[v]] + 1;
        for (int32_t i = 0; i < mesh->repeat_count; i++)
            (*leaders)->values[mesh->repeats[i].row] = mesh->row[leader[mesh->repeats[i].vertex]] + 1;
    }
    tw_free(leader);
    return *leaders ? TW_OK : TW_NO_MEMORY;
}

tw_status tw_mesh_group_sites(tw_context *context, const tw_mesh *mesh, double tolerance, tw_array **leaders)
{
    *leaders = NULL;
    size_t count = (size_t)mesh->triangle_count, chunks = tw_chunk_count(count, GRAIN);
    search self = {mesh, tolerance * tolerance, tw_allocate(context, chunks, sizeof(bool))};
    if (!self.has_short_side)
        return TW_NO_MEMORY;
    tw_status status = tw_parallel_for(context, count, GRAIN, look_for_short_sides, &self);
    bool found = mesh->repeat_count > 0;
    for (size_t chunk = 0; chunk < chunks && status == TW_OK; chunk++)
        found = found || self.has_short_side[chunk];
    if (status == TW_OK && found)
        status = list_leaders(context, &self, leaders);
    tw_free(self.has_short_side);
    return status;
}
