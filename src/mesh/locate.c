#include "mesh/locate.h"

tw_status tw_locate_prepare(tw_context *context, tw_mesh *mesh)
{
    (void)context, (void)mesh;
    return TW_OK;
}

int32_t tw_locate(const tw_mesh *mesh, double x, double y, int32_t hint, double weights[3])
{
    if (!(x >= mesh->x0 && x <= mesh->x1 && y >= mesh->y0 && y <= mesh->y1))
        return TW_NONE;
    int32_t t = hint >= 0 && hint < mesh->triangle_count ? hint : 0;
    for (int i = 0; i < 3; i++) {
        weights[i] = tw_doubled_area(tw_mesh_point(mesh, tw_side_start(mesh, 3 * t + i)),
                                     tw_mesh_point(mesh, tw_side_end(mesh, 3 * t + i)), (tw_point){x, y});
        int32_t twin = mesh->twin[3 * t + i];
        if (weights[i] < 0 && twin == TW_NONE)
            return TW_NONE;
        if (weights[i] < 0) {
            t = twin / 3;
            i = -1;
        }
    }
    double sum = weights[0] + weights[1] + weights[2];
    for (int i = 0; i < 3; i++)
        weights[i] /= sum;
    return t;
}

void tw_locate_points(const tw_mesh *mesh, size_t count, const double *x, const double *y, int32_t *triangle,
                      double *const weight[3])
{
    for (size_t i = 0; i < count; i++) {
        double weights[3] = {0};
        triangle[i] = tw_locate(mesh, x[i], y[i], i ? triangle[i - 1] : TW_NONE, weights);
        for (int k = 0; k < 3; k++)
            weight[k][i] = weights[k];
    }
}

void tw_locate_row(const tw_mesh *mesh, size_t count, const double *x, double y, int32_t *hint,
                   int32_t *triangle, double *const weight[3])
{
    for (size_t i = 0; i < count; i++) {
        double weights[3] = {0};
        triangle[i] = tw_locate(mesh, x[i], y, *hint, weights);
        *hint = triangle[i] == TW_NONE ? *hint : triangle[i];
        for (int k = 0; k < 3; k++)
            weight[k][i] = weights[k];
    }
}

int32_t tw_locate_nearest(const tw_mesh *mesh, double x, double y, double weights[3], double nearest[2])
{
    int32_t best = TW_NONE;
    double least = INFINITY;
    for (int32_t side = 0; side < 3 * mesh->triangle_count; side++) {
        if (mesh->twin[side] != TW_NONE)
            continue;
        tw_point a = tw_mesh_point(mesh, tw_side_start(mesh, side)),
                 b = tw_mesh_point(mesh, tw_side_end(mesh, side));
        double dx = b.x - a.x, dy = b.y - a.y;
        double t = fmin(1, fmax(0, ((x - a.x) * dx + (y - a.y) * dy) / (dx * dx + dy * dy)));
        double distance = hypot(a.x + t * dx - x, a.y + t * dy - y);
        if (distance < least) {
            least = distance;
            best = side / 3;
            weights[side % 3] = 0;
            weights[(side + 1) % 3] = 1 - t;
            weights[(side + 2) % 3] = t;
            nearest[0] = a.x + t * dx;
            nearest[1] = a.y + t * dy;
        }
    }
    return best;
}
