/* The ways to make a mesh. Each leaves in `*out` a mesh to be let go of with tw_release, or NULL. After
 * TW_FAILED the context's message names the cause and the rows, counted from 1. */
#ifndef TW_MESH_BUILD_H
#define TW_MESH_BUILD_H

#include "mesh/mesh.h"

#define TW_MIN_EXTENT 1e-50

/* The Delaunay triangulation of every distinct site. Of equal sites the first row stands for all.
 *
 * Fails on fewer than three distinct sites or more than TW_MAX_SITES, on sites in one line or all within
 * TW_MIN_EXTENT, and on a coordinate that is not finite or beyond TW_MAX_COORDINATE. */
tw_status tw_mesh_delaunay(tw_context *context, size_t count, const double *x, const double *y,
                           tw_mesh **out);

/* The same mesh with other row numbers, one per vertex. It shares the arrays of `mesh`. */
tw_status tw_mesh_with_rows(tw_context *context, tw_mesh *mesh, const int32_t *row, tw_mesh **out);

#endif
