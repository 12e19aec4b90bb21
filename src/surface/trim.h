/* The part of tessellation that cuts facets to the outline. */
#ifndef TW_SURFACE_TRIM_H
#define TW_SURFACE_TRIM_H

#include "surface/cover.h"
#include "surface/tessellate.h"

/* The places of the corners of a triangle's facet number `facet`, in the order in which they are listed. */
void tw_facet_places(int density, int facet, tw_weights places[3]);

tw_facet_vertex tw_facet_vertex_at(const tw_visit *visit, tw_weights place);

/* Replace the facets, which are listed triangle by triangle, by their parts within the outline. */
tw_status tw_trim_facets(tw_context *context, const tw_cover *cover, int density, tw_list *vertices,
                         tw_list *facets);

#endif
