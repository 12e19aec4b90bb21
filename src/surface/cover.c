#include "surface/cover.h"

#include "base/parallel.h"
#include "surface/probe.h"

const int *tw_cover_piece_points(const tw_cover *cover, int piece)
{
    static const int whole[3] = {0, 1, 2};
    return cover->is_own ? cover->surface->shape->piece_points + 3 * piece : whole;
}

void tw_visit_piece(const tw_visit *visit, int piece, tw_weights corners[3])
{
    const tw_shape *shape = visit->cover->surface->shape;
    const int *points = tw_cover_piece_points(visit->cover, piece);
    for (int i = 0; i < 3; i++) {
        if (points[i] < 3)
            corners[i] = tw_corner_weights(points[i]);
        else
            shape->point(shape, visit->frame.triangle, points[i], corners[i].of);
    }
}

static int find_twin(const tw_cover *cover, int side)
{
    const int *own = tw_cover_piece_points(cover, side / 3);
    for (int other = 0; other < 3 * cover->piece_count; other++) {
        const int *points = tw_cover_piece_points(cover, other / 3);
        if (points[(other + 1) % 3] == own[(side + 2) % 3] && points[(other + 2) % 3] == own[(side + 1) % 3])
            return other;
    }
    tw_weights corners[3];
    tw_visit_piece(&(tw_visit){.cover = cover}, side / 3, corners);
    tw_weights middle = tw_weights_between(corners[(side + 1) % 3], corners[(side + 2) % 3], 0.5);
    int along = middle.of[1] < middle.of[0];
    return -1 - (middle.of[2] < middle.of[along] ? 2 : along);
}

tw_cover *tw_cover_new(tw_context *context, const tw_surface *surface, const tw_mesh *carrier)
{
    int pieces = carrier ? 1 : surface->shape->piece_count;
    tw_cover *cover = tw_allocate(context, 1, sizeof *cover + 3 * (size_t)pieces * sizeof(int));
    if (!cover)
        return NULL;
    cover->surface = surface;
    cover->is_own = !carrier;
    cover->mesh = carrier ? carrier : surface->shape->mesh;
    cover->degree = carrier ? TW_NOT_POLYNOMIAL : surface->shape->degree;
    cover->piece_count = pieces;
    for (int axis = 0; axis < 2; axis++)
        cover->scale[axis] = carrier ? 1 : surface->domain.scale[axis];
    for (int side = 0; side < 3 * pieces; side++)
        cover->twin[side] = find_twin(cover, side);
    return cover;
}

tw_probe *tw_cover_probe(tw_context *context, const tw_cover *cover)
{
    tw_probe *probe = tw_probe_new(context, cover->surface);
    if (probe)
        probe->ignores_outline = true;
    return probe;
}

tw_frame tw_cover_frame(const tw_cover *cover, int32_t triangle)
{
    const double *scale = cover->scale;
    tw_frame frame = {.triangle = triangle,
                      .area = tw_mesh_doubled_area(cover->mesh, triangle) / 2 * scale[0] * scale[1]};
    tw_point first = tw_mesh_point(cover->mesh, cover->mesh->corner[3 * triangle]);
    for (int i = 0; i < 3; i++) {
        tw_point p = tw_mesh_point(cover->mesh, cover->mesh->corner[3 * triangle + i]);
        frame.corner[i] = (tw_point){p.x * scale[0], p.y * scale[1]};
        frame.offset[i] = (tw_point){(p.x - first.x) * scale[0], (p.y - first.y) * scale[1]};
    }
    return frame;
}

size_t tw_cover_grain(const tw_cover *cover)
{
    return (size_t)cover->mesh->triangle_count / 512 + 32;
}

typedef struct tour {
    tw_context *context;
    const tw_cover *cover;
    tw_triangle_task task;
    const void *job;
    char *states;
    size_t state_size;
} tour;

static tw_status visit_chunk(void *data, size_t begin, size_t end, int worker)
{
    (void)worker;
    const tour *self = data;
    tw_visit visit = {
        .context = self->context, .cover = self->cover, .probe = tw_cover_probe(self->context, self->cover)};
    if (!visit.probe)
        return TW_NO_MEMORY;
    void *state = self->states + begin / tw_cover_grain(self->cover) * self->state_size;
    tw_status status = TW_OK;
    for (size_t triangle = begin; triangle < end && status == TW_OK; triangle++) {
        visit.frame = tw_cover_frame(self->cover, (int32_t)triangle);
        status = self->context->interrupted ? TW_INTERRUPTED : self->task(self->job, &visit, state);
    }
    tw_free(visit.probe);
    return status;
}

tw_status tw_cover_visit(tw_context *context, const tw_cover *cover, tw_triangle_task task, const void *job,
                         size_t state_size, void **states, size_t *chunks)
{
    size_t count = (size_t)cover->mesh->triangle_count, grain = tw_cover_grain(cover);
    *states = tw_allocate_zeroed(context, tw_chunk_count(count, grain), state_size);
    *chunks = *states ? tw_chunk_count(count, grain) : 0;
    if (!*states)
        return TW_NO_MEMORY;
    return tw_parallel_for(context, count, grain, visit_chunk,
                           &(tour){context, cover, task, job, *states, state_size});
}

