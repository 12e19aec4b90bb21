/* Sites for a coarser mesh. */
#include "mesh/coarse_sites.h"
#include "bind/support/bind.h"

enum { MAX_CELLS = 100000000 };

/* core.coarse_sites(mesh, cells) -> x, y, from, to, how many sites lie on the boundary */
static int core_coarse_sites(lua_State *L)
{
    size_t cells = (size_t)tw_bind_integer(L, 2, 1, MAX_CELLS);
    tw_context *context = tw_bind_context(L);
    void **owners[4];
    for (int i = 0; i < 4; i++)
        owners[i] = tw_bind_new(L, TW_ARRAY_TYPE);
    tw_coarse_sites sites = {0};
    tw_status status = tw_find_coarse_sites(context, tw_bind_check(L, 1, TW_MESH_TYPE), cells, &sites);
    *owners[0] = sites.x;
    *owners[1] = sites.y;
    *owners[2] = sites.from;
    *owners[3] = sites.to;
    lua_pushinteger(L, (lua_Integer)sites.boundary_count);
    return tw_bind_return(L, status, 5);
}

void tw_open_coarse_sites(lua_State *L)
{
    lua_pushcfunction(L, core_coarse_sites);
    lua_setfield(L, -2, "coarse_sites");
}
