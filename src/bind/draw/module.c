/* The module triweave.core_draw. It is apart from triweave.core so that only pictures load cairo. */
#include "bind/draw/fields.h"

TW_EXPORT int luaopen_triweave_core_draw(lua_State *L);

int luaopen_triweave_core_draw(lua_State *L)
{
    /* The core module registers the types of arrays and surfaces, which these bindings take and give. */
    lua_getglobal(L, "require");
    lua_pushliteral(L, "triweave.core");
    lua_call(L, 1, 0);
    lua_newtable(L);
    tw_draw_open_canvas(L);
    tw_draw_open_pack(L);
    tw_draw_open_scene(L);
    tw_draw_open_wires(L);
    return 1;
}
