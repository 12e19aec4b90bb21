/* The steps that all ways of making a mesh share.
 *
 * In the canonical order, every triangle starts at its lowest vertex, and triangles are sorted by their first
 * corner, then their second. So the same triangles always give the same arrays. */
#ifndef TW_MESH_ASSEMBLE_H
#define TW_MESH_ASSEMBLE_H

#include "mesh/mesh.h"

/* A mesh with nothing in it, or NULL. */
tw_mesh *tw_mesh_new(tw_context *context);

/* Number the edges of a mesh that has its corners and twins. */
tw_status tw_mesh_number_edges(tw_context *context, tw_mesh *mesh);

/* End the making of a mesh: hand it to `*out`, or release it if `status` is a failure. */
tw_status tw_mesh_deliver(tw_status status, tw_mesh *mesh, tw_mesh **out);

#endif
