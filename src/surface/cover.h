/* The triangles over which a surface is measured, traced or tessellated, and their smooth pieces.
 *
 * They are the surface's own, unless it has none where they are needed. Then a carrier mesh in the user's
 * coordinates stands in for them, with one piece a triangle, and the surface is sampled as any function. */
#ifndef TW_SURFACE_COVER_H
#define TW_SURFACE_COVER_H

#include "spline/spline_shape.h"
#include "surface/outline.h"

typedef struct tw_cover {
    const tw_surface *surface;
    const tw_mesh *mesh;
    bool is_own;
    int degree; /* or TW_NOT_POLYNOMIAL */
    int piece_count;
    double scale[2];

    /* For side 3p + i of a piece p, which lies opposite its corner i: the side across it, or -1 - s if it
     * lies along side s of the triangle. */
    int twin[];
} tw_cover;

/* Barycentric coordinates. */
typedef struct tw_weights {
    double of[3];
} tw_weights;

static inline tw_weights tw_corner_weights(int corner)
{
    return (tw_weights){{corner == 0, corner == 1, corner == 2}};
}

/* One triangle in the user's units. The offsets keep their accuracy far from the origin. */
typedef struct tw_frame {
    int32_t triangle;
    tw_point corner[3];
    tw_point offset[3]; /* from corner 0 */
    double area;
} tw_frame;

/* What one thread needs to work on one triangle. Its probe leaves the outline to the caller. */
typedef struct tw_visit {
    tw_context *context;
    const tw_cover *cover;
    tw_probe *probe;
    tw_frame frame;
} tw_visit;

/* `carrier` may be NULL if the surface has a mesh. Both must outlive the result, which is from tw_allocate.
 */
tw_cover *tw_cover_new(tw_context *context, const tw_surface *surface, const tw_mesh *carrier);

/* A probe for a visit, or NULL. */
tw_probe *tw_cover_probe(tw_context *context, const tw_cover *cover);

tw_frame tw_cover_frame(const tw_cover *cover, int32_t triangle);

/* Visit every triangle on all threads, in chunks that do not depend on their number. `state` is the chunk's
 * own item of `*states`, an array of `*chunks` items of `state_size` bytes that start as zeros. Free the
 * array with tw_free, also after a failure. */
typedef tw_status (*tw_triangle_task)(const void *job, tw_visit *visit, void *state);
tw_status tw_cover_visit(tw_context *context, const tw_cover *cover, tw_triangle_task task, const void *job,
                         size_t state_size, void **states, size_t *chunks);

/* How many triangles make one such chunk. */
size_t tw_cover_grain(const tw_cover *cover);

/* The numbers of a piece's three points; those below 3 are the triangle's corners. */
const int *tw_cover_piece_points(const tw_cover *cover, int piece);

void tw_visit_piece(const tw_visit *visit, int piece, tw_weights corners[3]);

/* The components up to `order` at any number of places in one piece, or for TW_NONE in any. */
void tw_visit_sample(const tw_visit *visit, int piece, int count, const tw_weights *places, int order,
                     double *const out[6]);

/* For each vertex, one of the sides 3t + i whose corner i it is, or TW_NONE. From tw_allocate, or NULL. */
int32_t *tw_cover_vertex_owners(tw_context *context, const tw_cover *cover);

/* The value at each vertex that a triangle uses, and NaN at the others; from tw_allocate. */
tw_status tw_cover_vertex_values(tw_context *context, const tw_cover *cover, double **out);

/* The size of a usual one among `count` values: about the median of those that are finite and not zero. */
double tw_usual_magnitude(const double *values, size_t count);

static inline tw_weights tw_weights_between(tw_weights a, tw_weights b, double t)
{
    return (tw_weights){
        {(1 - t) * a.of[0] + t * b.of[0], (1 - t) * a.of[1] + t * b.of[1], (1 - t) * a.of[2] + t * b.of[2]}};
}

/* The place with the weights `w` for three places. */
static inline tw_weights tw_weights_within(const tw_weights corners[3], tw_weights w)
{
    tw_weights place;
    for (int i = 0; i < 3; i++)
        place.of[i] = w.of[0] * corners[0].of[i] + w.of[1] * corners[1].of[i] + w.of[2] * corners[2].of[i];
    return place;
}

/* The signed share of the triangle's area that three places enclose. */
static inline double tw_weights_area(const tw_weights corners[3])
{
    const double *a = corners[0].of, *b = corners[1].of, *c = corners[2].of;
    return (b[1] - a[1]) * (c[2] - a[2]) - (b[2] - a[2]) * (c[1] - a[1]);
}

static inline tw_point tw_frame_offset(const tw_frame *frame, tw_weights w)
{
    return (tw_point){w.of[1] * frame->offset[1].x + w.of[2] * frame->offset[2].x,
                      w.of[1] * frame->offset[1].y + w.of[2] * frame->offset[2].y};
}

static inline double tw_frame_distance(const tw_frame *frame, tw_weights a, tw_weights b)
{
    tw_point d = tw_frame_offset(frame, (tw_weights){{0, b.of[1] - a.of[1], b.of[2] - a.of[2]}});
    return sqrt(d.x * d.x + d.y * d.y);
}

/* Measured from the nearest corner, so corners are exact, and so are sides that are upright or level. */
static inline tw_point tw_frame_point(const tw_frame *frame, tw_weights w)
{
    int i = w.of[0] >= w.of[1] && w.of[0] >= w.of[2] ? 0 : w.of[1] >= w.of[2] ? 1 : 2;
    int j = (i + 1) % 3, k = (i + 2) % 3;
    const tw_point *c = frame->corner;
    return (tw_point){c[i].x + (w.of[j] * (c[j].x - c[i].x) + w.of[k] * (c[k].x - c[i].x)),
                      c[i].y + (w.of[j] * (c[j].y - c[i].y) + w.of[k] * (c[k].y - c[i].y))};
}

static inline tw_box tw_frame_box(const tw_frame *frame)
{
    return tw_box_add(tw_box_around(frame->corner[0], frame->corner[1]), frame->corner[2]);
}

/* How the outline, if there is one, meets the visited triangle. */
tw_coverage tw_visit_coverage(const tw_visit *visit);

/* The side of a piece that lies along a side of the triangle. */
typedef struct tw_stretch {
    int piece, opposite; /* the piece, and which of its corners is off the side */
    double from, to;     /* as fractions of the triangle's side, rising */
} tw_stretch;

enum { TW_MAX_STRETCHES = TW_MAX_PIECES };

/* Write the stretches of the visited triangle's side 0, 1 or 2 in order, and count them. */
int tw_visit_stretches(const tw_visit *visit, int side, tw_stretch out[TW_MAX_STRETCHES]);

#endif
