/* The two halves of sampling, for the files of this folder: locate a batch of points, then evaluate one or
 * more surfaces there. */
#ifndef TW_SURFACE_PROBE_H
#define TW_SURFACE_PROBE_H

#include "surface/surface.h"

struct tw_probe {
    const tw_surface *surface;
    int32_t hint; /* the triangle of the last single point */
    bool ignores_outline;
    void *memo; /* for the shape's value_near_last, or NULL */

    /* The batch. Its points that have a place on the shape are packed at the front of the arrays below. */
    int count, inside_count, beyond_count;
    const double *user_x, *user_y;
    const double *x, *y;           /* in the mesh's coordinates; packed for a formula only */
    uint8_t inside[TW_MAX_PLACES]; /* their numbers in the batch; not set if all are inside */
    uint8_t beyond[TW_MAX_PLACES]; /* the points that the extension serves */
    int32_t triangle[TW_MAX_PLACES];
    double weight[3][TW_MAX_PLACES];
    double own_x[TW_MAX_PLACES], own_y[TW_MAX_PLACES];

    _Alignas(64) unsigned char scratch[];
};

/* A probe with room for any surface that needs no more than `scratch_bytes`. */
tw_probe *tw_probe_with_room(tw_context *context, const tw_surface *surface, size_t scratch_bytes);

/* Whether points located for one surface serve the other. */
bool tw_share_places(const tw_surface *a, const tw_surface *b);

/* Locate from 1 to TW_MAX_PLACES points on the probe's surface. They must stay until evaluated. */
void tw_probe_locate(tw_probe *probe, int count, const double *x, const double *y);

/* Evaluate the probe's surface at the points last located. */
void tw_probe_evaluate(tw_probe *probe, int order, double *const out[6]);

/* Evaluate at places of the surface's mesh, whatever the outline. `places->x` and `y` are the user's
 * coordinates, which only a bounded surface reads. */
void tw_probe_places(tw_probe *probe, const tw_places *places, int order, double *const out[6]);

#endif
