#include "surface/extension.h"

#include "mesh/boundary.h"
#include "mesh/build.h"
#include "mesh/locate.h"
#include "mesh/sort.h"
#include "surface/segments.h"

/* The hull's sides point into eight classes of direction, and the first class may come again at the end. */
enum { MAX_CHAINS = 9 };

/* The points on each side of the frame, and its distance from the mesh's box as a share of that box's size.
 */
enum { POSTS_A_SIDE = 16, POSTS = 4 * POSTS_A_SIDE };
#define FRAME_MARGIN 0.25

/* A straight way between two boundary vertices of the mesh, each named by a boundary side that starts there.
 */
typedef struct span {
    int32_t from, to;
    bool is_side; /* whether it is the side `from` itself, and not a bridge over a gap */
} span;

struct tw_extension {
    tw_object object;
    tw_mesh *gaps;         /* covers the frame; NULL if the mesh is convex */
    int32_t lender[POSTS]; /* the boundary vertex whose value each point of the frame takes */
    span *gap_sides;       /* per side of `gaps`, reversed: as the mesh beside it would run */

    /* Counter-clockwise, in chains that turn by less than a right angle. */
    span *hull;
    tw_segment *hull_segments;
    int chain_count;
    int32_t chain_start[MAX_CHAINS + 1];
};

/* A mesh's boundary sides, as keys sorted by the vertex at which they start. */
typedef struct boundary {
    const tw_mesh *mesh;
    int32_t count;
    bool is_convex;
    uint64_t *keys;
} boundary;

static tw_status find_boundary(tw_context *context, const tw_mesh *mesh, boundary *out)
{
    tw_boundary loops = {0};
    tw_status status = tw_find_boundary(context, mesh, &loops);
    *out = (boundary){mesh, loops.count, loops.is_convex,
                      tw_allocate(context, (size_t)loops.count, sizeof(uint64_t))};
    if (status == TW_OK && out->keys) {
        for (int32_t i = 0; i < loops.count; i++)
            out->keys[i] = tw_key(tw_side_start(mesh, loops.sides[i]), loops.sides[i]);
        tw_sort_keys(out->keys, (size_t)out->count);
    }
    tw_free(loops.sides);
    return out->keys ? status : TW_NO_MEMORY;
}

