/* Derivatives from values. */
#include "estimate/estimate.h"
#include "bind/support/bind.h"

#include <math.h>

/* core.estimate(mesh handle, z, estimator, order) -> zx, zy [, zxx, zxy, zyy] | nil, message */
static int core_estimate(lua_State *L)
{
    static const char *const names[] = {"auto", "global", "planes", "polynomial", "polyharmonic", NULL};
    tw_context *context = tw_bind_context(L);
    tw_estimator estimator = (tw_estimator)luaL_checkoption(L, 3, NULL, names);
    int order = (int)tw_bind_integer(L, 4, 1, 2), columns = order == 1 ? 2 : TW_DERIVATIVES;
    const tw_mesh *mesh = tw_bind_pin(L, 1, TW_MESH_TYPE);
    const tw_array *z = tw_bind_pin(L, 2, TW_ARRAY_TYPE);
    double *out[TW_DERIVATIVES] = {NULL};
    for (int column = 0; column < columns; column++)
        out[column] = tw_bind_new_array(L, (size_t)mesh->vertex_count)->values;

    luaL_argcheck(L, z->count == (size_t)mesh->vertex_count, 2, "one value per vertex expected");
    for (size_t i = 0; i < z->count; i++)
        if (!isfinite(z->values[i]))
            return tw_bind_return(L, tw_fail(context, "row %d: the value is not finite", mesh->row[i] + 1),
                                  0);
    return tw_bind_return(L, tw_estimate(context, mesh, z->values, estimator, order, out), columns);
}

void tw_open_estimate(lua_State *L)
{
    lua_pushcfunction(L, core_estimate);
    lua_setfield(L, -2, "estimate");
}
