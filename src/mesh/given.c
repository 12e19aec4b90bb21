/* Meshes from triangles that come from outside, and the checks that they form one. */
#include "mesh/assemble.h"
#include "mesh/boundary.h"
#include "mesh/build.h"

#include <stdio.h>

typedef struct label {
    char text[96];
} label;

/* Needs the corners still in the order given. */
static label name_triangle(const tw_mesh *mesh, const int32_t *corners, int32_t triangle)
{
    label name;
    const int32_t *corner = corners + 3 * triangle;
    snprintf(name.text, sizeof name.text, "the triangle in row %d (sites %d, %d, %d)", triangle + 1,
             mesh->row[corner[0]] + 1, mesh->row[corner[1]] + 1, mesh->row[corner[2]] + 1);
    return name;
}

static tw_status fail_overlap(tw_context *context, const tw_mesh *mesh, const int32_t *corners, int32_t side,
                              int32_t other)
{
    return tw_fail(context, "%s overlaps %s",
                   name_triangle(mesh, corners, (side < other ? other : side) / 3).text,
                   name_triangle(mesh, corners, (side < other ? side : other) / 3).text);
}

static tw_status orient(tw_context *context, tw_mesh *mesh, const int32_t *corners, bool may_turn)
{
    for (int32_t t = 0; t < mesh->triangle_count; t++) {
        const int32_t *corner = corners + 3 * t;
        int turn = tw_orientation(tw_mesh_point(mesh, corner[0]), tw_mesh_point(mesh, corner[1]),
                                  tw_mesh_point(mesh, corner[2]));
        if (turn == 0 || (turn < 0 && !may_turn))
            return tw_fail(context, "%s %s", name_triangle(mesh, corners, t).text,
                           turn == 0 ? "is degenerate: it has no area" : "runs clockwise");
        if (turn < 0) {
            mesh->corner[3 * t + 1] = corner[2];
            mesh->corner[3 * t + 2] = corner[1];
        }
    }
    return TW_OK;
}

static tw_status judge_overlay(tw_context *context, const tw_mesh *mesh, const int32_t *corners,
                               const int32_t *sides, const tw_overlay *overlay)
{
    const tw_segments *segments = &overlay->segments;
    if (segments->split != TW_NONE)
        return tw_fail(context, "site %d lies on an edge of %s without being its corner",
                       mesh->row[overlay->mesh->row[segments->split_at]] + 1,
                       name_triangle(mesh, corners, sides[segments->split] / 3).text);
    if (!overlay->cover)
        return tw_fail(context, "two vertices are at the same place");
    for (int32_t side = 0; side < 3 * overlay->mesh->triangle_count; side++)
        if (overlay->cover[side / 3] > 1 && tw_overlay_faces_inwards(overlay, side))
            return tw_fail(context, "%s overlaps another",
                           name_triangle(mesh, corners, sides[segments->along[side]] / 3).text);
    return TW_OK;
}

/* Once neighbours lie on opposite sides of their edge, every other fault shows on the boundary. */
static tw_status check_boundary(tw_context *context, const tw_mesh *mesh, const int32_t *corners)
{
    tw_boundary boundary;
    tw_overlay overlay = {0};
    tw_status status = tw_find_boundary(context, mesh, &boundary);
    if (status == TW_OK)
        status = tw_overlay_build(context, mesh, &boundary, &overlay);
    const int32_t *crossing = overlay.segments.crossing;
    if (status == TW_FAILED)
        status =
            fail_overlap(context, mesh, corners, boundary.sides[crossing[0]], boundary.sides[crossing[1]]);
    else if (status == TW_OK)
        status = judge_overlay(context, mesh, corners, boundary.sides, &overlay);
    tw_overlay_free(&overlay);
    tw_free(boundary.sides);
    return status;
}

static tw_status adopt(tw_context *context, tw_mesh *mesh, size_t count, const int32_t *corners,
                       bool may_turn)
{
    if (count == 0)
        return tw_fail(context, "there are no triangles");
    if (count > 2 * (size_t)TW_MAX_SITES)
        return tw_fail(context, "%zu triangles are too many; the limit is %d", count, 2 * TW_MAX_SITES);
    tw_status status = tw_mesh_set_triangles(context, mesh, count, corners, NULL);
    if (status == TW_OK)
        status = orient(context, mesh, corners, may_turn);
    if (status != TW_OK)
        return status;
    int32_t clash[2];
    status = tw_mesh_find_twins(context, mesh, clash);
    if (status != TW_OK)
        return status == TW_FAILED ? fail_overlap(context, mesh, corners, clash[0], clash[1]) : status;
    tw_mesh_fit_box(mesh);
    return check_boundary(context, mesh, corners);
}

tw_status tw_mesh_with_triangles(tw_context *context, const tw_mesh *mesh, size_t count,
                                 const int32_t *corners, tw_mesh **out)
{
    tw_mesh *given = tw_mesh_copy_vertices(context, mesh);
    tw_status status = given ? adopt(context, given, count, corners, true) : TW_NO_MEMORY;
    if (status == TW_OK)
        status = tw_mesh_sort_triangles(context, given);
    return tw_mesh_deliver(context, status, given, out);
}

tw_status tw_mesh_restore(tw_context *context, tw_array *x, tw_array *y, const int32_t *row, size_t count,
                          const int32_t *corners, tw_mesh **out)
{
    *out = NULL;
    for (size_t v = 0; v < x->count; v++)
        if (!(fabs(x->values[v]) <= TW_MAX_COORDINATE && fabs(y->values[v]) <= TW_MAX_COORDINATE))
            return tw_fail(context, "vertex %zu has a coordinate out of range", v + 1);
    const tw_mesh vertices = {.vertex_count = (int32_t)x->count, .x = x, .y = y, .row = (int32_t *)row};
    tw_mesh *mesh = tw_mesh_copy_vertices(context, &vertices);
    tw_status status = mesh ? adopt(context, mesh, count, corners, false) : TW_NO_MEMORY;
    return tw_mesh_deliver(context, status, mesh, out);
}