/* The place of the first side that starts at a boundary vertex. */
static int32_t first_from(const boundary *self, int32_t vertex)
{
    int32_t low = 0, high = self->count - 1;
    while (low < high) {
        int32_t middle = low + (high - low) / 2;
        if (tw_key_major(self->keys[middle]) < vertex)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static int32_t side_after(const boundary *self, int32_t side)
{
    return tw_key_minor(self->keys[first_from(self, tw_side_end(self->mesh, side))]);
}

static span span_between(const boundary *self, int32_t from, int32_t to)
{
    int32_t first = first_from(self, from);
    span way = {tw_key_minor(self->keys[first]), tw_key_minor(self->keys[first_from(self, to)]), false};
    for (int32_t i = first; i < self->count && tw_key_major(self->keys[i]) == from; i++)
        if (tw_side_end(self->mesh, tw_key_minor(self->keys[i])) == to)
            way = (span){tw_key_minor(self->keys[i]), way.to, true};
    return way;
}

static tw_segment side_segment(const tw_mesh *mesh, int32_t side)
{
    return (tw_segment){tw_mesh_point(mesh, tw_side_start(mesh, side)),
                        tw_mesh_point(mesh, tw_side_end(mesh, side)), side};
}

/* The way between two vertices of the gaps, whose rows are the places in the mesh's boundary and then the
 * frame's points; or without gaps, between two of the mesh. */
static span span_of(const tw_extension *self, const boundary *rim, int32_t from, int32_t to)
{
    int32_t ends[2] = {from, to};
    bool is_on_mesh = true;
    for (int i = 0; i < 2 && self->gaps; i++) {
        int32_t row = self->gaps->row[ends[i]];
        ends[i] = row < rim->count ? tw_key_major(rim->keys[row]) : self->lender[row - rim->count];
        is_on_mesh &= row < rim->count;
    }
    span way = span_between(rim, ends[0], ends[1]);
    way.is_side &= is_on_mesh;
    return way;
}

static tw_point frame_point(const tw_mesh *mesh, int post)
{
    tw_box box = {mesh->x0, mesh->x1, mesh->y0, mesh->y1};
    box = tw_box_widened(box, FRAME_MARGIN * tw_box_size(box));
    tw_point corners[] = {{box.x0, box.y0}, {box.x1, box.y0}, {box.x1, box.y1}, {box.x0, box.y1}};
    int side = post / POSTS_A_SIDE;
    return tw_point_between(corners[side], corners[(side + 1) % 4],
                            (double)(post % POSTS_A_SIDE) / POSTS_A_SIDE);
}

static int32_t nearest_vertex(const boundary *rim, tw_point p)
{
    int32_t nearest = tw_key_major(rim->keys[0]);
    double least = INFINITY;
    for (int32_t i = 0; i < rim->count; i++) {
        tw_point q = tw_mesh_point(rim->mesh, tw_key_major(rim->keys[i]));
        double square = (q.x - p.x) * (q.x - p.x) + (q.y - p.y) * (q.y - p.y);
        nearest = square < least ? tw_key_major(rim->keys[i]) : nearest;
        least = tw_lesser(square, least);
    }
    return nearest;
}

/* Make the boundary's sides edges of `plain`, whose rows are places in the boundary. */
static tw_status constrain(tw_context *context, const boundary *rim, const tw_mesh *plain, tw_mesh **out)
{
    int32_t *ends = tw_allocate(context, 3 * (size_t)rim->count + POSTS, sizeof *ends);
    if (!ends)
        return TW_NO_MEMORY;
    int32_t *vertex_of_row = ends + 2 * rim->count;
    for (int32_t vertex = 0; vertex < plain->vertex_count; vertex++)
        vertex_of_row[plain->row[vertex]] = vertex;
    for (int32_t i = 0; i < rim->count; i++) {
        int32_t side = tw_key_minor(rim->keys[i]);
        ends[2 * i] = vertex_of_row[first_from(rim, tw_side_start(rim->mesh, side))];
        ends[2 * i + 1] = vertex_of_row[first_from(rim, tw_side_end(rim->mesh, side))];
    }
    tw_status status = tw_mesh_constrain(context, plain, (size_t)rim->count, ends, false, out);
    tw_free(ends);
    return status;
}

static tw_status triangulate_gaps(tw_context *context, tw_extension *self, const boundary *rim)
{
    size_t count = (size_t)rim->count + POSTS;
    double *x = tw_allocate(context, 2 * count, sizeof *x);
    if (!x)
        return TW_NO_MEMORY;
    for (int32_t i = 0; i < rim->count + POSTS; i++) {
        bool is_post = i >= rim->count;
        tw_point p = is_post ? frame_point(rim->mesh, i - rim->count)
                             : tw_mesh_point(rim->mesh, tw_key_major(rim->keys[i]));
        if (is_post)
            self->lender[i - rim->count] = nearest_vertex(rim, p);
        x[i] = p.x;
        x[count + (size_t)i] = p.y;
    }
    tw_mesh *plain;
    tw_status status = tw_mesh_delaunay(context, count, x, x + count, &plain);
    tw_free(x);
    if (status == TW_OK)
        status = constrain(context, rim, plain, &self->gaps);
    tw_release(plain);
    return status == TW_OK ? tw_locate_prepare(context, self->gaps) : status;
}

static tw_status match_gap_sides(tw_context *context, tw_extension *self, const boundary *rim)
{
    const tw_mesh *gaps = self->gaps;
    self->gap_sides = tw_allocate(context, 3 * (size_t)gaps->triangle_count, sizeof *self->gap_sides);
    if (!self->gap_sides)
        return TW_NO_MEMORY;
    for (int32_t side = 0; side < 3 * gaps->triangle_count; side++)
        self->gap_sides[side] = span_of(self, rim, tw_side_end(gaps, side), tw_side_start(gaps, side));
    return TW_OK;
}

static int direction_class(tw_segment s)
{
    return 3 * ((s.to.x > s.from.x) - (s.to.x < s.from.x)) + (s.to.y > s.from.y) - (s.to.y < s.from.y);
}

static tw_status trace_hull(tw_context *context, tw_extension *self, const boundary *rim,
                            const boundary *hull)
{
    self->hull = tw_allocate(context, (size_t)hull->count, sizeof *self->hull);
    self->hull_segments = tw_allocate(context, (size_t)hull->count, sizeof *self->hull_segments);
    if (!self->hull || !self->hull_segments)
        return TW_NO_MEMORY;
    int32_t side = tw_key_minor(hull->keys[0]);
    for (int32_t i = 0; i < hull->count; i++, side = side_after(hull, side)) {
        self->hull[i] = span_of(self, rim, tw_side_start(hull->mesh, side), tw_side_end(hull->mesh, side));
        self->hull_segments[i] = side_segment(hull->mesh, side);
        bool turns =
            i == 0 || direction_class(self->hull_segments[i]) != direction_class(self->hull_segments[i - 1]);
        if (turns && self->chain_count < MAX_CHAINS)
            self->chain_start[self->chain_count++] = i;
    }
    self->chain_start[self->chain_count] = hull->count;
    return TW_OK;
}

static void destroy_extension(void *object)
{
    tw_extension *self = object;
    tw_release(self->gaps);
    tw_free(self->gap_sides);
    tw_free(self->hull);
    tw_free(self->hull_segments);
}

tw_status tw_extension_new(tw_context *context, const tw_mesh *mesh, tw_extension **out)
{
    boundary rim = {0}, hull = {0};
    tw_extension *self = tw_object_new(context, sizeof *self, destroy_extension);
    tw_status status = self ? find_boundary(context, mesh, &rim) : TW_NO_MEMORY;
    if (status == TW_OK && !rim.is_convex) {
        status = triangulate_gaps(context, self, &rim);
        if (status == TW_OK)
            status = match_gap_sides(context, self, &rim);
        if (status == TW_OK)
            status = find_boundary(context, self->gaps, &hull);
    }
    if (status == TW_OK)
        status = trace_hull(context, self, &rim, hull.keys ? &hull : &rim);
    tw_free(rim.keys);
    tw_free(hull.keys);
    if (status != TW_OK)
        tw_release(self);
    *out = status == TW_OK ? self : NULL;
    return status;
}

typedef struct evaluation {
    const tw_shape *shape;
    int order;
    void *scratch;
    double *out;
} evaluation;

/* The value at the fraction `t` of a boundary side, and its derivatives by t up to `order`. */
static void along_side(const evaluation *job, int32_t side, double t, int order, double f[3])
{
    int32_t triangle = side / 3;
    double b[3], z[6] = {0};
    b[side % 3] = 0;
    b[(side + 1) % 3] = 1 - t;
    b[(side + 2) % 3] = t;
    job->shape->evaluate(job->shape,
                         &(tw_places){.count = 1, .triangle = &triangle, .weight = {b, b + 1, b + 2}}, order,
                         (double *[6]){z, z + 1, z + 2, z + 3, z + 4, z + 5}, job->scratch);
    tw_segment way = side_segment(job->shape->mesh, side);
    double dx = way.to.x - way.from.x, dy = way.to.y - way.from.y;
    f[0] = z[0];
    f[1] = dx * z[1] + dy * z[2];
    f[2] = dx * dx * z[3] + 2 * dx * dy * z[4] + dy * dy * z[5];
}

static double value_at_start(const evaluation *job, int32_t side)
{
    double f[3];
    along_side(job, side, 0, 0, f);
    return f[0];
}

/* Add `slope` times the vector to the gradient, and `bend` times its square to the Hessian. */
static void add_derivatives(const evaluation *job, tw_point vector, double slope, double bend)
{
    double terms[] = {0,
                      slope * vector.x,
                      slope * vector.y,
                      bend * vector.x * vector.x,
                      bend * vector.x * vector.y,
                      bend * vector.y * vector.y};
    for (int c = 1; c < tw_component_count(job->order); c++)
        job->out[c] += terms[c];
}

/* The linear interpolant of the corners, plus for each side that touches the mesh the surface's departure
 * from a line there, fading linearly towards the opposite corner. */
static void evaluate_in_gap(const tw_extension *self, const evaluation *job, int32_t triangle,
                            const double b[3])
{
    const span *sides = self->gap_sides + 3 * triangle;
    double z[3], area = tw_mesh_doubled_area(self->gaps, triangle);
    tw_point gradient[3];
    for (int i = 0; i < 3; i++) {
        tw_segment opposite = side_segment(self->gaps, 3 * triangle + i);
        gradient[i] =
            (tw_point){(opposite.from.y - opposite.to.y) / area, (opposite.to.x - opposite.from.x) / area};
        z[i] = value_at_start(job, sides[(i + 1) % 3].from);
    }
    job->out[0] = z[0];
    for (int i = 0; i < 3; i++) {
        job->out[0] += b[i] * (z[i] - z[0]);
        add_derivatives(job, gradient[i], z[i] - z[0], 0);
        int from = (i + 2) % 3, to = (i + 1) % 3;
        double share = b[from] + b[to], f[3];
        if (!sides[i].is_side || share == 0)
            continue;
        double t = b[to] / share;
        along_side(job, sides[i].from, t, job->order, f);
        double departure = f[0] - z[from] - t * (z[to] - z[from]);
        tw_point across = {(1 - t) * gradient[to].x - t * gradient[from].x,
                           (1 - t) * gradient[to].y - t * gradient[from].y};
        job->out[0] += share * departure;
        add_derivatives(job, gradient[i], -departure, 0);
        add_derivatives(job, across, f[1] - (z[to] - z[from]), f[2] / share);
    }
}

/* Along a chain, the sides that `p` lies beyond come first, if its nearest point is in that chain at all. */
static int32_t search_chain(const tw_extension *self, int chain, tw_point p)
{
    int32_t low = self->chain_start[chain], high = self->chain_start[chain + 1] - 1;
    while (low < high) {
        int32_t middle = low + (high - low) / 2;
        tw_segment s = self->hull_segments[middle];
        if ((p.x - s.to.x) * (s.to.x - s.from.x) + (p.y - s.to.y) * (s.to.y - s.from.y) > 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void evaluate_beyond_hull(const tw_extension *self, const evaluation *job, tw_point p)
{
    int32_t nearest = 0;
    double t = 0;
    tw_point best = self->hull_segments[0].from;
    for (int candidate = 0; candidate < 2 * self->chain_count; candidate++) {
        bool is_corner = candidate % 2 == 0;
        int32_t side = is_corner ? self->chain_start[candidate / 2] : search_chain(self, candidate / 2, p);
        tw_segment s = self->hull_segments[side];
        double foot = is_corner ? 0 : tw_segment_foot(s, p);
        tw_point q = tw_point_between(s.from, s.to, foot);
        /* The difference of the squared distances, which stays accurate far away. */
        if ((q.x - best.x) * ((p.x - q.x) + (p.x - best.x)) +
                (q.y - best.y) * ((p.y - q.y) + (p.y - best.y)) >
            0) {
            nearest = side;
            t = foot;
            best = q;
        }
    }

    span way = self->hull[nearest];
    double f[3] = {0};
    if (way.is_side) {
        along_side(job, way.from, t, job->order, f);
    } else {
        double start = value_at_start(job, way.from);
        f[1] = value_at_start(job, way.to) - start;
        f[0] = start + t * f[1];
    }
    job->out[0] = f[0];
    tw_segment s = self->hull_segments[nearest];
    double dx = s.to.x - s.from.x, dy = s.to.y - s.from.y, square = dx * dx + dy * dy;
    if (t > 0 && t < 1)
        add_derivatives(job, (tw_point){dx / square, dy / square}, f[1], f[2]);
}

void tw_extension_evaluate(const tw_extension *self, const tw_shape *shape, tw_point p, int order,
                           double out[6], void *scratch)
{
    evaluation job = {shape, order, scratch, out};
    for (int c = 0; c < tw_component_count(order); c++)
        out[c] = 0;
    double weights[3];
    int32_t triangle = self->gaps ? tw_locate(self->gaps, p.x, p.y, TW_NONE, weights) : TW_NONE;
    if (triangle == TW_NONE)
        evaluate_beyond_hull(self, &job, p);
    else
        evaluate_in_gap(self, &job, triangle, weights);
}
