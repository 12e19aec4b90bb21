#include "spline/spline_shape.h"

#include "bezier/casteljau.h"

#include <math.h>
#include <string.h>

enum { MAX_NET = (TW_MAX_DEGREE + 1) * (TW_MAX_DEGREE + 2) / 2, NEIGHBOURS = 8, NO_NEIGHBOUR = 7 };

/* An access made ready for one triangle at a time: values[variant][index] of one of its neighbours. A
 * constant is the only value of a neighbour whose index is always 0. */
typedef struct source {
    const double *values[2];
    int index, variant; /* which neighbour gives each */
} source;

typedef struct neighbours {
    int32_t index[NEIGHBOURS], variant[NEIGHBOURS];
} neighbours;

/* For each piece, the three linear forms of the macro weights that give its own weights up to one factor.
 * Neighbouring pieces have exactly opposite forms on their common edge, so no place falls between them. */
typedef double piece_forms[3][3];

typedef struct spline_shape {
    tw_shape shape;
    tw_accesses *owned[2];
    source *weights;          /* three per point */
    source *nets;             /* piece after piece */
    piece_forms *fixed_forms; /* NULL if points differ between triangles */
} spline_shape;

/* What a single place leaves for the next. */
typedef struct memo {
    int32_t triangle; /* from 1; 0 for none */
    int piece;
    neighbours near;
    double net[MAX_NET], work[MAX_NET], points[TW_MAX_POINTS][3];
    piece_forms forms[];
} memo;

TW_INLINE void find_neighbours(const tw_mesh *mesh, int32_t triangle, neighbours *near)
{
    near->index[0] = triangle;
    near->index[NO_NEIGHBOUR] = near->variant[NO_NEIGHBOUR] = 0;
    for (int i = 0; i < 3; i++) {
        int32_t side = 3 * triangle + i;
        near->index[1 + i] = mesh->corner[side];
        near->index[4 + i] = mesh->edge[side];
        near->variant[4 + i] = (uint32_t)mesh->twin[side] < (uint32_t)side;
    }
}

TW_INLINE const double *address_of(const source *from, const neighbours *near)
{
    return from->values[near->variant[from->variant]] + near->index[from->index];
}

TW_INLINE double fetch(const source *from, const neighbours *near)
{
    return *address_of(from, near);
}

static void point_weights(const tw_shape *shape, int32_t triangle, int point, double weights[3])
{
    neighbours near;
    find_neighbours(shape->mesh, triangle, &near);
    for (int i = 0; i < 3; i++)
        weights[i] = fetch(&((const spline_shape *)shape)->weights[3 * point + i], &near);
}

static void piece_ordinates(const tw_shape *shape, int32_t triangle, int piece, double *ordinates)
{
    neighbours near;
    find_neighbours(shape->mesh, triangle, &near);
    int size = tw_net_size(shape->degree);
    for (int i = 0; i < size; i++)
        ordinates[i] = fetch(&((const spline_shape *)shape)->nets[piece * size + i], &near);
}

TW_INLINE void find_piece_forms(double (*points)[3], const int corner[3], piece_forms form)
{
#pragma GCC unroll 3
    for (int j = 0; j < 3; j++) {
        const double *p = points[corner[(j + 1) % 3]], *q = points[corner[(j + 2) % 3]];
        form[j][0] = p[1] * q[2] - p[2] * q[1];
        form[j][1] = p[2] * q[0] - p[0] * q[2];
        form[j][2] = p[0] * q[1] - p[1] * q[0];
    }
}

TW_INLINE void find_forms(const spline_shape *self, const neighbours *near, double (*points)[3],
                          piece_forms *forms)
{
    for (int point = 0; point < self->shape.point_count; point++)
        for (int i = 0; i < 3; i++)
            points[point][i] = fetch(&self->weights[3 * point + i], near);
    for (int piece = 0; piece < self->shape.piece_count; piece++)
        find_piece_forms(points, self->shape.piece_points + 3 * piece, forms[piece]);
}

