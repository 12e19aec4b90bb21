#include "surface/sample.h"

#include "base/parallel.h"
#include "surface/probe.h"

#include <math.h>

/* A grid is done in tiles, so that a row finds the triangles of the last one still in the cache. */
enum { POINT_GRAIN = 4096, TILE_WIDTH = 4 * TW_MAX_PLACES, TILE_HEIGHT = 64 };

typedef struct sampling {
    tw_context *context;
    const tw_request *request;
    const double *x, *y;
    tw_axis x_axis, y_axis;
    size_t first_row, row_count;
} sampling;

static tw_probe *new_probe(const sampling *job)
{
    size_t room = 0;
    for (int s = 0; s < job->request->surface_count; s++)
        if (job->request->surfaces[s]->scratch_bytes > room)
            room = job->request->surfaces[s]->scratch_bytes;
    return tw_probe_with_room(job->context, job->request->surfaces[0], room);
}

static void derive(tw_probe *probe, tw_quantity quantity, double *out)
{
    double z[TW_MAX_PLACES], zx[TW_MAX_PLACES], zy[TW_MAX_PLACES];
    double zxx[TW_MAX_PLACES], zxy[TW_MAX_PLACES], zyy[TW_MAX_PLACES];
    tw_probe_evaluate(probe, quantity == TW_SLOPE ? 1 : 2, (double *[6]){z, zx, zy, zxx, zxy, zyy});
    for (int i = 0; i < probe->count; i++) {
        double p = zx[i], q = zy[i], metric = 1 + p * p + q * q;
        if (quantity == TW_SLOPE)
            out[i] = hypot(p, q);
        else if (quantity == TW_GAUSSIAN)
            out[i] = (zxx[i] * zyy[i] - zxy[i] * zxy[i]) / (metric * metric);
        else
            out[i] = ((1 + q * q) * zxx[i] - 2 * p * q * zxy[i] + (1 + p * p) * zyy[i]) /
                     (2 * metric * sqrt(metric));
    }
}

static void sample_batch(tw_probe *probe, const tw_request *request, int count, const double *x,
                         const double *y, tw_arrangement arrangement, size_t offset)
{
    int width = tw_quantity_width(request->quantity);
    for (int s = 0; s < request->surface_count; s++) {
        const tw_surface *surface = request->surfaces[s];
        bool is_located = s > 0 && tw_share_places(surface, probe->surface);
        if (surface->shape->mesh != probe->surface->shape->mesh)
            probe->hint = TW_NONE;
        probe->surface = surface;
        if (!is_located)
            tw_probe_locate(probe, count, x, y, arrangement);
        double *out[6] = {0};
        for (int c = 0; c < width; c++)
            out[c] = request->out[s * width + c] + offset;
        if (request->quantity <= TW_HESSIAN)
            tw_probe_evaluate(probe, (int)request->quantity, out);
        else
            derive(probe, request->quantity, out[0]);
    }
}

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

static tw_status sample_some_points(void *data, size_t begin, size_t end, int worker)
{
    (void)worker;
    const sampling *job = data;
    tw_probe *probe = new_probe(job);
    if (!probe)
        return TW_NO_MEMORY;
    for (size_t i = begin; i < end; i += TW_MAX_PLACES)
        sample_batch(probe, job->request, (int)least(end - i, TW_MAX_PLACES), job->x + i, job->y + i,
                     TW_SCATTERED, i);
    tw_free(probe);
    return TW_OK;
}

tw_status tw_sample_points(tw_context *context, const tw_request *request, size_t count, const double *x,
                           const double *y)
{
    sampling job = {.context = context, .request = request, .x = x, .y = y};
    return tw_parallel_for(context, count, POINT_GRAIN, sample_some_points, &job);
}

static void sample_tile(const sampling *job, tw_probe *probe, size_t tile)
{
    size_t nx = job->x_axis.count, across = tw_chunk_count(nx, TILE_WIDTH);
    size_t left = tile % across * TILE_WIDTH, width = least(nx - left, TILE_WIDTH);
    size_t bottom = tile / across * TILE_HEIGHT, top = least(bottom + TILE_HEIGHT, job->row_count);
    double x[TILE_WIDTH], y[TW_MAX_PLACES];
    for (size_t i = 0; i < width; i++)
        x[i] = tw_axis_node(job->x_axis, left + i);
    int32_t row_start = TW_NONE;
    for (size_t row = bottom; row < top; row++) {
        double height = tw_axis_node(job->y_axis, job->first_row + row);
        for (int i = 0; i < TW_MAX_PLACES; i++)
            y[i] = height;
        probe->hint = row_start;
        for (size_t i = 0; i < width; i += TW_MAX_PLACES) {
            sample_batch(probe, job->request, (int)least(width - i, TW_MAX_PLACES), x + i, y, TW_IN_A_ROW,
                         row * nx + left + i);
            if (i == 0)
                row_start =
                    probe->inside_count > 0 && probe->surface->shape->mesh ? probe->triangle[0] : TW_NONE;
        }
    }
}

static tw_status sample_some_tiles(void *data, size_t begin, size_t end, int worker)
{
    (void)worker;
    const sampling *job = data;
    tw_probe *probe = new_probe(job);
    if (!probe)
        return TW_NO_MEMORY;
    for (size_t tile = begin; tile < end; tile++)
        sample_tile(job, probe, tile);
    tw_free(probe);
    return TW_OK;
}

tw_status tw_sample_grid(tw_context *context, const tw_request *request, tw_axis x, tw_axis y,
                         size_t first_row, size_t row_count)
{
    enum { NODES_WORTH_THREADS = 1 << 15 };
    sampling job = {context, request, NULL, NULL, x, y, first_row, row_count};
    size_t tiles = tw_chunk_count(x.count, TILE_WIDTH) * tw_chunk_count(row_count, TILE_HEIGHT);
    size_t grain = x.count * row_count < NODES_WORTH_THREADS ? tiles + 1 : 1;
    return tw_parallel_for(context, tiles, grain, sample_some_tiles, &job);
}