static void sample_batch(const tw_visit *visit, int piece, int count, const tw_weights *places, int order,
                         double *const out[6])
{
    const tw_cover *cover = visit->cover;
    double x[TW_MAX_PLACES], y[TW_MAX_PLACES], b[3][TW_MAX_PLACES];
    for (int i = 0; i < count && (!cover->is_own || cover->surface->is_bounded); i++) {
        tw_point p = tw_frame_point(&visit->frame, places[i]);
        x[i] = p.x;
        y[i] = p.y;
    }
    if (!cover->is_own) {
        tw_probe_sample(visit->probe, (size_t)count, x, y, order, out);
        return;
    }
    int32_t triangles[TW_MAX_PLACES], pieces[TW_MAX_PLACES];
    for (int i = 0; i < count; i++) {
        triangles[i] = visit->frame.triangle;
        pieces[i] = piece;
        for (int k = 0; k < 3; k++)
            b[k][i] = tw_greater(places[i].of[k], 0);
    }
    tw_places batch = {count, triangles, {b[0], b[1], b[2]}, piece == TW_NONE ? NULL : pieces, x, y};
    tw_probe_places(visit->probe, &batch, order, out);
}

void tw_visit_sample(const tw_visit *visit, int piece, int count, const tw_weights *places, int order,
                     double *const out[6])
{
    for (int first = 0; first < count; first += TW_MAX_PLACES) {
        double *part[6] = {0};
        for (int c = 0; c < tw_component_count(order); c++)
            part[c] = out[c] + first;
        sample_batch(visit, piece, count - first < TW_MAX_PLACES ? count - first : TW_MAX_PLACES,
                     places + first, order, part);
    }
}

tw_coverage tw_visit_coverage(const tw_visit *visit)
{
    const tw_outline *outline = visit->cover->surface->domain.outline;
    return outline ? tw_outline_coverage(outline, tw_frame_box(&visit->frame)) : TW_INSIDE;
}

int32_t *tw_cover_vertex_owners(tw_context *context, const tw_cover *cover)
{
    const tw_mesh *mesh = cover->mesh;
    int32_t *owner = tw_allocate(context, (size_t)mesh->vertex_count, sizeof *owner);
    for (int32_t vertex = 0; owner && vertex < mesh->vertex_count; vertex++)
        owner[vertex] = TW_NONE;
    for (int32_t side = 0; owner && side < 3 * mesh->triangle_count; side++)
        owner[mesh->corner[side]] = side;
    return owner;
}

typedef struct vertex_job {
    const int32_t *owner;
    double *values;
} vertex_job;

static tw_status sample_owned_vertices(const void *data, tw_visit *visit, void *state)
{
    (void)state;
    const vertex_job *job = data;
    for (int i = 0; i < 3; i++) {
        int32_t side = 3 * visit->frame.triangle + i, vertex = visit->cover->mesh->corner[side];
        tw_weights place = tw_corner_weights(i);
        if (job->owner[vertex] == side)
            tw_visit_sample(visit, TW_NONE, 1, &place, 0, (double *[6]){job->values + vertex});
    }
    return TW_OK;
}

tw_status tw_cover_vertex_values(tw_context *context, const tw_cover *cover, double **out)
{
    int32_t *owner = tw_cover_vertex_owners(context, cover);
    *out = tw_allocate(context, (size_t)cover->mesh->vertex_count, sizeof **out);
    tw_status status = TW_NO_MEMORY;
    if (owner && *out) {
        for (int32_t vertex = 0; vertex < cover->mesh->vertex_count; vertex++)
            (*out)[vertex] = NAN;
        void *states;
        size_t chunks;
        status = tw_cover_visit(context, cover, sample_owned_vertices, &(vertex_job){owner, *out}, 0, &states,
                                &chunks);
        tw_free(states);
    }
    tw_free(owner);
    return status;
}

double tw_usual_magnitude(const double *values, size_t count)
{
    enum { LEAST_EXPONENT = DBL_MIN_EXP - DBL_MANT_DIG };
    size_t tally[DBL_MAX_EXP - LEAST_EXPONENT] = {0}, total = 0, passed = 0;
    for (size_t i = 0; i < count; i++) {
        if (isfinite(values[i]) && values[i] != 0) {
            tally[ilogb(values[i]) - LEAST_EXPONENT]++;
            total++;
        }
    }
    for (int exponent = LEAST_EXPONENT; exponent < DBL_MAX_EXP; exponent++) {
        passed += tally[exponent - LEAST_EXPONENT];
        if (2 * passed > total)
            return ldexp(1, exponent);
    }
    return 0;
}

int tw_visit_stretches(const tw_visit *visit, int side, tw_stretch out[TW_MAX_STRETCHES])
{
    int count = 0;
    for (int own = 0; own < 3 * visit->cover->piece_count && count < TW_MAX_STRETCHES; own++) {
        if (visit->cover->twin[own] != -1 - side)
            continue;
        tw_weights corners[3];
        tw_visit_piece(visit, own / 3, corners);
        tw_stretch found = {own / 3, own % 3, corners[(own + 1) % 3].of[(side + 2) % 3],
                            corners[(own + 2) % 3].of[(side + 2) % 3]};
        int at = count++;
        for (; at > 0 && out[at - 1].from > found.from; at--)
            out[at] = out[at - 1];
        out[at] = found;
    }
    return count;
}
