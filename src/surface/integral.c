#include "bezier/casteljau.h"
#include "surface/clip.h"
#include "surface/curve.h"
#include "surface/measures.h"

enum { COARSE_NODES = 5, MAX_NODES = TW_MAX_DEGREE / 2 + 2, MAX_DEPTH = 10 };

/* The adaptive rule stops at this share of the absolute integral, or when it could pass this many triangles.
 */
#define TOLERANCE 1e-11
#define MOST_TRIANGLES 1e6

typedef struct integral_job {
    tw_gauss_rule rule, coarse_rule;
    int depth;
    double magnitude;
    const tw_outline *excluded; /* the surface's own mesh, while a carrier is integrated */
} integral_job;

/* The value is summed with Neumaier's compensation. */
typedef struct total {
    tw_integral sum;
    double lost;
} total;

typedef struct integration {
    const integral_job *job;
    const tw_visit *visit;
    int piece;
    total *total;
} integration;

static void add(total *self, tw_integral part)
{
    double before = self->sum.value, after = before + part.value;
    self->lost +=
        fabs(before) >= fabs(part.value) ? (before - after) + part.value : (part.value - after) + before;
    self->sum = (tw_integral){after, self->sum.area + part.area, self->sum.error + part.error,
                              self->sum.absolute + part.absolute};
}

/* A product rule on the square, collapsed at corner 0 (Duffy 1982). That also smooths a rational blend there.
 */
static tw_integral apply_rule(const integration *self, const tw_gauss_rule *rule, const tw_weights corners[3])
{
    tw_weights places[MAX_NODES * MAX_NODES];
    double z[MAX_NODES * MAX_NODES];
    int n = rule->count;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            places[i * n + j] = tw_weights_between(
                corners[0], tw_weights_between(corners[1], corners[2], rule->node[j]), rule->node[i]);
    tw_visit_sample(self->visit, self->piece, n * n, places, 0, (double *[6]){z});
    tw_integral part = {.area = self->visit->frame.area * tw_weights_area(corners)};
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) {
            double term = 2 * part.area * rule->node[i] * rule->weight[i] * rule->weight[j] * z[i * n + j];
            part.value += term;
            part.absolute += fabs(term);
        }
    }
    return part;
}

static void integrate_adaptively(const integration *self, const tw_weights c[3], int depth)
{
    tw_integral part = apply_rule(self, &self->job->rule, c);
    part.error = fabs(part.value - apply_rule(self, &self->job->coarse_rule, c).value);
    /* Each halving allows twice the error per area, so that refinement along a crease comes to an end. */
    double allowed = ldexp(TOLERANCE, depth) * (part.absolute + self->job->magnitude * fabs(part.area));
    if (!(part.error > allowed) || depth == self->job->depth || self->visit->context->interrupted) {
        add(self->total, part);
        return;
    }
    tw_weights m[3];
    for (int i = 0; i < 3; i++)
        m[i] = tw_weights_between(c[(i + 1) % 3], c[(i + 2) % 3], 0.5);
    for (int i = 0; i < 3; i++)
        integrate_adaptively(self, (tw_weights[]){c[i], m[(i + 2) % 3], m[(i + 1) % 3]}, depth + 1);
    integrate_adaptively(self, m, depth + 1);
}

static tw_status integrate_polygon(void *state, const tw_polygon *polygon)
{
    const integration *self = state;
    for (int i = 1; i + 1 < polygon->count; i++) {
        tw_weights corners[] = {polygon->corner[0], polygon->corner[i], polygon->corner[i + 1]};
        if (self->visit->cover->degree == TW_NOT_POLYNOMIAL)
            integrate_adaptively(self, corners, 0);
        else
            add(self->total, apply_rule(self, &self->job->rule, corners));
    }
    return TW_OK;
}

static tw_status integrate_unless_excluded(void *state, const tw_polygon *polygon)
{
    const integration *self = state;
    return tw_clip(self->visit, self->job->excluded, TW_OUTSIDE, polygon, integrate_polygon, state);
}

/* Every Bernstein polynomial of one degree has the same integral. */
static void integrate_ordinates(const integration *self, const tw_weights corners[3])
{
    const tw_shape *shape = self->visit->cover->surface->shape;
    double ordinates[(TW_MAX_DEGREE + 1) * (TW_MAX_DEGREE + 2) / 2], sum = 0;
    shape->ordinates(shape, self->visit->frame.triangle, self->piece, ordinates);
    for (int i = 0; i < tw_net_size(shape->degree); i++)
        sum += ordinates[i];
    double area = self->visit->frame.area * tw_weights_area(corners),
           value = area * sum / tw_net_size(shape->degree);
    add(self->total, (tw_integral){value, area, 0, fabs(value)});
}