TW_INLINE double apply_form(const double form[3], const double weight[3])
{
    return form[0] * weight[0] + form[1] * weight[1] + form[2] * weight[2];
}

/* The piece that the place lies deepest in. */
TW_INLINE int find_piece(piece_forms *forms, int count, const double weight[3])
{
    int best = 0;
    double best_depth = -INFINITY;
    for (int piece = 0; piece < count; piece++) {
        double a = apply_form(forms[piece][0], weight), b = apply_form(forms[piece][1], weight);
        double c = apply_form(forms[piece][2], weight), depth = a < b ? a : b;
        depth = c < depth ? c : depth;
        best += (piece - best) & -(depth > best_depth);
        best_depth = depth > best_depth ? depth : best_depth;
    }
    return best;
}

/* The gradients of a piece's second and third weights. `total` is the sum of its forms at any place. */
static void find_slope(const tw_mesh *mesh, const neighbours *near, piece_forms form, double total,
                       double slope[4])
{
    const double *x = mesh->x->values, *y = mesh->y->values;
    int32_t a = near->index[1], b = near->index[2], c = near->index[3];
    double factor = 1 / (tw_mesh_doubled_area(mesh, near->index[0]) * total);
    for (int j = 1; j < 3; j++) {
        double along_b = form[j][1] - form[j][0], along_c = form[j][2] - form[j][0];
        slope[2 * j - 2] = (along_b * (y[c] - y[a]) - along_c * (y[b] - y[a])) * factor;
        slope[2 * j - 1] = (along_c * (x[b] - x[a]) - along_b * (x[c] - x[a])) * factor;
    }
}

/* Make a piece's forms at a place its weights. Returns their former sum. */
TW_INLINE double normalise(double weight[3])
{
    for (int j = 0; j < 3; j++)
        weight[j] = weight[j] > 0 ? weight[j] : 0;
    double total = weight[0] + weight[1] + weight[2];
    for (int j = 0; j < 3; j++)
        weight[j] /= total; /* a division, so that a corner's weight is exactly 1 */
    return total;
}

TW_INLINE double value_of_net(int degree, const double *net, const double weight[3], double *b)
{
#pragma GCC unroll 21
    for (int i = 0; i < tw_net_size(degree); i++)
        b[i] = net[i];
#pragma GCC unroll 5
    for (int from = degree; from > 0; from--)
        tw_casteljau_step(from, b, weight);
    return b[0];
}

static void remember_triangle(const spline_shape *self, int32_t triangle, memo *last)
{
    last->triangle = triangle + 1;
    last->piece = TW_NONE;
    find_neighbours(self->shape.mesh, triangle, &last->near);
    if (!self->fixed_forms)
        find_forms(self, &last->near, last->points, last->forms);
}

static double value_near_last(const tw_shape *shape, int32_t triangle, const double macro[3], void *memory)
{
    const spline_shape *self = (const spline_shape *)shape;
    memo *last = memory;
    if (last->triangle != triangle + 1)
        remember_triangle(self, triangle, last);
    piece_forms *forms = self->fixed_forms ? self->fixed_forms : last->forms;
    double weight[3] = {0};
    for (int j = 0; j < 3 && last->piece != TW_NONE; j++)
        weight[j] = apply_form(forms[last->piece][j], macro);
    /* Well inside one piece, a place is deepest in that one. */
    if (!(weight[0] > 1e-12 && weight[1] > 1e-12 && weight[2] > 1e-12)) {
        last->piece = find_piece(forms, shape->piece_count, macro);
        int size = tw_net_size(shape->degree);
        for (int i = 0; i < size; i++)
            last->net[i] = fetch(&self->nets[last->piece * size + i], &last->near);
        for (int j = 0; j < 3; j++)
            weight[j] = apply_form(forms[last->piece][j], macro);
    }
    normalise(weight);
    /* With a constant degree, the loops unroll and the ordinates stay in registers. */
    double b[15];
    return shape->degree == 3   ? value_of_net(3, last->net, weight, b)
           : shape->degree == 4 ? value_of_net(4, last->net, weight, b)
                                : value_of_net(shape->degree, last->net, weight, last->work);
}

