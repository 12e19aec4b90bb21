/* The continuation of a shape past its mesh, in the mesh's coordinates. It is continuous wherever the shape
 * is.
 *
 * Outside a convex mesh, a point takes the value at the nearest point of the hull. That rule would jump in
 * the bays and holes of other meshes and between their islands, where the nearest point jumps. So those get a
 * frame, whose points borrow the nearest vertex's value, and the gaps within it are triangulated. Each gap
 * triangle blends the values along those of its sides that touch the mesh (the side-vertex operator A of
 * Nielson 1979). The convex hull would not do as the frame: it passes so near a shore that is almost straight
 * as to make a cliff. */
#ifndef TW_SURFACE_EXTENSION_H
#define TW_SURFACE_EXTENSION_H

#include "mesh/predicates.h"
#include "surface/surface.h"

tw_status tw_extension_new(tw_context *context, const tw_mesh *mesh, tw_extension **out);

/* Write the components up to `order` at a finite point outside the mesh. `scratch` is for the shape. */
void tw_extension_evaluate(const tw_extension *self, const tw_shape *shape, tw_point p, int order,
                           double out[6], void *scratch);

#endif