static tw_status integrate_triangle(const void *job, tw_visit *visit, void *state)
{
    const tw_cover *cover = visit->cover;
    tw_coverage coverage = tw_visit_coverage(visit);
    tw_status status = TW_OK;
    for (int piece = 0; piece < cover->piece_count && coverage != TW_OUTSIDE && status == TW_OK; piece++) {
        integration self = {job, visit, piece, state};
        tw_polygon whole;
        whole.count = 3;
        tw_visit_piece(visit, piece, whole.corner);
        if (coverage == TW_INSIDE && cover->degree != TW_NOT_POLYNOMIAL)
            integrate_ordinates(&self, whole.corner);
        else
            status = tw_clip(visit, coverage == TW_MIXED ? cover->surface->domain.outline : NULL, TW_INSIDE,
                             &whole, integrate_unless_excluded, &self);
    }
    return status;
}

static tw_status integrate_cover(tw_context *context, const tw_surface *surface, const tw_mesh *carrier,
                                 const tw_outline *excluded, total *sum)
{
    tw_cover *cover = tw_cover_new(context, surface, carrier);
    if (!cover)
        return TW_NO_MEMORY;
    bool is_exact = cover->degree != TW_NOT_POLYNOMIAL;
    integral_job job = {.rule = tw_gauss_rule_of(is_exact ? (cover->degree + 3) / 2 : COARSE_NODES + 1),
                        .coarse_rule = tw_gauss_rule_of(COARSE_NODES),
                        .depth = 1,
                        .excluded = excluded};
    while (job.depth < MAX_DEPTH && ldexp(cover->mesh->triangle_count, 2 * job.depth + 2) <= MOST_TRIANGLES)
        job.depth++;

    double *values = NULL;
    tw_status status = is_exact ? TW_OK : tw_cover_vertex_values(context, cover, &values);
    if (values && status == TW_OK)
        job.magnitude = tw_usual_magnitude(values, (size_t)cover->mesh->vertex_count);
    total *totals = NULL;
    size_t chunks = 0;
    if (status == TW_OK)
        status = tw_cover_visit(context, cover, integrate_triangle, &job, sizeof *totals, (void **)&totals,
                                &chunks);
    for (size_t chunk = 0; chunk < chunks; chunk++) {
        add(sum, totals[chunk].sum);
        sum->lost += totals[chunk].lost;
    }
    tw_free(totals);
    tw_free(values);
    tw_free(cover);
    return status == TW_OK && context->interrupted ? TW_INTERRUPTED : status;
}

static tw_status outline_of_mesh(tw_context *context, const tw_surface *surface, tw_outline **out)
{
    const tw_mesh *mesh = surface->shape->mesh;
    const double *scale = surface->domain.scale;
    tw_list sides = {0};
    for (int32_t side = 0; side < 3 * mesh->triangle_count; side++) {
        if (mesh->twin[side] != TW_NONE)
            continue;
        tw_point p = tw_mesh_point(mesh, tw_side_start(mesh, side)),
                 q = tw_mesh_point(mesh, tw_side_end(mesh, side));
        tw_segment scaled = {{p.x * scale[0], p.y * scale[1]}, {q.x * scale[0], q.y * scale[1]}, side};
        if (!tw_point_equal(scaled.from, scaled.to) &&
            !tw_list_add(context, &sides, &scaled, sizeof scaled)) {
            tw_free(sides.items);
            return TW_NO_MEMORY;
        }
    }
    return tw_outline_new(context, sides.items, sides.count, out);
}

tw_status tw_measure_integral(tw_context *context, const tw_surface *surface, const tw_mesh *carrier,
                              tw_integral *integral)
{
    total sum = {0};
    tw_outline *own_region = NULL;
    tw_status status = surface->shape->mesh ? integrate_cover(context, surface, NULL, NULL, &sum) : TW_OK;
    if (status == TW_OK && carrier && surface->shape->mesh)
        status = outline_of_mesh(context, surface, &own_region);
    if (status == TW_OK && carrier)
        status = integrate_cover(context, surface, carrier, own_region, &sum);
    tw_release(own_region);
    *integral = sum.sum;
    integral->value += sum.lost;
    return status;
}