/* A batch goes through each stage as a whole. So the loads of a stage wait for memory together, and its
 * arithmetic, which is that of the single place above, runs on vector lanes. */
typedef double lanes[TW_MAX_PLACES];

typedef struct batch {
    neighbours near[TW_MAX_PLACES];
    lanes piece, depth, total, weight[3];
    lanes rows[]; /* three per point, then one per ordinate of a piece, then their addresses */
} batch;

TW_INLINE void gather_points(const spline_shape *self, const tw_places *places, batch *b)
{
    const tw_mesh *mesh = self->shape.mesh;
    int count = places->count;
    for (int at = 0; at < count; at++) {
        __builtin_prefetch(mesh->edge + 3 * places->triangle[at]);
    }
    for (int at = 0; at < count; at++)
        find_neighbours(mesh, places->triangle[at], &b->near[at]);
    for (int i = 0; i < 3 * self->shape.point_count; i++) {
        source from = self->weights[i];
        double *restrict row = b->rows[i];
        if (from.index == NO_NEIGHBOUR && from.variant == NO_NEIGHBOUR) {
            for (int at = 0; at < count; at++)
                row[at] = from.values[0][0];
        } else {
            for (int at = 0; at < count; at++)
                __builtin_prefetch(address_of(&from, &b->near[at]));
            for (int at = 0; at < count; at++)
                row[at] = fetch(&from, &b->near[at]);
        }
    }
}

/* The form of the line from point p to point q, at one place. */
TW_INLINE double apply_line(const lanes *p, const lanes *q, const double *const macro[3], int at)
{
    return (p[1][at] * q[2][at] - p[2][at] * q[1][at]) * macro[0][at] +
           (p[2][at] * q[0][at] - p[0][at] * q[2][at]) * macro[1][at] +
           (p[0][at] * q[1][at] - p[1][at] * q[0][at]) * macro[2][at];
}

TW_INLINE void choose_pieces(const spline_shape *self, const tw_places *places, bool are_given, batch *b)
{
    const double *const macro[3] = {places->weight[0], places->weight[1], places->weight[2]};
    const int32_t *given = places->piece;
    int count = places->count;
    for (int at = 0; at < count; at++) {
        b->depth[at] = -INFINITY;
        b->piece[at] = b->weight[0][at] = b->weight[1][at] = b->weight[2][at] = 0;
    }
    for (int piece = 0; piece < self->shape.piece_count; piece++) {
        const int *corner = self->shape.piece_points + 3 * piece;
        const lanes *p = (const lanes *)b->rows + 3 * corner[0], *q = (const lanes *)b->rows + 3 * corner[1];
        const lanes *r = (const lanes *)b->rows + 3 * corner[2];
#pragma omp simd
        for (int at = 0; at < count; at++) {
            double u = apply_line(q, r, macro, at), v = apply_line(r, p, macro, at),
                   w = apply_line(p, q, macro, at);
            double depth = u < v ? u : v;
            depth = w < depth ? w : depth;
            bool is_best = are_given ? given[at] == piece : depth > b->depth[at];
            b->depth[at] = is_best ? depth : b->depth[at];
            b->piece[at] = is_best ? piece : b->piece[at];
            b->weight[0][at] = is_best ? u : b->weight[0][at];
            b->weight[1][at] = is_best ? v : b->weight[1][at];
            b->weight[2][at] = is_best ? w : b->weight[2][at];
        }
    }
    for (int at = 0; at < count; at++) {
        double weight[3] = {b->weight[0][at], b->weight[1][at], b->weight[2][at]};
        b->total[at] = normalise(weight);
        for (int j = 0; j < 3; j++)
            b->weight[j][at] = weight[j];
    }
}

/* A load that misses the cache holds up all behind it, and a prefetch does not. So the addresses come first.
 */
