#include "spline/spline_shape.h"

#include "bezier/casteljau.h"

#include <math.h>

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

typedef struct scratch_space {
    double points[TW_MAX_POINTS][3], net[MAX_NET];
    piece_forms forms[];
} scratch_space;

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

TW_INLINE double fetch(const source *from, const neighbours *near)
{
    return from->values[near->variant[from->variant]][near->index[from->index]];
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

TW_INLINE void find_forms(const spline_shape *self, const neighbours *near, double (*points)[3],
                          piece_forms *forms)
{
    for (int point = 0; point < self->shape.point_count; point++)
        for (int i = 0; i < 3; i++)
            points[point][i] = fetch(&self->weights[3 * point + i], near);
    for (int piece = 0; piece < self->shape.piece_count; piece++) {
        const int *corner = self->shape.piece_points + 3 * piece;
#pragma GCC unroll 3
        for (int j = 0; j < 3; j++) {
            const double *p = points[corner[(j + 1) % 3]], *q = points[corner[(j + 2) % 3]];
            forms[piece][j][0] = p[1] * q[2] - p[2] * q[1];
            forms[piece][j][1] = p[2] * q[0] - p[0] * q[2];
            forms[piece][j][2] = p[0] * q[1] - p[1] * q[0];
        }
    }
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

TW_INLINE void evaluate_places(const spline_shape *self, const tw_places *places, int degree, int order,
                               double *const out[6], scratch_space *space, double *b)
{
    const tw_mesh *mesh = self->shape.mesh;
    piece_forms *forms = self->fixed_forms ? self->fixed_forms : space->forms;
    int size = tw_net_size(degree);
    neighbours near;
    for (int at = 0; at < places->count; at++) {
        if (at == 0 || places->triangle[at] != places->triangle[at - 1]) {
            find_neighbours(mesh, places->triangle[at], &near);
            if (!self->fixed_forms)
                find_forms(self, &near, space->points, forms);
        }
        double macro[3] = {places->weight[0][at], places->weight[1][at], places->weight[2][at]};
        int piece = places->piece ? places->piece[at] : find_piece(forms, self->shape.piece_count, macro);
        const source *net = self->nets + piece * size;
#pragma GCC unroll 21
        for (int i = 0; i < size; i++)
            b[i] = fetch(&net[i], &near);

        double weight[3], slope[4] = {0}, jet[6] = {0};
        for (int j = 0; j < 3; j++) {
            weight[j] = apply_form(forms[piece][j], macro);
            weight[j] = weight[j] > 0 ? weight[j] : 0;
        }
        double total = weight[0] + weight[1] + weight[2];
        for (int j = 0; j < 3; j++)
            weight[j] /= total; /* a division, so that a corner's weight is exactly 1 */
        if (order > 0)
            find_slope(mesh, &near, forms[piece], total, slope);
        tw_casteljau(degree, b, weight, order, slope, jet);
        for (int i = 0; i < tw_net_size(order); i++)
            out[i][at] = jet[i];
    }
}

static void evaluate(const tw_shape *shape, const tw_places *places, int order, double *const out[6],
                     void *scratch)
{
    const spline_shape *self = (const spline_shape *)shape;
    /* With a constant degree, the loops unroll and the ordinates stay in registers. */
    if (shape->degree == 3) {
        double b[10];
        if (order == 0)
            evaluate_places(self, places, 3, 0, out, scratch, b);
        else
            evaluate_places(self, places, 3, order, out, scratch, b);
    } else if (shape->degree == 4) {
        double b[15];
        evaluate_places(self, places, 4, order, out, scratch, b);
    } else {
        scratch_space *space = scratch;
        evaluate_places(self, places, shape->degree, order, out, space, space->net);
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
    self->shape = (tw_shape){.object = self->shape.object,
                             .mesh = tw_retain(parts->mesh),
                             .degree = parts->degree,
                             .point_count = parts->weights->count / 3,
                             .piece_count = (int)pieces,
                             .piece_points = tw_allocate(context, 3 * pieces, sizeof(int)),
                             .point = point_weights,
                             .ordinates = piece_ordinates,
                             .evaluate = evaluate,
                             .scratch_bytes = sizeof(scratch_space) + pieces * sizeof(piece_forms)};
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
