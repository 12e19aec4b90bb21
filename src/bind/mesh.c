/* Meshes: the handle behind lua/triweave/mesh.lua, which checks what users pass. */
#include "bind/support/bind.h"
#include "mesh/build.h"
#include "mesh/locate.h"

/* A copy from 0 of an array of whole numbers from 1 to `most`. Pushes its owner. */
static int32_t *check_indices(lua_State *L, int index, int32_t most, size_t *count)
{
    const tw_array *array = tw_bind_pin(L, index, TW_ARRAY_TYPE);
    int32_t *indices = tw_bind_scratch(L, array->count, sizeof *indices);
    for (size_t i = 0; i < array->count; i++) {
        double value = array->values[i];
        if (!(value >= 1 && value <= most && value == (int32_t)value))
            luaL_argerror(L, index,
                          lua_pushfstring(L, "%f is no whole number from 1 to %d", value, (int)most));
        indices[i] = (int32_t)value - 1;
    }
    *count = array->count;
    return indices;
}

static void push_indices(lua_State *L, const int32_t *indices, size_t count)
{
    tw_array *array = tw_bind_new_array(L, count);
    for (size_t i = 0; i < count; i++)
        array->values[i] = indices[i] + 1;
}

static tw_mesh **new_mesh(lua_State *L)
{
    return (tw_mesh **)tw_bind_new(L, TW_MESH_TYPE);
}

/* core.mesh_delaunay(x, y) -> handle | fail, message */
static int core_mesh_delaunay(lua_State *L)
{
    tw_context *context = tw_bind_context(L);
    lua_settop(L, 2);
    tw_mesh **result = new_mesh(L);
    const tw_array *x = tw_bind_check(L, 1, TW_ARRAY_TYPE), *y = tw_bind_check(L, 2, TW_ARRAY_TYPE);
    luaL_argcheck(L, x->count == y->count, 2, "x and y differ in length");
    return tw_bind_return(L, tw_mesh_delaunay(context, x->count, x->values, y->values, result), 1);
}

/* handle:with_rows(rows) -> handle */
static int mesh_with_rows(lua_State *L)
{
    lua_settop(L, 2);
    size_t count;
    const int32_t *rows = check_indices(L, 2, TW_MAX_SITES, &count);
    tw_mesh *mesh = tw_bind_pin(L, 1, TW_MESH_TYPE);
    luaL_argcheck(L, count == (size_t)mesh->vertex_count, 2, "one row for each vertex expected");
    return tw_bind_return(L, tw_mesh_with_rows(tw_bind_context(L), mesh, rows, new_mesh(L)), 1);
}

/* handle:counts() -> vertices, edges, triangles */
static int mesh_counts(lua_State *L)
{
    const tw_mesh *mesh = tw_bind_check(L, 1, TW_MESH_TYPE);
    lua_pushinteger(L, mesh->vertex_count);
    lua_pushinteger(L, mesh->edge_count);
    lua_pushinteger(L, mesh->triangle_count);
    return 3;
}

/* handle:bounds() -> x0, x1, y0, y1 */
static int mesh_bounds(lua_State *L)
{
    const tw_mesh *mesh = tw_bind_check(L, 1, TW_MESH_TYPE);
    lua_pushnumber(L, mesh->x0);
    lua_pushnumber(L, mesh->x1);
    lua_pushnumber(L, mesh->y0);
    lua_pushnumber(L, mesh->y1);
    return 4;
}

/* handle:array("x" | "y" | "rows" | "corners") -> array */
static int mesh_array(lua_State *L)
{
    enum { X, Y, ROWS, CORNERS };
    int which = luaL_checkoption(L, 2, NULL, (const char *const[]){"x", "y", "rows", "corners", NULL});
    if (which == X || which == Y) {
        void **owner = tw_bind_new(L, TW_ARRAY_TYPE);
        const tw_mesh *mesh = tw_bind_check(L, 1, TW_MESH_TYPE);
        *owner = tw_retain(which == X ? mesh->x : mesh->y);
        return 1;
    }
    const tw_mesh *mesh = tw_bind_pin(L, 1, TW_MESH_TYPE);
    if (which == ROWS)
        push_indices(L, mesh->row, (size_t)mesh->vertex_count);
    else
        push_indices(L, mesh->corner, 3 * (size_t)mesh->triangle_count);
    return 1;
}

static int push_of_triangle(lua_State *L, const tw_mesh *mesh, const int32_t *per_side)
{
    lua_Integer triangle = tw_bind_integer(L, 2, 1, mesh->triangle_count) - 1;
    for (int i = 0; i < 3; i++)
        lua_pushinteger(L, per_side[3 * triangle + i] + 1);
    return 3;
}

/* handle:triangle(t) -> three vertices */
static int mesh_triangle(lua_State *L)
{
    const tw_mesh *mesh = tw_bind_check(L, 1, TW_MESH_TYPE);
    return push_of_triangle(L, mesh, mesh->corner);
}

/* handle:sides(t) -> three edges */
static int mesh_sides(lua_State *L)
{
    const tw_mesh *mesh = tw_bind_check(L, 1, TW_MESH_TYPE);
    return push_of_triangle(L, mesh, mesh->edge);
}

/* handle:edge(e) -> start, end, left triangle, right triangle or nil */
static int mesh_edge(lua_State *L)
{
    const tw_mesh *mesh = tw_bind_check(L, 1, TW_MESH_TYPE);
    int32_t side = mesh->left_side[tw_bind_integer(L, 2, 1, mesh->edge_count) - 1];
    lua_pushinteger(L, tw_side_start(mesh, side) + 1);
    lua_pushinteger(L, tw_side_end(mesh, side) + 1);
    lua_pushinteger(L, side / 3 + 1);
    if (mesh->twin[side] == TW_NONE)
        lua_pushnil(L);
    else
        lua_pushinteger(L, mesh->twin[side] / 3 + 1);
    return 4;
}

/* handle:locate(x, y) -> triangle and three weights | fail */
static int mesh_locate(lua_State *L)
{
    tw_context *context = tw_bind_context(L);
    double x = luaL_checknumber(L, 2), y = luaL_checknumber(L, 3), weights[3];
    tw_mesh *mesh = tw_bind_check(L, 1, TW_MESH_TYPE);
    tw_status status = tw_locate_prepare(context, mesh);
    if (status != TW_OK)
        return tw_bind_return(L, status, 0);
    int32_t triangle = tw_locate(mesh, x, y, TW_NONE, weights);
    if (triangle == TW_NONE) {
        luaL_pushfail(L);
        return 1;
    }
    lua_pushinteger(L, triangle + 1);
    for (int i = 0; i < 3; i++)
        lua_pushnumber(L, weights[i]);
    return 4;
}

static const luaL_Reg methods[] = {
    {"with_rows", mesh_with_rows}, {"counts", mesh_counts},     {"bounds", mesh_bounds},
    {"array", mesh_array},         {"triangle", mesh_triangle}, {"sides", mesh_sides},
    {"edge", mesh_edge},           {"locate", mesh_locate},     {NULL, NULL}};

static const luaL_Reg functions[] = {{"mesh_delaunay", core_mesh_delaunay}, {NULL, NULL}};

void tw_open_mesh(lua_State *L)
{
    tw_bind_type(L, TW_MESH_TYPE, methods, NULL);
    luaL_setfuncs(L, functions, 0);
}