TW_INLINE void gather_nets(const spline_shape *self, int count, int size, const batch *b, lanes *net)
{
    const double *(*addresses)[TW_MAX_PLACES] = (void *)(net + size);
    for (int at = 0; at < count; at++) {
        const source *from = self->nets + (int)b->piece[at] * size;
#pragma GCC unroll 10
        for (int i = 0; i < size; i++)
            __builtin_prefetch(addresses[i][at] = address_of(&from[i], &b->near[at]));
    }
    for (int i = 0; i < size; i++)
#pragma GCC unroll 4
        for (int at = 0; at < count; at++)
            net[i][at] = *addresses[i][at];
}

TW_INLINE void reduce_nets(int degree, int count, const batch *b, lanes *net)
{
    for (; degree > 0; degree--)
        for (int row = 0, i = 0; row < degree; row++)
            for (int k = 0; k <= row; k++, i++)
#pragma omp simd
                for (int at = 0; at < count; at++)
                    net[i][at] = b->weight[0][at] * net[i][at] + b->weight[1][at] * net[i + row + 1][at] +
                                 b->weight[2][at] * net[i + row + 2][at];
}

TW_INLINE void differentiate(const spline_shape *self, int degree, int order, const batch *b, int at,
                             double *const out[6], double *work)
{
    const lanes *net = b->rows + 3 * self->shape.point_count;
#pragma GCC unroll 15
    for (int i = 0; i < tw_net_size(degree); i++)
        work[i] = net[i][at];
    const int *corner = self->shape.piece_points + 3 * (int)b->piece[at];
    double points[3][3], slope[4], jet[6] = {0};
    for (int j = 0; j < 3; j++)
        for (int i = 0; i < 3; i++)
            points[j][i] = b->rows[3 * corner[j] + i][at];
    piece_forms form;
    find_piece_forms(points, (const int[]){0, 1, 2}, form);
    find_slope(self->shape.mesh, &b->near[at], form, b->total[at], slope);
    tw_casteljau(degree, work, (double[]){b->weight[0][at], b->weight[1][at], b->weight[2][at]}, order, slope,
                 jet);
    for (int i = 0; i < tw_net_size(order); i++)
        out[i][at] = jet[i];
}

TW_VECTORISED static void evaluate(const tw_shape *shape, const tw_places *places, int order,
                                   double *const out[6], void *scratch)
{
    const spline_shape *self = (const spline_shape *)shape;
    batch *b = scratch;
    lanes *net = b->rows + 3 * shape->point_count;
    int count = places->count, degree = shape->degree;
    gather_points(self, places, b);
    if (places->piece)
        choose_pieces(self, places, true, b);
    else
        choose_pieces(self, places, false, b);
    gather_nets(self, count, tw_net_size(degree), b, net);
    if (order == 0) {
        reduce_nets(degree, count, b, net);
        memcpy(out[0], net[0], (size_t)count * sizeof(double));
        return;
    }
    for (int at = 0; at < count; at++) {
        double cubic[10], any[MAX_NET];
        if (degree == 3)
            differentiate(self, 3, order, b, at, out, cubic);
        else
            differentiate(self, degree, order, b, at, out, any);
    }
}

static bool make_source(const tw_mesh *mesh, const tw_access *access, source *out)
{
    if (access->path < TW_PATH_TRIANGLE || access->path >= TW_PATH_RIGHT || access->numbered ||
        !tw_access_fits(access, tw_path_range(mesh, access->path)) ||
        !access->column[0] != !access->column[1])
        return false;
    int neighbour = (int)access->path - TW_PATH_TRIANGLE;
    out->index = access->column[0] ? neighbour : NO_NEIGHBOUR;
    out->variant = access->path >= TW_PATH_EDGE ? neighbour : NO_NEIGHBOUR;
    for (int variant = 0; variant < 2; variant++)
        out->values[variant] =
            access->column[0] ? access->column[variant]->values : &access->constant[variant];
    return true;
}

