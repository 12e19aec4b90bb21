#include "bind/support/description.h"

#include <string.h>

static const char *const path_names[TW_PATH_COUNT + 1] = {
    "item",          "element",       "triangle",      "corner1",     "corner2",
    "corner3",       "edge1",         "edge2",         "edge3",       "right triangle",
    "right corner1", "right corner2", "right corner3", "right edge1", "right edge2",
    "right edge3",   "argument1",     "argument2",     "argument3",   NULL};

int tw_bind_field(lua_State *L, int index, const char *name)
{
    luaL_checkstack(L, LUA_MINSTACK, "too many values");
    if (!lua_istable(L, index)) {
        lua_pushnil(L);
        return LUA_TNIL;
    }
    index = lua_absindex(L, index);
    lua_pushstring(L, name);
    return lua_rawget(L, index);
}

int tw_bind_choice(lua_State *L, int index, const char *name, const char *const choices[])
{
    int found = -1;
    if (tw_bind_field(L, index, name) == LUA_TSTRING)
        for (int i = 0; choices[i] && found < 0; i++)
            found = strcmp(choices[i], lua_tostring(L, -1)) == 0 ? i : -1;
    lua_pop(L, 1);
    return found;
}

static tw_array *to_array(lua_State *L, int index)
{
    void **owner = luaL_testudata(L, index, TW_ARRAY_TYPE);
    return owner ? *owner : NULL;
}

tw_array *tw_bind_array_field(lua_State *L, int index, const char *name)
{
    index = lua_absindex(L, index);
    void **owner = tw_bind_new(L, TW_PART_TYPE);
    tw_bind_field(L, index, name);
    *owner = tw_retain(to_array(L, -1));
    lua_pop(L, 1);
    return *owner;
}

tw_status tw_bind_program(lua_State *L, int index, tw_program **out)
{
    index = lua_absindex(L, index);
    tw_context *context = tw_bind_context(L);
    void **owner = tw_bind_new(L, TW_PART_TYPE);
    const tw_array *code = tw_bind_array_field(L, index, "code");
    const tw_array *outputs = tw_bind_array_field(L, index, "outputs");
    tw_status status =
        code && outputs && code->count % 4 == 0
            ? tw_program_new(context, code->values, code->count / 4, outputs->values, outputs->count, out)
            : tw_fail(context, "a program lacks its code or its outputs");
    *owner = status == TW_OK ? *out : NULL;
    lua_pop(L, 2);
    return status;
}

static size_t variant_count(int path)
{
    int left =
        path >= TW_PATH_RIGHT && path < TW_PATH_ARGUMENT ? path - TW_PATH_RIGHT + TW_PATH_TRIANGLE : path;
    return left == TW_PATH_TRIANGLE ? 3 : left >= TW_PATH_EDGE && left < TW_PATH_RIGHT ? 2 : 1;
}

/* Read the access on top of the stack. */
static bool read_access(lua_State *L, const char *list, tw_access *access)
{
    int path = tw_bind_choice(L, -1, "path", path_names);
    if (path < 0)
        return false;
    access->path = (tw_path)path;
    tw_bind_field(L, -1, "numbered");
    access->numbered = lua_toboolean(L, -1);
    lua_pop(L, 1);

    size_t count = tw_bind_field(L, -1, list) == LUA_TTABLE ? lua_rawlen(L, -1) : 0;
    bool sound = count <= 1 || count == variant_count(path);
    access->varies = count > 1;
    for (size_t variant = 0; variant < 3 && count > 0; variant++) {
        int type = lua_rawgeti(L, -1, variant < count ? (lua_Integer)variant + 1 : 1);
        access->column[variant] = tw_retain(to_array(L, -1));
        access->constant[variant] = type == LUA_TNUMBER ? lua_tonumber(L, -1) : 0;
        sound = sound && (access->column[variant] || type == LUA_TNUMBER || type == LUA_TBOOLEAN);
        lua_pop(L, 1);
    }
    lua_pop(L, 1);
    return sound;
}

tw_status tw_bind_accesses(lua_State *L, int index, const char *name, const char *list, tw_accesses **out)
{
    index = lua_absindex(L, index);
    tw_context *context = tw_bind_context(L);
    void **owner = tw_bind_new(L, TW_PART_TYPE);
    bool sound = tw_bind_field(L, index, name) == LUA_TTABLE && lua_rawlen(L, -1) <= TW_MAX_INSTRUCTIONS;
    *owner = *out = tw_accesses_new(context, sound ? (int)lua_rawlen(L, -1) : 0);
    for (int i = 0; sound && *out && i < (*out)->count; i++) {
        lua_rawgeti(L, -1, i + 1);
        sound = read_access(L, list, &(*out)->at[i]);
        lua_pop(L, 1);
    }
    lua_pop(L, 1);
    if (!*out)
        return TW_NO_MEMORY;
    return sound ? TW_OK : tw_fail(context, "the list of %s is malformed", name);
}

void tw_bind_drop_parts(lua_State *L, int top)
{
    for (; lua_gettop(L) > top; lua_pop(L, 1)) {
        void **owner = luaL_testudata(L, -1, TW_PART_TYPE);
        if (owner) {
            tw_release(*owner);
            *owner = NULL;
        }
    }
}
