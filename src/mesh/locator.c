#include "mesh/locator.h"

#include "base/parallel.h"
#include "mesh/locate.h"

#include <string.h>

enum { GRAIN = 1 << 16, TRIANGLES_PER_CELL = 2, POINTS_PER_CELL = 3, LONG_TRIANGLE = 8 /* cells */ };
enum { FREE_STEPS = 1 << 12, STEPS_PER_TRIANGLE = 2 };

static void destroy_locator(void *object)
{
    tw_locator *self = object;
    if (self->filled.triangle_count > self->real_count)
        tw_free(self->filled.corner);
    tw_free(self->cells);
    tw_free(self->boundary.sides);
    tw_free(self->boxes);
    tw_chains_free(self->chains);
}

/* Append the outline's uncovered triangles. Its `cover` becomes each one's new number, or TW_NONE. */
static tw_status append_gaps(tw_locator *self, const tw_outline *outline)
{
    const tw_mesh *gaps = outline->mesh;
    int32_t *number = outline->cover, count = self->real_count;
    for (int32_t t = 0; t < gaps->triangle_count; t++)
        number[t] = number[t] == 0 ? count++ : TW_NONE;
    size_t real_bytes = 3 * (size_t)self->real_count * sizeof(int32_t);
    int32_t *corner = tw_allocate(self->context, 6 * (size_t)count, sizeof *corner);
    if (!corner)
        return TW_NO_MEMORY;
    int32_t *twin = corner + 3 * (size_t)count;
    self->filled.corner = memcpy(corner, self->filled.corner, real_bytes);
    self->filled.twin = memcpy(twin, self->filled.twin, real_bytes);
    self->filled.triangle_count = count;
    for (int32_t old = 0; old < 3 * gaps->triangle_count; old++) {
        if (number[old / 3] == TW_NONE)
            continue;
        int32_t side = 3 * number[old / 3] + old % 3, across = gaps->twin[old],
                along = outline->segments.along[old];
        corner[side] = gaps->row[gaps->corner[old]];
        if (along != TW_NONE) {
            twin[side] = self->boundary.sides[along];
            twin[twin[side]] = side;
        } else {
            twin[side] = across == TW_NONE ? TW_NONE : 3 * number[across / 3] + across % 3;
        }
    }
    return TW_OK;
}

static tw_status fill_gaps(tw_locator *self, const tw_mesh *mesh)
{
    tw_outline outline;
    tw_status status = tw_outline_build(self->context, mesh, &self->boundary, &outline);
    if (status == TW_OK)
        status = append_gaps(self, &outline);
    tw_outline_free(&outline);
    return status;
}

/* Any triangle of a cell will do, so it does not matter which thread writes last. */
static inline void suggest(const tw_locator *self, size_t triangle, tw_point a, tw_point u, tw_point v,
                           double s, double t)
{
    tw_point p = {a.x + s * u.x + t * v.x, a.y + s * u.y + t * v.y};
    atomic_store_explicit(&self->cells[tw_cell_of(self, p)], 2 * (int)triangle, memory_order_relaxed);
}

/* A small triangle goes to the cell of its centroid. Long ones are strewn evenly with points, so that nearly
 * every cell gets a triangle that reaches into it. */
static tw_status suggest_triangles(void *job, size_t begin, size_t end, int worker)
{
    (void)worker;
    const tw_locator self = *(const tw_locator *)job;
    const tw_point scale = self.cell_scale;
    double owed = 0;
    uint32_t spread[2] = {0, 0};
    for (size_t i = begin; i < end; i++) {
        const int32_t *corner = self.filled.corner + 3 * i;
        tw_point a = tw_mesh_point(&self.filled, corner[0]), b = tw_mesh_point(&self.filled, corner[1]);
        tw_point c = tw_mesh_point(&self.filled, corner[2]), u = {b.x - a.x, b.y - a.y},
                 v = {c.x - a.x, c.y - a.y};
        suggest(&self, i, a, u, v, 1.0 / 3, 1.0 / 3);
        if (!((fabs(u.x) + fabs(v.x)) * scale.x + (fabs(u.y) + fabs(v.y)) * scale.y > LONG_TRIANGLE))
            continue;
        double cells = fabs(u.x * v.y - u.y * v.x) / 2 * scale.x * scale.y;
        owed += POINTS_PER_CELL * tw_lesser(cells, self.filled.triangle_count);
        for (int32_t points = (int32_t)owed; points > 0; points--, owed--) {
            double s = (spread[0] += 0xC13FA9A9) * 0x1p-32, t = (spread[1] += 0x91E10DA5) * 0x1p-32;
            suggest(&self, i, a, u, v, tw_lesser(s, t), 1 - tw_greater(s, t));
        }
    }
    return TW_OK;
}

static tw_status build_cells(tw_locator *self)
{
    double width = self->filled.x1 - self->filled.x0, height = self->filled.y1 - self->filled.y0;
    double wanted = ceil((double)self->filled.triangle_count / TRIANGLES_PER_CELL);
    self->columns = (int32_t)tw_lesser(tw_greater(sqrt(wanted * (width / height)), 1), wanted);
    self->lines = (int32_t)(wanted / self->columns);
    self->cell_scale = (tw_point){self->columns / width, self->lines / height};
    size_t count = (size_t)self->columns * (size_t)self->lines;
    self->cells = tw_allocate_zeroed(self->context, count, sizeof *self->cells);
    if (!self->cells)
        return TW_NO_MEMORY;
    tw_status status =
        tw_parallel_for(self->context, (size_t)self->filled.triangle_count, GRAIN, suggest_triangles, self);

    /* An empty cell follows the one before it. */
    int last = 0;
    for (atomic_int *cell = self->cells; cell < self->cells + count; cell++) {
        int own = atomic_load_explicit(cell, memory_order_relaxed);
        last = own + (last & -(own == 0));
        atomic_store_explicit(cell, last, memory_order_relaxed);
    }
    return status;
}

tw_status tw_locate_prepare(tw_context *context, tw_mesh *mesh)
{
    if (mesh->locator)
        return TW_OK;
    tw_locator *self = tw_object_new(context, sizeof *self, destroy_locator);
    if (!self)
        return TW_NO_MEMORY;
    self->context = context;
    self->filled = *mesh;
    self->real_count = mesh->triangle_count;
    self->rounding = tw_mesh_rounding(mesh);
    self->steps_until_chains = FREE_STEPS + STEPS_PER_TRIANGLE * (long long)mesh->triangle_count;
    tw_status status = tw_find_boundary(context, mesh, &self->boundary);
    if (status == TW_OK && !self->boundary.is_convex)
        status = fill_gaps(self, mesh);
    if (status == TW_OK)
        status = tw_fringe_build(self);
    if (status == TW_OK)
        status = build_cells(self);
    if (status == TW_OK)
        mesh->locator = self;
    else
        tw_release(self);
    return status;
}