static bool take_parts(spline_shape *self, const tw_spline_parts *parts)
{
    for (size_t i = 0; i < parts->pieces->count; i++) {
        double point = parts->pieces->values[i];
        if (!(point >= 1 && point <= self->shape.point_count))
            return false;
        self->shape.piece_points[i] = (int)point - 1;
    }
    for (size_t i = 0; i < parts->nets->count; i++) {
        double ordinate = parts->nets->values[i];
        if (!(ordinate >= 1 && ordinate <= parts->ordinates->count) ||
            !make_source(parts->mesh, &parts->ordinates->at[(int)ordinate - 1], &self->nets[i]))
            return false;
    }
    for (int i = 0; i < parts->weights->count; i++)
        if (!make_source(parts->mesh, &parts->weights->at[i], &self->weights[i]))
            return false;
    return true;
}

static bool has_fixed_points(const tw_accesses *weights)
{
    for (int i = 0; i < weights->count; i++)
        if (weights->at[i].column[0] || weights->at[i].varies)
            return false;
    return true;
}

static void destroy(void *object)
{
    spline_shape *self = object;
    tw_free(self->shape.piece_points);
    tw_free(self->weights);
    tw_free(self->nets);
    tw_free(self->fixed_forms);
    tw_release(self->owned[0]);
    tw_release(self->owned[1]);
    tw_release(self->shape.mesh);
}

static tw_status fill(tw_context *context, spline_shape *self, const tw_spline_parts *parts)
{
    size_t pieces = parts->pieces->count / 3;
    bool fixed = has_fixed_points(parts->weights);
    self->owned[0] = tw_retain(parts->weights);
    self->owned[1] = tw_retain(parts->ordinates);
    self->shape = (tw_shape){
        .object = self->shape.object,
        .mesh = tw_retain(parts->mesh),
        .degree = parts->degree,
        .point_count = parts->weights->count / 3,
        .piece_count = (int)pieces,
        .piece_points = tw_allocate(context, 3 * pieces, sizeof(int)),
        .point = point_weights,
        .ordinates = piece_ordinates,
        .evaluate = evaluate,
        .scratch_bytes =
            sizeof(batch) + (size_t)(parts->weights->count + 2 * tw_net_size(parts->degree)) * sizeof(lanes),
        .value_near_last = value_near_last,
        .memo_bytes = sizeof(memo) + pieces * sizeof(piece_forms)};
    self->weights = tw_allocate_zeroed(context, (size_t)parts->weights->count, sizeof(source));
    self->nets = tw_allocate(context, parts->nets->count, sizeof(source));
    self->fixed_forms = fixed ? tw_allocate(context, pieces, sizeof(piece_forms)) : NULL;
    if (!self->shape.piece_points || !self->weights || !self->nets || (fixed && !self->fixed_forms))
        return TW_NO_MEMORY;
    if (!take_parts(self, parts))
        return tw_fail(context, "a spline refers to a point or an ordinate that it does not have");
    if (fixed) {
        double points[TW_MAX_POINTS][3] = {{0}};
        find_forms(self, &(neighbours){{0}, {0}}, points, self->fixed_forms);
    }
    return TW_OK;
}

tw_status tw_spline_shape_new(tw_context *context, const tw_spline_parts *parts, tw_shape **out)
{
    *out = NULL;
    size_t pieces = parts->pieces->count / 3;
    int points = parts->weights->count / 3;
    if (!parts->mesh || parts->degree < 1 || parts->degree > TW_MAX_DEGREE || pieces < 1 ||
        pieces > TW_MAX_PIECES || parts->pieces->count % 3 != 0 || points < 3 || points > TW_MAX_POINTS ||
        parts->weights->count % 3 != 0 || parts->nets->count != pieces * (size_t)tw_net_size(parts->degree))
        return tw_fail(context, "a spline's degree, points and pieces do not fit together");
    spline_shape *self = tw_object_new(context, sizeof *self, destroy);
    tw_status status = self ? fill(context, self, parts) : TW_NO_MEMORY;
    if (status == TW_OK)
        *out = &self->shape;
    else
        tw_release(self);
    return status;
}
