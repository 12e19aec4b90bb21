/* The handles of src/surface. */
#ifndef TW_BIND_SURFACE_TYPES_H
#define TW_BIND_SURFACE_TYPES_H

#define TW_SURFACE_TYPE "triweave.surface_handle"
#define TW_OUTLINE_TYPE "triweave.outline_handle"

#endif
